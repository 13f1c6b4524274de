//! Past answers and conflicts, a line each.

use itertools::Itertools;

use super::list_values;
use crate::check::plans::culprits;
use crate::learn::{Answer, Conflict, Fault, Question, Record, RuleQuestion};
use crate::model::{Constraint, Example, Model};

/// The most values in one line.
const LISTED_VALUES: usize = 8;
/// A conflict stands above a question, and must leave it room on the screen.
const MOST_STATEMENTS: usize = 3;
const LONGEST_STATEMENT: usize = 240;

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

fn is_refusal_and_no(conflict: &Conflict) -> bool {
    matches!(&conflict.records[..], [refusal, no] if refusal.verdicts().iter().any(|(_, holds)| !holds)
        && matches!((&no.question, &no.answer), (Question::Example(_), Answer::No(_))))
}

/// What to put above the statements of [`conflict_words`], without a colon.
pub fn conflict_heading(model: &Model, conflict: &Conflict) -> String {
    let count = conflict.known.len() + conflict.examples.len() + conflict.records.len();
    let said = examples(model, conflict);
    let is_at_odds = |(no, _): &(Example, bool)| said.iter().any(|(yes, is_yes)| *is_yes && no.is_part_of(yes));
    let noes = said.iter().filter(|(_, is_yes)| !is_yes).collect_vec();
    let is_unexplained = said.len() == count && !noes.is_empty() && !noes.into_iter().any(is_at_odds);
    match count {
        _ if is_unexplained && stated(conflict).is_empty() && model.uses_common() => {
            "No likely rule explains this no. It may well be right".to_owned()
        }
        _ if is_unexplained && stated(conflict).is_empty() => {
            "No rule of the language explains this no. If it is right, the language is too weak".to_owned()
        }
        2 if model.uses_common() && is_refusal_and_no(conflict) => {
            "This rule would explain a no, but was refused".to_owned()
        }
        ..=1 => "This answer is in doubt".to_owned(),
        2..=MOST_STATEMENTS => "These cannot all be right".to_owned(),
        _ => format!("These, with {} more, cannot all be right", count - MOST_STATEMENTS),
    }
}

/// The first few statements that bear on a doubt, each with only the values and the rules that matter.
pub fn conflict_words(model: &Model, conflict: &Conflict) -> Vec<String> {
    let (stated, said) = (stated(conflict), examples(model, conflict));
    let rejected = said.iter().find(|(_, is_yes)| !is_yes).map(|(example, _)| example.vars().collect_vec());
    let what_matters = |yes: &Example| {
        let of_a_rule = stated.iter().find(|part| yes.breaks(part)).map(|part| culprits(model, yes, part));
        let part = of_a_rule.or(rejected.clone()).map(|vars| yes.restricted_to(&vars)).filter(|it| !it.is_empty());
        match part {
            Some(part) if part.len() < yes.len() => format!("an example with {}", some_values(model, &part)),
            _ => some_values(model, yes),
        }
    };
    let known = conflict.known.iter().map(|(_, part)| (0, format!("The model says {}", model.text(&part.term))));
    let items = conflict.examples.iter().map(|&index| match &model.examples[index] {
        item if item.accepted => (2, format!("The model accepts {}", what_matters(&item.example))),
        item => (1, format!("The model rejects {}", some_values(model, &item.example))),
    });
    let records = conflict.records.iter().map(|record| match (&record.question, &record.answer) {
        (Question::Example(example), Answer::Yes) => (2, format!("Yes to {}", what_matters(example))),
        (Question::Example(example), Answer::No(fault)) if fault.constraints.is_empty() => {
            (1, format!("No to {}", some_values(model, &at_fault(example, fault))))
        }
        (Question::Example(_), Answer::No(fault)) => {
            let broken =
                fault.constraints.iter().find(|part| said.iter().any(|(it, is_yes)| *is_yes && it.breaks(part)));
            (1, format!("You stated {}", model.text(&broken.unwrap_or(&fault.constraints[0]).term)))
        }
        _ => (1, rule_in_question(record, conflict, &said).unwrap_or_else(|| record_words(model, record))),
    });
    let statements = known.chain(items).chain(records).sorted_by_key(|&(rank, _)| rank).map(|(_, words)| words);
    statements.unique().take(MOST_STATEMENTS).map(shortened).collect()
}

/// Of the rules that one answer decides, the one that the conflict is about.
fn rule_in_question(record: &Record, conflict: &Conflict, said: &[(Example, bool)]) -> Option<String> {
    let all = conflict.records.iter().flat_map(Record::verdicts).collect_vec();
    let is_disputed = |(rule, holds): &(RuleQuestion, bool)| {
        let is_broken =
            |(example, is_yes): &(Example, bool)| *is_yes && rule.instances.iter().any(|it| example.breaks(it));
        all.iter().any(|(other, verdict)| other.text == rule.text && verdict != holds)
            || *holds && said.iter().any(is_broken)
    };
    let (rule, holds) = record.verdicts().into_iter().find(is_disputed)?;
    Some(format!("{} to the rule {}", if holds { "Yes" } else { "No" }, rule.text))
}

/// Each example of a conflict, and whether it was accepted.
fn examples(model: &Model, conflict: &Conflict) -> Vec<(Example, bool)> {
    let items = conflict.examples.iter().map(|&at| (model.examples[at].example.clone(), model.examples[at].accepted));
    let answered = conflict.records.iter().filter_map(|record| match (&record.question, &record.answer) {
        (Question::Example(example), Answer::Yes) => Some((example.clone(), true)),
        (Question::Example(example), Answer::No(fault)) => Some((at_fault(example, fault), false)),
        _ => None,
    });
    items.chain(answered).collect()
}

fn at_fault(example: &Example, fault: &Fault) -> Example {
    if fault.variables.is_empty() { example.clone() } else { example.restricted_to(&fault.variables) }
}

/// The constraints that the statements of a conflict say to hold.
fn stated(conflict: &Conflict) -> Vec<Constraint> {
    let mut parts = conflict.known.iter().map(|(_, part)| part.clone()).collect_vec();
    for record in &conflict.records {
        if let Answer::No(fault) = &record.answer {
            parts.extend(fault.constraints.iter().cloned());
        }
        parts.extend(record.verdicts().into_iter().filter(|&(_, holds)| holds).flat_map(|(rule, _)| rule.instances));
    }
    parts
}

fn shortened(mut statement: String) -> String {
    if let Some((end, _)) = statement.char_indices().nth(LONGEST_STATEMENT) {
        statement.replace_range(end.., "…");
    }
    statement
}

fn some_values(model: &Model, example: &Example) -> String {
    if example.len() <= LISTED_VALUES {
        return list_values(model, example);
    }
    let first = example.pairs()[..LISTED_VALUES].iter().copied().collect();
    format!("{} and {} more", list_values(model, &first), example.len() - LISTED_VALUES)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::learn::Purpose;
    use crate::model::VarId;

    const MODEL: &str = "array[1..30] of var 1..3: x; language { ?a != ?b; }";

    fn answered(values: &[i64], answer: Answer) -> Record {
        Record::new(Question::Example(Example::whole(values)), answer, Purpose::Learn)
    }

    fn told(model: &Model, conflict: &Conflict) -> Vec<String> {
        [vec![conflict_heading(model, conflict)], conflict_words(model, conflict)].concat()
    }

    #[test]
    fn of_a_choice_and_an_example_only_the_rule_and_the_values_at_odds_are_shown() {
        let model = Model::of_text(MODEL);
        let rule = |text: &str| RuleQuestion {
            text: text.into(),
            instances: model.ground(text).unwrap(),
            ..RuleQuestion::default()
        };
        let choice = Question::Choice(["x[1] = x[2]", "x[2] < x[1]", "x[5] != x[9]"].map(rule).into());
        let records =
            vec![answered(&[1; 30], Answer::Yes), Record::new(choice, Answer::Chosen(vec![0, 2]), Purpose::Learn)];
        assert_eq!(
            told(&model, &Conflict { records, ..Conflict::default() }),
            ["These cannot all be right", "Yes to the rule x[5] != x[9]", "Yes to an example with x[5] = 1, x[9] = 1"]
        );
    }

    #[test]
    fn a_no_beyond_the_language_is_no_conflict_and_takes_three_lines_at_most() {
        let model = Model::of_text(MODEL);
        let no = answered(&[3; 30], Answer::No(Fault { variables: vec![VarId(0), VarId(1)], ..Fault::default() }));
        let yeses = (0..200).map(|at| answered(&[1 + at % 2; 30], Answer::Yes));
        let mut conflict = Conflict { records: yeses.chain([no]).collect(), ..Conflict::default() };
        let expected = [
            "No rule of the language explains this no. If it is right, the language is too weak",
            "No to x[1] = 3, x[2] = 3",
            "Yes to an example with x[1] = 1, x[2] = 1",
            "Yes to an example with x[1] = 2, x[2] = 2",
        ];
        assert_eq!(told(&model, &conflict), expected);
        conflict.records.splice(..200, [answered(&[3; 30], Answer::Yes)]);
        assert_eq!(conflict_heading(&model, &conflict), "These cannot all be right");
    }
}
