//! Rewrites comparisons so that fewer things have to be worked out.
//!
//! On wide domains each `x + k <= y` takes an adder of its own, and proving that one implies another is hard. As
//! `x - y <= -k` they share one, and the proof is a comparison of constants.

use std::collections::BTreeMap;

use crate::model::{ArithOp, Term, Value, VarId};

/// The same condition, with the variables of each linear comparison on one side.
pub fn gather(term: &Term) -> Term {
    let gathered = || {
        let Term::Compare(op, left, right) = term else { return None };
        let mut sum = Sum::default();
        sum.add(left, 1)?;
        sum.add(right, -1)?;
        let sign = sum.weights.values().next()?.signum() | 1;
        let vars = sum.weights.iter().fold(None, |sum, (&var, &weight)| {
            let op = if weight * sign < 0 { ArithOp::Sub } else { ArithOp::Add };
            let weighted = match weight.abs() {
                1 => Term::Var(var),
                size => Term::Arith(ArithOp::Mul, Box::new(Term::Int(size)), Box::new(Term::Var(var))),
            };
            Some(sum.map_or(weighted.clone(), |sum| Term::Arith(op, Box::new(sum), Box::new(weighted))))
        })?;
        let bound = Term::Int(sum.constant.checked_mul(-sign)?);
        Some(if sign == 1 { Term::compare(*op, vars, bound) } else { Term::compare(*op, bound, vars) })
    };
    gathered().unwrap_or_else(|| term.map_children(gather))
}

/// The same condition on slot 0 alone, which then stands for slot 0 less slot 1. `None` if more than that matters.
pub fn on_difference(term: &Term) -> Option<Term> {
    let (first, second) = (Term::Var(VarId(0)), Term::Var(VarId(1)));
    match term {
        Term::Var(_) => None,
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

#[derive(Default)]
struct Sum {
    weights: BTreeMap<VarId, Value>,
    constant: Value,
}

impl Sum {
    /// `None` unless the term only adds and subtracts.
    fn add(&mut self, term: &Term, sign: Value) -> Option<()> {
        match term {
            Term::Int(value) => self.constant = self.constant.checked_add(value.checked_mul(sign)?)?,
            Term::Var(var) => *self.weights.entry(*var).or_default() += sign,
            Term::Arith(op @ (ArithOp::Add | ArithOp::Sub), left, right) => {
                self.add(left, sign)?;
                self.add(right, if *op == ArithOp::Add { sign } else { -sign })?;
            }
            _ => return None,
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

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
