//! Code actions and code lenses. Both follow the server's state, never the diagnostics that the client sends back.

use itertools::Itertools;
use lsp_types::{CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, CodeLens, Command};
use serde_json::json;

use super::control::Control;
use super::document::Current;
use super::snapshot::{Snapshot, in_main};
use super::view::View;
use super::{answering, commands, data, diagnostics, writer};
use crate::check::Finding;
use crate::model::Place;
use crate::syntax::Span;

fn controls(current: &Current, view: &View) -> Vec<Control> {
    let narrowed = |id| current.run.as_ref()?.narrowed.filter(|&(its_id, _)| its_id == id).map(|(_, range)| range);
    let answers = view.question.as_ref().map(|question| answering::controls(question, narrowed(question.asked.id)));
    let mut controls = answers.unwrap_or_default();
    let plain = |title: &str, name| Control::new(title, name, json!({}));
    for entry in &view.proposals {
        let control =
            Control::new(format!("Add `{entry}` to the language"), commands::ADD_ENTRY, json!({"entry": entry}));
        controls.push(control.with_lens(format!("Add {entry}")));
    }
    if view.has_skipped {
        controls.push(plain("Ask the skipped questions again", commands::START).with_lens("Ask again"));
    }
    if view.is_running() {
        controls.extend(view.can_undo().then(|| plain("Undo the last answer", commands::UNDO).with_lens("Undo")));
        controls.push(plain("Stop learning", commands::STOP).with_lens("Stop"));
        controls.push(plain("Show me a solution of the model so far", commands::SHOW_SOLUTION));
    } else if current.snapshot.can_be_learned() {
        let start = plain("Start learning: complete this model by answering questions", commands::START);
        controls.push(start.with_lens("Start learning"));
    }
    controls
}

fn data_choices(snapshot: &Snapshot) -> impl Iterator<Item = Control> {
    let data = snapshot.data();
    let others = data.choices.iter().filter(|&path| snapshot.can_be_learned() && !data.files.contains(path));
    others.map(|path| {
        let title = format!("Learn with the data in {}", data::name(path));
        Control::new(title, commands::USE_DATA, json!({"files": [path.to_string_lossy()]}))
    })
}

/// Says which data is in use, and offers the others.
fn data_lens(snapshot: &Snapshot) -> Option<Control> {
    let data = snapshot.data();
    let word = if data.is_lacking() { "Choose data".to_owned() } else { format!("Data: {}", data.names()) };
    (data.is_needed && snapshot.can_be_learned())
        .then(|| Control::new("", commands::USE_DATA, json!({})).with_lens(word))
}

pub fn lenses(current: &Current) -> Vec<CodeLens> {
    let snapshot = &current.snapshot;
    let range = snapshot.text().range(snapshot.anchor());
    let lens = |control: Control| {
        let command = Control { title: control.lens.clone()?, ..control }.into_command(snapshot);
        Some(CodeLens { range, command: Some(command), data: None })
    };
    controls(current, &View::of(current)).into_iter().chain(data_lens(snapshot)).filter_map(lens).collect()
}

fn action(title: impl Into<String>) -> CodeAction {
    CodeAction { title: title.into(), kind: Some(CodeActionKind::QUICKFIX), ..CodeAction::default() }
}

fn command_action(command: Command) -> CodeAction {
    CodeAction { command: Some(command.clone()), ..action(command.title) }
}

pub fn actions(current: &Current, params: &CodeActionParams) -> Vec<CodeActionOrCommand> {
    let is_wanted = |kind: &CodeActionKind| [CodeActionKind::QUICKFIX, CodeActionKind::EMPTY].contains(kind);
    if params.context.only.as_ref().is_some_and(|kinds| !kinds.is_empty() && !kinds.iter().any(is_wanted)) {
        return Vec::new();
    }
    let (snapshot, view) = (&current.snapshot, View::of(current));
    let span = snapshot.text().span(params.range);
    let controls = controls(current, &view).into_iter().chain(data_choices(snapshot));
    let controls = controls.map(|control| command_action(control.into_command(snapshot))).collect_vec();
    let mut local = fixes(current, span);
    local.extend(on_learned_item(snapshot, span));
    local.extend(unwritten(current));
    let actions = if view.question.is_some() || !view.proposals.is_empty() {
        // VS Code would sort preferred actions, and those for a diagnostic, above the answers.
        let local = local.into_iter().map(|action| CodeAction { diagnostics: None, is_preferred: None, ..action });
        controls.into_iter().chain(local).collect()
    } else {
        [local, controls].concat()
    };
    if snapshot.abilities.action_literals {
        actions.into_iter().map(CodeActionOrCommand::CodeAction).collect()
    } else {
        actions.into_iter().filter_map(|action| action.command).map(CodeActionOrCommand::Command).collect()
    }
}

fn meets(a: Span, b: Span) -> bool {
    a.start <= b.end && b.start <= a.end
}

fn fixes(current: &Current, span: Span) -> Vec<CodeAction> {
    let snapshot = &current.snapshot;
    let fix = |finding: &Finding| {
        let fix = finding.fix.as_ref()?;
        let edit = snapshot.edit([(Place { span: fix.span, ..finding.place }, &fix.text)]);
        Some(CodeAction { edit: Some(edit), ..action(&fix.title) })
    };
    let lines = snapshot.text().whole_lines(span);
    let findings = current.quick.as_ref().unwrap_or_else(|| snapshot.problems()).iter().chain(current.deep.iter());
    let findings = findings.filter(|finding| diagnostics::is_ours_to_show(snapshot, finding));
    let near = findings.map(|finding| (finding, diagnostics::shown_at(snapshot, finding.place)));
    let near = near.filter(|&(_, shown)| meets(shown, lines)).sorted_by_key(|&(_, shown)| !meets(shown, span));
    let fixes = near.filter_map(|(finding, _)| {
        Some(CodeAction {
            diagnostics: Some(vec![diagnostics::of_finding(snapshot, finding)]),
            is_preferred: snapshot.abilities.preferred_actions.then_some(true),
            ..fix(finding)?
        })
    });
    fixes.collect()
}

fn on_learned_item(snapshot: &Snapshot, span: Span) -> Vec<CodeAction> {
    let Some((item, body)) = snapshot.learned_items().find(|&(item, _)| meets(item, span)) else { return Vec::new() };
    let source = snapshot.source_of(item);
    let head = source[..source.rfind(body).unwrap_or_default()].trim_end();
    let adoption = snapshot.edit([(in_main(Span::new(item.start, item.start + head.len())), "constraint")]);
    let on_item =
        |title, name| command_action(Control::new(title, name, json!({"item": source})).into_command(snapshot));
    vec![
        CodeAction { edit: Some(adoption), ..action("Adopt this learned item as a constraint") },
        on_item("Retract this learned item and the answers that forced it", commands::RETRACT),
        on_item("Show the answers behind this learned item", commands::EXPLAIN),
    ]
}

/// The way in for learned items when the client applies no edit of the server's own.
fn unwritten(current: &Current) -> Option<CodeAction> {
    current.run.as_ref().filter(|run| run.is_unwritten)?;
    let edits = writer::pending(current).filter(|edits| !edits.is_empty())?;
    Some(CodeAction {
        edit: Some(writer::workspace_edit(&current.snapshot, &edits)),
        ..action("Write what was learned")
    })
}
