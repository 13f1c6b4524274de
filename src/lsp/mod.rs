//! The language server: a thin front on `session`, `check` and `ide`.
//!
//! One thread handles the protocol and changes state. Anything slow reads a `Snapshot` on a thread of its own.
//! Each open `Document` has tasks that watch it: `checking` finds its faults, `present` tells the client of it,
//! `progress` reports on its run, and `writer` brings learned items into the buffer. No handler waits for the client.

mod abilities;
mod actions;
mod answering;
mod checking;
mod client;
mod commands;
mod control;
mod data;
mod diagnostics;
mod dispatch;
mod document;
mod editing;
mod hover;
mod insight;
mod memory;
mod navigation;
mod present;
mod progress;
mod rpc;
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
use std::sync::{Arc, mpsc};
use std::time::Duration;

use tokio::sync::oneshot;

use crate::session::{self, STACK_SIZE};
use client::Client;
use server::Server;
use spelling::Spellings;

/// How long the last messages may take to be written, in case the editor no longer reads.
const LAST_WORDS: Duration = Duration::from_secs(1);

/// Serves on standard input and output. Returns whether the client asked for a shutdown before it left.
pub fn serve() -> io::Result<bool> {
    memory::keep_little_in_reserve();
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().thread_stack_size(STACK_SIZE).build()?;
    let ((feed, input), (output, drain)) = (tokio::sync::mpsc::unbounded_channel(), mpsc::channel());
    let (spellings, (written, is_written)) = (Arc::new(Spellings::default()), mpsc::channel());
    let noted = spellings.clone();
    // An error on either side means that the editor has gone, which ends the input.
    session::spawn("input", move || drop(transport::receive(&feed, &noted)));
    session::spawn("output", move || drop(written.send(transport::send(&drain, &spellings))));

    let client = Client::new(output);
    let is_shut_down = runtime.block_on(dispatch::run(&Server::new(client.clone()), &client, input));
    client.hang_up();
    let _ = is_written.recv_timeout(LAST_WORDS);
    // Answers are on disk already, so nothing that is still at work is worth waiting for.
    runtime.shutdown_background();
    Ok(is_shut_down)
}

/// Does `work` off the protocol's thread. A panic becomes an error.
async fn in_background<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> rpc::Result<T> {
    let (sender, result) = oneshot::channel();
    // Boxed, so that the runtime's machinery is compiled once and not for each caller.
    let job: Box<dyn FnOnce() + Send> = Box::new(move || drop(sender.send(work())));
    tokio::task::spawn_blocking(job);
    result.await.map_err(|_| rpc::Error::internal())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_in_the_background_is_an_error() {
        let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
        assert_eq!(runtime.block_on(in_background(|| panic!("a bug"))), Err::<(), _>(rpc::Error::internal()));
        assert_eq!(runtime.block_on(in_background(|| 1)), Ok(1));
    }
}
