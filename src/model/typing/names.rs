//! What each top-level name stands for. Items may come in any order, so this is collected first.

use rustc_hash::{FxHashMap, FxHashSet};

use super::definitions::{self, Equation, bare};
use crate::model::limits::MAX_OVERLOADS;
use crate::model::sources::ItemId;
use crate::model::{Code, Enum, EnumId, FileId, Place, Problem, Sources, Value};
use crate::syntax::ast::{self, BinaryOp, Expr, ExprKind, ItemKind, Name};
use crate::syntax::quote_name;

#[derive(Clone, Debug, Default)]
pub struct Names {
    pub symbols: Vec<Symbol>,
    /// Into `symbols`.
    pub values: FxHashMap<String, usize>,
    /// Into `symbols`: every overload.
    pub functions: FxHashMap<String, Vec<usize>>,
    pub enums: Vec<Enum>,
    /// For the symbol of a `var int`, the equations that may define it, in the order to try them.
    pub equations: FxHashMap<usize, Vec<Equation>>,
    /// The places of those equations.
    pub definitions: FxHashSet<Place>,
    /// The `constraint` items that hold one.
    pub defining_items: FxHashSet<Place>,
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
    Member(EnumId, Value),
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
                self.declare(&declaration.name, id, Role::Enum(EnumId(self.names.enums.len() as u32)));
                self.names.enums.push(Enum { name: quote_name(&declaration.name.text).into(), members: Vec::new() });
            }
            ItemKind::Function(function) => self.declare(&function.name, id, Role::Function),
            ItemKind::Annotation(name) => drop(self.names.broken.insert(name.text.clone())),
            ItemKind::Error(names) => self.names.broken.extend(names.iter().map(|name| name.text.clone())),
            _ => {}
        }
    }

    fn declare(&mut self, name: &Name, item: ItemId, role: Role) {
        let (place, symbol) = (Place { file: item.0, span: name.span }, self.names.symbols.len());
        if role == Role::Function {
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
        let mut pending = vec![value];
        while let Some(expr) = pending.pop() {
            match &bare(expr).kind {
                ExprKind::Binary(BinaryOp::Concat, left, right) => pending.extend([&**right, &**left]),
                ExprKind::Set(members) | ExprKind::Array(members) => {
                    for member in members {
                        let ExprKind::Name(name) = &member.kind else { return self.refuse_members(file, member) };
                        let members = &mut self.names.enums[id.index()].members;
                        members.push(quote_name(&name.text).into());
                        let role = Role::Member(id, members.len() as Value);
                        self.declare(name, symbol.assignment.unwrap_or(symbol.item), role);
                    }
                }
                _ => return self.refuse_members(file, expr),
            }
        }
    }

    fn refuse_members(&mut self, file: FileId, expr: &Expr) {
        self.names.is_incomplete = true;
        if !matches!(expr.kind, ExprKind::Error) {
            let title = "enum constructors and anonymous enums are not supported";
            let problem = Problem::new(Code::Unsupported, Place { file, span: expr.span }, title);
            self.problems.push(problem.with_help("list the members by name, as in `{red, green}`, or use a range"));
        }
    }
}
