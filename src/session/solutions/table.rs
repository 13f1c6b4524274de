//! Solutions as a table: a row of variable names, and then one solution a row.

use super::{Fault, Names, Solutions, example};
use crate::model::VarId;

const SEPARATORS: [u8; 4] = *b",;\t|";
/// The names are looked for in this many rows. Titles and notes may come first.
const MOST_TITLE_ROWS: usize = 50;

struct Row {
    line: usize,
    cells: Vec<String>,
}

pub fn parse(text: &str, names: &Names<'_>) -> Result<Solutions, Fault> {
    let headers = SEPARATORS.into_iter().flat_map(|separator| {
        rows(text, separator).take(MOST_TITLE_ROWS).map(move |row| (separator, row.line, rejoin(row.cells, separator)))
    });
    let known = |cells: &[String]| cells.iter().filter(|cell| names.knows(cell)).count();
    let best = headers.min_by_key(|(_, line, cells)| (std::cmp::Reverse(known(cells)), *line));
    let Some((separator, header_line, header)) = best else { return Ok(Solutions::default()) };
    if known(&header) == 0 {
        let first = names.model.variables.first().map_or("x", |var| &var.name);
        return Err((
            header_line,
            format!("no row names the variables; put their names, such as `{first}`, above the columns"),
        ));
    }
    // Files that were joined repeat their names.
    let body =
        || rows(text, separator).filter(|row| row.line > header_line && rejoin(row.cells.clone(), separator) != header);
    let mut solutions = Solutions::default();
    let mut columns: Vec<Option<VarId>> = Vec::new();
    for (at, name) in header.iter().enumerate() {
        let holds_values = || body().any(|row| row.cells.get(at).is_some_and(|cell| names.is_value(cell)));
        columns.push(match if name.is_empty() { Ok(None) } else { names.variable(name) } {
            Ok(column) => column,
            // It may be a variable with a slip in its name.
            Err(message) if holds_values() => {
                return Err((header_line, format!("{message}. Rename or remove that column")));
            }
            Err(_) => {
                solutions.ignored.push(name.clone());
                None
            }
        });
    }

    for Row { line, cells } in body() {
        let mut pairs = Vec::new();
        for (at, cell) in cells.iter().enumerate().filter(|(_, cell)| !matches!(cell.trim(), "" | "_")) {
            match columns.get(at) {
                Some(&Some(var)) => pairs.push((var, names.value(var, cell).map_err(|message| (line, message))?)),
                // A defined variable, a remark, or the row numbers that some programs put in front.
                Some(None) if at == 0 || !header[at].trim().is_empty() => {}
                _ => return Err((line, format!("`{}` is in column {}, which has no name", cell.trim(), at + 1))),
            }
        }
        solutions.examples.push(example(names.model, pairs).map_err(|message| (line, message))?);
    }
    Ok(solutions)
}

fn rows(text: &str, separator: u8) -> impl Iterator<Item = Row> {
    let reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    // Text in memory, with rows of any length, cannot fail to be read.
    reader.into_records().flatten().map(|record| {
        // A record's position is that of the empty lines before it.
        let position = record.position().cloned().unwrap_or_else(csv::Position::new);
        let empty = text.as_bytes()[position.byte() as usize..].iter().take_while(|&&byte| byte == b'\n').count();
        let cells = record.iter().map(|cell| cell.trim().trim_matches('"').to_owned());
        Row { line: position.line() as usize + empty, cells: cells.collect() }
    })
}

/// Puts a name like `cell[1,2]` together again when it was written without quotes.
fn rejoin(cells: Vec<String>, separator: u8) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for cell in cells {
        match names.last_mut() {
            Some(open) if separator == b',' && open.contains('[') && !open.contains(']') => {
                *open += &format!(",{cell}")
            }
            _ => names.push(cell),
        }
    }
    names
}
