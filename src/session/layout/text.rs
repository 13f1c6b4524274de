//! Grids and rules as lines for a fixed-width font.

use std::ops::Range;

use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::{Cell, Grid, Rule};

const EMPTY_CELL: &str = "·";
const GAP: usize = 2;

/// A part of a line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Mark {
    /// Given when the role is `Value`.
    pub variable: Option<String>,
    pub role: Role,
    pub line: usize,
    /// Byte offsets in the line.
    pub start: usize,
    pub end: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    Value,
    Empty,
    Title,
    Label,
    Code,
}

pub fn of_example(singles: &[Cell], grids: &[Grid], width: usize) -> (Vec<String>, Vec<Mark>) {
    let mut page = Page::default();
    let name_width = singles.iter().map(|cell| cell.variable.width()).max().unwrap_or(0);
    for cell in singles {
        page.new_line();
        page.mark(&cell.variable, Role::Title, None);
        page.pad(name_width - cell.variable.width());
        page.write(" = ");
        page.cell(cell);
    }
    for grid in grids {
        page.grid(grid, width);
    }
    (page.lines, page.marks)
}

pub fn of_rule(rule: &Rule, width: usize) -> (Vec<String>, Vec<Mark>) {
    let mut page = Page::default();
    if !rule.words.is_empty() {
        page.paragraph(&rule.words, Role::Title, 0, width);
        page.new_line();
    }
    page.paragraph(&rule.text, Role::Code, GAP, width);
    page.new_line();
    page.paragraph(if rule.more == 0 { "That is:" } else { "For instance:" }, Role::Label, 0, width);
    for instance in &rule.instances {
        page.paragraph(instance, Role::Code, GAP, width);
    }
    if rule.more > 0 {
        page.paragraph(&format!("and {} more", rule.more), Role::Label, GAP, width);
    }
    (page.lines, page.marks)
}

#[derive(Default)]
struct Page {
    lines: Vec<String>,
    marks: Vec<Mark>,
}

impl Page {
    fn new_line(&mut self) {
        self.lines.push(String::new());
    }

    /// Quoted names may hold anything, and must not reach a terminal as control codes.
    fn write(&mut self, text: &str) -> Range<usize> {
        let line = self.lines.last_mut().expect("a line is begun before it is written");
        let start = line.len();
        line.extend(text.chars().map(|c| if c.is_control() { char::REPLACEMENT_CHARACTER } else { c }));
        start..line.len()
    }

    fn pad(&mut self, columns: usize) {
        self.write(&" ".repeat(columns));
    }

    fn mark(&mut self, text: &str, role: Role, variable: Option<&str>) {
        let Range { start, end } = self.write(text);
        if start < end {
            self.marks.push(Mark {
                variable: variable.map(str::to_owned),
                role,
                line: self.lines.len() - 1,
                start,
                end,
            });
        }
    }

    fn cell(&mut self, cell: &Cell) {
        match &cell.value {
            Some(value) => self.mark(value, Role::Value, Some(&cell.variable)),
            None => self.mark(EMPTY_CELL, Role::Empty, None),
        }
    }

    fn paragraph(&mut self, text: &str, role: Role, indent: usize, width: usize) {
        let options = textwrap::Options::new(width.saturating_sub(indent).max(1))
            .word_separator(textwrap::WordSeparator::AsciiSpace)
            .word_splitter(textwrap::WordSplitter::NoHyphenation)
            .break_words(false);
        for line in textwrap::wrap(text, options) {
            self.new_line();
            self.pad(indent);
            self.mark(&line, role, None);
        }
    }

    /// Columns that don't fit go on in another band below.
    fn grid(&mut self, grid: &Grid, width: usize) {
        let margin = grid.rows.iter().map(|row| row.label.width()).fold(grid.title.width(), usize::max);
        let widths = column_widths(grid);
        let mut first = 0;
        while first < widths.len() {
            let mut used = margin;
            let fitting = widths[first..].iter().take_while(|&&column| {
                used += GAP + column;
                used <= width
            });
            let band = first..first + fitting.count().max(1);
            first = band.end;
            self.band(grid, band, margin, &widths);
        }
    }

    fn band(&mut self, grid: &Grid, band: Range<usize>, margin: usize, widths: &[usize]) {
        if !self.lines.is_empty() {
            self.new_line();
        }
        self.new_line();
        self.mark(&grid.title, Role::Title, None);
        self.pad(margin - grid.title.width());
        for column in band.clone() {
            self.pad(GAP + widths[column] - grid.columns[column].width());
            self.mark(&grid.columns[column], Role::Label, None);
        }
        for row in &grid.rows {
            self.new_line();
            self.pad(margin - row.label.width());
            self.mark(&row.label, Role::Label, None);
            for column in band.clone() {
                self.pad(GAP + widths[column] - cell_width(&row.cells[column]));
                self.cell(&row.cells[column]);
            }
        }
    }
}

fn cell_width(cell: &Cell) -> usize {
    cell.value.as_deref().unwrap_or(EMPTY_CELL).width()
}

/// Columns are as wide as the widest value, so that a grid of values looks even.
fn column_widths(grid: &Grid) -> Vec<usize> {
    let widest = grid.rows.iter().flat_map(|row| &row.cells).map(cell_width).max().unwrap_or(1);
    grid.columns.iter().map(|label| label.width().max(widest)).collect()
}
