//! Rows of cells, whether they come from a text or from a workbook.

use std::sync::Arc;

use csv::StringRecord;
use itertools::Itertools;

use crate::model::VarId;

#[derive(Debug, Default)]
pub struct Sheet {
    /// `None` for a text file.
    pub name: Option<String>,
    pub is_hidden: bool,
    /// Without the empty ones.
    pub rows: Vec<Arc<Row>>,
}

#[derive(Debug, Default)]
pub struct Row {
    /// From 1.
    pub line: usize,
    /// An empty row comes before it.
    pub follows_gap: bool,
    /// Trimmed.
    pub cells: StringRecord,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or_default()
    }

    /// The cells that are not empty, with their columns.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &str)> {
        self.cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty())
    }

    pub fn first(&self) -> &str {
        self.filled().next().map_or("", |(_, cell)| cell)
    }
}

/// Where a table's rows and columns have their labels.
#[derive(Debug, Default)]
pub struct Labels {
    pub header: Arc<Row>,
    pub columns: Vec<usize>,
    /// A title that gives one more index.
    pub title: Option<String>,
}

/// Where a variable's value stands.
#[derive(Clone, Debug)]
pub struct Cell {
    pub var: VarId,
    pub column: u32,
    pub row: Arc<Row>,
    pub labels: Arc<Labels>,
}

impl Cell {
    pub fn text(&self) -> &str {
        self.row.cell(self.column as usize)
    }

    /// `C3`
    pub fn address(&self) -> String {
        format!("{}{}", column_name(self.column as usize), self.row.line)
    }

    /// `Ana, Tue: N (C3)`
    pub fn words(&self) -> String {
        let Labels { header, columns, title } = &*self.labels;
        let of_row = columns.iter().map(|&column| self.row.cell(column));
        let labels = title.as_deref().into_iter().chain(of_row).chain([header.cell(self.column as usize)]);
        let labels = labels.filter(|label| !label.is_empty()).join(", ");
        let text = if self.text().is_empty() { "blank" } else { self.text() };
        format!("{labels}{}{text} ({})", if labels.is_empty() { "" } else { ": " }, self.address())
    }
}

/// `A` for 0, `AA` for 26.
pub fn column_name(column: usize) -> String {
    let letter = char::from(b'A' + (column % 26) as u8);
    if column < 26 { letter.into() } else { format!("{}{letter}", column_name(column / 26 - 1)) }
}
