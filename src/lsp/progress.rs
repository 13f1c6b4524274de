//! A run's progress, for clients that do not draw it themselves.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use lsp_types::{WorkDoneProgress, WorkDoneProgressBegin, WorkDoneProgressEnd, WorkDoneProgressReport};
use serde_json::json;

use super::client::Client;
use super::document::{Document, Watcher};
use super::view::{Phase, View};
use crate::session::layout::percent_settled;

static TOKENS: AtomicU64 = AtomicU64::new(0);

/// Runs until the document closes.
pub async fn report(client: Client, document: Arc<Document>) {
    let mut watcher = document.watch();
    while let Some(current) = watcher.next().await {
        let view = View::of(&current);
        // Typing in a finished model passes through the other phases, and should not start a spinner.
        if view.phase == Phase::Asking {
            let token = format!("quacq/{}", TOKENS.fetch_add(1, Ordering::Relaxed));
            if client.request("window/workDoneProgress/create", json!({"token": token})).await.is_err() {
                return;
            }
            follow(&client, &token, view, &mut watcher).await;
        }
    }
}

async fn follow(client: &Client, token: &str, first: View, watcher: &mut Watcher) {
    let send = |step: WorkDoneProgress| client.notify("$/progress", json!({"token": token, "value": step}));
    let mut shown = figures(&first);
    let (message, percentage) = shown.clone();
    let begin = WorkDoneProgressBegin { title: "Learning".to_owned(), cancellable: None, message, percentage };
    send(WorkDoneProgress::Begin(begin));
    while let Some(current) = watcher.next().await {
        let view = View::of(&current);
        match view.phase {
            Phase::Thinking => {}
            Phase::Asking | Phase::Paused if shown == figures(&view) => {}
            Phase::Asking | Phase::Paused => {
                shown = figures(&view);
                let (message, percentage) = shown.clone();
                send(WorkDoneProgress::Report(WorkDoneProgressReport { cancellable: None, message, percentage }));
            }
            _ => break,
        }
    }
    send(WorkDoneProgress::End(WorkDoneProgressEnd::default()));
}

fn figures(view: &View) -> (Option<String>, Option<u32>) {
    let status = if view.phase == Phase::Paused { "Paused" } else { &view.message };
    (Some(format!("{status}: {}", view.summary())), percent_settled(view.progress).map(|percent| percent as u32))
}
