//! Text to a tree plus errors, always both, and formatting. Knows nothing of meaning.
//!
//! `lexer` makes tokens, `split` cuts them into items, and `parser` runs the grammar on each.

mod actions;
pub mod ast;
mod error;
mod explain;
mod format;
mod lexer;
mod limits;
mod parser;
mod span;
mod split;
#[cfg(test)]
mod tests;
mod token;
mod unsupported;
mod walk;

use std::borrow::Cow;

pub use error::{ErrorKind, SyntaxError};
pub use format::format;
pub use lexer::tokenize;
pub use limits::{MAX_HEIGHT, MAX_NESTING};
pub use parser::{Parsed, parse, parse_data, parse_expression};
pub use span::Span;
pub use split::innermost_open;
pub use token::{Token, TokenKind, item_keyword, keyword};

/// The name as a model must write it: in quotes unless it is a plain word and no keyword.
pub fn quote_name(name: &str) -> Cow<'_, str> {
    if !name.starts_with('\'') && TokenKind::of(name) == Some(TokenKind::Name) {
        Cow::Borrowed(name)
    } else {
        Cow::Owned(format!("'{name}'"))
    }
}

/// A name token without its quotes, backticks or `?`.
pub fn name_text(token: &str) -> &str {
    match token.as_bytes() {
        [b'\'' | b'`', .., _] => &token[1..token.len() - 1],
        [b'?', ..] => &token[1..],
        _ => token,
    }
}

/// The tokens that start within a span.
pub fn tokens_in(tokens: &[Token], span: Span) -> &[Token] {
    let before = |offset| tokens.partition_point(|token| token.span.start < offset);
    &tokens[before(span.start)..before(span.end)]
}

/// Where the line that holds an offset starts.
pub fn line_start(text: &str, offset: usize) -> usize {
    text[..offset].rfind(lexer::is_line_end).map_or(0, |end| end + 1)
}
