//! The first line of an answers file: its format, and what its other lines depend on.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Map, Value as Json, json};

use super::renames::{Rename, digest};
use crate::session::instance::Instance;

pub const FORMAT: u64 = 2;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Header {
    pub format: u64,
    pub renames: Vec<Rename>,
    /// With the ids by which answers name them, oldest first.
    pub instances: Vec<(String, Arc<Instance>)>,
    /// The id of the instance for lines that name none, which are in format 1. Without it they count for any.
    pub format_1: Option<String>,
}

impl Default for Header {
    fn default() -> Self {
        Self { format: FORMAT, renames: Vec::new(), instances: Vec::new(), format_1: None }
    }
}

impl Header {
    pub fn read(fields: &Map<String, Json>) -> Result<Self, String> {
        let format = match fields["format"].as_u64() {
            Some(known @ 1..=FORMAT) => known,
            Some(newer) if newer > FORMAT => {
                return Err(format!(
                    "a newer quacq wrote this file, in format {newer}; this one reads up to format {FORMAT}, so upgrade it"
                ));
            }
            _ => return Err(format!("{} is not a known format; it should be {FORMAT}", fields["format"])),
        };
        let renames = fields.get("renames").map(Vec::deserialize).transpose();
        let renames = renames.map_err(|error| format!("the list of renames is damaged: {error}"))?.unwrap_or_default();
        let instances = match fields.get("instances") {
            None => Vec::new(),
            Some(Json::Object(all)) => {
                let instances = all.iter().map(|(id, it)| Ok((id.clone(), Arc::new(Instance::deserialize(it)?))));
                instances
                    .collect::<serde_json::Result<_>>()
                    .map_err(|error| format!("an instance is damaged: {error}"))?
            }
            Some(_) => return Err("the list of instances is damaged".to_owned()),
        };
        Ok(Self {
            format,
            renames,
            instances,
            format_1: fields.get("format_1").and_then(Json::as_str).map(str::to_owned),
        })
    }

    /// Without its line end.
    pub fn line(&self) -> String {
        let instances: Map<_, _> = self.instances.iter().map(|(id, it)| (id.clone(), json!(**it))).collect();
        let fields = [
            (!self.renames.is_empty()).then(|| ("renames", json!(self.renames))),
            self.format_1.as_ref().map(|id| ("format_1", json!(id))),
            (!instances.is_empty()).then(|| ("instances", instances.into())),
        ];
        let fields: String =
            fields.into_iter().flatten().map(|(name, value)| format!(", \"{name}\": {value}")).collect();
        format!("{{\"format\": {}{fields}}}", self.format)
    }

    /// Takes in a later header, which a union merge has left. Only the first one's renames count.
    pub fn merge(&mut self, later: Self) {
        self.format = self.format.max(later.format);
        self.format_1 = self.format_1.take().or(later.format_1);
        for (id, instance) in later.instances {
            if self.instances.iter().all(|(own, _)| *own != id) {
                self.instances.push((id, instance));
            }
        }
    }

    /// The id of `instance`, or of one that only declares more. It is added if it is new.
    pub fn enter(&mut self, instance: &Instance) -> String {
        self.format = FORMAT;
        if let Some((id, _)) = self.instances.iter().find(|(_, known)| known.includes(instance)) {
            return id.clone();
        }
        // From the contents, so that two branches agree on it. After a rename, it may be taken.
        let mut id = digest([&json!(instance).to_string()[..]].into_iter());
        while self.instances.iter().any(|(own, _)| *own == id) {
            id = digest([&id[..]].into_iter());
        }
        self.instances.push((id.clone(), Arc::new(instance.clone())));
        id
    }

    pub fn rename_instances(&mut self, renames: &[Rename]) {
        for rename in renames {
            self.instances.iter_mut().for_each(|(_, instance)| *instance = Arc::new(rename.in_instance(instance)));
        }
    }
}
