//! Expressions over loop variables, data and variables.

use std::ops::{Add, Mul, Not, Sub};

use crate::model::{ArithOp, CompareOp, Dimension, Domain, EnumId, FoldOp, Kind, Value};

pub type LoopId = usize;

/// A declaration of variables, by its place in `Model::arrays` or `Model::defined`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    Declared(usize),
    Defined(usize),
}

/// One index of one of a constraint's variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    pub slot: usize,
    pub dimension: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Literal(Value, Kind),
    /// A constant as the model writes it: `n * m`, `max(Day)`.
    Named(String, Value),
    /// The number that a bound question asks for.
    Open,
    Loop(LoopId),
    /// In a pattern that is put together from pieces: the index that another piece puts at this position.
    Index(Position),
    /// A parameter or one of its entries, by its place in `Model::parameters`. An index may depend on variables.
    Data(usize, Vec<Expr>),
    Cell(Source, Vec<Expr>),
    /// The member of an enum at this position.
    Member(EnumId, Box<Expr>),
    Arith(ArithOp, Box<Expr>, Box<Expr>),
    Abs(Box<Expr>),
    Compare(CompareOp, Box<Expr>, Box<Expr>),
    Not(Box<Expr>),
    All(Vec<Expr>),
    Any(Vec<Expr>),
    Implies(Box<Expr>, Box<Expr>),
    In(Box<Expr>, Box<Set>),
    Fold(FoldOp, Box<Head>, Box<Expr>),
    /// A list, for a global constraint: the expression at each turn of the loops.
    Each(Box<Head>, Box<Expr>),
    Listed(Vec<Expr>),
    Global(&'static str, Vec<Expr>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Set {
    Range(Expr, Expr),
    /// As the model writes it: `Day`, `1..n`.
    Named(String, Domain),
    /// A set parameter, or an entry of an array of sets.
    Data(usize, Vec<Expr>),
}

/// Loops with the conditions on them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Head {
    pub loops: Vec<Loop>,
    pub conditions: Vec<Expr>,
    /// Conditions that the loops' phrases convey already, as "any two talks" does `a < b`.
    pub unspoken: Vec<Expr>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Loop {
    pub id: LoopId,
    pub range: Set,
    pub kind: Kind,
    /// What it runs over: "nurse". Its first letter names the loop variable.
    pub noun: String,
    /// What follows "for": "each nurse". Empty when the phrase of another loop covers it.
    pub phrase: String,
    /// How a sentence refers to it where that is not clear without: "the first".
    pub mention: Option<String>,
}

impl Head {
    pub fn of(loops: impl IntoIterator<Item = Loop>) -> Self {
        Self { loops: loops.into_iter().collect(), ..Self::default() }
    }

    pub fn provided(mut self, conditions: impl IntoIterator<Item = Expr>) -> Self {
        self.conditions.extend(conditions);
        self
    }

    pub fn and(mut self, other: &Self) -> Self {
        self.loops.extend_from_slice(&other.loops);
        self.conditions.extend_from_slice(&other.conditions);
        self.unspoken.extend_from_slice(&other.unspoken);
        self
    }

    pub fn all_conditions(&self) -> impl Iterator<Item = &Expr> {
        self.unspoken.iter().chain(&self.conditions)
    }

    /// Calls `visit` on every expression in it, and `on_data` on every parameter.
    pub fn visit(&self, visit: &mut dyn FnMut(&Expr), on_data: &mut dyn FnMut(usize)) {
        self.loops.iter().for_each(|each| each.range.visit(visit, on_data));
        self.all_conditions().for_each(|condition| condition.visit(visit, on_data));
    }

    fn map_leaves(&self, image: &dyn Fn(&Expr) -> Expr) -> Self {
        let loops = self.loops.iter().map(|each| Loop { range: each.range.map_leaves(image), ..each.clone() });
        Self {
            loops: loops.collect(),
            conditions: map_all(&self.conditions, image),
            unspoken: map_all(&self.unspoken, image),
        }
    }
}

impl Set {
    /// As the model writes it, unless that text has a comment or a line break.
    pub fn of_dimension(&Dimension { low, high, kind, ref text }: &Dimension) -> Set {
        if text.contains(['%', '\n']) || text.contains("/*") {
            return Set::Range(Expr::Literal(low, kind), Expr::Literal(high, kind));
        }
        Set::Named(text.clone(), Domain::range(low, high))
    }

    fn visit(&self, visit: &mut dyn FnMut(&Expr), on_data: &mut dyn FnMut(usize)) {
        match self {
            Set::Range(low, high) => [low, high].into_iter().for_each(|end| end.visit(visit, on_data)),
            Set::Named(..) => {}
            Set::Data(parameter, indices) => {
                on_data(*parameter);
                indices.iter().for_each(|index| index.visit(visit, on_data));
            }
        }
    }

    pub fn map_leaves(&self, image: &dyn Fn(&Expr) -> Expr) -> Set {
        match self {
            Set::Range(low, high) => Set::Range(low.map_leaves(image), high.map_leaves(image)),
            Set::Named(..) => self.clone(),
            Set::Data(parameter, indices) => Set::Data(*parameter, map_all(indices, image)),
        }
    }
}

fn map_all(parts: &[Expr], image: &dyn Fn(&Expr) -> Expr) -> Vec<Expr> {
    parts.iter().map(|part| part.map_leaves(image)).collect()
}

impl Expr {
    pub fn int(value: Value) -> Expr {
        Expr::Literal(value, Kind::Int)
    }

    pub fn arith(self, op: ArithOp, other: Expr) -> Expr {
        match (&self, &other) {
            (Expr::Literal(left, _), Expr::Literal(right, _)) if let Some(value) = op.apply(*left, *right) => {
                Expr::int(value)
            }
            _ => Expr::Arith(op, Box::new(self), Box::new(other)),
        }
    }

    pub fn compare(self, op: CompareOp, other: Expr) -> Expr {
        Expr::Compare(op, Box::new(self), Box::new(other))
    }

    /// A Boolean is its own test for `true`.
    pub fn equals(self, other: Expr) -> Expr {
        match other {
            Expr::Literal(0, Kind::Bool) => !self,
            Expr::Literal(_, Kind::Bool) => self,
            _ => self.compare(CompareOp::Eq, other),
        }
    }

    pub fn differs(self, other: Expr) -> Expr {
        !self.equals(other)
    }

    pub fn implies(self, result: Expr) -> Expr {
        Expr::Implies(Box::new(self), Box::new(result))
    }

    pub fn within(self, set: Set) -> Expr {
        Expr::In(Box::new(self), Box::new(set))
    }

    pub fn abs(self) -> Expr {
        Expr::Abs(Box::new(self))
    }

    pub fn fold(op: FoldOp, head: Head, body: Expr) -> Expr {
        if head.loops.is_empty() { body } else { Expr::Fold(op, Box::new(head), Box::new(body)) }
    }

    pub fn each(head: Head, body: Expr) -> Expr {
        Expr::Each(Box::new(head), Box::new(body))
    }

    /// Puts the image of each loop variable that has one in its place.
    pub fn substitute(&self, image: &dyn Fn(LoopId) -> Option<Expr>) -> Expr {
        self.map_leaves(&|leaf| {
            if let Expr::Loop(id) = leaf { image(*id) } else { None }.unwrap_or_else(|| leaf.clone())
        })
    }

    /// Puts the image of each loop variable and each `Index` in its place.
    pub fn map_leaves(&self, image: &dyn Fn(&Expr) -> Expr) -> Expr {
        let boxed = |inner: &Expr| Box::new(inner.map_leaves(image));
        let all = |parts: &[Expr]| map_all(parts, image);
        match self {
            Expr::Literal(..) | Expr::Named(..) | Expr::Open => self.clone(),
            Expr::Loop(_) | Expr::Index(_) => image(self),
            Expr::Data(parameter, indices) => Expr::Data(*parameter, all(indices)),
            Expr::Cell(source, indices) => Expr::Cell(*source, all(indices)),
            Expr::Member(id, position) => Expr::Member(*id, boxed(position)),
            Expr::Arith(op, left, right) => Expr::Arith(*op, boxed(left), boxed(right)),
            Expr::Abs(inner) => Expr::Abs(boxed(inner)),
            Expr::Compare(op, left, right) => Expr::Compare(*op, boxed(left), boxed(right)),
            Expr::Not(inner) => Expr::Not(boxed(inner)),
            Expr::All(parts) => Expr::All(all(parts)),
            Expr::Any(parts) => Expr::Any(all(parts)),
            Expr::Implies(premise, result) => Expr::Implies(boxed(premise), boxed(result)),
            Expr::In(inner, set) => Expr::In(boxed(inner), Box::new(set.map_leaves(image))),
            Expr::Fold(op, head, body) => Expr::Fold(*op, Box::new(head.map_leaves(image)), boxed(body)),
            Expr::Each(head, body) => Expr::Each(Box::new(head.map_leaves(image)), boxed(body)),
            Expr::Listed(parts) => Expr::Listed(all(parts)),
            Expr::Global(name, arguments) => Expr::Global(name, all(arguments)),
        }
    }

    /// With `image` for the loop variable `id`.
    pub fn with(&self, id: LoopId, image: &Expr) -> Expr {
        self.substitute(&|own| (own == id).then(|| image.clone()))
    }

    /// Calls `visit` on itself and every expression in it, and `on_data` on every parameter.
    pub fn visit(&self, visit: &mut dyn FnMut(&Expr), on_data: &mut dyn FnMut(usize)) {
        visit(self);
        match self {
            Expr::Data(parameter, _) => on_data(*parameter),
            Expr::In(_, set) => set.visit(visit, on_data),
            Expr::Fold(_, head, _) | Expr::Each(head, _) => head.visit(visit, on_data),
            _ => {}
        }
        let mut enter = |inner: &Expr| inner.visit(visit, on_data);
        match self {
            Expr::Literal(..) | Expr::Named(..) | Expr::Open | Expr::Loop(_) | Expr::Index(_) => {}
            Expr::Member(_, inner) | Expr::Abs(inner) | Expr::Not(inner) | Expr::In(inner, _) => enter(inner),
            Expr::Fold(_, _, inner) | Expr::Each(_, inner) => enter(inner),
            Expr::Arith(_, left, right) | Expr::Compare(_, left, right) | Expr::Implies(left, right) => {
                enter(left);
                enter(right);
            }
            Expr::Data(_, parts) | Expr::Cell(_, parts) | Expr::Global(_, parts) => parts.iter().for_each(enter),
            Expr::All(parts) | Expr::Any(parts) | Expr::Listed(parts) => parts.iter().for_each(enter),
        }
    }

    pub fn contains(&self, is_sought: impl Fn(&Expr) -> bool) -> bool {
        let mut found = false;
        self.visit(&mut |part| found |= is_sought(part), &mut |_| {});
        found
    }

    pub fn uses_loop(&self, id: LoopId) -> bool {
        self.contains(|part| *part == Expr::Loop(id))
    }

    pub fn has_variables(&self) -> bool {
        self.contains(|part| matches!(part, Expr::Cell(..)))
    }

    /// The parameters that it mentions, with repeats.
    pub fn data(&self) -> Vec<usize> {
        let mut data = Vec::new();
        self.visit(&mut |_| {}, &mut |parameter| data.push(parameter));
        data
    }
}

/// Turns a comparison round, and takes a double negation away.
impl Not for Expr {
    type Output = Expr;

    fn not(self) -> Expr {
        match self {
            Expr::Not(inner) => *inner,
            Expr::Compare(op, left, right) => {
                let opposite = match op {
                    CompareOp::Eq => CompareOp::Ne,
                    CompareOp::Ne => CompareOp::Eq,
                    CompareOp::Lt => CompareOp::Ge,
                    CompareOp::Le => CompareOp::Gt,
                    CompareOp::Gt => CompareOp::Le,
                    CompareOp::Ge => CompareOp::Lt,
                };
                Expr::Compare(opposite, left, right)
            }
            other => Expr::Not(Box::new(other)),
        }
    }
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
            1 => base.arith(ArithOp::Add, Expr::int(step)),
            _ => base.arith(ArithOp::Sub, Expr::int(-step)),
        }
    }
}

impl Add for Expr {
    type Output = Expr;

    fn add(self, other: Expr) -> Expr {
        match (self, other) {
            (base, Expr::Literal(step, _)) | (Expr::Literal(step, _), base) => base + step,
            (left, Expr::Arith(ArithOp::Add, right, last)) => left + *right + *last,
            (left, Expr::Arith(ArithOp::Sub, right, last)) => left + *right - *last,
            (left, right) => left.arith(ArithOp::Add, right),
        }
    }
}

impl Sub for Expr {
    type Output = Expr;

    fn sub(self, other: Expr) -> Expr {
        match other {
            Expr::Literal(step, _) => self + -step,
            Expr::Arith(ArithOp::Sub, right, last) => self - *right + *last,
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
