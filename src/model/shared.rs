//! A term that is stored once, however often it is used.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::{Estimate, Kind, Term, Value};

/// Copying, hashing and comparing one take constant time, so a chain of definitions costs no more than its length.
#[derive(Clone)]
pub struct SharedTerm(Arc<Node>);

struct Node {
    term: Term,
    global: Option<Global>,
    fingerprint: u128,
    written_size: u64,
    height: usize,
    kind: OnceLock<Kind>,
    declared_estimate: OnceLock<Estimate>,
}

/// A global constraint that a solver does better to take whole than part by part. Its terms are always defined.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Global {
    AllDifferent(Vec<Term>),
    /// No duration and no need can be negative.
    Cumulative {
        tasks: Vec<Task>,
        capacity: Term,
    },
    /// The successor of each node. The nodes are numbered from `first`.
    Circuit {
        successors: Vec<Term>,
        first: Value,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Task {
    pub start: Term,
    pub duration: Term,
    pub need: Term,
}

impl SharedTerm {
    pub fn new(term: Term) -> Self {
        Self::of_global(term, None)
    }

    /// `global` has to mean the same as `term`.
    pub(super) fn of_global(term: Term, global: Option<Global>) -> Self {
        let mut hasher = DefaultHasher::new();
        term.hash(&mut hasher);
        let first = hasher.finish();
        hasher.write_u8(0);
        Self(Arc::new(Node {
            fingerprint: u128::from(first) << 64 | u128::from(hasher.finish()),
            written_size: term.written_size(),
            height: term.size_and_height().1,
            kind: OnceLock::new(),
            declared_estimate: OnceLock::new(),
            term,
            global,
        }))
    }

    pub fn term(&self) -> &Term {
        &self.0.term
    }

    pub fn global(&self) -> Option<&Global> {
        self.0.global.as_ref()
    }

    /// A hash of the term, long enough to stand for it.
    pub fn fingerprint(&self) -> u128 {
        self.0.fingerprint
    }

    /// Whether it holds no other shared term.
    pub fn is_innermost(&self) -> bool {
        self.term().size_and_height().0 == self.written_size()
    }

    pub(super) fn written_size(&self) -> u64 {
        self.0.written_size
    }

    pub(super) fn height(&self) -> usize {
        self.0.height
    }

    pub(super) fn kind(&self, find: impl FnOnce() -> Kind) -> Kind {
        *self.0.kind.get_or_init(find)
    }

    pub(super) fn declared_estimate(&self, find: impl FnOnce() -> Estimate) -> Estimate {
        *self.0.declared_estimate.get_or_init(find)
    }
}

impl PartialEq for SharedTerm {
    fn eq(&self, other: &Self) -> bool {
        self.fingerprint() == other.fingerprint()
    }
}

impl Eq for SharedTerm {}

impl Hash for SharedTerm {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.fingerprint().hash(state);
    }
}

impl PartialOrd for SharedTerm {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for SharedTerm {
    fn cmp(&self, other: &Self) -> Ordering {
        self.fingerprint().cmp(&other.fingerprint())
    }
}

impl fmt::Debug for SharedTerm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_innermost() { self.term().fmt(f) } else { write!(f, "Shared({:x})", self.fingerprint()) }
    }
}

/// What one walk over a term has found out about the shared terms in it, so that it enters each only once.
pub struct Memo<T>(RefCell<FxHashMap<u128, T>>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(Default::default())
    }
}

impl<T: Clone> Memo<T> {
    pub fn get_or(&self, shared: &SharedTerm, find: impl FnOnce(&Term) -> T) -> T {
        let known = self.0.borrow().get(&shared.fingerprint()).cloned();
        known.unwrap_or_else(|| {
            let found = find(shared.term());
            self.0.borrow_mut().insert(shared.fingerprint(), found.clone());
            found
        })
    }
}
