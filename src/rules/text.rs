//! A rule as MiniZinc, the way a modeller would write it.

use itertools::Itertools;

use super::{Expr, Head, LoopId, Rule, Set, Source};
use crate::model::{ArithOp, CompareOp, Dimension, FoldOp, Kind, Model, ParameterValue};

/// How tightly an expression's text binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binding {
    Implication,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Atom,
}

impl Rule {
    pub fn text(&self, model: &Model) -> String {
        let printer = Printer::of(model, self);
        let body = printer.text(&self.body, Binding::Implication);
        if self.head.loops.is_empty() { body } else { format!("forall({})({body})", printer.head(&self.head)) }
    }
}

impl Source {
    pub fn name(self, model: &Model) -> &str {
        match self {
            Source::Declared(at) => &model.arrays[at].name,
            Source::Defined(at) => &model.defined[at].name,
        }
    }

    pub fn dimensions(self, model: &Model) -> &[Dimension] {
        match self {
            Source::Declared(at) => &model.arrays[at].dimensions,
            Source::Defined(at) => &model.defined[at].dimensions,
        }
    }

    pub fn kind(self, model: &Model) -> Kind {
        match self {
            Source::Declared(at) => model.variables.get(model.arrays[at].first.index()).map_or(Kind::Int, |it| it.kind),
            Source::Defined(at) => model.defined[at].kind,
        }
    }
}

impl Expr {
    pub fn is_boolean(&self, model: &Model) -> bool {
        match self {
            Expr::Literal(_, kind) => *kind == Kind::Bool,
            Expr::Data(parameter, _) => model.parameters[*parameter].kind == Kind::Bool,
            Expr::Cell(source, _) => source.kind(model) == Kind::Bool,
            Expr::Fold(op, ..) => matches!(op, FoldOp::All | FoldOp::Any),
            Expr::Compare(..) | Expr::Not(_) | Expr::All(_) | Expr::Any(_) | Expr::Implies(..) | Expr::In(..) => true,
            _ => matches!(self, Expr::Global(..)),
        }
    }
}

pub struct Printer<'a> {
    pub model: &'a Model,
    names: Vec<(LoopId, String)>,
}

impl<'a> Printer<'a> {
    /// `names` are those of the loops from 0 on.
    pub fn new(model: &'a Model, names: Vec<String>) -> Self {
        Self { model, names: names.into_iter().enumerate().collect() }
    }

    fn of(model: &'a Model, rule: &Rule) -> Self {
        let loops = rule.loops();
        // A loop may hide a member that the rule does not mention, so that its text is the same on all data.
        let mut mentioned = String::new();
        let mut note = |part: &Expr| match part {
            Expr::Literal(value, kind @ Kind::Enum(_)) => mentioned += &format!(" {}", model.value_text(*kind, *value)),
            Expr::Named(text, _) => mentioned += &format!(" {text}"),
            _ => {}
        };
        rule.head.visit(&mut note, &mut |_| {});
        rule.body.visit(&mut note, &mut |_| {});
        mentioned.extend(loops.iter().filter_map(|each| match &each.range {
            Set::Named(text, _) => Some(format!(" {text}")),
            _ => None,
        }));
        let is_in_use = |name: &String| {
            model.declares(name)
                && (model.enums.iter().all(|it| !it.members.contains(name))
                    || mentioned.split(|it: char| !it.is_alphanumeric() && it != '_').contains(name.as_str()))
        };
        let mut names: Vec<(LoopId, String)> = Vec::new();
        for (at, each) in loops.iter().enumerate() {
            let initial = each.noun.chars().next().filter(|it| it.is_ascii_lowercase() && each.noun != "position");
            let alike = rule.head.loops.iter().positions(|other| other.noun == each.noun).collect_vec();
            let wish = initial.map(|letter| match alike.iter().position(|&place| place == at) {
                Some(rank) if alike.len() > 1 => format!("{letter}{}", rank + 1),
                _ => letter.to_string(),
            });
            let spare = ('i'..='z').map(String::from).chain((1..).map(|number| format!("i{number}")));
            let is_free = |name: &String| !is_in_use(name) && names.iter().all(|(_, taken)| taken != name);
            let name = wish.into_iter().chain(spare).find(is_free).unwrap_or_default();
            names.push((each.id, name));
        }
        Self { model, names }
    }

    pub fn names(&self) -> Vec<String> {
        self.names.iter().map(|(_, name)| name.clone()).collect()
    }

    pub fn name(&self, id: LoopId) -> &str {
        self.names.iter().find(|(own, _)| *own == id).map_or("_", |(_, name)| name)
    }

    fn head(&self, head: &Head) -> String {
        let runs = head.loops.chunk_by(|one, other| one.range == other.range);
        let generator = |run: &[super::Loop]| {
            format!("{} in {}", run.iter().map(|each| self.name(each.id)).join(", "), self.set(&run[0].range))
        };
        self.provided(runs.map(generator).join(", "), &head.all_conditions().collect_vec())
    }

    /// `generators` with a `where` clause for any `conditions`.
    pub fn provided(&self, generators: String, conditions: &[&Expr]) -> String {
        match conditions {
            [] => generators,
            [only] => format!("{generators} where {}", self.text(only, Binding::Or)),
            all => format!("{generators} where {}", all.iter().map(|it| self.text(it, Binding::And)).join(" /\\ ")),
        }
    }

    /// In parentheses if it binds less tightly than `least`.
    pub fn text(&self, expr: &Expr, least: Binding) -> String {
        use Binding::*;
        let infix = |left: &Expr, symbol: &str, right: &Expr, sides: [Binding; 2]| {
            format!("{} {symbol} {}", self.text(left, sides[0]), self.text(right, sides[1]))
        };
        let joined = |parts: &[Expr], symbol: &str, least| parts.iter().map(|it| self.text(it, least)).join(symbol);
        let (text, binding) = match expr {
            Expr::Literal(value, kind) => (self.model.value_text(*kind, *value), if *value < 0 { Sum } else { Atom }),
            Expr::Named(text, _) => (text.clone(), if text.contains([' ', '+', '-', '*']) { Sum } else { Atom }),
            Expr::Open | Expr::Index(_) => ("?".to_owned(), Atom),
            Expr::Loop(id) => (self.name(*id).to_owned(), Atom),
            Expr::Data(parameter, indices) => (self.access(&self.model.parameters[*parameter].name, indices), Atom),
            Expr::Cell(source, indices) => (self.access(source.name(self.model), indices), Atom),
            Expr::Member(id, position) => (self.member(&self.model.enums[id.index()].name, position), Atom),
            Expr::Arith(ArithOp::Add, left, right) => (infix(left, "+", right, [Sum, Product]), Sum),
            Expr::Arith(ArithOp::Sub, left, right) => (infix(left, "-", right, [Sum, Product]), Sum),
            Expr::Arith(ArithOp::Mul, left, right) => (infix(left, "*", right, [Product, Atom]), Product),
            Expr::Arith(ArithOp::Div, left, right) => (infix(left, "div", right, [Product, Atom]), Product),
            Expr::Arith(ArithOp::Mod, left, right) => (infix(left, "mod", right, [Product, Atom]), Product),
            Expr::Abs(inner) => (format!("abs({})", self.text(inner, Implication)), Atom),
            Expr::Compare(CompareOp::Ge, left, right)
                if let (Expr::Fold(FoldOp::Sum, head, body), Expr::Literal(1, _)) = (&**left, &**right)
                    && body.is_boolean(self.model) =>
            {
                (self.fold(FoldOp::Any, head, body), Atom)
            }
            Expr::Compare(op, left, right) => (infix(left, symbol(*op), right, [Sum; 2]), Comparison),
            Expr::Not(inner) => (format!("not {}", self.text(inner, Atom)), Comparison),
            Expr::All(parts) => (joined(parts, " /\\ ", Comparison), And),
            Expr::Any(parts) => (joined(parts, " \\/ ", Comparison), Or),
            Expr::Implies(premise, result) => (infix(premise, "->", result, [Or; 2]), Implication),
            Expr::In(inner, set) => (format!("{} in {}", self.text(inner, Sum), self.set(set)), Comparison),
            Expr::Fold(op, head, body) => (self.fold(*op, head, body), Atom),
            Expr::Each(head, body) => (self.slice(head, body).unwrap_or_else(|| self.comprehension(head, body)), Atom),
            Expr::Listed(parts) => (format!("[{}]", joined(parts, ", ", Implication)), Atom),
            Expr::Global("alldifferent", arguments) if let Some(array) = self.whole_array(&arguments[0]) => {
                (format!("alldifferent({array})"), Atom)
            }
            // MiniZinc wants the lists of one call to have one index type, and a comprehension has integers.
            Expr::Global(name, arguments) if arguments.iter().any(|it| self.is_comprehension(it)) => {
                let argument = |it: &Expr| match it {
                    Expr::Each(head, body) => self.comprehension(head, body),
                    _ => self.text(it, Implication),
                };
                (format!("{name}({})", arguments.iter().map(argument).join(", ")), Atom)
            }
            Expr::Global(name, arguments) => (format!("{name}({})", joined(arguments, ", ", Implication)), Atom),
        };
        if binding < least { format!("({text})") } else { text }
    }

    fn is_comprehension(&self, expr: &Expr) -> bool {
        matches!(expr, Expr::Each(head, body) if self.slice(head, body).is_none())
    }

    fn comprehension(&self, head: &Head, body: &Expr) -> String {
        format!("[{} | {}]", self.text(body, Binding::Implication), self.head(head))
    }

    fn member(&self, name: &str, position: &Expr) -> String {
        let nested = |function: &str, base: &Expr, steps| {
            (0..steps).fold(self.text(base, Binding::Or), |inner, _| format!("{function}({name}, {inner})"))
        };
        match position {
            Expr::Arith(ArithOp::Add, base, step) if let Expr::Literal(steps @ 1..=2, _) = **step => {
                nested("enum_next", base, steps)
            }
            Expr::Arith(ArithOp::Sub, base, step) if let Expr::Literal(steps @ 1..=2, _) = **step => {
                nested("enum_prev", base, steps)
            }
            _ => format!("to_enum({name}, {})", self.text(position, Binding::Or)),
        }
    }

    fn fold(&self, op: FoldOp, head: &Head, body: &Expr) -> String {
        let name = match op {
            FoldOp::Sum => "sum",
            FoldOp::Min => "min",
            FoldOp::Max => "max",
            FoldOp::All => "forall",
            FoldOp::Any => "exists",
        };
        match body {
            // On an array of an enum, `count(array, member)` can crash MiniZinc 2.6.4.
            Expr::Compare(CompareOp::Eq, cell, value)
                if op == FoldOp::Sum
                    && matches!(**cell, Expr::Cell(source, _) if source.kind(self.model) == Kind::Int)
                    && head.loops.iter().all(|each| !value.uses_loop(each.id))
                    && let Some(slice) = self.slice(head, cell) =>
            {
                format!("count({slice}, {})", self.text(value, Binding::Implication))
            }
            _ if let Some(slice) = self.slice(head, body) => format!("{name}({slice})"),
            _ => {
                let name = if op == FoldOp::Sum && body.is_boolean(self.model) { "count" } else { name };
                format!("{name}({})({})", self.head(head), self.text(body, Binding::Implication))
            }
        }
    }

    /// `shift[n, ..]` or `start`, if the loops run over one whole dimension of an array, or over all.
    fn slice(&self, head: &Head, body: &Expr) -> Option<String> {
        let (name, dimensions, indices) = match body {
            Expr::Cell(source, indices) => (source.name(self.model), source.dimensions(self.model), indices),
            Expr::Data(parameter, indices) => match &self.model.parameters[*parameter] {
                parameter if let ParameterValue::Array(dimensions, _) = &parameter.value => {
                    (parameter.name.as_str(), &dimensions[..], indices)
                }
                _ => return None,
            },
            _ => return None,
        };
        let mut whole = Vec::new();
        for each in &head.loops {
            let at = indices.iter().positions(|index| index.uses_loop(each.id)).exactly_one().ok()?;
            let is_whole = matches!(&each.range, Set::Named(_, set) if set.bounds() == Some((dimensions[at].low, dimensions[at].high)));
            whole.push((is_whole && indices[at] == Expr::Loop(each.id)).then_some(at)?);
        }
        match whole[..] {
            _ if head.all_conditions().next().is_some() => None,
            [_] if indices.len() == 1 => Some(name.to_owned()),
            [open] => {
                let index = |(at, index)| if at == open { "..".to_owned() } else { self.text(index, Binding::Or) };
                Some(format!("{name}[{}]", indices.iter().enumerate().map(index).join(", ")))
            }
            _ => (whole.len() == indices.len() && whole.is_sorted()).then(|| format!("array1d({name})")),
        }
    }

    fn whole_array(&self, list: &Expr) -> Option<String> {
        let Expr::Each(head, body) = list else { return None };
        Some(self.slice(head, body)?.strip_prefix("array1d(")?.strip_suffix(')')?.to_owned())
    }

    pub fn set(&self, set: &Set) -> String {
        match set {
            Set::Range(low, high) => format!("{}..{}", self.text(low, Binding::Sum), self.text(high, Binding::Sum)),
            Set::Named(text, _) => text.clone(),
            Set::Data(parameter, indices) => self.access(&self.model.parameters[*parameter].name, indices),
        }
    }

    pub fn access(&self, array: &str, indices: &[Expr]) -> String {
        match indices {
            [] => array.to_owned(),
            _ => format!("{array}[{}]", indices.iter().map(|index| self.text(index, Binding::Or)).join(", ")),
        }
    }
}

fn symbol(op: CompareOp) -> &'static str {
    match op {
        CompareOp::Eq => "=",
        CompareOp::Ne => "!=",
        CompareOp::Lt => "<",
        CompareOp::Le => "<=",
        CompareOp::Gt => ">",
        CompareOp::Ge => ">=",
    }
}
