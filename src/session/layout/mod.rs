//! How a question looks, worked out once for the terminal and the editors.

mod draw;
mod grid;
mod picture;
mod progress;
mod rule;
#[cfg(test)]
mod tests;
mod text;
mod words;

use itertools::Itertools;
use serde::Serialize;

pub use grid::{Cell, Grid};
pub use picture::{COLOURS, Heading, Picture};
pub use progress::{percent_settled, progress_words, purpose_words};
pub use rule::Rule;
pub use text::{Mark, Role};
pub use words::{conflict_heading, conflict_words, record_words};

use super::State;
use crate::learn::Question;
use crate::model::{Example, Model, Sources, Value, VarId};
use crate::syntax::Span;
use crate::syntax::ast::ItemKind;
use draw::Detail;
use text::Page;

/// The width of `Layout::lines` where the screen's is not known.
pub const WIDTH: usize = 76;
/// The most values that a sentence lists.
const LISTED_VALUES: usize = 16;
/// The most words that complete a typed constraint.
const MOST_WORDS: usize = 1_000;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Layout {
    /// The question without its subject.
    pub heading: String,
    pub sentence: String,
    /// What the answers mean.
    pub hint: String,
    /// An example's values as they are declared, for a client that draws no `pictures`.
    pub singles: Vec<Cell>,
    pub grids: Vec<Grid>,
    /// An example as a person would draw it.
    pub pictures: Vec<Picture>,
    /// The data that is in no picture, a line each.
    pub facts: Vec<String>,
    /// Of a rule or a bound.
    pub rule: Option<Rule>,
    /// Of a choice.
    pub options: Vec<Rule>,
    /// All but the heading and the hint, for a fixed-width font.
    pub lines: Vec<String>,
    /// The parts of `lines`, in reading order.
    pub marks: Vec<Mark>,
    /// What `sentence` asks about: the values, or the rule in words.
    #[serde(skip)]
    pub subject: String,
    /// Whether `sentence` only counts the values or the options.
    #[serde(skip)]
    pub abridged: bool,
}

impl Layout {
    /// `width` is the number of screen columns that `lines` should keep within.
    pub fn new(model: &Model, question: &Question, width: usize) -> Self {
        let mut page = Page::new(width);
        let layout = match question {
            Question::Example(example) => Self::of_example(model, example, &mut page),
            Question::Rule(rule) => Self::of_rule(model, rule, &mut page),
            Question::Bound(bound) => Self::of_bound(model, bound, &mut page),
            Question::Choice(options) => Self::of_choice(model, options, &mut page),
        };
        Self { lines: page.lines, marks: page.marks, ..layout }
    }

    fn of_example(model: &Model, example: &Example, page: &mut Page) -> Self {
        let (singles, grids) = grid::arrange(model, example);
        let (pictures, facts) = draw::example(model, example, Detail::Full);
        page.pictures(&pictures);
        if !facts.is_empty() {
            page.gap();
        }
        facts.iter().for_each(|fact| page.paragraph(fact, Role::Data));
        let abridged = example.len() > LISTED_VALUES;
        let subject = if abridged { count_values(model, example) } else { list_values(model, example) };
        let hint = if example.len() >= model.variables.iter().filter(|it| !it.is_hidden).count() {
            "Yes: nothing here is wrong. No: something is."
        } else {
            "Only a part is shown. Yes: nothing in it is wrong. No: something is, or the rest could not make it right."
        };
        Self {
            heading: "Is this acceptable?".to_owned(),
            sentence: format!("Is this acceptable: {subject}?"),
            hint: hint.to_owned(),
            singles,
            grids,
            pictures,
            facts,
            subject,
            abridged,
            ..Self::default()
        }
    }

    /// The rows, columns and groups of an example that can be marked at fault as a whole.
    pub fn parts(&self) -> impl Iterator<Item = &Heading> {
        self.pictures.iter().flat_map(Picture::parts)
    }
}

/// Each `learned` item of the main file, and its text without keyword and `;`.
pub fn learned_bodies(sources: &Sources) -> impl Iterator<Item = (Span, &str)> {
    let main = sources.main();
    let items = main.parsed.tree.items.iter().filter(|item| matches!(item.kind, ItemKind::Learned(_)));
    items.filter_map(|item| {
        // The word is the keyword, or the label in `constraint :: "learned"`.
        let (_, rest) = main.text[item.span.range()].split_once("learned")?;
        Some((item.span, rest.trim_start_matches('"').trim_end_matches(';').trim()))
    })
}

/// Whether two texts differ only in white space, as an item does after it is formatted.
pub fn is_same_code(a: &str, b: &str) -> bool {
    a.split_whitespace().flat_map(str::chars).eq(b.split_whitespace().flat_map(str::chars))
}

/// The plain words of a `learned` item, if it has any.
pub fn sentence_of<'a>(state: &'a State, body: &str) -> Option<&'a String> {
    let reformatted = || state.sentences.iter().find(|(text, _)| is_same_code(text, body)).map(|(_, words)| words);
    state.sentences.get(body).or_else(reformatted).filter(|words| !words.is_empty())
}

/// The words that complete a typed constraint, the model's own first.
pub fn vocabulary(model: &Model) -> Vec<String> {
    const LIBRARY: &str = "forall exists sum count alldifferent abs min max not where enum_next enum_prev";
    let names = model.arrays.iter().map(|it| &it.name).chain(model.defined.iter().map(|it| &it.name));
    let names = names.chain(model.parameters.iter().map(|it| &it.name));
    let names = names.chain(model.enums.iter().flat_map(|it| [&it.name].into_iter().chain(&it.members)));
    names.map(String::as_str).take(MOST_WORDS).chain(LIBRARY.split(' ')).unique().map(str::to_owned).collect()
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
