//! Keeps the client up to date with a document: diagnostics, the run's state, and messages.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use lsp_types::{Diagnostic, MessageType, PublishDiagnosticsParams};
use serde_json::{Value, json};

use super::document::{Current, Document};
use super::snapshot::Buffer;
use super::view::{Phase, View};
use super::workspace::Workspace;
use super::{diagnostics, state};

pub const STATE: &str = "quacq/state";
const DIAGNOSTICS: &str = "textDocument/publishDiagnostics";

/// What the client has last been told.
#[derive(Default)]
struct Presenter {
    diagnostics: Option<(Option<i32>, Vec<Diagnostic>)>,
    state: Value,
    /// All that lenses and hints depend on, besides the text.
    controls: (Phase, Option<u64>, bool, String),
    ending: Option<String>,
    is_at_work: bool,
}

/// Runs until the document closes.
pub async fn present(workspace: Arc<Workspace>, document: Arc<Document>) {
    let (mut presenter, mut watcher) = (Presenter::default(), document.watch());
    while let Some(current) = watcher.next().await {
        let look = || {
            let view = View::of(&current);
            (diagnostics::all(&current, &view), view)
        };
        // A bug that one version brings out must not silence the later ones.
        let Ok((diagnostics, view)) = catch_unwind(AssertUnwindSafe(look)) else { continue };
        if let Some(diagnostics) = diagnostics {
            presenter.publish(&workspace, &current.snapshot.buffer, diagnostics);
        }
        if current.snapshot.abilities.question_view {
            presenter.send_state(&workspace, &current, &view);
        } else {
            presenter.announce_ending(&workspace, &view);
        }
        presenter.refresh_controls(&workspace, &current, &view);
        let is_at_work = view.is_running() && view.phase != Phase::Converged;
        if std::mem::replace(&mut presenter.is_at_work, is_at_work) != is_at_work {
            document.recheck();
        }
        for notice in current.run.iter().flat_map(|run| run.session.take_notices()) {
            workspace.warn(&document, notice);
        }
    }
    let uri = document.current().snapshot.buffer.uri.clone();
    // If it is open again already, what stands belongs to its successor.
    if workspace.document(&uri).is_none() {
        workspace.client.notify(DIAGNOSTICS, json!({"uri": uri, "diagnostics": []}));
    }
}

impl Presenter {
    fn publish(&mut self, workspace: &Workspace, buffer: &Buffer, diagnostics: Vec<Diagnostic>) {
        let latest = (buffer.version, diagnostics);
        if self.diagnostics.as_ref() != Some(&latest) {
            self.diagnostics = Some(latest.clone());
            workspace
                .client
                .notify(DIAGNOSTICS, json!(PublishDiagnosticsParams::new(buffer.uri.clone(), latest.1, latest.0)));
        }
    }

    fn send_state(&mut self, workspace: &Workspace, current: &Current, view: &View) {
        // Each keystroke in a finished model passes through this, which would make a panel flicker.
        // The state also says what the text needs, which is known only once it has been parsed.
        if view.is_settling && self.state["phase"] == "converged" || current.quick.is_none() {
            return;
        }
        let state = state::to_json(current, view);
        if self.state != state {
            self.state = state.clone();
            workspace.client.notify(STATE, state);
        }
    }

    /// Some editors show no text for a diagnostic, and a run must not end unnoticed.
    fn announce_ending(&mut self, workspace: &Workspace, view: &View) {
        let kind = match view.phase {
            // Typing passes through these, and brings the same ending back.
            Phase::Thinking | Phase::Paused => return,
            Phase::Idle | Phase::Asking => return self.ending = None,
            Phase::Converged => MessageType::INFO,
            Phase::Undecided | Phase::WeakLanguage | Phase::Conflict => MessageType::WARNING,
            Phase::Failed => MessageType::ERROR,
        };
        if self.ending.replace(view.message.clone()).as_ref() != Some(&view.message) {
            workspace.client.show(kind, &view.message);
        }
    }

    fn refresh_controls(&mut self, workspace: &Workspace, current: &Current, view: &View) {
        if view.phase == Phase::Thinking || current.quick.is_none() {
            return;
        }
        let id = view.question.as_ref().map(|question| question.asked.id);
        let controls = (view.phase, id, view.can_undo(), current.snapshot.data().names());
        if std::mem::replace(&mut self.controls, controls.clone()) == controls {
            return;
        }
        // Some clients reject these although they claim them. Nothing depends on the reply.
        let abilities = workspace.abilities();
        if abilities.refresh_lenses {
            workspace.client.tell("workspace/codeLens/refresh", Value::Null);
        }
        if abilities.refresh_hints {
            workspace.client.tell("workspace/inlayHint/refresh", Value::Null);
        }
    }
}
