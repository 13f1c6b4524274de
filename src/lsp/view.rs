//! How a document's run looks to the user.

use std::sync::Arc;

use itertools::Itertools;
use serde::Serialize;

use super::document::Current;
use crate::basis::Sketch;
use crate::check::{Code, Finding, counted};
use crate::session::layout::{
    self, Layout, conflict_heading, conflict_words, list_values, progress_words, purpose_words,
};
use crate::session::{self, Asked, End, Progress, State};

const LISTED_CANDIDATES: usize = 5;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Phase {
    #[default]
    Idle,
    Thinking,
    Asking,
    Paused,
    Converged,
    Undecided,
    WeakLanguage,
    Conflict,
    Failed,
}

#[derive(Default)]
pub struct View {
    pub phase: Phase,
    /// The phase in a few words.
    pub title: &'static str,
    pub message: String,
    /// What else there is to say at the end of a run.
    pub remarks: Vec<String>,
    pub question: Option<OpenQuestion>,
    pub conflict: Vec<String>,
    pub conflict_heading: Option<String>,
    pub proposals: Vec<String>,
    pub progress: Progress,
    /// The run has ended because questions were skipped.
    pub has_skipped: bool,
    /// The learner has ended, and only the text is being read or written.
    pub is_settling: bool,
    pub learned_items: usize,
    /// Of a run that has not stopped.
    pub state: Option<State>,
    pub warnings: Vec<String>,
}

pub struct OpenQuestion {
    pub asked: Arc<Asked>,
    pub model: Arc<Sketch>,
    pub layout: Layout,
}

impl OpenQuestion {
    pub fn purpose(&self) -> Option<&'static str> {
        purpose_words(self.asked.purpose)
    }
}

impl Phase {
    fn title(self) -> &'static str {
        match self {
            Self::Idle => "Ready to learn",
            Self::Thinking => "Thinking…",
            Self::Asking => "Learning",
            Self::Paused => "Paused",
            Self::Converged => "Finished",
            Self::Undecided => "Some rules are undecided",
            Self::WeakLanguage => "The language is too weak",
            Self::Conflict => "The answers conflict",
            Self::Failed => "Learning cannot go on",
        }
    }
}

const CHOOSE_DATA: &str = "The model leaves some values to a data file. Choose the `.dzn` file to learn with.";

/// What keeps the latest text from being learned, once it has been parsed: a title and a message.
fn obstacle(current: &Current) -> Option<(&'static str, String)> {
    let is_error = |finding: &&Finding| matches!(finding.code, Code::Problem(_));
    let (error, snapshot) = (current.quick.as_ref()?.iter().find(is_error)?, &current.snapshot);
    if snapshot.data().is_lacking() {
        return Some(("The model needs data", CHOOSE_DATA.to_owned()));
    }
    let title = if snapshot.buffer.is_guest { "quacq cannot read this model" } else { "The model has errors" };
    let place = snapshot.short_name(&snapshot.location(error.place));
    Some((title, [format!("{place}: {}", error.title)].into_iter().chain(error.help.clone()).join("\n")))
}

impl View {
    pub fn conflict_heading(&self) -> &str {
        self.conflict_heading.as_deref().unwrap_or("These cannot all be right")
    }

    pub fn of(current: &Current) -> Self {
        let state = current.run.as_ref().map(|run| (run, run.session.state()));
        let Some((run, state)) = state.filter(|(_, state)| !matches!(state.phase, session::Phase::Stopped)) else {
            return Self::idle(current);
        };
        let mut view = Self {
            progress: state.progress,
            learned_items: state.learned.len(),
            warnings: run.warnings.clone(),
            ..Self::default()
        };
        (view.phase, view.message) = match &state.phase {
            session::Phase::Working | session::Phase::Stopped => (Phase::Thinking, "Looking for a question".into()),
            session::Phase::Asking(asked) => (Phase::Asking, view.ask(asked, &state.model)),
            session::Phase::Paused(_) if current.quick.is_some() && current.snapshot.data().is_lacking() => {
                (Phase::Paused, CHOOSE_DATA.to_owned())
            }
            session::Phase::Paused(error) => (Phase::Paused, format!("Paused until this is mended: {error}")),
            session::Phase::Failed(reason) => (Phase::Failed, format!("Learning cannot go on: {reason}")),
            session::Phase::Ended(_) if state.is_current && !state.is_written && run.is_unwritten => {
                let advice = match current.snapshot.abilities.action_literals {
                    true => "Pick the code action that writes what was learned.",
                    false => "To have what was learned written: stop, save, and run `quacq learn` on the file.",
                };
                (Phase::Paused, advice.into())
            }
            session::Phase::Ended(_) if !state.is_current || !state.is_written => {
                view.is_settling = true;
                (Phase::Thinking, "Bringing the text up to date".into())
            }
            session::Phase::Ended(end) => {
                view.remarks = state.remarks.to_vec();
                // The checks may find what the run's own short look at its result did not.
                let impossible =
                    current.deep.iter().find(|it| it.code == Code::NoSolution && matches!(**end, End::Converged));
                view.end(&impossible.map_or((**end).clone(), |_| End::Impossible(Vec::new())), &state.model)
            }
        };
        let title = if view.title.is_empty() { view.phase.title() } else { view.title };
        Self { title, state: Some(state), ..view }
    }

    fn idle(current: &Current) -> Self {
        let progress = current.insight.progress;
        let message = match progress.answers {
            0 => "Answer a few questions, and the missing constraints are written into the model.".to_owned(),
            answers => format!("Not running, with {} kept", counted(answers, "answer")),
        };
        let (title, message) = obstacle(current).unwrap_or((Phase::Idle.title(), message));
        let learned_items = current.model.as_ref().map_or(0, |model| model.learned.len());
        Self { title, message, progress, learned_items, ..Self::default() }
    }

    fn ask(&mut self, asked: &Arc<Asked>, model: &Arc<Sketch>) -> String {
        let layout = Layout::new(model, &asked.question, layout::WIDTH);
        self.question = Some(OpenQuestion { asked: asked.clone(), model: model.clone(), layout });
        self.conflict = asked.conflict.iter().flat_map(|conflict| conflict_words(model, conflict)).collect();
        self.conflict_heading = asked.conflict.as_ref().map(|conflict| conflict_heading(model, conflict));
        let remark = purpose_words(asked.purpose).map(|words| format!(", {words}")).unwrap_or_default();
        format!("Question {}{remark}", self.progress.answers + 1)
    }

    fn end(&mut self, end: &End, model: &Sketch) -> (Phase, String) {
        match end {
            End::Converged => {
                let answers = counted(self.progress.answers, "answer");
                let rules = counted(self.learned_items, "rule");
                let is_listed = !model.uses_common();
                let limit = if is_listed { "within its language" } else { "as far as the built-in rules reach" };
                (Phase::Converged, format!("The model is complete {limit}: {rules} from {answers}."))
            }
            End::Undecided(candidates) if candidates.is_empty() => {
                self.has_skipped = true;
                (Phase::Undecided, "Only skipped questions are left, so a rule may still be missing.".into())
            }
            End::Undecided(candidates) => {
                self.has_skipped = true;
                let texts = candidates.iter().map(|&candidate| model.text(&model.basis.constraint(candidate).term));
                let listed = texts.take(LISTED_CANDIDATES).join(", ");
                let more = if candidates.len() > LISTED_CANDIDATES { ", …" } else { "" };
                let count = counted(candidates.len(), "candidate");
                (
                    Phase::Undecided,
                    format!("Only skipped questions are left. They leave {count} undecided: {listed}{more}"),
                )
            }
            End::Unproved { conflicts } => {
                let message =
                    format!("The solver could not tell within {conflicts} conflicts whether questions remain.");
                (Phase::Undecided, message + " The guided and cutoff strategies need no such proof.")
            }
            End::Conflict(conflict) => {
                self.conflict = conflict_words(model, conflict);
                self.conflict_heading = Some(conflict_heading(model, conflict));
                (Phase::Conflict, "The answers still conflict. Undo one, or correct the model.".into())
            }
            End::Unsteady => (Phase::Conflict, "The answers keep changing, so no result can be trusted.".into()),
            End::Unexplained(example) => {
                self.title = "A rule is missing";
                let cause = format!("No built-in rule explains the no to {}.", list_values(model, example));
                (
                    Phase::WeakLanguage,
                    format!("{cause} Write the constraint that this breaks into the model, or undo the answer."),
                )
            }
            End::Impossible(causes) => {
                (self.title, self.conflict) = ("The result has no solution", causes.clone());
                (
                    Phase::Conflict,
                    "The result has no solution. Retract a rule, or correct the model or its data.".into(),
                )
            }
            End::WeakLanguage { example, proposals } => {
                self.proposals = proposals.clone();
                let advice = if proposals.is_empty() { "an entry that does" } else { "one of the proposed entries" };
                let values = list_values(model, example);
                let cause = format!("The language is too weak: no candidate explains the no to {values}.");
                (Phase::WeakLanguage, format!("{cause} Add {advice}, or undo the answer."))
            }
        }
    }

    pub fn can_undo(&self) -> bool {
        self.progress.answers > 0 && self.phase != Phase::Failed
    }

    pub fn is_running(&self) -> bool {
        !matches!(self.phase, Phase::Idle | Phase::Failed)
    }

    pub fn summary(&self) -> String {
        progress_words(self.progress, self.learned_items)
    }
}
