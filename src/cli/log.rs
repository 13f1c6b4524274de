//! What quacq is doing, on standard error, for those who work on it.

use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

const VARIABLE: &str = "QUACQ_LOG";

/// The variable holds a level, or levels by module: `info,quacq::learn=debug`.
pub fn start() {
    let Ok(wanted) = std::env::var(VARIABLE) else { return };
    match wanted.parse::<Targets>() {
        Ok(targets) => {
            let lines = tracing_subscriber::fmt::layer().with_writer(std::io::stderr).with_thread_names(true);
            let lines = lines.with_timer(tracing_subscriber::fmt::time::uptime());
            tracing_subscriber::registry().with(lines).with(targets).init();
        }
        Err(error) => super::say(format_args!("warning: {VARIABLE} is ignored: {error}")),
    }
}
