//! What may hold between two entries, however they were picked.

use itertools::Itertools;

use super::inventory::bindings;
use super::limits::{Topic, exactly, open_limits};
use super::view::View;
use super::{Family, Grammar};
use crate::model::{CompareOp, FoldOp, Kind};
use crate::rules::{Expr, Head, Set};

/// An entry, with the view that it is from.
pub type Entry<'a> = (&'a View, &'a Expr);

/// With more combinations of values, rules on single ones are only drafted when a no points to them.
const MOST_COMBINATIONS: usize = 64;

impl Grammar<'_, '_> {
    pub(super) fn relate(&mut self, family: Family, head: &Head, one: Entry<'_>, other: Entry<'_>, cost: f32) {
        self.comparisons(family, head, one, other, cost, 0.3);
        self.implications(family, head, one, other, cost + 0.7);
    }

    /// `reverse_cost` is for the second entry coming before the first.
    pub(super) fn comparisons(
        &mut self,
        family: Family,
        head: &Head,
        one: Entry<'_>,
        other: Entry<'_>,
        cost: f32,
        reverse_cost: f32,
    ) {
        let ((view, a), (other_view, b)) = (one, other);
        if view.values.kind != other_view.values.kind || view.is_flag() != other_view.is_flag() {
            return;
        }
        let cost = cost + if view.values.key == other_view.values.key { 0.0 } else { 1.5 };
        let mut compared =
            |op, extra: f32| self.claim(family, head.clone(), a.clone().compare(op, b.clone()), cost + extra);
        compared(CompareOp::Ne, if view.is_flag() { 2.5 } else { 0.3 });
        compared(CompareOp::Eq, 1.0);
        if view.is_flag() {
            return;
        }
        let order = view.values.order_cost;
        for (op, extra) in [
            (CompareOp::Lt, 0.8),
            (CompareOp::Le, 1.4),
            (CompareOp::Gt, 0.8 + reverse_cost),
            (CompareOp::Ge, 1.4 + reverse_cost),
        ] {
            compared(op, extra + order);
        }
        if view.is_number() {
            let difference = b.clone() - a.clone();
            let steps = [open_limits(2.8), vec![exactly(1, 2.5), exactly(-1, 2.5 + reverse_cost)]].concat();
            self.measure(family, head.clone(), difference.clone(), steps, cost + order);
            let distances = [open_limits(2.3), vec![exactly(1, 2.3)]].concat();
            self.measure(family, head.clone(), difference.clone().abs(), distances, cost + order);
            self.claim(family, head.clone(), difference.abs().differs(Expr::int(1)), cost + order + 4.5);
        }
    }

    /// A value of one rules out, or demands, a value of the other.
    pub(super) fn implications(&mut self, family: Family, head: &Head, one: Entry<'_>, other: Entry<'_>, cost: f32) {
        // A flag reads best as the consequence.
        let (one, other) = if one.0.is_flag() && !other.0.is_flag() { (other, one) } else { (one, other) };
        let (values, other_values) = (one.0.named_values(), other.0.named_values());
        let are_few = values.len() * other_values.len() <= MOST_COMBINATIONS;
        for (&(v, v_cost), &(w, w_cost)) in values.iter().cartesian_product(&other_values).filter(|_| are_few) {
            let (a, b) = (one.0.is(one.1, v), other.0.is(other.1, w));
            let cost = cost + v_cost + w_cost;
            let excludes = match (one.0.is_flag(), v, w) {
                (true, 0, 0) => Expr::Any(vec![one.0.is(one.1, 1), other.0.is(other.1, 1)]),
                (true, 0, _) => b.clone().implies(one.0.is(one.1, 1)),
                _ if other.0.is_flag() => a.clone().implies(other.0.is(other.1, 1 - w)),
                _ => a.clone().implies(!b.clone()),
            };
            // "If this, then that" is as common as "never both", though it excludes a no.
            let is_demand = other.0.is_flag() && (w == 0) != (one.0.is_flag() && v == 0);
            self.claim(
                family,
                head.clone(),
                excludes,
                cost - if is_demand { 0.7 } else { 0.0 } - 0.7 * f32::from(u8::from(one.0.is_flag())),
            );
            if other.0.values.size() > 2 {
                self.claim(family, head.clone(), a.clone().implies(b.clone()), cost + 1.0);
            }
            if one.0.values.size() > 2 && !(other.0.is_flag() && w == 0) {
                self.claim(family, head.clone(), b.implies(a), cost + if other.0.is_flag() { 0.3 } else { 1.5 });
            }
        }
        for (premise, result) in [(one, other), (other, one)]
            .into_iter()
            .filter(|(premise, result)| result.0.is_number() && !premise.0.is_number())
        {
            for (value, value_cost) in premise.0.named_values() {
                let premise = Some(premise.0.is(premise.1, value));
                self.measure_if(family, head.clone(), premise, result.1.clone(), open_limits(0.7), cost + value_cost);
            }
        }
    }

    /// Rules on what the data says of the two values.
    pub(super) fn looked_up(&mut self, family: Family, head: &Head, view: &View, [a, b]: [&Expr; 2], cost: f32) {
        let value = |id, at: &Expr| super::axis::Dim { at: at.clone(), ..super::axis::Dim::new(id, &view.values) };
        let both = [value(0, a), value(1, b)];
        for datum in self.inventory.data.iter().filter(|_| view.has_few_values()) {
            let cost = cost + datum.cost + super::limits::amount_cost(&datum.name);
            let fit = datum.axes.first().and_then(|axis| view.values.fits(axis));
            match (datum.axes.len(), fit) {
                (1, Some(fit)) if datum.is_set && datum.points_into(&view.values).is_some() => {
                    let from = super::axis::Dim::new(super::axis::VALUE, &view.values);
                    let head = head.clone().and(&Head::of([from.each()]));
                    let (premise, follows) =
                        (a.clone().equals(from.at.clone()), b.clone().within(Set::Data(datum.id, vec![from.at])));
                    self.claim(family, head.clone(), premise.clone().implies(follows.clone()), cost + fit + 0.3);
                    self.claim(family, head, premise.implies(!follows), cost + fit + 0.5);
                }
                (1, Some(fit)) if !datum.is_set => {
                    let [x, y] = [a, b].map(|cell| datum.at(std::slice::from_ref(cell)));
                    let ops = [
                        (CompareOp::Ne, 1.2),
                        (CompareOp::Eq, 1.8),
                        (CompareOp::Le, 2.2),
                        (CompareOp::Lt, 2.5),
                        (CompareOp::Ge, 2.5),
                    ];
                    for (op, extra) in ops.into_iter().take(if datum.is_number() { 5 } else { 2 }) {
                        self.claim(family, head.clone(), x.clone().compare(op, y.clone()), cost + fit + extra);
                    }
                    if datum.is_number() && !datum.is_flag {
                        let topic = Topic {
                            names: vec![datum.name.clone(), "jump step gap change".into()],
                            ..Topic::default()
                        };
                        let limits = [self.inventory.data_limits(&[], &topic, &[datum.id]), open_limits(2.5)].concat();
                        let step = y.clone() - x.clone();
                        self.measure(family, head.clone(), step.clone().abs(), limits.clone(), cost + fit + 2.0);
                        self.measure(family, head.clone(), step, limits, cost + fit + 3.0);
                    }
                    if datum.is_flag {
                        let [x, y] = [a, b].map(|cell| datum.flag(std::slice::from_ref(cell)));
                        self.claim(family, head.clone(), x.implies(!y), cost + fit + 0.8);
                    }
                }
                (2, Some(_)) if !datum.is_set => {
                    for binding in bindings(&datum.axes, &both, false).into_iter().take(1) {
                        let (flag, cost) = (datum.flag(&binding.indices), cost + binding.cost);
                        if datum.is_flag {
                            self.claim(family, head.clone(), !flag.clone(), cost + 0.3);
                            self.claim(family, head.clone(), flag, cost);
                        } else if datum.values.kind == Kind::Int {
                            let limits =
                                [self.inventory.data_limits(&[], &Default::default(), &[]), open_limits(2.5)].concat();
                            self.measure(family, head.clone(), datum.at(&binding.indices), limits, cost + 0.5);
                        }
                    }
                }
                _ => {}
            }
            if let Some(fit) = datum.points_into(&view.values).filter(|_| super::pairs::lists_pairs(datum)) {
                let row = self.inventory.rows_of(datum);
                let [x, y] = [1, 2].map(|column| datum.at(&[row.at.clone(), Expr::int(column)]));
                if head.loops.iter().all(|each| each.id != row.id) {
                    let is_listed = Expr::All(vec![a.clone().equals(x.clone()), b.clone().equals(y.clone())]);
                    let allowed = Expr::fold(FoldOp::Any, Head::of([row.each()]), is_listed);
                    self.claim(family, head.clone(), allowed, cost + fit + 0.5);
                    let claim = a.clone().equals(x).implies(b.clone().differs(y));
                    self.claim(family, head.clone().and(&Head::of([row.each()])), claim, cost + fit);
                }
            }
        }
    }
}
