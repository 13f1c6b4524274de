//! Assignments under construction, and the values worth trying in them.

use std::collections::BTreeSet;

use itertools::Itertools;
use rand::RngExt;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashMap;

use super::Rng;
use crate::basis::Sketch;
use crate::learn::tuning::listed::{CONSTANTS_TRIED, NARROW, RANDOM_VALUES_TRIED, SHORT_MENU};
use crate::model::{Constraint, Domain, Example, Term, Value, VarId};
use crate::reason::{self, can_hold};

const UNSET: u32 = u32::MAX;

/// A value with its place in its domain. The place only counts in domains small enough for tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Choice {
    pub value: Value,
    rank: u32,
}

impl Choice {
    pub fn rank(self) -> usize {
        self.rank as usize
    }
}

/// A partial assignment with constant-time access.
#[derive(Clone)]
pub struct Assignment(Vec<Choice>);

impl Assignment {
    pub fn set(&mut self, var: VarId, choice: Choice) {
        self.0[var.index()] = choice;
    }

    pub fn with(&mut self, var: VarId, choice: Choice) -> &Self {
        self.set(var, choice);
        self
    }

    pub fn unset(&mut self, var: VarId) {
        self.0[var.index()].rank = UNSET;
    }

    pub fn has(&self, var: VarId) -> bool {
        self.0[var.index()].rank != UNSET
    }

    pub fn value(&self, var: VarId) -> Value {
        self.0[var.index()].value
    }

    pub fn get(&self, var: VarId) -> Option<Value> {
        self.has(var).then(|| self.value(var))
    }

    pub fn rank(&self, var: VarId) -> usize {
        self.0[var.index()].rank()
    }

    pub fn breaks(&self, constraint: &Constraint) -> bool {
        constraint.scope.iter().all(|&var| self.has(var)) && !constraint.term.holds(&|var| self.value(var))
    }

    /// Whether it shows some but not all of the variables of `constraint`, and leaves it no way to hold.
    pub fn dooms(&self, constraint: &Constraint, domains: &Domains<'_>) -> bool {
        let Constraint { term, scope } = constraint;
        !scope.iter().map(|&var| self.has(var)).all_equal()
            && !can_hold(term, scope, |var| self.get(var), |var| domains.of(var))
    }

    pub fn example(&self, vars: &[VarId]) -> Example {
        vars.iter().map(|&var| (var, self.value(var))).collect()
    }
}

/// The distinct domains of a model.
pub struct Domains<'m> {
    distinct: Vec<&'m Domain>,
    ids: Vec<usize>,
    /// The numbers that the language mentions. Relations tend to change their truth near them.
    constants: Vec<Value>,
}

impl<'m> Domains<'m> {
    pub fn new(model: &'m Sketch) -> Self {
        let mut distinct = Vec::new();
        let mut seen = FxHashMap::default();
        let ids = model.variables.iter().map(|variable| {
            *seen.entry(&variable.domain).or_insert_with(|| {
                distinct.push(&variable.domain);
                distinct.len() - 1
            })
        });
        let ids = ids.collect();
        let mut constants = BTreeSet::from([0]);
        model.basis.relations.iter().for_each(|relation| collect_constants(&relation.term, &mut constants));
        Self { distinct, ids, constants: constants.into_iter().collect() }
    }

    pub fn id(&self, var: VarId) -> usize {
        self.ids[var.index()]
    }

    pub fn of(&self, var: VarId) -> &'m Domain {
        self.distinct[self.id(var)]
    }

    pub fn tuples(&self, vars: &[VarId]) -> u64 {
        reason::tuples(vars.iter().map(|&var| self.of(var)))
    }

    pub fn choice(&self, var: VarId, value: Value) -> Choice {
        let below = self.of(var).ranges().iter().take_while(|&&(low, _)| low < value);
        let rank = below.map(|&(low, high)| high.min(value - 1).abs_diff(low) + 1).sum::<u64>();
        Choice { value, rank: rank.min(u64::from(UNSET - 1)) as u32 }
    }

    pub fn assignment(&self, example: &Example) -> Assignment {
        let mut assignment = Assignment(vec![Choice { value: 0, rank: UNSET }; self.ids.len()]);
        for &(var, value) in example.pairs() {
            assignment.set(var, self.choice(var, value));
        }
        assignment
    }

    pub fn every_choice(&self, var: VarId) -> Vec<Choice> {
        self.of(var).values().zip(0..).map(|(value, rank)| Choice { value, rank }).collect()
    }

    /// Every value of a narrow domain. Of a wide one: its ends, some values at random, and those at a telling
    /// distance from zero or from one of `anchors`.
    pub fn menu(&self, var: VarId, anchors: &[Value], rng: &mut Rng) -> Vec<Choice> {
        let domain = self.of(var);
        if domain.size() <= NARROW {
            return self.every_choice(var);
        }
        let mut values: Vec<Value> = anchors.to_vec();
        values.extend(domain.bounds().into_iter().flat_map(|(low, high)| [low, high]));
        values.extend((0..RANDOM_VALUES_TRIED).filter_map(|_| domain.nth(rng.random_range(0..domain.size()))));
        let anchor = anchors.choose(rng).copied().unwrap_or(0);
        for &constant in self.constants.sample(rng, CONSTANTS_TRIED) {
            for near in [constant, anchor.saturating_add(constant), anchor.saturating_sub(constant)] {
                values.extend([near.saturating_sub(1), near, near.saturating_add(1)]);
            }
        }
        values.sort_unstable();
        values.dedup();
        values.into_iter().filter(|&value| domain.contains(value)).map(|value| self.choice(var, value)).collect()
    }

    /// As `menu`, thinned out for use on many variables at once.
    pub fn short_menu(&self, var: VarId, anchors: &[Value], rng: &mut Rng) -> Vec<Choice> {
        let mut menu = self.menu(var, anchors, rng);
        let (Some((low, high)), true) = (self.of(var).bounds(), self.of(var).size() > NARROW) else { return menu };
        let is_kept = |value: Value| value == low || value == high || anchors.contains(&value);
        let share = (SHORT_MENU as f64 / menu.len() as f64).min(1.0);
        menu.retain(|choice| is_kept(choice.value) || rng.random_bool(share));
        menu
    }
}

/// The greatest of `values` less the least.
pub fn spread(values: impl Iterator<Item = Value>) -> Value {
    values.minmax().into_option().map_or(0, |(low, high)| high - low)
}

fn collect_constants(term: &Term, constants: &mut BTreeSet<Value>) {
    if let Term::Int(value) = term {
        constants.insert(*value);
    }
    term.for_each_child(|child| collect_constants(child, constants));
}
