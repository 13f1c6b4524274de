//! Replacing a file so that it is whole, old or new, at every moment.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::TempPath;

use super::{Encoding, FileError};

/// A draft's name is this and a few random letters and digits.
const DRAFT_PREFIX: &str = ".quacq-";
const DRAFT_LETTERS: usize = 6;
const RENAME_ATTEMPTS: u32 = 10;
const PAUSE_AFTER_REFUSAL: Duration = Duration::from_millis(50);

/// Replaces the file at `path` atomically. Its permissions and the symbolic links to it stay.
pub fn write(path: &Path, text: &str, encoding: Encoding) -> Result<(), FileError> {
    let written = encoding.encode(text).and_then(|bytes| Replacement::prepare(path, &bytes)?.commit());
    written.map_err(|error| FileError::Write(path.to_owned(), error))
}

/// New contents, on disk beside the file that they are to replace. Dropping it leaves that file alone.
pub struct Replacement {
    draft: TempPath,
    target: PathBuf,
    bytes: Vec<u8>,
}

impl Replacement {
    pub fn prepare(path: &Path, bytes: &[u8]) -> io::Result<Self> {
        let target = fs::canonicalize(path)?;
        Ok(Self { draft: draft(&target, bytes)?, target, bytes: bytes.to_vec() })
    }

    /// Of the new contents, unless another run has just cleared the draft away.
    pub fn metadata(&self) -> io::Result<fs::Metadata> {
        fs::metadata(&self.draft).or_else(|_| fs::metadata(&self.target))
    }

    /// Puts the new contents in place.
    pub fn commit(mut self) -> io::Result<()> {
        for attempt in 1.. {
            match fs::rename(&self.draft, &self.target) {
                Ok(()) => break,
                Err(error) if attempt == RENAME_ATTEMPTS => return Err(error),
                // A run that has just started in this folder took the draft for a leftover.
                Err(error) if error.kind() == io::ErrorKind::NotFound => self.draft = draft(&self.target, &self.bytes)?,
                // Windows refuses while any program, such as a virus scanner, has one of the two open.
                Err(_) if cfg!(windows) => std::thread::sleep(PAUSE_AFTER_REFUSAL),
                Err(error) => return Err(error),
            }
        }
        self.draft.disable_cleanup(true);
        sync_folder_of(&self.target);
        Ok(())
    }
}

/// A closed file beside `target`, with its permissions.
fn draft(target: &Path, bytes: &[u8]) -> io::Result<TempPath> {
    let metadata = fs::metadata(target)?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not an ordinary file"));
    }
    if metadata.permissions().readonly() {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    let mut builder = tempfile::Builder::new();
    builder.prefix(DRAFT_PREFIX).rand_bytes(DRAFT_LETTERS);
    let mut draft = builder.make_in(folder_of(target), |path| File::create_new(path))?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only a privileged user may give a file away, and the contents matter more.
        let _ = fchown(draft.as_file(), None, Some(metadata.gid()));
        let _ = fchown(draft.as_file(), Some(metadata.uid()), None);
    }
    draft.as_file().set_permissions(metadata.permissions())?;
    draft.as_file_mut().write_all(bytes)?;
    draft.as_file().sync_all()?;
    Ok(draft.into_temp_path())
}

/// Removes the drafts that killed runs have left in the folder of `path`.
pub fn remove_drafts_beside(path: &Path) {
    let is_random = |rest: &str| rest.len() == DRAFT_LETTERS && rest.bytes().all(|byte| byte.is_ascii_alphanumeric());
    for entry in fs::read_dir(folder_of(path)).into_iter().flatten().flatten() {
        let is_draft =
            entry.file_name().to_str().and_then(|name| name.strip_prefix(DRAFT_PREFIX)).is_some_and(is_random);
        if is_draft && entry.file_type().is_ok_and(|kind| kind.is_file()) {
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// Makes a new or replaced file's name survive a power cut, where the system can.
pub fn sync_folder_of(path: &Path) {
    let _ = File::open(folder_of(path)).and_then(|folder| folder.sync_all());
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_draft_that_another_run_clears_away_is_written_again() {
        let folder = tempfile::TempDir::new().unwrap();
        let path = folder.path().join("m.quacq");
        fs::write(&path, "old").unwrap();
        let replacement = Replacement::prepare(&path, b"new").unwrap();
        remove_drafts_beside(&path);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
        replacement.commit().unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "new");
    }
}
