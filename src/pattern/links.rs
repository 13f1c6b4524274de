//! The ways in which the indices on one axis can vary together, given their values in one instance.

use itertools::Itertools;

use super::axis::Axis;
use super::data;
use super::shape::{Loop, Piece, Role};
use crate::model::{ArithOp, CompareOp, Kind, Model, Value};
use crate::rules::{Expr, Set};

/// More free loops than this on one axis make too many instances to be of use.
const MOST_LOOPS: usize = 4;
/// The longest period of "every n-th".
const LONGEST_STRIDE: Value = 12;

pub fn links(model: &Model, axis: &Axis, values: &[Value]) -> Vec<Piece> {
    let links = Links { axis, values, distinct: values.iter().copied().sorted().dedup().collect() };
    let mut pieces = Vec::new();
    if links.distinct.len() <= MOST_LOOPS && !axis.is_filled_by(values) {
        pieces.push(links.ordered(axis.whole(), 1).with_role(Role::Plain));
        pieces.extend(axis.subsets(model, values).into_iter().map(|set| links.ordered(set, 2)));
    }
    pieces.extend(links.shifted());
    pieces.extend(links.independent());
    pieces.extend(links.in_any_order());
    pieces.extend(data::lists(model, axis, values));
    pieces.push(links.fixed());
    if let [low, high] = links.distinct[..] {
        pieces.extend(links.window(high - low));
        pieces.extend(links.around(low, high));
        pieces.extend(links.mirrored(low, high));
    }
    pieces.extend(links.strided());
    pieces.extend(links.stars());
    pieces
}

struct Links<'a> {
    axis: &'a Axis,
    /// By position on the axis.
    values: &'a [Value],
    /// Ascending.
    distinct: Vec<Value>,
}

impl Links<'_> {
    /// `index` is given the rank of a position's value among the distinct ones.
    fn piece(&self, loops: Vec<Loop>, cost: u32, index: impl Fn(usize) -> Expr) -> Piece {
        let ranks = self.values.iter().map(|value| self.distinct.partition_point(|other| other < value));
        let indices = self.axis.positions.iter().copied().zip(ranks.map(index)).collect();
        Piece { loops, indices, cost, ..Piece::default() }
    }

    /// One loop for each distinct value.
    fn by_value(&self, loops: Vec<Loop>, cost: u32) -> Piece {
        let variables = loops.iter().map(Loop::variable).collect_vec();
        self.piece(loops, cost, |rank| variables[rank].clone())
    }

    fn loops_over(&self, range: &Set, count: usize) -> Vec<Loop> {
        (0..count).map(|number| self.axis.looping(number, range.clone())).collect()
    }

    /// `i < j /\ j < k`
    fn ordered(&self, range: Set, cost: u32) -> Piece {
        let mut loops = self.loops_over(&range, self.distinct.len());
        for at in 1..loops.len() {
            let condition = loops[at - 1].variable().compare(CompareOp::Lt, loops[at].variable());
            loops[at].conditions.push(condition);
        }
        self.by_value(loops, cost)
    }

    /// `i != j`
    fn in_any_order(&self) -> Option<Piece> {
        let count = Some(self.distinct.len()).filter(|count| (2..=MOST_LOOPS).contains(count))?;
        let mut loops = self.loops_over(&self.axis.whole(), count);
        for [earlier, later] in (0..count).array_combinations() {
            let condition = loops[earlier].variable().compare(CompareOp::Ne, loops[later].variable());
            loops[later].conditions.push(condition);
        }
        Some(self.by_value(loops, count as u32).with_role(Role::Plain))
    }

    /// A loop for each position, whether or not the values are equal.
    fn independent(&self) -> Option<Piece> {
        let count = Some(self.values.len()).filter(|count| (2..=MOST_LOOPS).contains(count))?;
        let loops = self.loops_over(&self.axis.whole(), count);
        let indices = self.axis.positions.iter().copied().zip(loops.iter().map(Loop::variable)).collect();
        Some(Piece { loops, indices, cost: 1, role: Role::Plain, ..Piece::default() })
    }

    fn fixed(&self) -> Piece {
        let cost = match self.distinct.len() {
            _ if self.axis.is_filled_by(self.values) => 0,
            1 => 2,
            _ => 3,
        };
        self.piece(Vec::new(), cost, |rank| self.axis.fixed(self.distinct[rank]))
    }

    /// `i`, `i + 1`
    fn shifted(&self) -> Option<Piece> {
        let (&first, &last) = (self.distinct.first()?, self.distinct.last()?);
        let span = Some(last - first).filter(|span| (1..self.axis.size() - 1).contains(span))?;
        let gaps = span + 1 - self.distinct.len() as Value;
        let cost = 1 + gaps.min(2) as u32;
        let piece = if self.axis.is_numeric() {
            let (low, high) = self.axis.bounds();
            let start = self.axis.looping(0, Set::Range(low, high + -span));
            self.piece(vec![start.clone()], cost, |rank| start.variable() + (self.distinct[rank] - first))
        } else if self.axis.has_loops_for(self.distinct.len()) {
            let mut loops = self.loops_over(&self.axis.whole(), self.distinct.len());
            for at in 1..loops.len() {
                let condition = loops[at].variable().equals(loops[0].variable() + (self.distinct[at] - first));
                loops[at].conditions.push(condition);
            }
            self.by_value(loops, cost)
        } else {
            return None;
        };
        Some(if gaps == 0 { piece.with_role(Role::Plain) } else { piece })
    }

    /// `i < j /\ j <= i + width`
    fn window(&self, width: Value) -> Option<Piece> {
        (2..=self.axis.size() / 2).contains(&width).then(|| {
            let mut piece = self.ordered(self.axis.whole(), 4);
            let condition = piece.loops[1].variable().compare(CompareOp::Le, piece.loops[0].variable() + width);
            piece.loops[1].conditions.push(condition);
            piece
        })
    }

    /// `i`, `i mod n + 1`
    fn around(&self, low: Value, high: Value) -> Vec<Piece> {
        let size = self.axis.size();
        let ways = [(high - low, 0), (size - (high - low), 1)].into_iter();
        let near = ways.filter(|&(step, _)| step <= 2 && 2 * step < size);
        near.map(|(step, start_rank)| {
            let start = self.axis.looping(0, self.axis.whole());
            let first = self.axis.dimension.low;
            let next = (start.variable() + (step - first)).arith(ArithOp::Mod, self.axis.length()) + first;
            let cost = 1 + step as u32;
            let (loops, next) = if self.axis.is_numeric() {
                (vec![start.clone()], next)
            } else {
                let end = self.axis.looping(1, self.axis.whole());
                (vec![start.clone(), end.clone().provided(end.variable().equals(next))], end.variable())
            };
            self.piece(loops, cost, |rank| if rank == start_rank { start.variable() } else { next.clone() })
        })
        .collect()
    }

    /// `i`, `n + 1 - i`
    fn mirrored(&self, near: Value, far: Value) -> Option<Piece> {
        let first = self.axis.dimension.low;
        (self.axis.is_numeric() && self.axis.size() >= 4 && near - first == self.axis.dimension.high - far).then(|| {
            let half = self.axis.length().arith(ArithOp::Div, Expr::int(2));
            let each = self.axis.looping(0, Set::Range(Expr::int(first), half + (first - 1)));
            let image = (self.axis.bounds().1 + first) - each.variable();
            self.piece(vec![each.clone()], 3, |rank| if rank == 0 { each.variable() } else { image.clone() })
        })
    }

    /// `2 * i - 1`, `2 * i`: the same places in each block.
    fn strided(&self) -> Vec<Piece> {
        let first = self.axis.dimension.low;
        let sizes = self.axis.block_sizes().take_while(|&size| size <= LONGEST_STRIDE);
        let fitting = sizes.filter(|size| self.distinct.iter().map(|value| (value - first) / size).all_equal());
        let strided = |size: Value| {
            let count = self.axis.length().arith(ArithOp::Div, Expr::int(size));
            let block = Loop { kind: Kind::Int, ..self.axis.looping(0, Set::Range(Expr::int(1), count)) };
            let place = |rank: usize| first + (self.distinct[rank] - first) % size - size;
            self.piece(vec![block.clone()], if size == 2 { 3 } else { 4 }, |rank| {
                Expr::int(size) * block.variable() + place(rank)
            })
        };
        fitting.take(3).map(strided).collect()
    }

    /// One position stays, and the other takes all indices or all but that one.
    fn stars(&self) -> Vec<Piece> {
        let [first, second] = self.axis.positions[..] else { return Vec::new() };
        let mut pieces = Vec::new();
        for (centre, ray, value) in [(first, second, self.values[0]), (second, first, self.values[1])] {
            let each = self.axis.looping(0, self.axis.whole());
            let indices = vec![(centre, self.axis.fixed(value)), (ray, each.variable())];
            let star = |each: Loop| Piece { loops: vec![each], indices: indices.clone(), cost: 4, ..Piece::default() };
            if self.distinct.len() == 2 {
                pieces
                    .push(star(each.clone().provided(each.variable().compare(CompareOp::Ne, self.axis.fixed(value)))));
            }
            pieces.push(star(each));
        }
        pieces
    }
}
