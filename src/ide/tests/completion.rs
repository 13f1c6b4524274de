use super::cursor;
use crate::ide::completion::snippets;
use crate::syntax::parse;

const DECLARATIONS: &str = "enum E = {ana, 'b o'}; int: n = 3; array[1..n] of var E: x; test p(int: a) = true;\n";

fn labels(fixture: &str) -> Vec<String> {
    let (index, offset) = cursor(&format!("{DECLARATIONS}{fixture}"));
    index.completions(offset).into_iter().map(|completion| completion.label).collect()
}

#[track_caller]
fn check(fixture: &str, offered: &[&str], withheld: &[&str]) {
    let labels = labels(fixture);
    let has = |label: &&str| labels.iter().any(|found| found == label);
    assert!(offered.iter().all(has) && !withheld.iter().any(has), "{labels:?}");
}

#[test]
fn an_item_starts_with_a_keyword_or_a_type() {
    check("$0", &["constraint", "var", "language { … }", "E"], &["x", "ana", "abs"]);
    check("con$0\nconstraint true;", &["constraint"], &["con", "x"]);
    check("language { comparisons; }\n$0", &["accept"], &["language { … }"]);
}

#[test]
fn an_expression_takes_names_and_functions() {
    check("constraint $0", &["x", "n", "ana", "'b o'", "p", "alldifferent", "not"], &["constraint", "a", "div"]);
    check("constraint x[1] = an$0;", &["ana"], &["var"]);
    check("output [\"\\($0)\"];", &["x"], &[]);
    check("constraint x[1] d$0", &["div"], &["x"]);
}

#[test]
fn local_names_come_first_even_in_an_unfinished_item() {
    assert_eq!(labels("constraint forall(i in 1..n)(exists(j in 1..n)(x[j$0] = ana));")[..3], ["j", "i", "E"]);
    check("constraint forall(day, k in 1..n)(x[ $0", &["day", "k"], &[]);
    check("constraint forall(day in 1..n)(x[$0]);\nconstraint exists(k in 1..n)(true);", &["day"], &["k"]);
    check("constraint alldifferent([x[$0] | day in 1..n]);", &["day"], &[]);
    check("constraint let { int: k = 1 } in $0;", &["k"], &[]);
    check("test q(int: k) = $0", &["k"], &["a"]);
    check("constraint forall(day in 1..n)(true) /\\ d$0;", &[], &["day"]);
}

#[test]
fn a_type_takes_sets_and_enums() {
    for fixture in ["var $0", "array[$0", "array[E] of $0", "test q($0", "test q(int: a, $0", "int: k = let { $0"] {
        check(fixture, &["E", "int"], &["x", "abs"]);
    }
}

#[test]
fn a_language_takes_entries_and_placeholders() {
    check("language {\n  $0\n}", &["comparisons", "?x + k <= ?y", "x"], &["constraint"]);
    check("language { ?x < ?y; co$0 }", &["comparisons"], &["?y"]);
    check("language { ?$0 }", &["?x != ?y"], &["x"]);
    assert_eq!(labels("language { ?first < ?$0 }"), ["?first", "?x"]);
    check("language { ?x < k$0 | kk in 1..3; }", &["kk", "?x"], &["comparisons"]);
}

#[test]
fn examples_and_goals_take_only_what_fits() {
    assert_eq!(labels("accept { x[1] = ana, $0 };"), ["x"]);
    assert_eq!(labels("solve s$0"), ["satisfy", "minimize", "maximize"]);
}

#[test]
fn nothing_is_offered_in_comments_strings_numbers_and_new_names() {
    let fixtures =
        ["% co$0", "/* $0 */", "/* $0", "output [\"a$0\"];", "output [\"a$0", "n = 1$0", "int: $0", "enum F = {a$0"];
    for fixture in fixtures {
        assert_eq!(labels(fixture), [""; 0], "{fixture}");
    }
    check("/* */$0", &["constraint"], &[]);
}

#[test]
fn a_completion_replaces_the_whole_word() {
    let (index, offset) = cursor("constraint for$0al(i in S)(true);");
    let forall = index.completions(offset).into_iter().find(|completion| completion.label == "forall").unwrap();
    assert_eq!((&index.text()[forall.span.range()], forall.snippet), ("foral", None));
}

#[test]
fn every_snippet_parses() {
    for (all, frame) in [(snippets::ITEMS, "@"), (snippets::ENTRIES, "language { @ }"), (snippets::OPERANDS, "n = @;")]
    {
        for (label, _, template) in all {
            assert_eq!(parse(&frame.replace('@', &snippets::plain(template))).errors, [], "{label}");
        }
    }
}
