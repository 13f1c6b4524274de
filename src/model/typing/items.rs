//! Checks items. A declaration is checked when it is first used, which puts declarations in order.

use std::mem;

use super::floats::SCALE;
use super::{Base, Checker, EnumPart, Equation, Role, State, Symbol, Type, enum_parts};
use crate::model::limits::{MAX_DEPTH, too_deep};
use crate::model::{Code, EnumId, FileId, Problem};
use crate::syntax::Span;
use crate::syntax::ast::{self, BaseType, Declaration, ExampleValue, Expr, ExprKind, Function, Goal, ItemKind};

/// A use of a name takes more stack than an operator does.
const DEPTH_OF_A_USE: usize = 2;

fn is_output_only(declaration: &Declaration) -> bool {
    declaration.annotations.iter().any(|it| matches!(&it.kind, ExprKind::Name(name) if name.text == "output_only"))
}

impl<'a> Checker<'a> {
    pub(super) fn items(&mut self) {
        for symbol in 0..self.names.symbols.len() {
            self.check_symbol(symbol, Span::default());
        }
        self.duplicate_functions();
        let (mut has_solve, mut has_language) = (false, false);
        for (id, item) in self.sources.items() {
            self.file = id.0;
            match &item.kind {
                ItemKind::Constraint(expr) | ItemKind::Learned(expr) => drop(self.boolean(expr)),
                ItemKind::Solve(solve) => {
                    if mem::replace(&mut has_solve, true) {
                        self.report(self.problem(Code::Duplicate, item.span, "a model has only one `solve` item"));
                    }
                    if let Goal::Minimize(objective) | Goal::Maximize(objective) = &solve.goal {
                        self.number(objective);
                    }
                }
                ItemKind::Language(language) => {
                    if mem::replace(&mut has_language, true) {
                        let title = "a model has only one `language` block";
                        let problem = self.problem(Code::Duplicate, language.keyword, title);
                        self.report(problem.with_help("move these entries into the first one"));
                    }
                    language.entries.iter().for_each(|entry| drop(self.entry(entry, &[])));
                }
                ItemKind::Example(example) => example.values.iter().for_each(|value| self.example_value(value)),
                _ => {}
            }
        }
    }

    fn duplicate_functions(&mut self) {
        for overloads in self.names.functions.values() {
            let signature = |symbol: &usize| self.signatures.get(symbol).cloned().flatten();
            // Strings and annotations share a base, and so do all type variables.
            let is_exact = |types: &Vec<Type>| types.iter().all(|ty| !ty.base.is_open() && ty.base != Base::Text);
            let signatures: Vec<_> = overloads.iter().map(|it| signature(it).filter(is_exact)).collect();
            for (at, own) in signatures.iter().enumerate() {
                if own.is_some() && signatures[..at].contains(own) {
                    let place = self.names.symbols[overloads[at]].place;
                    let title = format!("`{}` is defined twice for these types", self.sources.text_at(place));
                    self.report(Problem::new(Code::Duplicate, place, title).with_help("rename or remove one of them"));
                }
            }
        }
    }

    fn example_value(&mut self, pair: &'a ExampleValue) {
        let (target, value) = (self.expr(&pair.target), self.expr(&pair.value));
        if !target.is_var {
            self.mismatch(pair.target.span, "a variable or an array of variables", &target);
            return;
        }
        // A flat list may fill an array of any shape.
        let indices = if target.is_array() && value.is_array() { &value.indices } else { &target.indices };
        let wanted = Type { is_var: false, ..target.indexed_by(indices.iter().copied()) };
        self.expect(pair.value.span, &value, &wanted);
    }

    pub(super) fn expect(&mut self, span: Span, found: &Type, wanted: &Type) {
        if !found.fits(wanted) {
            self.mismatch(span, &format!("`{}`", self.describe(wanted)), found);
        }
    }

    /// The type of a top-level name that is used at `span`.
    pub(super) fn symbol(&mut self, index: usize, span: Span) -> Type {
        let ty = self.check_symbol(index, span);
        self.floats.get(&index).cloned().map_or(ty, |problem| self.report_floats(problem))
    }

    fn check_symbol(&mut self, index: usize, span: Span) -> Type {
        let symbol = self.names.symbols[index];
        match &self.states[index] {
            State::Known(ty) => return ty.clone(),
            State::Checking => {
                let circle = self.under_way.iter().skip_while(|&&other| other != index);
                self.circular.extend(circle.copied().find(|other| self.names.equations.contains_key(other)));
                return self.cycle(symbol, span);
            }
            State::Unseen if self.depth > MAX_DEPTH => return self.report(too_deep(self.place(span))),
            State::Unseen => self.states.to_mut()[index] = State::Checking,
        }
        self.under_way.push(index);
        let ty = self.at_top_level(symbol.item.0, |this| match (symbol.role, &this.sources.item(symbol.item).kind) {
            (Role::Member(id), _) => {
                this.check_symbol(this.names.enum_symbols[id.index()], span);
                Type::fixed(Base::Enum(id))
            }
            // Its type is that of the values that it takes, which its enum notes.
            (Role::Constructor { of, .. }, _) => {
                this.check_symbol(this.names.enum_symbols[of.index()], span);
                if let State::Known(ty) = &this.states[index] { ty.clone() } else { Type::error() }
            }
            (Role::Enum(id), _) => this.enumeration(id, symbol),
            (_, ItemKind::Declaration(declaration)) if declaration.ty.is_var => this.top_level(index, declaration),
            (_, ItemKind::Declaration(declaration)) => this.on_demand(index, |it| it.top_level(index, declaration)),
            (_, ItemKind::Function(function)) => this.on_demand(index, |it| it.function(index, function)),
            _ => Type::error(),
        });
        self.states.to_mut()[index] = State::Known(ty.clone());
        self.under_way.pop();
        self.order.push(index);
        ty
    }

    fn enumeration(&mut self, id: EnumId, symbol: Symbol) -> Type {
        let Some((file, value)) = symbol.value(self.sources) else {
            self.missing_value(symbol);
            return Type::set(Base::Enum(id));
        };
        self.file = file;
        for part in enum_parts(value) {
            match part {
                EnumPart::Constructor(name, set) => {
                    let taken = Type::fixed(self.fixed_set(set));
                    for name in [name.text.clone(), format!("{}^-1", name.text)] {
                        for &symbol in self.names.functions.get(&name).into_iter().flatten() {
                            if matches!(self.names.symbols[symbol].role, Role::Constructor { of, .. } if of == id) {
                                self.states.to_mut()[symbol] = State::Known(taken.clone());
                            }
                        }
                    }
                }
                EnumPart::Anonymous(size) => {
                    let ty = self.expr(size);
                    if ty.is_var || !ty.base.fits(Base::Int) {
                        self.mismatch(size.span, "a number or a set", &ty);
                    }
                }
                EnumPart::Member(_) | EnumPart::Other(_) => {}
            }
        }
        Type::set(Base::Enum(id))
    }

    /// Keeps an error about floats until the symbol is used.
    fn on_demand(&mut self, index: usize, check: impl FnOnce(&mut Self) -> Type) -> Type {
        let (ty, problem) = self.deferring_floats(check);
        self.floats.extend(problem.map(|problem| (index, problem)));
        ty
    }

    /// Runs `check` without the local names of the place that it interrupts.
    pub(super) fn at_top_level<T>(&mut self, file: FileId, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (mem::replace(&mut self.file, file), mem::take(&mut self.locals), self.placeholders.take());
        let float_use = mem::take(&mut self.float_use);
        self.depth += DEPTH_OF_A_USE;
        let result = check(self);
        self.depth -= DEPTH_OF_A_USE;
        (self.file, self.locals, self.placeholders) = outer;
        self.float_use = float_use;
        result
    }

    pub(super) fn cycle(&mut self, symbol: Symbol, span: Span) -> Type {
        let name = self.sources.text_at(symbol.place);
        if symbol.role == Role::Function {
            let title = format!("recursion is not supported, and `{name}` calls itself");
            return self.unsupported(span, &title, "write it with `forall`, `sum` or a comprehension");
        }
        self.report(self.problem(Code::Cycle, span, format!("`{name}` is defined in terms of itself")))
    }

    fn missing_value(&mut self, symbol: Symbol) {
        let name = self.sources.text_at(symbol.place);
        if self.sources.problems.is_empty() && !self.names.broken.contains(name.trim_matches('\'')) {
            let help = format!("write `{name} = …;`, or give a data file with `--data` or `include \"FILE.dzn\";`");
            self.report(
                Problem::new(Code::MissingValue, symbol.place, format!("`{name}` has no value")).with_help(help),
            );
        }
    }

    fn top_level(&mut self, index: usize, declaration: &'a Declaration) -> Type {
        if is_output_only(declaration) {
            return Type::error();
        }
        let declared = self.declared_type(&declaration.ty);
        match self.names.value(index, self.sources) {
            Some((file, value)) => {
                self.file = file;
                return self.initialised(&declaration.ty, declared, value);
            }
            None if let Some(equations) = self.names.equations.get(&index) => {
                self.bind(&declaration.name, declared.clone());
                equations.iter().for_each(|equation| self.element_equation(equation, &declared));
            }
            None if declared.is_error() || declared.base == Base::Text => {}
            None if !declaration.ty.is_var => self.missing_value(self.names.symbols[index]),
            None => self.free_variable(declaration),
        }
        declared
    }

    fn element_equation(&mut self, equation: &'a Equation, declared: &Type) {
        self.file = equation.file;
        let locals = self.locals.len();
        for generators in &equation.loops {
            self.generators(generators);
        }
        for (index, &wanted) in equation.indices.iter().zip(&declared.indices) {
            let found = self.expr(index);
            self.expect(index.span, &found, &Type { is_var: true, ..Type::fixed(wanted) });
        }
        self.number(&equation.value);
        self.locals.truncate(locals);
    }

    pub(super) fn free_variable(&mut self, declaration: &Declaration) {
        let name = &declaration.name;
        let is_listed = |index: &BaseType| matches!(index, BaseType::Domain(_));
        let (title, help) = if self.names.broken.contains(&name.text) {
            return;
        } else if matches!(declaration.ty.base, BaseType::Any) {
            ("has no bounds", "give it a domain such as `var 0..100`, or define it with `= …`")
        } else if declaration.ty.is_set && matches!(declaration.ty.base, BaseType::Int) {
            ("has no bounds", "say what it may hold, as in `var set of 1..9`")
        } else if !declaration.ty.indices.iter().all(is_listed) {
            ("has no size", "give it index sets, as in `array[1..n]`")
        } else {
            return;
        };
        self.report(self.problem(Code::MissingValue, name.span, format!("`{}` {title}", name.text)).with_help(help));
    }

    /// The type of a name or a result that is `declared` and has `value`.
    pub(super) fn initialised(&mut self, written: &ast::Type, declared: Type, value: &'a Expr) -> Type {
        if declared.base == Base::Text {
            // Strings and annotations may use all of MiniZinc, since no constraint depends on them.
            let (earlier, whole) = (self.problems.len(), self.place(value.span));
            let has_floats = self.deferring_floats(|this| this.expr(value)).1.is_some();
            let is_own = |it: &mut Problem| it.place.file == whole.file && whole.span.touches(it.place.span.start);
            let is_understood = self.problems.extract_if(earlier.., is_own).count() == 0;

            return if is_understood && !has_floats { declared } else { Type::error() };
        }
        let found = self.expr(value);
        if matches!(written.base, BaseType::Any) && declared.is_scalar() {
            return found;
        }
        self.expect(value.span, &found, &declared);
        declared
    }

    pub(super) fn declared_type(&mut self, ty: &'a ast::Type) -> Type {
        let indices = ty.indices.iter().map(|index| self.base(index)).collect();
        match self.base(&ty.base) {
            Base::Float if ty.is_var || ty.is_set => self.variable_float(ty.span, SCALE),
            base => Type { base, is_var: ty.is_var, is_set: ty.is_set, indices },
        }
    }

    fn base(&mut self, base: &'a BaseType) -> Base {
        match base {
            BaseType::Int => Base::Int,
            BaseType::Bool => Base::Bool,
            BaseType::Float => Base::Float,
            BaseType::String | BaseType::Ann => Base::Text,
            BaseType::Any => Base::Any,
            BaseType::Domain(set) => match self.fixed_set(set) {
                Base::Any => Base::Int,
                base => base,
            },
        }
    }

    fn function(&mut self, symbol: usize, function: &'a Function) -> Type {
        for (parameter, ty) in
            function.parameters.iter().zip(self.parameters(symbol, function.name.span).unwrap_or_default())
        {
            self.bind(&parameter.name, ty);
        }
        match (&function.result, &function.body) {
            (Some(result), Some(body)) => {
                let declared = self.declared_type(result);
                self.initialised(result, declared, body)
            }
            (None, Some(body)) => Type::scalar(Base::Bool, self.boolean(body).is_var),
            (_, None) => Type::error(),
        }
    }
}
