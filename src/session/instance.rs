//! One instance of a model: the data and the domains that its answers and solutions depend on.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::basis::Sketch;
use crate::model::{
    Constraint, Dimension, Domain, EnumId, Kind, Model, Parameter, ParameterValue, Place, SourceFile, Sources, Value,
    VarId,
};
use crate::syntax::ast::{BaseType, Item, ItemKind};
use crate::syntax::{self, Span, name_text, quote_name};

/// The values of parameters and enums in MiniZinc, by their names without quotes.
pub type Data = BTreeMap<String, String>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
pub struct Instance {
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub data: Data,
    /// By the name of their declaration, without quotes.
    pub variables: BTreeMap<String, Shape>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
pub struct Shape {
    /// `Nurse, 1..7`
    #[serde(skip_serializing_if = "String::is_empty")]
    pub indices: String,
    /// Ranges. Enum members count from 1.
    pub domain: Vec<(Value, Value)>,
}

impl Instance {
    pub fn of(model: &Model) -> Self {
        let enums = model.enums.iter().map(|it| (&it.name, format!("{{{}}}", it.members.join(", "))));
        let parameters = model.parameters.iter().map(|it| (&it.name, value_text(model, it)));
        let data = enums.chain(parameters).map(|(name, value)| (name_text(name).to_owned(), value)).collect();
        let variables = model.arrays.iter().enumerate().filter(|(_, array)| !array.is_hidden).map(|(at, array)| {
            let indices = array.dimensions.iter().map(|it| model.range_text(it.kind, it.low, it.high)).join(", ");
            let domain = domain_of(model, at).map(|it| it.ranges().to_vec()).unwrap_or_default();
            (name_text(&array.name).to_owned(), Shape { indices, domain })
        });
        Self { data, variables: variables.collect() }
    }

    /// Whether the two agree on the values and the indices of all that both declare.
    pub fn has_data_of(&self, other: &Self) -> bool {
        self.differences(other).next().is_none()
    }

    pub fn includes(&self, other: &Self) -> bool {
        other.data.iter().all(|(name, value)| self.data.get(name) == Some(value))
            && other.variables.iter().all(|(name, shape)| self.variables.get(name) == Some(shape))
    }

    /// The names whose values or indices are not those of `other`.
    pub fn differences<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = &'a String> {
        let values = self.data.iter().filter(|&(name, own)| other.data.get(name).is_some_and(|it| it != own));
        let differs =
            |&(name, own): &(_, &Shape)| other.variables.get(name).is_some_and(|it| it.indices != own.indices);
        values.map(|(name, _)| name).chain(self.variables.iter().filter(differs).map(|(name, _)| name))
    }

    /// Whether `name` is an enum of `model` that has only gained or lost members.
    pub fn keeps_order_of(&self, name: &str, model: &Model) -> bool {
        let id = model.enums.iter().position(|it| name_text(&it.name) == name);
        id.zip(self.members(name)).is_some_and(|(id, members)| {
            members.iter().filter_map(|name| model.parse_value(Kind::Enum(EnumId(id as u32)), name)).is_sorted()
        })
    }

    fn members(&self, of_enum: &str) -> Option<Vec<&str>> {
        let listed = self.data.get(of_enum)?;
        let tokens = syntax::tokenize(listed).into_iter().map(|token| token.text(listed));
        Some(tokens.filter(|text| !["{", ",", "}"].contains(text)).collect())
    }

    /// How the domains of `model` differ from these.
    pub fn domain_changes(&self, model: &Model) -> DomainChanges {
        let mut changes = DomainChanges::default();
        for (at, array) in model.arrays.iter().enumerate() {
            if let (Some(shape), Some(now)) = (self.variables.get(name_text(&array.name)), domain_of(model, at)) {
                let mut then = Domain::from_ranges(shape.domain.iter().copied());
                if let kind @ Kind::Enum(id) = model.variables[array.first.index()].kind
                    && let Some(members) = self.members(name_text(&model.enums[id.index()].name))
                {
                    // A member that is gone becomes 0, which no domain has.
                    let members = members.into_iter().zip(1..).filter(|&(_, value)| then.contains(value));
                    then = members.map(|(name, _)| model.parse_value(kind, name).unwrap_or(0)).collect();
                }
                changes.wider.extend((!now.without(&then).is_empty()).then_some(at));
                changes.narrower.extend((!then.without(now).is_empty()).then_some(at));
            }
        }
        changes
    }
}

/// The arrays whose domains have gained values, and those that have lost some. Both are ascending.
#[derive(Clone, Debug, Default)]
pub struct DomainChanges {
    wider: Vec<usize>,
    narrower: Vec<usize>,
}

impl DomainChanges {
    pub fn is_empty(&self) -> bool {
        self.wider.is_empty() && self.narrower.is_empty()
    }

    pub fn is_wider(&self, model: &Model, var: VarId) -> bool {
        self.wider.binary_search(&model.variables[var.index()].array).is_ok()
    }

    /// A new value may be an exception to a rule that held, and a lost one may have been a rule's only exception.
    pub fn keeps_verdict(&self, model: &Model, instances: &[Constraint], holds: bool) -> bool {
        let doubtful = if holds { &self.wider } else { &self.narrower };
        let mut vars = instances.iter().flat_map(|part| &part.scope);
        doubtful.is_empty() || vars.all(|var| doubtful.binary_search(&model.variables[var.index()].array).is_err())
    }
}

/// `None` for an empty array.
fn domain_of(model: &Model, array: usize) -> Option<&Domain> {
    let first = model.variables.get(model.arrays[array].first.index());
    first.filter(|variable| variable.array == array).map(|variable| &variable.domain)
}

fn index_sets(model: &Model, dimensions: &[Dimension]) -> String {
    let range = |it: &Dimension| {
        let kind = if it.low <= it.high { it.kind } else { Kind::Int };
        format!("{}..{}", model.value_text(kind, it.low), model.value_text(kind, it.high))
    };
    dimensions.iter().map(range).join(", ")
}

fn value_text(model: &Model, Parameter { kind, value, .. }: &Parameter) -> String {
    let single = |&value: &Value| model.value_text(*kind, value);
    let set = |set: &Domain| model.set_text(*kind, set);
    let array = |dimensions: &[Dimension], entries: String| match dimensions {
        [Dimension { low: 1, kind: Kind::Int, .. }] => format!("[{entries}]"),
        _ => format!("array{}d({}, [{entries}])", dimensions.len(), index_sets(model, dimensions)),
    };
    match value {
        ParameterValue::Single(value) => single(value),
        ParameterValue::Set(members) => set(members),
        ParameterValue::Array(dimensions, values) => array(dimensions, values.iter().map(single).join(", ")),
        ParameterValue::SetArray(dimensions, sets) => array(dimensions, sets.iter().map(set).join(", ")),
    }
}

/// Why a model does not work with some data.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Misfit {
    pub place: Place,
    /// With the file and the line.
    message: String,
}

/// The model of `sources` with `data` in place of the values that they give. Every place in them stays where it is.
pub fn with_data(sources: &Sources, data: &Data) -> Result<Arc<Sketch>, Misfit> {
    let mut assignments = String::new();
    let mut texts: Vec<(PathBuf, String)> = Vec::new();
    for file in &sources.files {
        let mut text = file.text.clone();
        for item in &file.parsed.tree.items {
            let Some((name, given)) = value_of(file, item) else { continue };
            let Some(value) = data.get(name) else { continue };
            let blanks =
                text[given.range()].bytes().map(|it| if matches!(it, b'\n' | b'\r') { it.into() } else { ' ' });
            text.replace_range(given.range(), &blanks.collect::<String>());
            if !matches!(item.kind, ItemKind::Assignment(_)) {
                assignments += &format!("{} = {value};\n", quote_name(name));
            }
        }
        // Data in JSON has become assignments by now.
        let is_json = file.path.extension().is_some_and(|it| it.eq_ignore_ascii_case("json"));
        texts.push((if is_json { file.path.with_added_extension("dzn") } else { file.path.clone() }, text));
    }
    texts.push((PathBuf::from("the other data"), assignments));

    // The files that the main one includes are loaded first, and not again.
    let others = texts[1..].iter().map(|(path, _)| path.clone()).collect_vec();
    let mut loader = |path: &Path| {
        let found = texts.iter().find(|(own, _)| own == path);
        found.map(|(_, text)| text.clone()).ok_or_else(|| format!("cannot read {}", path.display()))
    };
    let analysis = Sketch::build(Sources::load(&texts[0].0, texts[0].1.clone(), &others, &mut loader), &|| false);
    analysis.model.clone().ok_or_else(|| Misfit {
        place: analysis.problems.first().map(|problem| problem.place).unwrap_or_default(),
        message: super::load::first_error(&analysis).unwrap_or_default(),
    })
}

/// The parameter or enum that `item` declares or assigns, and the text to take out so that it has no value.
fn value_of<'a>(file: &SourceFile, item: &'a Item) -> Option<(&'a str, Span)> {
    let (name, value) = match &item.kind {
        ItemKind::Assignment(assignment) => return Some((&assignment.name.text, item.span)),
        // `any` needs its value in place.
        ItemKind::Declaration(it) if !it.ty.is_var && !matches!(it.ty.base, BaseType::Any) => (&it.name, &it.value),
        ItemKind::Enum(declaration) => (&declaration.name, &declaration.value),
        _ => return None,
    };
    let Some(value) = value else { return Some((&name.text, Span::new(item.span.end, item.span.end))) };
    let before = syntax::tokens_in(&file.parsed.tokens, Span::new(name.span.end, value.span.start));
    let sign = before.iter().rfind(|token| token.text(&file.text) == "=")?;
    let end = item.span.end - usize::from(file.text[item.span.range()].ends_with(';'));
    Some((&name.text, Span::new(sign.span.start, end)))
}
