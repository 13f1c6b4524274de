//! `workspace/executeCommand`.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use lsp_types::{MessageType, Url};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::document::{Current, Document};
use super::rpc::{Error, Result};
use super::run::Run;
use super::settings::Settings;
use super::snapshot::Snapshot;
use super::view::View;
use super::workspace::Workspace;
use super::{data, in_background, insight, writer};
use crate::session::layout::is_same_code;
use crate::session::{self, Refusal, Reply, Session, Setup};

pub const START: &str = "quacq.start";
pub const STOP: &str = "quacq.stop";
pub const UNDO: &str = "quacq.undo";
pub const ANSWER: &str = "quacq.answer";
pub const RETRACT: &str = "quacq.retract";
pub const EXPLAIN: &str = "quacq.explain";
pub const ADD_ENTRY: &str = "quacq.addEntry";
pub const NARROW: &str = "quacq.narrow";
pub const SHOW_SOLUTION: &str = "quacq.showSolution";
pub const USE_DATA: &str = "quacq.useData";
pub const ADD_SOLUTIONS: &str = "quacq.addSolutions";
pub const ALL: [&str; 11] =
    [START, STOP, UNDO, ANSWER, RETRACT, EXPLAIN, ADD_ENTRY, NARROW, SHOW_SOLUTION, USE_DATA, ADD_SOLUTIONS];

/// How long a run waits for the client's first settings.
const SETTINGS_PATIENCE: Duration = Duration::from_secs(2);
/// The most answers in a message.
const SHOWN_ANSWERS: usize = 20;

fn field<T: DeserializeOwned>(argument: &Value, name: &str) -> Result<T> {
    T::deserialize(&argument[name]).map_err(|error| Error::invalid_params(format!("the argument's `{name}`: {error}")))
}

/// The paths in `files`. A relative one starts at the model's folder.
fn files(document: &Document, argument: &Value) -> Result<Vec<PathBuf>> {
    let model = document.current().snapshot.buffer.path.clone().unwrap_or_default();
    Ok(field::<Vec<PathBuf>>(argument, "files")?.iter().map(|path| model.with_file_name("").join(path)).collect())
}

pub async fn execute(workspace: &Arc<Workspace>, name: &str, argument: &Value) -> Result<Option<Value>> {
    if !ALL.contains(&name) {
        return Err(Error::invalid_params(format!("there is no command {name}")));
    }
    let uri: Url = field(argument, "uri")?;
    let document = workspace.document(&uri).ok_or_else(|| Error::failed(format!("{uri} is not open")))?;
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
        EXPLAIN => {
            let is_quiet = argument["quiet"] == true;
            return explain(workspace, document.current(), field(argument, "item")?, is_quiet).await.map(Some);
        }
        NARROW => {
            let narrowed = (field(argument, "id")?, field(argument, "range")?);
            document.update_run(|run| run.narrowed = Some(narrowed));
        }
        SHOW_SOLUTION => call(start(workspace, &document).await?, Session::show_solution).await?,
        USE_DATA if argument["files"].is_null() => drop(tokio::spawn(offer_data(workspace.clone(), document.clone()))),
        USE_DATA => use_data(workspace, &document, files(&document, argument)?).await?,
        ADD_SOLUTIONS => add_solutions(workspace, &document, files(&document, argument)?).await?,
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
        Err(refusal) => Err(Error::failed(refusal.to_string())),
    }
}

pub fn live_session(current: &Current) -> Option<Arc<Session>> {
    current.run.as_ref().filter(|run| run.is_live()).map(|run| run.session.clone())
}

/// The session under way, or a new one.
async fn start(workspace: &Workspace, document: &Arc<Document>) -> Result<Arc<Session>> {
    let current = document.current();
    let snapshot = current.snapshot.clone();
    let data = in_background(move || snapshot.data().files.clone()).await?;
    match current.run.filter(|run| run.is_live() && run.data == data) {
        Some(run) => Ok(run.session),
        None => restart(workspace, document, Vec::new()).await,
    }
}

/// A new session, which first takes in the past `solutions`.
async fn restart(workspace: &Workspace, document: &Arc<Document>, solutions: Vec<PathBuf>) -> Result<Arc<Session>> {
    // Even one that has failed still holds the answers file.
    stop(document).await?;
    let mut settings = workspace.settings.subscribe();
    let _ = tokio::time::timeout(SETTINGS_PATIENCE, settings.wait_for(Option::is_some)).await;
    let settings = settings.borrow().unwrap_or(workspace.first_settings());

    let (snapshot, watched) = (document.current().snapshot, Arc::downgrade(document));
    let first = snapshot.clone();
    let begin = move || {
        let setup = Setup { solutions, options: settings.options(first.has_listed_language()), ..setup(&first) };
        let wake = move || watched.upgrade().map_or((), |document| document.update(|_| ()));
        Session::start(setup, first.text().source().clone(), wake).map_err(|refusal| Error::failed(refusal.to_string()))
    };
    let session = Arc::new(in_background(begin).await??);
    let latest = document.current().snapshot;
    if !Arc::ptr_eq(&latest, &snapshot) {
        session.text_changed(latest.text().source().clone());
    }
    let (data, is_unwritten) = (snapshot.data().files.clone(), !latest.abilities.apply_edit);
    let run = Run { session: session.clone(), data, narrowed: None, warnings: Vec::new(), is_unwritten };
    document.update(|current| current.run = Some(run));
    Ok(session)
}

fn setup(snapshot: &Snapshot) -> Setup {
    Setup { path: snapshot.buffer.path.clone(), data: snapshot.data().files.clone(), ..Setup::default() }
}

/// A run under way goes on with the new data.
async fn use_data(workspace: &Workspace, document: &Arc<Document>, files: Vec<PathBuf>) -> Result<()> {
    if let Some(missing) = files.iter().find(|path| !path.is_file()) {
        return Err(Error::failed(format!("There is no file {}.", missing.display())));
    }
    workspace.choose_data(document, files);
    if live_session(&document.current()).is_some() {
        start(workspace, document).await?;
    }
    Ok(())
}

/// Lets the user pick among the data files near the model.
async fn offer_data(workspace: Arc<Workspace>, document: Arc<Document>) -> Result<()> {
    let snapshot = document.current().snapshot;
    let choices = in_background(move || snapshot.data().choices.clone()).await?;
    let question = if choices.is_empty() { "No `.dzn` file lies beside the model." } else { "Which data?" };
    let actions: Vec<_> = choices.iter().map(|path| json!({"title": data::name(path)})).collect();
    let offer = json!({"type": MessageType::INFO, "message": question, "actions": actions});
    let picked = workspace.client.request("window/showMessageRequest", offer).await?;
    let Some(path) = choices.into_iter().find(|path| picked["title"] == data::name(path)) else { return Ok(()) };
    let _turn = document.turn.lock().await;
    if let Err(error) = use_data(&workspace, &document, vec![path]).await {
        workspace.client.show(MessageType::ERROR, &error.message);
    }
    Ok(())
}

/// A file that cannot be read leaves the run as it was.
async fn add_solutions(workspace: &Workspace, document: &Arc<Document>, files: Vec<PathBuf>) -> Result<()> {
    let current = document.current();
    let was_running = live_session(&current).is_some();
    if !in_background(move || current.snapshot.analysis().model.is_some()).await? {
        return Err(Error::failed("Solutions can be read only once the model has its data and no errors."));
    }
    let added = restart(workspace, document, files).await;
    if added.is_err() && was_running {
        start(workspace, document).await?;
    }
    added.map(drop)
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
    document.watch().until(|_| false).await;
    let _turn = document.turn.lock().await;
    stop(&document).await
}

/// Makes a run under way go on with other settings.
pub async fn apply_settings(document: Arc<Document>, settings: Settings) -> Result<()> {
    let _turn = document.turn.lock().await;
    let Some(session) = live_session(&document.current()) else { return Ok(()) };
    let snapshot = document.current().snapshot;
    in_background(move || session.set_options(settings.options(snapshot.has_listed_language()))).await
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
    let found =
        snapshot.learned_items().find(|&(span, body)| snapshot.source_of(span) == item || is_same_code(body, item));
    found.map(|(span, _)| span.start).ok_or_else(|| Error::failed("That `learned` item is no longer in the model."))
}

async fn retract(workspace: &Workspace, document: &Document, item: String) -> Result<()> {
    let current = document.current();
    let (snapshot, session) = (current.snapshot.clone(), live_session(&current));
    if session.is_none() && !snapshot.abilities.apply_edit {
        return Err(Error::failed(
            "This editor takes no edits from the server. Start learning, then retract the item.",
        ));
    }
    let work = move || {
        let (snapshot, offset) = (&current.snapshot, find_item(&current.snapshot, &item)?);
        let edits = match session {
            Some(session) => session.retract(offset).map(|_| Vec::new()),
            None => session::retract(setup(snapshot), snapshot.text().source(), offset),
        };
        edits.map_err(|refusal| Error::failed(refusal.to_string()))
    };
    let edits = in_background(work).await??;
    if !edits.is_empty() {
        let client = workspace.client.clone();
        tokio::spawn(async move {
            if !writer::apply(&client, &snapshot, &edits).await {
                let warning = "The item's answers were taken back, but the editor did not remove it. Please delete it.";
                client.show(MessageType::WARNING, warning);
            }
        });
    }
    Ok(())
}

async fn explain(workspace: &Workspace, current: Current, item: String, is_quiet: bool) -> Result<Value> {
    let work = move || {
        let offset = find_item(&current.snapshot, &item)?;
        let model = current.snapshot.analysis().model.as_ref();
        let found =
            model.and_then(|model| Some((model, model.learned.iter().find(|it| it.place.span.start == offset)?)));
        let (model, item) = found.ok_or_else(|| Error::failed("The model has errors. Mend them first."))?;
        let answers = insight::answers(&current, model).map_err(Error::failed)?;
        Ok::<_, Error>(session::insight::explain(model, &answers.records, item))
    };
    let note = in_background(work).await??;
    let mut lines = vec![note.summary];
    lines.extend(note.details.iter().take(SHOWN_ANSWERS).map(|answer| format!("{answer}.")));
    if note.details.len() > SHOWN_ANSWERS {
        lines.push(format!("And {} more.", note.details.len() - SHOWN_ANSWERS));
    }
    if !is_quiet {
        workspace.client.show(MessageType::INFO, &lines.join("\n"));
    }
    Ok(json!(note.details))
}
