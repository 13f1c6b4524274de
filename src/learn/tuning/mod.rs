//! Every value that trades a person's time against certainty or computing. None can make a proof wrong.
//!
//! A unit of the solver's effort is about a microsecond on a small model, and three on a large one. The costs of a
//! rule's parts belong to the grammar, and stand in `rules/common`.

pub mod checks;
pub mod guided;
pub mod listed;
pub mod search;
pub mod suggest;
