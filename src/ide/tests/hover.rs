use super::cursor;
use crate::model::build;

#[track_caller]
fn check(fixture: &str, code: &str, text: &str) {
    let (index, offset) = cursor(fixture);
    let model = build(index.sources.clone(), &|| false).model;
    let hover = index.hover(offset, model.as_deref()).expect("a hover");
    assert_eq!((&*hover.code, &*hover.text), (code, text));
}

#[test]
fn a_variable_shows_its_type_and_domain() {
    check(
        "int: n = 3; array[1..n, 1..2] of var 0..n: x$0;",
        "array[1..n, 1..2] of var 0..n: x",
        "3 × 2 variables with values in 0..3.",
    );
    check("enum E = {a, b}; var E: e; constraint e$0 = a;", "var E: e", "A variable with values in {a, b}.");
    check(
        "var 1..3: x; var int: y$0 = x + 1;",
        "var int: y = x + 1",
        "Defined by an expression, so never asked about.",
    );
}

#[test]
fn a_parameter_shows_its_value() {
    check("int: n$0 = 3;", "int: n = 3", "");
    check("include \"data.dzn\"; int: n$0;---n = 2 * 3;", "int: n", "Value: 6");
    check("enum E = {a, b, c}; set of E: s$0 = b..c;", "set of E: s = b..c", "Value: {b, c}");
    check(
        "array[1..20] of int: a$0 = [i | i in 1..20];",
        "array[1..20] of int: a = [i | i in 1..20]",
        "Value: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, …]",
    );
}

#[test]
fn comments_beside_or_above_a_declaration_describe_it() {
    check("% A title.\n\n% Days in\r\n% a week.\r\nint: n$0 = 7;", "int: n = 7", "Days in\na week.");
    check("int: m = 1; % Of m.\nint: n$0 = 7;", "int: n = 7", "");
    check("% Above.\nint: n$0 = 7; /* Beside. */", "int: n = 7", "Beside.");
}

#[test]
fn other_names_show_what_introduces_them() {
    check("enum E = {a, b}; E: e = b$0;", "E: b", "A member of an enum.");
    check("constraint forall(i, j in 1..3 where i < j)(i$0 > 0);", "i, j in 1..3", "");
    check("test p(\n  int: a % first\n) = a > 0; constraint p$0(1);", "test p(int: a)", "");
    check("int: n = a$0bs(1);", "abs(number)", "The number without its sign.");
    check("language { compa$0risons }", "", "=, !=, <, <=, > and >= between any two variables of one type.");
}

#[test]
fn works_without_a_model() {
    check("var 1..n: x; constraint x$0 < ;", "var 1..n: x", "");
}

#[test]
fn says_nothing_of_comments_and_unknown_names() {
    for fixture in ["int: n; % n$0", "constraint y$0;", "$0", "constraint learned$0;"] {
        let (index, offset) = cursor(fixture);
        assert!(index.hover(offset, None).is_none(), "{fixture}");
    }
}
