//! Rules between two arrays: one is a total, a maximum or the inverse of the other, or they agree entry by entry.

use itertools::Itertools;

use super::axis::{Dim, VALUE, each_of};
use super::inventory::bindings;
use super::limits::open_limits;
use super::view::View;
use super::{Family, Grammar, Limit};
use crate::model::{CompareOp, FoldOp};
use crate::rules::{Expr, Head};

/// So many of the likeliest totals are added up in pairs.
const MOST_TOTALS: usize = 10;

impl<'a> Grammar<'a, '_> {
    /// The entries of other arrays that `dims` can index, each with its cost.
    pub(super) fn indexed_by(&self, view: &View, dims: &[Dim], uses_all: bool) -> Vec<(&'a View, Expr, f32)> {
        let mut found = Vec::new();
        for other in self.inventory.views.iter().filter(|other| other.source != view.source) {
            let axes = other.dims.iter().map(|dim| dim.axis.clone()).collect_vec();
            for binding in
                bindings(&axes, dims, false).into_iter().filter(|it| !uses_all || it.indices.len() == dims.len())
            {
                found.push((other, Expr::Cell(other.source, binding.indices), other.cost + binding.cost));
            }
        }
        found
    }

    /// Other arrays with the same dimensions.
    pub(super) fn beside(&self, view: &View) -> Vec<(&'a View, Expr, f32)> {
        if view.dims.is_empty() { Vec::new() } else { self.indexed_by(view, &view.dims, true) }
    }

    /// Compares a total with a variable on its free dimensions, or lets such a variable switch its limits on.
    pub(super) fn link(&mut self, view: &View, head: &Head, free: &[Dim], total: &Expr, limits: &[Limit], cost: f32) {
        for (other, cell, own_cost) in self.indexed_by(view, free, true) {
            let cost = cost + own_cost;
            if other.is_number() {
                for (op, side) in [(CompareOp::Eq, 1.0), (CompareOp::Le, 2.2), (CompareOp::Ge, 3.0)] {
                    let claim = total.clone().compare(op, cell.clone());
                    self.claim(Family::Links, head.clone(), claim, cost + side + other.amount_cost());
                }
            } else if other.is_flag() {
                let is_on = other.is(&cell, 1);
                let is_used = total.clone().compare(CompareOp::Gt, Expr::int(0));
                self.claim(Family::Links, head.clone(), is_on.clone().implies(is_used.clone()), cost + 2.5);
                self.claim(Family::Links, head.clone(), is_used.implies(is_on.clone()), cost + 2.0);
                for limit in limits.iter().filter(|limit| limit.op == CompareOp::Le && limit.bound != Expr::Open) {
                    let claim = total.clone().compare(CompareOp::Le, limit.bound.clone() * cell.clone());
                    self.claim(Family::Links, head.clone(), claim, cost + limit.cost + 0.8);
                }
                self.measure_if(Family::Links, head.clone(), Some(is_on), total.clone(), limits.to_vec(), cost + 2.5);
            }
        }
    }

    pub(super) fn across_arrays(&mut self) {
        for view in self.inventory.views.iter().filter(|view| !view.dims.is_empty()) {
            for (other, cell, cost) in self.indexed_by(view, &view.dims, false) {
                let is_alike = other.dims.len() == view.dims.len();
                let cost = view.cost + cost + if is_alike { 2.0 } else { 2.5 };
                if !is_alike || view.name < other.name {
                    self.relate(Family::Links, &view.head(), (view, &view.cell), (other, &cell), cost);
                }
                if is_alike && view.dims.len() == 1 && view.values.key == other.values.key {
                    self.between_lists(view, &cell, view.name < other.name, cost);
                }
                for (amount, own_cost) in self.amounts(view).into_iter().filter(|_| other.is_number()) {
                    self.compare_amount(view, &amount, &cell, cost + own_cost - 1.0);
                }
            }
            self.by_value(view);
        }
    }

    /// Which of two lists comes first, and in how many places they differ.
    fn between_lists(&mut self, view: &View, other: &Expr, is_first: bool, cost: f32) {
        let lists = [&view.cell, other].map(|cell| Expr::each(view.head(), cell.clone()));
        let order = view.values.order_cost.min(2.0) + if is_first { 2.5 } else { 3.5 };
        self.claim(Family::Orders, Head::default(), Expr::Global("lex_lesseq", lists.into()), cost + order);
        if is_first {
            let count = Expr::fold(FoldOp::Sum, view.head(), view.cell.clone().compare(CompareOp::Ne, other.clone()));
            let limits = [self.inventory.data_limits(&[], &Default::default(), &[]), open_limits(1.5)].concat();
            self.link(view, &Head::default(), &[], &count, &limits, cost + 1.5);
            self.measure(Family::Totals, Head::default(), count, limits, cost + 1.5);
        }
    }

    /// A cost with two parts, such as one for opening depots and one for serving from them.
    pub(super) fn sums_of_totals(&mut self) {
        let totals = std::mem::take(&mut self.grand_totals).into_iter().filter(|(total, _)| !total.data().is_empty());
        let totals = totals.sorted_by(|one, other| one.1.total_cmp(&other.1)).take(MOST_TOTALS).collect_vec();
        for [(one, one_cost), (other, other_cost)] in totals.iter().array_combinations() {
            let taken = [one.data(), other.data()].concat();
            if !taken.iter().all_unique() {
                continue;
            }
            let (sum, cost) = (one.clone() + other.clone(), one_cost + other_cost - 0.5);
            for view in self.inventory.views.iter().filter(|view| view.dims.is_empty() && view.is_number()) {
                self.claim(Family::Links, Head::default(), view.cell.clone().equals(sum.clone()), cost + view.cost);
            }
            let limits = self.inventory.data_limits(&[], &Default::default(), &taken);
            self.measure(Family::Totals, Head::default(), sum, limits, cost + 1.0);
        }
    }

    /// `end[t] = start[t] + duration[t]`, `makespan >= start[t] + duration[t]`, and the same with `max` and `min`.
    fn compare_amount(&mut self, view: &View, amount: &Expr, other: &Expr, cost: f32) {
        let (free, added): (Vec<&Dim>, Vec<&Dim>) = view.dims.iter().partition(|dim| other.uses_loop(dim.id));
        if *amount != view.cell {
            for (op, side) in
                [(CompareOp::Le, 0.5), (CompareOp::Eq, if added.is_empty() { 0.0 } else { 5.0 }), (CompareOp::Ge, 2.0)]
            {
                self.claim(Family::Links, view.head(), amount.clone().compare(op, other.clone()), cost + side);
            }
        }
        for (op, side) in [(FoldOp::Max, 0.7), (FoldOp::Min, 2.0)].into_iter().filter(|_| !added.is_empty()) {
            let extreme = Expr::fold(op, each_of(added.iter().copied()), amount.clone());
            self.claim(Family::Links, each_of(free.iter().copied()), other.clone().equals(extreme), cost + side);
        }
    }

    /// Arrays that the values of `view` index.
    fn by_value(&mut self, view: &View) {
        let value = Dim::new(VALUE, &view.values);
        let dims = [&view.dims[..], std::slice::from_ref(&value)].concat();
        let is_chosen = view.cell.clone().equals(value.at.clone());
        // Partners point to each other.
        for dim in view.dims.iter().filter(|dim| dim.axis.key == view.values.key) {
            let back = |partner: &Expr| view.cell.with(dim.id, partner).equals(dim.at.clone());
            self.claim(Family::Links, view.head(), back(&view.cell), view.cost + 2.5);
            self.claim(Family::Links, each_of(&dims), is_chosen.clone().implies(back(&value.at)), view.cost + 2.7);
        }
        for (other, cell, cost) in self.indexed_by(view, &dims, false).into_iter().filter(|it| it.1.uses_loop(VALUE)) {
            let cost = view.cost + cost + 1.5;
            let looked_up = cell.with(VALUE, &view.cell);
            if other.is_flag() {
                self.claim(Family::Links, view.head(), other.is(&looked_up, 1), cost - 0.3);
                self.claim(Family::Links, view.head(), other.is(&looked_up, 0), cost + 1.5);
            }
            if other.is_flag() && other.dims.len() == dims.len() {
                let claim = is_chosen.clone().compare(CompareOp::Eq, other.is(&cell, 1));
                self.claim(Family::Links, each_of(&dims), claim, cost);
            } else if other.is_flag() {
                self.claim(Family::Links, each_of(&dims), is_chosen.clone().implies(other.is(&cell, 1)), cost);
            }
            for dim in view.dims.iter().filter(|dim| other.values.key == dim.axis.key && !cell.uses_loop(dim.id)) {
                let claim = is_chosen.clone().compare(CompareOp::Eq, cell.clone().equals(dim.at.clone()));
                self.claim(Family::Links, each_of(&dims), claim, cost + 0.5);
                self.claim(Family::Links, view.head(), looked_up.clone().equals(dim.at.clone()), cost + 0.3);
                if view.dims.len() == 1 && other.dims.len() == 1 && view.name < other.name {
                    let lists = [view, other].map(|it| Expr::each(it.head(), it.cell.clone()));
                    self.claim(Family::Links, Head::default(), Expr::Global("inverse", lists.into()), cost - 0.5);
                }
            }
        }
    }
}
