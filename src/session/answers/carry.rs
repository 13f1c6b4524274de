//! Answers about rules, read for another instance than the one that they were given for.
//!
//! Only a model that is learned with the built-in rules takes them. With a listed language nothing is written without
//! proof, so there the `learned` items carry over, and are confirmed like those written by hand.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;
use serde_json::{Map, Value as Json};

use super::Answers;
use crate::learn::{Answer, BoundQuestion, Purpose, Question, Record, RuleQuestion};
use crate::model::{Constraint, Model};
use crate::session::instance::DomainChanges;
use crate::session::protocol::Reply;
use crate::syntax::ast::ItemKind;
use crate::syntax::{self, name_text};

pub struct Carrier<'m> {
    model: &'m Model,
    /// The members of enums that are data. A rule about Ana is about that week.
    passing_names: FxHashSet<&'m str>,
    instances: FxHashMap<String, Vec<Constraint>>,
    /// For each rule, the latest verdict of each instance, with its line.
    verdicts: FxHashMap<(String, String), Verdict>,
}

struct Verdict {
    line: usize,
    holds: bool,
    /// It is a yes, in names that every instance has, and no domain has gained values since.
    carries: bool,
}

impl<'m> Carrier<'m> {
    pub fn new(model: &'m Model) -> Self {
        let items = model.sources.files.iter().flat_map(|file| &file.parsed.tree.items);
        let open = items.filter_map(|item| match &item.kind {
            ItemKind::Enum(declaration) if declaration.value.is_none() => Some(&declaration.name.text[..]),
            _ => None,
        });
        let open = open.collect_vec();
        let members = model.enums.iter().filter(|it| open.contains(&name_text(&it.name))).flat_map(|it| &it.members);
        let passing_names = members.map(String::as_str).collect();
        Self { model, passing_names, instances: FxHashMap::default(), verdicts: FxHashMap::default() }
    }

    pub fn offer(&mut self, line: usize, fields: &Map<String, Json>, changes: &DomainChanges) {
        if !self.model.uses_common() {
            return;
        }
        let origin = fields.get(super::line::INSTANCE).and_then(Json::as_str).unwrap_or_default();
        for (RuleQuestion { text, .. }, holds) in verdicts(self.model, fields).unwrap_or_default() {
            let carries = holds && self.is_general(&text) && {
                let model = self.model;
                let instances =
                    self.instances.entry(text.clone()).or_insert_with(|| model.ground(&text).unwrap_or_default());
                !instances.is_empty()
                    && instances.iter().all(|part| !part.scope.is_empty())
                    && changes.keeps_verdict(model, instances, holds)
            };
            self.verdicts.insert((text, origin.to_owned()), Verdict { line, holds, carries });
        }
    }

    fn is_general(&self, text: &str) -> bool {
        syntax::tokenize(text).iter().all(|token| !self.passing_names.contains(token.text(text)))
    }

    /// Adds a yes to each rule that held wherever it was asked about, unless the present instance's answers are against it.
    pub fn deliver(mut self, answers: &mut Answers) {
        if self.verdicts.is_empty() {
            return;
        }
        let refused = answers.records.iter().flat_map(Record::verdicts).filter(|(_, holds)| !holds);
        let refused: FxHashSet<String> = refused.map(|(rule, _)| rule.text).collect();
        let is_broken = |parts: &[Constraint]| {
            answers.records.iter().any(|record| match (&record.question, &record.answer) {
                (Question::Example(example), Answer::Yes) => parts.iter().any(|part| example.breaks(part)),
                _ => false,
            })
        };
        let mut carried = Vec::new();
        for (text, verdicts) in self.verdicts.into_iter().map(|((text, _), it)| (text, it)).into_group_map() {
            let instances = self.instances.remove(&text).unwrap_or_default();
            if let Some(line) = verdicts.iter().filter(|it| it.carries).map(|it| it.line).max()
                && verdicts.iter().all(|it| it.holds)
                && !refused.contains(&text)
                && !is_broken(&instances)
            {
                carried.push((line, RuleQuestion { text, instances, ..RuleQuestion::default() }));
            }
        }
        carried.sort_by(|one, other| (one.0, &one.1.text).cmp(&(other.0, &other.1.text)));
        answers.set_aside.retain(|line| carried.binary_search_by_key(line, |it| it.0).is_err());
        let carried = carried
            .into_iter()
            .map(|(line, rule)| (line, Record::new(Question::Rule(rule), Answer::Yes, Purpose::Carried)));
        let own = std::mem::take(&mut answers.lines).into_iter().zip(std::mem::take(&mut answers.records));
        (answers.lines, answers.records) = carried.chain(own).unzip();
    }
}

/// The texts of the rules that a line decides, without their instances.
fn verdicts(model: &Model, fields: &Map<String, Json>) -> Option<Vec<(RuleQuestion, bool)>> {
    let rule = |text: &Json| Some(RuleQuestion { text: text.as_str()?.to_owned(), ..RuleQuestion::default() });
    let question = match fields.get("kind")?.as_str()? {
        "rule" => Question::Rule(rule(fields.get("text")?)?),
        "bound" => {
            let (strictest, loosest) = (fields.get("strictest")?.as_i64()?, fields.get("loosest")?.as_i64()?);
            Question::Bound(BoundQuestion { rule: rule(fields.get("text")?)?, strictest, loosest })
        }
        "choice" => {
            let options = fields.get("options")?.as_array()?.iter().map(|option| rule(option.get("text")?));
            Question::Choice(options.collect::<Option<_>>()?)
        }
        _ => return None,
    };
    let answer = Reply::deserialize(fields).ok()?.resolve(model, &question).ok()?;
    Some(Record::new(question, answer, Purpose::Carried).verdicts())
}
