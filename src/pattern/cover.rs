//! Chooses few items that between them meet all needs.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::exceptions::{self, Trial};
use super::library::Library;
use super::listing::{Listing, single_text};
use super::logic::FormulaId;
use super::needs::{Need, Needs};
use super::shape::Pattern;
use super::shared::Shared;
use super::words::clique_words;
use super::{Written, cliques};
use crate::model::{Constraint, Model, VarId};

/// The search for patterns ends after this many steps on needs that lead to none.
const PATIENCE: usize = 60_000;
/// What looking at a pattern costs, in steps of expanding one.
const STEPS_PER_PATTERN: usize = 4;
/// Only patterns this plain are tried with exceptions.
const MOST_COST_WITH_EXCEPTIONS: u32 = 3;
/// Fewer constraints than this read better one by one than as a pattern with exceptions.
const LEAST_WITH_EXCEPTIONS: usize = 5;
/// This many needs are always searched from, even if a pattern has been found for them.
const FIRST_SEEDS: usize = 6;

enum Source {
    Pattern(Pattern),
    Clique(FormulaId, Vec<VarId>),
    Single(usize),
}

/// A possible item.
struct Offer {
    source: Source,
    /// The needs that it meets, ascending.
    met: Vec<usize>,
    cost: u32,
    instances: usize,
}

impl Offer {
    /// How much better than writing `gain` needs one by one it is. `None` if it would look like a coincidence.
    fn merit(&self, gain: usize) -> Option<usize> {
        let least = if self.cost <= 1 { 2 } else { 3 };
        (2 * gain).checked_sub(self.cost as usize).filter(|&merit| merit > 0 && gain >= least)
    }
}

pub fn cover(model: &Model, library: &mut Library<'_>, mut needs: Needs<'_, '_>) -> Vec<Written> {
    let mut offers = pattern_offers(model, library, &mut needs);
    offers.extend(clique_offers(model, &mut needs));
    let mut chosen = choose(offers, needs.all.len());

    let mut is_met = FixedBitSet::with_capacity(needs.all.len());
    is_met.extend(chosen.iter().flat_map(|offer| offer.met.iter().copied()));
    chosen.sort_by_key(|offer| (matches!(offer.source, Source::Clique(..)), offer.met[0]));
    let sources = chosen.into_iter().map(|offer| offer.source).chain(is_met.zeroes().map(Source::Single));
    sources.map(|source| write(model, &needs, source)).collect()
}

/// Searches from needs that are spread evenly over all, so that large patterns are found early.
fn pattern_offers(model: &Model, library: &mut Library<'_>, needs: &mut Needs<'_, '_>) -> Vec<Offer> {
    let mut offers: Vec<Offer> = Vec::new();
    let mut tried: FxHashMap<Pattern, Option<usize>> = FxHashMap::default();
    let mut is_explained = FixedBitSet::with_capacity(needs.all.len());
    let mut patience = PATIENCE;
    for (turn, seed) in (0..needs.all.len()).sorted_by_key(|seed| seed.reverse_bits()).enumerate() {
        if is_explained.contains(seed) && turn >= FIRST_SEEDS {
            continue;
        }
        let Need { scope, form } = needs.all[seed];
        let mut steps = 0;
        let mut best: Option<usize> = None;
        for pattern in library.patterns_with(&needs.logic.constraint(form, scope).term) {
            steps += STEPS_PER_PATTERN;
            let found = *tried.entry(pattern).or_insert_with_key(|pattern| {
                offers.push(try_pattern(model, needs, pattern, &mut steps)?);
                Some(offers.len() - 1)
            });
            let found = found.filter(|&at| offers[at].met.binary_search(&seed).is_ok());
            best = best.into_iter().chain(found).max_by_key(|&at| offers[at].merit(offers[at].met.len()));
        }
        let mut explained = 0;
        for &need in best.iter().flat_map(|&at| &offers[at].met) {
            explained += usize::from(!is_explained.put(need));
        }
        // A find pays for the search in proportion to its size.
        match (patience + explained * 100).min(PATIENCE).checked_sub(steps.min(PATIENCE / 16)) {
            Some(left) => patience = left,
            None => break,
        }
    }
    offers
}

fn try_pattern(model: &Model, needs: &mut Needs<'_, '_>, pattern: &Pattern, steps: &mut usize) -> Option<Offer> {
    let may_fail = pattern.cost() <= MOST_COST_WITH_EXCEPTIONS;
    let mut failures_left = if may_fail { needs.all.len() } else { 0 };
    let mut trials = Vec::new();
    let budget = super::fuel_for(needs.scopes().len());
    let mut fuel = budget;
    let is_whole = pattern.expand(model, &mut fuel, &mut |instance| {
        let (form, scope) = needs.logic.of_instance(&pattern.template, &instance);
        let met = needs.met_by(form, &scope);
        let goes_on = met.is_some() || failures_left.checked_sub(1).map(|left| failures_left = left).is_some();
        trials.push(Trial {
            turns: instance.turns.iter().filter(|_| may_fail).map(|turn| turn.loops.clone()).collect(),
            met,
        });
        goes_on
    });
    *steps += budget - fuel;
    let failing = trials.iter().filter(|trial| trial.met.is_none()).count();
    // Three quarters may fail because a range that is half as long holds a quarter of the pairs.
    if !is_whole || 4 * failing > 3 * trials.len() || (failing > 0 && trials.len() - failing < LEAST_WITH_EXCEPTIONS) {
        return None;
    }
    let pattern = match failing {
        0 => pattern.clone(),
        _ => pattern.with(Shared::alone(exceptions::filter(model, pattern, &mut trials)?)),
    };
    let met =
        trials.iter().flat_map(|trial| trial.met.iter().flatten()).copied().sorted_unstable().dedup().collect_vec();
    let offer = Offer { met, cost: pattern.cost(), instances: trials.len(), source: Source::Pattern(pattern) };
    let is_worth_it =
        offer.merit(offer.met.len()).is_some() && (failing == 0 || offer.met.len() >= LEAST_WITH_EXCEPTIONS);
    is_worth_it.then_some(offer)
}

fn clique_offers(model: &Model, needs: &mut Needs<'_, '_>) -> Vec<Offer> {
    // In order of appearance, since the numbers of forms depend on earlier calls.
    let forms = needs.all.iter().map(|need| need.form).unique().collect_vec();
    let mut pairs: BTreeMap<FormulaId, Vec<[VarId; 2]>> = BTreeMap::new();
    for need in &needs.all {
        pairs.entry(need.form).or_default().extend(<[VarId; 2]>::try_from(need.scope));
    }
    let mut offers = Vec::new();
    for form in forms {
        for group in cliques::find(model, needs, form, &pairs[&form]) {
            let is_all_different =
                Listing::of(model, &needs.logic.constraint(form, &group[..2]).term).is_all_different();
            let met = group
                .iter()
                .array_combinations()
                .filter_map(|[&one, &other]| needs.met_by(form, &[one, other]))
                .flatten()
                .collect();
            let (cost, instances) = (cliques::cost(group.len(), is_all_different), group.len() * (group.len() - 1) / 2);
            offers.push(Offer { met, cost, instances, source: Source::Clique(form, group) });
        }
    }
    offers
}

/// Takes the best offer again and again, and then drops those that later ones have made nearly useless.
fn choose(offers: Vec<Offer>, needs: usize) -> Vec<Offer> {
    let mut times_met = vec![0_u32; needs];
    let rank = |at: usize, times_met: &[u32]| {
        let gain = offers[at].met.iter().filter(|&&need| times_met[need] == 0).count();
        Some((offers[at].merit(gain)?, Reverse(offers[at].instances), Reverse(at)))
    };
    let mut queue: BinaryHeap<_> = (0..offers.len()).filter_map(|at| rank(at, &times_met)).collect();
    let mut taken = Vec::new();
    // Merits only fall, so an offer whose merit is still what the queue says is the best.
    while let Some(queued @ (_, _, Reverse(at))) = queue.pop() {
        match rank(at, &times_met) {
            Some(current) if current == queued => {
                offers[at].met.iter().for_each(|&need| times_met[need] += 1);
                taken.push(at);
            }
            current => queue.extend(current),
        }
    }

    let mut is_kept = vec![false; offers.len()];
    for at in taken.into_iter().sorted_by_key(|&at| Reverse(offers[at].cost)) {
        let offer = &offers[at];
        let alone = offer.met.iter().filter(|&&need| times_met[need] == 1).count();
        is_kept[at] = alone >= 2 || (alone == 1 && offer.cost <= 1);
        if !is_kept[at] {
            offer.met.iter().for_each(|&need| times_met[need] -= 1);
        }
    }
    offers.into_iter().zip(is_kept).filter_map(|(offer, is_kept)| is_kept.then_some(offer)).collect()
}

fn write(model: &Model, needs: &Needs<'_, '_>, source: Source) -> Written {
    let mut parts = Vec::new();
    let (text, words) = match source {
        Source::Pattern(pattern) => {
            pattern.expand(model, &mut { usize::MAX }, &mut |instance| {
                parts.push(Constraint::new(pattern.template.fill(instance.vars, instance.constants)));
                true
            });
            let spelling = pattern.spell(model);
            (spelling.text(), spelling.words())
        }
        Source::Clique(form, group) => {
            parts.extend(
                group.iter().array_combinations().map(|[&one, &other]| needs.logic.constraint(form, &[one, other])),
            );
            (Listing::of(model, &parts[0].term).among(&group), clique_words(model, &parts[0].term, &group))
        }
        Source::Single(need) => {
            parts.push(needs.logic.constraint(needs.all[need].form, needs.all[need].scope));
            (single_text(model, &parts[0].term), String::new())
        }
    };
    Written { text, words, parts }
}
