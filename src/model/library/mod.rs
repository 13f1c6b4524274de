//! The part of MiniZinc's library that models may use, and the names of the rest.
//!
//! Each function has one row, which gives its forms, its help and, for most, its meaning as a MiniZinc expression.
//! The top-level `/\` and `forall` of that expression give its smallest parts. The others are worked out in `ground`.

mod builtins;
mod globals;
mod names;

use std::sync::LazyLock;

use itertools::Itertools;
pub use names::{
    files_of, is_global, is_library_value, is_standard_file, may_be_standard_file, missing_feature, subject_of,
};
use rustc_hash::FxHashMap;

use crate::syntax::{self, ast::Expr};

/// What an argument must be. Unless it says `Fixed`, it may depend on variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parameter {
    Number,
    FixedNumber,
    Truth,
    FixedTruth,
    /// A fixed float or integer.
    Real,
    Set,
    FixedSet,
    Text,
    /// In any number of dimensions.
    Numbers,
    /// As `Numbers`, where MiniZinc takes only one dimension.
    Sequence,
    FixedNumbers,
    Truths,
    Reals,
    Sets,
    /// Two dimensions of numbers.
    Grid,
    FixedGrid,
    FixedGridOfSets,
    /// Any array.
    Array,
    /// An array of this many dimensions.
    ArrayOf(usize),
    Anything,
}

/// The type of a result. A number is the position of an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Returns {
    Bool,
    Int,
    Float,
    FixedBool,
    FixedInt,
    /// One value of the type that all arguments hold.
    Element,
    FixedElement,
    /// A set of such values.
    Elements,
    FixedElements,
    /// A member of the set that comes first.
    MemberOfFirst,
    /// A set of values of the first argument.
    ImageOfFirst,
    /// Its indices, indexed by its values.
    Inverse,
    /// An index of the first argument.
    Index,
    /// A list of those.
    Indices,
    /// A set of those.
    SetOfIndices,
    /// The index set of this dimension.
    IndexSet(usize),
    /// The elements of the last argument, indexed by the others.
    Reshaped,
    /// The elements of the first argument, indexed by this dimension of it.
    Line(usize),
    List,
    FixedList,
    Ints,
    Same(usize),
    Text,
}

pub struct Function {
    /// Its spellings, with spaces between them.
    names: &'static str,
    pub summary: &'static str,
    pub forms: &'static [Overload],
}

/// One way to call a function.
pub struct Overload {
    pub parameters: &'static [(&'static str, Parameter)],
    pub returns: Returns,
    /// In terms of the parameters. Empty where `ground` works it out.
    meaning: &'static str,
}

const fn f(names: &'static str, summary: &'static str, forms: &'static [Overload]) -> Function {
    Function { names, summary, forms }
}

const fn native(parameters: &'static [(&'static str, Parameter)], returns: Returns) -> Overload {
    gives(parameters, returns, "")
}

const fn gives(parameters: &'static [(&'static str, Parameter)], returns: Returns, meaning: &'static str) -> Overload {
    Overload { parameters, returns, meaning }
}

const fn holds(parameters: &'static [(&'static str, Parameter)], meaning: &'static str) -> Overload {
    gives(parameters, Returns::Bool, meaning)
}

impl Function {
    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.names.split(' ')
    }

    pub fn name(&self) -> &'static str {
        self.names().next().unwrap_or_default()
    }

    /// Whether it is mostly called with generators, as `forall` is.
    pub fn takes_generators(&self) -> bool {
        matches!(self.names, "forall" | "exists" | "sum" | "product")
    }

    /// Each way of calling it, for a person to read.
    pub fn signatures(&self) -> impl Iterator<Item = String> {
        let over_a_set = match self.names {
            "forall" | "exists" | "count" => Some("(i in set)(condition)".to_owned()),
            "sum" | "product" | "min" | "max" => Some("(i in set)(number)".to_owned()),
            _ => None,
        };
        let (first, last) = if self.takes_generators() { (over_a_set, None) } else { (None, over_a_set) };
        let plain = self.forms.iter().map(|form| format!("({})", form.parameters.iter().map(|it| it.0).join(", ")));
        first.into_iter().chain(plain.unique()).chain(last).map(|form| format!("{}{form}", self.name()))
    }

    pub fn has_written_meaning(&self) -> bool {
        self.forms.iter().any(|form| !form.meaning.is_empty())
    }
}

impl Overload {
    pub fn meaning(&self) -> Option<&'static Expr> {
        static PARSED: LazyLock<FxHashMap<&str, Expr>> = LazyLock::new(|| {
            let texts = functions().flat_map(|it| it.forms).map(|form| form.meaning).filter(|text| !text.is_empty());
            texts.map(|text| (text, syntax::parse_expression(text).expect("every meaning parses"))).collect()
        });
        if self.meaning.is_empty() { None } else { PARSED.get(self.meaning) }
    }
}

pub fn functions() -> impl Iterator<Item = &'static Function> {
    builtins::BUILTINS.iter().chain(globals::GLOBALS)
}

pub fn function(name: &str) -> Option<&'static Function> {
    static BY_NAME: LazyLock<FxHashMap<&str, &Function>> =
        LazyLock::new(|| functions().flat_map(|it| it.names().map(move |name| (name, it))).collect());
    BY_NAME.get(name).copied()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_name_has_one_row_and_each_meaning_parses() {
        assert_eq!(functions().flat_map(Function::names).duplicates().collect_vec(), [""; 0]);
        for form in functions().flat_map(|it| it.forms).filter(|form| !form.meaning.is_empty()) {
            assert_eq!(syntax::parse_expression(form.meaning).err(), None, "{}", form.meaning);
        }
    }
}
