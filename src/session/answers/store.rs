//! The text of an answers file: locked, appended to, and never left half-written.

use std::fs::{self, File, Metadata, OpenOptions, TryLockError};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use crate::files::{self, Encoding, FileError, Replacement, TextFile};

/// The largest answers file, in bytes.
pub const MAX_SIZE: u64 = 512 << 20;

pub enum Store {
    Memory(String),
    Disk(Disk),
}

pub struct Disk {
    path: PathBuf,
    /// Holds the lock.
    file: File,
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
    match refuse_special(path).and_then(|()| File::open(path)).and_then(|file| read(&file)) {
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

fn read(mut file: &File) -> io::Result<TextFile> {
    file.rewind()?;
    files::decode_lossy_end(files::read_bytes(file, MAX_SIZE)?)
}

impl Store {
    /// Locks the file at `path`, and creates it with the line `header` if it is missing or empty.
    pub fn open(path: &Path, header: &str) -> Result<Self, FileError> {
        Disk::open(path, header).map(Self::Disk).map_err(|error| FileError::Write(path.to_owned(), error))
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
            Self::Disk(disk) => !fs::metadata(&disk.path).is_ok_and(|now| is_unchanged(&disk.known, &now)),
        }
    }
}

impl Disk {
    fn open(path: &Path, header: &str) -> io::Result<Self> {
        refuse_special(path)?;
        let is_new = !path.exists();
        let file = loop {
            let file = OpenOptions::new().read(true).write(true).create(true).truncate(false).open(path)?;
            lock(&file)?;
            // The run that held the lock may have replaced or removed the file just after it was opened here.
            let locked = file.metadata()?;
            if fs::metadata(path).is_ok_and(|named| is_same_file(&locked, &named)) {
                break file;
            }
        };
        let known = file.metadata()?;
        let is_empty = known.len() == 0;
        let mut disk = Self {
            path: path.to_owned(),
            file,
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
        self.known = self.file.metadata()?;
        let TextFile { text, encoding } = read(&self.file)?;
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
        let end = self.file.seek(SeekFrom::End(0))?;
        if end + bytes.len() as u64 > MAX_SIZE {
            return Err(io::Error::other(format!("it has reached the limit of {} MB", MAX_SIZE >> 20)));
        }
        let written = self.file.write_all(&bytes).and_then(|()| if sync { self.file.sync_data() } else { Ok(()) });
        match written {
            Ok(()) => self.lacks_line_end = false,
            // If even this fails, the next reader finds a torn last line.
            Err(_) => self.file.set_len(end)?,
        }
        self.known = self.file.metadata()?;
        written
    }

    fn replace(&mut self, text: &str) -> io::Result<()> {
        let replacement = Replacement::prepare(&self.path, &self.encoding.encode(text)?)?;
        lock(replacement.file())?;
        self.file = replacement.commit()?;
        self.known = self.file.metadata()?;
        self.follow(text);
        Ok(())
    }
}

impl Drop for Disk {
    fn drop(&mut self) {
        if self.is_new && fs::symlink_metadata(&self.path).is_ok_and(|now| is_unchanged(&self.known, &now)) {
            let _ = fs::remove_file(&self.path);
        } else {
            let _ = self.file.sync_data();
        }
    }
}

fn lock(file: &File) -> io::Result<()> {
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => {
            Err(io::Error::other("another run of quacq, in a terminal or an editor, is using it; stop that run first"))
        }
        // Some network file systems have no locks. `is_outdated` still notices another writer there.
        Err(TryLockError::Error(_)) | Ok(()) => Ok(()),
    }
}

fn is_unchanged(before: &Metadata, now: &Metadata) -> bool {
    is_same_file(before, now) && before.len() == now.len() && before.modified().ok() == now.modified().ok()
}

#[cfg(unix)]
fn is_same_file(one: &Metadata, other: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    (one.dev(), one.ino()) == (other.dev(), other.ino())
}

#[cfg(not(unix))]
fn is_same_file(one: &Metadata, other: &Metadata) -> bool {
    one.created().ok() == other.created().ok()
}
