//! Pairs of variables that differ in every solution and follow no pattern, as the edges of a graph do.

use itertools::Itertools;

use super::Suggestion;
use crate::learn::RuleQuestion;
use crate::learn::tuning::suggest::{FALSE_SHARE, MOST_VARIABLES};
use crate::model::{Example, Model, VarId};

/// `samples` are chance solutions of the rules so far. The evidence for one pair is seldom strong, so the pairs are
/// judged together, by the procedure of Benjamini and Hochberg.
pub fn differing(model: &Model, solutions: &[Example], samples: &[Example]) -> Option<Suggestion> {
    let vars = (0..model.variables.len().min(MOST_VARIABLES) as u32).map(VarId);
    let are_equal = |example: &Example, [a, b]: [VarId; 2]| example.get(a).is_some_and(|it| example.get(b) == Some(it));
    let is_alike = |pair: &[VarId; 2]| {
        let [a, b] = pair.map(|var| &model.variables[var.index()]);
        a.kind == b.kind && (a.array == b.array || a.indices.is_empty() && b.indices.is_empty())
    };
    // What no sample breaks follows from the other rules.
    let tested =
        vars.array_combinations().filter(is_alike).filter(|&pair| samples.iter().any(|it| are_equal(it, pair)));
    let tested = tested.collect_vec();
    let by_chance = |pair: [VarId; 2]| {
        let [one, other] = pair.map(|var| solutions.iter().filter_map(|it| it.get(var)).counts());
        let meetings: usize = one.iter().map(|(value, count)| count * other.get(value).unwrap_or(&0)).sum();
        let count = solutions.iter().filter(|it| pair.iter().all(|&var| it.get(var).is_some())).count();
        (1.0 - meetings as f64 / solutions.len().pow(2) as f64).powi(count as i32)
    };
    let differ = tested.iter().filter(|&&pair| !solutions.iter().any(|it| are_equal(it, pair)));
    let ranked = differ.map(|&pair| (by_chance(pair), pair)).sorted_by(|a, b| a.0.total_cmp(&b.0)).collect_vec();
    let last = (0..ranked.len()).rfind(|&at| ranked[at].0 * tested.len() as f64 <= FALSE_SHARE * (at + 1) as f64)?;
    let pairs = ranked[..=last].iter().map(|&(_, pair)| pair).sorted().collect_vec();

    let name = |var: VarId| model.text(&crate::model::Term::Var(var));
    let text = pairs.iter().map(|&[a, b]| format!("{} != {}", name(a), name(b))).join(r" /\ ");
    let words = match pairs[..] {
        [[a, b]] => format!("{} differs from {}", name(a), name(b)),
        _ => format!("In each of these {} pairs, the two differ", pairs.len()),
    };
    let excluded = samples.iter().filter(|it| pairs.iter().any(|&pair| are_equal(it, pair))).count();
    let rule = RuleQuestion { instances: model.ground(&text).ok()?, text, words, breach: None };
    Some(Suggestion { rule, exceptions: Vec::new(), excluded: excluded as f32 / samples.len() as f32 })
}
