//! From a few variables to the patterns that have them as one instance: `x[2, 5]` and `y[2, 6]` to `x[i, j]` and
//! `y[i, j + 1]`.

use itertools::Itertools;

use super::axis::Dim;
use super::view::View;
use crate::model::{Kind, Value};
use crate::rules::{Expr, Head, Loop, Set};

/// Indices that are further apart are not taken for neighbours.
const FURTHEST_NEIGHBOUR: Value = 3;

/// Entries under loops.
#[derive(Clone)]
pub struct Pattern {
    pub head: Head,
    /// The loops that data may be indexed by.
    pub dims: Vec<Dim>,
    /// Without dimensions of their own.
    pub entries: Vec<View>,
    pub cost: f32,
}

/// One index of one of the variables.
struct Index<'a> {
    entry: usize,
    dim: &'a Dim,
    value: Value,
}

/// `cells` are whole arrays, each with the indices of one entry. The first pattern has no loops.
pub fn patterns(cells: &[(&View, &[Value])]) -> Vec<Pattern> {
    let indices = cells.iter().enumerate().flat_map(|(entry, (view, values))| {
        view.dims.iter().zip(*values).map(move |(dim, &value)| Index { entry, dim, value })
    });
    // `0..n` and `1..n` are one axis, but the rows and the columns of a square are two.
    let axis_of = |index: &Index<'_>| {
        let is_twin = |other: &&Dim| other.id < index.dim.id && other.axis.last == index.dim.axis.last;
        (format!("{:?}", index.dim.axis.last), cells[index.entry].0.dims.iter().filter(is_twin).count())
    };
    let axes = indices.into_group_map_by(axis_of).into_iter().sorted_by_key(|(_, it)| (it[0].entry, it[0].dim.id));
    let entries = cells.iter().map(|(view, _)| View { dims: Vec::new(), ..View::clone(view) }).collect();
    let mut found = vec![(Pattern { head: Head::default(), dims: Vec::new(), entries, cost: 0.0 }, Vec::new())];
    for (id, (_, indices)) in axes.enumerate().take(super::axis::SECOND) {
        let extend = |((pattern, images), reading): ((Pattern, Vec<_>), Reading)| {
            let (head, dims) = (pattern.head.and(&reading.head), [pattern.dims, reading.dims].concat());
            let own = indices.iter().zip(reading.images).map(|(index, image)| (index.entry, index.dim.id, image));
            (
                Pattern { head, dims, cost: pattern.cost + reading.cost, ..pattern },
                images.into_iter().chain(own).collect_vec(),
            )
        };
        found = found.into_iter().cartesian_product(readings(id, &indices)).map(extend).collect();
    }
    let finish = |(mut pattern, images): (Pattern, Vec<(usize, usize, Expr)>)| {
        for (at, entry) in pattern.entries.iter_mut().enumerate() {
            let image = |id| images.iter().find(|it| (it.0, it.1) == (at, id)).map(|it| it.2.clone());
            entry.cell = entry.cell.substitute(&image);
        }
        pattern
    };
    found.into_iter().map(finish).collect()
}

/// One way to read the indices on one axis.
#[derive(Clone)]
struct Reading {
    head: Head,
    dims: Vec<Dim>,
    images: Vec<Expr>,
    cost: f32,
}

fn readings(id: usize, indices: &[Index<'_>]) -> Vec<Reading> {
    let Some(narrowest) = indices.iter().min_by_key(|index| index.dim.axis.size()) else { return Vec::new() };
    let (dim, values) =
        (Dim::new(id, &narrowest.dim.axis), indices.iter().map(|index| index.value).sorted().dedup().collect_vec());
    let images = |image: &dyn Fn(Value) -> Expr| indices.iter().map(|index| image(index.value)).collect();
    let as_they_are = Reading {
        head: Head::default(),
        dims: Vec::new(),
        images: images(&|value| dim.axis.literal(value)),
        cost: 1.0,
    };
    let mut readings = vec![as_they_are];
    let (least, span) = (values[0], values[values.len() - 1] - values[0]);
    if span == 0 {
        readings.push(Reading {
            head: Head::of([dim.each()]),
            dims: vec![dim.clone()],
            images: images(&|_| dim.at.clone()),
            cost: 0.0,
        });
    } else if span <= FURTHEST_NEIGHBOUR {
        let image = |value: Value| {
            if value == least { dim.at.clone() } else { dim.axis.shifted(dim.at.clone(), Expr::int(value - least)) }
        };
        let head = match dim.axis.kind {
            Kind::Int => {
                let from = indices.iter().max_by_key(|it| it.dim.axis.bounds().0 - it.value).unwrap_or(narrowest);
                let range =
                    Set::Range(from.dim.axis.first.clone() + (least - from.value), dim.axis.last.clone() + -span);
                Head::of([Loop { range, ..dim.each() }])
            }
            _ => dim.with_room(&Expr::int(span)),
        };
        let dims = values.iter().map(|&value| Dim { at: image(value), ..dim.clone() }).collect();
        let gaps = span as f32 + 1.0 - values.len() as f32;
        readings.push(Reading { head, dims, images: images(&image), cost: dim.axis.order_cost + gaps });
    }
    if values.len() == 2 {
        let image = |value: Value| if value == least { dim.at.clone() } else { dim.second().at };
        let in_either_order = Head { unspoken: vec![dim.at.clone().differs(dim.second().at)], ..dim.any_two() };
        for (head, cost) in [(dim.any_two(), 0.7), (in_either_order, 1.0)] {
            readings.push(Reading { head, dims: vec![dim.clone(), dim.second()], images: images(&image), cost });
        }
    }
    readings
}
