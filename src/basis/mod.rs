//! The candidates: every constraint that a listed language allows.

mod build;
mod groups;
mod meaning;
mod normal;
mod sketch;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub use sketch::Sketch;

use crate::model::{Constraint, Term, VarId, id};

id!(CandidateId, RelationId, ScopeId);

/// The candidates of a language, and the parts of `learned` items that it lacks.
///
/// Candidates with the same variables are neighbours, and share relations with other scopes.
#[derive(Clone, Debug, Default)]
pub struct Basis {
    pub relations: Vec<Relation>,
    /// Ascending by `vars`. None is empty.
    pub scopes: Vec<Scope>,
    pub candidates: Vec<Candidate>,
    /// For each entry of the language.
    pub shares: Vec<Share>,
}

/// What one language entry gives.
#[derive(Clone, Copy, Debug, Default)]
pub struct Share {
    /// Those whose `Relation::entry` it is. One that several entries give belongs to the first.
    pub candidates: usize,
    /// Whether it also gives a candidate that belongs to an earlier entry.
    pub repeats: bool,
}

/// A constraint on slots: `VarId(i)` stands for the `i`-th variable of a scope.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Relation {
    pub term: Term,
    /// The language entry behind it. `None` when only a `learned` item brings it.
    pub entry: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Scope {
    /// Ascending.
    pub vars: Vec<VarId>,
    pub candidates: Range<u32>,
}

#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    pub relation: RelationId,
    pub scope: ScopeId,
}

impl Basis {
    pub fn ids(&self) -> impl Iterator<Item = CandidateId> + use<> {
        (0..self.candidates.len() as u32).map(CandidateId)
    }

    pub fn vars(&self, id: CandidateId) -> &[VarId] {
        &self.scopes[self.candidates[id.index()].scope.index()].vars
    }

    pub fn relation(&self, id: CandidateId) -> &Relation {
        &self.relations[self.candidates[id.index()].relation.index()]
    }

    pub fn scope_of(&self, vars: &[VarId]) -> Option<ScopeId> {
        let at = self.scopes.binary_search_by(|scope| scope.vars.as_slice().cmp(vars)).ok()?;
        Some(ScopeId(at as u32))
    }

    pub fn constraint(&self, id: CandidateId) -> Constraint {
        let vars = self.vars(id);
        Constraint { term: self.relation(id).term.rename(&|slot| vars[slot.index()]), scope: vars.to_vec() }
    }
}
