//! What the lines of an answers file mean for one instance of the model.

use std::cell::LazyCell;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde_json::{Map, Value as Json};

use super::carry::Carrier;
use super::header::Header;
use super::line::{self, Line, Lines};
use super::renames::Declared;
use super::{Answers, Damage};
use crate::basis::Sketch;
use crate::learn::{Answer, Purpose, Question, Record};
use crate::model::VarId;
use crate::session::instance::{Data, DomainChanges, Instance};

/// The answers that were given for other data than the model's present one.
#[derive(Clone, Debug)]
pub struct OtherData {
    /// As the lines name it.
    pub id: String,
    pub instance: Arc<Instance>,
    /// Each with its number, and with the model's present names.
    lines: Vec<(usize, String)>,
}

impl OtherData {
    pub fn data(&self) -> &Data {
        &self.instance.data
    }

    pub fn lines(&self) -> impl Iterator<Item = usize> {
        self.lines.iter().map(|&(number, _)| number)
    }

    /// The answers for `model`, which has this data. `None` if its arrays have other indices all the same.
    pub fn answers(&self, model: &Sketch) -> Option<Answers> {
        self.instance.has_data_of(&Instance::of(model)).then_some(())?;
        let changes = self.instance.domain_changes(model);
        let mut answers = Answers::default();
        for (number, text) in &self.lines {
            let record = serde_json::from_str(text).ok().and_then(|fields| line::record(model, fields).ok()?);
            answers.add(*number, record.and_then(|record| on_present_domains(record, &changes, model)));
        }
        Some(answers)
    }
}

impl Answers {
    fn add(&mut self, line: usize, record: Option<Record>) {
        match record {
            Some(record) => {
                self.records.push(record);
                self.lines.push(line);
            }
            None => self.set_aside.push(line),
        }
    }
}

/// An instance of the header, as the present one sees it.
struct Origin {
    instance: Arc<Instance>,
    has_same_data: bool,
    changes: DomainChanges,
}

pub fn parse(text: &str, model: &Sketch) -> Result<Answers, Damage> {
    let mut header = line::header_of(text).unwrap_or_default();
    let way_back = Declared::in_sources(&model.sources).way_back(&header.renames);
    header.rename_instances(&way_back);
    let origins = origins(&header, model);
    let mut answers = Answers::default();
    let mut carrier = Carrier::new(model);
    for (number, _, line) in Lines::of(text) {
        let damage = |message| Damage { line: number, message };
        let mut fields = match line.map_err(damage)? {
            Line::Answer(fields) => fields,
            Line::Torn => {
                answers.torn = Some(number);
                continue;
            }
            Line::Header(_) | Line::Blank => continue,
        };
        way_back.iter().for_each(|rename| rename.apply(&mut fields));
        let id = fields.get(line::INSTANCE).and_then(Json::as_str).or(header.format_1.as_deref());
        let record = match id.map(|id| (id.to_owned(), origins.get(id))) {
            None => line::record(model, fields).map_err(damage)?,
            Some((_, None)) => None,
            Some((_, Some(origin))) if origin.has_same_data && origin.changes.is_empty() => {
                line::record(model, fields).map_err(damage)?
            }
            Some((_, Some(Origin { has_same_data: true, changes, .. }))) => {
                let record = line::record(model, fields.clone()).map_err(damage)?;
                let record = record.and_then(|record| on_present_domains(record, changes, model));
                if record.is_none() {
                    carrier.offer(number, &fields, changes);
                }
                record
            }
            Some((id, Some(origin))) => {
                // What comes after an instance's own answers is not carried back, so that a return to it asks nothing.
                if answers.records.is_empty() {
                    carrier.offer(number, &fields, &origin.changes);
                }
                keep(&mut answers.other_data, id, origin, (number, fields));
                None
            }
        };
        answers.add(number, record);
    }
    carrier.deliver(&mut answers);
    Ok(answers)
}

/// Whether `parse` may find any. It reads only the header.
pub fn has_other_data(text: &str, model: &Sketch) -> bool {
    let header = line::header_of(text).unwrap_or_default();
    !header.renames.is_empty() || origins(&header, model).values().any(|origin| !origin.has_same_data)
}

fn keep(all: &mut Vec<OtherData>, id: String, origin: &Origin, (number, fields): (usize, Map<String, Json>)) {
    let at = all.iter().rposition(|other| other.id == id).unwrap_or_else(|| {
        all.push(OtherData { id, instance: origin.instance.clone(), lines: Vec::new() });
        all.len() - 1
    });
    all[at].lines.push((number, Json::Object(fields).to_string()));
}

fn origins<'a>(header: &'a Header, model: &Sketch) -> FxHashMap<&'a str, Origin> {
    if header.instances.is_empty() {
        return FxHashMap::default();
    }
    let present = Instance::of(model);
    let is_long = LazyCell::new(|| has_long_rules(model));
    let origins = header.instances.iter().enumerate().map(|(at, (id, own))| {
        // A parameter that was declared later had the value that it was first declared with.
        let mut instance = own.clone();
        for (_, later) in &header.instances[at + 1..] {
            if instance.data.len() < later.data.len() && instance.has_data_of(later) {
                let data = &mut Arc::make_mut(&mut instance).data;
                data.extend(later.data.clone());
            }
        }
        // What was said of two members stands when a third comes or goes. What was said of a count may not.
        let has_same_data =
            instance.differences(&present).all(|name| instance.keeps_order_of(name, model) && !*is_long);
        let changes = instance.domain_changes(model);
        (&id[..], Origin { instance, has_same_data, changes })
    });
    origins.collect()
}

/// `None` if the answer may be another one now that domains have changed.
fn on_present_domains(mut record: Record, changes: &DomainChanges, model: &Sketch) -> Option<Record> {
    if changes.is_empty() {
        return Some(record);
    }
    // The result that these tested is not the one for the present domains.
    if record.purpose == Purpose::SpotCheck {
        record.purpose = Purpose::Learn;
    }
    let stands = match (&record.question, &record.answer) {
        // The values shown may have left a rule no way to hold only for want of the new ones.
        (Question::Example(example), Answer::No(fault)) if !record.is_literal && fault.constraints.is_empty() => {
            let mut unshown = (0..model.variables.len() as u32).map(VarId).filter(|&var| example.get(var).is_none());
            !unshown.any(|var| changes.is_wider(model, var)) || !has_long_rules(model)
        }
        _ => record.verdicts().iter().all(|(rule, holds)| changes.keeps_verdict(model, &rule.instances, *holds)),
    };
    stands.then_some(record)
}

/// Whether a rule to be learned may have three or more variables.
fn has_long_rules(model: &Sketch) -> bool {
    model.uses_common() || model.basis.scopes.iter().any(|scope| scope.vars.len() > 2)
}
