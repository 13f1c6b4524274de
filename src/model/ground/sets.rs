//! Sets that depend on variables, as one condition for each value that they may hold.

use std::borrow::Cow;
use std::collections::BTreeMap;

use itertools::{EitherOrBoth, Itertools};

use super::value::Members;
use super::{Eval, Grounder, NODE, Val, make};
use crate::model::{CompareOp, Domain, FoldOp, Kind, Term, Value};
use crate::syntax::Span;
use crate::syntax::ast::BinaryOp;

/// A value, and the conditions under which each of two sets has it.
type Memberships = (Value, Term, Term);

impl Grounder<'_> {
    pub(super) fn members<'v>(&self, set: &'v Val, span: Span) -> Eval<(Cow<'v, Members>, Kind)> {
        match set {
            Val::VarSet(members, kind) => Ok((Cow::Borrowed(members), *kind)),
            Val::Set(values, kind) => {
                self.spend(values.size().saturating_mul(NODE))?;
                Ok((Cow::Owned(values.values().map(|value| (value, Term::Bool(true))).collect()), *kind))
            }
            _ => Err(self.wrong_type(span, "a set", set)),
        }
    }

    /// The values that `term` may take, or more.
    pub(super) fn values_of(&self, term: &Term) -> Eval<Domain> {
        match term {
            Term::Var(var) if let Some(variable) = self.variable(*var) => self.copy_set(&variable.domain),
            _ => Ok(Domain::range(self.estimate(term).low, self.estimate(term).high)),
        }
    }

    pub(super) fn set_of(&mut self, members: Vec<Val>, span: Span) -> Eval<Val> {
        self.guarded_set(members.into_iter().map(|member| (Term::Bool(true), member)).collect(), span)
    }

    /// The set of those of the values whose conditions hold.
    pub(super) fn guarded_set(&mut self, members: Vec<(Term, Val)>, span: Span) -> Eval<Val> {
        let members: Vec<(Term, Term)> =
            members.into_iter().map(|(guard, val)| self.term_of(val, span).map(|term| (guard, term))).try_collect()?;
        let kind = members.iter().map(|(_, term)| self.kind_of(term)).all_equal_value().unwrap_or(Kind::Int);
        let fixed = |(guard, term): &(Term, Term)| term.constant().filter(|_| *guard == Term::Bool(true));
        if let Some(values) = members.iter().map(fixed).collect() {
            return Ok(Val::set(values, kind));
        }
        let mut cases: BTreeMap<Value, Vec<Term>> = BTreeMap::new();
        for (guard, term) in members {
            if guard == Term::Bool(true) {
                self.require_defined(&term)?;
            }
            let (values, guard, term) = (self.values_of(&term)?, make::shared(guard), make::shared(term));
            self.spend(values.size())?;
            for value in values.values() {
                let is_it = self.compare(CompareOp::Eq, &term, &Term::of(kind, value))?;
                cases.entry(value).or_default().push(make::all([self.copy_term(&guard)?, is_it]));
            }
        }
        Ok(Val::var_set(cases.into_iter().map(|(value, cases)| (value, make::any(cases))).collect(), kind))
    }

    pub(super) fn variable_range(&mut self, low: Term, high: Term, kind: Kind) -> Eval<Val> {
        self.require_defined(&low)?;
        self.require_defined(&high)?;
        let values = Domain::range(self.estimate(&low).low, self.estimate(&high).high);
        self.spend(values.size())?;
        let (low, high) = (make::shared(low), make::shared(high));
        let member = |value: Value| {
            let at = Term::of(kind, value);
            let ends = [self.compare(CompareOp::Le, &low, &at)?, self.compare(CompareOp::Le, &at, &high)?];
            Ok((value, make::all(ends.map(|end| self.needed(end)))))
        };
        Ok(Val::var_set(values.values().map(member).collect::<Eval<_>>()?, kind))
    }

    /// For each value that either may hold, the conditions under which each does.
    fn aligned(&self, a: &Val, b: &Val, span: Span) -> Eval<(Vec<Memberships>, Kind)> {
        let ((a, a_kind), (b, b_kind)) = (self.members(a, span)?, self.members(b, span)?);
        let row = |pair: EitherOrBoth<&(Value, Term)>| {
            let value = pair.as_ref().reduce(|a, _| a).0;
            let (a, b) = pair.left_and_right();
            let [a, b] = [a, b].map(|side| side.map_or(Ok(Term::Bool(false)), |(_, term)| self.copy_term(term)));
            self.spend(NODE)?;
            Ok((value, a?, b?))
        };
        let rows = a.iter().merge_join_by(b.iter(), |a, b| a.0.cmp(&b.0)).map(row).collect::<Eval<_>>()?;
        let kind = if a.is_empty() || (!b.is_empty() && b_kind == Kind::Int) { b_kind } else { a_kind };
        Ok((rows, kind))
    }

    pub(super) fn variable_set_operation(&self, op: BinaryOp, a: &Val, b: &Val, span: Span) -> Eval<Val> {
        let (rows, kind) = self.aligned(a, b, span)?;
        let combined = rows.into_iter().map(|(value, a, b)| {
            let condition = match op {
                BinaryOp::Subset => make::implies(a, b),
                BinaryOp::Superset => make::implies(b, a),
                BinaryOp::Union => make::any([a, b]),
                BinaryOp::Intersect => make::all([a, b]),
                BinaryOp::Diff => make::all([a, make::not(b)]),
                _ => make::equivalent(op == BinaryOp::Eq, a, b),
            };
            (value, condition)
        });
        Ok(match op {
            BinaryOp::Subset | BinaryOp::Superset | BinaryOp::Eq => Val::Scalar(make::all(combined.map(|it| it.1))),
            _ => Val::var_set(combined.collect(), kind),
        })
    }

    /// Sets are ordered as the lists of their members are. The least value that only one of them has decides.
    pub(super) fn set_order(&self, op: CompareOp, a: &Val, b: &Val, span: Span) -> Eval<Term> {
        let (a, b) = if matches!(op, CompareOp::Lt | CompareOp::Le) { (a, b) } else { (b, a) };
        let mut rest = Term::Bool(matches!(op, CompareOp::Le | CompareOp::Ge));
        let (mut a_goes_on, mut b_goes_on) = (Term::Bool(false), Term::Bool(false));
        for (_, in_a, in_b) in self.aligned(a, b, span)?.0.into_iter().rev() {
            let copy = |term: &Term| self.copy_term(term);
            rest = make::shared(make::any([
                make::all([copy(&in_a)?, make::not(copy(&in_b)?), copy(&b_goes_on)?]),
                make::all([copy(&in_b)?, make::not(copy(&in_a)?), make::not(copy(&a_goes_on)?)]),
                make::all([make::equivalent(true, copy(&in_a)?, copy(&in_b)?), copy(&rest)?]),
            ]));
            a_goes_on = make::shared(make::any([in_a, a_goes_on]));
            b_goes_on = make::shared(make::any([in_b, b_goes_on]));
        }
        Ok(rest)
    }

    pub(super) fn contains(&self, members: &Members, member: Term) -> Eval<Term> {
        if let Some(value) = member.constant() {
            let found = members.binary_search_by_key(&value, |&(value, _)| value);
            return found.map_or(Ok(Term::Bool(false)), |at| self.copy_term(&members[at].1));
        }
        let member = make::shared(member);
        let possible = make::within(self.copy_term(&member)?, members.iter().map(|&(value, _)| value).collect());
        let case = |(value, condition): &(Value, Term)| {
            let is_it = self.compare(CompareOp::Eq, &member, &self.value_for(&member, *value))?;
            Ok(make::implies(is_it, self.copy_term(condition)?))
        };
        members.iter().map(case).chain([Ok(self.needed(possible))]).collect::<Eval<Vec<_>>>().map(make::all)
    }

    /// An undefined branch has left a number, which counts as an empty set.
    pub(super) fn choice_of_sets(&self, test: &Term, branches: [Val; 2], span: Span) -> Eval<Val> {
        let empty = Val::set(Domain::default(), Kind::Int);
        let [then, otherwise] = branches.each_ref().map(|val| if matches!(val, Val::Scalar(_)) { &empty } else { val });
        let (rows, kind) = self.aligned(then, otherwise, span)?;
        let member = |(value, a, b): (Value, Term, Term)| {
            let sides = [make::all([self.copy_term(test)?, a]), make::all([make::not(self.copy_term(test)?), b])];
            Ok((value, make::any(sides)))
        };
        Ok(Val::var_set(rows.into_iter().map(member).collect::<Eval<_>>()?, kind))
    }

    /// The set at an index that counts from 1, and has to be within range.
    pub(super) fn one_of_sets(&self, index: &Term, sets: &[Val], span: Span) -> Eval<Val> {
        let (mut cases, mut kind) = (BTreeMap::<Value, Vec<Term>>::new(), Kind::Int);
        for (at, set) in (1..).zip(sets) {
            let (members, own_kind) = self.members(set, span)?;
            for (value, condition) in members.iter() {
                let is_picked = self.compare(CompareOp::Eq, index, &Term::Int(at))?;
                cases.entry(*value).or_default().push(make::all([is_picked, self.copy_term(condition)?]));
                kind = own_kind;
            }
        }
        Ok(Val::var_set(cases.into_iter().map(|(value, cases)| (value, make::any(cases))).collect(), kind))
    }

    /// `card`, `min`, `max`, and what is known of the set.
    pub(super) fn set_builtin(&mut self, span: Span, name: &str, set: &Val) -> Eval<Val> {
        let (members, kind) = self.members(set, span)?;
        let guarded =
            || members.iter().map(|(value, condition)| Ok((self.copy_term(condition)?, Term::of(kind, *value))));
        let guarded: Vec<(Term, Term)> = guarded().collect::<Eval<_>>()?;
        let values =
            |is_sure: bool| members.iter().filter(move |it| !is_sure || it.1 == Term::Bool(true)).map(|it| it.0);
        Ok(match name {
            "card" => Val::Scalar(make::sum(guarded.into_iter().map(|(condition, _)| condition))),
            "min" | "max" => {
                let terms = self.for_extreme(if name == "min" { FoldOp::Min } else { FoldOp::Max }, guarded)?;
                return self.builtin(span, name, vec![Val::list(terms)]);
            }
            "lb" | "ub" => Val::set(values(name == "lb").collect(), kind),
            _ => return Err(self.error(span, "this is not fixed")),
        })
    }

    /// Terms with the same least or greatest value as those whose conditions hold. One of them has to.
    pub(super) fn for_extreme(&mut self, op: FoldOp, guarded: Vec<(Term, Term)>) -> Eval<Vec<Val>> {
        let estimates = guarded.iter().map(|(_, term)| self.estimate(term));
        let neutral =
            if op == FoldOp::Min { estimates.map(|it| it.high).max() } else { estimates.map(|it| it.low).min() };
        let guards: Vec<Term> = guarded.iter().map(|(guard, _)| self.copy_term(guard)).try_collect()?;
        self.conditions.extend((!guards.is_empty()).then(|| make::any(guards)).into_iter().flat_map(make::parts));
        let term = |(guard, term): (Term, Term)| {
            let otherwise = self.value_for(&term, neutral.unwrap_or_default());
            Val::Scalar(make::choice(guard, term, otherwise))
        };
        Ok(guarded.into_iter().map(term).collect())
    }
}
