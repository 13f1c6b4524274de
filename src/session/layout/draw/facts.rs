//! The data that belongs to no row or column, listed under the pictures.

use itertools::Itertools;

use super::data::{Data, length};
use super::{Canvas, MOST_GROUPS, Shown, add_data_row, names};
use crate::model::{Kind, Value};
use crate::session::layout::picture::{Heading, Picture, PictureKind, text_cell};

/// More would push the question off the screen. The data file has the rest.
const MOST_LINES: usize = 12;
const MOST_ENTRIES: u64 = 20;
const MOST_TABLES: usize = 2;
const MOST_TABLE_CELLS: u64 = 64;

/// Whether the data says more than the shape of the pictures does, as the number of days does not.
pub fn is_news(canvas: &Canvas<'_>, data: &Data<'_>) -> bool {
    let mentions = |text: &str| names::mentions(text, data.name);
    let model = canvas.model;
    let of_arrays = model.arrays.iter().flat_map(|array| &array.dimensions);
    let mut dimensions = of_arrays.chain(canvas.data.iter().flat_map(|data| data.dimensions));
    let numbers_the_values = || {
        let arrays = model.arrays.iter().filter(|array| array.first.index() < model.variables.len());
        let mut domains =
            arrays.map(|array| canvas.value_axis(&Shown { array, vars: std::slice::from_ref(&array.first) }));
        domains.any(|domain| (domain.low == 1 || domain.text == data.name) && mentions(&domain.text))
    };
    !data.dimensions.is_empty() || !(dimensions.any(|dimension| mentions(&dimension.text)) || numbers_the_values())
}

/// How often each value is taken, where the model has data on the values.
pub fn counts(canvas: &Canvas<'_>, shown: &Shown<'_>) -> Option<Picture> {
    let axis = canvas.value_axis(shown);
    let columns = canvas.along(&axis).into_iter().filter(|column| !column.data.is_drawn.get()).collect_vec();
    if columns.is_empty() || length(&axis) > MOST_GROUPS || !canvas.is_full() {
        return None;
    }
    let values = (axis.low..=axis.high).collect_vec();
    let mut picture = Picture::new(PictureKind::Data, "", canvas.column_headings(&axis, &values));
    if shown.array.dimensions.len() <= 2 {
        let count = |&value| shown.vars.iter().filter(|&&var| canvas.example.get(var) == Some(value)).count();
        picture
            .add_row(Heading::aside("count"), values.iter().map(|value| canvas.total_cell(shown, Some(count(value)))));
    }
    columns.iter().for_each(|column| add_data_row(&mut picture, column, values.iter().copied().map(Some)));
    Some(picture)
}

/// A table such as `[| ana, bo | cy, hal |]`, which reads better as a list of pairs.
fn is_list_of_pairs(data: &Data<'_>) -> bool {
    matches!(data.dimensions, [_, second] if length(second) == 2 && second.kind == Kind::Int) && !data.is_flag
}

pub fn tables(canvas: &Canvas<'_>) -> Vec<Picture> {
    let table = |data: &Data<'_>| {
        let [down, along] = data.dimensions else { return None };
        if !(1..=MOST_TABLE_CELLS).contains(&length(down).saturating_mul(length(along))) {
            return None;
        }
        let columns = (along.low..=along.high).collect_vec();
        let mut picture = Picture::new(PictureKind::Data, data.name, canvas.column_headings(along, &columns));
        for row in down.low..=down.high {
            let cells = columns.iter().map(|&column| text_cell(data.text(&[row, column])));
            picture.add_row(Heading::aside(canvas.long_label(down, row)), cells);
        }
        picture.rows.iter().flat_map(|row| &row.cells).any(|cell| !cell.is_empty()).then_some(picture)
    };
    let left = canvas.data.iter().filter(|data| !data.is_drawn.get() && !is_list_of_pairs(data));
    left.filter_map(table).take(MOST_TABLES).collect()
}

/// `max_nights: 3`, `need: energy 60, iron 26` or `couples: (ana, bo), (cy, hal)`.
pub fn lines(canvas: &Canvas<'_>) -> Vec<String> {
    let line = |data: &Data<'_>| {
        let entries = |entry: &dyn Fn(Value) -> Option<String>| {
            let axis = &data.dimensions[0];
            (length(axis) <= MOST_ENTRIES).then(|| (axis.low..=axis.high).filter_map(entry).join(", "))
        };
        let text = match data.dimensions {
            [] => data.text(&[]),
            [axis] => entries(&|index| {
                let (label, text) = (canvas.long_label(axis, index), data.text(&[index])?);
                Some(if data.is_set() { format!("{label} ({text})") } else { format!("{label} = {text}") })
            }),
            [_, side] if is_list_of_pairs(data) => entries(&|index| {
                Some(format!("({}, {})", data.text(&[index, side.low])?, data.text(&[index, side.high])?))
            }),
            _ => None,
        };
        text.filter(|text| !text.is_empty()).map(|text| format!("{}: {text}", data.name))
    };
    let left = canvas.data.iter().filter(|data| !data.is_drawn.get() && is_news(canvas, data));
    left.sorted_by_key(|data| !data.is_defined()).filter_map(line).take(MOST_LINES).collect()
}
