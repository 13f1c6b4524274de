//! Rules on three or more entries in a row. Those on two are among the `pairs`, and windows among the `totals`.

use super::axis::{Dim, INNER, each_of};
use super::inventory::bindings;
use super::view::View;
use super::{Family, Grammar};
use crate::model::{CompareOp, Value};
use crate::rules::{Expr, Head, names};

const LONGEST_SHORTEST_RUN: Value = 4;

impl Grammar<'_, '_> {
    pub(super) fn sequences(&mut self, view: &View) {
        for dim in view.dims.iter().filter(|dim| dim.axis.size() > 3 && view.cost < 2.0) {
            let cost = view.cost + dim.axis.order_cost + 2.5;
            self.shortest_runs(view, dim, cost);
            let later = |steps| view.cell.with(dim.id, &dim.axis.shifted(dim.at.clone(), Expr::int(steps)));
            let head = each_of(&view.others(dim)).and(&dim.with_room(&Expr::int(2)));
            let values = view.named_values();
            for &(value, value_cost) in values.iter().filter(|_| view.values.size() > 2) {
                let twice = Expr::All(vec![view.is(&view.cell, value), view.is(&later(1), value)]);
                for &(next, next_cost) in values.iter().filter(|&&(next, _)| next != value) {
                    let claim = twice.clone().implies(view.is(&later(2), next));
                    self.claim(Family::Sequences, head.clone(), claim, cost + value_cost + next_cost + 2.0);
                }
            }
        }
    }

    /// A run that begins after the first position lasts so long, or until the end.
    fn shortest_runs(&mut self, view: &View, dim: &Dim, cost: f32) {
        let others = view.others(dim);
        let after = |steps: Expr| dim.axis.shifted(dim.at.clone(), steps);
        let at = |index: &Expr| view.cell.with(dim.id, index);
        let mut lengths: Vec<(Expr, f32, Option<&str>)> =
            (2..=LONGEST_SHORTEST_RUN).map(|it| (Expr::int(it), it as f32 - 1.0, None)).collect();
        for datum in self
            .inventory
            .numbers()
            .filter(|it| !it.is_flag && (2..dim.axis.size() as Value).contains(&it.values.bounds().1))
        {
            let fit = if names::suggests_run(&datum.name) { -1.5 } else { 1.0 }
                + if names::suggests_upper_limit(&datum.name) { 3.0 } else { 0.0 };
            let bound = bindings(&datum.axes, &others, false).into_iter();
            lengths
                .extend(bound.map(|it| (datum.at(&it.indices), datum.cost + it.cost + fit, Some(datum.name.as_str()))));
        }
        for (value, value_cost) in view.named_values() {
            let name = self.inventory.value_name(view, value);
            let is_nothing = !view.is_flag() && name.as_deref().is_some_and(names::suggests_nothing);
            for is_opposite in [false, true].into_iter().take(1 + usize::from(is_nothing)) {
                let holds = |cell: &Expr| if is_opposite { !view.is(cell, value) } else { view.is(cell, value) };
                let begins = Expr::All(vec![!holds(&view.cell), holds(&at(&after(Expr::int(1))))]);
                for (length, length_cost, datum) in &lengths {
                    let fit = match (datum, &name) {
                        (Some(datum), Some(name)) if names::agree(datum, name) != is_opposite => -3.0,
                        (Some(datum), _) if names::suggests_nothing(datum) => 1.5,
                        _ => 0.0,
                    };
                    let cost = cost + value_cost + length_cost + fit;
                    let mut head = each_of(&others).and(&dim.with_room(&Expr::int(2)));
                    let mut within = after(Expr::int(2));
                    if *length != Expr::int(2) {
                        let inner = Dim::new(INNER, &dim.axis);
                        let length_words =
                            datum.map_or_else(|| length_of(length).to_string(), |name| format!("({name})"));
                        let phrase = format!("each of the {length_words} {} after it", names::plural(&dim.axis.noun));
                        let distance = inner.at.clone() - dim.at.clone();
                        let near = [
                            distance.clone().compare(CompareOp::Ge, Expr::int(2)),
                            distance.compare(CompareOp::Le, length.clone()),
                        ];
                        head = head
                            .and(&Head { unspoken: near.into(), ..Head::of([inner.called("the latter", &phrase)]) });
                        within = inner.at;
                    }
                    self.claim(Family::Sequences, head, begins.clone().implies(holds(&at(&within))), cost);
                }
            }
        }
    }
}

fn length_of(length: &Expr) -> Value {
    if let Expr::Literal(value, _) = length { *value } else { 0 }
}
