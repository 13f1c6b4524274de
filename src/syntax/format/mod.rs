//! Formatting. It sets spaces, indentation and alignment, and puts each item and language entry on its own line.
//! Within an item the line breaks are the author's, so no line is wrapped or joined.

mod lines;
mod pieces;
mod tables;

use unicode_width::UnicodeWidthStr;

use super::{ErrorKind, Parsed, SyntaxError, TokenKind, parse, tokens_in};
use lines::Line;

/// Formats a model or a data file. A text with syntax errors is refused, but not one that is merely unsupported.
pub fn format(text: &str) -> Result<String, Vec<SyntaxError>> {
    let parsed = parse(text);
    if !parsed.errors.is_empty() && !is_merely_unsupported(&parsed) {
        return Err(parsed.errors);
    }
    let mut pieces = pieces::of(text, &parsed);
    tables::align(&mut pieces);
    let mut formatted = String::from(if text.starts_with('\u{feff}') { "\u{feff}" } else { "" });
    write_lines(&mut formatted, &lines::lay_out(&pieces), line_end(text));
    Ok(formatted)
}

/// The grammar cannot read such items, so their brackets and ends have to show that they were told apart rightly.
fn is_merely_unsupported(parsed: &Parsed) -> bool {
    let is_whole = |(at, item): (usize, &super::ast::Item)| {
        let (tokens, mut open) = (tokens_in(&parsed.tokens, item.span), Vec::new());
        let is_matched = tokens.iter().all(|token| {
            open.extend(token.kind.opens().then_some(token.kind));
            token.kind != TokenKind::UnclosedString
                && token.kind.opener().is_none_or(|opener| open.pop() == Some(opener))
        });
        let has_end = tokens.last().is_some_and(|last| matches!(last.kind, TokenKind::ItemEnd | TokenKind::BlockEnd));
        is_matched && open.is_empty() && (has_end || at + 1 == parsed.tree.items.len())
    };
    parsed.errors.iter().all(|error| error.kind == ErrorKind::Unsupported)
        && parsed.tree.items.iter().enumerate().all(is_whole)
}

/// The comments that end neighbouring lines start in one column.
fn write_lines(out: &mut String, lines: &[Line], line_end: &str) {
    for run in lines.chunk_by(|a, b| a.comment.is_some() && b.comment.is_some()) {
        let column = run.iter().map(|line| line.code.width()).max().unwrap_or(0) + 1;
        for line in run {
            out.push_str(&line.code);
            if let Some(comment) = line.comment {
                out.push_str(&" ".repeat(column - line.code.width()));
                out.push_str(comment);
            }
            out.push_str(line_end);
        }
    }
}

/// The first that the text uses.
fn line_end(text: &str) -> &'static str {
    let first = text.find(['\r', '\n']).map_or("", |at| &text[at..]);
    ["\r\n", "\r"].into_iter().find(|end| first.starts_with(end)).unwrap_or("\n")
}

/// The lines of a text, whichever way they end.
fn split_lines(text: &str) -> impl Iterator<Item = &str> {
    text.split("\r\n").flat_map(|part| part.split(['\r', '\n']))
}
