//! Questions chosen by an estimate of which candidates hold, so that each answer tells about a whole bit.
//!
//! The estimate only chooses questions. What is written is still proved by `Knowledge`.

mod attributes;
mod bounds;
mod estimate;
mod explanation;
mod features;
mod forest;
mod pack;
mod rules;
mod split;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::knowledge::{Neighbourhood, Probe};
use super::strategy::Questioner;
use super::{Halt, Interview};
use crate::basis::{CandidateId, ScopeId};
use crate::learn::tuning::guided::{ALL_BUT_CERTAIN, CLOSENESS, GUIDED_EFFORT_PER_ANSWER, LIKELY, SHORTLIST};
use crate::model::Example;
pub use estimate::Estimator;
use rules::RuleOffers;

pub struct Guided;

impl Questioner for Guided {
    fn ask_all(&self, interview: &mut Interview<'_, '_>) -> Result<(), Halt> {
        run(interview)
    }

    fn effort_per_answer(&self) -> u64 {
        GUIDED_EFFORT_PER_ANSWER
    }
}

fn run(interview: &mut Interview<'_, '_>) -> Result<(), Halt> {
    let mut estimate = Estimator::new(&interview.knowledge);
    let mut rules = interview.options.ask.rule.then(|| RuleOffers::new(&interview.knowledge, &estimate));
    let mut postponed = FxHashSet::default();
    loop {
        estimate.update(&interview.knowledge, &mut interview.rng);
        if let Some(half) = split::best_half(interview, &estimate) {
            match interview.ask(&half) {
                Ok(_) | Err(Halt::Skipped) => continue,
                Err(halt) => return Err(halt),
            }
        }
        if let Some(rules) = &mut rules
            && rules.ask_if_worthwhile(interview, &mut estimate)?
        {
            continue;
        }
        let Some((seed, example)) = next_example(interview, &estimate, &mut postponed)? else { return Ok(()) };
        if interview.ask_about(seed, &example)? == Some(true) {
            postponed.clear();
        }
    }
}

/// `postponed` has the scopes that wait for the next yes, unless no other is left.
fn next_example(
    interview: &mut Interview<'_, '_>,
    estimate: &Estimator,
    postponed: &mut FxHashSet<ScopeId>,
) -> Result<Option<(CandidateId, Example)>, Halt> {
    loop {
        let mut seeds = shortlist(interview, estimate, postponed);
        let may_postpone = !seeds.is_empty();
        if !may_postpone {
            seeds = shortlist(interview, estimate, &FxHashSet::default());
        }
        if seeds.is_empty() {
            return Ok(None);
        }
        for seed in seeds {
            let scope = interview.knowledge.index().scope_of(seed);
            if interview.is_pending(seed)
                && !(may_postpone && postponed.contains(&scope))
                && let Some(around) = interview.openings(seed)?
            {
                if may_postpone && is_premature(estimate, &around, seed) {
                    postponed.insert(scope);
                } else if let Some(other) = in_the_way(interview, estimate, &around, seed)
                    && let Some(around) = interview.openings(other)?
                    && let Some(example) = pack::around(interview, estimate, &around, other)
                {
                    return Ok(Some((other, example)));
                } else if !interview.close_if_implied(seed)
                    && let Some(example) = pack::around(interview, estimate, &around, seed)
                {
                    return Ok(Some((seed, example)));
                }
            }
        }
    }
}

/// Whether every question on `seed` is all but certain to get a no, which could be owed to the wider candidates that
/// it dooms. It would then take a no for each way to break the seed. Once those candidates are refuted, one will do.
fn is_premature(estimate: &Estimator, around: &Neighbourhood, seed: CandidateId) -> bool {
    let questions = around.breaking(seed).filter(|probe| probe.is_undecided()).collect_vec();
    let load = |probe: &Probe| probe.broken.iter().chain(&probe.doomed).map(|&id| estimate.chance(id)).sum::<f32>();
    (questions.len() > 1 || !around.is_exhaustive())
        && questions.iter().all(|probe| !probe.doomed.is_empty() && load(probe) > ALL_BUT_CERTAIN)
        && estimate.has_bounds()
}

/// An unlikely candidate that a no to the likely `seed` could also be owed to. One yes clears many of these, and until
/// then it takes several noes to prove each seed.
fn in_the_way(
    interview: &Interview<'_, '_>,
    estimate: &Estimator,
    around: &Neighbourhood,
    seed: CandidateId,
) -> Option<CandidateId> {
    if estimate.has_bounds() || estimate.chance(seed) < LIKELY {
        return None;
    }
    let clearest = around.questions(&interview.knowledge, seed).into_iter().min_by_key(|probe| probe.doomed.len())?;
    let is_apt =
        |&id: &CandidateId| interview.is_pending(id) && !interview.was_skipped(id) && estimate.chance(id) < LIKELY;
    clearest.doomed.iter().copied().find(is_apt)
}

/// The likeliest candidates first: each needs a no in any case, and teaches the estimate most. A suspect that will be
/// proved by elimination can wait.
fn shortlist(interview: &Interview<'_, '_>, estimate: &Estimator, postponed: &FxHashSet<ScopeId>) -> Vec<CandidateId> {
    let knowledge = &interview.knowledge;
    let mut ranked: Vec<(f32, CandidateId)> = Vec::new();
    for (at, chunk) in knowledge.index().chunks.iter().enumerate() {
        if chunk.candidates(chunk.all).take(1).any(|id| postponed.contains(&knowledge.index().scope_of(id))) {
            continue;
        }
        let reach = (chunk.vars[chunk.vars.len() - 1].0 - chunk.vars[0].0) as f32;
        ranked.extend(chunk.candidates(interview.pending(at)).map(|id| {
            let urgency = match estimate.chance(id) {
                chance if chance < LIKELY => chance,
                chance if estimate.is_suspect(id) => 1.0 - chance,
                chance => chance.min(ALL_BUT_CERTAIN) + CLOSENESS / (1.0 + reach),
            };
            (urgency, id)
        }));
    }
    let order = |a: &(f32, CandidateId), b: &(f32, CandidateId)| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1));
    if ranked.len() > SHORTLIST {
        ranked.select_nth_unstable_by(SHORTLIST, order);
        ranked.truncate(SHORTLIST);
    }
    ranked.sort_unstable_by(order);
    ranked.into_iter().map(|(_, id)| id).collect()
}
