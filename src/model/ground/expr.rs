//! Operators, names and conditionals.

use std::sync::Arc;

use itertools::Itertools;

use super::value::has_partial_operator;
use super::{Eval, Grounder, Halt, NODE, Val, make};
use crate::model::limits::{self, MAX_DEPTH, MAX_VALUE};
use crate::model::{ArithOp, Code, CompareOp, Domain, Kind, Problem, Term, Value};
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
        self.depth += 1;
        let result = self.eval_kind(expr);
        self.depth -= 1;
        self.locals.truncate(locals);
        let (is_doubtful, is_new_node) = match &result {
            Ok(Val::Scalar(term)) => (matches!(term, Term::Element(..)), term.constant().is_none()),
            Err(Halt::Undefined(_)) => (true, false),
            _ => (false, false),
        };
        self.spend(if is_new_node { NODE } else { 1 })?;
        if (is_doubtful || self.conditions.len() > conditions) && self.is_boolean(expr) {
            let result = result.and_then(|val| self.term_of(val, expr.span));
            return self.settle(result, conditions).map(Val::Scalar);
        }
        result
    }

    fn is_boolean(&self, expr: &Expr) -> bool {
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
            Err(Halt::Undefined(cause)) => {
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
            ExprKind::Bool(value) => Val::bool(*value),
            ExprKind::String(parts) => self.string(parts)?,
            ExprKind::Name(name) => self.name(name)?,
            ExprKind::Placeholder(name) => Val::Scalar(self.placeholder(&name.text)?),
            ExprKind::Anonymous => Val::Blank,
            ExprKind::Paren(inner) | ExprKind::Annotated(inner, _) => self.eval(inner)?,
            ExprKind::Unary(UnaryOp::Not, inner) => Val::Scalar(make::not(self.condition(inner)?)),
            ExprKind::Unary(UnaryOp::Minus, inner) => Val::Scalar(make::negative(self.term(inner)?)),
            ExprKind::Unary(UnaryOp::Plus, inner) => self.eval(inner)?,
            ExprKind::Binary(op, left, right) => self.binary(span, *op, left, right)?,
            ExprKind::Call(name, arguments) => self.call(span, name, arguments)?,
            ExprKind::GeneratorCall(name, comprehension) => self.generator_call(span, name, comprehension)?,
            ExprKind::Index(array, indices) => self.index(array, indices)?,
            ExprKind::Array(elements) => Val::list(self.each(elements)?),
            ExprKind::Array2d(rows) => self.rows(rows)?,
            ExprKind::Set(members) => self.each(members).and_then(|members| self.set_of(members, span))?,
            ExprKind::ArrayComprehension(comprehension) => Val::list(self.comprehension(comprehension, "")?),
            ExprKind::SetComprehension(comprehension) => {
                self.comprehension(comprehension, "").and_then(|members| self.set_of(members, span))?
            }
            ExprKind::If(branches, otherwise) => self.conditional(branches, otherwise.as_deref())?,
            ExprKind::Let(items, body) => self.local_items(items, body)?,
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
                None if environment.typed.is_for_display(symbol) => {
                    let title = format!("`{}` is for output, so the model cannot depend on it", name.text);
                    Err(Problem::new(Code::Unsupported, self.place(name.span), title).into())
                }
                None => Err(Halt::Reported),
            },
            None => Err(self.error(name.span, format!("`{}` has no value", name.text))),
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

    fn set_of(&self, members: Vec<Val>, span: Span) -> Eval<Val> {
        let terms: Vec<Term> = members.into_iter().map(|member| self.term_of(member, span)).try_collect()?;
        let kind = terms.iter().map(|term| self.kind_of(term)).all_equal_value().unwrap_or(Kind::Int);
        Ok(Val::set(terms.iter().map(|term| self.fixed(term, span)).try_collect()?, kind))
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

    fn binary(&mut self, span: Span, op: BinaryOp, left: &'a Expr, right: &'a Expr) -> Eval<Val> {
        let arithmetic = |this: &mut Self, op| {
            let (left, right) = (this.term(left)?, this.term(right)?);
            this.arith(span, op, left, right)
        };
        Ok(Val::Scalar(match op {
            BinaryOp::And => match self.condition(left)? {
                decided @ Term::Bool(false) => decided,
                left => make::all([left, self.condition(right)?]),
            },
            BinaryOp::Or => match self.condition(left)? {
                decided @ Term::Bool(true) => decided,
                left => make::any([left, self.condition(right)?]),
            },
            BinaryOp::Implies | BinaryOp::ImpliedBy => {
                let (premise, result) = if op == BinaryOp::Implies { (left, right) } else { (right, left) };
                match self.condition(premise)? {
                    Term::Bool(false) => Term::Bool(true),
                    premise => make::implies(premise, self.condition(result)?),
                }
            }
            BinaryOp::Iff | BinaryOp::Xor => {
                make::equivalent(op == BinaryOp::Iff, self.condition(left)?, self.condition(right)?)
            }
            BinaryOp::Eq => self.comparison(CompareOp::Eq, left, right)?,
            BinaryOp::Ne => self.comparison(CompareOp::Ne, left, right)?,
            BinaryOp::Lt => self.comparison(CompareOp::Lt, left, right)?,
            BinaryOp::Le => self.comparison(CompareOp::Le, left, right)?,
            BinaryOp::Gt => self.comparison(CompareOp::Gt, left, right)?,
            BinaryOp::Ge => self.comparison(CompareOp::Ge, left, right)?,
            BinaryOp::In => self.membership(left, right)?,
            BinaryOp::Add => arithmetic(self, ArithOp::Add)?,
            BinaryOp::Sub => arithmetic(self, ArithOp::Sub)?,
            BinaryOp::Mul => arithmetic(self, ArithOp::Mul)?,
            BinaryOp::Div => arithmetic(self, ArithOp::Div)?,
            BinaryOp::Mod => arithmetic(self, ArithOp::Mod)?,
            BinaryOp::Pow => {
                let (base, exponent) = (self.term(left)?, self.term(right)?);
                self.power(span, base, &exponent)?
            }
            BinaryOp::Concat => return self.concatenation(left, right),
            BinaryOp::Range => return self.range(left, 0, right, 0),
            BinaryOp::RangeExcludingStart => return self.range(left, 1, right, 0),
            BinaryOp::RangeExcludingEnd => return self.range(left, 0, right, 1),
            BinaryOp::RangeExcludingBoth => return self.range(left, 1, right, 1),
            _ => return self.set_operation(op, left, right),
        }))
    }

    pub(super) fn arith(&self, span: Span, op: ArithOp, left: Term, right: Term) -> Eval<Term> {
        if matches!(op, ArithOp::Div | ArithOp::Mod) && right.constant() == Some(0) {
            return Err(self.undefined(span, "division by zero"));
        }
        let is_constant = left.constant().is_some() && right.constant().is_some();
        let term = make::arith(op, left, right);
        if is_constant && term.constant().is_none() {
            return Err(limits::overflow(self.place(span)).into());
        }
        Ok(term)
    }

    pub(super) fn power(&self, span: Span, base: Term, exponent: &Term) -> Eval<Term> {
        let exponent = self.fixed(exponent, span)?;
        let factors = match base.constant() {
            Some(0) if exponent < 0 => return Err(self.undefined(span, "division by zero")),
            Some(-1..=1) if exponent != 0 => 2 - exponent.rem_euclid(2),
            _ if exponent > Value::from(Value::BITS) => return Err(limits::overflow(self.place(span)).into()),
            _ => exponent.abs().min(Value::from(Value::BITS)),
        };
        if exponent < 0 && base.constant().is_some_and(|base| base.abs() > 1) {
            return Ok(Term::Int(0));
        }
        let power = (0..factors)
            .try_fold(Term::Int(1), |so_far, _| self.arith(span, ArithOp::Mul, so_far, self.copy_term(&base)?))?;
        if exponent < 0 { self.arith(span, ArithOp::Div, Term::Int(1), power) } else { Ok(power) }
    }

    fn range(&mut self, low: &'a Expr, above: Value, high: &'a Expr, below: Value) -> Eval<Val> {
        let (first, last) = (self.term(low)?, self.term(high)?);
        let members = Domain::range(self.fixed(&first, low.span)? + above, self.fixed(&last, high.span)? - below);
        let kind = self.kind_of(&first);
        Ok(Val::set(members, if kind == self.kind_of(&last) { kind } else { Kind::Int }))
    }

    fn set_operation(&mut self, op: BinaryOp, left: &'a Expr, right: &'a Expr) -> Eval<Val> {
        let ((a, a_kind), (b, b_kind)) = (self.set(left)?, self.set(right)?);
        self.spend((a.ranges().len() + b.ranges().len()) as u64)?;
        let members = match op {
            BinaryOp::Subset => return Ok(Val::bool(a.without(&b).is_empty())),
            BinaryOp::Superset => return Ok(Val::bool(b.without(&a).is_empty())),
            BinaryOp::Union => a.union(&b),
            BinaryOp::Intersect => a.intersection(&b),
            BinaryOp::Diff => a.without(&b),
            _ => a.without(&b).union(&b.without(&a)),
        };
        let kind = match () {
            () if a.is_empty() => b_kind,
            () if b.is_empty() || a_kind == b_kind => a_kind,
            () => Kind::Int,
        };
        Ok(Val::set(members, kind))
    }

    fn membership(&mut self, member: &'a Expr, within: &'a Expr) -> Eval<Term> {
        match (self.term(member)?, self.eval(within)?) {
            (member, Val::Set(set, _)) => match member.constant() {
                Some(value) => Ok(Term::Bool(set.contains(value))),
                None => Ok(make::within(member, self.copy_set(&set)?)),
            },
            (member, list) => {
                let terms = self.defined_terms(list, within.span)?;
                Ok(make::any(self.matches(&terms, &member)?))
            }
        }
    }

    fn comparison(&mut self, op: CompareOp, left: &'a Expr, right: &'a Expr) -> Eval<Term> {
        match (self.eval(left)?, self.eval(right)?) {
            (Val::Scalar(left), Val::Scalar(right)) => Ok(make::compare(op, left, right)),
            (first, second) if op == CompareOp::Eq => self.equality(&first, &second, left.span.to(right.span)),
            (first, second)
                if op == CompareOp::Ne
                    && !first.entries().iter().chain(second.entries()).any(|it| matches!(it, Val::Blank)) =>
            {
                self.equality(&first, &second, left.span.to(right.span)).map(make::not)
            }
            (Val::Scalar(_), other) => Err(self.wrong_type(right.span, "a single value", &other)),
            (other, _) => Err(self.wrong_type(left.span, "a single value", &other)),
        }
    }

    fn equality(&self, left: &Val, right: &Val, span: Span) -> Eval<Term> {
        match (left, right) {
            (Val::Blank, _) | (_, Val::Blank) => Ok(Term::Bool(true)),
            (Val::Scalar(a), Val::Scalar(b)) => self.compare(CompareOp::Eq, a, b),
            (Val::Set(a, _), Val::Set(b, _)) => self.spend(a.ranges().len() as u64).map(|()| Term::Bool(a == b)),
            (Val::Text(a), Val::Text(b)) => Ok(Term::Bool(a == b)),
            (Val::Array(a), Val::Array(b)) => {
                self.same_indices(&a.axes, &b.axes, span)?;
                let pairs = a.elements.iter().zip(&b.elements).map(|(a, b)| self.equality(a, b, span));
                pairs.process_results(|pairs| make::all(pairs))
            }
            _ => Err(self.wrong_type(span, "two values of one type", left)),
        }
    }

    pub(super) fn compare(&self, op: CompareOp, left: &Term, right: &Term) -> Eval<Term> {
        self.spend(2 * NODE)?;
        Ok(make::compare(op, self.copy_term(left)?, self.copy_term(right)?))
    }

    fn conditional(&mut self, branches: &'a [(Expr, Expr)], otherwise: Option<&'a Expr>) -> Eval<Val> {
        // The branches that variables decide between, and the one that is left when none of them is taken.
        let mut open = Vec::new();
        let mut last = otherwise;
        for (test, result) in branches {
            match self.condition(test)? {
                Term::Bool(false) => {}
                Term::Bool(true) => {
                    last = Some(result);
                    break;
                }
                test => open.push((test, self.branch(result)?)),
            }
        }
        if open.is_empty() {
            return last.map_or(Ok(Val::bool(true)), |result| self.eval(result));
        }
        if open.len() > MAX_DEPTH {
            return Err(limits::too_deep(self.item).into());
        }
        let (mut result, mut needs) = last.map_or(Ok((Term::Bool(true), Term::Bool(true))), |it| self.branch(it))?;
        for (test, (then, then_needs)) in open.into_iter().rev() {
            if (&then_needs, &needs) != (&Term::Bool(true), &Term::Bool(true)) {
                needs = make::choice(self.copy_term(&test)?, then_needs, needs);
            }
            result = make::choice(test, then, result);
        }
        self.conditions.extend(make::parts(needs));
        Ok(Val::Scalar(result))
    }

    /// A value that is needed only sometimes, and the condition under which it is defined.
    pub(super) fn branch(&mut self, expr: &'a Expr) -> Eval<(Term, Term)> {
        let from = self.conditions.len();
        let result = self.term(expr);
        let needs = make::all(self.conditions.drain(from..));
        match result {
            Err(Halt::Undefined(_)) => Ok((Term::Int(0), Term::Bool(false))),
            _ => Ok((result?, needs)),
        }
    }
}
