//! What the answers so far imply, and what to ask next.

mod assignment;
mod builder;
mod clash;
mod dialogue;
mod find_scope;
mod finish;
mod guided;
mod index;
mod interview;
mod knowledge;
mod model_solver;
mod paper;
mod prune;
mod review;
mod search;
mod spot_check;
mod strategy;
#[cfg(test)]
mod tests;
mod trouble;
mod tuning;

pub use dialogue::*;
use knowledge::Knowledge;
pub use search::{Suggestion, suggest};
pub use spot_check::cost_of;

use crate::basis::Sketch;
use crate::model::Example;
use crate::solver::{Stop, Verdict};
use interview::{Halt, Interview};

type Rng = rand_pcg::Pcg64Mcg;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    #[default]
    Guided,
    Cutoff,
    Basic,
}

/// The kinds of question besides examples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ask {
    pub rule: bool,
    pub bound: bool,
    pub choice: bool,
}

impl Ask {
    pub const ALL: Self = Self { rule: true, bound: true, choice: true };

    /// Examples, and with `rule` single rules.
    pub fn rules_if(rule: bool) -> Self {
        Self { rule, ..Self::default() }
    }
}

#[derive(Clone, Debug)]
pub struct Options {
    pub strategy: Strategy,
    pub ask: Ask,
    pub seed: u64,
    /// The most variables in an example, unless one candidate alone has more.
    pub max_size: Option<usize>,
    /// The solver's budget for one question, in conflicts. Each strategy has its own default.
    pub cutoff: Option<u64>,
    pub spot_checks: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            strategy: Strategy::default(),
            ask: Ask::default(),
            seed: 0,
            max_size: None,
            cutoff: None,
            spot_checks: 6,
        }
    }
}

pub struct Outcome<'m> {
    pub ending: Ending,
    pub knowledge: Box<dyn Conclusions + 'm>,
}

/// What `records` say of `model`, with no question asked.
pub fn conclude<'m>(model: &'m Sketch, records: &[Record], stop: &Stop) -> Box<dyn Conclusions + 'm> {
    if model.uses_common() {
        return Box::new(search::Findings::new(model, records, stop));
    }
    Box::new(Knowledge::new(model, records, stop))
}

/// A solution of the model with its `learned` items, or why there is none to show.
pub fn any_solution(model: &Sketch, seed: u64) -> Result<Example, &'static str> {
    let learned = model.learned.iter().flat_map(|item| &item.parts);
    let mut solver = search::solver_with(model, learned, seed, &Stop::default());
    match solver.solve(&[], tuning::search::SHOWN_CONFLICTS) {
        Verdict::Found(values) => Ok(search::visible(model, &values)),
        Verdict::Impossible(_) => Err("the model so far has no solution"),
        Verdict::Unknown => Err("no solution was found in a short search; try `quacq solve`"),
    }
}

/// Asks `oracle` until `records` and its answers settle every candidate.
pub fn learn<'m>(
    model: &'m Sketch,
    records: &[Record],
    options: &Options,
    oracle: &mut dyn Oracle,
    stop: &Stop,
) -> Outcome<'m> {
    if model.uses_common() {
        let (ending, findings) = search::run(search::Findings::new(model, records, stop), options, oracle);
        return Outcome { ending, knowledge: Box::new(findings) };
    }
    let mut interview = Interview::new(Knowledge::new(model, records, stop), options, oracle);
    if interview.knowledge.history().spot_checks_passed() > 0 {
        // An earlier run converged. What it found to be implied is in no answer, and deserves a full effort.
        interview.knowledge.is_complete();
    }
    let ending = loop {
        match attempt(&mut interview) {
            Ok(ending) => break ending,
            Err(Halt::Interrupted) => break Ending::Interrupted,
            Err(Halt::Revised | Halt::Skipped) => {}
        }
    };
    // Once the flag is up, proofs are cut short, and the ending means nothing.
    Outcome {
        ending: if stop.is_raised() { Ending::Interrupted } else { ending },
        knowledge: Box::new(interview.knowledge),
    }
}

/// A whole run, provided that no answer changes what was concluded before.
fn attempt(interview: &mut Interview<'_, '_>) -> Result<Ending, Halt> {
    if interview.is_unsteady() {
        return Ok(Ending::Unsteady);
    }
    if interview.knowledge.is_troubled() {
        return trouble::resolve(interview);
    }
    interview.questioner.ask_all(interview)?;
    interview.unfinished().map_or_else(|| finish::run(interview), Ok)
}
