//! Whether one term can still hold once some of its variables have values.

use smallvec::SmallVec;

use crate::model::{ArithOp, CompareOp, Domain, FoldOp, Term, Value, VarId};

/// The nodes of a term that one search may evaluate.
const WORK: u64 = 20_000;
/// A condition on one variable is tried on this many of its values.
const VALUES_TRIED: usize = 64;

/// False only if no values for the variables without one make `term` hold. `scope` has its variables, ascending.
///
/// It halves domains and reasons on bounds. A dead end that takes more than a short search to see counts as open.
pub fn can_hold<'a>(
    term: &Term,
    scope: &[VarId],
    value_of: impl Fn(VarId) -> Option<Value>,
    domain_of: impl Fn(VarId) -> &'a Domain,
) -> bool {
    let range = |&var: &VarId| value_of(var).map(|value| (value, value)).or(domain_of(var).bounds());
    let Some(ranges) = scope.iter().map(range).collect() else { return false };
    let mut search = Search { term, scope, ranges, steps: 0 };
    if search.holds_at(|(low, _)| low) || search.holds_at(|(_, high)| high) {
        return true;
    }
    search.steps = 1 + WORK / term.written_size();
    search.halve(&domain_of)
}

struct Search<'a> {
    term: &'a Term,
    scope: &'a [VarId],
    /// For each variable of the scope. Both ends are in its domain.
    ranges: SmallVec<[(Value, Value); 8]>,
    steps: u64,
}

impl Search<'_> {
    fn range(&self, var: VarId) -> (Value, Value) {
        self.ranges[self.scope.partition_point(|&other| other < var)]
    }

    fn holds_at(&self, end: impl Fn((Value, Value)) -> Value) -> bool {
        self.term.holds(&|var| end(self.range(var)))
    }

    fn halve<'a>(&mut self, domain_of: &impl Fn(VarId) -> &'a Domain) -> bool {
        let Some(at) = self.ranges.iter().position(|(low, high)| low < high) else {
            return self.holds_at(|(value, _)| value);
        };
        if self.steps == 0 {
            return true;
        }
        self.steps -= 1;
        let estimate = self.term.estimate(&|var| self.range(var));
        if !estimate.may_overflow && (estimate.always_holds() || estimate.never_holds()) {
            return estimate.always_holds();
        }
        let (low, high) = self.ranges[at];
        let (below, above) = around(domain_of(self.scope[at]), low + (high - low) / 2);
        let found = [(low, below), (above, high)].into_iter().any(|half| {
            self.ranges[at] = half;
            self.halve(domain_of)
        });
        self.ranges[at] = (low, high);
        found
    }
}

/// The greatest value up to `middle`, and the least beyond it. The domain must have both.
fn around(domain: &Domain, middle: Value) -> (Value, Value) {
    let ranges = domain.ranges();
    let next = ranges.partition_point(|&(_, high)| high <= middle);
    if ranges[next].0 <= middle { (middle, middle + 1) } else { (ranges[next - 1].1, ranges[next].0) }
}

/// Whether the form of `term` shows that `var` alone can make it hold, whatever the other variables are.
pub fn is_rescued_by<'a>(term: &Term, var: VarId, domain_of: &impl Fn(VarId) -> &'a Domain) -> bool {
    let is_defined = |side: &Term| !side.estimate(&|var| domain_of(var).bounds().unwrap_or_default()).may_be_undefined;
    match term {
        _ if term.scope() == [var] => domain_of(var).values().take(VALUES_TRIED).any(|value| term.holds(&|_| value)),
        Term::Fold(FoldOp::Any, terms) => terms.iter().any(|term| is_rescued_by(term, var, domain_of)),
        Term::Implies(premise, result) => {
            is_rescued_by(&Term::Not(premise.clone()), var, domain_of) || is_rescued_by(result, var, domain_of)
        }
        Term::Compare(CompareOp::Ne, left, right) if is_defined(left) && is_defined(right) => {
            alike_values(left, right, var).is_some_and(|count| count < domain_of(var).size())
        }
        _ => false,
    }
}

/// The most values of `var` that can give one and the same sum or difference of the two terms, if that is evident.
fn alike_values(left: &Term, right: &Term, var: VarId) -> Option<u64> {
    fn within(term: &Term, var: VarId) -> Option<u64> {
        match term {
            Term::Var(_) => Some(1),
            Term::Neg(inner) => within(inner, var),
            Term::Abs(inner) => within(inner, var)?.checked_mul(2),
            Term::Arith(ArithOp::Add | ArithOp::Sub, left, right) => alike_values(left, right, var),
            _ => None,
        }
    }
    match [left, right].map(|side| side.scope().contains(&var)) {
        [true, false] => within(left, var),
        [false, true] => within(right, var),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::model::Model;

    #[test]
    fn agrees_with_trying_every_completion() {
        let model = Model::of_text("array[1..4] of var {-2, 0, 1, 3}: x;");
        let domain = &model.variables[0].domain;
        let texts = [
            "sum(x) <= 1",
            "x[1] + x[2] = x[3]",
            "x[1] * x[2] - abs(x[3]) > x[4]",
            "not (x[1] div x[2] = x[3] mod x[4])",
            "x[1] div x[2] != x[3]",
            "abs(x[1] - x[2]) != abs(x[1] - x[3])",
            r"x[1] < x[2] -> (x[3] = 1 \/ max(x) in {0, 2})",
            "x[x[1]] + x[2] >= 5",
            "(if x[1] > 0 then x[2] else -x[3] endif) = min(x)",
        ];
        let (mut lost, mut rescued) = (0, 0);
        for part in texts.into_iter().flat_map(|text| model.ground(text).unwrap()) {
            let wholes = std::iter::repeat_n(domain.values(), 4).multi_cartesian_product();
            let solutions = wholes.filter(|whole| part.term.holds(&|var| whole[var.index()])).collect_vec();
            for shown in std::iter::repeat_n(domain.values().map(Some).chain([None]), 4).multi_cartesian_product() {
                let fits = |whole: &Vec<Value>| shown.iter().zip(whole).all(|(a, &b)| a.is_none_or(|a| a == b));
                let is_open = solutions.iter().any(fits);
                assert_eq!(can_hold(&part.term, &part.scope, |var| shown[var.index()], |_| domain), is_open);
                let mut hidden = part.scope.iter().filter(|var| shown[var.index()].is_none());
                let is_rescued = hidden.any(|&var| is_rescued_by(&part.term, var, &|_| domain));
                assert!(is_open || !is_rescued, "{part:?} {shown:?}");
                lost += usize::from(!is_open);
                rescued += usize::from(is_rescued);
            }
        }
        assert!(lost > 100 && rescued > 100);
    }
}
