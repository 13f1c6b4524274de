//! "Find an assignment that…", on an incremental SAT solver.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::model::{Domain, Term, Value, VarId};

/// A flag that ends work on another thread.
#[derive(Clone, Debug, Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Something that is true or false of an assignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Condition(batsat::Lit);

impl std::ops::Not for Condition {
    type Output = Self;

    fn not(self) -> Self {
        Self(!self.0)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// A value for every variable.
    Found(Vec<Value>),
    /// With those of the assumptions that cannot hold together.
    Impossible(Vec<Condition>),
    Unknown,
}

/// Cheap to create: a variable is encoded when a term first uses it.
pub struct Solver {}

impl Solver {
    /// `domains[i]` belongs to `VarId(i)`. The same calls with the same seed give the same results.
    pub fn new(_domains: Vec<Domain>, _seed: u64, _stop: Stop) -> Self {
        todo!()
    }

    /// Makes `term` hold from now on.
    pub fn require(&mut self, _term: &Term) {
        todo!()
    }

    /// Makes at least one of `conditions` hold from now on.
    pub fn require_any(&mut self, _conditions: &[Condition]) {
        todo!()
    }

    /// True exactly when `term` holds. Asking again costs nothing.
    pub fn condition(&mut self, _term: &Term) -> Condition {
        todo!()
    }

    pub fn has_value(&mut self, _var: VarId, _value: Value) -> Condition {
        todo!()
    }

    /// A condition that nothing constrains yet, to switch clauses on and off.
    pub fn selector(&mut self) -> Condition {
        todo!()
    }

    pub fn solve(&mut self, _assumptions: &[Condition], _conflicts: u64) -> Verdict {
        todo!()
    }

    /// Work done so far, in encoding and search. It repeats from run to run, and a unit takes roughly a microsecond.
    pub fn effort(&self) -> u64 {
        todo!()
    }
}
