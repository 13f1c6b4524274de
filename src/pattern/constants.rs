//! What the constants of a constraint may stand for: themselves, parameters, indices or data.

use std::mem::discriminant;

use itertools::Itertools;

use super::axis::{Axis, initial, mentions, named_integer, same_indices};
use super::data::{self, Lookup};
use super::evaluate::Bindings;
use super::shape::{Constants, Loop, Piece, Template};
use crate::model::{Kind, Model, ParameterValue, Value, VarId};
use crate::rules::{Expr, Set};

/// In a constraint with more constants than this, they all stay as they are.
const MOST_VARYING: usize = 3;
const MOST_READINGS: usize = 6;

/// One instance of a template, and the places to look for its constants.
pub struct Reader<'a> {
    pub model: &'a Model,
    pub template: &'a Template,
    pub axes: &'a [Axis],
    pub lookups: &'a [Lookup],
    pub vars: &'a [VarId],
    pub constants: &'a [Value],
}

/// Whether the constraint of some language entry uses a parameter.
fn is_in_language(model: &Model, name: &str) -> bool {
    let mut entries = model.entries().iter();
    entries
        .any(|entry| model.sources.text_at(entry.place).rsplitn(2, '|').last().is_some_and(|body| mentions(body, name)))
}

/// A parameter's name if the language uses it, or else the value.
pub fn unchanging(model: &Model, value: Value, kind: Kind) -> Expr {
    named_integer(model, value, |name| is_in_language(model, name))
        .filter(|_| kind == Kind::Int)
        .unwrap_or(Expr::Literal(value, kind))
}

/// Constants that come from different sources, or from the data of a variable that they do not stand `beside`, are
/// likely to fit by chance.
fn cost(exprs: &[Expr], beside: &[usize]) -> u32 {
    let source =
        |expr: &Expr| (discriminant(expr), if let Expr::Data(parameter, _) = expr { Some(*parameter) } else { None });
    let is_far = |(expr, slot): (&Expr, &usize)| match expr {
        Expr::Data(_, indices) => indices.iter().all(|index| matches!(index, Expr::Index(at) if at.slot != *slot)),
        _ => false,
    };
    1 + 2 * u32::from(!exprs.iter().map(source).all_equal()) + u32::from(exprs.iter().zip(beside).any(is_far))
}

impl Reader<'_> {
    fn each(&self) -> impl Iterator<Item = (Value, Kind)> {
        self.constants.iter().copied().zip(self.template.kinds.iter().copied())
    }

    /// As the language would write them: from a data array that it uses, or else unchanging.
    pub fn usual(&self) -> Constants {
        let bindings = Bindings { model: self.model, loops: &[], vars: self.vars };
        let used = self
            .lookups
            .iter()
            .filter(|lookup| is_in_language(self.model, &self.model.parameters[lookup.parameter].name))
            .collect_vec();
        let exprs = self.each().zip(self.template.slots_beside_constants()).map(|((value, kind), beside)| {
            let equal =
                used.iter().filter(|lookup| lookup.kind == kind && lookup.expr().value(bindings) == Some(value));
            let nearest = equal.min_by_key(|lookup| lookup.slot().is_some_and(|slot| slot != beside));
            nearest.map_or_else(|| unchanging(self.model, value, kind), |lookup| lookup.expr())
        });
        Constants { exprs: exprs.collect(), cost: 0 }
    }

    /// The other readings, in which some constants follow indices or data.
    pub fn varying(&self) -> Vec<Constants> {
        self.readings(|value, kind| {
            let bindings = Bindings { model: self.model, loops: &[], vars: self.vars };
            let mut exprs = self.of_indices(kind);
            exprs.extend(self.lookups.iter().filter(|lookup| lookup.kind == kind && !lookup.is_set).map(Lookup::expr));
            exprs.retain(|expr| expr.value(bindings) == Some(value));
            exprs
        })
    }

    /// The readings in which some constants are in the list that `row` runs over.
    pub fn listed(&self, row: &Loop) -> Vec<Constants> {
        let columns = data::columns(self.model, self.vars.len() + 1);
        self.readings(|value, kind| {
            let beside = columns.iter().filter(|column| Set::of_dimension(column.rows) == row.range);
            let fitting = beside.filter(|column| column.kind == kind && column.values.contains(&value));
            fitting.map(|column| column.entry(row.variable())).collect()
        })
    }

    fn readings(&self, alternatives: impl Fn(Value, Kind) -> Vec<Expr>) -> Vec<Constants> {
        if !(1..=MOST_VARYING).contains(&self.constants.len()) {
            return Vec::new();
        }
        let usual = self.usual().exprs;
        let choices = self.each().map(|(value, kind)| {
            alternatives(value, kind)
                .into_iter()
                .take(MOST_READINGS)
                .chain([unchanging(self.model, value, kind)])
                .collect_vec()
        });
        let beside = self.template.slots_beside_constants();
        let varying = choices.multi_cartesian_product().filter(|exprs| *exprs != usual);
        let priced = varying.map(|exprs| Constants { cost: cost(&exprs, &beside), exprs });
        priced.sorted_by_key(|reading| reading.cost).take(MOST_READINGS).collect()
    }

    fn of_indices(&self, kind: Kind) -> Vec<Expr> {
        let mut exprs = Vec::new();
        for axis in self.axes {
            let indices = || axis.positions.iter().copied().map(Expr::Index);
            if kind == Kind::Int {
                for [one, other] in indices().array_combinations() {
                    exprs.extend([
                        other.clone() - one.clone(),
                        one.clone() - other.clone(),
                        Expr::Abs(Box::new(one - other)),
                    ]);
                }
            }
            if kind == axis.dimension.kind {
                exprs.extend(indices());
            }
        }
        exprs
    }

    /// `forall(i, k where closed[i, k])(x[i] != k)`: readings in which the one constant has a loop of its own.
    pub fn looping(&self) -> Vec<(Constants, Piece)> {
        let Ok((value, kind)) = self.each().exactly_one() else { return Vec::new() };
        let positions = data::positions(self.model, &self.template.arrays);
        let mut found = Vec::new();
        let mut offer = |letter: char, range: Set, filter: Vec<Expr>, cost: u32| {
            let piece = Piece { loops: vec![Loop::new(0, letter, kind, range)], ..Piece::filtering(filter, cost) };
            found.push((Constants { exprs: vec![Expr::Loop(0)], cost: 1 }, piece));
        };
        let bindings = Bindings { model: self.model, loops: &[value], vars: self.vars };
        for (parameter, data) in self.model.parameters.iter().enumerate() {
            match &data.value {
                ParameterValue::Set(set) if data.kind == kind && set.contains(value) => {
                    offer('v', Set::Named(data.name.clone(), set.clone()), Vec::new(), 1);
                }
                ParameterValue::SetArray(_, sets) if data.kind == kind => {
                    let ends = sets.iter().filter_map(|set| set.bounds()).flat_map(|(low, high)| [low, high]);
                    let Some((low, high)) = ends.minmax().into_option() else { continue };
                    let range = match kind {
                        Kind::Enum(id) => data::whole_enum(self.model, id.index()),
                        _ => Set::Range(Expr::int(low), Expr::int(high)),
                    };
                    let lookups = self.lookups.iter().filter(|lookup| lookup.parameter == parameter);
                    for member in
                        lookups.map(|lookup| Expr::Loop(0).within(lookup.set())).filter(|it| it.holds(bindings))
                    {
                        offer('v', range.clone(), vec![member], 1);
                    }
                }
                ParameterValue::Array(dimensions, _) if dimensions.len() == 2 => {
                    for (own, other) in [(0, 1), (1, 0)].into_iter().filter(|&(own, _)| dimensions[own].kind == kind) {
                        for &(at, _) in
                            positions.iter().filter(|(_, indices)| same_indices(indices, &dimensions[other]))
                        {
                            let mut indices = vec![Expr::Index(at); 2];
                            indices[own] = Expr::Loop(0);
                            let entry = Expr::Data(parameter, indices);
                            let tests = entry.value(bindings).map(|value| data::tests(&entry, data.kind, value));
                            for (test, cost) in tests.into_iter().flatten().take(2) {
                                let letter = initial(&dimensions[own]).unwrap_or('v');
                                offer(letter, Set::of_dimension(&dimensions[own]), vec![test], cost);
                            }
                        }
                    }
                }
                _ => {}
            }
        }
        found
    }
}
