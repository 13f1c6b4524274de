//! The types of calls, of the model's own functions and of the library's.

use itertools::Itertools;

use super::{Base, Checker, Role, Type, bare};
use crate::model::Code;
use crate::model::library::{self, Overload, Parameter, Returns};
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
        let is_folded = matches!(name.text.as_str(), "forall" | "exists" | "sum" | "count" | "product" | "min" | "max");
        let list = self.comprehension(comprehension, is_folded);
        self.apply(span, name, &[list])
    }

    fn apply(&mut self, span: Span, name: &Name, arguments: &[Type]) -> Type {
        let overloads = self.names.functions.get(&name.text).map_or(&[][..], Vec::as_slice);
        if let [symbol] = *overloads
            && let Role::Constructor { of, is_inverse } = self.names.symbols[symbol].role
        {
            let mut bases = [self.symbol(symbol, name.span).base, Base::Enum(of)];
            bases.rotate_left(usize::from(is_inverse));
            self.notes.calls.insert(self.place(span), symbol);
            return match arguments {
                [only] if only.base.fits(bases[0]) && (only.is_scalar() || only.is_plain_set() && !only.is_var) => {
                    Type { base: bases[1], ..only.clone() }
                }
                _ => {
                    let taken = self.describe(&Type::fixed(bases[0]));
                    self.type_error(span, format!("`{}` takes one value of type `{taken}`", name.text))
                }
            };
        }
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
        let standard = library::function(&name.text);
        if let Some(function) = standard
            && let Some(form) = form_for(function, arguments)
        {
            self.notes.globals.extend(function.names().find(|&it| it == name.text && library::is_global(it)));
            self.note_liberties(span, &name.text, form, arguments);
            return if arguments.iter().any(Type::is_error) { Type::error() } else { result(form, arguments) };
        }
        let described = |form: &Overload| form.parameters.iter().map(|it| describe(&it.1)).join(", ");
        forms.extend(standard.into_iter().flat_map(|function| function.forms).map(described).unique());
        if forms.is_empty() && !overloads.is_empty() && library::missing_feature(&name.text).is_none() {
            let title = format!("a predicate without a body is not supported, and `{}` has none", name.text);
            return self.unsupported(name.span, &title, "give it a definition with `= …`");
        }
        if forms.is_empty() {
            return self.unknown_function(name);
        }
        if arguments.iter().any(Type::is_error) || self.names.broken.contains(&name.text) {
            return Type::error();
        }
        let given = arguments.iter().map(|argument| self.describe(argument)).join(", ");
        let help = format!("it takes {}", forms.iter().map(|form| format!("`({form})`")).join(" or "));
        self.report(self.problem(Code::Type, span, format!("`{}` cannot take `({given})`", name.text)).with_help(help))
    }

    /// What is accepted here, and not by MiniZinc.
    fn note_liberties(&mut self, span: Span, name: &str, form: &Overload, arguments: &[Type]) {
        let is_flattened =
            |(parameter, ty): (&(&str, Parameter), &Type)| parameter.1 == Parameter::Sequence && ty.indices.len() > 1;
        if form.parameters.iter().zip(arguments).any(is_flattened) {
            let title = format!("MiniZinc's `{name}` takes no array of several dimensions");
            self.remark(Code::NotMinizinc, span, title, "flatten it with `array1d(…)`");
        } else if let ("table", [values, rows]) = (name, arguments)
            && let ([index @ Base::Enum(_)], [_, column]) = (&values.indices[..], &rows.indices[..])
            && index != column
        {
            let title = "MiniZinc's `table` needs the columns to have the indices of the values".to_owned();
            self.remark(Code::NotMinizinc, span, title, "flatten the values with `array1d(…)`");
        }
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

/// The first that takes these arguments.
pub fn form_for(function: &library::Function, arguments: &[Type]) -> Option<&'static Overload> {
    function.forms.iter().find(|form| {
        form.parameters.len() == arguments.len()
            && form.parameters.iter().zip(arguments).all(|(it, ty)| ty.is_error() || takes(it.1, ty))
    })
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
        Parameter::Real => is_one(Base::Float),
        Parameter::Set => ty.is_plain_set(),
        Parameter::FixedSet => ty.is_plain_set() && !ty.is_var,
        Parameter::Text => is_one(Base::Text),
        Parameter::Reals => is_many(Base::Float),
        Parameter::Numbers | Parameter::Sequence => is_many(Base::Int),
        Parameter::FixedNumbers => is_many(Base::Int) && !ty.is_var,
        Parameter::Truths => is_many(Base::Bool),
        Parameter::Sets => ty.is_array() && (ty.is_set || ty.base == Base::Any),
        Parameter::Grid => is_many(Base::Int) && ty.indices.len() == 2,
        Parameter::FixedGridOfSets => ty.is_set && !ty.is_var && ty.indices.len() == 2,
        Parameter::FixedGrid => is_many(Base::Int) && !ty.is_var && ty.indices.len() == 2,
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
        Parameter::Real => "float",
        Parameter::Reals => "array of float",
        Parameter::Set => "var set of int",
        Parameter::FixedSet => "set of int",
        Parameter::Text => "string",
        Parameter::Numbers | Parameter::Sequence => "array of var int",
        Parameter::FixedNumbers => "array of int",
        Parameter::Truths => "array of var bool",
        Parameter::Sets => "array of var set of int",
        Parameter::Grid => "array[int, int] of var int",
        Parameter::FixedGridOfSets => "array[int, int] of set of int",
        Parameter::FixedGrid => "array[int, int] of int",
        Parameter::Array => "array",
        Parameter::ArrayOf(dimensions) => return format!("array[{}]", vec!["int"; *dimensions].join(", ")),
        Parameter::Anything => "any",
    };
    words.to_owned()
}

fn result(form: &Overload, arguments: &[Type]) -> Type {
    let is_var = arguments.iter().any(|argument| argument.is_var);
    let common = arguments.iter().try_fold(Base::Any, |common, it| common.join(it.base)).unwrap_or(Base::Int);
    let first = arguments[0].as_array();
    match form.returns {
        Returns::Bool => Type::scalar(Base::Bool, is_var),
        Returns::Int => Type::scalar(Base::Int, is_var),
        Returns::Float => Type::scalar(Base::Float, is_var),
        Returns::FixedInt if is_var && form.parameters[0].1 == Parameter::Real => Type::scalar(Base::Float, true),
        Returns::FixedBool => Type::fixed(Base::Bool),
        Returns::FixedInt => Type::fixed(Base::Int),
        Returns::Element => Type::scalar(common, is_var),
        Returns::FixedElement => Type::fixed(common),
        Returns::Elements => Type { is_var, ..Type::set(common) },
        Returns::FixedElements => Type::set(common),
        Returns::ImageOfFirst => Type { is_var, ..Type::set(first.base) },
        Returns::Inverse => Type::scalar(first.indices[0], is_var).indexed_by([first.base]),
        Returns::Index => Type::scalar(first.indices[0], is_var),
        Returns::Indices => Type::scalar(first.indices[0], is_var).indexed_by([Base::Int]),
        Returns::SetOfIndices => Type { is_var, ..Type::set(first.indices[0]) },
        Returns::FixedList => Type { is_var: false, ..first },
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
