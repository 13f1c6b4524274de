//! A few last questions whose answers the result predicts.
//!
//! Convergence only holds within the language, and only if every answer was right. Solutions of the result show up
//! a missing constraint, and near misses a needless one. Both go first where the evidence is thinnest.

mod allowance;
mod cover;
mod coverage;
mod miss;
mod pairs;
mod solution;
mod way_out;

use itertools::Itertools;
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::clash::Clash;
use super::guided::Estimator;
use super::knowledge::Reading;
use super::model_solver::ModelSolver;
use super::{Answer, Halt, Interview, Knowledge, Options, Purpose, Question, Rng};
use crate::basis::CandidateId;
use crate::learn::tuning::checks::{EXPLORING, TUPLES_TRIED, WITHOUT_SOLUTION};
use crate::model::{Example, Value};
use allowance::Allowance;
pub use allowance::cost_of;
use cover::Retests;
use coverage::Coverage;
use pairs::Pairs;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// A solution that breaks many candidates which a single yes has refuted.
    Retest,
    /// Solutions that lean to small and to large values, which meet sums of many variables.
    Low,
    High,
    AnySolution,
    /// Values that only just break a constraint.
    NearMiss,
    /// Accepted values the other way round, in case an order stands in for a distance.
    Mirror,
    /// A solution with values, pairs and second refutations that are still missing.
    Cover,
}

const ORDER: [Kind; 6] = [Kind::Retest, Kind::NearMiss, Kind::Low, Kind::High, Kind::Mirror, Kind::AnySolution];

/// Further solutions take turns like this. After `EXPLORING` of them the extremes are known, and only `Cover` is left.
const FURTHER: [Kind; 6] = [Kind::Cover, Kind::Low, Kind::Cover, Kind::High, Kind::Cover, Kind::AnySolution];

fn further(number: usize) -> Kind {
    if number < EXPLORING { FURTHER[number % FURTHER.len()] } else { Kind::Cover }
}

pub fn wanted(options: &Options, clash: Option<&Clash>) -> usize {
    let is_suspicious = clash.is_some() && options.spot_checks > 0;
    options.spot_checks.saturating_add(if is_suspicious { WITHOUT_SOLUTION } else { 0 })
}

pub struct Checker {
    estimate: Estimator,
    solver: ModelSolver,
    coverage: Coverage,
    pairs: Pairs,
    retests: Retests,
}

impl Checker {
    pub fn new(Interview { knowledge, rng, .. }: &mut Interview<'_, '_>) -> Self {
        let estimate = Estimator::trained(knowledge, rng);
        Self {
            solver: ModelSolver::new(knowledge, rng.random()),
            coverage: Coverage::new(knowledge),
            pairs: Pairs::new(knowledge),
            retests: Retests::new(knowledge, &estimate, rng),
            estimate,
        }
    }

    /// Shows solutions while they have something new and their allowance lasts. The review will cost `review_cost`.
    pub fn explore(&mut self, interview: &mut Interview<'_, '_>, review_cost: usize) -> Result<(), Halt> {
        let mut shown = 0;
        while let Some(example) = self.extra(interview, shown, Allowance::left(interview, review_cost)) {
            self.put(interview, example, Purpose::Review)?;
            shown += 1;
        }
        Ok(())
    }

    pub fn spot_check(&mut self, interview: &mut Interview<'_, '_>, clash: Option<&Clash>) -> Result<(), Halt> {
        while let passed = interview.knowledge.history().spot_checks_passed()
            && passed < wanted(interview.options, clash)
        {
            let example = match clash {
                Some(clash) => self.against(interview, clash),
                None => self.next(interview, passed),
            };
            let Some(example) = example else { break };
            self.put(interview, example, Purpose::SpotCheck)?;
        }
        Ok(())
    }

    fn put(&mut self, interview: &mut Interview<'_, '_>, example: Example, purpose: Purpose) -> Result<(), Halt> {
        if interview.put_new(Question::Example(example.clone()), purpose)? == Answer::Yes {
            self.coverage.include(&example);
        }
        // After a skip too, so that the next example differs.
        self.pairs.include(example.pairs());
        Ok(())
    }

    fn against(&self, Interview { knowledge, rng, .. }: &mut Interview<'_, '_>, clash: &Clash) -> Option<Example> {
        way_out::way_out(knowledge, &clash.candidates, rng).or_else(|| self.miss(knowledge, Kind::NearMiss, rng))
    }

    fn next(&mut self, interview: &mut Interview<'_, '_>, passed: usize) -> Option<Example> {
        let kind = ORDER.get(passed).copied().unwrap_or_else(|| further(passed - ORDER.len()));
        // A model with no further solution gets its misses, and is then done.
        let fallback = if passed < 3 { Kind::Mirror } else { Kind::AnySolution };
        [kind, Kind::AnySolution, fallback].into_iter().dedup().find_map(|kind| self.of_kind(interview, kind))
    }

    fn extra(&mut self, interview: &mut Interview<'_, '_>, shown: usize, allowance: Allowance) -> Option<Example> {
        if allowance == Allowance::Spent {
            return None;
        }
        let is_due = self.retests.are_due(&interview.knowledge) || self.pairs.lacks_a_value_or_a_pair_of_options();
        if is_due && let Some(example) = self.cover(interview) {
            return Some(example);
        }
        if allowance == Allowance::Scarce {
            return None;
        }
        let kind = further(shown);
        match self.of_kind(interview, kind) {
            Some(example) if kind == Kind::Cover || self.coverage.novelty(&example) > 0.0 => Some(example),
            _ => self.cover(interview),
        }
    }

    fn of_kind(&mut self, interview: &mut Interview<'_, '_>, kind: Kind) -> Option<Example> {
        match kind {
            Kind::NearMiss | Kind::Mirror => self.miss(&interview.knowledge, kind, &mut interview.rng),
            Kind::Cover => self.cover(interview),
            kind => self.solution(interview, kind),
        }
    }
}

/// Examples that break `candidate` and are fit to be asked.
pub fn misses<'a>(
    knowledge: &'a Knowledge<'a>,
    candidate: CandidateId,
    rng: &mut Rng,
) -> impl Iterator<Item = Example> + use<'a> {
    breaking(knowledge, candidate, rng).filter(|example| is_fit(knowledge, example))
}

fn is_fit(knowledge: &Knowledge<'_>, miss: &Example) -> bool {
    is_new(knowledge, miss) && !knowledge.blames_a_fact(miss, Reading::Either)
}

fn is_new(knowledge: &Knowledge<'_>, example: &Example) -> bool {
    !example.is_empty() && knowledge.history().latest(&Question::Example(example.clone())).is_none()
}

/// Some assignments of its own variables that break `candidate`, in random order.
fn breaking(knowledge: &Knowledge<'_>, candidate: CandidateId, rng: &mut Rng) -> impl Iterator<Item = Example> + use<> {
    let constraint = knowledge.index().basis.constraint(candidate);
    let mut found = Vec::new();
    for _ in 0..TUPLES_TRIED {
        let mut values: Vec<Value> = Vec::new();
        let mut menu = Vec::new();
        for &var in &constraint.scope {
            menu = knowledge.index().domains.menu(var, &values, rng);
            values.extend(menu.choose(rng).map(|choice| choice.value));
        }
        for choice in menu {
            values[constraint.scope.len() - 1] = choice.value;
            let example: Example = constraint.scope.iter().copied().zip(values.iter().copied()).collect();
            found.extend(example.breaks(&constraint).then_some(example));
        }
    }
    found.shuffle(rng);
    found.into_iter().take(4 * TUPLES_TRIED)
}
