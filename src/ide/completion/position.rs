//! What kind of thing can be written at the cursor, judged from the tokens before it.

use crate::syntax::TokenKind::*;
use crate::syntax::{Token, innermost_open};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    ItemStart,
    EntryStart,
    Type,
    Operand,
    /// Just after an operand.
    Operator,
    /// Where `satisfy` belongs.
    Goal,
    /// Where a variable of an example belongs.
    ExampleTarget,
    /// A new name, or something else that cannot be guessed.
    Free,
}

/// `before` holds the tokens of the item up to the word at the cursor.
pub fn position(before: &[Token]) -> Position {
    let (Some(first), Some(last)) = (before.first(), before.last()) else { return Position::ItemStart };
    let open = innermost_open(before);
    let bracket = open.map(|open| before[open].kind);
    let opened_after = open.and_then(|open| before[..open].last()).map(|token| token.kind);
    let starts_element = matches!(last.kind, OpenBrace | OpenParen | Comma | Semicolon);
    let has_value = before.iter().any(|token| token.kind == Equals);
    let has_goal = before.iter().any(|token| matches!(token.kind, Satisfy | Minimize | Maximize));
    let is_declaration = !has_value && (matches!(first.kind, Predicate | Function) || !first.kind.starts_item());
    let in_parameters = is_declaration && bracket == Some(OpenParen) && {
        let name = open.unwrap_or(0).saturating_sub(2);
        matches!(before[name].kind, Predicate | Colon)
    };
    match (last.kind, opened_after) {
        // A block that lacks a bracket in an earlier entry is still a block.
        (Semicolon, _) if first.kind == Language && opened_after != Some(Let) => Position::EntryStart,
        (OpenBrace, Some(Language)) => Position::EntryStart,
        (OpenBrace | Comma, Some(Example(_))) => Position::ExampleTarget,
        (_, Some(Let)) if starts_element => Position::Type,
        _ if in_parameters && starts_element => Position::Type,
        (Var | Par | Of | Function, _) | (OpenBracket | Comma, Some(Array)) => Position::Type,
        (Colon | DoubleColon | Predicate | Include | Annotation | Language | Example(_) | Let | Satisfy, _) => {
            Position::Free
        }
        _ if first.kind == Enum => Position::Free,
        _ if first.kind == Solve && open.is_none() && !has_goal => Position::Goal,
        (TypeName | TypeVariable | Array | Set | List, _) => Position::Free,
        (kind, _) if kind.ends_operand() => Position::Operator,
        _ => Position::Operand,
    }
}
