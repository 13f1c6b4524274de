use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use super::{Basis, Sketch};
use crate::model::{Constraint, VarId};

fn candidates(text: &str) -> Vec<String> {
    let model = Sketch::of_text(text);
    model.basis.ids().map(|id| model.text(&model.basis.constraint(id).term)).collect()
}

#[test]
fn comparisons_read_from_left_to_right_and_stay_within_a_type() {
    let found = candidates("enum E = {p, q, r}; var 1..3: a; var E: e; var 1..3: b; language { comparisons; }");
    assert_eq!(found, ["a = b", "a != b", "a < b", "a <= b", "a > b", "a >= b"]);
}

#[test]
fn the_benchmarks_have_the_expected_number_of_candidates() {
    let count = |text: &str| Sketch::of_text(text).basis.candidates.len();
    assert_eq!(count("array[1..5] of var -10..10: x; language { ?x + ?y != ?z; }"), 30);
    assert_eq!(count(include_str!("../../benchmarks/sudoku.quacq")), 81 * 80 / 2 * 6);
    assert_eq!(count(include_str!("../../benchmarks/golomb.quacq")), 28 * 6 + 70 * 6 + 56 * 6);
    // `x <= 1` is `x = 1`, `x <= 4` is `x != 5`, `x <= 5` always holds, and likewise for `>=`.
    assert_eq!(count(include_str!("../../benchmarks/zebra.quacq")), 300 * 8 + 25 * 14);
}

#[test]
fn wide_domains_merge_and_drop_by_proof() {
    let wide = |entries: &str| candidates(&format!("var 0..10000: a; var 0..10000: b; language {{ {entries} }}"));
    assert_eq!(wide("?x + 1 <= ?y; ?x < ?y; ?y - ?x > 0; 2 * ?x + 1 < 2 * ?y;"), ["a + 1 <= b", "b + 1 <= a"]);
    assert_eq!(wide("?x != ?y; abs(?x - ?y) > 0; ?x < ?y \\/ ?y < ?x; ?x + 10001 <= ?y; ?x * ?y >= 0;"), ["a != b"]);
    // No sample tells these from `false`, or from each other.
    assert_eq!(wide("?x * ?y = k | k in {99980001, 100000000};").len(), 2);
    assert_eq!(wide("?x + k <= ?y | k in 9995..10005;").len(), 12);
    assert_eq!(wide("a = k | k in 0..10000;").len(), 10001);
}

#[test]
fn placeholders_take_the_variables_that_suit_them() {
    let with = |entry: &str| {
        let declarations =
            "enum Day = {mon, tue, wed}; array[1..2] of var Day: d; var bool: p; var bool: q; var 1..3: n;";
        candidates(&format!("{declarations} language {{ {entry}; }}"))
    };
    assert_eq!(with("?x -> ?y"), ["p -> q", "q -> p"]);
    assert_eq!(with("?x = 2"), ["n = 2"]);
    assert_eq!(with("?x != tue"), ["d[1] != tue", "d[2] != tue"]);
    assert_eq!(with("?x != ?y"), ["d[1] != d[2]", "p != q"]);
    assert_eq!(with("?x + ?y <= 2"), ["d[1] + d[2] <= 2"]);
    assert_eq!(with("?b -> ?x > 1"), ["p -> n > 1", "q -> n > 1"]);
    assert_eq!(with("max(?x, ?y) = 2"), ["max(d[1], d[2]) = 2"]);
    assert_eq!(with("alldifferent([?x, ?y])"), ["d[1] != d[2]", "p != q"]);
    assert_eq!(with("?x = n | ?x in d"), ["d[1] = n", "d[2] = n"]);
    assert_eq!(with("d[i] < d[i + 1] | i in 1..2"), ["d[1] < d[2]"]);
}

#[test]
fn entries_can_look_into_data_and_range_over_defined_variables() {
    let found = candidates(
        "array[0..2] of int: cost = array1d(0..2, [4, 1, 7]); array[1..2] of var 0..2: x;
         array[1..2] of var int: end = [x[i] + 1 | i in 1..2];
         language { cost[?a] < 5; ?e <= ?s | ?e in end, ?s in x; }",
    );
    assert_eq!(found, ["cost[x[1]] < 5", "x[1] + 1 <= x[2]", "x[2] + 1 <= x[1]", "cost[x[2]] < 5"]);
}

#[test]
fn a_symmetric_entry_is_not_tried_in_every_order() {
    let text = "array[1..14] of var 0..1: x; language { ?a + ?b + ?c + ?d + ?e + ?f + ?g <= 3; }";
    assert_eq!(Sketch::of_text(text).basis.candidates.len(), 3432);
}

#[test]
fn learned_parts_join_the_basis_and_entries_are_counted() {
    let model = Sketch::of_text(
        "var 1..4: a; var 1..4: b; language { ?x < ?y; ?x > ?y; ?x > 9; } learned b > a /\\ a + b != 5;",
    );
    let entries = model.basis.ids().map(|id| model.basis.relation(id).entry).collect_vec();
    assert_eq!(entries, [Some(0), Some(0), None]);
    let counts = model.basis.shares.iter().map(|it| (it.candidates, it.repeats)).collect_vec();
    assert_eq!(counts, [(2, false), (0, true), (0, false)]);
    let find = |text: &str| model.basis.find(&model, &model.ground(text).unwrap()[0]).map(|id| id.0);
    assert_eq!(
        [find("not (a >= b)"), find("min(a, b) != a"), find("5 - b != a"), find("a = b")],
        [Some(0), Some(1), Some(2), None]
    );
    assert_eq!(Basis::of_entry(&model, "?x + 1 = ?y").unwrap().candidates.len(), 2);
}

fn number(random: &mut Pcg32, depth: u32) -> String {
    let inner = |random: &mut Pcg32| number(random, depth - 1);
    match random.random_range(0..if depth == 0 { 3 } else { 10 }) {
        0 => format!("({})", random.random_range(-3..4)),
        1 => "?x".to_owned(),
        2 => "?y".to_owned(),
        3 => format!("abs({})", inner(random)),
        4 => format!("{}({}, {})", ["min", "max"].choose(random).unwrap(), inner(random), inner(random)),
        5 => format!("bool2int({})", condition(random, depth - 1)),
        _ => format!(
            "({} {} {})",
            inner(random),
            ["+", "-", "-", "*", "div", "mod"].choose(random).unwrap(),
            inner(random)
        ),
    }
}

fn condition(random: &mut Pcg32, depth: u32) -> String {
    let inner = |random: &mut Pcg32| condition(random, depth - 1);
    match random.random_range(if depth == 0 { 2 } else { 0 }..7) {
        0 => format!("not ({})", inner(random)),
        1 => format!("({}) {} ({})", inner(random), ["\\/", "->", "<->", "/\\"].choose(random).unwrap(), inner(random)),
        2 => format!("{} + 0 in {{-2, 0, 1, 3}}", number(random, depth)),
        _ => {
            let op = ["=", "!=", "<", "<=", ">", ">="].choose(random).unwrap();
            format!("{} {op} {}", number(random, depth), number(random, depth))
        }
    }
}

/// The plain way: write out every entry on every pair, and compare whole truth tables.
#[test]
fn the_basis_has_each_meaning_once_as_brute_force_finds() {
    let domains = ["-3..3", "0..1", "{-4, 0, 1, 6}", "1..5", "2..2", "-6..7"];
    for seed in 0..150 {
        let random = &mut Pcg32::seed_from_u64(seed);
        let names = ["a", "b", "c"];
        let declarations = names.map(|name| format!("var {}: {name};", domains.choose(random).unwrap())).concat();
        let entries = (0..12).map(|at| condition(random, at % 3)).collect_vec();
        let model = Sketch::of_text(&format!("{declarations} language {{ {}; }}", entries.join(";\n")));
        let meaning = |constraint: &Constraint| {
            let rows = constraint
                .scope
                .iter()
                .map(|var| model.variables[var.index()].domain.values())
                .multi_cartesian_product();
            let slot = |var: VarId| constraint.scope.binary_search(&var).unwrap();
            (constraint.scope.clone(), rows.map(|row| constraint.term.holds(&|var| row[slot(var)])).collect_vec())
        };
        let mut expected = Vec::new();
        for (entry, pair) in entries.iter().cartesian_product(names.iter().permutations(2)) {
            for part in model.ground(&entry.replace("?x", pair[0]).replace("?y", pair[1])).unwrap_or_default() {
                let found = model.basis.find(&model, &part).map(|id| meaning(&model.basis.constraint(id)));
                let wanted = Some(meaning(&part)).filter(|(_, table)| !table.iter().all_equal());
                assert_eq!(found, wanted, "seed {seed}: {}", model.text(&part.term));
                expected.extend(wanted);
            }
        }
        let actual = model.basis.ids().map(|id| meaning(&model.basis.constraint(id))).sorted().collect_vec();
        assert_eq!(actual, expected.into_iter().sorted().dedup().collect_vec(), "seed {seed}");
    }
}

#[test]
fn printed_candidates_read_back_as_themselves() {
    for seed in 0..60 {
        let random = &mut Pcg32::seed_from_u64(seed);
        let entries = (0..10).map(|_| condition(random, 3)).join(";\n");
        let model = Sketch::of_text(&format!("array[1..1, 1..2] of var -3..3: m; language {{ {entries}; }}"));
        for id in model.basis.ids() {
            let term = model.basis.constraint(id).term;
            for text in [model.text(&term), model.flat_text(&term)] {
                let found =
                    model.ground(&text).unwrap().iter().map(|part| model.basis.find(&model, part)).collect_vec();
                assert_eq!(found, [Some(id)], "seed {seed}: {text}");
            }
        }
    }
}

/// The proofs on wide domains and the overflow check both rest on estimates.
#[test]
fn estimates_cover_every_value() {
    let model = Sketch::of_text("var -9..9: a; var -9..9: b;");
    for seed in 0..1500 {
        let random = &mut Pcg32::seed_from_u64(seed);
        let text = format!("{} = a", number(random, 3)).replace("?x", "a").replace("?y", "b");
        let bounds = [(); 2]
            .map(|()| (random.random_range(-5..5), random.random_range(0..5)))
            .map(|(low, width)| (low, low + width));
        let parts = model.ground(&text).unwrap_or_default();
        let mut terms = parts.iter().map(|part| &part.term).collect_vec();
        while let Some(term) = terms.pop() {
            term.for_each_child(|child| terms.push(child));
            let estimate = term.estimate(&|var| bounds[var.index()]);
            for row in bounds.map(|(low, high)| low..=high).into_iter().multi_cartesian_product() {
                let value = term.value(&|var| row[var.index()]);
                let is_covered =
                    value.map_or(estimate.may_be_undefined, |it| (estimate.low..=estimate.high).contains(&it));
                assert!(is_covered, "{} at {row:?}: {estimate:?}", model.text(term));
            }
        }
    }
}
