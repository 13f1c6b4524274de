//! Values that equations give to a `var int`.
//!
//! The equations of a top-level variable stay constraints as well, so one that defines nothing is never lost.

use std::sync::Arc;

use super::arrays::Pick;
use super::bindings::Shape;
use super::polarity::Polarity;
use super::value::{Axis, cell_count};
use super::{Abort, Eval, Grounder, NODE, Val, make};
use crate::model::typing::{Equation, conjuncts, definition_in};
use crate::model::{CompareOp, Term};
use crate::syntax::ast::{Expr, Generator, LetItem, Name};

impl<'a> Grounder<'a> {
    /// An array whose elements are defined one by one. Each may use those that are defined before it.
    pub(super) fn elementwise(&mut self, name: &'a Name, shape: &Shape, equations: &'a [Equation]) -> Eval<Val> {
        let axes: Vec<Axis> = shape.axes.iter().flatten().copied().collect();
        self.spend(cell_count(&axes).saturating_mul(NODE))?;
        let (mut missing, local) = (cell_count(&axes) as usize, self.locals.len());
        self.locals.push((&name.text, Val::array(axes.clone(), vec![Val::Pending; missing])));
        for equation in equations {
            if missing == 0 {
                break;
            }
            self.file = equation.file;
            self.in_loops(&equation.loops, &mut |this| {
                missing -= usize::from(this.define_element(local, &axes, equation)?);
                Ok(())
            })?;
        }
        let val = self.locals.swap_remove(local).1;
        if missing == 0 { Ok(val) } else { Err(self.used_too_early()) }
    }

    /// Leaves out the turns that depend on variables.
    fn in_loops(&mut self, loops: &'a [Arc<[Generator]>], visit: &mut dyn FnMut(&mut Self) -> Eval<()>) -> Eval<()> {
        let Some((outer, inner)) = loops.split_first() else { return visit(self) };
        self.for_each_turn(outer, &mut |this, guards| {
            if guards.is_empty() { this.in_loops(inner, visit) } else { Ok(()) }
        })
    }

    /// Whether it gave a value to an element of the array in `self.locals[local]`.
    fn define_element(&mut self, local: usize, axes: &[Axis], equation: &'a Equation) -> Eval<bool> {
        let mut offset = 0;
        for (&axis, index) in axes.iter().zip(&equation.indices) {
            let Pick::At(at) = self.pick(axis, index)? else { return Ok(false) };
            offset = offset * axis.size() as usize + at.abs_diff(axis.low) as usize;
        }
        if !matches!(self.locals[local].1.entries()[offset], Val::Pending) {
            return Ok(false);
        }
        let term = self.term(&equation.value)?;
        self.require_defined(&term)?;
        if let Val::Array(array) = &mut self.locals[local].1 {
            Arc::make_mut(array).elements[offset] = Val::Scalar(make::shared(term));
        }
        Ok(true)
    }

    /// What an equation still demands, once it has served as a definition.
    pub(super) fn beyond_definition(&mut self, equation: Term) -> Eval<Term> {
        let mut rest = Vec::new();
        for part in make::parts(equation) {
            match &part {
                // The definition demands that its value is defined, but a variable index on the other side is new.
                Term::Compare(CompareOp::Eq, left, right) if left.unshared() == right.unshared() => {
                    if matches!(**left, Term::Element(..)) {
                        self.require_defined(left)?;
                    }
                }
                _ => rest.push(part),
            }
        }
        Ok(make::all(rest))
    }

    /// The locals from `first` on that wait for an equation.
    pub(super) fn pending_locals(&self, first: usize) -> Eval<Vec<usize>> {
        self.spend((self.locals.len() - first) as u64 / 16)?;
        Ok((first..self.locals.len()).filter(|&at| matches!(self.locals[at].1, Val::Pending)).collect())
    }

    /// Defines the pending locals from `first` on by the equations in `constraint`, and gives the rest of it.
    pub(super) fn define_locals(&mut self, constraint: &'a Expr, items: &'a [LetItem], first: usize) -> Eval<Term> {
        if self.pending_locals(first)?.is_empty() {
            return self.condition(constraint);
        }
        let mut rest = Vec::new();
        for part in conjuncts(constraint) {
            let mut pending = self.pending_locals(first)?.into_iter();
            match pending.find_map(|at| Some((at, definition_in(part, self.locals[at].0)?))) {
                Some((at, value)) => {
                    let val = self.under(Polarity::Mixed, |this| this.eval(value))?;
                    let declaration = items.iter().find_map(|item| match item {
                        LetItem::Declaration(it) if it.name.text == self.locals[at].0 => Some(it),
                        _ => None,
                    });
                    let shape = self.shape(&declaration.ok_or(Abort::Reported)?.ty)?;
                    self.locals[at].1 = self.conform(val, &shape, value.span)?;
                }
                None => rest.push(part),
            }
        }
        rest.into_iter().map(|part| self.condition(part)).collect::<Eval<Vec<_>>>().map(make::all)
    }
}
