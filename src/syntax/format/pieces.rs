//! The tokens and comments to write, with the line breaks between them.

use itertools::Itertools;

use super::split_lines;
use crate::syntax::TokenKind::{self, *};
use crate::syntax::ast::ItemKind;
use crate::syntax::token::plain_spelling;
use crate::syntax::{Parsed, Span, tokens_in};

pub struct Piece<'a> {
    /// `None` for a comment.
    pub kind: Option<TokenKind>,
    pub text: &'a str,
    /// Before it: none, one, or two for an empty line.
    pub breaks: usize,
    /// Extra spaces before it.
    pub padding: usize,
    /// It opens a list whose later lines start under its first element.
    pub opens_table: bool,
}

impl Piece<'_> {
    pub fn is_line_comment(&self) -> bool {
        self.text.starts_with('%')
    }
}

struct Part {
    kind: Option<TokenKind>,
    /// Empty for a `;` that the text lacks.
    span: Span,
    needs_own_line: bool,
}

pub fn of<'a>(text: &'a str, parsed: &Parsed) -> Vec<Piece<'a>> {
    let comments = parsed.tree.comments.iter().map(|&span| Part { kind: None, span, needs_own_line: false });
    let mut pieces: Vec<Piece> = Vec::new();
    let mut end = 0;
    for part in tokens(parsed).into_iter().merge_by(comments, |token, comment| token.span <= comment.span) {
        let written = split_lines(&text[end..part.span.start]).take(3).count() - 1;
        let breaks = match pieces.last() {
            None => 0,
            Some(previous) => breaks_between(previous, &part, written),
        };
        end = part.span.end;
        let source = &text[part.span.range()];
        let text = if source.is_empty() { ";" } else { plain_spelling(source).unwrap_or(source).trim_end() };
        pieces.push(Piece { kind: part.kind, text, breaks, padding: 0, opens_table: false });
    }
    pieces
}

fn breaks_between(previous: &Piece, part: &Part, written: usize) -> usize {
    let is_joined = matches!(
        (previous.kind, part.kind),
        (Some(_), Some(ItemEnd | Semicolon)) | (Some(Language | Example(_)), Some(OpenBrace))
    );
    if is_joined {
        return 0;
    }
    let at_bracket = previous.kind.is_some_and(TokenKind::opens) || part.kind.is_some_and(TokenKind::closes);
    written.clamp(usize::from(part.needs_own_line), if at_bracket { 1 } else { 2 })
}

/// With a `;` after each entry and each item, except after a `language` block.
fn tokens(parsed: &Parsed) -> Vec<Part> {
    let mut parts: Vec<Part> = Vec::new();
    let supply = |parts: &mut Vec<Part>, kind| {
        if let Some(last) = parts.last().filter(|last| last.kind != Some(kind)) {
            parts.push(Part { kind: Some(kind), span: Span::new(last.span.end, last.span.end), needs_own_line: false });
        }
    };
    for item in &parsed.tree.items {
        let language = if let ItemKind::Language(language) = &item.kind { Some(language) } else { None };
        let entries = language.map_or(&[][..], |language| &language.entries);
        for token in tokens_in(&parsed.tokens, item.span) {
            let ends_entries = token.kind == BlockEnd && !entries.is_empty();
            if ends_entries {
                supply(&mut parts, Semicolon);
            }
            let starts_entry = entries.binary_search_by_key(&token.span.start, |entry| entry.span.start).is_ok();
            let needs_own_line = token.span.start == item.span.start || starts_entry || ends_entries;
            if token.kind != ItemEnd || language.is_none() {
                parts.push(Part { kind: Some(token.kind), span: token.span, needs_own_line });
            }
        }
        if language.is_none() {
            supply(&mut parts, ItemEnd);
        }
    }
    parts
}
