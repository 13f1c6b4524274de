//! One run on one document: the answers file, undo, and the text edits to make.

pub mod answers;
pub mod layout;
mod protocol;
mod state;
pub mod target;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::{self, JoinHandle};

pub use protocol::{Reply, Word};
pub use state::{Asked, Edit, End, Phase, Progress, State};

use crate::learn::Options;

/// Room for recursion over the deepest expression that the limits allow. Untouched pages cost nothing.
pub const STACK_SIZE: usize = 256 << 20;

/// Starts a thread with a stack of [`STACK_SIZE`].
pub fn spawn<T: Send + 'static>(name: &str, work: impl FnOnce() -> T + Send + 'static) -> JoinHandle<T> {
    thread::Builder::new().name(name.to_owned()).stack_size(STACK_SIZE).spawn(work).expect("a thread can be started")
}

#[derive(Clone, Debug, Default)]
pub struct Setup {
    /// The model file. Without one, answers are not kept.
    pub path: Option<PathBuf>,
    /// `.dzn` files.
    pub data: Vec<PathBuf>,
    pub options: Options,
    /// A program answers: answers are not synced to disk, and `learned` items are worked out only now and then.
    pub is_automatic: bool,
    /// Earlier answers are read, but no file is written.
    pub is_dry: bool,
}

/// Why a request changed nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("that question is no longer open")]
    Stale,
    /// The request makes no sense here. An open question stays open.
    #[error("{0}")]
    Invalid(String),
    /// The answers file could not be read or written. An open question stays open.
    #[error("{0}")]
    Storage(String),
}

/// A run. Dropping it stops it, without waiting.
///
/// `state`, `text_changed`, `edits` and `take_notices` return at once. The other methods may wait for the disk.
pub struct Session {}

impl Session {
    /// Locks and reads the answers file and starts learning. A text with errors gives a paused run.
    /// `on_change` is called, from any thread and with no lock held, when the state or the edits may have changed.
    pub fn start(_setup: Setup, _text: Arc<str>, _on_change: impl Fn() + Send + Sync + 'static) -> Result<Self, Refusal> {
        todo!()
    }

    pub fn state(&self) -> State {
        todo!()
    }

    /// Warnings for the user, each given once: a torn line, answers set aside or not kept.
    pub fn take_notices(&self) -> Vec<String> {
        todo!()
    }

    /// Stores the answer and lets the learner go on.
    pub fn answer(&self, _id: u64, _reply: &Reply) -> Result<(), Refusal> {
        todo!()
    }

    /// Takes back the last answer, and asks its question again.
    pub fn undo(&self) -> Result<(), Refusal> {
        todo!()
    }

    /// Takes back the answers that forced the `learned` item at `offset` of the latest text, and drops the item.
    /// Returns how many answers that were.
    pub fn retract(&self, _offset: usize) -> Result<usize, Refusal> {
        todo!()
    }

    /// Makes the edits include this entry for the `language` block, until the text has it.
    pub fn add_entry(&self, _entry: &str) -> Result<(), Refusal> {
        todo!()
    }

    /// To be called with every new text, whoever changed it. The same text again rereads included files.
    pub fn text_changed(&self, _text: Arc<str>) {
        todo!()
    }

    /// The edits that `text` still needs. `None` while they are not worked out for this very text.
    pub fn edits(&self, _text: &str) -> Option<Vec<Edit>> {
        todo!()
    }

    /// [`rename`] for a model whose answers file this run holds.
    pub fn rename(&self, _old: &str, _new: &str) -> Result<(), Refusal> {
        todo!()
    }

    /// Ends the questions and releases the answers file. On return, `edits` has all that was learned.
    pub fn stop(&self) {
        todo!()
    }
}

/// Keeps the answers valid when the variable, array or enum member `old` of `text` is about to be called `new`.
/// They stay valid if the edit is never applied, or is undone.
pub fn rename(_path: &Path, _text: &str, _old: &str, _new: &str) -> Result<(), Refusal> {
    todo!()
}

/// [`Session::retract`] when no run is active. Returns the edits to `text`.
pub fn retract(_path: Option<&Path>, _text: &str, _offset: usize) -> Result<Vec<Edit>, Refusal> {
    todo!()
}
