//! Reading a model for a command.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Failure, report};
use crate::basis::Sketch;
use crate::model::Analysis;
pub use crate::session::load::analyse;

#[derive(clap::Args)]
pub struct Data {
    /// A .dzn or .json file with values for the model's parameters; may be repeated
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    pub data: Vec<PathBuf>,
}

/// Prints the model's errors, if it has any, and fails.
pub fn model(path: &Path, data: &[PathBuf]) -> Result<Arc<Sketch>, Failure> {
    model_of(analyse(path, data)?)
}

pub fn model_of(analysis: Analysis<Sketch>) -> Result<Arc<Sketch>, Failure> {
    analysis.model.clone().ok_or_else(|| refuse(&analysis))
}

/// Prints the errors of a model that has some.
pub fn refuse(analysis: &Analysis<Sketch>) -> Failure {
    report::problems(analysis);
    let errors = super::count(analysis.problems.len(), "error");
    Failure::Message(format!("{} has {errors}", analysis.sources.main().path.display()))
}
