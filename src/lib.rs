//! Finishes partly written constraint models by asking questions.
//!
//! The supported interfaces are the `quacq` command and its language server. This library only starts them.

mod basis;
mod bench;
mod check;
mod cli;
mod files;
#[cfg(any(test, fuzzing))]
pub mod fuzz;
mod ide;
mod learn;
mod lsp;
mod model;
mod pattern;
mod reason;
mod rules;
mod session;
mod solver;
mod syntax;

pub use cli::run;
