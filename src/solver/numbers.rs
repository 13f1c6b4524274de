//! Arithmetic on encoded integers. Each operation picks the unary or the binary form, and is encoded once.

use std::sync::Arc;

use batsat::Lit;
use rustc_hash::FxHashMap;

use super::binary::Binary;
use super::circuit::{Circuit, always, constant, hint, never};
use super::propagate::Ladder;
use super::unary::{Unary, Wide};
use crate::model::Domain;

/// The most pairs of values in the table of an operation.
const MAX_TABLE: usize = 4096;
/// Of the cases of a choice in unary form, once the encoding is large.
const MOST_VALUES_WHEN_LARGE: usize = 256;
/// Far beyond the model's values, and far enough from the end of `Wide` to add without checking.
const MAX_MAGNITUDE: Wide = 1 << 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Number(u32);

/// At least one of the two forms is present.
struct Forms {
    bounds: (Wide, Wide),
    unary: Option<Arc<Unary>>,
    binary: Option<Binary>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Operation {
    Add,
    Multiply,
    /// Both need a divisor that is never zero.
    Divide,
    Remainder,
    Distance,
}

#[derive(PartialEq, Eq, Hash)]
enum Recipe {
    Constant(Wide),
    Bool(Lit),
    Affine(Number, Wide, Wide),
    Apply(Operation, Number, Number),
    Select(Vec<(Lit, Number)>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal(Number, Number),
    AtMost(Number, Number),
}

pub struct Numbers {
    pub circuit: Circuit,
    forms: Vec<Forms>,
    made: FxHashMap<Recipe, Number>,
    compared: FxHashMap<Comparison, Lit>,
    ladders: FxHashMap<Number, Vec<(Ladder, Wide)>>,
    pub(super) limited_sums: FxHashMap<(Vec<(Number, Wide)>, Wide), Lit>,
    pub(super) totals: FxHashMap<Vec<(Number, Wide)>, Number>,
}

impl Operation {
    fn apply(self, a: Wide, b: Wide) -> Wide {
        match self {
            Self::Add => a + b,
            Self::Multiply => a.saturating_mul(b),
            Self::Divide => a.checked_div(b).unwrap_or(0),
            Self::Remainder => a.checked_rem(b).unwrap_or(0),
            Self::Distance => (a - b).abs(),
        }
    }

    fn bounds(self, (a_low, a_high): (Wide, Wide), (b_low, b_high): (Wide, Wide)) -> (Wide, Wide) {
        let corners = [(a_low, b_low), (a_low, b_high), (a_high, b_low), (a_high, b_high)];
        let corners = corners.map(|(a, b)| self.apply(a, b));
        let (least, most) =
            (corners.into_iter().fold(Wide::MAX, Wide::min), corners.into_iter().fold(Wide::MIN, Wide::max));
        let (a_size, b_size) = (a_high.max(-a_low), b_high.max(-b_low));
        match self {
            Self::Add | Self::Multiply => (least, most),
            Self::Distance => (0, most),
            Self::Divide if b_low > 0 || b_high < 0 => (least, most),
            Self::Divide => (-a_size, a_size),
            Self::Remainder => (a_low.max(1 - b_size).min(0), a_high.min(b_size - 1).max(0)),
        }
    }
}

impl Numbers {
    pub fn new(circuit: Circuit) -> Self {
        Self {
            circuit,
            forms: Vec::new(),
            made: FxHashMap::default(),
            compared: FxHashMap::default(),
            ladders: FxHashMap::default(),
            limited_sums: FxHashMap::default(),
            totals: FxHashMap::default(),
        }
    }

    /// A new number that takes any value of `domain`, which is not empty.
    pub fn variable(&mut self, domain: &Domain, hinted: Wide, is_unary: bool) -> Number {
        if is_unary {
            let unary = Unary::new(&mut self.circuit, domain.values().map(Wide::from).collect(), hinted);
            return self.keep_unary(unary);
        }
        let bounds = domain.bounds().map_or((0, 0), |(low, high)| (low.into(), high.into()));
        let binary = Binary::new(&mut self.circuit, bounds, hinted);
        // The bounds may be relied on only once they are enforced.
        let number = self.keep(Forms { bounds: (-MAX_MAGNITUDE, MAX_MAGNITUDE), unary: None, binary: Some(binary) });
        let inside = self.is_in(number, domain);
        self.circuit.clause([inside]);
        self.forms[number.0 as usize].bounds = bounds;
        number
    }

    pub fn constant(&mut self, value: Wide) -> Number {
        self.once(Recipe::Constant(value), |this| {
            let unary = Unary::new(&mut this.circuit, vec![value], value);
            this.keep_unary(unary)
        })
    }

    pub fn zero_or_one(&mut self, lit: Lit) -> Number {
        if lit.var() == always().var() {
            return self.constant(Wide::from(lit == always()));
        }
        self.once(Recipe::Bool(lit), |this| this.keep_unary(Unary::from_bool(lit)))
    }

    pub fn as_constant(&self, number: Number) -> Option<Wide> {
        let (low, high) = self.bounds(number);
        (low == high).then_some(low)
    }

    /// In the last solution.
    pub fn value(&self, number: Number) -> Wide {
        self.value_under(number, |lit| self.circuit.is_true(lit))
    }

    /// The value that the search tries first.
    pub fn hinted(&self, number: Number) -> Wide {
        self.value_under(number, hint)
    }

    /// The number as a weighted sum of what propagators can watch: its unary form, or else its bits.
    pub fn ladders(&mut self, number: Number) -> Vec<(Ladder, Wide)> {
        if let Some(known) = self.ladders.get(&number) {
            return known.clone();
        }
        let ladders: Vec<_> = match self.unary(number) {
            Some(unary) => {
                let values = unary.values().iter().map(|&value| value as i64).collect();
                vec![(self.circuit.ladder(values, unary.thresholds().to_vec()), 1)]
            }
            None => {
                let binary = self.binary(number);
                let bits = binary.weighted_bits().filter(|&(bit, _)| bit != never());
                bits.map(|(bit, weight)| (self.circuit.ladder(vec![0, 1], vec![always(), bit]), weight)).collect()
            }
        };
        self.ladders.insert(number, ladders.clone());
        ladders
    }

    fn value_under(&self, number: Number, is_true: impl Fn(Lit) -> bool + Copy) -> Wide {
        let forms = &self.forms[number.0 as usize];
        let from_binary = || forms.binary.as_ref().map_or(0, |binary| binary.value(is_true));
        forms.unary.as_ref().map_or_else(from_binary, |unary| unary.value(is_true))
    }

    /// `factor * number + offset`.
    pub fn affine(&mut self, number: Number, factor: Wide, offset: Wide) -> Number {
        let (low, high) = self.bounds(number);
        let ends = [low, high].map(|end| end.saturating_mul(factor).saturating_add(offset));
        if (factor, offset) == (1, 0) || !self.fits((ends[0], ends[1])) || !self.fits((factor, offset)) {
            return number;
        }
        if ends[0] == ends[1] {
            return self.constant(ends[0]);
        }
        self.once(Recipe::Affine(number, factor, offset), |this| {
            if let Some(unary) = this.unary(number) {
                return this.keep_unary(unary.affine(factor, offset));
            }
            if offset != 0 {
                let (scaled, offset) = (this.affine(number, factor, 0), this.constant(offset));
                return this.apply(Operation::Add, scaled, offset);
            }
            let size = this.constant(factor.abs());
            let scaled = this.apply(Operation::Multiply, number, size);
            let signed = this.binary(scaled).negated_if(constant(factor < 0), &mut this.circuit);
            this.keep_binary(&signed, (ends[0].min(ends[1]), ends[0].max(ends[1])))
        })
    }

    pub fn apply(&mut self, operation: Operation, a: Number, b: Number) -> Number {
        let is_symmetric = !matches!(operation, Operation::Divide | Operation::Remainder);
        let (a, b) = if is_symmetric && b < a { (b, a) } else { (a, b) };
        let bounds = operation.bounds(self.bounds(a), self.bounds(b));
        if !self.fits(bounds) {
            return a;
        }
        self.once(Recipe::Apply(operation, a, b), |this| {
            let tabled = this.unary(a).zip(this.unary(b));
            if let Some((x, y)) = tabled.filter(|(x, y)| x.values().len() * y.values().len() <= MAX_TABLE) {
                let result = match operation {
                    Operation::Add => x.plus(&y, &mut this.circuit),
                    Operation::Distance => {
                        let ascending = this.compare(Comparison::AtMost(a, b));
                        x.distance(&y, ascending, &mut this.circuit)
                    }
                    _ => x.table(&y, &mut this.circuit, &|a, b| operation.apply(a, b)),
                };
                return this.keep_unary(result);
            }
            let (x, y) = (this.binary(a), this.binary(b));
            let circuit = &mut this.circuit;
            let result = match operation {
                Operation::Add => x.plus(&y, circuit),
                Operation::Multiply => x.times(&y, bounds, circuit),
                Operation::Divide => x.divide(&y, circuit).0,
                Operation::Remainder => x.divide(&y, circuit).1,
                Operation::Distance => x.minus(&y, circuit).abs(circuit),
            };
            this.keep_binary(&result, bounds)
        })
    }

    /// Adds pairwise, which keeps the partial sums small.
    pub fn sum(&mut self, terms: &[Number]) -> Number {
        match terms {
            [] => self.constant(0),
            [only] => *only,
            _ => {
                let (left, right) = terms.split_at(terms.len() / 2);
                let (left, right) = (self.sum(left), self.sum(right));
                self.apply(Operation::Add, left, right)
            }
        }
    }

    /// The number of the case whose literal is true. Exactly one must be.
    pub fn select(&mut self, mut cases: Vec<(Lit, Number)>) -> Number {
        cases.retain(|&(chosen, _)| chosen != never());
        if cases.is_empty() || self.circuit.is_spent() {
            return self.constant(0);
        }
        if cases.iter().all(|&(_, number)| number == cases[0].1) {
            return cases[0].1;
        }
        self.once(Recipe::Select(cases.clone()), |this| {
            let unaries: Option<Vec<_>> = cases.iter().map(|&(_, number)| this.unary(number)).collect();
            let is_affordable = |unaries: &Vec<Arc<Unary>>| {
                !this.circuit.is_large() || unaries.iter().all(|unary| unary.values().len() <= MOST_VALUES_WHEN_LARGE)
            };
            if let Some(unaries) = unaries.filter(is_affordable) {
                let cases: Vec<_> =
                    cases.iter().zip(&unaries).map(|(&(chosen, _), unary)| (chosen, &**unary)).collect();
                let result = Unary::select(&mut this.circuit, &cases);
                return this.keep_unary(result);
            }
            let all_bounds = cases.iter().map(|&(_, number)| this.bounds(number));
            let bounds = all_bounds.fold((Wide::MAX, Wide::MIN), |a, b| (a.0.min(b.0), a.1.max(b.1)));
            let cases: Vec<_> = cases.iter().map(|&(chosen, number)| (chosen, this.binary(number))).collect();
            let result = Binary::select(&mut this.circuit, &cases);
            this.keep_binary(&result, bounds)
        })
    }

    /// The greater of two numbers, or the lesser.
    pub fn extreme(&mut self, a: Number, b: Number, greater: bool) -> Number {
        let ascending = self.compare(Comparison::AtMost(a, b));
        let takes_b = if greater { ascending } else { !ascending };
        let result = self.select(vec![(takes_b, b), (!takes_b, a)]);
        // This holds anyway, but lets bounds pass before the order of the two is known.
        for side in [a, b] {
            let (low, high) = if greater { (side, result) } else { (result, side) };
            self.impose(always(), Comparison::AtMost(low, high), true);
        }
        result
    }

    pub fn equals(&mut self, number: Number, value: Wide) -> Lit {
        if let Some(unary) = &self.forms[number.0 as usize].unary {
            return unary.equals(value);
        }
        let value = self.constant(value);
        self.compare(Comparison::Equal(number, value))
    }

    pub fn is_in(&mut self, number: Number, set: &Domain) -> Lit {
        let mut inside = Vec::new();
        for &(low, high) in set.ranges() {
            inside.push(if low == high {
                self.equals(number, low.into())
            } else {
                let (low, high) = (self.constant(low.into()), self.constant(high.into()));
                let ends = [Comparison::AtMost(low, number), Comparison::AtMost(number, high)];
                let ends = ends.map(|end| self.compare(end));
                self.circuit.and(ends)
            });
        }
        self.circuit.or(inside)
    }

    pub fn compare(&mut self, comparison: Comparison) -> Lit {
        if let Some(lit) = self.known(comparison) {
            return lit;
        }
        let (Comparison::Equal(a, b) | Comparison::AtMost(a, b)) = comparison;
        let is_equality = matches!(comparison, Comparison::Equal(..));
        let lit = if let Some((x, y)) = self.unary(a).zip(self.unary(b)) {
            let order = x.value(hint).cmp(&y.value(hint));
            let lit = self.circuit.fresh(if is_equality { order.is_eq() } else { order.is_le() });
            self.impose_unary(lit, is_equality, true, &x, &y);
            self.impose_unary(!lit, is_equality, false, &x, &y);
            lit
        } else {
            let (x, y) = (self.binary(a), self.binary(b));
            if is_equality { x.equals(&y, &mut self.circuit) } else { x.at_most(&y, &mut self.circuit) }
        };
        self.compared.insert(comparison, lit);
        lit
    }

    /// Makes `comparison` come out as `outcome` whenever `guard` holds.
    pub fn impose(&mut self, guard: Lit, comparison: Comparison, outcome: bool) {
        let (Comparison::Equal(a, b) | Comparison::AtMost(a, b)) = comparison;
        if let (None, Some(x), Some(y)) = (self.known(comparison), self.unary(a), self.unary(b)) {
            self.impose_unary(guard, matches!(comparison, Comparison::Equal(..)), outcome, &x, &y);
            if guard == always() {
                self.compared.insert(comparison, constant(outcome));
            }
        } else {
            let lit = self.compare(comparison);
            self.circuit.clause([!guard, if outcome { lit } else { !lit }]);
        }
    }

    fn impose_unary(&mut self, guard: Lit, is_equality: bool, outcome: bool, x: &Unary, y: &Unary) {
        match (is_equality, outcome) {
            (true, true) => x.impose_equal(y, guard, &mut self.circuit),
            (true, false) => x.impose_different(y, guard, &mut self.circuit),
            (false, true) => x.impose_at_most(y, 0, guard, &mut self.circuit),
            (false, false) => y.impose_at_most(x, 1, guard, &mut self.circuit),
        }
    }

    /// The literal for `comparison`, if it takes no new clauses.
    fn known(&self, comparison: Comparison) -> Option<Lit> {
        let (Comparison::Equal(a, b) | Comparison::AtMost(a, b)) = comparison;
        let ((a_low, a_high), (b_low, b_high)) = (self.bounds(a), self.bounds(b));
        let unary = |number: Number| self.forms[number.0 as usize].unary.as_deref();
        match (comparison, unary(a), unary(b)) {
            _ if a == b || self.circuit.is_spent() => Some(always()),
            _ if a_low > b_high => Some(never()),
            (Comparison::Equal(..), ..) if b_low > a_high => Some(never()),
            (Comparison::Equal(..), Some(x), _) if b_low == b_high => Some(x.equals(b_low)),
            (Comparison::Equal(..), _, Some(y)) if a_low == a_high => Some(y.equals(a_low)),
            (Comparison::AtMost(..), ..) if a_high <= b_low => Some(always()),
            (Comparison::AtMost(..), Some(x), _) if b_low == b_high => Some(!x.at_least(b_low + 1)),
            (Comparison::AtMost(..), _, Some(y)) if a_low == a_high => Some(y.at_least(a_low)),
            _ => self.compared.get(&comparison).copied(),
        }
    }

    /// Whether encoding may go on with a number between these two values.
    fn fits(&mut self, (a, b): (Wide, Wide)) -> bool {
        if a.unsigned_abs().max(b.unsigned_abs()) > MAX_MAGNITUDE.unsigned_abs() {
            self.circuit.give_up();
        }
        !self.circuit.is_spent()
    }

    pub fn bounds(&self, number: Number) -> (Wide, Wide) {
        self.forms[number.0 as usize].bounds
    }

    pub fn unary(&self, number: Number) -> Option<Arc<Unary>> {
        self.forms[number.0 as usize].unary.clone()
    }

    fn binary(&mut self, number: Number) -> Binary {
        let Forms { bounds, unary, binary } = &mut self.forms[number.0 as usize];
        let convert = || Binary::from_unary(&mut self.circuit, unary.as_ref().expect("a number has a form"), *bounds);
        binary.get_or_insert_with(convert).clone()
    }

    fn once(&mut self, recipe: Recipe, make: impl FnOnce(&mut Self) -> Number) -> Number {
        if let Some(&number) = self.made.get(&recipe) {
            return number;
        }
        let number = make(self);
        self.made.insert(recipe, number);
        number
    }

    fn keep_unary(&mut self, unary: Unary) -> Number {
        let bounds = (unary.values()[0], unary.values()[unary.values().len() - 1]);
        self.circuit.count_memory(unary.values().len());
        self.keep(Forms { bounds, unary: Some(Arc::new(unary)), binary: None })
    }

    fn keep_binary(&mut self, binary: &Binary, bounds: (Wide, Wide)) -> Number {
        self.keep(Forms { bounds, unary: None, binary: Some(binary.within(bounds)) })
    }

    fn keep(&mut self, forms: Forms) -> Number {
        self.forms.push(forms);
        Number(self.forms.len() as u32 - 1)
    }
}
