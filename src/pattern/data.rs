//! Patterns that follow the model's data arrays.

use itertools::Itertools;

use super::axis::{Axis, same_indices};
use super::evaluate::Bindings;
use super::groups;
use super::shape::{Loop, MOST_SLOTS, Piece, Role};
use crate::model::{CompareOp, Dimension, Domain, Kind, Model, ParameterValue, Value, VarId};
use crate::rules::{Expr, Position, Set};

/// The most columns of data that are tried against each other as a list of indices.
const MOST_COLUMNS: usize = 12;
/// The most ways in which one data array is looked up with a constraint's indices.
const MOST_LOOKUPS: usize = 8;
/// The widest range of values that a loop over a data array's values may have.
const MOST_KEYS: u64 = 1_000;

/// A data array, looked up with some of a constraint's indices.
#[derive(Clone, Debug)]
pub struct Lookup {
    pub parameter: usize,
    pub positions: Vec<Position>,
    pub kind: Kind,
    pub is_set: bool,
}

impl Lookup {
    fn indices(&self) -> Vec<Expr> {
        self.positions.iter().copied().map(Expr::Index).collect()
    }

    pub fn expr(&self) -> Expr {
        Expr::Data(self.parameter, self.indices())
    }

    pub fn set(&self) -> Set {
        Set::Data(self.parameter, self.indices())
    }

    /// The slot that it describes, if it describes just one.
    pub fn slot(&self) -> Option<usize> {
        self.positions.iter().map(|at| at.slot).all_equal_value().ok()
    }

    fn of_slot(&self, slot: usize) -> Self {
        Self { positions: self.positions.iter().map(|&at| Position { slot, ..at }).collect(), ..self.clone() }
    }
}

pub fn positions<'m>(model: &'m Model, arrays: &[usize]) -> Vec<(Position, &'m Dimension)> {
    let of_slot = |(slot, &array): (usize, &usize)| {
        let dimensions = model.arrays[array].dimensions.iter().enumerate();
        dimensions.map(move |(dimension, indices)| (Position { slot, dimension }, indices))
    };
    arrays.iter().enumerate().flat_map(of_slot).collect()
}

/// The ways to look up data for a constraint whose slots lie in `arrays`, those for one variable first.
pub fn lookups(model: &Model, arrays: &[usize]) -> Vec<Lookup> {
    if arrays.len() > MOST_SLOTS {
        return Vec::new();
    }
    let positions = positions(model, arrays);
    let mut all = Vec::new();
    for (parameter, data) in model.parameters.iter().enumerate() {
        let (dimensions, is_set) = match &data.value {
            ParameterValue::Array(dimensions, _) if dimensions.len() <= 3 => (dimensions, false),
            ParameterValue::SetArray(dimensions, _) if dimensions.len() <= 3 => (dimensions, true),
            _ => continue,
        };
        let fitting = |wanted: &Dimension| {
            positions.iter().filter(|(_, own)| same_indices(own, wanted)).map(|&(at, _)| at).collect_vec()
        };
        let choices =
            dimensions.iter().map(fitting).multi_cartesian_product().filter(|choice| choice.iter().all_unique());
        let found = choices.map(|positions| Lookup { parameter, positions, kind: data.kind, is_set });
        let mut found = found.collect_vec();
        let is_straight =
            |lookup: &Lookup| lookup.slot().is_some() && lookup.positions.is_sorted_by_key(|at| at.dimension);
        // Where the data has the variables' own shape, a mixture of their indices would fit only by chance.
        if found.iter().any(is_straight) {
            found.retain(|lookup| is_straight(lookup) || lookup.positions.iter().map(|at| at.dimension).all_equal());
        }
        all.extend(found.into_iter().sorted_by_key(|lookup| !is_straight(lookup)).take(MOST_LOOKUPS));
    }
    all
}

/// Conditions that `entry` meets when it has `value`, with their costs.
pub fn tests(entry: &Expr, kind: Kind, value: Value) -> Vec<(Expr, u32)> {
    let against = |op: CompareOp, value: Value| entry.clone().compare(op, Expr::Literal(value, kind));
    match (kind, value) {
        (Kind::Bool, 0) => vec![(Expr::Not(Box::new(entry.clone())), 2)],
        (Kind::Bool, _) => vec![(entry.clone(), 1)],
        (Kind::Enum(_), _) | (Kind::Int, ..=0) => vec![(against(CompareOp::Eq, value), 2)],
        (Kind::Int, _) => vec![
            (against(CompareOp::Eq, value), if value == 1 { 2 } else { 3 }),
            (against(CompareOp::Gt, 0), 2),
            (against(CompareOp::Ge, value), 4),
            (against(CompareOp::Le, value), 4),
        ],
    }
}

/// Conditions on data that hold of `vars`.
pub fn filters(model: &Model, arrays: &[usize], lookups: &[Lookup], vars: &[VarId]) -> Vec<Piece> {
    let bindings = Bindings { model, loops: &[], vars };
    let positions = positions(model, arrays);
    let mut found: Vec<(Vec<Expr>, u32)> = Vec::new();
    for lookup in lookups {
        let others = positions
            .iter()
            .filter(|(at, own)| own.kind == lookup.kind && lookup.slot().is_some_and(|slot| slot != at.slot));
        for &(at, _) in others {
            let index = Expr::Index(at);
            found.push((
                vec![if lookup.is_set { index.within(lookup.set()) } else { index.equals(lookup.expr()) }],
                2 * lookup.positions.len() as u32,
            ));
        }
        let Some(value) = lookup.expr().value(bindings) else { continue };
        let is_odd = match lookup.slot() {
            Some(_) => arrays.len() > 1,
            None => lookups.iter().any(|other| other.parameter == lookup.parameter && other.slot().is_some()),
        };
        let own_tests = tests(&lookup.expr(), lookup.kind, value).into_iter();
        found.extend(own_tests.map(|(test, cost)| (vec![test], cost + 2 * u32::from(is_odd))));
    }
    let of_one = lookups.iter().filter(|lookup| !lookup.is_set && lookup.slot().is_some());
    for [one, other] in of_one.array_combinations().filter(|[one, other]| one.parameter == other.parameter) {
        if arrays.len() == 2 && one.slot() != other.slot() {
            let ops = [(CompareOp::Eq, 1), (CompareOp::Ne, 2), (CompareOp::Lt, 2), (CompareOp::Gt, 2)];
            found.extend(ops.map(|(op, cost)| (vec![one.expr().compare(op, other.expr())], cost)));
        }
    }
    let holding = found.into_iter().filter(|(filter, _)| filter.iter().all(|condition| condition.holds(bindings)));
    holding.map(|(filter, cost)| Piece::filtering(filter, cost)).collect()
}

/// Ways to select or group the variables of one array by their data, which keep `vars` together.
pub fn group_filters(model: &Model, lookups: &[Lookup], vars: &[VarId]) -> Vec<Piece> {
    let bindings = Bindings { model, loops: &[], vars };
    let mut pieces = Vec::new();
    for lookup in lookups.iter().filter(|lookup| !lookup.is_set && lookup.slot() == Some(0)) {
        let values: Option<Vec<_>> = (0..vars.len()).map(|slot| lookup.of_slot(slot).expr().value(bindings)).collect();
        let Some(values) = values else { continue };
        let name = &model.parameters[lookup.parameter].name;
        if let Some(range) = key_range(model, lookup).filter(|_| values.iter().all_equal()) {
            let letter = name
                .chars()
                .next()
                .filter(|first| first.is_ascii_lowercase() && !"rcijkl".contains(*first))
                .unwrap_or('g');
            let key = Loop::new(0, letter, lookup.kind, range);
            let piece = Piece::filtering(vec![lookup.expr().equals(key.variable())], 1);
            pieces.push(Piece { loops: vec![key], ..piece }.with_role(Role::Phrase(format!("with the same {name}"))));
        }
        for (test, cost) in values.iter().unique().flat_map(|&value| tests(&lookup.expr(), lookup.kind, value)) {
            if vars.iter().all(|&var| test.holds(Bindings { vars: &[var], ..bindings })) {
                pieces.push(Piece::filtering(vec![test], cost));
            }
        }
    }
    pieces
}

/// A set that holds all the values of a data array, and few others.
fn key_range(model: &Model, lookup: &Lookup) -> Option<Set> {
    let data = &model.parameters[lookup.parameter];
    let ParameterValue::Array(_, values) = &data.value else { return None };
    let (&low, &high) = values.iter().minmax().into_option()?;
    match data.kind {
        Kind::Bool => None,
        Kind::Enum(id) => Some(whole_enum(model, id.index())),
        Kind::Int => (high.abs_diff(low) < MOST_KEYS).then(|| {
            Set::Range(
                Expr::Named(format!("min({})", data.name), low),
                Expr::Named(format!("max({})", data.name), high),
            )
        }),
    }
}

pub fn whole_enum(model: &Model, index: usize) -> Set {
    Set::Named(model.enums[index].name.clone(), Domain::range(1, model.enums[index].members.len() as Value))
}

/// A data array of one dimension, or one column of a table.
pub struct Column<'m> {
    pub rows: &'m Dimension,
    pub kind: Kind,
    pub values: Vec<Value>,
    parameter: usize,
    column: Option<Expr>,
}

impl Column<'_> {
    pub fn entry(&self, row: Expr) -> Expr {
        Expr::Data(self.parameter, [row].into_iter().chain(self.column.clone()).collect())
    }
}

/// Of the tables, only those with at most `widest` columns count.
pub fn columns(model: &Model, widest: usize) -> Vec<Column<'_>> {
    let mut all = Vec::new();
    for (parameter, data) in model.parameters.iter().enumerate() {
        let ParameterValue::Array(dimensions, values) = &data.value else { continue };
        match &dimensions[..] {
            [rows] => all.push(Column { rows, kind: data.kind, values: values.clone(), parameter, column: None }),
            [rows, across] if across.high - across.low < widest as Value => {
                let width = (across.low..=across.high).count();
                all.extend((across.low..=across.high).enumerate().map(|(skipped, index)| Column {
                    rows,
                    kind: data.kind,
                    values: values.iter().copied().skip(skipped).step_by(width).collect(),
                    parameter,
                    column: Some(Expr::Literal(index, across.kind)),
                }));
            }
            _ => {}
        }
    }
    all
}

/// `x[from[e]]`, `x[to[e]]`: lists of indices, one row of which has `values`.
pub fn lists(model: &Model, axis: &Axis, values: &[Value]) -> Vec<Piece> {
    if values.len() > 3 {
        return Vec::new();
    }
    let mut columns = columns(model, values.len() + 1);
    columns
        .retain(|column| column.kind == axis.dimension.kind && column.values.iter().all(|&value| axis.contains(value)));
    let choices = columns.iter().take(MOST_COLUMNS).permutations(values.len());
    let has_values = |choice: &Vec<&Column>| {
        choice.iter().all(|column| same_indices(column.rows, choice[0].rows))
            && (0..choice[0].values.len()).any(|row| choice.iter().map(|column| &column.values[row]).eq(values))
    };
    let piece = |choice: Vec<&Column>| {
        let row = axis.looping_over(choice[0].rows, 'e');
        let indices =
            axis.positions.iter().copied().zip(choice.iter().map(|column| column.entry(row.variable()))).collect();
        Piece { loops: vec![row], indices, cost: 2, role: Role::Listed, ..Piece::default() }
    };
    choices.filter(has_values).map(piece).collect()
}

/// Groups whose indices are listed in an array of sets or in the rows of a table, one of which has `values`.
pub fn listed_groups(model: &Model, axis: &Axis, values: &[Value]) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for (parameter, data) in model.parameters.iter().enumerate().filter(|(_, data)| data.kind == axis.dimension.kind) {
        match &data.value {
            ParameterValue::SetArray(dimensions, sets)
                if let [rows] = &dimensions[..]
                    && sets.iter().all(|set| axis.includes(set))
                    && sets.iter().any(|set| values.iter().all(|&value| set.contains(value))) =>
            {
                let group = axis.looping_over(rows, 'g');
                let member = axis.looping(1, Set::Data(parameter, vec![group.variable()])).inner();
                pieces.push(groups::piece(axis, vec![group, member.clone()], member.variable(), 2));
            }
            ParameterValue::Array(dimensions, entries)
                if let [rows, across] = &dimensions[..]
                    && let width @ 3.. = (across.low..=across.high).count()
                    && entries.iter().all(|&entry| axis.contains(entry))
                    && entries.chunks(width).any(|row| values.iter().all(|value| row.contains(value))) =>
            {
                let group = axis.looping_over(rows, 'g');
                let member = Loop { kind: across.kind, ..axis.looping(1, Set::of_dimension(across)) }.inner();
                let index = Expr::Data(parameter, vec![group.variable(), member.variable()]);
                pieces.push(groups::piece(axis, vec![group, member], index, 2));
            }
            _ => {}
        }
    }
    pieces
}
