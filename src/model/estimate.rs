//! Bounds on a term's value, from bounds on its variables.

use super::limits::MAX_VALUE;
use super::{ArithOp, CompareOp, FoldOp, Memo, Term, Value, VarId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Estimate {
    pub low: Value,
    pub high: Value,
    pub may_be_undefined: bool,
    /// Here or in a subterm. The bounds then mean nothing.
    pub may_overflow: bool,
}

impl Estimate {
    fn new(low: i128, high: i128) -> Self {
        let limit = i128::from(MAX_VALUE);
        let clamped = |bound: i128| bound.clamp(-limit, limit) as Value;
        Self {
            low: clamped(low),
            high: clamped(high),
            may_be_undefined: false,
            may_overflow: low < -limit || high > limit,
        }
    }

    fn truth(always: bool, never: bool) -> Self {
        Self::new(i128::from(always), i128::from(!never))
    }

    fn wide(self) -> (i128, i128) {
        (self.low.into(), self.high.into())
    }

    /// With the faults of an operand that has to be defined.
    fn needing(self, operand: Self) -> Self {
        Self { may_be_undefined: self.may_be_undefined || operand.may_be_undefined, ..self.beside(operand) }
    }

    fn beside(self, operand: Self) -> Self {
        Self { may_overflow: self.may_overflow || operand.may_overflow, ..self }
    }

    fn or(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high), ..self.needing(other) }
    }

    pub fn always_holds(self) -> bool {
        !self.may_be_undefined && (self.low > 0 || self.high < 0)
    }

    pub fn never_holds(self) -> bool {
        self.low == 0 && self.high == 0
    }
}

impl Term {
    pub fn estimate(&self, bounds: &impl Fn(VarId) -> (Value, Value)) -> Estimate {
        self.estimate_with(bounds, Some(&Memo::default()))
    }

    /// Calls with the same bounds may use the same `memo`. Without one, the bounds have to be those of the declared
    /// domains, and each shared term keeps its result.
    pub(super) fn estimate_with(
        &self,
        bounds: &impl Fn(VarId) -> (Value, Value),
        memo: Option<&Memo<Estimate>>,
    ) -> Estimate {
        let of = |term: &Term| term.estimate_with(bounds, memo);
        match self {
            Term::Shared(shared) => match memo {
                Some(memo) => memo.get_or(shared, of),
                None => shared.declared_estimate(|| of(shared.term())),
            },
            Term::Int(value) | Term::Member(_, value) => Estimate::new((*value).into(), (*value).into()),
            Term::Bool(value) => Estimate::truth(*value, !*value),
            Term::Var(var) => {
                let (low, high) = bounds(*var);
                Estimate::new(low.into(), high.into())
            }
            Term::Neg(inner) => {
                let inner = of(inner);
                Estimate { low: -inner.high, high: -inner.low, ..inner }
            }
            Term::Abs(inner) => {
                let inner = of(inner);
                Estimate { low: inner.low.max(-inner.high).max(0), high: inner.high.max(-inner.low), ..inner }
            }
            Term::Not(inner) => {
                let inner = of(inner);
                Estimate::truth(inner.never_holds(), inner.always_holds()).beside(inner)
            }
            Term::Arith(op, left, right) => arithmetic(*op, of(left), of(right)),
            Term::Compare(op, left, right) => comparison(*op, of(left), of(right)),
            Term::Implies(premise, result) => {
                let (premise, result) = (of(premise), of(result));
                let always = premise.never_holds() || result.always_holds();
                Estimate::truth(always, premise.always_holds() && result.never_holds()).beside(premise).beside(result)
            }
            Term::Fold(op, terms) => {
                let start = match op {
                    FoldOp::Sum | FoldOp::Any => 0,
                    FoldOp::All => 1,
                    FoldOp::Min => MAX_VALUE.into(),
                    FoldOp::Max => (-MAX_VALUE).into(),
                };
                terms.iter().map(of).fold(Estimate::new(start, start), |so_far, next| folded(*op, so_far, next))
            }
            Term::In(inner, set) => {
                let inner = of(inner);
                let reached = set.ranges().get(set.ranges().partition_point(|&(_, high)| high < inner.low));
                let always = reached.is_some_and(|&(low, high)| low <= inner.low && inner.high <= high);
                let never = reached.is_none_or(|&(low, _)| inner.high < low);
                Estimate::truth(always && !inner.may_be_undefined, never).beside(inner)
            }
            Term::If(parts) => match parts.each_ref().map(of) {
                [test, then, other] if test.always_holds() => then.beside(test).beside(other),
                [test, then, other] if test.never_holds() => other.beside(test).beside(then),
                [test, then, other] => then.or(other).beside(test),
            },
            Term::Element(index, entries) => {
                let index = of(index);
                let (mut chosen, mut others) = (None, Estimate::new(0, 0));
                for (position, entry) in (1..).zip(entries.iter().map(of)) {
                    if (index.low..=index.high).contains(&position) {
                        chosen = Some(chosen.map_or(entry, |earlier: Estimate| earlier.or(entry)));
                    } else {
                        others = others.beside(entry);
                    }
                }
                let mut result = chosen.unwrap_or(Estimate::new(0, 0)).beside(others);
                result.may_be_undefined |= index.low < 1 || index.high > entries.len() as Value;
                result.needing(index)
            }
        }
    }
}

fn arithmetic(op: ArithOp, left: Estimate, right: Estimate) -> Estimate {
    let ((a, b), (c, d)) = (left.wide(), right.wide());
    let hull = |values: [i128; 4]| {
        Estimate::new(values.into_iter().fold(i128::MAX, i128::min), values.into_iter().fold(i128::MIN, i128::max))
    };
    let may_divide_by_zero = matches!(op, ArithOp::Div | ArithOp::Mod) && c <= 0 && 0 <= d;
    let mut result = match op {
        ArithOp::Add => Estimate::new(a + c, b + d),
        ArithOp::Sub => Estimate::new(a - d, b - c),
        ArithOp::Mul => hull([a * c, a * d, b * c, b * d]),
        ArithOp::Div if may_divide_by_zero && c == 0 => hull([a, b, 0, 0]),
        ArithOp::Div if may_divide_by_zero => hull([a, b, -a, -b]),
        ArithOp::Div => hull([a / c, a / d, b / c, b / d]),
        ArithOp::Mod if c == d && c != 0 && a / c == b / c => Estimate::new(a % c, b % c),
        ArithOp::Mod => {
            let largest = (c.abs().max(d.abs()) - 1).max(0);
            Estimate::new(a.clamp(-largest, 0), b.clamp(0, largest))
        }
    };
    result.may_be_undefined = may_divide_by_zero;
    result.needing(left).needing(right)
}

fn comparison(op: CompareOp, left: Estimate, right: Estimate) -> Estimate {
    let equal = left.low == right.high && left.high == right.low;
    let (less, greater) = (left.high < right.low, left.low > right.high);
    let (at_most, at_least) = (left.high <= right.low, left.low >= right.high);
    let (always, never) = match op {
        CompareOp::Eq => (equal, less || greater),
        CompareOp::Ne => (less || greater, equal),
        CompareOp::Lt => (less, at_least),
        CompareOp::Le => (at_most, greater),
        CompareOp::Gt => (greater, at_most),
        CompareOp::Ge => (at_least, less),
    };
    Estimate::truth(always && !left.may_be_undefined && !right.may_be_undefined, never).beside(left).beside(right)
}

fn folded(op: FoldOp, a: Estimate, b: Estimate) -> Estimate {
    match op {
        FoldOp::Sum => arithmetic(ArithOp::Add, a, b),
        FoldOp::Min => Estimate { high: a.high.min(b.high), ..a.or(b) },
        FoldOp::Max => Estimate { low: a.low.max(b.low), ..a.or(b) },
        FoldOp::All => Estimate::truth(a.always_holds() && b.always_holds(), a.never_holds() || b.never_holds())
            .beside(a)
            .beside(b),
        FoldOp::Any => Estimate::truth(a.always_holds() || b.always_holds(), a.never_holds() && b.never_holds())
            .beside(a)
            .beside(b),
    }
}
