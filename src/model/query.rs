//! Names and texts, read against a finished model.

use super::{Constraint, Kind, Model, Problem, Term, Value, VarId};

impl Model {
    /// By `Variable::name`. Spaces around indices don't matter.
    pub fn variable_named(&self, _name: &str) -> Option<VarId> {
        todo!()
    }

    /// `3`, `true` or `bo`, as a model writes it.
    pub fn value_text(&self, _kind: Kind, _value: Value) -> String {
        todo!()
    }

    /// The inverse of `value_text`. Looks at the kind alone, not at a domain.
    pub fn parse_value(&self, _kind: Kind, _text: &str) -> Option<Value> {
        todo!()
    }

    /// A number, a Boolean, or an enum member's name.
    pub fn value_to_json(&self, _kind: Kind, _value: Value) -> serde_json::Value {
        todo!()
    }

    /// `None` unless it is a value in the variable's domain.
    pub fn value_from_json(&self, _var: VarId, _json: &serde_json::Value) -> Option<Value> {
        todo!()
    }

    /// As a person would write it in the model: `cell[1, 2] != cell[1, 3]`.
    pub fn text(&self, _term: &Term) -> String {
        todo!()
    }

    /// Like `text`, with the variables' names supplied: for relations, and for the body of a `forall`.
    pub fn text_with(&self, _term: &Term, _name_and_kind: &dyn Fn(VarId) -> (String, Kind)) -> String {
        todo!()
    }

    /// For programs: `cell[1,2] != cell[1,3]`. It names no parameter.
    pub fn flat_text(&self, _term: &Term) -> String {
        todo!()
    }

    /// The smallest parts of a constraint, given as an expression. A problem's span lies in `text`.
    pub fn ground(&self, _text: &str) -> Result<Vec<Constraint>, Problem> {
        todo!()
    }

    /// The candidates that one language entry (without `;`) would give if it were the only one.
    pub fn candidates_of(&self, _entry: &str) -> Result<super::Basis, Problem> {
        todo!()
    }

    /// Whether a declaration, an enum member or a function has this name, so that a loop variable should avoid it.
    pub fn declares(&self, _name: &str) -> bool {
        todo!()
    }

    /// One self-contained file that MiniZinc runs.
    pub fn to_minizinc(&self) -> String {
        todo!()
    }

    /// Declarations, then each ground constraint on a line of its own.
    pub fn to_flat(&self) -> String {
        todo!()
    }
}
