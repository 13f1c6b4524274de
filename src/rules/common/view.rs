//! An array of variables, or a part of one that a rule treats as an array.

use std::rc::Rc;

use itertools::Itertools;

use super::Inventory;
use super::axis::{Axis, Dim, ROW, each_of};
use crate::model::{Kind, Value};
use crate::rules::{Expr, Head, Source, names};

/// With more members, a rule about one of them is only drafted when a no points to it.
const MOST_SINGLED_OUT: u64 = 8;
/// With more values, rules do not speak of each.
const MOST_VALUES: u64 = 64;
const MOST_NAMED_VALUES: u64 = 10;

#[derive(Clone, Debug)]
pub struct View {
    pub source: Source,
    pub name: String,
    pub dims: Vec<Dim>,
    /// The entry at `dims`.
    pub cell: Expr,
    pub values: Rc<Axis>,
    pub cost: f32,
}

impl View {
    pub fn whole(source: Source, name: &str, axes: &[Rc<Axis>], values: Rc<Axis>, cost: f32) -> Self {
        let dims = axes.iter().enumerate().map(|(id, axis)| Dim::new(id, axis)).collect_vec();
        let cell = Expr::Cell(source, dims.iter().map(|dim| dim.at.clone()).collect());
        Self { source, name: name.to_owned(), dims, cell, values, cost }
    }

    pub fn head(&self) -> Head {
        each_of(&self.dims)
    }

    /// With `index` in the place of the dimension `dim`.
    pub fn fixing(&self, dim: &Dim, index: &Expr, cost: f32) -> Self {
        let dims = self.dims.iter().filter(|own| own.id != dim.id).cloned().collect();
        Self { dims, cell: self.cell.with(dim.id, index), cost: self.cost + cost, ..self.clone() }
    }

    pub fn others(&self, dim: &Dim) -> Vec<Dim> {
        self.dims.iter().filter(|other| other.id != dim.id).cloned().collect()
    }

    /// Booleans, or 0 and 1.
    pub fn is_flag(&self) -> bool {
        !matches!(self.values.kind, Kind::Enum(_)) && self.values.bounds() == (0, 1)
    }

    pub fn is_number(&self) -> bool {
        self.values.kind == Kind::Int && !self.is_flag()
    }

    pub fn has_few_values(&self) -> bool {
        !self.is_flag() && self.values.size() <= MOST_VALUES
    }

    /// The cost of treating its values as things to count, where they may be amounts.
    pub fn label_cost(&self) -> f32 {
        match self.values.bounds() {
            _ if self.values.is_named => 0.0,
            (1, _) => 0.7,
            _ => 2.5,
        }
    }

    /// The cost of calculating with its values, where they may be labels.
    pub fn amount_cost(&self) -> f32 {
        if self.values.is_named && self.values.bounds().0 == 1 { 3.0 } else { 0.0 }
    }

    pub fn is(&self, cell: &Expr, value: Value) -> Expr {
        cell.clone().equals(self.values.literal(value))
    }

    /// The values that a rule may name, with the cost of that.
    pub fn named_values(&self) -> Vec<(Value, f32)> {
        let (size, (low, high)) = (self.values.size(), self.values.bounds());
        let one_of_all = 0.6 * (size as f32).ln() + if self.values.is_fixed { 0.0 } else { 1.2 };
        match self.values.kind {
            _ if self.is_flag() => vec![(1, 0.0), (0, 1.0)],
            Kind::Enum(_) if size <= MOST_NAMED_VALUES => {
                self.values.values.values().map(|it| (it, one_of_all)).collect()
            }
            Kind::Enum(_) => Vec::new(),
            _ if size <= 5 => {
                self.values.values.values().map(|it| (it, one_of_all + self.label_cost() / 2.0 + 0.5)).collect()
            }
            _ if low == 0 => vec![(0, 2.0)],
            _ if self.values.is_fixed => vec![(low, 3.5), (high, 3.5)],
            _ => vec![(low, 3.5)],
        }
    }
}

impl Inventory<'_> {
    /// Its first and last lines, those of a short enum, and its diagonals.
    pub(super) fn parts_of(&self, view: &View) -> Vec<View> {
        let mut parts = Vec::new();
        for dim in view.dims.iter().filter(|dim| dim.axis.size() > 1) {
            let axis = &dim.axis;
            if matches!(axis.kind, Kind::Enum(_)) && axis.is_fixed && axis.size() <= MOST_SINGLED_OUT {
                parts.extend(axis.values.values().map(|member| view.fixing(dim, &axis.literal(member), 4.0)));
            } else if axis.kind == Kind::Int {
                parts.push(view.fixing(dim, &axis.first, 2.8 + axis.order_cost));
                parts.push(view.fixing(dim, &axis.last, 3.3 + axis.order_cost));
            }
        }
        for [one, other] in view.dims.iter().array_combinations().filter(|[one, other]| one.axis.key == other.axis.key)
        {
            let mut along = |index: Expr, noun: &str| {
                let mut diagonal = view.fixing(other, &index, 1.5);
                let axis = Rc::new(Axis { noun: noun.to_owned(), ..Axis::clone(&one.axis) });
                diagonal.dims.iter_mut().filter(|dim| dim.id == one.id).for_each(|dim| dim.axis = axis.clone());
                parts.push(diagonal);
            };
            along(one.at.clone(), "diagonal cell");
            if one.axis.kind == Kind::Int {
                along(one.axis.last.clone() + one.axis.first.clone() - one.at.clone(), "antidiagonal cell");
            }
        }
        parts
    }

    /// The entries that the data picks out: `x[depot]`, `x[n, day_off[n]]`, `x[wish[r, 1], wish[r, 2]]`.
    pub(super) fn picks_of(&self, view: &View) -> Vec<View> {
        let mut picks = Vec::new();
        let pointers = |dim: &Dim| {
            let plain = self.data.iter().filter(|datum| !datum.is_set && datum.axes.len() <= 1);
            plain.filter_map(|datum| Some((datum, datum.points_into(&dim.axis)? + datum.cost))).collect_vec()
        };
        for dim in &view.dims {
            for (datum, cost) in pointers(dim) {
                let Some(axis) = datum.axes.first() else {
                    picks.push(view.fixing(dim, &datum.at(&[]), cost));
                    continue;
                };
                if let Some(other) = view.others(dim).iter().find(|other| other.axis.key == axis.key) {
                    picks.push(view.fixing(dim, &datum.at(std::slice::from_ref(&other.at)), cost));
                    continue;
                }
                let row = Dim::new(ROW, axis);
                let mut listed = view.fixing(dim, &datum.at(std::slice::from_ref(&row.at)), cost + 0.5);
                listed.dims.insert(0, row.clone());
                for later in view.dims.iter().filter(|later| later.id > dim.id) {
                    let parallel = pointers(later)
                        .into_iter()
                        .filter(|(it, _)| it.id != datum.id && it.axes.iter().any(|own| own.key == axis.key));
                    picks.extend(
                        parallel
                            .map(|(it, cost)| listed.fixing(later, &it.at(std::slice::from_ref(&row.at)), cost - 1.0)),
                    );
                }
                picks.push(listed);
            }
        }
        for table in self.data.iter().filter(|datum| !datum.is_set && !datum.is_flag && datum.axes.len() == 2) {
            let (columns, count) = (&table.axes[1], view.dims.len() as u64);
            let has_kinds = view.dims.iter().all(|dim| dim.axis.kind == table.values.kind);
            if columns.is_fixed
                && columns.bounds().0 == 1
                && count > 0
                && (count..=count + 1).contains(&columns.size())
                && has_kinds
            {
                let row = self.rows_of(table);
                // The columns need not come in the order of the dimensions.
                for (rank, columns) in (1..=count as Value).permutations(count as usize).enumerate() {
                    let cell =
                        view.cell.substitute(&|id| Some(table.at(&[row.at.clone(), Expr::int(*columns.get(id)?)])));
                    let cost = view.cost + table.cost + 0.7 * rank.min(1) as f32;
                    picks.push(View { cell, dims: vec![row.clone()], cost, ..view.clone() });
                }
            }
        }
        picks
    }

    /// The rows of a table that lists things.
    pub(super) fn rows_of(&self, table: &super::inventory::Datum) -> Dim {
        let noun = format!("entry of {}", names::spaced(&table.name));
        Dim::new(ROW, &Rc::new(Axis { noun, ..Axis::clone(&table.axes[0]) }))
    }

    /// The name of an enum member or of a flag that is not set, for comparing it with the names of data.
    pub(super) fn value_name(&self, view: &View, value: Value) -> Option<String> {
        if view.is_flag() {
            return (value == 0).then(|| "off".to_owned());
        }
        matches!(view.values.kind, Kind::Enum(_)).then(|| self.model.value_text(view.values.kind, value))
    }
}
