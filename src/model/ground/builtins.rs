//! The functions that MiniZinc has without an `include`.

use itertools::Itertools;

use super::arrays::Pick;
use super::value::{Axis, cell_count};
use super::{Eval, Grounder, Val, make};
use crate::model::limits::{self, MAX_DEPTH, MAX_VALUE};
use crate::model::{ArithOp, Code, CompareOp, Domain, FoldOp, Kind, Problem, Term, Value};
use crate::syntax::Span;
use crate::syntax::ast::{BinaryOp, Expr};

const LONGEST_MESSAGE: usize = 500;

impl<'a> Grounder<'a> {
    /// `assert` and `trace`, which leave some of their arguments alone.
    pub(super) fn lazy_builtin(&mut self, span: Span, name: &str, arguments: &'a [Expr]) -> Eval<Val> {
        if name == "assert" && self.condition(&arguments[0])? != Term::Bool(true) {
            let message = self.eval(&arguments[1]).and_then(|message| self.shown(&message));
            let message = message.unwrap_or_else(|_| "its condition is false".to_owned());
            let message: String = message.trim().chars().take(LONGEST_MESSAGE).collect();
            return Err(Problem::new(Code::Assertion, self.place(span), format!("assertion failed: {message}")).into());
        }
        arguments.get(if name == "assert" { 2 } else { 1 }).map_or(Ok(Val::bool(true)), |result| self.eval(result))
    }

    pub(super) fn builtin(&mut self, span: Span, name: &str, mut arguments: Vec<Val>) -> Eval<Val> {
        if let [_] = arguments[..] {
            return self.unary_builtin(span, name, arguments.swap_remove(0));
        }
        Ok(match (name, &arguments[..]) {
            ("min" | "max", _) => self.unary_builtin(span, name, Val::list(arguments))?,
            ("pow", [Val::Scalar(base), Val::Scalar(exponent)]) => {
                Val::Scalar(self.power(span, base.clone(), exponent.clone())?)
            }
            ("row" | "col", [Val::Array(array), Val::Scalar(index)]) => {
                let fixed = usize::from(name == "col");
                let mut picks: Vec<Pick> = array.axes.iter().map(|&axis| Pick::Slice(axis)).collect();
                picks[fixed] = self.pick_one(array.axes[fixed], index.clone(), span)?;
                self.picked(array, &picks, span)?
            }
            ("to_enum" | "enum_next" | "enum_prev", [Val::Set(among, kind), Val::Scalar(term)]) => {
                let step = Value::from(name == "enum_next") - Value::from(name == "enum_prev");
                self.member(span, *kind, Some(among), make::arith(ArithOp::Add, term.clone(), Term::Int(step)))?
            }
            ("join", [Val::Text(separator), list]) => self.joined(list.entries(), separator)?,
            ("array1d" | "array2d" | "array3d" | "array4d" | "array5d" | "array6d", _) => {
                self.reshaped(span, arguments)?
            }
            _ => self.global(span, name, arguments)?,
        })
    }

    fn unary_builtin(&mut self, span: Span, name: &str, val: Val) -> Eval<Val> {
        Ok(Val::Scalar(match (name, val) {
            ("card" | "min" | "max" | "lb" | "ub" | "fix", set @ Val::VarSet(..)) => {
                return self.set_builtin(span, name, &set);
            }
            ("lb" | "ub" | "fix", set @ Val::Set(..)) => return Ok(set),
            ("forall", list) => make::all(self.terms(list, span)?),
            ("exists", list) => make::any(self.terms(list, span)?),
            ("xorall" | "iffall", list) => {
                let terms = self.terms(list, span)?;
                let parity = Value::from(name == "xorall");
                make::compare(
                    CompareOp::Eq,
                    make::arith(ArithOp::Mod, make::sum(terms), Term::Int(2)),
                    Term::Int(parity),
                )
            }
            ("sum" | "count", list) => {
                let terms = self.terms(list, span)?;
                let is_constant = terms.iter().all(|term| term.constant().is_some());
                match make::sum(terms) {
                    Term::Fold(..) if is_constant => return Err(limits::overflow(self.place(span)).into()),
                    sum => sum,
                }
            }
            ("product", list) => {
                let terms = self.terms(list, span)?;
                if terms.iter().filter(|term| term.constant().is_none()).count() > MAX_DEPTH {
                    return Err(limits::too_deep(self.item).into());
                }
                let mut factors = terms.into_iter().sorted_by_key(|term| term.constant().is_none());
                factors.try_fold(Term::Int(1), |product, factor| self.arith(span, ArithOp::Mul, product, factor))?
            }
            ("min" | "max", val) => {
                let terms = match val {
                    Val::Set(set, kind) => {
                        set.bounds().iter().flat_map(|&(low, high)| [low, high]).map(|it| Term::of(kind, it)).collect()
                    }
                    list => self.terms(list, span)?,
                };
                let extreme = make::extreme(if name == "min" { FoldOp::Min } else { FoldOp::Max }, terms);
                extreme.ok_or_else(|| self.undefined(span, format!("`{name}` of nothing is undefined")))?
            }
            ("enum_next" | "enum_prev", Val::Scalar(term)) => {
                let (kind, step) = (self.kind_of(&term), if name == "enum_next" { 1 } else { -1 });
                return self.member(span, kind, None, make::arith(ArithOp::Add, term, Term::Int(step)));
            }
            ("abs", val) => make::abs(self.term_of(val, span)?),
            ("bool2int", Val::Scalar(term)) => term.constant().map_or(term, Term::Int),
            ("redundant_constraint" | "implied_constraint" | "symmetry_breaking_constraint", Val::Scalar(term)) => term,
            ("card" | "length", Val::Set(set, _)) => match Value::try_from(set.size()) {
                Ok(size @ ..=MAX_VALUE) => self.spend(set.ranges().len() as u64 / 8).map(|()| Term::Int(size))?,
                _ => return Err(limits::overflow(self.place(span)).into()),
            },
            ("length", Val::Array(array)) => Term::Int(array.elements.len() as Value),
            ("lb" | "ub" | "lb_array" | "ub_array" | "dom" | "dom_array" | "is_fixed" | "fix", val) => {
                return self.reflection(span, name, val);
            }
            (_, val) => return self.collection_builtin(span, name, val),
        }))
    }

    fn collection_builtin(&mut self, span: Span, name: &str, val: Val) -> Eval<Val> {
        let axis = |at: usize| {
            let array = self.array_of(val.clone(), span)?;
            array.axes.get(at).copied().ok_or_else(|| self.wrong_type(span, "more dimensions", &val))
        };
        Ok(match name {
            "index_set" | "index_set_1of2" | "index_set_1of3" | "index_set_1of4" => axis(0)?.set(),
            "index_set_2of2" | "index_set_2of3" | "index_set_2of4" => axis(1)?.set(),
            "index_set_3of3" | "index_set_3of4" => axis(2)?.set(),
            "index_set_4of4" => axis(3)?.set(),
            "array1d" | "set2array" => Val::list(self.elements_of(val, span)?),
            "reverse" => Val::array(vec![axis(0)?], self.elements_of(val, span)?.into_iter().rev().collect()),
            "sort" => {
                Val::list(self.terms(val, span)?.into_iter().sorted_by_key(Term::constant).map(Val::Scalar).collect())
            }
            "array_union" | "array_intersect" => {
                let op = if name == "array_union" { BinaryOp::Union } else { BinaryOp::Intersect };
                let Some((first, rest)) = val.entries().split_first() else {
                    return Ok(Val::set(Domain::default(), Kind::Int));
                };
                rest.iter().try_fold(first.clone(), |so_far, set| self.set_operation(op, &so_far, set, span))?
            }
            "show" | "concat" => {
                self.joined(if name == "show" { std::slice::from_ref(&val) } else { val.entries() }, "")?
            }
            _ => self.global(span, name, vec![val])?,
        })
    }

    /// What is known of the values of terms.
    fn reflection(&mut self, span: Span, name: &str, val: Val) -> Eval<Val> {
        let terms = self.terms(if name.ends_with("_array") { val } else { Val::list(vec![val]) }, span)?;
        let mut ranges = Vec::new();
        for term in &terms {
            if !self.placeholders.is_empty() && term.scope().iter().any(|&var| self.variable(var).is_none()) {
                return Err(self.error(span, format!("`{name}` cannot take a placeholder")));
            }
            ranges.extend(self.values_of(term)?.ranges());
        }
        let (domain, kind) = (Domain::from_ranges(ranges), terms.first().map_or(Kind::Int, |term| self.kind_of(term)));
        let value = match (name, domain.bounds()) {
            ("dom" | "dom_array", _) => return Ok(Val::set(domain, kind)),
            ("is_fixed", _) => return Ok(Val::bool(domain.size() == 1)),
            ("fix", _) if domain.size() != 1 => return Err(self.error(span, "this is not fixed")),
            ("ub" | "ub_array", Some((_, high))) => high,
            (_, Some((low, _))) => low,
            (_, None) => return Err(self.error(span, format!("`{name}` of nothing is undefined"))),
        };
        Ok(Val::Scalar(Term::of(kind, value)))
    }

    fn reshaped(&self, span: Span, mut arguments: Vec<Val>) -> Eval<Val> {
        let elements = self.elements_of(arguments.pop().unwrap_or(Val::Blank), span)?;
        let axis = |set: &Val| match set {
            Val::Set(set, kind) => self.axis_of(set, *kind, span),
            _ => Err(self.wrong_type(span, "an index set", set)),
        };
        let axes: Vec<Axis> = arguments.iter().map(axis).try_collect()?;
        if cell_count(&axes) != elements.len() as u64 {
            let (indices, wanted) = (self.axes_text(&axes), cell_count(&axes));
            return Err(self.error(span, format!("the indices {indices} take {wanted} values, not {}", elements.len())));
        }
        Ok(Val::array(axes, elements))
    }

    pub(super) fn joined(&self, pieces: &[Val], separator: &str) -> Eval<Val> {
        self.spend((pieces.len() * separator.len() / 8) as u64)?;
        Ok(Val::Text(pieces.iter().map(|piece| self.shown(piece)).collect::<Eval<Vec<_>>>()?.join(separator).into()))
    }

    fn shown(&self, val: &Val) -> Eval<String> {
        let text = match val {
            // A placeholder has no name.
            Val::Scalar(term) if term.constant().is_none() => "?".to_owned(),
            Val::Scalar(term) => self.model.text(term),
            Val::VarSet(..) => "?".to_owned(),
            Val::Float(value) => format!("{value:?}"),
            Val::Set(set, kind) => self.model.set_text(*kind, set),
            Val::Array(array) => format!("[{}]", self.joined(&array.elements, ", ").and_then(|it| self.shown(&it))?),
            Val::Text(text) => text.to_string(),
            Val::Blank | Val::Pending => "_".to_owned(),
        };
        self.spend(4 + text.len() as u64 / 8).map(|()| text)
    }
}
