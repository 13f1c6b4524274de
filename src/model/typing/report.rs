//! The checker's messages.

use itertools::Itertools;

use super::{Base, Checker, Type, bare};
use crate::model::limits::MAX_PROBLEMS;
use crate::model::{Code, Fix, Problem, library};
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, Name};
use crate::syntax::{Span, quote_name};

/// Each search for a likely name reads every name, so in a huge model only the first problems get one.
const MOST_COMPARISONS: usize = 100_000;
const LONGEST_COMPARED_NAME: usize = 100;

impl Checker<'_> {
    /// Gives the type of an expression that has an error.
    pub(super) fn report(&mut self, problem: Problem) -> Type {
        if self.problems.len() < MAX_PROBLEMS {
            self.problems.push(problem);
        }
        Type::error()
    }

    pub(super) fn problem(&self, code: Code, span: Span, title: impl Into<String>) -> Problem {
        Problem::new(code, self.place(span), title)
    }

    pub(super) fn type_error(&mut self, span: Span, title: impl Into<String>) -> Type {
        self.report(self.problem(Code::Type, span, title))
    }

    pub(super) fn unsupported(&mut self, span: Span, title: &str, help: &str) -> Type {
        self.report(self.problem(Code::Unsupported, span, title).with_help(help))
    }

    pub(super) fn mismatch(&mut self, span: Span, wanted: &str, found: &Type) -> Type {
        if found.is_error() {
            return Type::error();
        }
        self.type_error(span, format!("expected {wanted}, found `{}`", self.describe(found)))
    }

    pub(super) fn describe(&self, ty: &Type) -> String {
        let base = |base: &Base| match base {
            Base::Int => "int",
            Base::Bool => "bool",
            Base::Enum(id) => &self.names.enums[id.index()].name,
            Base::Float => "float",
            Base::Text => "string",
            Base::Any | Base::Error => "any",
        };
        let indices = ty.indices.iter().map(base).join(", ");
        let array = if ty.is_array() { format!("array[{indices}] of ") } else { String::new() };
        let (var, set) = (if ty.is_var { "var " } else { "" }, if ty.is_set { "set of " } else { "" });
        format!("{array}{var}{set}{}", base(&ty.base))
    }

    pub(super) fn unknown_name(&mut self, name: &Name) -> Type {
        let locals = self.locals.iter().map(|&(local, _)| local);
        let keyword = self.placeholders.as_ref().map(|_| "comparisons");
        let known = locals.chain(keyword).chain(self.names.values.keys().map(String::as_str));
        self.unknown("name", name, self.likely(name, known))
    }

    /// `x[d + 1]`, where `d` is of an enum and the sum is a mere number.
    pub(super) fn wrong_index(&mut self, index: &Expr, wanted: Base, found: &Type) {
        let name = self.describe(&Type::fixed(wanted));
        let title = format!("expected an index of type `{name}`, found `{}`", self.describe(found));
        let mut problem = self.problem(Code::Type, index.span, title);
        if matches!(wanted, Base::Enum(_))
            && let ExprKind::Binary(op @ (BinaryOp::Add | BinaryOp::Sub), left, right) = &bare(index).kind
            && let ExprKind::Name(member) = &left.kind
            && let ExprKind::Int(step) = right.kind
        {
            let (member, is_forward) = (quote_name(&member.text), *op == BinaryOp::Add);
            let text = match (step, is_forward) {
                (1, true) => format!("enum_next({name}, {member})"),
                (1, false) => format!("enum_prev({name}, {member})"),
                _ => format!("to_enum({name}, {member} {} {step})", if is_forward { '+' } else { '-' }),
            };
            let guard = match is_forward {
                true => format!("{member} + {step} <= card({name})"),
                false => format!("{member} > {step}"),
            };
            problem.help = Some(format!("write `{text}`, and keep it within `{name}` with `where {guard}`"));
            problem.fix = Some(Fix { title: format!("Change to `{text}`"), span: index.span, text });
        } else if matches!(wanted, Base::Enum(_)) && found.base == Base::Int {
            problem.help = Some(format!("name a member, or turn a position into one with `to_enum({name}, …)`"));
        }
        self.report(problem);
    }

    /// Something that leaves the model usable.
    pub(super) fn remark(&mut self, code: Code, span: Span, title: String, help: &str) {
        if self.notes.remarks.len() < MAX_PROBLEMS {
            self.notes.remarks.push(self.problem(code, span, title).with_help(help));
        }
    }

    pub(super) fn unknown_function(&mut self, name: &Name) -> Type {
        if let Some(title) = library::missing_feature(&name.text) {
            return self.unsupported(name.span, &title, "write it out, or define it in the model under this name");
        }
        let standard = library::functions().flat_map(library::Function::names).map(|name| -> &str { name });
        let known = self.names.functions.keys().map(String::as_str).chain(standard);
        self.unknown("function", name, self.likely(name, known))
    }

    fn unknown(&mut self, what: &str, name: &Name, likely: Option<String>) -> Type {
        if self.has_lost_names || self.names.broken.contains(&name.text) {
            return Type::error();
        }
        let mut problem = self.problem(Code::UnknownName, name.span, format!("unknown {what} `{}`", name.text));
        if let Some(text) = likely {
            problem.help = Some(format!("did you mean `{text}`?"));
            problem.fix = Some(Fix { title: format!("Change to `{text}`"), span: name.span, text });
        }
        self.report(problem)
    }

    fn likely<'n>(&self, name: &Name, known: impl Iterator<Item = &'n str>) -> Option<String> {
        let compared = self.problems.len() * self.names.symbols.len();
        if compared > MOST_COMPARISONS
            || self.problems.len() >= MAX_PROBLEMS
            || self.has_lost_names
            || name.text.len() > LONGEST_COMPARED_NAME
        {
            return None;
        }
        let written = name.text.to_lowercase();
        let allowed = (written.len() / 3).max(1).min(written.len().saturating_sub(1));
        let near = known.filter(|known| known.len().abs_diff(written.len()) <= allowed);
        let (distance, best) =
            near.map(|known| (strsim::osa_distance(&written, &known.to_lowercase()), known)).min()?;
        (distance <= allowed).then(|| quote_name(best).into_owned())
    }
}
