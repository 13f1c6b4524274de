//! The values of a pattern's indices, conditions and constants at one turn of its loops.

use itertools::Either;

use crate::model::{Model, ParameterValue, Value, VarId, offset};
use crate::rules::{Expr, Set};

/// The values that an expression may refer to.
#[derive(Clone, Copy)]
pub struct Bindings<'a> {
    pub model: &'a Model,
    pub loops: &'a [Value],
    pub vars: &'a [VarId],
}

impl Expr {
    /// `None` when it is undefined.
    pub fn value(&self, bindings: Bindings<'_>) -> Option<Value> {
        Some(match self {
            Expr::Literal(value, _) | Expr::Named(_, value) => *value,
            Expr::Loop(id) => *bindings.loops.get(*id)?,
            Expr::Index(at) => bindings.model.variables[bindings.vars[at.slot].index()].indices[at.dimension],
            Expr::Data(parameter, indices) => match &bindings.model.parameters[*parameter].value {
                ParameterValue::Array(dimensions, values) => {
                    values[offset(dimensions, indices.iter().map(|index| index.value(bindings)))?]
                }
                _ => return None,
            },
            Expr::Arith(op, left, right) => op.apply(left.value(bindings)?, right.value(bindings)?)?,
            Expr::Abs(inner) => inner.value(bindings)?.checked_abs()?,
            Expr::Compare(op, left, right) => op.apply(left.value(bindings)?, right.value(bindings)?).into(),
            Expr::Not(inner) => (!inner.holds(bindings)).into(),
            Expr::All(parts) => parts.iter().all(|part| part.holds(bindings)).into(),
            Expr::Any(parts) => parts.iter().any(|part| part.holds(bindings)).into(),
            Expr::In(inner, set) => {
                let value = inner.value(bindings)?;
                set.ranges(bindings)?.any(|(low, high)| (low..=high).contains(&value)).into()
            }
            // Patterns have nothing else in their indices and conditions.
            _ => return None,
        })
    }

    pub fn holds(&self, bindings: Bindings<'_>) -> bool {
        self.value(bindings).is_some_and(|value| value != 0)
    }
}

impl Set {
    pub fn ranges<'a>(&'a self, bindings: Bindings<'a>) -> Option<impl Iterator<Item = (Value, Value)> + 'a> {
        let domain = match self {
            Set::Range(low, high) => {
                return Some(Either::Left([(low.value(bindings)?, high.value(bindings)?)].into_iter()));
            }
            Set::Named(_, domain) => domain,
            Set::Data(parameter, indices) => match &bindings.model.parameters[*parameter].value {
                ParameterValue::SetArray(dimensions, sets) => {
                    &sets[offset(dimensions, indices.iter().map(|index| index.value(bindings)))?]
                }
                _ => return None,
            },
        };
        Some(Either::Right(domain.ranges().iter().copied()))
    }
}
