//! Whether a condition is wanted true, wanted false, or either. Only one that is wanted true may have hidden
//! variables, since the solver chooses them to suit itself.

use super::Grounder;
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, UnaryOp};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Polarity {
    Positive,
    Negative,
    Mixed,
}

#[derive(Clone, Copy)]
pub struct Context {
    /// Of the nearest condition, which takes on the constraints of a `let` within it.
    pub own: Polarity,
    /// Of a condition that starts here.
    pub inner: Polarity,
}

impl Context {
    pub const ROOT: Self = Self { own: Polarity::Positive, inner: Polarity::Positive };
}

impl Polarity {
    pub fn negated(self) -> Self {
        match self {
            Self::Positive => Self::Negative,
            Self::Negative => Self::Positive,
            Self::Mixed => Self::Mixed,
        }
    }
}

impl Grounder<'_> {
    pub(super) fn enter_context(&mut self, expr: &Expr) {
        use ExprKind::*;
        if !self.notes.has_free_locals && !self.model.environment.typed.notes.has_free_locals {
            return;
        }
        let (is_boolean, outer) = (self.is_boolean(expr), self.context.inner);
        let inner = match &expr.kind {
            Paren(_) | Annotated(..) | Array(_) | ArrayComprehension(_) | Binary(BinaryOp::Concat, ..) => outer,
            Unary(UnaryOp::Not, _) => outer.negated(),
            Binary(BinaryOp::And | BinaryOp::Or | BinaryOp::Implies | BinaryOp::ImpliedBy, ..) => outer,
            If(..) | Let(..) if is_boolean => outer,
            Call(name, _) | GeneratorCall(name, _) if passes_polarity_on(&name.text) => outer,
            _ => Polarity::Mixed,
        };
        self.context = Context { own: if is_boolean { outer } else { self.context.own }, inner };
    }

    /// Runs `evaluate` where conditions have the given polarity.
    pub(super) fn under<T>(&mut self, inner: Polarity, evaluate: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context.inner, inner);
        let result = evaluate(self);
        self.context.inner = outer;
        result
    }
}

fn passes_polarity_on(function: &str) -> bool {
    matches!(function, "forall" | "exists" | "assert" | "trace") || marks_as_optional(function)
}

pub fn marks_as_optional(function: &str) -> bool {
    matches!(function, "redundant_constraint" | "implied_constraint" | "symmetry_breaking_constraint")
}
