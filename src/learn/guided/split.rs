//! After a no: the part of its example that carries half of the suspicion.

use rand::RngExt;

use super::estimate::Estimator;
use crate::learn::knowledge::Clause;
use crate::learn::tuning::guided::{LEAST_SHARE, MOST_SPLIT_ATTEMPTS, SPLIT_WORK};
use crate::learn::{Interview, Knowledge, Rng};
use crate::model::{Example, VarId};

pub fn best_half(interview: &mut Interview<'_, '_>, estimate: &Estimator) -> Option<Example> {
    let most = interview.options.max_size.unwrap_or(usize::MAX);
    let Interview { knowledge, rng, .. } = interview;
    knowledge.clauses().iter().rev().find_map(|clause| {
        let half = Suspicion::new(knowledge, estimate, clause)?.halve(rng)?;
        let half = clause.example.restricted_to(&half);
        (half.len() <= most && knowledge.decides(&half).is_none() && !knowledge.was_skipped(&half)).then_some(half)
    })
}

struct Suspicion {
    vars: Vec<VarId>,
    /// For each scope with suspects: its places in `vars`, and its share of the blame.
    scopes: Vec<(Vec<usize>, f32)>,
    /// By place, the scopes that have it.
    touching: Vec<Vec<usize>>,
    /// The sum of the suspects' chances before the no.
    mass: f32,
}

impl Suspicion {
    /// `None` when one scope has nearly all of the blame.
    fn new(knowledge: &Knowledge<'_>, estimate: &Estimator, clause: &Clause) -> Option<Self> {
        let index = &knowledge.index();
        let groups = clause.suspects.chunk_by(|&a, &b| index.scope_of(a) == index.scope_of(b));
        let total: f32 = clause.suspects.iter().map(|&id| estimate.chance(id)).sum();
        let shares = groups.map(|group| (group[0], group.iter().map(|&id| estimate.chance(id)).sum::<f32>() / total));
        if shares.clone().any(|(_, share)| share > 1.0 - LEAST_SHARE) {
            return None;
        }
        let vars: Vec<VarId> = clause.example.vars().collect();
        let places = |id| index.basis.vars(id).iter().filter_map(|var| vars.binary_search(var).ok()).collect();
        let scopes: Vec<(Vec<usize>, f32)> = shares.map(|(id, share)| (places(id), share)).collect();
        let mut touching = vec![Vec::new(); vars.len()];
        for (scope, (places, _)) in scopes.iter().enumerate() {
            places.iter().for_each(|&place| touching[place].push(scope));
        }
        let mass = clause.suspects.iter().map(|&id| estimate.prior(id)).sum::<f32>().clamp(1e-3, 1.0);
        Some(Self { vars, scopes, touching, mass })
    }

    /// The chance of a no to a part with this share. It is above the share, as there may be several culprits.
    fn chance_of_no(&self, share: f32) -> f32 {
        f32::exp_m1(-share * self.mass) / f32::exp_m1(-self.mass)
    }

    fn halve(&self, rng: &mut Rng) -> Option<Vec<VarId>> {
        let attempts = (SPLIT_WORK / (self.scopes.len() * self.vars.len())).clamp(1, MOST_SPLIT_ATTEMPTS);
        let (error, inside) = (0..attempts).map(|_| self.climb(rng)).min_by(|a, b| a.0.total_cmp(&b.0))?;
        let is_needed = |place: usize| self.touching[place].iter().any(|&scope| self.is_inside(scope, &inside));
        (error < 0.5 - LEAST_SHARE)
            .then(|| (0..self.vars.len()).filter(|&at| is_needed(at)).map(|at| self.vars[at]).collect())
    }

    fn is_inside(&self, scope: usize, inside: &[bool]) -> bool {
        self.scopes[scope].0.iter().all(|&place| inside[place])
    }

    /// From a random part, adds or drops a variable while that brings the chance of a no nearer to a half.
    fn climb(&self, rng: &mut Rng) -> (f32, Vec<bool>) {
        let mut inside: Vec<bool> = self.vars.iter().map(|_| rng.random_bool(0.7)).collect();
        let share_of = |scopes: &mut dyn Iterator<Item = usize>, inside: &[bool]| -> f32 {
            scopes.filter(|&scope| self.is_inside(scope, inside)).map(|scope| self.scopes[scope].1).sum()
        };
        let error = |share: f32| (self.chance_of_no(share) - 0.5).abs();
        let mut share = share_of(&mut (0..self.scopes.len()), &inside);
        loop {
            let mut best = (error(share) - 0.005, None);
            for place in 0..inside.len() {
                let was = std::mem::replace(&mut inside[place], true);
                let at_stake = share_of(&mut self.touching[place].iter().copied(), &inside);
                inside[place] = was;
                let flipped = if was { share - at_stake } else { share + at_stake };
                if error(flipped) < best.0 {
                    best = (error(flipped), Some((place, flipped)));
                }
            }
            let Some((place, flipped)) = best.1 else { return (error(share), inside) };
            inside[place] ^= true;
            share = flipped;
        }
    }
}
