//! The final checks for listed languages. `quacq bench --suite detection` shows what a change does.

// Their length

/// What answering takes, in values read, by the benchmark's yardstick. An example costs this beside its values.
pub const COST_OF_AN_EXAMPLE: usize = 8;
pub const COST_OF_A_RULE: usize = 24;
pub const COST_OF_AN_OPTION: usize = 16;
/// They may take one part in so many of what learning took.
pub const SHARE_OF_A_RUN: usize = 4;
/// A share of a short run buys too few checks. This is some two dozen examples of a dozen values.
pub const LEAST_ALLOWANCE: usize = 480;
/// Retests end when a wrong yes would go unnoticed with no more than this chance.
pub const ACCEPTED_RISK: f32 = 0.02;
/// Further checks of a result without a solution, which hardly anybody means.
pub const WITHOUT_SOLUTION: usize = 20;
/// After so many further solutions the extremes are known, and only unseen pairs are left to show.
pub const EXPLORING: usize = 24;
/// The questions that one refusal in the review may bring, before the run stops and names it.
pub const RECHECKS_OF_A_REFUSED_ITEM: usize = 8;
pub const MISSES_OF_A_REFUSED_ITEM: usize = 8;

// Solutions

/// What these are worth beside values that are new: a value at the wanted end of its domain, a candidate that is
/// refuted for the second time in a retest and in any other solution, and chance, which makes attempts differ.
pub const LEANING: f32 = 0.2;
pub const IN_A_RETEST: f32 = 0.3;
pub const IN_PASSING: f32 = 0.02;
pub const NOISE: f32 = 0.05;
/// The best of several attempts is shown. They end at this number, this solver effort, or so many scopes gone through.
pub const MOST_ATTEMPTS: usize = 30;
pub const ATTEMPTS_EFFORT: u64 = 3_000;
pub const ATTEMPTS_SCOPES: usize = 10_000;
/// For making one attempt whole. If that fails, the partial example will do.
pub const SOLUTION_CONFLICTS: u64 = 400;
/// The solver's effort for one covering solution, which is one wait, and its conflicts for one wish, which may fail.
pub const EFFORT_PER_COVER: u64 = 100_000;
pub const CONFLICTS_PER_WISH: u64 = 200;
/// The unseen pairs that are tried as the start of one solution. Late in a run, most are impossible.
pub const SEEDS_PER_COVER: usize = 2_000;
/// A number with no more values than this is taken to stand for options, whose pairs are all worth showing.
pub const MOST_OPTIONS_OF_A_NUMBER: u64 = 4;
/// Pairs of values are followed for variables with at most so many values, and for so many in all: the table is
/// square.
pub const MOST_VALUES_OF_A_VARIABLE: u64 = 16;
pub const MOST_VALUES_FOLLOWED: usize = 1_000;
/// Likewise for the sums and differences of two variables, which are taken from the latest so many accepted pairs.
pub const MOST_VARIABLES_FOR_PAIRS: usize = 512;
pub const MOST_PAIRS: usize = 1_000_000;

// Near misses

/// The best is picked among so many of the most doubtful constraints, with so many tuples drawn for each.
pub const CANDIDATES_TRIED: usize = 16;
pub const TUPLES_TRIED: usize = 24;
/// The trust in a constraint that was never rejected on its own variables. One wrong yes can have proved it.
pub const BY_ELIMINATION: f32 = 0.2;
/// How fast trust falls when the rejected values were unusual in other ways too, so that the no may have another
/// cause.
pub const DISTRUST_OF_NOVELTY: f32 = 15.0;
/// Examples that are larger than a scope are looked at only among this many of the latest answers, since each takes a
/// scan.
pub const LARGE_EXAMPLES_REVIEWED: usize = 400;
