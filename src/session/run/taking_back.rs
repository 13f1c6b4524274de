//! The requests that delete answers or put another question first: which answers, and which question.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::learner::new_id;
use crate::basis::Sketch;
use crate::learn::{self, Answer, Purpose, Question, RuleQuestion};
use crate::model::Constraint;
use crate::session::answers::Answers;
use crate::session::document::Document;
use crate::session::{Asked, Refusal, retraction};

pub struct Situation<'a> {
    pub document: &'a Document,
    /// The learner's. It lacks the items that were learned since it was read.
    pub model: &'a Sketch,
    pub answers: &'a Answers,
    pub worded: &'a FxHashSet<Question>,
}

#[derive(Default)]
pub struct Withdrawal {
    /// Of the answers file.
    pub lines: Vec<usize>,
    /// Of a `learned` item that is to go.
    pub parts: Vec<Constraint>,
    pub first: Option<Arc<Asked>>,
}

fn asking(question: Question, purpose: Purpose) -> Option<Arc<Asked>> {
    Some(Arc::new(Asked { id: new_id(), question, purpose, conflict: None }))
}

pub fn last_answer(run: &Situation<'_>) -> Result<Withdrawal, Refusal> {
    let (record, line) = run.answers.last().ok_or_else(|| Refusal::invalid("there is no answer to undo"))?;
    // The learner finds a conflict again by itself, and can then say what it is.
    let is_repeatable = record.purpose != Purpose::Recheck && still_reads_true(run.model, &record.question);
    let question = run.worded.get(&record.question).unwrap_or(&record.question).clone();
    Ok(Withdrawal {
        lines: vec![line],
        first: asking(question, record.purpose).filter(|_| is_repeatable),
        parts: Vec::new(),
    })
}

pub fn nothing_but_show_a_solution(run: &Situation<'_>) -> Result<Withdrawal, Refusal> {
    let solution =
        learn::any_solution(&run.document.model, run.answers.records.len() as u64).map_err(Refusal::invalid)?;
    if run.document.model.variables.len() != run.model.variables.len() {
        return Err(Refusal::invalid("the model has just changed; try again"));
    }
    Ok(Withdrawal { first: asking(Question::Example(solution), Purpose::Learn), ..Withdrawal::default() })
}

pub fn skips(run: &Situation<'_>) -> Result<Withdrawal, Refusal> {
    let skips = run.answers.records.iter().zip(&run.answers.lines).filter(|(record, _)| record.answer == Answer::Skip);
    Ok(Withdrawal { lines: skips.map(|(_, &line)| line).collect(), ..Withdrawal::default() })
}

pub fn item_at(run: &Situation<'_>, offset: usize) -> Result<Withdrawal, Refusal> {
    let parts = parts_at(run.document, offset)?;
    let lines = retraction::lines_to_withdraw(run.model, run.answers, &parts)
        .ok_or_else(|| Refusal::invalid("a `reject` item of the model forces this; remove that item first"))?;
    Ok(Withdrawal { lines, parts, first: None })
}

pub fn parts_at(document: &Document, offset: usize) -> Result<Vec<Constraint>, Refusal> {
    let item = document.model.learned.iter().rfind(|item| item.place.span.touches(offset));
    Ok(item.ok_or_else(|| Refusal::invalid("there is no `learned` item here"))?.parts.clone())
}

/// False for a rule whose text no longer stands for its instances.
pub fn still_reads_true(model: &Sketch, question: &Question) -> bool {
    if model.uses_common() {
        let is_unchanged = |rule: &RuleQuestion| model.ground(&rule.text).is_ok_and(|parts| parts == rule.instances);
        return match question {
            Question::Bound(bound) => model.ground(&bound.at(bound.loosest).text).is_ok(),
            _ => question.rules().iter().all(is_unchanged),
        };
    }
    let Question::Rule(rule) = question else { return true };
    let ids = |parts: &[_]| parts.iter().map(|part| model.basis.find(model, part)).collect::<Option<FxHashSet<_>>>();
    model.ground(&rule.text).is_ok_and(|parts| ids(&parts).is_some_and(|now| Some(now) == ids(&rule.instances)))
}
