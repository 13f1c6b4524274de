//! `quacq solve` beside MiniZinc with Gecode, on every model of a folder that both read without a data file.
//!
//! `cargo bench --bench gecode -- FOLDER [SECONDS]`

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    /// Solved, proved optimal or proved to have no solution, in so many seconds.
    Done(f64),
    TimedOut,
    Refused,
}

/// `timeout` ends the solver that MiniZinc has started too.
fn run(limit: Duration, program: &str, arguments: &[&str], model: &Path, done: &[i32]) -> Outcome {
    let mut command = Command::new("timeout");
    command.args(["--kill-after=1", &limit.as_secs_f64().to_string(), program]).args(arguments).arg(model);
    let began = Instant::now();
    let status = command.stdout(Stdio::null()).stderr(Stdio::null()).status().expect("`timeout` can be run");
    match status.code() {
        _ if began.elapsed() >= limit => Outcome::TimedOut,
        Some(code) if done.contains(&code) => Outcome::Done(began.elapsed().as_secs_f64()),
        _ => Outcome::Refused,
    }
}

fn has_objective(model: &Path) -> bool {
    let text = String::from_utf8_lossy(&std::fs::read(model).unwrap_or_default()).into_owned();
    let code = text.lines().filter_map(|line| line.split('%').next());
    code.flat_map(|line| line.split(|it: char| !it.is_alphanumeric() && it != '_'))
        .any(|it| it == "minimize" || it == "maximize")
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|it| it != "--bench").collect();
    let Some(folder) = arguments.first() else {
        return println!("usage: cargo bench --bench gecode -- FOLDER [SECONDS]");
    };
    let limit = Duration::from_secs_f64(arguments.get(1).map_or(10.0, |it| it.parse().expect("a number of seconds")));
    let quacq = std::env::var("QUACQ").unwrap_or_else(|_| env!("CARGO_BIN_EXE_quacq").to_owned());
    let files = std::fs::read_dir(folder).expect("a folder of models").filter_map(|entry| Some(entry.ok()?.path()));
    let mut models: Vec<PathBuf> = files.filter(|path| path.extension().is_some_and(|it| it == "mzn")).collect();
    models.sort();

    let (mut both, mut our_timeouts, mut their_timeouts, mut far_slower) = (0, 0, 0, 0);
    for model in models {
        let solve = if has_objective(&model) { &["solve", "--best", "--effort", "1000"][..] } else { &["solve"] };
        let ours = run(limit, &quacq, solve, &model, &[0, 1]);
        if ours == Outcome::Refused {
            continue;
        }
        // Debian's Gecode comes with definitions of global constraints that its MiniZinc refuses.
        let theirs = run(limit, "minizinc", &["--solver", "gecode", "-G", "std"], &model, &[0]);
        let seconds = |outcome| if let Outcome::Done(seconds) = outcome { seconds } else { limit.as_secs_f64() };
        if theirs != Outcome::Refused {
            both += 1;
            our_timeouts += usize::from(ours == Outcome::TimedOut);
            their_timeouts += usize::from(theirs == Outcome::TimedOut);
            if seconds(ours) > 1.0 && seconds(ours) > 10.0 * seconds(theirs) {
                far_slower += 1;
                println!("{}: {:.1} s, and Gecode {:.2} s", model.display(), seconds(ours), seconds(theirs));
            }
        }
    }
    println!("{both} models. Timed out: quacq {our_timeouts}, Gecode {their_timeouts}.");
    println!("quacq took over a second and over ten times as long as Gecode on {far_slower}.");
}
