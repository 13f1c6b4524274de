//! The object of `quacq/state`, from which a plug-in draws a document's run.

use itertools::Itertools;
use serde_json::{Value, json};

use super::document::Current;
use super::view::{OpenQuestion, View};
use crate::learn::{Purpose, Question};
use crate::session::Progress;
use crate::session::layout::{sentence_of, vocabulary};

/// The document's text must have been parsed.
pub fn to_json(current: &Current, view: &View) -> Value {
    let Progress { answers, open, candidates, .. } = view.progress;
    let data = current.snapshot.data();
    let paths =
        |paths: &[std::path::PathBuf]| paths.iter().map(|path| path.to_string_lossy().into_owned()).collect_vec();
    json!({
        "uri": current.snapshot.buffer.uri,
        "phase": view.phase,
        "title": view.title,
        "message": view.message,
        "question": view.question.as_ref().map(question),
        "conflict": view.conflict,
        "conflictHeading": view.conflict_heading(),
        "progress": {"answers": answers, "open": open, "candidates": candidates, "learned": view.learned_items},
        "summary": view.summary(),
        "learned": view.state.as_ref().map_or(&[][..], |state| &state.just_learned),
        "rules": rules(current, view),
        "remarks": view.remarks,
        "proposals": view.proposals,
        "warnings": view.warnings,
        "data": {"files": paths(&data.files), "choices": paths(&data.choices), "isNeeded": data.is_needed},
        "canUndo": view.can_undo(),
    })
}

fn question(question: &OpenQuestion) -> Value {
    let mut json = question.asked.to_json(&question.model);
    json["purpose"] = json!(match question.asked.purpose {
        Purpose::Learn | Purpose::Probe { .. } | Purpose::Carried => "learn",
        Purpose::SpotCheck => "spot-check",
        Purpose::Review => "review",
        Purpose::Recheck => "recheck",
    });
    json["layout"] = json!(question.layout);
    if let Question::Example(_) = question.asked.question {
        json["vocabulary"] = json!(vocabulary(&question.model));
    }
    json
}

fn rules(current: &Current, view: &View) -> Vec<Value> {
    let rule = |text: &str, words: Option<&String>| json!({"text": text, "words": words.map_or("", String::as_str)});
    match &view.state {
        Some(state) => state.learned.iter().map(|text| rule(text, sentence_of(state, text))).collect(),
        None => current.snapshot.learned_items().map(|(_, text)| rule(text, None)).collect(),
    }
}
