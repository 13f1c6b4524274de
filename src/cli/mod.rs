//! The command line.

/// Runs the `quacq` command with the process's arguments.
pub fn run() -> std::process::ExitCode {
    todo!()
}
