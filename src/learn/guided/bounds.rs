//! Where the bounds on sums and counts are likely to lie.
//!
//! One no to a whole example suspects a stretch of every chain of bounds, and several chains usually have a true link.
//! Sharing out the blame for each no on its own misjudges that. So this samples whole *worlds*, each with at most one
//! link of each chain and an explanation for every no, and counts in how many a candidate holds (Gibbs sampling).

use itertools::Itertools;
use rand::RngExt;
use rustc_hash::FxHashMap;

use crate::basis::CandidateId;
use crate::learn::index::WIDE;
use crate::learn::tuning::guided::{EVEN_SHARE, LENIENCE, RESTARTS, SHORTEST_CHAIN, SWEEPS_COUNTED, TRUST_IN_PRIOR};
use crate::learn::{Knowledge, Rng};

/// The chains of bounds on wide scopes, each from its strictest link to its loosest.
pub struct Bounds(Vec<Vec<CandidateId>>);

/// The open links of a chain, or one suspect that is in none.
struct Chain {
    links: Vec<(CandidateId, f64)>,
    /// The weight of none of them holding.
    none: f64,
    /// The clauses that it can explain, each with the place of the loosest link that does.
    clauses: Vec<(usize, usize)>,
}

impl Bounds {
    pub fn new(knowledge: &Knowledge<'_>) -> Self {
        let index = &knowledge.index();
        let chains = index.chains(index.basis.ids().filter(|&id| index.basis.vars(id).len() >= WIDE));
        Self(chains.into_iter().filter(|chain| chain.len() >= SHORTEST_CHAIN).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The chance of each open bound and of each suspect, ascending. Empty for a language without such bounds.
    pub fn chances(
        &self,
        knowledge: &Knowledge<'_>,
        prior: impl Fn(CandidateId) -> f32,
        rng: &mut Rng,
    ) -> Vec<(CandidateId, f32)> {
        if self.is_empty() {
            return Vec::new();
        }
        let chains = self.open_chains(knowledge, prior);
        let mut sums = chains.iter().map(|chain| vec![0.0; chain.links.len()]).collect_vec();
        let mut weights = Vec::new();
        for _ in 0..RESTARTS {
            // By chain the place of its link, which is its length for none, and by clause how many chains explain it.
            let mut world = chains.iter().map(|chain| chain.links.len()).collect_vec();
            let mut explained = vec![0_u32; knowledge.clauses().len()];
            for (sweep, lenience) in LENIENCE.into_iter().enumerate() {
                let start = rng.random_range(0..chains.len().max(1));
                for at in (start..chains.len()).chain(0..start) {
                    let chain = &chains[at];
                    chain.explains(world[at]).for_each(|clause| explained[clause] -= 1);
                    chain.weigh(&explained, lenience, &mut weights);
                    let total: f64 = weights.iter().sum();
                    let mut drawn = rng.random::<f64>() * total;
                    let is_drawn = |weight: &f64| {
                        drawn -= weight;
                        drawn < 0.0
                    };
                    world[at] = weights.iter().position(is_drawn).unwrap_or(0);
                    chain.explains(world[at]).for_each(|clause| explained[clause] += 1);
                    if sweep + SWEEPS_COUNTED >= LENIENCE.len() {
                        sums[at].iter_mut().zip(&weights).for_each(|(sum, weight)| *sum += weight / total);
                    }
                }
            }
        }
        let links = chains.iter().flat_map(|chain| &chain.links).zip(sums.into_iter().flatten());
        let chance = |sum: f64| ((sum / (RESTARTS * SWEEPS_COUNTED) as f64) as f32).max(1e-6);
        links.map(|(&(id, _), sum)| (id, chance(sum))).sorted_unstable_by_key(|&(id, _)| id).collect()
    }

    fn open_chains(&self, knowledge: &Knowledge<'_>, prior: impl Fn(CandidateId) -> f32) -> Vec<Chain> {
        let mut chains = Vec::new();
        let mut places = FxHashMap::default();
        for all in &self.0 {
            let even = EVEN_SHARE / all.len() as f32;
            let open = all.iter().copied().filter(|&id| knowledge.is_open(id));
            let links = open.map(|id| (id, f64::from(even + TRUST_IN_PRIOR * prior(id)))).collect_vec();
            places.extend(links.iter().enumerate().map(|(place, &(id, _))| (id, (chains.len(), place))));
            // With a proved link, "no open link holds" means that the bound is that link, which is about as likely as any.
            let none = if all.iter().any(|&id| knowledge.holds(id)) { f64::from(even) * 2.0 } else { 1.0 };
            chains.push(Chain { links, none, clauses: Vec::new() });
        }
        for (clause, suspects) in knowledge.clauses().iter().map(|clause| &clause.suspects).enumerate() {
            for &id in suspects {
                let (at, place) = *places.entry(id).or_insert_with(|| {
                    chains.push(Chain { links: vec![(id, prior(id).into())], none: 1.0, clauses: Vec::new() });
                    (chains.len() - 1, 0)
                });
                match chains[at].clauses.last_mut() {
                    Some((last, loosest)) if *last == clause => *loosest = place.max(*loosest),
                    _ => chains[at].clauses.push((clause, place)),
                }
            }
        }
        chains.retain(|chain| !chain.links.is_empty());
        chains
    }
}

impl Chain {
    fn explains(&self, place: usize) -> impl Iterator<Item = usize> {
        self.clauses.iter().filter(move |&&(_, loosest)| place <= loosest).map(|&(clause, _)| clause)
    }

    /// The weight of each link, and last of none, given the clauses that other chains have `explained`.
    fn weigh(&self, explained: &[u32], lenience: f64, weights: &mut Vec<f64>) {
        weights.clear();
        weights.resize(self.links.len() + 1, 1.0);
        for &(_, loosest) in self.clauses.iter().filter(|&&(clause, _)| explained[clause] == 0) {
            weights[loosest + 1] *= lenience;
        }
        let mut penalty = 1.0;
        for (weight, prior) in weights.iter_mut().zip(self.links.iter().map(|link| link.1).chain([self.none])) {
            penalty *= *weight;
            *weight = prior * penalty;
        }
    }
}
