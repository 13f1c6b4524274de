//! Algorithm 2: the variables of one constraint that an example breaks.

use itertools::Itertools;

use crate::basis::CandidateId;
use crate::learn::knowledge::Reading;
use crate::learn::{Halt, Interview, Knowledge, Status};
use crate::model::{Example, VarId};

/// The result is ascending. It only steers, so it may take each no literally.
pub fn find_scope(interview: &mut Interview<'_, '_>, rejected: &Example) -> Result<Vec<VarId>, Halt> {
    let vars: Vec<VarId> = rejected.vars().collect();
    let mut suspects = interview.knowledge.suspects(rejected, Reading::Literal);
    // A yes refutes all the suspects on a scope or none, so one can stand for them.
    suspects.dedup_by_key(|&mut id| interview.knowledge.index().scope_of(id));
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
    let mut suspects =
        suspects.iter().copied().filter(lying_within(&interview.knowledge, &[r, y].concat())).collect_vec();
    // The paper's κ: when `r` has every suspect that is left, its answer can only be no.
    let mut unless_certain = |interview: &mut Interview<'_, '_>, r: &[VarId], y: &[VarId]| {
        suspects.retain(|&id| interview.knowledge.status(id) != Status::Refuted);
        let is_certain = suspects.iter().all(lying_within(&interview.knowledge, r));
        if is_certain { Ok(Vec::new()) } else { search(interview, e, r, y, &suspects) }
    };
    let s1 = unless_certain(interview, &[r, y1].concat(), y2)?;
    let s2 = unless_certain(interview, &[r, &s1].concat(), y1)?;
    Ok([s1, s2].concat())
}

fn lying_within<'m>(knowledge: &Knowledge<'m>, vars: &[VarId]) -> impl Fn(&CandidateId) -> bool + use<'m> {
    let (basis, mut inside) = (knowledge.index().basis, vec![false; knowledge.model.variables.len()]);
    vars.iter().for_each(|var| inside[var.index()] = true);
    move |&id| basis.vars(id).iter().all(|var| inside[var.index()])
}
