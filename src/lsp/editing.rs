//! Help with writing a model, in the protocol's types.

use lsp_types::{
    self as lsp, CompletionItem, CompletionItemKind, CompletionList, CompletionTextEdit, Documentation,
    InsertTextFormat, ParameterInformation, ParameterLabel, Range, SignatureInformation, TextEdit, WorkspaceEdit,
};

use super::commands::live_session;
use super::document::Current;
use super::rpc::{Error, Result};
use super::snapshot::Snapshot;
use crate::ide::{Completion, CompletionKind, Signature, SymbolKind};
use crate::session;
use crate::syntax::{self, Span};

/// A longer list is narrowed to the word so far, and asked for again as the word grows.
const MOST_COMPLETIONS: usize = 200;

pub fn completions(snapshot: &Snapshot, offset: usize) -> CompletionList {
    let mut found = snapshot.index().completions(offset);
    let is_incomplete = found.len() > MOST_COMPLETIONS;
    if is_incomplete {
        let typed = |it: &Completion| snapshot.source_of(Span::new(it.span.start.min(offset), offset));
        found.retain(|it| has_in_order(&it.label, typed(it)));
        found.sort_by_key(|it| !it.label.starts_with(typed(it)));
        found.truncate(MOST_COMPLETIONS);
    }
    let items = found.into_iter().enumerate().map(|(rank, completion)| completion_item(snapshot, rank, completion));
    CompletionList { is_incomplete, items: items.collect() }
}

fn has_in_order(label: &str, typed: &str) -> bool {
    let mut letters = label.chars();
    typed.chars().all(|wanted| letters.any(|letter| letter.eq_ignore_ascii_case(&wanted)))
}

fn completion_item(snapshot: &Snapshot, rank: usize, completion: Completion) -> CompletionItem {
    let kind = match completion.kind {
        CompletionKind::Symbol(SymbolKind::Variable | SymbolKind::Local | SymbolKind::Placeholder) => {
            CompletionItemKind::VARIABLE
        }
        CompletionKind::Symbol(SymbolKind::Parameter) => CompletionItemKind::CONSTANT,
        CompletionKind::Symbol(SymbolKind::EnumMember) => CompletionItemKind::ENUM_MEMBER,
        CompletionKind::Symbol(SymbolKind::Enum) => CompletionItemKind::ENUM,
        CompletionKind::Symbol(SymbolKind::Function) => CompletionItemKind::FUNCTION,
        CompletionKind::Keyword => CompletionItemKind::KEYWORD,
        CompletionKind::Snippet => CompletionItemKind::SNIPPET,
    };
    let snippet = completion.snippet.filter(|_| snapshot.abilities.snippets);
    CompletionItem {
        label: completion.label,
        kind: Some(snapshot.abilities.completion_kinds.choose(&[kind, CompletionItemKind::VALUE])),
        detail: Some(completion.detail).filter(|detail| !detail.is_empty()),
        sort_text: Some(format!("{rank:04}")),
        insert_text_format: snippet.is_some().then_some(InsertTextFormat::SNIPPET),
        text_edit: Some(CompletionTextEdit::Edit(TextEdit::new(
            snapshot.text().range(completion.span),
            snippet.unwrap_or(completion.text),
        ))),
        ..CompletionItem::default()
    }
}

pub fn signature_help(snapshot: &Snapshot, offset: usize) -> Option<lsp::SignatureHelp> {
    let help = snapshot.index().signature_help(offset)?;
    let information = |Signature { label, parameters, documentation }| {
        let units = |offset| snapshot.abilities.encoding.length(&label[..offset]);
        let parameter = |span: Span| ParameterInformation {
            label: if snapshot.abilities.label_offsets {
                ParameterLabel::LabelOffsets([units(span.start), units(span.end)])
            } else {
                ParameterLabel::Simple(label[span.range()].to_owned())
            },
            documentation: None,
        };
        SignatureInformation {
            parameters: Some(parameters.into_iter().map(parameter).collect()),
            documentation: (!documentation.is_empty()).then_some(Documentation::String(documentation)),
            active_parameter: None,
            label,
        }
    };
    Some(lsp::SignatureHelp {
        signatures: help.signatures.into_iter().map(information).collect(),
        active_signature: Some(help.active_signature as u32),
        active_parameter: Some(help.active_parameter as u32),
    })
}

pub fn prepare_rename(snapshot: &Snapshot, offset: usize) -> Result<Range> {
    snapshot.index().prepare_rename(offset).map(|span| snapshot.text().range(span)).map_err(Error::failed)
}

/// The answers file learns of the new name first. If it cannot, nothing is renamed.
pub fn rename(current: &Current, offset: usize, new_name: &str) -> Result<WorkspaceEdit> {
    let snapshot = &current.snapshot;
    let rename = snapshot.index().rename(offset, new_name).map_err(Error::failed)?;
    if !matches!(rename.kind, SymbolKind::Local | SymbolKind::Placeholder)
        && let Some(model) = snapshot.includer()
    {
        let name = model.file_name().unwrap_or_default().display();
        return Err(Error::failed(format!(
            "{name} includes this file. Rename from there, so that it and its answers follow."
        )));
    }
    if !matches!(rename.kind, SymbolKind::Function | SymbolKind::Local | SymbolKind::Placeholder)
        && rename.old != rename.new
    {
        let (old, new) = (syntax::name_text(&rename.old), syntax::name_text(&rename.new));
        let recorded = match (live_session(current), &snapshot.buffer.path) {
            (Some(session), _) => session.rename(old, new),
            (None, Some(path)) => session::rename(path, snapshot.text().source(), old, new),
            (None, None) => Ok(()),
        };
        recorded
            .map_err(|refusal| Error::failed(format!("The recorded answers cannot follow the new name: {refusal}")))?;
    }
    Ok(snapshot.edit(rename.edits))
}

/// `None` for a text with syntax errors. Replaces only the lines that differ, so that cursors and marks stay.
pub fn format(snapshot: &Snapshot) -> Option<Vec<TextEdit>> {
    let old = &**snapshot.text().source();
    let new = syntax::format(old).ok()?;
    if new == old {
        return Some(Vec::new());
    }
    fn same_length<'a>(pairs: impl Iterator<Item = (&'a str, &'a str)>) -> usize {
        pairs.take_while(|(a, b)| a == b).map(|(line, _)| line.len()).sum()
    }
    let head = same_length(old.split_inclusive('\n').zip(new.split_inclusive('\n')));
    let tail = same_length(old[head..].split_inclusive('\n').rev().zip(new[head..].split_inclusive('\n').rev()));
    Some(vec![snapshot.text().edit(Span::new(head, old.len() - tail), &new[head..new.len() - tail])])
}
