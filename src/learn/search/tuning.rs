//! Every value that trades a person's time against certainty or computing. `bench --suite everyday` measures them.

/// The nodes of ground terms that the pool may hold: this many, and `NODES_PER_VARIABLE` more for each variable.
pub const BASE_NODES: u64 = 2_000_000;
pub const NODES_PER_VARIABLE: u64 = 10_000;
pub const MOST_NODES: u64 = 12_000_000;
/// No one draft may take more than this share of the nodes.
pub const DRAFTS_AT_LEAST: u64 = 60;
/// The numbers that a limit could be fall into this many bands, each a candidate.
pub const BANDS: usize = 14;

/// What one answer against a rule leaves of its odds. It is about the rate at which people slip.
pub const SLIP: f32 = 0.02;
/// Whoever gives a number has thought about the next one, and is so much less likely to have slipped.
pub const CARE_WITH_NUMBERS: f32 = 0.2;
/// The chance of a no to values that doom a wide rule without showing all of it. It is low, since a rule that nearly
/// everything dooms would otherwise explain every no.
pub const FORESIGHT: f64 = 0.3;
/// The odds that a no is a slip, or about a rule that is not in the pool.
pub const STRANGE_NO: f32 = 0.004;
/// A rule that costs more is seldom what a person has in mind, even where it holds.
pub const FAR_FETCHED: f32 = 8.0;
/// The odds that a parameter, or a variable, that no constraint mentions is in none of its plain rules. Those are the
/// rules that cost at most `PLAIN_USE` more than the cheapest.
pub const IDLE_DATA: f32 = 0.03;
pub const IDLE_VARIABLE: f32 = 0.1;
pub const PLAIN_USE: f32 = 4.0;
/// How many rules a model is expected to lack besides those that a no or unused data points to.
pub const EXPECTED_RULES: f32 = 3.0;

/// A rule is offered when that tells as much per second as this share of what the best example would. But the chance
/// that it needs is within this range.
pub const OFFER_BIAS: f32 = 0.8;
pub const OFFER_FROM: (f32, f32) = (0.12, 0.45);
pub const OPTION_SECONDS: f32 = 4.5;
/// The chance that is needed of a rule that has to be tested with examples, which takes several.
pub const PROBE_FROM: f32 = 0.45;
/// So many near misses have to be rejected before a rule is taken from examples alone.
pub const PROBES: usize = 6;
/// After this many noes without a new rule, a no is narrowed down. After three times as many, the run stops guessing.
pub const STUCK_AFTER: usize = 12;
/// The offers for a no that is narrowed down as far as it goes, before the run gives up on it.
pub const LAST_OFFERS: usize = 5;

/// A person's seconds for an example, and for each value in it.
pub const EXAMPLE_SECONDS: f32 = 2.0;
pub const VALUE_SECONDS: f32 = 0.25;
/// A larger solution is shown in slices, unless one rule needs more.
pub const LARGEST_EXAMPLE: usize = 120;
/// A solution is shown whole when it is expected to break fewer rules than this.
pub const WHOLE_BELOW: f32 = 0.7;
/// The final checks begin when no solution is found that is expected to break more rules than this.
pub const SETTLED_BELOW: f32 = 0.02;
/// The seconds that each of `--spot-checks` stands for. Small models get more checks than large ones.
pub const CHECK_SECONDS: f32 = 8.0;

/// How many of the likeliest rules a question is chosen for.
pub const RULES_IN_VIEW: usize = 600;
/// The solver's conflicts for a step that may fail, and for one that the run depends on.
pub const QUICK_CONFLICTS: u64 = 300;
pub const THOROUGH_CONFLICTS: u64 = 5_000;
pub const UTMOST_CONFLICTS: u64 = 300_000;
/// The solver's effort for aiming one solution, in roughly microseconds.
pub const AIM_EFFORT: u64 = 120_000;
/// The same while nothing worth asking is found. It keeps a wait below 300 ms, and the final checks go on from there.
pub const URGENT_EFFORT: u64 = 220_000;
/// The most that one rule gets, so that a hard one leaves time for the next.
pub const RULE_EFFORT: u64 = 100_000;
/// For each of the two checks before a rule is offered: that it leaves a solution, and that it changes anything.
pub const OFFER_EFFORT: u64 = 40_000;
/// So many of the likeliest rules are checked for leaving a solution, in at most so many rounds of ranking and with this effort.
pub const CHECKED_FOR_A_SOLUTION: usize = 16;
pub const CHECKING_ROUNDS: usize = 4;
pub const CHECKING_EFFORT: u64 = 60_000;

/// Past this many rechecks in a run, or skips in a row, more questions would not help.
pub const MOST_RECHECKS: usize = 12;
pub const MOST_SKIPS: usize = 8;

/// The answers to a choice or a bound for which the next question is worked out ahead. Each holds a copy of the run.
pub const GUESSES: usize = 6;
