//! Exact reasoning on the few variables of one scope, whatever their domains.

use rustc_hash::FxHashMap;

use super::Knowledge;
use crate::model::{CandidateId, Term, VarId};
use crate::solver::{Solver, Verdict};

pub const LOCAL_CONFLICTS: u64 = 100_000;
/// A solver slows down as the terms of past calls pile up in it.
const CALLS_PER_SOLVER: usize = 2000;

/// One solver for each list of domains. Scopes that look alike pose the same problems, so proofs are reused.
#[derive(Default)]
pub struct LocalSolvers(FxHashMap<Vec<usize>, (Solver, usize)>);

impl Knowledge<'_> {
    /// Looks for values of the variables of `candidate` that break it and satisfy `kept`, which are on those variables.
    pub(super) fn break_locally(&self, candidate: CandidateId, kept: impl IntoIterator<Item = Term>) -> Verdict {
        let vars = self.index.basis.vars(candidate);
        let key: Vec<usize> = vars.iter().map(|&var| self.index.domains.id(var)).collect();
        let LocalSolvers(solvers) = &mut *self.solvers.borrow_mut();
        if solvers.get(&key).is_some_and(|&(_, calls)| calls > CALLS_PER_SOLVER) {
            solvers.remove(&key);
        }
        let (solver, calls) = solvers.entry(key).or_insert_with(|| {
            let domains = vars.iter().map(|&var| self.index.domains.of(var).clone()).collect();
            (Solver::new(domains, 0, self.stop.clone()), 0)
        });
        *calls += 1;
        let slot = |var: VarId| VarId(vars.partition_point(|&other| other < var) as u32);
        let mut assumptions = vec![!solver.condition(&self.index.basis.relation(candidate).term)];
        assumptions.extend(kept.into_iter().map(|term| solver.condition(&term.rename(&slot))));
        solver.solve(&assumptions, LOCAL_CONFLICTS)
    }

    /// Whether `strong` implies `weak`, which has the same variables.
    pub(in crate::learn) fn is_weaker(&self, weak: CandidateId, strong: CandidateId) -> bool {
        matches!(self.break_locally(weak, [self.index.basis.constraint(strong).term]), Verdict::Impossible(_))
    }
}
