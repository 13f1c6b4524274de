//! Findings and the run, as diagnostics.

use std::fmt::Write;

use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, Location, NumberOrString, Position,
    Range, Url,
};

use super::document::Current;
use super::snapshot::Snapshot;
use super::view::{Phase, View};
use crate::check::{Code, Finding, Severity};
use crate::model::{FileId, Place};
use crate::session::answers;
use crate::syntax::Span;
use crate::syntax::ast::ItemKind;

/// More would only slow the editor down.
const MOST_FINDINGS: usize = 500;

/// `None` until the latest text has been parsed.
pub fn all(current: &Current, view: &View) -> Option<Vec<Diagnostic>> {
    let is_at_work = view.is_running() && view.phase != Phase::Converged;
    let is_being_mended = |code| matches!(code, Code::Unconstrained | Code::AllowsRejected | Code::LacksRule);
    let findings = current.quick.as_ref()?.iter().chain(current.deep.iter());
    let findings = findings.filter(|finding| is_ours_to_show(&current.snapshot, finding));
    let findings = findings.filter(|finding| !(is_at_work && is_being_mended(finding.code))).take(MOST_FINDINGS);
    let snapshot = &current.snapshot;
    Some(of_run(snapshot, view).into_iter().chain(findings.map(|finding| of_finding(snapshot, finding))).collect())
}

/// In a MiniZinc file, only what the answers show: quacq reads a subset, and the rest of MiniZinc is no error.
pub fn is_ours_to_show(snapshot: &Snapshot, finding: &Finding) -> bool {
    let is_about_the_text =
        matches!(finding.code, Code::Problem(_) | Code::Redundant | Code::Unconstrained | Code::Undecided);
    !(snapshot.buffer.is_guest && is_about_the_text)
}

fn diagnostic(range: Range, severity: DiagnosticSeverity, code: &str, message: String) -> Diagnostic {
    let code = Some(NumberOrString::String(code.to_owned()));
    Diagnostic::new(range, Some(severity), code, Some("quacq".to_owned()), message, None, None)
}

fn of_run(snapshot: &Snapshot, view: &View) -> Option<Diagnostic> {
    let (code, severity) = match view.phase {
        Phase::Idle | Phase::Thinking => return None,
        Phase::Asking => ("question", DiagnosticSeverity::INFORMATION),
        Phase::Paused => ("paused", DiagnosticSeverity::INFORMATION),
        Phase::Converged => ("converged", DiagnosticSeverity::INFORMATION),
        Phase::Undecided => ("undecided", DiagnosticSeverity::WARNING),
        Phase::WeakLanguage => ("weak-language", DiagnosticSeverity::WARNING),
        Phase::Conflict => ("conflict", DiagnosticSeverity::WARNING),
        Phase::Failed => ("failed", DiagnosticSeverity::ERROR),
    };
    let mut lines = vec![view.question.as_ref().map_or(&view.message, |question| &question.layout.sentence).clone()];
    if let Some(layout) = view.question.as_ref().map(|question| &question.layout) {
        if layout.abridged {
            lines.extend(layout.lines.iter().cloned());
        }
        lines.extend(layout.rule.iter().map(|rule| rule.text.clone()));
    }
    lines.extend(
        view.question.iter().filter_map(|question| question.purpose()).map(|purpose| format!("This is {purpose}.")),
    );
    lines.extend(view.remarks.iter().cloned());
    if !view.conflict.is_empty() {
        lines.push(format!("{}:", view.conflict_heading()));
    }
    lines.extend(view.conflict.iter().chain(&view.proposals).map(|line| format!("- {line}")));
    Some(Diagnostic {
        data: view.question.as_ref().map(|question| question.asked.to_json(&question.model)),
        ..diagnostic(snapshot.text().range(snapshot.anchor()), severity, code, lines.join("\n"))
    })
}

pub fn of_finding(snapshot: &Snapshot, finding: &Finding) -> Diagnostic {
    let mut message = finding.title.clone();
    let mut related: Vec<_> = finding.related.iter().map(|(place, text)| (snapshot.location(*place), text)).collect();
    if finding.place.file != FileId::MAIN {
        let location = snapshot.location(finding.place);
        message = format!("{}: {message}", snapshot.short_name(&location));
        related.insert(0, (location, &finding.title));
    }
    let answers_file = snapshot.buffer.path.as_ref().and_then(|path| Url::from_file_path(answers::path_for(path)).ok());
    let mut notes = Vec::new();
    for answer in &finding.answers {
        match answers_file.clone().zip(answer.line) {
            Some((uri, line)) => {
                let start = Position::new(line.saturating_sub(1) as u32, 0);
                related.push((Location::new(uri, Range::new(start, start)), &answer.text));
            }
            None => notes.push(answer.text.clone()),
        }
    }
    if !snapshot.abilities.related_information {
        notes.extend(related.drain(..).map(|(location, text)| format!("{}: {text}", snapshot.short_name(&location))));
    }
    for line in notes.iter().chain(&finding.notes).chain(&finding.help) {
        let _ = write!(message, "\n{line}");
    }
    let severity = match finding.severity {
        // The editor's checks get little effort, so running out of it is no fault of the model.
        _ if finding.code == Code::Undecided => DiagnosticSeverity::INFORMATION,
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
        Severity::Note => DiagnosticSeverity::INFORMATION,
    };
    let related =
        related.into_iter().map(|(location, text)| DiagnosticRelatedInformation { location, message: text.clone() });
    let is_unnecessary = finding.code == Code::Redundant && snapshot.abilities.diagnostic_tags;
    let range = snapshot.text().range(shown_at(snapshot, finding.place));
    Diagnostic {
        related_information: Some(related.collect::<Vec<_>>()).filter(|related| !related.is_empty()),
        tags: is_unnecessary.then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..diagnostic(range, severity, finding.code.as_str(), message)
    }
}

/// A place in another file is shown on the `include` that names the file, or else on the first one.
pub fn shown_at(snapshot: &Snapshot, place: Place) -> Span {
    if place.file == FileId::MAIN {
        return place.span;
    }
    let mut includes = snapshot.items().iter().filter_map(|item| match &item.kind {
        ItemKind::Include(name) => Some(name),
        _ => None,
    });
    let path = &snapshot.sources().file(place.file).path;
    let naming = includes.clone().find(|name| std::path::Path::new(&name.text).file_name() == path.file_name());
    naming.or(includes.next()).map(|name| name.span).unwrap_or_default()
}
