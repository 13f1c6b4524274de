//! The answers of a run, in memory and in their file.

use std::path::{Path, PathBuf};

use super::line::{self, Line, Lines};
use super::renames::{Declared, Rename};
use super::store::{self, Store};
use super::{Answers, AnswersError, Damage, parse};
use crate::files;
use crate::learn::Record;
use crate::model::{Model, Sources};

/// Renames older than these can no longer be undone without setting their answers aside.
const LONGEST_HISTORY: usize = 64;

pub struct Log {
    path: PathBuf,
    /// `None` while the file is not locked.
    store: Option<Store>,
    /// As of the last `load`, and kept up to date from there.
    answers: Answers,
    line_count: usize,
}

impl Log {
    pub fn in_memory() -> Self {
        Self { store: Some(Store::Memory(format!("{}\n", line::header(&[])))), ..Self::on_disk(Path::new("")) }
    }

    /// Starts from what the file holds, and never writes to it.
    pub fn copy_of(path: &Path) -> Result<Self, AnswersError> {
        Ok(Self { store: Some(Store::Memory(store::peek(path)?)), ..Self::on_disk(path) })
    }

    /// The file is locked when it is first needed.
    pub fn on_disk(path: &Path) -> Self {
        Self { path: path.to_owned(), store: None, answers: Answers::default(), line_count: 0 }
    }

    pub fn answers(&self) -> &Answers {
        &self.answers
    }

    /// Whether the file may hold something else than `answers`.
    pub fn is_outdated(&self) -> bool {
        self.store.as_ref().is_none_or(Store::is_outdated)
    }

    /// Lets other runs have the file.
    pub fn release(&mut self) {
        self.store.take_if(|store| matches!(store, Store::Disk(_)));
    }

    /// Locks the file and checks that it can be read, whatever the model.
    pub fn claim(&mut self) -> Result<(), AnswersError> {
        let text = self.store()?.text()?;
        match Lines::of(&text).find_map(|(number, _, line)| Some((number, line.err()?))) {
            Some((line, message)) => Err(self.damaged(Damage { line, message })),
            None => Ok(()),
        }
    }

    /// Reads the answers for `model`. Once they prove sound, it drops a torn line and follows undone renames in the file.
    pub fn load(&mut self, model: &Model) -> Result<(), AnswersError> {
        let mut text = self.store()?.text()?;
        let answers = parse(&text, model).map_err(|damage| self.damaged(damage))?;
        let declared = Declared::in_sources(&model.sources);
        let history = history(&text);
        let way_back = declared.way_back(history.as_deref().unwrap_or_default());
        let new_history = match &history {
            Some(history) if way_back.is_empty() && declared.reuses_a_name(history) => Vec::new(),
            history => [history.as_deref().unwrap_or_default(), &way_back].concat(),
        };
        if answers.torn.is_some() || history.as_ref() != Some(&new_history) {
            text = self.rewrite(&text, &new_history, &way_back)?;
        }
        self.line_count = line::split(&text).count();
        self.answers = answers;
        Ok(())
    }

    /// The records get ids from `first_id` on.
    pub fn add(&mut self, model: &Model, first_id: u64, records: Vec<Record>, sync: bool) -> Result<(), AnswersError> {
        let lines: Vec<String> =
            (first_id..).zip(&records).map(|(id, record)| line::of_record(model, id, record)).collect();
        self.store()?.append(&lines, sync)?;
        self.answers.lines.extend((self.line_count + 1..).take(records.len()));
        self.line_count += records.len();
        self.answers.records.extend(records);
        Ok(())
    }

    /// Deletes these lines, given in ascending order.
    pub fn remove(&mut self, model: &Model, lines: &[usize]) -> Result<(), AnswersError> {
        let text = self.store()?.text()?;
        let kept = (1..).zip(line::split(&text)).filter(|(number, _)| lines.binary_search(number).is_err());
        let kept: String = kept.map(|(_, line)| line).collect();
        self.store()?.replace(&kept)?;
        self.load(model)
    }

    /// Rewrites the file for what `sources` become when `old` is called `new`. Follow it with `load`.
    pub fn rename(&mut self, sources: &Sources, old: &str, new: &str) -> Result<(), AnswersError> {
        let text = self.store()?.text()?;
        let declared = Declared::in_sources(sources);
        let history = history(&text).unwrap_or_default();
        let way_back = declared.way_back(&history);
        let rename = declared.rename(old, new);
        // Answers about something that was once called `new` must stay set aside.
        let displace = Rename::unrecorded(new, &format!("former {new}"));
        let new_history = [&history, &way_back, std::slice::from_ref(&rename)].concat();
        self.rewrite(&text, &new_history, &[way_back, vec![displace, rename]].concat()).map(drop)
    }

    /// Stores `text` with `history` in its header, `renames` applied, and no torn line. Other lines keep their bytes.
    fn rewrite(&mut self, text: &str, history: &[Rename], renames: &[Rename]) -> Result<String, AnswersError> {
        let line_end = files::line_end(text);
        let mut header = Some(line::header(&history[history.len().saturating_sub(LONGEST_HISTORY)..]) + line_end);
        let mut rewritten = String::with_capacity(text.len());
        for (number, original, line) in Lines::of(text) {
            let changed = match line.map_err(|message| self.damaged(Damage { line: number, message }))? {
                Line::Header(_) => header.take(),
                Line::Answer(fields) => {
                    let mut renamed = fields.clone();
                    renames.iter().for_each(|rename| rename.apply(&mut renamed));
                    (renamed != fields).then(|| format!("{}{line_end}", serde_json::Value::Object(renamed)))
                }
                Line::Torn => break,
                Line::Blank => None,
            };
            rewritten += changed.as_deref().unwrap_or(original);
        }
        let rewritten = header.unwrap_or(rewritten);
        self.store()?.replace(&rewritten)?;
        Ok(rewritten)
    }

    fn store(&mut self) -> Result<&mut Store, AnswersError> {
        // The old lock has to go before the new one can be taken.
        let current = self.store.take().filter(|store| !store.is_outdated());
        let store = current.map_or_else(|| Store::open(&self.path, &line::header(&[])), Ok)?;
        Ok(self.store.insert(store))
    }

    fn damaged(&mut self, damage: Damage) -> AnswersError {
        // Nothing may be appended until the file has been read anew.
        self.release();
        AnswersError::Damaged(self.path.clone(), damage)
    }
}

/// `None` without a header.
fn history(text: &str) -> Option<Vec<Rename>> {
    Lines::of(text).find_map(|(_, _, line)| match line {
        Ok(Line::Header(history)) => Some(history),
        _ => None,
    })
}
