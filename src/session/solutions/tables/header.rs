//! Recognises the first row of a grid or of a long table, and works out where each index comes from.

use std::cmp::Reverse;
use std::sync::Arc;

use itertools::Itertools;

use super::words::{Words, mentions, numbered};
use crate::model::{Dimension, Kind, Value};
use crate::session::solutions::Fault;
use crate::session::solutions::names::{folded, size, whole_number};
use crate::session::solutions::sheet::Row;

/// The rows under a header by which its readings are compared.
const SAMPLED_ROWS: usize = 60;
/// The columns that are tried for one index, and the combinations of them.
const MOST_CHOICES: usize = 4;
const MOST_COMBINATIONS: usize = 256;

pub struct Table {
    /// The array whose dimensions `indices` follows. The table's other arrays have the same.
    pub array: usize,
    pub indices: Vec<Source>,
    pub columns: Vec<Column>,
    /// A column that names each row's array.
    pub array_column: Option<usize>,
    pub title: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    /// The label above each value.
    Header,
    Column(usize),
    Title(Value, String),
}

/// A column of values.
#[derive(Clone, Copy)]
pub struct Column {
    pub at: usize,
    pub array: usize,
    /// The index that its label gives, in a grid.
    pub index: Value,
}

impl Table {
    pub fn is_grid(&self) -> bool {
        self.indices.contains(&Source::Header)
    }

    pub fn label_columns(&self) -> impl Iterator<Item = usize> {
        let of_indices =
            self.indices.iter().filter_map(|it| if let Source::Column(at) = it { Some(*at) } else { None });
        of_indices.chain(self.array_column)
    }

    pub fn index_title(&self) -> Option<&String> {
        self.indices.iter().find_map(|it| if let Source::Title(_, title) = it { Some(title) } else { None })
    }

    pub fn uses(&self, column: usize) -> bool {
        self.label_columns().any(|at| at == column) || self.columns.binary_search_by_key(&column, |it| it.at).is_ok()
    }
}

/// A row that may be a header, with what stands around it.
pub struct Site<'a> {
    pub words: &'a Words<'a>,
    pub header: &'a Row,
    pub below: &'a [Arc<Row>],
    /// The titles above it, nearest first.
    pub titles: &'a [&'a Row],
    pub sheet: Option<&'a str>,
}

/// How well a reading fits. The greatest wins.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    is_named: bool,
    /// The variables that get a proper value in the sampled rows.
    values: usize,
    /// The indices whose labels hold the name of their dimension.
    named_indices: usize,
}

impl Site<'_> {
    /// The tables that start here, from left to right.
    pub fn tables(&self) -> Result<Vec<Table>, Fault> {
        let grids = self.grids()?;
        Ok(if grids.is_empty() { self.long_tables() } else { grids })
    }

    fn sample(&self) -> impl Iterator<Item = &Row> {
        let rows = self.below.iter().take(SAMPLED_ROWS).enumerate();
        rows.take_while(|(at, row)| *at == 0 || !row.follows_gap && row.cells != self.header.cells).map(|it| &**it.1)
    }

    /// What may name the table whose values start at `column`, nearest first.
    fn captions(&self, column: usize) -> impl Iterator<Item = &str> {
        let corner = column.checked_sub(1).map(|at| self.header.cell(at)).filter(|corner| !corner.is_empty());
        corner.into_iter().chain(self.titles_over(column)).chain(self.sheet)
    }

    fn titles_over(&self, column: usize) -> impl Iterator<Item = &str> {
        self.titles.iter().filter_map(move |row| {
            let over = row.filled().take_while(|&(at, _)| at <= column).last();
            over.or(row.filled().next()).map(|(_, title)| title)
        })
    }

    fn title(&self, column: usize) -> Option<String> {
        self.titles_over(column).next().map(str::to_owned)
    }

    fn grids(&self) -> Result<Vec<Table>, Fault> {
        let names = self.words.names;
        let mut readings = Vec::new();
        for (array, declared) in names.model.arrays.iter().enumerate() {
            // Where two readings fit equally, the last index runs across, as in MiniZinc.
            for (across, dimension) in declared.dimensions.iter().enumerate().rev() {
                let runs = self.runs(array, dimension, declared.dimensions.len() == 1);
                let taken = runs.iter().flatten().map(|column| column.at).collect_vec();
                readings.extend(runs.into_iter().filter_map(|run| self.reading(array, Some(across), run, &taken)));
            }
        }
        readings.sort_by_key(|(fit, _)| Reverse(*fit));
        let mut chosen: Vec<(Fit, Table)> = Vec::new();
        for (fit, table) in readings {
            match chosen.iter().find(|(_, rival)| table.columns.iter().any(|column| rival.uses(column.at))) {
                Some((best, rival)) if *best == fit && rival.array != table.array && table.array_column.is_none() => {
                    let [one, other] = [rival, &table].map(|it| &names.model.arrays[it.array].name);
                    let message = format!("this table could be `{one}` or `{other}`; put that name in a row above it");
                    return Err((self.header.line, message));
                }
                Some(_) => {}
                None => chosen.push((fit, table)),
            }
        }
        // Data, such as distances, may be laid out just like a solution.
        let is_data = |table: &Table| self.captions(table.columns[0].at).take(2).any(|it| names.is_given(it));
        let tables = chosen.into_iter().filter(|(fit, table)| fit.is_named || !is_data(table)).map(|(_, table)| table);
        Ok(tables.sorted_by_key(|table| table.columns[0].at).collect())
    }

    /// The header's labels for `dimension`. A label that comes again starts the next grid.
    fn runs(&self, array: usize, dimension: &Dimension, is_alone: bool) -> Vec<Vec<Column>> {
        let (header, names) = (self.header, self.words.names);
        let label = |cell: &str| self.words.index(dimension, cell).filter(|_| !names.knows(cell));
        let mut labels = header.cells.iter().map(label).collect_vec();
        if let Kind::Enum(id) = dimension.kind {
            // `M T W T F S S` is clear from its order.
            for start in 0..(labels.len() + 1).saturating_sub(size(dimension).max(3)) {
                let mut in_order = (start..).zip(dimension.low..=dimension.high);
                if in_order.clone().all(|(at, index)| names.completions(id, header.cell(at)).contains(&index)) {
                    in_order.by_ref().for_each(|(at, index)| labels[at] = Some(index));
                }
            }
        }
        let word = |at: usize| numbered(header.cell(at)).filter(|_| dimension.kind == Kind::Int).map(|it| it.0);
        let is_pair = |at: usize| labels[at + 1].is_some_and(|it| Some(it) != labels[at]) && word(at) == word(at + 1);
        let starts =
            |&at: &usize| labels[at].is_some() && (size(dimension) == 1 || at + 1 < labels.len() && is_pair(at));
        let Some(first) = (0..labels.len()).find(starts) else { return Vec::new() };

        let mut runs: Vec<Vec<Column>> = Vec::new();
        for (at, index) in labels.iter().enumerate().filter(|&(at, _)| word(at) == word(first)) {
            let Some(index) = *index else { continue };
            match runs.last_mut() {
                Some(run) if run.iter().all(|column| column.index != index) => run.push(Column { at, array, index }),
                _ => runs.push(vec![Column { at, array, index }]),
            }
        }
        // Bare numbers may just as well be a row of values.
        let has_corner = first > 0 && whole_number(header.cell(first - 1)).is_none();
        let counts_up = |run: &Vec<Column>| run.iter().map(|column| column.index).eq(dimension.low..=dimension.high);
        let are_labels = if is_alone { runs.iter().all(counts_up) } else { has_corner && size(dimension) > 1 };
        if word(first) != Some("") || are_labels { runs } else { Vec::new() }
    }

    fn long_tables(&self) -> Vec<Table> {
        let (header, names) = (self.header, self.words.names);
        let arrays = &names.model.arrays;
        let has_indices = |array: &usize| !arrays[*array].dimensions.is_empty();
        if header.filled().count() < 2 {
            return Vec::new();
        }
        let named = header
            .filled()
            .filter_map(|(at, cell)| names.array(cell).filter(has_indices).map(|array| Column { at, array, index: 0 }));
        let mut columns = named.collect_vec();
        // `Table` may stand for `table_of`.
        for array in (0..arrays.len()).filter(has_indices) {
            let is_free = |at| columns.iter().all(|column| column.at != at && column.array != array);
            let fits = |at| self.sample().take(1).any(|row| self.words.fits(array, row.cell(at)));
            let is_like = |cell| !cell_is_index(self.words, array, cell) && mentions(cell, &arrays[array].name);
            let like =
                header.filled().filter(|&(at, cell)| is_free(at) && !cell.contains('[') && is_like(cell) && fits(at));
            if let Ok((at, _)) = like.exactly_one() {
                columns.push(Column { at, array, index: 0 });
            }
        }
        columns.sort_by_key(|column| column.at);
        let Some(array) = columns.first().map(|column| column.array) else { return self.unnamed_tables() };
        columns.retain(|column| same_indices(&arrays[column.array].dimensions, &arrays[array].dimensions));
        let taken = columns.iter().map(|column| column.at).collect_vec();
        self.reading(array, None, columns, &taken).map(|(_, table)| table).into_iter().collect()
    }

    /// Long tables whose values have some other heading, when there is only one array that they can belong to.
    fn unnamed_tables(&self) -> Vec<Table> {
        let (header, words) = (self.header, self.words);
        let is_heading = |cell| !words.names.is_value(cell) && !words.names.is_member(cell) && !cell.contains('[');
        let Some(array) = words.names.only_array() else { return Vec::new() };
        if array.dimensions.is_empty() || !header.filled().all(|(_, cell)| is_heading(cell)) {
            return Vec::new();
        }
        let holds_values = |at| self.sample().take(2).all(|row| words.fits(0, row.cell(at)));
        let may_be_values = |&(at, cell): &(usize, &str)| {
            at > 0 && !words.is_aside(cell) && !cell_is_index(words, 0, cell) && holds_values(at)
        };
        let mut columns = header.filled().filter(may_be_values).map(|(at, _)| at).collect_vec();
        // Headings such as `Week 1` and `Week 2` stand for one solution each. Otherwise the values come last.
        let word = |&at: &usize| numbered(header.cell(at)).map(|(word, _)| folded(word));
        if !columns.iter().map(word).all_equal_value().is_ok_and(|word| word.is_some()) {
            columns.drain(..columns.len().saturating_sub(1));
        }
        let tables = columns.iter().filter_map(|&at| {
            let (_, table) = self.reading(0, None, vec![Column { at, array: 0, index: 0 }], &columns)?;
            Some(if columns.len() > 1 { Table { title: Some(header.cell(at).to_owned()), ..table } } else { table })
        });
        tables.collect()
    }

    /// The best way to read `columns` as values of `array`. No index can be in the columns `taken`.
    fn reading(
        &self,
        array: usize,
        across: Option<usize>,
        columns: Vec<Column>,
        taken: &[usize],
    ) -> Option<(Fit, Table)> {
        let (words, first) = (self.words, columns[0].at);
        let declared = &words.names.model.arrays[array];
        let choices = declared.dimensions.iter().enumerate().map(|(at, dimension)| match across {
            Some(across) if across == at => vec![Source::Header],
            _ => self.sources(dimension, first, taken, across.is_some(), declared.dimensions.len()),
        });
        let combinations =
            choices.multi_cartesian_product().take(MOST_COMBINATIONS).filter(|it| it.iter().all_unique());
        let values_in = |row: &Row| columns.iter().filter(|it| words.fits(it.array, row.cell(it.at))).count();
        let sample = self.sample().map(|row| (row, values_in(row))).collect_vec();
        let is_named = self.captions(first).any(|it| words.names.array(it) == Some(array));
        let fits = combinations.map(|indices| {
            let sources = || declared.dimensions.iter().zip(&indices);
            let labels = |row: &Row| -> Option<Vec<Value>> {
                let label = |(dimension, source): (_, &Source)| match source {
                    Source::Column(at) => words.index(dimension, row.cell(*at)),
                    _ => Some(0),
                };
                sources().map(label).collect()
            };
            let labelled = sample.iter().filter_map(|&(row, values)| Some((labels(row)?, values)));
            let values = labelled.unique_by(|(labels, _)| labels.clone()).map(|(_, values)| values).sum();
            let named_indices = sources().filter(|(it, source)| self.is_named(it, source, first)).count();
            let places = indices.iter().filter_map(|it| if let Source::Column(at) = it { Some(*at) } else { None });
            let is_in_order = places.is_sorted();
            (Fit { is_named, values, named_indices }, is_in_order, indices)
        });
        let (fit, _, indices) =
            fits.min_by_key(|(fit, is_in_order, _)| Reverse((fit.named_indices, fit.values, *is_in_order)))?;

        let is_list = across.is_some() && indices.len() == 1;
        let names_array = |&at: &usize| self.sample().take(1).any(|row| words.names.array(row.cell(at)).is_some());
        let array_column = (0..first).filter(|_| is_list).rfind(names_array);
        let is_blank = |row: &Row| columns.iter().all(|column| row.cell(column.at).is_empty());
        let is_credible =
            sample.iter().any(|&(row, values)| values > 0 || across.is_some() && !is_list && is_blank(row));
        let table = Table { array, indices, columns, array_column, title: self.title(first) };
        (is_credible || fit.named_indices == declared.dimensions.len()).then_some((fit, table))
    }

    /// Where the labels for `dimension` may be, for values that start at column `first`. The likeliest come first.
    fn sources(&self, dimension: &Dimension, first: usize, taken: &[usize], is_grid: bool, rank: usize) -> Vec<Source> {
        let (words, header) = (self.words, self.header);
        let holds_labels = |&at: &usize| {
            let is_named = words.is_about(dimension, header.cell(at));
            let may_have_no_heading = is_grid || at == 0 && rank == 1;
            let has_label = || self.sample().take(3).any(|row| words.index(dimension, row.cell(at)).is_some());
            !taken.contains(&at) && (is_named || (may_have_no_heading || !header.cell(at).is_empty()) && has_label())
        };
        let width = self.sample().take(1).chain([header]).map(|row| row.cells.len()).max().unwrap_or(0);
        let nearest = (0..first).rev().chain(first + 1..width).filter(holds_labels).take(MOST_CHOICES);
        let mut sources = nearest.map(Source::Column).collect_vec();
        if rank > 2 {
            let is_label = |title: &&str| dimension.kind != Kind::Int || words.is_about(dimension, title);
            let titles = self.captions(first).filter(is_label);
            sources.extend(
                titles.filter_map(|it| Some(Source::Title(words.index(dimension, it)?, it.to_owned()))).take(1),
            );
        }
        // Labels that the model lacks are then reported as such.
        if sources.is_empty() && is_grid && rank == 2 {
            sources.extend(first.checked_sub(1).filter(|at| !taken.contains(at)).map(Source::Column));
        }
        sources
    }

    fn is_named(&self, dimension: &Dimension, source: &Source, first: usize) -> bool {
        let is_about = |text| self.words.is_about(dimension, text);
        match source {
            Source::Header => is_about(self.header.cell(first)),
            Source::Column(at) => {
                is_about(self.header.cell(*at)) || self.sample().take(1).any(|row| is_about(row.cell(*at)))
            }
            Source::Title(..) => true,
        }
    }
}

fn cell_is_index(words: &Words<'_>, array: usize, cell: &str) -> bool {
    words.names.model.arrays[array].dimensions.iter().any(|dimension| words.is_about(dimension, cell))
}

pub fn same_indices(one: &[Dimension], other: &[Dimension]) -> bool {
    let indices = |it: &Dimension| (it.low, it.high, it.kind);
    one.iter().map(indices).eq(other.iter().map(indices))
}
