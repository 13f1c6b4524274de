//! Replacing a file so that it is whole, old or new, at every moment.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::{Encoding, FileError};

/// Replaces the file at `path` atomically. Its permissions and the symbolic links to it stay.
pub fn write(path: &Path, text: &str, encoding: Encoding) -> Result<(), FileError> {
    let written = encoding.encode(text).and_then(|bytes| Replacement::prepare(path, &bytes)?.commit());
    written.map(drop).map_err(|error| FileError::Write(path.to_owned(), error))
}

/// New contents, on disk beside the file that they are to replace. Dropping it leaves that file alone.
pub struct Replacement {
    draft: NamedTempFile,
    target: PathBuf,
}

impl Replacement {
    pub fn prepare(path: &Path, bytes: &[u8]) -> io::Result<Self> {
        let target = fs::canonicalize(path)?;
        let metadata = fs::metadata(&target)?;
        if !metadata.is_file() {
            return Err(io::Error::other("it is not an ordinary file"));
        }
        if metadata.permissions().readonly() {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
        }
        let folder = target.parent().unwrap_or(Path::new("."));
        let mut draft = tempfile::Builder::new().prefix(".quacq-").make_in(folder, |path| File::create_new(path))?;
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
        Ok(Self { draft, target })
    }

    pub fn file(&self) -> &File {
        self.draft.as_file()
    }

    /// Puts the new contents in place, and returns the file, open for writing at its end.
    pub fn commit(self) -> io::Result<File> {
        let file = self.draft.persist(&self.target).map_err(|failure| failure.error)?;
        sync_folder_of(&self.target);
        Ok(file)
    }
}

/// Makes a new or replaced file's name survive a power cut, where the system can.
pub fn sync_folder_of(path: &Path) {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
}
