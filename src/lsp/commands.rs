//! `workspace/executeCommand`.

use std::sync::Arc;
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::{MessageType, Url};

use super::document::{Current, Document};
use super::run::{Run, View};
use super::settings::Settings;
use super::snapshot::Snapshot;
use super::workspace::{Workspace, inert};
use super::{in_background, insight, writer};
use crate::learn;
use crate::session::{self, Refusal, Reply, Session, Setup};
use crate::solver::Stop;

pub const START: &str = "quacq.start";
pub const STOP: &str = "quacq.stop";
pub const UNDO: &str = "quacq.undo";
pub const ANSWER: &str = "quacq.answer";
pub const RETRACT: &str = "quacq.retract";
pub const EXPLAIN: &str = "quacq.explain";
pub const ADD_ENTRY: &str = "quacq.addEntry";
pub const ALL: [&str; 7] = [START, STOP, UNDO, ANSWER, RETRACT, EXPLAIN, ADD_ENTRY];

/// How long a run waits for the client's first settings.
const SETTINGS_PATIENCE: Duration = Duration::from_secs(2);
/// The most answers in a message.
const SHOWN_ANSWERS: usize = 20;

/// The protocol's `RequestFailed`, with a message for the user.
pub fn failure(message: impl AsRef<str>) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: inert(message.as_ref()).into(), data: None }
}

fn field<T: DeserializeOwned>(argument: &Value, name: &str) -> Result<T> {
    T::deserialize(&argument[name]).map_err(|error| Error::invalid_params(format!("the argument's `{name}`: {error}")))
}

pub async fn execute(workspace: &Workspace, name: &str, argument: &Value) -> Result<Option<Value>> {
    if !ALL.contains(&name) {
        return Err(Error::invalid_params(format!("there is no command {name}")));
    }
    let uri: Url = field(argument, "uri")?;
    let document = workspace.document(&uri).ok_or_else(|| failure(format!("{uri} is not open")))?;
    let _turn = document.turn.lock().await;
    match name {
        START if View::of(&document.current()).has_skipped => {
            call(start(workspace, &document).await?, Session::reopen_skipped).await?
        }
        START => drop(start(workspace, &document).await?),
        STOP => stop(&document).await?,
        UNDO => call(start(workspace, &document).await?, Session::undo).await?,
        ANSWER => answer(&document, argument).await?,
        RETRACT => retract(workspace, &document, field(argument, "item")?).await?,
        EXPLAIN => return explain(workspace, document.current(), field(argument, "item")?).await.map(Some),
        _ => {
            let entry: String = field(argument, "entry")?;
            call(start(workspace, &document).await?, move |session| session.add_entry(&entry)).await?;
        }
    }
    document.recheck();
    Ok(None)
}

async fn call(
    session: Arc<Session>,
    request: impl FnOnce(&Session) -> std::result::Result<(), Refusal> + Send + 'static,
) -> Result<()> {
    match in_background(move || request(&session)).await? {
        Ok(()) | Err(Refusal::Stale) => Ok(()),
        Err(refusal) => Err(failure(refusal.to_string())),
    }
}

pub fn live_session(current: &Current) -> Option<Arc<Session>> {
    current.run.as_ref().filter(|run| run.is_live()).map(|run| run.session.clone())
}

/// The session under way, or a new one.
async fn start(workspace: &Workspace, document: &Arc<Document>) -> Result<Arc<Session>> {
    if let Some(session) = live_session(&document.current()) {
        return Ok(session);
    }
    // One that has failed still holds the answers file.
    stop(document).await?;
    let mut settings = workspace.settings.subscribe();
    let _ = tokio::time::timeout(SETTINGS_PATIENCE, settings.wait_for(Option::is_some)).await;
    let options = settings.borrow().unwrap_or_default().options();

    let (snapshot, watched) = (document.current().snapshot, Arc::downgrade(document));
    let first = snapshot.clone();
    let begin = move || {
        if !first.has_language() && first.problems().is_empty() {
            return Err(failure("The model has no `language` block. A code action adds one."));
        }
        let setup = Setup { path: first.buffer.path.clone(), options, ..Setup::default() };
        let wake = move || watched.upgrade().map_or((), |document| document.update(|_| ()));
        Session::start(setup, first.text().source().clone(), wake).map_err(|refusal| failure(refusal.to_string()))
    };
    let session = Arc::new(in_background(begin).await??);
    let latest = document.current().snapshot;
    if !Arc::ptr_eq(&latest, &snapshot) {
        session.text_changed(latest.text().source().clone());
    }
    let run = Run { session: session.clone(), warnings: Vec::new(), is_unwritten: !latest.abilities.apply_edit };
    document.update(|current| current.run = Some(run));
    Ok(session)
}

/// The run stays with the document until its last edits are in the buffer.
async fn stop(document: &Document) -> Result<()> {
    if let Some(run) = document.current().run {
        in_background(move || run.session.stop()).await?;
        document.update(|_| ());
    }
    Ok(())
}

pub async fn stop_when_closed(document: Arc<Document>) -> Result<()> {
    let _turn = document.turn.lock().await;
    stop(&document).await
}

/// Makes a run under way go on with other settings.
pub async fn apply_settings(document: Arc<Document>, settings: Settings) -> Result<()> {
    let _turn = document.turn.lock().await;
    let Some(session) = live_session(&document.current()) else { return Ok(()) };
    in_background(move || session.set_options(settings.options())).await
}

async fn answer(document: &Document, argument: &Value) -> Result<()> {
    let id = field(argument, "id")?;
    let reply: Reply =
        serde_json::from_value(argument.clone()).map_err(|error| Error::invalid_params(error.to_string()))?;
    // Warnings have been seen by now, and may no longer be true. That an untitled buffer keeps nothing still is.
    if document.current().snapshot.buffer.path.is_some() {
        document.update_run(|run| run.warnings.clear());
    }
    match live_session(&document.current()) {
        Some(session) => call(session, move |session| session.answer(id, &reply)).await,
        None => Ok(()),
    }
}

fn find_item(snapshot: &Snapshot, item: &str) -> Result<usize> {
    let found = snapshot.learned_items().find(|&span| snapshot.source_of(span) == item);
    found.map(|span| span.start).ok_or_else(|| failure("That `learned` item is no longer in the model."))
}

async fn retract(workspace: &Workspace, document: &Document, item: String) -> Result<()> {
    let current = document.current();
    let (snapshot, session) = (current.snapshot.clone(), live_session(&current));
    if session.is_none() && !snapshot.abilities.apply_edit {
        return Err(failure("This editor takes no edits from the server. Start learning, then retract the item."));
    }
    let work = move || {
        let (snapshot, offset) = (&current.snapshot, find_item(&current.snapshot, &item)?);
        let edits = match session {
            Some(session) => session.retract(offset).map(|_| Vec::new()),
            None => session::retract(snapshot.buffer.path.as_deref(), snapshot.text().source(), offset),
        };
        edits.map_err(|refusal| failure(refusal.to_string()))
    };
    let edits = in_background(work).await??;
    if !edits.is_empty() {
        let client = workspace.client.clone();
        tokio::spawn(async move {
            if !writer::apply(&client, &snapshot, &edits).await {
                let warning = "The item's answers were taken back, but the editor did not remove it. Please delete it.";
                client.show_message(MessageType::WARNING, warning).await;
            }
        });
    }
    Ok(())
}

async fn explain(workspace: &Workspace, current: Current, item: String) -> Result<Value> {
    let work = move || {
        let offset = find_item(&current.snapshot, &item)?;
        let model = current.snapshot.analysis().model.as_ref();
        let found =
            model.and_then(|model| Some((model, model.learned.iter().find(|it| it.place.span.start == offset)?)));
        let (model, item) = found.ok_or_else(|| failure("The model has errors. Mend them first."))?;
        let answers = insight::answers(&current, model).map_err(failure)?;
        let knowledge = learn::conclude(model, &answers.records, &Stop::default());
        Ok::<_, Error>(insight::reasons(model, &*knowledge, item, usize::MAX))
    };
    let note = in_background(work).await??;
    let mut lines = vec![note.summary];
    lines.extend(note.details.iter().take(SHOWN_ANSWERS).map(|answer| format!("{answer}.")));
    if note.details.len() > SHOWN_ANSWERS {
        lines.push(format!("And {} more.", note.details.len() - SHOWN_ANSWERS));
    }
    workspace.show(MessageType::INFO, &lines.join("\n")).await;
    Ok(json!(note.details))
}
