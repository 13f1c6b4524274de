//! What the answers say of each language entry and `learned` item, worked out before anyone hovers.

use std::time::Duration;

use rustc_hash::FxHashMap;

use super::document::{Current, Document};
use crate::check::counted;
use crate::learn::{self, Conclusions, Record, Status};
use crate::model::{Item, Model, Place};
use crate::session::answers::{self, Answers};
use crate::session::layout::record_words;
use crate::session::{self, Progress};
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
    pub fn new(model: &Model, records: &[Record], stop: &Stop) -> Self {
        let knowledge = learn::conclude(model, records, stop);
        let source = |place: Place| model.sources.file(place.file).text[place.span.range()].to_owned();
        let entries = model.language.as_ref().map_or(&[][..], |language| &language.entries);
        let mut open = vec![0; entries.len()];
        for candidate in model.basis.ids().filter(|&candidate| knowledge.status(candidate) == Status::Open) {
            if let Some(entry) = model.basis.relation(candidate).entry {
                open[entry] += 1;
            }
        }
        let mut notes = FxHashMap::default();
        for (entry, open) in entries.iter().zip(open) {
            let repeats = if entry.repeats { " Those that an earlier entry gives are counted there." } else { "" };
            let summary = format!("Gives {}, {open} still open.{repeats}", counted(entry.candidates, "candidate"));
            notes.entry(source(entry.place)).or_insert(Note { summary, details: Vec::new() });
        }
        for item in model.learned.iter().take_while(|_| !stop.is_raised()) {
            notes.insert(source(item.place), reasons(model, &*knowledge, item, LISTED_ANSWERS));
        }
        let (candidates, open) = knowledge.counts();
        Self { progress: Progress { answers: records.len(), candidates, open, ..Progress::default() }, notes }
    }

    pub fn note(&self, source: &str) -> Option<&Note> {
        self.notes.get(source)
    }
}

/// The answers behind a `learned` item, at most `limit` of them.
pub fn reasons(model: &Model, knowledge: &dyn Conclusions, item: &Item, limit: usize) -> Note {
    let records = session::reasons(model, knowledge, &item.parts);
    let summary = match records.len() {
        0 => "No recorded answer forces this item.".to_owned(),
        count if count > limit => format!("Learned from {count} answers, among them:"),
        count => format!("Learned from {}:", counted(count, "answer")),
    };
    Note { summary, details: records.iter().take(limit).map(|record| record_words(model, record)).collect() }
}

/// The document's answers as `model` reads them. Waits for the disk.
pub fn answers(current: &Current, model: &Model) -> Result<Answers, String> {
    match (&current.snapshot.buffer.path, &current.run) {
        (Some(path), _) => answers::read(&answers::path_for(path), model).map_err(|error| error.to_string()),
        (None, Some(run)) => {
            // The run may be at another version of the model, and only names carry over.
            let (its_model, records) = run.session.records();
            answers::parse(&answers::to_text(&its_model, &records), model).map_err(|damage| damage.message)
        }
        (None, None) => Ok(Answers::default()),
    }
}

/// The document once its insight is up to date, or after `patience`.
pub async fn wait_for(document: &Document, patience: Duration) -> Current {
    if document.current().is_insight_due {
        document.hurry.notify_one();
        let _ = tokio::time::timeout(patience, document.watch().until(|current| !current.is_insight_due)).await;
    }
    document.current()
}
