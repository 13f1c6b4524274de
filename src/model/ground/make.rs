//! Builds terms, working out the constant parts and otherwise keeping them as they were written.

use rustc_hash::FxHashSet;

use crate::model::limits::MAX_VALUE;
use crate::model::{ArithOp, CompareOp, Domain, FoldOp, Global, SharedTerm, Term, Value};

/// In nodes.
const LARGEST_COPIED: u64 = 64;

pub fn not(term: Term) -> Term {
    match term {
        Term::Bool(value) => Term::Bool(!value),
        _ => Term::Not(Box::new(term)),
    }
}

pub fn all(terms: impl IntoIterator<Item = Term>) -> Term {
    junction(FoldOp::All, terms)
}

pub fn any(terms: impl IntoIterator<Item = Term>) -> Term {
    junction(FoldOp::Any, terms)
}

fn junction(op: FoldOp, terms: impl IntoIterator<Item = Term>) -> Term {
    let neutral = op == FoldOp::All;
    let mut kept = Vec::new();
    for term in terms {
        match term {
            Term::Bool(value) if value == neutral => {}
            Term::Bool(_) => return term,
            Term::Fold(inner, terms) if inner == op && kept.is_empty() => kept = terms,
            Term::Fold(inner, terms) if inner == op => kept.extend(terms),
            _ => kept.push(term),
        }
    }
    fold(op, kept, Term::Bool(neutral))
}

fn fold(op: FoldOp, mut terms: Vec<Term>, empty: Term) -> Term {
    if terms.len() > 1 { Term::Fold(op, terms) } else { terms.pop().unwrap_or(empty) }
}

pub fn implies(premise: Term, result: Term) -> Term {
    match (premise, result) {
        (Term::Bool(false), _) | (_, Term::Bool(true)) => Term::Bool(true),
        (Term::Bool(true), result) => result,
        (premise, Term::Bool(false)) => not(premise),
        (premise, result) => Term::Implies(Box::new(premise), Box::new(result)),
    }
}

pub fn compare(op: CompareOp, left: Term, right: Term) -> Term {
    match left.constant().zip(right.constant()) {
        Some((left, right)) => Term::Bool(op.apply(left, right)),
        None => Term::compare(op, left, right),
    }
}

/// `<->`, or `xor` without `agree`.
pub fn equivalent(agree: bool, left: Term, right: Term) -> Term {
    match (left, right) {
        (Term::Bool(value), other) | (other, Term::Bool(value)) if value == agree => other,
        (Term::Bool(_), other) | (other, Term::Bool(_)) => not(other),
        (left, right) => Term::compare(if agree { CompareOp::Eq } else { CompareOp::Ne }, left, right),
    }
}

pub fn within(term: Term, set: Domain) -> Term {
    match term.constant() {
        Some(value) => Term::Bool(set.contains(value)),
        None if set.is_empty() => Term::Bool(false),
        None => Term::In(Box::new(term), set),
    }
}

/// Constants whose result is undefined or too large stay as they are.
pub fn arith(op: ArithOp, left: Term, right: Term) -> Term {
    let result = left.constant().zip(right.constant()).and_then(|(left, right)| op.apply(left, right));
    if let Some(value) = result.filter(|value| value.unsigned_abs() <= MAX_VALUE as u64) {
        return Term::Int(value);
    }
    match (op, left, right) {
        (ArithOp::Add | ArithOp::Sub, term, Term::Int(0))
        | (ArithOp::Add, Term::Int(0), term)
        | (ArithOp::Mul | ArithOp::Div, term, Term::Int(1))
        | (ArithOp::Mul, Term::Int(1), term) => term,
        (ArithOp::Mul, Term::Int(0), Term::Var(_)) | (ArithOp::Mul, Term::Var(_), Term::Int(0)) => Term::Int(0),
        (ArithOp::Add, term, Term::Int(value)) if value < 0 => {
            Term::Arith(ArithOp::Sub, term.into(), Term::Int(-value).into())
        }
        (ArithOp::Sub, term, Term::Int(value)) if value < 0 => {
            Term::Arith(ArithOp::Add, term.into(), Term::Int(-value).into())
        }
        (op, left, right) => Term::Arith(op, Box::new(left), Box::new(right)),
    }
}

pub fn negative(term: Term) -> Term {
    term.constant().map_or_else(|| Term::Neg(Box::new(term)), |value| Term::Int(-value))
}

pub fn abs(term: Term) -> Term {
    term.constant().map_or_else(|| Term::Abs(Box::new(term)), |value| Term::Int(value.abs()))
}

pub fn sum(terms: impl IntoIterator<Item = Term>) -> Term {
    let mut constant: Value = 0;
    let mut kept = Vec::new();
    for term in terms {
        let total = term.constant().and_then(|value| constant.checked_add(value));
        match total.filter(|total| total.unsigned_abs() <= MAX_VALUE as u64) {
            Some(total) => constant = total,
            None => kept.push(term),
        }
    }
    kept.extend((constant != 0).then_some(Term::Int(constant)));
    fold(FoldOp::Sum, kept, Term::Int(0))
}

/// The least or the greatest. `None` when there are no terms.
pub fn extreme(op: FoldOp, terms: Vec<Term>) -> Option<Term> {
    if terms.iter().any(|term| term.constant().is_none()) {
        return Some(fold(op, terms, Term::Int(0)));
    }
    let terms = terms.into_iter();
    if op == FoldOp::Min { terms.min_by_key(Term::constant) } else { terms.max_by_key(Term::constant) }
}

pub fn choice(test: Term, then: Term, otherwise: Term) -> Term {
    match (test, then, otherwise) {
        (Term::Bool(true), chosen, _) | (Term::Bool(false), _, chosen) => chosen,
        (test, then, Term::Bool(true)) => implies(test, then),
        (test, then, otherwise) => Term::If(Box::new([test, then, otherwise])),
    }
}

/// The smallest parts of a constraint.
pub fn parts(term: Term) -> Vec<Term> {
    match term {
        Term::Bool(true) => Vec::new(),
        Term::Fold(FoldOp::All, parts) => parts,
        _ => vec![term],
    }
}

/// As `parts`, also within shared terms.
pub(super) fn opened_parts(term: Term) -> Vec<Term> {
    let (mut pending, mut found, mut opened) = (vec![term], Vec::new(), FxHashSet::default());
    while let Some(term) = pending.pop() {
        match term {
            Term::Shared(shared) => pending.extend(opened.insert(shared.fingerprint()).then(|| shared.term().clone())),
            Term::Bool(true) | Term::Fold(FoldOp::All, _) => pending.extend(parts(term).into_iter().rev()),
            _ => found.push(term),
        }
    }
    found
}

/// A term that is about to be used many times. A small one stays as it is, for those who read it by its shape.
pub fn shared(term: Term) -> Term {
    if term.size_and_height().0 > LARGEST_COPIED { Term::Shared(SharedTerm::new(term)) } else { term }
}

/// The conjunction of `parts`, which remembers the global constraint that they make up if it is large.
pub(super) fn global(parts: Vec<Term>, whole: Global) -> Term {
    match all(parts) {
        term if term.size_and_height().0 > LARGEST_COPIED => Term::Shared(SharedTerm::of_global(term, Some(whole))),
        term => term,
    }
}
