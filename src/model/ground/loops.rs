//! Generators and comprehensions.

use super::polarity::Polarity;
use super::{Eval, Grounder, Val, make};
use crate::model::limits::{self, MAX_DEPTH};
use crate::model::{FoldOp, Term};
use crate::syntax::ast::{Comprehension, Expr, Generator};

/// Called once for each turn of a loop, with the `where` conditions that depend on variables.
pub(super) type Visit<'v, 'a> = dyn FnMut(&mut Grounder<'a>, &[Term]) -> Eval<()> + 'v;

struct Loop<'v, 'a> {
    guards: Vec<Term>,
    visit: &'v mut Visit<'v, 'a>,
}

impl<'a> Grounder<'a> {
    /// `folder` is the function that takes the list. It decides what stands for an element whose `where` is false.
    pub(super) fn comprehension(&mut self, comprehension: &'a Comprehension, folder: &str) -> Eval<Vec<Val>> {
        let body = &comprehension.body;
        let (mut elements, mut optional) = (Vec::new(), Vec::new());
        self.for_each_turn(&comprehension.generators, &mut |this, guards| {
            if guards.is_empty() {
                elements.push(this.eval(body)?);
                return this.spend(1);
            }
            let guard = this.guard(guards)?;
            elements.push(Val::Scalar(match folder {
                "forall" => make::implies(guard, this.condition(body)?),
                "exists" | "count" => make::all([guard, this.condition(body)?]),
                "sum" | "product" => match (this.guarded(&guard, body)?, folder == "product") {
                    (Term::Int(1), false) => guard,
                    (term, is_product) => make::choice(guard, term, Term::Int(is_product.into())),
                },
                "min" | "max" => {
                    optional.push((this.copy_term(&guard)?, this.guarded(&guard, body)?));
                    return Ok(());
                }
                _ => return Err(this.error(body.span, "the `where` of this list must not depend on variables")),
            }));
            Ok(())
        })?;
        if optional.is_empty() {
            return Ok(elements);
        }
        for element in elements {
            optional.push((Term::Bool(true), self.term_of(element, body.span)?));
        }
        self.for_extreme(if folder == "min" { FoldOp::Min } else { FoldOp::Max }, optional)
    }

    /// Each member with the condition under which it is one.
    pub(super) fn set_comprehension(&mut self, comprehension: &'a Comprehension) -> Eval<Vec<(Term, Val)>> {
        let (body, mut members) = (&comprehension.body, Vec::new());
        self.for_each_turn(&comprehension.generators, &mut |this, guards| {
            let guard = this.guard(guards)?;
            let member = if guards.is_empty() { this.eval(body)? } else { Val::Scalar(this.guarded(&guard, body)?) };
            members.push((guard, member));
            this.spend(1)
        })?;
        Ok(members)
    }

    fn guard(&self, guards: &[Term]) -> Eval<Term> {
        guards.iter().map(|guard| self.copy_term(guard)).collect::<Eval<Vec<_>>>().map(make::all)
    }

    /// A value that has to be defined only where `guard` holds.
    fn guarded(&mut self, guard: &Term, body: &'a Expr) -> Eval<Term> {
        let (term, needs) = self.branch(body)?;
        let needs = make::implies(self.copy_term(guard)?, needs);
        self.conditions.extend(make::parts(needs));
        Ok(term)
    }

    pub(super) fn for_each_turn<'v>(&mut self, generators: &'a [Generator], visit: &'v mut Visit<'v, 'a>) -> Eval<()> {
        self.generators(generators, &mut Loop { guards: Vec::new(), visit })
    }

    fn generators(&mut self, generators: &'a [Generator], state: &mut Loop<'_, 'a>) -> Eval<()> {
        let Some(generator) = generators.first() else { return (state.visit)(self, &state.guards) };
        let source = match self.under(Polarity::Mixed, |this| this.eval(&generator.source))? {
            source if generator.is_assignment => Val::list(vec![source]),
            source => source,
        };
        self.require_all_defined(&source)?;
        // A range that cannot be walked is refused before any of it is.
        if let Val::Set(members, _) = &source {
            self.spend(members.size().saturating_pow(generator.binders.len() as u32))?;
        }
        self.binders(generators, 0, &source, state)
    }

    /// Runs the loops from binder number `at` of the first generator inwards.
    fn binders(&mut self, generators: &'a [Generator], at: usize, source: &Val, state: &mut Loop<'_, 'a>) -> Eval<()> {
        if self.depth > MAX_DEPTH {
            return Err(limits::too_deep(self.item).into());
        }
        let generator = &generators[0];
        let Some(binder) = generator.binders.get(at) else { return self.filtered(generators, state) };
        let mut inner = |this: &mut Self, guard: Term| {
            let guards = state.guards.len();
            state.guards.extend((guard != Term::Bool(true)).then_some(guard));
            this.depth += 1;
            let result = this.binders(generators, at + 1, source, state);
            state.guards.truncate(guards);
            this.depth -= 1;
            result
        };
        if binder.is_placeholder {
            return self
                .restrict(&binder.name.text, source, generator.source.span, &mut |this| inner(this, Term::Bool(true)));
        }
        let mut turn = |this: &mut Self, val: Val, guard: Term| {
            let locals = this.locals.len();
            this.locals.push((&binder.name.text, val));
            let result = inner(this, guard);
            this.locals.truncate(locals);
            result
        };
        match source {
            Val::Set(members, kind) => {
                members.values().try_for_each(|it| turn(self, Val::Scalar(Term::of(*kind, it)), Term::Bool(true)))
            }
            Val::VarSet(members, kind) => members.iter().try_for_each(|(value, guard)| {
                let guard = self.copy_term(guard)?;
                turn(self, Val::Scalar(Term::of(*kind, *value)), guard)
            }),
            Val::Array(array) => array.elements.iter().try_for_each(|element| {
                self.spend(1)?;
                let element = self.copy(element)?;
                turn(self, element, Term::Bool(true))
            }),
            _ => Err(self.wrong_type(generator.source.span, "a set or an array", source)),
        }
    }

    fn filtered(&mut self, generators: &'a [Generator], state: &mut Loop<'_, 'a>) -> Eval<()> {
        let Some(condition) = &generators[0].condition else { return self.generators(&generators[1..], state) };
        match self.under(Polarity::Mixed, |this| this.condition(condition))? {
            Term::Bool(false) => Ok(()),
            Term::Bool(true) => self.generators(&generators[1..], state),
            guard => {
                state.guards.push(guard);
                let result = self.generators(&generators[1..], state);
                state.guards.pop();
                result
            }
        }
    }
}
