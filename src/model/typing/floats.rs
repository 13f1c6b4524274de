//! A float that depends on variables is an error only once the model uses it, since `output` may use anything.

use std::mem;

use super::{Checker, Type};
use crate::model::{Code, Problem};
use crate::syntax::Span;

pub const SCALE: &str = "scale the numbers to integers, such as cents or minutes";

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

    pub(super) fn variable_float(&mut self, span: Span, help: &str) -> Type {
        self.report_floats(self.problem(Code::Unsupported, span, "float variables are not supported").with_help(help))
    }
}
