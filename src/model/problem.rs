//! What is wrong with a model, and where.

use super::FileId;
use crate::syntax::{ErrorKind, Span, SyntaxError};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Place {
    pub file: FileId,
    pub span: Span,
}

/// An error, with which a model is not built, or one of `Model::remarks`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub code: Code,
    pub place: Place,
    pub title: String,
    /// What to do about it.
    pub help: Option<String>,
    pub fix: Option<Fix>,
}

/// Replaces `span`, in the problem's file, with `text`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub span: Span,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Code {
    Syntax,
    /// Good MiniZinc, outside the subset.
    Unsupported,
    Limit,
    /// An included or data file cannot be read, or includes itself.
    Include,
    UnknownName,
    /// Declared or assigned twice.
    Duplicate,
    /// Defined in terms of itself.
    Cycle,
    Type,
    /// A parameter without a value, or a variable without bounds.
    MissingValue,
    /// Outside its domain or index set, of the wrong length, or undefined.
    BadValue,
    Assertion,
    // The others are remarks, which leave the model usable.
    /// An undefined value makes a condition false.
    Undefined,
    Shadowed,
    /// Versions of MiniZinc read it differently.
    Precedence,
    Unbounded,
    UnusedData,
    /// MiniZinc would refuse the export.
    NotMinizinc,
}

impl Code {
    /// Users' scripts rely on these words.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::Unsupported => "unsupported",
            Self::Limit => "limit",
            Self::Include => "include",
            Self::UnknownName => "unknown-name",
            Self::Duplicate => "duplicate",
            Self::Cycle => "cycle",
            Self::Type => "type",
            Self::MissingValue => "missing-value",
            Self::BadValue => "bad-value",
            Self::Assertion => "assertion",
            Self::Undefined => "undefined",
            Self::Shadowed => "shadowed",
            Self::Precedence => "precedence",
            Self::Unbounded => "unbounded",
            Self::UnusedData => "unused-data",
            Self::NotMinizinc => "not-minizinc",
        }
    }
}

impl Problem {
    pub fn new(code: Code, place: Place, title: impl Into<String>) -> Self {
        Self { code, place, title: title.into(), help: None, fix: None }
    }

    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub fn of_syntax(file: FileId, error: &SyntaxError) -> Self {
        let code = match error.kind {
            ErrorKind::Invalid => Code::Syntax,
            ErrorKind::Unsupported => Code::Unsupported,
            ErrorKind::Limit => Code::Limit,
        };
        let fix = error.replacement.clone().map(|text| {
            let title = match text.trim() {
                "" => "Remove it".to_owned(),
                shown if error.span.range().is_empty() => format!("Insert `{shown}`"),
                shown => format!("Change to `{shown}`"),
            };
            Fix { title, span: error.span, text }
        });
        Self { help: error.help.clone(), fix, ..Self::new(code, Place { file, span: error.span }, &error.message) }
    }
}

/// The title and the help on one line, for a text that has no file to point into.
impl std::fmt::Display for Problem {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.help {
            Some(help) => write!(f, "{}; {help}", self.title),
            None => f.write_str(&self.title),
        }
    }
}
