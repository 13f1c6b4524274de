//! Visits every expression of an item, without recursion.

use super::ast::*;

impl Item {
    /// Every expression in it, at any depth. Each comes before those inside it.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let mut pending = Pending(Vec::new());
        pending.item(&self.kind);
        pending.walk()
    }
}

impl Expr {
    /// Itself, and every expression in it.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        Pending(vec![self]).walk()
    }

    /// The operand that MiniZinc before 2.9 would not take as one: in `-x^2`, and in `a union b intersect c`.
    pub fn operand_that_versions_dispute(&self) -> Option<&Expr> {
        let (operand, disputed) = match &self.kind {
            ExprKind::Unary(UnaryOp::Minus, operand) => (operand, BinaryOp::Pow),
            ExprKind::Binary(BinaryOp::Union | BinaryOp::Diff | BinaryOp::SymDiff, _, right) => {
                (right, BinaryOp::Intersect)
            }
            _ => return None,
        };
        matches!(operand.kind, ExprKind::Binary(op, ..) if op == disputed).then_some(operand)
    }
}

struct Pending<'a>(Vec<&'a Expr>);

impl<'a> Pending<'a> {
    fn walk(mut self) -> impl Iterator<Item = &'a Expr> {
        std::iter::from_fn(move || {
            let expr = self.0.pop()?;
            self.children(&expr.kind);
            Some(expr)
        })
    }

    fn item(&mut self, item: &'a ItemKind) {
        match item {
            ItemKind::Include(_) | ItemKind::Annotation(_) | ItemKind::Error(_) => {}
            ItemKind::Declaration(declaration) => self.declaration(declaration),
            ItemKind::Enum(declaration) => self.0.extend(&declaration.value),
            ItemKind::Assignment(assignment) => self.0.push(&assignment.value),
            ItemKind::Constraint(expr) | ItemKind::Learned(expr) | ItemKind::Output(expr) => self.0.push(expr),
            ItemKind::Solve(solve) => {
                self.0.extend(&solve.annotations);
                if let Goal::Minimize(objective) | Goal::Maximize(objective) = &solve.goal {
                    self.0.push(objective);
                }
            }
            ItemKind::Function(function) => {
                function.result.iter().for_each(|result| self.ty(result));
                function.parameters.iter().for_each(|parameter| self.declaration(parameter));
                self.0.extend(function.annotations.iter().chain(&function.body));
            }
            ItemKind::Language(language) => {
                for entry in &language.entries {
                    self.0.push(&entry.body);
                    self.generators(&entry.generators);
                }
            }
            ItemKind::Example(example) => self.0.extend(example.values.iter().flat_map(|v| [&v.target, &v.value])),
        }
    }

    fn declaration(&mut self, declaration: &'a Declaration) {
        self.ty(&declaration.ty);
        self.0.extend(declaration.annotations.iter().chain(&declaration.value));
    }

    fn ty(&mut self, ty: &'a Type) {
        for base in ty.indices.iter().chain([&ty.base]) {
            if let BaseType::Domain(domain) = base {
                self.0.push(domain);
            }
        }
    }

    fn generators(&mut self, generators: &'a [Generator]) {
        self.0.extend(generators.iter().flat_map(|generator| generator.condition.iter().chain([&generator.source])));
    }

    fn children(&mut self, expr: &'a ExprKind) {
        use ExprKind::*;
        match expr {
            Int(_) | Float(_) | Bool(_) | Name(_) | Placeholder(_) | Anonymous | Error => {}
            String(parts) => self.0.extend(parts.iter().filter_map(|part| match part {
                StringPart::Expr(expr) => Some(expr),
                StringPart::Text(_) => None,
            })),
            Paren(inner) | Unary(_, inner) => self.0.push(inner),
            Binary(_, left, right) => self.0.extend([&**left, right]),
            OpenRange(_, low, high) => self.0.extend(low.as_deref().into_iter().chain(high.as_deref())),
            Call(_, all) | Array(all) | Set(all) => self.0.extend(all),
            Index(first, others) | Annotated(first, others) => self.0.extend(others.iter().chain([&**first])),
            Keyed(array, keys) => self.0.extend(keys.iter().flatten().chain([&**array])),
            Array2d(rows) => self.0.extend(rows.iter().flatten()),
            GeneratorCall(_, comprehension) | ArrayComprehension(comprehension) | SetComprehension(comprehension) => {
                self.0.push(&comprehension.body);
                self.generators(&comprehension.generators);
            }
            If(branches, otherwise) => {
                self.0.extend(branches.iter().flat_map(|(condition, result)| [condition, result]));
                self.0.extend(otherwise.as_deref());
            }
            Let(items, body) => {
                for item in items {
                    match item {
                        LetItem::Declaration(declaration) => self.declaration(declaration),
                        LetItem::Constraint(constraint) => self.0.push(constraint),
                    }
                }
                self.0.push(body);
            }
        }
    }
}
