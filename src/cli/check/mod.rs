//! `quacq check`.

mod plans;

use std::io;
use std::path::{Path, PathBuf};

use super::report::{self, Format, Report};
use super::{Exit, Outcome, load, say, walk};
use crate::basis::Sketch;
use crate::check::{self, Code, Severity, counted};
use crate::session::answers::{self, Answers};
use crate::solver::Stop;

#[derive(clap::Args)]
pub struct Args {
    /// Models, or folders to search for `.quacq` files
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    data: load::Data,
    /// Also test the solutions in a file or folder against the model; may be repeated
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::AnyPath)]
    solutions: Vec<PathBuf>,
    /// Also fail while questions remain
    #[arg(long)]
    complete: bool,
    /// Also fail on warnings
    #[arg(long)]
    deny_warnings: bool,
    /// How to print the findings
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// The solver's budget for each kind of check. A unit is roughly a second, and the same on every machine
    #[arg(long, value_name = "N", default_value_t = check::Options::default().effort)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    effort: u32,
}

pub fn run(args: Args) -> Outcome {
    let mut reports = Vec::new();
    let mut models = 0;
    for found in walk::models(&args.paths) {
        match found {
            Ok(path) => {
                reports.extend(check_file(&path, &args));
                models += 1;
            }
            Err((folder, message)) => reports.push(Report::on_line(Code::Unreadable, &folder, 1, message)),
        }
    }
    let reports = report::without_repeats(reports);
    match report::print(&reports, args.format) {
        // A reader that has gone does not make the check pass.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {}
        printed => printed?,
    }
    say(summary(models, &reports));
    let least_to_fail = if args.deny_warnings { Severity::Warning } else { Severity::Error };
    let exit = |report: &Report| match report.code {
        Code::Unreadable => Exit::BadInput,
        _ if report.severity <= least_to_fail => Exit::Findings,
        _ => Exit::Done,
    };
    Ok(reports.iter().map(exit).max().unwrap_or(Exit::Done))
}

fn check_file(path: &Path, args: &Args) -> Vec<Report> {
    let analysis = match load::analyse(path, &args.data.data) {
        Ok(analysis) => analysis,
        Err(error) => return vec![Report::on_line(Code::Unreadable, path, 1, error.to_string())],
    };
    let answers_path = answers::path_for(path);
    let mut findings = check::quick(&analysis);
    let mut about_answers = Vec::new();
    if let Some(model) = &analysis.model {
        let (answers, reports) = read_answers(&answers_path, model);
        let options = check::Options { effort: args.effort, complete: args.complete, is_running: false };
        findings.extend(answers::check(model, &answers, options, &Stop::default()));
        about_answers = reports;
        if !args.solutions.is_empty() {
            about_answers.extend(plans::check(&args.solutions, model, options));
        }
    }
    Report::all(&analysis.sources, &answers_path, findings).into_iter().chain(about_answers).collect()
}

/// The answers that can be used, and what became of the others.
fn read_answers(path: &Path, model: &Sketch) -> (Answers, Vec<Report>) {
    let unreadable = |line, message| (Answers::default(), vec![Report::on_line(Code::Unreadable, path, line, message)]);
    let answers = match answers::text(path).map(|text| answers::parse(&text, model)) {
        Ok(Ok(answers)) => answers,
        Ok(Err(damage)) => return unreadable(damage.line, damage.message),
        Err(error) => return unreadable(1, error.to_string()),
    };
    let torn =
        answers.torn.map(|line| (Code::TornAnswer, line, "the last line was cut off, and is ignored".to_owned()));
    let set_aside = answers.outdated_note().map(|(line, title)| (Code::SetAside, line, title));
    let reports = set_aside.into_iter().chain(torn).map(|(code, line, title)| Report::on_line(code, path, line, title));
    (answers, reports.collect())
}

fn summary(models: usize, reports: &[Report]) -> String {
    let (undecided, decided): (Vec<_>, Vec<_>) = reports.iter().partition(|report| report.code == Code::Undecided);
    let mut counts = Vec::new();
    for severity in [Severity::Error, Severity::Warning] {
        let count = decided.iter().filter(|report| report.severity == severity).count();
        counts.extend((count > 0).then(|| counted(count, severity.as_str())));
    }
    counts.extend((!undecided.is_empty()).then(|| format!("{} undecided", undecided.len())));
    match (models, counts.is_empty()) {
        (0, true) => walk::NONE_FOUND.to_owned(),
        (_, true) => format!("Checked {}: clean", counted(models, "model")),
        (_, false) => format!("Checked {}: {}", counted(models, "model"), counts.join(", ")),
    }
}
