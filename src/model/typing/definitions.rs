//! Finds the equations that define a `var int`, which would otherwise have no bounds.

use std::sync::Arc;

use itertools::Itertools;

use super::Names;
use crate::model::{FileId, Place, Sources};
use crate::syntax::Span;
use crate::syntax::ast::{BaseType, BinaryOp, Comprehension, Declaration, Expr, ExprKind, Generator, ItemKind};

/// `name[indices] = value`, where a `constraint` item demands it outright.
#[derive(Clone, Debug)]
pub struct Equation {
    pub file: FileId,
    pub span: Span,
    /// The `constraint` item.
    pub item: Place,
    /// Of each `forall` around it, outermost first.
    pub loops: Vec<Arc<[Generator]>>,
    /// Empty when it defines the name as a whole.
    pub indices: Vec<Expr>,
    pub value: Expr,
}

/// Without parentheses and annotations.
pub fn bare(mut expr: &Expr) -> &Expr {
    while let ExprKind::Paren(inner) | ExprKind::Annotated(inner, _) = &expr.kind {
        expr = inner;
    }
    expr
}

/// The operands of its top-level `/\`, from left to right.
pub fn conjuncts(constraint: &Expr) -> impl Iterator<Item = &Expr> {
    let mut pending = vec![constraint];
    std::iter::from_fn(move || {
        let mut expr = bare(pending.pop()?);
        while let ExprKind::Binary(BinaryOp::And, left, right) = &expr.kind {
            pending.push(right);
            expr = bare(left);
        }
        Some(expr)
    })
}

/// Each way to read `equation` as `name[indices] = value`.
fn readings(equation: &Expr) -> impl Iterator<Item = (&str, &[Expr], &Expr)> {
    let orders = match &equation.kind {
        ExprKind::Binary(BinaryOp::Eq, left, right) => Some([(left, right), (right, left)]),
        _ => None,
    };
    orders.into_iter().flatten().filter_map(|(side, value)| match &bare(side).kind {
        ExprKind::Index(array, indices) => Some((name_of(array)?, &indices[..], &**value)),
        _ => Some((name_of(side)?, &[][..], &**value)),
    })
}

pub(super) fn name_of(expr: &Expr) -> Option<&str> {
    if let ExprKind::Name(name) = &bare(expr).kind { Some(&name.text) } else { None }
}

pub fn definition_in<'a>(equation: &'a Expr, name: &str) -> Option<&'a Expr> {
    readings(equation).find(|&(defined, indices, _)| defined == name && indices.is_empty()).map(|(.., value)| value)
}

fn is_unbounded_variable(declaration: &Declaration) -> bool {
    declaration.ty.is_var
        && !declaration.ty.is_set
        && matches!(declaration.ty.base, BaseType::Int)
        && declaration.value.is_none()
}

fn forall(expr: &Expr) -> Option<&Comprehension> {
    match &expr.kind {
        ExprKind::GeneratorCall(name, comprehension) if name.text == "forall" => Some(comprehension),
        ExprKind::Call(name, arguments) if name.text == "forall" => match &arguments[..] {
            [Expr { kind: ExprKind::ArrayComprehension(comprehension), .. }] => Some(comprehension),
            _ => None,
        },
        _ => None,
    }
}

/// Fills in `Names::equations` and `Names::definitions`.
pub fn collect(sources: &Sources, names: &mut Names) {
    for (id, item) in sources.items() {
        if let ItemKind::Constraint(constraint) = &item.kind {
            Finder { sources, names, file: id.0, item: sources.place_of(id), loops: Vec::new() }.constraint(constraint);
        }
    }
    // A recurrence needs its base case first, wherever that is written.
    for (&symbol, equations) in &mut names.equations {
        let name = crate::syntax::name_text(sources.text_at(names.symbols[symbol].place));
        equations.sort_by_cached_key(|it| it.value.expressions().any(|expr| name_of(expr) == Some(name)));
    }
}

struct Finder<'a> {
    sources: &'a Sources,
    names: &'a mut Names,
    file: FileId,
    item: Place,
    loops: Vec<Arc<[Generator]>>,
}

impl Finder<'_> {
    fn constraint(&mut self, constraint: &Expr) {
        for part in conjuncts(constraint) {
            if let Some(comprehension) = forall(part) {
                self.loops.push(comprehension.generators.as_slice().into());
                self.constraint(&comprehension.body);
                self.loops.pop();
            } else {
                self.equation(part);
            }
        }
    }

    /// Where it could define either side, the one that has no equation yet is taken.
    fn equation(&mut self, equation: &Expr) {
        let open =
            readings(equation).filter_map(|(name, indices, value)| Some((self.target(name, indices)?, indices, value)));
        if let Some((symbol, indices, value)) = open.min_by_key(|(it, ..)| self.names.equations.contains_key(it)) {
            let found = Equation {
                file: self.file,
                span: equation.span,
                item: self.item,
                loops: self.loops.clone(),
                indices: indices.to_vec(),
                value: value.clone(),
            };
            self.names.equations.entry(symbol).or_default().push(found);
            self.names.definitions.insert(Place { file: self.file, span: equation.span });
        }
    }

    /// The symbol, if `name[indices]` may still be without a definition.
    fn target(&self, name: &str, indices: &[Expr]) -> Option<usize> {
        let index = *self.names.values.get(name)?;
        let symbol = self.names.symbols[index];
        let ItemKind::Declaration(declaration) = &self.sources.item(symbol.item).kind else { return None };
        if !is_unbounded_variable(declaration) || symbol.assignment.is_some() || binder(&self.loops, name).is_some() {
            return None;
        }
        let earlier = self.names.equations.get(&index).and_then(|equations| equations.last());
        let is_open = if indices.is_empty() {
            earlier.is_none() && self.loops.is_empty()
        } else {
            let sets = &declaration.ty.indices;
            sets.len() == indices.len()
                && sets.iter().all(|set| matches!(set, BaseType::Domain(_)))
                && !indices.iter().any(is_slice)
                && !earlier.is_some_and(|earlier| self.covers(earlier, symbol.item.0, sets))
        };
        is_open.then_some(index)
    }

    /// Whether the text shows that it defines every element. Later equations may then use what depends on the array.
    fn covers(&self, equation: &Equation, file: FileId, sets: &[BaseType]) -> bool {
        let text = |file, span: Span| self.sources.text_at(Place { file, span });
        let runs_through = |(index, set): (&Expr, &BaseType)| {
            let generator = name_of(index).and_then(|name| binder(&equation.loops, name));
            matches!((generator, set), (Some(generator), BaseType::Domain(set))
                if text(equation.file, generator.source.span) == text(file, set.span))
        };
        equation.loops.iter().flat_map(|it| it.iter()).all(|generator| generator.condition.is_none())
            && equation.indices.iter().filter_map(name_of).all_unique()
            && equation.indices.iter().zip(sets).all(runs_through)
    }
}

fn is_slice(index: &Expr) -> bool {
    matches!(bare(index).kind, ExprKind::OpenRange(..) | ExprKind::Binary(BinaryOp::Range, ..))
}

/// The innermost generator that binds `name`.
fn binder<'a>(loops: &'a [Arc<[Generator]>], name: &str) -> Option<&'a Generator> {
    loops.iter().flat_map(|it| it.iter()).rfind(|it| it.binders.iter().any(|binder| binder.name.text == name))
}
