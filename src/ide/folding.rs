//! What can be folded away.

use super::Index;
use crate::syntax::Span;
use crate::syntax::ast::{Item, ItemKind};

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

impl Index {
    /// In order, with at most one starting on each line.
    pub fn folds(&self) -> Vec<Fold> {
        let text = self.text();
        let is_line_end = |&(at, end): &(usize, &str)| end == "\n" || !text[at + 1..].starts_with('\n');
        let line_ends: Vec<usize> = text.match_indices(['\r', '\n']).filter(is_line_end).map(|(at, _)| at).collect();
        let line = |offset: usize| line_ends.partition_point(|&end| end < offset);

        let mut folds = self.code_folds();
        folds.extend(self.runs_of_items());
        // A comment that follows code belongs to that line, and starts no run.
        let stands_alone = |comment: &&Span| {
            let before = &self.tokens()[..self.tokens().partition_point(|token| token.span.start < comment.start)];
            before.last().is_none_or(|token| line(token.span.end) < line(comment.start))
        };
        let comments: Vec<Span> = self.comments().iter().filter(stands_alone).copied().collect();
        let runs = comments.chunk_by(|a, b| line(b.start) <= line(a.end) + 1 && text[a.end..b.start].trim().is_empty());
        folds.extend(runs.map(|run| Fold { span: run[0].to(run[run.len() - 1]), kind: FoldKind::Comment }));

        folds.retain(|fold| line(fold.span.start) < line(fold.span.end));
        folds.sort_by_key(|fold| (line(fold.span.start), usize::MAX - fold.span.end));
        folds.dedup_by_key(|fold| line(fold.span.start));
        folds
    }

    /// Items and brackets. A line that starts with the closing bracket stays in view.
    fn code_folds(&self) -> Vec<Fold> {
        let mut spans = Vec::new();
        for item in self.items() {
            let tokens = crate::syntax::tokens_in(self.tokens(), item.span);
            let end_before = |at: usize| tokens[at - usize::from(at > 0 && tokens[at].starts_line)].span.end;
            let mut open = Vec::new();
            for (at, token) in tokens.iter().enumerate() {
                if token.kind.opens() {
                    open.push(token.span.start);
                } else if let Some(start) = open.pop_if(|_| token.kind.closes()) {
                    spans.push(Span::new(start, end_before(at)));
                }
            }
            let last_line = tokens.iter().rposition(|token| token.starts_line).filter(|&at| tokens[at].kind.closes());
            let is_only_brackets = |&at: &usize| tokens[at..].iter().rev().skip(1).all(|token| token.kind.closes());
            spans
                .push(Span::new(item.span.start, last_line.filter(is_only_brackets).map_or(item.span.end, end_before)));
        }
        spans.into_iter().map(|span| Fold { span, kind: FoldKind::Code }).collect()
    }

    /// Neighbouring `include` items, and neighbouring `learned` items.
    fn runs_of_items(&self) -> impl Iterator<Item = Fold> {
        let kind = |item: &Item| match item.kind {
            ItemKind::Include(_) => Some(FoldKind::Includes),
            ItemKind::Learned(_) => Some(FoldKind::Code),
            _ => None,
        };
        self.items().chunk_by(move |a, b| kind(a) == kind(b)).filter_map(move |run| match run {
            [first, .., last] => Some(Fold { span: first.span.to(last.span), kind: kind(first)? }),
            _ => None,
        })
    }
}
