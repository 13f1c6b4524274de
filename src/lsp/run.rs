//! A document's run, and how it looks to the user.

use std::sync::Arc;

use itertools::Itertools;
use serde::Serialize;
use serde_json::{Value, json};

use super::document::Current;
use crate::check::counted;
use crate::learn::Purpose;
use crate::model::Model;
use crate::session::layout::{self, Layout, conflict_words, list_values};
use crate::session::{self, Asked, End, Progress, Session, State};

const LISTED_CANDIDATES: usize = 5;

#[derive(Clone)]
pub struct Run {
    pub session: Arc<Session>,
    pub warnings: Vec<String>,
    /// The client does not apply the server's edits, so the user has to pick them.
    pub is_unwritten: bool,
}

impl Run {
    pub fn is_live(&self) -> bool {
        !matches!(self.session.state().phase, session::Phase::Stopped | session::Phase::Failed(_))
    }

    pub fn is_stopped(&self) -> bool {
        matches!(self.session.state().phase, session::Phase::Stopped)
    }

    /// Whether the model may still lack what the answers demand.
    pub fn is_at_work(&self) -> bool {
        self.is_live() && !has_converged(&self.session.state())
    }
}

fn has_converged(state: &State) -> bool {
    let is_over = matches!(&state.phase, session::Phase::Ended(end) if matches!(**end, End::Converged));
    is_over && state.is_current && state.is_written
}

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
    pub message: String,
    pub question: Option<OpenQuestion>,
    pub conflict: Vec<String>,
    pub proposals: Vec<String>,
    pub progress: Progress,
    /// The run has ended because questions were skipped.
    pub has_skipped: bool,
    /// The learner has ended, and only the text is being read or written.
    pub is_settling: bool,
    learned_items: usize,
    just_learned: Arc<[String]>,
    warnings: Vec<String>,
}

pub struct OpenQuestion {
    pub asked: Arc<Asked>,
    pub model: Arc<Model>,
    pub layout: Layout,
}

impl View {
    pub fn of(current: &Current) -> Self {
        let state = current.run.as_ref().map(|run| (run, run.session.state()));
        let Some((run, state)) = state.filter(|(_, state)| !matches!(state.phase, session::Phase::Stopped)) else {
            return Self::idle(current);
        };
        let mut view = Self {
            progress: state.progress,
            learned_items: state.learned.len(),
            just_learned: state.just_learned.clone(),
            warnings: run.warnings.clone(),
            ..Self::default()
        };
        (view.phase, view.message) = match &state.phase {
            session::Phase::Working | session::Phase::Stopped => (Phase::Thinking, "Looking for a question".into()),
            session::Phase::Asking(asked) => (Phase::Asking, view.ask(asked, &state.model)),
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
            session::Phase::Ended(end) => view.end(end, &state.model),
        };
        view
    }

    fn idle(current: &Current) -> Self {
        let progress = current.insight.progress;
        let message = match progress.answers {
            0 => "Learning has not started".to_owned(),
            answers => format!("Not running, with {} kept", counted(answers, "answer")),
        };
        let learned_items = current.model.as_ref().map_or(0, |model| model.learned.len());
        Self { message, progress, learned_items, ..Self::default() }
    }

    fn ask(&mut self, asked: &Arc<Asked>, model: &Arc<Model>) -> String {
        let layout = Layout::new(model, &asked.question, layout::WIDTH);
        self.question = Some(OpenQuestion { asked: asked.clone(), model: model.clone(), layout });
        self.conflict = asked.conflict.iter().flat_map(|conflict| conflict_words(model, conflict)).collect();
        let remark = match asked.purpose {
            Purpose::Learn | Purpose::Carried => "",
            Purpose::Review => ", a review of the result",
            Purpose::SpotCheck => ", a spot check of the result",
            Purpose::Recheck => ", asked again because of a conflict",
        };
        format!("Question {}{remark}", self.progress.answers + 1)
    }

    fn end(&mut self, end: &End, model: &Model) -> (Phase, String) {
        match end {
            End::Converged => {
                let answers = counted(self.progress.answers, "answer");
                let items = counted(self.learned_items, "learned item");
                (Phase::Converged, format!("The model is complete within its language: {items} from {answers}."))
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
                (Phase::Conflict, "The answers still conflict. Undo one, or correct the model.".into())
            }
            End::Unexplained(example) => {
                let values = list_values(model, example);
                (Phase::WeakLanguage, format!("No built-in rule explains the no to {values}. Add the constraint."))
            }
            End::Impossible(causes) => {
                self.conflict = causes.clone();
                (Phase::Conflict, "The result has no solution.".into())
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

    /// The object of `quacq/state`.
    pub fn to_json(&self, current: &Current) -> Value {
        let question = self.question.as_ref().map(|question| {
            let mut json = question.asked.to_json(&question.model);
            json["purpose"] = json!(match question.asked.purpose {
                Purpose::Learn | Purpose::Carried => "learn",
                Purpose::Review => "review",
                Purpose::SpotCheck => "spot-check",
                Purpose::Recheck => "recheck",
            });
            json["layout"] = json!(question.layout);
            json
        });
        let Progress { answers, open, candidates, .. } = self.progress;
        json!({
            "uri": current.snapshot.buffer.uri,
            "phase": self.phase,
            "message": self.message,
            "question": question,
            "conflict": self.conflict,
            "progress": {"answers": answers, "open": open, "candidates": candidates, "learned": self.learned_items},
            "learned": *self.just_learned,
            "proposals": self.proposals,
            "warnings": self.warnings,
            "canUndo": self.can_undo(),
        })
    }
}
