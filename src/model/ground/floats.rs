//! Floats, which never depend on variables.

use itertools::Itertools;

use super::{Eval, Grounder, Val, make};
use crate::model::limits::{self, MAX_VALUE};
use crate::model::{CompareOp, Term, Value};
use crate::syntax::Span;
use crate::syntax::ast::BinaryOp;

impl Grounder<'_> {
    pub(super) fn float(&self, span: Span, value: f64) -> Eval<Val> {
        if value.is_finite() { Ok(Val::Float(value)) } else { Err(self.undefined(span, "this is no finite number")) }
    }

    fn float_of(&self, val: &Val, span: Span) -> Eval<f64> {
        match val {
            Val::Float(value) => Ok(*value),
            Val::Scalar(term) => self.fixed(term, span).map(|value| value as f64),
            _ => Err(self.wrong_type(span, "a number", val)),
        }
    }

    /// A number or an array, with its integers made floats.
    pub(super) fn as_floats(&self, val: Val, span: Span) -> Eval<Val> {
        let Val::Array(array) = &val else { return self.float_of(&val, span).map(Val::Float) };
        self.spend(array.elements.len() as u64)?;
        let elements = array.elements.iter().map(|it| self.float_of(it, span).map(Val::Float)).try_collect()?;
        Ok(Val::array(array.axes.clone(), elements))
    }

    pub(super) fn float_arith(&self, span: Span, op: BinaryOp, left: &Val, right: &Val) -> Eval<Val> {
        let (left, right) = (self.float_of(left, span)?, self.float_of(right, span)?);
        let result = match op {
            BinaryOp::Add => left + right,
            BinaryOp::Sub => left - right,
            BinaryOp::Mul => left * right,
            BinaryOp::Pow => left.powf(right),
            _ if right == 0.0 => return Err(self.undefined(span, "division by zero")),
            _ => left / right,
        };
        self.float(span, result)
    }

    /// One side is a float. The other may be an integer that depends on variables.
    pub(super) fn float_comparison(&self, op: CompareOp, left: &Val, right: &Val, span: Span) -> Eval<Term> {
        match (left, right) {
            (Val::Float(_), Val::Scalar(_)) => self.float_comparison(op.mirrored(), right, left, span),
            (Val::Scalar(term), Val::Float(limit)) if term.constant().is_none() => {
                let (op, rounded) = match op {
                    CompareOp::Le | CompareOp::Gt => (op, limit.floor()),
                    CompareOp::Lt | CompareOp::Ge => (op, limit.ceil()),
                    _ if limit.fract() == 0.0 => (op, *limit),
                    CompareOp::Eq => return Ok(Term::Bool(false)),
                    CompareOp::Ne => (CompareOp::Ge, self.estimate(term).low as f64 - 1.0),
                };
                let rounded = (rounded as Value).clamp(-MAX_VALUE, MAX_VALUE);
                Ok(make::compare(op, self.copy_term(term)?, Term::Int(rounded)))
            }
            _ => {
                let (left, right) = (self.float_of(left, span)?, self.float_of(right, span)?);
                Ok(Term::Bool(op.apply(left.partial_cmp(&right).map_or(0, |order| order as Value), 0)))
            }
        }
    }

    pub(super) fn float_builtin(&self, span: Span, name: &str, arguments: &[Val]) -> Eval<Val> {
        let numbers: Vec<f64> =
            arguments.iter().flat_map(Val::entries).map(|it| self.float_of(it, span)).try_collect()?;
        self.spend(numbers.len() as u64)?;
        let integer = |value: f64| match value.abs() < MAX_VALUE as f64 {
            true => Ok(Val::int(value as Value)),
            false => Err(limits::overflow(self.place(span)).into()),
        };
        let result = match (name, &numbers[..]) {
            ("ceil", [x]) => return integer(x.ceil()),
            ("floor", [x]) => return integer(x.floor()),
            ("round", [x]) => return integer(x.round()),
            ("sum", _) => numbers.iter().sum(),
            ("product", _) => numbers.iter().product(),
            ("min", _) => numbers.iter().copied().fold(f64::INFINITY, f64::min),
            ("max", _) => numbers.iter().copied().fold(f64::NEG_INFINITY, f64::max),
            ("pow", [base, exponent]) => base.powf(*exponent),
            ("log", [base, x]) => x.ln() / base.ln(),
            ("abs", [x]) => x.abs(),
            ("sqrt", [x]) => x.sqrt(),
            ("exp", [x]) => x.exp(),
            ("ln", [x]) => x.ln(),
            ("log2", [x]) => x.log2(),
            ("log10", [x]) => x.log10(),
            ("sin", [x]) => x.sin(),
            ("cos", [x]) => x.cos(),
            ("tan", [x]) => x.tan(),
            ("asin", [x]) => x.asin(),
            ("acos", [x]) => x.acos(),
            ("atan", [x]) => x.atan(),
            ("int2float" | "bool2float", [x]) => *x,
            _ => return Err(self.error(span, format!("`{name}` cannot take these arguments"))),
        };
        self.float(span, result)
    }
}
