//! The rows of a grid or a long table: which of them hold values, and which belong to one solution.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::header::{Source, Table, same_indices};
use super::words::{Words, is_unknown, mentions};
use super::{Draft, Reading};
use crate::model::{Dimension, Kind, Value};
use crate::session::solutions::Fault;
use crate::session::solutions::sheet::{Cell, Labels, Row, column_name};

/// Headings of a column that tells solutions apart.
const NUMBERING: &str = "solution plan week month id run rota roster schedule";
const SET_ASIDE: &str = "If it is a remark or a total, start its label with `#`";

pub struct Body<'a> {
    words: &'a Words<'a>,
    pub table: Table,
    header: Arc<Row>,
    lines: Vec<Line>,
    /// An empty row, or one that holds no values, has come since the last line.
    is_interrupted: bool,
    /// An empty row has come since the last line.
    is_past_gap: bool,
}

struct Line {
    row: Arc<Row>,
    key: Key,
    follows_break: bool,
}

/// What a row's labels say: an array, and its indices with 0 for the one that runs across.
type Key = (usize, Vec<Value>);

impl<'a> Body<'a> {
    pub fn new(words: &'a Words<'a>, table: Table, header: Arc<Row>) -> Self {
        Self { words, table, header, lines: Vec::new(), is_interrupted: false, is_past_gap: false }
    }

    fn dimensions(&self) -> &'a [Dimension] {
        &self.words.names.model.arrays[self.table.array].dimensions
    }

    fn kind(&self) -> Option<Kind> {
        let model = &self.words.names.model;
        model.variables.get(model.arrays[self.table.array].first.index()).map(|variable| variable.kind)
    }

    /// How many of the row's cells under the table's columns are filled, and how many of those hold values.
    fn count_values(&self, row: &Row) -> (usize, usize) {
        let cells = self.table.columns.iter().map(|it| (it.array, row.cell(it.at))).filter(|it| !it.1.is_empty());
        let values = cells.clone().filter(|&(array, cell)| is_unknown(cell) || self.words.fits(array, cell));
        (cells.count(), values.count())
    }

    fn key(&self, row: &Row) -> Option<Key> {
        let (table, names) = (&self.table, self.words.names);
        let is_alike = |&array: &usize| same_indices(&names.model.arrays[array].dimensions, self.dimensions());
        let array = table.array_column.map_or(Some(table.array), |at| names.array(row.cell(at)).filter(is_alike))?;
        let has_a_label = table.label_columns().any(|at| !row.cell(at).is_empty());
        let indices = self.dimensions().iter().zip(&table.indices).enumerate().map(|(place, it)| match it {
            (_, Source::Header) => Some(0),
            (_, Source::Title(index, _)) => Some(*index),
            // A label that spans several rows is written in the first.
            (_, Source::Column(at)) if row.cell(*at).is_empty() && has_a_label => Some(self.lines.last()?.key.1[place]),
            (dimension, Source::Column(at)) => self.words.index(dimension, row.cell(*at)),
        });
        Some((array, indices.collect::<Option<_>>()?))
    }

    /// Takes the row if it is one of the table's.
    pub fn take(&mut self, row: &Arc<Row>) -> bool {
        self.is_past_gap |= row.follows_gap;
        let follows_break = std::mem::replace(&mut self.is_interrupted, true) || row.follows_gap;
        let holds_values = || self.count_values(row).1 > 0 && !self.words.is_aside(row.first());
        let may_be_own = self.table.label_columns().next().is_some() || holds_values();
        let Some(key) = self.key(row).filter(|_| may_be_own && row.cells != self.header.cells) else { return false };
        self.lines.push(Line { row: row.clone(), key, follows_break });
        (self.is_interrupted, self.is_past_gap) = (false, false);
        true
    }

    /// Whether a row that was not taken is the header of some other kind of table.
    pub fn ends_at(&self, row: &Row) -> bool {
        let (filled, values) = self.count_values(row);
        self.is_past_gap && !self.lines.is_empty() && filled > 0 && values == 0 && row.filled().count() > 1
    }

    /// Fails for a row that was not taken, if it looks like a part of the solution.
    pub fn refuse_stray(&self, row: &Row) -> Result<(), Fault> {
        let (filled, values) = self.count_values(row);
        let may_be_figures = self.is_past_gap && !matches!(self.kind(), Some(Kind::Enum(_)));
        let is_sum = |at| self.is_sum(row.cell(at), self.lines.iter().map(|line| line.row.cell(at)));
        if 2 * values <= filled
            || may_be_figures
            || self.words.is_aside(row.first())
            || self.table.label_columns().any(|at| self.words.is_aside(row.cell(at)))
            || self.table.columns.iter().all(|column| is_sum(column.at))
        {
            return Ok(());
        }
        let unknown = self.dimensions().iter().zip(&self.table.indices).find_map(|(dimension, source)| match source {
            Source::Column(at) if self.words.index(dimension, row.cell(*at)).is_none() => {
                Some(self.unknown_label(dimension, row.cell(*at)))
            }
            _ => None,
        });
        Err((row.line, unknown.unwrap_or_else(|| format!("`{}` is no array of the model. {SET_ASIDE}", row.first()))))
    }

    fn unknown_label(&self, dimension: &Dimension, label: &str) -> String {
        if label.is_empty() {
            return format!("these values have no label from {}. {SET_ASIDE}", dimension.text);
        }
        let cause = self.words.names.why_no_index(dimension, label);
        format!("{cause}. If this is for other data, put that in a .dzn file of the same name. {SET_ASIDE}")
    }

    fn is_sum<'c>(&self, total: &str, cells: impl Iterator<Item = &'c str>) -> bool {
        let Some(kind @ (Kind::Int | Kind::Bool)) = self.kind() else { return false };
        let sum = cells.filter_map(|cell| self.words.value(kind, cell)).fold(0, Value::saturating_add);
        self.words.value(Kind::Int, total) == Some(sum)
    }

    /// Fails if a column beside a grid looks like a part of it.
    fn refuse_stray_column(&self, at: usize) -> Result<(), Fault> {
        let (table, label) = (&self.table, self.header.cell(at));
        let Some(across) = table.indices.iter().position(|source| *source == Source::Header) else { return Ok(()) };
        let start = table.label_columns().chain([table.columns[0].at]).min().unwrap_or(0);
        let mut filled = self.lines.iter().map(|line| &line.row).filter(|row| !row.cell(at).is_empty());
        let is_sum = |row: &Row| self.is_sum(row.cell(at), table.columns.iter().map(|column| row.cell(column.at)));
        let is_numbering = mentions(label, NUMBERING) || at < start && !matches!(self.kind(), Some(Kind::Enum(_)));
        if is_numbering
            || self.words.is_aside(label)
            || !filled.clone().all(|it| self.words.fits(table.array, it.cell(at)))
        {
            return Ok(());
        }
        match filled.find(|row| !is_sum(row)) {
            Some(row) if label.is_empty() => {
                Err((row.line, format!("`{}` is in column {}, which has no label", row.cell(at), column_name(at))))
            }
            Some(_) => Err((self.header.line, self.unknown_label(&self.dimensions()[across], label))),
            None => Ok(()),
        }
    }

    /// `spare` has the columns that no table uses.
    pub fn finish(self, spare: &[usize], reading: &mut Reading<'_>) -> Result<Vec<Draft>, Fault> {
        if self.lines.is_empty() {
            return Ok(Vec::new());
        }
        let (numbering, groups) = self.groups(spare)?;
        for &at in spare.iter().filter(|&&at| Some(at) != numbering) {
            self.refuse_stray_column(at)?;
            if self.lines.iter().any(|line| !line.row.cell(at).is_empty()) {
                reading.pass_over_column(&self.header, at);
            }
        }
        reading.describe(self.description());
        self.note_labels(reading);
        let (table, title) = (&self.table, self.table.index_title().cloned());
        let labels = Arc::new(Labels { header: self.header.clone(), columns: table.label_columns().collect(), title });
        let is_single = groups.len() == 1;
        let drafts = groups.into_iter().map(|lines| {
            let first = &lines[0].row;
            let title = match numbering.or(spare.first().copied().filter(|_| labels.columns.is_empty())) {
                Some(at) => Some(format!("{} {}", self.header.cell(at), first.cell(at)).trim().to_owned()),
                None => table.title.clone().filter(|_| is_single && labels.title.is_none()),
            };
            let cells = lines.iter().flat_map(|line| self.cells(line, &labels)).collect();
            let line = if is_single { self.header.line } else { first.line };
            Draft { line, title: title.filter(|it| !it.is_empty()), cells }
        });
        Ok(drafts.collect())
    }

    fn cells(&self, line: &Line, labels: &Arc<Labels>) -> impl Iterator<Item = Cell> {
        let (array, mut indices) = line.key.clone();
        let across = self.table.indices.iter().position(|source| *source == Source::Header);
        self.table.columns.iter().map(move |column| {
            across.iter().for_each(|&place| indices[place] = column.index);
            let var = self.words.names.variable_at(if across.is_some() { array } else { column.array }, &indices);
            Cell { var, column: column.at as u32, row: line.row.clone(), labels: labels.clone() }
        })
    }

    /// The lines of each solution, and the column that tells them apart if there is one.
    fn groups(&self, spare: &[usize]) -> Result<(Option<usize>, Vec<Vec<&Line>>), Fault> {
        if self.table.label_columns().next().is_none() {
            return Ok((None, self.lines.iter().map(|line| vec![line]).collect()));
        }
        let most_repeats = self.lines.iter().counts_by(|line| &line.key).into_values().max().unwrap_or(0);
        if most_repeats == 1 {
            return Ok((None, vec![self.lines.iter().collect()]));
        }
        let numbered = spare.iter().filter_map(|&at| {
            let groups = self.groups_by(at)?;
            (groups.len() == most_repeats || mentions(self.header.cell(at), NUMBERING)).then_some((Some(at), groups))
        });
        match numbered.min_by_key(|(_, groups)| groups.len()) {
            Some(numbered) => Ok(numbered),
            None => Ok((None, self.groups_in_sequence()?)),
        }
    }

    /// `None` if the column does not tell the solutions apart.
    fn groups_by(&self, column: usize) -> Option<Vec<Vec<&Line>>> {
        let mut name = Some(self.lines[0].row.cell(column)).filter(|name| !name.is_empty())?;
        let named = self.lines.iter().map(|line| {
            name = Some(line.row.cell(column)).filter(|own| !own.is_empty()).unwrap_or(name);
            (name, line)
        });
        let groups = named.into_group_map().into_values().sorted_by_key(|lines| lines[0].row.line).collect_vec();
        groups.iter().all(|lines| lines.iter().map(|line| &line.key).all_unique()).then_some(groups)
    }

    /// Solutions that follow each other are told apart by empty rows and titles, or by all having the same rows.
    fn groups_in_sequence(&self) -> Result<Vec<Vec<&Line>>, Fault> {
        let mut groups: Vec<Vec<&Line>> = Vec::new();
        let mut last_keys = FxHashSet::default();
        for block in self.lines.chunk_by(|_, next| !next.follows_break) {
            let size = block.iter().map(|line| &line.key).unique().count();
            let is_whole = |lines: &[Line]| lines.len() == size && lines.iter().map(|line| &line.key).all_unique();
            if !block.chunks(size).all(is_whole)
                && let Some(line) = block.iter().duplicates_by(|line| &line.key).next()
            {
                let label = self.table.label_columns().map(|at| line.row.cell(at)).join(", ");
                let help =
                    "if a new solution starts, leave an empty row before it, or number the solutions in a column";
                return Err((line.row.line, format!("`{label}` has a row already; {help}")));
            }
            for lines in block.chunks(size) {
                match groups.last_mut() {
                    Some(last) if lines.iter().all(|line| !last_keys.contains(&line.key)) => last.extend(lines),
                    _ => {
                        last_keys.clear();
                        groups.push(lines.iter().collect());
                    }
                }
                last_keys.extend(lines.iter().map(|line| &line.key));
            }
        }
        Ok(groups)
    }

    fn note_labels(&self, reading: &mut Reading<'_>) {
        for (place, (dimension, source)) in self.dimensions().iter().zip(&self.table.indices).enumerate() {
            let mut note = |label: &str, index| reading.note_word(label, dimension.kind, index);
            match source {
                Source::Header => self.table.columns.iter().for_each(|it| note(self.header.cell(it.at), it.index)),
                Source::Column(at) => self.lines.iter().for_each(|line| note(line.row.cell(*at), line.key.1[place])),
                Source::Title(..) => {}
            }
        }
    }

    fn description(&self) -> String {
        let (table, arrays) = (&self.table, &self.words.names.model.arrays);
        let of_rows = self.lines.iter().map(|line| line.key.0);
        let used =
            if table.is_grid() { of_rows.collect_vec() } else { table.columns.iter().map(|it| it.array).collect() };
        let used = used.into_iter().unique().map(|array| format!("`{}`", arrays[array].name)).join(" and ");
        let is_alike = !self.dimensions().iter().map(|dimension| &dimension.text).all_unique();
        let mut indices = self.dimensions().iter().zip(&table.indices).zip(1..).map(|((dimension, source), place)| {
            let name = if is_alike { format!("index {place}") } else { dimension.text.clone() };
            match source {
                Source::Header => format!("{name} across"),
                Source::Column(at) => format!("{name} in column {}", column_name(*at)),
                Source::Title(..) => format!("{name} in the title"),
            }
        });
        format!("{} of {used} with {}", if table.is_grid() { "a grid" } else { "a table" }, indices.join(", "))
    }
}
