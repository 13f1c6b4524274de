//! Exact reasoning on the few variables of one scope, whatever their domains.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Knowledge;
use super::enumeration::enumerate;
use crate::model::{CandidateId, Domain, Term, VarId};
use crate::solver::{Condition, Solver, Stop, Verdict};

pub const LOCAL_CONFLICTS: u64 = 100_000;
/// An arithmetic proof that takes the solver longer than this is quicker by going through the tuples.
const QUICK_CONFLICTS: u64 = 50;
const MOST_TUPLES: u64 = 1 << 22;
/// A solver slows down as the terms of past calls pile up in it.
const CALLS_PER_SOLVER: usize = 2000;

/// One for each list of domains. Scopes that look alike pose the same problems, so proofs are reused.
#[derive(Default)]
pub struct LocalSolvers(FxHashMap<Vec<usize>, LocalSolver>);

struct LocalSolver {
    domains: Vec<Domain>,
    solver: Solver,
    calls: usize,
    /// Sets of conditions that were shown not to hold together.
    impossible: Vec<Vec<Condition>>,
}

impl Knowledge<'_> {
    /// Looks for values of the variables of `candidate` that break it and satisfy `kept`, which are on those variables.
    pub(super) fn break_locally(&self, candidate: CandidateId, kept: impl IntoIterator<Item = Term>) -> Verdict {
        let vars = self.index.basis.vars(candidate);
        let domains = &self.index.domains;
        let slot = |var: VarId| VarId(vars.partition_point(|&other| other < var) as u32);
        let broken = Term::Not(Box::new(self.index.basis.relation(candidate).term.clone()));
        let terms = [broken].into_iter().chain(kept.into_iter().map(|term| term.rename(&slot))).collect_vec();
        let fresh = || LocalSolver::new(vars.iter().map(|&var| domains.of(var).clone()).collect(), &self.stop);
        let LocalSolvers(solvers) = &mut *self.solvers.borrow_mut();
        let local = solvers.entry(vars.iter().map(|&var| domains.id(var)).collect()).or_insert_with(fresh);
        if local.calls > CALLS_PER_SOLVER {
            *local = fresh();
        }
        local.solve(&terms, domains.tuples(vars) <= MOST_TUPLES)
    }

    /// Whether `strong` implies `weak`, which has the same variables.
    pub(in crate::learn) fn is_weaker(&self, weak: CandidateId, strong: CandidateId) -> bool {
        matches!(self.break_locally(weak, [self.index.basis.constraint(strong).term]), Verdict::Impossible(_))
    }
}

impl LocalSolver {
    fn new(domains: Vec<Domain>, stop: &Stop) -> Self {
        Self { solver: Solver::new(domains.clone(), 0, stop.clone()), domains, calls: 0, impossible: Vec::new() }
    }

    fn solve(&mut self, terms: &[Term], is_small: bool) -> Verdict {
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
