//! What a model means: names, types, ground constraints and candidates.

mod basis;
mod domain;
mod example;
mod ids;
mod term;

pub use basis::{Basis, Candidate, Relation, Scope};
pub use domain::Domain;
pub use example::{Constraint, Example};
pub use ids::{CandidateId, EnumId, RelationId, ScopeId, VarId};
pub use term::{ArithOp, CompareOp, FoldOp, Term};

pub type Value = i64;

/// A model without errors, ground.
#[derive(Clone, Debug, Default)]
pub struct Model {
    /// The variables that questions are about, in order of declaration and then row by row.
    pub variables: Vec<Variable>,
    /// One for each declaration of such variables. A single variable has no dimensions.
    pub arrays: Vec<VarArray>,
    pub enums: Vec<Enum>,
    /// Integer, Boolean and enum parameters, sets and data arrays, in order of declaration.
    pub parameters: Vec<Parameter>,
    /// `constraint` items, and the limits that declarations put on defined variables.
    pub known: Vec<Item>,
    pub learned: Vec<Item>,
    pub examples: Vec<ExampleItem>,
    /// The candidates of the language, and the parts of `learned` items that it lacks.
    pub basis: Basis,
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// Without spaces: `x`, `cell[1,2]`, `pet[dog]`.
    pub name: String,
    /// Never empty.
    pub domain: Domain,
    pub kind: Kind,
    /// Into `Model::arrays`.
    pub array: usize,
    pub indices: Vec<Value>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Int,
    Bool,
    Enum(EnumId),
}

#[derive(Clone, Debug)]
pub struct VarArray {
    pub name: String,
    pub dimensions: Vec<Dimension>,
    /// The others follow it row by row.
    pub first: VarId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dimension {
    pub low: Value,
    pub high: Value,
    pub kind: Kind,
    /// As the declaration writes it: `1..n`, `Day`.
    pub text: String,
}

#[derive(Clone, Debug)]
pub struct Enum {
    pub name: String,
    pub members: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: String,
    pub kind: Kind,
    pub value: ParameterValue,
}

#[derive(Clone, Debug)]
pub enum ParameterValue {
    Single(Value),
    Set(Domain),
    Array(Vec<Dimension>, Vec<Value>),
    SetArray(Vec<Dimension>, Vec<Domain>),
}

#[derive(Clone, Debug)]
pub struct Item {
    pub parts: Vec<Constraint>,
}

/// An `accept` or `reject` item.
#[derive(Clone, Debug)]
pub struct ExampleItem {
    pub example: Example,
    pub accepted: bool,
}
