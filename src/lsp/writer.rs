//! Brings what was learned into the buffer.
//!
//! Replies to `workspace/applyEdit` prove nothing: one editor confirms edits that it skipped, another replies before it
//! reports the change. So the edits are always derived from the latest text, until it needs none.

use std::sync::Arc;
use std::time::Duration;

use lsp_types::WorkspaceEdit;
use serde_json::json;
use tokio::time::timeout;

use super::client::Client;
use super::document::{Current, Document, Watcher};
use super::snapshot::{Snapshot, in_main};
use super::workspace::Workspace;
use crate::session::Edit;

/// How long the text may take to change after the client's reply.
const PATIENCE: Duration = Duration::from_secs(1);
const ATTEMPTS: usize = 3;

/// Runs until the document closes.
pub async fn write(workspace: Arc<Workspace>, document: Arc<Document>) {
    let mut watcher = document.watch();
    // The version of the text for which the client took no edit. Some clients ask their user each time.
    let mut given_up = None;
    let mut history = UndoWatch::default();
    while let Some(current) = watcher.next().await {
        let Some(run) = &current.run else { continue };
        let Some(edits) = pending(&current) else { continue };
        let (text, answers) = (current.snapshot.text().source(), run.session.state().progress.answers);
        if !edits.is_empty() && !run.is_stopped() && history.is_undoing(text, answers) {
            if !run.is_unwritten {
                document.update_run(|run| run.is_unwritten = true);
            }
            continue;
        }
        if edits.is_empty() {
            if run.is_stopped() {
                document.update(|current| current.run = None);
            }
            continue;
        }
        let attempt = Some(current.snapshot.buffer.version);
        if given_up == attempt || !current.snapshot.abilities.apply_edit {
            if !run.is_unwritten {
                document.update_run(|run| run.is_unwritten = true);
            }
            continue;
        }
        let is_unwritten = !deliver(&workspace.client, &current.snapshot, &edits, &mut watcher).await;
        document.update_run(|run| run.is_unwritten = is_unwritten);
        if **document.current().snapshot.text().source() == *Edit::apply_all(&edits, text) {
            history = UndoWatch { before_edit: Some((text.clone(), answers)), is_undoing: false };
        }
        if is_unwritten {
            given_up = attempt;
            let warning = "The editor did not take the learned constraints. A code action writes them.";
            workspace.warn(&document, warning.to_owned());
        }
    }
}

/// Notices the editor's own undo. Writing the edit again at once would keep the user from undoing anything before it.
#[derive(Default)]
struct UndoWatch {
    /// The text before the last edit, and the number of answers then.
    before_edit: Option<(Arc<str>, usize)>,
    is_undoing: bool,
}

impl UndoWatch {
    /// True from the moment that the last edit is taken back until the next answer.
    fn is_undoing(&mut self, text: &str, answers: usize) -> bool {
        self.before_edit.take_if(|(_, then)| *then != answers);
        self.is_undoing = self.before_edit.as_ref().is_some_and(|(before, _)| self.is_undoing || **before == *text);
        self.is_undoing
    }
}

/// The edits that the latest text needs. `None` while they are being worked out.
pub fn pending(current: &Current) -> Option<Vec<Edit>> {
    current.run.as_ref()?.session.edits(current.snapshot.text().source())
}

pub fn workspace_edit(snapshot: &Snapshot, edits: &[Edit]) -> WorkspaceEdit {
    snapshot.edit(edits.iter().map(|edit| (in_main(edit.span), &edit.text)))
}

/// Whether the client says that it applied the edits. They have no label, which Neovim would print each time.
pub async fn apply(client: &Client, snapshot: &Snapshot, edits: &[Edit]) -> bool {
    let reply = client.request("workspace/applyEdit", json!({"edit": workspace_edit(snapshot, edits)})).await;
    reply.is_ok_and(|reply| reply["applied"] == true)
}

/// Whether the text has changed, by these edits or by typing.
async fn deliver(client: &Client, snapshot: &Snapshot, edits: &[Edit], watcher: &mut Watcher) -> bool {
    for _ in 0..ATTEMPTS {
        let is_applied = apply(client, snapshot, edits).await;
        let change = watcher.until(|current| current.snapshot.buffer.version != snapshot.buffer.version);
        // Without versions, a second copy of an edit that is merely slow to be reported would be applied as well.
        let may_repeat = is_applied && snapshot.abilities.versioned_edits;
        if timeout(if is_applied && !may_repeat { PATIENCE * ATTEMPTS as u32 } else { PATIENCE }, change).await.is_ok()
        {
            return true;
        }
        if !may_repeat {
            break;
        }
    }
    false
}
