//! Floats in a parameter or a function are an error only once the model uses it, since `output` may use anything.

use std::mem;

use super::{Checker, Type};
use crate::model::Problem;
use crate::syntax::{self, Span};

/// What becomes of a use of floats.
#[derive(Debug, Default)]
pub enum FloatUse {
    #[default]
    Reported,
    /// The first is kept.
    Deferred(Option<Problem>),
}

impl Checker<'_> {
    pub(super) fn report_floats(&mut self, problem: Problem) -> Type {
        match &mut self.float_use {
            FloatUse::Reported => return self.report(problem),
            FloatUse::Deferred(first) => drop(first.get_or_insert(problem)),
        }
        Type::error()
    }

    /// Also gives the first use of floats that `check` met, which is not reported.
    pub(super) fn deferring_floats(&mut self, check: impl FnOnce(&mut Self) -> Type) -> (Type, Option<Problem>) {
        let outer = mem::replace(&mut self.float_use, FloatUse::Deferred(None));
        let ty = check(self);
        match mem::replace(&mut self.float_use, outer) {
            FloatUse::Deferred(Some(problem)) => (Type::error(), Some(problem)),
            _ => (ty, None),
        }
    }

    /// The parser lets these pass in a parameter's value.
    pub(super) fn float_literals(&mut self, span: Span) {
        let file = self.sources.file(self.file);
        if let Some(error) = syntax::first_float(&file.text, syntax::tokens_in(&file.parsed.tokens, span)) {
            self.report_floats(Problem::of_syntax(self.file, &error));
        }
    }
}
