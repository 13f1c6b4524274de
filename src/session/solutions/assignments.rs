//! One solution as names with values, from JSON or from MiniZinc's syntax. Some of the names may be data.

use itertools::Itertools;
use serde_json::Value as Json;

use super::Fault;
use super::names::{Names, refuse_repeats, size};
use crate::model::{Dimension, Domain, Example, Model, ParameterValue, Value, VarArray, VarId};
use crate::session::instance::Data;
use crate::syntax::{name_text, quote_name};

pub struct Assignments {
    pub line: usize,
    pub entries: Vec<Assignment>,
}

pub struct Assignment {
    pub line: usize,
    pub name: String,
    /// An array is a list, flat or row by row, or an object with the indices as keys.
    pub value: Json,
    /// The value as it was written, if that was in MiniZinc.
    pub source: Option<String>,
}

impl Assignments {
    pub fn data(&self, names: &Names) -> Data {
        self.entries.iter().filter_map(|entry| Some((entry.name.clone(), entry.as_data(&names.model)?))).collect()
    }

    /// Its data, unless it gives a variable a value.
    pub fn only_data(&self, names: &Names) -> Option<Data> {
        let data = self.data(names);
        let is_solution = |it: &Assignment| names.array(&it.name).is_some() || names.is_asked(&it.name);
        let mut others = self.entries.iter().filter(|entry| !data.contains_key(&entry.name));
        (!data.is_empty() && !others.any(is_solution)).then_some(data)
    }

    pub fn example(&self, names: &Names) -> Result<Example, Fault> {
        let mut pairs = Vec::new();
        for entry in self.entries.iter().filter(|entry| !is_data(&names.model, &entry.name)) {
            entry.add_to(&mut pairs, names).map_err(|message| (entry.line, message))?;
        }
        refuse_repeats(&names.model, pairs.iter().map(|&(var, _)| var)).map_err(|message| (self.line, message))?;
        Ok(pairs.into_iter().collect())
    }
}

pub fn is_data(model: &Model, name: &str) -> bool {
    let declared = model.parameters.iter().map(|it| &it.name).chain(model.enums.iter().map(|it| &it.name));
    declared.into_iter().any(|declared| name_text(declared) == name)
}

impl Assignment {
    fn add_to(&self, pairs: &mut Vec<(VarId, Value)>, names: &Names) -> Result<(), String> {
        let Self { name, value, .. } = self;
        let array = names.array(name).map(|at| &names.model.arrays[at]);
        let mut entries = Vec::new();
        if let Some(array) = array.filter(|array| array.is_set) {
            return add_sets(array, value, names, pairs);
        }
        match array.filter(|array| !array.dimensions.is_empty()) {
            Some(array) => {
                let count: usize = array.dimensions.iter().map(size).product();
                match value.as_array().filter(|list| list.len() == count && list.iter().all(is_single)) {
                    Some(flat) => entries.extend(flat.iter().enumerate()),
                    None => spread(value, &array.dimensions, 0, names, &mut entries).map_err(|cause| {
                        let shape = format!("`{name}` should have {count} values, in one list or row by row");
                        format!("{}. If this is for other data, give that data too", cause.unwrap_or(shape))
                    })?,
                }
            }
            // MiniZinc adds fields such as `_objective`, and prints parameters that the model never uses.
            None if name.starts_with('_') && !names.model.declares(name) => {}
            None if array.is_none() && (names.is_defined(name) || names.model.declares(name)) => {}
            None if value.is_array() => return Err(format!("the model has no array `{name}`")),
            None => {
                let var = names.variable(name)?;
                pairs.extend(var.map(|var| pair(var, value, names)).transpose()?.flatten());
            }
        }
        for (offset, entry) in entries {
            pairs.extend(pair(VarId(array.map_or(0, |it| it.first.0) + offset as u32), entry, names)?);
        }
        Ok(())
    }

    /// The value in MiniZinc, if the name is that of a parameter or an enum.
    fn as_data(&self, model: &Model) -> Option<String> {
        if !is_data(model, &self.name) {
            return None;
        }
        let parameter = model.parameters.iter().find(|it| name_text(&it.name) == self.name);
        self.source.clone().or_else(|| {
            Some(match parameter.map(|it| &it.value) {
                None | Some(ParameterValue::Set(_)) => set_literal(&self.value),
                Some(ParameterValue::Single(_)) => literal(&self.value),
                Some(ParameterValue::Array(dimensions, _)) => array_literal(&self.value, dimensions, literal),
                Some(ParameterValue::SetArray(dimensions, _)) => array_literal(&self.value, dimensions, set_literal),
            })
        })
    }
}

/// MiniZinc writes an enum member as `{"e": "name"}`, and a set as `{"set": […]}`.
fn is_single(value: &Json) -> bool {
    let is_wrapped = || value.get("e").is_some_and(Json::is_string) || value.get("set").is_some_and(Json::is_array);
    !value.is_array() && (!value.is_object() || is_wrapped())
}

/// A set variable is one Boolean for each possible member.
fn add_sets(array: &VarArray, value: &Json, names: &Names, pairs: &mut Vec<(VarId, Value)>) -> Result<(), String> {
    let Some((members, dimensions)) = array.dimensions.split_last() else { return Ok(()) };
    let count: usize = dimensions.iter().map(size).product();
    let mut sets = Vec::new();
    match value.as_array().filter(|list| list.len() == count && list.iter().all(is_single)) {
        _ if dimensions.is_empty() => sets.push((0, value)),
        Some(flat) => sets.extend(flat.iter().enumerate()),
        None => spread(value, dimensions, 0, names, &mut sets)
            .map_err(|cause| cause.unwrap_or_else(|| format!("`{}` should have {count} sets", array.name)))?,
    }
    for (offset, set) in sets.into_iter().filter(|(_, set)| !set.is_null() && *set != "_") {
        let member = |text: &str| {
            let member =
                names.read_value(members.kind, text.trim()).filter(|it| (members.low..=members.high).contains(it));
            member.ok_or_else(|| names.why_no_index(members, text.trim()))
        };
        let text = set.as_str().map_or_else(|| set_literal(set), str::to_owned).replace(" union ", ",");
        let pieces = text.split(',').map(|piece| piece.trim_matches(|it| "{}() \n".contains(it)));
        let ranges = pieces.filter(|piece| !piece.is_empty() && *piece != "1..0").map(|piece| {
            let (low, high) = piece.split_once("..").unwrap_or((piece, piece));
            Ok((member(low)?, member(high)?))
        });
        let set = Domain::from_ranges(ranges.collect::<Result<Vec<_>, String>>()?);
        let vars = (array.first.0 + (offset * size(members)) as u32..).map(VarId);
        pairs.extend(vars.zip((members.low..=members.high).map(|member| Value::from(set.contains(member)))));
    }
    Ok(())
}

/// Lists the entries of nested lists and objects with their offsets. The error is `None` for a wrong shape.
fn spread<'a>(
    value: &'a Json,
    dimensions: &[Dimension],
    offset: usize,
    names: &Names,
    entries: &mut Vec<(usize, &'a Json)>,
) -> Result<(), Option<String>> {
    let Some((dimension, inner)) = dimensions.split_first() else {
        entries.push((offset, value));
        return if is_single(value) { Ok(()) } else { Err(None) };
    };
    let first = offset * size(dimension);
    match value {
        Json::Array(rows) if rows.len() == size(dimension) => {
            rows.iter().zip(first..).try_for_each(|(row, offset)| spread(row, inner, offset, names, entries))
        }
        Json::Object(rows) => rows.iter().try_for_each(|(label, row)| {
            let index = names.read_value(dimension.kind, label);
            let index = index.filter(|index| (dimension.low..=dimension.high).contains(index));
            let index = index.ok_or_else(|| Some(names.why_no_index(dimension, label)))?;
            spread(row, inner, first + (index - dimension.low) as usize, names, entries)
        }),
        _ => Err(None),
    }
}

fn pair(var: VarId, value: &Json, names: &Names) -> Result<Option<(VarId, Value)>, String> {
    let text = plain(value);
    if matches!(text.trim(), "" | "_") { Ok(None) } else { Ok(Some((var, names.value(var, &text)?))) }
}

fn plain(value: &Json) -> String {
    match (value.get("e").unwrap_or(value), value.get("i")) {
        (Json::Null, _) => String::new(),
        (Json::String(name), Some(number)) => format!("to_enum({name},{number})"),
        (Json::String(text), None) => text.clone(),
        (other, _) => other.to_string(),
    }
}

fn literal(value: &Json) -> String {
    match value.get("e").unwrap_or(value) {
        Json::String(name) if value.get("i").is_none() => quote_name(name).into_owned(),
        _ => plain(value),
    }
}

/// From a list, or from MiniZinc's `{"set": [1, [3, 5]]}`.
fn set_literal(value: &Json) -> String {
    let Json::Array(parts) = value.get("set").unwrap_or(value) else { return literal(value) };
    let (ranges, singles): (Vec<_>, Vec<_>) = parts.iter().partition(|part| part.is_array());
    let ranges = ranges.into_iter().map(|range| format!(" union ({}..{})", literal(&range[0]), literal(&range[1])));
    format!("{{{}}}{}", singles.into_iter().map(literal).join(", "), ranges.collect::<String>())
}

fn array_literal(value: &Json, dimensions: &[Dimension], entry: fn(&Json) -> String) -> String {
    let mut entries = vec![value];
    let mut index_sets = Vec::new();
    for dimension in dimensions {
        let length = entries.first().and_then(|first| first.as_array()).map_or(0, Vec::len);
        index_sets.push(if dimension.text == "int" { format!("1..{length}") } else { dimension.text.clone() });
        let inner = entries.iter().map(|&it| it.as_array().map_or(std::slice::from_ref(it), Vec::as_slice));
        entries = inner.flatten().collect();
    }
    format!("array{}d({}, [{}])", dimensions.len(), index_sets.join(", "), entries.into_iter().map(entry).join(", "))
}
