//! A model's text together with the files that it includes and its data files.

use std::path::{Component, Path, PathBuf};

use super::limits::{MAX_FILES, MAX_SOURCE_BYTES, MAX_TOKENS, amount};
use super::{Code, Place, Problem, json, library, typing};
use crate::syntax::ast::{self, ItemKind};
use crate::syntax::{self, Parsed};

/// Into `Sources::files`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

impl FileId {
    pub const MAIN: Self = Self(0);
    /// A text that is read against a finished model. No place that leaves this module has it.
    pub(super) const FRAGMENT: Self = Self(u32::MAX);
    /// The meaning of a function of the library. No place that leaves this module has it either.
    pub(super) const LIBRARY: Self = Self(u32::MAX - 1);
}

#[derive(Clone, Debug)]
pub struct SourceFile {
    pub path: PathBuf,
    pub text: String,
    pub parsed: Parsed,
}

#[derive(Clone, Debug, Default)]
pub struct Sources {
    /// The main file comes first.
    pub files: Vec<SourceFile>,
    /// The `include` items that name a part of MiniZinc's library.
    pub(super) standard_includes: Vec<Place>,
    /// Files that could not be had.
    pub(super) problems: Vec<Problem>,
}

/// Gives a file's text, or a whole sentence on why it cannot be read.
pub type Loader<'a> = dyn FnMut(&Path) -> Result<String, String> + 'a;

/// An item's file, and its number there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ItemId(pub FileId, usize);

impl Sources {
    /// Parses `text`, and fetches what it includes (relative to `path`) and the `data` files.
    pub fn load(path: &Path, text: String, data: &[PathBuf], loader: &mut Loader<'_>) -> Self {
        let mut loading = Loading { sources: Self::default(), loader, seen: Vec::new(), open: Vec::new(), bytes: 0 };
        loading.add(path, text, false, Place::default());
        for path in data {
            if let Err(cause) = loading.fetch(path, true, Place::default()) {
                loading.sources.problems.push(Problem::new(Code::Include, Place::default(), cause));
            }
        }
        loading.sources
    }

    /// A model that includes no local file.
    pub fn of_text(text: &str) -> Self {
        let mut no_files = |path: &Path| Err(format!("cannot read {}: the model is in no folder", path.display()));
        Self::load(Path::new("model.quacq"), text.to_owned(), &[], &mut no_files)
    }

    pub fn file(&self, id: FileId) -> &SourceFile {
        &self.files[id.0 as usize]
    }

    pub fn main(&self) -> &SourceFile {
        self.file(FileId::MAIN)
    }

    pub fn text_at(&self, place: Place) -> &str {
        &self.file(place.file).text[place.span.range()]
    }

    /// Errors of syntax, names and types, in order of place. Evaluates nothing, so its cost follows the text's length.
    pub fn check_types(&self) -> Vec<Problem> {
        typing::check(self).1
    }

    pub(super) fn item(&self, id: ItemId) -> &ast::Item {
        &self.file(id.0).parsed.tree.items[id.1]
    }

    pub(super) fn place_of(&self, id: ItemId) -> Place {
        Place { file: id.0, span: self.item(id).span }
    }

    pub(super) fn items(&self) -> impl Iterator<Item = (ItemId, &ast::Item)> {
        (0..).map(FileId).zip(&self.files).flat_map(|(id, file)| {
            file.parsed.tree.items.iter().enumerate().map(move |(at, item)| (ItemId(id, at), item))
        })
    }
}

struct Loading<'a, 'l> {
    sources: Sources,
    loader: &'a mut Loader<'l>,
    seen: Vec<PathBuf>,
    /// The files whose includes are being read, outermost first.
    open: Vec<PathBuf>,
    bytes: usize,
}

impl Loading<'_, '_> {
    fn add(&mut self, path: &Path, mut text: String, is_data: bool, from: Place) {
        if let Some(problem) = self.past_a_limit(&text, from) {
            self.sources.problems.push(problem);
            if !self.sources.files.is_empty() {
                return;
            }
            text.clear();
        }
        let file = FileId(self.sources.files.len() as u32);
        let parsed = if is_data { syntax::parse_data(&text) } else { syntax::parse(&text) };
        let includes = parsed.tree.items.iter().filter_map(|item| match &item.kind {
            ItemKind::Include(name) => Some((name.text.clone(), Place { file, span: item.span })),
            _ => None,
        });
        let includes: Vec<_> = includes.collect();
        self.sources.files.push(SourceFile { path: path.to_owned(), text, parsed });
        self.seen.push(tidy(path));
        self.open.push(tidy(path));
        for (name, place) in includes {
            self.include(&path.parent().unwrap_or(Path::new("")).join(&name), &name, place);
        }
        self.open.pop();
    }

    fn past_a_limit(&mut self, text: &str, from: Place) -> Option<Problem> {
        self.bytes += text.len();
        let earlier: usize = self.sources.files.iter().map(|file| file.parsed.tokens.len()).sum();
        let less_data = "leave out data that the constraints don't use, or write repeated constraints with `forall`";
        let (limit, help) = if self.sources.files.len() >= MAX_FILES {
            (format!("{MAX_FILES} files"), "look for files that include each other through a link")
        } else if self.bytes > MAX_SOURCE_BYTES {
            (format!("{} MB", MAX_SOURCE_BYTES >> 20), less_data)
        } else if earlier + text.len() > MAX_TOKENS && earlier + syntax::tokenize(text).len() > MAX_TOKENS {
            (format!("{} words and signs", amount(MAX_TOKENS as u64)), less_data)
        } else {
            return None;
        };
        let title = format!("with its includes and data, the model passes the limit of {limit}");
        Some(Problem::new(Code::Limit, from, title).with_help(help))
    }

    fn include(&mut self, path: &Path, name: &str, place: Place) {
        let is_data = has_extension(path, "dzn");
        let problem = if library::is_standard_file(name) {
            return self.sources.standard_includes.push(place);
        } else if has_extension(path, "json") {
            Problem::new(Code::Include, place, "data in JSON cannot be included").with_help("give it with `--data`")
        } else if self.open.contains(&tidy(path)) {
            Problem::new(Code::Include, place, format!("\"{name}\" includes itself, by way of this item"))
                .with_help("remove this `include`")
        } else {
            match self.fetch(path, is_data, place) {
                Ok(()) => return,
                Err(_) if library::may_be_standard_file(name) && !path.exists() => {
                    return self.sources.standard_includes.push(place);
                }
                Err(cause) => Problem::new(Code::Include, place, cause),
            }
        };
        self.sources.problems.push(problem);
    }

    fn fetch(&mut self, path: &Path, is_data: bool, from: Place) -> Result<(), String> {
        let has_given_up = self.sources.problems.last().is_some_and(|problem| problem.code == Code::Limit);
        if !has_given_up && !self.seen.contains(&tidy(path)) {
            let mut text = (self.loader)(path)?;
            if has_extension(path, "json") {
                let converted = json::as_assignments(&text, &self.sources);
                text = converted.map_err(|cause| format!("cannot read {}: {cause}", path.display()))?;
            }
            self.add(path, text, is_data, from);
        }
        Ok(())
    }
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// Without `.` and `folder/..`, so that two ways to write one path compare equal.
fn tidy(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let mut tidy = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if tidy.file_name().is_some() => drop(tidy.pop()),
            _ => tidy.push(component),
        }
    }
    tidy
}
