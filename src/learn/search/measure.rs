//! A draft, ground: one quantity at each of its instances, and the candidates that limit it.

use std::ops::Range;

use crate::model::{CompareOp, Example, Model, Term, Value, VarId, make};
use crate::rules::Expr;
use crate::rules::common::Draft;

pub struct Measure {
    pub origin: Origin,
    pub instances: Vec<Instance>,
    /// Into `Pool::candidates`.
    pub candidates: Range<usize>,
}

pub enum Origin {
    Draft(Box<Draft>),
    /// A `learned` item that the model came with, or a candidate of a listed entry.
    Text(String),
}

#[derive(Hash)]
pub struct Instance {
    pub premise: Option<Term>,
    pub quantity: Term,
    pub scope: Vec<VarId>,
}

/// A rule that may hold, or a band of rules that differ only in their number.
#[derive(Clone)]
pub struct Candidate {
    pub measure: usize,
    pub test: Test,
    /// Minus the natural logarithm of its prior odds.
    pub cost: f32,
    /// The parameters that it mentions.
    pub data: Vec<usize>,
}

#[derive(Clone)]
pub enum Test {
    /// The quantity is true.
    Holds,
    /// The quantity compares so with `bound`, whose value at each instance is in `values`.
    Data {
        op: CompareOp,
        bound: Expr,
        values: Vec<Value>,
    },
    Number(Band),
}

/// `sign * quantity <= k`, for some `k` from `strictest` to `loosest`. So a lower limit has `sign` -1.
#[derive(Clone, Copy)]
pub struct Band {
    pub sign: Value,
    pub strictest: Value,
    pub loosest: Value,
}

impl Band {
    pub fn op(self) -> CompareOp {
        if self.sign > 0 { CompareOp::Le } else { CompareOp::Ge }
    }
}

/// An example, laid out for quick evaluation. A variable that is not shown has the bounds of its domain.
pub struct Shown {
    bounds: Vec<(Value, Value)>,
    is_shown: Vec<bool>,
}

impl Shown {
    pub fn new(model: &Model, example: &Example) -> Self {
        let mut bounds: Vec<_> = model.variables.iter().map(|var| var.domain.bounds().unwrap_or_default()).collect();
        let mut is_shown = vec![false; bounds.len()];
        for &(var, value) in example.pairs() {
            (bounds[var.index()], is_shown[var.index()]) = ((value, value), true);
        }
        Self { bounds, is_shown }
    }
}

/// What an example leaves of the quantity at one instance.
#[derive(Clone, Copy)]
pub struct Reading {
    pub instance: usize,
    /// All of the instance's variables are shown.
    pub is_whole: bool,
    low: Value,
    high: Value,
}

impl Reading {
    /// The least that `sign * quantity` can still be.
    pub fn least(self, sign: Value) -> Value {
        if sign > 0 { self.low } else { -self.high }
    }
}

impl Measure {
    /// The instances whose variables are all shown, and with `foresee` also the wide ones that are partly shown.
    pub fn read(&self, shown: &Shown, foresee: bool) -> Vec<Reading> {
        let (value_of, bounds_of) = (|var: VarId| shown.bounds[var.index()].0, |var: VarId| shown.bounds[var.index()]);
        let read = |(at, Instance { premise, quantity, scope }): (usize, &Instance)| {
            let count = scope.iter().filter(|var| shown.is_shown[var.index()]).count();
            let (low, high) = if count > 0 && count == scope.len() {
                let applies = premise.as_ref().is_none_or(|premise| premise.holds(&value_of));
                applies.then(|| quantity.value(&value_of))?.map(|value| (value, value))?
            } else if count > 0 && foresee && scope.len() >= 3 {
                let applies = premise.as_ref().is_none_or(|premise| premise.estimate(&bounds_of).always_holds());
                applies.then(|| quantity.estimate(&bounds_of)).map(|estimate| (estimate.low, estimate.high))?
            } else {
                return None;
            };
            Some(Reading { instance: at, is_whole: count == scope.len(), low, high })
        };
        self.instances.iter().enumerate().filter_map(read).collect()
    }

    pub fn draft(&self) -> Option<&Draft> {
        if let Origin::Draft(draft) = &self.origin { Some(draft) } else { None }
    }
}

impl Candidate {
    pub fn band(&self) -> Option<Band> {
        if let Test::Number(band) = self.test { Some(band) } else { None }
    }

    /// Whether it is the `=` of the limit `other`.
    pub fn is_equality_of(&self, other: &Self) -> bool {
        let (Test::Data { op: CompareOp::Eq, bound, .. }, Test::Data { op, bound: own, .. }) =
            (&self.test, &other.test)
        else {
            return false;
        };
        self.measure == other.measure && *op != CompareOp::Eq && bound == own
    }

    /// The least and the most that it allows of the quantity at one instance.
    pub fn allowed(&self, instance: usize, number: Value) -> Option<(Value, Value)> {
        let (op, bound) = match &self.test {
            Test::Holds => return None,
            Test::Data { op, values, .. } => (*op, values[instance]),
            Test::Number(band) => (band.op(), band.sign * number),
        };
        Some((
            if op == CompareOp::Le { Value::MIN } else { bound },
            if op == CompareOp::Ge { Value::MAX } else { bound },
        ))
    }

    /// `number` says which rule of a band is meant, here and below. Other candidates ignore it.
    pub fn is_broken(&self, reading: Reading, number: Value) -> bool {
        let allowed = self.allowed(reading.instance, number);
        allowed.map_or(reading.high == 0, |(least, most)| reading.low > most || reading.high < least)
    }

    /// The constraint at one instance.
    pub fn term(&self, measure: &Measure, instance: usize, number: Value) -> Term {
        let Instance { premise, quantity, .. } = &measure.instances[instance];
        let claim = match &self.test {
            Test::Holds => quantity.clone(),
            Test::Data { op, values, .. } => make::compare(*op, quantity.clone(), Term::Int(values[instance])),
            Test::Number(band) => make::compare(band.op(), quantity.clone(), Term::Int(band.sign * number)),
        };
        if let Some(premise) = premise { make::implies(premise.clone(), claim) } else { claim }
    }

    /// The constraint at every instance.
    pub fn terms<'a>(&'a self, measure: &'a Measure, number: Value) -> impl Iterator<Item = Term> + 'a {
        (0..measure.instances.len()).map(move |instance| self.term(measure, instance, number))
    }

    /// What `Draft::rule` takes. Without `number`, a band's number stays open.
    pub fn limit(&self, number: Option<Value>) -> Option<(CompareOp, Expr)> {
        match &self.test {
            Test::Holds => None,
            Test::Data { op, bound, .. } => Some((*op, bound.clone())),
            Test::Number(band) => Some((band.op(), number.map_or(Expr::Open, |number| Expr::int(band.sign * number)))),
        }
    }
}
