//! Solutions as MiniZinc and `quacq solve` print them: assignments, with a line of dashes after each solution.
//!
//! The model's parser is not used: it limits the number of words, and MiniZinc prints things that it cannot read back.

use itertools::Itertools;
use serde_json::Value as Json;

use super::Fault;
use super::assignments::{Assignment, Assignments, is_data};
use super::names::Names;
use crate::syntax::name_text;

/// The text from its first line that is not empty, a comment, or one of MiniZinc's warnings and dividing lines.
pub fn after_chatter(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let end = match text {
            _ if ["%", "-----", "=====", "Warning:"].iter().any(|start| text.starts_with(start)) => "\n",
            _ if text.starts_with("/*") => "*/",
            _ => return text,
        };
        text = text.split_once(end).map_or("", |(_, rest)| rest);
    }
}

pub fn is_dzn(text: &str, names: &Names) -> bool {
    let text = after_chatter(text);
    let name = text.split_once('=').map(|(name, _)| name_text(name.trim()));
    let is_known = |name| names.array(name).is_some() || names.knows(name) || is_data(&names.model, name);
    text.is_empty() || (text.contains(';') && name.is_some_and(|name| is_known(name) || name == "_objective"))
}

pub fn parse(text: &str) -> Result<Vec<Assignments>, Fault> {
    let mut solutions: Vec<Assignments> = Vec::new();
    let (mut rest, mut line) = (text, 1);
    loop {
        let start = after_chatter(rest);
        let skipped = &rest[..rest.len() - start.len()];
        line += skipped.matches('\n').count();
        if start.is_empty() {
            return Ok(solutions);
        }
        let (statement, length) = statement(start).map_err(|message| (line, message.to_owned()))?;
        let entry = assignment(&statement, line).map_err(|message| (line, message))?;
        match solutions.last_mut() {
            Some(last) if !skipped.lines().any(|it| it.trim_start().starts_with("-----")) => last.entries.push(entry),
            _ => solutions.push(Assignments { line, entries: vec![entry] }),
        }
        line += start[..length].matches('\n').count();
        rest = &start[length..];
    }
}

/// The text up to the next `;` without its comments, and the length of all that was read.
fn statement(text: &str) -> Result<(String, usize), &'static str> {
    let mut kept = String::new();
    let mut rest = text;
    while let Some(at) = rest.find([';', '%', '/', '\'', '"', '\n']) {
        kept += &rest[..at];
        let (sign, after) = rest[at..].split_at(1);
        rest = after;
        match sign {
            ";" => return Ok((kept, text.len() - rest.len())),
            "%" => rest = &rest[rest.find('\n').unwrap_or(rest.len())..],
            "/" if rest.starts_with('*') => rest = rest.split_once("*/").ok_or("a comment here is never closed")?.1,
            "\n" if rest.starts_with("-----") => return Ok((kept, text.len() - rest.len())),
            "'" | "\"" => {
                let quoted = rest.split_once(sign).filter(|(quoted, _)| !quoted.contains('\n'));
                let (quoted, after) = quoted.ok_or("a quote here is never closed")?;
                kept.extend([sign, quoted, sign]);
                rest = after;
            }
            _ => kept += sign,
        }
    }
    Ok((kept + rest, text.len()))
}

fn assignment(statement: &str, line: usize) -> Result<Assignment, String> {
    let Some((name, source)) = statement.split_once('=').filter(|(name, _)| !name.trim().contains('\n')) else {
        return Err("this is not an assignment such as `x = 3;`. If a model's `output` item printed it, \
            run MiniZinc with `--output-mode dzn`"
            .to_owned());
    };
    let (name, source) = (name_text(name.trim()).to_owned(), source.trim());
    let value = match source.find('[').map(|open| (open, source.rfind(']'))) {
        Some((open, Some(close))) if open < close => array(source[open + 1..close].trim())?,
        Some(_) => return Err(format!("the list of `{name}` is never closed")),
        None => source.into(),
    };
    Ok(Assignment { line, name, value, source: Some(source.to_owned()) })
}

/// What stands between the brackets of `[1, 2]`, `[a: 1, b: 2]` or `[| a: b: | c: 1, 2 |]`.
fn array(inside: &str) -> Result<Json, String> {
    let Some(rows) = inside.strip_prefix('|') else {
        return keyed(pieces(inside, ',').map(labelled).map(|(label, entry)| (label, entry.into())).collect());
    };
    let mut rows = pieces(rows, '|').peekable();
    let columns = rows.next_if(|first| first.ends_with(':')).map(|first| pieces(first, ':').collect_vec());
    let rows = rows.map(labelled).map(|(label, row)| {
        let entries = pieces(row, ',').map(Json::from).collect_vec();
        let row = match &columns {
            Some(columns) if columns.len() != entries.len() => {
                Err(format!("a row should have {} values", columns.len()))
            }
            Some(columns) => keyed(columns.iter().copied().map(Some).zip(entries).collect()),
            None => Ok(entries.into()),
        };
        row.map(|row| (label, row))
    });
    keyed(rows.try_collect()?)
}

/// An object if every entry has a label, and otherwise a list.
fn keyed(entries: Vec<(Option<&str>, Json)>) -> Result<Json, String> {
    if let Some(label) = entries.iter().filter_map(|(label, _)| *label).duplicates().next() {
        return Err(format!("the index `{label}` is given twice"));
    }
    Ok(if !entries.is_empty() && entries.iter().all(|(label, _)| label.is_some()) {
        entries.into_iter().map(|(label, entry)| (label.unwrap_or_default(), entry)).collect()
    } else {
        entries.into_iter().map(|(_, entry)| entry).collect()
    })
}

fn labelled(text: &str) -> (Option<&str>, &str) {
    pieces(text, ':').collect_tuple().map_or((None, text), |(label, rest)| (Some(label), rest))
}

/// Splits at `separator` outside quotes and brackets, and leaves out empty pieces.
fn pieces(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let (mut depth, mut is_quoted) = (0, false);
    let divides = move |sign: char| {
        is_quoted ^= sign == '\'';
        match sign {
            '(' | '{' if !is_quoted => depth += 1,
            ')' | '}' if !is_quoted => depth -= 1,
            _ => {}
        }
        sign == separator && depth == 0 && !is_quoted
    };
    text.split(divides).map(str::trim).filter(|piece| !piece.is_empty())
}
