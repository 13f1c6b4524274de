//! The rules that past solutions support, with no question asked.

use itertools::Itertools;
use rand::{RngExt, SeedableRng};

use super::evidence::{Evidence, Judged};
use super::findings::solver_with;
use super::pool::Pool;
use super::surprise::{Breakage, breakage, sample};
use super::tidy::{Entry, join_equal_bounds, without_implied};
use crate::learn::{Purpose, Rng, RuleQuestion};
use crate::model::{Example, Model};
use crate::solver::Stop;

const SAMPLES: usize = 40;
const MOST_RULES: usize = 40;
/// The nats by which a rule's evidence has to exceed its cost.
const MARGIN: f32 = 1.5;

pub struct Suggestion {
    pub rule: RuleQuestion,
    /// The places of the solutions that break it.
    pub exceptions: Vec<usize>,
    /// The share of chance solutions of the model, with the rules before it, that break it.
    pub excluded: f32,
}

/// Best first. Each is the rule whose evidence, given those before it, most exceeds its cost, among those
/// whose text `is_allowed`.
pub fn suggest(
    model: &Model,
    solutions: &[Example],
    is_allowed: &dyn Fn(&str) -> bool,
    stop: &Stop,
) -> Vec<Suggestion> {
    let pool = Pool::new(model, stop);
    let mut evidence = Evidence::new(&pool, &[]);
    for example in solutions {
        evidence.accept(&pool, Judged { example: example.clone(), source: Err(0), purpose: Purpose::Learn });
    }
    let (given, mut rng) = (solutions.iter().collect_vec(), Rng::seed_from_u64(0));
    let (mut entries, mut shares, mut samples) = (Vec::<Entry>::new(), Vec::new(), Vec::new());
    while entries.len() < MOST_RULES && !stop.is_raised() {
        let stated = || entries.iter().flat_map(|entry| &entry.rule.instances);
        samples.retain(|sample: &Example| !stated().any(|part| sample.breaks(part)));
        for _ in samples.len()..SAMPLES {
            samples.extend(sample(&pool, solver_with(model, stated(), rng.random(), stop), &given, &mut rng));
        }
        let found = breakage(&pool, &evidence, &samples);
        let scored =
            (0..found.len()).filter_map(|id| Some((score(&pool, &evidence, id, found[id], solutions.len())?, id)));
        let Some((_, id)) = scored.max_by(|one, other| one.0.total_cmp(&other.0).then(other.1.cmp(&one.1))) else {
            break;
        };
        evidence.standings[id].is_out = true;
        let number = pool.candidates[id].band().map(|_| evidence.strictest(&pool, id));
        let (text, words) =
            (pool.text(id, number), pool.rule(id, number).map(|rule| rule.words(model)).unwrap_or_default());
        if let Some(instances) = model.ground(&text).ok().filter(|_| is_allowed(&text)) {
            shares.push((id, found[id].share));
            entries.push(Entry {
                rule: RuleQuestion { text, words, instances, breach: None },
                found: Some((id, number)),
                is_kept: false,
            });
        }
    }
    let (entries, _) = without_implied(&pool, &mut solver_with(model, [], 0, stop), join_equal_bounds(&pool, entries));
    let suggestion = |Entry { rule, found, .. }: Entry| Suggestion {
        exceptions: solutions
            .iter()
            .positions(|solution| rule.instances.iter().any(|part| solution.breaks(part)))
            .collect(),
        excluded: shares.iter().find(|(id, _)| Some(*id) == found.map(|it| it.0)).map_or(0.0, |it| it.1),
        rule,
    };
    entries.into_iter().map(suggestion).collect()
}

/// `None` if the solutions could well keep the rule by chance.
fn score(pool: &Pool<'_>, evidence: &Evidence, id: usize, breakage: Breakage, count: usize) -> Option<f32> {
    let (candidate, standing) = (&pool.candidates[id], evidence.standings[id]);
    // A number that is fitted to the solutions has no exceptions: it would be the second largest value.
    if standing.is_out || standing.strikes > 0 && (candidate.band().is_some() || count < 10) {
        return None;
    }
    // The share is itself an estimate, and the best of many, so it is taken a standard error lower.
    let share = (breakage.share - (breakage.share * (1.0 - breakage.share) / SAMPLES as f32).sqrt()).clamp(0.0, 0.98);
    let surprise = -(1.0 - share).ln() + if breakage.share > 0.97 { breakage.instances.ln_1p() } else { 0.0 };
    let cost = candidate.cost + if candidate.band().is_some() { 1.5 } else { 0.0 } + 8.0 * standing.strikes as f32;
    let support = (count - standing.strikes as usize) as f32 * surprise;
    // Among rules that are all well supported, the plain ones come first and explain the others away.
    (support > cost + MARGIN).then(|| 3.0 * support.ln() - cost)
}
