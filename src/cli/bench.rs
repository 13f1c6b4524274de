//! `quacq bench`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use indicatif::ProgressBar;
use itertools::Itertools;

use super::learn::StrategyName;
use super::{Exit, Failure, Outcome, load, say};
use crate::bench::{Bench, Problem, Suite, Table, sweep_plot};
use crate::check::counted;
use crate::files::{self, FileError};

#[derive(clap::Args)]
pub struct Args {
    /// Built-in benchmarks by name, or files NAME.quacq with NAME.target.mzn beside them [default: each suite's own]
    #[arg(value_name = "MODEL", value_hint = clap::ValueHint::FilePath)]
    models: Vec<PathBuf>,
    /// What to measure; several may be joined with commas [default: paper, and sweep too if no MODEL is given]
    #[arg(long, value_enum, value_delimiter = ',')]
    suite: Vec<Suite>,
    /// How questions are chosen [default: cutoff; guided for detection; both for scale and guided]
    #[arg(long, value_enum)]
    strategy: Option<StrategyName>,
    /// Allow questions about whole rules
    #[arg(long)]
    rules: bool,
    /// How many runs each figure rests on [default: 10 for paper and sweep]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    seeds: Option<u64>,
    /// Draw the sweep into this SVG file
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    plot: Option<PathBuf>,
    /// Print one JSON object, with a member for each table
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    data: load::Data,
}

pub fn run(args: &Args) -> Outcome {
    let problems = args.models.iter().map(|model| problem(model, &args.data.data)).try_collect()?;
    let mut suites = if args.suite.is_empty() { vec![Suite::Paper] } else { args.suite.clone() };
    if args.plot.is_some() || (args.suite.is_empty() && args.models.is_empty()) {
        suites.push(Suite::Sweep);
    }
    if cfg!(debug_assertions) {
        say("warning: this build is not optimised, so its times mean little");
    }

    let spinner = ProgressBar::new_spinner();
    let progress = |doing: String| spinner.set_message(files::printable(&doing));
    let bench = Bench {
        problems,
        strategy: args.strategy.map(Into::into),
        rules: args.rules,
        seeds: args.seeds,
        progress: &progress,
    };
    let mut tables: Vec<Table> = Vec::new();
    for suite in suites.into_iter().unique() {
        let finished = bench.run(suite);
        spinner.set_message("");
        for table in finished.map_err(Failure::Message)? {
            if !args.json {
                spinner.suspend(|| write!(io::stdout(), "{}{table}", if tables.is_empty() { "" } else { "\n" }))?;
            }
            tables.push(table);
        }
    }
    spinner.finish_and_clear();

    if args.json {
        let members: serde_json::Map<_, _> =
            tables.iter().map(|table| (table.name.to_owned(), table.to_json())).collect();
        writeln!(io::stdout(), "{}", serde_json::Value::Object(members))?;
    }
    if let Some((path, sweep)) = args.plot.as_ref().zip(tables.iter().find(|table| table.name == "sweep")) {
        std::fs::write(path, sweep_plot(sweep)).map_err(|error| FileError::Write(path.clone(), error))?;
    }
    match tables.iter().map(Table::failures).sum() {
        0 => Ok(Exit::Done),
        failures => {
            say(format_args!(
                "{} did not converge to a result that was proved equivalent to the target",
                counted(failures, "run")
            ));
            Ok(Exit::Findings)
        }
    }
}

/// A bare word is a built-in name, unless a file has it.
fn problem(model: &Path, data: &[PathBuf]) -> Result<Problem, Failure> {
    let is_word = model.extension().is_none() && model.components().count() == 1;
    let problem = if is_word && !model.is_file() {
        Problem::built_in(&model.to_string_lossy())
    } else {
        let with = |data: &[PathBuf]| {
            let unfinished = load::model(model, data)?;
            Problem::of_model(&unfinished, data, load::model(&Problem::target_path(model), data)?)
                .map_err(Failure::Message)
        };
        let beside = |extension| Some(model.with_extension(extension)).filter(|path| data.is_empty() && path.is_file());
        let mut problem = with(
            beside("dzn")
                .filter(|_| load::analyse(model, &[]).is_ok_and(|it| it.model.is_none()))
                .as_ref()
                .map_or(data, std::slice::from_ref),
        )?;
        problem.other = beside("other.dzn").map(|path| with(&[path]).map(Box::new)).transpose()?;
        Ok(problem)
    };
    problem.map_err(Failure::Message)
}
