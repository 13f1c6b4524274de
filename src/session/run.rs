//! What a front can do with a run.

use std::sync::{Arc, MutexGuard, PoisonError};
use std::time::Duration;

use super::answers::Log;
use super::document::Document;
use super::learner::{Learner, new_id};
use super::plan::{Facts, squeezed};
use super::scribe::{self, load_answers, still_reads_true};
use super::shared::Shared;
use super::{Asked, Edit, Phase, Refusal, Reply, Setup, State, load, retraction, rewrite, solutions, spawn};
use crate::learn::{self, Answer, Options, Purpose, Question, Record};
use crate::model::{Analysis, Constraint, FileId, Model};
use crate::solver::Stop;

/// A run. Dropping it stops it, without waiting for the learner.
///
/// `state`, `text_changed`, `edits` and `take_notices` return at once. The other methods may wait for the disk.
pub struct Session {
    shared: Arc<Shared>,
}

fn invalid(reason: impl Into<String>) -> Refusal {
    Refusal::Invalid(reason.into())
}

impl Session {
    /// Locks and reads the answers file and starts learning. A text with errors gives a paused run.
    /// `on_change` is called, from any thread and with no lock held, when the state or the edits may have changed.
    pub fn start(setup: Setup, text: Arc<str>, on_change: impl Fn() + Send + Sync + 'static) -> Result<Self, Refusal> {
        let document = Document::first(&setup, text.clone());
        Self::launch(Shared::new(setup, text, Box::new(on_change))?, document)
    }

    /// [`Self::start`] for a front that has looked at the document first, and that waits for the state.
    pub fn start_on(setup: Setup, document: Document) -> Result<Self, Refusal> {
        Self::launch(Shared::new(setup, document.text.clone(), Box::new(|| {}))?, Ok(document))
    }

    fn launch(shared: Shared, document: Result<Document, Analysis>) -> Result<Self, Refusal> {
        let shared = Arc::new(shared);
        let mut log = shared.log();
        match document {
            Ok(document) => {
                let model = document.model.clone();
                load_answers(&shared, &mut log, &model)?;
                import_solutions(&shared, &mut log, &model)?;
                let mut inner = shared.inner();
                inner.notices.extend(document.notice());
                inner.document = Some(Arc::new(document));
                Learner::restart(&shared, &mut inner, &log, model, None);
            }
            Err(analysis) => {
                log.claim()?;
                shared.inner().pause = load::first_error(&analysis);
            }
        }
        drop(log);
        let for_scribe = shared.clone();
        spawn("scribe", move || scribe::run(&for_scribe));
        Ok(Self { shared })
    }

    pub fn state(&self) -> State {
        self.shared.state(&self.shared.inner())
    }

    /// The state, as soon as it `is_wanted` or `patience` is over.
    pub fn wait_for(&self, patience: Duration, is_wanted: impl Fn(&State) -> bool) -> State {
        let shared = &self.shared;
        let waited =
            shared.changed.wait_timeout_while(shared.inner(), patience, |inner| !is_wanted(&shared.state(inner)));
        shared.state(&waited.unwrap_or_else(PoisonError::into_inner).0)
    }

    /// Warnings for the user, each given once: a torn line, answers set aside or not kept.
    pub fn take_notices(&self) -> Vec<String> {
        std::mem::take(&mut self.shared.inner().notices)
    }

    /// The answers that count, and the model that they refer to.
    pub fn records(&self) -> (Arc<Model>, Vec<Record>) {
        let log = self.shared.log();
        let model = self.shared.inner().model.clone();
        (model, log.answers().records.clone())
    }

    /// Goes on with other ways of choosing questions.
    pub fn set_options(&self, options: Options) {
        let log = self.shared.log();
        let mut inner = self.shared.inner();
        inner.options = options;
        if inner.learner.is_some() {
            let model = inner.model.clone();
            Learner::restart(&self.shared, &mut inner, &log, model, None);
        }
        drop((inner, log));
        self.shared.announce();
    }

    /// Stores the answer and lets the learner go on.
    pub fn answer(&self, id: u64, reply: &Reply) -> Result<(), Refusal> {
        let mut log = self.shared.log();
        let inner = self.shared.inner();
        let (asked, model) = match &inner.phase {
            Phase::Asking(asked) if asked.id == id && !inner.is_stopped => (asked.clone(), inner.model.clone()),
            _ => return Err(Refusal::Stale),
        };
        drop(inner);
        let answer = reply.resolve(&model, &asked.question).map_err(Refusal::Invalid)?;
        let was_outdated = self.catch_up(&mut log, &model)?;
        let record = Record::new(asked.question.clone(), answer.clone(), asked.purpose);
        let added = log.add(&model, id, vec![record], !self.shared.setup.is_automatic);

        let mut inner = self.shared.inner();
        if was_outdated {
            Learner::restart(&self.shared, &mut inner, &log, model, added.is_err().then_some(asked));
        } else if added.is_ok() {
            inner.phase = Phase::Working;
            inner.progress.answers += 1;
            inner.learned_before = Some(inner.plan.learned.clone());
            inner.learner.iter().for_each(|learner| learner.tell(answer.clone()));
        }
        drop((inner, log));
        self.shared.announce();
        Ok(added?)
    }

    /// Takes back the last answer, and asks its question again.
    pub fn undo(&self) -> Result<(), Refusal> {
        self.take_back(|log, model| {
            let (record, line) = log.answers().last().ok_or_else(|| invalid("there is no answer to undo"))?;
            // The learner finds a conflict again by itself, and can then say what it is.
            let is_repeatable = record.purpose != Purpose::Recheck && still_reads_true(model, &record.question);
            let question = self.shared.inner().worded.get(&record.question).unwrap_or(&record.question).clone();
            let asked = Asked { id: new_id(), question, purpose: record.purpose, conflict: None };
            Ok((vec![line], is_repeatable.then(|| Arc::new(asked))))
        })
        .map(drop)
    }

    /// Puts a solution of the model so far before the open question, as an example that can be answered no.
    pub fn show_solution(&self) -> Result<(), Refusal> {
        let (document, _) = self.current_document()?;
        self.take_back(|log, model| {
            let seed = log.answers().records.len() as u64;
            let solution = learn::any_solution(&document.model, seed).map_err(invalid)?;
            let is_same = document.model.variables.len() == model.variables.len();
            let asked =
                Asked { id: new_id(), question: Question::Example(solution), purpose: Purpose::Learn, conflict: None };
            is_same
                .then(|| (Vec::new(), Some(Arc::new(asked))))
                .ok_or_else(|| invalid("the model has just changed; try again"))
        })
        .map(drop)
    }

    /// Forgets which questions were skipped, so that they can be asked again.
    pub fn reopen_skipped(&self) -> Result<(), Refusal> {
        self.take_back(|log, _| {
            let answers = log.answers();
            let skips = answers.records.iter().zip(&answers.lines).filter(|(record, _)| record.answer == Answer::Skip);
            Ok((skips.map(|(_, &line)| line).collect(), None))
        })
        .map(drop)
    }

    /// Takes back the answers that forced the `learned` item at `offset` of the latest text, and drops the item.
    /// Returns how many answers that were.
    pub fn retract(&self, offset: usize) -> Result<usize, Refusal> {
        let (parts, generation_model) = self.item_at(offset)?;
        self.take_back(|log, model| {
            if !std::ptr::eq(model, &*generation_model) {
                return Err(invalid("the model has just changed; try again"));
            }
            let lines = retraction::lines_to_withdraw(model, log.answers(), &parts)
                .ok_or_else(|| invalid("a `reject` item of the model forces this; remove that item first"))?;
            let ids = parts.iter().filter_map(|part| model.basis.find(model, part));
            let mut inner = self.shared.inner();
            ids.for_each(|id| inner.once_proved.grow_and_insert(id.index()));
            let same = model.learned.iter().filter(|item| item.parts == parts);
            inner.once_stated.extend(same.map(|item| squeezed(model.body_of(item))));
            Ok((lines, None))
        })
    }

    /// The answers that force the `learned` item at `offset` of the latest text, and the model that they refer to.
    pub fn reasons(&self, offset: usize) -> Result<(Vec<Record>, Arc<Model>), Refusal> {
        let (parts, model) = self.item_at(offset)?;
        let (current, records) = self.records();
        if !Arc::ptr_eq(&model, &current) {
            return Err(invalid("the model has just changed; try again"));
        }
        let reasons = retraction::reasons(&model, &*learn::conclude(&model, &records, &Stop::default()), &parts);
        Ok((reasons, model))
    }

    /// Makes the edits include this entry for the `language` block, until the text has it.
    pub fn add_entry(&self, entry: &str) -> Result<(), Refusal> {
        let entry = entry.trim().trim_end_matches(';');
        let (document, _) = self.current_document()?;
        if let Some(language) = document.model.language.as_ref().filter(|language| language.file != FileId::MAIN) {
            let path = document.model.sources.file(language.file).path.display();
            return Err(invalid(format!("the `language` block is in {path}; add `{entry};` there")));
        }
        if !rewrite::is_one_entry(entry) {
            return Err(invalid(format!("cannot add `{entry}`: it must be one whole entry, without a comment")));
        }
        document.model.candidates_of(entry).map_err(|problem| invalid(format!("cannot add `{entry}`: {problem}")))?;
        let mut inner = self.shared.inner();
        if !inner.entries.iter().any(|waiting| waiting == entry) {
            inner.entries.push(entry.to_owned());
        }
        inner.version += 1;
        drop(inner);
        self.shared.announce();
        Ok(())
    }

    /// To be called with every new text, whoever changed it. The same text again rereads included files.
    pub fn text_changed(&self, text: Arc<str>) {
        let mut inner = self.shared.inner();
        inner.text = text;
        inner.is_text_read = false;
        inner.text_count += 1;
        inner.version += 1;
        self.shared.has_work.notify_one();
    }

    /// The edits that `text` still needs. `None` while they are not worked out for this very text.
    pub fn edits(&self, text: &str) -> Option<Vec<Edit>> {
        let inner = self.shared.inner();
        (inner.is_current() && *inner.text == *text).then(|| inner.plan.edits.clone())
    }

    /// [`rename`](super::rename) for a model whose answers this run holds.
    pub fn rename(&self, old: &str, new: &str) -> Result<(), Refusal> {
        let mut log = self.shared.log();
        let inner = self.shared.inner();
        let (text, model, is_running) = (inner.text.clone(), inner.model.clone(), inner.learner.is_some());
        drop(inner);
        if old == new {
            return Ok(());
        }
        let renamed = log.rename(&self.shared.setup.sources(text.to_string()), old, new);
        if is_running {
            // Answers go on coming under the old name until the edit arrives, so the file goes back to it for now.
            return Ok(renamed.and_then(|()| log.load(&model))?);
        }
        log.release();
        Ok(renamed?)
    }

    /// Ends the questions and releases the answers file. On return, `edits` has all that was learned.
    pub fn stop(&self) {
        let shared = &self.shared;
        drop(shared.wait_until(&shared.changed, |inner| inner.is_text_read));
        let log = shared.log();
        let mut inner = shared.inner();
        inner.is_stopped = true;
        let learner = inner.learner.take();
        drop((inner, log));
        if let Some(learner) = learner {
            learner.finish();
        }
        shared.log().release();
        drop(shared.wait_until(&shared.changed, |inner| inner.plan.version == inner.version));
        shared.announce();
    }

    /// Reads the answers again if another program has touched their file, and says whether it had.
    fn catch_up(&self, log: &mut Log, model: &Model) -> Result<bool, Refusal> {
        if !log.is_outdated() {
            return Ok(false);
        }
        let before = log.answers().records.clone();
        load_answers(&self.shared, log, model)?;
        Ok(before != log.answers().records)
    }

    /// Deletes the lines that `choose` gives, and goes on, with its question if it has one. Returns how many they were.
    fn take_back(
        &self,
        choose: impl FnOnce(&Log, &Model) -> Result<(Vec<usize>, Option<Arc<Asked>>), Refusal>,
    ) -> Result<usize, Refusal> {
        self.current_document()?;
        let (mut log, model) = self.active_log()?;
        let was_outdated = self.catch_up(&mut log, &model)?;
        // To know which items rested on these answers, it takes what was proved with them.
        let before = Facts::of(&model, &*learn::conclude(&model, &log.answers().records, &Stop::default()));
        let taken = choose(&log, &model).and_then(|(lines, first)| {
            log.remove(&model, &lines)?;
            Ok((lines.len(), first))
        });
        if taken.is_ok() || was_outdated {
            let mut inner = self.shared.inner();
            inner.remember(&before);
            let first = taken.as_ref().ok().and_then(|(_, first)| first.clone());
            Learner::restart(&self.shared, &mut inner, &log, model, first);
        }
        drop(log);
        self.shared.announce();
        taken.map(|(count, _)| count)
    }

    fn active_log(&self) -> Result<(MutexGuard<'_, Log>, Arc<Model>), Refusal> {
        let log = self.shared.log();
        let inner = self.shared.inner();
        match &inner.phase {
            _ if inner.is_stopped => Err(invalid("the run has stopped")),
            Phase::Failed(reason) => Err(Refusal::Storage(reason.clone())),
            _ => Ok((log, inner.model.clone())),
        }
    }

    /// The latest text, once it is read, and the learner's model for it.
    fn current_document(&self) -> Result<(Arc<Document>, Arc<Model>), Refusal> {
        let inner = self.shared.wait_until(&self.shared.changed, |inner| inner.is_text_read);
        match (&inner.document, &inner.pause, &inner.phase) {
            (_, _, Phase::Failed(reason)) => Err(Refusal::Storage(reason.clone())),
            (Some(document), None, _) => Ok((document.clone(), inner.model.clone())),
            (_, error, _) => Err(invalid(format!("mend the model first: {}", error.as_deref().unwrap_or_default()))),
        }
    }

    fn item_at(&self, offset: usize) -> Result<(Vec<Constraint>, Arc<Model>), Refusal> {
        let (document, model) = self.current_document()?;
        let item = document.model.learned.iter().rfind(|item| item.place.span.touches(offset));
        Ok((item.ok_or_else(|| invalid("there is no `learned` item here"))?.parts.clone(), model))
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        let mut log = self.shared.log();
        let mut inner = self.shared.inner();
        (inner.is_stopped, inner.is_dropped) = (true, true);
        inner.dismiss_learner();
        drop(inner);
        log.release();
        drop(log);
        self.shared.announce();
    }
}

/// Records a yes to each solution that has none yet.
fn import_solutions(shared: &Shared, log: &mut Log, model: &Arc<Model>) -> Result<(), Refusal> {
    let setup = &shared.setup;
    if setup.solutions.is_empty() {
        return Ok(());
    }
    let solutions = solutions::read(&setup.solutions, model).map_err(|error| invalid(error.to_string()))?;
    shared.inner().notices.extend(solutions.notes.iter().cloned());
    Ok(log.add_solutions(model, &solutions)?)
}
