//! The ground that accepted examples have covered. A constraint outside the language can only hide beyond it.

use rustc_hash::FxHashSet;

use crate::learn::Knowledge;
use crate::learn::knowledge::Statement;
use crate::learn::tuning::checks::{MOST_PAIRS, MOST_VARIABLES_FOR_PAIRS};
use crate::model::{Example, Value, VarId};

/// The least and the greatest value seen.
#[derive(Clone, Copy)]
struct Range(Value, Value);

impl Range {
    const EMPTY: Self = Self(Value::MAX, Value::MIN);

    fn include(&mut self, value: Value) {
        *self = Self(self.0.min(value), self.1.max(value));
    }

    /// From 0 to 1. Small steps count for more than their share, since constants tend to be small.
    fn novelty(self, value: Value, width: f32) -> f32 {
        let beyond = self.0.saturating_sub(value).max(value.saturating_sub(self.1)).max(0);
        (beyond as f32 / width).min(1.0).sqrt()
    }
}

/// What offsets, sums and distances constrain.
fn measures(a: Value, b: Value) -> [Value; 3] {
    [a - b, a + b, (a - b).abs()]
}

pub struct Coverage {
    widths: Vec<f32>,
    values: FxHashSet<(VarId, Value)>,
    singles: Vec<Range>,
    /// A square table, filled where the row is less than the column.
    pairs: Vec<[Range; 3]>,
}

impl Coverage {
    pub fn new(knowledge: &Knowledge<'_>) -> Self {
        let variables = &knowledge.model.variables;
        let count = variables.len();
        let width = |(low, high): (Value, Value)| (high - low + 1) as f32;
        let mut coverage = Self {
            widths: variables.iter().map(|variable| variable.domain.bounds().map_or(1.0, width)).collect(),
            values: FxHashSet::default(),
            singles: vec![Range::EMPTY; count],
            pairs: vec![[Range::EMPTY; 3]; if count <= MOST_VARIABLES_FOR_PAIRS { count * count } else { 0 }],
        };
        let statements: Vec<_> = knowledge.history().statements(knowledge.model).collect();
        let mut pairs = 0;
        for (_, statement) in statements.iter().rev() {
            if let Statement::Accepted { example, except: [] } = statement
                && pairs < MOST_PAIRS
            {
                coverage.include(example);
                pairs += example.len() * example.len() / 2;
            }
        }
        coverage
    }

    pub fn include(&mut self, accepted: &Example) {
        for (at, &(var, value)) in accepted.pairs().iter().enumerate() {
            self.values.insert((var, value));
            self.singles[var.index()].include(value);
            if self.pairs.is_empty() {
                continue;
            }
            for &(earlier, other) in &accepted.pairs()[..at] {
                let ranges = &mut self.pairs[earlier.index() * self.singles.len() + var.index()];
                ranges.iter_mut().zip(measures(other, value)).for_each(|(range, measure)| range.include(measure));
            }
        }
    }

    /// How likely `example` is to break some constraint that all accepted examples keep, on no particular scale.
    pub fn novelty(&self, example: &Example) -> f32 {
        let pairs = example.pairs();
        (0..pairs.len()).map(|at| self.added_novelty(pairs[..at].iter().copied(), pairs[at])).sum()
    }

    /// The lesser novelty of `example` and of its values in reverse order.
    pub fn novelty_either_way(&self, example: &Example) -> f32 {
        let reversed = example.vars().zip(example.pairs().iter().rev().map(|&(_, value)| value));
        self.novelty(example).min(self.novelty(&reversed.collect()))
    }

    pub fn added_novelty(&self, others: impl Iterator<Item = (VarId, Value)>, (var, value): (VarId, Value)) -> f32 {
        let (count, width) = (self.singles.len(), self.widths[var.index()]);
        let unseen = if self.values.contains(&(var, value)) { 0.0 } else { 1.0 / width };
        let of_pair = |other: (VarId, Value)| {
            let ((first, a), (second, b)) = (other.min((var, value)), other.max((var, value)));
            let width = width + self.widths[other.0.index()];
            let ranges = self.pairs[first.index() * count + second.index()];
            ranges.into_iter().zip(measures(a, b)).map(|(range, measure)| range.novelty(measure, width)).sum::<f32>()
        };
        // Pairs are many, so each is less likely to have a missing constraint than a variable is.
        let of_pairs = if self.pairs.is_empty() { 0.0 } else { others.map(of_pair).sum::<f32>() / count as f32 };
        self.singles[var.index()].novelty(value, width) + unseen + 2.0 * of_pairs
    }
}
