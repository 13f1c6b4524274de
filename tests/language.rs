//! What the model language accepts, and what it says about the rest.

mod common;

use common::Folder;
use serde_json::Value;

const DECLARATIONS: &str = "enum Nurse = {ana, bo, cy}; enum Day = {mon, tue, wed};
array[Day] of var Nurse: duty; array[1..3] of var 0..5: start; var bool: open;\n";

fn flat(items: &str) -> Vec<String> {
    let folder = Folder::with(&[("m.quacq", &format!("{DECLARATIONS}{items}"))]);
    let text = folder.run(&["export", "--to", "flat", "m.quacq"]).exits(0).stdout;
    text.lines().filter_map(|line| Some(line.strip_prefix("constraint ")?.strip_suffix(';')?.to_owned())).collect()
}

/// Asserts that there is one error, marked where `$…$` is, and gives the report.
#[track_caller]
fn refuses(marked: &str, code: &str, words: &str) -> String {
    let folder = Folder::with(&[("m.quacq", &format!("{DECLARATIONS}{}", marked.replace('$', "")))]);
    let report = folder.run(&["export", "m.quacq"]).exits(2).says(&format!("error[{code}]")).says(words).stderr;
    assert_eq!(report.matches("error[").count(), 1, "{report}");
    let pieces: Vec<&str> = marked.split('$').collect();
    assert!(report.contains(&format!("m.quacq:3:{}\n", pieces[0].len() + 1)), "{report}");
    assert!(report.contains(&format!(" {}", "^".repeat(pieces[1].len()))), "{report}");
    report
}

#[test]
fn constraints_split_into_their_smallest_parts() {
    assert_eq!(
        flat("constraint alldifferent(duty) /\\ forall(i in 1..2)(start[i] < start[i + 1] \\/ open);"),
        [
            "duty[mon] != duty[tue]",
            "duty[mon] != duty[wed]",
            "duty[tue] != duty[wed]",
            "start[1] < start[2] \\/ open",
            "start[2] < start[3] \\/ open"
        ]
    );
    assert_eq!(flat("learned forall(i in 1..3)(i > 2 -> duty[wed] != max(Nurse));"), ["duty[wed] != cy"]);
    assert_eq!(flat("constraint 1 > 2; constraint 2 > 1;"), ["false"]);
}

#[test]
fn defined_variables_are_written_out_and_never_asked_about() {
    assert_eq!(
        flat("var 0..8: total = start[1] + start[2]; constraint total != start[3];"),
        ["not (start[1] + start[2] < 0 \\/ start[1] + start[2] > 8)", "start[1] + start[2] != start[3]"]
    );
    let folder = Folder::with(&[
        ("m.quacq", "array[1..2] of var 1..3: x; var int: total = sum(x); language { comparisons; }"),
        ("target.mzn", "array[1..2] of var 1..3: x; constraint x[1] < x[2];"),
    ]);
    folder.run(&["learn", "m.quacq", "--target", "target.mzn"]).exits(0);
    let answers = folder.read("m.answers.jsonl");
    assert!(answers.contains("x[1]") && !answers.contains("total"), "{answers}");
}

#[test]
fn an_equation_that_defines_leaves_the_rest_of_its_item() {
    assert_eq!(flat("var int: t; constraint t = start[1] + 1 /\\ t < 4;"), ["start[1] + 1 < 4"]);
    let array = "array[1..2] of var int: e;";
    assert_eq!(
        flat(&format!("{array} constraint e[1] = start[1]; constraint e[2] = e[1] /\\ e[1] = 3;")),
        ["start[1] = 3"]
    );
    let whole = "constraint forall(i in 1..2)(e[i] = start[i]); var int: last = max(e); constraint e[2] = last;";
    assert_eq!(flat(&format!("{array} {whole}")).len(), 1);
}

#[test]
fn a_var_int_takes_the_bounds_that_follow_from_constraints() {
    let domain = |items: &str| {
        let folder = Folder::with(&[("m.quacq", &format!("var 1..3: x; var int: t; {items}"))]);
        let flat = folder.run(&["export", "--to", "flat", "m.quacq"]).exits(0).stdout;
        flat.lines().find_map(|line| Some(line.strip_prefix("var ")?.strip_suffix(": t;")?.to_owned())).unwrap()
    };
    assert_eq!(domain("constraint t >= 0 /\\ 2 * t <= x + 4;"), "0..3");
    assert_eq!(domain("constraint t = 1 \\/ t = x + 5;"), "1..8");
    assert_eq!(domain("var int: u; constraint t = u + 1 /\\ u = t - 1 /\\ u * u < 10;"), "-2..4");
    assert_eq!(domain("constraint t in 0..9; learned t < 5;"), "0..9");
    assert_eq!(domain("constraint t > x;"), "2..2147483646");
    refuses("var int: $t$; constraint forall(i in 1..0)(t = 1);", "missing-value", "has no bounds");
    refuses("var int: $t$; constraint t * t * t > 5;", "missing-value", "narrow enough");
}

#[test]
fn a_local_variable_without_a_definition_is_hidden_and_never_negated() {
    let model = "var 1..3: x; constraint let { array[1..9] of var 0..1: bit } in x = sum(bit);";
    let folder = Folder::with(&[("m.mzn", model)]);
    let solutions = folder.run(&["solve", "--all", "--json", "m.mzn"]).exits(0).stdout;
    assert!(solutions.lines().count() == 3 && !solutions.contains("bit"), "{solutions}");
    for negated in ["not @", "@ -> open", "open <-> @", "bool2int(@) = start[2]", "if @ then open else false endif"] {
        let item = negated.replace('@', "(let { var 1..3: $y$ } in start[1] = 2 * y)");
        refuses(&format!("constraint {item};"), "type", "has no definition");
    }
}

#[test]
fn the_number_of_solutions_is_that_of_todays_minizinc() {
    for (count, model) in [
        (1, "var -9..0: x; constraint x = -3^2;"),
        (2, "var 1..9: x; constraint x in {1} union {2, 3} intersect {3, 4};"),
        (4, "var -2..2: base; var int: r = base ^ -1;"),
        (5, "var -2..2: a; var 0..3: b; constraint pow(a, b) = 1 /\\ a != 1 /\\ pow(2, b) < 8;"),
        (1, "var 0..99: x; constraint x = 0X1F;"),
        (2, "array[1..4] of var 0..1: x; constraint sum(x[..<3]) = 2 /\\ sum(x[3<..]) = 0;"),
        (2, "array[1..2] of var bool: f; constraint count(i in 1..2 where f[i])(i > 1) = 1;"),
        (3, "enum Bin = _(1..3); var Bin: b;"),
        (1, "enum E = {a, b, c}; var E: x; var E: y; constraint y = enum_next(a..b, x);"),
        (2, "enum E = {a, b, c}; var 0..4: x; var E: y; constraint y = to_enum(b..c, x);"),
        (2, "enum E = {a, b, c}; var E: x; var E: y; constraint y = enum_prev(x);"),
        (2, "include \"table_int.mzn\"; include \"fzn_circuit.mzn\"; var 1..2: x;"),
    ] {
        let solutions = Folder::with(&[("m.mzn", model)]).run(&["solve", "--all", "--json", "m.mzn"]).exits(0).stdout;
        assert_eq!(solutions.lines().count(), count, "{model}");
    }
}

#[test]
fn a_set_variable_is_written_as_a_set() {
    let model = "enum P = {ana, bo, cy}; array[1..2] of var set of P: team;
        constraint team[1] = {ana, cy} /\\ disjoint(team[1], team[2]) /\\ card(team[2]) = 1;";
    let folder = Folder::with(&[("m.quacq", model)]);
    assert_eq!(folder.run(&["solve", "m.quacq"]).exits(0).stdout, "team = [{ana, cy}, {bo}];\n");
    folder.write("m.quacq", format!("{model} accept {{ team[1] = {{ana}} }};"));
    folder.run(&["check", "m.quacq"]).exits(1).prints("rejects-accepted").prints("cy in team[1]");
}

#[test]
fn a_step_along_an_enum_gets_a_fix() {
    let report = refuses("constraint forall(d in Day)(duty[$d + 1$] != ana);", "type", "write `enum_next(Day, d)`");
    assert!(report.contains("where d + 1 <= card(Day)"), "{report}");
    refuses("constraint forall(d in Day)(duty[$d - 2$] != ana);", "type", "write `to_enum(Day, d - 2)`");
    assert_eq!(flat("constraint forall(d in Day where d + 1 <= card(Day))(duty[enum_next(Day, d)] != ana);").len(), 2);
}

#[test]
fn membership_in_a_set_of_variables_is_a_disjunction() {
    assert_eq!(flat("constraint start[1] in {start[2], 4};"), ["start[2] = start[1] \\/ 4 = start[1]"]);
}

#[test]
fn floats_may_not_depend_on_variables() {
    assert_eq!(flat("float: share = 7 / 2; constraint start[1] <= share;"), ["start[1] <= 3"]);
    assert!(flat("function var float: half(var int: v) = v / 2; output [show(half(start[1]))];").is_empty());
    refuses("int: a = $7 / 2$;", "type", "found `float`");
    refuses("constraint $start[1] / 2$ = 1;", "unsupported", "`div` divides integers");
    refuses("var $0.0..1.0$: v;", "unsupported", "float variables");
    refuses("float: f = $sqrt(-1)$;", "bad-value", "no finite number");
}

#[test]
fn an_undefined_value_makes_the_nearest_condition_false() {
    assert_eq!(flat("constraint open \\/ start[4] = 1 \\/ start[1] = 1 div 0;"), ["open"]);
    assert_eq!(flat("constraint exists(i in 0..1)(let { int: v = 6 div i } in start[1] < v);"), ["start[1] < 6"]);
    refuses("constraint forall(i in 1..3)(start[i] < start[$i + 1$]);", "bad-value", "the index 4 is outside 1..3");
}

#[test]
fn misspelt_names_get_the_likely_one() {
    refuses("constraint $strat$[1] > 0;", "unknown-name", "did you mean `start`?");
    refuses("constraint duty[mon] != $Ana$;", "unknown-name", "did you mean `ana`?");
    refuses("constraint $alldiferent$(start);", "unknown-name", "did you mean `alldifferent`?");
    refuses("language { $comparison$; }", "unknown-name", "did you mean `comparisons`?");
    assert!(!refuses("constraint $q$ > 0;", "unknown-name", "`q`").contains("did you mean"));
}

#[test]
fn type_errors_are_found_even_in_code_that_never_runs() {
    refuses("constraint $forall(i in 1..0)(start[i] + 1)$;", "type", "`forall` cannot take");
    refuses("predicate unused(var int: v) = $v + 1$;", "type", "expected a condition, found `var int`");
    refuses("constraint duty[$1$] = ana;", "type", "expected an index of type `Day`, found `int`");
    refuses("constraint $duty[mon] = tue$;", "type", "cannot compare `var Nurse` with `Day`");
    refuses("constraint $start[1, 2]$ = 0;", "type", "takes 1 index, not 2");
    refuses("int: n = $start[1]$;", "type", "expected `int`, found `var int`");
    refuses("constraint $?x$ > 0;", "type", "belongs in a language entry");
    refuses("language { ?x > 0 | ?x in $1..3$; }", "type", "without the `?`");
    refuses("accept { duty[mon] = $2$ };", "type", "expected `Nurse`");
}

#[test]
fn declarations_are_checked() {
    refuses("int: $n$; constraint start[1] < n;", "missing-value", "--data");
    refuses("var int: $free$;", "missing-value", "has no bounds");
    refuses("test ok(int: v) = v < 3; test $ok$(1..9: w) = w > 3;", "duplicate", "defined twice");
    refuses("var 1..2: $open$;", "duplicate", "declared twice");
    refuses("int: n = 1; $n$ = 2;", "duplicate", "given a value twice");
    refuses("int: a = b; int: b = $a$ + 1;", "cycle", "`a` is defined in terms of itself");
    refuses("$var 5..1$: v;", "bad-value", "empty");
    refuses("array[Day] of int: a = $[1, 2]$;", "bad-value", "expected 3 values, found 2");
    refuses("array[0..1] of int: a = $[1, 2]$;", "bad-value", "array1d(0..1, …)");
    refuses("constraint $assert(card(Day) > 3, \"only \\(Day) of \" ++ show([1]))$;", "assertion", "only Day of [1]");
}

#[test]
fn messages_name_enum_members() {
    refuses("constraint duty[$enum_next(Day, wed)$] = ana;", "bad-value", "past the last member of `Day`");
    refuses("mon..tue: d = $wed$;", "bad-value", "wed is outside {mon, tue}");
    refuses("var {ana, cy}: n; reject { n = $bo$ };", "bad-value", "bo is outside {ana, cy}, the domain of `n`");
    refuses("array[mon..tue] of int: a = [1, 2]; int: b = a[$wed$];", "bad-value", "index wed is outside mon..tue");
}

#[test]
fn examples_take_whole_arrays_and_one_value_for_each_variable() {
    let model = "array[1..2, 1..2] of var 1..4: g; constraint g[1, 2] < g[2, 1];\n";
    for (example, status) in
        [("g = [| _, 2 | 3, _ |]", 0), ("g = [1, 3, 2, 4]", 1), ("g[1, ..] = [1, 3], g[2, 1] = 2", 1)]
    {
        Folder::with(&[("m.quacq", &format!("{model}accept {{ {example} }};"))])
            .run(&["check", "m.quacq"])
            .exits(status);
    }
    refuses("accept { start = $[1, 2]$ };", "bad-value", "expected 3 values, found 2");
    refuses("accept { start = [1, 2, 3], $start[1]$ = 2 };", "bad-value", "two different values");
}

#[test]
fn a_missing_feature_gets_one_message_that_names_it() {
    refuses("constraint $geost$(start); constraint geost(duty);", "unsupported", "global constraint `geost`");
    refuses("constraint alldifferent([s | s in start where $s > 0$]);", "unsupported", "option types");
    refuses("function int: f(int: n) = $f$(n - 1); int: k = f(2);", "unsupported", "recursion");
    refuses("function int: f(1..$f$(1) + f(1): n) = n;", "unsupported", "recursion");
    refuses("constraint start[1] in 1..$;$", "unsupported", "infinite bounds");
    refuses("constraint $int_le$(start[1], 2) /\\ bool_eq(open, bool_not(open));", "unsupported", "FlatZinc");
}

#[test]
fn an_error_within_a_global_constraint_is_shown_at_its_call() {
    refuses(
        "constraint $bin_packing(3, start, [1, 2])$;",
        "bad-value",
        "in `bin_packing`, the index 3 is outside 1..2",
    );
}

#[test]
fn data_in_json_is_read_by_its_declarations() {
    let model = "enum P; P: boss; array[P, 0..1] of int: pay; array[int] of set of int: days; string: title;
        var 0..99: x; constraint x = pay[boss, 1] + card(days[1]) + card(days[2]);";
    let data = r#"{"P": ["ana", {"e": "bo b"}], "boss": "bo b", "pay": [[1, 2], [3, 40]], "title": "a \"\\(x)",
        "days": [[1, 3], {"set": [[1, 3], 7]}], "other": null}"#;
    let folder = Folder::with(&[("m.quacq", model), ("d.json", data)]);
    let solve = || folder.run(&["solve", "m.quacq", "--data", "d.json"]);
    solve().exits(0).prints("x = 46;");
    folder.write("d.json", data.replace("[3, 40]", "[3]"));
    solve().exits(2).says("d.json: in `pay`, the rows differ in length");
    folder.write("d.json", "{\n\"P\": [}");
    solve().exits(2).says("line 2");
}

#[test]
fn the_library_comes_before_a_file_beside_the_model() {
    let folder = Folder::with(&[("m.mzn", "include \"table.mzn\"; var 1..1: x;"), ("table.mzn", "constraint false;")]);
    folder.run(&["solve", "m.mzn"]).exits(0);
}

#[test]
fn output_and_search_may_use_anything() {
    let items = "array[Day] of string: names = [show_int(2, d) | d in Day]; string: broken = assert();
        ann: search = int_search(start, first_fail, indomain_min);
        function string: cell(var int: v) = show_float(3, 1, int2float(fix(v)));
        solve :: search satisfy; output [cell(start[1]), names[mon]];";
    assert!(flat(items).is_empty());
    refuses("string: s = show(n); int: $n$;", "missing-value", "`n` has no value");
}

#[test]
fn includes_are_relative_to_their_file_and_read_once() {
    let folder = Folder::with(&[
        ("a/m.mzn", "include \"parts/one.mzn\"; include \"parts/../parts/two.mzn\"; var 1..n: x; constraint x > k;"),
        ("a/parts/one.mzn", "include \"two.mzn\"; int: k;"),
        ("a/parts/two.mzn", "int: n = 4;"),
        ("k.dzn", "k = 3;"),
    ]);
    let solution: Value = folder.run(&["solve", "--json", "a/m.mzn", "--data", "k.dzn"]).exits(0).json();
    assert_eq!(solution["x"], 4);
    refuses("$include \"absent.dzn\";$ int: n; constraint start[1] < m;", "include", "absent.dzn");
}

#[test]
fn the_export_keeps_the_text_and_drops_what_minizinc_lacks() {
    let model = "% Keep\u{a0}me.\r\nvar 1..3:\u{a0}a; var 1..3: b;\r\n\r\nlanguage {\r\n  comparisons;\r\n}\r\n\r\n\
        reject { a = 1, b = 1 };\r\nlearned all_different([a, b]) :: domain % No semicolon.";
    let exported = Folder::with(&[("m.quacq", model)]).run(&["export", "m.quacq"]).exits(0).stdout;
    let expected = "include \"globals.mzn\";\n% Keep\u{a0}me.\nvar 1..3: a; var 1..3: b;\n\n\
        constraint all_different([a, b]) :: domain; % No semicolon.\n\nsolve satisfy;\n";
    assert_eq!(exported, expected);
}
