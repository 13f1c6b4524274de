//! Keeps the model file and the session's text the same, in both directions.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use super::POLL;
use crate::files::{self, Encoding, FileError, Replacement, TextFile};
use crate::session::{Edit, Session, State};

/// An editor or git may leave the file missing or empty for this many polls.
const PATIENCE: usize = 100;

type Stamp = Option<(u64, SystemTime)>;

pub struct ModelFile {
    path: PathBuf,
    /// The edits go into `text` alone, and the file is not looked at again.
    is_dry: bool,
    /// As the session has it.
    text: Arc<str>,
    encoding: Encoding,
    stamp: Stamp,
    /// Included and data files.
    others: Vec<(Stamp, PathBuf)>,
}

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.len(), metadata.modified().ok()?))
}

impl ModelFile {
    pub fn open(path: &Path, is_dry: bool) -> Result<Self, FileError> {
        let stamp = stamp(path);
        let TextFile { text, encoding } = files::read(path)?;
        if !is_dry {
            // Better now than after the first answers.
            Replacement::prepare(path, &[]).map_err(|error| FileError::Write(path.to_owned(), error))?;
        }
        Ok(Self { path: path.to_owned(), is_dry, text: text.into(), encoding, stamp, others: Vec::new() })
    }

    pub fn text(&self) -> Arc<str> {
        self.text.clone()
    }

    /// Passes on edits that others have made, and then writes the session's, if it has them ready.
    pub fn sync(&mut self, session: &Session) -> Result<(), FileError> {
        if !self.is_dry {
            self.follow(session)?;
        }
        let Some(edits) = session.edits(&self.text).filter(|edits| !edits.is_empty()) else { return Ok(()) };
        let edited = Edit::apply_all(&edits, &self.text);
        if self.is_dry || self.replace(&edited).map_err(|error| FileError::Write(self.path.clone(), error))? {
            self.text = edited.into();
            session.text_changed(self.text());
        }
        Ok(())
    }

    /// Syncs until nothing is left to write.
    pub fn settle(&mut self, session: &Session) -> Result<State, FileError> {
        loop {
            self.sync(session)?;
            let state = session.wait_for(POLL, |state| state.is_current);
            if state.is_current && session.edits(&self.text).is_some_and(|edits| edits.is_empty()) {
                return Ok(state);
            }
        }
    }

    fn follow(&mut self, session: &Session) -> Result<(), FileError> {
        let model = session.state().text_model;
        let others = model.iter().flat_map(|model| &model.sources.files[1..]);
        let others: Vec<_> = others.map(|file| (stamp(&file.path), file.path.clone())).collect();
        let has_changed =
            |(before, path): &(Stamp, PathBuf)| others.iter().any(|(now, other)| other == path && now != before);
        let mut is_changed = self.others.iter().any(has_changed);
        self.others = others;
        if stamp(&self.path) != self.stamp {
            let TextFile { text, encoding } = self.read_when_still()?;
            is_changed |= *text != *self.text;
            (self.text, self.encoding) = (text.into(), encoding);
        }
        if is_changed {
            session.text_changed(self.text());
        }
        Ok(())
    }

    fn read_when_still(&mut self) -> Result<TextFile, FileError> {
        for _ in 0..PATIENCE {
            self.stamp = stamp(&self.path);
            std::thread::sleep(POLL);
            if self.stamp.is_some_and(|(length, _)| length > 0) && stamp(&self.path) == self.stamp {
                break;
            }
        }
        files::read(&self.path)
    }

    /// Returns false, and leaves the file alone, when someone else has changed it.
    fn replace(&mut self, edited: &str) -> io::Result<bool> {
        let replacement = Replacement::prepare(&self.path, &self.encoding.encode(edited)?)?;
        let written = replacement.metadata()?;
        // The slow part is done, so an edit has only microseconds to slip in unseen.
        let is_ours =
            files::read(&self.path).is_ok_and(|file| *file.text == *self.text && file.encoding == self.encoding);
        if is_ours {
            replacement.commit()?;
        }
        self.stamp = Some((if is_ours { written.len() } else { u64::MAX }, written.modified()?));
        Ok(is_ours)
    }
}
