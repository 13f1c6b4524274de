use super::{cursor, edited};
use crate::ide::SymbolKind;

fn rename(fixture: &str, name: &str) -> String {
    let (index, offset) = cursor(fixture);
    index.rename(offset, name).map_or_else(|reason| reason, |rename| edited(&index, &rename.edits))
}

#[test]
fn changes_every_use_and_nothing_else() {
    assert_eq!(
        rename("include \"data.dzn\"; int: n$0; % n\nlearned forall(n in 1..n)(n > 0);---n = 3;", "size"),
        "include \"data.dzn\"; int: size; % n\nlearned forall(n in 1..size)(n > 0);---size = 3;"
    );
    assert_eq!(rename("language { ?x$0 < ?y | ?x in a; ?x = 1 }", "p"), "language { ?p < ?y | ?p in a; ?x = 1 }");
    assert_eq!(
        rename("test f$0(int: a, int: b); constraint 1 `f` 2;", "g"),
        "test g(int: a, int: b); constraint 1 `g` 2;"
    );
}

#[test]
fn says_what_it_renames() {
    let (index, offset) = cursor("enum E = {'a$0', b};");
    let rename = index.rename(offset, "'a b'").unwrap();
    assert_eq!((&*rename.old, &*rename.new, rename.kind), ("a", "'a b'", SymbolKind::EnumMember));
}

#[test]
fn refuses_what_is_no_name() {
    assert_eq!(rename("int: n$0;", "var"), "`var` is a keyword.");
    assert_eq!(rename("int: n$0;", "learned"), "`learned` is a keyword.");
    for bad in ["", "a b", "1a", "?a", "n;", "'", "größe"] {
        assert!(rename("int: n$0;", bad).starts_with("A name is"), "{bad}");
    }
    assert_eq!(rename("int: n$0;", "'var'"), "int: 'var';");
}

#[test]
fn refuses_a_name_that_would_change_the_meaning() {
    for fixture in [
        "int: n$0; enum E = {k};",
        "int: n$0; constraint forall(k in 1..3)(k < n);",
        "int: k; constraint forall(i$0 in 1..3)(i < k);",
        "constraint forall(i$0, k in 1..3)(true);",
        "a = [1 | k, i$0 in 1..3];",
        "test p(int: a$0, int: k) = true;",
        "test p(int: k, int: a$0) = true;",
    ] {
        assert_eq!(rename(fixture, "k"), "`k` is already in use here.", "{fixture}");
    }
    assert_eq!(rename("language { ?x$0 < ?y }", "?y"), "`?y` is already in use here.");
    assert_eq!(rename("int: n$0; a = [k | k in 1..n];", "k"), "int: k; a = [k | k in 1..k];");
}

#[test]
fn refuses_what_the_model_does_not_own() {
    assert_eq!(rename("int: n = a$0bs(1);", "f"), "`abs` is a function of the standard library.");
    assert_eq!(rename("test p$0(int: a);", "abs"), "`abs` is a function of the standard library.");
    assert_eq!(rename("int: n = m$0;", "k"), "`m` is not declared in this model.");
    assert_eq!(rename("language { compar$0isons; }", "k"), "There is no name here.");
}
