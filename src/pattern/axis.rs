//! The indices of a constraint's variables that run over one index set, and how the model speaks of that set.

use itertools::Itertools;

use super::shape::Loop;
use crate::model::{ArithOp, Dimension, Domain, Kind, Model, ParameterValue, Value, VarId};
use crate::rules::{Expr, LoopId, Position, Set};

/// Each axis has this many loop ids to itself.
const LOOPS_PER_AXIS: usize = 8;
/// Ids below this belong to no axis.
pub const SPARE_LOOPS: usize = 1;

#[derive(Clone, Debug)]
pub struct Axis {
    pub dimension: Dimension,
    pub positions: Vec<Position>,
    /// What to call its loop variables.
    pub letter: char,
    first_loop: LoopId,
}

pub fn same_indices(one: &Dimension, other: &Dimension) -> bool {
    (one.low, one.high, one.kind) == (other.low, other.high, other.kind)
}

/// The axes of a constraint whose slots lie in `arrays`. Two dimensions of one variable share an axis only if
/// `merged`, which suits diagonals and transposes.
pub fn axes(model: &Model, arrays: &[usize], merged: bool) -> Vec<Axis> {
    let mut axes: Vec<Axis> = Vec::new();
    for (slot, &array) in arrays.iter().enumerate() {
        let dimensions = &model.arrays[array].dimensions;
        for (index, dimension) in dimensions.iter().enumerate() {
            let position = Position { slot, dimension: index };
            let fitting = axes
                .iter_mut()
                .filter(|axis| same_indices(&axis.dimension, dimension))
                .filter(|axis| merged || axis.positions.iter().all(|other| other.slot != slot))
                .min_by_key(|axis| axis.dimension.text != dimension.text);
            match fitting {
                Some(axis) => axis.positions.push(position),
                None => {
                    let usual = if dimensions.len() == 2 && !merged {
                        ['r', 'c'][index]
                    } else {
                        ['i', 'j', 'k', 'l'][index % 4]
                    };
                    axes.push(Axis {
                        dimension: dimension.clone(),
                        positions: vec![position],
                        letter: initial(dimension).unwrap_or(usual),
                        first_loop: SPARE_LOOPS + axes.len() * LOOPS_PER_AXIS,
                    });
                }
            }
        }
    }
    axes
}

/// `d` for `Day`, `DAYS`, `1..days` and `1..n_days`.
pub fn initial(dimension: &Dimension) -> Option<char> {
    let name = dimension.text.rsplit("..").next()?.split([' ', '-', '+']).find(|word| !word.is_empty())?;
    let word = name.rsplit('_').next()?;
    let first = word.chars().next().filter(|first| first.is_ascii_alphabetic() && is_name(word) && word.len() > 2)?;
    Some(first.to_ascii_lowercase())
}

impl Axis {
    pub fn values(&self, model: &Model, vars: &[VarId]) -> Vec<Value> {
        self.positions.iter().map(|at| model.variables[vars[at.slot].index()].indices[at.dimension]).collect()
    }

    pub fn size(&self) -> Value {
        self.dimension.high - self.dimension.low + 1
    }

    /// Only then does MiniZinc allow arithmetic in an index.
    pub fn is_numeric(&self) -> bool {
        self.dimension.kind == Kind::Int
    }

    /// Whether these are all of its indices, as in the sum of a row. Two may be so by chance.
    pub fn is_filled_by(&self, values: &[Value]) -> bool {
        self.size() > 2 && values.iter().unique().count() as Value == self.size()
    }

    pub fn has_loops_for(&self, count: usize) -> bool {
        count <= LOOPS_PER_AXIS
    }

    pub fn contains(&self, value: Value) -> bool {
        (self.dimension.low..=self.dimension.high).contains(&value)
    }

    pub fn whole(&self) -> Set {
        Set::of_dimension(&self.dimension)
    }

    /// Its `number`-th loop.
    pub fn looping(&self, number: usize, range: Set) -> Loop {
        Loop::new(self.first_loop + number, self.letter, self.dimension.kind, range)
    }

    /// A loop of its own over something else, such as the rows of a table.
    pub fn looping_over(&self, dimension: &Dimension, usual: char) -> Loop {
        Loop::new(self.first_loop, initial(dimension).unwrap_or(usual), dimension.kind, Set::of_dimension(dimension))
    }

    /// The first and the last index, in the declaration's words where it has any.
    pub fn bounds(&self) -> (Expr, Expr) {
        let Dimension { low, high, kind, text } = &self.dimension;
        if is_name(text) && self.is_numeric() {
            return (Expr::int(*low), Expr::Named(format!("max({text})"), *high));
        }
        let written =
            text.split("..").collect_tuple().and_then(|(first, last)| Some((bound(first, *low)?, bound(last, *high)?)));
        written.filter(|_| self.is_numeric()).unwrap_or((Expr::Literal(*low, *kind), Expr::Literal(*high, *kind)))
    }

    /// The number of indices.
    pub fn length(&self) -> Expr {
        match self.bounds() {
            _ if is_name(&self.dimension.text) => Expr::Named(format!("card({})", self.dimension.text), self.size()),
            (Expr::Literal(low, _), high) => high + (1 - low),
            _ => Expr::int(self.size()),
        }
    }

    /// The last index moves with the array's size.
    pub fn fixed(&self, value: Value) -> Expr {
        match self.bounds() {
            (_, high) if value == self.dimension.high && !is_name(&self.dimension.text) => high,
            _ => Expr::Literal(value, self.dimension.kind),
        }
    }

    /// The sizes of the blocks that divide it.
    pub fn block_sizes(&self) -> impl Iterator<Item = Value> + use<> {
        let size = if self.is_numeric() { self.size() } else { 0 };
        (2..=size / 2).filter(move |block| size % block == 0)
    }

    /// The size and the number of blocks of `size` indices.
    pub fn blocks(&self, model: &Model, size: Value) -> (Expr, Expr) {
        let length = self.length();
        let is_another_length = |name: &str| {
            let mut dimensions = model.arrays.iter().flat_map(|array| &array.dimensions);
            !mentions(&self.dimension.text, name) && dimensions.any(|other| mentions(&other.text, name))
        };
        let size = named_integer(model, size, |name| !is_another_length(name)).unwrap_or(Expr::int(size));
        let other_factor = match (&length, &size) {
            (Expr::Named(product, length), Expr::Named(name, size)) => {
                match product.split('*').map(str::trim).collect_tuple() {
                    Some((own, other) | (other, own)) if own == name && is_name(other) => {
                        Some(Expr::Named(other.to_owned(), length / size))
                    }
                    _ => None,
                }
            }
            _ => None,
        };
        let count = other_factor.unwrap_or_else(|| length.arith(ArithOp::Div, size.clone()));
        (size, count)
    }

    /// The model's sets that hold some of its indices, `values` among them.
    pub fn subsets(&self, model: &Model, values: &[Value]) -> Vec<Set> {
        let sets = model.parameters.iter().filter_map(|parameter| match &parameter.value {
            ParameterValue::Set(set) if parameter.kind == self.dimension.kind => Some((&parameter.name, set)),
            _ => None,
        });
        sets.filter(|(_, set)| self.includes(set) && set.size() < self.size() as u64)
            .filter(|(_, set)| values.iter().all(|&value| set.contains(value)))
            .map(|(name, set)| Set::Named(name.clone(), set.clone()))
            .collect()
    }

    pub fn includes(&self, set: &Domain) -> bool {
        set.bounds().is_none_or(|(low, high)| self.contains(low) && self.contains(high))
    }
}

/// Reads one end of a range, as far as it takes to add a constant neatly.
fn bound(text: &str, value: Value) -> Option<Expr> {
    let text = text.trim();
    if text.parse::<Value>().is_ok() {
        return Some(Expr::int(value));
    }
    if !text.chars().all(|c| c.is_alphanumeric() || "_+-* ".contains(c)) {
        return None;
    }
    if let Some((base, last)) = text.rsplit_once(['+', '-'])
        && is_name(base.trim())
        && let Ok(last) = last.trim().parse::<Value>()
    {
        let step = if text.contains('+') { last } else { -last };
        return Some(Expr::Named(base.trim().to_owned(), value - step) + step);
    }
    Some(Expr::Named(text.to_owned(), value))
}

pub fn mentions(text: &str, name: &str) -> bool {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == name)
}

/// The one integer parameter with this value that `is_apt`.
pub fn named_integer(model: &Model, value: Value, is_apt: impl Fn(&str) -> bool) -> Option<Expr> {
    let equal = model.parameters.iter().filter(|parameter| {
        parameter.kind == Kind::Int && matches!(parameter.value, ParameterValue::Single(own) if own == value)
    });
    let parameter = equal.filter(|parameter| is_apt(&parameter.name)).exactly_one().ok()?;
    Some(Expr::Named(parameter.name.clone(), value))
}

fn is_name(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || c == '_')
}
