//! Questions chosen by an estimate of which candidates hold, so that each answer tells about a whole bit.
//!
//! The estimate only chooses questions. What is written is still proved by `Knowledge`.

mod attributes;
mod estimate;
mod explanation;
mod features;
mod forest;
mod pack;
mod rules;
mod split;

use super::{Halt, Interview};
use crate::model::{CandidateId, Example};
pub use estimate::Estimate;
use rules::Rules;

/// How many candidates are ranked at a time.
const SHORTLIST: usize = 64;
/// From this chance on, a candidate is expected to hold.
const LIKELY: f32 = 0.5;

pub fn run(interview: &mut Interview<'_, '_>) -> Result<(), Halt> {
    let mut estimate = Estimate::new(&interview.knowledge);
    let mut rules = interview.options.ask.rule.then(|| Rules::new(&interview.knowledge, &estimate));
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
        let Some((seed, example)) = next_example(interview, &estimate)? else { return Ok(()) };
        interview.ask_about(seed, &example)?;
    }
}

fn next_example(
    interview: &mut Interview<'_, '_>,
    estimate: &Estimate,
) -> Result<Option<(CandidateId, Example)>, Halt> {
    loop {
        let seeds = shortlist(interview, estimate);
        if seeds.is_empty() {
            return Ok(None);
        }
        for seed in seeds {
            if interview.is_pending(seed)
                && let Some(around) = interview.openings(seed)?
                && !interview.close_if_implied(seed)
                && let Some(example) = pack::around(interview, estimate, &around, seed)
            {
                return Ok(Some((seed, example)));
            }
        }
    }
}

/// The likeliest candidates first: each needs a no in any case, and teaches the estimate most. Among those, close
/// variables go first, since far ones often follow. A suspect that will be proved by elimination can wait.
fn shortlist(interview: &Interview<'_, '_>, estimate: &Estimate) -> Vec<CandidateId> {
    let knowledge = &interview.knowledge;
    let mut ranked: Vec<(f32, CandidateId)> = Vec::new();
    for (at, chunk) in knowledge.index.chunks.iter().enumerate() {
        let reach = (chunk.vars[chunk.vars.len() - 1].0 - chunk.vars[0].0) as f32;
        ranked.extend(chunk.candidates(interview.pending(at)).map(|id| {
            let urgency = match estimate.chance(id) {
                chance if chance < LIKELY => chance,
                chance if estimate.is_suspect(id) => 1.0 - chance,
                chance => chance.min(0.8) + 0.1 / (1.0 + reach),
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
