//! Findings for programs: JSON, GitHub's workflow commands and SARIF.

use std::path::Path;

use itertools::Itertools;
use serde_json::{Value as Json, json};

use super::{Location, Position, Report};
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
fn message(report: &Report) -> String {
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

pub fn sarif(reports: &[Report]) -> Json {
    let rules = reports.iter().map(|report| report.code.as_str()).unique().map(|code| json!({ "id": code }));
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": { "name": "quacq", "version": env!("CARGO_PKG_VERSION"), "rules": rules.collect_vec() } },
            "columnKind": "unicodeCodePoints",
            "results": reports.iter().map(sarif_result).collect_vec(),
        }],
    })
}

fn sarif_result(report: &Report) -> Json {
    let physical = |location: &Location| json!({ "artifactLocation": artifact(location), "region": region(location) });
    let related = report.related.iter().enumerate().map(|(id, (location, label))| {
        json!({ "id": id, "physicalLocation": physical(location), "message": { "text": label } })
    });
    let fixes = report.fix.iter().map(|fix| {
        let replacement = json!({ "deletedRegion": region(&fix.location), "insertedContent": { "text": fix.text } });
        let change = json!({ "artifactLocation": artifact(&fix.location), "replacements": [replacement] });
        json!({ "description": { "text": fix.title }, "artifactChanges": [change] })
    });
    // In a SARIF message, `[text](target)` is a link.
    let text = message(report).replace("](", "]\u{200b}(");
    json!({
        "ruleId": report.code.as_str(),
        "level": report.severity.as_str(),
        "message": { "text": text },
        "locations": [{ "physicalLocation": physical(&report.location) }],
        "relatedLocations": related.collect_vec(),
        "fixes": fixes.collect_vec(),
    })
}

fn region(location: &Location) -> Json {
    let (Position { line, column }, end) = (location.start, location.end);
    match location.source {
        Some(_) => json!({ "startLine": line, "startColumn": column, "endLine": end.line, "endColumn": end.column }),
        None => json!({ "startLine": line }),
    }
}

fn artifact(location: &Location) -> Json {
    let path = with_slashes(&location.path);
    let is_absolute = Path::new(&location.path).is_absolute();
    let escape = |byte: u8| {
        let is_plain = byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte);
        if is_plain { char::from(byte).to_string() } else { format!("%{byte:02X}") }
    };
    let escaped: String = path.trim_start_matches('/').bytes().map(escape).collect();
    json!({ "uri": if is_absolute { format!("file:///{escaped}") } else { escaped } })
}

fn with_slashes(path: &str) -> String {
    path.replace(std::path::MAIN_SEPARATOR, "/")
}
