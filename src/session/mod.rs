//! One run on one document: the answers file, undo, and the text edits to make.

pub mod answers;
pub mod catalogue;
mod document;
pub mod insight;
mod instance;
mod keeping;
pub mod layout;
pub mod load;
pub mod plain;
mod plan;
mod protocol;
mod retraction;
mod rewrite;
mod run;
pub mod solutions;
mod state;
pub mod target;

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};

pub use document::Document;
pub use protocol::{Reply, Word, json_text};
pub use run::Session;
pub use state::{Asked, Edit, End, Phase, Progress, State};

use crate::learn::Options;
use crate::model::Sources;

use answers::{AnswersError, Log};

/// Room for recursion over the deepest expression that the limits allow. Untouched pages cost nothing.
pub const STACK_SIZE: usize = if cfg!(debug_assertions) { 256 << 20 } else { 64 << 20 };

/// Starts a thread with a stack of [`STACK_SIZE`].
pub fn spawn<T: Send + 'static>(name: &str, work: impl FnOnce() -> T + Send + 'static) -> JoinHandle<T> {
    thread::Builder::new().name(name.to_owned()).stack_size(STACK_SIZE).spawn(work).expect("a thread can be started")
}

/// A panic is reported where it happens, as the failure of one run or request. So the lock is still of use.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Clone, Debug, Default)]
pub struct Setup {
    /// The model file. Without one, answers are not kept.
    pub path: Option<PathBuf>,
    /// `.dzn` files.
    pub data: Vec<PathBuf>,
    /// Files of past solutions, which are added to the answers.
    pub solutions: Vec<PathBuf>,
    pub options: Options,
    /// A program answers: answers are not synced to disk, and `learned` items are worked out only now and then.
    pub is_automatic: bool,
    /// Earlier answers are read, but no file is written.
    pub is_dry: bool,
}

impl Setup {
    fn sources(&self, text: String) -> Sources {
        load::sources(self.path.as_deref().unwrap_or(Path::new("")), text, &self.data)
    }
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

impl Refusal {
    fn invalid(reason: impl ToString) -> Self {
        Self::Invalid(reason.to_string())
    }
}

impl From<AnswersError> for Refusal {
    fn from(error: AnswersError) -> Self {
        Self::Storage(error.to_string())
    }
}

/// Keeps the answers valid when the variable, array or enum member `old` of `text` is about to be called `new`.
/// They stay valid if the edit is never applied, or is undone. Neither name has quotes.
pub fn rename(path: &Path, text: &str, old: &str, new: &str) -> Result<(), Refusal> {
    let answers = answers::path_for(path);
    if old != new && answers.exists() {
        Log::on_disk(&answers).rename(&load::sources(path, text.to_owned(), &[]), old, new)?;
    }
    Ok(())
}

/// [`Session::retract`] when no run is active. Returns the edits to `text`.
pub fn retract(setup: Setup, text: &str, offset: usize) -> Result<Vec<Edit>, Refusal> {
    let session = Session::start(setup, text.into(), || {})?;
    session.retract(offset)?;
    session.stop();
    Ok(session.edits(text).unwrap_or_default())
}

#[cfg(test)]
mod tests;
