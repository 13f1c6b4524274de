//! Algorithm 2: the variables of one constraint that an example breaks.

use crate::learn::knowledge::Reading;
use crate::learn::{Halt, Interview, Knowledge, Status};
use crate::model::{CandidateId, Example, VarId};

/// The result is ascending. It only steers, so it may take each no literally.
pub fn find_scope(interview: &mut Interview<'_, '_>, rejected: &Example) -> Result<Vec<VarId>, Halt> {
    let vars: Vec<VarId> = rejected.vars().collect();
    let suspects = interview.knowledge.suspects(rejected, Reading::Literal);
    let mut scope = search(interview, rejected, &[], &vars, &suspects)?;
    scope.sort_unstable();
    Ok(scope)
}

/// `e` breaks a constraint within `r` and `y` together. Returns the variables of `y` that it needs.
fn search(
    interview: &mut Interview<'_, '_>,
    e: &Example,
    r: &[VarId],
    y: &[VarId],
    suspects: &[CandidateId],
) -> Result<Vec<VarId>, Halt> {
    if !r.is_empty() && !interview.ask(&e.restricted_to(r))? {
        return Ok(Vec::new());
    }
    if y.len() <= 1 {
        return Ok(y.to_vec());
    }
    let (y1, y2) = y.split_at(y.len().div_ceil(2));
    let whole = [r, y].concat();
    // When `r` has every suspect, its answer can only be no.
    let unless_certain = |interview: &mut Interview<'_, '_>, r: &[VarId], y: &[VarId]| {
        let suspects = kappa(&interview.knowledge, suspects, &whole);
        let is_certain = kappa(&interview.knowledge, &suspects, r).len() == suspects.len();
        if is_certain { Ok(Vec::new()) } else { search(interview, e, r, y, &suspects) }
    };
    let s1 = unless_certain(interview, &[r, y1].concat(), y2)?;
    let s2 = unless_certain(interview, &[r, &s1].concat(), y1)?;
    Ok([s1, s2].concat())
}

/// Those of `suspects` that lie within `vars` and are not refuted by now.
fn kappa(knowledge: &Knowledge<'_>, suspects: &[CandidateId], vars: &[VarId]) -> Vec<CandidateId> {
    let mut inside = vec![false; knowledge.model.variables.len()];
    vars.iter().for_each(|var| inside[var.index()] = true);
    let is_inside = |id: CandidateId| knowledge.index.basis.vars(id).iter().all(|var| inside[var.index()]);
    suspects.iter().copied().filter(|&id| knowledge.status(id) != Status::Refuted && is_inside(id)).collect()
}
