//! What the model's indices and data say about the variables of a scope.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::learn::tuning::guided::{MOST_BLOCK_SIZES, MOST_DATA_COLUMNS, MOST_DIMENSIONS};
use crate::model::{Dimension, Domain, Model, ParameterValue, Value, VarId, Variable};

/// Describes a scope by a small number. Zero means that it does not apply.
pub type Column<'m> = Box<dyn Fn(&[VarId]) -> u8 + 'm>;

pub type Quantity<'m> = Box<dyn Fn(&[VarId]) -> Option<Value> + 'm>;

pub fn columns(model: &Model) -> Vec<Column<'_>> {
    let variable = move |var: VarId| &model.variables[var.index()];
    let gap = |a: VarId, b: VarId| small(Value::from(b.0 - a.0));
    let mut columns: Vec<Column<'_>> = vec![
        Box::new(|vars| small(vars.len() as Value)),
        Box::new(move |vars| small(variable(vars[0]).array as Value)),
        of_ends(model, |_, b| Some(b.array as Value)),
        Box::new(move |vars| flag(vars.iter().map(|&var| variable(var).array).all_equal())),
        Box::new(move |vars| if let [a, b, _, ..] = *vars { gap(a, b) } else { 0 }),
        Box::new(move |vars| if let [_, .., a, b] = *vars { gap(a, b) } else { 0 }),
        of_ends(model, |a, b| Some(distances(a, b).sum())),
        of_ends(model, |a, b| distances(a, b).max()),
        of_ends(model, |a, b| Some(distances(a, b).filter(|&distance| distance == 0).count() as Value)),
        of_ends(model, |a, b| (a.indices.len() == 2).then(|| Value::from(distances(a, b).all_equal()))),
    ];
    let depth = depth(model);
    for axis in 0..depth {
        let offset =
            move |variable: &Variable| Some(variable.indices.get(axis)? - dimensions(model, variable)[axis].low);
        columns.push(Box::new(move |vars| offset(variable(vars[0])).map_or(0, small)));
        columns.push(of_ends(model, move |_, b| offset(b)));
        columns.push(of_ends(model, move |a, b| Some(offset(b)? - offset(a)? + 100)));
        columns.push(of_ends(model, move |a, b| Some((offset(b)? - offset(a)?).abs())));
        for size in block_sizes(model, axis) {
            columns.push(all_alike(model, move |variable| Some(offset(variable)? / size)));
        }
    }
    for (high, wide) in block_sizes(model, 0).into_iter().cartesian_product(block_sizes(model, 1)) {
        columns.push(all_alike(model, move |variable| {
            let ([row, column, ..], [rows, columns, ..]) = (&variable.indices[..], dimensions(model, variable)) else {
                return None;
            };
            Some(((row - rows.low) / high, (column - columns.low) / wide))
        }));
    }
    let data = model.parameters.iter().flat_map(|parameter| data_columns(model, &parameter.value, depth));
    columns.extend(data.take(MOST_DATA_COLUMNS));
    columns
}

/// The numbers that a relation's parameter might follow: indices, their distance, and data at them.
pub fn quantities(model: &Model) -> Vec<Quantity<'_>> {
    let ends = move |vars: &[VarId]| [vars[0], vars[vars.len() - 1]].map(|var| &model.variables[var.index()]);
    let mut quantities: Vec<Quantity<'_>> = Vec::new();
    for axis in 0..depth(model) {
        let indices = move |vars: &[VarId]| {
            let [a, b] = ends(vars);
            Some([*a.indices.get(axis)?, *b.indices.get(axis)?])
        };
        quantities.push(Box::new(move |vars| indices(vars).map(|[i, _]| i)));
        quantities.push(Box::new(move |vars| indices(vars).and_then(|[i, j]| j.checked_sub(i))));
        for parameter in &model.parameters {
            let ParameterValue::Array(shape, values) = &parameter.value else { continue };
            for end in 0..2 {
                quantities.push(Box::new(move |vars| Some(values[place(model, ends(vars)[end], axis, shape)?])));
            }
            if shape.len() == 2 {
                quantities.push(Box::new(move |vars| Some(values[flat(shape, &indices(vars)?)?])));
            }
        }
    }
    quantities.truncate(MOST_DATA_COLUMNS);
    quantities
}

fn depth(model: &Model) -> usize {
    model.arrays.iter().map(|array| array.dimensions.len()).max().unwrap_or(0).min(MOST_DIMENSIONS)
}

fn small(value: Value) -> u8 {
    value.clamp(0, 254) as u8 + 1
}

fn flag(value: bool) -> u8 {
    small(Value::from(value))
}

fn dimensions<'m>(model: &'m Model, variable: &Variable) -> &'m [Dimension] {
    &model.arrays[variable.array].dimensions
}

fn distances<'a>(a: &'a Variable, b: &'a Variable) -> impl Iterator<Item = Value> + 'a {
    a.indices.iter().zip(&b.indices).map(|(i, j)| i.abs_diff(*j).min(255) as Value)
}

fn of_ends<'m>(model: &'m Model, describe: impl Fn(&Variable, &Variable) -> Option<Value> + 'm) -> Column<'m> {
    Box::new(move |vars| match *vars {
        [a, .., b] => describe(&model.variables[a.index()], &model.variables[b.index()]).map_or(0, small),
        _ => 0,
    })
}

fn all_alike<'m, T: PartialEq>(model: &'m Model, key: impl Fn(&Variable) -> Option<T> + 'm) -> Column<'m> {
    Box::new(move |vars| {
        let mut keys = vars.iter().map(|var| key(&model.variables[var.index()]));
        let first = keys.next().flatten();
        if first.is_none() || vars.len() < 2 { 0 } else { flag(keys.all(|key| key == first)) }
    })
}

fn block_sizes(model: &Model, axis: usize) -> Vec<Value> {
    let lengths = model.arrays.iter().filter_map(|array| array.dimensions.get(axis)).map(|it| it.high - it.low + 1);
    let divisors = lengths.flat_map(|length| (2..length.min(64)).filter(move |size| length % size == 0));
    divisors.sorted().dedup().take(MOST_BLOCK_SIZES).collect()
}

fn data_columns<'m>(model: &'m Model, data: &'m ParameterValue, depth: usize) -> Vec<Column<'m>> {
    let mut columns = Vec::new();
    for axis in 0..depth {
        let index = move |variable: &Variable| variable.indices.get(axis).copied();
        let place = move |shape: &[Dimension], variable: &Variable| place(model, variable, axis, shape);
        match data {
            ParameterValue::Single(_) => {}
            ParameterValue::Set(set) => {
                let inside =
                    move |var: &&VarId| index(&model.variables[var.index()]).is_some_and(|at| set.contains(at));
                columns
                    .push(Box::new(move |vars: &[VarId]| small(vars.iter().filter(inside).count() as Value))
                        as Column<'m>);
            }
            ParameterValue::Array(shape, values) => {
                if model.variables.iter().any(|variable| place(shape, variable).is_some()) {
                    let entry = move |variable: &Variable| Some(values[place(shape, variable)?]);
                    columns.push(all_alike(model, entry));
                    columns.push(of_ends(model, move |a, b| {
                        Some(entry(b)?.saturating_sub(entry(a)?).saturating_add(100))
                    }));
                    columns.push(Box::new(move |vars| entry(&model.variables[vars[0].index()]).map_or(0, small)));
                    columns.push(of_ends(model, move |_, b| entry(b)));
                    // An entry may be the index of another variable.
                    columns.push(of_ends(model, move |a, b| {
                        Some(Value::from(entry(a)? == index(b)?) + 2 * Value::from(entry(b)? == index(a)?))
                    }));
                }
                if let [_, across] = &shape[..] {
                    columns.push(of_ends(model, move |a, b| Some(values[flat(shape, &[index(a)?, index(b)?])?])));
                    columns.push(of_ends(model, move |a, b| Some(values[flat(shape, &[index(b)?, index(a)?])?])));
                    let rows = values.chunks((across.high - across.low + 1).max(1) as usize);
                    columns.push(listed_together(model, index, rows.map(<[Value]>::to_vec)));
                }
            }
            ParameterValue::SetArray(shape, sets) => {
                let entry = move |variable: &Variable| -> Option<&Domain> { Some(&sets[place(shape, variable)?]) };
                columns.push(of_ends(model, move |a, b| {
                    Some(Value::from(entry(a)?.contains(index(b)?)) + 2 * Value::from(entry(b)?.contains(index(a)?)))
                }));
                columns.push(of_ends(model, move |a, b| {
                    let (ours, theirs) = (entry(a)?.ranges(), entry(b)?.ranges());
                    Some(Value::from(ours.iter().any(|x| theirs.iter().any(|y| x.0 <= y.1 && y.0 <= x.1))))
                }));
                columns.push(listed_together(model, index, sets.iter().map(|set| set.values().take(64).collect())));
            }
        }
    }
    columns
}

/// The variable's place in data whose dimensions are its own, from `axis` on.
fn place(model: &Model, variable: &Variable, axis: usize, shape: &[Dimension]) -> Option<usize> {
    let own = dimensions(model, variable).get(axis..axis + shape.len())?;
    own.iter().zip(shape).all(|(a, b)| (a.low, a.high, a.kind) == (b.low, b.high, b.kind)).then_some(())?;
    flat(shape, &variable.indices[axis..axis + shape.len()])
}

fn flat(shape: &[Dimension], indices: &[Value]) -> Option<usize> {
    shape.iter().zip(indices).try_fold(0, |at, (dimension, index)| {
        let inside = (dimension.low..=dimension.high).contains(index);
        inside.then(|| at * (dimension.high - dimension.low + 1) as usize + (index - dimension.low) as usize)
    })
}

/// Whether some list has both indices, and in which order.
fn listed_together<'m>(
    model: &'m Model,
    index: impl Fn(&Variable) -> Option<Value> + 'm,
    lists: impl Iterator<Item = Vec<Value>>,
) -> Column<'m> {
    let short = lists.filter(|list| list.len() <= 64).take(10_000);
    let pairs: FxHashSet<(Value, Value)> =
        short.flat_map(|list| list.into_iter().array_combinations().map(|[i, j]| (i, j))).collect();
    of_ends(model, move |a, b| {
        let (i, j) = (index(a)?, index(b)?);
        Some(Value::from(pairs.contains(&(i, j))) + 2 * Value::from(pairs.contains(&(j, i))))
    })
}
