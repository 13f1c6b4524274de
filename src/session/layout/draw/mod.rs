//! Chooses the picture that suits each array of an example, and puts beside it what a person needs in order to judge.

mod data;
mod facts;
mod groups;
mod list;
mod matrix;
mod names;
mod timeline;

use std::fmt::Display;

use itertools::Itertools;

pub use data::length;

use super::picture::{BLANK, COLOURS, Heading, Picture, PictureKind, Piece, text_cell};
use crate::model::{Dimension, Example, Kind, Model, Value, VarArray, VarId};
use data::{Column, Data};

/// With more values than this, they are neither counted nor made into groups.
const MOST_GROUPS: u64 = 20;
/// Follows a total to which values that are not shown will add. Without it, a part would seem to fall short.
const SO_FAR: &str = "+";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail<'a> {
    /// For an example that is to be judged.
    Full,
    /// For a case that illustrates a rule: only the rows in play, and only the data that this code of the rule names.
    Brief(&'a str),
}

/// The pictures, which between them show each value once, and lines of data that none of them has.
pub fn example(model: &Model, example: &Example, detail: Detail<'_>) -> (Vec<Picture>, Vec<String>) {
    let canvas = Canvas { model, example, detail, data: Data::all(model, example) };
    let vars = example.vars().collect_vec();
    let array_of = |var: &VarId| model.variables[var.index()].array;
    let in_play = vars.chunk_by(|a, b| array_of(a) == array_of(b));
    let (singles, mut arrays): (Vec<_>, Vec<_>) = in_play
        .map(|vars| Shown { array: &model.arrays[array_of(&vars[0])], vars })
        .partition(|shown| shown.array.dimensions.is_empty());

    let mut pictures = Vec::from_iter(canvas.singles(&singles));
    while !arrays.is_empty() {
        let shown = arrays.remove(0);
        let partner = arrays.iter().position(|other| groups::make_a_timetable(&canvas, &shown, other));
        if let Some(timeline) = timeline::draw(&canvas, &shown) {
            pictures.push(timeline);
        } else if let Some(partner) = partner {
            pictures.push(groups::timetable(&canvas, &shown, &arrays.remove(partner)));
        } else if groups::suit(&canvas, &shown) {
            pictures.push(groups::draw(&canvas, &shown));
        } else {
            match list::draw(&canvas, &shown) {
                Some(list) => pictures.push(list),
                None => pictures.extend(matrix::draw(&canvas, &shown)),
            }
            pictures.extend(facts::counts(&canvas, &shown));
        }
    }
    pictures.iter_mut().for_each(Picture::gather_variables);
    if !canvas.is_full() {
        return (pictures, Vec::new());
    }
    let has_open_total = |picture: &&mut Picture| {
        let mut pieces = picture.rows.iter().flat_map(|row| &row.cells).flatten();
        pieces.any(|piece| piece.variables.is_empty() && piece.text.contains(SO_FAR))
    };
    if let Some(last) = pictures.iter_mut().rfind(has_open_total) {
        last.notes.push(format!("{SO_FAR} so far, without the values that are not shown"));
    }
    pictures.extend(facts::tables(&canvas));
    (pictures, facts::lines(&canvas))
}

struct Canvas<'a> {
    model: &'a Model,
    example: &'a Example,
    detail: Detail<'a>,
    data: Vec<Data<'a>>,
}

/// An array, and those of its variables that have a value. There is at least one.
struct Shown<'a> {
    array: &'a VarArray,
    vars: &'a [VarId],
}

impl Canvas<'_> {
    fn singles(&self, singles: &[Shown<'_>]) -> Option<Picture> {
        let mut picture = Picture::new(PictureKind::Singles, "", vec![Heading::default()]);
        for &var in singles.iter().flat_map(|shown| shown.vars) {
            let variable = &self.model.variables[var.index()];
            let mut piece = self.piece(var);
            if variable.kind == Kind::Bool {
                piece.text += if self.example.get(var) == Some(0) { " no" } else { " yes" };
            }
            picture.add_row(Heading::new(&variable.name, ""), [vec![piece]]);
        }
        (!singles.is_empty()).then_some(picture)
    }

    fn piece(&self, var: VarId) -> Piece {
        let variable = &self.model.variables[var.index()];
        let Some(value) = self.example.get(var) else { return Piece::plain(BLANK) };
        let (text, colour) = match variable.kind {
            Kind::Int => (value.to_string(), None),
            Kind::Bool => (data::tick(value).to_owned(), Some(if value == 0 { COLOURS - 1 } else { 1 })),
            kind @ Kind::Enum(_) => (data::label(self.model, kind, value), Some(colour(value))),
        };
        Piece { text, colour, variables: vec![variable.name.clone()], ..Piece::default() }
    }

    fn indices(&self, var: VarId) -> &[Value] {
        &self.model.variables[var.index()].indices
    }

    fn label(&self, axis: &Dimension, index: Value) -> String {
        data::label(self.model, axis.kind, index)
    }

    /// `ana`, or `day 3` where a number alone would not say what it counts.
    fn long_label(&self, axis: &Dimension, index: Value) -> String {
        let noun = names::noun(axis).filter(|_| axis.kind == Kind::Int);
        noun.into_iter().chain([self.label(axis, index)]).join(" ")
    }

    /// `way` is `row` or `column`, and names an index that is only a number.
    fn heading(&self, axis: &Dimension, index: Value, way: &str) -> Heading {
        let text = self.long_label(axis, index);
        let name = if text.parse::<Value>().is_ok() { format!("{way} {text}") } else { text.clone() };
        Heading::new(text, name)
    }

    /// Only the first says what the numbers count, which keeps the columns narrow.
    fn column_headings(&self, axis: &Dimension, indices: &[Value]) -> Vec<Heading> {
        let heading = |(at, &index)| match self.heading(axis, index, "column") {
            first if at == 0 => first,
            later => Heading { text: self.label(axis, index), ..later },
        };
        indices.iter().enumerate().map(heading).collect()
    }

    /// The values of an array's variables, as if they were one more of its dimensions.
    fn value_axis(&self, shown: &Shown<'_>) -> Dimension {
        let variable = &self.model.variables[shown.vars[0].index()];
        if let Kind::Enum(id) = variable.kind {
            let members = &self.model.enums[id.index()];
            return Dimension {
                low: 1,
                high: members.members.len() as Value,
                kind: variable.kind,
                text: members.name.clone(),
            };
        }
        let (low, high) = variable.domain.bounds().unwrap_or_default();
        // The ground model keeps how index sets are written, but not how domains are.
        let place = shown.array.place;
        let before_name = self.model.sources.file(place.file).text[..place.span.start].trim_end().trim_end_matches(':');
        let text = before_name.rsplit_once("var ").map_or("", |(_, domain)| domain.trim());
        Dimension { low, high, kind: variable.kind, text: text.to_owned() }
    }

    fn along(&self, axis: &Dimension) -> Vec<Column<'_>> {
        self.relevant().filter_map(|data| data.along(axis)).collect()
    }

    fn has_data_on(&self, axis: &Dimension) -> bool {
        self.data.iter().any(|data| data.along(axis).is_some())
    }

    fn relevant(&self) -> impl Iterator<Item = &Data<'_>> {
        self.data.iter().filter(|data| match self.detail {
            Detail::Full => true,
            Detail::Brief(code) => names::mentions(code, data.name),
        })
    }

    /// The columns of the tables on `axis` that no picture has yet.
    fn across(&self, axis: &Dimension) -> Vec<Column<'_>> {
        self.relevant().filter(|data| !data.is_drawn.get()).flat_map(|data| data.across(axis)).collect()
    }

    /// A total over all of an array's values.
    fn total_cell(&self, shown: &Shown<'_>, total: Option<impl Display>) -> Vec<Piece> {
        let is_open = self.is_full() && (shown.vars.len() as u64) < shown.array.dimensions.iter().map(length).product();
        text_cell(total.map(|total| format!("{total}{}", if is_open { SO_FAR } else { "" })))
    }

    fn is_full(&self) -> bool {
        self.detail == Detail::Full
    }
}

fn colour(value: Value) -> usize {
    (value - 1).rem_euclid(COLOURS as Value) as usize
}

/// Adds the data for the rows with these indices, unless it has nothing to say of them.
fn add_data_column(picture: &mut Picture, column: &Column<'_>, indices: &[Value]) {
    let texts = indices.iter().map(|&index| column.text(index)).collect_vec();
    if texts.iter().any(Option::is_some) {
        picture.add_column(Heading::aside(&column.name), texts.into_iter().map(text_cell));
    }
}

fn add_data_row(picture: &mut Picture, column: &Column<'_>, indices: impl IntoIterator<Item = Option<Value>>) {
    let texts = indices.into_iter().map(|index| column.text(index?)).collect_vec();
    if texts.iter().any(Option::is_some) {
        picture.add_row(Heading::aside(&column.name), texts.into_iter().map(text_cell));
    }
}

/// Wide enough for any sum of products of two values that fits in memory.
fn total(amounts: impl IntoIterator<Item = i128>) -> Option<i128> {
    amounts.into_iter().reduce(i128::saturating_add)
}
