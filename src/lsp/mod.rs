//! The language server: a thin front on `session`, `check` and `ide`.
//!
//! One thread handles the protocol and changes state. Anything slow reads a `Snapshot` on a thread of its own.
//! Each open `Document` has tasks that watch it: `checking` finds its faults, `present` tells the client of it,
//! `progress` reports on its run, and `writer` brings learned items into the buffer. No handler waits for the client.

mod abilities;
mod actions;
mod answering;
mod checking;
mod commands;
mod control;
mod data;
mod diagnostics;
mod document;
mod editing;
mod hover;
mod insight;
mod memory;
mod navigation;
mod present;
mod progress;
mod run;
mod server;
mod settings;
mod snapshot;
mod spelling;
mod state;
mod text;
mod transport;
mod view;
mod workspace;
mod writer;

use std::io;
use std::sync::atomic::Ordering;

use tower_lsp::LspService;

use crate::session::STACK_SIZE;
use server::Server;

/// Serves on standard input and output. Returns whether the client asked for a shutdown before it left.
pub fn serve() -> io::Result<bool> {
    memory::keep_little_in_reserve();
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().thread_stack_size(STACK_SIZE).build()?;
    let (service, socket) = LspService::build(Server::new).custom_method(present::STATE, Server::state).finish();
    let is_shut_down = service.inner().is_shut_down.clone();
    runtime.block_on(transport::serve(service, socket));
    // Answers are on disk already, so nothing that is still at work is worth waiting for.
    runtime.shutdown_background();
    Ok(is_shut_down.load(Ordering::Relaxed))
}

/// Does `work` off the protocol's thread. A panic becomes an error.
async fn in_background<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> tower_lsp::jsonrpc::Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(|_| transport::internal_error())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_panic_in_the_background_is_an_error() {
        assert_eq!(in_background(|| panic!("a bug")).await, Err::<(), _>(transport::internal_error()));
        assert_eq!(in_background(|| 1).await, Ok(1));
    }
}
