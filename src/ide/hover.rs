//! What a name or a keyword is.

use itertools::Itertools;

use super::symbols::{Namespace, Site, Symbol};
use super::{Index, SymbolKind, library};
use crate::check::counted;
use crate::model::{Dimension, Domain, Kind, Model, ParameterValue, Value};
use crate::syntax::ast::ItemKind;
use crate::syntax::{Span, line_start, quote_name, tokens_in};

/// Plain text.
pub struct Hover {
    pub span: Span,
    /// Model text, or empty.
    pub code: String,
    pub text: String,
}

const MOST_VALUES: usize = 12;
const MOST_COMMENT_LINES: usize = 12;
const MOST_OVERLOADS: usize = 8;

impl Index {
    /// `model` is the last one without errors, and may be older than the text. It adds values and sizes.
    pub fn hover(&self, offset: usize, model: Option<&Model>) -> Option<Hover> {
        let Some(occurrence) = self.occurrence_at(offset).filter(|found| !self.is_comparisons(found.span)) else {
            return self.keyword_hover(offset);
        };
        let (code, text) = match occurrence.symbol {
            Some(symbol) => self.describe(&self.symbols.all[symbol], model),
            None if occurrence.namespace == Namespace::Functions => {
                let function = library::function(self.name_at(occurrence.span))?;
                (function.signatures().join("\n"), function.summary.to_owned())
            }
            None => return None,
        };
        Some(Hover { span: occurrence.span, code, text })
    }

    fn keyword_hover(&self, offset: usize) -> Option<Hover> {
        let token = tokens_in(self.tokens(), Span::new(0, offset + 1)).last().filter(|t| t.span.touches(offset))?;
        let text = library::keyword_summary(token.text(self.text()))?;
        Some(Hover { span: token.span, code: String::new(), text: text.to_owned() })
    }

    fn describe(&self, symbol: &Symbol, model: Option<&Model>) -> (String, String) {
        let site = symbol.sites[0];
        let name = quote_name(&symbol.name);
        let (code, about) = match symbol.kind {
            SymbolKind::Variable => (self.declaration(site), model.and_then(|model| about_variable(model, &name))),
            SymbolKind::Parameter => {
                let code = self.declaration(site);
                let value = model.and_then(|model| parameter_value(model, &name));
                let about = value.filter(|value| !code.ends_with(&format!("= {value}")));
                (code, about.map(|value| format!("Value: {value}")))
            }
            SymbolKind::Enum => {
                let members = model.and_then(|model| model.enums.iter().find(|found| found.name == name));
                let about = members
                    .map(|found| format!("{}: {}", counted(found.members.len(), "member"), listed(&found.members)));
                (self.declaration(site), about)
            }
            SymbolKind::EnumMember => (format!("{}: {name}", self.head(site)), Some("A member of an enum.".to_owned())),
            SymbolKind::Function => {
                (symbol.sites.iter().take(MOST_OVERLOADS).map(|&site| self.head(site)).join("\n"), None)
            }
            SymbolKind::Local => (self.head(site), None),
            SymbolKind::Placeholder => {
                let which = if site.head == site.name.span { "on which the entry type-checks" } else { "among these" };
                let about =
                    format!("Stands for any variable {which}. Different placeholders take different variables.");
                (self.head(site), Some(about))
            }
        };
        let has_own_item = symbol.kind.is_global() && symbol.kind != SymbolKind::EnumMember;
        let comment = has_own_item.then(|| self.comment_on(site)).flatten();
        (code, comment.into_iter().chain(about).join("\n\n"))
    }

    /// With its value, if that is short.
    fn declaration(&self, site: Site) -> String {
        let item = &self.sources.file(site.name.file).parsed.tree.items[site.item];
        let whole = self.excerpt(site.name.file, item.span, site.head.range().len() + 80);
        if whole.ends_with('…') || matches!(item.kind, ItemKind::Error(_)) { self.head(site) } else { whole }
    }

    /// The comment at the end of a declaration's line, or else those on the lines just above it.
    pub(super) fn comment_on(&self, site: Site) -> Option<String> {
        let source = self.sources.file(site.name.file);
        let (text, comments) = (&source.text, &source.parsed.tree.comments);
        let item = source.parsed.tree.items[site.item].span;
        let breaks = |from: usize, to: usize| {
            let gap = &text[from..to];
            gap.chars().all(char::is_whitespace).then(|| gap.matches('\n').count().max(gap.matches('\r').count()))
        };
        let after = comments.get(comments.partition_point(|comment| comment.start < item.end));
        let mut chosen: Vec<Span> =
            after.filter(|c| breaks(item.end, c.start) == Some(0)).into_iter().copied().collect();
        if chosen.is_empty() {
            let mut next = item.start;
            let before = comments[..comments.partition_point(|comment| comment.start < item.start)].iter().rev();
            chosen.extend(before.take_while(|comment| {
                let is_adjacent = matches!(breaks(comment.end, next), Some(0 | 1));
                next = comment.start;
                is_adjacent && breaks(line_start(text, comment.start), comment.start).is_some()
            }));
        }
        let lines = chosen.iter().rev().flat_map(|comment| text[comment.range()].lines());
        let words =
            lines.map(|line| line.trim().trim_start_matches("/*").trim_end_matches("*/").trim_matches(['%', '*', ' ']));
        let comment = words.filter(|line| line.chars().any(char::is_alphanumeric)).take(MOST_COMMENT_LINES).join("\n");
        (!comment.is_empty()).then_some(comment)
    }
}

fn about_variable(model: &Model, name: &str) -> Option<String> {
    if model.defined.iter().any(|defined| defined.name == name) {
        return Some("Defined by an expression, so never asked about.".to_owned());
    }
    let array = model.arrays.iter().find(|array| array.name == name)?;
    let count: usize = array.dimensions.iter().map(length).product();
    let first = model.variables.get(array.first.index()).filter(|_| count > 0)?;
    let values = set_text(model, first.kind, &first.domain);
    Some(match &array.dimensions[..] {
        [] => format!("A variable with values in {values}."),
        [_] => format!("{} with values in {values}.", counted(count, "variable")),
        several => format!("{} variables with values in {values}.", several.iter().map(length).join(" × ")),
    })
}

fn parameter_value(model: &Model, name: &str) -> Option<String> {
    let parameter = model.parameters.iter().find(|parameter| parameter.name == name)?;
    let value = |&value: &Value| model.value_text(parameter.kind, value);
    let set = |set| set_text(model, parameter.kind, set);
    Some(match &parameter.value {
        ParameterValue::Single(single) => value(single),
        ParameterValue::Set(values) => set(values),
        ParameterValue::Array(_, values) => format!("[{}]", listed(values.iter().map(value))),
        ParameterValue::SetArray(_, sets) => format!("[{}]", listed(sets.iter().map(set))),
    })
}

/// An enum's members are listed, since its name alone would say nothing new.
fn set_text(model: &Model, kind: Kind, set: &Domain) -> String {
    if kind == Kind::Int && set.ranges().len() <= MOST_VALUES {
        model.set_text(kind, set)
    } else {
        format!("{{{}}}", listed(set.values().map(|value| model.value_text(kind, value))))
    }
}

fn length(dimension: &Dimension) -> usize {
    usize::try_from(dimension.high.saturating_sub(dimension.low).saturating_add(1)).unwrap_or(0)
}

fn listed(values: impl IntoIterator<Item: std::fmt::Display>) -> String {
    let mut values = values.into_iter();
    let first = values.by_ref().take(MOST_VALUES).join(", ");
    if values.next().is_some() { first + ", …" } else { first }
}
