//! What a run shows of itself.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::basis::{CandidateId, Sketch};
use crate::learn::{Conflict, Purpose, Question};
use crate::model::Example;
use crate::syntax::Span;

#[derive(Clone, Debug)]
pub struct State {
    pub phase: Phase,
    /// The model that the phase's variables belong to. Edits that change no meaning leave it as it is.
    pub model: Arc<Sketch>,
    /// The model of the latest text without errors, with its `learned` items as they stand.
    pub text_model: Option<Arc<Sketch>>,
    pub progress: Progress,
    /// The `learned` items that the text should have, without keyword and `;`.
    pub learned: Arc<[String]>,
    /// The plain words of those that have any, by their text.
    pub sentences: Arc<FxHashMap<String, String>>,
    /// Sentences for the end of a run: what was looked for, and which data no constraint uses.
    pub remarks: Arc<[String]>,
    /// Those of `learned` that came with the last answer.
    pub just_learned: Arc<[String]>,
    /// The items and edits are worked out for the latest text and answer.
    pub is_current: bool,
    /// The latest text needs no edit.
    pub is_written: bool,
    /// `None` when the answers are not kept.
    pub answers_path: Option<PathBuf>,
}

#[derive(Clone, Debug)]
pub enum Phase {
    /// Looking for the next question.
    Working,
    Asking(Arc<Asked>),
    /// The text has errors; this is the first. The run goes on once they are mended.
    Paused(String),
    /// Nothing to ask, until an undo, a retraction or an edit.
    Ended(Arc<End>),
    /// The run cannot go on, for this reason.
    Failed(String),
    Stopped,
}

#[derive(Clone, Debug)]
pub struct Asked {
    /// No two questions of a process have the same.
    pub id: u64,
    pub question: Question,
    pub purpose: Purpose,
    /// Why a recheck is asked.
    pub conflict: Option<Conflict>,
}

#[derive(Clone, Debug)]
pub enum End {
    Converged,
    /// Only skipped questions could settle these candidates.
    Undecided(Vec<CandidateId>),
    /// The solver could not tell within its budget whether another question exists.
    Unproved {
        conflicts: u64,
    },
    /// Asking again did not remove the conflict.
    Conflict(Conflict),
    /// No candidate explains the no to `example`. The proposals are language entries that would, best first.
    WeakLanguage {
        example: Example,
        proposals: Vec<String>,
    },
    /// No built-in rule explains the no to this example, which has only the values at fault. The constraint has to be
    /// written into the model.
    Unexplained(Example),
    /// No question is left, but the result has no solution. These of its constraints cannot hold together.
    Impossible(Vec<String>),
    /// So many answers changed when they were asked again that none can be trusted.
    Unsteady,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Progress {
    /// Answers that count, those of earlier runs included. Undo needs at least one.
    pub answers: usize,
    /// Answers about variables or values that the model no longer has.
    pub set_aside: usize,
    pub candidates: usize,
    /// Candidates that the answers leave open.
    pub open: usize,
}

/// Replaces a span of the text. The edits of one list ascend and never touch.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn apply_all(edits: &[Edit], text: &str) -> String {
        let mut result = String::with_capacity(text.len());
        let mut done = 0;
        for edit in edits {
            result += &text[done..edit.span.start];
            result += &edit.text;
            done = edit.span.end;
        }
        result + &text[done..]
    }
}
