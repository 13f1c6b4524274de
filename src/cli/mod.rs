//! The command line. Each subcommand is a module with `Args` and `run(Args) -> Outcome`.

mod bench;
mod check;
mod export;
mod fmt;
mod init;
mod learn;
mod load;
mod log;
mod lsp;
mod report;
mod solve;
mod suggest;
mod walk;

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::check::counted as count;
use crate::files::{self, FileError};
use crate::session::spawn;

#[derive(Parser)]
#[command(name = "quacq", version, about, arg_required_else_help = true)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Ask questions, and write what is learned into the model
    Learn(Box<learn::Args>),
    /// Print the rules that past solutions suggest, and ask nothing
    Suggest(suggest::Args),
    /// Check models against themselves and their recorded answers
    Check(check::Args),
    /// Print solutions of a model
    Solve(solve::Args),
    /// Print a model as plain MiniZinc, or with every constraint written out
    Export(export::Args),
    /// Format models
    Fmt(fmt::Args),
    /// Measure questions and waiting times on benchmark problems
    Bench(bench::Args),
    /// Write a commented starter model
    Init(init::Args),
    /// Run the language server on standard input and output
    Lsp(lsp::Args),

    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

impl Command {
    fn run(self) -> Outcome {
        match self {
            Self::Learn(args) => learn::run(&args),
            Self::Suggest(args) => suggest::run(&args),
            Self::Check(args) => check::run(args),
            Self::Solve(args) => solve::run(args),
            Self::Export(args) => export::run(args),
            Self::Fmt(args) => fmt::run(args),
            Self::Bench(args) => bench::run(&args),
            Self::Init(args) => init::run(args),
            Self::Lsp(args) => lsp::run(args),

            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "quacq", &mut script);
                io::stdout().write_all(&script)?;
                Ok(Exit::Done)
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    /// Done, or clean.
    Done = 0,
    /// Findings, no solution, or learning stopped before convergence.
    Findings = 1,
    /// Bad usage or unreadable input.
    BadInput = 2,
}

/// Ends a command with status 2 and a message.
#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error("{0}")]
    Message(String),
    #[error(transparent)]
    File(#[from] FileError),
    /// From writing results. A reader that has gone, like `head`, is no error.
    #[error("cannot write the output: {}", files::cause(.0))]
    Output(#[from] io::Error),
}

type Outcome = Result<Exit, Failure>;

/// Prints a line on standard error. Unlike `eprintln!` it never panics, and users' text stays text.
fn say(message: impl Display) {
    let _ = writeln!(io::stderr(), "{}", files::printable(&message.to_string()));
}

/// Runs the `quacq` command with the process's arguments.
pub fn run() -> ExitCode {
    let command = Cli::parse().command;
    log::start();
    // A write past a limit on file size then fails like one to a full disk, and does not end the process halfway.
    #[cfg(unix)]
    // SAFETY: no handler is installed, and no other thread runs yet.
    unsafe {
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
    let exit = match spawn("command", move || command.run()).join() {
        Ok(Ok(exit)) => exit,
        Ok(Err(Failure::Output(error))) if error.kind() == io::ErrorKind::BrokenPipe => Exit::Done,
        Ok(Err(failure)) => {
            say(format_args!("error: {failure}"));
            Exit::BadInput
        }
        Err(panic) => std::panic::resume_unwind(panic),
    };
    ExitCode::from(exit as u8)
}
