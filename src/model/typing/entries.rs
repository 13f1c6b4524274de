//! Language entries, and the types that their placeholders may take.
//!
//! MiniZinc lets any Boolean or enum value stand for an integer. Taken at its word, `?x < ?y` would compare a
//! nurse with a start time. So a placeholder without an `in` is coerced only in an entry that calculates with it,
//! and only when all such placeholders have one type.

use super::{Base, Checker, Type, Typed, bare};
use crate::model::limits::Budget;
use crate::model::{Code, Kind, Place, Problem, Sources};
use crate::syntax::Span;
use crate::syntax::ast::{Entry, Expr, ExprKind, Name};

#[derive(Default)]
pub(super) struct Placeholders<'a> {
    /// Those without an `in`, in order of appearance.
    free: Vec<&'a str>,
    /// For the first of `free`. The others fit any type.
    kinds: Vec<Kind>,
    restricted: Vec<(&'a str, Type)>,
    calculates_with_other_type: bool,
    compares_with_other_type: bool,
}

pub fn is_comparisons(entry: &Entry) -> bool {
    matches!(&entry.body.kind, ExprKind::Name(name) if name.text == "comparisons")
}

/// A model that has a Boolean called `common` means that by it.
pub fn is_common(entry: &Entry, names: &super::names::Names) -> bool {
    let is_word = matches!(&entry.body.kind, ExprKind::Name(name) if name.text == "common");
    is_word && entry.generators.is_empty() && !names.values.contains_key("common")
}

/// The placeholders that have no `in`, and each way to give them types.
pub struct PlaceholderKinds<'a> {
    pub names: Vec<&'a str>,
    pub choices: Vec<Vec<Kind>>,
}

/// `available` says how many variables there are of each type.
pub fn placeholder_kinds<'a>(
    typed: &'a Typed,
    sources: &'a Sources,
    (entry, place): (&'a Entry, Place),
    available: &[(Kind, usize)],
    budget: &Budget<'_>,
) -> Result<PlaceholderKinds<'a>, Box<Problem>> {
    let mut found = PlaceholderKinds { names: Vec::new(), choices: Vec::new() };
    let mut pending = vec![Vec::new()];
    while let Some(kinds) = pending.pop() {
        budget.spend(place.span.range().len() as u64, place)?;
        let mut checker = typed.checker(sources);
        let uses = checker.entry(entry, &kinds);
        found.names = uses.free;
        if !checker.problems.is_empty() {
            continue;
        }
        let is_uniform = kinds.iter().all(|&kind| kind == kinds[0]);
        if (uses.calculates_with_other_type || uses.compares_with_other_type) && !is_uniform {
            continue;
        }
        if kinds.len() < found.names.len() {
            let is_left = |&&(kind, count): &&(Kind, usize)| kinds.iter().filter(|&&it| it == kind).count() < count;
            pending.extend(available.iter().rev().filter(is_left).map(|&(kind, _)| [&kinds[..], &[kind]].concat()));
        } else if uses.calculates_with_other_type || !uses.compares_with_other_type {
            found.choices.push(kinds);
        }
    }
    Ok(found)
}

impl<'a> Checker<'a> {
    pub(super) fn entry(&mut self, entry: &'a Entry, kinds: &[Kind]) -> Placeholders<'a> {
        self.placeholders = Some(Placeholders { kinds: kinds.to_vec(), ..Placeholders::default() });
        if is_common(entry, self.names) {
            // It stands for rules that are not listed, so there is nothing to check.
        } else if !is_comparisons(entry) {
            if let Some(span) = self.generators(&entry.generators) {
                let problem = self.problem(Code::Type, span, "the `where` of an entry cannot depend on variables");
                self.report(problem.with_help("put the condition in the entry: `condition -> …`"));
            }
            self.boolean(&entry.body);
        } else if !entry.generators.is_empty() {
            let problem = self.problem(Code::Type, entry.span, "`comparisons` takes nothing after it");
            self.report(problem.with_help("write out those that you want, as in `?x < ?y | ?x, ?y in start`"));
        }
        self.locals.clear();
        self.placeholders.take().unwrap_or_default()
    }

    pub(super) fn placeholder(&mut self, name: &'a Name) -> Type {
        let Some(placeholders) = &mut self.placeholders else { return self.stray_placeholder(name) };
        if let Some((_, ty)) = placeholders.restricted.iter().find(|(known, _)| *known == name.text) {
            return ty.clone();
        }
        let at = placeholders.free.iter().position(|known| *known == name.text).unwrap_or_else(|| {
            placeholders.free.push(&name.text);
            placeholders.free.len() - 1
        });
        Type::scalar(placeholders.kinds.get(at).map_or(Base::Any, |&kind| kind.into()), true)
    }

    fn stray_placeholder(&mut self, name: &Name) -> Type {
        self.type_error(name.span, format!("a placeholder such as `?{}` belongs in a language entry", name.text))
    }

    /// `?name in source`, where `element` is the type of the source's elements.
    pub(super) fn restrict(&mut self, name: &'a Name, element: &Type, source: Span) {
        let is_outermost = self.depth == 0;
        let Some(placeholders) = self.placeholders.as_mut().filter(|_| is_outermost) else {
            self.type_error(name.span, format!("`?{} in …` belongs after the `|` of a language entry", name.text));
            return;
        };
        let is_taken = placeholders.free.contains(&name.text.as_str())
            || placeholders.restricted.iter().any(|(known, _)| *known == name.text);
        placeholders.restricted.push((&name.text, element.clone()));
        if is_taken {
            let title = format!("`?{}` is used or restricted before this", name.text);
            self.report(self.problem(Code::Duplicate, name.span, title));
        } else if !(element.base.is_open() || (element.is_var && element.is_scalar())) {
            let problem = self.problem(Code::Type, source, "a placeholder ranges over an array of variables");
            self.report(problem.with_help(format!("for a parameter, write `{}` without the `?`", name.text)));
        }
    }

    pub(super) fn note_calculation(&mut self, operand: &Expr, ty: &Type) {
        if let Some(placeholders) = self.free_placeholder(operand) {
            placeholders.calculates_with_other_type |= ty.base != Base::Int && !ty.base.is_open();
        }
    }

    pub(super) fn note_comparison(&mut self, operand: &Expr, ty: &Type, other: Base) {
        if let Some(placeholders) = self.free_placeholder(operand) {
            placeholders.compares_with_other_type |= ty.base != other && !ty.base.is_open() && !other.is_open();
        }
    }

    fn free_placeholder(&mut self, expr: &Expr) -> Option<&mut Placeholders<'a>> {
        let placeholders = self.placeholders.as_mut()?;
        let ExprKind::Placeholder(name) = &bare(expr).kind else { return None };
        placeholders.free.contains(&name.text.as_str()).then_some(placeholders)
    }
}
