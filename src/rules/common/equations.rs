//! Arithmetic between the few entries that a no was narrowed down to.

use itertools::Itertools;

use super::lift::Pattern;
use super::limits::open_limits;
use super::view::View;
use super::{Family, Grammar};
use crate::model::{ArithOp, CompareOp, Kind, Value};
use crate::rules::Expr;

const LARGEST_WEIGHT: Value = 7;

impl Grammar<'_, '_> {
    /// Some of the entries added, and the others taken away.
    pub(super) fn linear(&mut self, Pattern { head, dims, entries, cost }: &Pattern) {
        if entries.iter().any(|view| matches!(view.values.kind, Kind::Enum(_))) {
            return;
        }
        let cells = entries.iter().map(|view| view.cell.clone()).collect_vec();
        let limits = [self.inventory.data_limits(dims, &Default::default(), &[]), open_limits(1.5)].concat();
        for taken in (0..cells.len()).powerset().filter(|taken| (1..cells.len()).contains(&taken.len())) {
            let side = |is_taken| {
                cells
                    .iter()
                    .enumerate()
                    .filter(|(at, _)| taken.contains(at) == is_taken)
                    .map(|it| it.1.clone())
                    .collect_vec()
            };
            let cost = cost + 0.5 * cells.len() as f32;
            let difference = side(true).into_iter().fold(total(side(false)), |sum, next| sum.arith(ArithOp::Sub, next));
            self.measure(Family::Links, head.clone(), difference, limits.clone(), cost + 0.7);
            for (op, extra) in [(CompareOp::Eq, 0.0), (CompareOp::Le, 1.2), (CompareOp::Lt, 2.0), (CompareOp::Ne, 2.0)]
            {
                if !taken.contains(&0) || matches!(op, CompareOp::Le | CompareOp::Lt) {
                    self.claim(
                        Family::Links,
                        head.clone(),
                        total(side(false)).compare(op, total(side(true))),
                        cost + extra,
                    );
                }
            }
        }
    }

    pub(super) fn products(&mut self, Pattern { head, entries, cost, .. }: &Pattern) {
        let cells = entries.iter().map(|view| view.cell.clone()).filter(|_| entries.iter().all(View::is_number));
        for (cells, order) in cells.permutations(entries.len()).zip((0..entries.len()).permutations(entries.len())) {
            let sides = match (&cells[..], &order[..]) {
                ([a, b], _) => (2..=10).map(|factor| (a.clone(), Expr::int(factor) * b.clone())).collect(),
                ([a, b, c], [i, j, _]) if i < j => {
                    [a.clone() * b.clone(), (a.clone() - b.clone()).abs()].map(|result| (c.clone(), result)).into()
                }
                _ => Vec::new(),
            };
            for ((left, right), (op, extra)) in
                sides.into_iter().cartesian_product([(CompareOp::Eq, 0.0), (CompareOp::Le, 1.2), (CompareOp::Ge, 1.2)])
            {
                self.claim(Family::Links, head.clone(), left.compare(op, right), cost + 2.5 + extra);
            }
        }
    }

    /// `3 * a + 2 * b <= 160` and `7 * a = 6 * b`, with small weights that have no common factor.
    pub(super) fn weighted_pair(&mut self, Pattern { head, entries, cost, .. }: &Pattern) {
        let [one, other] = &entries[..] else { return };
        let is_reduced = |&(a, b): &(Value, Value)| a != b && (2..=LARGEST_WEIGHT).all(|it| a % it != 0 || b % it != 0);
        let weights = (1..=LARGEST_WEIGHT).cartesian_product(1..=LARGEST_WEIGHT).filter(is_reduced);
        for (a, b) in weights.filter(|_| one.is_number() && other.is_number()) {
            let (left, right, cost) = (times(a, &one.cell), times(b, &other.cell), cost + 1.5 + ((a * b) as f32).ln());
            self.measure(Family::Links, head.clone(), left.clone() + right.clone(), open_limits(0.5), cost);
            if a.min(b) > 1 {
                self.claim(Family::Links, head.clone(), left.equals(right), cost + 1.0);
            }
        }
    }

    /// A number and its digits, and one column of a written addition with its carry.
    pub(super) fn digits(&mut self, Pattern { head, entries, cost, .. }: &Pattern) {
        let is_digit =
            |view: &View| view.values.kind == Kind::Int && view.values.bounds().0 >= 0 && view.values.bounds().1 <= 9;
        let (digits, others): (Vec<&View>, Vec<&View>) = entries.iter().partition(|view| is_digit(view));
        let cells = digits.iter().map(|view| view.cell.clone()).collect_vec();
        match others[..] {
            [number] if number.is_number() && cells.len() > 1 => {
                for (rank, order) in cells.iter().permutations(cells.len()).enumerate() {
                    let weighted = order
                        .into_iter()
                        .zip((0..cells.len() as u32).rev())
                        .map(|(it, place)| times(10_i64.pow(place), it));
                    let claim = number.cell.clone().equals(total(weighted.collect()));
                    self.claim(
                        Family::Links,
                        head.clone(),
                        claim,
                        cost + if rank == 0 { 0.5 } else { 1.0 + cells.len() as f32 },
                    );
                }
            }
            [] if cells.len() > 3 => {
                let carries = (0..cells.len()).filter(|&at| digits[at].values.bounds().1 < 9);
                for (carry, digit) in carries.cartesian_product(0..cells.len()).filter(|(carry, digit)| carry != digit)
                {
                    let added = cells.iter().enumerate().filter(|(at, _)| ![carry, digit].contains(at));
                    let result = times(10, &cells[carry]) + cells[digit].clone();
                    self.claim(
                        Family::Links,
                        head.clone(),
                        total(added.map(|it| it.1.clone()).collect()).equals(result),
                        cost + 2.0,
                    );
                }
            }
            _ => {}
        }
    }
}

fn times(weight: Value, cell: &Expr) -> Expr {
    if weight == 1 { cell.clone() } else { Expr::int(weight) * cell.clone() }
}

pub fn total(addends: Vec<Expr>) -> Expr {
    addends.into_iter().reduce(|sum, next| sum.arith(ArithOp::Add, next)).unwrap_or(Expr::int(0))
}
