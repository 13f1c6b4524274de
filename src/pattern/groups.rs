//! The ways to divide an array into groups, given the indices of some variables that are to share one.

use itertools::Itertools;

use super::axis::{Axis, same_indices};
use super::data;
use super::shape::{Loop, Piece, Role};
use crate::model::{Kind, Model, Value};
use crate::rules::{Expr, Position, Set};

/// Along one dimension, on which the variables have `values`.
pub fn divisions(model: &Model, axis: &Axis, values: &[Value]) -> Vec<Piece> {
    let member = axis.looping(1, axis.whole()).inner();
    let mut pieces = vec![piece(axis, vec![member.clone()], member.variable(), 0).with_role(Role::All)];
    let shared = values.iter().all_equal_value().ok();
    if let Some(&value) = shared {
        let group = axis.looping(0, axis.whole());
        pieces.push(piece(axis, vec![group.clone()], group.variable(), 1).with_role(Role::Every));
        pieces.push(piece(axis, Vec::new(), axis.fixed(value), 2).with_role(Role::One(value)));
    }
    for set in axis.subsets(model, values) {
        let each = axis.looping(0, set);
        pieces.push(piece(axis, vec![each.clone().inner()], each.variable(), 1));
        pieces.extend(shared.map(|_| piece(axis, vec![each.clone()], each.variable(), 2)));
    }
    pieces.extend(data::listed_groups(model, axis, values));
    pieces.extend(axis.block_sizes().flat_map(|size| blocks(model, axis, values, size)));
    pieces
}

pub fn piece(axis: &Axis, loops: Vec<Loop>, index: Expr, cost: u32) -> Piece {
    let position = Position { slot: 0, ..axis.positions[0] };
    Piece { loops, indices: vec![(position, index)], cost, ..Piece::default() }
}

/// Every block of `size`, the one block with `values`, and the same place in all blocks.
fn blocks(model: &Model, axis: &Axis, values: &[Value], size: Value) -> Vec<Piece> {
    let first = axis.dimension.low;
    let (named_size, count) = axis.blocks(model, size);
    let block = Loop { letter: 'b', ..axis.looping(0, Set::Range(Expr::int(0), count + -1)) };
    let place = axis.looping(1, Set::Range(Expr::int(first), named_size.clone() + (first - 1)));
    let index = block.variable() * named_size + place.variable();

    let mut pieces = Vec::new();
    if let Ok(number) = values.iter().map(|value| (value - first) / size).all_equal_value() {
        pieces.push(
            piece(axis, vec![block.clone(), place.clone().inner()], index.clone(), 1).with_role(Role::EveryBlock(size)),
        );
        let start = first + number * size;
        let member = axis.looping(1, Set::Range(Expr::int(start), Expr::int(start + size - 1))).inner();
        pieces.push(piece(axis, vec![member.clone()], member.variable(), 3));
    }
    if !values.iter().all_equal() && values.iter().map(|value| (value - first) % size).all_equal() {
        pieces.push(piece(axis, vec![place, block.inner()], index, 3));
    }
    pieces
}

/// Each of these pieces gives both indices of a matrix. `rows` and `columns` are the variables' indices.
pub fn diagonals(down: &Axis, across: &Axis, rows: &[Value], columns: &[Value]) -> Vec<Piece> {
    let both = |loops: Vec<Loop>, row: Expr, column: Expr, cost: u32, phrase: &str| {
        let indices = vec![(Position { slot: 0, dimension: 0 }, row), (Position { slot: 0, dimension: 1 }, column)];
        Piece { loops, indices, cost, role: Role::Phrase(phrase.to_owned()), ..Piece::default() }
    };
    let shared = |sign: Value| rows.iter().zip(columns).map(|(row, column)| column + sign * row).all_equal_value().ok();
    let is_square = same_indices(&down.dimension, &across.dimension);
    let is_numeric = down.is_numeric() && across.is_numeric();
    let row = down.looping(1, down.whole()).inner();
    let along = Loop { letter: 'i', ..row.clone() };
    let ((top, bottom), (left, right)) = (down.bounds(), across.bounds());

    let mut pieces = Vec::new();
    if is_square && shared(-1) == Some(0) {
        pieces.push(both(vec![along.clone()], along.variable(), along.variable(), 2, "on the main diagonal"));
    }
    if is_square && is_numeric && shared(1) == Some(down.dimension.low + down.dimension.high) {
        let column = (right.clone() + left.clone()) - along.variable();
        pieces.push(both(vec![along.clone()], along.variable(), column, 2, "on the rising main diagonal"));
    }
    let mut every = |range: Set, column: &dyn Fn(Expr) -> Expr, phrase: &str| {
        let diagonal = Loop { letter: 'd', kind: Kind::Int, ..down.looping(0, range) };
        let column = column(diagonal.variable());
        let member = row.clone().provided(column.clone().within(across.whole()));
        pieces.push(both(vec![diagonal, member], row.variable(), column, 3, phrase));
    };
    if is_numeric && shared(-1).is_some() {
        let range = Set::Range(left.clone() - bottom.clone(), right.clone() - top.clone());
        every(range, &|diagonal| row.variable() + diagonal, "on every falling diagonal");
    }
    if is_numeric && shared(1).is_some() {
        every(
            Set::Range(left + top, right + bottom),
            &|diagonal| diagonal - row.variable(),
            "on every rising diagonal",
        );
    }
    pieces
}
