//! `quacq learn` and `quacq init`, through the binary.

#![cfg(unix)]

#[path = "../common/mod.rs"]
mod common;
mod everyday;
mod files;
mod instances;
mod oracle;
mod person;
mod resume;
mod terminal;
mod user;

use common::Folder;

const MODEL: &str = "% Two rows.\narray[1..2, 1..3] of var 1..3: c;\n\nlanguage {\n  comparisons;\n}\n";
const TARGET: &str = "array[1..2, 1..3] of var 1..3: c;
constraint forall(r in 1..2)(alldifferent([c[r, k] | k in 1..3]));
constraint c[1, 1] < c[2, 1];
";
const ANSWERS: &str = "m.answers.jsonl";
const BY_TARGET: &[&str] = &["learn", "m.quacq", "--target", "t.mzn"];

fn folder() -> Folder {
    Folder::with(&[("m.quacq", MODEL), ("t.mzn", TARGET)])
}

fn by_target(flags: &[&'static str]) -> Vec<&'static str> {
    [BY_TARGET, flags].concat()
}

/// Asserts that `m.quacq` has exactly the solutions of `t.mzn`.
#[track_caller]
fn assert_complete(folder: &Folder) {
    let solutions = |name| {
        let run = folder.run(&["solve", "--all", "--json", name]).exits(0);
        run.stdout.lines().map(str::to_owned).collect::<std::collections::BTreeSet<_>>()
    };
    assert_eq!(solutions("m.quacq"), solutions("t.mzn"));
}

fn without_learned(text: &str) -> String {
    text.split_inclusive('\n').filter(|line| !line.starts_with("learned ")).collect()
}

#[test]
fn every_strategy_completes_the_model_and_touches_nothing_else() {
    for flags in
        [&["--rules"][..], &["--max-size", "2"], &["--strategy", "cutoff", "--cutoff", "50"], &["--strategy", "basic"]]
    {
        let folder = folder();
        let run = folder.run(&by_target(flags)).exits(0).says("Converged");
        assert_complete(&folder);
        let text = folder.read("m.quacq");
        assert_eq!(without_learned(&text), MODEL);
        assert_eq!(text.matches("\nlearned ").count(), 2, "{text}");
        assert!(run.stdout.lines().all(|item| text.contains(item)) && !run.stdout.is_empty());
    }
}

#[test]
fn the_figures_agree_with_the_answers_file_and_a_second_run_asks_nothing() {
    let folder = folder();
    let figures = folder.run(&by_target(&["--json", "--spot-checks", "2"])).exits(0).json();
    let (text, answers) = (folder.read("m.quacq"), folder.read(ANSWERS));
    assert!(answers.starts_with("{\"format\": 2, \"instances\": {"));
    assert_eq!(figures["questions"], answers.lines().count() - 1);
    assert_eq!(figures["no"], answers.matches("\"answer\":\"no\"").count());
    assert_eq!(
        (&figures["converged"], &figures["rules"], &figures["spot_checks"]),
        (&true.into(), &0.into(), &2.into())
    );

    assert_eq!(folder.run(&by_target(&["--json", "--spot-checks", "2"])).exits(0).json()["questions"], 0);
    assert_eq!((folder.read("m.quacq"), folder.read(ANSWERS)), (text, answers));
}

#[test]
fn a_result_without_solutions_comes_with_a_warning() {
    let folder = folder();
    assert!(!folder.run(&by_target(&["--dry-run"])).exits(0).stderr.contains("no solution"));
    folder.write("t.mzn", format!("{TARGET}constraint c[2, 1] < c[1, 2] /\\ c[1, 2] < c[1, 3];"));
    assert!(!folder.run(BY_TARGET).exits(0).says("The result has no solution").stderr.contains("Converged"));
    let figures = folder.run(&by_target(&["--json"])).exits(0).json();
    assert_eq!([&figures["converged"], &figures["no_solution"]], [true, true]);
}

#[test]
fn the_seed_decides_the_questions() {
    let answers = |seed| {
        let folder = folder();
        folder.run(&by_target(&["--seed", seed])).exits(0);
        folder.read(ANSWERS)
    };
    assert_eq!(answers("1"), answers("1"));
    assert_ne!(answers("1"), answers("2"));
}

#[test]
fn a_dry_run_prints_the_model_and_writes_nothing() {
    let folder = folder();
    let printed = folder.run(&by_target(&["--dry-run"])).exits(0).stdout;
    assert_eq!(folder.run(&by_target(&["--dry-run", "--json"])).exits(0).json()["model"], printed);
    assert_eq!(folder.read("m.quacq"), MODEL);
    assert_eq!(std::fs::read_dir(folder.root()).unwrap().count(), 2);
    folder.write("m.quacq", printed);
    assert_complete(&folder);
}

#[test]
fn data_files_serve_the_model_and_the_target() {
    let sized = |text: &str| format!("int: n;\n{}", text.replace("1..3", "1..n"));
    let folder =
        Folder::with(&[("m.quacq", &sized(MODEL)), ("t.mzn", &sized(TARGET)), ("u.mzn", TARGET), ("d.dzn", "n = 3;")]);
    folder.run(BY_TARGET).exits(2).says("`n`");
    folder.run(&by_target(&["--data", "none.dzn"])).exits(2).says("cannot read none.dzn");
    folder.run(&by_target(&["--data", "d.dzn"])).exits(0).prints("1..n");
    folder.run(&["learn", "m.quacq", "--target", "u.mzn", "--data", "d.dzn"]).exits(0);
}

#[test]
fn past_solutions_become_answers_once() {
    let folder = folder();
    folder.write("past.jsonl", folder.run(&["solve", "--all", "--json", "t.mzn"]).exits(0).stdout);
    let unaided = folder.run(&by_target(&["--json", "--dry-run"])).json();
    let aided = folder.run(&by_target(&["--json", "--solutions", "past.jsonl"])).exits(0).json();
    assert!(aided["questions"].as_u64() < unaided["questions"].as_u64());
    assert_complete(&folder);
    assert_eq!(folder.run(&by_target(&["--json", "--solutions", "past.jsonl"])).json()["answers"], aided["answers"]);
    folder.write("bad.csv", "c[1,1];c[1,2]\n1;2\n1;9\n");
    folder.run(&by_target(&["--solutions", "bad.csv"])).exits(2).says("bad.csv:3: `9` is not a value of `c[1,2]`");
}

#[test]
fn bad_input_is_refused_before_any_file_is_written() {
    let folder = folder();
    folder.run(&["learn", "none.quacq"]).exits(2).says("cannot read none.quacq");
    folder.run(&by_target(&["--oracle", "cat"])).exits(2);
    folder.write("t.mzn", "var 1..3: other;");
    folder.run(BY_TARGET).exits(2).says("no variable `other`");
    folder.write("m.quacq", format!("{MODEL}learned d[1, 1] < 2;\n"));
    folder.run(BY_TARGET).exits(2).says("m.quacq:7");
    assert_eq!(std::fs::read_dir(folder.root()).unwrap().count(), 2);
}

#[test]
fn init_writes_a_sound_model_and_never_overwrites() {
    let folder = Folder::with(&[]);
    folder.run(&["init"]).exits(0).says("quacq learn model.quacq");
    folder.run(&["check", "model.quacq"]).exits(0);
    folder.run(&["fmt", "--check", "model.quacq"]).exits(0);
    let text = folder.read("model.quacq");
    folder.write(
        "all.quacq",
        text.replace("% works[", "works[").replace("% accept", "accept").replace("% reject", "reject"),
    );
    folder.run_with_input(&["learn", "all.quacq"], "q").exits(1).says("Question 1");
    folder.run(&["init", "all"]).exits(2).says("all.quacq exists");
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        Folder::with(&[]).run(&["completions", shell]).exits(0).prints("oracle-timeout");
    }
}
