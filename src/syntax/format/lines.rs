//! Spacing and indentation.

use unicode_width::UnicodeWidthStr;

use super::pieces::Piece;
use super::split_lines;
use crate::syntax::TokenKind::{self, *};

const STEP: usize = 2;
/// A bracket further right is not aligned with.
const LAST_ALIGNED_COLUMN: usize = 100;

#[derive(Default)]
pub struct Line<'a> {
    pub code: String,
    /// A `%` comment that follows code.
    pub comment: Option<&'a str>,
}

/// An open bracket, with the columns at which lines within it start.
#[derive(Clone, Copy)]
struct Bracket {
    /// The anchor of the line that opened it.
    anchor: usize,
    /// For its closing bracket, and for `else` and the like.
    outer: usize,
    inner: usize,
    /// The braces of a `let`, a language or an example, as opposed to those of a set.
    is_block: bool,
    is_rows: bool,
}

#[derive(Default)]
struct Writer<'a> {
    lines: Vec<Line<'a>>,
    line: Line<'a>,
    open: Vec<Bracket>,
    /// The column from which a bracket opened now indents: that of the line, or of one whose bracket it closed.
    anchor: usize,
    /// The last token of the item so far.
    previous: Option<TokenKind>,
    after_prefix_sign: bool,
    in_language: bool,
    in_function_head: bool,
}

pub fn lay_out<'a>(pieces: &[Piece<'a>]) -> Vec<Line<'a>> {
    let mut writer = Writer::default();
    for (at, piece) in pieces.iter().enumerate() {
        if at == 0 || piece.breaks > 0 {
            writer.start_line(piece);
        } else if piece.is_line_comment() {
            writer.line.comment = Some(piece.text);
            continue;
        } else if writer.needs_space(pieces[at - 1].kind, piece.kind) {
            writer.line.code.push(' ');
        }
        writer.write(piece, pieces.get(at + 1));
    }
    if !pieces.is_empty() {
        writer.end_line();
    }
    writer.lines
}

impl Writer<'_> {
    fn end_line(&mut self) {
        self.lines.push(std::mem::take(&mut self.line));
    }

    fn start_line(&mut self, piece: &Piece) {
        (0..piece.breaks).for_each(|_| self.end_line());
        self.anchor = match (self.open.last(), piece.kind) {
            (None, _) if self.previous.is_none() => 0,
            (None, _) => STEP,
            (Some(bracket), Some(Bar)) if bracket.is_rows => bracket.outer,
            (Some(bracket), Some(kind)) if kind.closes() || matches!(kind, Then | ElseIf | Else) => bracket.outer,
            (Some(bracket), _) if bracket.is_block && !matches!(self.previous, Some(OpenBrace | Semicolon | Comma)) => {
                bracket.inner + STEP
            }
            (Some(bracket), _) => bracket.inner,
        };
        self.line.code = " ".repeat(self.anchor);
    }

    fn needs_space(&self, before: Option<TokenKind>, after: Option<TokenKind>) -> bool {
        let in_block = self.open.last().is_some_and(|bracket| bracket.is_block);
        match (before, after) {
            (_, Some(Comma | Semicolon | ItemEnd | Colon | CloseParen | CloseBracket | StringMiddle | StringEnd)) => {
                false
            }
            (Some(OpenParen | OpenBracket | StringStart | StringMiddle), _) => false,
            // The dot before a field.
            (Some(Invalid), Some(Name | Integer | Float)) | (Some(Name | CloseParen | CloseBracket), Some(Invalid)) => {
                false
            }
            (Some(OpenBrace), Some(CloseBrace | BlockEnd)) => false,
            (Some(OpenBrace), _) | (_, Some(CloseBrace)) => in_block,
            (None | Some(Comma), _) | (_, None) => true,
            (Some(Dots | HalfOpenRange(_)), _) | (_, Some(Dots | HalfOpenRange(_))) => false,
            // Two `+` would become `++`.
            (Some(Sign(_)), Some(next)) => !self.after_prefix_sign || matches!(next, Sign(_)),
            (Some(Name | CloseParen | Underscore), Some(OpenParen)) => false,
            (Some(before), Some(OpenBracket)) => !before.takes_indices(),
            _ => true,
        }
    }

    fn write(&mut self, piece: &Piece, next: Option<&Piece>) {
        let Some(kind) = piece.kind else {
            for (number, text) in split_lines(piece.text).enumerate() {
                if number > 0 {
                    self.end_line();
                }
                self.line.code.push_str(text);
            }
            return;
        };
        self.line.code.extend(std::iter::repeat_n(' ', piece.padding));
        self.line.code.push_str(piece.text);
        if kind.opens() {
            let hangs = next.is_none_or(|next| next.breaks > 0 || next.kind.is_none());
            let opens_parameters = self.in_function_head && kind == OpenParen && self.open.is_empty();
            self.open(kind, !hangs && (piece.opens_table || opens_parameters || self.previous == Some(Let)));
        } else if let Some(bracket) = self.open.pop_if(|_| kind.closes()) {
            self.anchor = self.anchor.min(bracket.anchor);
        }
        self.after_prefix_sign = matches!(kind, Sign(_)) && !self.previous.is_some_and(TokenKind::ends_operand);
        let ends_item = kind == ItemEnd || kind == BlockEnd && self.in_language;
        self.in_language = (self.in_language || kind == Language) && !ends_item;
        self.in_function_head =
            matches!(kind, Predicate | Function) || self.in_function_head && !matches!(kind, Equals | ItemEnd);
        self.previous = (!ends_item).then_some(kind);
    }

    /// The lines within an aligned bracket start under its first element. Others hang by one step.
    fn open(&mut self, kind: TokenKind, is_aligned: bool) {
        let code = &self.line.code;
        let column = (is_aligned && code.len() <= 4 * LAST_ALIGNED_COLUMN).then(|| code.width());
        let (outer, inner) = match column.filter(|&column| column <= LAST_ALIGNED_COLUMN) {
            Some(column) if kind == OpenRows => (column - 1, column + 1),
            Some(column) => (self.anchor, column + usize::from(kind == OpenBrace)),
            // An `else` in the first column would look like the start of an item.
            None if kind == If && self.anchor == 0 => (STEP, 2 * STEP),
            None => (self.anchor, self.anchor + STEP),
        };
        let is_block = kind == OpenBrace && matches!(self.previous, Some(Let | Language | Example(_)));
        self.open.push(Bracket { anchor: self.anchor, outer, inner, is_block, is_rows: kind == OpenRows });
    }
}
