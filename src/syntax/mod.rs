//! Text to a tree plus errors, always both, and formatting. Knows nothing of meaning.

pub mod ast;
mod error;
mod span;

pub use error::{ErrorKind, SyntaxError};
pub use span::Span;

/// The most brackets, `if`s and `let`s that may be open at once.
pub const MAX_NESTING: usize = 200;
/// The most expressions on a path down the tree, and so the most terms in `a + b + …`.
pub const MAX_HEIGHT: usize = 5_000;

#[derive(Clone, Debug, Default)]
pub struct Parsed {
    pub tree: ast::Tree,
    /// In order of place.
    pub errors: Vec<SyntaxError>,
}

/// Parses a model.
pub fn parse(_text: &str) -> Parsed {
    todo!()
}

/// Parses a `.dzn` file. Items other than assignments are errors.
pub fn parse_data(_text: &str) -> Parsed {
    todo!()
}

/// Parses a text that is one expression, such as a typed constraint. A final `;` is allowed.
pub fn parse_expression(_text: &str) -> Result<ast::Expr, SyntaxError> {
    todo!()
}

/// Formats a model or a data file. A text with syntax errors is refused.
pub fn format(_text: &str) -> Result<String, Vec<SyntaxError>> {
    todo!()
}

/// The name as a model must write it: in quotes unless it is a plain word and no keyword.
pub fn quote_name(_name: &str) -> std::borrow::Cow<'_, str> {
    todo!()
}
