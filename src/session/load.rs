//! Reads a model from disk, with the files that it includes and its data files.

use std::path::{Component, Path, PathBuf};

use crate::basis::Sketch;
use crate::files::{self, FileError};
use crate::model::{Analysis, Sources};

/// `text` stands for the file at `path`.
pub fn sources(path: &Path, text: String, data: &[PathBuf]) -> Sources {
    let mut loader = |path: &Path| files::read_included(path).map(|file| file.text).map_err(|error| error.to_string());
    Sources::load(path, text, data, &mut loader)
}

/// Fails when the model or a data file cannot be read. What is wrong inside them is among the analysis' problems.
pub fn analyse(path: &Path, data: &[PathBuf]) -> Result<Analysis<Sketch>, FileError> {
    let text = files::read(path)?.text;
    for path in data {
        files::read_included(path)?;
    }
    Ok(Sketch::build(sources(path, text, data), &|| false))
}

/// `model.quacq:3: what is wrong`
pub fn first_error(analysis: &Analysis<Sketch>) -> Option<String> {
    let problem = analysis.problems.first()?;
    let file = analysis.sources.file(problem.place.file);
    let line = 1 + file.text[..problem.place.span.start].matches(files::line_end(&file.text)).count();
    Some(match file.path.file_name() {
        Some(name) => format!("{}:{line}: {problem}", name.display()),
        None => format!("line {line}: {problem}"),
    })
}

/// The same file without `.` and `folder/..`. Links stay as they are written, except one that `..` steps out of.
pub fn without_detours(path: &Path) -> PathBuf {
    let mut direct = PathBuf::new();
    for component in path.components().filter(|component| *component != Component::CurDir) {
        if component == Component::ParentDir && direct.is_symlink() {
            direct = direct.canonicalize().unwrap_or(direct);
        }
        match component {
            Component::ParentDir if direct.file_name().is_some() => drop(direct.pop()),
            _ => direct.push(component),
        }
    }
    direct
}
