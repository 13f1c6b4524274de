//! Algorithm 3, with line 5bis: the conjunction of candidates that holds on one scope.
//!
//! The loop is the paper's: join Δ with what the no breaks, ask an example that splits Δ, and after a no look for a
//! smaller scope first. It differs in three ways.
//!
//! - It never picks from Δ, nor adds to L. `Knowledge` proves a candidate once every way to break it is a no, which
//!   stays right after a skip, a resumed run, or a no that was owed to a wider constraint.
//! - Δ keeps one conjunction for each meaning, and only the shortest few hundred, since joins grow exponentially.
//! - It gives up on a scope whose every question dooms a candidate elsewhere, and Algorithm 1 returns to it later.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::find_scope;
use crate::basis::{CandidateId, ScopeId};
use crate::learn::knowledge::{Neighbourhood, Probe, Reading};
use crate::learn::tuning::listed::{MOST_CLAUSES_ON_A_SCOPE, MOST_CONJUNCTIONS};
use crate::learn::{Halt, Interview, Knowledge, Status};
use crate::model::Example;

/// Ascending.
type Conjunction = Vec<CandidateId>;

/// `rejected` breaks a constraint on exactly its variables.
pub fn find_c(interview: &mut Interview<'_, '_>, rejected: &Example) -> Result<(), Halt> {
    let basis = interview.knowledge.index().basis;
    let Some(scope) = basis.scope_of(&rejected.vars().collect_vec()) else { return Ok(()) };
    let mut delta: Vec<Conjunction> =
        basis.scopes[scope.index()].candidates.clone().map(|id| vec![CandidateId(id)]).collect();
    let mut to_join = Some(rejected.clone());
    while let Some(around) = openings(interview, scope)? {
        let knowledge = &interview.knowledge;
        delta.retain(|conjunction| conjunction.iter().all(|&id| knowledge.status(id) != Status::Refuted));
        if let Some(rejected) = to_join.take() {
            delta = join(&delta, &knowledge.suspects(&rejected, Reading::Literal), &around.probes);
        }
        let Some(example) = choose(interview, &around, scope, &delta) else { return Ok(()) };
        if interview.ask(&example)? {
            continue;
        }
        let culprit = find_scope(interview, &example)?;
        match culprit.len() < example.len() {
            true => find_c(interview, &example.restricted_to(&culprit))?,
            false => to_join = Some(example),
        }
    }
    Ok(())
}

fn openings(interview: &mut Interview<'_, '_>, scope: ScopeId) -> Result<Option<Neighbourhood>, Halt> {
    for candidate in interview.knowledge.index().basis.scopes[scope.index()].candidates.clone().map(CandidateId) {
        if interview.is_pending(candidate)
            && let Some(mut around) = interview.openings(candidate)?
        {
            around.clarify(&interview.knowledge, candidate);
            return Ok(Some(around));
        }
    }
    Ok(None)
}

fn is_broken(conjunction: &Conjunction, broken: &[CandidateId]) -> bool {
    conjunction.iter().any(|id| broken.binary_search(id).is_ok())
}

/// Δ ⋈ κ_Δ(e), shortest first. Of the conjunctions that no probe tells apart, the shortest stands for all.
fn join(delta: &[Conjunction], broken: &[CandidateId], probes: &[Probe]) -> Vec<Conjunction> {
    let meaning = |conjunction: &Conjunction| {
        let mut broken_by = FixedBitSet::with_capacity(probes.len());
        broken_by.extend(probes.iter().positions(|probe| is_broken(conjunction, &probe.broken)));
        broken_by
    };
    let (violated, satisfied): (Vec<_>, Vec<_>) =
        delta.iter().map(|it| (it.clone(), meaning(it))).partition(|(it, _)| is_broken(it, broken));
    let partners = satisfied.iter().chain(&violated).take(MOST_CONJUNCTIONS);
    let joined = partners.cartesian_product(violated.iter().take(MOST_CONJUNCTIONS));
    joined
        .sorted_by_key(|(a, b)| if std::ptr::eq(*a, *b) { a.0.len() } else { a.0.len() + b.0.len() })
        .map(|(a, b)| (a, b, &a.1 | &b.1))
        .filter(|(_, _, meaning)| !meaning.is_full())
        .unique_by(|(_, _, meaning)| meaning.clone())
        .take(MOST_CONJUNCTIONS)
        .map(|(a, b, _)| a.0.iter().merge(&b.0).dedup().copied().collect())
        .collect()
}

/// Line 5bis: tell the shortest conjunctions apart first. Among such examples, take the one that halves them.
fn choose(
    interview: &Interview<'_, '_>,
    around: &Neighbourhood,
    scope: ScopeId,
    delta: &[Conjunction],
) -> Option<Example> {
    let knowledge: &Knowledge<'_> = &interview.knowledge;
    let candidates = knowledge.index().basis.scopes[scope.index()].candidates.clone().map(CandidateId);
    let questions = candidates.filter(|&id| interview.is_pending(id)).flat_map(|id| around.questions(knowledge, id));
    let vars = &knowledge.index().basis.scopes[scope.index()].vars;
    let longest = delta.iter().map(Vec::len).max().unwrap_or(0);
    let rank = |probe: &&Probe| {
        let elsewhere = probe.broken.iter().filter(|&&id| knowledge.index().scope_of(id) != scope).count();
        let counts = (1..=longest).map(|p| {
            let delta_p = delta.iter().filter(|conjunction| conjunction.len() <= p);
            (p, delta_p.clone().filter(|it| is_broken(it, &probe.broken)).count(), delta_p.count())
        });
        let splitting = counts.clone().find(|&(_, broken, all)| 0 < broken && broken < all);
        let sparing = || counts.clone().find(|&(_, broken, all)| broken < all);
        let (p, broken, all) = splitting.or_else(sparing).unwrap_or((usize::MAX, 0, 0));
        (splitting.is_none(), p, all.abs_diff(2 * broken), elsewhere + probe.doomed.len())
    };
    // Candidates on other scopes have to be cleared before a no to a probe that dooms them proves anything.
    let is_stuck = knowledge.clauses().iter().filter(|clause| clause.example.vars().eq(vars.iter().copied())).count()
        > MOST_CLAUSES_ON_A_SCOPE;
    questions
        .filter(|probe| !is_stuck || probe.doomed.is_empty())
        .unique_by(|probe| &probe.example)
        .min_by_key(rank)
        .map(|probe| probe.example.clone())
}
