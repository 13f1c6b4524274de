//! Every answer to the open question as a command, so that a list of code actions is enough to give it.

use itertools::Itertools;
use serde_json::{Value as Json, json};

use super::commands::{ANSWER, NARROW};
use super::control::Control;
use super::view::OpenQuestion;
use crate::learn::{BoundQuestion, Question};
use crate::model::{Example, Value};
use crate::session::layout::Layout;

/// The largest example for which each variable and each pair is offered as the reason for a no.
const SMALL_EXAMPLE: usize = 5;
/// The most rows, columns and groups that are offered as the reason.
const MOST_PARTS: usize = 30;
/// The most numbers, or ranges of them, in one list, and the most that have a lens.
const MOST_NUMBERS: i128 = 24;
const MOST_LENSES: i128 = 10;

fn answer(answer: &str, title: impl Into<String>, mut details: Json) -> Control {
    details["answer"] = json!(answer);
    Control::new(title, ANSWER, details)
}

/// The first title holds the question, since the list of actions may be all that an editor shows.
/// `narrowed` is the range of a bound that the user has picked so far.
pub fn controls(question: &OpenQuestion, narrowed: Option<[Value; 2]>) -> Vec<Control> {
    let layout = &question.layout;
    let (subject, remark) =
        (&layout.subject, question.purpose().map(|words| format!(" ({words})")).unwrap_or_default());
    let yes = |title: String| vec![answer("yes", title + &remark, json!({})).with_lens("Yes")];
    let (first, no, last) = match &question.asked.question {
        Question::Example(example) => {
            let title = match layout.abridged {
                true => format!("Yes, {subject} are acceptable (hover to see them)"),
                false => format!("Yes, this is acceptable: {subject}"),
            };
            (yes(title), "No, something is wrong", reasons(question, example))
        }
        Question::Rule(_) => {
            (yes(format!("Yes, this is always so: {subject}")), "No, there is an exception", Vec::new())
        }
        Question::Bound(bound) => {
            (numbers(bound, subject, narrowed), "No, none of these numbers always holds", Vec::new())
        }
        Question::Choice(_) => {
            let (single, several) = selections(layout);
            (single, "No, each of them has an exception", several)
        }
    };
    let plain = [
        answer("no", no, json!({})).with_lens("No"),
        answer("skip", "Skip this question", json!({})).with_lens("Skip"),
    ];
    let mut controls = first.into_iter().chain(plain).chain(last).collect_vec();
    controls.iter_mut().for_each(|control| control.argument["id"] = json!(question.asked.id));
    controls
}

fn reasons(question: &OpenQuestion, example: &Example) -> Vec<Control> {
    let because =
        |what: String, variables: Json| answer("no", format!("No, because of {what}"), json!({"variables": variables}));
    if example.len() > SMALL_EXAMPLE {
        let parts = question.layout.parts().filter(|part| part.variables.len() < example.len());
        return parts.take(MOST_PARTS).map(|part| because(part.name.clone(), json!(part.variables))).collect();
    }
    let names = example.vars().map(|var| &question.model.variables[var.index()].name).collect_vec();
    let sizes = [2, 1].into_iter().filter(|&size| size < names.len());
    let reasons = sizes.flat_map(|size| names.iter().combinations(size)).map(|variables| {
        let alone = if variables.len() == 1 { " alone" } else { "" };
        because(format!("{}{alone}", variables.iter().join(" and ")), json!(variables))
    });
    reasons.collect()
}

/// Each number, or where they are too many, ranges that lead to them.
fn numbers(bound: &BoundQuestion, question: &str, narrowed: Option<[Value; 2]>) -> Vec<Control> {
    let whole = [bound.strictest.min(bound.loosest), bound.strictest.max(bound.loosest)];
    let narrowed = narrowed.filter(|&[low, high]| low <= high && bound.allows(low) && bound.allows(high));
    let [low, high] = narrowed.unwrap_or(whole).map(i128::from);
    let step = (0..20).map(|power| 10_i128.pow(power)).find(|step| (high - low) / step < MOST_NUMBERS).unwrap_or(1);
    let narrow = |title: String, range: [Value; 2]| Control::new(title, NARROW, json!({"range": range}));
    let control = |multiple: i128| {
        let [from, to] = [(multiple * step).max(low), (multiple * step + step - 1).min(high)].map(|it| it as Value);
        let lead = if i128::from(from) == low { format!("{question} ") } else { String::new() };
        match from == to {
            false => narrow(format!("Yes: {lead}From {from} to {to}…"), [from, to]),
            true if high - low >= MOST_LENSES => answer("yes", format!("Yes: {lead}{from}"), json!({"value": from})),
            true => answer("yes", format!("Yes: {lead}{from}"), json!({"value": from})).with_lens(from.to_string()),
        }
    };
    let back = narrowed.filter(|&range| range != whole).map(|_| narrow("Back to all numbers".to_owned(), whole));
    (low.div_euclid(step)..=high.div_euclid(step)).map(control).chain(back).collect()
}

/// Each option alone, with its words, and then each set of several.
fn selections(layout: &Layout) -> (Vec<Control>, Vec<Control>) {
    let count = layout.options.len();
    let alone = layout.options.iter().zip(1..).map(|(rule, number)| {
        let title = format!("Yes, only {number}: {}", rule.summary());
        answer("yes", title, json!({"chosen": [number]})).with_lens(format!("Only {number}"))
    });
    let sets = (2..=count).rev().flat_map(|size| (1..=count).combinations(size)).map(|chosen| match &chosen[..] {
        [others @ .., last] if chosen.len() < count => {
            answer("yes", format!("Yes, {} and {last}", others.iter().join(", ")), json!({"chosen": chosen}))
        }
        _ => answer("yes", "Yes, all of them", json!({"chosen": chosen})).with_lens("All"),
    });
    (alone.collect(), sets.collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_number_of_a_wide_bound_is_reached_through_short_lists() {
        for (strictest, loosest) in [(0, 6), (-37, 1_204), (900, 11), (Value::MIN, Value::MAX)] {
            let bound = BoundQuestion { rule: Default::default(), strictest, loosest };
            for wanted in [strictest, loosest, strictest / 2 + loosest / 2] {
                let mut narrowed = None;
                let found = loop {
                    let listed = numbers(&bound, "How many?", narrowed);
                    assert!(listed.len() as i128 <= MOST_NUMBERS + 2);
                    if let Some(exact) = listed.iter().find(|it| it.argument["value"] == wanted) {
                        break exact.title.clone();
                    }
                    let mut ranges =
                        listed.iter().filter_map(|it| serde_json::from_value(it.argument["range"].clone()).ok());
                    let next = ranges.find(|&[low, high]: &[Value; 2]| (low..=high).contains(&wanted));
                    assert_ne!(std::mem::replace(&mut narrowed, next), next);
                };
                assert!(found.starts_with("Yes") && found.ends_with(&format!(" {wanted}")), "{found}");
            }
        }
    }
}
