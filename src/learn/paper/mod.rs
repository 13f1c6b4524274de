//! QuAcq2, as in "Partial Queries for Constraint Acquisition" by Bessiere et al.
//!
//! The paper's basis B is the open candidates, and its network L is what holds. `Knowledge` updates both after each
//! answer, so the algorithms here only choose questions.

mod find_c;
mod find_scope;
mod generate;

use rustc_hash::FxHashSet;

pub(super) use find_scope::find_scope;

use super::knowledge::Statement;
use super::strategy::Questioner;
use super::{Halt, Interview, Question};
use crate::basis::CandidateId;
use crate::learn::tuning::listed::BASIC_CONFLICTS;
use crate::model::Example;
use find_c::find_c;

pub struct Cutoff;

impl Questioner for Cutoff {
    fn ask_all(&self, interview: &mut Interview<'_, '_>) -> Result<(), Halt> {
        run(interview, generate::cutoff)
    }
}

pub struct Basic;

impl Questioner for Basic {
    fn ask_all(&self, interview: &mut Interview<'_, '_>) -> Result<(), Halt> {
        run(interview, generate::basic)
    }

    fn conflicts(&self) -> u64 {
        BASIC_CONFLICTS
    }
}

/// Gives an example, with the candidate that it was made to break. `None` when no question is left.
type GenerateExample = fn(&mut Interview<'_, '_>) -> Result<Option<(CandidateId, Example)>, Halt>;

/// Algorithm 1.
fn run(interview: &mut Interview<'_, '_>, generate_example: GenerateExample) -> Result<(), Halt> {
    let mut pursued = FxHashSet::default();
    loop {
        // A no that is still unexplained comes from a `reject` item, or from a run that was cut short.
        let clauses = interview.knowledge.clauses().iter().map(|clause| &clause.example);
        if let Some(rejected) = clauses.filter(|&example| !pursued.contains(example)).min_by_key(|it| it.len()).cloned()
        {
            explain(interview, &rejected)?;
            pursued.insert(rejected);
            continue;
        }
        let Some((seed, example)) = generate_example(interview)? else { return Ok(()) };
        if interview.ask_about(seed, &example)? == Some(false)
            && let Some(rejected) = part_at_fault(interview, example)
        {
            explain(interview, &rejected)?;
        }
    }
}

/// `None` when the answer named the broken constraints, so that nothing is left to find.
fn part_at_fault(interview: &Interview<'_, '_>, example: Example) -> Option<Example> {
    let record = interview.knowledge.history().latest(&Question::Example(example))?;
    Statement::of(record).find_map(|statement| match statement {
        Statement::Rejected(part) => Some(part.into_owned()),
        _ => None,
    })
}

fn explain(interview: &mut Interview<'_, '_>, rejected: &Example) -> Result<(), Halt> {
    match find_scope(interview, rejected).and_then(|scope| find_c(interview, &rejected.restricted_to(&scope))) {
        Err(Halt::Skipped) => Ok(()),
        result => result,
    }
}
