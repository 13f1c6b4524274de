//! One instance of a model: the data and the domains that its answers and solutions depend on.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::model::{self, Dimension, Domain, Kind, Model, Parameter, ParameterValue, SourceFile, Sources, Value};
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
    /// `ana..fay, 1..7`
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
            let first = model.variables.get(array.first.index()).filter(|variable| variable.array == at);
            let domain = first.map(|variable| variable.domain.ranges().to_vec()).unwrap_or_default();
            (name_text(&array.name).to_owned(), Shape { indices: index_sets(model, &array.dimensions), domain })
        });
        Self { data, variables: variables.collect() }
    }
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

/// The model of `sources` with `data` in place of the values that they give. Every place in them stays where it is.
pub fn with_data(sources: &Sources, data: &Data) -> Result<Arc<Model>, String> {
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
        texts.push((file.path.clone(), text));
    }
    texts.push((PathBuf::from("the other data"), assignments));

    // The files that the main one includes are loaded first, and not again.
    let others = texts[1..].iter().map(|(path, _)| path.clone()).collect_vec();
    let mut loader = |path: &Path| {
        let found = texts.iter().find(|(own, _)| own == path);
        found.map(|(_, text)| text.clone()).ok_or_else(|| format!("cannot read {}", path.display()))
    };
    let analysis = model::build(Sources::load(&texts[0].0, texts[0].1.clone(), &others, &mut loader), &|| false);
    analysis.model.clone().ok_or_else(|| super::load::first_error(&analysis).unwrap_or_default())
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
