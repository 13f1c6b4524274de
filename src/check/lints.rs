//! Findings that need no solver.

use itertools::Itertools;

use super::{Code, Finding, abridged};
use crate::files::line_end;
use crate::model::{FileId, Fix, Model, Place, Sources};
use crate::syntax::Span;
use crate::syntax::ast::ItemKind;

/// One finding for each declaration with variables that no constraint mentions.
pub fn unconstrained(model: &Model) -> Vec<Finding> {
    let items = || model.known.iter().chain(&model.learned);
    // A model that is yet to be learned from nothing is meant to be like that.
    if model.language.is_some() && items().all(|item| item.is_declaration) {
        return Vec::new();
    }
    let mut is_mentioned = vec![false; model.variables.len()];
    for var in items().flat_map(|item| &item.parts).flat_map(|part| &part.scope) {
        is_mentioned[var.index()] = true;
    }
    let free = model.variables.iter().zip(is_mentioned).filter(|(it, mentioned)| !mentioned && it.domain.size() > 1);
    let by_declaration = free.map(|(variable, _)| variable).chunk_by(|variable| variable.array);
    let findings = by_declaration.into_iter().map(|(array, variables)| {
        let variables = variables.collect_vec();
        let names = abridged(variables.iter().map(|variable| format!("`{}`", variable.name)), variables.len());
        let title = format!("{names} {} unconstrained", if variables.len() == 1 { "is" } else { "are" });
        Finding::new(Code::Unconstrained, model.arrays[array].place, title)
            .with_help("any value will do; if a constraint is missing, add it or run `quacq learn`")
    });
    findings.collect()
}

pub fn barren_entries(model: &Model) -> impl Iterator<Item = Finding> {
    let entries = model.language.iter().flat_map(|language| &language.entries);
    entries.filter(|entry| entry.candidates == 0 && !entry.repeats).map(|entry| {
        Finding::new(Code::NoCandidates, entry.place, "this language entry gives no candidate")
            .with_help("either no variables fit it, or it always or never holds on them")
    })
}

/// Why a model cannot be learned, with the fix. A finished model needs no language, so `quick` leaves this out.
pub fn missing_language(sources: &Sources) -> Option<Finding> {
    let mut items = sources.files.iter().flat_map(|file| &file.parsed.tree.items);
    if items.any(|item| matches!(item.kind, ItemKind::Language(_))) {
        return None;
    }
    let main = sources.main();
    let text = &main.text;
    let mut block = "\nlanguage {\n  comparisons;\n}\n".to_owned();
    if !text.is_empty() && !text.ends_with(['\n', '\r']) {
        block.insert(0, '\n');
    }
    // MiniZinc lets the last item go without its semicolon.
    let last = main.parsed.tree.items.last().map(|item| item.span).filter(|span| !text[span.range()].ends_with(';'));
    let start = last.map_or(text.len(), |span| span.end);
    let ending = if last.is_some() { ";" } else { "" };
    let fix = Fix {
        title: "Add a `language` block".to_owned(),
        span: Span::new(start, text.len()),
        text: format!("{ending}{}{}", &text[start..], block.replace('\n', line_end(text))),
    };
    let place = Place { file: FileId::MAIN, span: Span::default() };
    let finding = Finding::new(Code::NoLanguage, place, "the model has no `language` block")
        .with_help("say what a missing constraint may look like, such as `language { comparisons; }`");
    Some(Finding { fix: Some(fix), ..finding })
}
