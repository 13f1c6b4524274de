//! Whether a constraint can still hold once some of its variables have values.
//!
//! Formally `a = 8, b = 8` does not break `a + b + c <= 10`, but a person says no to it. Such examples are avoided.

use super::board::{Board, Domains};
use crate::model::{ArithOp, CompareOp, Constraint, FoldOp, Term, Value};

type Bounds = (Value, Value);

const ANYTHING: Bounds = (Value::MIN, Value::MAX);
const EITHER: Bounds = (0, 1);

/// Reasons on bounds, so it may miss that a constraint is lost, but never claims so wrongly.
pub fn may_hold(constraint: &Constraint, board: &Board, domains: &Domains<'_>) -> bool {
    Lookahead { board, domains }.truth(&constraint.term).1 == 1
}

struct Lookahead<'a> {
    board: &'a Board,
    domains: &'a Domains<'a>,
}

impl Lookahead<'_> {
    fn truth(&self, term: &Term) -> Bounds {
        let (low, high) = self.bounds(term);
        (Value::from(low > 0 && is_total(term)), Value::from(high > 0))
    }

    /// Of the values that the term takes where it is defined.
    fn bounds(&self, term: &Term) -> Bounds {
        let all = |terms: &[Term], merge: fn(Value, Value) -> Value, of: &dyn Fn(&Term) -> Bounds| {
            terms.iter().map(of).reduce(|a, b| (merge(a.0, b.0), merge(a.1, b.1)))
        };
        match term {
            Term::Int(value) | Term::Member(_, value) => (*value, *value),
            Term::Bool(value) => (Value::from(*value), Value::from(*value)),
            Term::Var(var) if self.board.has(*var) => (self.board.value(*var), self.board.value(*var)),
            Term::Var(var) => self.domains.of(*var).bounds().unwrap_or(ANYTHING),
            Term::Neg(inner) => negated(self.bounds(inner)),
            Term::Abs(inner) => {
                let (low, high) = self.bounds(inner);
                let (flipped_low, flipped_high) = negated((low, high));
                (low.max(flipped_low).max(0), high.max(flipped_high))
            }
            Term::Not(inner) => not(self.truth(inner)),
            Term::Arith(op, left, right) => arithmetic(*op, self.bounds(left), self.bounds(right)),
            Term::Compare(op, left, right) => {
                let (low, high) = comparison(*op, self.bounds(left), self.bounds(right));
                (if is_total(left) && is_total(right) { low } else { 0 }, high)
            }
            Term::Implies(premise, result) => {
                let (unless, result) = (not(self.truth(premise)), self.truth(result));
                (unless.0.max(result.0), unless.1.max(result.1))
            }
            Term::Fold(FoldOp::Sum, terms) => all(terms, Value::saturating_add, &|t| self.bounds(t)).unwrap_or((0, 0)),
            Term::Fold(FoldOp::Min, terms) => all(terms, Value::min, &|t| self.bounds(t)).unwrap_or(ANYTHING),
            Term::Fold(FoldOp::Max, terms) => all(terms, Value::max, &|t| self.bounds(t)).unwrap_or(ANYTHING),
            Term::Fold(FoldOp::All, terms) => all(terms, Value::min, &|t| self.truth(t)).unwrap_or((1, 1)),
            Term::Fold(FoldOp::Any, terms) => all(terms, Value::max, &|t| self.truth(t)).unwrap_or((0, 0)),
            Term::In(inner, set) => {
                let (low, high) = self.bounds(inner);
                (0, Value::from(set.ranges().iter().any(|&(from, to)| from <= high && low <= to)))
            }
            Term::Shared(_) => {
                let estimate = term.estimate(&|var| self.bounds(&Term::Var(var)));
                (estimate.low, estimate.high)
            }
            Term::If(parts) => match self.truth(&parts[0]) {
                (1, _) => self.bounds(&parts[1]),
                (_, 0) => self.bounds(&parts[2]),
                _ => hull(self.bounds(&parts[1]), self.bounds(&parts[2])),
            },
            Term::Element(index, entries) => {
                let (low, high) = self.bounds(index);
                let reachable = (1..).zip(entries).filter(|(at, _)| (low..=high).contains(at));
                reachable.map(|(_, entry)| self.bounds(entry)).reduce(hull).unwrap_or(ANYTHING)
            }
        }
    }
}

fn is_total(term: &Term) -> bool {
    match term {
        Term::Arith(ArithOp::Div | ArithOp::Mod, ..) | Term::Element(..) | Term::Shared(_) => false,
        Term::Compare(..) | Term::Not(_) | Term::In(..) | Term::Implies(..) => true,
        _ => {
            let mut total = true;
            term.for_each_child(|child| total &= is_total(child));
            total
        }
    }
}

fn hull(a: Bounds, b: Bounds) -> Bounds {
    (a.0.min(b.0), a.1.max(b.1))
}

fn negated((low, high): Bounds) -> Bounds {
    (high.saturating_neg(), low.saturating_neg())
}

fn not((low, high): Bounds) -> Bounds {
    (1 - high, 1 - low)
}

fn arithmetic(op: ArithOp, a: Bounds, b: Bounds) -> Bounds {
    match op {
        ArithOp::Add => (a.0.saturating_add(b.0), a.1.saturating_add(b.1)),
        ArithOp::Sub => arithmetic(ArithOp::Add, a, negated(b)),
        ArithOp::Mul => {
            let corners = [(a.0, b.0), (a.0, b.1), (a.1, b.0), (a.1, b.1)].map(|(x, y)| x.saturating_mul(y));
            corners.into_iter().fold((Value::MAX, Value::MIN), |bounds, corner| hull(bounds, (corner, corner)))
        }
        _ if a.0 == a.1 && b.0 == b.1 => op.apply(a.0, b.0).map_or(ANYTHING, |value| (value, value)),
        _ => hull(a, negated(a)),
    }
}

fn comparison(op: CompareOp, a: Bounds, b: Bounds) -> Bounds {
    match op {
        CompareOp::Lt => (Value::from(a.1 < b.0), Value::from(a.0 < b.1)),
        CompareOp::Gt => comparison(CompareOp::Lt, b, a),
        CompareOp::Ge => not(comparison(CompareOp::Lt, a, b)),
        CompareOp::Le => not(comparison(CompareOp::Lt, b, a)),
        CompareOp::Ne => not(comparison(CompareOp::Eq, a, b)),
        CompareOp::Eq if a.1 < b.0 || b.1 < a.0 => (0, 0),
        CompareOp::Eq if a == b && a.0 == a.1 => (1, 1),
        CompareOp::Eq => EITHER,
    }
}
