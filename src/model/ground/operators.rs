//! Binary operators.

use itertools::Itertools;

use super::arrays::Pick;
use super::{Eval, Grounder, NODE, Val, make};
use crate::model::typing::bare;
use crate::model::{ArithOp, CompareOp, Domain, Kind, Term, Value, limits};
use crate::syntax::Span;
use crate::syntax::ast::{BinaryOp, Expr, ExprKind};

impl<'a> Grounder<'a> {
    pub(super) fn binary(&mut self, span: Span, op: BinaryOp, left: &'a Expr, right: &'a Expr) -> Eval<Val> {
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
                match self.under(self.context.inner.negated(), |this| this.condition(premise))? {
                    Term::Bool(false) => Term::Bool(true),
                    premise => make::implies(premise, self.condition(result)?),
                }
            }
            BinaryOp::Iff | BinaryOp::Xor => {
                make::equivalent(op == BinaryOp::Iff, self.condition(left)?, self.condition(right)?)
            }
            BinaryOp::Eq if self.model.environment.typed.names.definitions.contains(&self.place(span)) => {
                let equation = self.comparison(CompareOp::Eq, left, right)?;
                self.beyond_definition(equation)?
            }
            BinaryOp::Eq => self.comparison(CompareOp::Eq, left, right)?,
            BinaryOp::Ne => self.comparison(CompareOp::Ne, left, right)?,
            BinaryOp::Lt => self.comparison(CompareOp::Lt, left, right)?,
            BinaryOp::Le => self.comparison(CompareOp::Le, left, right)?,
            BinaryOp::Gt => self.comparison(CompareOp::Gt, left, right)?,
            BinaryOp::Ge => self.comparison(CompareOp::Ge, left, right)?,
            BinaryOp::In => self.membership(left, right)?,
            BinaryOp::Add
            | BinaryOp::Sub
            | BinaryOp::Mul
            | BinaryOp::Div
            | BinaryOp::Mod
            | BinaryOp::Pow
            | BinaryOp::FloatDiv => {
                return self.calculation(span, op, left, right);
            }
            BinaryOp::Concat => return self.concatenation(left, right),
            BinaryOp::Range => return self.range(left, 0, right, 0),
            BinaryOp::RangeExcludingStart => return self.range(left, 1, right, 0),
            BinaryOp::RangeExcludingEnd => return self.range(left, 0, right, 1),
            BinaryOp::RangeExcludingBoth => return self.range(left, 1, right, 1),
            _ => {
                let (left, right) = (self.eval(left)?, self.eval(right)?);
                return self.set_operation(op, &left, &right, span);
            }
        }))
    }

    fn calculation(&mut self, span: Span, op: BinaryOp, left: &'a Expr, right: &'a Expr) -> Eval<Val> {
        let (first, second) = (self.eval(left)?, self.eval(right)?);
        if op == BinaryOp::FloatDiv || matches!(first, Val::Float(_)) || matches!(second, Val::Float(_)) {
            return self.float_arith(span, op, &first, &second);
        }
        let (first, second) = (self.term_of(first, left.span)?, self.term_of(second, right.span)?);
        let op = match op {
            BinaryOp::Add => ArithOp::Add,
            BinaryOp::Sub => ArithOp::Sub,
            BinaryOp::Mul => ArithOp::Mul,
            BinaryOp::Div => ArithOp::Div,
            BinaryOp::Mod => ArithOp::Mod,
            _ => return self.power(span, first, second).map(Val::Scalar),
        };
        self.arith(span, op, first, second).map(Val::Scalar)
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

    pub(super) fn power(&mut self, span: Span, base: Term, exponent: Term) -> Eval<Term> {
        if let Some(exponent) = exponent.constant() {
            return self.fixed_power(span, &base, exponent);
        }
        self.require_defined(&base)?;
        let (base, estimate) = (make::shared(base), self.estimate(&exponent));
        self.spend(estimate.high.abs_diff(estimate.low))?;
        let power = |exponent: Value| match base.constant() {
            Some(0) if exponent < 0 => Ok(Term::Arith(ArithOp::Div, Term::Int(1).into(), Term::Int(0).into())),
            _ => self.fixed_power(span, &base, exponent),
        };
        let powers = (estimate.low..=estimate.high).map(power).try_collect()?;
        Ok(Term::Element(Box::new(make::arith(ArithOp::Add, exponent, Term::Int(1 - estimate.low))), powers))
    }

    fn fixed_power(&self, span: Span, base: &Term, exponent: Value) -> Eval<Term> {
        let factors = match base.constant() {
            // One over a power is 0 unless the base is 1 or -1, so only the parity matters.
            _ if exponent < 0 => {
                return self.arith(span, ArithOp::Div, Term::Int(1), self.fixed_power(span, base, 2 + exponent % 2)?);
            }
            Some(-1..=1) if exponent != 0 => 2 - exponent % 2,
            _ if exponent > Value::from(Value::BITS) => return Err(limits::overflow(self.place(span)).into()),
            _ => exponent,
        };
        (0..factors).try_fold(Term::Int(1), |so_far, _| self.arith(span, ArithOp::Mul, so_far, self.copy_term(base)?))
    }

    fn range(&mut self, low: &'a Expr, above: Value, high: &'a Expr, below: Value) -> Eval<Val> {
        let (first, last) = (self.term(low)?, self.term(high)?);
        self.spend(NODE)?;
        let kind = Some(self.kind_of(&first)).filter(|&kind| kind == self.kind_of(&last)).unwrap_or(Kind::Int);
        if let Some((first, last)) = first.constant().zip(last.constant()) {
            return Ok(Val::set(Domain::range(first + above, last - below), kind));
        }
        let first = make::arith(ArithOp::Add, first, Term::Int(above));
        self.variable_range(first, make::arith(ArithOp::Sub, last, Term::Int(below)), kind)
    }

    pub(super) fn set_operation(&self, op: BinaryOp, left: &Val, right: &Val, span: Span) -> Eval<Val> {
        let (&Val::Set(ref a, a_kind), &Val::Set(ref b, b_kind)) = (left, right) else {
            return self.variable_set_operation(op, left, right, span);
        };
        self.spend((a.ranges().len() + b.ranges().len()) as u64)?;
        let members = match op {
            BinaryOp::Subset => return Ok(Val::bool(a.without(b).is_empty())),
            BinaryOp::Superset => return Ok(Val::bool(b.without(a).is_empty())),
            BinaryOp::Union => a.union(b),
            BinaryOp::Intersect => a.intersection(b),
            BinaryOp::Diff => a.without(b),
            _ => a.without(b).union(&b.without(a)),
        };
        let kind = match () {
            () if a.is_empty() => b_kind,
            () if b.is_empty() || a_kind == b_kind => a_kind,
            () => Kind::Int,
        };
        Ok(Val::set(members, kind))
    }

    fn membership(&mut self, member: &'a Expr, within: &'a Expr) -> Eval<Term> {
        let member = self.term(member)?;
        let container = match &bare(within).kind {
            ExprKind::Binary(BinaryOp::Range, low, high) => {
                let (low, high) = (self.term(low)?, self.term(high)?);
                return Ok(match low.constant().zip(high.constant()) {
                    Some((low, high)) => make::within(member, Domain::range(low, high)),
                    None => make::all([
                        self.compare(CompareOp::Le, &low, &member)?,
                        self.compare(CompareOp::Le, &member, &high)?,
                    ]),
                });
            }
            ExprKind::Index(array, indices) => {
                let (array, picks) = self.picks(array, indices)?;
                if picks.iter().any(|pick| matches!(pick, Pick::Variable(_))) {
                    // The variable picks among the outcomes for all the sets.
                    let outcome =
                        |set: &Val| self.copy_term(&member).and_then(|it| self.holds(set.clone(), it, within.span));
                    let outcomes = array.elements.iter().map(outcome).map_ok(Val::Scalar).try_collect()?;
                    let outcomes = self.array_of(Val::array(array.axes.clone(), outcomes), within.span)?;
                    return self.picked(&outcomes, &picks, within.span).and_then(|it| self.term_of(it, within.span));
                }
                self.picked(&array, &picks, within.span)?
            }
            ExprKind::Set(members) => self.each(members).and_then(|members| self.container(members, within.span))?,
            ExprKind::SetComprehension(comprehension) => match self.set_comprehension(comprehension)? {
                members if members.iter().all(|(guard, _)| *guard == Term::Bool(true)) => {
                    self.container(members.into_iter().map(|(_, member)| member).collect(), within.span)?
                }
                members => self.guarded_set(members, within.span)?,
            },
            _ => self.eval(within)?,
        };
        self.holds(container, member, within.span)
    }

    /// A set, or a list where the members depend on variables.
    fn container(&mut self, members: Vec<Val>, span: Span) -> Eval<Val> {
        self.spend(NODE)?;
        let has_variables = members.iter().any(|it| matches!(it, Val::Scalar(term) if term.constant().is_none()));
        if has_variables { Ok(Val::list(members)) } else { self.set_of(members, span) }
    }

    fn holds(&mut self, container: Val, member: Term, span: Span) -> Eval<Term> {
        self.spend(1)?;
        match (member, container) {
            (member, Val::Set(set, _)) => match member.constant() {
                Some(value) => Ok(Term::Bool(set.contains(value))),
                None => Ok(make::within(member, self.copy_set(&set)?)),
            },
            (member, Val::VarSet(members, _)) => {
                self.require_defined(&member)?;
                self.contains(&members, member)
            }
            (member, list) => {
                let terms = self.defined_terms(list, span)?;
                Ok(make::any(self.matches(&terms, &member)?))
            }
        }
    }

    fn comparison(&mut self, op: CompareOp, left: &'a Expr, right: &'a Expr) -> Eval<Term> {
        match (self.eval(left)?, self.eval(right)?) {
            (Val::Scalar(left), Val::Scalar(right)) => Ok(make::compare(op, left, right)),
            (first, second) if matches!(first, Val::Float(_)) || matches!(second, Val::Float(_)) => {
                self.float_comparison(op, &first, &second, left.span.to(right.span))
            }
            (first, second) if op == CompareOp::Eq => self.equality(&first, &second, left.span.to(right.span)),
            (first, second)
                if op == CompareOp::Ne
                    && !first.entries().iter().chain(second.entries()).any(|it| matches!(it, Val::Blank)) =>
            {
                self.equality(&first, &second, left.span.to(right.span)).map(make::not)
            }
            (first, second) if first.is_set() => self.set_order(op, &first, &second, left.span.to(right.span)),
            (Val::Text(first), Val::Text(second)) => Ok(Term::Bool(op.apply(first.cmp(&second) as Value, 0))),
            (Val::Scalar(_), other) => Err(self.wrong_type(right.span, "a single value", &other)),
            (other, _) => Err(self.wrong_type(left.span, "a single value", &other)),
        }
    }

    pub(super) fn equality(&self, left: &Val, right: &Val, span: Span) -> Eval<Term> {
        match (left, right) {
            (Val::Blank, _) | (_, Val::Blank) => Ok(Term::Bool(true)),
            (Val::Scalar(a), Val::Scalar(b)) => self.compare(CompareOp::Eq, a, b),
            (Val::Set(a, _), Val::Set(b, _)) => self.spend(a.ranges().len() as u64).map(|()| Term::Bool(a == b)),
            (Val::VarSet(..), _) | (_, Val::VarSet(..)) => {
                self.term_of(self.variable_set_operation(BinaryOp::Eq, left, right, span)?, span)
            }
            (Val::Float(_), _) | (_, Val::Float(_)) => self.float_comparison(CompareOp::Eq, left, right, span),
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
}
