//! Exact reasoning on the few variables of one scope, whatever their domains.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Knowledge;
use super::enumeration::enumerate;
use super::linear::{gather, on_difference};
use crate::model::{CandidateId, Domain, Term, VarId};
use crate::solver::{Condition, Solver, Stop, Verdict};

pub const LOCAL_CONFLICTS: u64 = 100_000;
/// An arithmetic proof that takes the solver longer than this is quicker by going through the tuples.
const QUICK_CONFLICTS: u64 = 50;
const MOST_TUPLES: u64 = 1 << 22;
/// Beyond this, it pays to simplify the terms first.
const FEW_TUPLES: u64 = 1 << 11;
/// A solver slows down as the terms of past calls pile up in it.
const CALLS_PER_SOLVER: usize = 200;

/// One for each list of domains. Scopes that look alike pose the same problems, so proofs are reused.
#[derive(Default)]
pub struct LocalSolvers(FxHashMap<Vec<Domain>, LocalSolver>);

struct LocalSolver {
    domains: Vec<Domain>,
    solver: Solver,
    calls: usize,
    /// Sets of conditions that were shown not to hold together.
    impossible: Vec<Vec<Condition>>,
}

impl Knowledge<'_> {
    /// Looks for values of `vars` that satisfy `terms`, which use no others.
    pub(super) fn solve_locally(&self, vars: &[VarId], terms: impl IntoIterator<Item = Term>) -> Verdict {
        let slot = |var: VarId| VarId(vars.partition_point(|&other| other < var) as u32);
        let terms = terms.into_iter().map(|term| term.rename(&slot));
        let domains = vars.iter().map(|&var| self.index.domains.of(var).clone()).collect_vec();
        if self.index.domains.tuples(vars) <= FEW_TUPLES {
            return self.solve_on(domains, &terms.collect_vec());
        }
        let terms = terms.map(|term| gather(&term)).collect_vec();
        if let [first, second] = &domains[..]
            && let (&[(low, high)], &[(other_low, other_high)]) = (first.ranges(), second.ranges())
            && let Some(terms) = terms.iter().map(on_difference).collect::<Option<Vec<_>>>()
        {
            let mut verdict = self.solve_on(vec![Domain::range(low - other_high, high - other_low)], &terms);
            if let Verdict::Found(values) = &mut verdict {
                let second = other_low.max(low - values[0]);
                *values = vec![second + values[0], second];
            }
            return verdict;
        }
        self.solve_on(domains, &terms)
    }

    fn solve_on(&self, domains: Vec<Domain>, terms: &[Term]) -> Verdict {
        let LocalSolvers(solvers) = &mut *self.solvers.borrow_mut();
        let local = solvers.entry(domains).or_insert_with_key(|domains| LocalSolver::new(domains.clone(), &self.stop));
        if local.calls > CALLS_PER_SOLVER {
            *local = LocalSolver::new(local.domains.clone(), &self.stop);
        }
        local.solve(terms)
    }

    /// Whether `strong` implies `weak`, which has the same variables.
    pub(in crate::learn) fn is_weaker(&self, weak: CandidateId, strong: CandidateId) -> bool {
        let (weak, strong) = (self.index.basis.constraint(weak), self.index.basis.constraint(strong));
        matches!(self.solve_locally(&weak.scope, [Term::Not(Box::new(weak.term)), strong.term]), Verdict::Impossible(_))
    }
}

impl LocalSolver {
    fn new(domains: Vec<Domain>, stop: &Stop) -> Self {
        Self { solver: Solver::new(domains.clone(), 0, stop.clone()), domains, calls: 0, impossible: Vec::new() }
    }

    fn solve(&mut self, terms: &[Term]) -> Verdict {
        let is_small = self.domains.iter().map(Domain::size).fold(1, u64::saturating_mul) <= MOST_TUPLES;
        let conditions = terms.iter().map(|term| self.solver.condition(term)).collect_vec();
        if let Some(core) = self.impossible.iter().find(|core| core.iter().all(|it| conditions.contains(it))) {
            return Verdict::Impossible(core.clone());
        }
        self.calls += 1;
        let verdict = match self.solver.solve(&conditions, if is_small { QUICK_CONFLICTS } else { LOCAL_CONFLICTS }) {
            Verdict::Unknown if is_small => match enumerate(&self.domains, terms) {
                Ok(values) => Verdict::Found(values),
                Err(needed) => Verdict::Impossible(needed.into_iter().map(|at| conditions[at]).collect()),
            },
            verdict => verdict,
        };
        if let Verdict::Impossible(core) = &verdict {
            self.impossible.push(core.clone());
        }
        verdict
    }
}
