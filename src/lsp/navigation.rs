//! Finding one's way in a model, in the protocol's types.

use lsp_types::{
    self as lsp, DocumentHighlight, DocumentHighlightKind, DocumentSymbol, DocumentSymbolResponse, FoldingRange,
    FoldingRangeKind, Location, Position, SemanticTokenModifier, SemanticTokenType, SemanticTokensLegend,
    SymbolInformation,
};

use super::snapshot::{Snapshot, in_main};
use crate::ide::{FoldKind, OutlineItem, OutlineKind, SemanticKind, SymbolKind};
use crate::model::FileId;

pub fn definition(snapshot: &Snapshot, offset: usize) -> Option<Location> {
    snapshot.index().definition(offset).map(|place| snapshot.location(place))
}

pub fn references(snapshot: &Snapshot, offset: usize, with_declaration: bool) -> Vec<Location> {
    let references = snapshot.index().references(offset).into_iter();
    references.filter(|it| with_declaration || !it.is_definition).map(|it| snapshot.location(it.place)).collect()
}

pub fn highlights(snapshot: &Snapshot, offset: usize) -> Vec<DocumentHighlight> {
    let here = snapshot.index().references(offset).into_iter().filter(|it| it.place.file == FileId::MAIN);
    here.map(|reference| DocumentHighlight {
        range: snapshot.text().range(reference.place.span),
        kind: Some(if reference.is_definition { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ }),
    })
    .collect()
}

pub fn outline(snapshot: &Snapshot) -> DocumentSymbolResponse {
    let items = snapshot.index().outline();
    if snapshot.abilities.nested_symbols {
        return DocumentSymbolResponse::Nested(items.iter().map(|item| nested(snapshot, item)).collect());
    }
    let mut symbols = Vec::new();
    flatten(snapshot, &items, None, &mut symbols);
    DocumentSymbolResponse::Flat(symbols)
}

#[expect(deprecated, reason = "the field has to be given")]
fn nested(snapshot: &Snapshot, item: &OutlineItem) -> DocumentSymbol {
    DocumentSymbol {
        name: item.name.clone(),
        detail: Some(item.detail.clone()).filter(|detail| !detail.is_empty()),
        kind: symbol_kind(snapshot, item.kind),
        tags: None,
        deprecated: None,
        range: snapshot.text().range(item.span),
        selection_range: snapshot.text().range(item.selection),
        children: (!item.children.is_empty()).then(|| item.children.iter().map(|it| nested(snapshot, it)).collect()),
    }
}

#[expect(deprecated, reason = "the field has to be given")]
fn flatten(snapshot: &Snapshot, items: &[OutlineItem], container: Option<&str>, symbols: &mut Vec<SymbolInformation>) {
    for item in items {
        symbols.push(SymbolInformation {
            name: item.name.clone(),
            kind: symbol_kind(snapshot, item.kind),
            tags: None,
            deprecated: None,
            location: snapshot.location(in_main(item.span)),
            container_name: container.map(str::to_owned),
        });
        flatten(snapshot, &item.children, Some(&item.name), symbols);
    }
}

fn symbol_kind(snapshot: &Snapshot, kind: OutlineKind) -> lsp::SymbolKind {
    let best = match kind {
        OutlineKind::Symbol(SymbolKind::Variable | SymbolKind::Local | SymbolKind::Placeholder) => {
            lsp::SymbolKind::VARIABLE
        }
        OutlineKind::Symbol(SymbolKind::EnumMember) => lsp::SymbolKind::ENUM_MEMBER,
        OutlineKind::Symbol(SymbolKind::Parameter) => lsp::SymbolKind::CONSTANT,
        OutlineKind::Symbol(SymbolKind::Enum) => lsp::SymbolKind::ENUM,
        OutlineKind::Symbol(SymbolKind::Function) => lsp::SymbolKind::FUNCTION,
        OutlineKind::Constraint | OutlineKind::Learned => lsp::SymbolKind::BOOLEAN,
        OutlineKind::Language => lsp::SymbolKind::NAMESPACE,
        OutlineKind::Entry => lsp::SymbolKind::FIELD,
        OutlineKind::Example => lsp::SymbolKind::ARRAY,
        OutlineKind::Other => lsp::SymbolKind::PROPERTY,
    };
    snapshot.abilities.symbol_kinds.choose(&[best, lsp::SymbolKind::CONSTANT, lsp::SymbolKind::VARIABLE])
}

pub fn folds(snapshot: &Snapshot) -> Vec<FoldingRange> {
    let folds = snapshot.index().folds().into_iter().map(|fold| {
        let range = snapshot.text().range(fold.span);
        let kind = match fold.kind {
            FoldKind::Code => None,
            FoldKind::Comment => Some(FoldingRangeKind::Comment),
            FoldKind::Includes => Some(FoldingRangeKind::Imports),
        };
        FoldingRange { start_line: range.start.line, end_line: range.end.line, kind, ..FoldingRange::default() }
    });
    folds.filter(|fold| fold.start_line < fold.end_line).collect()
}

const TOKEN_TYPES: [SemanticTokenType; 12] = [
    SemanticTokenType::VARIABLE,
    SemanticTokenType::PARAMETER,
    SemanticTokenType::TYPE_PARAMETER,
    SemanticTokenType::ENUM,
    SemanticTokenType::ENUM_MEMBER,
    SemanticTokenType::FUNCTION,
    SemanticTokenType::KEYWORD,
    SemanticTokenType::TYPE,
    SemanticTokenType::NUMBER,
    SemanticTokenType::STRING,
    SemanticTokenType::COMMENT,
    SemanticTokenType::OPERATOR,
];
const TOKEN_MODIFIERS: [SemanticTokenModifier; 3] =
    [SemanticTokenModifier::DECLARATION, SemanticTokenModifier::READONLY, SemanticTokenModifier::DEFAULT_LIBRARY];
/// Bits for `TOKEN_MODIFIERS`.
const DECLARATION: u32 = 1;
const READONLY: u32 = 2;
const DEFAULT_LIBRARY: u32 = 4;

pub fn token_legend() -> SemanticTokensLegend {
    SemanticTokensLegend { token_types: TOKEN_TYPES.into(), token_modifiers: TOKEN_MODIFIERS.into() }
}

fn token_style(kind: SemanticKind) -> (SemanticTokenType, u32) {
    match kind {
        SemanticKind::Symbol(SymbolKind::Variable) => (SemanticTokenType::VARIABLE, 0),
        SemanticKind::Symbol(SymbolKind::Parameter) => (SemanticTokenType::VARIABLE, READONLY),
        SemanticKind::Symbol(SymbolKind::Local) => (SemanticTokenType::PARAMETER, 0),
        SemanticKind::Symbol(SymbolKind::Placeholder) => (SemanticTokenType::TYPE_PARAMETER, 0),
        SemanticKind::Symbol(SymbolKind::Enum) => (SemanticTokenType::ENUM, 0),
        SemanticKind::Symbol(SymbolKind::EnumMember) => (SemanticTokenType::ENUM_MEMBER, 0),
        SemanticKind::Symbol(SymbolKind::Function) => (SemanticTokenType::FUNCTION, 0),
        SemanticKind::Builtin => (SemanticTokenType::FUNCTION, DEFAULT_LIBRARY),
        SemanticKind::Keyword => (SemanticTokenType::KEYWORD, 0),
        SemanticKind::Type => (SemanticTokenType::TYPE, 0),
        SemanticKind::Number => (SemanticTokenType::NUMBER, 0),
        SemanticKind::String => (SemanticTokenType::STRING, 0),
        SemanticKind::Comment => (SemanticTokenType::COMMENT, 0),
        SemanticKind::Operator => (SemanticTokenType::OPERATOR, 0),
    }
}

pub fn semantic_tokens(snapshot: &Snapshot) -> Vec<lsp::SemanticToken> {
    let (types, mut previous) = (TOKEN_TYPES, Position::default());
    let tokens = snapshot.index().semantic_tokens().into_iter().map(|token| {
        let lsp::Range { start, end } = snapshot.text().range(token.span);
        let (style, modifiers) = token_style(token.kind);
        let before = std::mem::replace(&mut previous, start);
        lsp::SemanticToken {
            delta_line: start.line - before.line,
            delta_start: start.character - if start.line == before.line { before.character } else { 0 },
            length: end.character.saturating_sub(start.character),
            token_type: types.iter().position(|listed| *listed == style).unwrap_or_default() as u32,
            token_modifiers_bitset: modifiers | if token.is_declaration { DECLARATION } else { 0 },
        }
    });
    tokens.collect()
}
