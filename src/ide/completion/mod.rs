//! Completion.

mod position;
pub(super) mod snippets;

use rustc_hash::FxHashSet;

use super::rename::spelling;
use super::symbols::Symbol;
use super::{Index, SymbolKind, library};
use crate::model::FileId;
use crate::syntax::ast::ItemKind;
use crate::syntax::{Span, TokenKind, tokens_in};
use position::{Position, position};
use snippets::Snippet;

pub struct Completion {
    pub label: String,
    pub kind: CompletionKind,
    pub detail: String,
    /// What it replaces: the word at the cursor, on one line.
    pub span: Span,
    pub text: String,
    /// The same with tab stops, in the snippet syntax of TextMate and LSP.
    pub snippet: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Symbol(SymbolKind),
    Keyword,
    Snippet,
}

const ITEM_WORDS: &str = "constraint language accept reject enum include predicate function solve output";
const TYPE_WORDS: &str = "var int bool array set";
const OPERAND_WORDS: &str = "true false not if let";
const OPERATOR_WORDS: &str = "in div mod where then else elseif endif xor union intersect diff subset superset of";
const GOAL_WORDS: &str = "satisfy minimize maximize";

impl Index {
    /// Best first, and not filtered by the word typed so far. `?` is worth a trigger.
    pub fn completions(&self, offset: usize) -> Vec<Completion> {
        let Some(word) = self.word_at(offset) else { return Vec::new() };
        let mut list = List { index: self, word, completions: Vec::new() };
        let before = self.item_so_far(word.start);
        let position = position(before);
        if self.text()[word.range()].starts_with('?') {
            if before.first().is_some_and(|first| first.kind == TokenKind::Language) {
                list.placeholders(position);
            }
            return list.completions;
        }
        let is_type = |kind| matches!(kind, SymbolKind::Enum | SymbolKind::Parameter);
        match position {
            Position::ItemStart => {
                list.keywords(ITEM_WORDS);
                list.keywords(TYPE_WORDS);
                list.snippets(snippets::ITEMS.iter());
                list.globals(is_type);
            }
            Position::Type => {
                list.locals();
                list.globals(is_type);
                list.keywords(TYPE_WORDS);
                if before.iter().any(|token| token.kind == TokenKind::Let) {
                    list.keywords("constraint");
                }
            }
            Position::EntryStart => {
                list.snippets(snippets::ENTRIES.iter());
                list.operands();
            }
            Position::Operand => list.operands(),
            Position::Operator => list.keywords(OPERATOR_WORDS),
            Position::Goal => list.keywords(GOAL_WORDS),
            Position::ExampleTarget => list.globals(|kind| kind == SymbolKind::Variable),
            Position::Free => {}
        }
        list.completions
    }

    /// The word being typed, which may be empty. `None` in a comment, a string or a number.
    fn word_at(&self, offset: usize) -> Option<Span> {
        use TokenKind::*;
        let nothing = (!self.is_in_comment(offset)).then_some(Span::new(offset, offset))?;
        let Some(token) = tokens_in(self.tokens(), Span::new(0, offset)).last().filter(|t| t.span.touches(offset))
        else {
            return Some(nothing);
        };
        match token.kind {
            Integer | Float | UnclosedString => None,
            _ if token.text(self.text()).starts_with(|c: char| c.is_alphabetic() || "_?'".contains(c)) => {
                Some(token.span)
            }
            _ => (offset == token.span.end).then_some(nothing),
        }
    }
}

struct List<'a> {
    index: &'a Index,
    word: Span,
    completions: Vec<Completion>,
}

impl List<'_> {
    fn add(&mut self, label: &str, kind: CompletionKind, detail: String, snippet: Option<String>) {
        let (label, text) = (label.to_owned(), label.to_owned());
        self.completions.push(Completion { label, kind, detail, span: self.word, text, snippet });
    }

    fn operands(&mut self) {
        self.locals();
        self.globals(|_| true);
        for function in library::functions() {
            let call = if function.takes_generators() { "(${1:i} in $2)($3)" } else { "($1)" };
            let snippet = self.call_snippet(function.name(), call);
            self.add(function.name(), CompletionKind::Symbol(SymbolKind::Function), function.summary.into(), snippet);
        }
        self.keywords(OPERAND_WORDS);
        self.snippets(snippets::OPERANDS.iter());
    }

    /// None where the brackets are there already, or where the name would need escaping.
    fn call_snippet(&self, name: &str, call: &str) -> Option<String> {
        let has_brackets = self.index.text()[self.word.end..].starts_with('(');
        (!has_brackets && !name.starts_with('\'')).then(|| format!("{name}{call}"))
    }

    fn keywords(&mut self, words: &str) {
        words.split(' ').for_each(|word| self.add(word, CompletionKind::Keyword, String::new(), None));
    }

    fn snippets<'s>(&mut self, all: impl Iterator<Item = &'s Snippet>) {
        let has_language = self.index.items().iter().any(|item| matches!(item.kind, ItemKind::Language(_)));
        let has_semicolon = self.index.text()[self.word.end..].starts_with(';');
        for &(label, detail, template) in all.filter(|(label, ..)| !(has_language && label.starts_with("language"))) {
            let template = if has_semicolon { template.trim_end_matches(';') } else { template };
            self.completions.push(Completion {
                label: label.to_owned(),
                kind: CompletionKind::Snippet,
                detail: detail.to_owned(),
                span: self.word,
                text: snippets::plain(template),
                snippet: Some(template.to_owned()),
            });
        }
    }

    fn placeholders(&mut self, position: Position) {
        if position == Position::EntryStart {
            return self.snippets(snippets::ENTRIES.iter().filter(|(label, ..)| label.starts_with('?')));
        }
        self.locals();
        self.completions.retain(|completion| completion.kind == CompletionKind::Symbol(SymbolKind::Placeholder));
        if let Some(fresh) =
            ["?x", "?y", "?z"].into_iter().find(|name| self.completions.iter().all(|c| c.label != *name))
        {
            self.add(fresh, CompletionKind::Symbol(SymbolKind::Placeholder), "another variable".to_owned(), None);
        }
    }

    /// The innermost first.
    fn locals(&mut self) {
        let symbols = &self.index.symbols;
        let mut seen = FxHashSet::default();
        for scope in symbols.scopes.iter().rev() {
            let symbol = &symbols.all[scope.symbol];
            let is_visible = scope.place.file == FileId::MAIN && scope.place.span.touches(self.word.start);
            if is_visible && seen.insert((symbol.kind.namespace(), &symbol.name)) {
                self.symbol(symbol);
            }
        }
    }

    fn globals(&mut self, wanted: impl Fn(SymbolKind) -> bool) {
        let hidden: FxHashSet<String> = self.completions.iter().map(|completion| completion.label.clone()).collect();
        for symbol in self.index.symbols.all.iter().filter(|symbol| symbol.kind.is_global() && wanted(symbol.kind)) {
            if symbol.kind == SymbolKind::Function || !hidden.contains(&symbol.name) {
                self.symbol(symbol);
            }
        }
    }

    fn symbol(&mut self, symbol: &Symbol) {
        let site = symbol.sites[0];
        // A half-typed word can look like a declaration of itself.
        if site.name.file == FileId::MAIN && site.name.span == self.word {
            return;
        }
        let label = spelling(&symbol.name, symbol.kind);
        let snippet = self.call_snippet(&label, "($1)").filter(|_| symbol.kind == SymbolKind::Function);
        self.add(&label, CompletionKind::Symbol(symbol.kind), self.index.head(site), snippet);
    }
}
