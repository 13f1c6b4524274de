//! The figures of a run, and its last words.

use std::time::{Duration, Instant};

use itertools::Itertools;
use serde_json::{Value as Json, json};

use super::{Args, RunEnd};
use crate::basis::{CandidateId, Sketch};
use crate::cli::{count, say};
use crate::learn::{Conflict, Purpose, Question};
use crate::model::Example;
use crate::session::catalogue::COMMON;
use crate::session::layout::{conflict_heading, conflict_words, list_values};
use crate::session::{Asked, End, State, Word};

/// The most undecided candidates that are listed for a person.
const LISTED: usize = 12;
const WIDTH: usize = 80;

/// The questions answered in this run.
pub struct Tally {
    words: Vec<Word>,
    rules: usize,
    spot_checks: usize,
    rechecks: usize,
    /// The number of values in all examples.
    values: usize,
    began: Instant,
    waiting_since: Option<Instant>,
    waited: Duration,
    longest_wait: Duration,
}

impl Tally {
    pub fn new() -> Self {
        let began = Instant::now();
        let (waited, longest_wait) = Default::default();
        Self {
            words: Vec::new(),
            rules: 0,
            spot_checks: 0,
            rechecks: 0,
            values: 0,
            began,
            waiting_since: Some(began),
            waited,
            longest_wait,
        }
    }

    /// The wait for a question is over.
    pub fn shown(&mut self) {
        let wait = self.waiting_since.take().map_or(Duration::ZERO, |since| since.elapsed());
        self.waited += wait;
        self.longest_wait = self.longest_wait.max(wait);
    }

    /// The wait for the next one begins.
    pub fn replied(&mut self) {
        self.waiting_since = Some(Instant::now());
    }

    pub fn count(&mut self, asked: &Asked, word: Word) {
        self.words.push(word);
        match &asked.question {
            Question::Example(example) => self.values += example.len(),
            _ => self.rules += 1,
        }
        self.spot_checks += usize::from(asked.purpose == Purpose::SpotCheck);
        self.rechecks += usize::from(asked.purpose == Purpose::Recheck);
    }
}

/// For the exit status and the field `converged`, on which scripts rely. With a listed language, these have never said
/// that the result has a solution.
pub fn counts_as_converged(end: &End, model: &Sketch) -> bool {
    matches!(end, End::Converged) || (matches!(end, End::Impossible(_)) && !model.uses_common())
}

pub fn figures(halt: &RunEnd, state: &State, tally: &Tally) -> Json {
    let (mut undecided, mut proposed) = (Vec::new(), Vec::new());
    let ending = match halt {
        RunEnd::Quit => "stopped",
        RunEnd::Oracle(_) => "oracle-failed",
        RunEnd::Ended(end) => match &**end {
            End::Converged => "converged",
            End::Undecided(candidates) => {
                undecided = candidates
                    .iter()
                    .map(|&id| state.model.flat_text(&state.model.basis.constraint(id).term))
                    .collect();
                "undecided"
            }
            End::Unproved { .. } => "unproved",
            End::Conflict(_) | End::Unsteady => "conflict",
            End::Unexplained(_) => "unexplained",
            End::Impossible(_) if counts_as_converged(end, &state.model) => "converged",
            End::Impossible(_) => "no-solution",
            End::WeakLanguage { proposals, .. } => {
                proposed.clone_from(proposals);
                "weak-language"
            }
        },
    };
    let answered = |word| tally.words.iter().filter(|&&it| it == word).count();
    let rounded = |number: f64| (number * 1e4).round() / 1e4;
    let examples = tally.words.len() - tally.rules;
    json!({
        "converged": ending == "converged",
        "ending": ending,
        "no_solution": matches!(halt, RunEnd::Ended(end) if matches!(**end, End::Impossible(_))),
        "questions": tally.words.len(),
        "yes": answered(Word::Yes),
        "no": answered(Word::No),
        "skipped": answered(Word::Skip),
        "rules": tally.rules,
        "spot_checks": tally.spot_checks,
        "rechecks": tally.rechecks,
        "mean_size": rounded(tally.values as f64 / examples.max(1) as f64),
        "answers": state.progress.answers,
        "set_aside": state.progress.set_aside,
        "candidates": state.progress.candidates,
        "open": state.progress.open,
        "learned": state.learned.len(),
        "undecided": undecided,
        "proposals": proposed,
        "seconds": rounded(tally.began.elapsed().as_secs_f64()),
        "waited_seconds": rounded(tally.waited.as_secs_f64()),
        "longest_wait_seconds": rounded(tally.longest_wait.as_secs_f64()),
    })
}

pub fn tell(args: &Args, halt: &RunEnd, state: &State, tally: &Tally) {
    let name = args.model.display().to_string();
    let is_person = args.oracle.is_none() && args.target.is_none();
    let mut questions = count(tally.words.len(), "question");
    if let earlier @ 1.. = state.progress.answers.saturating_sub(tally.words.len()) {
        questions += &format!(" and {}", count(earlier, "earlier answer"));
    }
    let items = count(state.learned.len(), "learned item");
    let result = match (state.is_written, args.dry_run) {
        (true, true) => format!("{items}, and no file written"),
        (true, false) => format!("{name} has {items}"),
        (false, _) => format!("{name} was left as it is, because of its latest edit"),
    };
    let command = format!("quacq learn {}", shell_words::quote(&name));
    let end = if let RunEnd::Ended(end) = halt { Some(&**end) } else { None };
    if let Some(End::Converged) = end {
        state.remarks.iter().for_each(|remark| say(textwrap::fill(remark, WIDTH)));
        return say(format_args!("Converged after {questions}: {result}."));
    }
    // A person has just been shown this one, with the choice of entries.
    if let Some(end) = end.filter(|end| !(is_person && matches!(end, End::WeakLanguage { .. }))) {
        say(explanation(&state.model, end));
    }
    if let Some(End::Unexplained(_)) = end {
        state.remarks.iter().for_each(|remark| say(textwrap::fill(remark, WIDTH)));
    }
    // The built-in rules are too many for their number to mean anything.
    let open = format!(", with {} open", count(state.progress.open, "candidate"));
    say(format_args!("Stopped after {questions}{}: {result}.", if state.model.uses_common() { "" } else { &open }));
    match (&state.answers_path, end) {
        (None, _) => {}
        (Some(_), Some(End::Undecided(_))) => {
            say(format_args!("To return to the skipped questions, run: {command} --review"))
        }
        (Some(_), Some(End::Conflict(_) | End::Unsteady | End::Impossible(_))) => {
            say(format_args!("Correct the model, or take answers back with: {command} --review"))
        }
        (Some(_), Some(End::WeakLanguage { .. })) => {
            say("Add an entry and run this again. The answers so far are kept.")
        }
        (Some(path), _) if state.progress.answers > 0 => {
            say(format_args!("The answers are kept in {}. The next run goes on from there.", path.display()));
        }
        (Some(_), _) => {}
    }
}

pub fn explanation(model: &Sketch, end: &End) -> String {
    match end {
        End::Converged => "No question is left.".to_owned(),
        End::Undecided(candidates) if candidates.is_empty() => {
            "Skipped questions leave it open whether a rule is missing.".to_owned()
        }
        End::Undecided(candidates) => undecided(model, candidates),
        End::Unproved { conflicts } if model.uses_common() => format!(
            "No solution of the model so far was found within {conflicts} solver conflicts. \
             Raise that with --cutoff, or learn on smaller data: the rules carry over."
        ),
        End::Unproved { conflicts } => format!(
            "Convergence could not be proved within the budget of {conflicts} solver conflicts. \
             Raise it with --cutoff, or use --strategy guided, which needs no such proof."
        ),
        End::Conflict(conflict) => self::conflict(model, conflict),
        End::Unsteady => {
            "The answers keep changing when a question is asked again, so no result can be trusted.".to_owned()
        }
        End::Unexplained(example) => format!(
            "No built-in rule explains the no to {}.\nAdd the constraint that these values break to the model.",
            list_values(model, example)
        ),
        End::Impossible(causes) => {
            format!("The result has no solution, since these cannot hold together:\n  {}", causes.join("\n  "))
        }
        End::WeakLanguage { example, proposals } => weak_language(model, example, proposals),
    }
}

pub fn conflict(model: &Sketch, conflict: &Conflict) -> String {
    format!("{}:\n  {}", conflict_heading(model, conflict), conflict_words(model, conflict).join("\n  "))
}

fn undecided(model: &Sketch, candidates: &[CandidateId]) -> String {
    let listed = candidates
        .iter()
        .take(LISTED)
        .map(|&id| format!("\n  {}", model.text(&model.basis.constraint(id).term)))
        .join("");
    let more =
        if candidates.len() > LISTED { format!("\n  and {} more", candidates.len() - LISTED) } else { String::new() };
    format!("Skipped questions leave {} undecided:{listed}{more}", count(candidates.len(), "candidate"))
}

fn weak_language(model: &Sketch, example: &Example, proposals: &[String]) -> String {
    let finding =
        format!("The language is too weak: nothing in it explains the no to {}.", list_values(model, example));
    if proposals.is_empty() {
        return format!(
            "{finding}\nNo entry of the built-in catalogue fits all answers. Add one of your own to the `language` block."
        );
    }
    let gloss =
        |entry: &str| if entry == COMMON { "  % the built-in rules: counts, sums, sequences and more" } else { "" };
    let entries =
        proposals.iter().zip(1..).map(|(entry, number)| format!("\n  {number}  {entry};{}", gloss(entry))).join("");
    format!("{finding}\nOne of these entries for the `language` block may explain it:{entries}")
}
