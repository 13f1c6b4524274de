//! The search among the built-in rules. `quacq bench --suite everyday` shows what a change does.

// The pool

/// The nodes of ground terms that it may hold: this many, and more for each variable. They take about 40 bytes each,
/// and grounding them is the first wait.
pub const BASE_NODES: u64 = 2_000_000;
pub const NODES_PER_VARIABLE: u64 = 10_000;
pub const MOST_NODES: u64 = 12_000_000;
/// No one draft may take more than one part in so many of the nodes, so that a few large ones leave room for the rest.
pub const DRAFTS_AT_LEAST: u64 = 60;
/// The numbers that a limit could be fall into this many bands, each a candidate. Small numbers get a band each.
pub const BANDS: usize = 14;

// Chances. A cost is minus the natural logarithm of the odds.

/// How many rules a model is expected to lack, besides those that a no or unused data points to.
pub const EXPECTED_RULES: f32 = 3.0;
/// An item that is in the model already is more likely right than not.
pub const WRITTEN_COST: f32 = -0.5;
/// A limit that leaves less than one part in so many of a quantity's range is seldom meant for it, and costs this
/// more.
pub const STIFLING: u64 = 20;
pub const STIFLING_COST: f32 = 2.5;
/// The strictest number of all fixes every variable, which other rules say better.
pub const STRICTEST_COST: f32 = 2.5;
/// The odds of an `=` for those of a `<=`. Whoever has one side in mind often has the other too.
pub const EQUALITY_ODDS: f32 = 0.5;
/// Beyond this cost, each further part of a rule counts so much more, since people's rules are seldom long.
pub const PLAIN_COST: f32 = 5.0;
pub const STEEPNESS: f32 = 0.25;
/// A rule that costs more is seldom what a person has in mind, even where it holds.
pub const FAR_FETCHED: f32 = 8.0;
/// What one answer against a rule leaves of its odds. It is about the rate at which people slip.
pub const SLIP: f32 = 0.02;
/// Whoever gives a number has thought about the next one, and is so much less likely to have slipped.
pub const CARE_WITH_NUMBERS: f32 = 0.2;
/// The chance of a no to values that doom a wide rule without showing all of it. It is low, since a rule that nearly
/// everything dooms would otherwise explain every no.
pub const FORESIGHT: f64 = 0.3;
/// The odds that a no is a slip, or about a rule that is not in the pool.
pub const STRANGE_NO: f32 = 0.004;
/// Each far-fetched rule that holds multiplies those odds by this, up to a limit. It is likely a mere consequence of a
/// rule that the pool lacks.
pub const STRANGER: f32 = 4.0;
pub const STRANGEST: f32 = 0.1;
/// The odds that a parameter, or a variable, that no constraint mentions is in none of its plain rules. Modellers
/// seldom declare what they don't need. Plain rules cost at most `PLAIN_USE` more than the cheapest.
pub const IDLE_DATA: f32 = 0.03;
pub const IDLE_VARIABLE: f32 = 0.1;
pub const PLAIN_USE: f32 = 4.0;
/// The odds that a typed constraint is no instance of a rule in the pool. People type a case of the rule that they
/// mean.
pub const ONE_OFF: f32 = 0.001;
/// The odds that a confirmed rule merely follows from one that is not in the pool.
pub const MERE_CONSEQUENCE: f32 = 0.005;
/// A rule that past solutions keep gains the factor (1 + solutions × instances that a chance solution breaks) to this
/// power. Neither solutions nor instances are independent, so both are capped, and the factor is not exponential.
pub const SURPRISE_POWER: f32 = 1.5;
pub const MOST_TELLING_SOLUTIONS: usize = 20;
pub const MOST_TELLING_INSTANCES: f32 = 8.0;
/// The chance solutions for that. Each takes a solver of its own.
pub const SURPRISE_SAMPLES: usize = 10;
/// The explanations that are drawn for one ranking. More would steady the chances, at a cost to every wait.
pub const DRAWS: usize = 24;
/// A candidate is taken to imply a rule if it is broken by this many breaches of the rule. Each takes a pass over the
/// pool.
pub const BREACHES: usize = 6;
/// A typed constraint is taken for an instance of a rule if both agree on this many random assignments.
pub const TRIALS: usize = 64;

// Offers

/// A person's seconds for an example, for each value in it, and for an option. They follow the benchmark's yardstick.
pub const EXAMPLE_SECONDS: f32 = 2.0;
pub const VALUE_SECONDS: f32 = 0.25;
pub const OPTION_SECONDS: f32 = 4.5;
/// A rule is offered when that tells as much per second as this share of what the best example would, but the chance
/// that it needs stays within this range. A fixed chance takes 3% longer.
pub const OFFER_BIAS: f32 = 0.8;
pub const OFFER_FROM: (f32, f32) = (0.12, 0.45);
/// From the third no in a row, each lowers the chance that a rule needs by this factor: the examples are evidently not
/// telling rules apart. Without it, a run with examples alone can take ten times as long.
pub const IMPATIENCE: f32 = 0.8;
/// A refused rule needs this chance to be among the last offers for a no, since people dislike being asked twice.
pub const WORTH_ASKING_AGAIN: f32 = 0.1;
/// A rule that changes nothing is offered if it costs this much less than a written one, and so reads better.
pub const PLAINER_BY: f32 = 0.3;
/// A rule that follows from the others on this data is kept if it is the only use of some data, and costs no more.
pub const PLAUSIBLE_COST: f32 = 7.0;
/// The answers to a choice or a bound for which the next question is worked out ahead. Each holds a copy of the run.
pub const GUESSES: usize = 6;

// Near misses, for a rule that cannot be asked

/// The chance that it needs. Testing takes several questions, so this is above that of an offer.
pub const PROBE_FROM: f32 = 0.45;
/// So many have to be rejected. Fewer would let more rules with exceptions pass.
pub const PROBES: usize = 6;
/// Each keeps this many of the likeliest other rules, as far as it can, so that a no is owed to the rule under test.
pub const RIVALS: usize = 12;
/// How often a rule is taken up before the next change to the model, so that one which cannot be told apart ends.
pub const MOST_PROBINGS: usize = 10;

// Examples

/// How many of the likeliest rules a question is chosen for. The rest add next to nothing to the chance of a no.
pub const RULES_IN_VIEW: usize = 600;
/// A larger solution is shown in slices, unless one rule needs more. This is half a minute of reading.
pub const LARGEST_EXAMPLE: usize = 120;
/// A solution is shown whole when it is expected to break fewer rules than this, which makes a yes as likely as a no.
pub const WHOLE_BELOW: f32 = 0.7;
/// With no open no, a solution is aimed at this many, so that the best part can be cut from it.
pub const AIMED_AT: f32 = 2.0 * WHOLE_BELOW;
/// An excerpt stops growing once it is expected to break this many rules, or tells less than this share of its best.
pub const GROWN_ENOUGH: f32 = 0.6;
pub const PAST_ITS_BEST: f32 = 0.8;
/// It grows by one of this many of the most telling scopes. More are slower, and look alike.
pub const MOVES: usize = 48;
/// Below this many nats a second, narrowing a no down tells more than an excerpt.
pub const LEAST_WORTH: f32 = 0.02;
/// After this many noes without a new rule, a no is narrowed down. After three times as many, the run stops guessing.
pub const STUCK_AFTER: usize = 12;
/// The offers for a no that is narrowed down as far as it goes. After these, typing the constraint is quicker.
pub const LAST_OFFERS: usize = 5;

// The end

/// The final checks begin when no solution is found that is expected to break more rules than this. Then it takes more
/// to reopen the search, so that a second run asks nothing.
pub const SETTLED_BELOW: f32 = 0.02;
pub const REOPENED_FROM: f32 = 10.0 * SETTLED_BELOW;
/// The seconds that each of `--spot-checks` stands for. Small models get more checks than large ones.
pub const CHECK_SECONDS: f32 = 8.0;
/// Of a wider domain, the checks show only the ends. They are too few for every value.
pub const MOST_COVERED: u64 = 16;
/// Where a proof fails, a rule is taken to follow if so many solutions of the others come easily, and all keep it.
pub const EASY_SOLUTIONS: u64 = 5;
/// Past this many rechecks in a run, or skips in a row, more questions would not help.
pub const MOST_RECHECKS: usize = 12;
pub const MOST_SKIPS: usize = 8;

// The solver

/// Its conflicts for a step that may fail, for one that shapes the result, and for one that the run cannot do without.
pub const QUICK_CONFLICTS: u64 = 300;
pub const THOROUGH_CONFLICTS: u64 = 5_000;
pub const UTMOST_CONFLICTS: u64 = 300_000;
/// For a solution that the user asks to see, and waits for.
pub const SHOWN_CONFLICTS: u64 = 50_000;
/// Its effort for aiming one solution, and the same while nothing worth asking is found. With the next ones, they keep
/// a wait below 300 ms. The final checks go on from where aiming stopped.
pub const AIM_EFFORT: u64 = 120_000;
pub const URGENT_EFFORT: u64 = 170_000;
/// The most that one rule gets of that, so that a hard one leaves time for the next.
pub const RULE_EFFORT: u64 = 100_000;
/// For each of the two checks before a rule is offered: that it leaves a solution, and that it changes anything.
pub const OFFER_EFFORT: u64 = 40_000;
/// So many of the likeliest rules are checked for leaving a solution, in at most so many rounds of ranking and with
/// this effort. One that leaves none would explain every no.
pub const CHECKED_FOR_A_SOLUTION: usize = 16;
pub const CHECKING_ROUNDS: usize = 4;
pub const CHECKING_EFFORT: u64 = 60_000;
