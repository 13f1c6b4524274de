//! The models that a list of files and folders stands for.

use std::path::{Path, PathBuf};

use itertools::Itertools;

pub const NONE_FOUND: &str = "warning: found no `.quacq` file";

/// A model's path, or a folder that could not be searched and the reason.
pub type Found = Result<PathBuf, (PathBuf, String)>;

/// Each model once. A file that is named counts whatever it is called, and even when git ignores it.
pub fn models(paths: &[PathBuf]) -> impl Iterator<Item = Found> {
    let found = paths.iter().flat_map(|path| if path.is_dir() { search(path) } else { vec![Ok(path.clone())] });
    found.unique_by(|found| found.clone().map(|path| std::path::absolute(&path).unwrap_or(path)))
}

fn search(folder: &Path) -> Vec<Found> {
    let walk = ignore::WalkBuilder::new(folder).require_git(false).sort_by_file_path(Path::cmp).build();
    // Links to files count. A pipe or a device does not, because reading it might never end.
    let is_model = |path: &Path| path.extension().is_some_and(|it| it == "quacq") && (path.is_file() || !path.exists());
    let found = walk.filter_map(|entry| match entry {
        Ok(entry) => {
            is_model(entry.path()).then(|| Ok(entry.path().strip_prefix(".").unwrap_or(entry.path()).to_owned()))
        }
        Err(error) => error.is_io().then(|| Err((folder.to_owned(), format!("cannot search the folder: {error}")))),
    });
    found.collect()
}
