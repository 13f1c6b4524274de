//! Which files hold solutions, and which hold the data for those.

use std::path::{Path, PathBuf};

use ignore::WalkBuilder;
use itertools::Itertools;

use super::{Contents, Names, Unreadable};

const DATA_EXTENSIONS: [&str; 2] = ["dzn", "json"];
const EXTENSIONS: [&str; 11] = ["csv", "tsv", "txt", "json", "jsonl", "dzn", "sol", "out", "xlsx", "xlsm", "ods"];

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

/// The files of solutions at `path`, each with its data file if it has one.
pub fn files_with_data(
    path: &Path,
    names: &Names,
    notes: &mut Vec<String>,
) -> Result<Vec<(PathBuf, Option<PathBuf>)>, Unreadable> {
    if !path.is_dir() {
        return Ok(vec![(path.to_owned(), namesake(path, names)?)]);
    }
    let (mut files, mut data_files) = (Vec::new(), Vec::new());
    for entry in WalkBuilder::new(path).standard_filters(false).hidden(true).sort_by_file_name(Ord::cmp).build() {
        let file = entry.map_err(|error| Unreadable::of_file(path, error.to_string()))?.into_path();
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        // Excel keeps `~$name.xlsx` beside a workbook while that is open.
        if name.starts_with("~$") || (file.is_dir() && (file == path || !file.is_symlink())) {
            continue;
        }
        if !file.is_file() || !has_extension(&file, &EXTENSIONS) || name.ends_with(".answers.jsonl") {
            notes.push(format!("{}: passed over, since solutions are not kept in such a file", file.display()));
        } else if is_data(&file, names)? {
            data_files.push(file);
        } else {
            let data = namesake(&file, names)?;
            files.push((file, data));
        }
    }
    data_files.retain(|data| !files.iter().any(|(_, own)| own.as_ref() == Some(data)));
    for (file, data) in files.iter_mut().filter(|(_, data)| data.is_none()) {
        let beside = data_files.iter().filter(|data| data.parent() == file.parent());
        *data = beside.cloned().at_most_one().map_err(|several| {
            let several = several.map(|data| data.display().to_string()).join(" or ");
            let own = file.with_extension("dzn");
            Unreadable::of_file(file, format!("its data could be {several}; call the right one {}", own.display()))
        })?;
    }
    let unused = data_files.iter().filter(|&data| !files.iter().any(|(_, own)| own.as_ref() == Some(data)));
    notes.extend(unused.map(|data| format!("{}: passed over, since it holds data and no solution", data.display())));
    Ok(files)
}

/// `may.dzn` for `may.csv` or `may.solution.dzn`.
fn namesake(file: &Path, names: &Names) -> Result<Option<PathBuf>, Unreadable> {
    for stem in [file.to_owned(), file.with_extension("")] {
        for data in DATA_EXTENSIONS.map(|extension| stem.with_extension(extension)) {
            if data != file && data.is_file() && is_data(&data, names)? {
                return Ok(Some(data));
            }
        }
    }
    Ok(None)
}

fn is_data(file: &Path, names: &Names) -> Result<bool, Unreadable> {
    Ok(has_extension(file, &DATA_EXTENSIONS) && Contents::of(file, names)?.only_data(names).is_some())
}
