//! The types of `let`, and which of its variables an equation defines.

use super::definitions::name_of;
use super::{Checker, Type, conjuncts, definition_in};
use crate::model::Code;
use crate::syntax::ast::{BaseType, Declaration, Expr, LetItem};

impl<'a> Checker<'a> {
    pub(super) fn local_items(&mut self, items: &'a [LetItem], body: &'a Expr) -> Type {
        let defined = defined_by_equations(items, body);
        let mut is_var = false;
        for item in items {
            let declaration = match item {
                LetItem::Constraint(constraint) => {
                    is_var |= self.boolean(constraint).is_var;
                    continue;
                }
                LetItem::Declaration(declaration) => declaration,
            };
            let name = &declaration.name;
            let mut ty = self.declared_type(&declaration.ty);
            self.notes.has_free_locals |= declaration.value.is_none();
            if let Some(value) = &declaration.value {
                ty = self.initialised(&declaration.ty, ty, value);
            } else if !declaration.ty.is_var {
                self.report(self.problem(Code::MissingValue, name.span, format!("`{}` has no value", name.text)));
            } else if defined.contains(&name.text.as_str()) {
                self.notes.defined_locals.insert(self.place(name.span));
            } else {
                self.free_variable(declaration);
            }
            is_var |= ty.is_var;
            self.bind(name, ty);
        }
        let result = self.expr(body);
        Type { is_var: result.is_var || (is_var && result.is_bool()), ..result }
    }
}

/// Past this many, finding out would take too long, and none is defined.
const MOST_DEFINED: usize = 100;

/// The local variables that an equation gives a value before anything uses them.
fn defined_by_equations<'a>(items: &'a [LetItem], body: &'a Expr) -> Vec<&'a str> {
    let is_free = |it: &Declaration| it.value.is_none() && it.ty.is_var && !it.ty.is_set;
    let free = items.iter().filter_map(|item| match item {
        LetItem::Declaration(it) if is_free(it) => Some(it.name.text.as_str()),
        _ => None,
    });
    let mut defined: Vec<&str> = free.collect();
    if defined.len() > MOST_DEFINED {
        return Vec::new();
    }
    while !defined.is_empty()
        && let Err(early) = follow(items, body, &defined)
    {
        defined.retain(|name| *name != early);
    }
    defined
}

/// Goes through the `let` as its evaluation will. Fails with one of `defined` that is not defined in time.
fn follow<'a>(items: &'a [LetItem], body: &'a Expr, defined: &[&'a str]) -> Result<(), &'a str> {
    let mut pending: Vec<&str> = Vec::new();
    let avoids = |expr: &'a Expr, pending: &[&'a str]| {
        expr.expressions().filter_map(name_of).find(|name| pending.contains(name)).map_or(Ok(()), Err)
    };
    let constraint = |expr: &'a Expr, pending: &mut Vec<&'a str>| {
        let mut rest = Vec::new();
        for part in conjuncts(expr) {
            match pending.iter().enumerate().find_map(|(at, name)| Some((at, definition_in(part, name)?))) {
                Some((at, value)) => {
                    avoids(value, pending)?;
                    pending.remove(at);
                }
                None => rest.push(part),
            }
        }
        rest.into_iter().try_for_each(|part| avoids(part, pending))
    };
    for item in items {
        match item {
            LetItem::Constraint(expr) => constraint(expr, &mut pending)?,
            LetItem::Declaration(declaration) => {
                let sets = declaration.ty.indices.iter().chain([&declaration.ty.base]);
                let sets = sets.filter_map(|base| if let BaseType::Domain(set) = base { Some(set) } else { None });
                sets.chain(&declaration.value).try_for_each(|expr| avoids(expr, &pending))?;
                pending.extend(defined.iter().find(|name| **name == declaration.name.text));
            }
        }
    }
    constraint(body, &mut pending)?;
    pending.first().map_or(Ok(()), |name| Err(name))
}
