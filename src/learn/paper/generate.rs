//! Algorithms 4 and 5: an example that L accepts and that breaks as many candidates as greed finds.

use rand::RngExt;

use crate::basis::CandidateId;
use crate::learn::builder::Builder;
use crate::learn::model_solver::Completion;
use crate::learn::tuning::listed::FIRST_SHARE;
use crate::learn::{Halt, Interview};
use crate::model::Example;

pub fn cutoff(interview: &mut Interview<'_, '_>) -> Result<Option<(CandidateId, Example)>, Halt> {
    while let Some(seed) = any_pending(interview) {
        let Some(example) = greedy(interview, seed, interview.size_limit(seed))? else { continue };
        if interview.knowledge.is_whole(&example) || !interview.close_if_implied(seed) {
            return Ok(Some((seed, example)));
        }
    }
    Ok(None)
}

/// Whole examples only, so convergence needs a proof that each remaining candidate is implied.
pub fn basic(interview: &mut Interview<'_, '_>) -> Result<Option<(CandidateId, Example)>, Halt> {
    let budget = interview.conflicts();
    let mut wasted = 0;
    for share in [FIRST_SHARE, 1] {
        let start = any_pending(interview).map_or(0, |id| id.0);
        for seed in (start..interview.knowledge.index().basis.candidates.len() as u32).chain(0..start).map(CandidateId)
        {
            while interview.is_pending(seed) {
                let skipped = interview.was_skipped(seed);
                let Some(example) = greedy(interview, seed, if skipped { 0 } else { usize::MAX })? else { continue };
                if skipped || interview.knowledge.is_whole(&example) {
                    return Ok(Some((seed, example)));
                }
                let before = interview.solver.conflicts();
                let conflicts = (budget / share).min(budget.saturating_sub(wasted));
                match interview.solver.complete(&interview.knowledge, Some(seed), &example, conflicts) {
                    Completion::Found(whole) if interview.knowledge.decides(&whole).is_none() => {
                        return Ok(Some((seed, whole)));
                    }
                    // It repeats a no that a skip kept from being explained.
                    Completion::Found(_) => return Ok(Some((seed, example))),
                    Completion::Impossible(proof) => proof.into_iter().for_each(|it| interview.knowledge.imply(it)),
                    Completion::Unknown => {
                        wasted += interview.solver.conflicts() - before;
                        break;
                    }
                }
            }
        }
    }
    if any_pending(interview).is_some() {
        interview.gave_up_at = Some(budget);
    }
    Ok(None)
}

fn any_pending(interview: &mut Interview<'_, '_>) -> Option<CandidateId> {
    let chunks = interview.shelved.len();
    let start = interview.rng.random_range(0..chunks.max(1));
    let first_of = |chunk: usize| interview.knowledge.index().chunks[chunk].candidates(interview.pending(chunk)).next();
    (start..chunks).chain(0..start).find_map(first_of)
}

fn greedy(interview: &mut Interview<'_, '_>, seed: CandidateId, most: usize) -> Result<Option<Example>, Halt> {
    let Some(around) = interview.openings(seed)? else { return Ok(None) };
    let Interview { knowledge, shelved, rng, .. } = interview;
    let Some(start) = around.questions(knowledge, seed).into_iter().max_by_key(|probe| probe.broken.len()) else {
        return Ok(None);
    };
    let mut builder = Builder::new(knowledge, shelved, knowledge.open(), &start.example, rng);
    builder.fill(most, rng);
    Ok(Some(builder.longest_undecided(start.example.len())))
}
