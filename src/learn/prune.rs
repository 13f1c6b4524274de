//! Leaves out of a finished result what the rest of it implies.

use std::cmp::Reverse;

use itertools::Itertools;

use super::Knowledge;
use crate::model::{CandidateId, Constraint};
use crate::solver::{Condition, Solver, Verdict};

/// A constraint whose proof is harder than this stays in, which is harmless.
const CONFLICTS: u64 = 100;
const EFFORT: u64 = 40_000;
const MOST_CONSTRAINTS: usize = 2000;

pub fn leave_out_redundant(knowledge: &mut Knowledge<'_>) {
    if knowledge.held.len() > MOST_CONSTRAINTS {
        return;
    }
    let order = most_expendable_first(knowledge);
    let constraints: Vec<Constraint> = order.iter().map(|&id| knowledge.index.basis.constraint(id)).collect();
    let domains = knowledge.model.variables.iter().map(|variable| variable.domain.clone()).collect();
    let mut solver = Solver::new(domains, 0, knowledge.stop.clone());
    let switches: Vec<Condition> = order.iter().map(|_| solver.selector()).collect();
    let facts = knowledge.facts.all.iter().map(|fact| (Condition::always(), fact));
    solver.require_all_if(facts.chain(switches.iter().copied().zip(&constraints)));
    let mut redundant = Vec::new();
    for (at, constraint) in constraints.iter().enumerate() {
        if solver.effort() > EFFORT {
            break;
        }
        let assumptions = [&[!solver.condition(&constraint.term)], &switches[at + 1..]].concat();
        let is_implied = matches!(solver.solve(&assumptions, CONFLICTS), Verdict::Impossible(_));
        solver.require_any(&[if is_implied { !switches[at] } else { switches[at] }]);
        redundant.extend(is_implied.then_some(order[at]));
    }
    knowledge.leave_out(&redundant);
}

/// Superseded constraints, then long ones, then those that belong to no large pattern.
fn most_expendable_first(knowledge: &Knowledge<'_>) -> Vec<CandidateId> {
    let basis = knowledge.index.basis;
    let relation = |id: &CandidateId| basis.candidates[id.index()].relation;
    let frequency = knowledge.held.iter().counts_by(relation);
    let latest: rustc_hash::FxHashMap<_, _> =
        knowledge.held.iter().map(|&id| (knowledge.index.scope_of(id), id)).collect();
    let key = |id: &CandidateId| {
        let vars = basis.vars(*id);
        let reach = vars[vars.len() - 1].0 - vars[0].0;
        (latest[&knowledge.index.scope_of(*id)] == *id, Reverse(vars.len()), frequency[&relation(id)], Reverse(reach))
    };
    knowledge.held.iter().copied().sorted_by_cached_key(key).collect()
}
