//! Examples that break one learned constraint, on its own variables.

use itertools::Itertools;
use rand::RngExt;
use rand::seq::IndexedRandom;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{CANDIDATES_TRIED, Checker, SOLUTION_CONFLICTS, breaking, is_new};
use crate::learn::global::{Completion, Global};
use crate::learn::knowledge::Neighbourhood;
use crate::learn::{Answer, Knowledge, Purpose, Question, Rng};
use crate::model::{CandidateId, Example, ScopeId};

/// Larger examples than a scope are only looked at among this many of the latest answers.
const LARGE_EXAMPLES_REVIEWED: usize = 400;
/// The trust in a constraint that was never rejected on its own variables.
const BY_ELIMINATION: f32 = 0.2;
/// How fast trust falls with the novelty of the values that were rejected.
const DISTRUST_OF_NOVELTY: f32 = 15.0;

/// What the no-answers say for each learned constraint.
#[derive(Default)]
struct Support {
    /// The scopes that had a no of their own, and whether in a spot check.
    alone: FxHashSet<(ScopeId, bool)>,
    least_novelty: FxHashMap<CandidateId, f32>,
}

impl Checker {
    /// Has values that are otherwise familiar, so that only the constraint itself can be the reason for a no.
    pub(super) fn near_miss(&self, knowledge: &Knowledge<'_>, rng: &mut Rng) -> Option<Example> {
        let support = self.support(knowledge);
        let trust = |id: CandidateId, unavoidable_novelty: f32| {
            let was_alone = |in_spot_check| support.alone.contains(&(knowledge.index.scope_of(id), in_spot_check));
            let novelty = support.least_novelty.get(&id).map_or(0.0, |least| (least - unavoidable_novelty).max(0.0));
            let evidence = if was_alone(false) { 1.0 } else { BY_ELIMINATION } * (-DISTRUST_OF_NOVELTY * novelty).exp();
            self.estimate.expectation(id) * evidence + f32::from(was_alone(true))
        };
        let trusted = knowledge.held.iter().map(|&id| (id, trust(id, 0.0) * rng.random_range(1.0..1.2))).collect_vec();
        let doubtful = trusted.into_iter().k_smallest_by(CANDIDATES_TRIED, |a, b| a.1.total_cmp(&b.1));
        let misses = doubtful.filter_map(|(id, _)| {
            let purest = misses(knowledge, id, rng).min_set_by_key(|example| knowledge.suspects(example).len());
            let novelties = purest.into_iter().map(|example| (self.coverage.novelty(&example), example));
            let (novelty, miss) = novelties.min_by(|a, b| a.0.total_cmp(&b.0))?;
            Some((trust(id, novelty), miss))
        });
        misses.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, miss)| miss)
    }

    fn support(&self, knowledge: &Knowledge<'_>) -> Support {
        let basis = knowledge.index.basis;
        let mut support = Support::default();
        for (age, record) in knowledge.history.records().iter().rev().enumerate() {
            let (Question::Example(example), Answer::No(_)) = (&record.question, &record.answer) else { continue };
            let scope = basis.scope_of(&example.vars().collect_vec());
            support.alone.extend(scope.map(|scope| (scope, record.purpose == Purpose::SpotCheck)));
            if scope.is_some() || age < LARGE_EXAMPLES_REVIEWED {
                for id in knowledge.suspects(example) {
                    let novelty = self.coverage.novelty(&example.restricted_to(basis.vars(id)));
                    support.least_novelty.entry(id).and_modify(|least| *least = least.min(novelty)).or_insert(novelty);
                }
            }
        }
        support
    }

    /// Hardly anybody means constraints that clash. More likely, the language lacks the one that fits between them.
    pub(super) fn way_out(&self, knowledge: &Knowledge<'_>, rng: &mut Rng) -> Option<Example> {
        let clashing = self.clashing.iter().take(CANDIDATES_TRIED);
        clashing.flat_map(|&id| misses(knowledge, id, rng)).collect_vec().choose(rng).cloned()
    }
}

pub fn clashing(knowledge: &Knowledge<'_>, global: &mut Global, rng: &mut Rng) -> Vec<CandidateId> {
    if !matches!(global.complete(knowledge, None, &Example::default(), SOLUTION_CONFLICTS), Completion::Impossible) {
        return Vec::new();
    }
    let has_no_values =
        |id: &CandidateId| Neighbourhood::new(knowledge, knowledge.index.scope_of(*id), rng).probes.is_empty();
    knowledge.held.iter().copied().filter(has_no_values).collect()
}

fn misses<'a>(knowledge: &'a Knowledge<'a>, id: CandidateId, rng: &mut Rng) -> impl Iterator<Item = Example> + use<'a> {
    breaking(knowledge, id, rng).filter(|example| is_new(knowledge, example) && !knowledge.breaks_a_fact(example))
}
