//! Questions and answers as JSON, for oracles, editors and the answers file.

use itertools::Itertools;
use serde::{Deserialize, Serialize, Serializer};
use serde_json::{Value as Json, json};

use super::Asked;
use super::layout::list_values;
use crate::learn::{Answer, BoundQuestion, Fault, Question, RuleQuestion};
use crate::model::{Constraint, Example, Model, Value, VarId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Word {
    Yes,
    No,
    Skip,
}

/// An answer as it is given, with names and constraints still as text.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reply {
    pub answer: Word,
    #[serde(default, deserialize_with = "or_default", skip_serializing_if = "Vec::is_empty")]
    pub variables: Vec<String>,
    #[serde(default, deserialize_with = "or_default", skip_serializing_if = "Vec::is_empty")]
    pub constraints: Vec<String>,
    #[serde(default, deserialize_with = "or_default", skip_serializing_if = "std::ops::Not::not")]
    pub all: bool,
    /// With a yes to a bound.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub value: Option<Value>,
    /// With a yes to a choice: the options that hold, from 1.
    #[serde(default, deserialize_with = "or_default", skip_serializing_if = "Vec::is_empty")]
    pub chosen: Vec<usize>,
}

impl From<Word> for Reply {
    fn from(answer: Word) -> Self {
        Self { answer, variables: Vec::new(), constraints: Vec::new(), all: false, value: None, chosen: Vec::new() }
    }
}

/// Many JSON writers give `null` for a field that is not set.
fn or_default<'de, D: serde::Deserializer<'de>, T: Deserialize<'de> + Default>(field: D) -> Result<T, D::Error> {
    Ok(Option::deserialize(field)?.unwrap_or_default())
}

impl Asked {
    pub fn worded<'a>(&'a self, model: &'a Model) -> Worded<'a> {
        Worded::new(model, self.id, &self.question)
    }

    pub fn to_json(&self, model: &Model) -> Json {
        json!(self.worded(model))
    }
}

/// A question in the oracle protocol's form.
#[derive(Serialize)]
pub struct Worded<'a> {
    id: u64,
    #[serde(flatten)]
    body: Body<'a>,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Body<'a> {
    Example { values: Values<'a> },
    Rule(WordedRule),
    Bound { text: &'a str, instances: Vec<String>, strictest: Value, loosest: Value },
    Choice { options: Vec<WordedRule> },
}

#[derive(Serialize, Deserialize)]
pub struct WordedRule {
    pub text: String,
    pub instances: Vec<String>,
}

struct Values<'a>(&'a Model, &'a Example);

impl Serialize for Values<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(model, example) = *self;
        serializer.collect_map(example.pairs().iter().map(|&(var, value)| {
            let variable = &model.variables[var.index()];
            (&variable.name, model.value_to_json(variable.kind, value))
        }))
    }
}

impl<'a> Worded<'a> {
    pub fn new(model: &'a Model, id: u64, question: &'a Question) -> Self {
        let worded =
            |rule: &RuleQuestion| WordedRule { text: rule.text.clone(), instances: flat_texts(model, &rule.instances) };
        let body = match question {
            Question::Example(example) => Body::Example { values: Values(model, example) },
            Question::Rule(rule) => Body::Rule(worded(rule)),
            &Question::Bound(BoundQuestion { ref rule, strictest, loosest }) => {
                let number = strictest.to_string();
                let opened = |text: &String| format!("{}?", text.strip_suffix(&number).unwrap_or(text));
                let instances = flat_texts(model, &rule.instances).iter().map(opened).collect();
                Body::Bound { text: &rule.text, instances, strictest, loosest }
            }
            Question::Choice(options) => Body::Choice { options: options.iter().map(worded).collect() },
        };
        Self { id, body }
    }
}

/// On one line.
pub fn json_text(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("all keys are strings")
}

fn flat_texts(model: &Model, constraints: &[Constraint]) -> Vec<String> {
    constraints.iter().map(|constraint| model.flat_text(&constraint.term)).collect()
}

fn names(model: &Model, vars: impl Iterator<Item = VarId>) -> Vec<String> {
    vars.map(|var| model.variables[var.index()].name.clone()).collect()
}

impl Reply {
    /// Its constraints are ground, so that it means the same whatever becomes of the model's parameters.
    pub fn of(model: &Model, answer: &Answer) -> Self {
        match answer {
            Answer::Yes => Word::Yes.into(),
            Answer::Skip => Word::Skip.into(),
            Answer::Value(value) => Self { value: Some(*value), ..Word::Yes.into() },
            Answer::Chosen(places) => Self { chosen: places.iter().map(|at| at + 1).collect(), ..Word::Yes.into() },
            Answer::No(fault) => Self {
                variables: names(model, fault.variables.iter().copied()),
                constraints: flat_texts(model, &fault.constraints),
                all: fault.all,
                ..Word::No.into()
            },
        }
    }

    /// What it means as an answer to `question`, or why it makes no sense.
    pub fn resolve(&self, model: &Model, question: &Question) -> Result<Answer, String> {
        let has_details = !self.variables.is_empty() || !self.constraints.is_empty();
        match (self.answer, question) {
            (Word::Yes | Word::Skip, _) if has_details => Err("only a no can name variables or constraints".to_owned()),
            (Word::Yes, Question::Bound(bound)) => match self.value {
                Some(value) if bound.allows(value) => Ok(Answer::Value(value)),
                _ => Err(format!("a yes to this bound needs a `value` from {} to {}", bound.strictest, bound.loosest)),
            },
            (Word::Yes, Question::Choice(options)) => {
                if self.chosen.is_empty() || self.chosen.iter().any(|number| !(1..=options.len()).contains(number)) {
                    return Err(format!(
                        "a yes to this choice needs `chosen`, with numbers from 1 to {}",
                        options.len()
                    ));
                }
                Ok(Answer::Chosen(self.chosen.iter().map(|number| number - 1).sorted().dedup().collect()))
            }
            (Word::Yes, _) => Ok(Answer::Yes),
            (Word::Skip, _) => Ok(Answer::Skip),
            (Word::No, Question::Rule(_) | Question::Bound(_) | Question::Choice(_)) => {
                Ok(Answer::No(Fault::default()))
            }
            (Word::No, Question::Example(_)) if self.all && self.constraints.is_empty() => {
                Err("`all` needs the list of the constraints that are broken".to_owned())
            }
            (Word::No, Question::Example(example)) => {
                let variables: Vec<VarId> =
                    self.variables.iter().map(|name| shown_variable(model, example, name)).try_collect()?;
                let parts: Vec<_> =
                    self.constraints.iter().map(|text| broken_parts(model, example, text)).try_collect()?;
                Ok(Answer::No(Fault {
                    variables: variables.into_iter().sorted().dedup().collect(),
                    constraints: parts.into_iter().flatten().unique().collect(),
                    all: self.all,
                }))
            }
        }
    }
}

fn shown_variable(model: &Model, example: &Example, name: &str) -> Result<VarId, String> {
    match model.variable_named(name.trim()) {
        Some(var) if example.get(var).is_some() => Ok(var),
        Some(_) => Err(format!("`{name}` has no value in this example, so it cannot be at fault")),
        None => Err(format!("the model has no variable `{name}`")),
    }
}

/// All the smallest parts of the constraint `text`, provided that `example` breaks one.
fn broken_parts(model: &Model, example: &Example, text: &str) -> Result<Vec<Constraint>, String> {
    let parts = model.ground(text).map_err(|problem| format!("cannot read `{text}`: {problem}"))?;
    if parts.is_empty() || parts.iter().any(|part| part.scope.is_empty()) {
        return Err(format!("`{text}` does not depend on the variables"));
    }
    if parts.iter().any(|part| example.breaks(part)) {
        return Ok(parts);
    }
    let reason = match parts.iter().find(|part| part.scope.iter().all(|&var| example.get(var).is_some())) {
        Some(part) if parts.len() == 1 => {
            format!("it holds for {}", list_values(model, &example.restricted_to(&part.scope)))
        }
        Some(_) => "it holds for the values shown".to_owned(),
        None => {
            let unset = parts[0].scope.iter().copied().filter(|&var| example.get(var).is_none());
            format!("it gives no value to {}", names(model, unset.take(8)).join(", "))
        }
    };
    Err(format!("the example does not break `{text}`: {reason}"))
}
