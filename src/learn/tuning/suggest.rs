//! Rules from past solutions alone, for `quacq suggest`.

/// The chance solutions that tell how surprising a rule is. They give a share to within a twentieth.
pub const SAMPLES: usize = 100;
/// Nobody reads a longer list.
pub const MOST_RULES: usize = 40;
/// The nats by which a rule's evidence has to exceed its cost, since it is the best of thousands.
pub const MARGIN: f32 = 1.5;
/// What a rule costs more for a number that is fitted to the solutions, and for each solution that breaks it.
pub const FITTED_COST: f32 = 1.5;
pub const EXCEPTION_COST: f32 = 8.0;
/// The share of solutions that have to reach a number for it to be a limit, and not just their greatest value. Among
/// so many of them, that share is plain.
pub const REACHED_BY: f32 = 0.25;
pub const MOST_LOOKED_AT: usize = 200;
/// The share of the differing pairs that may be there by chance, as is usual for such tests.
pub const FALSE_SHARE: f64 = 0.05;
/// Pairs are looked for among this many variables, since they grow with the square.
pub const MOST_VARIABLES: usize = 400;
