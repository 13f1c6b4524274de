//! A run in which a person answers at the keyboard.

use std::sync::Arc;

use crossterm::style::Stylize;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::keyboard::{Input, Keyboard};
use super::line::Request;
use super::model_file::ModelFile;
use super::summary::{self, Tally};
use super::typed::{self, Typist};
use super::{POLL, RunEnd, confirmed_end, interrupt, screen};
use crate::cli::{Failure, count};
use crate::learn::Question;
use crate::session::layout::{Layout, learned_bodies, record_words};
use crate::session::{Asked, End, Phase, Refusal, Reply, Session, State, Word};

/// The most answers that are listed behind a `learned` item.
const LISTED_REASONS: usize = 20;

struct Dialogue<'a> {
    session: &'a Session,
    file: &'a mut ModelFile,
    tally: &'a mut Tally,
    keyboard: Keyboard,
    typist: Typist,
    /// The `learned` items as the person last heard of them.
    announced: Option<Arc<[String]>>,
    /// An answer was just taken back, so that items may have gone for good and not into larger ones.
    has_taken_back: bool,
    /// What the answers mean is said once.
    hints_seen: FxHashSet<String>,
}

/// What comes of showing one state. `None` is: look at the state again.
type Step = Result<Option<RunEnd>, Failure>;

/// With `stays`, the end of the questions is not the end of the dialogue.
pub fn run(session: &Session, file: &mut ModelFile, stays: bool, tally: &mut Tally) -> Result<RunEnd, Failure> {
    let keyboard = Keyboard::open();
    let (typist, announced, has_taken_back, hints_seen) = Default::default();
    let mut dialogue = Dialogue { session, file, tally, keyboard, typist, announced, has_taken_back, hints_seen };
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
    Ok(RunEnd::Quit)
}

impl Dialogue<'_> {
    fn tell_news(&mut self, state: &State) {
        self.session.take_notices().iter().for_each(screen::warn);
        if !state.is_current {
            return;
        }
        let Some(before) = self.announced.replace(state.learned.clone()) else { return };
        if std::mem::take(&mut self.has_taken_back) {
            screen::items(false, state, &before.iter().filter(|body| !state.learned.contains(body)).collect_vec());
        }
        screen::items(true, state, &state.learned.iter().filter(|body| !before.contains(body)).collect_vec());
    }

    fn ask(&mut self, state: &State, asked: &Asked) -> Step {
        let layout = Layout::new(&state.model, &asked.question, screen::width());
        screen::question(state, asked, &layout, self.hints_seen.insert(layout.hint.clone()));
        self.tally.shown();
        self.typist.forget_draft();
        loop {
            offer_answers(&asked.question);
            let Some(key) = self.key(state)? else { return Ok(None) };
            let (keyboard, model) = (&mut self.keyboard, &state.model);
            let reply = match (key, &asked.question) {
                ('0'..='9' | '-' | 'y', Question::Bound(bound)) => typed::limit(keyboard, key, bound),
                ('0'..='9' | 'y', Question::Choice(options)) => typed::chosen(keyboard, key, options.len()),
                ('a', Question::Choice(options)) => {
                    Some(echoed("all hold", Reply { chosen: (1..=options.len()).collect(), ..Word::Yes.into() }))
                }
                ('y', _) => Some(echoed("yes", Word::Yes.into())),
                ('n', _) => Some(echoed("no", Word::No.into())),
                ('s', _) => Some(echoed("skip", Word::Skip.into())),
                ('v', Question::Example(example)) => typed::variables_at_fault(keyboard, model, example, &layout),
                ('c' | 'a', Question::Example(_)) => self.typist.broken_constraints(keyboard, model, key == 'a'),
                ('v' | 'c' | 'a', _) => echoed("that key is for examples", None),
                ('q', _) => return Ok(echoed("quit", Some(RunEnd::Quit))),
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
                Some('q') => return Ok(echoed("quit", Some(RunEnd::Quit))),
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
            _ => return Ok(Some(RunEnd::Ended(end))),
        };
        screen::blank_line();
        screen::text(summary::explanation(&state.model, &end));
        let numbers = if proposals.len() == 1 { "1".to_owned() } else { format!("1-{}", proposals.len()) };
        let has_skips = matches!(*end, End::Undecided(_));
        let mut choices = vec![("u", "undo"), ("l", "list the rules"), ("m", "show me a solution"), ("q", "quit")];
        choices.splice(..0, has_skips.then_some(("r", "return to the skipped questions")));
        choices.splice(..0, proposals.first().map(|_| (numbers.as_str(), "add the entry")));
        loop {
            screen::choices(&choices);
            let Some(key) = self.key(&state)? else { return Ok(None) };
            let chosen = key.to_digit(10).and_then(|number| proposals.get((number as usize).checked_sub(1)?));
            let has_changed = match (key, chosen) {
                (_, Some(entry)) => succeeds(echoed(&format!("add {entry}"), self.session.add_entry(entry))),
                ('r', _) if has_skips => succeeds(echoed("return", self.session.reopen_skipped())),
                ('q', _) => return Ok(echoed("quit", Some(RunEnd::Ended(end.clone())))),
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
            'm' => succeeds(echoed("show me a solution", self.session.show_solution())),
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

    /// Shows the `learned` items and the answers behind one. Returns whether the person retracted it.
    fn browse(&mut self) -> bool {
        screen::text("list");
        let state = match self.file.settle(self.session) {
            Ok(state) => state,
            Err(error) => return refused(error),
        };
        let Some(model) = state.text_model.as_ref().filter(|_| state.is_written) else { return false };
        let items = learned_bodies(&model.sources).collect_vec();
        if items.is_empty() {
            return echoed("Nothing is learned yet.", false);
        }
        for ((_, body), number) in items.iter().zip(1..) {
            screen::rule(format!("{number:>4}  ").as_str().stylize(), &state, body);
        }
        let prompt = "The number of a rule to see why it is there, or Enter to go back".to_owned();
        let Some(typed) = self.keyboard.line(Request { prompt, ..Request::default() }) else { return false };
        let Some((item, _)) = typed.parse().ok().and_then(|number: usize| items.get(number.checked_sub(1)?)) else {
            return refused(format!("there is no rule {typed}"));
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

fn offer_answers(question: &Question) {
    let numbers = match question {
        Question::Bound(bound) => {
            format!("{}-{}", bound.strictest.min(bound.loosest), bound.strictest.max(bound.loosest))
        }
        Question::Choice(options) => format!("1-{}", options.len()),
        Question::Example(_) | Question::Rule(_) => String::new(),
    };
    let answers: &[(&str, &str)] = match question {
        Question::Example(_) => &[("y", "yes"), ("n", "no"), ("v", "no, and say where")],
        Question::Rule(_) => &[("y", "yes"), ("n", "no")],
        Question::Bound(_) => &[(&numbers, "the number"), ("n", "none")],
        Question::Choice(_) => &[(&numbers, "these hold"), ("a", "all"), ("n", "none")],
    };
    screen::choices(&[answers, &[("s", "skip"), ("u", "undo"), ("q", "quit"), ("?", "more")]].concat());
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
