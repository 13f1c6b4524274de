//! What a strategy is to the rest of the learner.

use super::{Halt, Interview, Strategy, guided, paper};
use crate::learn::tuning::listed::USUAL_CONFLICTS;

/// Chooses questions. It proves nothing: `Knowledge` draws the conclusions from the answers.
pub trait Questioner {
    /// Returns once it has no further question.
    fn ask_all(&self, interview: &mut Interview<'_, '_>) -> Result<(), Halt>;

    /// The solver's budget for one question, unless the user sets one.
    fn conflicts(&self) -> u64 {
        USUAL_CONFLICTS
    }

    /// The solver effort that each answer earns for proofs, for each conflict of the budget.
    fn effort_per_answer(&self) -> u64 {
        1
    }
}

pub fn questioner(strategy: Strategy) -> &'static dyn Questioner {
    match strategy {
        Strategy::Guided => &guided::Guided,
        Strategy::Cutoff => &paper::Cutoff,
        Strategy::Basic => &paper::Basic,
    }
}
