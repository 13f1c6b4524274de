//! Rules on one entry at a time: fixed, forbidden and bounded values, everywhere or where the data says.

use itertools::Itertools;

use super::axis::{Dim, ROW, VALUE, each_of};
use super::guards::Guard;
use super::inventory::bindings;
use super::limits::{Topic, duration_cost, exactly, open_limits};
use super::view::View;
use super::{Family, Grammar};
use crate::model::{CompareOp, Kind, Value};
use crate::rules::{Expr, Set};

impl Grammar<'_, '_> {
    pub(super) fn cells(&mut self, view: &View) {
        let guards = self.inventory.guards(&view.dims, false);
        let is_whole_array = view.cost == 0.0 && !view.dims.is_empty();
        for guard in [None].into_iter().chain(guards.iter().map(Some)) {
            let head = guard.map_or_else(|| view.head(), |guard| guard.narrow(view.head()));
            let cost = view.cost + guard.map_or(0.0, |guard| guard.cost);
            // A domain would have said so.
            let needless = if guard.is_none() && is_whole_array { 4.0 } else { 0.0 };
            for (claim, own_cost) in self.value_claims(view) {
                let is_from_data = claim.data().len() > view.cell.data().len();
                self.claim(
                    Family::Values,
                    head.clone(),
                    claim,
                    cost + own_cost + if is_from_data { 0.0 } else { needless },
                );
            }
            for (quantity, own_cost) in self.amounts(view) {
                let taken = [quantity.data(), guard.map_or(Vec::new(), |guard| guard.condition.data())].concat();
                let topic = Topic { names: vec![view.name.clone()], ..Topic::default() };
                let mut limits = self.inventory.data_limits(&view.dims, &topic, &taken);
                limits.iter_mut().filter(|it| it.op == CompareOp::Eq && is_whole_array).for_each(|it| it.cost += 3.0);
                limits.extend(open_limits(2.0 + needless));
                if quantity == view.cell && guard.is_some() && view.values.bounds().0 == 0 {
                    limits.push(exactly(0, 0.3));
                }
                self.measure(Family::Values, head.clone(), quantity, limits, cost + own_cost + 0.5);
            }
        }
        self.forbidden_by_data(view);
        self.given_by_data(view);
    }

    fn value_claims(&self, view: &View) -> Vec<(Expr, f32)> {
        let mut claims = Vec::new();
        for (value, cost) in view.named_values() {
            let is = view.is(&view.cell, value);
            match view.is_flag() {
                true => claims.push((is, 1.3 - cost)),
                false => claims.extend([(!is.clone(), cost + 0.5), (is, cost + 1.0)]),
            }
        }
        let value = Dim { at: view.cell.clone(), ..Dim::new(VALUE, &view.values) };
        let with_value = [&view.dims[..], std::slice::from_ref(&value)].concat();
        for datum in &self.inventory.data {
            let points = datum.points_into(&view.values).filter(|_| !view.is_flag());
            for (binding, cost) in bindings(&datum.axes, &view.dims, false)
                .iter()
                .filter_map(|it| Some((it, points? + it.cost + datum.cost)))
            {
                let is = match datum.is_set {
                    true => view.cell.clone().within(Set::Data(datum.id, binding.indices.clone())),
                    false => view.cell.clone().equals(datum.at(&binding.indices)),
                };
                // 0 often stands for "none", which the data then need not list.
                if datum.is_set && view.is_number() && view.values.bounds().0 == 0 {
                    claims.push((view.cell.clone().differs(Expr::int(0)).implies(is.clone()), cost + 1.3));
                }
                claims.extend([(is.clone(), cost + if datum.is_set { 0.3 } else { 1.5 }), (!is, cost + 0.8)]);
            }
            for binding in
                bindings(&datum.axes, &with_value, false).iter().filter(|it| datum.is_flag && it.uses(&value))
            {
                let (flag, cost) = (datum.flag(&binding.indices), datum.cost + binding.cost);
                claims.extend([(flag.clone(), cost + 0.2), (!flag, cost + 0.8)]);
            }
        }
        let own_indices = view.dims.iter().filter(|dim| dim.axis.key == view.values.key);
        claims.extend(own_indices.map(|dim| (view.cell.clone().differs(dim.at.clone()), -1.0)));
        claims
    }

    /// Numbers that one entry gives: itself, its end if it is a start, and data that it looks up.
    pub(super) fn amounts(&self, view: &View) -> Vec<(Expr, f32)> {
        let mut amounts = Vec::new();
        if view.is_number() {
            amounts.push((view.cell.clone(), view.amount_cost().min(view.values.order_cost)));
            amounts.extend(self.durations(view).into_iter().map(|(length, cost)| (view.cell.clone() + length, cost)));
        }
        amounts.extend(self.lookups(view, false).into_iter().map(|(entry, _, cost)| (entry, cost)));
        amounts
    }

    /// The data that could be the durations of a view of start times.
    pub(super) fn durations(&self, view: &View) -> Vec<(Expr, f32)> {
        let mut durations = Vec::new();
        for datum in
            self.inventory.numbers().filter(|datum| view.is_number() && !datum.is_flag && datum.values.bounds().0 >= 0)
        {
            for binding in bindings(&datum.axes, &view.dims, false) {
                let unused = view.dims.iter().filter(|dim| !binding.uses(dim)).count() as f32;
                let cost =
                    datum.cost + duration_cost(&datum.name) + binding.cost + 1.5 * unused + view.values.order_cost;
                durations.extend((cost < 6.0).then(|| (datum.at(&binding.indices), cost)));
            }
        }
        durations
    }

    /// Numbers in the data that have the entry's value among their indices, as in `seats[room[t]]`.
    pub(super) fn lookups(&self, view: &View, may_extend: bool) -> Vec<(Expr, Option<Dim>, f32)> {
        let value = Dim { at: view.cell.clone(), ..Dim::new(VALUE, &view.values) };
        let dims = [std::slice::from_ref(&value), &view.dims[..]].concat();
        let data = self.inventory.data.iter().filter(|datum| datum.is_number() || datum.is_flag && may_extend);
        let of_datum = data.flat_map(|datum| {
            let looked_up = bindings(&datum.axes, &dims, may_extend).into_iter().filter(|it| it.uses(&value));
            looked_up.map(|it| (datum.at(&it.indices), it.extra, datum.cost + it.cost + 0.3)).collect_vec()
        });
        of_datum.filter(|_| view.has_few_values()).collect()
    }

    /// `forall(t, r where level[r] < needs[t])(x[t] != r)`
    fn forbidden_by_data(&mut self, view: &View) {
        let value = Dim::new(VALUE, &view.values);
        let dims = [&view.dims[..], std::slice::from_ref(&value)].concat();
        let joins = |guard: &&Guard| {
            guard.condition.uses_loop(VALUE) && view.dims.iter().any(|dim| guard.condition.uses_loop(dim.id))
        };
        for guard in self.inventory.guards(&dims, false).iter().filter(|_| view.has_few_values()).filter(joins) {
            let claim = view.cell.clone().differs(value.at.clone());
            self.claim(Family::Values, guard.narrow(each_of(&dims)), claim, view.cost + guard.cost + 1.5);
        }
    }

    /// Clues: values in the data where it has any, or in the last column of the table that picks the entries.
    fn given_by_data(&mut self, view: &View) {
        let (low, high) = view.values.bounds();
        for datum in self.inventory.numbers().filter(|_| view.values.kind == Kind::Int) {
            let (least, most) = datum.values.bounds();
            let whole =
                bindings(&datum.axes, &view.dims, false).into_iter().filter(|it| it.indices.len() == view.dims.len());
            for binding in whole.filter(|_| least < low && most <= high) {
                let clue = datum.at(&binding.indices);
                let head = view.head().provided([clue.clone().compare(CompareOp::Gt, Expr::int(low - 1))]);
                self.claim(Family::Values, head, view.cell.clone().equals(clue), view.cost + datum.cost + binding.cost);
            }
        }
        if let Expr::Cell(_, indices) = &view.cell
            && let Some(Expr::Data(table, at)) = indices.last()
            && let [Expr::Loop(ROW), Expr::Literal(..)] = at[..]
            && self.inventory.model.parameters[*table].kind == view.values.kind
        {
            let is = view
                .cell
                .clone()
                .equals(Expr::Data(*table, vec![Expr::Loop(ROW), Expr::int(indices.len() as Value + 1)]));
            self.claim(Family::Values, view.head(), !is.clone(), view.cost + 1.0);
            self.claim(Family::Values, view.head(), is, view.cost + 0.5);
        }
    }
}
