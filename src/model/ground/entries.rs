//! Language entries, with their parameters filled in and their placeholders left open.

use std::sync::Arc;

use super::{Abort, Eval, Grounder, NODE, Val, make};
use crate::model::{Term, VarId};
use crate::syntax::Span;
use crate::syntax::ast::Entry;

/// One smallest part of an entry. Placeholder `i` is the variable that comes `i` after the model's last.
#[derive(Clone, Debug)]
pub struct Template {
    pub term: Term,
    /// For each placeholder.
    pub pools: Vec<Pool>,
}

/// The variables that a placeholder may take.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pool {
    /// Those on which the entry type-checks. These placeholders come first.
    Typed,
    /// Ascending.
    Among(Arc<[VarId]>),
}

pub(super) enum Binding {
    Open(Pool),
    /// A defined variable, in a loop over an array that has some.
    Fixed(Term),
}

impl<'a> Grounder<'a> {
    /// `free` names the placeholders that have no `in`.
    pub fn templates(&mut self, entry: &'a Entry, free: &[&'a str]) -> Eval<Vec<Template>> {
        self.placeholders = free.iter().map(|&name| (name, Binding::Open(Pool::Typed))).collect();
        let mut templates = Vec::new();
        self.for_each_turn(&entry.generators, &mut |this, _| {
            let body = this.condition(&entry.body)?;
            for term in make::opened_parts(body) {
                this.spend(2 * NODE + this.placeholders.len() as u64)?;
                this.pay_for(&term)?;
                let pool = |(_, binding): &(&str, Binding)| match binding {
                    Binding::Open(pool) => pool.clone(),
                    Binding::Fixed(_) => Pool::Among(Arc::new([])),
                };
                templates.push(Template { term, pools: this.placeholders.iter().map(pool).collect() });
            }
            Ok(())
        })?;
        Ok(templates)
    }

    pub(super) fn placeholder(&self, name: &str) -> Eval<Term> {
        let at = self.placeholders.iter().position(|(known, _)| *known == name).ok_or(Abort::Reported)?;
        match &self.placeholders[at].1 {
            Binding::Open(_) => Ok(Term::Var(VarId((self.model.variables.len() + at) as u32))),
            Binding::Fixed(term) => self.copy_term(term),
        }
    }

    /// Runs `inner` with `?name in source`.
    pub(super) fn restrict(
        &mut self,
        name: &'a str,
        source: &Val,
        span: Span,
        inner: &mut dyn FnMut(&mut Self) -> Eval<()>,
    ) -> Eval<()> {
        let terms = self.terms(source.clone(), span)?;
        let variable = |term: &Term| match term {
            Term::Var(var) if var.index() < self.model.variables.len() => Some(*var),
            _ => None,
        };
        let bindings = match terms.iter().map(variable).collect::<Option<Vec<VarId>>>() {
            Some(mut vars) => {
                vars.sort_unstable();
                vars.dedup();
                vec![Binding::Open(Pool::Among(vars.into()))]
            }
            None => {
                let is_taken = |term: &Term| {
                    self.placeholders.iter().any(|(_, it)| matches!(it, Binding::Fixed(taken) if taken == term))
                };
                terms.into_iter().filter(|term| !is_taken(term)).map(Binding::Fixed).collect()
            }
        };
        for binding in bindings {
            self.placeholders.push((name, binding));
            let result = inner(self);
            self.placeholders.pop();
            result?;
        }
        Ok(())
    }
}
