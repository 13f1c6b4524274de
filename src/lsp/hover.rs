//! Hovers and inlay hints: names, entries, learned items and the open question.

use std::sync::Arc;
use std::time::Duration;

use itertools::Itertools;
use lsp_types::{
    Hover, HoverContents, InlayHint, InlayHintLabel, InlayHintTooltip, MarkupContent, MarkupKind, Position, Range,
};

use super::document::{Current, Document};
use super::rpc::Result;
use super::snapshot::Snapshot;
use super::view::{OpenQuestion, View};
use super::{in_background, insight};
use crate::learn::Question;
use crate::model::Example;
use crate::session::layout::{self, Layout, list_values};
use crate::syntax::ast::{ItemKind, Name};
use crate::syntax::{Span, quote_name};

/// How long a hover waits for fresh figures when it has older ones to show, and when it has none.
const SHORT_WAIT: Duration = Duration::from_millis(10);
const LONG_WAIT: Duration = Duration::from_secs(1);
const VALUES_IN_A_HINT: usize = 8;

/// Paragraphs in Markdown or plain text. Whatever is put in stays text.
struct Page {
    is_markdown: bool,
    paragraphs: Vec<String>,
}

impl Page {
    fn new(snapshot: &Snapshot) -> Self {
        Self { is_markdown: snapshot.abilities.markdown_hover, paragraphs: Vec::new() }
    }

    fn code(&mut self, language: &str, code: &str) {
        let longest = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
        let fence = "`".repeat(longest.max(2) + 1);
        if !code.is_empty() {
            let block = if self.is_markdown { format!("{fence}{language}\n{code}\n{fence}") } else { code.to_owned() };
            self.paragraphs.push(block);
        }
    }

    fn text(&mut self, text: &str) {
        let lines = text.lines().filter(|line| !line.is_empty());
        self.paragraphs.extend(lines.map(|line| if self.is_markdown { escape(line) } else { line.to_owned() }));
    }

    fn question(&mut self, view: &View, question: &OpenQuestion) {
        self.text(&format!("{}: {}", view.message, question.layout.heading));
        self.code("text", &question.layout.lines.join("\n"));
        self.text(&question.layout.hint);
        if !view.conflict.is_empty() {
            self.text(&format!("{}:", view.conflict_heading()));
            self.code("text", &view.conflict.join("\n"));
        }
    }

    fn finish(self) -> Option<MarkupContent> {
        let kind = if self.is_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
        (!self.paragraphs.is_empty()).then(|| MarkupContent { kind, value: self.paragraphs.join("\n\n") })
    }
}

/// Keeps code spans, in which nothing has a meaning, and takes the meaning from everything else.
fn escape(line: &str) -> String {
    let pieces = line.split('`').collect_vec();
    let has_spans = pieces.len() % 2 == 1 && !line.contains("``");
    let mut escaped = String::new();
    for (at, piece) in pieces.iter().enumerate() {
        if at > 0 {
            escaped += if has_spans { "`" } else { "\\`" };
        }
        for c in piece.chars() {
            if !(has_spans && at % 2 == 1) && "\\*_[]<>&#~|$".contains(c) {
                escaped.push('\\');
            }
            escaped.push(c);
        }
    }
    escaped
}

pub async fn hover(document: Arc<Document>, position: Position) -> Result<Option<Hover>> {
    let mut current = document.current();
    let snapshot = current.snapshot.clone();
    let offset = snapshot.text().offset(position);
    if current.is_insight_due {
        let parsed = snapshot.clone();
        if let Some(span) = in_background(move || noted_at(&parsed, offset)).await? {
            let has_older = current.insight.note(snapshot.source_of(span)).is_some();
            let later = insight::wait_for(&document, if has_older { SHORT_WAIT } else { LONG_WAIT }).await;
            current = Current { snapshot, ..later };
        }
    }
    in_background(move || hover_at(&current, offset)).await
}

/// The language entry or `learned` item at `offset`.
fn noted_at(snapshot: &Snapshot, offset: usize) -> Option<Span> {
    snapshot.items().iter().filter(|item| item.span.touches(offset)).find_map(|item| match &item.kind {
        ItemKind::Learned(_) => Some(item.span),
        ItemKind::Language(language) => language.entries.iter().map(|it| it.span).find(|span| span.touches(offset)),
        _ => None,
    })
}

fn hover_at(current: &Current, offset: usize) -> Option<Hover> {
    let (snapshot, view) = (&current.snapshot, View::of(current));
    let mut page = Page::new(snapshot);
    let mut span = None;
    if let Some(question) = view.question.as_ref().filter(|_| snapshot.anchor().touches(offset)) {
        page.question(&view, question);
        return finish(snapshot, page, Some(snapshot.anchor()));
    }
    if !snapshot.buffer.is_guest
        && let Some(hover) = snapshot.index().hover(offset, current.model.as_ref().map(|sketch| &*sketch.model))
    {
        page.code("quacq", &hover.code);
        page.text(&hover.text);
        span = Some(hover.span);
    }
    if let Some(noted) = noted_at(snapshot, offset)
        && let Some(note) = current.insight.note(snapshot.source_of(noted))
    {
        page.text(&note.summary);
        page.code("text", &note.details.join("\n"));
        span = span.or(Some(noted));
    }
    if let Some(question) = &view.question {
        // Without a plug-in, hover is the way to see a large example from wherever the cursor is.
        let is_only_view = !snapshot.abilities.question_view;
        if is_only_view || in_play(snapshot, question).any(|(_, name, _)| name.span.touches(offset)) {
            page.question(&view, question);
        }
    }
    finish(snapshot, page, span)
}

fn finish(snapshot: &Snapshot, page: Page, span: Option<Span>) -> Option<Hover> {
    Some(Hover { contents: HoverContents::Markup(page.finish()?), range: span.map(|span| snapshot.text().range(span)) })
}

/// Each declaration of variables that the example has values for, with its name and those values.
fn in_play<'a>(snapshot: &'a Snapshot, question: &'a OpenQuestion) -> impl Iterator<Item = (Span, &'a Name, Example)> {
    let model = &question.model;
    let pairs = match &question.asked.question {
        Question::Example(example) => example.pairs(),
        _ => &[],
    };
    let mut by_array =
        pairs.iter().into_group_map_by(|(var, _)| &model.arrays[model.variables[var.index()].array].name);
    snapshot.items().iter().filter_map(move |item| {
        let ItemKind::Declaration(declaration) = &item.kind else { return None };
        let values = by_array.remove(&quote_name(&declaration.name.text).into_owned())?;
        Some((item.span, &declaration.name, values.into_iter().copied().collect()))
    })
}

pub fn inlay_hints(current: &Current, range: Range) -> Vec<InlayHint> {
    let (snapshot, view) = (&current.snapshot, View::of(current));
    let Some(question) = &view.question else { return Vec::new() };
    let wanted = snapshot.text().span(range);
    let hint = |(item, _, values): (Span, &Name, Example)| {
        let first = values.pairs().iter().take(VALUES_IN_A_HINT).copied().collect();
        let mut label = list_values(&question.model, &first);
        if values.len() > VALUES_IN_A_HINT {
            label += &format!(" and {} more", values.len() - VALUES_IN_A_HINT);
        }
        let mut page = Page::new(snapshot);
        page.code("text", &Layout::new(&question.model, &Question::Example(values), layout::WIDTH).lines.join("\n"));
        InlayHint {
            position: snapshot.text().position(item.end),
            label: InlayHintLabel::String(label),
            kind: None,
            text_edits: None,
            tooltip: page.finish().map(InlayHintTooltip::MarkupContent),
            padding_left: Some(true),
            padding_right: None,
            data: None,
        }
    };
    in_play(snapshot, question).filter(|(item, ..)| wanted.touches(item.end)).map(hint).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_cannot_become_markup() {
        assert_eq!(escape("'[a](b) <i>' in `x[1] * 2`"), r"'\[a\](b) \<i\>' in `x[1] * 2`");
        assert_eq!(escape("'`<i>'"), r"'\`\<i\>'");
        let mut page = Page { is_markdown: true, paragraphs: Vec::new() };
        page.code("text", "'```'");
        assert_eq!(page.finish().unwrap().value, "````text\n'```'\n````");
    }
}
