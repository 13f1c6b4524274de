//! Whether terms can hold together, by the cheapest means that tells. It knows nothing of answers or rules.

mod bounds;
mod enumerate;
mod linear;
mod prover;

pub use bounds::{can_hold, is_rescued_by};
pub use linear::{Limit, adds_up};
pub use prover::{Effort, FEW_TUPLES, Finding, Prover};

use crate::model::Domain;

/// The number of ways to take one value from each domain.
pub fn tuples<'a>(domains: impl IntoIterator<Item = &'a Domain>) -> u64 {
    domains.into_iter().map(Domain::size).fold(1, u64::saturating_mul)
}
