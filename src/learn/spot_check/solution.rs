//! Solutions of the result that are as unlike the accepted examples as can be.

use itertools::Itertools;
use rand::RngExt;

use super::{Checker, Kind, breaking, is_new};
use crate::basis::CandidateId;
use crate::learn::builder::Builder;
use crate::learn::index::Mask;
use crate::learn::model_solver::Completion;
use crate::learn::tuning::checks::{
    ATTEMPTS_EFFORT, ATTEMPTS_SCOPES, CANDIDATES_TRIED, IN_A_RETEST, IN_PASSING, LEANING, MOST_ATTEMPTS, NOISE,
    SOLUTION_CONFLICTS,
};
use crate::learn::{Interview, Knowledge, Rng};
use crate::model::{Example, Value, VarId};

impl Checker {
    pub(super) fn solution(&mut self, interview: &mut Interview<'_, '_>, kind: Kind) -> Option<Example> {
        let Interview { knowledge, shelved, rng, options, .. } = interview;
        let aim: Vec<Mask> = knowledge.refuted_once();
        let is_retest = kind == Kind::Retest;
        let (retested, start) = is_retest.then(|| self.likeliest_slip(knowledge, &aim, rng)).flatten().unzip();
        let (start, most) = (start.unwrap_or_default(), options.max_size.unwrap_or(usize::MAX));
        let per_candidate = if is_retest { IN_A_RETEST } else { IN_PASSING };

        let limit = self.solver.effort() + ATTEMPTS_EFFORT;
        let mut found = Vec::new();
        for _ in 0..(ATTEMPTS_SCOPES / aim.len().max(1)).clamp(1, MOST_ATTEMPTS) {
            let mut builder = Builder::new(knowledge, shelved, &aim[..], &start, rng);
            builder.fill_by(most, rng, |builder, choice, effect, rng| {
                let novelty = self.coverage.added_novelty(builder.values(), choice);
                novelty + leaning(knowledge, kind, choice) + per_candidate * effect.gain + NOISE * rng.random::<f32>()
            });
            let (partial, may_be_whole) = (builder.example(), most >= knowledge.shown().count());
            found.extend(if may_be_whole { self.completed(knowledge, retested, partial) } else { Some(partial) });
            if self.solver.effort() > limit {
                break;
            }
        }
        let worth = |example: &Example| {
            let leaning: f32 = example.pairs().iter().map(|&choice| leaning(knowledge, kind, choice)).sum();
            let retested = knowledge.broken(example, |at| aim[at]).len() as f32;
            self.coverage.novelty(example) + leaning + per_candidate * retested
        };
        found.retain(|example| is_new(knowledge, example) && knowledge.decides(example) == Some(true));
        found.into_iter().map(|it| (worth(&it), it)).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, it)| it)
    }

    /// The refuted candidate that was most expected to hold, and acceptable values that break it.
    fn likeliest_slip(
        &self,
        knowledge: &Knowledge<'_>,
        among: &[Mask],
        rng: &mut Rng,
    ) -> Option<(CandidateId, Example)> {
        let expected = knowledge.among(among).map(|id| (id, self.estimate.expectation(id)));
        expected.k_largest_by(CANDIDATES_TRIED, |a, b| a.1.total_cmp(&b.1)).find_map(|(id, _)| {
            Some((id, breaking(knowledge, id, rng).find(|it| knowledge.decides(it) == Some(true))?))
        })
    }

    /// A new solution close to `partial`, which itself has to do when a whole one is hard to find.
    fn completed(
        &mut self,
        knowledge: &Knowledge<'_>,
        broken: Option<CandidateId>,
        partial: Example,
    ) -> Option<Example> {
        while !knowledge.is_whole(&partial) || !is_new(knowledge, &partial) {
            match self.solver.complete(knowledge, broken, &partial, SOLUTION_CONFLICTS) {
                Completion::Found(whole) if is_new(knowledge, &whole) => return Some(whole),
                Completion::Found(whole) => self.solver.exclude(&whole),
                Completion::Impossible(None) => return None,
                _ => break,
            }
        }
        Some(partial)
    }
}

fn leaning(knowledge: &Knowledge<'_>, kind: Kind, (var, value): (VarId, Value)) -> f32 {
    let (low, high) = knowledge.index().domains.of(var).bounds().unwrap_or_default();
    let height = (value - low) as f32 / (high - low + 1) as f32;
    match kind {
        Kind::Low => LEANING * (1.0 - height),
        Kind::High => LEANING * height,
        _ => 0.0,
    }
}
