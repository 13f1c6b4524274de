//! What correct texts parse to.

use itertools::Itertools;

use super::EVERYTHING;
use crate::syntax::ast::*;
use crate::syntax::{parse, parse_data, parse_expression, quote_name};

/// The expression with a pair of brackets round each operator.
fn bracketed(text: &str, expr: &Expr) -> String {
    let inner = |expr| bracketed(text, expr);
    match &expr.kind {
        ExprKind::Binary(op, left, right) => format!("({} {op:?} {})", inner(left), inner(right)),
        ExprKind::Unary(op, operand) => format!("({op:?} {})", inner(operand)),
        ExprKind::Let(_, body) => format!("(let {})", inner(body)),
        ExprKind::Annotated(annotated, _) => format!("({} ::)", inner(annotated)),
        ExprKind::Call(name, arguments) => format!("{}({})", name.text, arguments.iter().map(inner).join(", ")),
        _ => text[expr.span.range()].to_owned(),
    }
}

#[test]
fn operators_bind_as_in_minizinc() {
    for (text, expected) in [
        ("a <-> b -> c \\/ d /\\ e", "(a Iff (b Implies (c Or (d And e))))"),
        ("a -> b <- c", "((a Implies b) ImpliedBy c)"),
        ("a xor b \\/ c", "((a Xor b) Or c)"),
        ("a = b in c union d..e + f * g ^ h", "(a Eq (b In (c Union (d Range (e Add (f Mul (g Pow h)))))))"),
        ("a union b intersect c", "(a Union (b Intersect c))"),
        ("a - b - c", "((a Sub b) Sub c)"),
        ("a div b mod c * d", "(((a Div b) Mod c) Mul d)"),
        ("-2 ^ 2", "(Minus (2 Pow 2))"),
        ("2 ^ -1 * a", "((2 Pow (Minus 1)) Mul a)"),
        ("2 ^ 3 ^ 2", "((2 Pow 3) Pow 2)"),
        ("not a = b", "((Not a) Eq b)"),
        ("-a `max` b * c", "((Minus max(a, b)) Mul c)"),
        ("a `max` -1", "max(a, (Minus 1))"),
        ("2 * let { int: a = 1 } in a + 3", "(2 Mul (let (a Add 3)))"),
        ("a = b :: domain", "(a Eq (b ::))"),
        ("a<-1", "(a ImpliedBy 1)"),
        ("1..<n", "(1 RangeExcludingEnd n)"),
        ("'+'(a, b)", "(a Add b)"),
        ("a\u{a0}≠ b ∧ c ≤ d ∨ ¬ e", "(((a Ne b) And (c Le d)) Or (Not e))"),
    ] {
        assert_eq!(bracketed(text, &parse_expression(text).unwrap()), expected, "{text}");
    }
}

#[test]
fn every_construct_parses() {
    assert_eq!(parse(EVERYTHING).errors, []);
}

#[test]
fn generators_group_their_names() {
    let text = "forall(i, j in S where i < j, k = i + j, _ in T)(true)";
    let ExprKind::GeneratorCall(_, call) = parse_expression(text).unwrap().kind else { panic!("no generator call") };
    let shapes: Vec<_> = (call.generators.iter())
        .map(|g| (g.binders.iter().map(|b| &b.name.text).join(" "), g.is_assignment, g.condition.is_some()))
        .collect();
    assert_eq!(shapes, [("i j".into(), false, true), ("k".into(), true, false), ("_".into(), false, false)]);
}

#[test]
fn strings_are_unescaped_and_interpolated() {
    let ExprKind::String(parts) = parse_expression(r#""a\t\(f(x, "\(y)"))\"\x41""#).unwrap().kind else { panic!() };
    assert!(
        matches!(&parts[..], [StringPart::Text(a), StringPart::Expr(_), StringPart::Text(b)] if a == "a\t" && b == "\"A")
    );
}

#[test]
fn spans_cover_whole_items() {
    let text = "\u{feff}int: 'a b' = 0x1F ; % 🙂\r\nlanguage { ?x < k | k in 1..3; } learned x\n";
    let tree = parse(text).tree;
    let items: Vec<_> = tree.items.iter().map(|item| &text[item.span.range()]).collect();
    assert_eq!(items, ["int: 'a b' = 0x1F ;", "language { ?x < k | k in 1..3; }", "learned x"]);
    assert_eq!(&text[tree.comments[0].range()], "% 🙂");
    let ItemKind::Declaration(declaration) = &tree.items[0].kind else { panic!("no declaration") };
    assert_eq!(declaration.name.text, "a b");
    assert!(matches!(declaration.value, Some(Expr { kind: ExprKind::Int(31), .. })));
    let ItemKind::Language(language) = &tree.items[1].kind else { panic!("no language") };
    assert_eq!(&text[language.entries[0].span.range()], "?x < k | k in 1..3");
}

#[test]
fn the_added_keywords_are_names_inside_an_item() {
    let parsed =
        parse("int: language; language = 2; var bool: accept; var bool: learned;\nconstraint accept ->\nlearned;");
    assert_eq!(parsed.errors, []);
    assert_eq!(parsed.tree.items.len(), 5);
}

#[test]
fn a_data_file_holds_only_assignments() {
    assert_eq!(parse_data("n = 3; E = {a, b}; m = [| 1, 2 | 3, 4 |]").errors, []);
    assert_eq!(parse_data("n = 3; int: m = 2;").errors.len(), 1);
}

#[test]
fn names_are_quoted_only_where_needed() {
    assert_eq!(["x_1", "learned", "a b", "var", "1a"].map(quote_name), ["x_1", "learned", "'a b'", "'var'", "'1a'"]);
}
