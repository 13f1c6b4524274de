//! From prior odds and clauses to the chance that each candidate is one of the user's own rules.
//!
//! A no says that at least one of the candidates that it breaks is such a rule. A set of candidates that meets every
//! clause is as likely as the product of its odds. This draws such sets, and counts how often each candidate is needed.

use std::borrow::Cow;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rustc_hash::FxHashMap;

use crate::learn::Rng;
use crate::learn::tuning::search::{DRAWS, FORESIGHT};

/// A set of clauses has to fit a `u128`.
pub const MOST_CLAUSES: usize = 128;

/// One of `members` is a rule, or else something with the odds `leak` is the case.
pub struct Clause<'a> {
    pub members: Cow<'a, [u32]>,
    /// The members that would explain it only for someone who looks ahead.
    pub foreseen: &'a [u32],
    pub leak: f32,
}

pub struct Needs {
    /// For each candidate, the chance that it is needed to meet a clause.
    pub candidates: Vec<f32>,
    /// For each clause, the chance that no candidate meets it.
    pub leaks: Vec<f32>,
}

/// Candidates that are in the same clauses. The first groups are the clauses' leaks.
struct Group {
    clauses: u128,
    foreseen: u128,
    odds: f64,
}

impl Group {
    /// Its odds as the explanation of the clauses `duties`, which no other chosen group meets.
    fn odds_for(&self, duties: u128) -> f64 {
        self.odds * FORESIGHT.powi((self.foreseen & duties).count_ones() as i32)
    }
}

pub fn infer(odds: &[f32], clauses: &[Clause<'_>]) -> Needs {
    let mut masks = vec![(0u128, 0u128); odds.len()];
    for (at, clause) in clauses.iter().enumerate() {
        clause.members.iter().filter(|&&id| odds[id as usize] > 0.0).for_each(|&id| masks[id as usize].0 |= 1 << at);
        clause.foreseen.iter().for_each(|&id| masks[id as usize].1 |= 1 << at);
    }
    let leak = |(at, clause): (usize, &Clause<'_>)| Group { clauses: 1 << at, foreseen: 0, odds: clause.leak.into() };
    let mut groups: Vec<_> = clauses.iter().enumerate().map(leak).collect();
    let mut places = FxHashMap::default();
    for (&(clauses, foreseen), &odds) in masks.iter().zip(odds).filter(|(mask, _)| mask.0 != 0) {
        let place = *places.entry((clauses, foreseen)).or_insert_with(|| {
            groups.push(Group { clauses, foreseen, odds: 0.0 });
            groups.len() - 1
        });
        groups[place].odds += f64::from(odds);
    }
    let meeting = |at: usize| (0..groups.len()).filter(|&group| groups[group].clauses >> at & 1 == 1).collect();
    let meeting = (0..clauses.len()).map(meeting).collect();
    let mut sampler = Sampler { groups: &groups, meeting, chosen: Vec::new(), rng: Rng::seed_from_u64(0) };
    let mut shares = vec![0.0; groups.len()];
    for _ in 0..DRAWS {
        sampler.start();
        sampler.sweep(None);
        sampler.sweep(None);
        sampler.sweep(Some(&mut shares));
    }
    let share = |group: usize| (shares[group] / DRAWS as f64).min(1.0);
    let need = |(mask, &odds): (&(u128, u128), &f32)| {
        places.get(mask).map_or(0.0, |&at| share(at) * f64::from(odds) / groups[at].odds)
    };
    Needs {
        candidates: masks.iter().zip(odds).map(|pair| need(pair) as f32).collect(),
        leaks: (0..clauses.len()).map(|at| share(at) as f32).collect(),
    }
}

struct Sampler<'a> {
    groups: &'a [Group],
    /// For each clause, the groups in it.
    meeting: Vec<Vec<usize>>,
    chosen: Vec<usize>,
    rng: Rng,
}

impl Sampler<'_> {
    /// Meets each clause by itself. The sweeps then merge what one group explains better.
    fn start(&mut self) {
        let mut order: Vec<usize> = (0..self.meeting.len()).collect();
        order.shuffle(&mut self.rng);
        self.chosen.clear();
        let mut met = 0u128;
        for at in order {
            if met >> at & 1 == 0 {
                let weights: Vec<_> =
                    self.meeting[at].iter().map(|&group| (group, self.groups[group].odds_for(1 << at))).collect();
                let group = self.draw(&weights);
                met |= self.groups[group].clauses;
                self.chosen.push(group);
            }
        }
    }

    /// Draws each chosen group again, from all that could take its place. Without `shares` to add their chances to,
    /// it favours those that would take the place of several.
    fn sweep(&mut self, mut shares: Option<&mut [f64]>) {
        let mut at = 0;
        while at < self.chosen.len() {
            let masks = || self.chosen.iter().map(|&group| self.groups[group].clauses);
            let (_, twice) = masks().fold((0, 0), |(once, twice), mask| (once | mask, twice | once & mask));
            let duties: Vec<u128> = masks().map(|mask| mask & !twice).collect();
            if duties[at] == 0 {
                self.chosen.remove(at);
                continue;
            }
            let others = (0..duties.len()).filter(|&other| other != at && duties[other] != 0 && shares.is_none());
            let worth = |other: usize| -(-self.groups[self.chosen[other]].odds_for(duties[other])).exp_m1();
            let savings: Vec<_> = others.map(|other| (duties[other], 1.0 / worth(other).max(1e-30))).collect();
            let weigh = |&place: &usize| {
                let group = &self.groups[place];
                let saved = savings.iter().filter(|(duty, _)| duty & !group.clauses == 0);
                let weight = || {
                    let (all, saving) =
                        saved.fold((duties[at], 1.0), |all, (duty, saving)| (all.0 | duty, all.1 * saving));
                    (place, (group.odds_for(all) * saving).clamp(1e-200, 1e200))
                };
                (duties[at] & !group.clauses == 0).then(weight)
            };
            let weights: Vec<_> = self.meeting[duties[at].trailing_zeros() as usize].iter().filter_map(weigh).collect();
            if let Some(shares) = &mut shares {
                let total: f64 = weights.iter().map(|(_, weight)| weight).sum();
                weights.iter().for_each(|&(group, weight)| shares[group] += weight / total);
            }
            self.chosen[at] = self.draw(&weights);
            at += 1;
        }
    }

    fn draw(&mut self, weights: &[(usize, f64)]) -> usize {
        let mut left = self.rng.random::<f64>() * weights.iter().map(|(_, weight)| weight).sum::<f64>();
        let reached = weights.iter().find(|(_, weight)| {
            left -= weight;
            left <= 0.0
        });
        reached.unwrap_or(&weights[0]).0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn needs(odds: &[f32], clauses: &[&[u32]]) -> Needs {
        infer(
            odds,
            &clauses
                .iter()
                .map(|&members| Clause { members: members.into(), foreseen: &[], leak: 1e-4 })
                .collect::<Vec<_>>(),
        )
    }

    #[test]
    fn the_members_of_one_clause_share_it_by_their_odds() {
        let found = needs(&[0.03, 0.01, 0.5], &[&[0, 1]]).candidates;
        assert!((found[0] - 0.75).abs() < 0.01 && (found[1] - 0.25).abs() < 0.01 && found[2] == 0.0, "{found:?}");
    }

    #[test]
    fn one_rule_that_explains_all_beats_several_unless_it_is_far_fetched() {
        let clauses: [&[u32]; 3] = [&[0, 3], &[1, 3], &[2, 3]];
        assert!(needs(&[0.02, 0.02, 0.02, 0.002], &clauses).candidates[3] > 0.9);
        assert!(needs(&[0.2, 0.2, 0.2, 0.00001], &clauses).candidates[3] < 0.1);
    }

    #[test]
    fn a_clause_whose_members_are_refuted_leaks() {
        assert_eq!(needs(&[0.0], &[&[0]]).leaks, [1.0]);
    }
}
