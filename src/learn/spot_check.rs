//! A few last questions whose answers the result predicts.
//!
//! Convergence only holds within the language, and only if every answer was right. Solutions of the result show up
//! a missing constraint, and near misses a needless one.

use itertools::Itertools;
use rand::seq::{IndexedRandom, SliceRandom};
use rustc_hash::FxHashSet;

use super::builder::Builder;
use super::global::Completion;
use super::index::Mask;
use super::{Answer, Halt, Interview, Knowledge, Purpose, Question, Rng};
use crate::model::{CandidateId, Example, Value, VarId};

const SOLUTION_CONFLICTS: u64 = 400;
const SOLUTION_ATTEMPTS: usize = 2;
const CANDIDATES_TRIED: usize = 16;
const TUPLES_TRIED: usize = 24;

pub fn run(interview: &mut Interview<'_, '_>) -> Result<(), Halt> {
    loop {
        let passed = interview.knowledge.history.spot_checks_passed();
        if passed >= interview.options.spot_checks {
            return Ok(());
        }
        let example = match passed % 2 {
            0 => solution(interview, passed == 0).or_else(|| near_miss(interview)),
            _ => near_miss(interview).or_else(|| solution(interview, false)),
        };
        let Some(example) = example else { return Ok(()) };
        interview.put_new(Question::Example(example), Purpose::SpotCheck)?;
    }
}

fn is_new(knowledge: &Knowledge<'_>, example: &Example) -> bool {
    !example.is_empty() && knowledge.history.latest(&Question::Example(example.clone())).is_none()
}

/// Either any solution, or one that breaks many of the candidates which a single yes has refuted.
fn solution(interview: &mut Interview<'_, '_>, retests: bool) -> Option<Example> {
    let Interview { knowledge, shelved, global, rng, options, .. } = interview;
    let refuted_once =
        |chunk: usize| knowledge.index.chunks[chunk].all & !knowledge.holding[chunk] & !knowledge.refuted_twice[chunk];
    let aim: Vec<Mask> = (0..shelved.len()).map(|chunk| if retests { refuted_once(chunk) } else { 0 }).collect();
    let most = options.max_size.unwrap_or(usize::MAX);
    for _ in 0..SOLUTION_ATTEMPTS {
        let mut builder = Builder::new(knowledge, shelved, &aim[..], &Example::default(), rng);
        builder.fill(most, rng);
        let partial = builder.example();
        let whole = (partial.len() < knowledge.model.variables.len() && most >= knowledge.model.variables.len())
            .then(|| global.complete(knowledge, None, &partial, SOLUTION_CONFLICTS));
        match whole {
            Some(Completion::Found(whole)) if is_new(knowledge, &whole) => return Some(whole),
            Some(Completion::Impossible) => return None,
            _ if is_new(knowledge, &partial) && knowledge.decides(&partial) == Some(true) => return Some(partial),
            _ => {}
        }
    }
    None
}

/// Breaks one learned constraint, on its own variables. Those that were only proved by elimination come first, and
/// then those of a rare kind.
fn near_miss(interview: &mut Interview<'_, '_>) -> Option<Example> {
    let Interview { knowledge, rng, .. } = interview;
    let basis = knowledge.index.basis;
    let mut seen_alone = FxHashSet::default();
    for record in knowledge.history.records() {
        if let (Question::Example(example), Answer::No(_)) = (&record.question, &record.answer) {
            seen_alone.extend(
                basis
                    .scope_of(&example.vars().collect_vec())
                    .map(|scope| (scope, record.purpose == Purpose::SpotCheck)),
            );
        }
    }
    let relation = |id: &CandidateId| basis.candidates[id.index()].relation;
    let frequency = knowledge.held.iter().counts_by(relation);
    let mut held = knowledge.held.clone();
    held.shuffle(rng);
    held.sort_by_cached_key(|id| {
        let seen = |in_spot_check| seen_alone.contains(&(knowledge.index.scope_of(*id), in_spot_check));
        (seen(true), seen(false), frequency[&relation(id)].ilog2())
    });
    held.into_iter().take(CANDIDATES_TRIED).find_map(|candidate| nearest_miss(knowledge, candidate, rng))
}

fn nearest_miss(knowledge: &Knowledge<'_>, candidate: CandidateId, rng: &mut Rng) -> Option<Example> {
    let constraint = knowledge.index.basis.constraint(candidate);
    let (&last, others) = constraint.scope.split_last()?;
    let mut misses = Vec::new();
    for _ in 0..TUPLES_TRIED {
        let mut values: Vec<Value> = Vec::new();
        let menu = |var: VarId, values: &[Value], rng: &mut Rng| knowledge.index.domains.menu(var, values, rng);
        for &var in others {
            values.push(menu(var, &values, rng).choose(rng)?.value);
        }
        for choice in menu(last, &values, rng) {
            let example: Example =
                others.iter().copied().zip(values.iter().copied()).chain([(last, choice.value)]).collect();
            misses.extend(example.breaks(&constraint).then_some(example));
        }
    }
    misses.shuffle(rng);
    misses.truncate(4 * TUPLES_TRIED);
    misses.retain(|example| is_new(knowledge, example) && !knowledge.breaks_a_fact(example));
    misses.into_iter().min_by_key(|example| knowledge.suspects(example).len())
}
