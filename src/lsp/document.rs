//! An open document: its latest text, what is known of it, and its run.

use std::sync::Arc;

use tokio::sync::{Mutex, Notify, watch};

use super::run::Run;
use super::snapshot::Snapshot;
use crate::basis::Sketch;
use crate::check::Finding;
use crate::session::insight::Insight;
use crate::solver::Stop;

pub struct Document {
    current: watch::Sender<Current>,
    /// Commands take turns, in the order of their arrival.
    pub turn: Arc<Mutex<()>>,
    /// One check of each kind works at a time, so that fast typing piles up no threads.
    pub quick_lane: Mutex<()>,
    pub slow_lane: Mutex<()>,
    /// Someone waits for the insight, so the checks need not wait for a pause in typing.
    pub hurry: Notify,
}

/// Cheap to clone.
#[derive(Clone)]
pub struct Current {
    pub snapshot: Arc<Snapshot>,
    /// Ends the checks under way when the text or the answers change.
    pub round: Stop,
    pub round_number: u64,
    /// The snapshot's findings that need no solver. `None` until it has been parsed.
    pub quick: Option<Arc<[Finding]>>,
    pub deep: Arc<[Finding]>,
    /// The last model without errors, and what the answers say of it.
    pub model: Option<Arc<Sketch>>,
    pub insight: Arc<Insight>,
    pub is_insight_due: bool,
    pub run: Option<Run>,
    pub is_closed: bool,
}

impl Document {
    pub fn open(snapshot: Arc<Snapshot>, turn: Arc<Mutex<()>>) -> Arc<Self> {
        let current = Current {
            snapshot,
            round: Stop::default(),
            round_number: 0,
            quick: None,
            deep: Arc::default(),
            model: None,
            insight: Arc::default(),
            is_insight_due: true,
            run: None,
            is_closed: false,
        };
        Arc::new(Self {
            current: watch::Sender::new(current),
            turn,
            quick_lane: Mutex::default(),
            slow_lane: Mutex::default(),
            hurry: Notify::new(),
        })
    }

    pub fn current(&self) -> Current {
        self.current.borrow().clone()
    }

    /// Wakes the watchers. `change` must not call the session, whose callback comes back here.
    pub fn update(&self, change: impl FnOnce(&mut Current)) {
        self.current.send_modify(change);
    }

    pub fn update_run(&self, change: impl FnOnce(&mut Run)) {
        self.update(|current| current.run.iter_mut().next().map_or((), change));
    }

    pub fn watch(&self) -> Watcher {
        let mut receiver = self.current.subscribe();
        receiver.mark_changed();
        Watcher(receiver)
    }

    pub fn replace_snapshot(&self, snapshot: Arc<Snapshot>) {
        let Current { snapshot: old, run, .. } = self.current();
        old.outdated.raise();
        if let Some(run) = run {
            run.session.text_changed(snapshot.text().source().clone());
        }
        self.update(|current| (current.snapshot, current.quick, current.deep) = (snapshot, None, Arc::default()));
        self.recheck();
    }

    pub fn recheck(&self) {
        self.update(|current| {
            std::mem::take(&mut current.round).raise();
            (current.round_number, current.is_insight_due) = (current.round_number + 1, true);
        });
    }

    /// Ends the checks and the watchers. The run is the caller's to stop.
    pub fn close(&self) {
        self.update(|current| {
            current.round.raise();
            current.snapshot.outdated.raise();
            current.is_closed = true;
        });
    }
}

pub struct Watcher(watch::Receiver<Current>);

impl Watcher {
    /// The document once it has changed, or `None` when it is closed. The first call returns at once.
    pub async fn next(&mut self) -> Option<Current> {
        self.0.changed().await.ok()?;
        Some(self.0.borrow_and_update().clone()).filter(|current| !current.is_closed)
    }

    /// The next call of `next` also returns at once.
    pub async fn until(&mut self, condition: impl Fn(&Current) -> bool) {
        // An error means that the document is gone, which `next` reports.
        let _ = self.0.wait_for(|current| current.is_closed || condition(current)).await;
        self.0.mark_changed();
    }
}
