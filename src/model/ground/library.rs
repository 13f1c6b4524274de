//! Calls of the library. Where its table gives a function's meaning, that is evaluated.

use std::mem;

use super::polarity::marks_as_optional;
use super::{Abort, Eval, Grounder, Val};
use crate::model::library::{self, Overload, Parameter, Returns};
use crate::model::typing::{Base, Type, form_for};
use crate::model::{FileId, Place, Problem};
use crate::syntax::Span;
use crate::syntax::ast::Expr;

/// As much of its type as tells the forms of a function apart. A Boolean fits wherever a number does.
fn type_of(val: &Val) -> Type {
    let entries = val.entries();
    let base = match entries.first() {
        None => Base::Any,
        Some(Val::Text(_)) => Base::Text,
        _ if entries.iter().any(|entry| matches!(entry, Val::Float(_))) => Base::Float,
        _ => Base::Bool,
    };
    let is_var =
        |entry: &Val| matches!(entry, Val::VarSet(..)) || matches!(entry, Val::Scalar(it) if it.constant().is_none());
    let dimensions = if let Val::Array(array) = val { array.axes.len() } else { 0 };
    let element =
        Type { is_set: entries.first().is_some_and(Val::is_set), ..Type::scalar(base, entries.iter().any(is_var)) };
    element.indexed_by(std::iter::repeat_n(Base::Int, dimensions))
}

impl<'a> Grounder<'a> {
    pub(super) fn library_call(&mut self, span: Span, name: &str, arguments: Vec<Val>) -> Eval<Val> {
        self.is_optional |= marks_as_optional(name);
        let is_float = |form: &Overload| form.returns == Returns::Float || form.parameters[0].1 == Parameter::Real;
        let form = library::function(name)
            .filter(|function| function.has_written_meaning() || function.forms.iter().any(is_float))
            .and_then(|function| form_for(function, &arguments.iter().map(type_of).collect::<Vec<_>>()));
        match form {
            Some(form) if is_float(form) => self.float_builtin(span, name, &arguments),
            Some(form) if let Some(meaning) = form.meaning() => self.by_meaning(span, name, (form, meaning), arguments),
            _ => self.builtin(span, name, arguments),
        }
    }

    fn by_meaning(
        &mut self,
        span: Span,
        name: &str,
        (form, meaning): (&Overload, &'a Expr),
        arguments: Vec<Val>,
    ) -> Eval<Val> {
        let first = self.locals.len();
        for (&(parameter, kind), argument) in form.parameters.iter().zip(arguments) {
            self.require_all_defined(&argument)?;
            use Parameter::{FixedNumbers, Numbers, Sequence, Sets, Truths};
            let is_flat = matches!(&argument, Val::Array(array) if array.axes.len() == 1);
            let argument = match kind {
                Numbers | Sequence | FixedNumbers | Truths | Sets if !is_flat => {
                    Val::list(self.elements_of(argument, span)?)
                }
                _ => argument,
            };
            self.locals.push((parameter, argument.shared()));
        }
        let call = self.place(span);
        let outer = (mem::replace(&mut self.file, FileId::LIBRARY), mem::replace(&mut self.frame, first));
        let mut result = self.eval(meaning);
        (self.file, self.frame) = outer;
        if let Err(Abort::Error(problem) | Abort::Undefined(problem)) = &mut result {
            blame(problem, call, name);
        }
        self.undefined.iter_mut().for_each(|problem| blame(problem, call, name));
        result
    }
}

/// Moves a problem from within the library to the call.
fn blame(problem: &mut Problem, call: Place, name: &str) {
    if problem.place.file == FileId::LIBRARY && call.file != FileId::LIBRARY {
        *problem = Problem::new(problem.code, call, format!("in `{name}`, {}", problem.title));
    }
}
