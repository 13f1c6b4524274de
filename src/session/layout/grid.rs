//! An example's values, arranged as its arrays are.

use std::collections::BTreeSet;

use itertools::Itertools;
use serde::Serialize;

use crate::model::{Dimension, Example, Model, Value, VarArray, VarId};

/// A longer dimension shows only the indices in play.
const LONGEST_WHOLE: u64 = 20;
/// A grid that would still have more cells is split into its rows.
const MOST_CELLS: usize = 2_500;

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Grid {
    /// `cell`, or `cube[2, .., ..]` for a slice.
    pub title: String,
    pub columns: Vec<String>,
    pub rows: Vec<Row>,
    /// Whether rows or columns without a value were left out.
    pub trimmed: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Row {
    /// Empty in a grid of one dimension.
    pub label: String,
    pub cells: Vec<Cell>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Cell {
    pub variable: String,
    pub value: Option<String>,
}

/// The single variables, and a grid for each array or slice that has a value.
pub fn arrange(model: &Model, example: &Example) -> (Vec<Cell>, Vec<Grid>) {
    let (mut singles, mut grids) = (Vec::new(), Vec::new());
    let vars: Vec<VarId> = example.vars().collect();
    let array_of = |var: &VarId| model.variables[var.index()].array;
    for vars in vars.chunk_by(|a, b| array_of(a) == array_of(b)) {
        let view = View { model, example, array: &model.arrays[array_of(&vars[0])] };
        match view.array.dimensions.len() {
            0 => singles.push(view.cell(&[])),
            rank => view.add_slices(vars, rank.saturating_sub(2), &mut grids),
        }
    }
    (singles, grids)
}

struct View<'a> {
    model: &'a Model,
    example: &'a Example,
    array: &'a VarArray,
}

impl View<'_> {
    fn indices(&self, var: VarId) -> &[Value] {
        &self.model.variables[var.index()].indices
    }

    /// Adds a grid for each choice of the first `fixed` indices among `vars`.
    fn add_slices(&self, vars: &[VarId], fixed: usize, grids: &mut Vec<Grid>) {
        let dimensions = &self.array.dimensions;
        let last = dimensions.len() - 1;
        for slice in vars.chunk_by(|&a, &b| self.indices(a)[..fixed] == self.indices(b)[..fixed]) {
            let prefix = &self.indices(slice[0])[..fixed];
            let columns = self.shown(slice, last);
            let rows = (fixed < last).then(|| self.shown(slice, fixed));
            if rows.as_ref().is_some_and(|rows| rows.len() * columns.len() > MOST_CELLS) {
                self.add_slices(slice, last, grids);
                continue;
            }
            let row = |index: Option<Value>| Row {
                label: index.map(|index| self.label(fixed, index)).unwrap_or_default(),
                cells: columns
                    .iter()
                    .map(|&column| self.cell(&[prefix, index.as_slice(), &[column]].concat()))
                    .collect(),
            };
            let is_trimmed = |shown: &[Value], dimension: usize| (shown.len() as u64) < length(&dimensions[dimension]);
            grids.push(Grid {
                title: self.title(prefix),
                columns: columns.iter().map(|&column| self.label(last, column)).collect(),
                rows: match &rows {
                    Some(rows) => rows.iter().copied().map(Some).map(row).collect(),
                    None => vec![row(None)],
                },
                trimmed: is_trimmed(&columns, last) || rows.is_some_and(|rows| is_trimmed(&rows, fixed)),
            });
        }
    }

    fn shown(&self, vars: &[VarId], dimension: usize) -> Vec<Value> {
        let whole = &self.array.dimensions[dimension];
        if length(whole) <= LONGEST_WHOLE {
            return (whole.low..=whole.high).collect();
        }
        vars.iter().map(|&var| self.indices(var)[dimension]).collect::<BTreeSet<_>>().into_iter().collect()
    }

    fn label(&self, dimension: usize, index: Value) -> String {
        self.model.value_text(self.array.dimensions[dimension].kind, index)
    }

    fn title(&self, prefix: &[Value]) -> String {
        if prefix.is_empty() {
            return self.array.name.clone();
        }
        let index = |dimension| prefix.get(dimension).map_or("..".to_owned(), |&index| self.label(dimension, index));
        format!("{}[{}]", self.array.name, (0..self.array.dimensions.len()).map(index).join(", "))
    }

    fn cell(&self, indices: &[Value]) -> Cell {
        let steps = self.array.dimensions.iter().zip(indices);
        let offset =
            steps.fold(0, |offset, (dimension, index)| offset * length(dimension) + index.abs_diff(dimension.low));
        let var = VarId(self.array.first.0 + offset as u32);
        let variable = &self.model.variables[var.index()];
        let value = self.example.get(var).map(|value| self.model.value_text(variable.kind, value));
        Cell { variable: variable.name.clone(), value }
    }
}

fn length(dimension: &Dimension) -> u64 {
    dimension.high.abs_diff(dimension.low) + 1
}
