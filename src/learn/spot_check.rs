//! A few last questions whose answers the result predicts.
//!
//! Convergence only holds within the language, and only if every answer was right. Solutions of the result show up
//! a missing constraint, and near misses a needless one. Both go first where the result is least regular.

use itertools::Itertools;
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rustc_hash::FxHashSet;

use super::builder::Builder;
use super::global::{Completion, Global};
use super::guided::Estimate;
use super::index::Mask;
use super::{Answer, Halt, Interview, Knowledge, Purpose, Question, Rng};
use crate::model::{CandidateId, Example, Value};

const SOLUTION_CONFLICTS: u64 = 400;
const CANDIDATES_TRIED: usize = 16;
const TUPLES_TRIED: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// A solution that breaks many candidates which a single yes has refuted.
    Retest,
    /// Solutions with small and with large values, which meet bounds, sums and distances.
    Low,
    High,
    AnySolution,
    NearMiss,
}

const ORDER: [Kind; 6] = [Kind::Retest, Kind::NearMiss, Kind::Low, Kind::High, Kind::NearMiss, Kind::AnySolution];

pub fn run(interview: &mut Interview<'_, '_>) -> Result<(), Halt> {
    let mut prepared = None;
    loop {
        let passed = interview.knowledge.history.spot_checks_passed();
        if passed >= interview.options.spot_checks {
            return Ok(());
        }
        let Interview { knowledge, rng, .. } = interview;
        let (estimate, global) =
            prepared.get_or_insert_with(|| (Estimate::trained(knowledge, rng), Global::new(knowledge, rng.random())));
        // A model with no further solution gets its near misses, and is then done.
        let fallback = if passed < 2 { Kind::NearMiss } else { Kind::AnySolution };
        let mut kinds = [ORDER[passed % ORDER.len()], Kind::AnySolution, fallback].into_iter().dedup();
        let Some(example) = kinds.find_map(|kind| match kind {
            Kind::NearMiss => near_miss(interview, estimate),
            kind => solution(interview, estimate, global, kind),
        }) else {
            return Ok(());
        };
        interview.put_new(Question::Example(example), Purpose::SpotCheck)?;
    }
}

fn is_new(knowledge: &Knowledge<'_>, example: &Example) -> bool {
    !example.is_empty() && knowledge.history.latest(&Question::Example(example.clone())).is_none()
}

/// Falls back on a large acceptable part when a whole solution is hard to find.
fn solution(
    interview: &mut Interview<'_, '_>,
    estimate: &Estimate,
    global: &mut Global,
    kind: Kind,
) -> Option<Example> {
    let Interview { knowledge, shelved, rng, options, .. } = interview;
    let refuted_once =
        |at: usize| knowledge.index.chunks[at].all & !knowledge.holding[at] & !knowledge.refuted_twice[at];
    let aim: Vec<Mask> = (0..shelved.len()).map(|at| if kind == Kind::Retest { refuted_once(at) } else { 0 }).collect();
    let expected = knowledge.among(&aim).map(|id| (id, estimate.expectation(id)));
    let (retested, start) = expected
        .k_largest_by(CANDIDATES_TRIED, |a, b| a.1.total_cmp(&b.1))
        .find_map(|(id, _)| Some((id, breaking(knowledge, id, rng).find(|it| knowledge.decides(it) == Some(true))?)))
        .unzip();
    let most = options.max_size.unwrap_or(usize::MAX);
    let mut builder = Builder::new(knowledge, shelved, &aim[..], &start.unwrap_or_default(), rng);
    builder.fill_by(most, rng, |place, effect, rng| match kind {
        Kind::Low => -(place as f32),
        Kind::High => place as f32,
        _ => effect.gain + rng.random::<f32>() / 2.0,
    });
    let partial = builder.example();
    let count = knowledge.model.variables.len();
    while most >= count && !(partial.len() == count && is_new(knowledge, &partial)) {
        match global.complete(knowledge, retested, &partial, SOLUTION_CONFLICTS) {
            Completion::Found(whole) if is_new(knowledge, &whole) => return Some(whole),
            Completion::Found(whole) => global.exclude(&whole),
            Completion::Impossible if retested.is_none() => return None,
            _ => break,
        }
    }
    (is_new(knowledge, &partial) && knowledge.decides(&partial) == Some(true)).then_some(partial)
}

/// Breaks one learned constraint on its own variables, and as little else as possible. The least expected come
/// first, above all those that were only proved by elimination.
fn near_miss(interview: &mut Interview<'_, '_>, estimate: &Estimate) -> Option<Example> {
    let Interview { knowledge, rng, .. } = interview;
    let mut seen_alone = FxHashSet::default();
    for record in knowledge.history.records() {
        if let (Question::Example(example), Answer::No(_)) = (&record.question, &record.answer) {
            let scope = knowledge.index.basis.scope_of(&example.vars().collect_vec());
            seen_alone.extend(scope.map(|scope| (scope, record.purpose == Purpose::SpotCheck)));
        }
    }
    let trust = |id: CandidateId| {
        let seen = |in_spot_check| seen_alone.contains(&(knowledge.index.scope_of(id), in_spot_check));
        estimate.expectation(id) * if seen(false) { 1.0 } else { 0.2 } + f32::from(seen(true))
    };
    let trusted = knowledge.held.iter().map(|&id| (id, trust(id) * rng.random_range(1.0..1.2))).collect_vec();
    trusted.into_iter().k_smallest_by(CANDIDATES_TRIED, |a, b| a.1.total_cmp(&b.1)).find_map(|(id, _)| {
        let misses = breaking(knowledge, id, rng).filter(|it| is_new(knowledge, it) && !knowledge.breaks_a_fact(it));
        misses.min_by_key(|example| knowledge.suspects(example).len())
    })
}

/// Some assignments of its own variables that break `candidate`, in random order.
fn breaking(knowledge: &Knowledge<'_>, candidate: CandidateId, rng: &mut Rng) -> impl Iterator<Item = Example> + use<> {
    let constraint = knowledge.index.basis.constraint(candidate);
    let mut found = Vec::new();
    for _ in 0..TUPLES_TRIED {
        let mut values: Vec<Value> = Vec::new();
        let mut menu = Vec::new();
        for &var in &constraint.scope {
            menu = knowledge.index.domains.menu(var, &values, rng);
            values.extend(menu.choose(rng).map(|choice| choice.value));
        }
        for choice in menu {
            values[constraint.scope.len() - 1] = choice.value;
            let example: Example = constraint.scope.iter().copied().zip(values.iter().copied()).collect();
            found.extend(example.breaks(&constraint).then_some(example));
        }
    }
    found.shuffle(rng);
    found.into_iter().take(4 * TUPLES_TRIED)
}
