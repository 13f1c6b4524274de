//! Stocks and flows along an ordered axis: what is kept from one period to the next, and totals so far.

use itertools::Itertools;

use super::axis::{Dim, INNER, each_of};
use super::inventory::bindings;
use super::limits::{Topic, exactly};
use super::view::View;
use super::{Family, Grammar};
use crate::model::{CompareOp, FoldOp, Kind};
use crate::rules::{Expr, Head, Loop, Set};

impl Grammar<'_, '_> {
    pub(super) fn flows(&mut self, view: &View) {
        let periods = view.dims.iter().filter(|dim| dim.axis.kind == Kind::Int && dim.axis.size() > 1);
        for dim in periods.filter(|_| view.is_number() && view.cost < 2.0) {
            let cost = view.cost + view.amount_cost() + dim.axis.order_cost;
            self.totals_so_far(view, dim, cost + 3.0);
            for (stock, cell, own_cost) in self.stocks(view, dim) {
                self.balance_sheet(
                    view,
                    dim,
                    &cell,
                    stock.dims.iter().any(|it| it.axis.bounds().0 < dim.axis.bounds().0),
                    cost + own_cost,
                );
            }
        }
    }

    /// Other arrays of amounts with the same dimensions, perhaps with one more period at the start.
    fn stocks(&self, view: &View, period: &Dim) -> Vec<(View, Expr, f32)> {
        let is_alike = |(own, other): (&Dim, &Dim)| {
            own.axis.key == other.axis.key || own.id == period.id && own.axis.last == other.axis.last
        };
        let others = self
            .inventory
            .views
            .iter()
            .filter(|it| it.source != view.source && it.is_number() && it.dims.len() == view.dims.len());
        others
            .filter(|it| view.dims.iter().zip(&it.dims).all(is_alike))
            .map(|it| (it.clone(), it.cell.clone(), it.cost + 1.0))
            .collect()
    }

    /// `stock[w - 1] + make[w] - stock[w] = demand[w]`, and its form for the first period.
    fn balance_sheet(&mut self, flow: &View, dim: &Dim, stock: &Expr, has_opening: bool, cost: f32) {
        let (others, first) = (flow.others(dim), &dim.axis.first);
        let mut limits = self.inventory.data_limits(&flow.dims, &Topic::default(), &[]);
        limits.retain(|limit| limit.op == CompareOp::Eq && limit.bound.uses_loop(dim.id));
        let later = Loop { range: Set::Range(first.clone() + 1, dim.axis.last.clone()), ..dim.each() };
        let head = each_of(&others).and(&Head::of([if has_opening { dim.each() } else { later }]));
        let before = stock.with(dim.id, &(dim.at.clone() + -1));
        for limit in limits.into_iter().chain([exactly(0, 2.5)]) {
            let (inflow, outflow) = (flow.cell.clone(), limit.bound);
            for (gain, loss, side) in [(&inflow, &outflow, 0.0), (&outflow, &inflow, 1.0)] {
                let cost = cost + limit.cost + side;
                self.claim(
                    Family::Sequences,
                    head.clone(),
                    stock.clone().equals(before.clone() + gain.clone() - loss.clone()),
                    cost,
                );
                let numbers = self.inventory.numbers().filter(|_| !has_opening);
                let given = numbers.flat_map(|it| {
                    bindings(&it.axes, &others, false).into_iter().map(|at| (it.at(&at.indices), it.cost + at.cost))
                });
                for (opening, opening_cost) in given.chain((!has_opening).then(|| (Expr::int(0), 1.0))).collect_vec() {
                    let claim = stock.clone().equals(opening + gain.clone() - loss.clone()).with(dim.id, first);
                    self.claim(Family::Sequences, each_of(&others), claim, cost + opening_cost);
                }
            }
        }
    }

    /// What has been made so far covers what was needed so far.
    fn totals_so_far(&mut self, view: &View, dim: &Dim, cost: f32) {
        let range = Set::Range(dim.axis.first.clone(), dim.at.clone());
        let earlier =
            Head::of([Loop { range, noun: format!("{} so far", dim.axis.noun), ..Dim::new(INNER, &dim.axis).each() }]);
        let so_far = |entry: &Expr| Expr::fold(FoldOp::Sum, earlier.clone(), entry.with(dim.id, &Expr::Loop(INNER)));
        let mut limits = self.inventory.data_limits(&view.dims, &Topic::default(), &[]);
        limits.retain(|limit| limit.op != CompareOp::Eq && limit.bound.uses_loop(dim.id));
        limits.iter_mut().for_each(|limit| limit.bound = so_far(&limit.bound));
        self.measure(Family::Sequences, view.head(), so_far(&view.cell), limits, cost);
    }
}
