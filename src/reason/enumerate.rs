//! Goes through every tuple of a few small domains, all values of the last slot at once.

use itertools::Itertools;

use crate::model::{ArithOp, CompareOp, Domain, FoldOp, Term, Value, VarId};

/// A tuple that satisfies `terms`, or else the places of those that were needed to turn every tuple down.
pub fn enumerate(domains: &[Domain], terms: &[Term]) -> Result<Vec<Value>, Vec<usize>> {
    let mut checks: Vec<Vec<_>> = domains.iter().map(|_| Vec::new()).collect();
    for (at, term) in terms.iter().enumerate().sorted_by_cached_key(|(_, term)| term.scope().len()) {
        let slot = term.scope().last().copied().unwrap_or(VarId(0));
        checks[slot.index()].push((at, Column::new(term, slot)));
    }
    let domains = domains.iter().map(|domain| domain.values().collect()).collect_vec();
    let mut search = Search { prefix: Vec::new(), needed: vec![false; terms.len()], spare: Vec::new() };
    match search.extend(&domains, &checks) {
        true => Ok(search.prefix),
        false => Err(search.needed.into_iter().positions(|needed| needed).collect()),
    }
}

/// A term, arranged to be worked out for many values of one slot.
enum Column<'a> {
    Slot,
    /// The same for all values.
    Fixed(&'a Term),
    Abs(Box<Self>),
    Not(Box<Self>),
    Arith(ArithOp, Box<[Self; 2]>),
    Compare(CompareOp, Box<[Self; 2]>),
    Any(Vec<Self>),
    /// Boolean, and worked out value by value.
    Plain(&'a Term),
}

impl<'a> Column<'a> {
    fn new(term: &'a Term, slot: VarId) -> Self {
        let pair = |a, b| Some(Box::new([Self::number(a, slot)?, Self::number(b, slot)?]));
        match term {
            Term::Not(inner) => Self::Not(Box::new(Self::new(inner, slot))),
            Term::Fold(FoldOp::Any, terms) => Self::Any(terms.iter().map(|term| Self::new(term, slot)).collect()),
            Term::Compare(op, a, b) => pair(a, b).map_or(Self::Plain(term), |pair| Self::Compare(*op, pair)),
            _ => Self::Plain(term),
        }
    }

    /// `None` for anything that might be undefined.
    fn number(term: &'a Term, slot: VarId) -> Option<Self> {
        let column = match term {
            Term::Var(var) if *var == slot => Self::Slot,
            Term::Var(_) | Term::Int(_) | Term::Member(..) => Self::Fixed(term),
            Term::Abs(inner) => Self::Abs(Box::new(Self::number(inner, slot)?)),
            Term::Arith(op @ (ArithOp::Add | ArithOp::Sub | ArithOp::Mul), a, b) => {
                Self::Arith(*op, Box::new([Self::number(a, slot)?, Self::number(b, slot)?]))
            }
            _ => return None,
        };
        Some(if term.scope().contains(&slot) { column } else { Self::Fixed(term) })
    }
}

struct Search {
    prefix: Vec<Value>,
    needed: Vec<bool>,
    /// Buffers to use again.
    spare: Vec<Vec<Value>>,
}

impl Search {
    fn extend(&mut self, domains: &[Vec<Value>], checks: &[Vec<(usize, Column<'_>)>]) -> bool {
        let slot = self.prefix.len();
        let Some(domain) = domains.get(slot) else { return true };
        let mut left = self.buffer(domain.iter().copied());
        for (at, check) in &checks[slot] {
            let before = left.len();
            if before == 0 {
                break;
            }
            let holds = self.values(check, &left);
            let mut verdicts = holds.iter();
            left.retain(|_| verdicts.next() != Some(&0));
            self.needed[*at] |= left.len() < before;
            self.spare.push(holds);
        }
        for &value in &left {
            self.prefix.push(value);
            if self.extend(domains, checks) {
                return true;
            }
            self.prefix.pop();
        }
        self.spare.push(left);
        false
    }

    fn buffer(&mut self, values: impl Iterator<Item = Value>) -> Vec<Value> {
        let mut buffer = self.spare.pop().unwrap_or_default();
        buffer.clear();
        buffer.extend(values);
        buffer
    }

    fn values(&mut self, column: &Column<'_>, slot: &[Value]) -> Vec<Value> {
        match column {
            Column::Slot => self.buffer(slot.iter().copied()),
            Column::Fixed(term) => {
                let value = term.value(&|var| self.prefix[var.index()]).unwrap_or_default();
                self.buffer(std::iter::repeat_n(value, slot.len()))
            }
            Column::Abs(inner) => self.map(inner, slot, Value::wrapping_abs),
            Column::Not(inner) => self.map(inner, slot, |holds| 1 - holds),
            Column::Arith(ArithOp::Add, pair) => self.zip(pair, slot, Value::wrapping_add),
            Column::Arith(ArithOp::Sub, pair) => self.zip(pair, slot, Value::wrapping_sub),
            Column::Arith(_, pair) => self.zip(pair, slot, Value::wrapping_mul),
            Column::Compare(op, pair) => self.zip(pair, slot, |a, b| Value::from(op.apply(a, b))),
            Column::Any(columns) => {
                let none = self.buffer(std::iter::repeat_n(0, slot.len()));
                columns.iter().fold(none, |any, column| self.merge(any, column, slot, |a, b| a | b))
            }
            Column::Plain(term) => {
                let mut values = self.buffer(slot.iter().copied());
                for value in &mut values {
                    *value = Value::from(term.holds(&|var| self.prefix.get(var.index()).copied().unwrap_or(*value)));
                }
                values
            }
        }
    }

    fn map(&mut self, column: &Column<'_>, slot: &[Value], image: impl Fn(Value) -> Value) -> Vec<Value> {
        let mut values = self.values(column, slot);
        values.iter_mut().for_each(|value| *value = image(*value));
        values
    }

    fn zip(&mut self, [a, b]: &[Column<'_>; 2], slot: &[Value], op: impl Fn(Value, Value) -> Value) -> Vec<Value> {
        let values = self.values(a, slot);
        self.merge(values, b, slot, op)
    }

    fn merge(
        &mut self,
        mut values: Vec<Value>,
        other: &Column<'_>,
        slot: &[Value],
        op: impl Fn(Value, Value) -> Value,
    ) -> Vec<Value> {
        let others = self.values(other, slot);
        values.iter_mut().zip(&others).for_each(|(a, &b)| *a = op(*a, b));
        self.spare.push(others);
        values
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Model;

    #[test]
    fn agrees_with_evaluating_each_tuple() {
        let model = Model::of_text("array[1..3] of var {-2, 0, 1, 3}: x;");
        let texts = [
            "abs(x[1] - x[3]) = abs(x[2] - x[3]) + 1",
            r"x[1] * x[3] > x[2] \/ not (x[2] + 2 >= x[3])",
            "x[1] div x[2] != x[3]",
            "not (x[3] mod x[1] = 0)",
            "x[1] < x[2]",
            "x[2] < x[3]",
            "x[3] in {-2, 0}",
            "x[1] + x[2] + x[3] = 2",
        ];
        let domains = model.variables.iter().map(|variable| variable.domain.clone()).collect_vec();
        let first_solution = |terms: &[Term]| {
            let mut tuples = domains.iter().map(Domain::values).multi_cartesian_product();
            tuples.find(|tuple| terms.iter().all(|term| term.holds(&|var| tuple[var.index()])))
        };
        for terms in texts.map(|text| model.ground(text).unwrap().remove(0).term).into_iter().powerset() {
            let result = enumerate(&domains, &terms);
            assert_eq!(result.clone().ok(), first_solution(&terms));
            if let Err(needed) = result {
                assert_eq!(first_solution(&needed.into_iter().map(|at| terms[at].clone()).collect_vec()), None);
            }
        }
    }
}
