//! How much of a person's time the final checks may take.

use crate::learn::tuning::checks::{
    COST_OF_A_RULE, COST_OF_AN_EXAMPLE, COST_OF_AN_OPTION, LEAST_ALLOWANCE, SHARE_OF_A_RUN,
};
use crate::learn::{Interview, Purpose, Question};

/// The trouble of answering, in values read.
pub fn cost_of(question: &Question) -> usize {
    match question {
        Question::Example(example) => COST_OF_AN_EXAMPLE + example.len(),
        Question::Rule(_) | Question::Bound(_) => COST_OF_A_RULE,
        Question::Choice(options) => COST_OF_AN_OPTION * options.len(),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Allowance {
    /// The checks, with those still to come, are within their share of the run.
    Ample,
    /// Enough for what is known to be untested.
    Scarce,
    Spent,
}

impl Allowance {
    pub fn left(Interview { knowledge, options, .. }: &Interview<'_, '_>, review_cost: usize) -> Self {
        let (mut learning, mut examples, mut others) = (0, 0, review_cost);
        for record in knowledge.history().records() {
            match (record.purpose, &record.question) {
                (Purpose::Review, Question::Example(_)) => examples += cost_of(&record.question),
                (Purpose::Review | Purpose::SpotCheck, _) => others += cost_of(&record.question),
                _ => learning += cost_of(&record.question),
            }
        }
        let spot_checks = options.spot_checks.saturating_mul(COST_OF_AN_EXAMPLE + knowledge.shown().count());
        let share = learning / SHARE_OF_A_RUN;
        if (examples + others).saturating_add(spot_checks) < share {
            Self::Ample
        } else if examples < share.max(LEAST_ALLOWANCE) {
            Self::Scarce
        } else {
            Self::Spent
        }
    }
}
