//! Reasoning about whole solutions of what is known and learned so far.

use super::Knowledge;
use crate::basis::CandidateId;
use crate::learn::tuning::checks::CONFLICTS_PER_WISH;
use crate::learn::tuning::listed::{
    CLASH_CONFLICTS, COMPLETION_CONFLICTS, COMPLETION_EFFORT, CONFLICTS_PER_ENCODING, MOST_LEFT_OVER,
    MOST_TUPLES_ENCODED,
};
use crate::model::{Constraint, Example, Value, VarId};
use crate::solver::{Condition, Solver, Verdict};

pub enum Completion {
    Found(Example),
    /// With the proof of the candidate that was to be broken.
    Impossible(Option<Proof>),
    Unknown,
}

pub enum Implication {
    Follows(Proof),
    /// A solution breaks the candidate.
    Fails,
    /// The budget ran out.
    Unknown,
}

/// That a candidate follows from all that holds. Only this module can make one.
pub struct Proof(CandidateId);

impl Proof {
    pub fn candidate(&self) -> CandidateId {
        self.0
    }
}

/// One incremental solver that follows a `Knowledge` until it is rebuilt.
pub struct ModelSolver {
    solver: Solver,
    facts_told: usize,
    held_told: usize,
    /// Learned constraints on many variables or wide domains are dear to encode, so they wait until a solution breaks them.
    waiting: Vec<Constraint>,
    encoded: u64,
    /// The last solution, while it still is one. It shows many candidates not to be implied, at no cost.
    witness: Option<Vec<Value>>,
}

impl ModelSolver {
    pub fn new(knowledge: &Knowledge<'_>, seed: u64) -> Self {
        Self {
            solver: knowledge.solver(seed),
            facts_told: 0,
            held_told: 0,
            waiting: Vec::new(),
            encoded: 0,
            witness: None,
        }
    }

    pub fn effort(&self) -> u64 {
        self.solver.effort()
    }

    pub fn conflicts(&self) -> u64 {
        self.solver.conflicts() + self.encoded * CONFLICTS_PER_ENCODING
    }

    fn catch_up(&mut self, knowledge: &Knowledge<'_>) {
        let held = knowledge.held()[self.held_told..].iter().map(|&id| knowledge.index().basis.constraint(id));
        let (long, mut short): (Vec<_>, Vec<_>) = held
            .partition(|it| it.scope.len() > 2 || knowledge.index().domains.tuples(&it.scope) > MOST_TUPLES_ENCODED);
        short.extend_from_slice(&knowledge.facts().all[self.facts_told..]);
        (self.facts_told, self.held_told) = (knowledge.facts().all.len(), knowledge.held().len());
        self.witness.take_if(|values| short.iter().chain(&long).any(|part| is_broken(part, values)));
        self.waiting.extend(long);
        if !short.is_empty() {
            self.solver.require_all(&short);
        }
    }

    fn solve(&mut self, assumptions: &[Condition], conflicts: u64) -> Verdict {
        let limit = self.conflicts() + conflicts;
        loop {
            let verdict = self.solver.solve(assumptions, limit.saturating_sub(self.conflicts()));
            let Verdict::Found(values) = &verdict else { return verdict };
            let Some(at) = self.waiting.iter().rposition(|part| is_broken(part, values)) else { return verdict };
            self.solver.require(&self.waiting.remove(at).term);
            self.encoded += 1;
            if self.conflicts() >= limit {
                return Verdict::Unknown;
            }
        }
    }

    /// Whether every solution satisfies `candidate`.
    pub fn implies(&mut self, knowledge: &Knowledge<'_>, candidate: CandidateId, conflicts: u64) -> Implication {
        self.catch_up(knowledge);
        let term = knowledge.index().basis.constraint(candidate).term;
        if self.witness.as_ref().is_some_and(|values| !term.holds(&|var| values[var.index()])) {
            return Implication::Fails;
        }
        let broken = !self.solver.condition(&term);
        match self.solve(&[broken], conflicts) {
            Verdict::Found(values) => {
                self.witness = Some(values);
                Implication::Fails
            }
            Verdict::Impossible(_) => Implication::Follows(Proof(candidate)),
            Verdict::Unknown => Implication::Unknown,
        }
    }

    /// Keeps `complete` from returning `solution`. Afterwards the solver is of no use for proofs.
    pub fn exclude(&mut self, solution: &Example) {
        let differences: Vec<_> =
            solution.pairs().iter().map(|&(var, value)| !self.solver.has_value(var, value)).collect();
        self.solver.require_any(&differences);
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
        let goal = breaking.map(|id| !self.solver.condition(&knowledge.index().basis.constraint(id).term));
        let mut hints: Vec<Condition> =
            hints.pairs().iter().map(|&(var, value)| self.solver.has_value(var, value)).collect();
        let limit = self.conflicts() + conflicts;
        loop {
            let left = limit.saturating_sub(self.conflicts());
            let assumptions: Vec<Condition> = goal.into_iter().chain(hints.iter().copied()).collect();
            match self.solve(&assumptions, if hints.is_empty() { left } else { left / 4 }) {
                Verdict::Found(values) => {
                    return Completion::Found(knowledge.shown().map(|var| (var, values[var.index()])).collect());
                }
                Verdict::Impossible(core) if hints.iter().any(|hint| core.contains(hint)) => {
                    hints.retain(|hint| !core.contains(hint));
                }
                Verdict::Impossible(_) => return Completion::Impossible(breaking.map(Proof)),
                Verdict::Unknown if hints.is_empty() => return Completion::Unknown,
                Verdict::Unknown => hints.clear(),
            }
        }
    }

    /// A solution to be bent towards wishes with at most `effort`. `None` if none is found.
    pub fn wishes(&mut self, knowledge: &Knowledge<'_>, effort: u64) -> Option<Wishes<'_>> {
        self.catch_up(knowledge);
        let Verdict::Found(values) = self.solve(&[], CLASH_CONFLICTS) else { return None };
        Some(Wishes { start: self.effort(), effort, solver: self, granted: Vec::new(), values })
    }
}

/// A solution that grants one wish after another, as far as each fits those before it.
pub struct Wishes<'g> {
    solver: &'g mut ModelSolver,
    granted: Vec<Condition>,
    values: Vec<Value>,
    start: u64,
    effort: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Grant {
    Yes,
    NotNow,
    /// No solution is found for it even alone.
    Never,
}

impl Wishes<'_> {
    pub fn breaking(&mut self, constraint: &Constraint) -> Grant {
        let broken = !self.solver.solver.condition(&constraint.term);
        self.wish(&[broken], is_broken(constraint, &self.values))
    }

    pub fn showing(&mut self, pairs: &[(VarId, Value)]) -> Grant {
        let wished: Vec<_> = pairs.iter().map(|&(var, value)| self.solver.solver.has_value(var, value)).collect();
        self.wish(&wished, pairs.iter().all(|&(var, value)| self.values[var.index()] == value))
    }

    fn wish(&mut self, wished: &[Condition], is_met: bool) -> Grant {
        if !is_met {
            if self.solver.effort() - self.start > self.effort {
                return Grant::NotNow;
            }
            match self.solver.solve(&[&self.granted, wished].concat(), CONFLICTS_PER_WISH) {
                Verdict::Found(values) => self.values = values,
                Verdict::Impossible(core) if core.iter().all(|it| wished.contains(it)) => return Grant::Never,
                _ if self.granted.is_empty() => return Grant::Never,
                _ => return Grant::NotNow,
            }
        }
        self.granted.extend(wished);
        Grant::Yes
    }

    pub fn is_half_spent(&self) -> bool {
        self.solver.effort() - self.start > self.effort / 2
    }

    pub fn solution(&self, knowledge: &Knowledge<'_>) -> Example {
        knowledge.shown().map(|var| (var, self.values[var.index()])).collect()
    }
}

fn is_broken(constraint: &Constraint, values: &[Value]) -> bool {
    !constraint.term.holds(&|var| values[var.index()])
}

/// Tries to close every open candidate without a question, and says whether that worked.
pub fn close_all_implied(knowledge: &mut Knowledge<'_>) -> Option<bool> {
    knowledge.settle_suspects();
    let mut global = ModelSolver::new(knowledge, 0);
    loop {
        let open: Vec<CandidateId> = knowledge.among(knowledge.open()).collect();
        let mut not_implied = 0;
        for &candidate in &open {
            if knowledge.is_open(candidate) {
                knowledge.settle(knowledge.index().scope_of(candidate));
            }
            if knowledge.is_open(candidate) {
                match global.implies(knowledge, candidate, COMPLETION_CONFLICTS) {
                    Implication::Follows(proof) => knowledge.imply(proof),
                    Implication::Fails => not_implied += 1,
                    Implication::Unknown => {}
                }
            }
            if not_implied > MOST_LEFT_OVER || global.effort() > COMPLETION_EFFORT || knowledge.stop().is_raised() {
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
