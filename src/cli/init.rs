//! `quacq init`

use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;

use super::{Exit, Failure, Outcome, say};
use crate::files::FileError;

const STARTER: &str = include_str!("starter.quacq");

#[derive(clap::Args)]
pub struct Args {
    /// The file to create
    #[arg(default_value = "model.quacq")]
    model: PathBuf,
}

pub fn run(Args { mut model }: Args) -> Outcome {
    if model.is_dir() {
        model.push("model.quacq");
    } else if model.extension().is_none() {
        model.set_extension("quacq");
    }
    let name = model.display().to_string();
    match File::create_new(&model).and_then(|mut file| file.write_all(STARTER.as_bytes())) {
        Ok(()) => {
            say(format_args!("Created {name}. Edit it, then run: quacq learn {}", shell_words::quote(&name)));
            Ok(Exit::Done)
        }
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
            Err(Failure::Message(format!("{name} exists already; give another name, as in `quacq init roster.quacq`")))
        }
        Err(error) => Err(FileError::Write(model, error).into()),
    }
}
