//! Comparisons as a weighted sum against a constant.
//!
//! On wide domains each `x + k <= y` takes an adder of its own, and proving that one implies another is hard. As
//! `x - y <= -k` they share one, and the proof is a comparison of constants.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::model::{ArithOp, CompareOp, Term, Value, VarId};

/// `sum op constant`, or `constant op sum` if `is_flipped`. The sum's first weight is not negative.
struct Comparison<'t> {
    /// Terms that cancel keep a weight of 0, since they may still be undefined.
    sum: BTreeMap<&'t Term, Value>,
    op: CompareOp,
    constant: Value,
    is_flipped: bool,
}

impl<'t> Comparison<'t> {
    fn of(term: &'t Term) -> Option<Self> {
        let Term::Compare(op, left, right) = term else { return None };
        let mut comparison = Self { sum: BTreeMap::new(), op: *op, constant: 0, is_flipped: false };
        comparison.add(left, 1)?;
        comparison.add(right, -1)?;
        if *comparison.sum.values().next()? < 0 {
            comparison.sum.values_mut().for_each(|weight| *weight = -*weight);
            comparison.constant = -comparison.constant;
            comparison.is_flipped = true;
        }
        Some(comparison)
    }

    fn add(&mut self, side: &'t Term, sign: i128) -> Option<()> {
        side.for_each_addend(sign, &mut |(addend, factor)| {
            // Far enough from the ends of a `Value` to be negated.
            let small = |number: i128| Value::try_from(number).ok().filter(|&it| it != Value::MIN);
            if let Some(value) = addend.constant() {
                self.constant = small(i128::from(self.constant) - factor * i128::from(value))?;
            } else {
                let weight = self.sum.entry(addend).or_default();
                *weight = small(i128::from(*weight) + factor)?;
            }
            Some(())
        })
    }

    fn holds_at(&self, sum: Value) -> bool {
        if self.is_flipped { self.op.apply(self.constant, sum) } else { self.op.apply(sum, self.constant) }
    }

    fn term(&self) -> Option<Term> {
        let sum = self.sum.iter().fold(None, |sum, (&addend, &weight)| {
            let op = if weight < 0 { ArithOp::Sub } else { ArithOp::Add };
            let weighted = match weight.abs() {
                1 => addend.clone(),
                size => Term::Arith(ArithOp::Mul, Box::new(Term::Int(size)), Box::new(addend.clone())),
            };
            Some(sum.map_or(weighted.clone(), |sum| Term::Arith(op, Box::new(sum), Box::new(weighted))))
        })?;
        let bound = Term::Int(self.constant);
        Some(if self.is_flipped { Term::compare(self.op, bound, sum) } else { Term::compare(self.op, sum, bound) })
    }
}

/// `quantity <= most`, where the quantity is a weighted sum of terms.
pub struct Limit<'t> {
    pub quantity: Vec<(&'t Term, Value)>,
    pub most: Value,
}

impl<'t> Limit<'t> {
    /// `None` unless `term` is an inequality.
    pub fn of(term: &'t Term) -> Option<Self> {
        let comparison = Comparison::of(term)?;
        let at = comparison.constant;
        let sign = match [at.checked_sub(1)?, at.checked_add(1)?].map(|sum| comparison.holds_at(sum)) {
            [true, false] => 1,
            [false, true] => -1,
            _ => return None,
        };
        let quantity = comparison.sum.iter().map(|(&addend, weight)| (addend, sign * weight)).collect();
        Some(Self { quantity, most: sign * at - Value::from(!comparison.holds_at(at)) })
    }
}

/// Whether `claim` follows by adding up some of `premises` that limit separate parts of its sum. A SAT solver would have
/// to go through the ways to reach each part.
pub fn adds_up<'t>(
    premises: impl IntoIterator<Item = &'t Term>,
    claim: &'t Term,
    bounds: &impl Fn(VarId) -> (Value, Value),
) -> bool {
    let Some(Limit { quantity, most }) = Limit::of(claim) else { return false };
    let greatest = |&(addend, weight): &(&Term, Value)| {
        let estimate = Some(addend.estimate(bounds)).filter(|it| !it.may_be_undefined && !it.may_overflow)?;
        Some(i128::from(weight) * i128::from(if weight > 0 { estimate.high } else { estimate.low }))
    };
    let Some(mut left) = quantity.iter().map(|it| Some((*it, greatest(it)?))).collect::<Option<FxHashMap<_, _>>>()
    else {
        return false;
    };
    let mut reached: i128 = left.values().sum();
    for premise in premises.into_iter().filter_map(Limit::of) {
        let unlimited: Option<i128> = premise.quantity.iter().map(|addend| left.get(addend)).sum();
        if let Some(saved) = unlimited.map(|it| it - i128::from(premise.most)).filter(|&saved| saved > 0) {
            premise.quantity.iter().for_each(|addend| _ = left.remove(addend));
            reached -= saved;
        }
    }
    reached <= i128::from(most)
}

/// The same condition, with the variables of each short linear comparison on one side.
pub fn gather(term: &Term) -> Term {
    // Each variable makes the term one level deeper.
    const LONGEST: usize = 8;
    let is_plain = |it: &Comparison<'_>| it.sum.len() <= LONGEST && it.sum.keys().all(|it| matches!(it, Term::Var(_)));
    match term {
        Term::Shared(_) => term.clone(),
        _ => {
            Comparison::of(term).filter(is_plain).and_then(|it| it.term()).unwrap_or_else(|| term.map_children(gather))
        }
    }
}

/// Whether arithmetic alone shows that `terms` cannot hold together: they compare one sum with constants, or deny
/// such a comparison, and no value of the sum suits them all.
pub fn bounds_clash(terms: &[Term]) -> bool {
    let read = terms.iter().map(|term| match term {
        Term::Not(denied) => Some((Comparison::of(denied)?, false)),
        _ => Some((Comparison::of(term)?, true)),
    });
    let Some(all) = read.collect::<Option<Vec<_>>>() else { return false };
    // The truth of each changes only at its own constant, so these values stand for all.
    let mut telling = all.iter().flat_map(|(it, _)| [-1, 0, 1].map(|step| it.constant.saturating_add(step)));
    // Denials alone would also hold where the sum is undefined.
    all.iter().any(|&(_, holds)| holds)
        && all.iter().map(|(it, _)| &it.sum).all_equal()
        && !telling.any(|sum| all.iter().all(|(it, holds)| it.holds_at(sum) == *holds))
}

/// The same condition on slot 0 alone, which then stands for slot 0 less slot 1. `None` if more than that matters.
pub fn on_difference(term: &Term) -> Option<Term> {
    let (first, second) = (Term::Var(VarId(0)), Term::Var(VarId(1)));
    match term {
        Term::Var(_) | Term::Shared(_) => None,
        Term::Arith(ArithOp::Sub, a, b) if (&**a, &**b) == (&first, &second) => Some(first),
        Term::Arith(ArithOp::Sub, a, b) if (&**a, &**b) == (&second, &first) => Some(Term::Neg(Box::new(first))),
        _ => {
            let mut fits = true;
            let image = term.map_children(|child| {
                on_difference(child).unwrap_or_else(|| {
                    fits = false;
                    Term::Bool(false)
                })
            });
            fits.then_some(image)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Model;

    #[test]
    fn finds_conditions_on_a_difference() {
        let model = Model::of_text("array[1..2] of var -3..3: x;");
        let gathered = |text| gather(&model.ground(text).unwrap().remove(0).term);
        assert_eq!(on_difference(&gathered("x[1] + x[2] <= 2")), None);
        for term in ["x[2] + 2 <= x[1]", r"abs(x[2] - x[1]) = 2 \/ x[1] + 1 < x[2]"].map(gathered) {
            let reduced = on_difference(&term).unwrap();
            for (a, b) in (-3..=3).cartesian_product(-3..=3) {
                assert_eq!(reduced.holds(&|_| a - b), term.holds(&|var| [a, b][var.index()]));
            }
        }
    }

    #[test]
    fn a_limit_holds_exactly_where_its_inequality_does() {
        let model = Model::of_text("array[1..2] of var -3..3: x;");
        let term = |text| model.ground(text).unwrap().remove(0).term;
        assert!(Limit::of(&term("x[1] != x[2]")).is_none() && Limit::of(&term("x[1] + x[2] = 1")).is_none());
        for term in ["x[2] + 2 <= x[1]", "x[1] < x[2]", "3 > x[1] * x[2] + x[1]", "sum(x) >= -1"].map(term) {
            let Limit { quantity, most } = Limit::of(&term).unwrap();
            for (a, b) in (-3..=3).cartesian_product(-3..=3) {
                let value_of = |var: VarId| [a, b][var.index()];
                let sum: Value =
                    quantity.iter().map(|(addend, weight)| weight * addend.value(&value_of).unwrap()).sum();
                assert_eq!(sum <= most, term.holds(&value_of));
            }
        }
    }

    #[test]
    fn limits_on_parts_add_up_only_to_what_follows() {
        let model = Model::of_text("array[1..4] of var -1..2: x;");
        let term = |text: &str| model.ground(text).unwrap().remove(0).term;
        let premises = ["x[1] + x[2] <= 1", "x[3] < 0", "x[2] + x[3] <= 0", "x[4] - x[1] >= 2", "x[1] div x[2] <= 0"];
        let claims =
            (-2..7).flat_map(|k| ["sum(x)", "x[1] - x[4]", "x[3] + 1 div x[4]"].map(|it| format!("{it} <= {k}")));
        let mut proved = 0;
        for (premises, claim) in premises.map(term).iter().powerset().cartesian_product(claims.map(|it| term(&it))) {
            if adds_up(premises.iter().copied(), &claim, &|_| (-1, 2)) {
                proved += usize::from(!adds_up([], &claim, &|_| (-1, 2)));
                for tuple in std::iter::repeat_n(-1..=2, 4).multi_cartesian_product() {
                    let holds = |term: &Term| term.holds(&|var| tuple[var.index()]);
                    assert!(holds(&claim) || !premises.iter().all(|it| holds(it)), "{premises:?} {claim:?}");
                }
            }
        }
        assert!(proved > 100, "{proved}");
    }

    #[test]
    fn keeps_the_meaning() {
        let model = Model::of_text("array[1..3] of var -3..3: x;");
        for text in ["x[2] + 2 <= x[1]", "x[1] - (x[2] - 1) > x[3] + x[1]", r"x[1] + x[1] = x[2] \/ x[3] * x[1] < 1"] {
            let term = model.ground(text).unwrap().remove(0).term;
            assert_ne!(gather(&term), term);
            for tuple in std::iter::repeat_n(-3..=3, 3).multi_cartesian_product() {
                assert_eq!(gather(&term).holds(&|var| tuple[var.index()]), term.holds(&|var| tuple[var.index()]));
            }
        }
    }
}
