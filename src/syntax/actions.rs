//! Builds the tree for the grammar.

use std::cell::Cell;
use std::convert::Infallible;

use lalrpop_util::ParseError;

use super::ast::*;
use super::lexer::unescape;
use super::limits::MAX_FAULTS;
use super::{ErrorKind, Span, SyntaxError, TokenKind, name_text};

pub type Failure = ParseError<usize, TokenKind, Infallible>;

pub enum Unit {
    Item(Box<ItemKind>),
    Expr(Expr),
}

/// An argument of a call, or part of a generator.
pub struct Argument {
    pub value: Expr,
    pub condition: Option<Box<Expr>>,
}

/// The text, and what reading one item turned up besides its tree.
pub struct Context<'a> {
    text: &'a str,
    pub errors: Vec<SyntaxError>,
    /// Where the grammar stopped and recovered.
    pub failures: Vec<Failure>,
    /// Set when there are too many failures to go on.
    give_up: &'a Cell<bool>,
}

impl<'a> Context<'a> {
    pub fn new(text: &'a str, give_up: &'a Cell<bool>) -> Self {
        Self { text, errors: Vec::new(), failures: Vec::new(), give_up }
    }

    pub fn recover(&mut self, failure: Failure, span: Span) -> Expr {
        self.failures.push(failure);
        self.give_up.set(self.failures.len() >= MAX_FAULTS);
        error(Span::new(span.start.min(span.end), span.end))
    }

    /// The label `"learned"` marks the tool's items in a file that has to stay plain MiniZinc.
    pub fn constraint(&self, label: Option<Span>, body: Expr) -> ItemKind {
        match label.map(|span| &self.text[span.range()]) {
            Some("\"learned\"") => ItemKind::Learned(body),
            _ => ItemKind::Constraint(body),
        }
    }

    pub fn name(&self, span: Span) -> Name {
        Name { text: name_text(&self.text[span.range()]).to_owned(), span }
    }

    pub fn path(&self, span: Span) -> Name {
        Name { text: unescape(&self.text[span.range()]), span }
    }

    pub fn string_text(&self, span: Span) -> StringPart {
        StringPart::Text(unescape(&self.text[span.range()]))
    }

    pub fn base_type(&self, span: Span) -> BaseType {
        match &self.text[span.range()] {
            "int" => BaseType::Int,
            "bool" => BaseType::Bool,
            "string" => BaseType::String,
            "ann" => BaseType::Ann,
            "float" => BaseType::Float,
            _ => BaseType::Any,
        }
    }

    /// `any $T`.
    pub fn any_type(&mut self, word: Span) -> BaseType {
        if &self.text[word.range()] != "any" {
            self.errors.push(SyntaxError::invalid(word, "only `any`, `var` or `par` can precede a type variable"));
        }
        BaseType::Any
    }

    pub fn integer(&mut self, span: Span) -> ExprKind {
        let text = &self.text[span.range()];
        let value = match text.split_at_checked(2) {
            Some(("0x" | "0X", digits)) => i64::from_str_radix(digits, 16),
            Some(("0o", digits)) => i64::from_str_radix(digits, 8),
            _ => text.parse(),
        };
        value.map(ExprKind::Int).unwrap_or_else(|_| {
            let error = SyntaxError::new(ErrorKind::Limit, span, "this number is too large");
            self.errors.push(error.help(format!("the largest integer is {}", i64::MAX)));
            ExprKind::Error
        })
    }

    pub fn float(&self, span: Span) -> ExprKind {
        ExprKind::Float(self.text[span.range()].parse().unwrap_or(f64::INFINITY))
    }

    /// Each row comes with the indices before it.
    pub fn rows(&mut self, span: Span, mut rows: Vec<(Vec<Expr>, Vec<Expr>)>) -> ExprKind {
        let has_header = rows.first().is_some_and(|(_, values)| values.is_empty());
        let columns = if has_header { rows.remove(0).0 } else { Vec::new() };
        let (keys, rows): (Vec<Vec<Expr>>, Vec<Vec<Expr>>) = rows.into_iter().unzip();
        if let Some(extra) = keys.iter().find_map(|keys| keys.get(1)) {
            self.errors.push(SyntaxError::invalid(extra.span, "a row has only one index"));
        }
        let keys: Vec<Expr> = keys.into_iter().flatten().collect();
        match ExprKind::Array2d(rows) {
            kind if keys.is_empty() && columns.is_empty() => kind,
            kind => ExprKind::Keyed(Box::new(Expr { span, kind }), vec![keys, columns]),
        }
    }

    pub fn example(&mut self, accepted: bool, parts: Vec<Expr>) -> ItemKind {
        let mut values = Vec::new();
        for part in parts {
            if let ExprKind::Binary(BinaryOp::Eq, target, value) = part.kind {
                values.push(ExampleValue { target: *target, value: *value });
            } else {
                let error = SyntaxError::invalid(part.span, "an example can only give values to variables");
                self.errors.push(error.help("write `variable = value`"));
            }
        }
        ItemKind::Example(ExampleBlock { accepted, values })
    }

    pub fn call(&mut self, name: Name, arguments: Vec<Argument>) -> ExprKind {
        if arguments.iter().any(|argument| argument.condition.is_some()) {
            return self.lacks_body(&name);
        }
        let values: Vec<Expr> = arguments.into_iter().map(|argument| argument.value).collect();
        // In quotes, an operator can be called like a function: `'+'(a, b)`.
        let is_quoted = self.text[name.span.range()].starts_with('\'');
        match is_quoted.then(|| TokenKind::of(&name.text)?.binary_op()).flatten() {
            Some(op) => match <[Expr; 2]>::try_from(values) {
                Ok([left, right]) => binary(left, op, right).kind,
                Err(values) => ExprKind::Call(name, values),
            },
            None => ExprKind::Call(name, values),
        }
    }

    fn lacks_body(&mut self, name: &Name) -> ExprKind {
        let error = SyntaxError::invalid(name.span, "this call has generators but no body");
        self.errors.push(error.help("the body follows in brackets of its own: `forall(i in S where …)(…)`"));
        ExprKind::Error
    }

    pub fn generator_call(&mut self, name: Name, arguments: Vec<Argument>, body: Expr) -> ExprKind {
        if arguments.is_empty() {
            self.expected_generator(name.span);
            return ExprKind::Error;
        }
        ExprKind::GeneratorCall(name, Box::new(Comprehension { body, generators: self.generators(arguments) }))
    }

    pub fn generators(&mut self, arguments: Vec<Argument>) -> Vec<Generator> {
        let mut generators = Vec::new();
        let mut binders = Vec::new();
        let mut fault = None;
        for Argument { value, condition } in arguments {
            let span = value.span;
            let (bound, source) = match value.kind {
                ExprKind::Binary(BinaryOp::In, bound, source) => (*bound, Some((*source, false))),
                ExprKind::Binary(BinaryOp::Eq, bound, source) if binders.is_empty() => (*bound, Some((*source, true))),
                _ => (value, None),
            };
            match binder(bound).filter(|_| source.is_some() || condition.is_none()) {
                Some(binder) => binders.push(binder),
                None => fault = fault.or(Some(span)),
            }
            if let Some((source, is_assignment)) = source.filter(|_| !binders.is_empty()) {
                let condition = condition.map(|boxed| *boxed);
                generators.push(Generator { binders: std::mem::take(&mut binders), is_assignment, source, condition });
            }
        }
        if let Some(span) = fault.or(binders.last().map(|binder| binder.name.span)) {
            self.expected_generator(span);
            generators.push(Generator { binders, is_assignment: false, source: error(span), condition: None });
        }
        generators
    }

    fn expected_generator(&mut self, span: Span) {
        let error = SyntaxError::invalid(span, "expected a generator, such as `i in 1..n`");
        self.errors.push(error.help("a condition follows its generator after `where`"));
    }
}

fn binder(expr: Expr) -> Option<Binder> {
    let (name, is_placeholder) = match expr.kind {
        ExprKind::Name(name) => (name, false),
        ExprKind::Placeholder(name) => (name, true),
        ExprKind::Anonymous => (Name { text: "_".to_owned(), span: expr.span }, false),
        _ => return None,
    };
    Some(Binder { name, is_placeholder })
}

pub fn push<T>(mut all: Vec<T>, last: T) -> Vec<T> {
    all.push(last);
    all
}

pub fn expr(start: usize, end: usize, kind: ExprKind) -> Expr {
    Expr { span: Span::new(start, end), kind }
}

pub fn error(span: Span) -> Expr {
    Expr { span, kind: ExprKind::Error }
}

pub fn sign(op: BinaryOp) -> UnaryOp {
    if op == BinaryOp::Sub { UnaryOp::Minus } else { UnaryOp::Plus }
}

pub fn unary(start: usize, op: UnaryOp, operand: Expr) -> Expr {
    expr(start, operand.span.end, ExprKind::Unary(op, Box::new(operand)))
}

pub fn binary(left: Expr, op: BinaryOp, right: Expr) -> Expr {
    expr(left.span.start, right.span.end, ExprKind::Binary(op, Box::new(left), Box::new(right)))
}

pub fn infix_call(left: Expr, name: Name, right: Expr) -> Expr {
    expr(left.span.start, right.span.end, ExprKind::Call(name, vec![left, right]))
}

pub fn keyed_list(span: Span, key: Expr, first: Expr, rest: Vec<(Option<Expr>, Expr)>) -> ExprKind {
    let (keys, values): (Vec<_>, Vec<_>) = [(Some(key), first)].into_iter().chain(rest).unzip();
    ExprKind::Keyed(Box::new(Expr { span, kind: ExprKind::Array(values) }), vec![keys.into_iter().flatten().collect()])
}

pub fn annotated(inner: Expr, annotations: Vec<Expr>) -> Expr {
    match annotations.last() {
        Some(last) => expr(inner.span.start, last.span.end, ExprKind::Annotated(Box::new(inner), annotations)),
        None => inner,
    }
}

pub fn plain_type(start: usize, base: BaseType, end: usize) -> Type {
    Type { span: Span::new(start, end), indices: Vec::new(), is_var: false, is_set: false, base }
}

pub fn array_type(start: usize, indices: Vec<BaseType>, element: Type) -> Type {
    Type { span: Span::new(start, element.span.end), indices, ..element }
}

pub fn declaration(ty: Type, name: Name, annotations: Vec<Expr>, value: Option<Expr>) -> Declaration {
    let last = value.as_ref().or(annotations.last()).map_or(name.span, |last| last.span);
    Declaration { span: ty.span.to(last), ty, name, annotations, value }
}

pub fn function(
    result: Option<Type>,
    name: Name,
    parameters: Option<Vec<Declaration>>,
    annotations: Vec<Expr>,
    body: Option<Expr>,
) -> ItemKind {
    ItemKind::Function(Function { result, name, parameters: parameters.unwrap_or_default(), annotations, body })
}
