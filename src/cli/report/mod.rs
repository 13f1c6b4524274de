//! Findings as people and programs read them.

mod human;
mod machine;
mod sarif;

use std::io::{self, Write};
use std::path::Path;
use std::rc::Rc;

use itertools::Itertools;

use crate::basis::Sketch;
use crate::check::{Code, Finding, Severity};
use crate::model::{Analysis, Place, Sources};
use crate::session::load::without_detours;
use crate::syntax::Span;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// With the lines of the model
    #[default]
    Human,
    /// One array, with an object for each finding
    Json,
    /// Annotations for GitHub Actions
    Github,
    /// SARIF 2.1.0, for code scanning
    Sarif,
}

/// A finding with its places worked out, which needs the model no longer.
pub struct Report {
    pub code: Code,
    pub severity: Severity,
    title: String,
    location: Location,
    related: Vec<(Location, String)>,
    notes: Vec<String>,
    help: Option<String>,
    fix: Option<Replacement>,
}

struct Replacement {
    title: String,
    location: Location,
    text: String,
}

/// Both count from 1, and the column counts characters.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Position {
    line: usize,
    column: usize,
}

#[derive(Clone)]
struct Location {
    path: String,
    start: Position,
    /// Just past the last character.
    end: Position,
    /// `None` in an answers file, or a file that cannot be read.
    source: Option<(Rc<Lines>, Span)>,
}

struct Lines {
    text: String,
    starts: Vec<usize>,
}

impl Lines {
    fn new(text: &str) -> Self {
        let ends = text.match_indices(['\n', '\r']).filter(|&(at, _)| !text[at..].starts_with("\r\n"));
        Self { starts: [0].into_iter().chain(ends.map(|(at, _)| at + 1)).collect(), text: text.to_owned() }
    }

    fn position(&self, offset: usize) -> Position {
        let line = self.starts.partition_point(|&start| start <= offset);
        Position { line, column: self.text[self.starts[line - 1]..offset].chars().count() + 1 }
    }
}

impl Location {
    fn of_line(path: &Path, line: usize) -> Self {
        let start = Position { line, column: 1 };
        Self { path: shown(path), start, end: start, source: None }
    }
}

/// GitHub finds no file by a path with `..` in it.
fn shown(path: &Path) -> String {
    let mut path = without_detours(path);
    if let (true, Ok(here)) = (path.starts_with(".."), std::env::current_dir()) {
        path = without_detours(&here.join(&path)).strip_prefix(&here).map_or(path, Path::to_owned);
    }
    path.display().to_string()
}

impl Report {
    /// In order of place. `answers` is the file that the findings' answers come from.
    pub fn all(sources: &Sources, answers: &Path, findings: Vec<Finding>) -> Vec<Self> {
        let lines = sources.files.iter().map(|file| Rc::new(Lines::new(&file.text))).collect_vec();
        let locate = |Place { file, span }| {
            let lines = &lines[file.0 as usize];
            let (start, end) = (lines.position(span.start), lines.position(span.end));
            Location { path: shown(&sources.file(file).path), start, end, source: Some((lines.clone(), span)) }
        };
        let reports = findings.into_iter().sorted_by_key(|finding| finding.place).map(|finding| {
            let Finding { code, severity, place, title, related, answers: answered, notes, help, fix } = finding;
            let related = related.into_iter().map(|(place, label)| (locate(place), label));
            let answered = answered.into_iter().map(|it| (Location::of_line(answers, it.line.unwrap_or(1)), it.text));
            let fix = fix.map(|fix| {
                let location = locate(Place { span: fix.span, ..place });
                Replacement { title: fix.title, location, text: fix.text }
            });
            Self {
                code,
                severity,
                title,
                location: locate(place),
                related: related.chain(answered).collect(),
                notes,
                help,
                fix,
            }
        });
        reports.collect()
    }

    /// With a related line of a file that is no model.
    pub fn and_line(mut self, path: &Path, line: usize, label: String) -> Self {
        self.related.push((Location::of_line(path, line), label));
        self
    }

    /// About a line of a file that is no model, or could not be read.
    pub fn on_line(code: Code, path: &Path, line: usize, title: String) -> Self {
        let location = Location::of_line(path, line);
        Self {
            code,
            severity: code.severity(),
            title,
            location,
            related: Vec::new(),
            notes: Vec::new(),
            help: None,
            fix: None,
        }
    }
}

/// Prints `reports` on standard output.
pub fn print(reports: &[Report], format: Format) -> io::Result<()> {
    let mut out = anstream::stdout().lock();
    match format {
        Format::Human => reports.iter().try_for_each(|report| writeln!(out, "{}\n", human::render(report))),
        Format::Github => reports.iter().try_for_each(|report| writeln!(out, "{}", machine::github(report))),
        Format::Json => writeln!(out, "{:#}", machine::json(reports)),
        Format::Sarif => writeln!(out, "{:#}", sarif::log(reports)),
    }
}

/// Models that share a file each report what is wrong with it.
pub fn without_repeats(reports: Vec<Report>) -> Vec<Report> {
    reports.into_iter().unique_by(|it| (it.location.path.clone(), it.location.start, it.title.clone())).collect()
}

/// Tells on standard error why a command cannot go on.
pub fn findings(sources: &Sources, findings: &[Finding]) {
    for report in Report::all(sources, Path::new(""), findings.to_vec()) {
        let _ = writeln!(anstream::stderr(), "{}\n", human::render(&report));
    }
}

/// Tells on standard error why a model could not be built.
pub fn problems(analysis: &Analysis<Sketch>) {
    findings(&analysis.sources, &analysis.problems.iter().map(Finding::from).collect_vec());
}
