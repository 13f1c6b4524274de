//! What a model means: names, types and ground constraints.

mod addends;
mod bounds;
mod build;
mod domain;
mod estimate;
mod example;
mod export;
mod ground;
mod ids;
mod json;
mod language;
pub mod library;
pub mod limits;
mod print;
mod problem;
mod query;
mod remarks;
mod shared;
mod sources;
mod term;
#[cfg(test)]
mod tests;
mod tighten;
mod typing;

pub use addends::Addend;
pub use build::{Analysis, build, build_written_out};
pub use domain::Domain;
pub use estimate::Estimate;
pub use example::{Constraint, Example};
pub use ground::{Pool, Template, make};
pub(crate) use ids::id;
pub use ids::{EnumId, VarId};
pub use language::{Entry, EntryKind, Language, VariablesByKind};
pub use problem::{Code, Fix, Place, Problem};
pub use shared::{Global, Memo, SharedTerm, Task};
pub use sources::{FileId, SourceFile, Sources};
pub use term::{ArithOp, CompareOp, FoldOp, Term};
pub use tighten::tighten;

pub type Value = i64;

/// A model without errors, ground. Every name in it is as a model writes it, in quotes where it needs them.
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
    /// Those of the main file. A `learned` item in an included file counts as known.
    pub learned: Vec<Item>,
    pub examples: Vec<ExampleItem>,
    /// The `language` block. There is at most one.
    pub language: Option<Language>,
    /// Variables that an expression defines, in order of declaration. Terms have them inlined.
    pub defined: Vec<Defined>,
    /// A `solve` item that minimises or maximises.
    pub objective: Option<Place>,
    /// What that item asks for, unless its expression cannot be evaluated.
    pub goal: Option<Goal>,
    /// What is doubtful in the text, in order of place.
    pub remarks: Vec<Problem>,
    pub sources: std::sync::Arc<Sources>,
    /// For reading more text against the model.
    pub environment: ground::Environment,
}

#[derive(Clone, Debug)]
pub struct Goal {
    /// Defined in every solution.
    pub term: Term,
    pub is_minimised: bool,
}

/// One declaration of defined variables.
#[derive(Clone, Debug)]
pub struct Defined {
    pub name: String,
    pub dimensions: Vec<Dimension>,
    pub kind: Kind,
    /// Each variable's name (`total`, `load[2]`) and definition, row by row. A solution defines them all.
    pub entries: Vec<(String, Term)>,
    /// Of the name in its declaration.
    pub place: Place,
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
    /// A local variable of a `let`. The solver chooses its value, and no question or solution shows it.
    pub is_hidden: bool,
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
    /// It is a set variable, or an array of them. The last dimension runs over the possible members, and each
    /// variable is a Boolean: `team[2,ana]` stands for `ana in team[2]`.
    pub is_set: bool,
    /// It stands for one hidden variable.
    pub is_hidden: bool,
    /// Of the name in its declaration.
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dimension {
    pub low: Value,
    pub high: Value,
    pub kind: Kind,
    /// As the declaration writes it: `1..n`, `Day`.
    pub text: String,
}

/// The place of `indices` in an array that is stored row by row. `None` if one is undefined or out of range.
pub fn offset(dimensions: &[Dimension], indices: impl IntoIterator<Item = Option<Value>>) -> Option<usize> {
    dimensions.iter().zip(indices).try_fold(0, |before, (dimension, index)| {
        let index = index.filter(|index| (dimension.low..=dimension.high).contains(index))?;
        Some(before * (dimension.high - dimension.low + 1) as usize + (index - dimension.low) as usize)
    })
}

#[derive(Clone, Debug, Default)]
pub struct Enum {
    pub name: String,
    /// `cat`, `Has(cat)` or, where they have no names, `to_enum(Bin,1)`.
    pub members: Vec<String>,
    /// Its value, without parameters.
    pub definition: String,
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

#[derive(Clone, Debug, Default)]
pub struct Item {
    /// Without those that always hold for want of variables. One that never holds is `false`, with an empty scope.
    pub parts: Vec<Constraint>,
    /// Its large global constraints, in order, each with the positions of its parts.
    pub globals: Vec<(Global, std::ops::Range<usize>)>,
    /// From the first word to the `;`.
    pub place: Place,
    /// It is what a declaration demands of its variables, or an item that defines or bounds one. So it cannot be removed.
    pub is_declaration: bool,
    /// It is marked as redundant or as breaking a symmetry.
    pub is_optional: bool,
}

/// An `accept` or `reject` item.
#[derive(Clone, Debug)]
pub struct ExampleItem {
    pub example: Example,
    pub accepted: bool,
    /// From the first word to the `;`.
    pub place: Place,
}
