//! Plain MiniZinc files with data, finished with the built-in rules.

use crate::common::Folder;

const MODEL: &str = "enum Box;
enum Cart = {red, green};
array[Box] of int: weight;
array[Cart] of int: capacity;
int: spare;
array[Box] of var Cart: cart;
";
const RULE: &str = "constraint forall(k in Cart)(sum(b in Box)(weight[b] * (cart[b] = k)) <= capacity[k]);\n";
const MONDAY: &str = "Box = {a, b, c, d, e}; weight = [4, 3, 2, 5, 1]; capacity = [9, 10]; spare = 40;";
const TUESDAY: &str = "Box = {p, q, r, s}; weight = [2, 7, 4, 4]; capacity = [12, 8]; spare = 40;";

fn folder() -> Folder {
    Folder::with(&[("m.mzn", MODEL), ("t.mzn", &format!("{MODEL}{RULE}")), ("mon.dzn", MONDAY), ("tue.dzn", TUESDAY)])
}

fn learning<'a>(data: &'a str, more: &[&'a str]) -> Vec<&'a str> {
    [&["learn", "m.mzn", "--data", data, "--target", "t.mzn", "--ask", "rule,bound,choice"], more].concat()
}

fn solutions(folder: &Folder, model: &str, data: &str) -> Vec<String> {
    let run = folder.run(&["solve", "--all", "--json", model, "--data", data]).exits(0);
    let mut lines: Vec<_> = run.stdout.lines().map(str::to_owned).collect();
    lines.sort();
    lines
}

#[test]
fn the_file_stays_minizinc_and_its_rule_holds_on_other_data() {
    let folder = folder();
    folder.run(&learning("mon.dzn", &[])).exits(0).says("counts and sums").says("No constraint uses `spare`");
    let text = folder.read("m.mzn");
    assert!(text.starts_with(MODEL) && text.matches("\nconstraint :: \"learned\" ").count() == 1, "{text}");
    assert_eq!(solutions(&folder, "m.mzn", "tue.dzn"), solutions(&folder, "t.mzn", "tue.dzn"));

    folder.run(&learning("tue.dzn", &[])).exits(0);
    assert_eq!(folder.run(&learning("mon.dzn", &["--json"])).exits(0).json()["questions"], 0);
    assert_eq!(folder.read("m.mzn"), text);
    folder.run(&["check", "--complete", "m.mzn", "--data", "mon.dzn"]).exits(0);
}

#[test]
fn rules_without_a_solution_are_no_success() {
    let folder = folder();
    folder.write("mon.dzn", MONDAY.replace("[9, 10]", "[7, 7]"));
    let run = folder.run(&learning("mon.dzn", &["--json"])).exits(1);
    assert_eq!(run.json()["converged"], false);
    assert!(!run.stderr.contains("Converged"));
}

#[test]
fn suggestions_can_be_appended_to_the_model() {
    let queens = "int: n = 7;\narray[1..n] of var 1..n: q;\n";
    let rules = "constraint alldifferent(q) /\\ forall(i, j in 1..n where i < j)(abs(q[i] - q[j]) != j - i);\n";
    let folder = Folder::with(&[("m.mzn", queens), ("t.mzn", &format!("{queens}{rules}")), ("none.dzn", "")]);
    let all = solutions(&folder, "t.mzn", "none.dzn");
    folder.write("past.jsonl", all.join("\n"));
    let run =
        folder.run(&["suggest", "m.mzn", "--solutions", "past.jsonl"]).exits(0).prints("% All 40 solutions keep it");
    assert_eq!(folder.read("m.mzn"), queens);
    let json = folder.run(&["suggest", "m.mzn", "--solutions", "past.jsonl", "--json"]).exits(0).json();
    assert!(json["rules"].as_array().unwrap().iter().all(|rule| run.stdout.contains(rule["text"].as_str().unwrap())));
    folder.write("m.mzn", format!("{queens}{}", run.stdout));
    assert_eq!(solutions(&folder, "m.mzn", "none.dzn"), all);
}
