//! Problems that are large in one way each.

use itertools::Itertools;
use rand::RngExt;

use super::Rng;
use super::generated::{COMPARISONS, Draft, Generator, list, pairs, planted_comparisons, shuffled, sudoku};

pub const LARGE: [(&str, Generator); 5] = [
    ("ward", ward),
    ("sudoku16", |_| sudoku(4, 4)),
    ("wide", wide),
    ("thousand", |random| planted_comparisons(1_000, 50, 30, random).0),
    ("table", table),
];

/// For `quacq check`: it is finished, with 10,000 items.
pub const LONG: (&str, Generator) = ("long", long);

/// A rota of 30 nurses and 28 days.
fn ward(random: &mut Rng) -> Draft {
    let demand = (0..28).flat_map(|_| [6..9, 5..8, 3..6, 0..1]).map(|range| random.random_range(range));
    let declarations = format!(
        "enum Nurse = {{{}}}; int: days = 28; enum Shift = {{early, late, night, off}};
         array[1..days, Shift] of int: demand = array2d(1..days, Shift, {});
         int: max_nights = 6; int: rest_days = 8; array[Nurse, 1..days] of var Shift: shift;",
        (1..=30).map(|number| format!("n{number}")).join(", "),
        list(demand)
    );
    let target = [
        "forall(d in 1..days, s in Shift where s != off)(count(shift[.., d], s) >= demand[d, s])",
        "forall(n in Nurse)(count(shift[n, ..], night) <= max_nights)",
        "forall(n in Nurse)(count(shift[n, ..], off) >= rest_days)",
        "forall(n in Nurse, d in 1..days - 1)(shift[n, d] = night -> shift[n, d + 1] != early)",
        "forall(n in Nurse, d in 1..days - 1)(shift[n, d] = late -> shift[n, d + 1] != early)",
    ];
    Draft::new(declarations, "common;", target)
}

fn wide(random: &mut Rng) -> Draft {
    let order = shuffled(1..=20, random);
    let precedences = pairs(20, 30, random).into_iter();
    let target = precedences
        .map(|[i, j]| format!("start[{}] + {} <= start[{}]", order[i - 1], random.random_range(1..=50), order[j - 1]));
    Draft::new("array[1..20] of var 0..10000: start;", "?x + k <= ?y | k in 0..50;", target)
}

/// The model has a `table` of 10,000 rows already.
fn table(random: &mut Rng) -> Draft {
    let rows = list((0..50_000).map(|_| random.random_range(1..=12)));
    let declarations = format!(
        "include \"table.mzn\"; array[1..5] of var 1..12: x; var 1..12: y;
         constraint table(x, array2d(1..10000, 1..5, {rows}));"
    );
    Draft::new(declarations, COMPARISONS, ["x[1] < y"])
}

fn long(random: &mut Rng) -> Draft {
    let items = pairs(2_000, 10_000, random).into_iter().map(|[i, j]| format!("constraint x[{i}] != x[{j}];\n"));
    Draft::new(format!("array[1..2000] of var 1..20: x;\n{}", items.collect::<String>()), "?x != 1;", [""; 0])
}
