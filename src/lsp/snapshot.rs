//! One version of a document, and what follows from its text alone.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use lsp_types::{
    DocumentChanges, Location, OneOf, OptionalVersionedTextDocumentIdentifier, TextDocumentEdit, TextEdit, Url,
    WorkspaceEdit,
};

use super::abilities::Abilities;
use super::data::{self, Data};
use super::memory;
use super::text::Text;
use crate::basis::Sketch;
use crate::check::Finding;
use crate::files;
use crate::ide::Index;
use crate::model::{Analysis, Code, FileId, Place, SourceFile, Sources};
use crate::session::layout::learned_bodies;
use crate::session::load::without_detours;
use crate::solver::Stop;
use crate::syntax::Span;
use crate::syntax::ast::{Item, ItemKind};

/// A text as the editor has it.
#[derive(Clone)]
pub struct Buffer {
    pub uri: Url,
    /// `None` for an untitled buffer.
    pub path: Option<PathBuf>,
    /// `None` for an included file that is not open.
    pub version: Option<i32>,
    pub text: Text,
    /// A MiniZinc file, whose errors and help with editing are another tool's business.
    pub is_guest: bool,
}

/// Its methods work things out on first use, so call them in the background.
pub struct Snapshot {
    pub buffer: Buffer,
    pub abilities: Abilities,
    /// Raised when a newer snapshot takes its place.
    pub outdated: Stop,
    /// The other open documents, which count before the disk when they are included.
    others: Vec<Buffer>,
    /// The data files that the user has chosen, if any were.
    chosen_data: Option<Vec<PathBuf>>,
    sources: OnceLock<(Arc<Sources>, Data)>,
    included: OnceLock<Vec<Buffer>>,
    problems: OnceLock<Arc<[Finding]>>,
    index: OnceLock<Index>,
    analysis: OnceLock<Analysis<Sketch>>,
}

impl Snapshot {
    pub fn new(
        buffer: Buffer,
        others: Vec<Buffer>,
        chosen_data: Option<Vec<PathBuf>>,
        abilities: Abilities,
    ) -> Arc<Self> {
        Arc::new(Self {
            buffer,
            abilities,
            outdated: Stop::default(),
            others,
            chosen_data,
            sources: OnceLock::new(),
            included: OnceLock::new(),
            problems: OnceLock::new(),
            index: OnceLock::new(),
            analysis: OnceLock::new(),
        })
    }

    pub fn text(&self) -> &Text {
        &self.buffer.text
    }

    pub fn sources(&self) -> &Arc<Sources> {
        &self.loaded().0
    }

    pub fn data(&self) -> &Data {
        &self.loaded().1
    }

    fn loaded(&self) -> &(Arc<Sources>, Data) {
        self.sources.get_or_init(|| {
            let mut read = |path: &Path| match self.buffer.path {
                None => Err("an untitled buffer cannot include files; save it first".into()),
                Some(_) => self.read(path),
            };
            let path = self.buffer.path.as_deref().unwrap_or(Path::new("untitled.quacq"));
            let mut load = |data: &[PathBuf]| Sources::load(path, self.text().source().to_string(), data, &mut read);
            let alone = load(&[]);
            let data = self.buffer.path.as_ref().map(|path| Data::of(path, &alone, self.chosen_data.as_deref()));
            let data = data.unwrap_or_default();
            (Arc::new(if data.files.is_empty() { alone } else { load(&data.files) }), data)
        })
    }

    fn read(&self, path: &Path) -> Result<String, String> {
        match self.open_buffer(path) {
            Some(buffer) => Ok(buffer.text.source().to_string()),
            None => files::read_included(path).map(|file| file.text).map_err(|error| error.to_string()),
        }
    }

    fn open_buffer(&self, path: &Path) -> Option<&Buffer> {
        let real = path.canonicalize().ok();
        let is_same = |open: &Path| open == path || (real.is_some() && open.canonicalize().ok() == real);
        self.others.iter().find(|buffer| buffer.path.as_deref().is_some_and(is_same))
    }

    /// Errors of syntax, names and types.
    pub fn problems(&self) -> &Arc<[Finding]> {
        self.problems.get_or_init(|| {
            let problems = self.sources().check_types().into_iter();
            // A data file's names are declared in a model that it does not mention.
            problems.filter(|it| !self.is_data() || it.code == Code::Syntax).map(|it| (&it).into()).collect()
        })
    }

    pub fn is_data(&self) -> bool {
        self.buffer.path.as_deref().is_some_and(data::is_data_file)
    }

    pub fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(self.sources().clone()))
    }

    /// It has no model if the snapshot was outdated meanwhile.
    pub fn analysis(&self) -> &Analysis<Sketch> {
        self.analysis.get_or_init(|| Sketch::build(self.sources().clone(), &|| self.outdated.is_raised()))
    }

    /// Whether a change to the file at `path` might change the model. Returns at once.
    pub fn may_include(&self, path: &Path) -> bool {
        let Some(name) = path.file_name().and_then(|name| name.to_str()) else { return false };
        match self.sources.get() {
            Some((_, data)) if data::is_data_file(path) && (data.is_needed || !data.files.is_empty()) => true,
            Some((sources, _)) => sources.files.iter().any(|file| file.text.contains(name)),
            None => data::is_data_file(path) || self.text().source().contains("include"),
        }
    }

    /// Whether any other file might. Returns at once.
    pub fn may_read_other_files(&self) -> bool {
        self.text().source().contains("include") || self.sources.get().is_none_or(|(_, data)| data.is_needed)
    }

    /// A model that includes this file: an open one, or one in the same folder.
    pub fn includer(&self) -> Option<PathBuf> {
        let own = self.buffer.path.as_deref()?;
        let (name, real) = (own.file_name()?.to_str()?, own.canonicalize().ok()?);
        let beside = own.parent()?.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let beside = beside.filter(|path| path.extension().is_some_and(|extension| extension == "quacq"));
        self.others.iter().filter_map(|buffer| buffer.path.clone()).chain(beside).find(|path| {
            self.read(path).ok().filter(|text| text.contains(name)).is_some_and(|text| {
                let sources = Sources::load(path, text, &[], &mut |path| self.read(path));
                sources.files[1..].iter().any(|file| file.path.canonicalize().is_ok_and(|path| path == real))
            })
        })
    }

    pub fn items(&self) -> &[Item] {
        &self.sources().main().parsed.tree.items
    }

    pub fn source_of(&self, span: Span) -> &str {
        &self.text().source()[span.range()]
    }

    /// Each with its text, without keyword and `;`.
    pub fn learned_items(&self) -> impl Iterator<Item = (Span, &str)> {
        learned_bodies(self.sources())
    }

    /// Whether the model has a `language` block that lists all its candidates, with no `common` in it.
    pub fn has_listed_language(&self) -> bool {
        self.sources().files.iter().any(|file| {
            file.parsed.tree.items.iter().any(|item| {
                let ItemKind::Language(language) = &item.kind else { return false };
                language.entries.iter().all(|entry| &file.text[entry.span.range()] != "common")
            })
        })
    }

    /// A MiniZinc file without variables is a library, and nobody wants to learn that.
    pub fn can_be_learned(&self) -> bool {
        !self.is_data() && (!self.buffer.is_guest || self.first_variable().is_some())
    }

    fn first_variable(&self) -> Option<Span> {
        let declares_one = |item: &&Item| matches!(&item.kind, ItemKind::Declaration(it) if it.ty.is_var);
        self.items().iter().find(declares_one).map(|item| item.span)
    }

    /// Where a run shows itself: the `language` keyword, the first declaration of variables, or else the first word.
    pub fn anchor(&self) -> Span {
        let keyword = self.items().iter().find_map(|item| match &item.kind {
            ItemKind::Language(language) => Some(language.keyword),
            _ => None,
        });
        let first_word = self.sources().main().parsed.tokens.first().map(|token| token.span);
        keyword.or_else(|| self.first_variable()).or(first_word).unwrap_or_default()
    }

    pub fn buffer_of(&self, file: FileId) -> &Buffer {
        let Some(at) = file.0.checked_sub(1) else { return &self.buffer };
        let buffer = |file: &SourceFile| {
            self.open_buffer(&file.path).cloned().unwrap_or_else(|| {
                let path = without_detours(&file.path);
                Buffer {
                    uri: Url::from_file_path(&path).unwrap_or_else(|()| self.buffer.uri.clone()),
                    path: Some(path),
                    version: None,
                    is_guest: false,
                    text: Text::new(&file.text, self.abilities.encoding),
                }
            })
        };
        &self.included.get_or_init(|| self.sources().files[1..].iter().map(buffer).collect())[at as usize]
    }

    /// `line 3`, or `data.dzn:3`.
    pub fn short_name(&self, location: &Location) -> String {
        let line = location.range.start.line + 1;
        let path = location.uri.to_file_path().ok().filter(|_| location.uri != self.buffer.uri);
        match path.as_deref().and_then(|path| path.file_name()) {
            Some(name) => format!("{}:{line}", name.display()),
            None => format!("line {line}"),
        }
    }

    pub fn location(&self, place: Place) -> Location {
        let buffer = self.buffer_of(place.file);
        Location::new(buffer.uri.clone(), buffer.text.range(place.span))
    }

    /// An edit that the client applies only to this version, where it can tell.
    pub fn edit(&self, replacements: impl IntoIterator<Item = (Place, impl AsRef<str>)>) -> WorkspaceEdit {
        let mut by_file = std::collections::BTreeMap::<FileId, Vec<TextEdit>>::new();
        for (Place { file, span }, new_text) in replacements {
            by_file.entry(file).or_default().push(self.buffer_of(file).text.edit(span, new_text.as_ref()));
        }
        let changes = by_file.into_iter().map(|(file, edits)| (self.buffer_of(file), edits));
        if !self.abilities.versioned_edits {
            return WorkspaceEdit::new(changes.map(|(buffer, edits)| (buffer.uri.clone(), edits)).collect());
        }
        let changes = changes.map(|(buffer, edits)| {
            let version = buffer.version.map(|version| version.max(self.abilities.least_checked_version));
            TextDocumentEdit {
                text_document: OptionalVersionedTextDocumentIdentifier { uri: buffer.uri.clone(), version },
                edits: edits.into_iter().map(OneOf::Left).collect(),
            }
        });
        WorkspaceEdit { document_changes: Some(DocumentChanges::Edits(changes.collect())), ..WorkspaceEdit::default() }
    }
}

impl Drop for Snapshot {
    fn drop(&mut self) {
        memory::discard((self.sources.take(), self.index.take(), self.analysis.take()));
    }
}

pub fn in_main(span: Span) -> Place {
    Place { file: FileId::MAIN, span }
}
