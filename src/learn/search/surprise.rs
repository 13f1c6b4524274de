//! How surprising it is that the past solutions keep a rule, given that chance solutions of the model so far break it.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::evidence::Evidence;
use super::findings::{Findings, fixing, visible};
use super::pool::Pool;
use crate::learn::tuning::search::{
    MOST_TELLING_INSTANCES, MOST_TELLING_SOLUTIONS, QUICK_CONFLICTS, SURPRISE_POWER, SURPRISE_SAMPLES,
};
use crate::learn::{Purpose, Rng};
use crate::model::Example;
use crate::solver::{Solver, Verdict};

/// How chance solutions fare with one candidate.
#[derive(Clone, Copy, Default)]
pub struct Breakage {
    /// The share of them that break it.
    pub share: f32,
    /// The mean number of instances that one breaks.
    pub instances: f32,
}

#[derive(Clone, Default)]
pub struct Surprise {
    factors: Vec<f32>,
    /// The revision and the number of solutions that they are for.
    basis: Option<(u64, usize)>,
}

impl Surprise {
    pub fn factor(&self, id: usize) -> f32 {
        self.factors.get(id).copied().unwrap_or(1.0)
    }

    pub fn update(&mut self, findings: &Findings<'_>) {
        // The solutions that were brought along are the accepted examples before any other answer.
        let brought = findings
            .records
            .iter()
            .take_while(|it| it.answer == crate::learn::Answer::Yes || it.purpose == Purpose::Carried)
            .count();
        let is_brought = |source: Result<usize, usize>| source.ok().is_none_or(|at| at < brought);
        let whole =
            findings.evidence.accepted.iter().filter(|it| 2 * it.example.len() > findings.model.variables.len());
        let solutions: Vec<&Example> =
            whole.filter(|it| it.purpose == Purpose::Learn && is_brought(it.source)).map(|it| &it.example).collect();
        let basis = Some((findings.revision, solutions.len()));
        if solutions.is_empty() || self.basis == basis {
            return;
        }
        let mut rng = Rng::seed_from_u64(findings.revision);
        let draw = |_| sample(&findings.pool, findings.solver(rng.random()), &solutions, &mut rng);
        let samples: Vec<Example> = (0..SURPRISE_SAMPLES).filter_map(draw).collect();
        let factor = |it: Breakage| {
            (1.0 + solutions.len().min(MOST_TELLING_SOLUTIONS) as f32 * it.instances.min(MOST_TELLING_INSTANCES))
                .powf(SURPRISE_POWER)
        };
        self.factors = breakage(&findings.pool, &findings.evidence, &samples).into_iter().map(factor).collect();
        self.basis = basis;
    }
}

/// A chance solution. Where those are hard to find, one that shares some values with one of `solutions`.
pub fn sample(pool: &Pool<'_>, mut solver: Solver, solutions: &[&Example], rng: &mut Rng) -> Option<Example> {
    [0.0, 0.3, 0.6].into_iter().find_map(|share| {
        let kept = solutions.choose(rng)?.pairs().iter().copied().filter(|_| rng.random_bool(share)).collect();
        let kept = fixing(&mut solver, &kept);
        let Verdict::Found(values) = solver.solve(&kept, 3 * QUICK_CONFLICTS) else { return None };
        Some(visible(pool.model, &values))
    })
}

pub fn breakage(pool: &Pool<'_>, evidence: &Evidence, samples: &[Example]) -> Vec<Breakage> {
    let mut found = vec![Breakage::default(); pool.candidates.len()];
    for sample in samples {
        evidence.each_reading(pool, sample, false, |id, candidate, readings| {
            let number = evidence.strictest(pool, id);
            let count = readings.iter().filter(|&&reading| candidate.is_broken(reading, number)).count();
            found[id].share += count.min(1) as f32 / samples.len() as f32;
            found[id].instances += count as f32 / samples.len() as f32;
        });
    }
    found
}
