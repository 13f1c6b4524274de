//! Conditions from the data that say where a rule applies, or what a total adds up.

use std::rc::Rc;

use itertools::Itertools;

use super::Inventory;
use super::axis::{Axis, Dim, EXTRA};
use super::inventory::{Datum, bindings};
use super::limits::amount_cost;
use crate::model::{CompareOp, Domain, Kind};
use crate::rules::{Expr, Head, Set, names};

/// A number with more different values than this is an amount, not a category.
const MOST_CATEGORIES: u64 = 12;

#[derive(Clone)]
pub struct Guard {
    pub condition: Expr,
    /// A dimension that only the condition has: the `g` of `team[p] = g`.
    pub extra: Option<Dim>,
    pub cost: f32,
}

impl Guard {
    fn new(condition: Expr, cost: f32) -> Self {
        Self { condition, extra: None, cost }
    }

    /// `head` where the condition holds. Membership of a set becomes the range of the loop.
    pub fn narrow(&self, mut head: Head) -> Head {
        if let Expr::In(member, set) = &self.condition
            && let Some(at) = head.loops.iter().position(|each| **member == Expr::Loop(each.id))
            && let (Set::Named(..), Set::Data(_, indices)) = (&head.loops[at].range, &**set)
            && head.loops[at..].iter().all(|later| indices.iter().all(|index| !index.uses_loop(later.id)))
            && head.loops[at].phrase.is_empty()
        {
            head.loops[at].range = (**set).clone();
            return head;
        }
        head.provided([self.condition.clone()])
    }
}

impl Inventory<'_> {
    /// Conditions on some of `dims`.
    pub(super) fn guards(&self, dims: &[Dim], may_extend: bool) -> Vec<Guard> {
        let mut guards = Vec::new();
        for datum in &self.data {
            for binding in bindings(&datum.axes, dims, may_extend) {
                let rest = dims.iter().filter(|dim| !binding.uses(dim)).collect_vec();
                let tests = self.tests(datum, &binding.indices, &rest, dims, may_extend && binding.extra.is_none());
                guards.extend(tests.into_iter().map(|test| Guard {
                    extra: test.extra.or_else(|| binding.extra.clone()),
                    cost: test.cost + datum.cost + binding.cost,
                    ..test
                }));
            }
        }
        if may_extend {
            guards.extend(self.group_sets(dims));
        }
        guards.extend(dims.iter().filter_map(|dim| self.except_nothing(dim)));
        guards
    }

    /// What can be asked of one entry of `datum`. `rest` are the dimensions that do not index it.
    fn tests(&self, datum: &Datum, indices: &[Expr], rest: &[&Dim], dims: &[Dim], may_extend: bool) -> Vec<Guard> {
        let entry = datum.at(indices);
        let both_ways =
            |condition: Expr, cost: f32| [Guard::new(condition.clone(), cost), Guard::new(!condition, cost + 0.6)];
        let pointed = rest.iter().filter_map(|dim| Some((dim, datum.points_into(&dim.axis)?)));
        if datum.is_set {
            let member = |(dim, cost): (&&Dim, f32)| {
                both_ways(dim.at.clone().within(Set::Data(datum.id, indices.to_vec())), cost + 0.3)
            };
            return pointed.flat_map(member).collect();
        }
        if datum.is_flag {
            return both_ways(datum.flag(indices), 0.2).into();
        }
        let mut tests = Vec::new();
        for (dim, cost) in pointed {
            tests.extend(both_ways(dim.at.clone().equals(entry.clone()), cost + 1.5));
            let ordered = |op| Guard::new(dim.at.clone().compare(op, entry.clone()), cost + 1.5 + dim.axis.order_cost);
            tests
                .extend([CompareOp::Lt, CompareOp::Gt].map(ordered).into_iter().filter(|_| dim.axis.kind == Kind::Int));
        }
        if indices.is_empty() {
            return tests;
        }
        if may_extend
            && indices.len() == 1
            && let Some((categories, cost)) = categories(datum)
        {
            let group = Dim::new(EXTRA, &categories);
            tests.push(Guard { condition: entry.clone().equals(group.at.clone()), extra: Some(group), cost });
        }
        if datum.values.is_fixed && matches!(datum.values.kind, Kind::Enum(_)) && datum.values.size() <= MOST_CATEGORIES
        {
            let members = datum.values.values.values();
            tests.extend(members.flat_map(|member| both_ways(entry.clone().equals(datum.values.literal(member)), 1.8)));
        }
        if !datum.is_number() {
            return tests;
        }
        let (low, high) = datum.values.bounds();
        if low == 0 {
            tests.extend(
                [CompareOp::Gt, CompareOp::Eq].map(|op| Guard::new(entry.clone().compare(op, Expr::int(0)), 2.0)),
            );
        }
        for other in self.numbers().filter(|other| other.id != datum.id && !other.is_flag) {
            let (other_low, other_high) = other.values.bounds();
            let is_first = other.axes.is_empty() || other.id > datum.id;
            for binding in
                bindings(&other.axes, dims, false).iter().filter(|_| is_first && other_low <= high && low <= other_high)
            {
                let is_beside = rest.iter().any(|dim| binding.uses(dim));
                let is_threshold = other.axes.is_empty()
                    && (names::agree(&datum.name, &other.name) || amount_cost(&other.name) == 0.0);
                let cost = other.cost + binding.cost + if is_threshold || is_beside { 1.0 } else { 2.5 };
                let compared = |(op, extra): (CompareOp, f32)| {
                    Guard::new(entry.clone().compare(op, other.at(&binding.indices)), cost + extra)
                };
                tests.extend(
                    [(CompareOp::Gt, 0.0), (CompareOp::Lt, 0.3), (CompareOp::Ge, 0.6), (CompareOp::Le, 0.6)]
                        .map(compared),
                );
            }
        }
        tests
    }

    /// `p in members[g]`, for every `g`.
    fn group_sets(&self, dims: &[Dim]) -> Vec<Guard> {
        let mut guards = Vec::new();
        for datum in self.data.iter().filter(|datum| datum.is_set && datum.axes.len() == 1) {
            let group = Dim::new(EXTRA, &datum.axes[0]);
            for (dim, cost) in dims.iter().filter_map(|dim| Some((dim, datum.points_into(&dim.axis)?))) {
                let condition = dim.at.clone().within(Set::Data(datum.id, vec![group.at.clone()]));
                let is_own_axis = dims.iter().any(|own| own.axis.key == group.axis.key);
                guards.push(Guard {
                    condition,
                    extra: Some(group.clone()),
                    cost: datum.cost + cost + if is_own_axis { 2.0 } else { 0.3 },
                });
            }
        }
        guards
    }

    /// `s != off`
    fn except_nothing(&self, dim: &Dim) -> Option<Guard> {
        let axis = &dim.axis;
        let nothing = match axis.kind {
            Kind::Enum(_) => {
                axis.values.values().find(|&it| names::suggests_nothing(&self.model.value_text(axis.kind, it)))?
            }
            _ => Some(0).filter(|_| dim.id == super::axis::VALUE && axis.bounds().0 == 0)?,
        };
        Some(Guard::new(dim.at.clone().differs(axis.literal(nothing)), 0.7))
    }
}

/// The groups into which the entries of `datum` fall, and the cost of taking them so.
pub fn categories(datum: &Datum) -> Option<(Rc<Axis>, f32)> {
    let values = &datum.values;
    if values.is_named {
        return Some((values.clone(), 0.5));
    }
    let (low, high) = values.bounds();
    let has_repeats = values.size() < datum.axes.iter().map(|axis| axis.size()).product();
    let text = format!("min({0})..max({0})", datum.name);
    let is_dense = values.size() <= MOST_CATEGORIES && values.values.ranges().len() == 1 && (0..=1).contains(&low);
    let axis = Axis {
        text,
        values: Domain::range(low, high),
        noun: names::singular(&names::spaced(&datum.name)),
        ..Axis::clone(values)
    };
    (has_repeats && is_dense).then(|| (Rc::new(axis), 1.2))
}
