//! Items under the van, the table or the room that each is given.

use itertools::Itertools;

use super::data::{Column, is_same, length};
use super::{Canvas, MOST_GROUPS, Shown, add_data_column, add_data_row, colour, names, total};
use crate::model::{Dimension, Kind, Value, VarId};
use crate::session::layout::picture::{Heading, Picture, PictureKind, Piece};

/// Whether the array's values are places to put its indices in, and not amounts or steps of a sequence.
pub fn suit(canvas: &Canvas<'_>, shown: &Shown<'_>) -> bool {
    let [items] = &shown.array.dimensions[..] else { return false };
    let places = canvas.value_axis(shown);
    let is_named_after_them = names::noun(&places).is_some_and(|noun| names::words(&shown.array.name).contains(&noun));
    let are_places = match places.kind {
        Kind::Bool => false,
        Kind::Int => places.low == 1 && (is_named_after_them || canvas.has_data_on(&places)),
        Kind::Enum(_) => is_named_after_them || items.kind != Kind::Int || canvas.has_data_on(items),
    };
    let has_all = |var| canvas.example.get(var).is_some_and(|value| (places.low..=places.high).contains(&value));
    are_places
        && length(&places) <= MOST_GROUPS
        && !is_same(items, &places)
        && !names::suggests(&items.text, names::SEQUENCE)
        && shown.vars.iter().copied().all(has_all)
}

pub fn make_a_timetable(canvas: &Canvas<'_>, first: &Shown<'_>, second: &Shown<'_>) -> bool {
    suit(canvas, first) && suit(canvas, second) && is_same(&first.array.dimensions[0], &second.array.dimensions[0])
}

struct Items<'a> {
    canvas: &'a Canvas<'a>,
    axis: &'a Dimension,
    data: Vec<Column<'a>>,
}

impl<'a> Items<'a> {
    fn of(canvas: &'a Canvas<'a>, shown: &'a Shown<'a>) -> Self {
        let axis = &shown.array.dimensions[0];
        Self { canvas, axis, data: canvas.along(axis) }
    }

    fn piece(&self, vars: &[VarId], place: Value) -> Piece {
        let index = self.canvas.indices(vars[0])[0];
        let note = |column: &Column<'_>| {
            column.text(index).map(|text| if column.is_flag() { column.name.clone() } else { text })
        };
        let notes = self.data.iter().filter_map(note).join(", ");
        Piece {
            text: self.canvas.label(self.axis, index),
            variables: vars.iter().map(|var| self.canvas.model.variables[var.index()].name.clone()).collect(),
            note: if notes.is_empty() { notes } else { format!(" ({notes})") },
            colour: Some(colour(place)),
            span: None,
        }
    }

    /// `parcel (weight)`: what a piece and its note are.
    fn legend(&self) -> String {
        let noun = names::noun(self.axis).unwrap_or_else(|| "index".to_owned());
        let noted = self.data.iter().filter(|column| !column.is_flag()).map(|column| &column.name).join(", ");
        if noted.is_empty() { noun } else { format!("{noun} ({noted})") }
    }
}

/// An empty place says something too, but not in a brief picture.
fn places(canvas: &Canvas<'_>, shown: &Shown<'_>, axis: &Dimension) -> Vec<Value> {
    let is_taken = |place: &Value| shown.vars.iter().any(|&var| canvas.example.get(var) == Some(*place));
    (axis.low..=axis.high).filter(|place| canvas.is_full() || is_taken(place)).collect()
}

pub fn draw(canvas: &Canvas<'_>, shown: &Shown<'_>) -> Picture {
    let (items, axis) = (Items::of(canvas, shown), canvas.value_axis(shown));
    let places = places(canvas, shown, &axis);
    let members = |place| shown.vars.iter().copied().filter(move |&var| canvas.example.get(var) == Some(place));
    let mut picture = Picture::new(PictureKind::Groups, &shown.array.name, vec![Heading::new(items.legend(), "")]);
    for &place in &places {
        picture.add_row(
            canvas.heading(&axis, place, "group"),
            [members(place).map(|var| items.piece(&[var], place)).collect()],
        );
    }
    picture.add_column(
        Heading::aside("count"),
        places.iter().map(|&place| canvas.total_cell(shown, Some(members(place).count()))),
    );
    for column in items.data.iter().filter(|column| column.data.is_amount()) {
        let load = |place| total(members(place).filter_map(|var| column.value(canvas.indices(var)[0])).map(i128::from));
        picture.add_column(
            Heading::aside(&column.name),
            places.iter().map(|&place| canvas.total_cell(shown, load(place))),
        );
    }
    canvas.along(&axis).iter().for_each(|column| add_data_column(&mut picture, column, &places));
    picture
}

/// An item with a value in only one of the arrays stands in a last row or column.
pub fn timetable(canvas: &Canvas<'_>, first: &Shown<'_>, second: &Shown<'_>) -> Picture {
    let is_time = |shown: &Shown<'_>| names::suggests(&shown.array.name, names::SEQUENCE);
    let (down, along) = if is_time(second) && !is_time(first) { (second, first) } else { (first, second) };
    let items = Items::of(canvas, down);
    let by_item = down.vars.iter().chain(along.vars).copied().into_group_map_by(|&var| canvas.indices(var)[0]);
    let by_item = by_item.into_iter().sorted().map(|(_, vars)| vars).collect_vec();
    let place = |vars: &[VarId], shown: &Shown<'_>| {
        vars.iter().find(|var| shown.vars.binary_search(var).is_ok()).and_then(|&var| canvas.example.get(var))
    };
    let side = |shown: &Shown<'_>, way: &str| {
        let axis = canvas.value_axis(shown);
        let known = places(canvas, shown, &axis);
        let mut headings = known.iter().map(|&place| (Some(place), canvas.heading(&axis, place, way))).collect_vec();
        if shown.vars.len() < by_item.len() {
            headings.push((None, Heading::new(format!("{} not shown", shown.array.name), "")));
        }
        (axis, known, headings)
    };
    let ((row_axis, row_places, rows), (column_axis, _, columns)) = (side(down, "row"), side(along, "column"));

    let headings = columns.iter().map(|(_, heading)| heading.clone()).collect();
    let mut picture =
        Picture::new(PictureKind::Timetable, format!("{}, {}", down.array.name, along.array.name), headings);
    for (row, heading) in rows {
        let cell = |&(column, _): &(Option<Value>, Heading)| {
            let here = by_item.iter().filter(|vars| (place(vars, down), place(vars, along)) == (row, column));
            here.map(|vars| items.piece(vars, column.unwrap_or(0))).collect()
        };
        picture.add_row(heading, columns.iter().map(cell));
    }
    canvas.along(&row_axis).iter().for_each(|column| add_data_column(&mut picture, column, &row_places));
    for column in canvas.along(&column_axis) {
        add_data_row(&mut picture, &column, columns.iter().map(|&(place, _)| place));
    }
    picture
        .notes
        .extend(items.data.iter().any(|column| !column.is_flag()).then(|| format!("Each entry: {}", items.legend())));
    picture
}
