//! The scribe's thread. It reads each new text and works out the edits, so that no question waits for either.

use std::cell::LazyCell;
use std::sync::{Arc, Condvar, Mutex, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{guarded, lock};
use crate::basis::Sketch;
use crate::session::document::{Change, Document};
use crate::session::keeping::{Keeper, Start};
use crate::session::plan::{Gist, Planner};
use crate::session::rewrite::Rewriter;
use crate::session::{Edit, Setup, load, plain, spawn};

#[derive(Clone)]
pub struct Text {
    pub text: Arc<str>,
    /// Counts the texts of a run.
    pub number: u64,
}

/// All that the scribe knows of the run.
#[derive(Default)]
pub struct Brief {
    pub version: u64,
    pub model: Arc<Sketch>,
    pub start: Arc<Start>,
    /// The latest text without errors.
    pub document: Option<Arc<Document>>,
    pub is_paused: bool,
    pub has_failed: bool,
    pub gist: Option<Arc<Gist>>,
    pub entries: Vec<String>,
    pub answers: usize,
    pub learned_before: Option<Arc<[String]>>,
}

pub enum Event {
    Read(Reading),
    Planned(Plan),
    Panicked { cause: String, text_number: u64 },
}

pub struct Reading {
    pub text_number: u64,
    /// Or the text's first error.
    pub document: Result<Arc<Document>, Option<String>>,
    /// From the learner's model.
    pub change: Change,
}

#[derive(Default)]
pub struct Plan {
    /// Of the brief that it is for.
    pub version: u64,
    pub edits: Arc<[Edit]>,
    /// Those of the brief's entries that the text has by now.
    pub entries_found: Vec<String>,
    pub learned: Arc<[String]>,
    pub just_learned: Arc<[String]>,
    pub sentences: Arc<FxHashMap<String, String>>,
    pub remarks: Arc<[String]>,
}

/// A hold on the thread. Only the latest text and the latest brief are worked on.
#[derive(Clone, Default)]
pub struct Scribe(Arc<(Mutex<Inbox>, Condvar)>);

#[derive(Default)]
struct Inbox {
    text: Option<Text>,
    brief: Option<Brief>,
    is_closed: bool,
}

impl Scribe {
    pub fn start(&self, setup: Setup, post: impl Fn(Event) + Send + 'static) {
        let (scribe, post) = (self.clone(), Box::new(post));
        spawn("scribe", move || {
            let (brief, learned) = Default::default();
            let mut work = Work { scribe, setup, post, brief, is_plan_due: false, learned, text_number: 0 };
            while !work.scribe.is_closed() {
                if let Err(cause) = guarded(|| work.serve_one_model()) {
                    (work.brief.gist, work.brief.has_failed, work.is_plan_due) = (None, true, false);
                    (work.post)(Event::Panicked { cause, text_number: work.text_number });
                }
            }
        });
    }

    pub fn read(&self, text: Text) {
        self.leave(|inbox| inbox.text = Some(text));
    }

    pub fn brief(&self, brief: Brief) {
        self.leave(|inbox| inbox.brief = Some(brief));
    }

    pub fn close(&self) {
        self.leave(|inbox| inbox.is_closed = true);
    }

    fn leave(&self, change: impl FnOnce(&mut Inbox)) {
        change(&mut lock(&self.0.0));
        self.0.1.notify_one();
    }

    fn is_closed(&self) -> bool {
        lock(&self.0.0).is_closed
    }

    fn is_superseded(&self) -> bool {
        let inbox = lock(&self.0.0);
        inbox.text.is_some() || inbox.is_closed
    }
}

struct Work {
    scribe: Scribe,
    setup: Setup,
    post: Box<dyn Fn(Event)>,
    brief: Brief,
    is_plan_due: bool,
    /// The items of the last plan.
    learned: Arc<[String]>,
    text_number: u64,
}

impl Work {
    /// Returns when the learner's model changes, or the run is closed.
    fn serve_one_model(&mut self) {
        let model = self.brief.model.clone();
        let mut planner = Planner::new(&model, Keeper::new(&model, self.brief.start.clone()));
        loop {
            let (inbox, signal) = &*self.scribe.0;
            let is_idle =
                |it: &mut Inbox| it.text.is_none() && it.brief.is_none() && !it.is_closed && !self.is_plan_due;
            let mut inbox = signal.wait_while(lock(inbox), is_idle).unwrap_or_else(PoisonError::into_inner);
            if let Some(brief) = inbox.brief.take() {
                (self.brief, self.is_plan_due) = (brief, true);
            }
            if inbox.is_closed || !Arc::ptr_eq(&self.brief.model, &model) {
                return;
            }
            let text = inbox.text.take();
            drop(inbox);
            if let Some(text) = text {
                self.text_number = text.number;
                self.read(text, &mut planner).into_iter().for_each(|reading| (self.post)(Event::Read(reading)));
            } else {
                self.is_plan_due = false;
                let plan = self.plan(&mut planner);
                self.learned = plan.learned.clone();
                (self.post)(Event::Planned(plan));
            }
        }
    }

    /// `None` if a later text has come meanwhile.
    fn read(&self, Text { text, number }: Text, planner: &mut Planner<'_>) -> Option<Reading> {
        let Brief { model, document: previous, gist, has_failed, .. } = &self.brief;
        // An item that was fine until something else changed is outdated. One that the user is typing in is not.
        let untouched: FxHashSet<&str> = previous.iter().flat_map(|document| document.learned_texts()).collect();
        // Nor is one that the answers could not bring back, since the change may be a slip of the finger.
        let irreplaceable = LazyCell::new(|| {
            let both = previous.as_deref().zip(gist.as_deref());
            both.map(|(previous, gist)| unconfirmed_items(previous, model, gist)).unwrap_or_default()
        });
        let may_drop = |item: &str| untouched.contains(item) && !irreplaceable.contains(item);
        let document = match Document::read(&self.setup, text, &may_drop, &|| self.scribe.is_superseded()) {
            _ if self.scribe.is_superseded() => return None,
            Ok(document) if document.model.language.is_none() && !model.uses_common() => {
                Err(Some("the `language` block is gone".to_owned()))
            }
            Ok(document) => Ok(Arc::new(document)),
            Err(analysis) => Err(load::first_error(&analysis)),
        };
        let change = document.as_ref().map_or(Change::None, |document| match Change::between(model, &document.model) {
            _ if previous.is_none() || *has_failed => Change::Meaning,
            Change::None if planner.meets_new_candidates(document) => Change::Wording,
            change => change,
        });
        Some(Reading { text_number: number, document, change })
    }

    fn plan(&self, planner: &mut Planner<'_>) -> Plan {
        let brief = &self.brief;
        planner.keeper.follow(brief.answers);
        let mut plan = Plan { version: brief.version, learned: self.learned.clone(), ..Plan::default() };
        if let Some(document) = brief.document.as_ref().filter(|_| !brief.is_paused) {
            let mut rewriter =
                Rewriter::new(&document.text, document.tree()).starting_items_with(plain::keyword(&document.model));
            for entry in &brief.entries {
                if rewriter.has_entry(entry) {
                    plan.entries_found.push(entry.clone());
                } else {
                    rewriter.add_entry(entry);
                }
            }
            if let Some(gist) = &brief.gist {
                let worded = gist.learned.rules.iter().filter(|rule| !rule.words.is_empty());
                plan.sentences = Arc::new(worded.map(|rule| (rule.text.clone(), rule.words.clone())).collect());
                plan.remarks = gist.learned.remarks.clone().into();
                plan.learned = planner.rewrite(document, gist, &mut rewriter).into();
                plain::missing_includes(&document.model, &plan.learned).iter().for_each(|file| rewriter.include(file));
            }
            plan.edits = rewriter.finish().into();
        }
        if let Some(before) = &brief.learned_before {
            let before: FxHashSet<&String> = before.iter().collect();
            plan.just_learned = plan.learned.iter().filter(|item| !before.contains(item)).cloned().collect();
        }
        plan
    }
}

fn unconfirmed_items<'a>(document: &'a Document, model: &Sketch, gist: &Gist) -> FxHashSet<&'a str> {
    let is_unconfirmed = |part| model.basis.find(model, part).is_some_and(|id| gist.unconfirmed.contains(id.index()));
    let is_open_rule = |item| gist.learned.unconfirmed.iter().any(|text| text == document.model.body_of(item));
    let items =
        document.model.learned.iter().filter(|item| item.parts.iter().any(is_unconfirmed) || is_open_rule(item));
    items.map(|item| &document.text[item.place.span.range()]).collect()
}
