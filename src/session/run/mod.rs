//! A run, as its front sees it.
//!
//! One `Owner` has all of a run's state. It takes the front's requests and the events of two workers, the `learner` and
//! the `scribe`, one at a time. After each it leaves a snapshot, so that looking at a run never waits for it.

mod answering;
mod learner;
mod owner;
mod scribe;
mod taking_back;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, OnceLock, PoisonError};
use std::time::Duration;

use super::document::Document;
use super::insight::reasons_in;
use super::{Edit, Refusal, Reply, Setup, State, lock};
use crate::basis::Sketch;
use crate::learn::{Options, Record};
use crate::model::Analysis;
use owner::{Event, Owner, Snapshot};
use scribe::{Scribe, Text};

/// A run. Dropping it stops it, without waiting for the learner.
///
/// `state`, `text_changed`, `edits` and `take_notices` return at once. The other methods may wait for the disk.
pub struct Session {
    desk: Arc<Desk>,
    scribe: Scribe,
}

/// Where the front and the workers meet the owner.
struct Desk {
    owner: Mutex<Owner>,
    /// Taken second, and only briefly.
    shown: Mutex<Shown>,
    changed: Condvar,
    on_change: OnceLock<OnChange>,
}

/// Is called, from any thread and with no lock held, when the state or the edits may have changed.
type OnChange = Box<dyn Fn() + Send + Sync>;

struct Shown {
    snapshot: Snapshot,
    /// The owner may not have heard of it yet.
    latest: Text,
    notices: Vec<String>,
}

/// Does a worker's job. The error is what it panicked with.
fn guarded(job: impl FnOnce()) -> Result<(), String> {
    catch_unwind(AssertUnwindSafe(job)).map_err(|panic| {
        let cause =
            panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref::<&str>().copied());
        cause.unwrap_or("a panic").to_owned()
    })
}

impl Desk {
    /// The only way to the owner.
    fn apply<T>(&self, request: impl FnOnce(&mut Owner) -> T) -> T {
        let mut owner = lock(&self.owner);
        let result = request(&mut owner);
        owner.brief_the_scribe();
        let mut shown = lock(&self.shown);
        shown.snapshot = owner.snapshot();
        shown.notices.extend(owner.take_notices());
        let is_closed = owner.is_closed();
        drop((shown, owner));
        self.changed.notify_all();
        if let Some(on_change) = self.on_change.get().filter(|_| !is_closed) {
            on_change();
        }
        result
    }

    fn wait_until(&self, is_done: impl Fn(&Shown) -> bool) {
        drop(self.changed.wait_while(lock(&self.shown), |shown| !is_done(shown)));
    }
}

impl Shown {
    fn is_text_read(&self) -> bool {
        self.snapshot.text_number == self.latest.number
    }

    fn state(&self) -> State {
        let (state, is_read) = (self.snapshot.state.clone(), self.is_text_read());
        State { is_current: state.is_current && is_read, is_written: state.is_written && is_read, ..state }
    }
}

impl Session {
    /// Locks and reads the answers file and starts learning. A text with errors gives a paused run.
    pub fn start(setup: Setup, text: Arc<str>, on_change: impl Fn() + Send + Sync + 'static) -> Result<Self, Refusal> {
        let document = Document::first(&setup, text.clone());
        Self::launch(setup, text, document, OnceLock::from(Box::new(on_change) as OnChange))
    }

    /// [`Self::start`] for a front that has looked at the document first, and that waits for the state.
    pub fn start_on(setup: Setup, document: Document) -> Result<Self, Refusal> {
        Self::launch(setup, document.text.clone(), Ok(document), OnceLock::new())
    }

    /// For a run from `start_on`, once.
    pub fn on_change(&self, on_change: OnChange) {
        self.desk.on_change.get_or_init(|| on_change);
    }

    fn launch(
        setup: Setup,
        text: Arc<str>,
        document: Result<Document, Analysis<Sketch>>,
        on_change: OnceLock<OnChange>,
    ) -> Result<Self, Refusal> {
        let (log, scribe) = (owner::log_for(&setup)?, Scribe::default());
        let desk = Arc::new_cyclic(|desk: &std::sync::Weak<Desk>| {
            let desk = desk.clone();
            let post = move |event: Event| desk.upgrade().map_or((), |desk| desk.apply(|owner| owner.take(event)));
            let owner = Owner::new(setup, log, scribe.clone(), Arc::new(post));
            let shown = Shown { snapshot: owner.snapshot(), latest: Text { text, number: 0 }, notices: Vec::new() };
            Desk { owner: Mutex::new(owner), shown: Mutex::new(shown), changed: Condvar::new(), on_change }
        });
        let session = Self { desk, scribe };
        session.desk.apply(|owner| owner.begin(document))?;
        Ok(session)
    }

    pub fn state(&self) -> State {
        lock(&self.desk.shown).state()
    }

    /// The state, as soon as it `is_wanted` or `patience` is over.
    pub fn wait_for(&self, patience: Duration, is_wanted: impl Fn(&State) -> bool) -> State {
        let waited =
            self.desk.changed.wait_timeout_while(lock(&self.desk.shown), patience, |it| !is_wanted(&it.state()));
        waited.unwrap_or_else(PoisonError::into_inner).0.state()
    }

    /// Warnings for the user, each given once: a torn line, answers set aside or not kept.
    pub fn take_notices(&self) -> Vec<String> {
        std::mem::take(&mut lock(&self.desk.shown).notices)
    }

    /// To be called with every new text, whoever changed it. The same text again rereads included files.
    pub fn text_changed(&self, text: Arc<str>) {
        let mut shown = lock(&self.desk.shown);
        shown.latest = Text { text, number: shown.latest.number + 1 };
        self.scribe.read(shown.latest.clone());
    }

    /// The edits that `text` still needs. `None` while they are not worked out for this very text.
    pub fn edits(&self, text: &str) -> Option<Vec<Edit>> {
        let shown = lock(&self.desk.shown);
        (shown.state().is_current && *shown.latest.text == *text).then(|| shown.snapshot.edits.to_vec())
    }

    /// The answers that count, and the model that they refer to.
    pub fn records(&self) -> (Arc<Sketch>, Vec<Record>) {
        lock(&self.desk.owner).records()
    }

    /// Goes on with other ways of choosing questions.
    pub fn set_options(&self, options: Options) {
        self.desk.apply(|owner| owner.set_options(options));
    }

    /// Stores the answer and lets the learner go on.
    pub fn answer(&self, id: u64, reply: &Reply) -> Result<(), Refusal> {
        self.desk.apply(|owner| owner.answer(id, reply))
    }

    /// Takes back the last answer, and asks its question again.
    pub fn undo(&self) -> Result<(), Refusal> {
        self.on_latest_text(|owner| owner.take_back(taking_back::last_answer)).map(drop)
    }

    /// Puts a solution of the model so far before the open question, as an example that can be answered no.
    pub fn show_solution(&self) -> Result<(), Refusal> {
        self.on_latest_text(|owner| owner.take_back(taking_back::nothing_but_show_a_solution)).map(drop)
    }

    /// Forgets which questions were skipped, so that they can be asked again.
    pub fn reopen_skipped(&self) -> Result<(), Refusal> {
        self.on_latest_text(|owner| owner.take_back(taking_back::skips)).map(drop)
    }

    /// Takes back the answers that forced the `learned` item at `offset` of the latest text, and drops the item.
    /// Returns how many answers that were.
    pub fn retract(&self, offset: usize) -> Result<usize, Refusal> {
        self.on_latest_text(|owner| owner.take_back(|run| taking_back::item_at(run, offset)))
    }

    /// The answers that force the `learned` item at `offset` of the latest text, and the model that they refer to.
    pub fn reasons(&self, offset: usize) -> Result<(Vec<Record>, Arc<Sketch>), Refusal> {
        let (parts, (model, records)) = self.on_latest_text(|owner| {
            taking_back::parts_at(&*owner.sound_document()?, offset).map(|parts| (parts, owner.records()))
        })?;
        Ok((reasons_in(&model, &records, &parts), model))
    }

    /// Makes the edits include this entry for the `language` block, until the text has it.
    pub fn add_entry(&self, entry: &str) -> Result<(), Refusal> {
        self.on_latest_text(|owner| owner.add_entry(entry))
    }

    /// [`rename`](super::rename) for a model whose answers this run holds.
    pub fn rename(&self, old: &str, new: &str) -> Result<(), Refusal> {
        let text = lock(&self.desk.shown).latest.text.clone();
        if old == new { Ok(()) } else { self.desk.apply(|owner| owner.rename(&text, old, new)) }
    }

    /// Ends the questions and releases the answers file. On return, `edits` has all that was learned.
    pub fn stop(&self) {
        // The learner's last report goes to the owner, so it is awaited between two requests.
        if let Some(learner) = self.on_latest_text(Owner::stop) {
            learner.finish();
        }
        self.desk.apply(Owner::release_answers);
        self.desk.wait_until(|shown| shown.is_text_read() && shown.snapshot.is_planned);
    }

    fn on_latest_text<T>(&self, request: impl FnOnce(&mut Owner) -> T) -> T {
        self.desk.wait_until(Shown::is_text_read);
        self.desk.apply(request)
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.desk.apply(Owner::close);
    }
}
