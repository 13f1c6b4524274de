//! Names the parts of MiniZinc that the subset lacks.

use super::TokenKind::*;
use super::split::innermost_open;
use super::{ErrorKind, Span, SyntaxError, Token};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Feature {
    OptionTypes,
    Records,
    Tuples,
    TypeAliases,
    CaseExpressions,
    Defaults,
    InfiniteBounds,
    IndexedComprehensions,
    CubeLiterals,
}

impl Feature {
    pub fn error(self, span: Span) -> SyntaxError {
        let (name, help) = match self {
            Self::OptionTypes => ("option types", "add a value that stands for \"absent\" to the domain"),
            Self::Records => ("records", "use one array for each field"),
            Self::Tuples => ("tuples", "use one array for each position"),
            Self::TypeAliases => ("type aliases", "name the domain instead, as in `set of int: Digit = 0..9;`"),
            Self::CaseExpressions => ("`case` expressions", "use `if … then … elseif … else … endif`"),
            Self::Defaults => ("`default` expressions", "test for the undefined case with `if`"),
            Self::InfiniteBounds => ("infinite bounds", "give the largest value that can matter"),
            Self::IndexedComprehensions => ("comprehensions with indices", "use `array1d(…)` or `array2d(…)`"),
            Self::CubeLiterals => ("three-dimensional array literals", "use `array3d(…)`"),
        };
        SyntaxError::new(ErrorKind::Unsupported, span, format!("{name} are not supported")).help(help)
    }
}

/// The features that an item's tokens give away.
pub fn features<'a>(text: &'a str, tokens: &'a [Token]) -> impl Iterator<Item = (Feature, Span)> + 'a {
    // What stands between curly quotes is meant as a string, and gives nothing away.
    let is_curly = |token: &Token| token.kind == Invalid && matches!(token.text(text), "“" | "”");
    let telling = tokens.iter().position(is_curly).unwrap_or(tokens.len());
    tokens[..telling].iter().enumerate().filter_map(move |(at, token)| {
        let previous = at.checked_sub(1).map(|at| tokens[at]);
        let next = tokens.get(at + 1);
        let feature = match token.kind {
            // After a colon, a reserved word is meant as a name.
            Unsupported if previous.is_some_and(|previous| previous.kind == Colon) => return None,
            Unsupported => match token.text(text) {
                "record" => Feature::Records,
                "tuple" => Feature::Tuples,
                "type" if at == 0 && next?.kind == Name => Feature::TypeAliases,
                "case" if next?.kind.only_starts_operand() => Feature::CaseExpressions,
                "default" if previous?.kind.ends_operand() => Feature::Defaults,
                "infinity" => Feature::InfiniteBounds,
                "type" | "case" | "default" => return None,
                "<>" if previous?.kind.ends_operand() => return None,
                _ => Feature::OptionTypes,
            },
            Invalid if token.text(text) == "." && previous?.kind != Integer => {
                let field = next.filter(|next| next.span.start == token.span.end)?;
                match field.kind {
                    Name => Feature::Records,
                    Integer if previous?.kind.ends_operand() => Feature::Tuples,
                    _ => return None,
                }
            }
            _ => return None,
        };
        Some((feature, token.span))
    })
}

/// The feature whose literals would explain why the grammar stopped at a token.
pub fn literal_at(tokens: &[Token], at: usize) -> Option<Feature> {
    let ends_range = matches!(tokens.get(at)?.kind, ItemEnd | CloseParen | Colon);
    if ends_range && matches!(tokens[..at], [.., low, dots] if low.kind.ends_operand() && dots.kind == Dots) {
        return Some(Feature::InfiniteBounds);
    }
    let open = innermost_open(&tokens[..at])?;
    let follows_operand = open > 0 && tokens[open - 1].kind.ends_operand();
    match (tokens[open].kind, tokens.get(at)?.kind) {
        (OpenParen, Comma) if !follows_operand && tokens[at - 1].kind.ends_operand() => Some(Feature::Tuples),
        (OpenParen, Colon) if !follows_operand => Some(Feature::Records),
        (OpenBracket, Bar) if !follows_operand && tokens[open..at].iter().any(|token| token.kind == Colon) => {
            Some(Feature::IndexedComprehensions)
        }
        (OpenRows, Bar) if open + 1 == at => Some(Feature::CubeLiterals),
        _ => None,
    }
}
