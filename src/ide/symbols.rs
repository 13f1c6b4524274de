//! Finds what the sources declare, and where each local name is visible.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{FileId, Place, SourceFile, Sources};
use crate::syntax::ast::{self, Expr, ExprKind, Generator, Item, ItemKind, LetItem, Name};
use crate::syntax::{Span, TokenKind, name_text, tokens_in};

/// Into `Symbols::all`.
pub type SymbolId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    /// A decision variable, or an array of them.
    Variable,
    /// A number, a set or a data array.
    Parameter,
    Enum,
    EnumMember,
    Function,
    /// Of a generator, a `let` or a function.
    Local,
    Placeholder,
}

impl SymbolKind {
    pub(super) fn of(declaration: &ast::Declaration) -> Self {
        if declaration.ty.is_var { Self::Variable } else { Self::Parameter }
    }

    pub(super) fn is_global(self) -> bool {
        !matches!(self, Self::Local | Self::Placeholder)
    }

    pub(super) fn namespace(self) -> Namespace {
        match self {
            Self::Function => Namespace::Functions,
            Self::Placeholder => Namespace::Placeholders,
            _ => Namespace::Values,
        }
    }
}

/// Names in different namespaces never clash.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    Values,
    Functions,
    Placeholders,
}

pub struct Symbol {
    pub name: String,
    pub kind: SymbolKind,
    /// Never empty. A function has one for each overload.
    pub sites: Vec<Site>,
}

/// One declaration of a symbol.
#[derive(Clone, Copy)]
pub struct Site {
    pub name: Place,
    /// The text that introduces it, in the same file: a type and a name, a generator, or the name of an enum.
    pub head: Span,
    /// The position of its item in the file.
    pub item: usize,
}

/// A stretch of text in which a local name is visible. Two scopes are apart, or one lies within the other.
pub struct Scope {
    pub place: Place,
    pub symbol: SymbolId,
}

#[derive(Default)]
pub struct Symbols {
    pub all: Vec<Symbol>,
    /// By file and start, the outer ones first.
    pub scopes: Vec<Scope>,
    /// The names that declare or assign a symbol.
    pub definitions: FxHashMap<Place, SymbolId>,
    values: FxHashMap<String, SymbolId>,
    functions: FxHashMap<String, SymbolId>,
}

impl Symbols {
    pub fn of(sources: &Sources) -> Self {
        let mut symbols = Self::default();
        // Each pass needs what those before it found in all files.
        let passes: [fn(&mut Collector); 3] = [|c| c.declarations(), |c| c.assignments(), |c| c.locals()];
        for pass in passes {
            for (file, source) in (0..).map(FileId).zip(&sources.files) {
                for (position, item) in source.parsed.tree.items.iter().enumerate() {
                    pass(&mut Collector { symbols: &mut symbols, file, source, position, item });
                }
            }
        }
        symbols.scopes.sort_by_key(|Scope { place, .. }| (place.file, place.span.start, usize::MAX - place.span.end));
        symbols
    }

    pub fn global(&self, namespace: Namespace, name: &str) -> Option<SymbolId> {
        match namespace {
            Namespace::Values => self.values.get(name).copied(),
            Namespace::Functions => self.functions.get(name).copied(),
            Namespace::Placeholders => None,
        }
    }
}

/// Looks at one item.
struct Collector<'a> {
    symbols: &'a mut Symbols,
    file: FileId,
    source: &'a SourceFile,
    position: usize,
    item: &'a Item,
}

impl Collector<'_> {
    fn declarations(&mut self) {
        match &self.item.kind {
            ItemKind::Declaration(declaration) => {
                self.global(&declaration.name, SymbolKind::of(declaration), head(declaration));
            }
            ItemKind::Enum(declaration) => {
                let name = &declaration.name;
                self.global(name, SymbolKind::Enum, Span::new(self.item.span.start, name.span.end));
                declaration.value.iter().for_each(|value| self.members(name, value));
            }
            ItemKind::Function(function) => {
                let last = function.parameters.last().map_or(function.name.span, |last| last.span);
                let after = tokens_in(&self.source.parsed.tokens, Span::new(last.end, self.item.span.end));
                let brackets = after.iter().take_while(|token| {
                    matches!(token.kind, TokenKind::OpenParen | TokenKind::Comma | TokenKind::CloseParen)
                });
                let end = brackets.last().map_or(last.end, |token| token.span.end);
                self.global(&function.name, SymbolKind::Function, Span::new(self.item.span.start, end));
            }
            _ => {}
        }
    }

    fn assignments(&mut self) {
        match &self.item.kind {
            ItemKind::Assignment(assignment) => {
                let Some(id) = self.symbols.global(Namespace::Values, &assignment.name.text) else { return };
                self.symbols.definitions.insert(self.place(assignment.name.span), id);
                if self.symbols.all[id].kind == SymbolKind::Enum {
                    self.members(&assignment.name, &assignment.value);
                }
            }
            ItemKind::Error(names) => self.guess_globals(names),
            _ => {}
        }
    }

    fn members(&mut self, owner: &Name, value: &Expr) {
        let ExprKind::Set(members) = &value.kind else { return };
        for member in members {
            if let ExprKind::Name(name) = &member.kind {
                self.global(name, SymbolKind::EnumMember, owner.span);
            }
        }
    }

    /// The first name is that of the broken item, and any others are its members.
    fn guess_globals(&mut self, names: &[Name]) {
        let Some((first, members)) = names.split_first() else { return };
        let head = Span::new(self.item.span.start, first.span.end);
        let tokens = tokens_in(&self.source.parsed.tokens, head);
        let kind = match tokens[0].kind {
            TokenKind::Enum => SymbolKind::Enum,
            TokenKind::Predicate | TokenKind::Function => SymbolKind::Function,
            _ if tokens.iter().any(|token| token.kind == TokenKind::Var) => SymbolKind::Variable,
            _ => SymbolKind::Parameter,
        };
        let id = self.global(first, kind, head);
        if self.symbols.all[id].kind == SymbolKind::Enum {
            for member in members {
                self.global(member, SymbolKind::EnumMember, first.span);
            }
        }
    }

    fn locals(&mut self) {
        let item = self.item;
        match &item.kind {
            ItemKind::Function(function) => self.sequence(function.parameters.iter(), item.span.end),
            ItemKind::Language(language) => language.entries.iter().for_each(|entry| self.entry(entry)),
            ItemKind::Error(_) => self.guess_locals(item.span),
            _ => {}
        }
        for expr in item.expressions() {
            match &expr.kind {
                ExprKind::GeneratorCall(_, inner)
                | ExprKind::ArrayComprehension(inner)
                | ExprKind::SetComprehension(inner) => self.generators(&inner.generators, inner.body.span, expr.span),
                ExprKind::Let(items, _) => {
                    let declarations = items.iter().filter_map(|item| match item {
                        LetItem::Declaration(declaration) => Some(&**declaration),
                        LetItem::Constraint(_) => None,
                    });
                    self.sequence(declarations, expr.span.end);
                }
                ExprKind::Error => self.guess_locals(expr.span),
                _ => {}
            }
        }
    }

    /// Declarations that are each visible from their own end.
    fn sequence<'d>(&mut self, declarations: impl Iterator<Item = &'d ast::Declaration>, end: usize) {
        for declaration in declarations {
            let scope = Span::new(declaration.span.end, self.reach(end));
            self.local(declaration.name.span, SymbolKind::Local, head(declaration), &[scope]);
        }
    }

    fn generators(&mut self, generators: &[Generator], body: Span, whole: Span) {
        for generator in generators {
            let after = Span::new(generator.source.span.end, whole.end);
            let before = Span::new(whole.start, self.reach(body.end));
            let scopes = if body.start < after.start { &[before, after][..] } else { &[after] };
            for binder in generator.binders.iter().filter(|binder| !binder.is_placeholder && binder.name.text != "_") {
                self.local(binder.name.span, SymbolKind::Local, generator_head(generator), scopes);
            }
        }
    }

    fn entry(&mut self, entry: &ast::Entry) {
        let whole = Span::new(entry.span.start, self.reach(entry.span.end));
        self.generators(&entry.generators, entry.body.span, whole);
        let restricted = entry.generators.iter().flat_map(|generator| {
            let placeholders = generator.binders.iter().filter(|binder| binder.is_placeholder);
            placeholders.map(|binder| (binder.name.span, generator_head(generator)))
        });
        let tokens = tokens_in(&self.source.parsed.tokens, entry.span);
        let used = tokens.iter().filter(|token| token.kind == TokenKind::Placeholder).map(|t| (t.span, t.span));
        let mut seen = FxHashSet::default();
        for (name, head) in restricted.chain(used) {
            if seen.insert(&self.source.text[name.range()]) {
                self.local(name, SymbolKind::Placeholder, head, &[whole]);
            }
        }
    }

    /// In text that has no tree, takes `i, j in` and `: a` for declarations, unless the name is a global's.
    fn guess_locals(&mut self, span: Span) {
        let tokens = tokens_in(&self.source.parsed.tokens, span);
        let scope = Span::new(span.start, self.reach(span.end));
        let mut seen = FxHashSet::default();
        if let ItemKind::Function(function) = &self.item.kind {
            seen.extend(function.parameters.iter().map(|parameter| parameter.name.text.as_str()));
        }
        let mut found = Vec::new();
        let mut before_in = false;
        for (at, token) in tokens.iter().enumerate().rev() {
            let after_colon = at > 0 && tokens[at - 1].kind == TokenKind::Colon;
            if token.kind == TokenKind::Name && (before_in || after_colon) {
                found.push(token);
            }
            before_in =
                token.kind == TokenKind::In || before_in && matches!(token.kind, TokenKind::Name | TokenKind::Comma);
        }
        for token in found.into_iter().rev() {
            let name = name_text(token.text(&self.source.text));
            let is_declared = self.symbols.definitions.contains_key(&self.place(token.span));
            if !is_declared && self.symbols.global(Namespace::Values, name).is_none() && seen.insert(name) {
                self.local(token.span, SymbolKind::Local, token.span, &[scope]);
            }
        }
    }

    /// The start of the next token: whoever types in the space before it is still within the expression.
    fn reach(&self, end: usize) -> usize {
        let rest = Span::new(end, self.source.text.len());
        tokens_in(&self.source.parsed.tokens, rest).first().map_or(rest.end, |next| next.span.start)
    }

    fn place(&self, span: Span) -> Place {
        Place { file: self.file, span }
    }

    fn global(&mut self, name: &Name, kind: SymbolKind, head: Span) -> SymbolId {
        let Symbols { all, values, functions, .. } = &mut *self.symbols;
        let names = if kind == SymbolKind::Function { functions } else { values };
        let id = *names.entry(name.text.clone()).or_insert_with(|| {
            all.push(Symbol { name: name.text.clone(), kind, sites: Vec::new() });
            all.len() - 1
        });
        self.add_site(id, name.span, head);
        id
    }

    fn local(&mut self, name: Span, kind: SymbolKind, head: Span, scopes: &[Span]) {
        let symbol = self.symbols.all.len();
        let text = name_text(&self.source.text[name.range()]).to_owned();
        self.symbols.all.push(Symbol { name: text, kind, sites: Vec::new() });
        self.add_site(symbol, name, head);
        let file = self.file;
        self.symbols.scopes.extend(scopes.iter().map(|&span| Scope { place: Place { file, span }, symbol }));
    }

    fn add_site(&mut self, id: SymbolId, name: Span, head: Span) {
        let name = self.place(name);
        self.symbols.all[id].sites.push(Site { name, head, item: self.position });
        self.symbols.definitions.insert(name, id);
    }
}

fn head(declaration: &ast::Declaration) -> Span {
    declaration.ty.span.to(declaration.name.span)
}

fn generator_head(generator: &Generator) -> Span {
    generator.binders.iter().fold(generator.source.span, |span, binder| span.to(binder.name.span))
}
