//! Refuses, from its tokens alone, a text whose tree would be too large, or too deep to walk or to drop.

use super::TokenKind::*;
use super::{ErrorKind, Span, SyntaxError, Token};

/// The most brackets, `if`s, `let`s and prefix operators that may be open at once.
pub const MAX_NESTING: usize = 200;
/// The most operators on a path down the tree, and so the most terms in `a + b + …`.
pub const MAX_HEIGHT: usize = 5_000;
/// The most words, signs and comments in a file.
pub const MAX_TOKENS: usize = 4_000_000;
/// More than anyone reads. A text with that many faults is probably no model at all, and is read no further.
pub const MAX_FAULTS: usize = 200;

pub fn too_many_tokens(first_extra: Span) -> SyntaxError {
    let message = format!("this file has more than {} million words and signs", MAX_TOKENS / 1_000_000);
    SyntaxError::new(ErrorKind::Limit, first_extra, message)
        .help("write repeated parts with `forall` or a comprehension")
}

/// The inside of one pair of brackets: a list of expressions, of which the last is being read.
#[derive(Default)]
struct Level {
    /// Of the bracket itself.
    nesting: usize,
    /// `let`s and backtick calls, which nest without brackets.
    unbracketed: usize,
    /// Prefix operators, or index brackets, in a row.
    run: usize,
    operators: usize,
    highest_operand: usize,
    highest_earlier: usize,
}

impl Level {
    fn height(&self) -> usize {
        self.highest_earlier.max(self.operators + self.highest_operand)
    }

    fn depth(&self) -> usize {
        self.nesting + self.unbracketed + self.run
    }
}

pub fn check(tokens: &[Token]) -> Result<(), SyntaxError> {
    let mut outer = Vec::new();
    let mut level = Level::default();
    let mut after_operand = false;
    for token in tokens {
        match token.kind {
            kind if kind.opens() => {
                let inner = Level { nesting: level.depth() + 1, ..Level::default() };
                level.run += usize::from(after_operand && kind == OpenBracket);
                outer.push(std::mem::replace(&mut level, inner));
            }
            kind if kind.closes() => {
                if let Some(enclosing) = outer.pop() {
                    let inner = std::mem::replace(&mut level, enclosing);
                    level.highest_operand = level.highest_operand.max(inner.height() + 1);
                }
            }
            Comma | Semicolon | Bar | Then | Else | ElseIf | Where | StringMiddle => {
                level = Level { nesting: level.nesting, highest_earlier: level.height(), ..Level::default() };
            }
            Let => level.unbracketed += 1 + std::mem::take(&mut level.run),
            Not => level.run += 1,
            Sign(_) if !after_operand => level.run += 1,
            InfixName => level.unbracketed += 1,
            kind if kind.is_infix() => {
                level.operators += 1;
                level.run = 0;
            }
            _ => {}
        }
        after_operand = token.kind.ends_operand();
        if level.depth() > MAX_NESTING {
            let message = format!("this expression is nested more than {MAX_NESTING} levels deep");
            return Err(SyntaxError::new(ErrorKind::Limit, token.span, message)
                .help("give its inner parts names of their own, as variables or predicates"));
        }
        if level.height() > MAX_HEIGHT {
            let message = format!("this expression has more than {MAX_HEIGHT} operators in a row");
            return Err(SyntaxError::new(ErrorKind::Limit, token.span, message)
                .help("use `sum([…])`, `forall([…])` or `exists([…])`, or split it into several items"));
        }
    }
    Ok(())
}
