//! What the parser has to say about a text.

use super::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub kind: ErrorKind,
    pub span: Span,
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    Invalid,
    /// Good MiniZinc, outside the subset.
    Unsupported,
    /// Past a limit on nesting or length.
    Limit,
}
