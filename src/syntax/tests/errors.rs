//! What broken texts give: one clear error for each fault, and the rest of the tree.

use std::fmt::Write;

use crate::syntax::ast::{ExprKind, ItemKind};
use crate::syntax::lexer::lex_at_most;
use crate::syntax::limits::{MAX_FAULTS, MAX_HEIGHT, MAX_NESTING};
use crate::syntax::{ErrorKind, parse, parse_expression};

/// Lists each text with its errors. The items round it must be understood all the same.
fn report(texts: &[&str]) -> String {
    let mut report = String::new();
    for text in texts {
        let model = format!("int: before = 1;\n{text}\nvar 1..3: after;\nconstraint after > before;\n");
        let parsed = parse(&model);
        let kinds: Vec<_> = parsed.tree.items.iter().map(|item| &item.kind).collect();
        assert!(
            matches!(kinds[..], [ItemKind::Declaration(_), .., ItemKind::Declaration(after), ItemKind::Constraint(_)]
                if after.name.text == "after"),
            "{text}"
        );
        assert_eq!(parsed.errors.len(), 1, "{text}: {:#?}", parsed.errors);
        let error = &parsed.errors[0];
        let help = error.help.as_ref().map(|help| format!(" ({help})")).unwrap_or_default();
        writeln!(report, "{text}\n    at `{}`: {}{help}", &model[error.span.range()], error.message).unwrap();
    }
    report
}

#[test]
fn a_typo_gives_one_error() {
    let report = report(&[
        "int: n = 3",
        "constraint x < y",
        "constraint x <",
        "constraint x < ;",
        "constraint x y;",
        "constraint x < y;;",
        "constraint forall(i in 1..3)(x[i] > 0;",
        "constraint forall(i in 1..3)(x[i > 0);",
        "constraint forall(i in 1..3)(x[i] > 0));",
        "constraint forall(i in 1..3; j in 1..3)(x[i] > j);",
        "constraint forall(i in 1..3, i > 1)(x[i] > 0);",
        "constraint forall(i in 1..3 where i > 1);",
        "constraint if a then b else c;",
        "constraint let { int: a = 1; int: b = 2 in a < b;",
        "constraint let { int: a = 1 +; int: b = 2 } in a < b;",
        "constraint 1 < x < 3;",
        "constraint a && b;",
        "constraint a || b;",
        "constraint a and b;",
        "constraint a =< b;",
        "constraint a <> b;",
        "constraint a – b = 1;",
        "constraint a @ b;",
        "constraint a \u{1b} b;",
        "constraint x < 99999999999999999999;",
        "constrant x < y;",
        "Constraint alldifferent(x);",
        "x != y;",
        "var 1..3 x;",
        "var x: 1..3;",
        "array[1..3] var 1..3: x;",
        "array[1..3 of var 1..3: x;",
        "int: output;",
        "int: type;",
        "int: größe = 1; constraint größe > 0;",
        "enum E = {a, b c};",
        "include globals;",
        "solve;",
        "output [\"a];",
        "output [\"\\(a\"];",
        "output [\"a\\qb\"];",
        "# one\n# two",
        "language {\n  comparisons\n  ?x < ?y;\n}",
        "language {\n  ?x in {1, 2;\n  ?x < ?y;\n}",
        "language {\n  ?x in 1, 2};\n  ?x < ?y;\n}",
        "language {\n  ? < 3;\n}",
        "language {\n  comparisons;",
        "langauge {\n  comparisons;\n  ?x < ?y;\n}",
        "accept { x = 1; y = 2 };",
        "accept { x < 1 };",
    ]);
    insta::assert_snapshot!(report);
}

#[test]
fn an_unsupported_feature_is_named_once() {
    let report = report(&[
        "var opt 1..3: o; constraint o != <>;",
        "record(int: a, int: b): r = (a: 1, b: 2); constraint r.a = 1;",
        "tuple(int, int): t; t = (1, 2); constraint t.1 = 1;",
        "type Digit = 0..9;",
        "constraint (x[0] default 1) = 1;",
        "var 0..infinity: x;",
        "a = [i: 2 | i in 1..3];",
        "a = [| | 1, 2 | 3, 4 |, | 5, 6 | 7, 8 | |];",
    ]);
    insta::assert_snapshot!(report);
}

#[test]
fn a_fault_is_not_taken_for_another() {
    let messages = |text| parse(text).errors.into_iter().map(|error| error.message).collect::<Vec<_>>();
    assert_eq!(messages("include “globals.mzn”;"), ["`“` is not MiniZinc"]);
    assert_eq!(messages("enum P = {ann, bob};"), ["`ann` is a keyword, and cannot be a name"]);
    assert_eq!(messages("constraint a + ;\nconstriant a = 1;")[1], "no item starts with `constriant`");
}

#[test]
fn a_broken_item_still_declares_its_names() {
    for (text, expected) in [
        ("var 1..3 x;", &["x"][..]),
        ("array[1..n of var int: x = y;", &["x"]),
        ("var opt S: s;", &["s"]),
        ("record(int: a): r;", &["r"]),
        ("enum E = {a b};", &["E", "a", "b"]),
        ("n = 3 +;", &["n"]),
        ("predicate p(var int a) = true;", &["p"]),
        ("function var opt int: f(int: a) = a;", &["f"]),
        ("constrant x < y;", &[]),
    ] {
        let ItemKind::Error(names) = &parse(text).tree.items[0].kind else { panic!("{text} parsed") };
        assert_eq!(names.iter().map(|name| &name.text).collect::<Vec<_>>(), expected, "{text}");
    }
}

#[test]
fn a_broken_entry_leaves_the_others() {
    let parsed = parse("language { ?x + ; comparisons; ?x @ 2; ?x < ?y }");
    let ItemKind::Language(language) = &parsed.tree.items[0].kind else { panic!("no language") };
    let broken: Vec<_> = language.entries.iter().map(|entry| matches!(entry.body.kind, ExprKind::Error)).collect();
    assert_eq!(broken, [true, false, true, false]);
    assert_eq!(parsed.errors.len(), 2);
}

#[test]
fn an_unclosed_comment_is_reported() {
    for text in ["int: n; /* int: m;", "/*/", "/*"] {
        assert_eq!(parse(text).errors[0].message, "this comment is never closed");
    }
    assert_eq!(parse("/**/").errors, []);
}

#[test]
fn depth_and_length_are_limited() {
    let nested = |open: &str, close: &str, depth: usize| format!("{}x{}", open.repeat(depth), close.repeat(depth));
    let shapes =
        [("(", ")"), ("not ", ""), ("- ", ""), ("", "[1]"), ("let {} in ", ""), ("", " `f` x"), ("\"\\(", ")\"")];
    for (open, close) in shapes.into_iter().chain([("if a then ", " endif")]) {
        assert!(parse_expression(&nested(open, close, MAX_NESTING - 1)).is_ok(), "{open}{close}");
        let errors = parse(&format!("constraint {};", nested(open, close, 20_000))).errors;
        assert_eq!(errors.iter().map(|error| error.kind).collect::<Vec<_>>(), [ErrorKind::Limit], "{open}{close}");
    }
    assert!(parse_expression(&nested("", " + x", MAX_HEIGHT)).is_ok());
    assert_eq!(parse_expression(&nested("", " + x", MAX_HEIGHT + 1)).unwrap_err().kind, ErrorKind::Limit);
    let stacked = nested("(", &format!("{})", " + x".repeat(1_000)), 10);
    assert_eq!(parse_expression(&stacked).unwrap_err().kind, ErrorKind::Limit);
}

#[test]
fn a_text_full_of_faults_is_read_only_so_far() {
    let parsed = parse(&"constraint ;\n".repeat(10_000));
    assert_eq!(parsed.tree.items.len(), MAX_FAULTS + 1);
    assert_eq!(parsed.errors.last().unwrap().kind, ErrorKind::Limit);
    assert!(parse(&format!("language {{ {} }}", "+; ".repeat(10_000))).errors.len() <= MAX_FAULTS + 1);
}

#[test]
fn the_number_of_tokens_is_limited() {
    assert_eq!(lex_at_most("a /**/ b ", 3).errors, []);
    let errors = lex_at_most("a /**/ b c", 3).errors;
    assert_eq!(errors.iter().map(|e| (e.kind, e.span.start)).collect::<Vec<_>>(), [(ErrorKind::Limit, 9)]);
}

#[test]
fn long_lists_and_tokens_are_fine() {
    let long = "a".repeat(200_000);
    assert_eq!(parse(&format!("{long} = [{}]; '{long}' = \"{long}\";", "-1 + x[1], ".repeat(10_000))).errors, []);
}
