//! Findings that need no solver.

use itertools::Itertools;

use super::{Code, Finding, abridged};
use crate::basis::Sketch;
use crate::model::Model;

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
    model.goal.iter().flat_map(|goal| goal.term.scope()).for_each(|var| is_mentioned[var.index()] = true);
    let free = model
        .variables
        .iter()
        .zip(is_mentioned)
        .filter(|(it, mentioned)| !mentioned && !it.is_hidden && it.domain.size() > 1);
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

pub fn barren_entries(model: &Sketch) -> impl Iterator<Item = Finding> {
    let entries = model.entries().iter().zip(&model.basis.shares);
    entries.filter(|(entry, share)| share.candidates == 0 && !share.repeats && !entry.is_common()).map(|(entry, _)| {
        Finding::new(Code::NoCandidates, entry.place, "this language entry gives no candidate")
            .with_help("either no variables fit it, or it always or never holds on them")
    })
}
