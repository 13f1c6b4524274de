//! Constraints and examples.

use rustc_hash::{FxHashMap, FxHashSet};

use super::value::cell_count;
use super::{Abort, Eval, Grounder, Hiding, NODE, Val, make};
use crate::model::limits::{self, MAX_DEPTH};
use crate::model::{Constraint, Domain, Example, Item, Problem, Term, Value, VarId, bounds};
use crate::syntax::Span;
use crate::syntax::ast::{ExampleBlock, Expr};

impl<'a> Grounder<'a> {
    pub fn constraint(&mut self, expr: &'a Expr) -> Eval<Item> {
        let term = self.condition(expr)?;
        // MiniZinc would warn and find no solution. Nobody means that, so it is an error.
        if let Some(cause) = self.undefined.take_if(|_| term == Term::Bool(false)) {
            return Err(Abort::Error(cause));
        }
        self.item(term)
    }

    /// The latest one that made a condition false.
    pub fn undefined_value(&mut self) -> Option<Problem> {
        self.undefined.take().map(|problem| *problem)
    }

    /// The objective, and what it takes for that to be defined.
    pub fn objective(&mut self, expr: &'a Expr) -> Eval<(Term, Item)> {
        let term = self.term(expr)?;
        self.require_defined(&term)?;
        self.check_size(&term)?;
        let demands = make::all(std::mem::take(&mut self.conditions));
        Ok((term, Item { is_declaration: true, ..self.item(demands)? }))
    }

    pub(super) fn item(&mut self, term: Term) -> Eval<Item> {
        let mut item = Item { place: self.item, is_optional: self.is_optional, ..Item::default() };
        let term = make::all([term].into_iter().chain(self.demands.drain(..)));
        self.split(term, &mut item, &mut FxHashSet::default())?;
        Ok(item)
    }

    /// Adds the smallest parts of `term`. `opened` has the shared terms whose parts are there already.
    pub(super) fn split(&self, term: Term, item: &mut Item, opened: &mut FxHashSet<u128>) -> Eval<()> {
        for part in make::parts(term) {
            match part {
                Term::Shared(shared) if !opened.insert(shared.fingerprint()) => {}
                Term::Shared(shared) => {
                    let (first, globals) = (item.parts.len(), item.globals.len());
                    self.spend(shared.term().size_and_height().0)?;
                    self.split(shared.term().clone(), item, opened)?;
                    if let Some(global) = shared.global().filter(|_| item.globals.len() == globals) {
                        item.globals.push((global.clone(), first..item.parts.len()));
                    }
                }
                _ => {
                    self.check_size(&part)?;
                    let part = Constraint::new(part);
                    self.spend(part.scope.len() as u64 / 8)?;
                    item.parts.push(part);
                }
            }
        }
        Ok(())
    }

    /// Ensures what other layers take for granted: a term can be walked, and its values fit.
    pub(super) fn check_size(&self, term: &Term) -> Eval<()> {
        self.spend(NODE)?;
        if term.size_and_height().1 > MAX_DEPTH {
            return Err(limits::too_deep(self.item).into());
        }
        // A shared term remembers its estimate from before the open variables got their bounds.
        let may_overflow = self.estimate(term).may_overflow && term.estimate(&|var| self.bounds(var)).may_overflow;
        let is_open = |var: VarId| self.variable(var).is_some_and(bounds::is_open);
        if may_overflow && (self.hiding == Hiding::Never || !term.scope().into_iter().any(is_open)) {
            return Err(limits::overflow(self.item).into());
        }
        Ok(())
    }

    pub fn example(&mut self, block: &'a ExampleBlock) -> Eval<Example> {
        let mut values = FxHashMap::default();
        for pair in &block.values {
            let (target, value) = (self.eval(&pair.target)?, self.eval(&pair.value)?);
            if let (Val::Array(target), Val::Array(value)) = (&target, &value) {
                let sizes = |array: &super::value::Array| array.axes.iter().map(|axis| axis.size()).collect::<Vec<_>>();
                let is_flat = sizes(value) == [cell_count(&target.axes)];
                if !is_flat && sizes(target) != sizes(value) {
                    self.same_indices(&target.axes, &value.axes, pair.value.span)?;
                }
            }
            let mut pairs = Vec::new();
            for (target, value) in target.entries().iter().zip(value.entries()) {
                match (target, value) {
                    (Val::VarSet(members, kind), Val::Set(set, _)) => {
                        let possible: Domain = members.iter().map(|&(member, _)| member).collect();
                        if let Some(outsider) = set.without(&possible).nth(0) {
                            return Err(
                                self.error(pair.value.span, self.model.outside_text(*kind, outsider, &possible))
                            );
                        }
                        pairs.extend(
                            members.iter().map(|(it, var)| (Val::Scalar(var.clone()), Val::bool(set.contains(*it)))),
                        );
                    }
                    (Val::VarSet(..), Val::Blank) => {}
                    _ => pairs.push((target.clone(), value.clone())),
                }
            }
            for (target, value) in &pairs {
                self.spend(1)?;
                let Val::Scalar(Term::Var(var)) = *target else {
                    return Err(
                        self.error(pair.target.span, "an example gives values to variables without a definition")
                    );
                };
                let Some(value) = self.value_of(var, value, pair.value.span)? else { continue };
                if values.insert(var, value).is_some_and(|earlier| earlier != value) {
                    let name = &self.model.variables[var.index()].name;
                    return Err(self.error(pair.target.span, format!("`{name}` is given two different values")));
                }
            }
        }
        Ok(values.into_iter().collect())
    }

    fn value_of(&self, var: VarId, val: &Val, span: Span) -> Eval<Option<Value>> {
        if matches!(val, Val::Blank) {
            return Ok(None);
        }
        let value = self.fixed(&self.term_of(val.clone(), span)?, span)?;
        let variable = &self.model.variables[var.index()];
        if !variable.domain.contains(value) {
            let outside = self.model.outside_text(variable.kind, value, &variable.domain);
            return Err(self.error(span, format!("{outside}, the domain of `{}`", variable.name)));
        }
        Ok(Some(value))
    }
}
