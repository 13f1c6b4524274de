//! A run's progress, for clients that do not draw it themselves.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use tower_lsp::Client;
use tower_lsp::lsp_types::notification::Progress;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::{
    NumberOrString, ProgressParams, ProgressParamsValue, WorkDoneProgress, WorkDoneProgressBegin,
    WorkDoneProgressCreateParams, WorkDoneProgressEnd, WorkDoneProgressReport,
};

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
            let token = NumberOrString::String(format!("quacq/{}", TOKENS.fetch_add(1, Ordering::Relaxed)));
            let create = WorkDoneProgressCreateParams { token: token.clone() };
            if client.send_request::<WorkDoneProgressCreate>(create).await.is_err() {
                return;
            }
            follow(&client, token, view, &mut watcher).await;
        }
    }
}

async fn follow(client: &Client, token: NumberOrString, first: View, watcher: &mut Watcher) {
    let send = |step| {
        client.send_notification::<Progress>(ProgressParams {
            token: token.clone(),
            value: ProgressParamsValue::WorkDone(step),
        })
    };
    let mut shown = figures(&first);
    let (message, percentage) = shown.clone();
    let begin = WorkDoneProgressBegin { title: "Learning".to_owned(), cancellable: None, message, percentage };
    send(WorkDoneProgress::Begin(begin)).await;
    while let Some(current) = watcher.next().await {
        let view = View::of(&current);
        match view.phase {
            Phase::Thinking => {}
            Phase::Asking | Phase::Paused if shown == figures(&view) => {}
            Phase::Asking | Phase::Paused => {
                shown = figures(&view);
                let (message, percentage) = shown.clone();
                send(WorkDoneProgress::Report(WorkDoneProgressReport { cancellable: None, message, percentage })).await;
            }
            _ => break,
        }
    }
    send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
}

fn figures(view: &View) -> (Option<String>, Option<u32>) {
    let status = if view.phase == Phase::Paused { "Paused" } else { &view.message };
    (Some(format!("{status}: {}", view.summary())), percent_settled(view.progress).map(|percent| percent as u32))
}
