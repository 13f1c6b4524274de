//! Findings for programs: JSON, and GitHub's workflow commands.

use itertools::Itertools;
use serde_json::{Value as Json, json};

use super::{Location, Report};
use crate::check::Severity;
use crate::files::printable;

pub fn json(reports: &[Report]) -> Json {
    let finding = |report: &Report| {
        let related = report.related.iter().map(|(location, label)| located(json!({ "message": label }), location));
        let fix = report.fix.as_ref().map(|it| located(json!({ "message": it.title, "text": it.text }), &it.location));
        let head =
            json!({ "code": report.code.as_str(), "severity": report.severity.as_str(), "message": report.title });
        let mut finding = located(head, &report.location);
        finding["related"] = related.collect();
        finding["notes"] = json!(report.notes);
        finding["help"] = json!(report.help);
        finding["fix"] = json!(fix);
        finding
    };
    reports.iter().map(finding).collect()
}

fn located(mut object: Json, Location { path, start, end, .. }: &Location) -> Json {
    object["file"] = json!(path);
    let numbers = [("line", start.line), ("column", start.column), ("end_line", end.line), ("end_column", end.column)];
    for (key, number) in numbers {
        object[key] = json!(number);
    }
    object
}

/// Everything that a finding says, for a reader who sees only its first place.
pub fn message(report: &Report) -> String {
    let related = report.related.iter().map(|(it, label)| format!("{}:{}: {label}", it.path, it.start.line));
    let notes = report.notes.iter().map(|note| format!("note: {note}"));
    let help = report.help.iter().map(|help| format!("help: {help}"));
    [report.title.clone()].into_iter().chain(related).chain(notes).chain(help).join("\n")
}

pub fn github(report: &Report) -> String {
    let data = |text: &str| printable(text).replace('%', "%25").replace('\n', "%0A");
    let command = if report.severity == Severity::Note { "notice" } else { report.severity.as_str() };
    let Location { path, start, end, .. } = &report.location;
    let file = data(&with_slashes(path)).replace(':', "%3A").replace(',', "%2C");
    // GitHub takes columns only within one line, and includes the last one.
    let extent = if start.line == end.line {
        format!("col={},endColumn={}", start.column, start.column.max(end.column - 1))
    } else {
        format!("endLine={}", end.line)
    };
    let code = report.code.as_str();
    format!("::{command} file={file},line={},{extent},title=quacq ({code})::{}", start.line, data(&message(report)))
}

pub fn with_slashes(path: &str) -> String {
    path.replace(std::path::MAIN_SEPARATOR, "/")
}
