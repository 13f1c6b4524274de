//! An example's values, arranged as its arrays are, with nothing beside them.

use std::collections::BTreeSet;

use itertools::Itertools;
use serde::Serialize;

use super::draw::length;
use crate::model::{Example, Model, Value, VarArray, VarId, offset};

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

/// The part of an array that one grid shows.
pub struct Slice {
    /// The indices that it holds fixed.
    pub prefix: Vec<Value>,
    /// `None` when only one dimension is left.
    pub rows: Option<Vec<Value>>,
    pub columns: Vec<Value>,
}

impl Slice {
    /// Row by row.
    pub fn vars(&self, array: &VarArray) -> Vec<Vec<VarId>> {
        let var = |row: Option<Value>, column| {
            let indices = [&self.prefix[..], row.as_slice(), &[column]].concat();
            let at = offset(&array.dimensions, indices.into_iter().map(Some)).expect("the indices are the array's");
            VarId(array.first.0 + at as u32)
        };
        let rows = self.rows.as_ref().map_or(vec![None], |rows| rows.iter().copied().map(Some).collect());
        rows.into_iter().map(|row| self.columns.iter().map(|&column| var(row, column)).collect()).collect()
    }
}

/// The slices that hold `vars`, which ascend. With `is_tight`, no row or column without one of them is kept.
pub fn slices(model: &Model, array: &VarArray, vars: &[VarId], is_tight: bool) -> Vec<Slice> {
    let indices = |var: VarId| &model.variables[var.index()].indices;
    let shown = |vars: &[VarId], dimension: usize| -> Vec<Value> {
        let whole = &array.dimensions[dimension];
        if length(whole) <= LONGEST_WHOLE && !is_tight {
            return (whole.low..=whole.high).collect();
        }
        vars.iter().map(|&var| indices(var)[dimension]).collect::<BTreeSet<_>>().into_iter().collect()
    };
    let last = array.dimensions.len() - 1;
    let slice = |vars: &[VarId], fixed: usize| Slice {
        prefix: indices(vars[0])[..fixed].to_vec(),
        rows: (fixed < last).then(|| shown(vars, fixed)),
        columns: shown(vars, last),
    };
    let agree = |fixed: usize| move |a: &VarId, b: &VarId| indices(*a)[..fixed] == indices(*b)[..fixed];
    let fixed = last.saturating_sub(1);
    let slices = vars.chunk_by(agree(fixed)).flat_map(|vars| match slice(vars, fixed) {
        Slice { rows: Some(rows), columns, .. } if rows.len() * columns.len() > MOST_CELLS => {
            vars.chunk_by(agree(last)).map(|row| slice(row, last)).collect()
        }
        whole => vec![whole],
    });
    slices.collect()
}

/// The single variables, and a grid for each array or slice that has a value.
pub fn arrange(model: &Model, example: &Example) -> (Vec<Cell>, Vec<Grid>) {
    let (mut singles, mut grids) = (Vec::new(), Vec::new());
    let vars: Vec<VarId> = example.vars().collect();
    let array_of = |var: &VarId| model.variables[var.index()].array;
    for vars in vars.chunk_by(|a, b| array_of(a) == array_of(b)) {
        let array = &model.arrays[array_of(&vars[0])];
        if array.dimensions.is_empty() {
            singles.push(cell(model, example, vars[0]));
        } else {
            grids.extend(slices(model, array, vars, false).iter().map(|slice| grid(model, example, array, slice)));
        }
    }
    (singles, grids)
}

fn grid(model: &Model, example: &Example, array: &VarArray, slice: &Slice) -> Grid {
    let (dimensions, fixed) = (&array.dimensions, slice.prefix.len());
    let last = dimensions.len() - 1;
    let label = |dimension: usize, index| model.value_text(dimensions[dimension].kind, index);
    let index = |dimension| slice.prefix.get(dimension).map_or("..".to_owned(), |&index| label(dimension, index));
    let rows = slice.vars(array).into_iter().enumerate().map(|(at, vars)| Row {
        label: slice.rows.as_ref().map(|rows| label(fixed, rows[at])).unwrap_or_default(),
        cells: vars.into_iter().map(|var| cell(model, example, var)).collect(),
    });
    let is_trimmed = |shown: &[Value], dimension: usize| (shown.len() as u64) < length(&dimensions[dimension]);
    Grid {
        title: if fixed == 0 {
            array.name.clone()
        } else {
            format!("{}[{}]", array.name, (0..=last).map(index).join(", "))
        },
        columns: slice.columns.iter().map(|&column| label(last, column)).collect(),
        rows: rows.collect(),
        trimmed: is_trimmed(&slice.columns, last) || slice.rows.as_ref().is_some_and(|rows| is_trimmed(rows, fixed)),
    }
}

fn cell(model: &Model, example: &Example, var: VarId) -> Cell {
    let variable = &model.variables[var.index()];
    Cell {
        variable: variable.name.clone(),
        value: example.get(var).map(|value| model.value_text(variable.kind, value)),
    }
}
