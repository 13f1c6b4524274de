//! An array as a grid, with the totals and the data of its rows and columns.

use itertools::Itertools;

use super::data::{Data, YES, is_same, length};
use super::{Canvas, MOST_GROUPS, SO_FAR, Shown, add_data_column, add_data_row, facts, names, total};
use crate::model::{Dimension, Kind, Value, VarId};
use crate::session::layout::grid::{self, Slice};
use crate::session::layout::picture::{Heading, Picture, PictureKind, Piece, text_cell};

/// With more values than this, their counts would take more room than the grid.
const MOST_COUNTED: u64 = 6;
/// Marks the cells for which an array of flags is on.
const FOOTNOTES: [&str; 3] = ["*", "†", "‡"];

pub fn draw(canvas: &Canvas<'_>, shown: &Shown<'_>) -> Vec<Picture> {
    let slices = grid::slices(canvas.model, shown.array, shown.vars, !canvas.is_full());
    slices.iter().map(|slice| Matrix::new(canvas, shown, slice).draw()).collect()
}

struct Matrix<'a> {
    canvas: &'a Canvas<'a>,
    shown: &'a Shown<'a>,
    slice: &'a Slice,
    vars: Vec<Vec<VarId>>,
    value_axis: Dimension,
    column_axis: &'a Dimension,
}

impl<'a> Matrix<'a> {
    fn new(canvas: &'a Canvas<'a>, shown: &'a Shown<'a>, slice: &'a Slice) -> Self {
        let column_axis = shown.array.dimensions.last().expect("single variables are drawn elsewhere");
        let vars = slice.vars(shown.array);
        Self { canvas, shown, slice, vars, value_axis: canvas.value_axis(shown), column_axis }
    }

    fn draw(&self) -> Picture {
        let (canvas, dimensions) = (self.canvas, &self.shown.array.dimensions);
        let place = self.slice.prefix.iter().zip(dimensions).map(|(&index, axis)| canvas.long_label(axis, index));
        let place = place.collect_vec().join(", ");
        let title = if place.is_empty() {
            self.shown.array.name.clone()
        } else {
            format!("{}, {place}", self.shown.array.name)
        };
        let mut picture =
            Picture::new(PictureKind::Grid, title, canvas.column_headings(self.column_axis, &self.slice.columns));
        let same_shape = canvas.relevant().filter(|data| dimensions.len() > 1 && data.has_dimensions(dimensions));
        let notes = same_shape.take(FOOTNOTES.len()).zip(FOOTNOTES).collect_vec();
        for (at, vars) in self.vars.iter().enumerate() {
            let heading = match &self.slice.rows {
                Some(rows) => canvas.heading(self.row_axis(), rows[at], "row"),
                None => Heading::default(),
            };
            picture.add_row(heading, vars.iter().map(|&var| vec![self.noted_piece(var, &notes)]));
        }
        if !place.is_empty() {
            let headings = picture.rows.iter_mut().map(|row| &mut row.heading).chain(&mut picture.columns);
            headings.filter(|it| !it.name.is_empty()).for_each(|it| it.name = format!("{place} {}", it.name));
        }
        self.explain_notes(&mut picture, &notes);
        match &self.slice.rows {
            Some(rows) => self.add_margins(&mut picture, rows),
            None => self.add_looked_up_data(&mut picture),
        }
        picture
    }

    fn row_axis(&self) -> &Dimension {
        &self.shown.array.dimensions[self.slice.prefix.len()]
    }

    fn noted_piece(&self, var: VarId, notes: &[(&Data<'_>, &str)]) -> Piece {
        let (piece, indices) = (self.canvas.piece(var), self.canvas.indices(var));
        if piece.variables.is_empty() {
            return piece;
        }
        let (flags, others): (Vec<&(&Data<'_>, &str)>, Vec<_>) = notes.iter().partition(|(data, _)| data.is_flag);
        let signs = flags.iter().filter(|(data, _)| data.value(indices) == Some(1)).map(|(_, sign)| sign).join("");
        let texts = others.iter().filter_map(|(data, _)| data.text(indices)).join(", ");
        Piece { note: if texts.is_empty() { signs } else { format!("{signs} ({texts})") }, ..piece }
    }

    fn explain_notes(&self, picture: &mut Picture, notes: &[(&Data<'_>, &str)]) {
        let written = picture.rows.iter().flat_map(|row| &row.cells).flatten().map(|piece| &piece.note).join("");
        notes.iter().for_each(|(data, _)| data.is_drawn.set(true));
        let flags = notes.iter().filter(|(_, sign)| written.contains(sign));
        picture.notes.extend(flags.map(|(data, sign)| format!("{sign} {}", data.name)));
        if written.contains('(') {
            let others = notes.iter().filter(|(data, _)| !data.is_flag).map(|(data, _)| data.name).join(", ");
            picture.notes.push(format!("In brackets: {others}"));
        }
    }

    /// Under each value of a sequence, what the data says of that value.
    fn add_looked_up_data(&self, picture: &mut Picture) {
        let canvas = self.canvas;
        for column in canvas.along(self.column_axis) {
            add_data_row(picture, &column, self.slice.columns.iter().copied().map(Some));
        }
        if length(&self.value_axis) <= MOST_GROUPS && !is_same(&self.value_axis, self.column_axis) {
            for column in canvas.across(&self.value_axis) {
                add_data_row(picture, &column, self.vars[0].iter().map(|&var| canvas.example.get(var)));
            }
        }
    }

    fn add_margins(&self, picture: &mut Picture, rows: &[Value]) {
        let canvas = self.canvas;
        let (mut of_rows, mut of_columns) = (canvas.along(self.row_axis()), canvas.along(self.column_axis));
        let is_square = is_same(self.row_axis(), self.column_axis);
        if is_square {
            of_rows.retain(|column| !names::suggests(&column.name, names::COLUMN));
            of_columns.retain(|column| names::suggests(&column.name, names::COLUMN));
        }
        // In a model without a number to compare them with, as a Sudoku is, totals are only noise.
        let has_use_for_totals = canvas.is_full() && canvas.data.iter().any(|data| facts::is_news(canvas, data));
        let tallies = if has_use_for_totals { self.tallies() } else { Vec::new() };
        let columns = (0..self.slice.columns.len()).map(|at| self.vars.iter().map(|row| row[at]).collect_vec());
        let columns = columns.collect_vec();

        let is_slice = !self.slice.prefix.is_empty();
        // Columns of counts beside each of several slices would fill the screen.
        for (name, counted) in tallies.iter().filter(|(_, counted)| !(is_slice && counted.is_some())) {
            let cells = self.vars.iter().map(|row| text_cell(self.tally(row, *counted))).collect_vec();
            if cells.iter().any(|cell| !cell.is_empty()) {
                picture.add_column(Heading::aside(name), cells);
            }
        }
        of_rows.iter().for_each(|column| add_data_column(picture, column, rows));
        if !is_slice {
            self.add_column_tallies(picture, &tallies, &columns);
        } else if !tallies.is_empty() {
            let whole = self.vars.concat();
            let totals = tallies.iter().filter_map(|(name, it)| Some(format!("{name} {}", self.tally(&whole, *it)?)));
            let totals = totals.collect_vec();
            picture.notes.extend((!totals.is_empty()).then(|| format!("In all: {}", totals.join(", "))));
        }
        for column in &of_columns {
            add_data_row(picture, column, self.slice.columns.iter().copied().map(Some));
        }
        if is_square
            && self.value_axis.kind == Kind::Int
            && !tallies.is_empty()
            && self.slice.rows.as_ref() == Some(&self.slice.columns)
        {
            let diagonal = |is_falling: bool| {
                let vars = self.vars.iter().enumerate();
                let vars = vars.map(|(at, row)| row[if is_falling { at } else { row.len() - 1 - at }]).collect_vec();
                vars.iter().all(|&var| canvas.example.get(var).is_some()).then(|| self.tally(&vars, None))?
            };
            let totals = [("↘", true), ("↙", false)].into_iter();
            picture
                .notes
                .extend(totals.filter_map(|(arrow, way)| Some(format!("Diagonal {arrow} total: {}", diagonal(way)?))));
        }
    }

    /// What is worked out for a row or column: a name, and the value that is counted, or `None` for the sum.
    fn tallies(&self) -> Vec<(String, Option<Value>)> {
        let axis = &self.value_axis;
        match axis.kind {
            Kind::Int => vec![("total".to_owned(), None)],
            Kind::Bool => vec![(format!("total {YES}"), None)],
            Kind::Enum(_) if length(axis) > MOST_COUNTED => Vec::new(),
            Kind::Enum(_) => {
                (axis.low..=axis.high).map(|value| (self.canvas.label(axis, value), Some(value))).collect()
            }
        }
    }

    /// Over the values that are shown. `None` if there is none, or if a few of many leave a count at 0.
    fn tally(&self, vars: &[VarId], counted: Option<Value>) -> Option<String> {
        let values = vars.iter().filter_map(|&var| self.canvas.example.get(var)).collect_vec();
        let tally = total(values.iter().map(|&it| counted.map_or(it.into(), |counted| (it == counted).into())))?;
        let sign = if values.len() < vars.len() { SO_FAR } else { "" };
        (tally != 0 || 2 * values.len() >= vars.len()).then(|| format!("{tally}{sign}"))
    }

    /// A table on the columns and the values, such as a demand for each day and shift, stands beside the counts.
    fn add_column_tallies(&self, picture: &mut Picture, tallies: &[(String, Option<Value>)], columns: &[Vec<VarId>]) {
        let tables = self.canvas.across(self.column_axis);
        let wanted = |counted: Option<Value>| {
            let is_for = |(axis, index): (&Dimension, Value)| is_same(axis, &self.value_axis) && Some(index) == counted;
            tables.iter().find(|column| column.data.is_amount() && column.place_in_table().is_some_and(is_for))
        };
        if let Some(table) = tallies.iter().find_map(|(_, counted)| wanted(*counted)) {
            picture.add_caption(format!("count / {}", table.data.name));
        }
        for (name, counted) in tallies {
            let cells = columns.iter().zip(&self.slice.columns).map(|(vars, &index)| {
                let given = wanted(*counted).and_then(|table| table.text(index));
                text_cell(self.tally(vars, *counted).map(|tally| [tally].into_iter().chain(given).join("/")))
            });
            picture.add_row(Heading::aside(name), cells);
        }
    }
}
