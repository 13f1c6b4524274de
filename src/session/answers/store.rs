//! The text of an answers file: locked, appended to, and never left half-written.
//!
//! The file is open only while it is read or written, since Windows does not let an open file be replaced.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::lock::{Lock, is_same_file};
use crate::files::{self, Encoding, FileError, Replacement, TextFile};

/// The largest answers file, in bytes.
pub const MAX_SIZE: u64 = 512 << 20;

pub enum Store {
    Memory(String),
    Disk(Box<Disk>),
}

pub struct Disk {
    path: PathBuf,
    lock: Lock,
    /// The file as this process last left it.
    known: Metadata,
    encoding: Encoding,
    line_end: &'static str,
    lacks_line_end: bool,
    /// Nothing but the header has been in it, so it need not outlast the run.
    is_new: bool,
}

/// The text of the answers file at `path`, which is empty when there is no such file. It takes no lock.
pub fn peek(path: &Path) -> Result<String, FileError> {
    match refuse_special(path).and_then(|()| read(&File::open(path)?)) {
        Ok(file) => Ok(file.text),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(String::new()),
        Err(error) => Err(FileError::Read(path.to_owned(), error)),
    }
}

fn refuse_special(path: &Path) -> io::Result<()> {
    match path.metadata() {
        Ok(metadata) if !metadata.is_file() => Err(io::Error::other("it is not an ordinary file")),
        _ => Ok(()),
    }
}

fn read(file: &File) -> io::Result<TextFile> {
    files::decode_lossy_end(files::read_bytes(file, MAX_SIZE)?)
}

impl Store {
    /// Locks the file at `path`, and creates it with the line `header` if it is missing or empty.
    pub fn open(path: &Path, header: &str) -> Result<Self, FileError> {
        Disk::open(path, header)
            .map(|disk| Self::Disk(Box::new(disk)))
            .map_err(|error| FileError::Write(path.to_owned(), error))
    }

    pub fn text(&mut self) -> Result<String, FileError> {
        match self {
            Self::Memory(text) => Ok(text.clone()),
            Self::Disk(disk) => disk.text().map_err(|error| FileError::Read(disk.path.clone(), error)),
        }
    }

    /// Adds all of `lines` or none.
    pub fn append(&mut self, lines: &[String], sync: bool) -> Result<(), FileError> {
        match self {
            Self::Memory(text) => {
                if !text.is_empty() && !text.ends_with('\n') {
                    text.push('\n');
                }
                text.extend(lines.iter().flat_map(|line| [line, "\n"]));
                Ok(())
            }
            Self::Disk(disk) => {
                disk.append(lines, sync).map_err(|error| FileError::Write(disk.path.clone(), error))?;
                disk.is_new = false;
                Ok(())
            }
        }
    }

    pub fn replace(&mut self, text: &str) -> Result<(), FileError> {
        match self {
            Self::Memory(old) => {
                text.clone_into(old);
                Ok(())
            }
            Self::Disk(disk) => disk.replace(text).map_err(|error| FileError::Write(disk.path.clone(), error)),
        }
    }

    /// Whether another program, such as git or an editor, has changed, replaced or removed the file.
    pub fn is_outdated(&self) -> bool {
        match self {
            Self::Memory(_) => false,
            Self::Disk(disk) => {
                !disk.lock.is_held() || !fs::metadata(&disk.path).is_ok_and(|now| is_unchanged(&disk.known, &now))
            }
        }
    }
}

impl Disk {
    fn open(path: &Path, header: &str) -> io::Result<Self> {
        refuse_special(path)?;
        let lock = Lock::take(path)?;
        files::remove_drafts_beside(path);
        let is_new = !path.exists();
        let known = OpenOptions::new().write(true).create(true).truncate(false).open(path)?.metadata()?;
        let is_empty = known.len() == 0;
        let mut disk = Self {
            path: path.to_owned(),
            lock,
            known,
            encoding: Encoding::Utf8,
            line_end: "\n",
            lacks_line_end: false,
            is_new: is_new && is_empty,
        };
        if is_empty {
            disk.append(&[header.to_owned()], true)?;
            files::sync_folder_of(path);
        }
        Ok(disk)
    }

    fn text(&mut self) -> io::Result<String> {
        let file = File::open(&self.path)?;
        self.known = file.metadata()?;
        let TextFile { text, encoding } = read(&file)?;
        self.encoding = encoding;
        self.follow(&text);
        Ok(text)
    }

    fn follow(&mut self, text: &str) {
        self.line_end = files::line_end(text);
        self.lacks_line_end = !text.is_empty() && !text.ends_with(['\n', '\r']);
    }

    fn append(&mut self, lines: &[String], sync: bool) -> io::Result<()> {
        let mut text = String::from(if self.lacks_line_end { self.line_end } else { "" });
        text.extend(lines.iter().flat_map(|line| [line, self.line_end]));
        let bytes = self.encoding.encode_part(&text)?;
        let mut file = self.for_writing()?;
        let end = file.seek(SeekFrom::End(0))?;
        if end + bytes.len() as u64 > MAX_SIZE {
            return Err(io::Error::other(format!("it has reached the limit of {} MB", MAX_SIZE >> 20)));
        }
        let written = file.write_all(&bytes).and_then(|()| if sync { file.sync_data() } else { Ok(()) });
        match written {
            Ok(()) => self.lacks_line_end = false,
            // If even this fails, the next reader finds a torn last line.
            Err(_) => file.set_len(end)?,
        }
        self.known = file.metadata()?;
        written
    }

    fn for_writing(&self) -> io::Result<File> {
        OpenOptions::new().write(true).open(&self.path)
    }

    fn replace(&mut self, text: &str) -> io::Result<()> {
        Replacement::prepare(&self.path, &self.encoding.encode(text)?)?.commit()?;
        self.known = fs::metadata(&self.path)?;
        self.follow(text);
        Ok(())
    }
}

impl Drop for Disk {
    fn drop(&mut self) {
        if self.is_new && fs::symlink_metadata(&self.path).is_ok_and(|now| is_unchanged(&self.known, &now)) {
            let _ = fs::remove_file(&self.path);
        } else {
            let _ = self.for_writing().and_then(|file| file.sync_data());
        }
    }
}

fn is_unchanged(before: &Metadata, now: &Metadata) -> bool {
    is_same_file(before, now) && before.len() == now.len() && before.modified().ok() == now.modified().ok()
}
