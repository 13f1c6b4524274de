//! The `language` block, with its parameters filled in and its placeholders left open.

use std::sync::Arc;

use itertools::Itertools;

use super::ground::{Eval, Grounder, Template};
use super::limits::Budget;
use super::typing::{self, Notes};
use super::{FileId, Kind, Model, Place, VarId};
use crate::syntax::{Span, ast};

#[derive(Clone, Debug)]
pub struct Language {
    pub file: FileId,
    pub keyword: Span,
    pub entries: Vec<Entry>,
}

#[derive(Clone, Debug)]
pub struct Entry {
    /// Without the `;`.
    pub place: Place,
    pub kind: EntryKind,
}

#[derive(Clone, Debug)]
pub enum EntryKind {
    /// `common`, whose rules are searched for and not listed.
    Common,
    /// `comparisons`
    Comparisons,
    Written {
        templates: Vec<Template>,
        /// Each way to give types to the placeholders that have no `in`.
        typings: Vec<Vec<Kind>>,
    },
}

/// The variables of each type that questions are about, ascending.
pub type VariablesByKind = Vec<(Kind, Arc<[VarId]>)>;

impl Entry {
    pub(super) fn ground(
        model: &Model,
        notes: &Notes,
        (file, entry): (FileId, &ast::Entry),
        by_kind: &VariablesByKind,
        budget: &Budget<'_>,
    ) -> Eval<Self> {
        let (place, typed) = (Place { file, span: entry.span }, &model.environment.typed);
        let kind = if typing::is_common(entry, &typed.names) {
            EntryKind::Common
        } else if typing::is_comparisons(entry) {
            EntryKind::Comparisons
        } else {
            let available = by_kind.iter().map(|(kind, vars)| (*kind, vars.len())).collect_vec();
            let free = typing::placeholder_kinds(typed, &model.sources, (entry, place), &available, budget)?;
            let templates = Grounder::new(model, notes, budget, place).templates(entry, &free.names)?;
            EntryKind::Written { templates, typings: free.choices }
        };
        Ok(Self { place, kind })
    }

    pub fn is_common(&self) -> bool {
        matches!(self.kind, EntryKind::Common)
    }
}

impl Model {
    /// Whether it is learned with the built-in rules: it has no `language` block, or one with the entry `common`.
    pub fn uses_common(&self) -> bool {
        self.language.is_none() || self.entries().iter().any(Entry::is_common)
    }

    pub fn entries(&self) -> &[Entry] {
        self.language.as_ref().map_or(&[], |language| &language.entries)
    }

    pub fn variables_by_kind(&self) -> VariablesByKind {
        let kinds = self.variables.iter().map(|variable| variable.kind);
        let shown = kinds.clone().zip((0..).map(VarId)).filter(|(_, var)| !self.variables[var.index()].is_hidden);
        let mut pools = shown.into_group_map();
        kinds.dedup().filter_map(|kind| Some((kind, pools.remove(&kind)?.into()))).collect()
    }
}
