//! Rules on whole lines and groups: all different, resources, orders and tours.

use itertools::Itertools;

use super::axis::{Dim, INNER, VALUE, each_of};
use super::inventory::bindings;
use super::limits::{Topic, exactly};
use super::view::View;
use super::{Family, Grammar, Limit};
use crate::model::{ArithOp, CompareOp, FoldOp, Kind, Value};
use crate::rules::{Expr, Head, Loop, Set};

/// Distinct differences of more entries have too many instances.
const MOST_MARKS: u64 = 14;

impl Grammar<'_, '_> {
    pub(super) fn globals(&mut self, view: &View) {
        for inside in view.dims.iter().cloned().powerset().skip(1) {
            let free =
                view.dims.iter().filter(|dim| inside.iter().all(|other| other.id != dim.id)).cloned().collect_vec();
            self.all_different(view, &free, &inside);
            self.resources(view, &free, &inside);
            if let [dim] = &inside[..] {
                self.along(view, &free, dim);
            }
        }
        self.blocks(view);
        self.diagonals(view);
        self.sum_free_rows(view);
    }

    /// How many flags are set on each diagonal of a table, and not only on the longest.
    fn diagonals(&mut self, view: &View) {
        let [row, column] = &view.dims[..] else { return };
        if !view.is_flag() || [row, column].iter().any(|dim| dim.axis.kind != Kind::Int) {
            return;
        }
        let ([r, c], [rows, columns]) = ([row, column].map(|dim| dim.at.clone()), [row, column].map(|dim| &dim.axis));
        let rising = (
            r.clone() + c.clone(),
            rows.first.clone() + columns.first.clone(),
            rows.last.clone() + columns.last.clone(),
        );
        let falling = (r - c, rows.first.clone() - columns.last.clone(), rows.last.clone() - columns.first.clone());
        for (noun, (key, first, last)) in [("antidiagonal", rising), ("diagonal", falling)] {
            let line = Dim::new(INNER, rows);
            let (range, phrase) = (Set::Range(first, last), format!("each {noun}"));
            let head = Head::of([Loop { range, noun: noun.to_owned(), phrase, ..line.each() }]);
            let cells = Head { unspoken: vec![key.equals(line.at)], ..each_of([row, column]) };
            let limits = vec![Limit { op: CompareOp::Le, ..exactly(1, 0.0) }];
            let cost = view.cost + rows.order_cost + columns.order_cost + 5.0;
            self.measure(Family::Totals, head, Expr::fold(FoldOp::Sum, cells, view.cell.clone()), limits, cost);
        }
    }

    /// The same as `no_sums`, with a flag for each value.
    fn sum_free_rows(&mut self, view: &View) {
        for dim in
            view.dims.iter().filter(|dim| view.is_flag() && dim.axis.kind == Kind::Int && dim.axis.bounds().0 == 1)
        {
            let (i, j) = (dim.at.clone(), dim.second().at);
            let [a, b, c] = [i.clone(), j.clone(), i + j].map(|at| view.cell.with(dim.id, &at));
            let claim = Expr::All(vec![view.is(&a, 1), view.is(&b, 1)]).implies(view.is(&c, 0));
            for head in summands(dim) {
                let head = each_of(&view.others(dim)).and(&head);
                self.claim(Family::Pairs, head, claim.clone(), view.cost + dim.axis.order_cost + 7.0);
            }
        }
    }

    fn differ(&mut self, head: Head, members: Head, entry: Expr, cost: f32) {
        self.claim(Family::Different, head, Expr::Global("alldifferent", vec![Expr::each(members, entry)]), cost);
    }

    fn all_different(&mut self, view: &View, free: &[Dim], inside: &[Dim]) {
        let size: u64 = inside.iter().map(|dim| dim.axis.size()).product();
        if view.is_flag() || size < 2 {
            return;
        }
        let (head, members) = (each_of(free), each_of(inside));
        if size <= view.values.size() {
            let is_permutation = size == view.values.size();
            self.differ(
                head.clone(),
                members.clone(),
                view.cell.clone(),
                view.cost + if is_permutation { 0.3 } else { 2.0 },
            );
        }
        if view.is_number() && view.values.bounds().0 == 0 {
            let claim = Expr::Global("alldifferent_except_0", vec![Expr::each(members.clone(), view.cell.clone())]);
            self.claim(Family::Different, head.clone(), claim, view.cost + 4.5);
        }
        for (entry, _, cost) in self.lookups(view, false) {
            self.differ(head.clone(), members.clone(), entry, view.cost + cost + 3.0);
        }
    }

    fn along(&mut self, view: &View, free: &[Dim], dim: &Dim) {
        let (head, members, size) = (each_of(free), each_of([dim]), dim.axis.size());
        let next = dim.axis.shifted(dim.at.clone(), Expr::int(1));
        let order = view.cost + dim.axis.order_cost;
        if let Some(other) = free.first().filter(|_| free.len() == 1) {
            let rows = [other.at.clone(), other.axis.shifted(other.at.clone(), Expr::int(1))];
            let lists = rows.map(|row| Expr::each(members.clone(), view.cell.with(other.id, &row)));
            let cost = view.cost + other.axis.order_cost + view.values.order_cost.min(2.0) + 4.0;
            self.claim(
                Family::Orders,
                other.with_room(&Expr::int(1)),
                Expr::Global("lex_lesseq", lists.to_vec()),
                cost,
            );
            self.claim(
                Family::Orders,
                other.with_room(&Expr::int(1)),
                Expr::Global("lex_greatereq", lists.into()),
                cost + 1.0,
            );
        }
        if view.values.key == dim.axis.key && free.is_empty() {
            let claim = Expr::Global("circuit", vec![Expr::each(members.clone(), view.cell.clone())]);
            self.claim(Family::Orders, Head::default(), claim, view.cost + 2.5);
        }
        if !view.is_number() || dim.axis.kind != Kind::Int || size < 3 {
            return;
        }
        let cost = order + view.values.order_cost;
        self.differ(head.clone(), members.clone(), view.cell.clone() + dim.at.clone(), cost + 3.0);
        self.differ(head.clone(), members, view.cell.clone() - dim.at.clone(), cost + 3.0);
        let step = view.cell.with(dim.id, &next) - view.cell.clone();
        self.differ(head.clone(), dim.with_room(&Expr::int(1)), step.clone().abs(), cost + 4.0);
        self.differ(head.clone(), dim.with_room(&Expr::int(1)), step, cost + 5.0);
        if size <= MOST_MARKS && free.is_empty() {
            let difference = view.cell.with(dim.id, &dim.second().at) - view.cell.clone();
            self.differ(head.clone(), dim.any_two(), difference.clone().abs(), cost + 5.0);
            self.differ(head, dim.any_two(), difference, cost + 4.0);
            let lag = Dim::new(INNER, &dim.axis);
            let lags = Set::Range(Expr::int(1), dim.axis.last.clone() - dim.axis.first.clone() + -1);
            let lags = Head::of([Loop {
                range: lags,
                noun: "distance".to_owned(),
                phrase: "each distance".to_owned(),
                ..lag.each()
            }]);
            let at_lag = view.cell.with(dim.id, &(dim.at.clone() + lag.at.clone())) - view.cell.clone();
            self.differ(lags, dim.with_room(&lag.at), at_lag, cost + 4.0);
        }
        self.no_sums(view, dim, cost);
    }

    /// No two positions have the value of the position that is their sum, as in a sum-free partition.
    fn no_sums(&mut self, view: &View, dim: &Dim, cost: f32) {
        let (i, j) = (dim.at.clone(), dim.second().at);
        let [second, third] = [j.clone(), i.clone() + j.clone()].map(|at| view.cell.with(dim.id, &at));
        let claim = view.cell.clone().equals(second).implies(view.cell.clone().differs(third));
        for head in summands(dim).into_iter().filter(|_| view.dims.len() == 1 && dim.axis.bounds().0 == 1) {
            self.claim(Family::Pairs, head, claim.clone(), cost + view.label_cost() + 5.0);
        }
    }

    /// The square blocks of a square table.
    fn blocks(&mut self, view: &View) {
        let [row, column] = &view.dims[..] else { return };
        let side = row.axis.size().isqrt() as Value;
        if side < 2
            || view.is_flag()
            || [row, column].iter().any(|dim| dim.axis.kind != Kind::Int || dim.axis.bounds() != (1, side * side))
        {
            return;
        }
        let named = self.inventory.numbers().find(|it| it.axes.is_empty() && it.values.bounds() == (side, side));
        let side = named.map_or(Expr::int(side), |datum| Expr::Named(datum.name.clone(), side));
        let over = |dim: &Dim, from: Value, phrase: &str| Loop {
            range: Set::Range(Expr::int(from), side.clone() + (from - 1)),
            phrase: phrase.to_owned(),
            ..dim.each()
        };
        let blocks = [(row, "each block"), (column, "")]
            .map(|(dim, phrase)| Loop { noun: "block".to_owned(), ..over(&dim.second(), 0, phrase) });
        let entry = view.cell.substitute(&|id| {
            Some(side.clone().arith(ArithOp::Mul, Expr::Loop(id + super::axis::SECOND)) + Expr::Loop(id))
        });
        self.differ(Head::of(blocks), Head::of([over(row, 1, ""), over(column, 1, "")]), entry, view.cost + 1.5);
    }

    /// Tasks that share a machine, or a resource with a capacity.
    fn resources(&mut self, view: &View, free: &[Dim], tasks: &[Dim]) {
        let list = |entry: &Expr| Expr::each(each_of(tasks), entry.clone());
        for (length, length_cost) in self.durations(view) {
            let cost = view.cost + length_cost + 1.0 + 1.5 * free.len() as f32;
            let (starts, lengths) = (list(&view.cell), list(&length));
            self.claim(
                Family::Schedules,
                each_of(free),
                Expr::Global("disjunctive", vec![starts.clone(), lengths.clone()]),
                cost + 0.7,
            );
            let mut needs = vec![(Expr::int(1), None, 1.0)];
            for datum in self
                .inventory
                .numbers()
                .filter(|datum| !length.data().contains(&datum.id) && datum.values.bounds().0 >= 0)
            {
                let of_tasks = bindings(&datum.axes, &view.dims, true)
                    .into_iter()
                    .filter(|it| tasks.iter().any(|dim| it.uses(dim)));
                needs.extend(of_tasks.map(|it| (datum.at(&it.indices), it.extra, datum.cost + it.cost)));
            }
            for (need, resource, need_cost) in needs {
                let dims = free.iter().chain(&resource).cloned().collect_vec();
                let taken = [length.data(), need.data()].concat();
                let given = self
                    .inventory
                    .data_limits(&dims, &Topic::default(), &taken)
                    .into_iter()
                    .filter(|it| it.op == CompareOp::Le);
                let numbers = (2..=6).map(|capacity| (Expr::int(capacity), 4.5));
                let chosen = self.indexed_by(view, &dims, true).into_iter().filter(|(other, ..)| other.is_number());
                let others = chosen.map(|(_, cell, cost)| (cell, cost + 2.0)).chain(numbers).collect_vec();
                for (capacity, capacity_cost) in given.map(|limit| (limit.bound, limit.cost)).chain(others) {
                    let claim =
                        Expr::Global("cumulative", vec![starts.clone(), lengths.clone(), list(&need), capacity]);
                    self.claim(Family::Schedules, each_of(&dims), claim, cost + need_cost + capacity_cost - 1.0);
                }
            }
            self.running_limits(view, free, tasks, &length, cost);
        }
    }

    /// A capacity that changes with time.
    fn running_limits(&mut self, view: &View, free: &[Dim], tasks: &[Dim], length: &Expr, cost: f32) {
        let time = Dim::new(VALUE, &view.values);
        let began = view.cell.clone().compare(CompareOp::Le, time.at.clone());
        let runs = Expr::All(vec![began, time.at.clone().compare(CompareOp::Lt, view.cell.clone() + length.clone())]);
        let dims = [free, std::slice::from_ref(&time)].concat();
        let mut limits = self.inventory.data_limits(&dims, &Topic::default(), &length.data());
        limits.retain(|limit| limit.bound.uses_loop(VALUE) && view.has_few_values());
        self.measure(Family::Schedules, each_of(&dims), Expr::fold(FoldOp::Sum, each_of(tasks), runs), limits, cost);
    }
}

/// Two positions whose sum is a position too: different ones, and any.
fn summands(dim: &Dim) -> [Head; 2] {
    let (i, j) = (dim.at.clone(), dim.second().at);
    let fits = (i.clone() + j.clone()).compare(CompareOp::Le, dim.axis.last.clone());
    [CompareOp::Lt, CompareOp::Le]
        .map(|op| Head { unspoken: vec![i.clone().compare(op, j.clone()), fits.clone()], ..dim.any_two() })
}
