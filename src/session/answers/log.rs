//! The answers of a run, in memory and in their file.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::header::Header;
use super::line::{self, Line, Lines};
use super::renames::{Declared, Rename};
use super::store::{self, Store};
use super::{Answers, AnswersError, Damage, parse};
use crate::basis::Sketch;
use crate::files;
use crate::learn::{Answer, Purpose, Question, Record};
use crate::model::{Model, Sources};
use crate::session::instance::Instance;
use crate::session::solutions::Solutions;

/// Renames older than these can no longer be undone without setting their answers aside.
const LONGEST_HISTORY: usize = 64;

pub struct Log {
    path: PathBuf,
    /// `None` while the file is not locked.
    store: Option<Store>,
    /// As of the last `load`, and kept up to date from there.
    answers: Answers,
    line_count: usize,
    /// The id of the instance of the last `load`, once the header is known to have it.
    instance: Option<String>,
}

impl Log {
    pub fn in_memory() -> Self {
        Self { store: Some(Store::Memory(format!("{}\n", Header::default().line()))), ..Self::on_disk(Path::new("")) }
    }

    /// Starts from what the file holds, and never writes to it.
    pub fn copy_of(path: &Path) -> Result<Self, AnswersError> {
        Ok(Self { store: Some(Store::Memory(store::peek(path)?)), ..Self::on_disk(path) })
    }

    /// The file is locked when it is first needed.
    pub fn on_disk(path: &Path) -> Self {
        Self { path: path.to_owned(), store: None, answers: Answers::default(), line_count: 0, instance: None }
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
    pub fn load(&mut self, model: &Sketch) -> Result<(), AnswersError> {
        let mut text = self.store()?.text()?;
        let answers = parse(&text, model).map_err(|damage| self.damaged(damage))?;
        let declared = Declared::in_sources(&model.sources);
        let header = line::header_of(&text);
        let mut new_header = header.clone().unwrap_or_default();
        let way_back = declared.way_back(&new_header.renames);
        if way_back.is_empty() && declared.reuses_a_name(&new_header.renames) {
            new_header.renames.clear();
        }
        new_header.renames.extend(way_back.iter().cloned());
        if answers.torn.is_some() || header.as_ref() != Some(&new_header) {
            text = self.rewrite(&text, new_header, &way_back)?;
        }
        self.line_count = line::split(&text).count();
        (self.answers, self.instance) = (answers, None);
        Ok(())
    }

    /// `model` is that of the last `load`, and `is_outdated` has just been false. The records get ids from `first_id` on.
    pub fn add(&mut self, model: &Sketch, first_id: u64, records: Vec<Record>, sync: bool) -> Result<(), AnswersError> {
        if records.is_empty() {
            return Ok(());
        }
        let instance = match self.instance.clone() {
            Some(id) => id,
            None => self.enter(model, &[])?.remove(0),
        };
        let lines = (first_id..).zip(&records).map(|(id, record)| line::of_record(model, id, record, &instance));
        match &mut self.store {
            Some(store) => store,
            None => self.store()?,
        }
        .append(&lines.collect_vec(), sync)?;
        self.instance = Some(instance);
        self.answers.lines.extend((self.line_count + 1..).take(records.len()));
        self.line_count += records.len();
        self.answers.records.extend(records);
        Ok(())
    }

    /// Stores a yes to each of `solutions` that has none yet, for its own instance, and reads the answers again.
    pub fn add_solutions(&mut self, model: &Sketch, solutions: &Solutions) -> Result<(), AnswersError> {
        let by_model = solutions.all().into_group_map_by(|solution| Arc::as_ptr(&solution.model));
        let mut new = Vec::new();
        for own in solutions.all().map(|solution| &solution.model).unique_by(|own| Arc::as_ptr(own)) {
            let instance = Instance::of(own);
            let others = self.answers.other_data.iter().filter(|other| other.instance.has_data_of(&instance));
            let others = others.filter_map(|other| other.answers(own)).collect_vec();
            let known = others.iter().chain(std::ptr::eq(&**own, model).then_some(&self.answers));
            let accepted = known.flat_map(|it| &it.records).filter(|record| record.answer == Answer::Yes);
            let mut seen: FxHashSet<Question> = accepted.map(|record| record.question.clone()).collect();
            let questions = by_model[&Arc::as_ptr(own)].iter().map(|it| Question::Example(it.example.clone()));
            let questions = questions.filter(|question| seen.insert(question.clone())).collect_vec();
            new.extend((!questions.is_empty()).then_some((&**own, questions)));
        }
        if new.is_empty() {
            return Ok(());
        }
        let instances = self.enter(model, &new.iter().map(|&(own, _)| &*own.model).collect_vec())?;
        let mut lines = Vec::new();
        for ((own, questions), instance) in new.into_iter().zip(&instances[1..]) {
            for question in questions {
                let (id, record) = (self.line_count + lines.len(), Record::new(question, Answer::Yes, Purpose::Learn));
                lines.push(line::of_record(own, id as u64, &record, instance));
            }
        }
        self.store()?.append(&lines, true)?;
        self.load(model)
    }

    /// Makes sure that the header has the instances of `model` and of `others`, and returns their ids.
    fn enter(&mut self, model: &Model, others: &[&Model]) -> Result<Vec<String>, AnswersError> {
        let text = self.store()?.text()?;
        let old = line::header_of(&text).unwrap_or_default();
        let mut header = old.clone();
        let ids = [model].iter().chain(others).map(|it| header.enter(&Instance::of(it))).collect_vec();
        // Answers in format 1 that all fit the instance on which the user goes on were given for that one.
        if old.format == 1 && !self.answers.records.is_empty() && self.answers.set_aside.is_empty() {
            header.format_1 = Some(ids[0].clone());
        }
        if header != old {
            self.rewrite(&text, header, &[])?;
        }
        Ok(ids)
    }

    /// Deletes these lines, given in ascending order.
    pub fn remove(&mut self, model: &Sketch, lines: &[usize]) -> Result<(), AnswersError> {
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
        let mut header = line::header_of(&text).unwrap_or_default();
        let way_back = declared.way_back(&header.renames);
        let rename = declared.rename(old, new);
        // Answers about something that was once called `new` must stay set aside.
        let displace = Rename::unrecorded(new, &format!("former {new}"));
        header.renames.extend(way_back.iter().chain([&rename]).cloned());
        self.rewrite(&text, header, &[way_back, vec![displace, rename]].concat()).map(drop)
    }

    /// Stores `text` under `header`, with `renames` applied, and no torn line. Other lines keep their bytes and numbers.
    fn rewrite(&mut self, text: &str, mut header: Header, renames: &[Rename]) -> Result<String, AnswersError> {
        let line_end = files::line_end(text);
        header.renames.drain(..header.renames.len().saturating_sub(LONGEST_HISTORY));
        header.rename_instances(renames);
        let mut header = Some(header.line() + line_end);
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
        let store = current.map_or_else(|| Store::open(&self.path, &Header::default().line()), Ok)?;
        Ok(self.store.insert(store))
    }

    fn damaged(&mut self, damage: Damage) -> AnswersError {
        // Nothing may be appended until the file has been read anew.
        self.release();
        AnswersError::Damaged(self.path.clone(), damage)
    }
}
