//! The items of the main file, as a tree.

use super::{Index, SymbolKind};
use crate::model::{FileId, Place};
use crate::syntax::ast::{Expr, ExprKind, Item, ItemKind, Name};
use crate::syntax::{Span, tokens_in};

pub struct OutlineItem {
    /// Never empty.
    pub name: String,
    pub detail: String,
    pub kind: OutlineKind,
    pub span: Span,
    /// Within `span`.
    pub selection: Span,
    pub children: Vec<OutlineItem>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutlineKind {
    Symbol(SymbolKind),
    Constraint,
    Learned,
    Language,
    Entry,
    Example,
    /// `solve` and `output`.
    Other,
}

const LONGEST_NAME: usize = 60;

impl Index {
    pub fn outline(&self) -> Vec<OutlineItem> {
        self.items().iter().filter_map(|item| self.outline_item(item)).collect()
    }

    fn outline_item(&self, item: &Item) -> Option<OutlineItem> {
        let keyword = tokens_in(self.tokens(), item.span)[0].span;
        let rest = Span::new(keyword.end, item.span.end);
        let whole = |kind, name, detail| self.node(kind, name, detail, item.span, keyword);
        Some(match &item.kind {
            ItemKind::Include(_) | ItemKind::Annotation(_) => return None,
            ItemKind::Declaration(declaration) => self.named(&declaration.name, declaration.ty.span, item.span, None),
            ItemKind::Enum(declaration) => {
                self.named(&declaration.name, keyword, item.span, declaration.value.as_ref())
            }
            ItemKind::Assignment(assignment) => {
                let detail = Span::new(assignment.name.span.end, item.span.end);
                self.named(&assignment.name, detail, item.span, Some(&assignment.value))
            }
            ItemKind::Function(function) => {
                let detail = function.result.as_ref().map_or(keyword, |result| result.span);
                self.named(&function.name, detail, item.span, None)
            }
            ItemKind::Error(names) => self.named(names.first()?, Span::default(), item.span, None),
            ItemKind::Constraint(_) => whole(OutlineKind::Constraint, rest, keyword),
            ItemKind::Learned(_) => whole(OutlineKind::Learned, rest, keyword),
            ItemKind::Example(_) => whole(OutlineKind::Example, keyword, rest),
            ItemKind::Solve(_) | ItemKind::Output(_) => whole(OutlineKind::Other, keyword, rest),
            ItemKind::Language(language) => {
                let spans = language.entries.iter().map(|entry| entry.span).filter(|span| span.start < span.end);
                let children =
                    spans.map(|span| self.node(OutlineKind::Entry, span, Span::default(), span, span)).collect();
                OutlineItem { children, ..whole(OutlineKind::Language, keyword, Span::default()) }
            }
        })
    }

    fn named(&self, name: &Name, detail: Span, span: Span, value: Option<&Expr>) -> OutlineItem {
        let symbol = self.symbols.definitions.get(&Place { file: FileId::MAIN, span: name.span });
        let kind = symbol.map_or(SymbolKind::Parameter, |&id| self.symbols.all[id].kind);
        let members = match value.map(|value| &value.kind) {
            Some(ExprKind::Set(members)) if kind == SymbolKind::Enum => &members[..],
            _ => &[],
        };
        let member = |span| self.node(OutlineKind::Symbol(SymbolKind::EnumMember), span, Span::default(), span, span);
        let children = members.iter().map(|expr| member(expr.span)).collect();
        OutlineItem { children, ..self.node(OutlineKind::Symbol(kind), name.span, detail, span, name.span) }
    }

    fn node(&self, kind: OutlineKind, name: Span, detail: Span, span: Span, selection: Span) -> OutlineItem {
        let [name, detail] = [name, detail].map(|part| self.excerpt(FileId::MAIN, part, LONGEST_NAME));
        let name = if name.is_empty() { "…".to_owned() } else { name };
        OutlineItem { name, detail, kind, span, selection, children: Vec::new() }
    }
}
