//! The candidates: every constraint that the language allows.

use std::ops::Range;

use super::{CandidateId, Constraint, RelationId, ScopeId, Term, VarId};

/// Candidates with the same variables are neighbours, and share relations with other scopes.
#[derive(Clone, Debug, Default)]
pub struct Basis {
    pub relations: Vec<Relation>,
    /// Ascending by `vars`. None is empty.
    pub scopes: Vec<Scope>,
    pub candidates: Vec<Candidate>,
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
