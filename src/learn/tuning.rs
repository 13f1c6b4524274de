//! The values that trade questions, waiting and certainty against each other. None can make a proof wrong.
//!
//! `quacq bench --suite guided,detection` shows what a change does. Solver effort is about a microsecond a unit.

// The final checks

/// What answering takes, in values read. An example costs this beside its values.
pub const COST_OF_AN_EXAMPLE: usize = 8;
pub const COST_OF_A_RULE: usize = 24;
pub const COST_OF_AN_OPTION: usize = 16;
/// The final checks may take one part in so many of what learning took.
pub const SHARE_OF_A_RUN: usize = 4;
/// A share of a short run buys too few checks. This is some two dozen examples of a dozen values.
pub const LEAST_ALLOWANCE: usize = 480;
/// Retests end when a wrong yes would go unnoticed with no more than this chance.
pub const ACCEPTED_RISK: f32 = 0.02;
/// The solver's effort for one covering solution, and its conflicts for one wish.
pub const EFFORT_PER_COVER: u64 = 100_000;
pub const CONFLICTS_PER_WISH: u64 = 200;
/// The unseen pairs that are tried as the start of one solution.
pub const SEEDS_PER_COVER: usize = 2_000;
/// A number with no more values than this is taken to stand for options, whose pairs are all worth showing.
pub const MOST_OPTIONS_OF_A_NUMBER: u64 = 4;
/// Pairs are followed for variables with at most so many values, and for so many values in all: the table is square.
pub const MOST_VALUES_OF_A_VARIABLE: u64 = 16;
pub const MOST_VALUES_FOLLOWED: usize = 1_000;
/// The questions that one refusal in the review may bring, before the run stops and names it.
pub const RECHECKS_OF_A_REFUSED_ITEM: usize = 8;
pub const MISSES_OF_A_REFUSED_ITEM: usize = 8;
/// The budget for showing that the result has no solution. Most such results are evident at once.
pub const CLASH_CONFLICTS: u64 = 5_000;

// Answers that change

/// A run ends when more answers have changed than this, plus one for so many questions that brought news.
pub const CHANGES_ALLOWED: usize = 5;
pub const QUESTIONS_PER_CHANGE: usize = 20;
