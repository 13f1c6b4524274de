//! What the answers so far imply, and what to ask next.

mod board;
mod builder;
mod dialogue;
mod global;
mod guided;
mod index;
mod interview;
mod knowledge;
mod lookahead;
mod paper;
mod prune;
mod spot_check;
#[cfg(test)]
mod tests;
mod trouble;

pub use dialogue::*;
pub use knowledge::Knowledge;

use crate::model::Model;
use crate::solver::Stop;
use interview::{Halt, Interview};

type Rng = rand_pcg::Pcg64Mcg;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    #[default]
    Guided,
    Cutoff,
    Basic,
}

#[derive(Clone, Debug)]
pub struct Options {
    pub strategy: Strategy,
    pub rules: bool,
    pub seed: u64,
    /// The most variables in an example, unless one candidate alone has more.
    pub max_size: Option<usize>,
    /// The solver's budget for one question, in conflicts. Each strategy has its own default.
    pub cutoff: Option<u64>,
    pub spot_checks: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { strategy: Strategy::default(), rules: false, seed: 0, max_size: None, cutoff: None, spot_checks: 6 }
    }
}

pub struct Outcome<'m> {
    pub ending: Ending,
    pub knowledge: Knowledge<'m>,
}

/// Asks `oracle` until `records` and its answers settle every candidate.
pub fn learn<'m>(
    model: &'m Model,
    records: &[Record],
    options: &Options,
    oracle: &mut dyn Oracle,
    stop: &Stop,
) -> Outcome<'m> {
    let mut interview = Interview::new(Knowledge::new(model, records, stop), options, oracle);
    if interview.knowledge.history.spot_checks_passed() > 0 {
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
    Outcome { ending: if stop.is_raised() { Ending::Interrupted } else { ending }, knowledge: interview.knowledge }
}

/// A whole run, provided that no answer changes what was concluded before.
fn attempt(interview: &mut Interview<'_, '_>) -> Result<Ending, Halt> {
    if interview.knowledge.troubled {
        return trouble::resolve(interview);
    }
    match interview.options.strategy {
        Strategy::Guided => guided::run(interview)?,
        Strategy::Cutoff | Strategy::Basic => paper::run(interview)?,
    }
    if let Some(ending) = interview.unfinished() {
        return Ok(ending);
    }
    spot_check::run(interview)?;
    prune::leave_out_redundant(&mut interview.knowledge);
    Ok(Ending::Converged)
}
