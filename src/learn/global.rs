//! Reasoning about whole solutions of what is known and learned so far.

use super::Knowledge;
use crate::model::{CandidateId, Constraint, Example, Value};
use crate::solver::{Condition, Solver, Verdict};

/// The budgets for finding out that no question remains: conflicts for one candidate, and effort for all.
const COMPLETION_CONFLICTS: u64 = 20_000;
const COMPLETION_EFFORT: u64 = 5_000_000;
/// A candidate may only be provable after others. With more than this many left over, that is not the reason.
const MOST_LEFT_OVER: usize = 16;

pub enum Completion {
    Found(Example),
    Impossible,
    Unknown,
}

/// One incremental solver that follows a `Knowledge` until it is rebuilt.
pub struct Global {
    solver: Solver,
    facts_told: usize,
    held_told: usize,
    /// The last solution, while it still is one. It shows many candidates not to be implied, at no cost.
    witness: Option<Vec<Value>>,
}

impl Global {
    pub fn new(knowledge: &Knowledge<'_>, seed: u64) -> Self {
        let domains = knowledge.model.variables.iter().map(|variable| variable.domain.clone()).collect();
        Self { solver: Solver::new(domains, seed, knowledge.stop.clone()), facts_told: 0, held_told: 0, witness: None }
    }

    pub fn effort(&self) -> u64 {
        self.solver.effort()
    }

    pub fn conflicts(&self) -> u64 {
        self.solver.conflicts()
    }

    fn catch_up(&mut self, knowledge: &Knowledge<'_>) {
        let held = knowledge.held[self.held_told..].iter().map(|&id| knowledge.index.basis.constraint(id));
        let news: Vec<Constraint> = knowledge.facts.all[self.facts_told..].iter().cloned().chain(held).collect();
        (self.facts_told, self.held_told) = (knowledge.facts.all.len(), knowledge.held.len());
        self.witness.take_if(|values| news.iter().any(|part| !part.term.holds(&|var| values[var.index()])));
        if !news.is_empty() {
            self.solver.require_all(&news);
        }
    }

    /// Whether every solution satisfies `candidate`. `None` when the budget ran out.
    pub fn implies(&mut self, knowledge: &Knowledge<'_>, candidate: CandidateId, conflicts: u64) -> Option<bool> {
        self.catch_up(knowledge);
        let term = knowledge.index.basis.constraint(candidate).term;
        if self.witness.as_ref().is_some_and(|values| !term.holds(&|var| values[var.index()])) {
            return Some(false);
        }
        let broken = !self.solver.condition(&term);
        match self.solver.solve(&[broken], conflicts) {
            Verdict::Found(values) => {
                self.witness = Some(values);
                Some(false)
            }
            Verdict::Impossible(_) => Some(true),
            Verdict::Unknown => None,
        }
    }

    /// A solution that breaks `breaking`, and keeps as much of `hints` as is easily kept.
    pub fn complete(
        &mut self,
        knowledge: &Knowledge<'_>,
        breaking: Option<CandidateId>,
        hints: &Example,
        conflicts: u64,
    ) -> Completion {
        self.catch_up(knowledge);
        let goal = breaking.map(|id| !self.solver.condition(&knowledge.index.basis.constraint(id).term));
        let mut hints: Vec<Condition> =
            hints.pairs().iter().map(|&(var, value)| self.solver.has_value(var, value)).collect();
        let limit = self.conflicts() + conflicts;
        loop {
            let left = limit.saturating_sub(self.conflicts());
            let assumptions: Vec<Condition> = goal.into_iter().chain(hints.iter().copied()).collect();
            match self.solver.solve(&assumptions, if hints.is_empty() { left } else { left / 4 }) {
                Verdict::Found(values) => return Completion::Found(Example::whole(&values)),
                Verdict::Impossible(core) if hints.iter().any(|hint| core.contains(hint)) => {
                    hints.retain(|hint| !core.contains(hint));
                }
                Verdict::Impossible(_) => return Completion::Impossible,
                Verdict::Unknown if hints.is_empty() => return Completion::Unknown,
                Verdict::Unknown => hints.clear(),
            }
        }
    }
}

/// Tries to close every open candidate without a question, and says whether that worked.
pub fn close_all_implied(knowledge: &mut Knowledge<'_>) -> Option<bool> {
    let mut global = Global::new(knowledge, 0);
    loop {
        let open: Vec<CandidateId> = knowledge.among(&knowledge.open).collect();
        let mut not_implied = 0;
        for &candidate in &open {
            if knowledge.is_open(candidate) {
                knowledge.settle(knowledge.index.scope_of(candidate));
            }
            if knowledge.is_open(candidate) {
                match global.implies(knowledge, candidate, COMPLETION_CONFLICTS) {
                    Some(true) => knowledge.imply(candidate),
                    Some(false) => not_implied += 1,
                    None => {}
                }
            }
            if not_implied > MOST_LEFT_OVER || global.effort() > COMPLETION_EFFORT || knowledge.stop.is_raised() {
                return (not_implied > 0).then_some(false);
            }
        }
        match knowledge.open_count() {
            0 => return Some(true),
            left if left == open.len() => return (not_implied > 0).then_some(false),
            _ => {}
        }
    }
}
