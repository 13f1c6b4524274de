//! Solutions of the model so far that break as many likely rules as they can.

use std::cell::LazyCell;

use itertools::Itertools;
use rand::RngExt;

use super::Search;
use super::findings::visible;
use super::measure::Shown;
use super::ranking::Mark;
use crate::learn::tuning::search::{
    AIM_EFFORT, CHECKED_FOR_A_SOLUTION, CHECKING_EFFORT, CHECKING_ROUNDS, QUICK_CONFLICTS, RULE_EFFORT, SETTLED_BELOW,
    URGENT_EFFORT,
};
use crate::model::{Constraint, Example, Model, Term, make};
use crate::solver::{Condition, Solver, Verdict};

/// A solution, and what the solver is told to keep while it changes the rest.
pub struct Aim {
    pub solver: Solver,
    pub kept: Vec<Condition>,
    pub solution: Example,
}

impl Aim {
    /// Moves to a solution that also meets `wish`.
    pub fn wish(&mut self, model: &Model, wish: Condition) -> Verdict {
        let verdict = self.solver.solve(&[&[wish], &self.kept[..]].concat(), QUICK_CONFLICTS);
        if let Verdict::Found(values) = &verdict {
            self.solution = visible(model, values);
            self.kept.push(wish);
        }
        verdict
    }
}

impl Search<'_> {
    /// Goes through the likeliest rules, until the solution is expected to break `enough`.
    pub(super) fn aim(&mut self, mut aim: Aim, enough: f32) -> Aim {
        let (model, start) = (self.findings.model, aim.solver.effort());
        let mut shown = Shown::new(model, &aim.solution);
        let mut expected = 0.0;
        for id in self.ranking.in_view() {
            let chance = self.ranking.chances[id];
            let is_urgent = expected < SETTLED_BELOW && chance > SETTLED_BELOW / 20.0;
            let left = if is_urgent { URGENT_EFFORT } else { AIM_EFFORT }.saturating_sub(aim.solver.effort() - start);
            if expected > enough || left == 0 {
                break;
            }
            let (pool, number) = (&self.findings.pool, self.ranking.loosest(&self.findings, id));
            let (candidate, measure) = (&pool.candidates[id], pool.measure_of(id));
            if let Some(reading) = measure.read(&shown, false).into_iter().find(|&it| candidate.is_broken(it, number)) {
                // It is kept broken if it matters much, since each condition makes the solver slower.
                if chance > expected / 10.0 {
                    aim.kept.push(breaking(&mut aim.solver, [candidate.term(measure, reading.instance, number)]));
                }
                expected += chance;
            } else if !self.ranking.hard.contains(&id) {
                aim.solver.allow(left.min(RULE_EFFORT));
                if self.try_to_break(&mut aim, id) {
                    shown = Shown::new(model, &aim.solution);
                    expected += chance;
                } else if aim.solver.is_out_of_effort() && left >= RULE_EFFORT {
                    self.ranking.hard.insert(id);
                }
            }
        }
        aim.solver.allow(URGENT_EFFORT.saturating_sub(aim.solver.effort() - start).max(AIM_EFFORT / 2));
        tracing::debug!(expected, effort = aim.solver.effort() - start, "aimed");
        aim
    }

    /// Rules that would leave no solution explain every no, so the likeliest are looked at before each question.
    pub(super) fn rule_out_impossible(&mut self, solution: &Example) {
        let (seed, revision) = (self.seed(), self.findings.revision);
        let mut solver = LazyCell::new(|| {
            let mut solver = self.findings.solver_near(solution, seed);
            solver.allow(CHECKING_EFFORT);
            solver
        });
        let shown = Shown::new(self.findings.model, solution);
        for _ in 0..CHECKING_ROUNDS {
            let count = self.ranking.marks.len();
            for id in self.ranking.in_view().into_iter().take(CHECKED_FOR_A_SOLUTION) {
                let pool = &self.findings.pool;
                let number = pool.candidates[id].band().map_or(0, |band| band.loosest);
                let is_kept = || {
                    !pool.measure_of(id).read(&shown, false).iter().any(|&it| pool.candidates[id].is_broken(it, number))
                };
                if self.ranking.possible.insert(id, revision) == Some(revision)
                    || is_kept()
                    || solver.is_out_of_effort()
                {
                    continue;
                }
                let holds = solver.selector();
                let parts = pool.candidates[id].terms(pool.measure_of(id), number).map(Constraint::new).collect_vec();
                solver.require_all_if(parts.iter().map(|part| (holds, part)));
                if matches!(solver.solve(&[holds], QUICK_CONFLICTS), Verdict::Impossible(_)) {
                    let stricter = pool.ladder(id).filter(|(_, band)| band.loosest < number).map(|(other, _)| other);
                    self.ranking.marks.extend(stricter.chain([id]).map(|id| (id, Mark::Impossible)));
                }
            }
            if self.ranking.marks.len() == count {
                return;
            }
            self.ranking.update(&self.findings);
        }
    }

    fn try_to_break(&mut self, aim: &mut Aim, id: usize) -> bool {
        let (pool, number) = (&self.findings.pool, self.ranking.loosest(&self.findings, id));
        let (candidate, measure) = (&pool.candidates[id], pool.measure_of(id));
        tracing::trace!(effort = aim.solver.effort(), "breaking {}", pool.text(id, Some(number)));
        let instance = self.rng.random_range(0..measure.instances.len());
        let one = breaking(&mut aim.solver, [candidate.term(measure, instance, number)]);
        if matches!(aim.wish(pool.model, one), Verdict::Found(_)) {
            return true;
        }
        let any = breaking(&mut aim.solver, candidate.terms(measure, number));
        let is_implied = match aim.wish(pool.model, any) {
            Verdict::Found(_) => return true,
            Verdict::Impossible(core) if core.len() <= 1 => true,
            _ => match aim.solver.solve(&[any], 3 * QUICK_CONFLICTS) {
                Verdict::Found(_) => false,
                Verdict::Impossible(_) => true,
                Verdict::Unknown => !aim.solver.is_out_of_effort(),
            },
        };
        if is_implied && number > self.findings.evidence.strictest(pool, id) {
            self.ranking.ceilings.insert(id, number);
            return self.try_to_break(aim, id);
        }
        if is_implied && !self.findings.stop.is_raised() && !aim.solver.has_given_up() {
            let looser = pool.ladder(id).filter(|(_, band)| band.strictest > number).map(|(other, _)| other);
            self.ranking.marks.extend(looser.chain([id]).map(|id| (id, Mark::Implied)));
        }
        false
    }
}

/// A condition under which at least one of `terms` is broken.
pub fn breaking(solver: &mut Solver, terms: impl IntoIterator<Item = Term>) -> Condition {
    let switch = solver.selector();
    solver.require_if(switch, &make::any(terms.into_iter().map(make::not)));
    switch
}
