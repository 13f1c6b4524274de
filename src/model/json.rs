//! Data in MiniZinc's JSON form. What a list or a string means depends on the declaration that it is for.

use itertools::Itertools;
use serde_json::Value as Json;

use super::{Place, Sources};
use crate::syntax::ast::{BaseType, ItemKind, Type};
use crate::syntax::quote_name;

/// The same data as a `.dzn` text. Keys that the model does not declare are left out.
pub fn as_assignments(text: &str, sources: &Sources) -> Result<String, String> {
    let json: Json = serde_json::from_str(text.trim_start_matches('\u{feff}')).map_err(|error| error.to_string())?;
    let Json::Object(data) = json else { return Err("expected an object, such as `{\"n\": 8}`".to_owned()) };
    let mut assignments = String::new();
    for (id, item) in sources.items() {
        let (name, value) = match &item.kind {
            ItemKind::Enum(it) if let Some(json) = data.get(&it.name.text) => (&it.name.text, set(json)),
            ItemKind::Declaration(it) if let Some(json) = data.get(&it.name.text) => {
                let index_set = |index: &BaseType| match index {
                    BaseType::Domain(set) => Some(sources.one_line(Place { file: id.0, span: set.span })),
                    _ => None,
                };
                (&it.name.text, declared(json, &it.ty, it.ty.indices.iter().map(index_set).collect()))
            }
            _ => continue,
        };
        let value = value.map_err(|cause| format!("in `{name}`, {cause}"))?;
        assignments.push_str(&format!("{} = {value};\n", quote_name(name)));
    }
    Ok(assignments)
}

fn declared(json: &Json, ty: &Type, index_sets: Vec<Option<String>>) -> Result<String, String> {
    let (mut level, mut sets) = (vec![json], Vec::new());
    for index_set in index_sets {
        let rows: Option<Vec<&Vec<Json>>> = level.iter().map(|row| row.as_array()).collect();
        let rows = rows.ok_or_else(|| format!("expected lists {} deep", ty.indices.len()))?;
        if !rows.iter().map(|row| row.len()).all_equal() {
            return Err("the rows differ in length".to_owned());
        }
        sets.push(index_set.unwrap_or_else(|| format!("1..{}", rows.first().map_or(0, |row| row.len()))));
        level = rows.into_iter().flatten().collect();
    }
    let element = |json: &Json| match json {
        Json::String(text) if matches!(ty.base, BaseType::String) => {
            let escaped = text.replace('\\', "\\\\").replace('"', "\\\"").replace(['\n', '\r'], "\\n");
            Ok(format!("\"{escaped}\""))
        }
        _ if ty.is_set => set(json),
        _ => single(json),
    };
    let elements = level.into_iter().map(element).process_results(|mut texts| texts.join(", "))?;
    Ok(if sets.is_empty() { elements } else { format!("array{}d({}, [{elements}])", sets.len(), sets.join(", ")) })
}

/// `[1, 2]` or `{"set": [1, [3, 5]]}`, where an inner pair is a range.
fn set(json: &Json) -> Result<String, String> {
    let members = json.get("set").unwrap_or(json).as_array().ok_or("expected a list of members")?;
    let (mut listed, mut parts) = (Vec::new(), Vec::new());
    for member in members {
        match member.as_array().map(Vec::as_slice) {
            Some([low, high]) => parts.push(format!("{}..{}", single(low)?, single(high)?)),
            _ => listed.push(single(member)?),
        }
    }
    if !listed.is_empty() || parts.is_empty() {
        parts.push(format!("{{{}}}", listed.join(", ")));
    }
    Ok(parts.join(" union "))
}

fn single(json: &Json) -> Result<String, String> {
    match json.get("e").unwrap_or(json) {
        Json::Null => Ok("_".to_owned()),
        plain @ (Json::Bool(_) | Json::Number(_)) => Ok(plain.to_string()),
        Json::String(name) if name.is_empty() || name.contains(['\'', '\n', '\r']) => {
            Err(format!("{name:?} cannot be a name"))
        }
        Json::String(name) => Ok(quote_name(name).into_owned()),
        _ => Err("expected a number, a Boolean or a name".to_owned()),
    }
}
