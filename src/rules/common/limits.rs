//! What a quantity may be compared with: a number, a parameter, or data on the rule's free dimensions.

use super::axis::Dim;
use super::inventory::bindings;
use super::{Inventory, Limit};
use crate::model::CompareOp;
use crate::rules::{Expr, names};

/// What a quantity is about, to tell which data is meant for it.
#[derive(Clone, Default)]
pub struct Topic {
    /// What is counted or added: `night`, `weight`.
    pub names: Vec<String>,
    /// What it is counted over: `day`.
    pub nouns: Vec<String>,
    /// The other values that could have been counted.
    pub rivals: Vec<String>,
}

/// At most, and at least, some number.
pub fn open_limits(cost: f32) -> Vec<Limit> {
    [CompareOp::Le, CompareOp::Ge].map(|op| Limit { op, bound: Expr::Open, cost }).into()
}

pub fn exactly(value: i64, cost: f32) -> Limit {
    Limit { op: CompareOp::Eq, bound: Expr::int(value), cost }
}

impl Inventory<'_> {
    /// `taken` are the parameters that the rule has already.
    pub(super) fn data_limits(&self, free: &[Dim], topic: &Topic, taken: &[usize]) -> Vec<Limit> {
        let mut limits = Vec::new();
        for datum in self.numbers().filter(|datum| !taken.contains(&datum.id)) {
            let agrees = |names: &[String]| names.iter().any(|name| names::agree(&datum.name, name));
            let affinity = match () {
                () if agrees(&topic.names) => -1.5,
                () if agrees(&topic.rivals) => 1.5,
                () if agrees(&topic.nouns) => -0.6,
                () => 0.0,
            };
            let affinity = affinity + if names::suggests_streak(&datum.name) { 2.0 } else { 0.0 };
            let [at_most, at_least, equal] =
                match (names::suggests_upper_limit(&datum.name), names::suggests_lower_limit(&datum.name)) {
                    (true, false) => [-0.3, 2.5, 2.0],
                    (false, true) => [2.2, 0.0, 0.7],
                    _ => [0.5, 1.0, 0.8],
                };
            for binding in bindings(&datum.axes, free, false) {
                let unused = free.iter().filter(|dim| !binding.uses(dim)).count() as f32;
                let misfit =
                    if datum.axes.is_empty() { 0.3 } else { 0.5 } * unused + f32::from(u8::from(datum.is_flag));
                let cost =
                    datum.cost + binding.cost + affinity + misfit + 2.0 * f32::from(u8::from(datum.values.is_named));
                let limit =
                    |(op, side): (CompareOp, f32)| Limit { op, bound: datum.at(&binding.indices), cost: cost + side };
                limits.extend([(CompareOp::Le, at_most), (CompareOp::Ge, at_least), (CompareOp::Eq, equal)].map(limit));
            }
        }
        limits
    }
}

/// The cost of taking a parameter for the durations of tasks.
pub fn duration_cost(name: &str) -> f32 {
    if names::suggests_duration(name) { -0.7 } else { 3.0 }
}

/// The cost of adding up or comparing data whose name says that it is a limit.
pub fn amount_cost(name: &str) -> f32 {
    let is_either =
        ["demand", "need", "size", "load", "require", "order"].iter().any(|word| name.to_lowercase().contains(word));
    match names::suggests_lower_limit(name) || names::suggests_upper_limit(name) {
        true if is_either => 0.7,
        true => 2.5,
        false => 0.0,
    }
}
