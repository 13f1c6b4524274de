//! The `guided` strategy for listed languages. `quacq bench --suite guided` shows what a change does.

// Choosing a candidate

/// From this chance on, a candidate is expected to hold.
pub const LIKELY: f32 = 0.5;
/// From this chance on, a no is taken for granted, and a higher one makes no difference to the order.
pub const ALL_BUT_CERTAIN: f32 = 0.8;
/// Likely candidates on close variables go first by up to this much, since those on far ones often follow. It saves a
/// Golomb ruler a sixth of its questions.
pub const CLOSENESS: f32 = 0.1;
/// How many candidates are ranked at a time. Nearly always, one of the first few gives a question.
pub const SHORTLIST: usize = 64;
/// It asks far fewer questions than the other strategies, and can afford more proofs for each.
pub const GUIDED_EFFORT_PER_ANSWER: u64 = 10;

// Examples

/// About ln 2, the risk at which a yes is as likely as a no.
pub const TARGET_RISK: f32 = 0.68;
/// Is added to a step's risk before its gain is divided by it. That favours large steps over tiny safe ones.
pub const RISK_FLOOR: f32 = 0.001;
/// A more lopsided split of a no is not worth a question. Later answers will clear the minor suspects for free.
pub const LEAST_SHARE: f32 = 0.2;
/// Each attempt at a split starts from a random part. They end at this number, or after looking at so many suspects.
pub const MOST_SPLIT_ATTEMPTS: usize = 12;
pub const SPLIT_WORK: usize = 200_000;

// The estimate

/// The candidates that may be gone through for each question. A larger basis is relearned less often.
pub const ROWS_PER_QUESTION: usize = 12_000;
/// The chance of the parts of `learned` items that no answer covers yet. Someone has accepted them before.
pub const PRESUMED: f32 = 0.9;
/// Constraints that come in bulk, from a rule or the model, say little about others. Of n, each counts as 1 / n to
/// this power.
pub const GIVEN_DISCOUNT: f32 = 0.4;
/// The trees, how many are grown anew for each question, and the rounds that grow them all. Their mean is steadier
/// than one.
pub const TREES: usize = 8;
pub const REGROWN_AT_ONCE: usize = 2;
pub const TRAINING_ROUNDS: usize = 4;
/// It only bounds the time. The cost of a split usually ends a tree far sooner.
pub const MOST_DEPTH: usize = 12;
/// Minus the logarithm of the prior odds of a split on one feature. Relations are expected to differ.
pub const SPLIT_COST: f32 = 4.0;
pub const RELATION_SPLIT_COST: f32 = 1.0;
/// A node starts from its parent's rate with the weight of this many candidates, so that a few answers can move it.
pub const INHERITED_WEIGHT: f32 = 0.3;
/// The root starts from the base rate with the weight of this many constraints, so that the first no does not swing
/// it.
pub const BASE_WEIGHT: f32 = 2.0;
/// Refuted candidates beyond this number are thinned out, since they all say the same.
pub const MOST_ROWS: usize = 40_000;
/// These bound the features, each of which takes a byte for every scope.
pub const MOST_DIMENSIONS: usize = 4;
pub const MOST_BLOCK_SIZES: usize = 4;
pub const MOST_DATA_COLUMNS: usize = 32;
/// Shared neighbours take three square tables. Without them, a jigsaw takes a fifth more questions.
pub const MOST_VARIABLES_FOR_NEIGHBOURS: usize = 2048;
/// Which candidates of a scope imply which is guessed from this many tuples, and only on a scope with at most so many.
pub const IMPLICATION_SAMPLES: usize = 48;
pub const MOST_CANDIDATES_COMPARED: usize = 512;
/// So many stronger candidates make a chain, such as `x + k <= y` for growing k. `x != y` has only two.
pub const CHAIN: usize = 4;

// Bounds on sums and counts

/// Shorter chains are estimated well enough one link at a time.
pub const SHORTEST_CHAIN: usize = 3;
/// The weight that the links of a chain share evenly, and what each gets of its own estimated chance. The trees know
/// little about where a bound lies.
pub const EVEN_SHARE: f32 = 0.5;
pub const TRUST_IN_PRIOR: f32 = 0.3;
/// By sweep, the weight that is left to a world for each no that it fails to explain. Starting mild lets the sampler
/// pass from one explanation to another. Only the last sweeps, which explain every no, are counted.
pub const LENIENCE: [f64; 10] = [0.7, 0.5, 0.35, 0.2, 0.1, 0.03, 0.01, 1e-4, 1e-9, 1e-9];
pub const SWEEPS_COUNTED: usize = 2;
/// One start stays with one explanation, so it takes several to see the rivals.
pub const RESTARTS: usize = 16;

// Rule questions

/// The constraints whose patterns are looked up for each question, and at the start of the known and the presumed ones
/// each. A lookup takes milliseconds.
pub const LOOKUPS_PER_QUESTION: usize = 3;
pub const FIRST_LOOKUPS: usize = 24;
/// Rules that may fail before any has paid, and the examples that earn one more. This bounds the waste where there is
/// no pattern.
pub const FAILED_RULES_ALLOWED: f32 = 6.0;
pub const QUESTIONS_PER_RETRY: f32 = 40.0;
/// The questions that a rule must be expected to save, since it takes longer to read than an example.
pub const LEAST_SAVING: f32 = 2.0;
/// A rule with fewer questions left in it is mostly a part of larger ones, and no alternative to them.
pub const LEAST_NEED_OF_A_RIVAL: f32 = 8.0;
/// Likely candidates are asked about first, so the share that hold overstates how common a relation is.
pub const HIGHEST_RATE: f32 = 0.5;
/// The odds of the plainest pattern before any evidence, and the most instances that count as evidence. They are not
/// independent.
pub const PRIOR_ODDS: f32 = 3.0;
pub const MOST_EVIDENCE: i32 = 8;
