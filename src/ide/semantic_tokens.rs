//! A colour for each token.

use super::resolve::Occurrence;
use super::symbols::Namespace;
use super::{Index, SymbolKind, library};
use crate::syntax::{Span, Token, TokenKind};

/// On one line.
pub struct SemanticToken {
    pub span: Span,
    pub kind: SemanticKind,
    pub is_declaration: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SemanticKind {
    Symbol(SymbolKind),
    /// A function of the standard library.
    Builtin,
    Keyword,
    Type,
    Number,
    String,
    Comment,
    Operator,
}

impl Index {
    /// In order.
    pub fn semantic_tokens(&self) -> Vec<SemanticToken> {
        let mut occurrences = self.occurrences[0].iter().peekable();
        let mut coloured = Vec::new();
        for token in self.tokens() {
            let occurrence = occurrences.next_if(|occurrence| occurrence.span == token.span);
            let kind = occurrence.map_or_else(|| self.colour_of_token(token), |name| self.colour_of_name(name));
            let is_declaration = occurrence.is_some_and(|name| name.is_definition);
            coloured.extend(kind.map(|kind| SemanticToken { span: token.span, kind, is_declaration }));
        }
        for comment in self.comments() {
            let mut start = comment.start;
            for line in self.text()[comment.range()].split(['\r', '\n']) {
                let span = Span::new(start, start + line.len());
                if !line.is_empty() {
                    coloured.push(SemanticToken { span, kind: SemanticKind::Comment, is_declaration: false });
                }
                start = span.end + 1;
            }
        }
        coloured.sort_by_key(|token| token.span);
        coloured
    }

    fn colour_of_name(&self, name: &Occurrence) -> Option<SemanticKind> {
        match (name.symbol, name.namespace) {
            _ if self.is_comparisons(name.span) => Some(SemanticKind::Keyword),
            (Some(id), _) => Some(SemanticKind::Symbol(self.symbols.all[id].kind)),
            (None, Namespace::Functions) => library::function(self.name_at(name.span)).map(|_| SemanticKind::Builtin),
            (None, Namespace::Placeholders) => Some(SemanticKind::Symbol(SymbolKind::Placeholder)),
            (None, Namespace::Values) => None,
        }
    }

    fn colour_of_token(&self, token: &Token) -> Option<SemanticKind> {
        use TokenKind::*;
        Some(match token.kind {
            Integer | Float => SemanticKind::Number,
            PlainString | StringStart | StringMiddle | StringEnd | UnclosedString => SemanticKind::String,
            TypeName | TypeVariable => SemanticKind::Type,
            Invalid => return None,
            _ if token.text(self.text()).starts_with(|c: char| c.is_ascii_alphabetic()) => SemanticKind::Keyword,
            kind if kind.is_infix() || kind == Not => SemanticKind::Operator,
            _ => return None,
        })
    }
}
