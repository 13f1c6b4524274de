use std::collections::BTreeSet;

use serde_json::json;

use crate::ORDERED;
use crate::common::{Folder, Run};

fn solve(text: &str, options: &[&str]) -> Run {
    Folder::with(&[("m.quacq", text)]).run(&[&["solve", "m.quacq"], options].concat())
}

#[test]
fn one_some_or_all_solutions() {
    let count = |options: &[&str]| solve(ORDERED, &[&["--json"], options].concat()).exits(0).stdout.lines().count();
    assert_eq!([count(&[]), count(&["-n", "2"]), count(&["-n", "9"]), count(&["--all"])], [1, 2, 3, 3]);
    assert_eq!(solve(ORDERED, &["--all"]).says("3 solutions in all").stdout.matches("----------").count(), 2);
    solve(ORDERED, &["-n", "0"]).exits(2);
}

#[test]
fn thousands_of_solutions_come_once_each() {
    let run = solve("var 1..1500: wide; var bool: free;", &["--all", "--json"]).exits(0);
    assert_eq!((run.stdout.lines().count(), run.stdout.lines().collect::<BTreeSet<_>>().len()), (3000, 3000));
}

#[test]
fn a_solution_is_printed_with_the_models_names() {
    let text = "enum Pet = {cat, dog};\nvar Pet: pet;\nvar int: total = sum(grid);\nvar bool: open;\n\
                array[1..2, Pet] of var 0..20: grid;\narray[0..1] of var 5..5: five;\n\
                constraint pet != cat /\\ open;\nlearned forall(r in 1..2, p in Pet)(grid[r, p] = 4 * r + p);";
    let expected = "pet = dog;\ntotal = 30;\nopen = true;\ngrid = [|\n   5,  6 |\n   9, 10 |];\n\
                    five = array1d(0..1, [\n  5, 5\n]);\n";
    assert_eq!(solve(text, &[]).exits(0).stdout, expected);
    let values = json!({
        "pet": "dog", "open": true, "five[0]": 5, "five[1]": 5,
        "grid[1,cat]": 5, "grid[1,dog]": 6, "grid[2,cat]": 9, "grid[2,dog]": 10,
    });
    assert_eq!(solve(text, &["--json"]).exits(0).json(), values);
}

#[test]
fn no_solution_an_objective_and_an_error_are_each_told() {
    assert_eq!(solve(&format!("{ORDERED}learned y < x;"), &[]).exits(1).says("no solution").stdout, "");
    solve(&format!("{ORDERED}solve maximize x;"), &[]).exits(0).says("ignores the objective");
    solve(&format!("{ORDERED}constraint z > 1;"), &[]).exits(2).says("constraint z > 1;");
}

#[test]
fn both_exports_are_models_with_the_same_solutions() {
    let text = "int: n;\narray[1..n] of var 1..n: a;\nconstraint alldifferent(a);\n\
                language { comparisons; }\naccept { a[1] = 1 };\nlearned a[1] < a[2];\n";
    let folder = Folder::with(&[("m.quacq", text), ("n.dzn", "n = 3;")]);
    let solutions = |arguments: &[&str]| {
        let run = folder.run(&[&["solve", "--all", "--json"], arguments].concat()).exits(0);
        run.stdout.lines().map(str::to_owned).collect::<BTreeSet<_>>()
    };
    let expected = solutions(&["m.quacq", "--data", "n.dzn"]);
    assert_eq!(expected.len(), 3);
    for format in ["minizinc", "flat"] {
        folder.write("out.mzn", folder.run(&["export", "--to", format, "m.quacq", "--data", "n.dzn"]).exits(0).stdout);
        assert_eq!(solutions(&["out.mzn"]), expected, "{format}");
    }
    assert_eq!(folder.read("out.mzn").lines().filter(|line| line.starts_with("constraint ")).count(), 4);
}

#[test]
fn the_best_solution_is_printed_with_its_standing() {
    let basket = "array[1..3] of var 0..3: n; constraint 4 * n[1] + 5 * n[2] + 7 * n[3] <= 18;";
    let best = solve(&format!("{basket} solve maximize 5 * n[1] + 7 * n[2] + 10 * n[3];"), &["--best"]);
    assert_eq!(best.exits(0).says("is 25, which is optimal").stdout, "n = [1, 0, 2];\n");
    solve(basket, &["--best"]).exits(2).says("needs an objective");
    solve(&format!("{basket} constraint n[3] = 3; solve minimize n[1];"), &["--best"]).exits(1).says("no solution");
    // That 15 pigeons need 15 holes takes clause learning far too long.
    let pigeons = "array[1..15] of var 1..20: a; constraint forall(i, j in 1..15 where i < j)(a[i] - a[j] != 0);";
    solve(&format!("{pigeons} solve minimize max(a);"), &["--best", "--effort", "1"])
        .exits(0)
        .says("not proved optimal");
}

#[test]
fn real_sizes_are_solved() {
    let schedule = "array[1..200] of var 0..400: s;
        constraint cumulative(s, [1 + i * 7 mod 8 | i in 1..200], [1 + i * 5 mod 4 | i in 1..200], 8);";
    let trip =
        "array[1..60] of var 1..60: next; constraint circuit(next) /\\ forall(i in 1..60)(abs(next[i] - i) < 9);";
    let equations = "array[1..7] of var 0..10: x;
        function int: a(int: r, int: c) = (r * r * 7919 + c * 104729) * (r + c) mod 199999 - 99999;
        constraint forall(r in 1..12)(sum(c in 1..7)(a(r, c) * x[c]) = sum(c in 1..7)(a(r, c) * (c + 2)));";
    solve(schedule, &[]).exits(0);
    solve(trip, &[]).exits(0);
    solve(equations, &[]).exits(0).prints("x = [3, 4, 5, 6, 7, 8, 9];");
}
