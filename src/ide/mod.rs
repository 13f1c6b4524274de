//! Hover, completion, rename and the rest, on byte offsets into the main file. Needs no ground model.

use std::sync::Arc;

use crate::model::{Model, Place, Sources};
use crate::syntax::Span;

/// What every name in one version of the sources refers to. Its cost follows the text's length.
pub struct Index {
    sources: Arc<Sources>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    /// A decision variable, or an array of them.
    Variable,
    /// A number, a set or a data array.
    Parameter,
    Enum,
    EnumMember,
    Function,
    /// Of a generator, a `let` or a function.
    Local,
    Placeholder,
}

/// Plain text.
pub struct Hover {
    pub span: Span,
    /// Model text, or empty.
    pub code: String,
    pub text: String,
}

pub struct Completion {
    pub label: String,
    pub kind: CompletionKind,
    pub detail: String,
    /// What it replaces: the word at the cursor, on one line.
    pub span: Span,
    pub text: String,
    /// The same with tab stops, in the snippet syntax of TextMate and LSP.
    pub snippet: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Symbol(SymbolKind),
    Keyword,
    Snippet,
}

pub struct Reference {
    pub place: Place,
    /// It declares or assigns the name.
    pub is_definition: bool,
}

pub struct OutlineItem {
    /// Never empty.
    pub name: String,
    pub detail: String,
    pub kind: OutlineKind,
    pub span: Span,
    /// Within `span`.
    pub selection: Span,
    pub children: Vec<OutlineItem>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutlineKind {
    Symbol(SymbolKind),
    Constraint,
    Learned,
    Language,
    Entry,
    Example,
    /// `solve` and `output`.
    Other,
}

/// Hides the lines after that of `span.start`, up to and including that of `span.end`.
pub struct Fold {
    pub span: Span,
    pub kind: FoldKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldKind {
    Code,
    Comment,
    Includes,
}

/// On one line.
pub struct SemanticToken {
    pub span: Span,
    pub kind: SemanticKind,
    pub is_declaration: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SemanticKind {
    Symbol(SymbolKind),
    /// A function of the standard library.
    Builtin,
    Keyword,
    Type,
    Number,
    String,
    Comment,
    Operator,
}

pub struct SignatureHelp {
    pub signatures: Vec<Signature>,
    pub active_signature: usize,
    pub active_parameter: usize,
}

pub struct Signature {
    pub label: String,
    /// Into `label`.
    pub parameters: Vec<Span>,
    pub documentation: String,
}

pub struct Rename {
    /// As a model writes them, in quotes where they need them.
    pub old: String,
    pub new: String,
    pub kind: SymbolKind,
    /// They may lie in included files too.
    pub edits: Vec<(Place, String)>,
}

impl Index {
    pub fn new(sources: Arc<Sources>) -> Self {
        Self { sources }
    }

    /// `model` is the last one without errors, and may be older than the text. It adds values and sizes.
    pub fn hover(&self, _offset: usize, _model: Option<&Model>) -> Option<Hover> {
        todo!()
    }

    /// Best first, and not filtered by the word typed so far. `?` is worth a trigger.
    pub fn completions(&self, _offset: usize) -> Vec<Completion> {
        todo!()
    }

    /// On an `include`, the start of that file.
    pub fn definition(&self, _offset: usize) -> Option<Place> {
        todo!()
    }

    /// In all files. Those in the main file are the highlights.
    pub fn references(&self, _offset: usize) -> Vec<Reference> {
        todo!()
    }

    pub fn outline(&self) -> Vec<OutlineItem> {
        todo!()
    }

    pub fn folds(&self) -> Vec<Fold> {
        todo!()
    }

    /// In order.
    pub fn semantic_tokens(&self) -> Vec<SemanticToken> {
        todo!()
    }

    /// Of the call or array access round the cursor. `(`, `[` and `,` are worth a trigger.
    pub fn signature_help(&self, _offset: usize) -> Option<SignatureHelp> {
        todo!()
    }

    /// The name that `rename` would change, or a sentence on why there is none.
    pub fn prepare_rename(&self, _offset: usize) -> Result<Span, String> {
        todo!()
    }

    pub fn rename(&self, _offset: usize, _new_name: &str) -> Result<Rename, String> {
        todo!()
    }
}
