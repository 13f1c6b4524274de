//! Tables without index labels: the variables' names across or down, or nothing but values.

use std::cmp::Reverse;
use std::sync::Arc;

use itertools::Itertools;

use super::words::Words;
use super::{Draft, Reading};
use crate::model::VarId;
use crate::session::solutions::Fault;
use crate::session::solutions::names::{refuse_repeats, size};
use crate::session::solutions::sheet::{Cell, Labels, Row};

/// The names are looked for in this many rows, since a title may happen to be one.
const MOST_TITLE_ROWS: usize = 50;

/// Where the row of the variables' names is, if `rows` starts with one of those names.
pub fn row_of_names(words: &Words<'_>, rows: &[Arc<Row>]) -> Option<usize> {
    rows.first().filter(|row| row.filled().any(|(_, cell)| words.names.is_asked(cell)))?;
    let known = |row: &Row| row.filled().filter(|(_, cell)| words.names.knows(cell)).count();
    rows.iter().take(MOST_TITLE_ROWS).position_min_by_key(|row| Reverse(known(row)))
}

/// One solution a row.
pub fn names_across(header: &Arc<Row>, rows: &[Arc<Row>], reading: &mut Reading<'_>) -> Result<Vec<Draft>, Fault> {
    let names = reading.words.names;
    // Files that were joined repeat their names.
    let rows = rows.iter().filter(|row| row.cells != header.cells).collect_vec();
    let mut columns: Vec<Option<VarId>> = Vec::new();
    for (at, name) in header.cells.iter().enumerate() {
        columns.push(match if name.is_empty() { Ok(None) } else { names.variable(name) } {
            Ok(column) => column,
            // It may be a variable with a slip in its name.
            Err(message) if !name.starts_with('#') && rows.iter().any(|row| names.is_value(row.cell(at))) => {
                return Err((
                    header.line,
                    format!("{message}. Rename or remove that column, or start its name with `#`"),
                ));
            }
            Err(_) => {
                reading.pass_over_column(header, at);
                None
            }
        });
    }
    reading.describe("one solution a row".to_owned());
    let labels = Arc::new(Labels { header: header.clone(), ..Labels::default() });
    let drafts = rows.into_iter().map(|row| {
        // Some programs put row numbers in front.
        if let Some((at, cell)) = row.filled().find(|&(at, cell)| at > 0 && header.cell(at).is_empty() && cell != "_") {
            return Err((row.line, format!("`{cell}` is in column {}, which has no name", at + 1)));
        }
        let cell = |(column, var): (u32, &Option<VarId>)| {
            Some(Cell { var: (*var)?, column, row: row.clone(), labels: labels.clone() })
        };
        let cells = (0..).zip(&columns).filter_map(cell).collect_vec();
        let filled = cells.iter().filter(|cell| !cell.text().is_empty()).map(|cell| cell.var);
        refuse_repeats(&names.model, filled).map_err(|message| (row.line, message))?;
        Ok(Draft { line: row.line, title: None, cells })
    });
    drafts.collect()
}

/// The variable that a row starts with, and that cell's column, if a value follows.
pub fn named_row(words: &Words<'_>, row: &Row) -> Option<(VarId, usize)> {
    let ((at, name), (_, value)) = row.filled().next_tuple().filter(|((_, name), _)| words.names.is_asked(name))?;
    let var = words.names.variable(name).ok()??;
    let is_value = words.value(words.names.model.variables[var.index()].kind, value).is_some();
    (is_value && !words.names.knows(value)).then_some((var, at))
}

/// One solution a column, from rows that start with a variable's name in `column`. Also returns how many those are.
pub fn names_down(rows: &[Arc<Row>], column: usize, reading: &mut Reading<'_>) -> Result<(Vec<Draft>, usize), Fault> {
    let names = reading.words.names;
    let goes_on = |&(at, row): &(usize, &Arc<Row>)| (at == 0 || !row.follows_gap) && names.knows(row.cell(column));
    let rows = &rows[..rows.iter().enumerate().take_while(goes_on).count()];
    let labels = Arc::new(Labels { columns: vec![column], ..Labels::default() });
    let mut cells = Vec::new();
    for row in rows {
        let Some(var) = names.variable(row.cell(column)).map_err(|message| (row.line, message))? else { continue };
        let filled = row.filled().filter(|&(at, _)| at > column);
        cells.extend(filled.map(|(at, _)| Cell { var, column: at as u32, row: row.clone(), labels: labels.clone() }));
    }
    reading.describe("one solution a column".to_owned());
    let by_column = cells.into_iter().into_group_map_by(|cell| cell.column).into_iter().sorted_by_key(|it| it.0);
    let drafts = by_column.map(|(_, cells)| {
        let line = cells[0].row.line;
        refuse_repeats(&names.model, cells.iter().map(|cell| cell.var)).map_err(|message| (line, message))?;
        Ok(Draft { line, title: None, cells })
    });
    Ok((drafts.try_collect::<_, _, Fault>()?, rows.len()))
}

/// Rows of values in the shape of the model's only array. Empty unless there are such rows.
pub fn only_values(rows: &[Arc<Row>], reading: &mut Reading<'_>) -> Result<Vec<Draft>, Fault> {
    let words = reading.words;
    let Some(array) = words.names.only_array() else { return Ok(Vec::new()) };
    let count: usize = array.dimensions.iter().map(size).product();
    let holds_values =
        |row: &Row| 2 * row.filled().filter(|(_, cell)| words.fits(0, cell)).count() > row.filled().count();
    let (rows, others): (Vec<_>, Vec<_>) = rows.iter().partition(|row| holds_values(row));
    let width = rows.first().map_or(0, |row| row.filled().count());
    if width == 0 || width != count && Some(width) != array.dimensions.last().map(size) {
        return Ok(Vec::new());
    }
    others.into_iter().for_each(|row| reading.pass_over(row));
    if let Some(row) = rows.iter().find(|row| row.filled().count() != width) {
        return Err((
            row.line,
            format!("this row should have {width} values, like the first; write `?` for an unknown one"),
        ));
    }
    reading.describe(format!("the values of `{}` row by row, without labels", array.name));
    let (height, labels) = (count / width, Arc::new(Labels::default()));
    let blocks = rows.chunk_by(|_, next| !next.follows_gap).flat_map(|block| block.chunks(height));
    let drafts = blocks.map(|block| {
        if block.len() < height {
            return Err((
                block[0].line,
                format!("`{}` has {height} rows, and here are only {}", array.name, block.len()),
            ));
        }
        let places = block.iter().flat_map(|&row| row.filled().map(move |(at, _)| (row.clone(), at as u32)));
        let cells =
            (0..).zip(places).map(|(id, (row, column))| Cell { var: VarId(id), column, row, labels: labels.clone() });
        Ok(Draft { line: block[0].line, title: None, cells: cells.collect() })
    });
    drafts.collect()
}
