//! Regularities among candidates: rules to ask about, and compact text for a result.
//!
//! A pattern (`shape`) is a constraint whose indices and constants are `rules::Expr`s in loop variables. The `library`
//! generalises one constraint into patterns by combining pieces: `links` and `groups` for the indices, `data` and
//! `constants` for what follows the model's parameters. `rules` keeps those that consist of candidates; `cover` picks
//! a few that say what `needs` to be said.

mod axis;
mod body;
mod cliques;
mod constants;
mod cover;
mod data;
mod evaluate;
mod exceptions;
mod groups;
mod library;
mod links;
mod listing;
mod logic;
mod needs;
mod rules;
mod shape;
mod shared;
#[cfg(test)]
mod tests;
mod text;
mod words;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::library::Library;
use self::logic::{FormulaId, Logic};
use self::needs::{Needs, Stated};
use self::rules::RuleFinder;
use crate::basis::{CandidateId, Sketch};
use crate::model::{Constraint, VarId};

/// Whether a rule is short enough to be asked. The protocol promises at most 240 characters.
pub fn is_readable(text: &str) -> bool {
    text.chars().count() <= 240
}

/// One `forall` or global constraint whose ground expansion is exactly `instances`.
#[derive(Clone, Debug)]
pub struct Rule {
    /// It [`is_readable`].
    pub text: String,
    /// The same for a person: "In every row of cell, all values differ".
    pub words: String,
    /// Ascending, at least two.
    pub instances: Vec<CandidateId>,
    /// How contrived it is: 0 for a whole array, 1 for all its rows, 2 for one row, 6 or more for an oddity.
    pub cost: u32,
}

/// What stands between `learned ` and `;`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Written {
    pub text: String,
    /// The same for a person. Empty for a single constraint.
    pub words: String,
    /// Its ground expansion.
    pub parts: Vec<Constraint>,
}

/// Keeps the patterns that it has worked out, so that repeated calls are cheap.
pub struct Patterns<'m> {
    model: &'m Sketch,
    library: Library<'m>,
    logic: Logic<'m>,
    rules: RuleFinder<'m>,
    /// The parts of the model's known constraints, once `compact` has needed them.
    known: Option<Vec<(&'m [VarId], FormulaId)>>,
}

impl<'m> Patterns<'m> {
    pub fn new(model: &'m Sketch) -> Self {
        Self {
            model,
            library: Library::new(model),
            logic: Logic::new(model),
            rules: RuleFinder::new(model),
            known: None,
        }
    }

    /// The index and data patterns that have `candidate` as an instance, whatever the answers say. The least
    /// contrived come first, and rules with the same instances are the same `Arc`.
    pub fn rules_with(&mut self, candidate: CandidateId) -> Vec<Arc<Rule>> {
        let patterns = self.library.patterns_with(&self.model.basis.constraint(candidate).term);
        self.rules.among(&mut self.logic, patterns, candidate)
    }

    /// Few, readable items that cover `required` and `typed`, and state nothing beyond these, `optional` and
    /// the model's known constraints. The result does not depend on earlier calls.
    pub fn compact(
        &mut self,
        required: &[CandidateId],
        optional: &[CandidateId],
        typed: &[Constraint],
    ) -> Vec<Written> {
        let Self { model, library, logic, known, .. } = self;
        let known = known.get_or_insert_with(|| {
            let parts = model.known.iter().flat_map(|item| &item.parts);
            parts.map(|part| (&part.scope[..], logic.of_constraint(part))).collect()
        });
        let mut stated: FxHashMap<&[VarId], Stated> = FxHashMap::default();
        for &id in required {
            stated.entry(model.basis.vars(id)).or_default().required.push(logic.of_candidate(id));
        }
        for constraint in typed {
            stated.entry(&constraint.scope).or_default().required.push(logic.of_constraint(constraint));
        }
        for &id in optional {
            stated.entry(model.basis.vars(id)).or_default().optional.push(logic.of_candidate(id));
        }
        for &(scope, form) in &*known {
            stated.entry(scope).or_default().known.push(form);
        }
        cover::cover(model, library, Needs::new(model, logic, stated))
    }
}

/// The steps that expanding a pattern may take when there are `scopes` scopes for its instances. A `where` clause
/// may reject most turns of its loops, but a text with many more turns than this would be slow to ground.
fn fuel_for(scopes: usize) -> usize {
    100_000 + 32 * scopes
}
