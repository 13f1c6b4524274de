//! Examples that break one learned constraint, on its own variables.

use itertools::Itertools;
use rand::RngExt;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Checker, Kind, misses};
use crate::basis::{CandidateId, ScopeId};
use crate::learn::assignment::spread;
use crate::learn::knowledge::Reading;
use crate::learn::tuning::checks::{BY_ELIMINATION, CANDIDATES_TRIED, DISTRUST_OF_NOVELTY, LARGE_EXAMPLES_REVIEWED};
use crate::learn::{Answer, Knowledge, Purpose, Question, Rng};
use crate::model::Example;

/// What the no-answers say for each learned constraint.
#[derive(Default)]
struct Support {
    /// The scopes that had a no of their own, and whether in a spot check.
    alone: FxHashSet<(ScopeId, bool)>,
    least_novelty: FxHashMap<CandidateId, f32>,
}

impl Checker {
    /// Has values that are otherwise familiar, so that only the constraint itself can be the reason for a no.
    pub(super) fn miss(&self, knowledge: &Knowledge<'_>, kind: Kind, rng: &mut Rng) -> Option<Example> {
        let support = self.support(knowledge);
        let trust = |id: CandidateId, unavoidable_novelty: f32| {
            let was_alone = |in_spot_check| support.alone.contains(&(knowledge.index().scope_of(id), in_spot_check));
            let novelty = support.least_novelty.get(&id).map_or(0.0, |least| (least - unavoidable_novelty).max(0.0));
            let evidence = if was_alone(false) { 1.0 } else { BY_ELIMINATION } * (-DISTRUST_OF_NOVELTY * novelty).exp();
            self.estimate.expectation(id) * evidence + f32::from(was_alone(true))
        };
        let trusted =
            knowledge.held().iter().map(|&id| (id, trust(id, 0.0) * rng.random_range(1.0..1.2))).collect_vec();
        let doubtful = trusted.into_iter().k_smallest_by(CANDIDATES_TRIED, |a, b| a.1.total_cmp(&b.1));
        let misses = doubtful.filter_map(|(id, _)| {
            let is_beside = |other: &CandidateId| {
                kind == Kind::NearMiss || knowledge.index().scope_of(*other) != knowledge.index().scope_of(id)
            };
            let purest = misses(knowledge, id, rng)
                .min_set_by_key(|it| knowledge.suspects(it, Reading::Either).into_iter().filter(is_beside).count());
            let strangeness = |example: &Example| match kind {
                Kind::Mirror => (
                    self.coverage.novelty_either_way(example),
                    -spread(example.pairs().iter().map(|&(_, value)| value)),
                ),
                _ => (self.coverage.novelty(example), 0),
            };
            let rated = purest.into_iter().map(|example| (strangeness(&example), example));
            let ((novelty, _), miss) = rated.min_by(|(a, _), (b, _)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)))?;
            Some((trust(id, novelty), miss))
        });
        misses.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, miss)| miss)
    }

    fn support(&self, knowledge: &Knowledge<'_>) -> Support {
        let basis = knowledge.index().basis;
        let mut support = Support::default();
        for (age, record) in knowledge.history().records().iter().rev().enumerate() {
            let (Question::Example(example), Answer::No(_)) = (&record.question, &record.answer) else { continue };
            let scope = basis.scope_of(&example.vars().collect_vec());
            support.alone.extend(scope.map(|scope| (scope, record.purpose == Purpose::SpotCheck)));
            if scope.is_some() || age < LARGE_EXAMPLES_REVIEWED {
                for id in knowledge.suspects(example, Reading::Literal) {
                    let novelty = self.coverage.novelty(&example.restricted_to(basis.vars(id)));
                    support.least_novelty.entry(id).and_modify(|least| *least = least.min(novelty)).or_insert(novelty);
                }
            }
        }
        support
    }
}
