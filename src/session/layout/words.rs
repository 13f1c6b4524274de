//! Past answers and conflicts, a line each.

use itertools::Itertools;

use super::list_values;
use crate::learn::{Answer, Conflict, Question, Record};
use crate::model::{Example, Model};

/// The most values in one line.
const LISTED_VALUES: usize = 24;

/// `No to x = 1, y = 1`.
pub fn record_words(model: &Model, record: &Record) -> String {
    let subject = match &record.question {
        Question::Example(example) => some_values(model, example),
        Question::Rule(rule) => format!("the rule {}", rule.text),
        Question::Bound(bound) => format!("the rule {}", bound.rule.text),
        Question::Choice(options) => format!("the rules {}", options.iter().map(|rule| &rule.text).join("; ")),
    };
    match &record.answer {
        Answer::Yes => format!("Yes to {subject}"),
        Answer::Value(_) | Answer::Chosen(_) => {
            let holding = record.verdicts().into_iter().filter(|&(_, holds)| holds);
            format!("Yes to the rule {}", holding.map(|(rule, _)| rule.text).join(" and the rule "))
        }
        Answer::Skip => format!("Skipped {subject}"),
        Answer::No(fault) if !fault.constraints.is_empty() => {
            let broken = fault.constraints.iter().map(|constraint| model.text(&constraint.term)).join(" and ");
            format!("No to {subject}, since it breaks {broken}")
        }
        Answer::No(fault) if !fault.variables.is_empty() => {
            let names = fault.variables.iter().map(|var| &model.variables[var.index()].name).join(", ");
            format!("No to {subject}, because of {names}")
        }
        Answer::No(_) => format!("No to {subject}"),
    }
}

/// The statements that cannot all be right.
pub fn conflict_words(model: &Model, conflict: &Conflict) -> Vec<String> {
    let known = conflict.known.iter().map(|(_, part)| format!("The model says {}", model.text(&part.term)));
    let examples = conflict.examples.iter().map(|&index| {
        let item = &model.examples[index];
        let verb = if item.accepted { "accepts" } else { "rejects" };
        format!("The model {verb} {}", some_values(model, &item.example))
    });
    known.chain(examples).chain(conflict.records.iter().map(|record| record_words(model, record))).collect()
}

fn some_values(model: &Model, example: &Example) -> String {
    if example.len() <= LISTED_VALUES {
        return list_values(model, example);
    }
    let first = example.pairs()[..LISTED_VALUES].iter().copied().collect();
    format!("{} and {} more values", list_values(model, &first), example.len() - LISTED_VALUES)
}
