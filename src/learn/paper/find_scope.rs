//! Algorithm 2: the variables of one constraint that an example breaks.

use crate::learn::{Halt, Interview};
use crate::model::{Example, VarId};

/// The result is ascending.
pub fn find_scope(interview: &mut Interview<'_, '_>, rejected: &Example) -> Result<Vec<VarId>, Halt> {
    let vars: Vec<VarId> = rejected.vars().collect();
    let mut scope = search(interview, rejected, &[], &vars)?;
    scope.sort_unstable();
    Ok(scope)
}

/// `e` breaks a constraint within `r` and `y` together. Returns the variables of `y` that it needs.
fn search(interview: &mut Interview<'_, '_>, e: &Example, r: &[VarId], y: &[VarId]) -> Result<Vec<VarId>, Halt> {
    if !r.is_empty() && !interview.ask(&e.restricted_to(r))? {
        return Ok(Vec::new());
    }
    if y.len() <= 1 {
        return Ok(y.to_vec());
    }
    let (y1, y2) = y.split_at(y.len().div_ceil(2));
    let whole = e.restricted_to(&[r, y].concat());
    let unless_certain = |interview: &mut Interview<'_, '_>, r: &[VarId], y: &[VarId]| {
        let kappa = |example: &Example| interview.knowledge.suspects(example).len();
        if kappa(&e.restricted_to(r)) == kappa(&whole) { Ok(Vec::new()) } else { search(interview, e, r, y) }
    };
    let s1 = unless_certain(interview, &[r, y1].concat(), y2)?;
    let s2 = unless_certain(interview, &[r, &s1].concat(), y1)?;
    Ok([s1, s2].concat())
}
