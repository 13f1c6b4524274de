//! A run in which a person answers at the keyboard.

use std::mem::{Discriminant, discriminant};
use std::sync::Arc;

use itertools::Itertools;

use super::keyboard::{Input, Keyboard};
use super::model_file::ModelFile;
use super::summary::{self, Tally};
use super::{Halt, POLL, confirmed_end, interrupt, screen};
use crate::cli::{Failure, count};
use crate::learn::Question;
use crate::model::{Example, Model};
use crate::session::layout::record_words;
use crate::session::{Asked, End, Phase, Refusal, Reply, Session, State, Word};

/// An example with up to this many values has them numbered, so that their names need not be typed.
const MOST_NUMBERED: usize = 40;
/// The most answers that are listed behind a `learned` item.
const LISTED_REASONS: usize = 20;

struct Dialogue<'a> {
    session: &'a Session,
    file: &'a mut ModelFile,
    tally: &'a mut Tally,
    keyboard: Keyboard,
    /// The `learned` items as the person last heard of them.
    announced: Option<Arc<[String]>>,
    /// An answer was just taken back, so that items may have gone for good and not into larger ones.
    has_taken_back: bool,
    kinds_seen: Vec<Discriminant<Question>>,
}

/// What comes of showing one state. `None` is: look at the state again.
type Step = Result<Option<Halt>, Failure>;

/// With `stays`, the end of the questions is not the end of the dialogue.
pub fn run(session: &Session, file: &mut ModelFile, stays: bool, tally: &mut Tally) -> Result<Halt, Failure> {
    let keyboard = Keyboard::open();
    let mut dialogue =
        Dialogue { session, file, tally, keyboard, announced: None, has_taken_back: false, kinds_seen: Vec::new() };
    while !interrupt::is_raised() {
        let state = session.wait_for(POLL, |state| !matches!(state.phase, Phase::Working));
        // What an answer taught belongs above the next question, if that takes no noticeable time.
        let state = if state.is_current { state } else { session.wait_for(POLL, |state| state.is_current) };
        dialogue.tell_news(&state);
        dialogue.file.sync(session)?;
        let halt = match &state.phase {
            Phase::Asking(asked) => dialogue.ask(&state, asked)?,
            Phase::Paused(error) => dialogue.pause(&state, error)?,
            Phase::Ended(_) => dialogue.end(stays)?,
            Phase::Failed(reason) => return Err(Failure::Message(reason.clone())),
            Phase::Working | Phase::Stopped => None,
        };
        if let Some(halt) = halt {
            screen::blank_line();
            return Ok(halt);
        }
    }
    Ok(Halt::Quit)
}

impl Dialogue<'_> {
    fn tell_news(&mut self, state: &State) {
        self.session.take_notices().iter().for_each(screen::warn);
        if !state.is_current {
            return;
        }
        let Some(before) = self.announced.replace(state.learned.clone()) else { return };
        if std::mem::take(&mut self.has_taken_back) {
            screen::items("removed", &before.iter().filter(|body| !state.learned.contains(body)).collect_vec());
        }
        screen::items("learned", &state.learned.iter().filter(|body| !before.contains(body)).collect_vec());
    }

    fn ask(&mut self, state: &State, asked: &Asked) -> Step {
        let is_new_kind = !self.kinds_seen.contains(&discriminant(&asked.question));
        self.kinds_seen.extend(is_new_kind.then(|| discriminant(&asked.question)));
        screen::question(state, asked, is_new_kind);
        self.tally.shown();
        loop {
            screen::choices(&[("y", "yes"), ("n", "no"), ("s", "skip"), ("u", "undo"), ("q", "quit"), ("?", "more")]);
            let Some(key) = self.key(state)? else { return Ok(None) };
            let reply = match (key, &asked.question) {
                ('y', _) => Some(echoed("yes", Word::Yes.into())),
                ('n', _) => Some(echoed("no", Word::No.into())),
                ('s', _) => Some(echoed("skip", Word::Skip.into())),
                ('v', Question::Example(example)) => self.variables_at_fault(&state.model, example),
                ('c' | 'a', Question::Example(_)) => self.broken_constraints(key == 'a'),
                ('v' | 'c' | 'a', _) => echoed("a rule takes only yes, no or skip", None),
                ('q', _) => return Ok(echoed("quit", Some(Halt::Quit))),
                _ if self.other_key(key) => return Ok(None),
                _ => None,
            };
            let Some(reply) = reply else { continue };
            self.tally.replied();
            match self.session.answer(asked.id, &reply) {
                Ok(()) => self.tally.count(asked, reply.answer),
                Err(Refusal::Stale) => screen::refuse("the model has changed, and the question with it"),
                Err(Refusal::Invalid(reason)) => {
                    screen::refuse(reason);
                    continue;
                }
                Err(refusal) => return Err(refusal.into()),
            }
            return Ok(None);
        }
    }

    fn pause(&mut self, state: &State, error: &str) -> Step {
        screen::paused(error);
        screen::choices(&[("q", "quit")]);
        loop {
            match self.key(state)? {
                Some('q') => return Ok(echoed("quit", Some(Halt::Quit))),
                Some(_) => {}
                None => return Ok(None),
            }
        }
    }

    fn end(&mut self, stays: bool) -> Step {
        let Some(end) = confirmed_end(self.session, self.file)? else { return Ok(None) };
        let state = State { phase: Phase::Ended(end.clone()), ..self.session.state() };
        self.tell_news(&state);
        let proposals = match &*end {
            End::WeakLanguage { proposals, .. } => &proposals[..proposals.len().min(9)],
            _ if stays => &[],
            _ => return Ok(Some(Halt::Ended(end))),
        };
        screen::blank_line();
        screen::text(summary::explanation(&state.model, &end));
        let numbers = if proposals.len() == 1 { "1".to_owned() } else { format!("1-{}", proposals.len()) };
        let has_skips = matches!(*end, End::Undecided(_));
        let mut choices = vec![("u", "undo"), ("l", "list what was learned"), ("q", "quit")];
        choices.splice(..0, has_skips.then_some(("r", "return to the skipped questions")));
        choices.splice(..0, proposals.first().map(|_| (numbers.as_str(), "add the entry")));
        loop {
            screen::choices(&choices);
            let Some(key) = self.key(&state)? else { return Ok(None) };
            let chosen = key.to_digit(10).and_then(|number| proposals.get((number as usize).checked_sub(1)?));
            let has_changed = match (key, chosen) {
                (_, Some(entry)) => succeeds(echoed(&format!("add {entry}"), self.session.add_entry(entry))),
                ('r', _) if has_skips => succeeds(echoed("return", self.session.reopen_skipped())),
                ('q', _) => return Ok(echoed("quit", Some(Halt::Ended(end.clone())))),
                _ => self.other_key(key),
            };
            if has_changed {
                return Ok(None);
            }
        }
    }

    /// The keys that work at any time. Returns whether the state has changed.
    fn other_key(&mut self, key: char) -> bool {
        let has_changed = match key {
            'u' => succeeds(echoed("undo", self.session.undo())),
            'l' => self.browse(),
            '?' | 'h' => echoed(&format!("\n  {}", screen::HELP), false),
            _ => {
                self.keyboard.discard_waiting();
                echoed("that is no answer here; ? lists the keys", false)
            }
        };
        self.has_taken_back |= has_changed;
        has_changed
    }

    /// Waits for a key, and keeps the model file up meanwhile. `None` when an edit has made `shown` outdated.
    fn key(&mut self, shown: &State) -> Result<Option<char>, Failure> {
        let key = loop {
            match self.keyboard.key() {
                Input::Key(key) => break Some(key),
                Input::Unknown => break Some(char::REPLACEMENT_CHARACTER),
                Input::Closed => break Some('q'),
                Input::Idle if interrupt::is_raised() => break Some('q'),
                Input::Idle => self.file.sync(self.session)?,
            }
            let is_same = match (&shown.phase, self.session.state().phase) {
                (Phase::Asking(before), Phase::Asking(now)) => before.id == now.id,
                (Phase::Ended(before), Phase::Ended(now)) => Arc::ptr_eq(before, &now),
                (Phase::Paused(before), Phase::Paused(now)) => *before == now,
                _ => false,
            };
            if !is_same {
                break None;
            }
        };
        self.keyboard.release();
        Ok(key.or_else(|| echoed("(the model has changed)", None)))
    }

    fn variables_at_fault(&mut self, model: &Model, example: &Example) -> Option<Reply> {
        screen::text("no, because of some variables");
        let names = example.vars().map(|var| model.variables[var.index()].name.as_str()).collect_vec();
        let numbered = if names.len() <= MOST_NUMBERED { names.as_slice() } else { &[] };
        let width = numbered.iter().map(|name| name.chars().count()).max().unwrap_or(0);
        for row in &numbered.iter().zip(1..).chunks((screen::width() / (width + 6)).max(1)) {
            screen::text(row.map(|(name, number)| format!("{number:>4} {name:width$} ")).join("").trim_end());
        }
        screen::prompt(if numbered.is_empty() { "Their names" } else { "Their numbers or names" });
        let by_number = |word: &str| numbered.get(word.parse::<usize>().ok()?.checked_sub(1)?).copied();
        let variables = split_outside_brackets(&self.keyboard.line()?, |it| it == ',' || it.is_whitespace())
            .map(|word| by_number(word).unwrap_or(word).to_owned())
            .collect();
        Some(Reply { variables, ..Word::No.into() })
    }

    fn broken_constraints(&mut self, all: bool) -> Option<Reply> {
        screen::text(if all { "no, it breaks these and nothing else" } else { "no, it breaks a constraint" });
        screen::prompt(if all { "The constraints, with ; between them" } else { "The constraint" });
        let constraints = split_outside_brackets(&self.keyboard.line()?, |it| it == ';').map(str::to_owned).collect();
        Some(Reply { constraints, all, ..Word::No.into() })
    }

    /// Shows the `learned` items and the answers behind one. Returns whether the person retracted it.
    fn browse(&mut self) -> bool {
        screen::text("list");
        let model = match self.file.settle(self.session) {
            Ok(State { text_model: Some(model), is_written: true, .. }) => model,
            Ok(_) => return false,
            Err(error) => return refused(error),
        };
        let (text, items) = (self.file.text(), model.learned.iter().map(|item| item.place.span).collect_vec());
        if items.is_empty() {
            return echoed("Nothing is learned yet.", false);
        }
        for (span, number) in items.iter().zip(1..) {
            screen::text(format_args!("{number:>4}  {}", text[span.range()].split_whitespace().skip(1).join(" ")));
        }
        screen::prompt("The number of an item to see why it is there, or Enter to go back");
        let Some(typed) = self.keyboard.line() else { return false };
        let Some(item) = typed.parse().ok().and_then(|number: usize| items.get(number.checked_sub(1)?)) else {
            return refused(format!("there is no item {typed}"));
        };
        let (reasons, model) = match self.session.reasons(item.start) {
            Ok(found) => found,
            Err(refusal) => return refused(refusal),
        };
        match reasons.len() {
            0 => screen::text("No answer forces it."),
            length => screen::text(format_args!("It rests on {}:", count(length, "answer"))),
        }
        reasons
            .iter()
            .take(LISTED_REASONS)
            .for_each(|record| screen::text(format_args!("  {}", record_words(&model, record))));
        if reasons.len() > LISTED_REASONS {
            screen::text(format_args!("  and {} more", reasons.len() - LISTED_REASONS));
        }
        screen::choices(&[("r", "retract it"), ("b", "back")]);
        let input =
            std::iter::repeat_with(|| self.keyboard.key()).find(|&it| it != Input::Idle || interrupt::is_raised());
        self.keyboard.release();
        if input != Some(Input::Key('r')) {
            return echoed("back", false);
        }
        let retracted = echoed("retract", self.session.retract(item.start));
        succeeds(retracted.map(|answers| screen::text(format_args!("Took back {}.", count(answers, "answer")))))
    }
}

/// Finishes the prompt's line with what the key meant.
fn echoed<T>(meaning: &str, result: T) -> T {
    screen::text(meaning);
    result
}

fn succeeds(result: Result<(), Refusal>) -> bool {
    result.map_or_else(refused, |()| true)
}

/// Says why, and gives the result of an action that has changed nothing.
fn refused(reason: impl std::fmt::Display) -> bool {
    screen::refuse(reason);
    false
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
