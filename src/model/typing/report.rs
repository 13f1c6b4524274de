//! The checker's messages.

use itertools::Itertools;

use super::{Base, Checker, Type};
use crate::model::limits::MAX_PROBLEMS;
use crate::model::{Code, Fix, Problem, library};
use crate::syntax::ast::Name;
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

    pub(super) fn variable_exponent(&mut self, span: Span) -> Type {
        self.unsupported(span, "a variable as an exponent is not supported", "index a list of powers")
    }

    pub(super) fn unknown_function(&mut self, name: &Name) -> Type {
        if library::works_on_floats(&name.text) {
            let title = format!("floats are not supported, and `{}` works on them", name.text);
            let problem = self.problem(Code::Unsupported, name.span, title);
            return self.report_floats(problem.with_help("calculate with integers, or write the result as a number"));
        }
        if let Some(title) = library::missing_feature(&name.text) {
            return self.unsupported(name.span, &title, "write it out, or define it in the model under this name");
        }
        let standard = library::SIGNATURES.iter().flat_map(|signature| signature.names.iter().copied());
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
