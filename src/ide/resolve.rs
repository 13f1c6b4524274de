//! Finds what each name refers to. It goes by tokens, and so reaches into broken items too.

use rustc_hash::FxHashMap;

use super::symbols::{Namespace, Scope, SymbolId, Symbols};
use crate::model::{FileId, Place, SourceFile};
use crate::syntax::{Span, TokenKind, name_text};

/// A name in the text.
#[derive(Clone, Copy)]
pub struct Occurrence {
    pub span: Span,
    pub namespace: Namespace,
    /// `None` for a name of the standard library, and for an unknown one.
    pub symbol: Option<SymbolId>,
    pub is_definition: bool,
}

/// In order.
pub fn occurrences(symbols: &Symbols, file: FileId, source: &SourceFile) -> Vec<Occurrence> {
    let tokens = &source.parsed.tokens;
    let mut scopes = symbols.scopes.iter().filter(|scope| scope.place.file == file).peekable();
    let mut entered: FxHashMap<(Namespace, &str), Vec<&Scope>> = FxHashMap::default();
    let mut found = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        let span = token.span;
        let namespace = match (token.kind, tokens.get(at + 1).map(|next| next.kind)) {
            (TokenKind::InfixName, _) | (TokenKind::Name, Some(TokenKind::OpenParen)) => Namespace::Functions,
            (TokenKind::Name, _) => Namespace::Values,
            (TokenKind::Placeholder, _) => Namespace::Placeholders,
            _ => continue,
        };
        while let Some(scope) = scopes.next_if(|scope| scope.place.span.start <= span.start) {
            let symbol = &symbols.all[scope.symbol];
            entered.entry((symbol.kind.namespace(), &symbol.name)).or_default().push(scope);
        }
        let name = name_text(token.text(&source.text));
        let local = entered.get_mut(&(namespace, name)).and_then(|open| {
            while open.pop_if(|scope| scope.place.span.end <= span.start).is_some() {}
            open.last().map(|scope| scope.symbol)
        });
        let defined = symbols.definitions.get(&Place { file, span }).copied();
        // A function without parameters needs no brackets.
        let bare_call = || symbols.global(Namespace::Functions, name).filter(|_| namespace == Namespace::Values);
        let symbol = defined.or(local).or_else(|| symbols.global(namespace, name)).or_else(bare_call);
        found.push(Occurrence { span, namespace, symbol, is_definition: defined.is_some() });
    }
    found
}
