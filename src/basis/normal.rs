//! A normal form for constraints. Equal forms have equal meaning; the converse holds for exact forms.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::model::limits::MAX_VALUE;
use crate::model::{ArithOp, CompareOp, Domain, FoldOp, Term, Value, VarId};

/// As the end of a range, with either sign, it means that there is no end.
const UNBOUNDED: Value = Value::MAX;
/// The most pairs of ranges to add up for the values that a sum can take.
const MOST_PAIRS: u64 = 8_192;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum NormalForm {
    Constant(bool),
    /// The multiples have no common factor and the first is positive. The set holds some, but not all, of the
    /// values that the sum may take.
    Within(Sum, Domain),
    /// `All` or `Any`, of at least two, ascending.
    Junction(FoldOp, Vec<NormalForm>),
    /// A term that is not understood, and whether it holds or fails.
    Opaque(Term, bool),
}

/// Ascending atoms, each with a multiple other than 0.
type Sum = Vec<(Atom, Value)>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Linear(Sum, Value);

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Atom {
    Var(VarId),
    Abs(Linear),
    Arith(ArithOp, Vec<Linear>),
    Extreme(FoldOp, Vec<Linear>),
    Truth(NormalForm),
    Opaque(Term),
}

/// The values that a sum may take, and whether it takes every one.
struct Reach {
    values: Domain,
    is_exact: bool,
}

pub struct Normaliser<'a> {
    /// For each slot.
    domains: &'a [&'a Domain],
    reaches: FxHashMap<Sum, Rc<Reach>>,
}

impl Linear {
    fn of(atom: Atom) -> Self {
        Self(vec![(atom, 1)], 0)
    }

    fn times(self, factor: Value) -> Option<Self> {
        let times = |value: Value| value.checked_mul(factor).filter(|it| it.unsigned_abs() <= MAX_VALUE as u64);
        let sum = self.0.into_iter().filter(|_| factor != 0).map(|(atom, multiple)| Some((atom, times(multiple)?)));
        Some(Self(sum.collect::<Option<_>>()?, times(self.1)?))
    }

    fn total(parts: impl IntoIterator<Item = Self>) -> Option<Self> {
        let (mut all, mut total) = (Vec::new(), Self::default());
        for Self(sum, constant) in parts {
            all.extend(sum);
            total.1 = total.1.checked_add(constant)?;
        }
        all.sort();
        for (atom, multiple) in all {
            match total.0.last_mut() {
                Some((last, sum)) if *last == atom => *sum = sum.checked_add(multiple)?,
                _ => total.0.push((atom, multiple)),
            }
        }
        total.0.retain(|&(_, multiple)| multiple != 0);
        total.times(1)
    }

    fn starts_negative(&self) -> bool {
        self.0.first().is_some_and(|&(_, multiple)| multiple < 0)
    }
}

impl<'a> Normaliser<'a> {
    pub fn new(domains: &'a [&'a Domain]) -> Self {
        Self { domains, reaches: FxHashMap::default() }
    }

    /// Two exact forms on one sum mean the same only if they are equal, and neither is constant.
    pub fn exact_sum<'f>(&mut self, form: &'f NormalForm) -> Option<&'f Sum> {
        match form {
            NormalForm::Within(sum, _) if self.reach(sum).is_exact => Some(sum),
            _ => None,
        }
    }

    pub fn form(&mut self, term: &Term) -> NormalForm {
        match term {
            Term::Not(inner) => self.negated_form(inner),
            Term::Implies(premise, result) => {
                let forms = vec![self.negated_form(premise), self.form(result)];
                self.junction(FoldOp::Any, forms)
            }
            Term::Fold(op @ (FoldOp::All | FoldOp::Any), terms) => {
                let forms = terms.iter().map(|term| self.form(term)).collect();
                self.junction(*op, forms)
            }
            _ => self.test(term).unwrap_or_else(|| NormalForm::Opaque(term.clone(), true)),
        }
    }

    fn negated_form(&mut self, term: &Term) -> NormalForm {
        let form = self.form(term);
        self.negated(form)
    }

    fn negated(&mut self, form: NormalForm) -> NormalForm {
        match form {
            NormalForm::Constant(value) => NormalForm::Constant(!value),
            NormalForm::Within(sum, set) => {
                let rest = self.reach(&sum).values.without(&set);
                NormalForm::Within(sum, rest)
            }
            NormalForm::Junction(op, forms) => {
                let forms = forms.into_iter().map(|form| self.negated(form)).collect();
                self.junction(if op == FoldOp::All { FoldOp::Any } else { FoldOp::All }, forms)
            }
            NormalForm::Opaque(term, holds) => NormalForm::Opaque(term, !holds),
        }
    }

    fn junction(&mut self, op: FoldOp, forms: Vec<NormalForm>) -> NormalForm {
        let neutral = op == FoldOp::All;
        let flat = forms.into_iter().flat_map(|form| match form {
            NormalForm::Junction(inner, forms) if inner == op => forms,
            _ => vec![form],
        });
        let merged = flat.sorted().dedup().coalesce(|a, b| match (a, b) {
            (NormalForm::Within(sum, a), NormalForm::Within(other, b)) if sum == other => {
                Ok(NormalForm::Within(sum, if neutral { a.intersection(&b) } else { a.union(&b) }))
            }
            pair => Err(pair),
        });
        let mut kept = Vec::new();
        for form in merged {
            match if let NormalForm::Within(sum, set) = form { self.settled(sum, &set) } else { form } {
                NormalForm::Constant(value) if value == neutral => {}
                decisive @ NormalForm::Constant(_) => return decisive,
                form => kept.push(form),
            }
        }
        if kept.len() > 1 {
            NormalForm::Junction(op, kept)
        } else {
            kept.pop().unwrap_or(NormalForm::Constant(neutral))
        }
    }

    /// A comparison, a membership, or a Boolean value.
    fn test(&mut self, term: &Term) -> Option<NormalForm> {
        let bounds = |var: VarId| self.domains[var.index()].bounds().unwrap_or_default();
        let estimate = term.estimate(&bounds);
        if estimate.may_overflow {
            return None;
        }
        if estimate.always_holds() || estimate.never_holds() {
            return Some(NormalForm::Constant(estimate.always_holds()));
        }
        // Algebra is unsound for values that may be undefined.
        let mut is_partial = estimate.may_be_undefined;
        term.for_each_child(|operand| is_partial |= operand.estimate(&bounds).may_be_undefined);
        let (linear, set) = match term {
            _ if is_partial => return None,
            Term::Compare(op, left, right) => (self.difference(left, right)?, against_zero(*op)),
            Term::In(inner, set) => (self.linear(inner)?, set.clone()),
            _ => (self.linear(term)?, against_zero(CompareOp::Ne)),
        };
        self.within(linear, &set)
    }

    fn difference(&mut self, left: &Term, right: &Term) -> Option<Linear> {
        Linear::total([self.linear(left)?, self.linear(right)?.times(-1)?])
    }

    /// `None` when a number gets too large.
    fn linear(&mut self, term: &Term) -> Option<Linear> {
        let mut parts = Vec::new();
        term.for_each_addend(1, &mut |(addend, factor)| {
            parts.push(self.addend(addend)?.times(factor.try_into().ok()?)?);
            Some(())
        })?;
        Linear::total(parts)
    }

    fn addend(&mut self, term: &Term) -> Option<Linear> {
        let mut each = |terms: &[&Term]| terms.iter().map(|term| self.linear(term)).collect::<Option<Vec<_>>>();
        Some(Linear::of(match term {
            Term::Int(_) | Term::Bool(_) | Term::Member(..) => return Some(Linear(Vec::new(), term.constant()?)),
            Term::Var(var) => Atom::Var(*var),
            Term::Abs(inner) => {
                let inner = self.linear(inner)?;
                Atom::Abs(if inner.starts_negative() { inner.times(-1)? } else { inner })
            }
            Term::Arith(ArithOp::Mul, left, right) => {
                let mut factors: Vec<Linear> = each(&[left, right])?.into_iter().sorted().collect();
                // The variables of a factor may cancel.
                if factors[0].0.is_empty() {
                    return factors.pop()?.times(factors[0].1);
                }
                Atom::Arith(ArithOp::Mul, factors)
            }
            Term::Arith(op, left, right) => Atom::Arith(*op, each(&[left, right])?),
            Term::Fold(op @ (FoldOp::Min | FoldOp::Max), terms) => {
                Atom::Extreme(*op, each(&terms.iter().collect_vec())?.into_iter().sorted().dedup().collect())
            }
            Term::Not(_)
            | Term::Compare(..)
            | Term::Implies(..)
            | Term::Fold(FoldOp::All | FoldOp::Any, _)
            | Term::In(..) => match self.form(term) {
                NormalForm::Constant(value) => return Some(Linear(Vec::new(), value.into())),
                form => Atom::Truth(form),
            },
            _ => Atom::Opaque(term.clone()),
        }))
    }

    fn within(&mut self, linear: Linear, set: &Domain) -> Option<NormalForm> {
        if linear.0.is_empty() {
            return Some(NormalForm::Constant(set.contains(linear.1)));
        }
        if linear.starts_negative() {
            return self.within(linear.times(-1)?, &mirrored(set));
        }
        let Linear(mut sum, constant) = linear;
        let factor = sum.iter().fold(0, |factor, &(_, multiple)| gcd(factor, multiple.abs()));
        sum.iter_mut().for_each(|(_, multiple)| *multiple /= factor);
        let moved = |end: Value, rounding: Value| match end.abs() {
            UNBOUNDED => Some(end),
            _ => Some(end.checked_sub(constant)?.checked_add(rounding)?.div_euclid(factor))
                .filter(|it| it.unsigned_abs() <= MAX_VALUE as u64),
        };
        let ranges = set.ranges().iter().map(|&(low, high)| Some((moved(low, factor - 1)?, moved(high, 0)?)));
        let set = Domain::from_ranges(ranges.collect::<Option<Vec<_>>>()?);
        match &sum[..] {
            [(Atom::Abs(inner), _)] => {
                let positive = set.intersection(&Domain::range(0, UNBOUNDED));
                self.within(inner.clone(), &positive.union(&mirrored(&positive)))
            }
            [(Atom::Truth(form), _)] => Some(match (set.contains(0), set.contains(1)) {
                (false, true) => form.clone(),
                (true, false) => self.negated(form.clone()),
                (both, _) => NormalForm::Constant(both),
            }),
            _ => Some(self.settled(sum, &set)),
        }
    }

    fn settled(&mut self, sum: Sum, set: &Domain) -> NormalForm {
        let reach = self.reach(&sum);
        let set = set.intersection(&reach.values);
        if set.is_empty() || set == reach.values {
            NormalForm::Constant(!set.is_empty())
        } else {
            NormalForm::Within(sum, set)
        }
    }

    fn reach(&mut self, sum: &Sum) -> Rc<Reach> {
        if let Some(known) = self.reaches.get(sum) {
            return known.clone();
        }
        let unknown = || Reach { values: Domain::range(-UNBOUNDED, UNBOUNDED), is_exact: false };
        let reach = Rc::new(self.added_up(sum).unwrap_or_else(unknown));
        self.reaches.insert(sum.clone(), reach.clone());
        reach
    }

    fn added_up(&self, sum: &Sum) -> Option<Reach> {
        let mut reach = Reach { values: Domain::range(0, 0), is_exact: true };
        let mut pairs = 0;
        for &(ref atom, multiple) in sum {
            let Atom::Var(var) = atom else { return None };
            let domain = self.domains[var.index()];
            let pieces = if multiple.abs() == 1 { domain.ranges().len() as u64 } else { domain.size() };
            pairs += pieces * reach.values.ranges().len() as u64 - 1;
            reach.is_exact &= pairs <= MOST_PAIRS;
            let (so_far, pieces) = match multiple.abs() {
                _ if !reach.is_exact => (vec![reach.values.bounds()?], vec![domain.bounds()?]),
                1 => (reach.values.ranges().to_vec(), domain.ranges().to_vec()),
                _ => (reach.values.ranges().to_vec(), domain.values().map(|value| (value, value)).collect()),
            };
            let plus = |a: Value, b: Value| {
                a.checked_add(b.checked_mul(multiple)?).filter(|it| it.unsigned_abs() <= MAX_VALUE as u64)
            };
            let ranges = so_far.iter().cartesian_product(&pieces).map(|(&(low, high), &(from, to))| {
                let (from, to) = if multiple < 0 { (to, from) } else { (from, to) };
                Some((plus(low, from)?, plus(high, to)?))
            });
            reach.values = Domain::from_ranges(ranges.collect::<Option<Vec<_>>>()?);
        }
        Some(reach)
    }
}

fn against_zero(op: CompareOp) -> Domain {
    let signs = [(-UNBOUNDED, -1), (0, 0), (1, UNBOUNDED)];
    Domain::from_ranges(signs.into_iter().filter(|&(value, _)| op.apply(value, 0)))
}

fn mirrored(set: &Domain) -> Domain {
    Domain::from_ranges(set.ranges().iter().map(|&(low, high)| (-high, -low)))
}

fn gcd(a: Value, b: Value) -> Value {
    if b == 0 { a } else { gcd(b, a % b) }
}
