//! The types of calls, of the model's own functions and of the library's.

use itertools::Itertools;

use super::{Base, Checker, Type, bare};
use crate::model::Code;
use crate::model::library::{self, Parameter, Returns, Signature};
use crate::syntax::Span;
use crate::syntax::ast::{Comprehension, Declaration, Expr, ExprKind, Function, ItemKind, Name};

impl<'a> Checker<'a> {
    pub(super) fn call(&mut self, span: Span, name: &Name, arguments: &'a [Expr]) -> Type {
        if let [only] = arguments
            && let ExprKind::ArrayComprehension(comprehension) = &bare(only).kind
        {
            return self.generator_call(span, name, comprehension);
        }
        let types: Vec<Type> = arguments.iter().map(|argument| self.expr(argument)).collect();
        let result = self.apply(span, name, &types);
        let own = self.notes.calls.get(&self.place(span)).copied().and_then(|symbol| self.parameters(symbol, span));
        for (at, (argument, ty)) in arguments.iter().zip(&types).enumerate() {
            let is_numeric = matches!(name.text.as_str(), "abs" | "pow" | "min" | "max");
            if own.as_ref().map_or(is_numeric, |parameters| parameters[at].base == Base::Int) {
                self.note_calculation(argument, ty);
            }
        }
        result
    }

    pub(super) fn generator_call(&mut self, span: Span, name: &Name, comprehension: &'a Comprehension) -> Type {
        let is_folded = matches!(name.text.as_str(), "forall" | "exists" | "sum");
        let list = self.comprehension(comprehension, is_folded);
        self.apply(span, name, &[list])
    }

    fn apply(&mut self, span: Span, name: &Name, arguments: &[Type]) -> Type {
        let overloads = self.names.functions.get(&name.text).map_or(&[][..], Vec::as_slice);
        let mut forms = Vec::new();
        let mut best: Option<(usize, usize)> = None;
        for &symbol in overloads {
            let Some(parameters) = self.parameters(symbol, name.span) else { continue };
            if parameters.len() == arguments.len() && arguments.iter().zip(&parameters).all(|(a, p)| a.fits(p)) {
                let distance =
                    |(a, p): (&Type, &Type)| usize::from(a.is_var != p.is_var) + usize::from(a.base != p.base);
                let fit = (arguments.iter().zip(&parameters).map(distance).sum(), symbol);
                best = Some(best.map_or(fit, |best| best.min(fit)));
            } else {
                forms.push(parameters.iter().map(|parameter| self.describe(parameter)).join(", "));
            }
        }
        if let Some((_, symbol)) = best {
            self.notes.calls.insert(self.place(span), symbol);
            return self.symbol(symbol, name.span);
        }
        if let Some(signature) = library::signatures(&name.text).find(|signature| accepts(signature, arguments)) {
            if signature.is_global {
                self.notes.globals.extend(signature.names.iter().find(|&&known| known == name.text));
            }
            return if arguments.iter().any(Type::is_error) { Type::error() } else { result(signature, arguments) };
        }
        forms.extend(library::signatures(&name.text).map(|it| it.parameters.iter().map(describe).join(", ")));
        if forms.is_empty() && !overloads.is_empty() && !library::is_other_global(&name.text) {
            let title = format!("a predicate without a body is not supported, and `{}` has none", name.text);
            return self.unsupported(name.span, &title, "give it a definition with `= …`");
        }
        if forms.is_empty() || (overloads.is_empty() && library::is_other_global(&name.text)) {
            return self.unknown_function(name);
        }
        if arguments.iter().any(Type::is_error) || self.names.broken.contains(&name.text) {
            return Type::error();
        }
        match (name.text.as_str(), arguments) {
            ("pow", [_, exponent]) if exponent.is_var => return self.variable_exponent(span),
            ("inverse", [_]) => {
                let help = "declare a second array, and write `constraint inverse(a, b);`";
                return self.unsupported(span, "`inverse` as a function is not supported", help);
            }
            _ => {}
        }
        let given = arguments.iter().map(|argument| self.describe(argument)).join(", ");
        let help = format!("it takes {}", forms.iter().map(|form| format!("`({form})`")).join(" or "));
        self.report(self.problem(Code::Type, span, format!("`{}` cannot take `({given})`", name.text)).with_help(help))
    }

    /// The parameter types of a function that has a body.
    pub(super) fn parameters(&mut self, symbol: usize, used_at: Span) -> Option<Vec<Type>> {
        let declared = self.names.symbols[symbol];
        let ItemKind::Function(Function { parameters, body: Some(_), .. }) = &self.sources.item(declared.item).kind
        else {
            return None;
        };
        match self.signatures.get(&symbol) {
            Some(Some(known)) => return Some(known.clone()),
            Some(None) => return Some(vec![self.cycle(declared, used_at); parameters.len()]),
            None => self.signatures.to_mut().insert(symbol, None),
        };
        let types: Vec<Type> = self.at_top_level(declared.item.0, |this| {
            let declare = |parameter: &'a Declaration| {
                let ty = this.declared_type(&parameter.ty);
                this.bind(&parameter.name, ty.clone());
                ty
            };
            parameters.iter().map(declare).collect()
        });
        self.signatures.to_mut().insert(symbol, Some(types.clone()));
        Some(types)
    }
}

fn accepts(signature: &Signature, arguments: &[Type]) -> bool {
    signature.parameters.len() == arguments.len()
        && signature.parameters.iter().zip(arguments).all(|(parameter, ty)| ty.is_error() || takes(*parameter, ty))
}

fn takes(parameter: Parameter, ty: &Type) -> bool {
    let list = ty.as_array();
    let is_one = |base| ty.is_scalar() && ty.base.fits(base);
    let is_many = |base| list.is_array() && !list.is_set && ty.base.fits(base);
    match parameter {
        Parameter::Number => is_one(Base::Int),
        Parameter::FixedNumber => is_one(Base::Int) && !ty.is_var,
        Parameter::Truth => is_one(Base::Bool),
        Parameter::FixedTruth => is_one(Base::Bool) && !ty.is_var,
        Parameter::Set => ty.is_plain_set(),
        Parameter::Text => is_one(Base::Text),
        Parameter::Numbers => is_many(Base::Int),
        Parameter::FixedNumbers => is_many(Base::Int) && !ty.is_var,
        Parameter::Truths => is_many(Base::Bool),
        Parameter::Sets => ty.is_array() && (ty.is_set || ty.base == Base::Any),
        Parameter::Table => is_many(Base::Int) && !ty.is_var && ty.indices.len() == 2,
        Parameter::Array => list.is_array(),
        Parameter::ArrayOf(dimensions) => list.indices.len() == dimensions,
        Parameter::Anything => true,
    }
}

fn describe(parameter: &Parameter) -> String {
    let words = match parameter {
        Parameter::Number => "var int",
        Parameter::FixedNumber => "int",
        Parameter::Truth => "var bool",
        Parameter::FixedTruth => "bool",
        Parameter::Set => "set of int",
        Parameter::Text => "string",
        Parameter::Numbers => "array of var int",
        Parameter::FixedNumbers => "array of int",
        Parameter::Truths => "array of var bool",
        Parameter::Sets => "array of set of int",
        Parameter::Table => "array[int, int] of int",
        Parameter::Array => "array",
        Parameter::ArrayOf(dimensions) => return format!("array[{}]", vec!["int"; *dimensions].join(", ")),
        Parameter::Anything => "any",
    };
    words.to_owned()
}

fn result(signature: &Signature, arguments: &[Type]) -> Type {
    let is_var = arguments.iter().any(|argument| argument.is_var);
    let common = arguments.iter().try_fold(Base::Any, |common, it| common.join(it.base)).unwrap_or(Base::Int);
    let first = arguments[0].as_array();
    match signature.returns {
        Returns::Bool => Type::scalar(Base::Bool, is_var),
        Returns::Int => Type::scalar(Base::Int, is_var),
        Returns::FixedBool => Type::fixed(Base::Bool),
        Returns::FixedInt => Type::fixed(Base::Int),
        Returns::Element => Type::scalar(common, is_var),
        Returns::FixedElement => Type::fixed(common),
        Returns::Elements => Type::set(common),
        Returns::MemberOfFirst => Type::scalar(first.base, is_var),
        Returns::IndexSet(dimension) => Type::set(first.indices[dimension]),
        Returns::Reshaped => {
            let (sets, elements) = arguments.split_at(arguments.len() - 1);
            elements[0].as_array().indexed_by(sets.iter().map(|set| set.base))
        }
        Returns::Line(dimension) => first.indexed_by([first.indices[dimension]]),
        Returns::List => first.indexed_by([Base::Int]),
        Returns::Ints => Type::scalar(Base::Int, is_var).indexed_by([Base::Int]),
        Returns::Same(position) => arguments[position].clone(),
        Returns::Text => Type::fixed(Base::Text),
    }
}
