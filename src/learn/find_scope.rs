//! FindScope without the paper's shortcuts, which trust that the language can explain the no.

use crate::model::VarId;

/// The variables of the `groups` that an example needs to be rejected. All of them together are known to be.
///
/// `is_rejected` tells about the example cut down to some variables, and must remember its answers.
pub fn needed<E>(
    groups: &[Vec<VarId>],
    is_rejected: &mut dyn FnMut(&[VarId]) -> Result<bool, E>,
) -> Result<Vec<VarId>, E> {
    beside(&[], groups, is_rejected)
}

fn beside<E>(
    kept: &[VarId],
    groups: &[Vec<VarId>],
    is_rejected: &mut dyn FnMut(&[VarId]) -> Result<bool, E>,
) -> Result<Vec<VarId>, E> {
    if !kept.is_empty() && is_rejected(kept)? {
        return Ok(Vec::new());
    }
    if groups.len() <= 1 {
        return Ok(groups.concat());
    }
    let (first, second) = groups.split_at(groups.len().div_ceil(2));
    let of_second = beside(&[kept, &first.concat()].concat(), second, is_rejected)?;
    let of_first = beside(&[kept, &of_second].concat(), first, is_rejected)?;
    Ok([of_first, of_second].concat())
}
