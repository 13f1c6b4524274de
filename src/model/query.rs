//! Names and texts, read against a finished model.

use serde_json::Value as Json;

use super::ground::{Abort, Grounder};
use super::limits::Budget;
use super::{Code, Constraint, Entry, FileId, Kind, Model, Place, Problem, Value, VarId, offset};
use crate::syntax::ast::ItemKind;
use crate::syntax::{self, Span, TokenKind};

impl Model {
    /// By `Variable::name`. Spaces around indices don't matter, nor do quotes around names.
    pub fn variable_named(&self, name: &str) -> Option<VarId> {
        let mut pieces = split_name(name.trim())?.into_iter();
        let name = syntax::name_text(pieces.next()?);
        let arrays = &self.environment.arrays;
        let array = &self.arrays[*arrays.get(name).or_else(|| arrays.get(&*syntax::quote_name(name)))?];
        if pieces.len() != array.dimensions.len() {
            return None;
        }
        let indices = array.dimensions.iter().zip(pieces).map(|(it, piece)| self.parse_value(it.kind, piece));
        Some(VarId(array.first.0 + offset(&array.dimensions, indices)? as u32))
    }

    /// The inverse of `value_text`. Looks at the kind alone, not at a domain.
    pub fn parse_value(&self, kind: Kind, text: &str) -> Option<Value> {
        match kind {
            Kind::Int => text.parse().ok(),
            Kind::Bool => text.parse::<bool>().ok().map(Value::from),
            Kind::Enum(id) => {
                let unquoted = if text.len() > 2 && text.starts_with('\'') { text.trim_matches('\'') } else { text };
                // A member that a constructor makes has no symbol.
                let made = || self.enums[id.index()].members.iter().position(|it| it == text).map(|at| at as Value + 1);
                self.environment.member(id, unquoted).or_else(|| text.ends_with(')').then(made).flatten())
            }
        }
    }

    /// A number, a Boolean, or an enum member's name.
    pub fn value_to_json(&self, kind: Kind, value: Value) -> Json {
        match kind {
            Kind::Int => value.into(),
            Kind::Bool => (value != 0).into(),
            Kind::Enum(_) => self.value_text(kind, value).trim_matches('\'').into(),
        }
    }

    /// `None` unless it is a value in the variable's domain.
    pub fn value_from_json(&self, var: VarId, json: &Json) -> Option<Value> {
        let variable = &self.variables[var.index()];
        let value = match variable.kind {
            Kind::Int => json.as_i64()?,
            Kind::Bool => json.as_bool()?.into(),
            Kind::Enum(_) => self.parse_value(variable.kind, json.as_str()?)?,
        };
        variable.domain.contains(value).then_some(value)
    }

    /// The smallest parts of a constraint, given as an expression. A problem's span lies in `text`.
    pub fn ground(&self, text: &str) -> Result<Vec<Constraint>, Box<Problem>> {
        let whole = Place { file: FileId::FRAGMENT, span: Span::new(0, text.len()) };
        let parts = || {
            let expr = syntax::parse_expression(text).map_err(|error| Problem::of_syntax(whole.file, &error))?;
            let notes = self.environment.typed.check_constraint(&self.sources, &expr)?;
            Grounder::new(self, &notes, &Budget::unhurried(), whole).constraint(&expr).map(|item| item.parts)
        };
        parts().map_err(|halt| in_fragment(halt, whole.span, 0))
    }

    /// One language entry, given without its `;`.
    pub fn ground_entry(&self, entry: &str) -> Result<Entry, Box<Problem>> {
        const OPENING: &str = "language { ";
        let parsed = syntax::parse(&format!("{OPENING}{entry}\n; }}"));
        let ground = || {
            if let Some(error) = parsed.errors.first() {
                return Err(Problem::of_syntax(FileId::FRAGMENT, error).into());
            }
            let entry = match &parsed.tree.items[..] {
                [only]
                    if let ItemKind::Language(block) = &only.kind
                        && block.entries.len() == 1 =>
                {
                    &block.entries[0]
                }
                _ => return Err(Problem::new(Code::Syntax, Place::default(), "expected one language entry").into()),
            };
            let notes = self.environment.typed.check_entry(&self.sources, entry)?;
            Entry::ground(self, &notes, (FileId::FRAGMENT, entry), &self.variables_by_kind(), &Budget::unhurried())
        };
        ground().map_err(|halt| in_fragment(halt, Span::new(0, entry.len()), OPENING.len()))
    }

    /// The text of a `constraint` or `learned` item, without its keyword, its label and its `;`.
    pub fn body_of(&self, item: &super::Item) -> &str {
        let file = self.sources.file(item.place.file);
        let tokens = syntax::tokens_in(&file.parsed.tokens, item.place.span);
        let is_labelled = tokens.get(1).is_some_and(|token| token.text(&file.text) == "::");
        let start = tokens.get(if is_labelled { 2 } else { 0 }).map_or(item.place.span.end, |token| token.span.end);
        file.text[start..item.place.span.end].trim_end_matches(';').trim()
    }

    /// Whether a declaration, an enum member or a function has this name, so that a loop variable should avoid it.
    pub fn declares(&self, name: &str) -> bool {
        let names = &self.environment.typed.names;
        names.values.contains_key(name) || names.functions.contains_key(name)
    }
}

/// The problem, placed within a text that was parsed with `prefix` bytes before it.
fn in_fragment(halt: Abort, whole: Span, prefix: usize) -> Box<Problem> {
    let unreported = || Problem::new(Code::BadValue, Place::default(), "this cannot be evaluated");
    let mut problem = halt.into_problem().unwrap_or_else(unreported);
    let moved = |offset: usize| offset.saturating_sub(prefix).min(whole.end);
    let own = |span: Span| Span::new(moved(span.start), moved(span.end));
    let span = if problem.place.file == FileId::FRAGMENT { own(problem.place.span) } else { whole };
    problem.place = Place { file: FileId::MAIN, span };
    problem.fix.iter_mut().for_each(|fix| fix.span = own(fix.span));
    Box::new(problem)
}

/// `cell[1, 2]` as `cell`, `1` and `2`.
fn split_name(name: &str) -> Option<Vec<&str>> {
    let Some(open) = name.strip_suffix(']') else { return Some(vec![name]) };
    let (mut is_quoted, mut depth) = (false, 0);
    let mut pieces = Vec::new();
    let mut start = 0;
    for (at, character) in open.char_indices() {
        is_quoted ^= character == '\'';
        depth += if is_quoted { 0 } else { i64::from(character == '(') - i64::from(character == ')') };
        if !is_quoted && depth == 0 && character == if pieces.is_empty() { '[' } else { ',' } {
            pieces.push(open[start..at].trim());
            start = at + 1;
        }
    }
    pieces.push(open[start..].trim());
    (pieces.len() > 1).then_some(pieces)
}

impl super::Sources {
    /// The text at a place, without its comments and line breaks.
    pub fn one_line(&self, place: Place) -> String {
        let file = self.file(place.file);
        let mut line = String::new();
        let mut end = place.span.start;
        for token in syntax::tokens_in(&file.parsed.tokens, place.span) {
            line.extend((end < token.span.start && token.kind != TokenKind::Comma).then_some(' '));
            line.push_str(token.text(&file.text));
            end = token.span.end;
        }
        line
    }
}
