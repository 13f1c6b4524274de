//! Solutions as JSON: objects one after another or in a list, and MiniZinc's two kinds of JSON output.

use serde_json::{Deserializer, Map, Value as Json};

use super::assignments::{Assignment, Assignments};
use super::{Fault, dzn};

pub fn is_json(text: &str) -> bool {
    dzn::after_chatter(text).trim_start_matches(|it: char| it.is_whitespace() || it == '[').starts_with('{')
}

pub fn parse(text: &str) -> Result<Vec<Assignments>, Fault> {
    let mut solutions = Vec::new();
    let (mut rest, mut line) = (text, 1);
    loop {
        let start = dzn::after_chatter(rest);
        line += rest[..rest.len() - start.len()].matches('\n').count();
        let mut stream = Deserializer::from_str(start).into_iter::<Json>();
        let objects = match stream.next() {
            None => return Ok(solutions),
            Some(Ok(Json::Array(objects))) => objects,
            Some(Ok(object)) => vec![object],
            Some(Err(error)) => {
                let cause = error.to_string();
                let cause = cause.split(" at line ").next().unwrap_or_default();
                let below = if error.is_eof() { 0 } else { error.line().saturating_sub(1) };
                return Err((line + below, format!("this is not JSON: {cause}")));
            }
        };
        for object in objects {
            let Json::Object(fields) = object else {
                return Err((line, "a solution is an object, such as {\"x\": 3}".to_owned()));
            };
            solutions.extend(solution(fields, line).map_err(|message| (line, message))?);
        }
        line += start[..stream.byte_offset()].matches('\n').count();
        rest = &start[stream.byte_offset()..];
    }
}

/// `None` for the messages that `minizinc --json-stream` prints between solutions.
fn solution(fields: Map<String, Json>, line: usize) -> Result<Option<Assignments>, String> {
    const MESSAGES: [&str; 8] = ["status", "statistics", "comment", "warning", "time", "trace", "checker", "paths"];
    let kind = fields.get("type").and_then(Json::as_str).unwrap_or_default();
    let has_content = ["message", "stack", kind].iter().any(|&field| fields.contains_key(field));
    if MESSAGES.contains(&kind) && has_content {
        return Ok(None);
    }
    if let ("error", Some(Json::String(message))) = (kind, fields.get("message")) {
        return Err(format!("this is an error from MiniZinc, not a solution: {message}"));
    }
    if let ("solution", Some(output)) = (kind, fields.get("output")) {
        if let Some(Json::Object(values)) = output.get("json") {
            return Ok(Some(assignments(values.clone(), line)));
        }
        let text = ["dzn", "default", "raw"].iter().find_map(|section| output.get(section)?.as_str());
        let parsed = dzn::parse(text.unwrap_or_default()).map_err(|(_, message)| message)?;
        let entries = parsed.into_iter().flat_map(|it| it.entries).map(|entry| Assignment { line, ..entry });
        return Ok(Some(Assignments { line, entries: entries.collect() }));
    }
    if let Some(Json::Object(values)) = fields.get("values").cloned() {
        return match fields.get("answer") {
            Some(answer) if answer != "yes" => Err(format!("an example with the answer {answer} is not a solution")),
            _ => Ok(Some(assignments(values, line))),
        };
    }
    Ok(Some(assignments(fields, line)))
}

fn assignments(fields: Map<String, Json>, line: usize) -> Assignments {
    let entries = fields.into_iter().map(|(name, value)| Assignment { line, name, value, source: None });
    Assignments { line, entries: entries.collect() }
}
