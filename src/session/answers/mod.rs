//! The answers file.

use std::path::{Path, PathBuf};

use crate::learn::Record;

/// Where the answers to the model at `model` are kept.
pub fn path_for(model: &Path) -> PathBuf {
    model.with_extension("answers.jsonl")
}

/// An answers file, as one model reads it.
#[derive(Clone, Debug, Default)]
pub struct Answers {
    /// In the order of the file, repeats included.
    pub records: Vec<Record>,
    /// The line of each record, from 1.
    pub lines: Vec<usize>,
    /// The lines about variables or values that the model no longer has.
    pub set_aside: Vec<usize>,
    /// A last line that was cut off, and is ignored.
    pub torn: Option<usize>,
}

/// Why a text is not an answers file that this version can read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{line}: {message}")]
pub struct Damage {
    pub line: usize,
    pub message: String,
}
