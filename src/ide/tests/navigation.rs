use super::{cursor, marked, unmarked};

#[track_caller]
fn definition(fixture: &str) {
    let (index, offset) = cursor(&unmarked(fixture));
    assert_eq!(marked(&index, index.definition(offset)), fixture.replace("$0", ""));
}

#[track_caller]
fn references(fixture: &str) {
    let (index, offset) = cursor(&unmarked(fixture));
    assert_eq!(marked(&index, index.references(offset).iter().map(|found| found.place)), fixture.replace("$0", ""));
}

#[test]
fn finds_declarations_in_any_order_and_any_file() {
    definition("constraint x$0 > n; var 1..n: «x»; int: n;");
    definition("int: «n»; $0n = 3;");
    definition("include \"data.dzn\"; enum E; var E: e; constraint e = b$0;---E = {a, «b»};");
    definition("include \"da$0ta.dzn\"; int: n;---«»n = 1;");
    definition("constraint unknown$0 > abs(1);");
}

#[test]
fn picks_an_overload_by_its_number_of_arguments() {
    definition("test p(int: a) = true; test «p»(int: a, int: b) = true; constraint p$0(max(1, 2), 3);");
}

#[test]
fn the_innermost_name_wins() {
    references("int: «i»; constraint forall(i in 1..«i»)(i > 0) /\\ «i$0» > 0;");
    references("int: i; a = [«i$0» + j | «i» in 1..i, j in 1..«i» where «i» < j];");
    references("a = [[«i» | «i$0» in 1..i] | i in 1..3];");
    references("int: a; constraint let { int: «a» = a + 1; int: b = «a$0» } in «a» > b; constraint a > 0;");
    references("int: n; test p(int: «n», 1..«n»: m) = «n$0» > m; constraint p(n, 1);");
}

#[test]
fn functions_and_values_do_not_mix() {
    references("int: «count$0» = count([1], 1) + «count»;");
    references("int: f; function int: «f»(int: a, int: b) = f; int: k = 1 «`f`» «f$0»(1, 2);");
}

#[test]
fn a_placeholder_belongs_to_its_entry() {
    references("int: x; language { ?x < ?y; «?x$0» + x < ?y | «?x» in a; }");
    definition("language { ?x$0 < k | «?x» in a, k in 1..3; }");
}

#[test]
fn reaches_into_strings_annotations_and_examples() {
    references(
        "var 1..3: «x$0»; solve :: int_search([«x»], a, b) satisfy; output [\"x \\(«x» / 2)\"]; accept { «x» = 1 };",
    );
}

#[test]
fn works_in_broken_items() {
    references("var 1..3 «x»; constraint «x$0» + ; constraint («x» > 1;");
    references("constraint forall(«i», j in 1..3)(x[«i$0»] > ;\nconstraint i > 0;");
    references("test p(int: «a») = «a$0» in ;");
    definition("enum E = {a «b»}; int: n = b$0;");
}
