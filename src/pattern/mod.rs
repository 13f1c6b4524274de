//! Regularities among candidates: rules to ask about, and compact text for a result.

use std::sync::Arc;

use crate::model::{CandidateId, Constraint, Model};

/// One `forall` or global constraint whose ground expansion is exactly `instances`.
#[derive(Clone, Debug)]
pub struct Rule {
    /// At most 240 characters.
    pub text: String,
    /// The same for a person: "In every row of cell, all values differ".
    pub words: String,
    /// Ascending, at least two.
    pub instances: Vec<CandidateId>,
}

/// What stands between `learned ` and `;`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Written {
    pub text: String,
    /// Its ground expansion.
    pub parts: Vec<Constraint>,
}

/// Keeps the patterns that it has worked out, so that repeated calls are cheap.
pub struct Patterns<'m> {
    model: &'m Model,
}

impl<'m> Patterns<'m> {
    pub fn new(model: &'m Model) -> Self {
        Self { model }
    }

    /// The index and data patterns that have `candidate` as an instance, whatever the answers say.
    pub fn rules_with(&mut self, _candidate: CandidateId) -> Vec<Arc<Rule>> {
        todo!()
    }

    /// The rule that `candidate`'s symmetric binary relation holds between any two of `group` (ascending).
    pub fn clique(&mut self, _candidate: CandidateId, _group: &[crate::model::VarId]) -> Option<Rule> {
        todo!()
    }

    /// Few, readable items that cover `required` and `typed`, and state nothing beyond these, `optional` and
    /// the model's known constraints.
    pub fn compact(
        &mut self,
        _required: &[CandidateId],
        _optional: &[CandidateId],
        _typed: &[Constraint],
    ) -> Vec<Written> {
        todo!()
    }
}
