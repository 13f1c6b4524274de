//! What the answers say of each language entry and `learned` item, for a front to show.

use rustc_hash::FxHashMap;

use super::layout::record_words;
use super::{Progress, retraction};
use crate::basis::Sketch;
use crate::check::counted;
use crate::learn::{self, Conclusions, Record, Status};
use crate::model::{Constraint, Item, Place};
use crate::solver::Stop;

const LISTED_ANSWERS: usize = 8;

#[derive(Default)]
pub struct Insight {
    pub progress: Progress,
    /// By the source text of the entry or item, so that they outlast edits elsewhere.
    notes: FxHashMap<String, Note>,
}

#[derive(Clone, Default)]
pub struct Note {
    pub summary: String,
    pub details: Vec<String>,
}

impl Insight {
    pub fn new(model: &Sketch, records: &[Record], stop: &Stop) -> Self {
        // Drafting the built-in rules takes a moment, and most MiniZinc files that are opened have nothing to do with quacq.
        if model.language.is_none() && model.learned.is_empty() && records.is_empty() {
            return Self::default();
        }
        let conclusions = learn::conclude(model, records, stop);
        let source = |place: Place| model.sources.file(place.file).text[place.span.range()].to_owned();
        let entries = model.entries();
        let mut open = vec![0; entries.len()];
        for candidate in model.basis.ids().filter(|&candidate| conclusions.status(candidate) == Status::Open) {
            if let Some(entry) = model.basis.relation(candidate).entry {
                open[entry] += 1;
            }
        }
        let mut notes = FxHashMap::default();
        for (entry, share, open) in itertools::izip!(entries, &model.basis.shares, open) {
            let repeats = if share.repeats { " Those that an earlier entry gives are counted there." } else { "" };
            let summary = format!("Gives {}, {open} still open.{repeats}", counted(share.candidates, "candidate"));
            notes.entry(source(entry.place)).or_insert(Note { summary, details: Vec::new() });
        }
        for item in model.learned.iter().take_while(|_| !stop.is_raised()) {
            notes.insert(source(item.place), reasons(model, &*conclusions, item, LISTED_ANSWERS));
        }
        let (candidates, open) = conclusions.counts();
        Self { progress: Progress { answers: records.len(), candidates, open, ..Progress::default() }, notes }
    }

    pub fn note(&self, source: &str) -> Option<&Note> {
        self.notes.get(source)
    }
}

/// All the answers behind a `learned` item.
pub fn explain(model: &Sketch, records: &[Record], item: &Item) -> Note {
    reasons(model, &*learn::conclude(model, records, &Stop::default()), item, usize::MAX)
}

pub(super) fn reasons_in(model: &Sketch, records: &[Record], parts: &[Constraint]) -> Vec<Record> {
    retraction::reasons(model, &*learn::conclude(model, records, &Stop::default()), parts)
}

/// The answers behind a `learned` item, at most `limit` of them.
fn reasons(model: &Sketch, conclusions: &dyn Conclusions, item: &Item, limit: usize) -> Note {
    let records = retraction::reasons(model, conclusions, &item.parts);
    let summary = match records.len() {
        0 => "No recorded answer forces this item.".to_owned(),
        count if count > limit => format!("Learned from {count} answers, among them:"),
        count => format!("Learned from {}:", counted(count, "answer")),
    };
    Note { summary, details: records.iter().take(limit).map(|record| record_words(model, record)).collect() }
}
