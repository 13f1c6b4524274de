//! Exact reasoning on the few variables of one scope.

use rustc_hash::FxHashMap;

use super::Knowledge;
use crate::basis::CandidateId;
use crate::learn::tuning::listed::LOCAL_CONFLICTS;
use crate::model::{Domain, Term, VarId};
use crate::reason::{Effort, Finding};

/// Conditions on the values of one scope.
pub struct LocalProblem<'a> {
    knowledge: &'a Knowledge<'a>,
    vars: &'a [VarId],
    /// Those of `vars`, and then those of the stand-ins for other variables.
    domains: Vec<Domain>,
    terms: Vec<Term>,
}

impl<'a> LocalProblem<'a> {
    pub fn new(knowledge: &'a Knowledge<'a>, vars: &'a [VarId]) -> Self {
        let domains = vars.iter().map(|&var| knowledge.index.domains.of(var).clone()).collect();
        Self { knowledge, vars, domains, terms: Vec::new() }
    }

    /// Demands that the values leave `term` a way to hold. Each term gets its own stand-ins for the variables outside
    /// the scope, so that the solver sees the dead ends that `Knowledge::doomed` sees, and no others.
    pub fn require(&mut self, term: &Term) {
        let mut slots = FxHashMap::default();
        for var in term.scope() {
            let slot = self.vars.binary_search(&var).unwrap_or_else(|_| {
                self.domains.push(self.knowledge.index.domains.of(var).clone());
                self.domains.len() - 1
            });
            slots.insert(var, VarId(slot as u32));
        }
        self.terms.push(term.rename(&|var| slots[&var]));
    }

    pub fn solve(&self) -> Finding {
        let effort = Effort { samples: 0, conflicts: LOCAL_CONFLICTS };
        self.knowledge.prover.borrow_mut().find(self.domains.clone(), &self.terms, effort)
    }
}

impl Knowledge<'_> {
    /// Whether `strong` implies `weak`, which has the same variables.
    pub(in crate::learn) fn is_weaker(&self, weak: CandidateId, strong: CandidateId) -> bool {
        let (weak, strong) = (self.index.basis.constraint(weak), self.index.basis.constraint(strong));
        let mut problem = LocalProblem::new(self, &weak.scope);
        problem.require(&Term::Not(Box::new(weak.term)));
        problem.require(&strong.term);
        problem.solve() == Finding::Impossible
    }
}
