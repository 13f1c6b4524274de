//! The answers behind a `learned` item.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::answers::Answers;
use crate::basis::{CandidateId, Sketch};
use crate::learn::{self, Answer, Conclusions, Question, Record, Status};
use crate::model::Constraint;
use crate::solver::Stop;

/// The candidates that `parts` stand for. One that is no candidate may join several, as `x < y` does.
pub fn candidates(model: &Sketch, knowledge: &dyn Conclusions, parts: &[Constraint]) -> Vec<CandidateId> {
    let basis = &model.basis;
    let typed = knowledge.learned().typed;
    let mut ids = Vec::new();
    for part in parts {
        let found = basis.find(model, part);
        ids.extend(found);
        let is_joined = found.is_none_or(|id| basis.relation(id).entry.is_none()) && !typed.contains(part);
        if let Some(scope) = basis.scope_of(&part.scope).filter(|_| is_joined) {
            let on_scope = basis.scopes[scope.index()].candidates.clone().map(CandidateId);
            ids.extend(on_scope.filter(|&id| knowledge.status(id) == Status::Held));
        }
    }
    ids
}

/// The answers that force the `parts` of a `learned` item.
pub fn reasons(model: &Sketch, knowledge: &dyn Conclusions, parts: &[Constraint]) -> Vec<Record> {
    let joined = candidates(model, knowledge, parts).into_iter().map(|id| model.basis.constraint(id));
    let mut parts: Vec<Constraint> = parts.iter().cloned().chain(joined).collect();
    parts.sort_unstable();
    parts.dedup();
    knowledge.reasons(&parts)
}

/// The lines to delete so that no answer forces `parts` any more. `None` when `reject` items force them even then.
pub fn lines_to_withdraw(model: &Sketch, answers: &Answers, parts: &[Constraint]) -> Option<Vec<usize>> {
    let mut withdrawn: FxHashSet<Question> = FxHashSet::default();
    loop {
        let left: Vec<Record> =
            answers.records.iter().filter(|it| !withdrawn.contains(&it.question)).cloned().collect();
        let knowledge = learn::conclude(model, &left, &Stop::default());
        let asserts = |record: &Record| {
            matches!((&record.question, &record.answer), (Question::Example(_), Answer::No(_)))
                || record.verdicts().iter().any(|&(_, holds)| holds)
        };
        let count = withdrawn.len();
        withdrawn.extend(reasons(model, &*knowledge, parts).into_iter().filter(asserts).map(|record| record.question));
        // Other answers may force the same, so it takes another look.
        if withdrawn.len() == count {
            let is_forced =
                candidates(model, &*knowledge, parts).into_iter().any(|id| knowledge.status(id) == Status::Held);
            let lines = answers.records.iter().zip(&answers.lines).filter(|(it, _)| withdrawn.contains(&it.question));
            return (!is_forced).then(|| lines.map(|(_, &line)| line).sorted().dedup().collect());
        }
    }
}
