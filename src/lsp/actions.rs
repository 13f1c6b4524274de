//! Code actions and code lenses. Both follow the server's state, never the diagnostics that the client sends back.

use itertools::Itertools;
use serde_json::{Value, json};
use tower_lsp::lsp_types::{CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, CodeLens, Command};

use super::document::Current;
use super::run::{OpenQuestion, View};
use super::snapshot::{Snapshot, in_main};
use super::{commands, diagnostics, writer};
use crate::check::Finding;
use crate::learn::{Purpose, Question};
use crate::model::Place;
use crate::syntax::Span;

/// The largest example for which each variable and each pair is offered as the reason for a no.
const SMALL_EXAMPLE: usize = 5;

/// A command, with a word for its lens and a sentence for its action.
struct Control {
    word: Option<String>,
    command: Command,
}

fn command(snapshot: &Snapshot, title: impl Into<String>, name: &str, mut argument: Value) -> Command {
    argument["uri"] = json!(snapshot.buffer.uri);
    Command::new(title.into(), name.to_owned(), Some(vec![argument]))
}

fn controls(snapshot: &Snapshot, view: &View) -> Vec<Control> {
    let mut controls = view.question.as_ref().map(|question| answers(snapshot, question)).unwrap_or_default();
    let mut add = |word: &str, title: &str, name, argument| {
        controls.push(Control { word: Some(word.to_owned()), command: command(snapshot, title, name, argument) });
    };
    for entry in &view.proposals {
        let title = format!("Add `{entry}` to the language");
        add(&format!("Add {entry}"), &title, commands::ADD_ENTRY, json!({"entry": entry}));
    }
    if view.has_skipped {
        add("Ask again", "Ask the skipped questions again", commands::START, json!({}));
    }
    if view.is_running() {
        if view.can_undo() {
            add("Undo", "Undo the last answer", commands::UNDO, json!({}));
        }
        add("Stop", "Stop learning", commands::STOP, json!({}));
    } else if snapshot.has_language() {
        add("Start learning", "Start learning: complete this model by answering questions", commands::START, json!({}));
    }
    controls
}

/// The first title holds the question, since the list of actions may be all that an editor shows.
fn answers(snapshot: &Snapshot, question: &OpenQuestion) -> Vec<Control> {
    let OpenQuestion { asked, model, layout } = question;
    let subject = &layout.subject;
    let (yes, no) = match asked.question {
        Question::Rule(_) => (format!("Yes, this is always so: {subject}"), "No, there is an exception"),
        _ if layout.abridged => {
            (format!("Yes, {subject} are acceptable (hover to see them)"), "No, something is wrong")
        }
        _ => (format!("Yes, this is acceptable: {subject}"), "No, something is wrong"),
    };
    let remark = if asked.purpose == Purpose::Recheck { " (asked again: the answers conflict)" } else { "" };
    let plain = [("Yes", yes + remark), ("No", no.to_owned()), ("Skip", "Skip this question".to_owned())];
    let plain = plain.map(|(word, title)| Control {
        word: Some(word.to_owned()),
        command: command(snapshot, title, commands::ANSWER, json!({"id": asked.id, "answer": word.to_lowercase()})),
    });
    let names = match &asked.question {
        Question::Example(example) if example.len() <= SMALL_EXAMPLE => {
            example.vars().map(|var| &model.variables[var.index()].name).collect()
        }
        _ => Vec::new(),
    };
    let sizes = [2, 1].into_iter().filter(|&size| size < names.len());
    let reasons = sizes.flat_map(|size| names.iter().combinations(size)).map(|variables| {
        let alone = if variables.len() == 1 { " alone" } else { "" };
        let title = format!("No, because of {}{alone}", variables.iter().join(" and "));
        let argument = json!({"id": asked.id, "answer": "no", "variables": variables});
        Control { word: None, command: command(snapshot, title, commands::ANSWER, argument) }
    });
    plain.into_iter().chain(reasons).collect()
}

pub fn lenses(current: &Current) -> Vec<CodeLens> {
    let snapshot = &current.snapshot;
    let range = snapshot.text().range(snapshot.anchor());
    let lens = |Control { word, command }| {
        Some(CodeLens { range, command: Some(Command { title: word?, ..command }), data: None })
    };
    controls(snapshot, &View::of(current)).into_iter().filter_map(lens).collect()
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
    let controls = controls(snapshot, &view).into_iter().map(|control| command_action(control.command)).collect_vec();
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
    let Some(item) = snapshot.learned_items().find(|&item| meets(item, span)) else { return Vec::new() };
    let keyword = Span::new(item.start, item.start + "learned".len());
    let adoption = snapshot.edit([(in_main(keyword), "constraint")]);
    let on_item =
        |title, name| command_action(command(snapshot, title, name, json!({"item": snapshot.source_of(item)})));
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
