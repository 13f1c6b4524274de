//! A few last questions whose answers the result predicts.
//!
//! Convergence only holds within the language, and only if every answer was right. Solutions of the result show up
//! a missing constraint, and near misses a needless one. Both go first where the evidence is thinnest.

mod coverage;
mod near_miss;
mod solution;

use itertools::Itertools;
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::global::Global;
use super::guided::Estimate;
use super::{Answer, Halt, Interview, Knowledge, Purpose, Question, Rng};
use crate::model::{CandidateId, Example, Value};
use coverage::Coverage;

const SOLUTION_CONFLICTS: u64 = 400;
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
    NearMiss,
}

const ORDER: [Kind; 6] = [Kind::Retest, Kind::NearMiss, Kind::Low, Kind::High, Kind::NearMiss, Kind::AnySolution];

pub fn run(interview: &mut Interview<'_, '_>) -> Result<(), Halt> {
    let mut checker = None;
    loop {
        let passed = interview.knowledge.history.spot_checks_passed();
        if passed >= interview.options.spot_checks {
            return Ok(());
        }
        let checker = checker.get_or_insert_with(|| Checker::new(&interview.knowledge, &mut interview.rng));
        let Some(example) = checker.next(interview, passed) else { return Ok(()) };
        if interview.put_new(Question::Example(example.clone()), Purpose::SpotCheck)? == Answer::Yes {
            checker.coverage.include(&example);
        }
    }
}

struct Checker {
    estimate: Estimate,
    global: Global,
    coverage: Coverage,
    /// Learned constraints that leave their own variables no values.
    clashing: Vec<CandidateId>,
}

impl Checker {
    fn new(knowledge: &Knowledge<'_>, rng: &mut Rng) -> Self {
        let mut global = Global::new(knowledge, rng.random());
        Self {
            estimate: Estimate::trained(knowledge, rng),
            coverage: Coverage::new(knowledge),
            clashing: near_miss::clashing(knowledge, &mut global, rng),
            global,
        }
    }

    fn next(&mut self, interview: &mut Interview<'_, '_>, passed: usize) -> Option<Example> {
        if let Some(example) = self.way_out(&interview.knowledge, &mut interview.rng) {
            return Some(example);
        }
        // A model with no further solution gets its near misses, and is then done.
        let fallback = if passed < 2 { Kind::NearMiss } else { Kind::AnySolution };
        [ORDER[passed % ORDER.len()], Kind::AnySolution, fallback].into_iter().dedup().find_map(|kind| match kind {
            Kind::NearMiss => self.near_miss(&interview.knowledge, &mut interview.rng),
            kind => self.solution(interview, kind),
        })
    }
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
