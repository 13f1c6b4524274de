//! Solutions as JSON: one object a line, or a list of objects.

use serde_json::{Deserializer, Map, Value as Json};

use super::{Fault, Names, example, folded};
use crate::model::{Example, Value, VarId};

pub fn parse(text: &str, names: &Names<'_>) -> Result<Vec<Example>, Fault> {
    let mut examples = Vec::new();
    let mut stream = Deserializer::from_str(text).into_iter::<Json>();
    let (mut line, mut counted) = (1, 0);
    loop {
        let start = text.len() - text[stream.byte_offset()..].trim_start().len();
        line += text[counted..start].matches('\n').count();
        counted = start;
        let objects = match stream.next() {
            None => return Ok(examples),
            Some(Ok(Json::Array(objects))) => objects,
            Some(Ok(object)) => vec![object],
            Some(Err(error)) => return Err((line, format!("this is not JSON: {error}"))),
        };
        for object in objects {
            let Json::Object(fields) = object else {
                return Err((line, "a solution is an object, such as {\"x\": 3}".to_owned()));
            };
            examples.push(solution(&fields, names).map_err(|message| (line, message))?);
        }
    }
}

fn solution(fields: &Map<String, Json>, names: &Names<'_>) -> Result<Example, String> {
    let fields = match (fields.get("values"), fields.get("answer")) {
        (Some(Json::Object(_)), Some(answer)) if answer != "yes" => {
            return Err(format!("an example with the answer {answer} is not a solution"));
        }
        (Some(Json::Object(values)), _) => values,
        _ => fields,
    };
    let mut pairs = Vec::new();
    // MiniZinc adds fields such as `_objective`.
    for (name, content) in fields.iter().filter(|(name, _)| !name.starts_with('_') || names.knows(name)) {
        if content.is_array() {
            pairs.extend(array(name, content, names)?);
        } else if let Some(var) = names.variable(name)? {
            pairs.extend(pair(var, content, names)?);
        }
    }
    example(names.model, pairs)
}

/// A whole array, flat or row by row.
fn array(name: &str, content: &Json, names: &Names<'_>) -> Result<Vec<(VarId, Value)>, String> {
    fn flatten<'a>(content: &'a Json, entries: &mut Vec<&'a Json>) {
        match content {
            Json::Array(inner) => inner.iter().for_each(|it| flatten(it, entries)),
            _ => entries.push(content),
        }
    }
    fn has_shape(content: &Json, lengths: &[usize]) -> bool {
        match (content.as_array(), lengths) {
            (Some(rows), [length, rest @ ..]) => rows.len() == *length && rows.iter().all(|row| has_shape(row, rest)),
            (rows, lengths) => rows.is_none() && lengths.is_empty(),
        }
    }
    let model = names.model;
    let exact = model.arrays.iter().find(|array| array.name == name);
    let Some(array) = exact.or_else(|| model.arrays.iter().find(|array| folded(&array.name) == folded(name))) else {
        let is_defined = model.defined.iter().any(|defined| folded(&defined.name) == folded(name));
        return if is_defined { Ok(Vec::new()) } else { Err(format!("the model has no array `{name}`")) };
    };
    let lengths: Vec<usize> = array.dimensions.iter().map(|it| (it.high - it.low + 1).max(0) as usize).collect();
    let count = lengths.iter().product();
    if !has_shape(content, &lengths) && !has_shape(content, &[count]) {
        return Err(format!("`{name}` should have {count} values, in one list or row by row"));
    }
    let mut entries = Vec::new();
    flatten(content, &mut entries);
    (array.first.0..).zip(entries).filter_map(|(id, entry)| pair(VarId(id), entry, names).transpose()).collect()
}

fn pair(var: VarId, content: &Json, names: &Names<'_>) -> Result<Option<(VarId, Value)>, String> {
    // MiniZinc writes an enum member as {"e": "name"}.
    let text = match content.get("e").unwrap_or(content) {
        Json::Null => String::new(),
        Json::String(text) => text.clone(),
        other => other.to_string(),
    };
    if text.trim().is_empty() { Ok(None) } else { Ok(Some((var, names.value(var, &text)?))) }
}
