//! Cuts the tokens into items. It is exact on a correct text, and on a broken one guesses where the next item starts.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::TokenKind::{self, *};
use super::token::item_keyword;
use super::{MAX_NESTING, Token, line_start};

/// The tokens of each item. Marks on the way the tokens whose kind depends on their place.
pub fn split(text: &str, tokens: &mut [Token]) -> Vec<Range<usize>> {
    let closed_lets = closed_lets(tokens);
    let mut items = Vec::new();
    let mut start = 0;
    while start < tokens.len() {
        mark_keyword(text, &mut tokens[start..]);
        let end = Splitter { text, tokens, closed_lets: &closed_lets, start, open: Vec::new(), in_value: false }.run();
        items.push(start..end);
        start = end;
    }
    items
}

fn mark_keyword(text: &str, tokens: &mut [Token]) {
    let is_used_as_name = tokens.get(1).is_some_and(|next| matches!(next.kind, Equals | Colon | Dots));
    if let Some(kind) = item_keyword(tokens[0].text(text)).filter(|_| !is_used_as_name) {
        tokens[0].kind = kind;
    }
}

/// The positions of the `{` whose `}` is followed by `in`.
fn closed_lets(tokens: &[Token]) -> FxHashSet<usize> {
    let mut open = Vec::new();
    let mut closed = FxHashSet::default();
    for (at, token) in tokens.iter().enumerate() {
        if token.kind == OpenBrace {
            open.push(at);
        } else if token.kind == CloseBrace {
            closed.extend(open.pop().filter(|_| tokens.get(at + 1).is_some_and(|next| next.kind == In)));
        }
    }
    closed
}

#[derive(Clone, Copy, PartialEq)]
enum Open {
    Bracket(TokenKind),
    Let { is_closed: bool },
    Language,
    Example,
}

impl Open {
    fn kind(self) -> TokenKind {
        match self {
            Self::Bracket(kind) => kind,
            _ => OpenBrace,
        }
    }
}

struct Splitter<'a> {
    text: &'a str,
    tokens: &'a mut [Token],
    closed_lets: &'a FxHashSet<usize>,
    start: usize,
    open: Vec<Open>,
    /// Past the part of the item in which a type may stand.
    in_value: bool,
}

impl Splitter<'_> {
    /// The position after the item's last token.
    fn run(mut self) -> usize {
        let first = self.tokens[self.start].kind;
        self.in_value = first.starts_item() && !matches!(first, Predicate | Function | Annotation);
        for at in self.start..self.tokens.len() {
            if at > self.start && self.starts_next_item(at) {
                return at;
            }
            match self.tokens[at].kind {
                Semicolon => {
                    // Brackets that are still open here never close.
                    while self.open.pop_if(|open| matches!(open, Open::Bracket(_) | Open::Example)).is_some() {}
                    if self.open.is_empty() {
                        self.tokens[at].kind = ItemEnd;
                        return at + 1;
                    }
                }
                Equals if self.open.is_empty() => self.in_value = true,
                // Deeper brackets are refused later, and searching them all would take quadratic time.
                kind if kind.opens() && self.open.len() <= MAX_NESTING => self.open.push(self.classify(at)),
                kind => {
                    if let Some(Open::Language | Open::Example) = self.close(kind) {
                        return self.end_block(at);
                    }
                }
            }
        }
        self.tokens.len()
    }

    fn classify(&self, at: usize) -> Open {
        match (self.tokens[self.start..at].last().map(|token| token.kind), self.tokens[at].kind) {
            (Some(Let), OpenBrace) => Open::Let { is_closed: self.closed_lets.contains(&at) },
            (Some(Language), OpenBrace) => Open::Language,
            (Some(Example(_)), OpenBrace) => Open::Example,
            (_, kind) => Open::Bracket(kind),
        }
    }

    fn close(&mut self, kind: TokenKind) -> Option<Open> {
        let opener = kind.opener()?;
        // A stray `)` does not reach out of a block or a `let`.
        let depth = self.open.iter().rposition(|open| open.kind() == opener || !matches!(open, Open::Bracket(_)))?;
        let open = self.open[depth];
        (open.kind() == opener).then(|| {
            self.open.truncate(depth);
            open
        })
    }

    fn end_block(&mut self, at: usize) -> usize {
        self.tokens[at].kind = BlockEnd;
        match self.tokens.get_mut(at + 1) {
            Some(next) if next.kind == Semicolon => {
                next.kind = ItemEnd;
                at + 2
            }
            _ => at + 1,
        }
    }

    /// Whether the token cannot continue this item, and looks like the start of another.
    fn starts_next_item(&self, at: usize) -> bool {
        let (previous, token) = (self.tokens[at - 1].kind, self.tokens[at]);
        let next = self.tokens.get(at + 1).map(|next| next.kind);
        let after_operand = previous.ends_operand() || previous == Satisfy;
        let innermost_let = || self.open.iter().rev().find(|open| matches!(open, Open::Let { .. }));
        if !token.starts_line {
            return after_operand && token.kind.starts_item() && self.open.is_empty() && next != Some(Equals);
        }
        if token.kind.starts_item() && token.kind != Constraint {
            return true;
        }
        if let Some(&Open::Let { is_closed }) = innermost_let() {
            return !is_closed && previous == Semicolon && self.column(at) <= self.column(self.start);
        }
        match item_keyword(token.text(self.text)) {
            Some(Learned) if next.is_some_and(TokenKind::only_starts_operand) => true,
            Some(_) if next == Some(OpenBrace) => true,
            _ if token.kind == Constraint => true,
            _ if token.kind.starts_type() => self.in_value || after_operand && self.open.is_empty(),
            _ => after_operand && self.open.is_empty() && token.kind == Name && matches!(next, Some(Equals | Colon)),
        }
    }

    fn column(&self, at: usize) -> usize {
        let token = self.tokens[at];
        if token.starts_line { token.span.start - line_start(self.text, token.span.start) } else { 0 }
    }
}

/// The innermost bracket still open at the end of the tokens, by position.
pub fn innermost_open(tokens: &[Token]) -> Option<usize> {
    let mut closed = 0_usize;
    tokens.iter().rposition(|token| {
        if token.kind.closes() {
            closed += 1;
        } else if token.kind.opens() {
            let Some(fewer) = closed.checked_sub(1) else { return true };
            closed = fewer;
        }
        false
    })
}
