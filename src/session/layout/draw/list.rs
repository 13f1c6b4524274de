//! An array of one dimension that has data on its index: a row for each entry, as on an invoice.

use itertools::Itertools;

use super::{Canvas, Shown, add_data_column, names, total};
use crate::model::Kind;
use crate::session::layout::picture::{Heading, Picture, PictureKind, text_cell};

/// `None` for an array that reads better as a grid.
pub fn draw(canvas: &Canvas<'_>, shown: &Shown<'_>) -> Option<Picture> {
    let [axis] = &shown.array.dimensions[..] else { return None };
    let columns = canvas.along(axis).into_iter().chain(canvas.across(axis)).collect_vec();
    if columns.is_empty() || names::suggests(&axis.text, names::SEQUENCE) {
        return None;
    }
    let indices = shown.vars.iter().map(|&var| canvas.indices(var)[0]).collect_vec();
    let title = names::noun(axis).unwrap_or_default();
    let mut picture = Picture::new(PictureKind::Grid, title, vec![Heading::new(&shown.array.name, &shown.array.name)]);
    for (&var, &index) in shown.vars.iter().zip(&indices) {
        picture.add_row(canvas.heading(axis, index, "row"), [vec![canvas.piece(var)]]);
    }
    let columns =
        columns.iter().filter(|column| indices.iter().any(|&index| column.text(index).is_some())).collect_vec();
    columns.iter().for_each(|column| add_data_column(&mut picture, column, &indices));

    let values = canvas.value_axis(shown);
    if values.low != 0 || matches!(values.kind, Kind::Enum(_)) || indices.len() < 2 {
        return Some(picture);
    }
    let amounts = shown.vars.iter().filter_map(|&var| canvas.example.get(var)).map(i128::from).collect_vec();
    let weighted = columns.iter().map(|column| {
        let is_weight = column.data.is_amount() && !names::suggests(column.data.name, names::LIMIT);
        let products =
            indices.iter().zip(&amounts).filter_map(|(&index, amount)| Some(i128::from(column.value(index)?) * amount));
        total(products).filter(|_| is_weight)
    });
    let weighted = weighted.collect_vec();
    if weighted.iter().any(Option::is_some) {
        picture.notes.push(format!("Totals count each row as often as {} says.", shown.array.name));
    }
    let totals = [total(amounts)].into_iter().chain(weighted);
    picture.add_row(Heading::aside("total"), totals.map(|total| canvas.total_cell(shown, total)));

    // What the totals of a table's columns may have to reach, such as a need for each nutrient.
    for data in &canvas.data {
        let texts =
            columns.iter().map(|column| column.place_in_table().and_then(|(axis, at)| data.along(axis)?.text(at)));
        let texts = texts.collect_vec();
        if texts.iter().any(Option::is_some) {
            picture.add_row(Heading::aside(data.name), [None].into_iter().chain(texts).map(text_cell));
        }
    }
    Some(picture)
}
