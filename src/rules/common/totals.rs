//! Counts and sums. A view becomes a table of numbers, with one more axis if it is counted by value. Some axes stay
//! free, and the others are added over: whole or in a window, perhaps weighted or filtered by the data.

use itertools::Itertools;

use super::axis::{Dim, INNER, VALUE, each_of};
use super::guards::Guard;
use super::inventory::bindings;
use super::limits::{Topic, amount_cost, exactly, open_limits};
use super::view::View;
use super::{Family, Grammar, HIGHEST_COST, Limit};
use crate::model::{CompareOp, FoldOp, Value};
use crate::rules::{Expr, Head, Loop, Set, names};

const WIDEST_WINDOW: Value = 7;

/// A number for each entry of a view.
#[derive(Clone)]
pub struct Table {
    pub entry: Expr,
    /// Dimensions besides the view's. They always stay free.
    pub extra: Vec<Dim>,
    pub is_count: bool,
    pub topic: Topic,
    /// Of comparing its totals with a bare number.
    pub number_cost: f32,
    pub cost: f32,
}

/// One way to add up a table.
#[derive(Clone)]
struct Total {
    table: Table,
    free: Vec<Dim>,
    added: Vec<Dim>,
    /// Further loops and conditions of the rule, and the loops of the sum.
    outer: Head,
    inner: Head,
    /// Where a window begins and ends. Data may give a limit for either.
    ends: Vec<Dim>,
}

impl Grammar<'_, '_> {
    pub(super) fn totals(&mut self, view: &View) {
        for table in self.tables(view).into_iter().filter(|table| table.cost < HIGHEST_COST - 2.0) {
            for added in view.dims.iter().cloned().powerset().skip(1) {
                let own = view.dims.iter().filter(|dim| added.iter().all(|other| other.id != dim.id));
                let free = own.chain(&table.extra).cloned().collect_vec();
                let mut table = table.clone();
                table.cost += 1.0 + 0.8 * (added.len() - 1) as f32;
                // A total of everything is seldom limited by a bare number, though it often has one.
                table.number_cost += 1.5 * (added.len() - 1) as f32;
                table.topic.nouns.extend(added.iter().map(|dim| dim.axis.noun.clone()));
                let inner = Head::of(added.iter().map(|dim| Loop { phrase: String::new(), ..dim.each() }));
                let total = Total { table, free, added, outer: Head::default(), inner, ends: Vec::new() };
                for total in self.weighted(&total).into_iter().chain(self.filtered(&total)) {
                    self.limit(view, &total, true);
                }
                self.limit(view, &total, true);
                self.balance(&total);
                if view.cost < 2.0 {
                    self.windows(view, &total);
                }
            }
        }
    }

    pub(super) fn tables(&self, view: &View) -> Vec<Table> {
        let table = |entry: Expr, is_count: bool, cost: f32| {
            let topic = Topic { nouns: vec![view.name.clone()], ..Topic::default() };
            Table { entry, extra: Vec::new(), is_count, topic, number_cost: 1.2, cost: view.cost + cost }
        };
        let mut tables = Vec::new();
        if view.is_flag() {
            let (mut on, mut off) = (table(view.cell.clone(), true, 0.0), table(view.is(&view.cell, 0), true, 2.0));
            on.topic.rivals.extend(self.inventory.value_name(view, 0));
            (off.topic.names, off.number_cost) = (on.topic.rivals.clone(), HIGHEST_COST);
            tables.extend([on, off]);
        } else if view.is_number() {
            tables.push(Table { number_cost: 2.2, ..table(view.cell.clone(), false, view.amount_cost()) });
        }
        for dim in view.dims.iter().filter(|dim| view.is_number() && dim.axis.key == view.values.key) {
            tables.push(table((view.cell.clone() - dim.at.clone()).abs(), false, 3.0));
            tables.push(table(view.cell.clone().equals(dim.at.clone()), true, 3.0));
        }
        let value = Dim::new(VALUE, &view.values);
        let by_value =
            Table { extra: vec![value.clone()], ..table(view.cell.clone().equals(value.at), true, view.label_cost()) };
        tables.extend(view.has_few_values().then(|| by_value.clone()));
        let named = view.named_values().into_iter().filter(|_| !view.is_flag()).collect_vec();
        for &(value, cost) in &named {
            let name = |value| self.inventory.value_name(view, value);
            let mut counted = table(view.is(&view.cell, value), true, cost + 0.2);
            counted.topic.names.extend(name(value));
            counted
                .topic
                .rivals
                .extend(named.iter().filter(|other| other.0 != value).filter_map(|other| name(other.0)));
            let is_nothing = name(value).map_or(value == 0, |name| names::suggests_nothing(&name));
            let mut others = table(!counted.entry.clone(), true, if is_nothing { 0.8 } else { cost + 3.0 });
            (others.number_cost, others.topic.rivals) = (
                if value == 0 { 1.5 } else { HIGHEST_COST },
                [&counted.topic.names[..], &counted.topic.rivals].concat(),
            );
            tables.extend([counted, others]);
        }
        for datum in self.inventory.data.iter().filter(|datum| datum.is_set && datum.axes.is_empty() && !view.is_flag())
        {
            let within = view.cell.clone().within(Set::Data(datum.id, Vec::new()));
            tables.extend(datum.points_into(&view.values).map(|cost| table(within, true, cost + datum.cost + 0.8)));
        }
        for (entry, extra, cost) in self.lookups(view, true) {
            let datum = self.inventory.data.iter().find(|datum| entry.data().first() == Some(&datum.id));
            let mut looked_up =
                Table { extra: Vec::from_iter(extra), ..table(entry, datum.is_some_and(|it| it.is_flag), cost) };
            looked_up.cost += datum.map_or(0.0, |it| amount_cost(&it.name));
            looked_up.number_cost += if looked_up.is_count { 0.5 } else { 2.0 };
            looked_up.topic.names.extend(datum.map(|it| it.name.clone()));
            tables.push(looked_up);
        }
        for (other, cell, cost) in self.beside(view).into_iter().filter(|_| view.has_few_values()) {
            let mut joint = Table { cost: by_value.cost + cost + 2.0, ..by_value.clone() };
            if other.is_flag() || other.is_number() && other.amount_cost() == 0.0 {
                (joint.entry, joint.is_count, joint.number_cost) =
                    (cell * joint.entry, false, if other.is_flag() { 1.5 } else { 4.0 });
            } else if other.has_few_values() && other.name > view.name {
                let second = Dim::new(INNER, &other.values);
                joint.entry = Expr::All(vec![joint.entry, cell.equals(second.at.clone())]);
                joint.extra.push(second);
            } else {
                continue;
            }
            tables.push(joint);
        }
        tables
    }

    fn weighted(&self, total: &Total) -> Vec<Total> {
        let dims = [&total.added[..], &total.free].concat();
        let taken = total.table.entry.data();
        let mut weighted = Vec::new();
        for datum in
            self.inventory.numbers().filter(|datum| !datum.is_flag && taken.is_empty() && !datum.values.is_named)
        {
            for binding in
                bindings(&datum.axes, &dims, true).iter().filter(|it| total.added.iter().any(|dim| it.uses(dim)))
            {
                let mut total = total.clone();
                // A table that could be the limit of a count is seldom its weight.
                let doubt = amount_cost(&datum.name) * if datum.axes.len() > 1 { 3.0 } else { 1.0 };
                total.table.cost += datum.cost + binding.cost + doubt;
                total.table.entry = datum.at(&binding.indices) * total.table.entry;
                let counted = std::mem::replace(&mut total.table.topic.names, vec![datum.name.clone()]);
                total.table.topic.nouns.extend(counted);
                (total.table.is_count, total.table.number_cost) = (false, 3.2);
                total.free.extend(binding.extra.clone());
                weighted.push(total);
            }
        }
        weighted
    }

    fn filtered(&self, total: &Total) -> Vec<Total> {
        let dims = [&total.added[..], &total.free].concat();
        let may_extend = dims.iter().all(|dim| dim.id != super::axis::EXTRA);
        let guards = self.inventory.guards(&dims, may_extend);
        let on_added =
            guards.into_iter().filter(|guard| total.added.iter().any(|dim| guard.condition.uses_loop(dim.id)));
        let filter = |guard: Guard| {
            let mut total = total.clone();
            total.table.cost += guard.cost + 0.3;
            total.inner = guard.narrow(total.inner);
            total.free.extend(guard.extra);
            total
        };
        on_added.map(filter).filter(|total| total.table.cost < HIGHEST_COST - 2.0).collect()
    }

    fn limits(&self, total: &Total, quantity: &Expr) -> Vec<Limit> {
        let Table { is_count, topic, number_cost, .. } = &total.table;
        let mut taken = quantity.data();
        total.outer.visit(&mut |_| {}, &mut |parameter| taken.push(parameter));
        let mut limits = self.inventory.data_limits(&total.free, topic, &taken);
        for end in &total.ends {
            let own = self.inventory.data_limits(&[&total.free[..], std::slice::from_ref(end)].concat(), topic, &taken);
            limits.extend(own.into_iter().filter(|limit| limit.bound.uses_loop(end.id)));
        }
        limits.extend(open_limits(*number_cost));
        limits.extend(is_count.then(|| exactly(1, number_cost + 0.8)));
        limits.extend(is_count.then(|| Limit { op: CompareOp::Ge, ..exactly(1, number_cost - 0.2) }));
        limits
    }

    fn limit(&mut self, view: &View, total: &Total, may_guard: bool) {
        let quantity = Expr::fold(FoldOp::Sum, total.inner.clone(), total.table.entry.clone());
        let (head, cost) = (each_of(&total.free).and(&total.outer), total.table.cost);
        let limits = self.limits(total, &quantity);
        for guard in self.inventory.guards(&total.free, false).iter().filter(|_| may_guard) {
            let taken = guard.condition.data();
            let limits = limits.iter().filter(|limit| limit.bound.data().iter().all(|it| !taken.contains(it)));
            let cost = cost + guard.cost + if taken.is_empty() { 0.3 } else { 1.5 };
            self.measure(Family::Totals, guard.narrow(head.clone()), quantity.clone(), limits.cloned().collect(), cost);
        }
        if may_guard && total.free.is_empty() {
            self.grand_totals.push((quantity.clone(), cost));
        }
        if may_guard {
            self.link(view, &head, &total.free, &quantity, &limits, cost);
        }
        let family = if total.outer.loops.is_empty() { Family::Totals } else { Family::Sequences };
        self.measure(family, head, quantity, limits, cost);
    }

    /// Fairness: any two totals along a free dimension are close.
    fn balance(&mut self, total: &Total) {
        let quantity = Expr::fold(FoldOp::Sum, total.inner.clone(), total.table.entry.clone());
        for dim in &total.free {
            let others = total.free.iter().filter(|other| other.id != dim.id).cloned().collect_vec();
            let gap = (quantity.clone() - quantity.with(dim.id, &dim.second().at)).abs();
            let topic = Topic {
                names: ["difference", "diff", "spread", "gap", "balance"].map(String::from).into(),
                ..Topic::default()
            };
            let mut limits = [self.inventory.data_limits(&others, &topic, &quantity.data()), open_limits(1.0)].concat();
            limits.retain(|limit| limit.op == CompareOp::Le);
            self.measure(Family::Totals, each_of(&others).and(&dim.any_two()), gap, limits, total.table.cost + 4.0);
        }
    }

    /// Along the last dimension that is added over: every stretch of some width, or every week.
    fn windows(&mut self, view: &View, total: &Total) {
        let Some(dim) = total.added.iter().rev().min_by(|a, b| a.axis.order_cost.total_cmp(&b.axis.order_cost)) else {
            return;
        };
        let (size, things) = (dim.axis.size() as Value, names::plural(&dim.axis.noun));
        let base_cost = 1.2 + dim.axis.order_cost + 1.5 * (total.added.len() - 1) as f32;
        let over = |range: Set, outer: Head, cost: f32| {
            let mut total = total.clone();
            total.table.cost += base_cost + cost;
            total.table.entry = total.table.entry.with(dim.id, &Expr::Loop(INNER));
            total
                .inner
                .loops
                .iter_mut()
                .filter(|each| each.id == dim.id)
                .for_each(|each| (each.id, each.range) = (INNER, range.clone()));
            Total { outer, ..total }
        };
        let window = |width: Expr, width_words: &str, cost: f32| {
            let reach = width + -1;
            let mut outer = dim.with_room(&reach);
            outer.loops[0].phrase = format!("any {width_words} {things} in a row");
            let last = Dim { at: dim.axis.shifted(dim.at.clone(), reach), ..dim.clone() };
            let total = over(Set::Range(dim.at.clone(), last.at.clone()), outer, cost);
            Total { ends: vec![dim.clone(), last], ..total }
        };
        if total.free.iter().any(|dim| dim.id == INNER) {
            return;
        }
        for width in (2 + Value::from(total.table.is_count)..=WIDEST_WINDOW).filter(|&width| width < size) {
            let mut total = window(Expr::int(width), &width.to_string(), 0.2 * width as f32);
            self.run_limit(&total, Expr::int(width - 1), 0.3);
            total.table.cost += 1.0;
            self.limit(view, &total, false);
        }
        let widths = self
            .inventory
            .numbers()
            .filter(|it| !it.is_flag && it.values.bounds().0 >= 1 && it.values.bounds().1 < size);
        for datum in widths.filter(|datum| !total.table.entry.data().contains(&datum.id)) {
            for binding in bindings(&datum.axes, &total.free, false) {
                let width = datum.at(&binding.indices);
                let fit = if names::suggests_run(&datum.name) { -1.2 } else { 1.2 };
                let agrees = total.table.topic.names.iter().any(|name| names::agree(name, &datum.name));
                let (cost, words) =
                    (datum.cost + binding.cost + fit - f32::from(u8::from(agrees)), format!("({})", datum.name));
                self.limit(view, &window(width.clone(), &words, cost), false);
                self.run_limit(&window(width.clone() + 1, &format!("({} + 1)", datum.name), cost), width, 0.0);
            }
        }
        if size > 7 && size % 7 == 0 && dim.axis.first == Expr::int(1) {
            let weeks = Set::Range(Expr::int(1), dim.axis.last.clone().arith(crate::model::ArithOp::Div, Expr::int(7)));
            let week = Loop { range: weeks, noun: "week".to_owned(), phrase: "each week".to_owned(), ..dim.each() };
            let end = Expr::int(7) * dim.at.clone();
            self.limit(view, &over(Set::Range(end.clone() + -6, end), Head::of([week.clone()]), 0.0), false);
            self.weekends(total, dim, week);
        }
    }

    /// The last two days of each week: how many weekends count, and whether both days go together.
    fn weekends(&mut self, total: &Total, day: &Dim, week: Loop) {
        let Table { entry, is_count, cost, .. } = &total.table;
        if !is_count || total.added.len() > 1 {
            return;
        }
        let [first, second] = [-1, 0].map(|step| entry.with(day.id, &(Expr::int(7) * day.at.clone() + step)));
        let (head, cost) = (each_of(&total.free), cost + day.axis.order_cost);
        let together = first.clone().compare(CompareOp::Eq, second.clone());
        self.claim(Family::Sequences, head.clone().and(&Head::of([week.clone()])), together, cost + 3.5);
        let topic = Topic { names: vec!["weekend".to_owned()], ..Topic::default() };
        let limits = [self.inventory.data_limits(&total.free, &topic, &entry.data()), open_limits(1.5)].concat();
        let weekends = Head::of([Loop { noun: "weekend".to_owned(), phrase: String::new(), ..week }]);
        let [first, second] =
            [first, second].map(|it| if it.is_boolean(self.inventory.model) { it } else { it.equals(Expr::int(1)) });
        let count = Expr::fold(FoldOp::Sum, weekends, Expr::Any(vec![first, second]));
        self.measure(Family::Sequences, head, count, limits, cost + 2.0);
    }

    /// The longest run: a window that is one longer is never full.
    fn run_limit(&mut self, total: &Total, longest: Expr, cost: f32) {
        let quantity = Expr::fold(FoldOp::Sum, total.inner.clone(), total.table.entry.clone());
        let limits = Vec::from_iter(total.table.is_count.then_some(Limit { op: CompareOp::Le, bound: longest, cost }));
        self.measure(Family::Sequences, each_of(&total.free).and(&total.outer), quantity, limits, total.table.cost);
    }
}
