//! The one place that decodes and writes text files.

mod encoding;
mod write;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

pub use encoding::{Encoding, decode, decode_lossy_end};
pub use write::{Replacement, remove_drafts_beside, sync_folder_of, write};

/// The largest model, data or solutions file, in bytes.
pub const MAX_FILE_SIZE: u64 = 16 << 20;

/// FNV-1a, because it goes into files and so must never change.
pub fn digest<'a>(texts: impl IntoIterator<Item = &'a str>) -> u32 {
    let bytes = texts.into_iter().flat_map(|text| text.bytes().chain([0]));
    bytes.fold(0x811c_9dc5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

/// A file's text with its line ends as they are, and without a byte-order mark.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextFile {
    pub text: String,
    pub encoding: Encoding,
}

#[derive(Debug, thiserror::Error)]
pub enum FileError {
    #[error("cannot read {}: {}", .0.display(), cause(.1))]
    Read(PathBuf, io::Error),
    #[error("cannot write {}: {}", .0.display(), cause(.1))]
    Write(PathBuf, io::Error),
}

/// The system's words for an error, without its number.
pub fn cause(error: &io::Error) -> String {
    let words = error.to_string();
    match words.split_once(" (os error") {
        Some((words, _)) => words.to_lowercase(),
        None => words,
    }
}

pub fn read(path: &Path) -> Result<TextFile, FileError> {
    let file = File::open(path).and_then(|file| decode(read_bytes(&file, MAX_FILE_SIZE)?));
    file.map_err(|error| FileError::Read(path.to_owned(), error))
}

/// Reads a file that a model names. A pipe or a device is refused, because reading it might never end.
pub fn read_included(path: &Path) -> Result<TextFile, FileError> {
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return Err(FileError::Read(path.to_owned(), io::Error::other("it is not an ordinary file")));
    }
    read(path)
}

/// The rest of `file`, unless it has more than `limit` bytes.
pub fn read_bytes(file: &File, limit: u64) -> io::Result<Vec<u8>> {
    let too_large = || io::Error::other(format!("it is larger than the limit of {} MB", limit >> 20));
    let size = file.metadata()?.len();
    if size > limit {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(size as usize);
    if file.take(limit + 1).read_to_end(&mut bytes)? as u64 > limit {
        return Err(too_large());
    }
    Ok(bytes)
}

/// The line end that `text` uses first.
pub fn line_end(text: &str) -> &'static str {
    match text.find(['\r', '\n']).map(|at| &text[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}

/// `text` with control characters spelt out, so that a terminal shows them and does not obey them.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        let reorders = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if reorders || (character.is_control() && !matches!(character, '\n' | '\t')) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}
