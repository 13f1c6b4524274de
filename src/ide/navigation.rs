//! Definition and references.

use std::path::Path;

use super::symbols::SymbolId;
use super::{Index, SymbolKind};
use crate::model::{FileId, Place};
use crate::syntax::Span;
use crate::syntax::ast::ItemKind;

pub struct Reference {
    pub place: Place,
    /// It declares or assigns the name.
    pub is_definition: bool,
}

impl Index {
    /// On an `include`, the start of that file.
    pub fn definition(&self, offset: usize) -> Option<Place> {
        let Some(occurrence) = self.occurrence_at(offset) else { return self.included_file(offset) };
        let symbol = &self.symbols.all[occurrence.symbol?];
        let here = Place { file: FileId::MAIN, span: occurrence.span };
        let overload = if symbol.kind != SymbolKind::Function {
            None
        } else if occurrence.is_definition {
            symbol.sites.iter().find(|site| site.name == here)
        } else {
            let arguments = self.argument_count(occurrence.span);
            symbol.sites.iter().find(|&&site| self.parameter_count(site) == arguments)
        };
        Some(overload.unwrap_or(&symbol.sites[0]).name)
    }

    /// In all files. Those in the main file are the highlights.
    pub fn references(&self, offset: usize) -> Vec<Reference> {
        let symbol = self.occurrence_at(offset).and_then(|occurrence| occurrence.symbol);
        symbol.map(|symbol| self.references_to(symbol)).unwrap_or_default()
    }

    /// In order of place.
    pub(super) fn references_to(&self, symbol: SymbolId) -> Vec<Reference> {
        let in_files = (0..).map(FileId).zip(&self.occurrences).flat_map(|(file, all)| {
            let uses = all.iter().filter(move |occurrence| occurrence.symbol == Some(symbol));
            uses.map(move |o| Reference { place: Place { file, span: o.span }, is_definition: o.is_definition })
        });
        in_files.collect()
    }

    fn included_file(&self, offset: usize) -> Option<Place> {
        let ItemKind::Include(path) = &self.item_at(offset)?.kind else { return None };
        // Whichever way the loader spells the path, it ends with the part after the last `..`.
        let tail = Path::new(path.text.rsplit("../").next()?.trim_start_matches("./"));
        let files = (0..).map(FileId).zip(&self.sources.files).skip(1);
        let beside = self.sources.main().path.with_file_name(&path.text);
        let (file, _) =
            files.filter(|(_, file)| file.path.ends_with(tail)).min_by_key(|(_, file)| file.path != beside)?;
        path.span.touches(offset).then_some(Place { file, span: Span::default() })
    }
}
