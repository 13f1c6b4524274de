//! Reads a constraint as the definition of a `var int`, which would otherwise have no bounds.

use crate::syntax::ast::{self, BaseType, BinaryOp, Expr, ExprKind, Generator};

/// `forall(generators)(name[indices] = value)`
pub struct LoopDefinition<'a> {
    pub name: &'a str,
    pub generators: &'a [Generator],
    pub indices: &'a [Expr],
    pub value: &'a Expr,
}

/// Without parentheses and annotations.
pub fn bare(mut expr: &Expr) -> &Expr {
    while let ExprKind::Paren(inner) | ExprKind::Annotated(inner, _) = &expr.kind {
        expr = inner;
    }
    expr
}

/// The sides of an equation, in both orders.
fn sides(equation: &Expr) -> impl Iterator<Item = (&ExprKind, &Expr)> {
    let orders = match &bare(equation).kind {
        ExprKind::Binary(BinaryOp::Eq, left, right) => Some([(left, right), (right, left)]),
        _ => None,
    };
    orders.into_iter().flatten().map(|(side, other)| (&bare(side).kind, &**other))
}

/// Each way to read `constraint` as `name = value`.
pub fn readings(constraint: &Expr) -> impl Iterator<Item = (&str, &Expr)> {
    sides(constraint).filter_map(|(side, value)| match side {
        ExprKind::Name(name) => Some((name.text.as_str(), value)),
        _ => None,
    })
}

pub fn loop_readings(constraint: &Expr) -> impl Iterator<Item = LoopDefinition<'_>> {
    let forall = match &bare(constraint).kind {
        ExprKind::GeneratorCall(name, comprehension) if name.text == "forall" => Some(comprehension),
        _ => None,
    };
    forall.into_iter().flat_map(|forall| {
        sides(&forall.body).filter_map(|(side, value)| {
            let ExprKind::Index(array, indices) = side else { return None };
            let ExprKind::Name(name) = &array.kind else { return None };
            Some(LoopDefinition { name: &name.text, generators: &forall.generators, indices, value })
        })
    })
}

pub fn definition_in<'a>(constraint: &'a Expr, name: &str) -> Option<&'a Expr> {
    readings(constraint).find(|&(defined, _)| defined == name).map(|(_, value)| value)
}

pub fn is_unbounded_variable(declaration: &ast::Declaration) -> bool {
    declaration.ty.is_var && matches!(declaration.ty.base, BaseType::Int) && declaration.value.is_none()
}
