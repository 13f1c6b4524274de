//! Partial assignments, and the ground constraints that they may break.

use super::{Term, Value, VarId};

/// Values for some of the variables, ascending by variable.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Example(Vec<(VarId, Value)>);

impl Example {
    /// The assignment of `values[i]` to variable `i`.
    pub fn whole(values: &[Value]) -> Self {
        (0..).map(VarId).zip(values.iter().copied()).collect()
    }

    pub fn pairs(&self) -> &[(VarId, Value)] {
        &self.0
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn vars(&self) -> impl Iterator<Item = VarId> + '_ {
        self.0.iter().map(|&(var, _)| var)
    }

    pub fn get(&self, var: VarId) -> Option<Value> {
        let at = self.0.binary_search_by_key(&var, |&(var, _)| var).ok()?;
        Some(self.0[at].1)
    }

    pub fn restricted_to(&self, vars: &[VarId]) -> Self {
        vars.iter().filter_map(|&var| Some((var, self.get(var)?))).collect()
    }

    pub fn is_part_of(&self, other: &Self) -> bool {
        self.0.iter().all(|&(var, value)| other.get(var) == Some(value))
    }

    /// Only an example that has all of a constraint's variables can break it.
    pub fn breaks(&self, constraint: &Constraint) -> bool {
        constraint.scope.iter().all(|&var| self.get(var).is_some())
            && !constraint.term.holds(&|var| self.get(var).unwrap_or_default())
    }
}

impl FromIterator<(VarId, Value)> for Example {
    fn from_iter<I: IntoIterator<Item = (VarId, Value)>>(pairs: I) -> Self {
        let mut pairs: Vec<_> = pairs.into_iter().collect();
        pairs.sort_unstable();
        pairs.dedup_by_key(|&mut (var, _)| var);
        Self(pairs)
    }
}

/// One smallest part of a constraint item.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Constraint {
    pub term: Term,
    /// Ascending.
    pub scope: Vec<VarId>,
}

impl Constraint {
    pub fn new(term: Term) -> Self {
        Self { scope: term.scope(), term }
    }
}
