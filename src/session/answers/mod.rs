//! The answers file.

mod carry;
mod checking;
mod header;
mod line;
mod lock;
mod log;
mod reading;
mod renames;
mod store;

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

pub use checking::{check, warning_on_other_data};
pub(super) use log::Log;
pub use reading::{OtherData, parse};

use super::instance::Instance;
use crate::basis::Sketch;
use crate::check::counted;
use crate::files::FileError;
use crate::learn::{Purpose, Record};
use header::Header;

/// Where the answers to the model at `model` are kept: beside the file itself, if that is a symbolic link to one.
pub fn path_for(model: &Path) -> PathBuf {
    let beside = model.with_extension("answers.jsonl");
    match model.canonicalize() {
        // All names of one model must share one lock. Answers that already lie beside the link go on counting.
        Ok(real) if model.is_symlink() && !beside.exists() => real.with_extension("answers.jsonl"),
        _ => beside,
    }
}

/// An answers file, as one model reads it.
#[derive(Clone, Debug, Default)]
pub struct Answers {
    /// Those carried over from other instances, and then the others in the order of the file, repeats included.
    pub records: Vec<Record>,
    /// The line of each record, from 1.
    pub lines: Vec<usize>,
    /// The lines that do not count: those for other data or domains, or about what the model no longer has.
    pub set_aside: Vec<usize>,
    pub other_data: Vec<OtherData>,
    /// A last line that was cut off, and is ignored.
    pub torn: Option<usize>,
}

impl Answers {
    /// The last answer that was given for the present data, with its line.
    pub fn last(&self) -> Option<(&Record, usize)> {
        let record = self.records.last().filter(|record| record.purpose != Purpose::Carried)?;
        Some((record, *self.lines.last()?))
    }

    /// The lines that are set aside though they were given for the present data.
    pub fn outdated(&self) -> Vec<usize> {
        let others: FxHashSet<usize> = self.other_data.iter().flat_map(OtherData::lines).collect();
        self.set_aside.iter().copied().filter(|line| !others.contains(line)).collect()
    }

    /// The first of [`Self::outdated`], and a sentence on them all.
    pub fn outdated_note(&self) -> Option<(usize, String)> {
        let lines = self.outdated();
        let count = counted(lines.len(), "answer");
        Some((*lines.first()?, format!("{count} set aside, about variables or domains that the model no longer has")))
    }
}

/// Why a text is not an answers file that this version can read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{line}: {message}")]
pub struct Damage {
    pub line: usize,
    pub message: String,
}

#[derive(Debug, thiserror::Error)]
pub enum AnswersError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("{}:{}", .0.display(), .1)]
    Damaged(PathBuf, Damage),
}

/// Reads the answers file at `path`, which may be missing. It takes no lock and writes nothing.
pub fn read(path: &Path, model: &Sketch) -> Result<Answers, AnswersError> {
    parse(&text(path)?, model).map_err(|damage| AnswersError::Damaged(path.to_owned(), damage))
}

/// The text of the answers file at `path`, which is empty when there is no such file.
pub fn text(path: &Path) -> Result<String, FileError> {
    store::peek(path)
}

/// A whole answers file that holds `records`.
pub fn to_text(model: &Sketch, records: &[Record]) -> String {
    let mut header = Header::default();
    let instance = header.enter(&Instance::of(model));
    let lines = (1..).zip(records).map(|(id, record)| line::of_record(model, id, record, &instance));
    std::iter::once(header.line()).chain(lines).map(|line| line + "\n").collect()
}

#[cfg(test)]
mod properties;
#[cfg(test)]
mod tests;
