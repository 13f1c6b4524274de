//! A result without a solution. Most likely the language lacks the constraint that fits between those that clash.

use itertools::Itertools;
use rand::seq::SliceRandom;
use rustc_hash::FxHashSet;

use super::{is_fit, misses};
use crate::basis::CandidateId;
use crate::learn::tuning::checks::CANDIDATES_TRIED;
use crate::learn::{Knowledge, Question, Rng};
use crate::model::{Example, Value, VarId};

/// An example that breaks one of `clashing` in a way that has not been tried: with another difference or sum, and
/// first with extreme values.
pub fn way_out(knowledge: &Knowledge<'_>, clashing: &[CandidateId], rng: &mut Rng) -> Option<Example> {
    let asked = knowledge.history().records().iter().filter_map(|record| match &record.question {
        Question::Example(example) => Some(example),
        _ => None,
    });
    let mut best = None;
    for &id in clashing.iter().take(CANDIDATES_TRIED) {
        let constraint = knowledge.index().basis.constraint(id);
        let on_scope = asked.clone().filter(|example| example.vars().eq(constraint.scope.iter().copied()));
        let tried: FxHashSet<(usize, Value)> = on_scope.flat_map(measures).collect();
        let is_miss = |it: &Example| it.breaks(&constraint) && is_fit(knowledge, it);
        let mut others = misses(knowledge, id, rng).collect_vec();
        others.shuffle(rng);
        for example in corners(knowledge, &constraint.scope).filter(is_miss).chain(others) {
            let untried = measures(&example).filter(|measure| !tried.contains(measure)).count();
            let worth = (untried, std::cmp::Reverse(tried.len()));
            if best.as_ref().is_none_or(|(most, _)| worth > *most) {
                best = Some((worth, example));
            }
        }
    }
    best.map(|(_, example)| example)
}

/// The sum of the values, and the same with each one subtracted instead, which for two is their difference.
fn measures(example: &Example) -> impl Iterator<Item = (usize, Value)> + use<'_> {
    let values = example.pairs().iter().map(|&(_, value)| value);
    let sum: Value = values.clone().sum();
    [sum].into_iter().chain(values.map(move |value| sum - 2 * value)).enumerate()
}

/// Each variable at its greatest with the others at their least, and the other way round.
fn corners<'a>(knowledge: &'a Knowledge<'a>, vars: &'a [VarId]) -> impl Iterator<Item = Example> + 'a {
    vars.iter().cartesian_product([true, false]).map(|(&odd_one, is_high)| {
        let end = |var: VarId| {
            let (low, high) = knowledge.index().domains.of(var).bounds().unwrap_or_default();
            (var, if (var == odd_one) == is_high { high } else { low })
        };
        vars.iter().copied().map(end).collect()
    })
}
