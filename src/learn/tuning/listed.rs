//! What all strategies for listed languages share. `quacq bench --suite paper,scale` shows what a change does.

// Proofs on whole solutions

/// The solver's conflicts for one question, unless `--cutoff` is given. Asking is a way out, so most proofs may fail.
/// `basic` has no partial example to fall back on.
pub const USUAL_CONFLICTS: u64 = 200;
pub const BASIC_CONFLICTS: u64 = 50_000;
/// `basic` first gives each candidate one part in so many of its budget, so that a hard one does not hide the easy
/// ones.
pub const FIRST_SHARE: u64 = 100;
/// For each conflict of that budget: the effort that one wait may take, and what a proof earns by saving a question.
pub const EFFORT_PER_WAIT: u64 = 100;
pub const EFFORT_PER_PROOF: u64 = 10;
/// For finding out that no question remains: conflicts for one candidate, and effort for all. Nobody is asked instead.
pub const COMPLETION_CONFLICTS: u64 = 20_000;
pub const COMPLETION_EFFORT: u64 = 5_000_000;
/// A candidate may only be provable after others. With more than this many left over, that is not the reason.
pub const MOST_LEFT_OVER: usize = 16;
/// A constraint with more tuples is encoded only once a solution breaks it, which then counts as so many conflicts.
pub const MOST_TUPLES_ENCODED: u64 = 1 << 14;
pub const CONFLICTS_PER_ENCODING: u64 = 20;
/// For leaving out what the rest implies: conflicts for one constraint, and effort for all. One that stays is
/// harmless.
pub const PRUNING_CONFLICTS: u64 = 100;
pub const PRUNING_EFFORT: u64 = 15_000;
/// With more constraints, or more on over two variables, encoding alone would take that effort.
pub const MOST_PRUNED: usize = 2000;
pub const MOST_LONG_PRUNED: usize = 24;
/// The conflicts for showing that the result has no solution. Most such results are evident at once.
pub const CLASH_CONFLICTS: u64 = 5_000;

// Proofs on one scope

/// A run ends unproved if these fail, and the problems are small.
pub const LOCAL_CONFLICTS: u64 = 100_000;
/// A larger scope is sampled in so many rounds, and the solver finds what they miss.
pub const MOST_TUPLES_ENUMERATED: u64 = 2048;
pub const SAMPLING_ROUNDS: usize = 12;
/// The solver calls for a question that dooms nothing. One no to that does the work of many.
pub const CLARIFYING_ROUNDS: usize = 6;
/// FindC's Δ only steers the questions, so losing its longest conjunctions is safe.
pub const MOST_CONJUNCTIONS: usize = 256;
/// With more unexplained noes on its scope, FindC leaves it until wider candidates are cleared.
pub const MOST_CLAUSES_ON_A_SCOPE: usize = 2;

// Values to try

/// A domain up to this size is tried value by value. Of a wider one, values near so many of the language's constants
/// are tried, where relations change their truth, and so many at random.
pub const NARROW: u64 = 64;
pub const CONSTANTS_TRIED: usize = 24;
pub const RANDOM_VALUES_TRIED: usize = 16;
/// About so many are kept where every variable of an example needs its own.
pub const SHORT_MENU: usize = 32;

// Memory

/// The entries of one table from tuples to broken candidates, and of all. They take 8 bytes each.
pub const LARGEST_TABLE: u64 = 1 << 16;
pub const ALL_TABLES: u64 = 1 << 23;
/// The partial tuples for which it is remembered what they doom. On wide domains they seldom recur.
pub const MOST_REMEMBERED: usize = 1 << 15;
/// Up to this many variables, looking up every subset beats scanning the scopes of each variable.
pub const FEW_VARIABLES: usize = 4;

// Answers that don't help

/// A candidate is given up when this many questions on its own variables were skipped. The first may have had odd
/// values.
pub const SKIPS_OF_A_CANDIDATE: u8 = 2;
/// A run ends when more answers have changed than this, plus one for so many questions. That is well above the rate of
/// slips.
pub const CHANGES_ALLOWED: usize = 5;
pub const QUESTIONS_PER_CHANGE: usize = 20;
