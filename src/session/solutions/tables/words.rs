//! What the cells of a table mean: values with their short forms, labels, and the file's own key to them.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::model::{Dimension, EnumId, Kind, Value, VarId};
use crate::session::solutions::names::{Names, folded, whole_number};
use crate::session::solutions::sheet::{Row, Sheet};

const TICKS: [&str; 5] = ["x", "×", "✓", "✔", "☑"];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
const TOTALS: [&str; 7] = ["total", "totals", "subtotal", "sum", "count", "average", "σ"];

pub struct Words<'a> {
    pub names: &'a Names,
    /// From cells such as `D = early` and `blank = off`, by the folded left side. That of a blank cell is empty.
    key: FxHashMap<String, String>,
}

pub fn is_unknown(text: &str) -> bool {
    matches!(text, "?" | "_")
}

pub fn is_tick(text: &str) -> bool {
    TICKS.contains(&text.to_lowercase().as_str())
}

/// The runs of letters in `text`, in lower case.
pub fn words_in(text: &str) -> impl Iterator<Item = String> {
    text.split(|it: char| !it.is_alphabetic()).filter(|word| !word.is_empty()).map(str::to_lowercase)
}

/// Whether a word of `text` is one of `name`, in the singular or the plural.
pub fn mentions(text: &str, name: &str) -> bool {
    let is_plural = |one: &str, many: &str| matches!(many.strip_prefix(one), Some("" | "s" | "es"));
    words_in(text).any(|word| words_in(name).any(|own| is_plural(&word, &own) || is_plural(&own, &word)))
}

/// `Day 3` as `Day` and 3.
pub fn numbered(text: &str) -> Option<(&str, Value)> {
    let word = text.split(|it: char| !it.is_alphabetic()).next().unwrap_or_default();
    Some((word, whole_number(text[word.len()..].trim_start_matches([' ', '#', '.', '_']))?))
}

impl<'a> Words<'a> {
    pub fn new(names: &'a Names, sheets: &[Sheet]) -> Self {
        let cells = sheets.iter().flat_map(|sheet| &sheet.rows).flat_map(|row| &row.cells);
        Self { names, key: cells.flat_map(|cell| key_entries(names, cell)).collect() }
    }

    /// Whether the row holds entries of the key, and at most a heading besides.
    pub fn is_key(&self, row: &Row) -> bool {
        let entries = row.filled().filter(|(_, cell)| key_entries(self.names, cell).next().is_some()).count();
        entries > 0 && row.filled().count() <= entries + usize::from(!self.names.is_member(row.first()))
    }

    /// What the key says that `text` stands for.
    pub fn meaning(&self, text: &str) -> Option<&str> {
        if self.key.is_empty() { None } else { self.key.get(&folded(text)).map(String::as_str) }
    }

    pub fn value(&self, kind: Kind, text: &str) -> Option<Value> {
        let by_key = self.meaning(text).and_then(|meaning| self.names.read_value(kind, meaning));
        by_key.or_else(|| self.names.read_value(kind, text)).or_else(|| match kind {
            Kind::Enum(id) => self.names.completions(id, text).into_iter().exactly_one().ok(),
            Kind::Bool if is_tick(text) || text.eq_ignore_ascii_case("y") => Some(1),
            Kind::Bool if matches!(text, "n" | "N" | "-" | "–" | "." | "☐") => Some(0),
            _ => None,
        })
    }

    /// Whether the variables of `array` can take the value that `text` stands for.
    pub fn fits(&self, array: usize, text: &str) -> bool {
        let model = &self.names.model;
        let variable = model.variables.get(model.arrays[array].first.index()).filter(|_| !text.is_empty());
        variable.is_some_and(|it| self.value(it.kind, text).is_some_and(|value| it.domain.contains(value)))
    }

    pub fn value_of(&self, var: VarId, text: &str) -> Result<Value, String> {
        let model = &self.names.model;
        let variable = &model.variables[var.index()];
        self.value(variable.kind, text).filter(|&value| variable.domain.contains(value)).ok_or_else(|| {
            let show = |&value: &Value| model.value_text(variable.kind, value);
            match variable.kind {
                Kind::Enum(id) if let several @ [first, _, ..] = &self.names.completions(id, text)[..] => {
                    let (several, first) = (several.iter().take(6).map(show).join(" or "), show(first));
                    format!("`{text}` could be {several}; write it out, or add a line such as `{text} = {first}`")
                }
                Kind::Int => self.names.why_no_value(var, text),
                _ => {
                    let (cause, last) =
                        (self.names.why_no_value(var, text), variable.domain.bounds().unwrap_or_default().1);
                    format!("{cause}. If it stands for one of them, add a line such as `{text} = {}`", show(&last))
                }
            }
        })
    }

    /// The index that a label such as `Ana`, `Mon 3 May` or `Day 3` stands for.
    pub fn index(&self, dimension: &Dimension, text: &str) -> Option<Value> {
        if text.is_empty() || text.starts_with('#') {
            return None;
        }
        let index = self.value(dimension.kind, text).or_else(|| match dimension.kind {
            Kind::Int => numbered(text).map(|(_, number)| number),
            Kind::Enum(id) if !self.is_aside(text) => self.member_within(id, text),
            _ => None,
        });
        index.filter(|index| (dimension.low..=dimension.high).contains(index))
    }

    fn member_within(&self, id: EnumId, text: &str) -> Option<Value> {
        let member = |word: &str| self.names.read_value(Kind::Enum(id), word);
        let day = |name: &str| (2..=name.len()).rev().find_map(|length| member(&name[..length]));
        if let Some(weekday) = weekday_of_date(text) {
            return day(WEEKDAYS[weekday]);
        }
        // Only a date or a note in brackets may follow, so that a remark about Ana is not taken for her row.
        let (first, rest) = text.split_once([' ', ',']).unwrap_or((text, ""));
        let has_note = rest.is_empty() || rest.trim_start().starts_with(|it: char| it == '(' || it.is_numeric());
        let weekday = WEEKDAYS.iter().find(|name| first.len() > 2 && name.starts_with(&first.to_lowercase()));
        member(first).or_else(|| day(weekday?)).filter(|_| has_note)
    }

    /// Whether a label marks its row or column as totals, data or a remark.
    pub fn is_aside(&self, label: &str) -> bool {
        label.starts_with('#') || words_in(label).any(|word| TOTALS.contains(&&word[..])) || self.names.is_given(label)
    }

    /// Whether `text` holds the name of the dimension's enum or size.
    pub fn is_about(&self, dimension: &Dimension, text: &str) -> bool {
        let enums = &self.names.model.enums;
        mentions(text, &dimension.text)
            || matches!(dimension.kind, Kind::Enum(id) if mentions(text, &enums[id.index()].name))
    }
}

fn key_entries(names: &Names, cell: &str) -> impl Iterator<Item = (String, String)> {
    cell.split([',', ';']).filter_map(|entry| {
        let (short, meaning) = entry.split_once('=')?;
        let (short, meaning) = (short.rsplit(':').next()?.trim(), meaning.trim());
        let is_value = is_unknown(meaning) || names.is_value(meaning) || names.is_member(meaning);
        let is_number = whole_number(meaning).is_some();
        let is_entry = is_value && !short.is_empty() && !(is_number && names.is_given(short));
        let short = folded(short);
        is_entry.then(|| (if short == "blank" || short == "empty" { String::new() } else { short }, meaning.to_owned()))
    })
}

/// For a date such as `2031-05-05`, counting from 0 for Monday.
fn weekday_of_date(text: &str) -> Option<usize> {
    let numbers = text.get(..10)?.split('-').map(|number| number.parse::<usize>().ok());
    let (year, month, day) = numbers.collect::<Option<Vec<_>>>()?.into_iter().collect_tuple()?;
    if year < 1000 || !(1..=12).contains(&month) {
        return None;
    }
    // Zeller's congruence, in which a year starts in March and 0 is Saturday.
    let (year, month) = if month < 3 { (year - 1, month + 12) } else { (year, month) };
    Some((day + 13 * (month + 1) / 5 + year + year / 4 - year / 100 + year / 400 + 5) % 7)
}
