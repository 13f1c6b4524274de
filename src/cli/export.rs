//! `quacq export`.

use std::io::{self, Write};
use std::path::PathBuf;

use super::{Exit, Outcome, load};

#[derive(clap::Args)]
pub struct Args {
    /// The model
    model: PathBuf,
    /// What to print
    #[arg(long, value_enum, value_name = "FORMAT", default_value = "minizinc")]
    to: Format,
    #[command(flatten)]
    data: load::Data,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// One file that MiniZinc runs
    Minizinc,
    /// Declarations, then one line for each ground constraint
    Flat,
}

pub fn run(args: Args) -> Outcome {
    let model = load::model(&args.model, &args.data.data)?;
    let text = match args.to {
        Format::Minizinc => model.to_minizinc(),
        Format::Flat if model.variables.iter().any(|var| var.is_hidden) => {
            crate::model::build_written_out(model.sources.clone())
                .model
                .unwrap_or_else(|| model.model.clone())
                .to_flat()
        }
        Format::Flat => model.to_flat(),
    };
    io::stdout().write_all(text.as_bytes())?;
    Ok(Exit::Done)
}
