//! What the three parties to a run share: its front, the learner's thread and the scribe's thread.
//!
//! Whoever changes the answers or the model holds `log` throughout. `inner` is held only briefly, and is taken second.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::answers::{self, Log};
use super::document::Document;
use super::learner::Learner;
use super::plan::{Facts, squeezed};
use super::{Edit, Phase, Progress, Refusal, Setup, State};
use crate::learn::{Options, Question};
use crate::model::Model;

pub struct Shared {
    pub setup: Setup,
    answers_path: Option<std::path::PathBuf>,
    log: Mutex<Log>,
    inner: Mutex<Inner>,
    /// Wakes those who wait for the state.
    pub changed: Condvar,
    /// Wakes the scribe.
    pub has_work: Condvar,
    on_change: Box<dyn Fn() + Send + Sync>,
}

pub struct Inner {
    pub text: Arc<str>,
    pub is_text_read: bool,
    /// Counts the texts, so that the analysis of an earlier one can be given up.
    pub text_count: u64,
    /// The latest text without errors.
    pub document: Option<Arc<Document>>,
    /// The first error of the latest text.
    pub pause: Option<String>,
    /// Language entries that are still to appear in the text.
    pub entries: Vec<String>,

    /// The learner's model.
    pub model: Arc<Model>,
    pub options: Options,
    pub learner: Option<Learner>,
    /// Counts the learners. Only the latest may report.
    pub generation: u64,
    pub phase: Phase,
    pub progress: Progress,
    /// `None` until the learner has taken in the answers.
    pub facts: Option<Arc<Facts>>,
    /// Candidates that were proved at some time, or retracted. Once they are open, their `learned` items go.
    pub once_proved: FixedBitSet,
    /// The same for whole rules, by their texts without white space.
    pub once_stated: FxHashSet<String>,
    /// The rules asked so far with their words, which the answers file lacks, for asking them again.
    pub worded: FxHashSet<Question>,

    /// Counts the changes to all that the plan depends on.
    pub version: u64,
    pub plan: Plan,
    /// The plan's items when the last answer was given.
    pub learned_before: Option<Arc<[String]>>,

    pub notices: Vec<String>,
    pub is_stopped: bool,
    pub is_dropped: bool,
}

#[derive(Default)]
pub struct Plan {
    pub version: u64,
    pub edits: Vec<Edit>,
    pub learned: Arc<[String]>,
    pub just_learned: Arc<[String]>,
    pub sentences: Arc<FxHashMap<String, String>>,
    pub remarks: Arc<[String]>,
}

impl Shared {
    pub fn new(setup: Setup, text: Arc<str>, on_change: Box<dyn Fn() + Send + Sync>) -> Result<Self, Refusal> {
        let answers_path = setup.path.as_deref().map(answers::path_for);
        let log = match &answers_path {
            Some(path) if setup.is_dry => Log::copy_of(path)?,
            Some(path) => Log::on_disk(path),
            None => Log::in_memory(),
        };
        let unsaved = "this buffer has no file, so its answers are not kept; save it and start again to keep them";
        let inner = Inner {
            text,
            is_text_read: true,
            text_count: 0,
            document: None,
            pause: None,
            entries: Vec::new(),
            model: Arc::default(),
            options: setup.options.clone(),
            learner: None,
            generation: 0,
            phase: Phase::Working,
            progress: Progress::default(),
            facts: None,
            once_proved: FixedBitSet::new(),
            once_stated: FxHashSet::default(),
            worded: FxHashSet::default(),
            version: 1,
            plan: Plan::default(),
            learned_before: None,
            notices: answers_path.is_none().then(|| unsaved.to_owned()).into_iter().collect(),
            is_stopped: false,
            is_dropped: false,
        };
        Ok(Self {
            answers_path: answers_path.filter(|_| !setup.is_dry),
            setup,
            log: Mutex::new(log),
            inner: Mutex::new(inner),
            changed: Condvar::new(),
            has_work: Condvar::new(),
            on_change,
        })
    }

    pub fn log(&self) -> MutexGuard<'_, Log> {
        self.log.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn inner(&self) -> MutexGuard<'_, Inner> {
        self.inner.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn wait_until(&self, signal: &Condvar, is_done: impl Fn(&Inner) -> bool) -> MutexGuard<'_, Inner> {
        signal.wait_while(self.inner(), |inner| !is_done(inner)).unwrap_or_else(PoisonError::into_inner)
    }

    /// Tells everyone of a change. To be called with no lock held.
    pub fn announce(&self) {
        let inner = self.inner();
        let is_plan_due = inner.plan.version != inner.version || inner.is_dropped;
        let is_dropped = inner.is_dropped;
        drop(inner);
        self.changed.notify_all();
        if is_plan_due {
            self.has_work.notify_one();
        }
        if !is_dropped {
            (self.on_change)();
        }
    }

    /// Does a thread's work so that a panic ends the run, and leaves nobody waiting. Returns whether all went well.
    pub fn guard(&self, work: impl FnOnce()) -> bool {
        let Err(panic) = catch_unwind(AssertUnwindSafe(work)) else { return true };
        let cause =
            panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref::<&str>().copied());
        self.inner().fail(format!("internal error: {}. The answers so far are kept", cause.unwrap_or("a panic")));
        self.announce();
        false
    }

    pub fn state(&self, inner: &Inner) -> State {
        let phase = match &inner.pause {
            _ if inner.is_stopped => Phase::Stopped,
            Some(error) => Phase::Paused(error.clone()),
            None => inner.phase.clone(),
        };
        State {
            phase,
            model: inner.model.clone(),
            text_model: inner.document.as_ref().map(|document| document.model.clone()),
            progress: inner.progress,
            learned: inner.plan.learned.clone(),
            sentences: inner.plan.sentences.clone(),
            remarks: inner.plan.remarks.clone(),
            just_learned: inner.plan.just_learned.clone(),
            is_current: inner.is_current(),
            is_written: inner.is_current()
                && inner.pause.is_none()
                && inner.facts.is_some()
                && inner.plan.edits.is_empty(),
            answers_path: self.answers_path.clone(),
        }
    }
}

impl Inner {
    pub fn is_current(&self) -> bool {
        let awaits_facts = self.facts.is_none() && self.learner.is_some() && self.pause.is_none();
        self.plan.version == self.version && !awaits_facts
    }

    /// Notes what `facts` prove, so that its items go once no answer covers them any more.
    pub fn remember(&mut self, facts: &Facts) {
        self.once_proved.union_with(&facts.proved);
        self.once_stated.extend(facts.learned.rules.iter().map(|rule| squeezed(&rule.text)));
    }

    pub fn set_facts(&mut self, mut facts: Facts) {
        self.remember(&facts);
        facts.unconfirmed.difference_with(&self.once_proved);
        facts.learned.unconfirmed.retain(|text| !self.once_stated.contains(&squeezed(text)));
        self.facts = Some(Arc::new(facts));
        self.version += 1;
    }

    /// Ends the learner, and ignores whatever it still reports.
    pub fn dismiss_learner(&mut self) {
        self.learner = None;
        self.generation += 1;
        self.version += 1;
    }

    pub fn fail(&mut self, reason: String) {
        self.dismiss_learner();
        self.phase = Phase::Failed(reason);
    }
}
