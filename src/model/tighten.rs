//! Narrows domains to the bounds that follow from constraints.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Addend, ArithOp, CompareOp, Domain, FoldOp, Item, Term, Value, VarId};

/// Bounds can creep for ever, as with `x < y /\ y < x`. What is left undone costs only width.
const MOST_STEPS: u64 = 5_000_000;
const MOST_VISITS_TO_A_PART: u32 = 30;
const MOST_NESTING: usize = 20;
const INFINITE: i128 = 1 << 100;

type Interval = (i128, i128);

/// Narrows those of `domains` that are marked in `is_open`. Gives the positions of the `items` that did it.
pub fn tighten(domains: &mut [Domain], is_open: &[bool], items: &[&Item]) -> FxHashSet<usize> {
    let all = items.iter().enumerate().flat_map(|(at, item)| item.parts.iter().map(move |part| (at, part)));
    let can_narrow = |term: &Term| !matches!(term, Term::Compare(CompareOp::Ne, ..));
    let parts: Vec<_> =
        all.filter(|(_, part)| can_narrow(&part.term) && part.scope.iter().any(|var| is_open[var.index()])).collect();
    let mut parts_on: FxHashMap<VarId, Vec<usize>> = FxHashMap::default();
    for (at, (_, part)) in parts.iter().enumerate() {
        part.scope.iter().filter(|var| is_open[var.index()]).for_each(|&var| parts_on.entry(var).or_default().push(at));
    }
    let mut queue: VecDeque<usize> = (0..parts.len()).collect();
    let (mut is_queued, mut visits) = (vec![true; parts.len()], vec![0; parts.len()]);
    let (mut steps, mut helpful) = (0, FxHashSet::default());
    while let Some(at) = queue.pop_front().filter(|_| steps < MOST_STEPS) {
        (is_queued[at], visits[at]) = (false, visits[at] + 1);
        let mut narrowing = Narrowing { domains, is_open, found: FxHashMap::default(), steps, depth: 0 };
        let is_possible = narrowing.narrow(&parts[at].1.term, (1, 1)).is_some();
        steps = narrowing.steps;
        for (var, (low, high)) in narrowing.found.into_iter().filter(|_| is_possible) {
            let narrower = domains[var.index()].intersection(&Domain::range(low, high));
            if !narrower.is_empty() && narrower != domains[var.index()] {
                domains[var.index()] = narrower;
                helpful.insert(parts[at].0);
                let waiting = parts_on[&var].iter().filter(|&&it| visits[it] < MOST_VISITS_TO_A_PART);
                queue.extend(waiting.filter(|&&it| !std::mem::replace(&mut is_queued[it], true)));
            }
        }
    }
    helpful
}

/// What one constraint shows. Its methods give `None` when that constraint cannot hold.
struct Narrowing<'a> {
    domains: &'a [Domain],
    is_open: &'a [bool],
    found: FxHashMap<VarId, (Value, Value)>,
    steps: u64,
    depth: usize,
}

impl Narrowing<'_> {
    fn bounds_of(&self, var: VarId) -> (Value, Value) {
        self.found.get(&var).copied().or(self.domains[var.index()].bounds()).unwrap_or_default()
    }

    fn bounds(&mut self, term: &Term) -> Interval {
        self.steps += term.written_size().min(10_000);
        let estimate = term.estimate(&|var| self.bounds_of(var));
        match (estimate.may_overflow, estimate.low >= 0) {
            (false, _) => (estimate.low.into(), estimate.high.into()),
            (true, is_positive) => (if is_positive { 0 } else { -INFINITE }, INFINITE),
        }
    }

    /// `term` is defined, and its value lies within `wanted`.
    fn narrow(&mut self, term: &Term, wanted: Interval) -> Option<()> {
        if self.steps > MOST_STEPS || self.depth > MOST_NESTING {
            return Some(());
        }
        (self.steps, self.depth) = (self.steps + 1, self.depth + 1);
        let result = self.narrow_inside(term.unshared(), wanted);
        self.depth -= 1;
        result
    }

    fn narrow_inside(&mut self, term: &Term, wanted @ (low, high): Interval) -> Option<()> {
        let (holds, fails) = (low >= 1, high <= 0);
        match term {
            Term::Int(_) | Term::Bool(_) | Term::Member(..) => {
                (low..=high).contains(&term.constant()?.into()).then_some(())
            }
            Term::Var(var) => {
                let (least, most) = self.bounds_of(*var);
                let (low, high) = (low.max(least.into()), high.min(most.into()));
                if low <= high && self.is_open[var.index()] {
                    self.found.insert(*var, (low as Value, high as Value));
                }
                (low <= high).then_some(())
            }
            Term::Abs(inner) => self.narrow(inner, (-high, high)),
            Term::Neg(_) | Term::Arith(ArithOp::Add | ArithOp::Sub, ..) | Term::Fold(FoldOp::Sum, _) => {
                self.narrow_sum(&[(term, 1)], wanted)
            }
            Term::Arith(ArithOp::Mul, left, right) if left.constant().or(right.constant()).is_some() => {
                self.narrow_sum(&[(term, 1)], wanted)
            }
            Term::Arith(ArithOp::Mul, left, right) => self.narrow_product(left, right, wanted),
            Term::Arith(ArithOp::Div, left, right) => {
                let (least, most) = self.bounds(right);
                let reach = (low.abs().max(high.abs()) + 1).saturating_mul(least.abs().max(most.abs())).min(INFINITE);
                self.narrow(left, (-reach, reach))
            }
            Term::Fold(FoldOp::Max, terms) => terms.iter().try_for_each(|it| self.narrow(it, (-INFINITE, high))),
            Term::Fold(FoldOp::Min, terms) => terms.iter().try_for_each(|it| self.narrow(it, (low, INFINITE))),
            // A Boolean one is also false where it is undefined.
            Term::Element(index, entries) if !fails => self.narrow(index, (1, entries.len() as i128)),
            Term::If(parts) if !fails => self.narrow_cases(&[(&parts[1], wanted), (&parts[2], wanted)]),
            Term::Not(inner) if holds => self.narrow(inner, (0, 0)),
            Term::Fold(FoldOp::All, terms) if holds => terms.iter().try_for_each(|it| self.narrow(it, (1, 1))),
            Term::Fold(FoldOp::Any, terms) if fails => terms.iter().try_for_each(|it| self.narrow(it, (0, 0))),
            Term::Fold(FoldOp::Any, terms) if holds => {
                self.narrow_cases(&terms.iter().map(|it| (it, (1, 1))).collect::<Vec<_>>())
            }
            Term::Implies(premise, result) if holds => self.narrow_cases(&[(premise, (0, 0)), (result, (1, 1))]),
            Term::In(inner, set) if holds => {
                let (low, high) = set.bounds()?;
                self.narrow(inner, (low.into(), high.into()))
            }
            Term::Compare(op, left, right) if holds || fails => {
                // A comparison also fails where one of its sides is undefined.
                let is_partial = |side: &Term| side.estimate(&|var| self.bounds_of(var)).may_be_undefined;
                let difference = match (op, holds) {
                    (_, false) if is_partial(left) || is_partial(right) => return Some(()),
                    (CompareOp::Eq, true) | (CompareOp::Ne, false) => (0, 0),
                    (CompareOp::Le, true) | (CompareOp::Gt, false) => (-INFINITE, 0),
                    (CompareOp::Lt, true) | (CompareOp::Ge, false) => (-INFINITE, -1),
                    (CompareOp::Ge, true) | (CompareOp::Lt, false) => (0, INFINITE),
                    (CompareOp::Gt, true) | (CompareOp::Le, false) => (1, INFINITE),
                    (CompareOp::Ne, true) | (CompareOp::Eq, false) => return Some(()),
                };
                self.narrow_sum(&[(left, 1), (right, -1)], difference)
            }
            _ => Some(()),
        }
    }

    fn narrow_sum(&mut self, terms: &[Addend<'_>], (low, high): Interval) -> Option<()> {
        let mut addends = Vec::new();
        let mut add = |(term, factor)| {
            if factor != 0 {
                let (least, most) = self.bounds(term);
                let ends = [least, most].map(|end| end.saturating_mul(factor).clamp(-INFINITE, INFINITE));
                addends.push((term, factor, ends[0].min(ends[1]), ends[0].max(ends[1])));
            }
            Some(())
        };
        if terms.iter().try_for_each(|(term, factor)| term.for_each_addend(*factor, &mut add)).is_none() {
            return Some(());
        }
        let (least, most) = addends.iter().fold((0, 0), |sum, it| (sum.0 + it.2, sum.1 + it.3));
        // A finite total stays far below this, and one with an infinite addend far above.
        let finite = |bound: i128, otherwise: i128| if bound.abs() < INFINITE >> 10 { bound } else { otherwise };
        for (term, factor, own_least, own_most) in addends {
            let from = finite(finite(low, -INFINITE) - (most - own_most), -INFINITE);
            let to = finite(finite(high, INFINITE) - (least - own_least), INFINITE);
            let (from, to) = if factor > 0 { (from, to) } else { (-to, -from) };
            let divided = |bound: i128| if bound.abs() == INFINITE { bound } else { bound.div_euclid(factor.abs()) };
            self.narrow(term, (-divided(-from), divided(to)))?;
        }
        Some(())
    }

    fn narrow_product(&mut self, left: &Term, right: &Term, (low, high): Interval) -> Option<()> {
        let are_positive = self.bounds(left).0 >= 0 && self.bounds(right).0 >= 0;
        let reach = if are_positive || left == right { high.max(0) } else { low.abs().max(high.abs()) };
        if low > 0 && are_positive {
            for (factor, other) in [(left, right), (right, left)] {
                let least = if left == right { (low - 1).isqrt() } else { (low - 1) / self.bounds(other).1.max(1) };
                self.narrow(factor, (least + 1, INFINITE))?;
            }
        }
        if reach >= INFINITE {
            return Some(());
        }
        if left == right {
            return self.narrow(left, (-reach.isqrt(), reach.isqrt()));
        }
        for (factor, other) in [(left, right), (right, left)] {
            let (least, most) = self.bounds(other);
            let smallest = least.max(-most).max(i128::from(low > 0 || high < 0));
            if smallest > 0 {
                self.narrow(factor, (-reach / smallest, reach / smallest))?;
            }
        }
        Some(())
    }

    /// One of the cases applies, so a variable keeps the bounds that cover them all.
    fn narrow_cases(&mut self, cases: &[(&Term, Interval)]) -> Option<()> {
        let before = self.found.clone();
        let mut common: Option<FxHashMap<VarId, (Value, Value)>> = None;
        for &(term, wanted) in cases {
            self.steps += before.len() as u64;
            let is_possible = self.narrow(term, wanted).is_some();
            let own = std::mem::replace(&mut self.found, before.clone());
            match &mut common {
                _ if !is_possible => {}
                None => common = Some(own),
                Some(common) => common.retain(|var, (low, high)| {
                    own.get(var).inspect(|own| (*low, *high) = (own.0.min(*low), own.1.max(*high))).is_some()
                }),
            }
        }
        self.found = common?;
        Some(())
    }
}
