//! The values, and the pairs of values, that accepted examples have shown. A rare rule can hide in any other.

use std::cmp::Reverse;
use std::ops::Range;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::learn::knowledge::Statement;
use crate::learn::tuning::checks::{MOST_OPTIONS_OF_A_NUMBER, MOST_VALUES_FOLLOWED, MOST_VALUES_OF_A_VARIABLE};
use crate::learn::{Knowledge, Rng};
use crate::model::{Kind, Value, VarId};

type Choice = (VarId, Value);

pub struct Pairs {
    /// Ascending.
    choices: Vec<Choice>,
    /// By choice: whether its variable picks an option, rather than a number from a range.
    is_option: Vec<bool>,
    /// By choice, those that were seen with it, or cannot be. A choice stands in its own row once it was seen at all.
    seen: Vec<FixedBitSet>,
}

impl Pairs {
    pub fn new(knowledge: &Knowledge<'_>) -> Self {
        let (mut choices, mut is_option, mut ranges) = (Vec::new(), Vec::new(), Vec::new());
        for var in knowledge.shown() {
            let variable = &knowledge.model.variables[var.index()];
            let size = variable.domain.size();
            if size <= MOST_VALUES_OF_A_VARIABLE && choices.len() < MOST_VALUES_FOLLOWED {
                ranges.push(choices.len()..choices.len() + size as usize);
                choices.extend(variable.domain.values().map(|value| (var, value)));
                is_option.resize(choices.len(), variable.kind != Kind::Int || size <= MOST_OPTIONS_OF_A_NUMBER);
            }
        }
        let mut seen = vec![FixedBitSet::with_capacity(choices.len()); choices.len()];
        for range in ranges {
            for at in range.clone() {
                seen[at].extend(range.clone().filter(|&other| other != at));
            }
        }
        let mut pairs = Self { choices, is_option, seen };
        for (_, statement) in knowledge.history().statements(knowledge.model) {
            if let Statement::Accepted { example, except: [] } = statement {
                pairs.include(example.pairs());
            }
        }
        pairs
    }

    fn places(&self, choices: &[Choice]) -> Vec<usize> {
        choices.iter().filter_map(|choice| self.choices.binary_search(choice).ok()).collect()
    }

    fn of_variable(&self, var: VarId) -> Range<usize> {
        self.choices.partition_point(|it| it.0 < var)..self.choices.partition_point(|it| it.0 <= var)
    }

    pub fn include(&mut self, accepted: &[Choice]) {
        let places = self.places(accepted);
        places.iter().for_each(|&at| self.seen[at].extend(places.iter().copied()));
    }

    /// For a pair that no solution has. One choice twice stands for a value that none has.
    pub fn rule_out(&mut self, pair: &[Choice; 2]) {
        let [a, b] = self.places(pair)[..] else { return };
        if a == b {
            self.seen[a].insert_range(..);
            self.seen.iter_mut().for_each(|row| row.insert(a));
        }
        self.seen[a].insert(b);
        self.seen[b].insert(a);
    }

    /// Single values come before pairs of options, and those before other pairs.
    fn urgency(&self, a: usize, b: usize) -> u8 {
        if a == b { 2 } else { u8::from(self.is_option[a] && self.is_option[b]) }
    }

    fn gaps(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.seen.iter().enumerate().flat_map(|(a, row)| row.zeroes().take_while(move |&b| b <= a).map(move |b| (a, b)))
    }

    pub fn lacks_a_value_or_a_pair_of_options(&self) -> bool {
        self.gaps().any(|(a, b)| self.urgency(a, b) > 0)
    }

    /// The `count` most urgent. A single value is given twice.
    pub fn unseen(&self, count: usize, rng: &mut Rng) -> Vec<[Choice; 2]> {
        let ranked = self.gaps().map(|(a, b)| (self.urgency(a, b), rng.random::<u32>(), a, b)).k_largest(count);
        ranked.map(|(_, _, a, b)| [self.choices[a], self.choices[b]]).collect()
    }

    /// The values of `var`, best first, each with the worth of what it would newly show beside `fixed`.
    pub fn by_gain(&self, var: VarId, fixed: &[Choice], rng: &mut Rng) -> Vec<(Value, usize)> {
        let fixed = self.places(fixed);
        let gain = |at: usize| -> usize {
            let unseen = fixed.iter().copied().chain([at]).filter(|&other| !self.seen[at].contains(other));
            unseen.map(|other| 1 << (2 * self.urgency(at, other))).sum()
        };
        let mut values = self.of_variable(var).map(|at| (self.choices[at].1, gain(at))).collect_vec();
        values.shuffle(rng);
        values.sort_by_key(|&(_, gain)| Reverse(gain));
        values
    }
}
