//! From expressions to ground terms.

use std::cell::Cell;

use smallvec::SmallVec;

use super::{Expr, Head, Set, Source};
use crate::model::{Dimension, Domain, FoldOp, Kind, Model, ParameterValue, Term, Value, VarId, make};

/// The values of the loop variables. Every method gives `None` for what is undefined, or once the fuel is used up.
pub struct Scene<'m> {
    model: &'m Model,
    loops: Vec<(Value, Kind)>,
    /// The steps that grounding may still take.
    fuel: Cell<u64>,
}

impl<'m> Scene<'m> {
    pub fn new(model: &'m Model, fuel: u64) -> Self {
        Self { model, loops: Vec::new(), fuel: Cell::new(fuel) }
    }

    pub fn fuel(&self) -> u64 {
        self.fuel.get()
    }

    pub fn spend(&self, steps: u64) -> Option<()> {
        let left = self.fuel.get().checked_sub(steps);
        self.fuel.set(left.unwrap_or(0));
        left.map(drop)
    }

    /// Calls `visit` at each turn of the loops that meets the conditions.
    pub fn each_turn(&mut self, head: &Head, visit: &mut dyn FnMut(&mut Self) -> Option<()>) -> Option<()> {
        self.turns_from(head, 0, visit)
    }

    fn turns_from(&mut self, head: &Head, at: usize, visit: &mut dyn FnMut(&mut Self) -> Option<()>) -> Option<()> {
        let Some(each) = head.loops.get(at) else {
            for condition in head.all_conditions() {
                if self.value(condition)? == 0 {
                    return Some(());
                }
            }
            return visit(self);
        };
        if self.loops.len() <= each.id {
            self.loops.resize(each.id + 1, (0, Kind::Int));
        }
        for value in self.set(&each.range)?.values() {
            self.spend(1)?;
            self.loops[each.id] = (value, each.kind);
            self.turns_from(head, at + 1, visit)?;
        }
        Some(())
    }

    /// Of an expression without variables.
    pub fn value(&mut self, expr: &Expr) -> Option<Value> {
        self.term(expr)?.constant()
    }

    /// Global constraints have no term here: their meaning is the model's, through their text.
    pub fn term(&mut self, expr: &Expr) -> Option<Term> {
        self.spend(1)?;
        Some(match expr {
            Expr::Literal(value, kind) => Term::of(*kind, *value),
            Expr::Named(_, value) => Term::Int(*value),
            Expr::Loop(id) => self.loops.get(*id).map(|&(value, kind)| Term::of(kind, value))?,
            Expr::Data(parameter, indices) => {
                let parameter = &self.model.parameters[*parameter];
                match &parameter.value {
                    ParameterValue::Single(value) => Term::of(parameter.kind, *value),
                    ParameterValue::Array(dimensions, values) => {
                        let indices = self.terms(indices)?;
                        self.entry(dimensions, &indices, 0, &|at| Some(Term::of(parameter.kind, values[at])))?
                    }
                    _ => return None,
                }
            }
            Expr::Cell(source, indices) => {
                let indices = self.terms(indices)?;
                self.cell(*source, &indices)?
            }
            Expr::Member(id, position) => Term::Member(*id, self.value(position)?),
            Expr::Arith(op, left, right) => make::arith(*op, self.term(left)?, self.term(right)?),
            Expr::Abs(inner) => make::abs(self.term(inner)?),
            Expr::Compare(op, left, right) => make::compare(*op, self.term(left)?, self.term(right)?),
            Expr::Not(inner) => make::not(self.term(inner)?),
            Expr::All(parts) => make::all(self.terms(parts)?),
            Expr::Any(parts) => make::any(self.terms(parts)?),
            Expr::Implies(premise, result) => make::implies(self.term(premise)?, self.term(result)?),
            Expr::In(inner, set) => make::within(self.term(inner)?, self.set(set)?),
            Expr::Fold(op, head, body) => {
                let mut terms = Vec::new();
                self.each_turn(head, &mut |scene| scene.term(body).map(|term| terms.push(term)))?;
                match op {
                    FoldOp::Sum => make::sum(terms),
                    FoldOp::All => make::all(terms),
                    FoldOp::Any => make::any(terms),
                    FoldOp::Min | FoldOp::Max => make::extreme(*op, terms)?,
                }
            }
            Expr::Open | Expr::Index(_) | Expr::Each(..) | Expr::Listed(_) | Expr::Global(..) => return None,
        })
    }

    fn terms(&mut self, exprs: &[Expr]) -> Option<SmallVec<[Term; 4]>> {
        let mut terms = SmallVec::new();
        for expr in exprs {
            terms.push(self.term(expr)?);
        }
        Some(terms)
    }

    fn cell(&self, source: Source, indices: &[Term]) -> Option<Term> {
        match source {
            Source::Declared(array) => {
                let array = &self.model.arrays[array];
                self.entry(&array.dimensions, indices, 0, &|at| Some(Term::Var(VarId(array.first.0 + at as u32))))
            }
            Source::Defined(defined) => {
                let defined = &self.model.defined[defined];
                self.entry(&defined.dimensions, indices, 0, &|at| {
                    let term = &defined.entries.get(at)?.1;
                    self.spend(term.written_size()).map(|()| term.clone())
                })
            }
        }
    }

    /// The entry of an array that is stored row by row. `before` is the place that earlier indices have reached.
    fn entry(
        &self,
        dimensions: &[Dimension],
        indices: &[Term],
        before: usize,
        at: &dyn Fn(usize) -> Option<Term>,
    ) -> Option<Term> {
        let (Some(dimension), Some(index)) = (dimensions.first(), indices.first()) else { return at(before) };
        let size = (dimension.high - dimension.low + 1) as usize;
        let step = |offset: usize| self.entry(&dimensions[1..], &indices[1..], before * size + offset, at);
        match index.constant() {
            Some(index) => step(usize::try_from(index - dimension.low).ok().filter(|&offset| offset < size)?),
            None => {
                self.spend(size as u64)?;
                let position = make::arith(crate::model::ArithOp::Add, index.clone(), Term::Int(1 - dimension.low));
                Some(Term::Element(Box::new(position), (0..size).map(step).collect::<Option<_>>()?))
            }
        }
    }

    fn set(&mut self, set: &Set) -> Option<Domain> {
        match set {
            Set::Range(low, high) => Some(Domain::range(self.value(low)?, self.value(high)?)),
            Set::Named(_, domain) => Some(domain.clone()),
            Set::Data(parameter, indices) => match &self.model.parameters[*parameter].value {
                ParameterValue::Set(domain) => Some(domain.clone()),
                ParameterValue::SetArray(dimensions, sets) => {
                    let indices = self.terms(indices)?;
                    let place = self.entry(dimensions, &indices, 0, &|at| Some(Term::Int(at as Value)))?.constant()?;
                    Some(sets[place as usize].clone())
                }
                _ => None,
            },
        }
    }
}
