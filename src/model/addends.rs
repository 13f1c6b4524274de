//! A term as a weighted sum. Everything that reasons on sums reads them this way.

use super::{ArithOp, FoldOp, Term};

/// A term in a sum, with its factor.
pub type Addend<'t> = (&'t Term, i128);

impl Term {
    /// Opens sums, differences, negations and products with a constant, and calls `visit` on each term that is left,
    /// from left to right. Constants and shared terms are among them, and so are terms whose factor is 0, since those
    /// may still be undefined.
    ///
    /// Gives `None` when `visit` does, or when a factor outgrows 64 bits. So a factor times a value never overflows.
    pub fn for_each_addend<'t>(&'t self, factor: i128, visit: &mut impl FnMut(Addend<'t>) -> Option<()>) -> Option<()> {
        u64::try_from(factor.unsigned_abs()).ok()?;
        match self {
            Term::Neg(inner) => inner.for_each_addend(-factor, visit),
            Term::Arith(op @ (ArithOp::Add | ArithOp::Sub), left, right) => {
                left.for_each_addend(factor, visit)?;
                right.for_each_addend(if *op == ArithOp::Add { factor } else { -factor }, visit)
            }
            Term::Fold(FoldOp::Sum, terms) => terms.iter().try_for_each(|term| term.for_each_addend(factor, visit)),
            Term::Arith(ArithOp::Mul, a, b)
                if let Some((scale, other)) = a.constant().map(|it| (it, b)).or(b.constant().map(|it| (it, a))) =>
            {
                other.for_each_addend(factor * i128::from(scale), visit)
            }
            _ => visit((self, factor)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Model, VarId};

    #[test]
    fn opens_sums_and_keeps_the_rest_whole() {
        let model = Model::of_text("array[1..3] of var -3..3: x;");
        let text = "2 * (x[1] - 3 * x[2] + 4) - sum([x[1] * x[3], -x[3], abs(x[2])]) = 0";
        let Term::Compare(_, sum, _) = model.ground(text).unwrap().remove(0).term else { panic!("{text}") };
        let mut found = Vec::new();
        sum.for_each_addend(1, &mut |(addend, factor)| {
            found.push(format!("{factor} of {}", model.text(addend)));
            Some(())
        });
        assert_eq!(found, ["2 of x[1]", "-6 of x[2]", "2 of 4", "-1 of x[1] * x[3]", "1 of x[3]", "-1 of abs(x[2])"]);
    }

    #[test]
    fn gives_up_on_a_factor_beyond_64_bits() {
        let scaled = |term| Term::Arith(ArithOp::Mul, Box::new(Term::Int(1 << 40)), Box::new(term));
        let once = scaled(Term::Var(VarId(0)));
        assert_eq!(once.for_each_addend(1, &mut |_| Some(())), Some(()));
        assert_eq!(scaled(once).for_each_addend(1, &mut |_| Some(())), None);
    }
}
