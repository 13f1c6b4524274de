//! The rules that past solutions support, with no question asked.

use itertools::Itertools;
use rand::{RngExt, SeedableRng};

use super::evidence::{Evidence, Judged};
use super::findings::solver_with;
use super::irregular;
use super::measure::Shown;
use super::pool::Pool;
use super::surprise::{Breakage, breakage, sample};
use super::tidy::{Entry, join_equal_bounds, without_implied};
use crate::basis::Sketch;
use crate::learn::tuning::suggest::{
    EXCEPTION_COST, FITTED_COST, MARGIN, MOST_LOOKED_AT, MOST_RULES, REACHED_BY, SAMPLES,
};
use crate::learn::{Purpose, Rng, RuleQuestion};
use crate::model::{CompareOp, Example, Term};
use crate::solver::Stop;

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
    model: &Sketch,
    solutions: &[Example],
    is_allowed: &dyn Fn(&str) -> bool,
    stop: &Stop,
) -> Vec<Suggestion> {
    let pool = Pool::new(model, stop);
    let mut evidence = Evidence::new(&pool, &[]);
    for example in solutions {
        evidence.accept(&pool, Judged { example: example.clone(), source: Err(0), purpose: Purpose::Learn });
    }
    let shown = solutions.iter().map(|solution| Shown::new(model, solution)).take(MOST_LOOKED_AT).collect_vec();
    let (given, mut rng) = (solutions.iter().collect_vec(), Rng::seed_from_u64(0));
    let (mut entries, mut shares, mut samples) = (Vec::<Entry>::new(), Vec::new(), Vec::new());
    let mut rounds = 0..2 * MOST_RULES;
    while entries.len() < MOST_RULES && rounds.next().is_some() && !stop.is_raised() {
        let stated = || entries.iter().flat_map(|entry| &entry.rule.instances);
        samples.retain(|sample: &Example| !stated().any(|part| sample.breaks(part)));
        for _ in samples.len()..SAMPLES {
            samples.extend(sample(&pool, solver_with(model, stated(), rng.random(), stop), &given, &mut rng));
        }
        let found = breakage(&pool, &evidence, &samples);
        let scored =
            (0..found.len()).filter_map(|id| Some((score(&pool, &evidence, id, found[id], solutions.len())?, id)));
        let mut best_first = scored.sorted_by(|one, other| other.0.total_cmp(&one.0)).map(|(_, id)| id);
        let Some(id) =
            best_first.find(|&id| is_reached(&pool, &evidence, id, &shown) && !is_one_pair(&pool, &evidence, id))
        else {
            break;
        };
        for id in [id].into_iter().chain(opposite(&pool, &evidence, id)) {
            evidence.standings[id].is_out = true;
            let number = evidence.number(&pool, id);
            let (text, words) =
                (pool.text(id, number), pool.rule(id, number).map(|rule| rule.words(model)).unwrap_or_default());
            if let Some(instances) = model.ground(&text).ok().filter(|_| is_allowed(&text)) {
                shares.push((id, found[id].share));
                let rule = RuleQuestion { text, words, instances, breach: None };
                entries.push(Entry { rule, found: Some((id, number)), is_kept: false, is_joined: false });
            }
        }
    }
    let pairs = irregular::differing(model, solutions, &samples).filter(|it| is_allowed(&it.rule.text));
    let (entries, _) = without_implied(&pool, &mut solver_with(model, [], 0, stop), join_equal_bounds(&pool, entries));
    let suggestion = |Entry { rule, found, .. }: Entry| Suggestion {
        exceptions: solutions
            .iter()
            .positions(|solution| rule.instances.iter().any(|part| solution.breaks(part)))
            .collect(),
        excluded: shares.iter().find(|(id, _)| Some(*id) == found.map(|it| it.0)).map_or(0.0, |it| it.1),
        rule,
    };
    entries.into_iter().map(suggestion).chain(pairs).collect()
}

/// The candidate that makes an `=` of the limit `id`, if the solutions keep it.
fn opposite(pool: &Pool<'_>, evidence: &Evidence, id: usize) -> Option<usize> {
    let limit = |id: usize| pool.candidates[id].limit(evidence.number(pool, id));
    let (op, bound) = limit(id).filter(|(op, _)| *op != CompareOp::Eq)?;
    let holding = pool.measure_of(id).candidates.clone().filter(|&other| evidence.standings[other].strikes == 0);
    let alike = holding.filter_map(|other| Some((other, limit(other).filter(|it| it.0 != op && it.1 == bound)?.0)));
    alike.min_by_key(|&(_, op)| op != CompareOp::Eq).map(|(other, _)| other)
}

/// Every quantity has a greatest value among the solutions. A real limit shows by being reached again and again.
fn is_reached(pool: &Pool<'_>, evidence: &Evidence, id: usize, solutions: &[Shown]) -> bool {
    let Some(band) = pool.candidates[id].band() else { return true };
    let (measure, number) = (pool.measure_of(id), evidence.strictest(pool, id));
    let reaches = |shown: &&Shown| measure.read(shown, false).iter().any(|it| it.least(band.sign) == number);
    solutions.iter().filter(reaches).count() as f32 >= (REACHED_BY * solutions.len() as f32).max(2.0)
}

/// Whether it only says that two variables differ. Such pairs are left to `irregular`.
fn is_one_pair(pool: &Pool<'_>, evidence: &Evidence, id: usize) -> bool {
    let [only] = &pool.measure_of(id).instances[..] else { return false };
    let says_they_differ = match &only.quantity {
        Term::Compare(CompareOp::Ne, a, b) => matches!((&**a, &**b), (Term::Var(_), Term::Var(_))),
        Term::Abs(_) => evidence.strictest(pool, id) == -1,
        _ => false,
    };
    only.scope.len() == 2 && says_they_differ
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
    let cost = candidate.cost
        + if candidate.band().is_some() { FITTED_COST } else { 0.0 }
        + EXCEPTION_COST * standing.strikes as f32;
    let support = (count - standing.strikes as usize) as f32 * surprise;
    // Among rules that are all well supported, the plain ones come first and explain the others away.
    (support > cost + MARGIN).then(|| 3.0 * support.ln() - cost)
}
