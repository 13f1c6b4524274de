//! Results, as a Markdown table that also reads well in a terminal, or as JSON.

use std::fmt;

use itertools::Itertools;
use serde_json::{Map, Value as Json, json};
use unicode_width::UnicodeWidthStr;

pub struct Table {
    /// Its name in JSON.
    pub name: &'static str,
    pub title: String,
    /// What the columns mean.
    pub legend: &'static str,
    /// All have the same columns.
    pub rows: Vec<Row>,
}

#[derive(Default)]
pub struct Row {
    cells: Vec<Cell>,
    /// Runs that should have ended with the target, and did not.
    failures: usize,
}

struct Cell {
    key: &'static str,
    heading: &'static str,
    text: String,
    value: Json,
}

impl Row {
    fn with(mut self, key: &'static str, heading: &'static str, text: String, value: Json) -> Self {
        self.cells.push(Cell { key, heading, text, value });
        self
    }

    pub fn label(self, key: &'static str, text: &str) -> Self {
        self.with(key, key, crate::files::printable(text).replace(['|', '\n'], " "), text.into())
    }

    pub fn number(
        self,
        key: &'static str,
        heading: &'static str,
        decimals: usize,
        value: impl Into<Option<f64>>,
    ) -> Self {
        // An empty sum is -0.0.
        let value = value.into().map(|value| value + 0.0);
        let text = value.map_or_else(|| "-".to_owned(), |value| format!("{value:.decimals$}"));
        let json = match value {
            Some(value) if value.fract() == 0.0 => json!(value as i64),
            _ => json!(value.map(|value| (value * 1e4).round() / 1e4)),
        };
        self.with(key, heading, text, json)
    }

    /// For each run, whether it converged to a result that was proved equivalent to the target.
    pub fn verdicts(mut self, verdicts: impl IntoIterator<Item = bool>) -> Self {
        let verdicts = verdicts.into_iter().collect_vec();
        let (runs, right) = (verdicts.len(), verdicts.iter().filter(|&&is_right| is_right).count());
        self.failures += runs - right;
        self.with("runs", "", String::new(), runs.into()).with(
            "equivalent",
            "equivalent",
            format!("{right}/{runs}"),
            right.into(),
        )
    }

    pub fn get(&self, key: &str) -> &Json {
        self.cells.iter().find(|cell| cell.key == key).map_or(&Json::Null, |cell| &cell.value)
    }

    fn shown(&self) -> impl Iterator<Item = &Cell> {
        self.cells.iter().filter(|cell| !cell.heading.is_empty())
    }
}

impl Table {
    pub fn failures(&self) -> usize {
        self.rows.iter().map(|row| row.failures).sum()
    }

    pub fn to_json(&self) -> Json {
        let object =
            |row: &Row| row.cells.iter().map(|cell| (cell.key.to_owned(), cell.value.clone())).collect::<Map<_, _>>();
        json!({"title": self.title, "rows": self.rows.iter().map(object).collect_vec()})
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n", self.title)?;
        let columns = self.rows.iter().take(1).flat_map(Row::shown).collect_vec();
        let mut lines = vec![columns.iter().map(|cell| cell.heading.to_owned()).collect_vec()];
        lines.extend(self.rows.iter().map(|row| row.shown().map(|cell| cell.text.clone()).collect()));
        let widths =
            (0..columns.len()).map(|at| lines.iter().map(|line| line[at].width()).fold(2, usize::max)).collect_vec();
        let is_left = |at: usize| columns[at].value.is_string();
        let rule = |(at, &width): (usize, &usize)| "-".repeat(width - 1) + if is_left(at) { "-" } else { ":" };
        lines.insert(1, widths.iter().enumerate().map(rule).collect());
        for line in lines {
            let padded = |(at, text): (usize, &String)| {
                let padding = " ".repeat(widths[at] - text.width());
                if is_left(at) { format!("{text}{padding}") } else { format!("{padding}{text}") }
            };
            writeln!(f, "| {} |", line.iter().enumerate().map(padded).join(" | "))?;
        }
        writeln!(f, "\n{}", textwrap::fill(self.legend, 100))
    }
}
