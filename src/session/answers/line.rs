//! Single lines of the answers file, read and written.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value as Json};

use super::header::Header;
use crate::basis::Sketch;
use crate::learn::{Answer, BoundQuestion, Fault, Purpose, Question, Record, RuleQuestion};
use crate::model::{Constraint, Example};
use crate::session::protocol::{Reply, Word, Worded, WordedRule, json_text};

/// The field with the id of the instance that an answer was given for. Format 1 lacks it.
pub const INSTANCE: &str = "instance";
/// The fields that tie a near miss to its rule.
const TESTS: &str = "tests";
const CONFIRMS: &str = "confirms";
const PURPOSES: [(Purpose, &str); 3] =
    [(Purpose::Review, "review"), (Purpose::SpotCheck, "spot-check"), (Purpose::Recheck, "recheck")];

pub enum Line {
    /// A union merge may leave several.
    Header(Header),
    Answer(Map<String, Json>),
    Blank,
    /// The last line, cut off.
    Torn,
}

/// Yields each line's number, its text with the line end, and what it is or why it is damaged.
pub struct Lines<'a> {
    rest: &'a str,
    separator: char,
    number: usize,
    has_header: bool,
}

impl<'a> Lines<'a> {
    pub fn of(text: &'a str) -> Self {
        Self { rest: text, separator: separator(text), number: 0, has_header: false }
    }

    fn classify(&mut self, text: &str) -> Result<Line, String> {
        let content = text.trim_matches(|character: char| character.is_whitespace() || character == '\u{feff}');
        if content.is_empty() {
            return Ok(Line::Blank);
        }
        let no_header = || format!("this is not an answers file: it should start with {}", Header::default().line());
        let error = match serde_json::from_str::<Map<String, Json>>(content) {
            Ok(fields) if fields.contains_key("format") => {
                self.has_header = true;
                return Header::read(&fields).map(Line::Header);
            }
            Ok(fields) if self.has_header => return Ok(Line::Answer(fields)),
            Ok(_) => return Err(no_header()),
            Err(error) => error,
        };
        let is_cut = error.is_eof() || (self.has_header && !text.ends_with(self.separator));
        if is_cut && self.rest.trim().is_empty() {
            Ok(Line::Torn)
        } else if ["<<<<<<<", "=======", ">>>>>>>", "|||||||"].iter().any(|marker| content.starts_with(marker)) {
            Err("this is a conflict marker from a merge; delete the markers and keep the answers of both sides"
                .to_owned())
        } else if self.has_header {
            Err(format!("this line is damaged at column {}; mend or delete it", error.column().max(1)))
        } else {
            Err(no_header())
        }
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = (usize, &'a str, Result<Line, String>);

    fn next(&mut self) -> Option<Self::Item> {
        let text = self.rest.split_inclusive(self.separator).next()?;
        self.rest = &self.rest[text.len()..];
        self.number += 1;
        Some((self.number, text, self.classify(text)))
    }
}

/// The lines with their ends, unread.
pub fn split(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive(separator(text))
}

fn separator(text: &str) -> char {
    if text.contains('\n') { '\n' } else { '\r' }
}

/// All the sound headers of `text` in one. `None` without any.
pub fn header_of(text: &str) -> Option<Header> {
    let likely = split(text).filter(|line| line.contains("\"format\""));
    let mut headers = likely.filter_map(|line| match Lines::of(line).next() {
        Some((_, _, Ok(Line::Header(header)))) => Some(header),
        _ => None,
    });
    let mut first = headers.next()?;
    headers.for_each(|later| first.merge(later));
    Some(first)
}

#[derive(Serialize)]
struct Stored<'a> {
    #[serde(flatten)]
    question: Worded<'a>,
    #[serde(flatten)]
    reply: Reply,
    #[serde(flatten)]
    notes: Map<String, Json>,
}

pub fn of_record(model: &Sketch, id: u64, record: &Record, instance: &str) -> String {
    let mut notes = Map::new();
    if let Some(&(_, name)) = PURPOSES.iter().find(|(purpose, _)| *purpose == record.purpose) {
        notes.insert("purpose".to_owned(), name.into());
    }
    if let Purpose::Probe { rule, is_last } = record.purpose {
        notes.insert(if is_last { CONFIRMS } else { TESTS }.to_owned(), format!("{rule:08x}").into());
    }
    if !record.is_literal {
        notes.insert(INSTANCE.to_owned(), instance.into());
    }
    json_text(&Stored {
        question: Worded::new(model, id, &record.question),
        reply: Reply::of(model, &record.answer),
        notes,
    })
}

/// `None` when the line is sound, but about variables or values that `model` lacks.
pub fn record(model: &Sketch, mut fields: Map<String, Json>) -> Result<Option<Record>, String> {
    let damaged = |cause: &dyn std::fmt::Display| format!("this line is not an answer ({cause}); mend or delete it");
    let mut take = |field: &str| fields.swap_remove(field).unwrap_or_default();
    let is_format_1 = take(INSTANCE).is_null();
    let purpose = take("purpose");
    let purpose = PURPOSES.iter().find(|(_, name)| purpose == *name).map_or(Purpose::Learn, |&(purpose, _)| purpose);
    let probe = [(TESTS, false), (CONFIRMS, true)].into_iter().find_map(|(field, is_last)| {
        Some(Purpose::Probe { rule: u32::from_str_radix(take(field).as_str()?, 16).ok()?, is_last })
    });
    let purpose = probe.unwrap_or(purpose);
    let question = match (take("kind").as_str(), take("values"), take("text"), take("instances")) {
        (Some("example") | None, Json::Object(values), ..) => {
            if let Some((name, _)) = values.iter().find(|(_, it)| !(it.is_i64() || it.is_string() || it.is_boolean())) {
                return Err(damaged(&format!("`{name}` has no proper value")));
            }
            example(model, &values).map(Question::Example)
        }
        (Some("rule"), _, Json::String(text), instances) => {
            let instances =
                Vec::<String>::deserialize(instances).map_err(|_| damaged(&"it has no list of instances"))?;
            rule(model, WordedRule { text, instances }).map(Question::Rule)
        }
        (Some("bound"), _, Json::String(text), instances) => {
            let instances =
                Vec::<String>::deserialize(instances).map_err(|_| damaged(&"it has no list of instances"))?;
            let range = take("strictest").as_i64().zip(take("loosest").as_i64());
            let (strictest, loosest) = range.ok_or_else(|| damaged(&"it has no range of numbers"))?;
            let closed = |text: &String| format!("{}{strictest}", text.trim_end_matches('?'));
            let instances = ground(model, &instances.iter().map(closed).collect::<Vec<_>>());
            instances.filter(|parts| !parts.is_empty()).map(|instances| {
                let rule = RuleQuestion { text, instances, ..RuleQuestion::default() };
                Question::Bound(BoundQuestion { rule, strictest, loosest })
            })
        }
        (Some("choice"), ..) => {
            let options = Vec::<WordedRule>::deserialize(take("options")).map_err(|error| damaged(&error))?;
            options.into_iter().map(|option| rule(model, option)).collect::<Option<_>>().map(Question::Choice)
        }
        _ => return Err(damaged(&"it has neither an example's values nor a rule")),
    };
    let reply = Reply::deserialize(Json::Object(fields)).map_err(|error| damaged(&error))?;
    Ok(question.and_then(|question| {
        let answer = answer(model, &question, &reply)?;
        let is_literal = is_format_1 && matches!((&question, &answer), (Question::Example(_), Answer::No(_)));
        Some(Record { is_literal, ..Record::new(question, answer, purpose) })
    }))
}

/// The text may ground differently by now. What the user agreed to is the instances.
fn rule(model: &Sketch, WordedRule { text, instances }: WordedRule) -> Option<RuleQuestion> {
    let parts = ground(model, &instances).filter(|parts| !parts.is_empty())?;
    let instances = parts.into_iter().map(|part| as_candidate(model, part)).collect();
    Some(RuleQuestion { text, instances, ..RuleQuestion::default() })
}

fn example(model: &Sketch, values: &Map<String, Json>) -> Option<Example> {
    let pair = |(name, value): (&String, &Json)| {
        let var = model.variable_named(name)?;
        Some((var, model.value_from_json(var, value)?))
    };
    values.iter().map(pair).collect::<Option<Example>>().filter(|example| example.len() == values.len())
}

fn answer(model: &Sketch, question: &Question, reply: &Reply) -> Option<Answer> {
    let (Word::No, Question::Example(example)) = (reply.answer, question) else {
        let bare = Reply { value: reply.value, chosen: reply.chosen.clone(), ..reply.answer.into() };
        return bare.resolve(model, question).ok();
    };
    let named = |name: &String| model.variable_named(name).filter(|&var| example.get(var).is_some());
    let variables = reply.variables.iter().map(named).collect::<Option<_>>()?;
    let constraints = ground(model, &reply.constraints)?;
    let is_explained = constraints.iter().any(|part| example.breaks(part));
    let fault = Fault { variables, constraints, all: reply.all && is_explained };
    (is_explained || reply.constraints.is_empty()).then_some(Answer::No(fault))
}

fn ground(model: &Sketch, texts: &[String]) -> Option<Vec<Constraint>> {
    let mut parts = Vec::new();
    for text in texts {
        parts.extend(model.ground(text).ok()?);
    }
    // An index that is now out of range makes a constraint false, not an error.
    parts.iter().all(|part| !part.scope.is_empty()).then_some(parts)
}

/// In the form in which the learner would ask about it, so that it knows the question again.
fn as_candidate(model: &Sketch, part: Constraint) -> Constraint {
    model.basis.find(model, &part).map_or(part, |id| model.basis.constraint(id))
}
