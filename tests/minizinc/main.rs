//! Our solutions against MiniZinc's, on both exports. `$MINIZINC` names another MiniZinc than the one on the `PATH`.

#[path = "../common/mod.rs"]
mod common;
mod random;

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;

use common::{Folder, Run, project_file};
use serde_json::{Map, Value};

const MOST_SOLUTIONS: usize = 1_000;

static HAS_MINIZINC: LazyLock<bool> = LazyLock::new(|| {
    let is_present = minizinc().arg("--version").output().is_ok();
    assert!(is_present || std::env::var_os("CI").is_none(), "CI requires `minizinc` on PATH");
    if !is_present {
        // The test harness would swallow `eprintln!`.
        let note = b"note: `minizinc` is not on PATH, so the comparisons with it are skipped\n";
        std::io::stderr().write_all(note).unwrap();
    }
    is_present
});

fn minizinc() -> Command {
    Command::new(std::env::var_os("MINIZINC").unwrap_or("minizinc".into()))
}

fn parsed(run: &Run) -> Vec<Map<String, Value>> {
    run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The variables' names, and each solution as their values.
fn our_solutions(folder: &Folder, model: &str) -> (Vec<String>, Vec<String>) {
    let run = folder.run(&["solve", "--all", "--json", model]);
    assert!(run.status == Some(0) || run.stderr.contains("no solution"), "{}\n{}", run.stderr, folder.read(model));
    let solutions = parsed(&run);
    let line = |solution: &Map<String, Value>| solution.values().map(|it| format!("{it} ").replace('"', "")).collect();
    let mut lines: Vec<String> = solutions.iter().map(line).collect();
    lines.sort();
    (solutions.first().map_or(Vec::new(), |first| first.keys().cloned().collect()), lines)
}

fn their_solutions(folder: &Folder, exported: &str, names: &[String]) -> Vec<String> {
    let is_objective = |line: &&str| line.starts_with("solve") && line.contains("imize");
    let text: Vec<&str> = exported.lines().filter(|line| !is_objective(line)).collect();
    let shown: String = names.iter().map(|name| format!("show({name}), \" \", ")).collect();
    folder.write("exported.mzn", format!("{}\noutput [\"\\n@\", {shown}\"\\n\"];\n", text.join("\n")));
    let mut command = minizinc();
    command.args(["--solver", "gecode", "-G", "std", "--all-solutions", "exported.mzn"]).current_dir(folder.root());
    let run = Run::from(command.output().unwrap());
    assert_eq!(run.status, Some(0), "{}\n{exported}", run.stderr);
    assert!(run.stdout.contains("====="), "the search did not end:\n{}", run.stdout);
    let mut lines: Vec<String> =
        run.stdout.lines().filter_map(|line| Some(line.strip_prefix('@')?.replace('\'', ""))).collect();
    lines.sort();
    lines.dedup();
    lines
}

/// `team[2,ana]` is `ana in team[2]` if `team` is declared with sets.
fn as_expression(name: &str, flat: &str) -> String {
    let Some((array, indices)) = name.strip_suffix(']').and_then(|name| name.split_once('[')) else {
        return name.to_owned();
    };
    let is_set = flat.lines().any(|line| line.contains("var set of") && line.ends_with(&format!(": {array};")));
    match indices.rsplit_once(',') {
        _ if !is_set => name.to_owned(),
        Some((rest, member)) => format!("{member} in {array}[{rest}]"),
        None => format!("{indices} in {array}"),
    }
}

/// Gives the number of solutions.
fn agree(folder: &Folder, model: &str) -> usize {
    let (names, ours) = our_solutions(folder, model);
    let flat = folder.run(&["export", "--to", "flat", model]).exits(0).stdout;
    let names: Vec<String> = names.iter().map(|name| as_expression(name, &flat)).collect();
    // The flat export has nothing on which versions differ, and the other MiniZinc is slow to start.
    for format in ["minizinc", "flat"].into_iter().take(if std::env::var_os("MINIZINC").is_some() { 1 } else { 2 }) {
        let exported = folder.run(&["export", "--to", format, model]).exits(0).stdout;
        let theirs = their_solutions(folder, &exported, &names);
        let only = |a: &[String], b: &[String]| a.iter().find(|it| b.binary_search(it).is_err()).cloned();
        let (only_ours, only_theirs) = (only(&ours, &theirs), only(&theirs, &ours));
        assert!(
            ours == theirs,
            "{model} as {format}, {names:?}: only ours {only_ours:?}, only theirs {only_theirs:?}\n{exported}"
        );
    }
    ours.len()
}

/// Fixes one variable after another, until the solutions are few enough to list.
fn narrow(folder: &Folder, model: &str) {
    loop {
        let run = folder.run(&["solve", "-n", &MOST_SOLUTIONS.to_string(), "--json", model]);
        let solutions = parsed(&run);
        if solutions.len() < MOST_SOLUTIONS {
            return;
        }
        let varies = |(name, value): &(&String, &Value)| solutions.iter().any(|other| other[*name] != **value);
        let fixed = solutions[0].iter().filter(varies).take(2);
        let items: String = fixed.map(|(name, value)| format!("constraint {name} = {value};\n")).collect();
        folder.write(model, items.replace('"', "'") + &folder.read(model));
    }
}

fn agree_on_files(path: &Path, ending: &str) {
    let folder = Folder::with(&[]);
    let files = fs::read_dir(path).unwrap().map(|entry| entry.unwrap()).filter(|entry| entry.path().is_file());
    let names: Vec<String> = files.map(|entry| entry.file_name().into_string().unwrap()).collect();
    names.iter().for_each(|name| folder.write(name, fs::read(path.join(name)).unwrap()));
    let models: Vec<&String> = names.iter().filter(|name| name.ends_with(ending)).collect();
    assert!(!models.is_empty());
    for model in models {
        narrow(&folder, model);
        assert!(agree(&folder, model) > 0, "{model} has no solution, so it compares nothing");
    }
}

#[test]
fn the_finished_examples() {
    if *HAS_MINIZINC {
        agree_on_files(&project_file("examples"), ".target.mzn");
    }
}

#[test]
fn a_model_for_each_feature() {
    if *HAS_MINIZINC {
        agree_on_files(&project_file("tests/minizinc/models"), ".quacq");
    }
}

/// Each line of the file is a constraint, on those of the declarations below that it names.
fn agree_on_lines(file: &str) {
    const DECLARATIONS: [(&str, &str); 12] = [
        ("x", "array[1..4] of var 1..4"),
        ("y", "array[1..3] of var 0..3"),
        ("z", "array[1..3] of var 0..2"),
        ("p", "array[1..2] of var 0..2"),
        ("g", "array[1..2, 1..3] of var 0..2"),
        ("f", "array[1..3] of var bool"),
        ("a", "var -2..4"),
        ("b", "var 0..3"),
        ("s", "var set of 1..3"),
        ("t", "var set of {1, 2, 4}"),
        ("u", "array[1..3] of var set of 1..2"),
        ("w", "array[1..2] of var set of 1..3"),
    ];
    let text = fs::read_to_string(project_file(file)).unwrap();
    let agrees = |line: &&str| {
        let words: Vec<&str> = line.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
        let used = DECLARATIONS.iter().filter(|(name, _)| words.contains(name));
        let declarations: String = used.map(|(name, ty)| format!("{ty}: {name};\n")).collect();
        // Gecode has an order of its own for sets.
        let include = if line.ends_with("% ordered") { "include \"nosets.mzn\";\n" } else { "" };
        let line = line.trim_end_matches("% ordered");
        let folder = Folder::with(&[("m.mzn", &format!("{include}{declarations}constraint {line};\n"))]);
        std::panic::catch_unwind(|| agree(&folder, "m.mzn") > 0).unwrap_or(false)
    };
    let lines = text.lines().filter(|line| !line.is_empty() && !line.starts_with('%'));
    assert_eq!(lines.filter(|line| !agrees(line)).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn each_global_constraint() {
    if *HAS_MINIZINC {
        agree_on_lines("tests/minizinc/globals.txt");
    }
}

#[test]
fn sets_locals_and_floats() {
    if *HAS_MINIZINC {
        agree_on_lines("tests/minizinc/expressions.txt");
    }
}

/// Every two of these pieces make a model.
#[test]
fn if_check_passes_minizinc_accepts_the_export() {
    const PIECES: [&str; 10] = [
        "/** A note */ language { comparisons; } /** Another */ learned x[ana] <= x[bo];",
        "constraint table(x, [| 1, 2 | 2, 1 |]);",
        "constraint table(array1d(x), [| 1, 2 | 2, 1 |]);",
        "array[1..2, 1..2] of var 0..1: g; constraint lex_less(g, g);",
        "var 1..2: bounds;",
        "enum Door = {'in', out};",
        "enum Word = {'var', 'two words'}; var Word: word;",
        "test lex_lt(int: a, int: b) = a < b; constraint alldifferent(x);",
        "constraint x[ana] > -x[bo]^2 /\\ x[bo] in {1} union 2..3 intersect 1..2;",
        "constraint not let { var 1..3: y } in x[ana] = y + 1;",
    ];
    let mut passed = 0;
    for (at, first) in PIECES.iter().enumerate().filter(|_| *HAS_MINIZINC) {
        for second in PIECES[at + 1..].iter().chain([&""]) {
            let model = format!("enum P = {{ana, bo}}; array[P] of var 1..2: x;\n{first}\n{second}\n");
            let folder = Folder::with(&[("m.quacq", &model)]);
            if folder.run(&["check", "m.quacq"]).status == Some(0) {
                their_solutions(&folder, &folder.run(&["export", "m.quacq"]).exits(0).stdout, &[]);
                passed += 1;
            }
        }
    }
    assert!(passed >= 15 || !*HAS_MINIZINC, "{passed}");
}

/// `QUACQ_TEST_SEEDS=100..2000` runs other seeds.
#[test]
fn random_models() {
    if !*HAS_MINIZINC {
        return;
    }
    let seeds = std::env::var("QUACQ_TEST_SEEDS").unwrap_or_else(|_| "0..30".to_owned());
    let (first, end) = seeds.split_once("..").unwrap();
    let mut solutions = 0;
    for seed in first.parse().unwrap()..end.parse().unwrap() {
        let name = format!("seed-{seed}.quacq");
        solutions += agree(&Folder::with(&[(&name, &random::model(seed))]), &name);
    }
    assert!(solutions > 0);
}
