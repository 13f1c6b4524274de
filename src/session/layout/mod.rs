//! How a question looks, worked out once for the terminal and the editors.

mod grid;
#[cfg(test)]
mod tests;
mod text;
mod words;

use serde::Serialize;

pub use grid::{Cell, Grid};
pub use text::{Mark, Role};
pub use words::{conflict_words, record_words};

use crate::learn::{Question, RuleQuestion};
use crate::model::{Example, Model, Value, VarId};

/// The width of `Layout::lines` where the screen's is not known.
pub const WIDTH: usize = 76;
/// The most values that a sentence lists.
const LISTED_VALUES: usize = 16;
const LISTED_INSTANCES: usize = 4;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Layout {
    /// The question without its subject.
    pub heading: &'static str,
    pub sentence: String,
    /// What the answers mean.
    pub hint: &'static str,
    pub singles: Vec<Cell>,
    pub grids: Vec<Grid>,
    pub rule: Option<Rule>,
    /// The singles and grids, or the rule, for a fixed-width font.
    pub lines: Vec<String>,
    /// The parts of `lines`, in reading order.
    pub marks: Vec<Mark>,
    /// What `sentence` asks about: the values, or the rule in words.
    #[serde(skip)]
    pub subject: String,
    /// Whether `sentence` only counts the values.
    #[serde(skip)]
    pub abridged: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Rule {
    pub words: String,
    pub text: String,
    pub instances: Vec<String>,
    /// The number of instances that are not listed.
    pub more: usize,
}

impl Layout {
    /// `width` is the number of screen columns that `lines` should keep within.
    pub fn new(model: &Model, question: &Question, width: usize) -> Self {
        match question {
            Question::Example(example) => Self::of_example(model, example, width),
            Question::Rule(rule) => Self::of_rule(model, rule, width),
            Question::Bound(bound) => Self::of_rule(model, &bound.rule, width),
            Question::Choice(options) => Self::of_rule(model, &options[0], width),
        }
    }

    fn of_example(model: &Model, example: &Example, width: usize) -> Self {
        let (singles, grids) = grid::arrange(model, example);
        let (lines, marks) = text::of_example(&singles, &grids, width);
        let abridged = example.len() > LISTED_VALUES;
        let subject = if abridged { count_values(model, example) } else { list_values(model, example) };
        Self {
            heading: "Is this acceptable?",
            sentence: format!("Is this acceptable: {subject}?"),
            hint: "Judge only the values shown. Yes means that nothing here is wrong.",
            singles,
            grids,
            rule: None,
            lines,
            marks,
            subject,
            abridged,
        }
    }

    fn of_rule(model: &Model, question: &RuleQuestion, width: usize) -> Self {
        let total = question.instances.len();
        let listed = total.min(LISTED_INSTANCES);
        // Spread over the whole rule, since the first few all share their first index.
        let instances = (0..listed).map(|n| &question.instances[n * (total - 1) / (listed - 1).max(1)]);
        let rule = Rule {
            words: question.words.clone(),
            text: question.text.clone(),
            instances: instances.map(|instance| model.text(&instance.term)).collect(),
            more: total - listed,
        };
        let (lines, marks) = text::of_rule(&rule, width);
        let subject = match rule.words.trim_end_matches('.') {
            "" => rule.text.clone(),
            words => in_mid_sentence(model, words),
        };
        Self {
            heading: "Is this always so?",
            sentence: format!("Is this always so: {subject}?"),
            hint: "No means only that there is an exception.",
            rule: Some(rule),
            lines,
            marks,
            subject,
            ..Self::default()
        }
    }
}

/// Without the capital of a sentence's start, unless it belongs to a name.
fn in_mid_sentence(model: &Model, words: &str) -> String {
    let first = words.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default();
    if model.declares(first) { words.to_owned() } else { first.to_lowercase() + &words[first.len()..] }
}

/// `x = 1, pet[dog] = red`.
pub fn list_values(model: &Model, example: &Example) -> String {
    let pair = |&(var, value): &(VarId, Value)| {
        let variable = &model.variables[var.index()];
        format!("{} = {}", variable.name, model.value_text(variable.kind, value))
    };
    example.pairs().iter().map(pair).collect::<Vec<_>>().join(", ")
}

fn count_values(model: &Model, example: &Example) -> String {
    let mut arrays: Vec<_> = example.vars().map(|var| model.variables[var.index()].array).collect();
    arrays.dedup();
    let names: Vec<_> = arrays.iter().map(|&array| model.arrays[array].name.as_str()).collect();
    match names.as_slice() {
        [name] => format!("these {} values of {name}", example.len()),
        [names @ .., last] if names.len() < 5 => {
            format!("these {} values of {} and {last}", example.len(), names.join(", "))
        }
        _ => format!("these {} values", example.len()),
    }
}
