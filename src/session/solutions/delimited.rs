//! CSV and its kin, as a sheet.

use std::cmp::Reverse;
use std::sync::Arc;

use csv::StringRecord;

use super::sheet::{Row, Sheet};
use super::{Fault, Names};

const SEPARATORS: [u8; 4] = *b",;\t|";
/// The separator is the one that gives the most known words in this many rows.
const SAMPLED_ROWS: usize = 100;

pub fn sheet(text: &str, names: &Names) -> Result<Sheet, Fault> {
    let is_known = |cell: &&str| names.knows(cell) || names.array(cell).is_some();
    let is_word = |cell: &&str| names.is_value(cell) || names.is_member(cell) || cell.chars().count() == 1;
    let fit = |&separator: &u8| {
        let sample: Vec<Row> = rows(text, separator, names).take(SAMPLED_ROWS).collect();
        let most_names = sample.iter().map(|row| row.cells.iter().filter(is_known).count()).max();
        Reverse((most_names, sample.iter().flat_map(|row| &row.cells).filter(is_word).count()))
    };
    let separator = SEPARATORS.into_iter().min_by_key(fit).unwrap_or(b',');
    refuse_open_quotes(text, char::from(separator))?;
    let rows = rows(text, separator, names).filter(|row| !row.cell(0).starts_with("sep="));
    Ok(Sheet { rows: rows.map(Arc::new).collect(), ..Sheet::default() })
}

fn rows<'a>(text: &'a str, separator: u8, names: &'a Names) -> impl Iterator<Item = Row> + 'a {
    let mut builder = csv::ReaderBuilder::new();
    let reader = builder.delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let mut was_empty = false;
    // Text in memory, with rows of any length, cannot fail to be read.
    reader.into_records().flatten().filter_map(move |record| {
        // A record's position is that of the empty lines before it.
        let position = record.position().cloned().unwrap_or_else(csv::Position::new);
        let empty = text.as_bytes()[position.byte() as usize..].iter().take_while(|&&byte| byte == b'\n').count();
        let cells: Vec<&str> = record.iter().map(|cell| cell.trim().trim_matches('"')).collect();
        let follows_gap = was_empty || empty > 0;
        was_empty = cells.iter().all(|cell| cell.is_empty());
        let cells = if separator == b',' { rejoin(&cells, names) } else { cells.into() };
        (!was_empty).then_some(Row { line: position.line() as usize + empty, follows_gap, cells })
    })
}

/// Puts a name like `cell[1,2]` together again when it was written without quotes.
fn rejoin(mut cells: &[&str], names: &Names) -> StringRecord {
    const MOST_INDICES: usize = 6;
    let mut joined = StringRecord::new();
    while let Some(first) = cells.first() {
        let array = first.split_once('[').map(|(array, _)| array);
        let is_name = array.is_some_and(|array| names.array(array).is_some() || names.is_defined(array));
        let last = cells.iter().take(if is_name { MOST_INDICES } else { 0 }).position(|cell| cell.contains(']'));
        let (name, rest) = cells.split_at(last.unwrap_or(0) + 1);
        joined.push_field(&name.join(","));
        cells = rest;
    }
    joined
}

/// A stray quote makes one cell of all that follows, up to the next quote, and those rows would be lost.
fn refuse_open_quotes(text: &str, separator: char) -> Result<(), Fault> {
    let mut from = 0;
    while let Some(open) = text[from..].find('"').map(|at| from + at) {
        from = open + 1;
        if open > 0 && !text[..open].ends_with([separator, '\n']) {
            continue;
        }
        let is_sound = closing_quote(&text[from..]).is_some_and(|length| {
            let (inside, after) = (&text[from..from + length], text[from + length + 1..].trim_start_matches(' '));
            from += length + 1;
            let Some((_, later_lines)) = inside.split_once('\n') else { return true };
            // A remark may have several lines. One with as many separators as its own row has taken in a row.
            let cells_before = text[..open].rsplit('\n').next().unwrap_or_default().matches(separator).count();
            let holds_a_row = cells_before > 1 && later_lines.matches(separator).count() >= cells_before;
            !holds_a_row && (after.is_empty() || after.starts_with([separator, '\n']))
        });
        if !is_sound {
            let message = "a quote opens here and is not closed, so the rows after it would be lost; \
                close it or remove it";
            return Err((1 + text[..open].matches('\n').count(), message.to_owned()));
        }
    }
    Ok(())
}

/// Two quotes in a row stand for one, and close nothing.
fn closing_quote(text: &str) -> Option<usize> {
    let mut from = 0;
    loop {
        let at = from + text[from..].find('"')?;
        if !text[at + 1..].starts_with('"') {
            return Some(at);
        }
        from = at + 2;
    }
}
