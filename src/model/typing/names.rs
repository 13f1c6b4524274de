//! What each top-level name stands for. Items may come in any order, so this is collected first.

use rustc_hash::{FxHashMap, FxHashSet};

use super::definitions::{self, Equation, bare};
use crate::model::limits::MAX_OVERLOADS;
use crate::model::sources::ItemId;
use crate::model::{Code, Enum, EnumId, FileId, Place, Problem, Sources};
use crate::syntax::ast::{self, BinaryOp, Expr, ExprKind, ItemKind, Name};
use crate::syntax::quote_name;

#[derive(Clone, Debug, Default)]
pub struct Names {
    pub symbols: Vec<Symbol>,
    /// Into `symbols`.
    pub values: FxHashMap<String, usize>,
    /// Into `symbols`: every overload.
    pub functions: FxHashMap<String, Vec<usize>>,
    /// Their members are filled in when they are evaluated.
    pub enums: Vec<Enum>,
    /// Into `symbols`, for each enum.
    pub enum_symbols: Vec<usize>,
    /// For the symbol of a `var int`, the equations that may define it, in the order to try them.
    pub equations: FxHashMap<usize, Vec<Equation>>,
    /// The places of those equations.
    pub definitions: FxHashSet<Place>,
    /// Names from items with syntax errors.
    pub broken: FxHashSet<String>,
    /// Text is missing that might have declared or assigned any name.
    pub is_incomplete: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Symbol {
    pub place: Place,
    pub item: ItemId,
    /// The item that gives the value, when the declaration doesn't.
    pub assignment: Option<ItemId>,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Declaration,
    Enum(EnumId),
    Member(EnumId),
    /// `Has` in `enum Owned = Has(Pet)`, or its inverse `Has^-1`.
    Constructor {
        of: EnumId,
        is_inverse: bool,
    },
    Function,
}

impl Symbol {
    /// The expression that gives it its value, and the file that this is in.
    pub fn value<'a>(&self, sources: &'a Sources) -> Option<(FileId, &'a Expr)> {
        let item = self.assignment.unwrap_or(self.item);
        let value = match &sources.item(item).kind {
            ItemKind::Declaration(declaration) => declaration.value.as_ref(),
            ItemKind::Enum(declaration) => declaration.value.as_ref(),
            ItemKind::Assignment(assignment) => Some(&assignment.value),
            _ => None,
        };
        Some((item.0, value?))
    }
}

impl Names {
    /// As `Symbol::value`, or the other side of an equation that defines the symbol as a whole.
    pub fn value<'a>(&'a self, symbol: usize, sources: &'a Sources) -> Option<(FileId, &'a Expr)> {
        match self.equations.get(&symbol).map(Vec::as_slice) {
            Some([whole]) if whole.indices.is_empty() => Some((whole.file, &whole.value)),
            _ => self.symbols[symbol].value(sources),
        }
    }

    pub(super) fn forget_equations(&mut self, symbol: usize) {
        for equation in self.equations.remove(&symbol).unwrap_or_default() {
            self.definitions.remove(&Place { file: equation.file, span: equation.span });
        }
    }

    /// Also gives the assignments to names that nothing declares.
    pub fn collect<'a>(sources: &'a Sources, problems: &mut Vec<Problem>) -> (Self, Vec<(FileId, &'a Name)>) {
        let names = Self { is_incomplete: !sources.problems.is_empty(), ..Self::default() };
        let mut collector = Collector { names, sources, problems, strays: Vec::new() };
        sources.items().for_each(|(id, item)| collector.declare_item(id, item));
        for (id, item) in sources.items() {
            if let ItemKind::Assignment(assignment) = &item.kind {
                collector.assign(id, &assignment.name);
            }
        }
        definitions::collect(sources, &mut collector.names);
        (0..collector.names.symbols.len()).for_each(|symbol| collector.declare_members(symbol));
        (collector.names, collector.strays)
    }
}

struct Collector<'a, 'p> {
    names: Names,
    sources: &'a Sources,
    problems: &'p mut Vec<Problem>,
    strays: Vec<(FileId, &'a Name)>,
}

impl<'a> Collector<'a, '_> {
    fn declare_item(&mut self, id: ItemId, item: &ast::Item) {
        match &item.kind {
            ItemKind::Declaration(declaration) => self.declare(&declaration.name, id, Role::Declaration),
            ItemKind::Enum(declaration) => {
                self.names.enum_symbols.push(self.names.symbols.len());
                self.declare(&declaration.name, id, Role::Enum(EnumId(self.names.enums.len() as u32)));
                self.names.enums.push(Enum { name: quote_name(&declaration.name.text).into(), ..Enum::default() });
            }
            ItemKind::Function(function) => self.declare(&function.name, id, Role::Function),
            ItemKind::Annotation(name) => drop(self.names.broken.insert(name.text.clone())),
            ItemKind::Error(names) => self.names.broken.extend(names.iter().map(|name| name.text.clone())),
            _ => {}
        }
    }

    fn declare(&mut self, name: &Name, item: ItemId, role: Role) {
        let (place, symbol) = (Place { file: item.0, span: name.span }, self.names.symbols.len());
        if matches!(role, Role::Function | Role::Constructor { .. }) {
            let overloads = self.names.functions.entry(name.text.clone()).or_default();
            if overloads.len() == MAX_OVERLOADS {
                let title = format!("more than {MAX_OVERLOADS} functions are named `{}`", name.text);
                return self.problems.push(Problem::new(Code::Limit, place, title).with_help("rename some of them"));
            }
            overloads.push(symbol);
        } else if self.names.values.contains_key(&name.text) {
            let problem = Problem::new(Code::Duplicate, place, format!("`{}` is declared twice", name.text));
            return self.problems.push(problem.with_help("rename one of them"));
        } else {
            self.names.values.insert(name.text.clone(), symbol);
        }
        self.names.symbols.push(Symbol { place, item, assignment: None, role });
    }

    fn assign(&mut self, item: ItemId, name: &'a Name) {
        let Some(&symbol) = self.names.values.get(&name.text) else { return self.strays.push((item.0, name)) };
        let symbol = &mut self.names.symbols[symbol];
        if symbol.value(self.sources).is_some() {
            let place = Place { file: item.0, span: name.span };
            let problem = Problem::new(Code::Duplicate, place, format!("`{}` is given a value twice", name.text));
            self.problems.push(problem.with_help("remove one of them"));
        } else {
            symbol.assignment = Some(item);
        }
    }

    fn declare_members(&mut self, symbol: usize) {
        let symbol = self.names.symbols[symbol];
        let Role::Enum(id) = symbol.role else { return };
        let Some((file, value)) = symbol.value(self.sources) else {
            self.names.is_incomplete = true;
            return;
        };
        let item = symbol.assignment.unwrap_or(symbol.item);
        for part in enum_parts(value) {
            match part {
                EnumPart::Member(name) => self.declare(name, item, Role::Member(id)),
                EnumPart::Constructor(name, _) => {
                    self.declare(name, item, Role::Constructor { of: id, is_inverse: false });
                    let inverse = Name { text: format!("{}^-1", name.text), span: name.span };
                    self.declare(&inverse, item, Role::Constructor { of: id, is_inverse: true });
                }
                EnumPart::Anonymous(_) => {}
                EnumPart::Other(expr) => return self.refuse_members(file, expr),
            }
        }
    }

    fn refuse_members(&mut self, file: FileId, expr: &Expr) {
        self.names.is_incomplete = true;
        if !matches!(expr.kind, ExprKind::Error) {
            let problem = Problem::new(Code::Type, Place { file, span: expr.span }, "expected the members of an enum");
            self.problems.push(problem.with_help("list them by name, as in `{red, green}`, or write `anon_enum(3)`"));
        }
    }
}

pub enum EnumPart<'a> {
    Member(&'a Name),
    /// With the set that it takes.
    Constructor(&'a Name, &'a Expr),
    /// With a number of members, or a set that has as many.
    Anonymous(&'a Expr),
    Other(&'a Expr),
}

/// What the value of an enum joins with `++`, in order.
pub fn enum_parts(value: &Expr) -> Vec<EnumPart<'_>> {
    let (mut pending, mut parts) = (vec![value], Vec::new());
    while let Some(expr) = pending.pop() {
        match &bare(expr).kind {
            ExprKind::Binary(BinaryOp::Concat, left, right) => pending.extend([&**right, &**left]),
            ExprKind::Set(members) | ExprKind::Array(members) => {
                parts.extend(members.iter().map(|member| match &member.kind {
                    ExprKind::Name(name) => EnumPart::Member(name),
                    _ => EnumPart::Other(member),
                }));
            }
            ExprKind::Call(name, arguments) if let [only] = &arguments[..] => parts.push(match name.text.as_str() {
                "_" | "anon_enum" => EnumPart::Anonymous(only),
                _ => EnumPart::Constructor(name, only),
            }),
            _ => parts.push(EnumPart::Other(expr)),
        }
    }
    parts
}
