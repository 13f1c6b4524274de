//! The one shape that every drawing has: a table, whose cells hold pieces of text. Fronts need to know no other.

use serde::Serialize;

use crate::model::Value;

/// Stands for a variable that has no value in the example.
pub const BLANK: &str = "·";
/// How many colours a front has to tell apart.
pub const COLOURS: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Picture {
    pub form: PictureKind,
    pub title: String,
    pub columns: Vec<Heading>,
    pub rows: Vec<Row>,
    /// Lines that explain the picture, to stand under it.
    pub notes: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum PictureKind {
    /// The variables that are in no array, one to a row.
    Singles,
    Grid,
    /// Items under the value that they take.
    Groups,
    /// Items under the values that they take in two arrays.
    Timetable,
    Timeline,
    /// Holds no variable.
    Data,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Heading {
    pub text: String,
    /// Tells the row or column from all others of the question, as `text` need not.
    pub name: String,
    /// Those that have a value in the row or column.
    pub variables: Vec<String>,
    /// It holds data or totals.
    pub aside: bool,
    /// The column is a time axis between these two.
    pub scale: Option<[Value; 2]>,
}

/// A row without cells is a caption for the rows under it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Row {
    pub heading: Heading,
    pub cells: Vec<Vec<Piece>>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Piece {
    pub text: String,
    /// Those whose values it shows. Empty for data, totals and blanks.
    pub variables: Vec<String>,
    /// Data that belongs to it, to follow the text.
    pub note: String,
    /// Below [`COLOURS`]. It only ever repeats what the text or the place says.
    pub colour: Option<usize>,
    /// Its start and its end on the column's scale. With a text, that is the amount in use meanwhile.
    pub span: Option<[Value; 2]>,
}

impl Heading {
    pub fn new(text: impl Into<String>, name: impl Into<String>) -> Self {
        Self { text: text.into(), name: name.into(), ..Self::default() }
    }

    pub fn aside(text: impl Into<String>) -> Self {
        Self { text: text.into(), aside: true, ..Self::default() }
    }
}

impl Piece {
    pub fn plain(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }
}

/// A cell with this text, or an empty one.
pub fn text_cell(text: Option<impl ToString>) -> Vec<Piece> {
    text.iter().map(|text| Piece::plain(text.to_string())).collect()
}

impl Picture {
    pub fn new(form: PictureKind, title: impl Into<String>, columns: Vec<Heading>) -> Self {
        Self { form, title: title.into(), columns, rows: Vec::new(), notes: Vec::new() }
    }

    /// Columns beyond `cells` are left empty.
    pub fn add_row(&mut self, heading: Heading, cells: impl IntoIterator<Item = Vec<Piece>>) {
        let cells = cells.into_iter().chain(std::iter::repeat(Vec::new())).take(self.columns.len()).collect();
        self.rows.push(Row { heading, cells });
    }

    pub fn add_caption(&mut self, text: impl Into<String>) {
        self.rows.push(Row { heading: Heading::aside(text), cells: Vec::new() });
    }

    /// Rows beyond `cells` are left empty.
    pub fn add_column(&mut self, heading: Heading, cells: impl IntoIterator<Item = Vec<Piece>>) {
        self.columns.push(heading);
        let mut cells = cells.into_iter();
        for row in self.rows.iter_mut().filter(|row| !row.cells.is_empty()) {
            row.cells.push(cells.next().unwrap_or_default());
        }
    }

    /// Gives each named row and column the variables in it.
    pub fn gather_variables(&mut self) {
        for row in &mut self.rows {
            for (column, cell) in self.columns.iter_mut().zip(&row.cells) {
                for heading in [column, &mut row.heading].into_iter().filter(|heading| !heading.name.is_empty()) {
                    heading.variables.extend(cell.iter().flat_map(|piece| piece.variables.iter().cloned()));
                }
            }
        }
    }

    /// The rows, columns and groups that can be marked at fault as a whole.
    pub fn parts(&self) -> impl Iterator<Item = &Heading> {
        self.rows.iter().map(|row| &row.heading).chain(&self.columns).filter(|heading| !heading.variables.is_empty())
    }
}
