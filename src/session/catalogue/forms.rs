//! The kinds of constraint that can be proposed.

use crate::model::{CompareOp, Value};

/// In `text`, `?x`, `?y`, `?z` and `?w` are the variables, and `#k` and `#a` the parameters.
pub struct Template {
    pub text: &'static str,
    pub sorts: &'static [Sort],
    pub meaning: Meaning,
    /// How surprising it would be, in natural logarithms of the odds.
    pub rarity: f64,
}

/// What a variable must be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Number,
    Boolean,
    /// A number or an enum member.
    Value,
    /// Of the first variable's type.
    Alike,
}

#[derive(Clone, Copy)]
pub enum Meaning {
    Plain(fn(&[Value]) -> bool),
    /// A quantity compares so with `#k`.
    Measure(fn(&[Value]) -> Value, CompareOp),
    /// `#k` is the size of a block or a period.
    Period(fn(&[Value], Value) -> bool),
    /// `#k` is a value of the last variable, and `#a` one of the first.
    Values(fn(&[Value], Value, Value) -> bool),
}

use CompareOp::{Eq, Ge, Le, Ne};
use Meaning::{Measure, Period, Plain, Values};
use Sort::{Alike, Boolean, Number};

const fn form(text: &'static str, sorts: &'static [Sort], meaning: Meaning, rarity: f64) -> Template {
    Template { text, sorts, meaning, rarity }
}

fn gap(v: &[Value]) -> Value {
    v[1] - v[0]
}

fn distance(v: &[Value]) -> Value {
    gap(v).abs()
}

pub fn total(v: &[Value]) -> Value {
    v.iter().sum()
}

const TWO: &[Sort] = &[Number; 2];
const THREE: &[Sort] = &[Number; 3];
const FOUR: &[Sort] = &[Number; 4];

pub const FORMS: &[Template] = &[
    // Bounds
    form("?x <= #k", &[Number], Measure(total, Le), 0.0),
    form("?x >= #k", &[Number], Measure(total, Ge), 0.0),
    form("?x != #k", &[Number], Measure(total, Ne), 0.0),
    form("?x != #k", &[Sort::Value], Values(|v, _, k| v[0] != k), 1.0),
    form("?x mod #k = 0", &[Number], Period(|v, k| v[0] % k == 0), 2.0),
    form("?x", &[Boolean], Plain(|v| v[0] == 1), 0.0),
    form("not ?x", &[Boolean], Plain(|v| v[0] == 0), 0.0),
    // Comparisons
    form("?x != ?y", &[Sort::Value, Alike], Plain(|v| v[0] != v[1]), 0.0),
    form("?x = ?y", &[Sort::Value, Alike], Plain(|v| v[0] == v[1]), 0.5),
    form("?x <= ?y", &[Sort::Value, Alike], Plain(|v| v[0] <= v[1]), 0.5),
    form("?x < ?y", &[Sort::Value, Alike], Plain(|v| v[0] < v[1]), 0.5),
    // Offsets
    form("?x + #k <= ?y", TWO, Measure(gap, Ge), 0.5),
    form("?x + #k = ?y", TWO, Measure(gap, Eq), 1.5),
    form("?x + #k != ?y", TWO, Measure(gap, Ne), 1.5),
    // Distances
    form("abs(?x - ?y) >= #k", TWO, Measure(distance, Ge), 0.5),
    form("abs(?x - ?y) <= #k", TWO, Measure(distance, Le), 1.0),
    form("abs(?x - ?y) = #k", TWO, Measure(distance, Eq), 1.5),
    form("abs(?x - ?y) != #k", TWO, Measure(distance, Ne), 1.0),
    form("abs(?x - ?y) != abs(?x - ?z)", THREE, Plain(|v| distance(v) != (v[2] - v[0]).abs()), 2.0),
    form("abs(?x - ?y) != abs(?z - ?w)", FOUR, Plain(|v| distance(v) != distance(&v[2..])), 1.0),
    // Sums
    form("?x + ?y <= #k", TWO, Measure(total, Le), 1.0),
    form("?x + ?y >= #k", TWO, Measure(total, Ge), 1.0),
    form("?x + ?y = #k", TWO, Measure(total, Eq), 1.5),
    form("?x + ?y != #k", TWO, Measure(total, Ne), 2.0),
    form("?x + ?y <= ?z", THREE, Plain(|v| v[0] + v[1] <= v[2]), 1.5),
    form("?x + ?y >= ?z", THREE, Plain(|v| v[0] + v[1] >= v[2]), 2.0),
    form("?x + ?y = ?z", THREE, Plain(|v| v[0] + v[1] == v[2]), 1.5),
    form("?x + ?y != ?z", THREE, Plain(|v| v[0] + v[1] != v[2]), 1.5),
    form("?x + ?y + ?z <= #k", THREE, Measure(total, Le), 0.5),
    form("?x + ?y + ?z >= #k", THREE, Measure(total, Ge), 0.5),
    form("?x + ?y + ?z = #k", THREE, Measure(total, Eq), 1.0),
    form("?x + ?y <= ?z + ?w", FOUR, Plain(|v| v[0] + v[1] <= v[2] + v[3]), 2.5),
    form("?x + ?y = ?z + ?w", FOUR, Plain(|v| v[0] + v[1] == v[2] + v[3]), 2.5),
    // Blocks
    form("?x div #k != ?y div #k", TWO, Period(|v, k| v[0] / k != v[1] / k), 1.0),
    form("?x div #k = ?y div #k", TWO, Period(|v, k| v[0] / k == v[1] / k), 1.5),
    form("(?x - 1) div #k != (?y - 1) div #k", TWO, Period(|v, k| (v[0] - 1) / k != (v[1] - 1) / k), 1.0),
    form("(?x - 1) div #k = (?y - 1) div #k", TWO, Period(|v, k| (v[0] - 1) / k == (v[1] - 1) / k), 1.5),
    form("?x mod #k != ?y mod #k", TWO, Period(|v, k| v[0] % k != v[1] % k), 2.5),
    form("?x mod #k = ?y mod #k", TWO, Period(|v, k| v[0] % k == v[1] % k), 2.5),
    // Implications
    form("?x -> ?y", &[Boolean; 2], Plain(|v| v[0] <= v[1]), 0.0),
    form("?x \\/ ?y", &[Boolean; 2], Plain(|v| total(v) > 0), 0.0),
    form("not (?x /\\ ?y)", &[Boolean; 2], Plain(|v| total(v) < 2), 0.0),
    form("?x \\/ ?y \\/ ?z", &[Boolean; 3], Plain(|v| total(v) > 0), 0.5),
    form("?x -> ?y \\/ ?z", &[Boolean; 3], Plain(|v| v[0] <= v[1] + v[2]), 0.5),
    form("?x /\\ ?y -> ?z", &[Boolean; 3], Plain(|v| v[0] * v[1] <= v[2]), 0.5),
    form("not (?x /\\ ?y /\\ ?z)", &[Boolean; 3], Plain(|v| total(v) < 3), 0.5),
    form("?x -> ?y != #k", &[Boolean, Sort::Value], Values(|v, _, k| v[0] == 0 || v[1] != k), 1.0),
    form("?x -> ?y <= #k", &[Boolean, Number], Values(|v, _, k| v[0] == 0 || v[1] <= k), 1.0),
    form("?x -> ?y >= #k", &[Boolean, Number], Values(|v, _, k| v[0] == 0 || v[1] >= k), 1.0),
    form("?y = #k -> ?x", &[Boolean, Sort::Value], Values(|v, _, k| v[1] != k || v[0] == 1), 1.0),
    form("?y >= #k -> ?x", &[Boolean, Number], Values(|v, _, k| v[1] < k || v[0] == 1), 1.0),
    form("?x = #a -> ?y != #k", &[Sort::Value; 2], Values(|v, a, k| v[0] != a || v[1] != k), 2.5),
    form("?x = #a -> ?y = #k", &[Sort::Value; 2], Values(|v, a, k| v[0] != a || v[1] == k), 3.5),
    form("?x >= #a -> ?y >= #k", TWO, Values(|v, a, k| v[0] < a || v[1] >= k), 4.0),
    form("?x -> ?y != ?z", &[Boolean, Sort::Value, Sort::Value], Plain(|v| v[0] == 0 || v[1] != v[2]), 1.5),
    form("?x -> ?y <= ?z", &[Boolean, Number, Number], Plain(|v| v[0] == 0 || v[1] <= v[2]), 1.5),
    form("?x = ?y -> ?x != ?z", &[Sort::Value, Alike, Alike], Plain(|v| v[0] != v[1] || v[0] != v[2]), 1.0),
    form(
        "?x = ?y -> ?z != ?w",
        &[Sort::Value, Alike, Sort::Value, Sort::Value],
        Plain(|v| v[0] != v[1] || v[2] != v[3]),
        1.0,
    ),
];
