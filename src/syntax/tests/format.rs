//! Texts before and after formatting.

use super::EVERYTHING;
use crate::syntax::format;

#[track_caller]
fn check(before: &str, after: &str) {
    assert_eq!(format(before).unwrap(), after);
    assert_eq!(format(after).unwrap(), after);
}

#[test]
fn a_formatted_model_stays_as_it_is() {
    check(EVERYTHING, EVERYTHING);
    check("", "");
}

#[test]
fn spaces_are_made_regular() {
    check("array [ 1 .. n-1,E ]of var{ 1,2 }:x", "array[1..n - 1, E] of var {1, 2}: x;\n");
    check("constraint\tforall (i in S) (x[ i ]≠- 1∧¬b) ;", "constraint forall(i in S)(x[i] != -1 /\\ not b);\n");
    check("n=+ +1- -2;m=a< -1;", "n = + +1 - -2;\nm = a < -1;\n");
    check("output[\"a  \\( x+1 )  b\"];", "output [\"a  \\(x + 1)  b\"];\n");
}

#[test]
fn items_and_entries_get_their_own_lines() {
    check(
        "\n\nint:n;language\n{comparisons;?x<k|k in S};\n\n\n\naccept{x=1}learned x<y\n;\n\n",
        "int: n;\nlanguage {\n  comparisons;\n  ?x < k | k in S;\n}\n\naccept { x = 1 };\nlearned x < y;\n",
    );
}

#[test]
fn brackets_indent_one_step_a_line() {
    check(
        "constraint forall(i in S,\nj in T)(exists([\n\na,\n        b\n]));",
        "constraint forall(i in S,\n  j in T)(exists([\n  a,\n  b\n]));\n",
    );
    check("language {\n?x < k\n| k in S;\n}", "language {\n  ?x < k\n    | k in S;\n}\n");
    check("n = if a\nthen 1\nelse 2 endif;", "n = if a\n  then 1\n  else 2 endif;\n");
}

#[test]
fn parameters_and_local_declarations_line_up() {
    check(
        "test p(int: a,\nint: b) =\nlet { int: c = 1,\nint: d = 2 } in\nf(a,\nb);",
        "test p(int: a,\n       int: b) =\n  let { int: c = 1,\n        int: d = 2 } in\n  f(a,\n    b);\n",
    );
}

#[test]
fn tables_line_up() {
    check("a = [|1,200|\n-30,_|];", "a = [|   1, 200 |\n       -30,   _ |];\n");
    check("a = [|\n1,20\n|30,4\n|];", "a = [|\n   1, 20\n| 30,  4\n|];\n");
    check("a = f([\n1,20,\n30,4]);", "a = f([\n   1, 20,\n  30,  4]);\n");
    check("a = [1,20,3,\n40];", "a = [1, 20, 3,\n     40];\n");
}

#[test]
fn comments_stay_in_place() {
    check("int:n;%a  \nint:'日本';      %b\n   %c\nn=3%d", "int: n;      %a\nint: '日本'; %b\n%c\nn = 3; %d\n");
    check("n=/*a\n    b*/3 % c\n;", "n = /*a\n    b*/ 3 % c\n  ;\n");
    check("language{\n%none\n}", "language {\n  %none\n}\n");
}

#[test]
fn line_ends_and_the_byte_order_mark_are_kept() {
    check("\u{feff}int:n; % a\r\n\r\n/* b\r\n*/n=1;", "\u{feff}int: n; % a\r\n\r\n/* b\r\n*/\r\nn = 1;\r\n");
    check("n=1;\rm=2;", "n = 1;\rm = 2;\r");
}

#[test]
fn a_text_with_errors_is_refused() {
    assert_eq!(format("constraint x <;").unwrap_err().len(), 1);
}

#[test]
fn what_is_unsupported_is_formatted_all_the_same() {
    check("var opt 1..3:o;constraint o!=<>;", "var opt 1..3: o;\nconstraint o != <>;\n");
    check("var 0.0..1.5:f;constraint r.a+t[1].2>f/2;", "var 0.0..1.5: f;\nconstraint r.a + t[1].2 > f / 2;\n");
    assert!(format("var opt 1..3: o = (1;").is_err());
}
