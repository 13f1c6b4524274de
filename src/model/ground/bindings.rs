//! Giving values to names: `let`, and calls of the model's own functions.

use std::mem;
use std::sync::Arc;

use super::polarity::{Context, Polarity};
use super::value::Axis;
use super::{Eval, Grounder, Val, make};
use crate::model::typing::{Role, bare};
use crate::model::{Domain, Kind, Term};
use crate::syntax::Span;
use crate::syntax::ast::{
    BaseType, Comprehension, Declaration, Expr, ExprKind, Function, ItemKind, LetItem, Name, Type,
};

/// The steps for making a call, and for each argument.
const CALL: u64 = 2;

/// A declared type, evaluated.
pub(super) struct Shape {
    /// `None` where any index set will do.
    pub axes: Vec<Option<Axis>>,
    pub domain: Option<Arc<Domain>>,
    pub kind: Option<Kind>,
    pub is_float: bool,
}

impl<'a> Grounder<'a> {
    pub(super) fn shape(&mut self, ty: &'a Type) -> Eval<Shape> {
        let mut axes = Vec::new();
        for index in &ty.indices {
            axes.push(match index {
                BaseType::Domain(expr) => {
                    Some(self.set(expr).and_then(|(set, kind)| self.axis_of(&set, kind, expr.span))?)
                }
                _ => None,
            });
        }
        let (domain, kind) = match &ty.base {
            BaseType::Domain(expr) => self.set(expr).map(|(set, kind)| (Some(set), Some(kind)))?,
            BaseType::Int => (None, Some(Kind::Int)),
            BaseType::Bool => (None, Some(Kind::Bool)),
            _ => (None, None),
        };
        Ok(Shape { axes, domain, kind, is_float: matches!(ty.base, BaseType::Float) })
    }

    /// `val` with the declared index sets. It is defined only where it lies in the declared domain.
    pub(super) fn conform(&mut self, mut val: Val, shape: &Shape, span: Span) -> Eval<Val> {
        if !shape.axes.is_empty() {
            let mut array = self.array_of(val, span)?;
            let own = array.axes.iter().copied().chain(std::iter::repeat(Axis::counting(0)));
            let axes: Vec<Axis> = shape.axes.iter().zip(own).map(|(declared, own)| declared.unwrap_or(own)).collect();
            if !array.elements.is_empty() || axes.iter().all(|axis| axis.size() > 0) {
                self.same_indices(&axes, &array.axes, span)?;
            }
            if shape.axes.iter().any(Option::is_some) {
                array = self.array_of(Val::array(axes, self.elements_of(Val::Array(array), span)?), span)?;
            }
            val = Val::Array(array);
        }
        if shape.is_float {
            return self.as_floats(val, span);
        }
        self.require_all_defined(&val)?;
        if let Some(domain) = &shape.domain {
            val.entries().iter().try_for_each(|entry| self.require_within(entry, domain, shape.kind, span))?;
        }
        let val = match (val, shape.kind) {
            (Val::Scalar(term), Some(kind)) => Val::Scalar(term.constant().map_or(term, |value| Term::of(kind, value))),
            (Val::Set(members, _), Some(kind)) => Val::Set(members, kind),
            (val, _) => val,
        };
        Ok(val.shared())
    }

    fn require_within(&mut self, val: &Val, domain: &Domain, kind: Option<Kind>, span: Span) -> Eval<()> {
        self.spend(1)?;
        let outsider = match val {
            Val::Scalar(term) if term.constant().is_none() => {
                let condition = make::within(self.copy_term(term)?, self.copy_set(domain)?);
                let is_implied = match term {
                    Term::Var(var) => self.variable(*var).is_some_and(|it| it.domain.without(domain).is_empty()),
                    _ => self.estimate(&condition).always_holds(),
                };
                self.conditions.extend((!is_implied).then_some(condition));
                None
            }
            Val::Scalar(term) => term.constant().filter(|&value| !domain.contains(value)),
            Val::VarSet(members, _) => {
                for (_, condition) in members.iter().filter(|(value, _)| !domain.contains(*value)) {
                    self.conditions.push(make::not(self.copy_term(condition)?));
                }
                None
            }
            Val::Set(members, _) => self.copy_set(members)?.without(domain).nth(0),
            _ => None,
        };
        let kind = kind.unwrap_or(Kind::Int);
        outsider.map_or(Ok(()), |value| Err(self.undefined(span, self.model.outside_text(kind, value, domain))))
    }

    fn bind(&mut self, declaration: &'a Declaration, val: Val, span: Span) -> Eval<()> {
        let shape = self.shape(&declaration.ty)?;
        let val = self.conform(val, &shape, span)?;
        self.locals.push((&declaration.name.text, val));
        Ok(())
    }

    pub(super) fn is_defined_by_equation(&self, declaration: &Declaration) -> bool {
        self.notes().defined_locals.contains(&self.place(declaration.name.span))
    }

    /// Goes on with the item numbered `next`. The locals of this `let` start at `first`.
    pub(super) fn local_items(
        &mut self,
        (items, next): (&'a [LetItem], usize),
        body: &'a Expr,
        first: usize,
        is_condition: bool,
    ) -> Eval<Val> {
        for (at, item) in items.iter().enumerate().skip(next) {
            let declaration = match item {
                LetItem::Declaration(declaration) => declaration,
                LetItem::Constraint(constraint) => {
                    match self.under(self.context.own, |this| this.define_locals(constraint, items, first))? {
                        Term::Bool(false) => {
                            return Err(self.undefined(constraint.span, "this local constraint never holds"));
                        }
                        condition => self.conditions.extend(make::parts(condition)),
                    }
                    continue;
                }
            };
            if let Some(value) = &declaration.value {
                let val = self.under(Polarity::Mixed, |this| this.eval(value))?;
                self.bind(declaration, val, value.span)?;
                continue;
            }
            self.check_polarity(declaration)?;
            let val = match self.shape(&declaration.ty)? {
                _ if self.is_defined_by_equation(declaration) => Val::Pending,
                shape if is_condition && self.tries_each_value(declaration, &shape, &items[at + 1..]) => {
                    return self.for_some_value((declaration, shape), (items, at + 1), body, first).map(Val::Scalar);
                }
                shape => self.hide(declaration, &shape)?,
            };
            self.locals.push((&declaration.name.text, val));
        }
        if self.pending_locals(first)?.is_empty() {
            self.eval(body)
        } else {
            self.define_locals(body, items, first).map(Val::Scalar)
        }
    }

    pub(super) fn call(&mut self, span: Span, name: &Name, arguments: &'a [Expr]) -> Eval<Val> {
        if let [only] = arguments
            && let ExprKind::ArrayComprehension(comprehension) = &bare(only).kind
        {
            return self.generator_call(span, name, comprehension);
        }
        if matches!(name.text.as_str(), "assert" | "trace") && !self.notes().calls.contains_key(&self.place(span)) {
            return self.lazy_builtin(span, &name.text, arguments);
        }
        let arguments = self.each(arguments)?;
        self.apply(span, name, arguments)
    }

    pub(super) fn generator_call(&mut self, span: Span, name: &Name, comprehension: &'a Comprehension) -> Eval<Val> {
        let list = Val::list(self.comprehension(comprehension, &name.text)?);
        self.apply(span, name, vec![list])
    }

    fn apply(&mut self, span: Span, name: &Name, arguments: Vec<Val>) -> Eval<Val> {
        let Some(&symbol) = self.notes().calls.get(&self.place(span)) else {
            return self.library_call(span, &name.text, arguments);
        };
        let typed = &self.model.environment.typed;
        if let Role::Constructor { .. } = typed.names.symbols[symbol].role {
            return self.construct(symbol, arguments, span);
        }
        if typed.is_unchecked(symbol) {
            return Err(self.for_output(name));
        }
        self.spend(CALL * (1 + arguments.len() as u64))?;
        let item = typed.names.symbols[symbol].item;
        let ItemKind::Function(function) = &self.model.sources.item(item).kind else {
            return Err(super::Abort::Reported);
        };
        let outer = (mem::replace(&mut self.file, item.0), mem::replace(&mut self.frame, self.locals.len()));
        let (context, conditions, hidden) = (self.context, self.conditions.len(), self.hidden.variables.len());
        let is_total = function.result.as_ref().is_some_and(|ty| !matches!(ty.base, BaseType::Bool))
            && function
                .annotations
                .iter()
                .any(|it| matches!(&it.kind, ExprKind::Name(name) if name.text == "promise_total"));
        self.context = if is_total { Context::ROOT } else { Context { inner: context.own, ..context } };
        let result = self.function_body(function, arguments);
        // The hidden variables of a total function have values that fit, whatever is asked of its result.
        if is_total && self.hidden.variables.len() > hidden && result.is_ok() {
            self.demands.extend(self.conditions.drain(conditions..));
        }
        self.context = context;
        (self.file, self.frame) = outer;
        result
    }

    fn function_body(&mut self, function: &'a Function, arguments: Vec<Val>) -> Eval<Val> {
        for (parameter, argument) in function.parameters.iter().zip(arguments) {
            self.bind(parameter, argument, parameter.span)?;
        }
        let Some(body) = &function.body else { return Err(self.error(function.name.span, "this has no body")) };
        let val = self.eval(body)?;
        match &function.result {
            Some(result) if !result.indices.is_empty() || matches!(result.base, BaseType::Domain(_)) => {
                let mut shape = self.shape(result)?;
                // MiniZinc holds only a fixed result to its declared domain.
                shape.domain = shape.domain.filter(|_| !result.is_var);
                self.conform(val, &shape, body.span)
            }
            _ => Ok(val),
        }
    }
}
