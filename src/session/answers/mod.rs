//! The answers file.

mod line;
mod log;
mod renames;
mod store;

use std::path::{Path, PathBuf};

pub(super) use log::Log;

use crate::files::FileError;
use crate::learn::Record;
use crate::model::Model;
use line::{Line, Lines};
use renames::Declared;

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

#[derive(Debug, thiserror::Error)]
pub enum AnswersError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("{}:{}", .0.display(), .1)]
    Damaged(PathBuf, Damage),
}

/// Reads the answers file at `path`, which may be missing. It takes no lock and writes nothing.
pub fn read(path: &Path, model: &Model) -> Result<Answers, AnswersError> {
    parse(&text(path)?, model).map_err(|damage| AnswersError::Damaged(path.to_owned(), damage))
}

/// The text of the answers file at `path`, which is empty when there is no such file.
pub fn text(path: &Path) -> Result<String, FileError> {
    store::peek(path)
}

/// A whole answers file that holds `records`.
pub fn to_text(model: &Model, records: &[Record]) -> String {
    let lines = (1..).zip(records).map(|(id, record)| line::of_record(model, id, record));
    std::iter::once(line::header(&[])).chain(lines).map(|line| line + "\n").collect()
}

pub fn parse(text: &str, model: &Model) -> Result<Answers, Damage> {
    let mut answers = Answers::default();
    let mut way_back = None;
    for (number, _, line) in Lines::of(text) {
        let damage = |message| Damage { line: number, message };
        match line.map_err(damage)? {
            Line::Header(history) => {
                way_back.get_or_insert_with(|| Declared::in_sources(&model.sources).way_back(&history));
            }
            Line::Answer(mut fields) => {
                way_back.iter().flatten().for_each(|rename| rename.apply(&mut fields));
                match line::record(model, fields).map_err(damage)? {
                    Some(record) => {
                        answers.records.push(record);
                        answers.lines.push(number);
                    }
                    None => answers.set_aside.push(number),
                }
            }
            Line::Torn => answers.torn = Some(number),
            Line::Blank => {}
        }
    }
    Ok(answers)
}

#[cfg(test)]
mod tests;
