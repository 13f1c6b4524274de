//! Findings as SARIF 2.1.0, within what GitHub's code scanning takes.

use std::path::Path;

use itertools::Itertools;
use serde_json::{Value as Json, json};

use super::machine::{message, with_slashes};
use super::{Location, Position, Report};
use crate::check::Code;

/// GitHub refuses a file with more results in a run, and shows no more locations of one result.
const MOST_RESULTS: usize = 25_000;
const MOST_LOCATIONS: usize = 100;

pub fn log(reports: &[Report]) -> Json {
    let gravest = reports.iter().enumerate().sorted_by_key(|(_, report)| report.severity).take(MOST_RESULTS);
    let kept = gravest.sorted_by_key(|&(at, _)| at).map(|(_, report)| report).collect_vec();
    let rules = kept.iter().map(|report| report.code).unique_by(|code| code.as_str()).map(rule).collect_vec();
    let mut run = json!({
        "tool": { "driver": { "name": "quacq", "version": env!("CARGO_PKG_VERSION"), "rules": rules } },
        "columnKind": "unicodeCodePoints",
        "results": kept.iter().map(|report| result(report)).collect_vec(),
    });
    if kept.len() < reports.len() {
        let notice = text(&format!("Only the {MOST_RESULTS} gravest of {} findings are listed.", reports.len()));
        run["invocations"] =
            json!([{ "executionSuccessful": true, "toolExecutionNotifications": [{ "message": notice }] }]);
    }
    json!({ "$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run] })
}

fn rule(code: Code) -> Json {
    let (what, remedy) = description(code.as_str());
    json!({
        "id": code.as_str(),
        "shortDescription": text(what),
        "fullDescription": text(&format!("{what}. {remedy}")),
        "help": text(remedy),
        "defaultConfiguration": { "level": code.severity().as_str() },
    })
}

/// What a finding's code means, and what to do about it.
fn description(code: &str) -> (&'static str, &'static str) {
    match code {
        "no-solution" => ("The constraints cannot all hold", "Correct or remove one of the items that conflict."),
        "rejects-accepted" => {
            ("The model rejects an accepted example", "Loosen the constraint, or take back the answer.")
        }
        "allows-rejected" => {
            ("The model allows a rejected example", "Add the missing constraint, or run `quacq learn`.")
        }
        "lacks-rule" => ("The model lacks a rule that was confirmed", "Restore the rule, or take back the answer."),
        "states-refused-rule" => {
            ("The model states a rule that was refused", "Remove the rule, or take back the answer.")
        }
        "incomplete" => ("Questions about the model remain", "Run `quacq learn` to answer them."),
        "undecided" => ("The solver ran out of effort", "Raise `--effort`."),
        "redundant" => ("A constraint follows from others", "Remove it, unless it is there to help a solver."),
        "unconstrained" => ("No constraint mentions a variable", "Constrain the variable, or remove it."),
        "no-candidates" => ("A language entry gives no candidate", "Correct the entry, or remove it."),
        "unreadable" => ("A file cannot be read", "Restore or correct the file that the message names."),
        "torn-answer" => ("The last line of the answers file was cut off", "Delete that line, or run `quacq learn`."),
        "set-aside" => {
            ("Some answers no longer apply to the model", "Nothing need be done: they are kept, and test nothing.")
        }
        "syntax" => ("The text does not parse", "Correct the text at the marked place."),
        "unsupported" => ("The model uses MiniZinc that quacq does not read", "Rewrite it as the message suggests."),
        "limit" => ("The model is past one of quacq's limits", "Use smaller data."),
        "include" => ("An included file or data file cannot be read", "Correct its path."),
        "unknown-name" => ("A name is not declared", "Declare the name, or correct its spelling."),
        "duplicate" => ("A name is declared or assigned twice", "Remove or rename one of the two."),
        "cycle" => ("A name is defined by itself", "Give one of the definitions a value of its own."),
        "type" => ("An expression has the wrong type", "Change it to the type that the message names."),
        "missing-value" => ("A parameter has no value, or a variable no bounds", "Give the value, or pass `--data`."),
        "bad-value" => ("A value is undefined or out of range", "Correct the value or the index."),
        "assertion" => ("An `assert` fails", "Correct the data that it tests."),
        _ => ("The model fails a check of quacq", "The result's message gives the cause and what to do."),
    }
}

/// In a message, `{0}` is a placeholder and `[text](target)` a link.
fn text(text: &str) -> Json {
    json!({ "text": text.replace('{', "{{").replace('}', "}}").replace("](", "]\u{200b}(") })
}

fn result(report: &Report) -> Json {
    let physical = |location: &Location| json!({ "artifactLocation": artifact(location), "region": region(location) });
    let related = report.related.iter().take(MOST_LOCATIONS - 1).enumerate();
    let related = related.map(
        |(id, (location, label))| json!({ "id": id, "physicalLocation": physical(location), "message": text(label) }),
    );
    let fixes = report.fix.iter().map(|fix| {
        let replacement = json!({ "deletedRegion": region(&fix.location), "insertedContent": { "text": fix.text } });
        let change = json!({ "artifactLocation": artifact(&fix.location), "replacements": [replacement] });
        json!({ "description": text(&fix.title), "artifactChanges": [change] })
    });
    json!({
        "ruleId": report.code.as_str(),
        "level": report.severity.as_str(),
        "message": text(&message(report)),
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
