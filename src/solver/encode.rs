//! From terms to literals and numbers.
//!
//! A number always has a value. Where its term is undefined that value is arbitrary, and one of the literals
//! collected in `defined` is false, which makes the nearest enclosing Boolean term false.

use batsat::Lit;
use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Stop;
use super::circuit::{Circuit, always, constant, never};
use super::numbers::{Comparison, Number, Numbers, Operation};
use super::unary::Wide;
use crate::model::{ArithOp, CompareOp, Domain, Example, FoldOp, SharedTerm, Term, Value, VarId};

/// A number in unary form helps the search most, but each call has to set all its literals. The limit on its values
/// is the first of these that leaves the variables no more than `MAX_UNARY_TOTAL` values in all.
const MAX_UNARY_FOR_MANY_CALLS: &[u64] = &[256];
const MAX_UNARY_FOR_ONE_SEARCH: &[u64] = &[16_384, 4_096, 1_024, 256];
const MAX_UNARY_TOTAL: u64 = 300_000;
const ALWAYS_UNARY: u64 = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// The search starts from random values.
    ManyCalls,
    /// The search starts from the values nearest to zero, which packs a schedule tightly.
    OneSearch,
}

/// A weighted sum. Comparing in this form makes `x - y <= 3` as cheap as `x <= y`.
#[derive(Clone, Default)]
struct Linear {
    terms: SmallVec<[(Number, Wide); 4]>,
    offset: Wide,
}

/// A comparison, and the outcome that is wanted.
type Test = (Comparison, bool);

pub struct Encoder {
    pub numbers: Numbers,
    domains: Vec<Domain>,
    variables: Vec<Option<Number>>,
    /// Variables that stand for a term.
    definitions: FxHashMap<VarId, SharedTerm>,
    /// By fingerprint, each with the literal under which it is defined.
    shared: FxHashMap<u128, (Number, Lit)>,
    max_unary: u64,
    purpose: Purpose,
    random: Pcg64Mcg,
    /// The values that the search starts from, where they are not left to chance.
    pub start: Example,
}

impl Linear {
    /// Sorts the terms, and joins those on the same number.
    fn tidy(&mut self) {
        self.terms.sort_unstable();
        self.terms.dedup_by(|later, earlier| {
            let is_same = later.0 == earlier.0;
            if is_same {
                earlier.1 = earlier.1.saturating_add(later.1);
            }
            is_same
        });
        self.terms.retain(|&mut (_, factor)| factor != 0);
    }

    fn negate(&mut self) {
        self.terms.iter_mut().for_each(|(_, factor)| *factor = factor.saturating_neg());
        self.offset = self.offset.saturating_neg();
    }

    fn plus(&self, offset: Wide) -> Self {
        Self { terms: self.terms.clone(), offset: self.offset.saturating_add(offset) }
    }
}

/// The parts of `abs(inner) op limit`, whichever way round it is written.
fn bound_on_abs<'t>(op: CompareOp, left: &'t Term, right: &'t Term) -> Option<(&'t Term, CompareOp, Wide)> {
    match (left, right) {
        (Term::Abs(inner), Term::Int(limit)) => Some((inner, op, (*limit).into())),
        (Term::Int(limit), Term::Abs(inner)) => Some((inner, op.mirrored(), (*limit).into())),
        _ => None,
    }
}

impl Encoder {
    pub fn new(domains: Vec<Domain>, seed: u64, stop: Stop, purpose: Purpose) -> Self {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let mut circuit = Circuit::new(random.random(), stop);
        if domains.iter().any(Domain::is_empty) {
            circuit.clause([]);
        }
        let total = |limit: u64| domains.iter().map(Domain::size).filter(|&size| size <= limit).sum::<u64>();
        let limits = if purpose == Purpose::OneSearch { MAX_UNARY_FOR_ONE_SEARCH } else { MAX_UNARY_FOR_MANY_CALLS };
        Self {
            numbers: Numbers::new(circuit),
            variables: vec![None; domains.len()],
            definitions: FxHashMap::default(),
            shared: FxHashMap::default(),
            max_unary: limits.iter().copied().find(|&limit| total(limit) <= MAX_UNARY_TOTAL).unwrap_or(ALWAYS_UNARY),
            domains,
            purpose,
            random,
            start: Example::default(),
        }
    }

    /// Makes each variable equal its term, without a number of its own. It has to come before any other call.
    pub fn define(&mut self, definitions: FxHashMap<VarId, Term>) {
        self.definitions = definitions.into_iter().map(|(var, term)| (var, SharedTerm::new(term))).collect();
        for var in self.definitions.keys().copied().sorted() {
            let term = Term::Shared(self.definitions[&var].clone());
            self.impose(always(), &Term::In(Box::new(term), self.domain(var).clone()));
        }
    }

    pub fn domain(&self, var: VarId) -> &Domain {
        &self.domains[var.index()]
    }

    /// The last solution. Variables that no term uses take the value that a search would start from.
    pub fn solution(&mut self) -> Vec<Value> {
        let count = self.domains.len();
        let value = |at: usize| match self.variables[at] {
            Some(number) => self.numbers.value(number) as Value,
            None => self.first_value(VarId(at as u32)),
        };
        let mut values: Vec<Value> = (0..count).map(value).collect();
        let mut open: Vec<VarId> = self.definitions.keys().copied().collect();
        while let Some(var) = open.pop() {
            self.calculate(var, &mut open, &mut values);
        }
        values
    }

    /// Gives a defined variable its value, after those of the `open` ones that it uses.
    fn calculate(&self, var: VarId, open: &mut Vec<VarId>, values: &mut [Value]) {
        let term = self.definitions[&var].term();
        for used in term.scope() {
            if let Some(at) = open.iter().position(|&it| it == used) {
                self.calculate(open.swap_remove(at), open, values);
            }
        }
        values[var.index()] = term.value(&|var| values[var.index()]).unwrap_or_default();
    }

    pub fn has_value(&mut self, var: VarId, value: Value) -> Lit {
        let number = self.variable(var);
        self.numbers.equals(number, value.into())
    }

    /// Makes `term` hold whenever `guard` does.
    pub fn impose(&mut self, guard: Lit, term: &Term) {
        match term {
            _ if self.numbers.circuit.is_spent() => {}
            Term::Shared(shared) if shared.global().is_some_and(|global| self.impose_global(guard, global)) => {}
            Term::Shared(shared) if shared.is_innermost() => self.impose(guard, shared.term()),
            Term::Fold(FoldOp::All, terms) => terms.iter().for_each(|term| self.impose(guard, term)),
            Term::Fold(FoldOp::Any, terms) => {
                let options = self.each_holds(terms);
                self.numbers.circuit.clause(options.into_iter().chain([!guard]));
            }
            Term::Compare(op, left, right) if bound_on_abs(*op, left, right).is_none() => {
                let mut defined = Vec::new();
                let difference = self.difference(left, right, &mut defined);
                self.impose_comparison(guard, difference, *op);
                defined.into_iter().for_each(|lit| self.numbers.circuit.clause([!guard, lit]));
            }
            _ => {
                let holds = self.holds(term);
                self.numbers.circuit.clause([!guard, holds]);
            }
        }
    }

    fn impose_comparison(&mut self, guard: Lit, sum: Linear, op: CompareOp) {
        let is_equality = matches!(op, CompareOp::Eq | CompareOp::Ne);
        if self.numbers.suits_propagator(&sum.terms, is_equality) {
            let limits: &[(Wide, Wide)] = match op {
                CompareOp::Le => &[(1, 0)],
                CompareOp::Lt => &[(1, -1)],
                CompareOp::Ge => &[(-1, 0)],
                CompareOp::Gt => &[(-1, -1)],
                CompareOp::Eq => &[(1, 0), (-1, 0)],
                CompareOp::Ne => {
                    let differs = self.compare(sum, op);
                    return self.numbers.circuit.clause([!guard, differs]);
                }
            };
            for &(sign, limit) in limits {
                self.numbers.impose_sum_at_most(guard, &sum.terms, sign, limit - sign * sum.offset);
            }
            // Bounds say nothing about the low bits of binary numbers, so an equation on those also gets adders.
            if !is_equality || self.numbers.is_unary_sum(&sum.terms) {
                return;
            }
        }
        let (comparison, outcome) = self.against_zero(sum, op);
        self.numbers.impose(guard, comparison, outcome);
    }

    pub fn holds(&mut self, term: &Term) -> Lit {
        let mut defined = Vec::new();
        let if_defined = match term {
            _ if self.numbers.circuit.is_spent() => never(),
            Term::Bool(value) => constant(*value),
            Term::Not(inner) => !self.holds(inner),
            Term::Implies(premise, result) => {
                let options = [!self.holds(premise), self.holds(result)];
                self.numbers.circuit.or(options)
            }
            Term::Fold(op @ (FoldOp::All | FoldOp::Any), terms) => {
                let each = self.each_holds(terms);
                if *op == FoldOp::All { self.numbers.circuit.and(each) } else { self.numbers.circuit.or(each) }
            }
            Term::Compare(op, left, right) => match bound_on_abs(*op, left, right) {
                Some((inner, op, limit)) => {
                    let inner = self.linear(inner, &mut defined);
                    self.compare_abs(&inner, op, limit)
                }
                None => {
                    let difference = self.difference(left, right, &mut defined);
                    self.compare(difference, *op)
                }
            },
            Term::In(inner, set)
                if let [(low, high)] = *set.ranges()
                    && low < high =>
            {
                let sum = self.linear(inner, &mut defined);
                let ends = [(low, CompareOp::Ge), (high, CompareOp::Le)];
                let ends = ends.map(|(end, op)| self.compare(sum.plus(-Wide::from(end)), op));
                self.numbers.circuit.and(ends)
            }
            Term::In(inner, set) => {
                let number = self.number(inner, &mut defined);
                self.numbers.is_in(number, set)
            }
            _ => {
                let number = self.number(term, &mut defined);
                !self.numbers.equals(number, 0)
            }
        };
        self.numbers.circuit.and(defined.into_iter().chain([if_defined]))
    }

    fn each_holds(&mut self, terms: &[Term]) -> Vec<Lit> {
        terms.iter().map(|term| self.holds(term)).collect()
    }

    /// `abs(inner) op limit` as two comparisons of `inner`, which needs no table of distances.
    fn compare_abs(&mut self, inner: &Linear, op: CompareOp, limit: Wide) -> Lit {
        match op {
            CompareOp::Eq if limit < 0 => never(),
            CompareOp::Eq => {
                let sides = [-limit, limit].map(|side| self.compare(inner.plus(side), op));
                self.numbers.circuit.or(sides)
            }
            CompareOp::Le | CompareOp::Lt => {
                let sides = [self.compare(inner.plus(-limit), op), self.compare(inner.plus(limit), op.mirrored())];
                self.numbers.circuit.and(sides)
            }
            CompareOp::Ne => !self.compare_abs(inner, CompareOp::Eq, limit),
            CompareOp::Gt => !self.compare_abs(inner, CompareOp::Le, limit),
            CompareOp::Ge => !self.compare_abs(inner, CompareOp::Lt, limit),
        }
    }

    fn compare(&mut self, mut sum: Linear, mut op: CompareOp) -> Lit {
        let is_equality = matches!(op, CompareOp::Eq | CompareOp::Ne);
        if self.numbers.suits_propagator(&sum.terms, is_equality)
            && (!is_equality || self.numbers.is_unary_sum(&sum.terms))
        {
            if sum.terms[0].1 < 0 {
                sum.negate();
                op = op.mirrored();
            }
            let mut at_most = |limit: Wide| self.numbers.sum_at_most(&sum.terms, limit - sum.offset);
            let lit = match op {
                CompareOp::Le | CompareOp::Gt => at_most(0),
                CompareOp::Lt | CompareOp::Ge => at_most(-1),
                CompareOp::Eq | CompareOp::Ne => {
                    let sides = [at_most(0), !at_most(-1)];
                    self.numbers.circuit.and(sides)
                }
            };
            return if matches!(op, CompareOp::Le | CompareOp::Lt | CompareOp::Eq) { lit } else { !lit };
        }
        let (comparison, outcome) = self.against_zero(sum, op);
        let lit = self.numbers.compare(comparison);
        if outcome { lit } else { !lit }
    }

    /// `sum op 0` in one form for all ways to write it, so that `x < y` and `y <= x` share a literal.
    fn against_zero(&mut self, mut sum: Linear, mut op: CompareOp) -> Test {
        if sum.terms.first().is_some_and(|&(_, factor)| factor < 0) {
            sum.negate();
            op = op.mirrored();
        }
        if matches!(op, CompareOp::Lt | CompareOp::Ge) {
            sum.offset = sum.offset.saturating_add(1);
        }
        let is_equality = matches!(op, CompareOp::Eq | CompareOp::Ne);
        let outcome = matches!(op, CompareOp::Eq | CompareOp::Le | CompareOp::Lt);
        let (left, right) = self.sides(&sum);
        if is_equality {
            let (left, right) = self.shifted(left, right, sum.offset);
            (Comparison::Equal(left, right), outcome)
        } else if sum.offset > 0 {
            // `left + 1 <= right` is the opposite of `right <= left`, which needs no adder.
            let (left, right) = self.shifted(left, right, sum.offset - 1);
            (Comparison::AtMost(right, left), !outcome)
        } else {
            let (left, right) = self.shifted(left, right, sum.offset);
            (Comparison::AtMost(left, right), outcome)
        }
    }

    /// The sums of the terms that `sum` adds and of those that it subtracts.
    fn sides(&mut self, sum: &Linear) -> (Number, Number) {
        let mut side = |sign: Wide| {
            let terms = sum.terms.iter().filter(|(_, factor)| factor.signum() == sign);
            let addends: SmallVec<[_; 4]> = terms.map(|&(number, factor)| (number, factor.saturating_abs())).collect();
            self.numbers.total(&addends, self.max_unary)
        };
        (side(1), side(-1))
    }

    /// Two numbers that differ by `left + offset - right`, with the offset where it costs least.
    fn shifted(&mut self, left: Number, right: Number, offset: Wide) -> (Number, Number) {
        if offset < 0 || self.numbers.as_constant(right).is_some() {
            (left, self.numbers.affine(right, 1, offset.saturating_neg()))
        } else {
            (self.numbers.affine(left, 1, offset), right)
        }
    }

    fn difference(&mut self, left: &Term, right: &Term, defined: &mut Vec<Lit>) -> Linear {
        let mut sum = Linear::default();
        self.accumulate(left, 1, &mut sum, defined);
        self.accumulate(right, -1, &mut sum, defined);
        sum.tidy();
        sum
    }

    fn linear(&mut self, term: &Term, defined: &mut Vec<Lit>) -> Linear {
        self.difference(term, &Term::Int(0), defined)
    }

    /// Adds `factor * term` to `sum`.
    fn accumulate(&mut self, term: &Term, factor: Wide, sum: &mut Linear, defined: &mut Vec<Lit>) {
        let outcome = term.for_each_addend(factor, &mut |(addend, factor)| {
            match addend {
                Term::Int(value) | Term::Member(_, value) => {
                    sum.offset = sum.offset.checked_add(factor * Wide::from(*value))?;
                }
                // A sum is opened one level deep only, or a chain of them would be written out at each link.
                Term::Shared(shared) if shared.is_innermost() => self.accumulate(shared.term(), factor, sum, defined),
                Term::Var(var) if let Some(shared) = self.definitions.get(var).cloned() => {
                    if shared.term().scope().iter().any(|used| self.definitions.contains_key(used)) {
                        sum.terms.push((self.variable(*var), factor));
                    } else {
                        self.accumulate(shared.term(), factor, sum, &mut Vec::new());
                    }
                }
                _ => sum.terms.push((self.number(addend, defined), factor)),
            }
            Some(())
        });
        if outcome.is_none() {
            self.numbers.circuit.give_up();
        }
    }

    pub fn number(&mut self, term: &Term, defined: &mut Vec<Lit>) -> Number {
        match term {
            _ if self.numbers.circuit.is_spent() => self.numbers.constant(0),
            Term::Int(value) | Term::Member(_, value) => self.numbers.constant((*value).into()),
            Term::Var(var) => self.variable(*var),
            Term::Shared(shared) => self.shared_number(shared, defined),
            Term::Neg(_) | Term::Arith(ArithOp::Add | ArithOp::Sub, ..) | Term::Fold(FoldOp::Sum, _) => {
                let sum = self.linear(term, defined);
                let total = self.numbers.total(&sum.terms, self.max_unary);
                self.numbers.affine(total, 1, sum.offset)
            }
            Term::Abs(inner) => {
                let sum = self.linear(inner, defined);
                let (left, right) = self.sides(&sum);
                let (left, right) = self.shifted(left, right, sum.offset);
                self.numbers.apply(Operation::Distance, left, right)
            }
            Term::Arith(op, left, right) => {
                let (left, right) = (self.number(left, defined), self.number(right, defined));
                self.product_or_quotient(*op, left, right, defined)
            }
            Term::Fold(op @ (FoldOp::Min | FoldOp::Max), terms) => {
                let each: Vec<_> = terms.iter().map(|term| self.number(term, defined)).collect();
                defined.push(constant(!each.is_empty()));
                let extreme = each.into_iter().reduce(|a, b| self.numbers.extreme(a, b, *op == FoldOp::Max));
                extreme.unwrap_or_else(|| self.numbers.constant(0))
            }
            Term::If(parts) => {
                let condition = self.holds(&parts[0]);
                let cases = vec![self.case(condition, &parts[1], defined), self.case(!condition, &parts[2], defined)];
                self.numbers.select(cases)
            }
            Term::Element(index, entries) => {
                let index = self.number(index, defined);
                let in_range = self.numbers.is_in(index, &Domain::range(1, entries.len() as Value));
                defined.push(in_range);
                let mut cases = Vec::new();
                for (position, entry) in (1..).zip(entries) {
                    let chosen = self.numbers.equals(index, position);
                    if chosen != never() {
                        cases.push(self.case(chosen, entry, defined));
                    }
                }
                cases.extend(cases.first().map(|&(_, any)| (!in_range, any)));
                self.numbers.select(cases)
            }
            Term::Bool(_) | Term::Not(_) | Term::Compare(..) | Term::Implies(..) | Term::Fold(..) | Term::In(..) => {
                let lit = self.holds(term);
                self.numbers.zero_or_one(lit)
            }
        }
    }

    fn shared_number(&mut self, shared: &SharedTerm, defined: &mut Vec<Lit>) -> Number {
        let (number, is_defined) = self.shared.get(&shared.fingerprint()).copied().unwrap_or_else(|| {
            let mut needs = Vec::new();
            let encoded = (self.number(shared.term(), &mut needs), self.numbers.circuit.and(needs));
            self.shared.insert(shared.fingerprint(), encoded);
            encoded
        });
        defined.push(is_defined);
        number
    }

    fn product_or_quotient(&mut self, op: ArithOp, left: Number, right: Number, defined: &mut Vec<Lit>) -> Number {
        if op == ArithOp::Mul {
            return match (self.numbers.as_constant(left), self.numbers.as_constant(right)) {
                (Some(factor), _) => self.numbers.affine(right, factor, 0),
                (_, Some(factor)) => self.numbers.affine(left, factor, 0),
                _ => self.numbers.apply(Operation::Multiply, left, right),
            };
        }
        let (is_zero, one) = (self.numbers.equals(right, 0), self.numbers.constant(1));
        defined.push(!is_zero);
        let divisor = self.numbers.select(vec![(is_zero, one), (!is_zero, right)]);
        self.numbers.apply(if op == ArithOp::Div { Operation::Divide } else { Operation::Remainder }, left, divisor)
    }

    /// A branch, which has to be defined only when it is `chosen`.
    fn case(&mut self, chosen: Lit, term: &Term, defined: &mut Vec<Lit>) -> (Lit, Number) {
        let mut if_chosen = Vec::new();
        let number = self.number(term, &mut if_chosen);
        defined.extend(if_chosen.into_iter().map(|lit| self.numbers.circuit.or([!chosen, lit])));
        (chosen, number)
    }

    fn variable(&mut self, var: VarId) -> Number {
        if let Some(number) = self.variables[var.index()] {
            return number;
        }
        if self.domain(var).is_empty() || self.numbers.circuit.is_spent() {
            return self.numbers.constant(0);
        }
        if let Some(shared) = self.definitions.get(&var).cloned() {
            return self.shared_number(&shared, &mut Vec::new());
        }
        let hinted = self.first_value(var);
        let domain = &self.domains[var.index()];
        let number = self.numbers.variable(domain, hinted.into(), domain.size() <= self.max_unary);
        *self.variables[var.index()].insert(number)
    }

    fn first_value(&mut self, var: VarId) -> Value {
        let domain = &self.domains[var.index()];
        if self.purpose == Purpose::OneSearch {
            let nearest = domain.ranges().iter().map(|&(low, high)| 0.clamp(low, high));
            return nearest.min_by_key(|value| value.unsigned_abs()).unwrap_or_default();
        }
        self.start.get(var).or_else(|| domain.nth(self.random.random_range(0..domain.size()))).unwrap_or_default()
    }
}
