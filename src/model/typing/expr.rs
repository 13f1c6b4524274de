//! The types of expressions.

use super::floats::SCALE;
use super::{Base, Checker, Type, bare};
use crate::model::Code;
use crate::model::limits::{MAX_DEPTH, MAX_LOCALS, too_deep};
use crate::syntax::Span;
use crate::syntax::ast::{BinaryOp, Comprehension, Expr, ExprKind, Generator, Name, StringPart, UnaryOp};

impl<'a> Checker<'a> {
    pub(super) fn expr(&mut self, expr: &'a Expr) -> Type {
        if self.depth > MAX_DEPTH {
            return self.report(too_deep(self.place(expr.span)));
        }
        let locals = self.locals.len();
        self.depth += 1;
        let ty = self.expr_kind(expr);
        self.depth -= 1;
        self.locals.truncate(locals);
        if ty.base == Base::Float && ty.is_var {
            let is_division = matches!(expr.kind, ExprKind::Binary(BinaryOp::FloatDiv, ..));
            return self.variable_float(expr.span, if is_division { "`div` divides integers" } else { SCALE });
        }
        use ExprKind::{Call, GeneratorCall, If, Index, Let};
        if ty.is_bool() && matches!(expr.kind, Call(..) | GeneratorCall(..) | If(..) | Index(..) | Let(..)) {
            self.notes.booleans.insert(self.place(expr.span));
        }
        ty
    }

    fn expr_kind(&mut self, expr: &'a Expr) -> Type {
        match &expr.kind {
            ExprKind::Int(_) => Type::fixed(Base::Int),
            ExprKind::Float(_) => Type::fixed(Base::Float),
            ExprKind::Bool(_) => Type::fixed(Base::Bool),
            ExprKind::String(parts) => {
                for part in parts {
                    if let StringPart::Expr(shown) = part {
                        self.expr(shown);
                    }
                }
                Type::fixed(Base::Text)
            }
            ExprKind::Name(name) => self.name(name),
            ExprKind::Placeholder(name) => self.placeholder(name),
            ExprKind::Anonymous => Type::fixed(Base::Any),
            ExprKind::Paren(inner) | ExprKind::Annotated(inner, _) => self.expr(inner),
            ExprKind::Unary(UnaryOp::Not, inner) => self.boolean(inner),
            ExprKind::Unary(_, inner) => self.calculation(&[inner]),
            // It is checked with the variable that it defines.
            ExprKind::Binary(BinaryOp::Eq, ..) if self.names.definitions.contains(&self.place(expr.span)) => {
                Type::scalar(Base::Bool, true)
            }
            ExprKind::Binary(op, left, right) => self.binary(*op, left, right),
            ExprKind::OpenRange(..) => self.type_error(expr.span, "a range needs both ends, except in a slice"),
            ExprKind::Call(name, arguments) => self.call(expr.span, name, arguments),
            ExprKind::GeneratorCall(name, comprehension) => self.generator_call(expr.span, name, comprehension),
            ExprKind::Index(array, indices) => self.index(expr.span, array, indices),
            ExprKind::Array(elements) => self.list(elements),
            ExprKind::Array2d(rows) => {
                if rows.iter().any(|row| row.len() != rows[0].len()) {
                    self.report(self.problem(Code::BadValue, expr.span, "the rows of this array differ in length"));
                }
                self.elements(rows.iter().flatten()).indexed_by([Base::Int; 2])
            }
            ExprKind::Keyed(array, keys) => {
                let array = self.expr(array);
                let indices: Vec<Base> = keys.iter().map(|keys| self.keys(keys)).collect();
                array.indexed_by(indices)
            }
            ExprKind::Set(members) => {
                let member = self.elements(members);
                self.set_of(expr.span, &member)
            }
            ExprKind::ArrayComprehension(comprehension) => self.comprehension(comprehension, false),
            ExprKind::SetComprehension(comprehension) => {
                let member = self.comprehension(comprehension, true).element();
                self.set_of(expr.span, &member)
            }
            ExprKind::If(branches, otherwise) => self.conditional(expr.span, branches, otherwise.as_deref()),
            ExprKind::Let(items, body) => self.local_items(items, body),
            ExprKind::Error => Type::error(),
        }
    }

    pub(super) fn bind(&mut self, name: &'a Name, ty: Type) {
        if self.locals.len() < MAX_LOCALS {
            self.locals.push((&name.text, ty));
        } else if !std::mem::replace(&mut self.has_lost_names, true) {
            let problem =
                self.problem(Code::Limit, name.span, format!("more than {MAX_LOCALS} local names are in use"));
            self.report(problem.with_help("gather them in an array"));
        }
    }

    fn name(&mut self, name: &Name) -> Type {
        if let Some((_, ty)) = self.locals.iter().rfind(|(local, _)| *local == name.text) {
            return ty.clone();
        }
        match self.names.values.get(&name.text) {
            Some(&symbol) => self.symbol(symbol, name.span),

            None => self.unknown_name(name),
        }
    }

    pub(super) fn boolean(&mut self, expr: &'a Expr) -> Type {
        let ty = self.expr(expr);
        if !ty.is_scalar() || !ty.base.fits(Base::Bool) {
            self.mismatch(expr.span, "a condition", &ty);
        }
        Type::scalar(Base::Bool, ty.is_var)
    }

    pub(super) fn number(&mut self, expr: &'a Expr) -> Type {
        let ty = self.expr(expr);
        if ty.is_scalar() && ty.base.fits(Base::Int) { ty } else { self.mismatch(expr.span, "a number", &ty) }
    }

    fn real(&mut self, expr: &'a Expr) -> Type {
        let ty = self.expr(expr);
        if ty.is_scalar() && ty.base.fits(Base::Float) { ty } else { self.mismatch(expr.span, "a number", &ty) }
    }

    /// An integer, unless one of the operands is a float.
    fn calculation(&mut self, operands: &[&'a Expr]) -> Type {
        let mut result = Type::fixed(Base::Int);
        for operand in operands {
            let ty = self.real(operand);
            self.note_calculation(operand, &ty);
            result.is_var |= ty.is_var;
            if matches!(ty.base, Base::Float | Base::Error) && !result.is_error() {
                result.base = ty.base;
            }
        }
        result
    }

    /// The base of the indices that an array literal gives.
    fn keys(&mut self, keys: &'a [Expr]) -> Base {
        let ty = self.elements(keys);
        match keys.first() {
            None => Base::Int,
            Some(_) if ty.is_scalar() && !ty.is_var && ty.base.fits(Base::Int) => ty.base,
            Some(first) => self.mismatch(first.span, "fixed indices", &ty).base,
        }
    }

    fn set(&mut self, expr: &'a Expr) -> Type {
        let ty = self.expr(expr);
        if ty.is_plain_set() { ty } else { self.mismatch(expr.span, "a set", &ty) }
    }

    /// Gives the base of the members.
    pub(super) fn fixed_set(&mut self, expr: &'a Expr) -> Base {
        let ty = self.set(expr);
        if ty.is_var { self.mismatch(expr.span, "a set that depends on no variable", &ty).base } else { ty.base }
    }

    fn set_of(&mut self, span: Span, member: &Type) -> Type {
        if member.base == Base::Float {
            self.variable_float(span, SCALE)
        } else if member.is_scalar() && member.base.fits(Base::Int) {
            Type { is_set: true, ..member.clone() }
        } else {
            self.mismatch(span, "numbers in a set", member)
        }
    }

    fn joined(&mut self, span: Span, earlier: &Type, found: &Type) -> Type {
        earlier.join(found).unwrap_or_else(|| self.mismatch(span, &format!("`{}`", self.describe(earlier)), found))
    }

    fn element(&mut self, expr: &'a Expr) -> Type {
        let ty = self.expr(expr);
        if ty.is_array() && !ty.is_error() {
            let problem = self.problem(Code::Type, expr.span, "an array cannot hold arrays");
            return self.report(problem.with_help("write `[| 1, 2 | 3, 4 |]` for rows, or join lists with `++`"));
        }
        ty
    }

    fn elements(&mut self, elements: impl IntoIterator<Item = &'a Expr>) -> Type {
        elements.into_iter().fold(Type::fixed(Base::Any), |common, element| {
            let ty = self.element(element);
            self.joined(element.span, &common, &ty)
        })
    }

    fn list(&mut self, elements: &'a [Expr]) -> Type {
        let common = self.elements(elements);
        for element in elements.iter().filter(|element| matches!(element.kind, ExprKind::Placeholder(_))) {
            let ty = self.expr(element);
            self.note_comparison(element, &ty, common.base);
        }
        common.indexed_by([Base::Int])
    }

    fn binary(&mut self, op: BinaryOp, left: &'a Expr, right: &'a Expr) -> Type {
        use BinaryOp::*;
        let span = left.span.to(right.span);
        match op {
            Iff | Implies | ImpliedBy | Or | Xor | And => {
                Type::scalar(Base::Bool, self.boolean(left).is_var | self.boolean(right).is_var)
            }
            Eq | Ne | Lt | Le | Gt | Ge => self.comparison(op, left, right),
            In => {
                let (member, within) = (self.number(left), self.container(right));
                let list = within.as_array();
                if !list.is_array() || list.is_set || !list.base.fits(Base::Int) {
                    self.mismatch(right.span, "a set", &within);
                }
                self.note_comparison(left, &member, list.base);
                Type::scalar(Base::Bool, member.is_var || list.is_var)
            }
            Subset | Superset | Union | Diff | SymDiff | Intersect => {
                let (first, second) = (self.set(left), self.set(right));
                let base = first.base.join(second.base).unwrap_or(Base::Error);
                let ty = if matches!(op, Subset | Superset) { Type::fixed(Base::Bool) } else { Type::set(base) };
                Type { is_var: first.is_var || second.is_var, ..ty }
            }
            Range | RangeExcludingEnd | RangeExcludingStart | RangeExcludingBoth => {
                let (low, high) = (self.real(left), self.real(right));
                let member = self.joined(right.span, &low, &high);
                self.set_of(span, &member)
            }
            Add | Sub | Mul | Pow => self.calculation(&[left, right]),
            FloatDiv => {
                let ty = self.calculation(&[left, right]);
                if ty.is_error() { ty } else { Type::scalar(Base::Float, ty.is_var) }
            }
            Div | Mod => match self.calculation(&[left, right]) {
                ty if ty.base == Base::Float => self.mismatch(span, "integers", &ty),
                ty => ty,
            },
            Concat => {
                let (first, second) = (self.expr(left).as_array(), self.expr(right).as_array());
                if first.indices.len() != 1 && first.base != Base::Text {
                    return self.mismatch(left.span, "a list or a string", &first);
                }
                let both = self.joined(right.span, &first, &second);
                if both.is_array() { both.indexed_by([Base::Int]) } else { both }
            }
        }
    }

    /// What follows `in`. A set that depends on variables counts as a list of variables.
    fn container(&mut self, expr: &'a Expr) -> Type {
        let ty = match &bare(expr).kind {
            ExprKind::Binary(BinaryOp::Range, low, high) => {
                let (first, last) = (self.number(low), self.number(high));
                self.note_comparison(low, &first, last.base);
                self.note_comparison(high, &last, first.base);
                Type { is_set: true, ..self.joined(high.span, &first, &last) }
            }
            ExprKind::Index(array, indices) => self.index(expr.span, array, indices),
            ExprKind::Set(members) => {
                let list = self.list(members);
                if list.is_var { list } else { self.set_of(expr.span, &list.element()) }
            }
            ExprKind::SetComprehension(comprehension) => {
                let list = self.comprehension(comprehension, true);
                if list.is_var { list } else { self.set_of(expr.span, &list.element()) }
            }
            _ => self.expr(expr),
        };
        if ty.is_plain_set() && ty.is_var { Type::scalar(ty.base, true).indexed_by([Base::Int]) } else { ty }
    }

    fn comparison(&mut self, op: BinaryOp, left: &'a Expr, right: &'a Expr) -> Type {
        let (first, second) = (self.expr(left), self.expr(right));
        self.note_comparison(left, &first, second.base);
        self.note_comparison(right, &second, first.base);
        let span = left.span.to(right.span);
        let enums_differ = matches!((first.base, second.base), (Base::Enum(a), Base::Enum(b)) if a != b);
        if enums_differ || first.join(&second).is_none() {
            self.type_error(
                span,
                format!("cannot compare `{}` with `{}`", self.describe(&first), self.describe(&second)),
            );
        } else if first.is_array() && !first.is_error() && !matches!(op, BinaryOp::Eq | BinaryOp::Ne) {
            self.unsupported(span, "ordering arrays is not supported", "use `lex_less`");
        }
        Type::scalar(Base::Bool, first.is_var || second.is_var)
    }

    fn index(&mut self, span: Span, array: &'a Expr, indices: &'a [Expr]) -> Type {
        let mut ty = self.expr(array).as_array();
        if !ty.is_array() {
            ty = self.mismatch(array.span, "an array", &ty);
        } else if ty.indices.len() != indices.len() && !ty.is_error() {
            let wanted = if ty.indices.len() == 1 { "1 index".into() } else { format!("{} indices", ty.indices.len()) };
            ty = self.type_error(span, format!("this array takes {wanted}, not {}", indices.len()));
        }
        let mut result = ty.element();
        let mut has_variable_index = false;
        for (at, index) in indices.iter().enumerate() {
            let wanted = ty.indices.get(at).copied().unwrap_or(Base::Error);
            let found = match &index.kind {
                ExprKind::OpenRange(_, low, high) => {
                    let end = low.as_ref().or(high.as_ref()).map_or(Type::fixed(wanted), |end| self.number(end));
                    self.set_of(index.span, &end)
                }
                _ => self.expr(index),
            };
            if found.is_error() {
                result = Type::error();
            } else if found.is_array() || !found.base.fits(wanted) {
                self.wrong_index(index, wanted, &found);
            } else if found.is_set && found.is_var {
                let help = "loop over its members: `sum(i in a..b)(x[i])`";
                result = self.unsupported(index.span, "a slice whose ends depend on variables is not supported", help);
            }
            if found.is_set {
                result.indices.push(wanted);
            }
            self.note_comparison(index, &found, wanted);
            has_variable_index |= found.is_var;
        }
        if has_variable_index && result.is_array() && !result.is_error() {
            let title = "a slice that a variable picks is not supported";
            return self.unsupported(span, title, "index its elements one by one: `[g[x, j] | j in S]`");
        }
        Type { is_var: result.is_var || has_variable_index, ..result }
    }

    /// Binds the loop variables, and gives the first `where` that depends on a variable.
    pub(super) fn generators(&mut self, generators: &'a [Generator]) -> Option<Span> {
        let mut variable_condition = None;
        for generator in generators {
            let source = self.expr(&generator.source);
            let bound = match source.as_array() {
                _ if generator.is_assignment => source,
                list if list.is_array() => list.element(),
                // It is a loop over all that the set may hold, with a `where`.
                set if set.is_set => {
                    variable_condition.get_or_insert(generator.source.span);
                    Type::fixed(set.base)
                }
                _ => self.mismatch(generator.source.span, "a set or an array", &source),
            };
            for binder in &generator.binders {
                if binder.is_placeholder {
                    self.restrict(&binder.name, &bound, generator.source.span);
                } else {
                    self.note_shadowing(&binder.name);
                    self.bind(&binder.name, bound.clone());
                }
            }
            if let Some(condition) = &generator.condition
                && self.boolean(condition).is_var
            {
                variable_condition.get_or_insert(condition.span);
            }
        }
        variable_condition
    }

    fn note_shadowing(&mut self, name: &Name) {
        if name.text != "_" && self.locals.iter().any(|(local, _)| *local == name.text) {
            let title = format!("`{}` hides another local name, which cannot be used within this loop", name.text);
            self.remark(Code::Shadowed, name.span, title, "rename one of them");
        }
    }

    /// With `is_folded`, the list goes straight into a function that can skip the absent elements.
    pub(super) fn comprehension(&mut self, comprehension: &'a Comprehension, is_folded: bool) -> Type {
        let locals = self.locals.len();
        let variable_condition = self.generators(&comprehension.generators);
        let element = self.element(&comprehension.body);
        self.locals.truncate(locals);
        match variable_condition {
            Some(span) if !is_folded => self.unsupported(
                span,
                "option types are not supported, and a `where` on variables makes one",
                "such a `where` works directly in `forall`, `exists`, `sum`, `count`, `product`, `min`, `max` and `{…}`; elsewhere use `if`",
            ),
            _ => Type { is_var: element.is_var || variable_condition.is_some(), ..element }.indexed_by([Base::Int]),
        }
    }

    fn conditional(&mut self, span: Span, branches: &'a [(Expr, Expr)], otherwise: Option<&'a Expr>) -> Type {
        let mut depends_on_variables = false;
        let mut common: Option<Type> = None;
        for (condition, _) in branches {
            depends_on_variables |= self.boolean(condition).is_var;
        }
        for result in branches.iter().map(|(_, result)| result).chain(otherwise) {
            let ty = self.expr(result);
            common = Some(common.map_or(ty.clone(), |common| self.joined(result.span, &common, &ty)));
        }
        let common = common.unwrap_or_else(Type::error);
        if common.is_error() {
            common
        } else if otherwise.is_none() && !common.is_bool() && common.base != Base::Text {
            self.type_error(span, "an `if` that is not a condition needs an `else`")
        } else if depends_on_variables && common.is_array() {
            let title = "an `if` on variables that gives an array is not supported";
            self.unsupported(span, title, "move the `if` inside, to the elements")
        } else {
            Type { is_var: common.is_var || depends_on_variables, ..common }
        }
    }
}
