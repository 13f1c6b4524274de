//! Finds the tables in a file's sheets, from top to bottom, and keeps an account of what it made of each row.

mod body;
mod header;
mod plain;
mod words;

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use itertools::Itertools;

use super::names::{Names, folded};
use super::sheet::{Cell, Row, Sheet, column_name};
use super::{Fault, Label, Solution, Unreadable};
use crate::model::{Kind, Value};
use body::Body;
use header::Site;
use words::{Words, is_tick, is_unknown};

/// The most things of one kind that the account lists.
const LISTED: usize = 8;
/// The rows above a table that may name it.
const TITLE_ROWS: usize = 3;

/// The cells of one solution, or of the part of it that one table holds.
struct Draft {
    line: usize,
    title: Option<String>,
    cells: Vec<Cell>,
}

/// What an empty cell means, unless the file says.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Blank {
    NoValue,
    Unclear,
}

struct Reading<'a> {
    words: &'a Words<'a>,
    path: &'a Path,
    sheet: Option<&'a str>,
    solutions: Vec<Solution>,
    /// The last solution comes from a table of its own, so the next table may hold more of it.
    is_open: bool,
    forms: BTreeSet<String>,
    glossary: BTreeSet<String>,
    passed_columns: BTreeSet<String>,
    passed_rows: Vec<String>,
}

pub fn read(
    path: &Path,
    sheets: &[Sheet],
    names: &Names,
    account: &mut Vec<String>,
) -> Result<Vec<Solution>, Unreadable> {
    let words = Words::new(names, sheets);
    let mut reading = Reading {
        words: &words,
        path,
        sheet: None,
        solutions: Vec::new(),
        is_open: false,
        forms: BTreeSet::new(),
        glossary: BTreeSet::new(),
        passed_columns: BTreeSet::new(),
        passed_rows: Vec::new(),
    };
    let mut passed_sheets = Vec::new();
    for sheet in sheets.iter().filter(|sheet| !sheet.rows.is_empty()) {
        reading.sheet = sheet.name.as_deref();
        let rows = sheet.rows.iter().filter(|row| !words.is_key(row)).cloned().collect_vec();
        let before = reading.passed_rows.len();
        if sheet.is_hidden || !reading.scan(&rows).map_err(|fault| Unreadable::new(path, reading.sheet, fault))? {
            reading.passed_rows.truncate(before);
            let reason = if sheet.is_hidden { "is hidden" } else { "has no table that fits the model" };
            passed_sheets.push(format!("sheet {}, which {reason}", reading.sheet.unwrap_or_default()));
        }
    }
    if let Some(sheet) = sheets.iter().find(|sheet| reading.forms.is_empty() && !sheet.rows.is_empty()) {
        return Err(Unreadable::new(path, sheet.name.as_deref(), (sheet.rows[0].line, nothing_found(names))));
    }
    let Reading { mut solutions, forms, glossary, passed_columns, passed_rows, .. } = reading;
    account.push(format!("read as {}", listed(forms.into_iter().collect(), " and as ")));
    account.extend((!glossary.is_empty()).then(|| format!("took {}", listed(glossary.into_iter().collect(), ", "))));
    let passed = [passed_sheets, passed_columns.into_iter().collect(), passed_rows];
    account
        .extend(passed.into_iter().filter(|it| !it.is_empty()).map(|it| format!("passed over {}", listed(it, ", "))));
    solutions.iter_mut().for_each(|solution| solution.cells.sort_by_key(|cell| cell.var));
    Ok(solutions)
}

fn listed(things: Vec<String>, separator: &str) -> String {
    let more = things.len().checked_sub(LISTED).filter(|&more| more > 0).map(|more| format!(" and {more} more"));
    things.iter().take(LISTED).join(separator) + &more.unwrap_or_default()
}

fn nothing_found(names: &Names) -> String {
    let first = names.model.variables.first().map_or("x", |var| &var.name);
    let labels = names.model.arrays.iter().find(|array| !array.dimensions.is_empty()).map(|array| {
        let sets = array.dimensions.iter().map(|dimension| &dimension.text).join(" and ");
        format!(
            ", or label the values with {sets}. If this is for other data, put that in a .dzn file of the same name"
        )
    });
    format!(
        "no row names the variables; put their names, such as `{first}`, above the columns{}",
        labels.unwrap_or_default()
    )
}

impl<'a> Reading<'a> {
    /// Returns whether the sheet has a table.
    fn scan(&mut self, rows: &[Arc<Row>]) -> Result<bool, Fault> {
        let (words, passed_before) = (self.words, self.passed_rows.len());
        let (mut open, mut titles): (Vec<Body<'a>>, Vec<&Row>) = (Vec::new(), Vec::new());
        let (mut at, mut start, mut has_table) = (0, 0, false);
        while let Some(row) = rows.get(at) {
            at += 1;
            if open.iter_mut().map(|body| body.take(row)).filter(|&is_taken| is_taken).count() > 0 {
                titles.clear();
                continue;
            }
            let tables =
                Site { words, header: row, below: &rows[at..], titles: &titles, sheet: self.sheet }.tables()?;
            let named_row = plain::named_row(words, row);
            if !tables.is_empty() || named_row.is_some() || open.iter().any(|body| body.ends_at(row)) {
                has_table |= self.close(std::mem::take(&mut open), &rows[start..at - 1])?;
            }
            if !tables.is_empty() {
                open = tables.into_iter().map(|table| Body::new(words, table, row.clone())).collect();
                start = at - 1;
                // A title alone in its row is not lost: it names the solution.
                if titles.first().is_some_and(|title| title.filled().count() == 1) {
                    self.passed_rows.pop();
                }
                titles.clear();
            } else if let Some((_, column)) = named_row {
                let (drafts, count) = plain::names_down(&rows[at - 1..], column, self)?;
                has_table |= self.add(drafts, Blank::NoValue)?;
                at += count - 1;
            } else if let Some(below) = plain::row_of_names(words, &rows[at - 1..]).filter(|_| open.is_empty()) {
                let header = at - 1 + below;
                rows[at - 1..header].iter().for_each(|title| self.pass_over(title));
                let drafts = plain::names_across(&rows[header], &rows[header + 1..], self)?;
                self.is_open = false;
                self.add(drafts, Blank::NoValue)?;
                return Ok(true);
            } else {
                open.iter().try_for_each(|body| body.refuse_stray(row))?;
                self.pass_over(row);
                titles.insert(0, row);
                titles.truncate(TITLE_ROWS);
            }
        }
        if self.close(open, &rows[start..])? || has_table {
            return Ok(true);
        }
        self.passed_rows.truncate(passed_before);
        let drafts = plain::only_values(rows, self)?;
        self.add(drafts, Blank::NoValue)
    }

    /// Finishes tables that stand side by side in `rows`. Returns whether they hold anything.
    fn close(&mut self, bodies: Vec<Body<'_>>, rows: &[Arc<Row>]) -> Result<bool, Fault> {
        if bodies.is_empty() {
            return Ok(false);
        }
        let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let spare = (0..width).filter(|&at| !bodies.iter().any(|body| body.table.uses(at))).collect_vec();
        let mut has_any = false;
        for body in bodies {
            let drafts = body.finish(&spare, self)?;
            has_any |= self.add(drafts, Blank::Unclear)?;
        }
        if !has_any {
            self.pass_over(&rows[0]);
        }
        Ok(has_any)
    }

    /// Reads the values of one table. Returns whether it holds anything.
    fn add(&mut self, drafts: Vec<Draft>, blank: Blank) -> Result<bool, Fault> {
        let (words, model) = (self.words, &self.words.names.model);
        let is_boolean = |cell: &&Cell| model.variables[cell.var.index()].kind == Kind::Bool;
        let mut booleans = drafts.iter().flat_map(|draft| &draft.cells).filter(is_boolean).map(Cell::text);
        let marks_only_true = !booleans.clone().any(|text| words.value(Kind::Bool, text) == Some(0))
            && (blank == Blank::Unclear || booleans.any(is_tick));
        let count = drafts.len();
        for Draft { line, title, mut cells } in drafts {
            let mut pairs = Vec::new();
            for cell in &cells {
                let (text, kind) = (cell.text(), model.variables[cell.var.index()].kind);
                let meaning = words.meaning(text);
                let value = match text {
                    _ if is_unknown(meaning.unwrap_or(text)) => continue,
                    "" if meaning.is_none() && kind == Kind::Bool && marks_only_true => Ok(0),
                    "" if meaning.is_none() && blank == Blank::NoValue => continue,
                    "" => meaning.map_or_else(|| Err(self.unclear(cell)), |it| words.names.value(cell.var, it)),
                    _ => words.value_of(cell.var, text),
                };
                let value = value.map_err(|message| (cell.row.line, message))?;
                self.note_word(if text.is_empty() { "blank" } else { text }, kind, value);
                pairs.push((cell.var, value));
            }
            cells.shrink_to_fit();
            let label = Label { path: self.path.to_owned(), sheet: self.sheet.map(str::to_owned), line, title };
            let solution = Solution { label, model: model.clone(), example: pairs.into_iter().collect(), cells };
            match self.solutions.last_mut() {
                Some(last) if self.is_open && count == 1 && continues(words.names, last, &solution) => {
                    last.example = last.example.pairs().iter().chain(solution.example.pairs()).copied().collect();
                    last.cells.extend(solution.cells);
                }
                _ => self.solutions.push(solution),
            }
            self.is_open = count == 1;
        }
        Ok(count > 0)
    }

    fn unclear(&self, cell: &Cell) -> String {
        let model = &self.words.names.model;
        let variable = &model.variables[cell.var.index()];
        let (least, greatest) = variable.domain.bounds().unwrap_or_default();
        // People tend to list `off` or `none` last.
        let likely =
            model.value_text(variable.kind, if matches!(variable.kind, Kind::Enum(_)) { greatest } else { least });
        format!(
            "cell {} is blank, which may stand for a value of `{}` or mean that it is unknown; \
            add a line such as `blank = {likely}`, or `blank = ?` for unknown",
            cell.address(),
            variable.name
        )
    }

    fn describe(&mut self, form: String) {
        self.forms.insert(form);
    }

    /// Notes what `text` was taken for, unless that is plain to see.
    fn note_word(&mut self, text: &str, kind: Kind, value: Value) {
        let names = self.words.names;
        let is_plain = match kind {
            Kind::Int => words::numbered(text).is_some_and(|(_, number)| number == value),
            _ => names.read_value(kind, text) == Some(value),
        };
        if !is_plain && !text.is_empty() {
            self.glossary.insert(format!("`{text}` for {}", names.model.value_text(kind, value)));
        }
    }

    fn pass_over(&mut self, row: &Row) {
        const SHOWN: usize = 24;
        let cut = if row.first().chars().count() > SHOWN { "…" } else { "" };
        let start: String = row.first().replace('\n', " ").chars().take(SHOWN).collect();
        let place = self.sheet.map_or(format!("line {}", row.line), |sheet| format!("row {} of {sheet}", row.line));
        self.passed_rows.push(format!("{place} (`{start}{cut}`)"));
    }

    fn pass_over_column(&mut self, header: &Row, at: usize) {
        self.passed_columns.insert(match header.cell(at) {
            "" => format!("column {}", column_name(at)),
            name => format!("the column `{name}`"),
        });
    }
}

/// Whether `next` has other arrays than `last`, or other slices of them, and so is more of the same solution.
fn continues(names: &Names, last: &Solution, next: &Solution) -> bool {
    let piece = |cell: &Cell| (names.model.variables[cell.var.index()].array, cell.labels.title.as_deref().map(folded));
    let pieces = next.cells.iter().map(piece).dedup().collect_vec();
    let is_a_part =
        |sheet: &String| names.array(sheet).is_some() || pieces.iter().any(|it| it.1 == Some(folded(sheet)));
    (last.label.sheet == next.label.sheet || next.label.sheet.iter().all(is_a_part))
        && next.example.vars().all(|var| last.example.get(var).is_none())
        && !last.cells.iter().any(|cell| pieces.contains(&piece(cell)))
}
