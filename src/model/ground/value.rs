//! What an expression evaluates to.

use std::sync::Arc;

use super::make;
use crate::model::{ArithOp, Domain, FoldOp, Kind, Term, Value};

#[derive(Clone, Debug)]
pub enum Val {
    /// A number, a Boolean or an enum member. It is a constant unless it depends on a variable.
    Scalar(Term),
    Set(Arc<Domain>, Kind),
    /// A set that depends on variables.
    VarSet(Arc<Members>, Kind),
    /// It is finite, and depends on no variable.
    Float(f64),
    Array(Arc<Array>),
    Text(Arc<str>),
    /// `_`
    Blank,
    /// A `var int` whose equation is still to come. Using it is an error.
    Pending,
}

/// What a set may hold, ascending, each with the condition under which it does.
pub type Members = Vec<(Value, Term)>;

#[derive(Clone, Debug)]
pub struct Array {
    pub axes: Vec<Axis>,
    /// Row by row.
    pub elements: Vec<Val>,
    /// False when every element is sure to be defined.
    pub may_be_undefined: bool,
    /// False when there is nothing left to share.
    pub has_compound_terms: bool,
}

impl Array {
    fn new(axes: Vec<Axis>, elements: Vec<Val>) -> Self {
        let terms = || elements.iter().filter_map(|it| if let Val::Scalar(term) = it { Some(term) } else { None });
        let is_compound = |term: &Term| term.constant().is_none() && !matches!(term, Term::Var(_));
        let (may_be_undefined, has_compound_terms) = (terms().any(has_partial_operator), terms().any(is_compound));
        Self { axes, elements, may_be_undefined, has_compound_terms }
    }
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

    /// A fixed set where the conditions allow it.
    pub fn var_set(mut members: Members, kind: Kind) -> Self {
        members.retain(|(_, condition)| *condition != Term::Bool(false));
        if members.iter().all(|(_, condition)| *condition == Term::Bool(true)) {
            return Self::set(members.iter().map(|&(value, _)| value).collect(), kind);
        }
        Self::VarSet(Arc::new(members.into_iter().map(|(value, it)| (value, make::shared(it))).collect()), kind)
    }

    pub fn is_set(&self) -> bool {
        matches!(self, Self::Set(..) | Self::VarSet(..))
    }

    pub fn array(axes: Vec<Axis>, elements: Vec<Val>) -> Self {
        Self::Array(Arc::new(Array::new(axes, elements)))
    }

    pub fn list(elements: Vec<Val>) -> Self {
        Self::array(vec![Axis::counting(elements.len())], elements)
    }

    /// With its large terms shared. Those count as defined, so their conditions have to be required already.
    pub fn shared(self) -> Self {
        match self {
            Self::Scalar(term) => Self::Scalar(make::shared(term)),
            Self::Array(array) if array.has_compound_terms => {
                let Array { axes, elements, .. } = Arc::unwrap_or_clone(array);
                let elements = elements.into_iter().map(Self::shared).collect();
                Self::Array(Arc::new(Array { has_compound_terms: false, ..Array::new(axes, elements) }))
            }
            _ => self,
        }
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
