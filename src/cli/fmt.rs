//! `quacq fmt`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::{Exit, Failure, Outcome, load, report, say, walk};
use crate::check::Finding;
use crate::model::{FileId, Problem, SourceFile, Sources};
use crate::{files, syntax};

#[derive(clap::Args)]
pub struct Args {
    /// Models and data files, or folders to search for `.quacq` files
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,
    /// Write nothing, list the files that would change, and fail if there are any
    #[arg(long)]
    check: bool,
    // Formatting needs no data, but a script may pass the same options to every command.
    #[command(flatten)]
    _data: load::Data,
}

pub fn run(args: Args) -> Outcome {
    let exits = walk::models(&args.paths).map(|found| {
        let path = found.map_err(|(_, message)| Failure::Message(message));
        path.and_then(|path| format_file(&path, args.check)).unwrap_or_else(|failure| {
            say(format_args!("error: {failure}"));
            Exit::BadInput
        })
    });
    Ok(exits.max().unwrap_or_else(|| {
        say(walk::NONE_FOUND);
        Exit::Done
    }))
}

fn format_file(path: &Path, only_check: bool) -> Outcome {
    let file = files::read(path)?;
    match syntax::format(&file.text) {
        Ok(formatted) if formatted == file.text => Ok(Exit::Done),
        Ok(_) if only_check => {
            // The status tells as much, even when nobody reads the list.
            let _ = writeln!(io::stdout(), "{}", files::printable(&path.display().to_string()));
            Ok(Exit::Findings)
        }
        Ok(formatted) => {
            files::write(path, &formatted, file.encoding)?;
            say(format_args!("Formatted {}", path.display()));
            Ok(Exit::Done)
        }
        Err(errors) => {
            let findings = errors.iter().map(|error| Finding::from(&Problem::of_syntax(FileId::MAIN, error)));
            let mut sources = Sources::default();
            sources.files.push(SourceFile { path: path.to_owned(), text: file.text, parsed: Default::default() });
            report::findings(&sources, &findings.collect_vec());
            Ok(if only_check { Exit::Findings } else { Exit::BadInput })
        }
    }
}
