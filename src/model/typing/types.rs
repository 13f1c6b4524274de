//! The types of expressions, and how one may stand for another.

use smallvec::SmallVec;

use crate::model::{EnumId, Kind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    Int,
    Bool,
    Enum(EnumId),
    Float,
    /// A string or an annotation.
    Text,
    /// Fits every base: the elements of `[]`, a `$T`, or a placeholder that has no variable yet.
    Any,
    /// Fits every type, whatever its shape, so that one error causes no others.
    Error,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Type {
    pub base: Base,
    pub is_var: bool,
    pub is_set: bool,
    pub indices: SmallVec<[Base; 2]>,
}

impl From<Kind> for Base {
    fn from(kind: Kind) -> Self {
        match kind {
            Kind::Int => Self::Int,
            Kind::Bool => Self::Bool,
            Kind::Enum(id) => Self::Enum(id),
        }
    }
}

impl Base {
    pub fn is_open(self) -> bool {
        matches!(self, Self::Any | Self::Error)
    }

    /// Booleans and enum members count as integers, and integers as floats, but not the other way round.
    pub fn fits(self, wanted: Self) -> bool {
        let widens = matches!(wanted, Self::Int | Self::Float) && !matches!(self, Self::Text | Self::Float);
        self == wanted || self.is_open() || wanted.is_open() || widens
    }

    /// The base that both fit.
    pub fn join(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Error, _) | (_, Self::Error) => Some(Self::Error),
            (Self::Any, base) | (base, Self::Any) => Some(base),
            _ if self == other => Some(self),
            (Self::Text, _) | (_, Self::Text) => None,
            (Self::Float, _) | (_, Self::Float) => Some(Self::Float),
            _ => Some(Self::Int),
        }
    }
}

impl Type {
    pub fn scalar(base: Base, is_var: bool) -> Self {
        Self { base, is_var, is_set: false, indices: SmallVec::new() }
    }

    pub fn fixed(base: Base) -> Self {
        Self::scalar(base, false)
    }

    pub fn set(base: Base) -> Self {
        Self { is_set: true, ..Self::fixed(base) }
    }

    pub fn error() -> Self {
        Self::fixed(Base::Error)
    }

    pub fn indexed_by(&self, indices: impl IntoIterator<Item = Base>) -> Self {
        Self { indices: indices.into_iter().collect(), ..*self }
    }

    pub fn element(&self) -> Self {
        self.indexed_by([])
    }

    /// A fixed set where an array is wanted is the list of its members.
    pub fn as_array(&self) -> Self {
        if self.is_plain_set() && !self.is_var { Self::fixed(self.base).indexed_by([Base::Int]) } else { self.clone() }
    }

    pub fn is_error(&self) -> bool {
        self.base == Base::Error
    }

    pub fn is_array(&self) -> bool {
        !self.indices.is_empty()
    }

    pub fn is_plain_set(&self) -> bool {
        self.is_set && !self.is_array()
    }

    pub fn is_scalar(&self) -> bool {
        !self.is_set && !self.is_array()
    }

    pub fn is_bool(&self) -> bool {
        self.is_scalar() && self.base == Base::Bool
    }

    pub fn fits(&self, wanted: &Self) -> bool {
        if self.is_error() || wanted.is_error() {
            return true;
        }
        if self.is_plain_set() && !self.is_var && wanted.is_array() {
            return self.as_array().fits(wanted);
        }
        let is_empty_list = self.base == Base::Any && self.is_array();
        let index_fits = |(own, wanted): (&Base, &Base)| own.fits(*wanted) || *own == Base::Int;
        self.base.fits(wanted.base)
            && (wanted.is_var || !self.is_var)
            && (self.is_set == wanted.is_set || is_empty_list || (wanted.base == Base::Any && !wanted.is_set))
            && self.indices.len() == wanted.indices.len()
            && self.indices.iter().zip(&wanted.indices).all(index_fits)
    }

    /// The type that both fit.
    pub fn join(&self, other: &Self) -> Option<Self> {
        if self.is_error() || other.is_error() {
            return Some(Self::error());
        }
        let sets_agree = self.is_set == other.is_set || self.base == Base::Any || other.base == Base::Any;
        if !sets_agree || self.indices.len() != other.indices.len() {
            return None;
        }
        Some(Self {
            base: self.base.join(other.base)?,
            is_var: self.is_var || other.is_var,
            is_set: self.is_set || other.is_set,
            indices: self.indices.iter().zip(&other.indices).map(|(a, b)| a.join(*b)).collect::<Option<_>>()?,
        })
    }
}
