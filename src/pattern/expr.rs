//! Expressions over loop variables and parameters. A pattern's instances and its text both come from these.

use std::ops::{Add, Mul, Sub};

use itertools::{Either, Itertools};

use crate::model::{ArithOp, CompareOp, Dimension, Domain, Kind, Model, ParameterValue, Value, VarId};

pub type LoopId = usize;

/// One index of one of a constraint's variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    pub slot: usize,
    pub dimension: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Literal(Value, Kind),
    /// An integer as the model writes it: `n`, `n * m`.
    Named(String, Value),
    Loop(LoopId),
    /// Whatever the pattern puts at this position.
    Index(Position),
    /// An entry of the data array at this place in `Model::parameters`.
    Data(usize, Vec<Expr>),
    Arith(ArithOp, Box<Expr>, Box<Expr>),
    Abs(Box<Expr>),
    Compare(CompareOp, Box<Expr>, Box<Expr>),
    Not(Box<Expr>),
    All(Vec<Expr>),
    Any(Vec<Expr>),
    In(Box<Expr>, Box<Set>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Set {
    Range(Expr, Expr),
    /// As the model writes it: `Day`, `1..n`.
    Named(String, Domain),
    /// An entry of an array of sets.
    Data(usize, Vec<Expr>),
}

/// The values that an expression may refer to.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub model: &'a Model,
    pub loops: &'a [Value],
    pub vars: &'a [VarId],
}

/// How tightly an expression's text binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binding {
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Atom,
}

pub fn int(value: Value) -> Expr {
    Expr::Literal(value, Kind::Int)
}

pub fn is_name(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || c == '_')
}

/// The place of `indices` in an array that is stored row by row.
pub fn offset(dimensions: &[Dimension], indices: impl IntoIterator<Item = Option<Value>>) -> Option<usize> {
    dimensions.iter().zip(indices).try_fold(0, |before, (dimension, index)| {
        let index = index.filter(|index| (dimension.low..=dimension.high).contains(index))?;
        Some(before * (dimension.high - dimension.low + 1) as usize + (index - dimension.low) as usize)
    })
}

impl Expr {
    pub fn arith(self, op: ArithOp, other: Expr) -> Expr {
        match (&self, &other) {
            (Expr::Literal(left, _), Expr::Literal(right, _)) if let Some(value) = op.apply(*left, *right) => {
                int(value)
            }
            _ => Expr::Arith(op, Box::new(self), Box::new(other)),
        }
    }

    pub fn compare(self, op: CompareOp, other: Expr) -> Expr {
        Expr::Compare(op, Box::new(self), Box::new(other))
    }

    pub fn equals(self, other: Expr) -> Expr {
        self.compare(CompareOp::Eq, other)
    }

    pub fn within(self, set: Set) -> Expr {
        Expr::In(Box::new(self), Box::new(set))
    }

    /// `None` when it is undefined.
    pub fn value(&self, scene: Scene<'_>) -> Option<Value> {
        Some(match self {
            Expr::Literal(value, _) | Expr::Named(_, value) => *value,
            Expr::Loop(id) => *scene.loops.get(*id)?,
            Expr::Index(at) => scene.model.variables[scene.vars[at.slot].index()].indices[at.dimension],
            Expr::Data(parameter, indices) => match &scene.model.parameters[*parameter].value {
                ParameterValue::Array(dimensions, values) => {
                    values[offset(dimensions, indices.iter().map(|index| index.value(scene)))?]
                }
                _ => return None,
            },
            Expr::Arith(op, left, right) => op.apply(left.value(scene)?, right.value(scene)?)?,
            Expr::Abs(inner) => inner.value(scene)?.checked_abs()?,
            Expr::Compare(op, left, right) => op.apply(left.value(scene)?, right.value(scene)?).into(),
            Expr::Not(inner) => (!inner.holds(scene)).into(),
            Expr::All(parts) => parts.iter().all(|part| part.holds(scene)).into(),
            Expr::Any(parts) => parts.iter().any(|part| part.holds(scene)).into(),
            Expr::In(inner, set) => {
                let value = inner.value(scene)?;
                set.ranges(scene)?.any(|(low, high)| (low..=high).contains(&value)).into()
            }
        })
    }

    pub fn holds(&self, scene: Scene<'_>) -> bool {
        self.value(scene).is_some_and(|value| value != 0)
    }

    /// Puts the image of each loop variable and index in its place.
    pub fn substitute(&self, image: &mut dyn FnMut(&Expr) -> Expr) -> Expr {
        let mut boxed = |inner: &Expr| Box::new(inner.substitute(image));
        match self {
            Expr::Literal(..) | Expr::Named(..) => self.clone(),
            Expr::Loop(_) | Expr::Index(_) => image(self),
            Expr::Data(parameter, indices) => Expr::Data(*parameter, substitute_all(indices, image)),
            Expr::Arith(op, left, right) => Expr::Arith(*op, boxed(left), boxed(right)),
            Expr::Abs(inner) => Expr::Abs(boxed(inner)),
            Expr::Compare(op, left, right) => Expr::Compare(*op, boxed(left), boxed(right)),
            Expr::Not(inner) => Expr::Not(boxed(inner)),
            Expr::All(parts) => Expr::All(substitute_all(parts, image)),
            Expr::Any(parts) => Expr::Any(substitute_all(parts, image)),
            Expr::In(inner, set) => Expr::In(boxed(inner), Box::new(set.substitute(image))),
        }
    }

    pub fn uses_loop(&self, is_sought: impl Fn(LoopId) -> bool) -> bool {
        let mut found = false;
        self.substitute(&mut |leaf| {
            found |= matches!(leaf, Expr::Loop(id) if is_sought(*id));
            leaf.clone()
        });
        found
    }
}

fn substitute_all(parts: &[Expr], image: &mut dyn FnMut(&Expr) -> Expr) -> Vec<Expr> {
    parts.iter().map(|part| part.substitute(image)).collect()
}

/// Merges with a constant that is there already, so that `n - 1 + 1` reads `n`.
impl Add<Value> for Expr {
    type Output = Expr;

    fn add(self, step: Value) -> Expr {
        let (base, step) = match self {
            Expr::Arith(ArithOp::Add, base, last) if let Expr::Literal(last, _) = *last => (*base, step + last),
            Expr::Arith(ArithOp::Sub, base, last) if let Expr::Literal(last, _) = *last => (*base, step - last),
            other => (other, step),
        };
        match step.signum() {
            0 => base,
            1 => base.arith(ArithOp::Add, int(step)),
            _ => base.arith(ArithOp::Sub, int(-step)),
        }
    }
}

impl Add for Expr {
    type Output = Expr;

    fn add(self, other: Expr) -> Expr {
        match (self, other) {
            (base, Expr::Literal(step, _)) | (Expr::Literal(step, _), base) => base + step,
            (left, right) => left.arith(ArithOp::Add, right),
        }
    }
}

impl Sub for Expr {
    type Output = Expr;

    fn sub(self, other: Expr) -> Expr {
        match other {
            Expr::Literal(step, _) => self + -step,
            _ => self.arith(ArithOp::Sub, other),
        }
    }
}

impl Mul for Expr {
    type Output = Expr;

    fn mul(self, other: Expr) -> Expr {
        self.arith(ArithOp::Mul, other)
    }
}

impl Set {
    pub fn of_dimension(dimension: &Dimension) -> Set {
        let values = Domain::range(dimension.low, dimension.high);
        if dimension.text.contains(['%', '\n']) || dimension.text.contains("/*") {
            return Set::Range(
                Expr::Literal(dimension.low, dimension.kind),
                Expr::Literal(dimension.high, dimension.kind),
            );
        }
        Set::Named(dimension.text.clone(), values)
    }

    pub fn ranges<'a>(&'a self, scene: Scene<'a>) -> Option<impl Iterator<Item = (Value, Value)> + 'a> {
        let domain = match self {
            Set::Range(low, high) => return Some(Either::Left([(low.value(scene)?, high.value(scene)?)].into_iter())),
            Set::Named(_, domain) => domain,
            Set::Data(parameter, indices) => match &scene.model.parameters[*parameter].value {
                ParameterValue::SetArray(dimensions, sets) => {
                    &sets[offset(dimensions, indices.iter().map(|index| index.value(scene)))?]
                }
                _ => return None,
            },
        };
        Some(Either::Right(domain.ranges().iter().copied()))
    }

    pub fn substitute(&self, image: &mut dyn FnMut(&Expr) -> Expr) -> Set {
        match self {
            Set::Range(low, high) => Set::Range(low.substitute(image), high.substitute(image)),
            Set::Named(..) => self.clone(),
            Set::Data(parameter, indices) => Set::Data(*parameter, substitute_all(indices, image)),
        }
    }
}

/// Writes expressions whose indices have been substituted.
pub struct Printer<'a> {
    pub model: &'a Model,
    /// By `LoopId`.
    pub names: Vec<String>,
}

impl Printer<'_> {
    /// In parentheses if it binds less tightly than `least`.
    pub fn text(&self, expr: &Expr, least: Binding) -> String {
        let infix = |left: &Expr, symbol: &str, right: &Expr, sides: [Binding; 2]| {
            format!("{} {symbol} {}", self.text(left, sides[0]), self.text(right, sides[1]))
        };
        let (text, binding) = match expr {
            Expr::Literal(value, kind) => (self.model.value_text(*kind, *value), Binding::Atom),
            Expr::Named(text, _) => {
                (text.clone(), if text.contains([' ', '+', '-', '*']) { Binding::Sum } else { Binding::Atom })
            }
            Expr::Loop(id) => (self.names[*id].clone(), Binding::Atom),
            Expr::Index(_) => unreachable!("indices are substituted before printing"),
            Expr::Data(parameter, indices) => {
                (self.access(&self.model.parameters[*parameter].name, indices), Binding::Atom)
            }
            Expr::Arith(op @ (ArithOp::Add | ArithOp::Sub), left, right) => {
                (infix(left, arith_symbol(*op), right, [Binding::Sum, Binding::Product]), Binding::Sum)
            }
            Expr::Arith(op, left, right) => {
                (infix(left, arith_symbol(*op), right, [Binding::Product, Binding::Atom]), Binding::Product)
            }
            Expr::Abs(inner) => (format!("abs({})", self.text(inner, Binding::Or)), Binding::Atom),
            Expr::Compare(op, left, right) => {
                (infix(left, compare_symbol(*op), right, [Binding::Sum; 2]), Binding::Comparison)
            }
            Expr::Not(inner) => (format!("not {}", self.text(inner, Binding::Atom)), Binding::Comparison),
            Expr::All(parts) => (self.conjunction(parts), Binding::And),
            Expr::Any(parts) => {
                (parts.iter().map(|part| self.text(part, Binding::Comparison)).join(" \\/ "), Binding::Or)
            }
            Expr::In(inner, set) => {
                (format!("{} in {}", self.text(inner, Binding::Sum), self.set(set)), Binding::Comparison)
            }
        };
        if binding < least { format!("({text})") } else { text }
    }

    pub fn conjunction(&self, parts: &[Expr]) -> String {
        let least = if parts.len() == 1 { Binding::Or } else { Binding::And };
        parts.iter().map(|part| self.text(part, least)).join(" /\\ ")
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

fn arith_symbol(op: ArithOp) -> &'static str {
    match op {
        ArithOp::Add => "+",
        ArithOp::Sub => "-",
        ArithOp::Mul => "*",
        ArithOp::Div => "div",
        ArithOp::Mod => "mod",
    }
}

fn compare_symbol(op: CompareOp) -> &'static str {
    match op {
        CompareOp::Eq => "=",
        CompareOp::Ne => "!=",
        CompareOp::Lt => "<",
        CompareOp::Le => "<=",
        CompareOp::Gt => ">",
        CompareOp::Ge => ">=",
    }
}
