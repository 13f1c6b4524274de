use std::fs;

use serde_json::{Value as Json, json};

use crate::ORDERED;
use crate::common::{Folder, project_file};

const HEADER: &str = "{\"format\": 1}\n";

fn answer(x: i64, y: i64, answer: &str) -> String {
    format!("{}\n", json!({ "id": 1, "kind": "example", "values": { "x": x, "y": y }, "answer": answer }))
}

/// Each finding as `file:line code`.
fn found(folder: &Folder, arguments: &[&str], status: i32) -> Vec<String> {
    let findings = folder.run(&[&["check", "--format", "json"], arguments].concat()).exits(status).json();
    let text = |json: &Json| json.as_str().unwrap().replace('\\', "/");
    let describe = |it: &Json| format!("{}:{} {}", text(&it["file"]), it["line"], text(&it["code"]));
    findings.as_array().unwrap().iter().map(describe).collect()
}

#[test]
fn a_clean_model_prints_nothing_and_writes_nothing() {
    let folder = Folder::with(&[("m.quacq", ORDERED)]);
    assert_eq!(folder.run(&["check", "--deny-warnings", "m.quacq"]).exits(0).says("1 model: clean").stdout, "");
    assert_eq!(fs::read_dir(folder.root()).unwrap().count(), 1);
}

#[test]
fn warnings_fail_only_when_denied() {
    let folder = Folder::with(&[("m.quacq", &format!("{ORDERED}var 1..3: z;\nconstraint x != y;\n"))]);
    assert_eq!(found(&folder, &["m.quacq"], 0), ["m.quacq:4 unconstrained", "m.quacq:5 redundant"]);
    folder.run(&["check", "--deny-warnings", "m.quacq"]).exits(1).says("2 warnings");
}

#[test]
fn past_answers_are_regression_tests() {
    let answers = [HEADER, &answer(1, 2, "yes"), &answer(2, 2, "no")].concat();
    let folder = Folder::with(&[("m.quacq", ORDERED), ("m.answers.jsonl", &answers)]);
    folder.run(&["check", "m.quacq"]).exits(0);
    folder.write("m.quacq", ORDERED.replace('<', "<="));
    folder
        .run(&["check", "m.quacq"])
        .exits(1)
        .prints("[allows-rejected]")
        .prints("m.answers.jsonl:3: no to x = 2, y = 2");
    folder.write("m.quacq", ORDERED.replace('<', ">"));
    folder.run(&["check", "m.quacq"]).exits(1).prints("[rejects-accepted]").prints("m.answers.jsonl:2: yes");
}

#[test]
fn trouble_in_the_answers_file_is_told_and_left_alone() {
    let whole = [HEADER, &answer(1, 9, "no"), &answer(1, 2, "yes")].concat();
    let torn = format!("{whole}{{\"id\": 3, \"ki");
    let folder = Folder::with(&[("m.quacq", ORDERED), ("m.answers.jsonl", &torn)]);
    assert_eq!(found(&folder, &["m.quacq"], 0), ["m.answers.jsonl:2 set-aside", "m.answers.jsonl:4 torn-answer"]);
    assert_eq!(folder.read("m.answers.jsonl"), torn);
    folder.write("m.answers.jsonl", [HEADER, "nonsense\n", &answer(1, 2, "yes")].concat());
    assert_eq!(found(&folder, &["m.quacq"], 2), ["m.answers.jsonl:2 unreadable"]);
}

#[test]
fn folders_are_searched_as_git_sees_them() {
    let broken = "constraint";
    let folder = Folder::with(&[
        (".gitignore", "build/\n"),
        ("build/a.quacq", broken),
        ("models/deep/b.quacq", broken),
        ("models/c.quacq", ORDERED),
        ("models/d.mzn", broken),
    ]);
    assert_eq!(found(&folder, &[".", "models"], 1), ["models/deep/b.quacq:1 syntax"]);
    folder.run(&["check", ".", "models"]).says("2 models: 1 error");
    assert_eq!(
        found(&folder, &["build/a.quacq", "models/d.mzn"], 1),
        ["build/a.quacq:1 syntax", "models/d.mzn:1 syntax"]
    );
    Folder::with(&[]).run(&["check"]).exits(0).says("found no `.quacq` file");
}

#[test]
fn a_missing_file_does_not_hide_the_findings_of_others() {
    let folder = Folder::with(&[("m.quacq", "constraint false;")]);
    assert_eq!(found(&folder, &["gone.quacq", "m.quacq"], 2), ["gone.quacq:1 unreadable", "m.quacq:1 no-solution"]);
}

#[test]
fn findings_point_into_included_files_and_use_the_data() {
    let folder = Folder::with(&[
        ("m.quacq", "int: n;\nvar 1..n: x;\ninclude \"more.mzn\";\n"),
        ("more.mzn", "\nconstraint x > 3;\n"),
        ("small.dzn", "n = 3;"),
        ("large.dzn", "n = 5;"),
    ]);
    assert_eq!(found(&folder, &["m.quacq", "--data", "small.dzn"], 1), ["more.mzn:2 no-solution"]);
    folder.run(&["check", "m.quacq", "--data", "large.dzn"]).exits(0);
}

#[test]
fn running_out_of_effort_is_never_clean() {
    let pigeons = "array[1..15] of var 1..14: a;\nconstraint forall(i, j in 1..15 where i < j)(a[i] - a[j] != 0);";
    let folder = Folder::with(&[("m.quacq", pigeons)]);
    folder.run(&["check", "--effort", "1", "m.quacq"]).exits(1).prints("error[undecided]").says("1 undecided");
}

#[test]
fn a_model_is_complete_and_clean_once_it_is_learned() {
    for strategy in ["guided", "cutoff"] {
        let folder = Folder::with(&[]);
        folder.write("m.quacq", fs::read(project_file("benchmarks/purdey-known.quacq")).unwrap());
        folder.run(&["check", "--complete", "m.quacq"]).exits(1).prints("error[incomplete]");
        let target = project_file("benchmarks/purdey.target.mzn");
        folder.run(&["learn", "m.quacq", "--strategy", strategy, "--target", target.to_str().unwrap()]).exits(0);
        folder.run(&["check", "--complete", "--deny-warnings", "m.quacq"]).exits(0);

        let finished = folder.read("m.quacq");
        folder.write("m.quacq", &finished[..finished.find("\nlearned").unwrap()]);
        folder.run(&["check", "m.quacq"]).exits(1).prints("error[allows-rejected]");
    }
}

#[test]
fn doubtful_text_gets_one_finding_an_item() {
    let grid = "array[1..3, 1..3] of var 0..1: g; constraint sum(g) = 5;\n";
    for (item, expected) in [
        ("constraint forall(i, j in 1..3)(g[i, j] = 1 -> g[i + 1, j] = 0 \\/ g[i, j + 1] = 0 \\/ i = 3);", "undefined"),
        ("constraint forall(r in 1..3)(forall(r in 1..3)(forall(r in 1..2)(g[r, r] = 0)));", "shadowed"),
        ("constraint g[1, 1] > -g[1, 2]^2;", "precedence"),
        ("var int: t; constraint t > g[1, 1];", "unbounded"),
        ("int: limit = 3;", "unused-data"),
    ] {
        let folder = Folder::with(&[("m.mzn", &format!("{grid}{item}"))]);
        assert_eq!(found(&folder, &["m.mzn"], 0), [format!("m.mzn:2 {expected}")]);
        folder.run(&["check", "--deny-warnings", "m.mzn"]).exits(i32::from(expected != "unused-data"));
    }
}

#[test]
fn what_is_meant_gets_no_warning() {
    for model in [
        "var 0..3: a; var 0..3: b; constraint a > 1; solve minimize a + b;",
        "var 0..3: a; var 0..3: b; constraint a <= b; constraint redundant_constraint(a < b + 1);",
        "var 0..3: a; var 0..3: b; constraint a != b; constraint symmetry_breaking_constraint(a < b);",
        "var int: age; constraint age >= 0; constraint age <= 5;",
        "array[1..3] of var 0..1: on; constraint forall(i in 1..3)(i < 3 -> on[i] <= on[i + 1]);",
    ] {
        assert_eq!(found(&Folder::with(&[("m.mzn", model)]), &["m.mzn"], 0), [""; 0], "{model}");
    }
}

#[test]
fn running_out_of_effort_on_a_warning_fails_nothing() {
    let square = "array[1..4, 1..4] of var 1..16: m; constraint alldifferent(m);
        constraint forall(i in 1..4)(sum(m[i, ..]) = 34); constraint forall(i in 1..4)(sum(m[.., i]) = 34);
        constraint sum(i in 1..4)(m[i, i]) = 34; constraint sum(i in 1..4)(m[i, 5 - i]) = 34;";
    let folder = Folder::with(&[("m.mzn", square)]);
    folder.run(&["check", "--deny-warnings", "--effort", "1", "m.mzn"]).exits(0).prints("note[undecided]");
}
