//! What an expression evaluates to.

use std::sync::Arc;

use crate::model::{ArithOp, Domain, FoldOp, Kind, Term, Value};

#[derive(Clone, Debug)]
pub enum Val {
    /// A number, a Boolean or an enum member. It is a constant unless it depends on a variable.
    Scalar(Term),
    Set(Arc<Domain>, Kind),
    Array(Arc<Array>),
    Text(Arc<str>),
    /// `_`
    Blank,
    /// A `var int` whose equation is still to come. Using it is an error.
    Pending,
}

#[derive(Clone, Debug)]
pub struct Array {
    pub axes: Vec<Axis>,
    /// Row by row.
    pub elements: Vec<Val>,
    /// False when every element is sure to be defined.
    pub may_be_undefined: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Axis {
    pub low: Value,
    pub high: Value,
    pub kind: Kind,
}

impl Axis {
    pub fn counting(length: usize) -> Self {
        Self { low: 1, high: length as Value, kind: Kind::Int }
    }

    pub fn size(self) -> u64 {
        if self.high < self.low { 0 } else { self.high.abs_diff(self.low) + 1 }
    }

    pub fn has_same_indices(self, other: Self) -> bool {
        self.size() == other.size() && (self.low == other.low || self.size() == 0)
    }

    pub fn set(self) -> Val {
        Val::set(Domain::range(self.low, self.high), self.kind)
    }
}

pub fn cell_count(axes: &[Axis]) -> u64 {
    axes.iter().fold(1, |count, axis| count.saturating_mul(axis.size()))
}

/// The indices of the element at `offset`.
pub fn indices_at(axes: &[Axis], offset: usize) -> Vec<Value> {
    let mut rest = offset as u64;
    let mut indices = vec![0; axes.len()];
    for (index, axis) in indices.iter_mut().zip(axes).rev() {
        *index = axis.low + (rest % axis.size()) as Value;
        rest /= axis.size();
    }
    indices
}

impl Val {
    pub fn int(value: Value) -> Self {
        Self::Scalar(Term::Int(value))
    }

    pub fn bool(value: bool) -> Self {
        Self::Scalar(Term::Bool(value))
    }

    pub fn set(members: Domain, kind: Kind) -> Self {
        Self::Set(Arc::new(members), kind)
    }

    pub fn array(axes: Vec<Axis>, elements: Vec<Val>) -> Self {
        let may_be_undefined = elements.iter().any(|it| matches!(it, Val::Scalar(term) if has_partial_operator(term)));
        Self::Array(Arc::new(Array { axes, elements, may_be_undefined }))
    }

    pub fn list(elements: Vec<Val>) -> Self {
        Self::array(vec![Axis::counting(elements.len())], elements)
    }

    /// Itself, or the elements of an array.
    pub fn entries(&self) -> &[Val] {
        match self {
            Self::Array(array) => &array.elements,
            _ => std::slice::from_ref(self),
        }
    }
}

/// Whether it divides or indexes, other than inside a condition.
pub fn has_partial_operator(term: &Term) -> bool {
    match term {
        Term::Arith(ArithOp::Div | ArithOp::Mod, ..) | Term::Element(..) => true,
        Term::Neg(_)
        | Term::Abs(_)
        | Term::Arith(..)
        | Term::If(_)
        | Term::Fold(FoldOp::Sum | FoldOp::Min | FoldOp::Max, _) => {
            let mut found = false;
            term.for_each_child(|child| found = found || has_partial_operator(child));
            found
        }
        _ => false,
    }
}
