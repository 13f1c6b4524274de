mod common;

use common::Folder;

const DECLARATIONS: &str = "array[1..4] of var 1..5: x;\n";

fn folder(language: &str) -> Folder {
    Folder::with(&[
        ("a&b.quacq", &format!("{DECLARATIONS}language {{ {language} }}\nlearned x[1] = x[2];\n")),
        ("a&b.target.mzn", &format!("{DECLARATIONS}constraint forall(i in 1..3)(x[i] < x[i + 1]);\n")),
    ])
}

#[test]
fn a_built_in_benchmark_gives_the_paper_s_columns() {
    let report = Folder::with(&[]).run(&["bench", "--seeds", "2", "--json", "purdey-known"]).exits(0).json();
    let row = &report["paper"]["rows"][0];
    assert_eq!([&row["target"], &row["known"], &row["runs"], &row["equivalent"]], [27, 18, 2, 2]);
    let figure = |key: &str| row[key].as_f64().unwrap();
    assert!(0.0 < figure("questions_to_learn") && figure("questions_to_learn") <= figure("questions"), "{row}");
}

#[test]
fn a_file_is_swept_and_plotted() {
    let folder = folder("comparisons;");
    folder.run(&["bench", "--seeds", "1", "--plot", "sweep.svg", "a&b.quacq"]).exits(0).prints("| a&b   |      90 |");
    assert!(folder.read("sweep.svg").contains(">a&amp;b</text>"));
}

#[test]
fn a_result_that_is_not_the_target_fails() {
    folder("?a != ?b;").run(&["bench", "--seeds", "1", "a&b.quacq"]).exits(1).prints("0/1").says("1 run did not");
}

#[test]
fn an_unknown_name_is_refused_with_the_known_ones() {
    Folder::with(&[]).run(&["bench", "zebr"]).exits(2).says("purdey, zebra");
}
