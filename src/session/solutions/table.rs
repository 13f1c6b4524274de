//! Solutions as a table: a row of variable names, and then one solution a row.

use super::{Fault, Names, example};
use crate::model::{Example, VarId};

const SEPARATORS: [u8; 4] = *b",;\t|";
/// The names are looked for in this many rows. Titles and notes may come first.
const MOST_TITLE_ROWS: usize = 50;

struct Row {
    line: usize,
    cells: Vec<String>,
}

pub fn parse(text: &str, names: &Names<'_>) -> Result<Vec<Example>, Fault> {
    let headers = SEPARATORS.into_iter().flat_map(|separator| {
        rows(text, separator).take(MOST_TITLE_ROWS).map(move |row| (separator, row.line, rejoin(row.cells, separator)))
    });
    let known = |cells: &[String]| cells.iter().filter(|cell| names.knows(cell)).count();
    let best = headers.min_by_key(|(_, line, cells)| (std::cmp::Reverse(known(cells)), *line));
    let Some((separator, header_line, header)) = best else { return Ok(Vec::new()) };
    if known(&header) == 0 {
        let first = names.model.variables.first().map_or("x", |var| &var.name);
        return Err((
            header_line,
            format!("no row names the variables; put their names, such as `{first}`, above the columns"),
        ));
    }
    let column = |name: &String| if name.trim().is_empty() { Ok(None) } else { names.variable(name) };
    let columns: Result<Vec<Option<VarId>>, String> = header.iter().map(column).collect();
    let columns = columns.map_err(|message| (header_line, format!("{message}. Rename or remove that column")))?;

    let mut examples = Vec::new();
    for Row { line, cells } in rows(text, separator).filter(|row| row.line > header_line) {
        // Files that were joined repeat their names.
        if cells.iter().all(|cell| cell.trim().is_empty()) || rejoin(cells.clone(), separator) == header {
            continue;
        }
        let mut pairs = Vec::new();
        for (at, cell) in cells.iter().enumerate().filter(|(_, cell)| !matches!(cell.trim(), "" | "_")) {
            match columns.get(at) {
                Some(&Some(var)) => pairs.push((var, names.value(var, cell).map_err(|message| (line, message))?)),
                // A defined variable, or the row numbers that some programs put in front.
                Some(None) if at == 0 || !header[at].trim().is_empty() => {}
                _ => return Err((line, format!("`{}` is in column {}, which has no name", cell.trim(), at + 1))),
            }
        }
        examples.push(example(names.model, pairs).map_err(|message| (line, message))?);
    }
    Ok(examples)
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
