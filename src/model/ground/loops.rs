//! Generators and comprehensions.

use super::{Eval, Grounder, Val, make};
use crate::model::Term;
use crate::model::limits::{self, MAX_DEPTH};
use crate::syntax::ast::{Comprehension, Generator};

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
        let mut elements = Vec::new();
        self.for_each_turn(&comprehension.generators, &mut |this, guards| {
            if guards.is_empty() {
                elements.push(this.eval(body)?);
                return this.spend(1);
            }
            let guard = make::all(guards.iter().map(|guard| this.copy_term(guard)).collect::<Eval<Vec<_>>>()?);
            elements.push(Val::Scalar(match folder {
                "forall" => make::implies(guard, this.condition(body)?),
                "exists" => make::all([guard, this.condition(body)?]),
                "sum" => {
                    let (term, needs) = this.branch(body)?;
                    let needs = make::implies(this.copy_term(&guard)?, needs);
                    this.conditions.extend(make::parts(needs));
                    if term == Term::Int(1) { guard } else { make::choice(guard, term, Term::Int(0)) }
                }
                _ => return Err(this.error(body.span, "the `where` of this list must not depend on variables")),
            }));
            Ok(())
        })?;
        Ok(elements)
    }

    pub(super) fn for_each_turn<'v>(&mut self, generators: &'a [Generator], visit: &'v mut Visit<'v, 'a>) -> Eval<()> {
        self.generators(generators, &mut Loop { guards: Vec::new(), visit })
    }

    fn generators(&mut self, generators: &'a [Generator], state: &mut Loop<'_, 'a>) -> Eval<()> {
        let Some(generator) = generators.first() else { return (state.visit)(self, &state.guards) };
        let source = match self.eval(&generator.source)? {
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
        let mut inner = |this: &mut Self| {
            this.depth += 1;
            let result = this.binders(generators, at + 1, source, state);
            this.depth -= 1;
            result
        };
        if binder.is_placeholder {
            return self.restrict(&binder.name.text, source, generator.source.span, &mut inner);
        }
        let mut turn = |this: &mut Self, val: Val| {
            let locals = this.locals.len();
            this.locals.push((&binder.name.text, val));
            let result = inner(this);
            this.locals.truncate(locals);
            result
        };
        match source {
            Val::Set(members, kind) => members.values().try_for_each(|it| turn(self, Val::Scalar(Term::of(*kind, it)))),
            Val::Array(array) => array.elements.iter().try_for_each(|element| {
                self.spend(1)?;
                let element = self.copy(element)?;
                turn(self, element)
            }),
            _ => Err(self.wrong_type(generator.source.span, "a set or an array", source)),
        }
    }

    fn filtered(&mut self, generators: &'a [Generator], state: &mut Loop<'_, 'a>) -> Eval<()> {
        match generators[0].condition.as_ref().map_or(Ok(Term::Bool(true)), |condition| self.condition(condition))? {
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
