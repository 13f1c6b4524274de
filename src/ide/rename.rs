//! Rename. It is refused wherever it would change what a name refers to.

use super::symbols::{Namespace, Scope, SymbolId};
use super::{Index, Reference, SymbolKind, library};
use crate::model::Place;
use crate::syntax::{Span, TokenKind, item_keyword, keyword, name_text, quote_name};

pub struct Rename {
    /// As a model writes them, in quotes where they need them.
    pub old: String,
    pub new: String,
    pub kind: SymbolKind,
    /// They may lie in included files too.
    pub edits: Vec<(Place, String)>,
}

impl Index {
    /// The name that `rename` would change, or a sentence on why there is none.
    pub fn prepare_rename(&self, offset: usize) -> Result<Span, String> {
        self.renamable(offset).map(|(span, _)| span)
    }

    pub fn rename(&self, offset: usize, new_name: &str) -> Result<Rename, String> {
        let (_, id) = self.renamable(offset)?;
        let symbol = &self.symbols.all[id];
        let name = valid_name(new_name.trim(), symbol.kind)?;
        let references = self.references_to(id);
        if name != symbol.name && self.clashes(id, name, &references) {
            return Err(format!("`{}` is already in use here.", spelling(name, symbol.kind)));
        }
        let new = spelling(name, symbol.kind);
        let edit =
            |Reference { place, .. }| match self.sources.file(place.file).text[place.span.range()].starts_with('`') {
                false => Ok((place, new.clone())),
                true if TokenKind::of(&format!("`{new}`")).is_some() => Ok((place, format!("`{new}`"))),
                true => Err("The function is called in backticks, where only a plain name can stand.".to_owned()),
            };
        let edits = references.into_iter().map(edit).collect::<Result<_, _>>()?;
        Ok(Rename { old: spelling(&symbol.name, symbol.kind), new, kind: symbol.kind, edits })
    }

    fn renamable(&self, offset: usize) -> Result<(Span, SymbolId), String> {
        let occurrence = self.occurrence_at(offset).filter(|occurrence| !self.is_comparisons(occurrence.span));
        let occurrence = occurrence.ok_or("There is no name here.")?;
        let name = self.name_at(occurrence.span);
        match occurrence.symbol {
            // Without types, the calls of an overload cannot be told from those of the library's function.
            _ if occurrence.namespace == Namespace::Functions && library::function(name).is_some() => {
                Err(format!("`{name}` is a function of the standard library."))
            }
            None => Err(format!("`{name}` is not declared in this model.")),
            Some(symbol) => Ok((occurrence.span, symbol)),
        }
    }

    fn clashes(&self, id: SymbolId, name: &str, references: &[Reference]) -> bool {
        let kind = self.symbols.all[id].kind;
        let is_rival = |other: SymbolId| {
            let other = &self.symbols.all[other];
            other.name == name && other.kind.namespace() == kind.namespace()
        };
        if kind.is_global() && self.symbols.global(kind.namespace(), name).is_some() {
            return true;
        }
        let hides_a_reference = |scope: &Scope| {
            let before = references.partition_point(|reference| reference.place < start_of(scope.place));
            references.get(before).is_some_and(|Reference { place, .. }| {
                place.file == scope.place.file && place.span.start < scope.place.span.end
            })
        };
        let would_hide_a_rival = |Scope { place, .. }: &Scope| {
            let text = &self.sources.file(place.file).text;
            self.occurrences[place.file.0 as usize].iter().any(|occurrence| {
                place.span.range().contains(&occurrence.span.start)
                    && occurrence.namespace == kind.namespace()
                    && name_text(&text[occurrence.span.range()]) == name
            })
        };
        // The names of one generator, as in `i, j in S`.
        let site = self.symbols.all[id].sites[0];
        let is_sibling = |other: SymbolId| {
            let other = self.symbols.all[other].sites[0];
            other.name.file == site.name.file && other.head == site.head
        };
        self.symbols.scopes.iter().any(|scope| match scope.symbol {
            own if own == id => would_hide_a_rival(scope),
            other => is_rival(other) && (is_sibling(other) || hides_a_reference(scope)),
        })
    }
}

fn start_of(place: Place) -> Place {
    Place { span: Span::new(place.span.start, place.span.start), ..place }
}

/// The name without its quotes or `?`.
fn valid_name(typed: &str, kind: SymbolKind) -> Result<&str, String> {
    if kind == SymbolKind::Placeholder {
        let name = typed.strip_prefix('?').unwrap_or(typed);
        return match TokenKind::of(&format!("?{name}")) {
            Some(TokenKind::Placeholder) => Ok(name),
            _ => Err("A placeholder is `?` and a letter, followed by letters, digits or `_`.".to_owned()),
        };
    }
    let name = name_text(typed);
    if keyword(typed).is_some() || item_keyword(name).is_some() || name == "comparisons" {
        Err(format!("`{name}` is a keyword."))
    } else if TokenKind::of(typed) != Some(TokenKind::Name) {
        Err("A name is a letter followed by letters, digits or `_`, or any text in single quotes.".to_owned())
    } else if kind == SymbolKind::Function && library::function(name).is_some() {
        Err(format!("`{name}` is a function of the standard library."))
    } else {
        Ok(name)
    }
}

/// The name as a model writes it.
pub(super) fn spelling(name: &str, kind: SymbolKind) -> String {
    if kind == SymbolKind::Placeholder { format!("?{name}") } else { quote_name(name).into_owned() }
}
