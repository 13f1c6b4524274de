//! Which data files a model is read with.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::model::Sources;
use crate::syntax::ast::ItemKind;

/// The most files that are offered. Any other can still be chosen by its path.
const MOST_CHOICES: usize = 12;

pub fn is_data_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("dzn"))
}

#[derive(Default)]
pub struct Data {
    pub files: Vec<PathBuf>,
    /// The files to offer. Empty for a model that needs none.
    pub choices: Vec<PathBuf>,
    /// On its own, the model leaves a parameter without a value.
    pub is_needed: bool,
}

impl Data {
    /// Until the user has chosen, `rota.dzn` serves for `rota.mzn`.
    pub fn of(model: &Path, alone: &Sources, chosen: Option<&[PathBuf]>) -> Self {
        let is_needed = lacks_a_value(alone);
        let namesake = || Some(model.with_extension("dzn")).filter(|path| is_needed && path.is_file());
        Self {
            files: chosen.map_or_else(|| namesake().into_iter().collect(), <[_]>::to_vec),
            choices: if is_needed { choices(model) } else { Vec::new() },
            is_needed,
        }
    }

    pub fn is_lacking(&self) -> bool {
        self.is_needed && self.files.is_empty()
    }

    pub fn names(&self) -> String {
        self.files.iter().map(|path| name(path)).join(", ")
    }
}

fn lacks_a_value(sources: &Sources) -> bool {
    let (mut open, mut assigned) = (Vec::new(), FxHashSet::default());
    for item in sources.files.iter().flat_map(|file| &file.parsed.tree.items) {
        match &item.kind {
            ItemKind::Declaration(it) if !it.ty.is_var && it.value.is_none() => open.push(&it.name.text),
            ItemKind::Enum(it) if it.value.is_none() => open.push(&it.name.text),
            ItemKind::Assignment(it) => drop(assigned.insert(&it.name.text)),
            _ => {}
        }
    }
    open.iter().any(|name| !assigned.contains(name))
}

/// The data files beside a model and in its folder `data`, those that begin with the model's name first.
fn choices(model: &Path) -> Vec<PathBuf> {
    let folders = model.parent().into_iter().flat_map(|folder| [folder.to_owned(), folder.join("data")]);
    let paths = folders.flat_map(|folder| folder.read_dir().into_iter().flatten().flatten()).map(|entry| entry.path());
    let stem = model.file_stem().unwrap_or_default().to_string_lossy();
    let rank = |path: &PathBuf| (!name(path).starts_with(&*stem), path.clone());
    paths.filter(|path| is_data_file(path)).sorted_by_cached_key(rank).take(MOST_CHOICES).collect()
}

pub fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
