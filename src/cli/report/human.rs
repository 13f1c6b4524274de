//! A finding with the lines of the model that it is about.

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use itertools::Itertools;

use super::{Location, Report};
use crate::check::{Severity, counted};
use crate::files::printable;

/// The most related places that are drawn. The other formats list them all.
const DRAWN: usize = 30;

/// With colours, which the stream removes where they are not wanted.
pub fn render(report: &Report) -> String {
    let level = match report.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let mut group = Group::with_title(level.primary_title(one_line(&report.title)).id(report.code.as_str()));
    let (in_sources, in_answers): (Vec<_>, Vec<_>) = report.related.iter().partition(|(it, _)| it.source.is_some());

    let related = in_sources.iter().take(DRAWN).map(|(location, label)| (location, Some(&label[..])));
    let marks = [(&report.location, None)].into_iter().chain(related).collect_vec();
    for path in marks.iter().map(|(location, _)| &location.path).unique() {
        let in_file = marks.iter().copied().filter(|(location, _)| location.path == *path).collect_vec();
        group = match snippet(&in_file) {
            Some(snippet) => group.element(snippet.path(one_line(path))),
            None => group.element(Origin::path(one_line(path)).line(report.location.start.line)),
        };
    }

    let undrawn = in_sources.len().checked_sub(DRAWN).filter(|&count| count > 0);
    let undrawn = undrawn.map(|count| format!("{} not shown; `--format json` lists them all", counted(count, "place")));
    let answers =
        in_answers.iter().map(|(location, text)| format!("{}:{}: {text}", location.path, location.start.line));
    let notes = undrawn.into_iter().chain(answers).chain(report.notes.iter().cloned());
    let notes = notes.map(|note| Level::NOTE.message(one_line(&note)));
    let help = report.help.iter().map(|help| Level::HELP.message(one_line(help)));
    Renderer::styled().render(&[group.elements(notes.chain(help))])
}

/// On a line of its own, a user's text could pass for a command to a CI runner.
fn one_line(text: &str) -> String {
    printable(text).replace('\n', "\\n")
}

/// The lines of one file from its first mark to its last. The mark without a label is the finding's own.
fn snippet<'a>(marks: &[(&'a Location, Option<&str>)]) -> Option<Snippet<'a, Annotation<'a>>> {
    let (lines, _) = marks.first()?.0.source.as_ref()?;
    let first = marks.iter().map(|(location, _)| location.start.line).min()?;
    let last = marks.iter().map(|(location, _)| location.end.line).max()?;
    let start = lines.starts[first - 1];
    let text = &lines.text[start..lines.starts.get(last).copied().unwrap_or(lines.text.len())];
    // The renderer does not take a lone carriage return for a line end.
    let text = if text.contains('\n') { text.to_owned() } else { text.replace('\r', "\n") };
    // Nor does it defuse the upper control characters. The stand-in has their length, so spans stay right.
    let text = text.replace(|character| ('\u{80}'..='\u{9f}').contains(&character), "¿");
    let annotations = marks.iter().filter_map(|&(location, label)| {
        let span = location.source.as_ref()?.1;
        let kind = if label.is_some() { AnnotationKind::Context } else { AnnotationKind::Primary };
        Some(kind.span(span.start - start..span.end - start).label(label.map(one_line)))
    });
    Some(Snippet::source(text).line_start(first).annotations(annotations))
}
