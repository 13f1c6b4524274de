//! Packs unlikely candidates into one example, until a yes is about as likely as a no.

use itertools::Itertools;
use rand::RngExt;

use super::estimate::Estimator;
use crate::basis::CandidateId;
use crate::learn::builder::{Aim, Builder, Effect};
use crate::learn::index::Mask;
use crate::learn::knowledge::{Neighbourhood, Probe, Reading};
use crate::learn::tuning::guided::{LIKELY, RISK_FLOOR, TARGET_RISK};
use crate::learn::{Interview, Knowledge};
use crate::model::{Example, VarId};

struct Packing<'a> {
    knowledge: &'a Knowledge<'a>,
    estimate: &'a Estimator,
}

impl Aim for Packing<'_> {
    fn wanted(&self, chunk: usize) -> Mask {
        self.knowledge.open()[chunk]
    }

    fn effect(&self, chunk: usize, broken: Mask) -> Effect {
        self.on_one_scope(self.knowledge.index().chunks[chunk].candidates(broken))
    }
}

impl Packing<'_> {
    /// A scope seldom has two constraints, so their chances add up. A yes removes the entropy -p ln p of each candidate,
    /// which √p approximates cheaply: two unlikely candidates are worth more than one that is twice as likely.
    fn on_one_scope(&self, broken: impl Iterator<Item = CandidateId>) -> Effect {
        let chances = broken.map(|id| self.estimate.chance(id));
        let (gain, chance) = chances.fold((0.0, 0.0), |(gain, sum), chance| (gain + chance.sqrt(), sum + chance));
        Effect { gain, risk: -f32::ln_1p(-f32::min(chance, 0.999)) }
    }

    fn of_probe(&self, probe: &Probe) -> Effect {
        let total = |ids: &[CandidateId]| {
            let scopes =
                ids.chunk_by(|&a, &b| self.knowledge.index().scope_of(a) == self.knowledge.index().scope_of(b));
            let effects = scopes.map(|ids| self.on_one_scope(ids.iter().copied()));
            effects.fold(Effect::default(), |a, b| Effect { gain: a.gain + b.gain, risk: a.risk + b.risk })
        };
        // A yes refutes nothing that is only doomed.
        let Effect { gain, risk } = total(&probe.broken);
        Effect { gain, risk: risk + total(&probe.doomed).risk }
    }
}

/// Whether adding `risk` brings the total nearer to the target.
fn fits(risk: f32, total: f32) -> bool {
    total + risk / 2.0 <= TARGET_RISK
}

fn worth(effect: Effect) -> f32 {
    effect.gain / (effect.risk + RISK_FLOOR)
}

/// Rates the values that an example starts from: by their gain if the risk is acceptable, and else by their low risk.
fn merit(effect: Effect) -> f32 {
    if effect.risk <= 1.2 * TARGET_RISK { effect.gain } else { -effect.risk }
}

/// An example that breaks `seed` or its rivals, and whatever else fits.
pub fn around(
    interview: &mut Interview<'_, '_>,
    estimate: &Estimator,
    around: &Neighbourhood,
    seed: CandidateId,
) -> Option<Example> {
    let most = interview.size_limit(seed);
    let Interview { knowledge, shelved, rng, .. } = interview;
    let aim = Packing { knowledge, estimate };
    let best_for = |candidate| {
        let starts = around.questions(knowledge, candidate).into_iter().map(|probe| (probe, aim.of_probe(probe)));
        starts.max_by(|a, b| merit(a.1).total_cmp(&merit(b.1)))
    };
    let mut best = best_for(seed)?;
    if estimate.chance(seed) < LIKELY && !fits(best.1.risk, 0.0) && most > 0 {
        // The seed cannot be broken without its likely rivals. Breaking half of them tells more.
        let rivals =
            best.0.broken.iter().filter(|&&id| knowledge.index().scope_of(id) == knowledge.index().scope_of(seed));
        best = rivals.filter_map(|&id| best_for(id)).max_by(|a, b| merit(a.1).total_cmp(&merit(b.1)))?;
    }
    let (start, Effect { mut risk, .. }) = best;
    if risk >= TARGET_RISK {
        return Some(start.example.clone());
    }
    let mut builder = Builder::new(knowledge, shelved, &aim, &start.example, rng);
    while builder.assigned.len() < most && !knowledge.stop().is_raised() {
        let mut best: Option<(f32, VarId, usize, f32)> = None;
        for var in builder.unassigned().filter(|var| knowledge.degree()[var.index()] > 0) {
            // A variable that gains nothing yet may complete a scope together with the next ones.
            let promise = 1e-6 * (knowledge.degree()[var.index()] as f32).ln_1p();
            for (place, effect) in builder.options(var).filter(|(_, effect)| fits(effect.risk, risk)) {
                let score = (worth(effect) + promise) * (1.0 + 0.05 * rng.random::<f32>());
                if best.is_none_or(|(highest, ..)| score > highest) {
                    best = Some((score, var, place, effect.risk));
                }
            }
        }
        let Some((_, var, place, added)) = best else { break };
        if builder.take(var, place) {
            risk += added;
        }
    }
    let example = builder.longest_undecided(start.example.len());
    let involved =
        knowledge.suspects(&example, Reading::Literal).into_iter().flat_map(|id| knowledge.index().basis.vars(id));
    Some(example.restricted_to(&involved.copied().unique().collect_vec()))
}
