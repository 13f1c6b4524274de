//! Hover, completion, rename and the rest, on byte offsets into the main file. Needs no ground model.

mod completion;
mod folding;
mod hover;
mod library;
mod navigation;
mod outline;
mod rename;
mod resolve;
mod semantic_tokens;
mod signature_help;
mod symbols;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use completion::{Completion, CompletionKind};
pub use folding::FoldKind;
pub use navigation::Reference;
pub use outline::{OutlineItem, OutlineKind};
pub use semantic_tokens::SemanticKind;
pub use signature_help::Signature;
pub use symbols::SymbolKind;

use crate::model::{FileId, Sources};
use crate::syntax::ast::{Entry, ExprKind, Item, ItemKind};
use crate::syntax::{Span, Token, TokenKind, name_text, tokens_in};
use resolve::Occurrence;
use symbols::{Site, Symbols};

/// What every name in one version of the sources refers to. Its cost follows the text's length.
pub struct Index {
    sources: Arc<Sources>,
    symbols: Symbols,
    /// For each file.
    occurrences: Vec<Vec<Occurrence>>,
}

impl Index {
    pub fn new(sources: Arc<Sources>) -> Self {
        let symbols = Symbols::of(&sources);
        let files = (0..).map(FileId).zip(&sources.files);
        let occurrences = files.map(|(file, source)| resolve::occurrences(&symbols, file, source)).collect();
        Self { sources, symbols, occurrences }
    }

    fn text(&self) -> &str {
        &self.sources.main().text
    }

    fn tokens(&self) -> &[Token] {
        &self.sources.main().parsed.tokens
    }

    fn items(&self) -> &[Item] {
        &self.sources.main().parsed.tree.items
    }

    fn comments(&self) -> &[Span] {
        &self.sources.main().parsed.tree.comments
    }

    /// The name that a cursor is in, or at either end of.
    fn occurrence_at(&self, offset: usize) -> Option<Occurrence> {
        let all = &self.occurrences[0];
        let started = &all[..all.partition_point(|occurrence| occurrence.span.start <= offset)];
        started.last().copied().filter(|occurrence| occurrence.span.touches(offset))
    }

    fn name_at(&self, span: Span) -> &str {
        name_text(&self.text()[span.range()])
    }

    /// The last item that starts at or before an offset.
    fn item_at(&self, offset: usize) -> Option<&Item> {
        self.items()[..self.items().partition_point(|item| item.span.start <= offset)].last()
    }

    /// The language entry that holds an offset.
    fn entry_at(&self, offset: usize) -> Option<&Entry> {
        let ItemKind::Language(language) = &self.item_at(offset)?.kind else { return None };
        let started = &language.entries[..language.entries.partition_point(|entry| entry.span.start <= offset)];
        started.last().filter(|entry| entry.span.touches(offset))
    }

    /// Whether this is the word `comparisons` or `common`, standing as an entry.
    fn is_comparisons(&self, span: Span) -> bool {
        ["comparisons", "common"].contains(&self.name_at(span))
            && self
                .entry_at(span.start)
                .is_some_and(|e| e.body.span == span && matches!(e.body.kind, ExprKind::Name(_)))
    }

    /// The tokens before an offset, from the start of the item that is unfinished there.
    fn item_so_far(&self, offset: usize) -> &[Token] {
        let Some(item) = self.item_at(offset) else { return &[] };
        let tokens = tokens_in(self.tokens(), Span::new(item.span.start, offset));
        let is_finished =
            tokens.last().is_some_and(|last| matches!(last.kind, TokenKind::ItemEnd | TokenKind::BlockEnd));
        if is_finished { &[] } else { tokens }
    }

    fn is_in_comment(&self, offset: usize) -> bool {
        let started = &self.comments()[..self.comments().partition_point(|comment| comment.start < offset)];
        started.last().is_some_and(|comment| {
            let text = &self.text()[comment.range()];
            offset < comment.end || offset == comment.end && !(text.starts_with("/*") && text.ends_with("*/"))
        })
    }

    fn head(&self, site: Site) -> String {
        self.excerpt(site.name.file, site.head, 200)
    }

    /// Part of a file on one line, without comments, cut short after about `limit` bytes.
    fn excerpt(&self, file: FileId, span: Span, limit: usize) -> String {
        let source = self.sources.file(file);
        let mut excerpt = String::new();
        let mut previous: Option<&Token> = None;
        for token in tokens_in(&source.parsed.tokens, span).iter().filter(|token| token.kind != TokenKind::ItemEnd) {
            let is_bracketed = |previous: &Token| {
                token.starts_line && (previous.kind == TokenKind::OpenParen || token.kind == TokenKind::CloseParen)
            };
            if previous.is_some_and(|previous| previous.span.end < token.span.start && !is_bracketed(previous)) {
                excerpt.push(' ');
            }
            let text = token.text(&source.text);
            if excerpt.len() + text.len() > limit {
                return excerpt + "…";
            }
            excerpt.push_str(text);
            previous = Some(token);
        }
        excerpt
    }
}
