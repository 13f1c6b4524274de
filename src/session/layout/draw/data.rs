//! The data and the defined variables of a model, found by the indices that they share with a picture.

use std::cell::Cell;
use std::slice;

use itertools::Itertools;

use super::names;
use crate::model::{Dimension, Domain, Example, Kind, Model, ParameterValue, Term, Value, offset};

/// The most members of a set that are written out, and the most columns that one table of data becomes.
const LISTED_MEMBERS: usize = 12;
const WIDEST_TABLE: u64 = 6;

pub const YES: &str = "✓";
pub const NO: &str = "✗";

/// One declaration.
pub struct Data<'a> {
    pub name: &'a str,
    pub dimensions: &'a [Dimension],
    pub kind: Kind,
    /// Each entry says yes or no.
    pub is_flag: bool,
    /// A picture has it, so it need not be listed under them.
    pub is_drawn: Cell<bool>,
    entries: Entries<'a>,
    model: &'a Model,
}

enum Entries<'a> {
    Values(&'a [Value]),
    Sets(&'a [Domain]),
    Definitions(&'a [(String, Term)], &'a Example),
}

/// Index sets of integers are the same only if they are written alike: 4 tables are not 4 days.
pub fn is_same(a: &Dimension, b: &Dimension) -> bool {
    let spelling = |dimension: &Dimension| dimension.text.replace(' ', "");
    (a.low, a.high, a.kind) == (b.low, b.high, b.kind) && (a.kind != Kind::Int || spelling(a) == spelling(b))
}

pub fn length(dimension: &Dimension) -> u64 {
    if dimension.high < dimension.low { 0 } else { dimension.high.abs_diff(dimension.low).saturating_add(1) }
}

pub fn tick(value: Value) -> &'static str {
    if value == 0 { NO } else { YES }
}

/// A value as a person reads it: without the quotes that a model needs around some names.
pub fn label(model: &Model, kind: Kind, value: Value) -> String {
    model.value_text(kind, value).trim_matches('\'').to_owned()
}

impl<'a> Data<'a> {
    pub fn all(model: &'a Model, example: &'a Example) -> Vec<Self> {
        let new = |name: &'a str, dimensions: &'a [Dimension], kind, entries| {
            let is_flag = match entries {
                Entries::Sets(_) => false,
                Entries::Values(values) if kind == Kind::Int => {
                    values.contains(&0) && values.contains(&1) && values.iter().all(|value| (0..=1).contains(value))
                }
                _ => kind == Kind::Bool,
            };
            Self { name, dimensions, kind, is_flag, is_drawn: Cell::new(false), entries, model }
        };
        let parameters = model.parameters.iter().map(|parameter| {
            let (dimensions, entries) = match &parameter.value {
                ParameterValue::Single(value) => (&[][..], Entries::Values(slice::from_ref(value))),
                ParameterValue::Set(set) => (&[][..], Entries::Sets(slice::from_ref(set))),
                ParameterValue::Array(dimensions, values) => (&dimensions[..], Entries::Values(values)),
                ParameterValue::SetArray(dimensions, sets) => (&dimensions[..], Entries::Sets(sets)),
            };
            new(&parameter.name, dimensions, parameter.kind, entries)
        });
        let defined = model.defined.iter();
        parameters
            .chain(defined.map(|it| new(&it.name, &it.dimensions, it.kind, Entries::Definitions(&it.entries, example))))
            .collect()
    }

    pub fn is_set(&self) -> bool {
        matches!(self.entries, Entries::Sets(_))
    }

    pub fn is_defined(&self) -> bool {
        matches!(self.entries, Entries::Definitions(..))
    }

    /// Whether its entries are given numbers that can be added up.
    pub fn is_amount(&self) -> bool {
        let is_number = self.kind == Kind::Int && matches!(self.entries, Entries::Values(_));
        is_number && !self.is_flag && !names::suggests(self.name, names::IDENTITY)
    }

    pub fn has_dimensions(&self, dimensions: &[Dimension]) -> bool {
        self.dimensions.len() == dimensions.len() && self.dimensions.iter().zip(dimensions).all(|(a, b)| is_same(a, b))
    }

    /// `None` for a set, and for a defined variable that rests on values which are not shown.
    pub fn value(&self, indices: &[Value]) -> Option<Value> {
        let at = offset(self.dimensions, indices.iter().copied().map(Some))?;
        match self.entries {
            Entries::Values(values) => values.get(at).copied(),
            Entries::Sets(_) => None,
            Entries::Definitions(definitions, example) => {
                let term = &definitions.get(at)?.1;
                let is_settled = term.scope().iter().all(|&var| example.get(var).is_some());
                is_settled.then(|| term.value(&|var| example.get(var).unwrap_or_default()))?
            }
        }
    }

    pub fn text(&self, indices: &[Value]) -> Option<String> {
        let Entries::Sets(sets) = self.entries else {
            let value = self.value(indices)?;
            return Some(if self.is_flag { tick(value).to_owned() } else { label(self.model, self.kind, value) });
        };
        let set =
            sets.get(offset(self.dimensions, indices.iter().copied().map(Some))?).filter(|set| !set.is_empty())?;
        let members = set.values().take(LISTED_MEMBERS).map(|member| label(self.model, self.kind, member));
        Some(members.chain((set.size() > LISTED_MEMBERS as u64).then(|| "…".to_owned())).join(", "))
    }

    /// It as one column, if it has an entry for each index of `axis` or is a set of them.
    pub fn along(&self, axis: &Dimension) -> Option<Column<'_>> {
        let is_subset = self.is_set() && self.dimensions.is_empty() && self.kind == axis.kind && axis.kind != Kind::Int;
        let fits = is_subset || self.has_dimensions(slice::from_ref(axis));
        fits.then(|| Column { name: self.name.to_owned(), data: self, other: None })
    }

    /// A column for each of its other indices, if it is a narrow table with `axis` on one side.
    pub fn across(&self, axis: &Dimension) -> Vec<Column<'_>> {
        let side = match self.dimensions {
            [first, second] if is_same(first, axis) != is_same(second, axis) => usize::from(is_same(first, axis)),
            _ => return Vec::new(),
        };
        let other = &self.dimensions[side];
        let column = |index| Column {
            name: match other.kind {
                Kind::Int => format!("{} {index}", self.name),
                kind => label(self.model, kind, index),
            },
            data: self,
            other: Some((side, index)),
        };
        if length(other) <= WIDEST_TABLE { (other.low..=other.high).map(column).collect() } else { Vec::new() }
    }
}

/// Data with one entry for each index of an axis.
pub struct Column<'a> {
    pub name: String,
    pub data: &'a Data<'a>,
    /// In a table: which of its dimensions is held fixed, and at which index.
    other: Option<(usize, Value)>,
}

impl Column<'_> {
    fn indices(&self, index: Value) -> Vec<Value> {
        let mut indices = vec![index];
        if let Some((side, other)) = self.other {
            indices.insert(side, other);
        }
        indices
    }

    /// The dimension and the index that make it one column of a table.
    pub fn place_in_table(&self) -> Option<(&Dimension, Value)> {
        self.other.map(|(side, index)| (&self.data.dimensions[side], index))
    }

    pub fn value(&self, index: Value) -> Option<Value> {
        match self.data.entries {
            Entries::Sets([set]) if self.data.dimensions.is_empty() => Some(set.contains(index).into()),
            _ => self.data.value(&self.indices(index)),
        }
    }

    pub fn is_flag(&self) -> bool {
        self.data.is_flag || self.data.dimensions.is_empty()
    }

    /// A flag that is off has no text, so that those that are on stand out.
    pub fn text(&self, index: Value) -> Option<String> {
        self.data.is_drawn.set(true);
        if self.is_flag() {
            return self.value(index).filter(|&value| value != 0).map(|_| YES.to_owned());
        }
        self.data.text(&self.indices(index))
    }
}
