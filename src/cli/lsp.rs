//! `quacq lsp`.

use super::{Exit, Failure, Outcome};

#[derive(clap::Args)]
pub struct Args {
    /// Use standard input and output, as the server always does
    #[arg(long)]
    stdio: bool,
    /// The editor's process, which some editors pass; the server ends with its input
    #[arg(long = "clientProcessId", value_name = "ID")]
    client_process_id: Option<u64>,
}

pub fn run(_: Args) -> Outcome {
    let is_orderly =
        crate::lsp::serve().map_err(|error| Failure::Message(format!("cannot start the server: {error}")))?;
    // The protocol asks for status 1 when the client leaves without a shutdown.
    Ok(if is_orderly { Exit::Done } else { Exit::Findings })
}
