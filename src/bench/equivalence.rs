//! Whether two sets of constraints have the same solutions.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::basis::Sketch;
use crate::model::{Constraint, VarId};
use crate::reason::{FEW_TUPLES, tuples};
use crate::solver::{Condition, Solver, Stop, Verdict};

const CONFLICTS: u64 = 200_000;
/// For a proof within a constraint's own variables, and for one that only moves a figure a little.
const FEW_CONFLICTS: u64 = 5_000;

/// From the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Equivalence {
    Equivalent,
    Undecided,
    Different,
}

pub fn compare(model: &Sketch, one: &[Constraint], other: &[Constraint]) -> Equivalence {
    match implies(model, one, other) {
        Equivalence::Different => Equivalence::Different,
        verdict => verdict.max(implies(model, other, one)),
    }
}

fn solver(model: &Sketch) -> Solver {
    Solver::new(model.variables.iter().map(|var| var.domain.clone()).collect(), 0, Stop::default())
}

/// Tries each conclusion against the premises on its own variables first, where proofs are easy.
fn implies(model: &Sketch, premises: &[Constraint], conclusions: &[Constraint]) -> Equivalence {
    let stated: FxHashSet<_> = premises.iter().collect();
    let by_first = premises.iter().into_group_map_by(|premise| premise.scope.first().copied());
    let mut by_scope: BTreeMap<&[VarId], Vec<&Constraint>> = BTreeMap::new();
    for conclusion in conclusions.iter().filter(|conclusion| !stated.contains(conclusion)) {
        by_scope.entry(&conclusion.scope).or_default().push(conclusion);
    }
    let mut doubtful = Vec::new();
    for (scope, conclusions) in by_scope {
        let near = scope.iter().filter_map(|&var| by_first.get(&Some(var))).flatten().copied();
        let near = near.filter(|premise| premise.scope.iter().all(|var| scope.contains(var))).collect_vec();
        doubtful.extend(not_implied_locally(model, scope, &near, conclusions));
    }
    if doubtful.is_empty() {
        return Equivalence::Equivalent;
    }

    let mut solver = solver(model);
    solver.require_all(premises);
    let mut verdict = Equivalence::Equivalent;
    for conclusion in doubtful {
        let holds = solver.condition(&conclusion.term);
        match solver.solve(&[!holds], CONFLICTS) {
            Verdict::Found(_) => return Equivalence::Different,
            Verdict::Impossible(_) => solver.require_any(&[holds]),
            Verdict::Unknown => verdict = Equivalence::Undecided,
        }
    }
    verdict
}

fn not_implied_locally<'c>(
    model: &Sketch,
    scope: &[VarId],
    premises: &[&Constraint],
    mut conclusions: Vec<&'c Constraint>,
) -> Vec<&'c Constraint> {
    let meanings = premises
        .iter()
        .filter(|premise| premise.scope == scope)
        .filter_map(|premise| model.basis.find(model, premise))
        .collect_vec();
    conclusions.retain(|conclusion| !model.basis.find(model, conclusion).is_some_and(|id| meanings.contains(&id)));
    let domains = scope.iter().map(|var| &model.variables[var.index()].domain);
    if tuples(domains.clone()) <= FEW_TUPLES {
        conclusions.retain(|conclusion| {
            domains.clone().map(|domain| domain.values()).multi_cartesian_product().any(|values| {
                let holds =
                    |part: &Constraint| part.term.holds(&|var| values[scope.partition_point(|&other| other < var)]);
                !holds(conclusion) && premises.iter().all(|premise| holds(premise))
            })
        });
    } else if !conclusions.is_empty() {
        let mut solver = solver(model);
        solver.require_all(premises.iter().copied());
        conclusions.retain(|conclusion| {
            let broken = !solver.condition(&conclusion.term);
            !matches!(solver.solve(&[broken], FEW_CONFLICTS), Verdict::Impossible(_))
        });
    }
    conclusions
}

/// How many of `steps` it takes, with `known`, to imply the rest. A hard proof counts as none.
pub fn steps_that_matter(model: &Sketch, known: &[Constraint], steps: &[Vec<Constraint>]) -> usize {
    let mut solver = solver(model);
    let switches: Vec<Condition> = steps.iter().map(|_| solver.selector()).collect();
    let guarded = steps.iter().zip(&switches).flat_map(|(step, &switch)| step.iter().map(move |part| (switch, part)));
    solver.require_all_if(known.iter().map(|part| (Condition::always(), part)).chain(guarded));
    let mut follows = |at: usize| {
        steps[at].iter().all(|part| {
            let assumptions = [&switches[..at], &[!solver.condition(&part.term)]].concat();
            matches!(solver.solve(&assumptions, FEW_CONFLICTS), Verdict::Impossible(_))
        })
    };
    (0..steps.len()).rev().find(|&at| !follows(at)).map_or(0, |last| last + 1)
}
