//! Expressions in general, names and conditionals.

use std::sync::Arc;

use itertools::Itertools;

use super::polarity::Polarity;
use super::value::has_partial_operator;
use super::{Abort, Eval, Grounder, NODE, Val, make};
use crate::model::limits::{self, MAX_DEPTH, MAX_VALUE};
use crate::model::{ArithOp, CompareOp, Domain, Kind, Term, Value};
use crate::syntax::Span;
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, Name, StringPart, UnaryOp};

impl<'a> Grounder<'a> {
    pub(super) fn eval(&mut self, expr: &'a Expr) -> Eval<Val> {
        match &expr.kind {
            ExprKind::Int(value) if *value <= MAX_VALUE => self.spend(1).map(|()| Val::int(*value)),
            ExprKind::Name(name) => self.name(name),
            _ => self.compound(expr),
        }
    }

    fn compound(&mut self, expr: &'a Expr) -> Eval<Val> {
        if self.depth > MAX_DEPTH {
            return Err(limits::too_deep(self.item).into());
        }
        let (locals, conditions) = (self.locals.len(), self.conditions.len());
        let context = self.context;
        self.enter_context(expr);
        self.depth += 1;
        let result = self.eval_kind(expr);
        self.depth -= 1;
        self.context = context;
        self.locals.truncate(locals);
        let (is_doubtful, is_new_node) = match &result {
            Ok(Val::Scalar(term)) => (matches!(term, Term::Element(..)), term.constant().is_none()),
            Ok(Val::Set(..) | Val::VarSet(..) | Val::Array(_)) => (false, true),
            Err(Abort::Undefined(_)) => (true, false),
            _ => (false, false),
        };
        self.spend(if is_new_node { NODE } else { 1 })?;
        if (is_doubtful || self.conditions.len() > conditions) && self.is_boolean(expr) {
            let result = result.and_then(|val| self.term_of(val, expr.span));
            return self.settle(result, conditions).map(Val::Scalar);
        }
        result
    }

    pub(super) fn is_boolean(&self, expr: &Expr) -> bool {
        use BinaryOp::*;
        match expr.kind {
            ExprKind::Unary(op, _) => op == UnaryOp::Not,
            ExprKind::Binary(op, ..) => matches!(
                op,
                Iff | Implies | ImpliedBy | Or | Xor | And | Eq | Ne | Lt | Le | Gt | Ge | In | Subset | Superset
            ),
            _ => self.notes().booleans.contains(&self.place(expr.span)),
        }
    }

    /// Makes a Boolean result false wherever it is undefined. Its conditions start at `from`.
    pub(super) fn settle(&mut self, result: Eval<Term>, from: usize) -> Eval<Term> {
        match result {
            Ok(term) => {
                self.require_defined(&term)?;
                Ok(make::all(self.conditions.drain(from..).chain([term])))
            }
            Err(Abort::Undefined(cause)) => {
                self.conditions.truncate(from);
                self.undefined = Some(cause);
                Ok(Term::Bool(false))
            }
            Err(halt) => Err(halt),
        }
    }

    /// Adds the conditions under which `term` has a value.
    pub(super) fn require_defined(&mut self, term: &Term) -> Eval<()> {
        let condition = self.definedness(term)?;
        self.conditions.extend(make::parts(condition));
        Ok(())
    }

    fn definedness(&self, term: &Term) -> Eval<Term> {
        if !has_partial_operator(term) {
            return Ok(Term::Bool(true));
        }
        self.pay_for(term)?;
        let own = match term {
            Term::Arith(ArithOp::Div | ArithOp::Mod, _, by) => {
                make::compare(CompareOp::Ne, (**by).clone(), Term::Int(0))
            }
            Term::Element(index, entries) => make::within((**index).clone(), Domain::range(1, entries.len() as Value)),
            Term::If(parts) => {
                let (test, then, otherwise) = (&parts[0], self.definedness(&parts[1])?, self.definedness(&parts[2])?);
                let otherwise = make::any([test.clone(), otherwise]);
                return Ok(make::all([make::implies(test.clone(), then), otherwise]));
            }
            _ => Term::Bool(true),
        };
        let mut children = Vec::new();
        term.for_each_child(|child| children.push(self.definedness(child)));
        let children: Vec<Term> = children.into_iter().try_collect()?;
        let own = (!self.estimate(&own).always_holds()).then_some(own);
        // The rows of one array repeat a condition.
        Ok(make::all(children.into_iter().dedup().chain(own)))
    }

    fn eval_kind(&mut self, expr: &'a Expr) -> Eval<Val> {
        let span = expr.span;
        Ok(match &expr.kind {
            ExprKind::Int(_) => return Err(limits::overflow(self.place(span)).into()),
            ExprKind::Float(value) => self.float(span, *value)?,
            ExprKind::Bool(value) => Val::bool(*value),
            ExprKind::String(parts) => self.string(parts)?,
            ExprKind::Name(name) => self.name(name)?,
            ExprKind::Placeholder(name) => Val::Scalar(self.placeholder(&name.text)?),
            ExprKind::Anonymous => Val::Blank,
            ExprKind::Paren(inner) | ExprKind::Annotated(inner, _) => self.eval(inner)?,
            ExprKind::Unary(UnaryOp::Not, inner) => Val::Scalar(make::not(self.condition(inner)?)),
            ExprKind::Unary(UnaryOp::Minus, inner) => match self.eval(inner)? {
                Val::Float(value) => Val::Float(-value),
                val => Val::Scalar(make::negative(self.term_of(val, inner.span)?)),
            },
            ExprKind::Unary(UnaryOp::Plus, inner) => self.eval(inner)?,
            ExprKind::Binary(op, left, right) => self.binary(span, *op, left, right)?,
            ExprKind::Call(name, arguments) => self.call(span, name, arguments)?,
            ExprKind::GeneratorCall(name, comprehension) => self.generator_call(span, name, comprehension)?,
            ExprKind::Index(array, indices) => self.index(array, indices)?,
            ExprKind::Array(elements) => Val::list(self.each(elements)?),
            ExprKind::Array2d(rows) => self.rows(rows)?,
            ExprKind::Keyed(array, keys) => self.keyed(array, keys)?,
            ExprKind::Set(members) => self.each(members).and_then(|members| self.set_of(members, span))?,
            ExprKind::ArrayComprehension(comprehension) => Val::list(self.comprehension(comprehension, "")?),
            ExprKind::SetComprehension(comprehension) => {
                self.set_comprehension(comprehension).and_then(|members| self.guarded_set(members, span))?
            }
            ExprKind::If(branches, otherwise) => self.conditional(branches, otherwise.as_deref())?,
            ExprKind::Let(items, body) => {
                self.local_items((items, 0), body, self.locals.len(), self.is_boolean(expr))?
            }
            ExprKind::OpenRange(..) | ExprKind::Error => return Err(self.error(span, "this cannot be evaluated")),
        })
    }

    pub(super) fn each(&mut self, exprs: impl IntoIterator<Item = &'a Expr>) -> Eval<Vec<Val>> {
        exprs.into_iter().map(|expr| self.eval(expr)).collect()
    }

    fn name(&self, name: &Name) -> Eval<Val> {
        let locals = &self.locals[self.frame..];
        self.spend(locals.len() as u64 / 16)?;
        if let Some((_, val)) = locals.iter().rfind(|(local, _)| *local == name.text) {
            return self.copy(val);
        }
        let environment = &self.model.environment;
        match environment.typed.names.values.get(&name.text) {
            Some(&symbol) => match &environment.values[symbol] {
                Some(val) => self.copy(val),
                None if environment.typed.is_for_display(symbol) => Err(self.for_output(name)),
                None => Err(Abort::Reported),
            },

            None => Err(self.for_output(name)),
        }
    }

    pub(super) fn term(&mut self, expr: &'a Expr) -> Eval<Term> {
        self.eval(expr).and_then(|val| self.term_of(val, expr.span))
    }

    pub(super) fn term_of(&self, val: Val, span: Span) -> Eval<Term> {
        match val {
            Val::Scalar(term) => Ok(term),
            _ => Err(self.wrong_type(span, "a single value", &val)),
        }
    }

    /// A Boolean that is never undefined, even where the type check could not tell that it is one.
    pub(super) fn condition(&mut self, expr: &'a Expr) -> Eval<Term> {
        let from = self.conditions.len();
        match self.term(expr) {
            Ok(term) if self.conditions.len() == from => Ok(term),
            result => self.settle(result, from),
        }
    }

    pub(super) fn fixed(&self, term: &Term, span: Span) -> Eval<Value> {
        term.constant().ok_or_else(|| self.error(span, "this must not depend on variables"))
    }

    pub(super) fn set(&mut self, expr: &'a Expr) -> Eval<(Arc<Domain>, Kind)> {
        match self.eval(expr)? {
            Val::Set(members, kind) => Ok((members, kind)),
            other => Err(self.wrong_type(expr.span, "a set", &other)),
        }
    }

    fn string(&mut self, parts: &'a [StringPart]) -> Eval<Val> {
        let mut pieces = Vec::new();
        for part in parts {
            pieces.push(match part {
                StringPart::Text(text) => Val::Text(text.as_str().into()),
                StringPart::Expr(expr) => self.eval(expr)?,
            });
        }
        self.joined(&pieces, "")
    }

    fn conditional(&mut self, branches: &'a [(Expr, Expr)], otherwise: Option<&'a Expr>) -> Eval<Val> {
        // The branches that variables decide between, and the one that is left when none of them is taken.
        let mut open = Vec::new();
        let mut last = otherwise;
        for (test, result) in branches {
            match self.under(Polarity::Mixed, |this| this.condition(test))? {
                Term::Bool(false) => {}
                Term::Bool(true) => {
                    last = Some(result);
                    break;
                }
                test => open.push((test, self.branch_value(result)?)),
            }
        }
        if open.is_empty() {
            return last.map_or(Ok(Val::bool(true)), |result| self.eval(result));
        }
        if open.len() > MAX_DEPTH {
            return Err(limits::too_deep(self.item).into());
        }
        let (mut result, mut needs) =
            last.map_or(Ok((Val::bool(true), Term::Bool(true))), |it| self.branch_value(it))?;
        for (test, (then, then_needs)) in open.into_iter().rev() {
            if (&then_needs, &needs) != (&Term::Bool(true), &Term::Bool(true)) {
                needs = make::choice(self.copy_term(&test)?, then_needs, needs);
            }
            result = match (then, result) {
                (Val::Scalar(then), Val::Scalar(otherwise)) => Val::Scalar(make::choice(test, then, otherwise)),
                (then, otherwise) => self.choice_of_sets(&test, [then, otherwise], branches[0].1.span)?,
            };
        }
        self.conditions.extend(make::parts(needs));
        Ok(result)
    }

    /// A value that is needed only sometimes, and the condition under which it is defined.
    pub(super) fn branch(&mut self, expr: &'a Expr) -> Eval<(Term, Term)> {
        let (val, needs) = self.branch_value(expr)?;
        Ok((self.term_of(val, expr.span)?, needs))
    }

    fn branch_value(&mut self, expr: &'a Expr) -> Eval<(Val, Term)> {
        let from = self.conditions.len();
        let result = self.eval(expr);
        let needs = make::all(self.conditions.drain(from..));
        match result {
            Err(Abort::Undefined(_)) => Ok((Val::int(0), Term::Bool(false))),
            _ => Ok((result?, needs)),
        }
    }
}
