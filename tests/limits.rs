//! A model past a limit is refused at the item responsible, with a way out.

mod common;

use common::Folder;

/// The item responsible is the second line.
#[track_caller]
fn refuses(before: &str, item: &str, words: &str) {
    let folder = Folder::with(&[("m.quacq", &format!("{before}\n{item}\n"))]);
    folder.run(&["export", "m.quacq"]).exits(2).says("error[limit]").says(words).says("m.quacq:2:").says("help:");
}

#[track_caller]
fn accepts(model: &str) {
    Folder::with(&[("m.quacq", model)]).run(&["export", "--to", "flat", "m.quacq"]).exits(0);
}

fn repeated(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

#[test]
fn variables_and_domains() {
    refuses("", "array[1..1000000000] of var 1..9: x;", "1 billion variables");
    refuses("", "array[1..4000000000, 1..4000000000, 1..9] of var bool: x;", "variables");
    refuses("", "array[1..4000000000, 1..0] of var bool: x;", "variables");
    refuses("", "var 1..3000000000: x;", "±2147483646");
    accepts("array[1..3] of var 1..1000000000: x; constraint x[1] in 5..999999999; language { comparisons; }");
}

#[test]
fn work() {
    let x = "array[1..20000] of var 1..9: x;";
    refuses(x, "constraint forall(i in 1..1000000000)(x[1] != i);", "20 million steps");
    refuses(x, "constraint alldifferent(x);", "20 million steps");
    refuses(x, "int: n = sum(1..1000000000);", "20 million steps");
    refuses(x, "language { x[1] != k | k in 1..1000000000; }", "20 million steps");
    let doubling = repeated(60, |at| format!("string: s{} = s{at} ++ s{at};", at + 1));
    refuses("string: s0 = \"ab\";", &doubling, "20 million steps");
}

#[test]
fn a_chain_of_definitions_is_not_written_out() {
    let chain = repeated(500, |at| format!("var int: s{} = if s{at} > 2 then s{at} - 2 else s{at} + 3 endif;", at + 1));
    let folder = Folder::with(&[("m.quacq", &format!("var 0..9: s0; {chain} constraint s500 = 4;"))]);
    let end = |start: &i32| (0..500).fold(*start, |s, _| if s > 2 { s - 2 } else { s + 3 });
    let expected = (0..10).filter(|start| end(start) == 4).count();
    let count = |model| folder.run(&["solve", "--all", "--json", model]).exits(0).stdout.lines().count();
    folder.write("flat.mzn", folder.run(&["export", "--to", "flat", "m.quacq"]).exits(0).stdout);
    assert_eq!([count("m.quacq"), count("flat.mzn")], [expected; 2]);
    folder.run(&["check", "m.quacq"]).exits(0);
}

#[test]
fn candidates() {
    let x = "array[1..2000] of var 1..9: x;";
    refuses(x, "language { ?a + ?b != ?c; }", "this entry gives 4 billion candidates");
    refuses(x, "language { comparisons; }", "this entry gives 12 million candidates");
    accepts(&format!("{x} language {{ ?a + ?b != ?c | ?a, ?b, ?c in x[1..10]; }}"));
}

#[test]
fn overflow() {
    let x = "array[1..3] of var 1..1000000000: x;";
    refuses(x, "constraint product(x) > 5;", "overflow");
    refuses(x, "language { ?a * ?b * ?c > 5; }", "overflow");
    refuses(x, "var int: cube = x[1] ^ 3;", "overflow");
    refuses(x, "int: n = 3037000500 * 3037000500;", "overflow");
    refuses(x, "int: n = 2 ^ 1000000000;", "overflow");
    refuses(x, "int: n = sum(i in 1..4)(2 ^ 61);", "overflow");
    refuses(x, "int: n = 9223372036854775807;", "overflow");
    accepts(&format!("{x} constraint x[1] * x[2] > 5 ;"));
}

#[test]
fn depth() {
    let chain =
        |length| repeated(length, |at| format!("int: a{at} = a{} + 1; ", at + 1)) + &format!("int: a{length} = 0;");
    refuses("", &chain(4_000), "levels deep");
    accepts(&chain(2_000));
    let sum = " + x".repeat(4_000);
    refuses(
        &format!("var 0..1: x; var int: a = x{sum}; var int: b = a{sum};"),
        &format!("constraint b{sum} > 0;"),
        "levels deep",
    );
}

#[test]
fn names() {
    let locals = repeated(1_100, |at| format!("int: v{at} = 1; "));
    refuses("", &format!("constraint let {{ {locals} }} in v1099 = 1;"), "1000 local names");
    refuses("", &"predicate p(int: a) = true; ".repeat(51), "50 functions");
}

#[test]
fn size() {
    let folder = Folder::with(&[("m.quacq", "array[int] of int: a;\ninclude \"a.dzn\";")]);
    folder.write("a.dzn", format!("a = [{}];", "1,".repeat(1_300_000)));
    folder.run(&["export", "m.quacq"]).exits(2).says("2.5 million words and signs").says("m.quacq:2:");
}

#[test]
fn include_cycles() {
    let folder = Folder::with(&[
        ("m.quacq", "include \"a.mzn\";"),
        ("a.mzn", "include \"./b.mzn\";"),
        ("b.mzn", "\ninclude \"a.mzn\";"),
    ]);
    folder.run(&["export", "m.quacq"]).exits(2).says("\"a.mzn\" includes itself").says("b.mzn:2:");
}
