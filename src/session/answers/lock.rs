//! One run at a time on an answers file.
//!
//! The lock is on an empty file beside it, since on Windows nobody else can read a file that is locked.

use std::fs::{self, File, Metadata, OpenOptions, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

pub struct Lock {
    path: PathBuf,
    /// Closing it frees the lock.
    _file: File,
    identity: Metadata,
}

impl Lock {
    /// The system frees the lock of a run that is killed, so a file that it leaves shuts nobody out.
    pub fn take(answers: &Path) -> io::Result<Self> {
        let real = answers.canonicalize().unwrap_or_else(|_| answers.to_owned());
        let path = real.with_file_name(format!(".{}.lock", real.file_name().unwrap_or_default().display()));
        loop {
            let file = OpenOptions::new().write(true).create(true).truncate(false).open(&path)?;
            // Some network file systems have no locks. Another writer is still noticed there by its changes.
            if let Err(TryLockError::WouldBlock) = file.try_lock() {
                let taken = "another run of quacq, in a terminal or an editor, is using it; stop that run first";
                return Err(io::Error::other(taken));
            }
            // The run that held the lock may have removed the file just after it was opened here.
            let identity = file.metadata()?;
            if is_named(&identity, &path) {
                return Ok(Self { path, _file: file, identity });
            }
        }
    }

    /// False once something, such as `git clean`, has removed the file.
    pub fn is_held(&self) -> bool {
        is_named(&self.identity, &self.path)
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        if self.is_held() {
            let _ = fs::remove_file(&self.path);
        }
    }
}

fn is_named(file: &Metadata, path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|named| is_same_file(file, &named))
}

#[cfg(unix)]
pub fn is_same_file(one: &Metadata, other: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    (one.dev(), one.ino()) == (other.dev(), other.ino())
}

#[cfg(not(unix))]
pub fn is_same_file(one: &Metadata, other: &Metadata) -> bool {
    one.created().ok() == other.created().ok()
}
