//! An answer belongs to the instance that it was given for, and files in format 1 keep their meaning.

use serde_json::Value;

use crate::common::{Folder, Run};
use crate::{ANSWERS, assert_complete, by_target};

const LESSONS: &str = "int: n;\narray[1..n] of int: teacher;\narray[1..n] of var 1..4: slot;\n";
const APART: &str = "constraint forall(i, j in 1..n where i < j /\\ teacher[i] = teacher[j])(slot[i] != slot[j]);\n";

fn pair(declarations: &str, language: &str, target: &str) -> Folder {
    Folder::with(&[
        ("m.quacq", &format!("{declarations}language {{ {language} }}\n")),
        ("t.mzn", &format!("{declarations}{target}")),
    ])
}

fn learn(folder: &Folder, flags: &[&'static str]) -> Value {
    folder.run(&by_target(&[&["--json"], flags].concat())).exits(0).json()
}

fn check(folder: &Folder, flags: &[&str]) -> Run {
    folder.run(&[&["check", "m.quacq"], flags].concat())
}

fn edit(folder: &Folder, old: &str, new: &str) {
    for name in ["m.quacq", "t.mzn"] {
        folder.write(name, folder.read(name).replace(old, new));
    }
}

/// Learned on `a.dzn`.
fn lessons(target: &str) -> Folder {
    let folder = pair(LESSONS, "?x != ?y;", target);
    folder.write("a.dzn", "n = 8; teacher = [1, 2, 1, 3, 2, 2, 3, 1];");
    folder.write("b.dzn", "n = 8; teacher = [1, 1, 2, 2, 3, 1, 3, 2];");
    learn(&folder, &["--rules", "--data", "a.dzn"]);
    folder
}

#[test]
fn a_rule_stays_with_other_data_and_going_back_asks_nothing() {
    let folder = lessons(APART);
    let text = folder.read("m.quacq");
    assert!(text.contains("teacher[i]"), "{text}");
    assert_ne!(learn(&folder, &["--rules", "--data", "b.dzn"])["questions"], 0);
    let answers = folder.read(ANSWERS);
    for data in ["a.dzn", "b.dzn"] {
        assert_eq!(learn(&folder, &["--rules", "--data", data])["questions"], 0);
        check(&folder, &["--complete", "--deny-warnings", "--data", data]).exits(0);
    }
    assert_eq!((folder.read("m.quacq"), folder.read(ANSWERS)), (text, answers));
}

#[test]
fn check_tests_each_instance_and_advises_no_run() {
    let folder = lessons(APART);
    learn(&folder, &["--rules", "--data", "b.dzn"]);
    let facts =
        [[1, 2, 6].as_slice(), &[3, 4, 8], &[5, 7]].map(|it| format!("learned alldifferent(i in {it:?})(slot[i]);\n"));
    folder.write("m.quacq", format!("{LESSONS}language {{ ?x != ?y; }}\n{}", facts.concat()));
    let on_b =
        check(&folder, &["--data", "b.dzn"]).exits(1).prints("with other data (`teacher = [1, 2, 1, 3, 2, 2, 3, 1]`)");
    let on_a = check(&folder, &["--data", "a.dzn"]).exits(1).prints("lacks-rule");
    assert!(!on_a.stdout.contains("quacq learn") && !on_b.stdout.contains("quacq learn"));
}

#[test]
fn a_result_that_fits_one_instance_only_is_not_passed_in_silence() {
    let folder = lessons("constraint slot[1] != slot[n];");
    folder.write("m.quacq", folder.read("m.quacq").replace("slot[n]", "slot[8]"));
    folder.write("c.dzn", "n = 4; teacher = [1, 2, 1, 3];");
    folder.run(&by_target(&["--data", "c.dzn"])).exits(0).says("not other data that has answers");
    folder.run(&by_target(&["--data", "a.dzn"])).exits(0).says("after 0 questions");
    check(&folder, &["--data", "a.dzn"]).exits(1).prints("error[one-instance]: with other data (`n = 4`");
}

#[test]
fn an_item_that_only_other_data_needs_is_kept() {
    let declarations = "int: most;\narray[1..3] of var 1..4: x;\nconstraint forall(i in 1..3)(x[i] <= most);\n";
    let folder = pair(declarations, "?a <= k | k in 1..3;", "constraint x[2] <= 3;");
    folder.write("a.dzn", "most = 4;");
    folder.write("b.dzn", "most = 2;");
    learn(&folder, &["--data", "a.dzn"]);
    let text = folder.read("m.quacq");
    learn(&folder, &["--data", "b.dzn"]);
    assert_eq!(folder.read("m.quacq"), text);
    check(&folder, &["--deny-warnings", "--data", "b.dzn"]).exits(0);
}

#[test]
fn a_wider_domain_reopens_what_held_only_on_the_narrow_one() {
    let chain = "constraint forall(i in 1..n - 1)(x[i] != x[i + 1]);";
    let folder = pair("int: n = 5;\narray[1..n] of var 1..2: x;\n", "?a + ?b = 3; ?a != ?b;", chain);
    learn(&folder, &["--rules"]);
    edit(&folder, "1..2", "1..3");
    learn(&folder, &["--rules"]);
    folder.run(&["solve", "--all", "m.quacq"]).says("48 solutions");
    check(&folder, &["--complete"]).exits(0);
}

#[test]
fn a_new_member_leaves_the_answers_about_pairs_standing() {
    let folder =
        pair("enum Talk = {a, b, c};\narray[Talk] of var 1..4: at;\n", "comparisons;", "constraint at[a] < at[c];");
    let first = learn(&folder, &[]);
    edit(&folder, "{a, b", "{a, d, b");
    let second = learn(&folder, &[]);
    assert_eq!(second["answers"], first["questions"].as_u64().unwrap() + second["questions"].as_u64().unwrap());
    assert_complete(&folder);
}

#[test]
fn solutions_for_other_data_are_stored_once_and_tested_with_that_data() {
    let folder = lessons(APART);
    folder.write("past.dzn", "n = 2; teacher = [1, 1]; slot = [3, 3];");
    let flags = ["--data", "a.dzn", "--solutions", "past.dzn"];
    assert_eq!(learn(&folder, &flags)["questions"], 0);
    let answers = folder.read(ANSWERS);
    learn(&folder, &flags);
    assert_eq!(folder.read(ANSWERS), answers);
    check(&folder, &flags[..2]).exits(1).prints("with other data (`n = 2`").prints("rejects 1 example");
}

#[test]
fn a_union_merge_keeps_the_instances_of_both_branches() {
    let (ours, theirs) = (lessons(APART), lessons(APART));
    std::fs::remove_file(theirs.path(ANSWERS)).unwrap();
    learn(&theirs, &["--data", "b.dzn"]);
    ours.write(ANSWERS, ours.read(ANSWERS) + &theirs.read(ANSWERS));
    for data in ["a.dzn", "b.dzn"] {
        assert_eq!(learn(&ours, &["--data", data])["questions"], 0);
    }
}

/// As the first release left it.
fn in_format_1() -> Folder {
    Folder::with(&[
        ("m.quacq", include_str!("format-1/m.quacq")),
        ("t.mzn", include_str!("format-1/t.mzn")),
        (ANSWERS, include_str!("format-1/m.answers.jsonl")),
    ])
}

#[test]
fn a_finished_file_in_format_1_opens_whole_and_is_left_alone() {
    let folder = in_format_1();
    let before = (folder.read("m.quacq"), folder.read(ANSWERS));
    let figures = learn(&folder, &["--rules"]);
    assert_eq!((&figures["questions"], &figures["answers"], &figures["set_aside"]), (&0.into(), &26.into(), &0.into()));
    assert_eq!((folder.read("m.quacq"), folder.read(ANSWERS)), before);
    check(&folder, &["--complete"]).exits(0);
    folder.write("m.quacq", crate::without_learned(&before.0));
    check(&folder, &[]).exits(1).prints("lacks-rule");
    assert_eq!(learn(&folder, &["--rules"])["questions"], 0);
    assert_complete(&folder);
}

#[test]
fn a_run_goes_on_from_format_1_and_binds_its_lines_to_the_present_data() {
    let folder = in_format_1();
    let old: String = folder.read(ANSWERS).split_inclusive('\n').take(13).collect();
    folder.write(ANSWERS, &old);
    let figures = learn(&folder, &["--rules"]);
    assert_eq!(figures["answers"], figures["questions"].as_u64().unwrap() + 12);
    let new = folder.read(ANSWERS);
    assert!(new.starts_with("{\"format\": 2") && new.contains(old.split_once('\n').unwrap().1), "{new}");
    assert_complete(&folder);
    edit(&folder, "n = 4", "n = 5");
    edit(&folder, "alldifferent(x)", "x[1] = x[3]");
    assert_eq!(learn(&folder, &["--rules"])["set_aside"], figures["answers"]);
    assert_complete(&folder);
}

#[test]
fn a_run_that_asks_nothing_changes_nothing() {
    let declarations = "var 2..5: a;\nvar 0..2: b;\nvar 1..5: c;\nvar 1..2: d;\n";
    let target = "constraint a = c /\\ b = c /\\ d <= a /\\ a <= b /\\ c <= a /\\ b <= c;";
    for seed in ["0", "1", "2"] {
        let folder = pair(declarations, "?x + k <= ?y | k in 0..2; comparisons;", target);
        learn(&folder, &["--seed", seed]);
        let text = folder.read("m.quacq");
        for _ in 0..2 {
            assert_eq!(learn(&folder, &[])["questions"], 0);
            assert_eq!(folder.read("m.quacq"), text);
        }
    }
}

#[test]
fn check_passes_a_result_that_implies_a_refused_rule() {
    let declarations = "int: n = 7;\narray[1..n] of var 1..2: j;\n";
    let folder = pair(declarations, "comparisons;", "constraint forall(i in 1..6)(j[i] >= j[i + 1]) /\\ j[1] <= j[7];");
    learn(&folder, &[]);
    let refused = r#"{"kind":"rule","text":"j[1] = j[2]","instances":["j[1] = j[2]"],"answer":"no"}"#;
    folder.write(ANSWERS, format!("{}{refused}\n", folder.read(ANSWERS)));
    let equal = "forall(i in 1..6)(j[i] = j[i + 1]);\n";
    let (text, has_code) = (folder.read("m.quacq"), |run: Run| run.stdout.contains("states-refused-rule"));
    folder.write("m.quacq", format!("{text}learned {equal}"));
    assert!(!has_code(check(&folder, &[])));
    folder.write("m.quacq", format!("{text}constraint {equal}"));
    assert!(has_code(check(&folder, &[])));
}

#[test]
fn the_next_run_removes_what_a_killed_one_left() {
    let folder = crate::folder();
    for name in [".quacq-Xy3a9Q", ".m.answers.jsonl.lock", ".quacq-notes.txt"] {
        folder.write(name, "");
    }
    learn(&folder, &[]);
    let mut names: Vec<_> = std::fs::read_dir(folder.root()).unwrap().map(|entry| entry.unwrap().file_name()).collect();
    names.sort();
    assert_eq!(names, [".quacq-notes.txt", ANSWERS, "m.quacq", "t.mzn"]);
}
