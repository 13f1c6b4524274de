//! The answers that take more than one key. Each gives `None` when the person backs out or mistypes.

use itertools::Itertools;

use super::keyboard::Keyboard;
use super::line::Request;
use super::screen;
use crate::learn::BoundQuestion;
use crate::model::{Example, Model};
use crate::session::layout::{Layout, vocabulary};
use crate::session::{Reply, Word};

/// An example with up to this many values has them numbered, so that their names need not be typed.
const MOST_NUMBERED: usize = 40;
const LISTED_PARTS: usize = 30;

/// `key` is the first character of the line, unless it is a yes.
fn numbers(keyboard: &mut Keyboard, key: char, prompt: &str) -> Option<String> {
    screen::blank_line();
    match key {
        'y' => keyboard.line(Request { prompt: prompt.to_owned(), ..Request::default() }),
        digit => keyboard.line_from(digit, prompt),
    }
}

pub fn limit(keyboard: &mut Keyboard, key: char, bound: &BoundQuestion) -> Option<Reply> {
    let typed = numbers(keyboard, key, "The number, then Enter")?;
    let value = typed.parse().ok().filter(|&value| bound.allows(value));
    if value.is_none() {
        let (low, high) = (bound.strictest.min(bound.loosest), bound.strictest.max(bound.loosest));
        screen::refuse(format_args!("{typed} is no number from {low} to {high}; if none of those holds, answer n"));
    }
    Some(Reply { value: Some(value?), ..Word::Yes.into() })
}

pub fn chosen(keyboard: &mut Keyboard, key: char, options: usize) -> Option<Reply> {
    let typed = numbers(keyboard, key, "All that hold, then Enter")?;
    let digits = typed.chars().filter(|&it| it != ',' && !it.is_whitespace());
    let option = |digit: char| digit.to_digit(10).map(|number| number as usize).filter(|it| (1..=options).contains(it));
    let chosen = digits.map(option).collect::<Option<Vec<_>>>().filter(|chosen| !chosen.is_empty());
    if chosen.is_none() {
        screen::refuse(format_args!("give numbers from 1 to {options}, such as 1 {options}"));
    }
    Some(Reply { chosen: chosen?, ..Word::Yes.into() })
}

pub fn variables_at_fault(keyboard: &mut Keyboard, model: &Model, example: &Example, layout: &Layout) -> Option<Reply> {
    screen::text("no, because of some values");
    let names = example.vars().map(|var| model.variables[var.index()].name.as_str()).collect_vec();
    let numbered = if names.len() <= MOST_NUMBERED { names.as_slice() } else { &[] };
    let width = numbered.iter().map(|name| name.chars().count()).max().unwrap_or(0);
    for row in &numbered.iter().zip(1..).chunks((screen::width() / (width + 6)).max(1)) {
        screen::text(row.map(|(name, number)| format!("{number:>4} {name:width$} ")).join("").trim_end());
    }
    let parts = layout.parts().into_group_map_by(|part| part.name.to_lowercase());
    let part_names = layout.parts().map(|part| part.name.clone()).unique().collect_vec();
    if !part_names.is_empty() {
        let more = (part_names.len() > LISTED_PARTS).then_some("…");
        let listed = part_names.iter().take(LISTED_PARTS).map(String::as_str).chain(more).join(", ");
        screen::text(screen::hanging("As a whole: ", &listed));
    }
    let prompt = if numbered.is_empty() { "Their names" } else { "Their numbers or names" }.to_owned();
    let words = part_names.into_iter().chain(vocabulary(model)).unique().collect();
    let typed = keyboard.line(Request { prompt, words, ..Request::default() })?;

    let whole = |name: &str| {
        Some(parts.get(&name.to_lowercase())?.iter().flat_map(|part| part.variables.clone()).collect_vec())
    };
    let by_number = |word: &str| numbered.get(word.parse::<usize>().ok()?.checked_sub(1)?).copied();
    let one = |word: &str| whole(word).unwrap_or_else(|| vec![by_number(word).unwrap_or(word).to_owned()]);
    // The name of a row may have a space in it, as `day 3` has.
    let phrases = split_outside_brackets(&typed, |it| it == ',');
    let variables = phrases.flat_map(|phrase| {
        whole(phrase).unwrap_or_else(|| split_outside_brackets(phrase, char::is_whitespace).flat_map(one).collect())
    });
    Some(Reply { variables: variables.collect(), ..Word::No.into() })
}

/// Remembers the constraints that were typed in this run.
#[derive(Default)]
pub struct Typist {
    history: Vec<String>,
    /// What was typed for the open question, and refused.
    draft: String,
}

impl Typist {
    pub fn forget_draft(&mut self) {
        self.draft.clear();
    }

    pub fn broken_constraints(&mut self, keyboard: &mut Keyboard, model: &Model, all: bool) -> Option<Reply> {
        screen::text(if all { "no, it breaks these and nothing else" } else { "no, it breaks a constraint" });
        let prompt = if all { "The constraints, with ; between them" } else { "The constraint" }.to_owned();
        let (initial, history) = (self.draft.clone(), self.history.clone());
        self.draft = keyboard.line(Request { prompt, initial, words: vocabulary(model), history })?;
        self.history.push(self.draft.clone());
        let constraints = split_outside_brackets(&self.draft, |it| it == ';').map(str::to_owned).collect();
        Some(Reply { constraints, all, ..Word::No.into() })
    }
}

/// Splits `cell[1, 2], x` in two. No part is empty.
fn split_outside_brackets(text: &str, is_separator: impl Fn(char) -> bool) -> impl Iterator<Item = &str> {
    let (mut depth, mut is_quoted) = (0, false);
    let parts = text.split(move |character| {
        match character {
            '\'' => is_quoted = !is_quoted,
            '[' | '(' | '{' if !is_quoted => depth += 1,
            ']' | ')' | '}' if !is_quoted => depth -= 1,
            _ => {}
        }
        depth <= 0 && !is_quoted && is_separator(character)
    });
    parts.map(str::trim).filter(|part| !part.is_empty())
}
