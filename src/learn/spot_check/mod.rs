//! A few last questions whose answers the result predicts.
//!
//! Convergence only holds within the language, and only if every answer was right. Solutions of the result show up
//! a missing constraint, and near misses a needless one. Both go first where the evidence is thinnest.

mod clash;
mod coverage;
mod miss;
mod solution;

use itertools::Itertools;
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::global::{Completion, Global};
use super::guided::Estimate;
use super::knowledge::Reading;
use super::{Answer, Halt, Interview, Knowledge, Purpose, Question, Rng};
use crate::model::{CandidateId, Example, Value};
use coverage::Coverage;

const SOLUTION_CONFLICTS: u64 = 400;
/// Further checks of a result without a solution, which hardly anybody means.
const WITHOUT_SOLUTION: usize = 20;
const CANDIDATES_TRIED: usize = 16;
const TUPLES_TRIED: usize = 24;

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
}

const ORDER: [Kind; 6] = [Kind::Retest, Kind::NearMiss, Kind::Low, Kind::High, Kind::Mirror, Kind::AnySolution];

pub fn run(interview: &mut Interview<'_, '_>) -> Result<(), Halt> {
    let wanted = interview.options.spot_checks;
    if wanted == 0 {
        return Ok(());
    }
    let mut global = Global::new(&interview.knowledge, interview.rng.random());
    let any_solution = global.complete(&interview.knowledge, None, &Example::default(), SOLUTION_CONFLICTS);
    let is_impossible = matches!(any_solution, Completion::Impossible);
    let wanted = wanted.saturating_add(if is_impossible { WITHOUT_SOLUTION } else { 0 });
    let passed = |interview: &Interview<'_, '_>| interview.knowledge.history.spot_checks_passed();
    if passed(interview) >= wanted {
        return Ok(());
    }
    let Interview { knowledge, rng, .. } = interview;
    let mut checker = Checker {
        estimate: Estimate::trained(knowledge, rng),
        coverage: Coverage::new(knowledge),
        clashing: is_impossible.then(|| clash::constraints(knowledge, rng)),
        global,
    };
    while passed(interview) < wanted
        && let Some(example) = checker.next(interview, passed(interview))
    {
        if interview.put_new(Question::Example(example.clone()), Purpose::SpotCheck)? == Answer::Yes {
            checker.coverage.include(&example);
        }
    }
    Ok(())
}

struct Checker {
    estimate: Estimate,
    global: Global,
    coverage: Coverage,
    /// Only for a result without a solution.
    clashing: Option<Vec<CandidateId>>,
}

impl Checker {
    fn next(&mut self, interview: &mut Interview<'_, '_>, passed: usize) -> Option<Example> {
        if let Some(clashing) = &self.clashing {
            let Interview { knowledge, rng, .. } = interview;
            return clash::way_out(knowledge, clashing, rng).or_else(|| self.miss(knowledge, Kind::NearMiss, rng));
        }
        // A model with no further solution gets its misses, and is then done.
        let fallback = if passed < 3 { Kind::Mirror } else { Kind::AnySolution };
        [ORDER[passed % ORDER.len()], Kind::AnySolution, fallback].into_iter().dedup().find_map(|kind| match kind {
            Kind::NearMiss | Kind::Mirror => self.miss(&interview.knowledge, kind, &mut interview.rng),
            kind => self.solution(interview, kind),
        })
    }
}

/// Examples that break `candidate` and are fit to be asked.
fn misses<'a>(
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
    !example.is_empty() && knowledge.history.latest(&Question::Example(example.clone())).is_none()
}

/// Some assignments of its own variables that break `candidate`, in random order.
fn breaking(knowledge: &Knowledge<'_>, candidate: CandidateId, rng: &mut Rng) -> impl Iterator<Item = Example> + use<> {
    let constraint = knowledge.index.basis.constraint(candidate);
    let mut found = Vec::new();
    for _ in 0..TUPLES_TRIED {
        let mut values: Vec<Value> = Vec::new();
        let mut menu = Vec::new();
        for &var in &constraint.scope {
            menu = knowledge.index.domains.menu(var, &values, rng);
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
