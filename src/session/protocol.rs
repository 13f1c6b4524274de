//! Questions and answers as JSON, for oracles, editors and the answers file.

use serde::{Deserialize, Serialize};

use super::Asked;
use crate::model::Model;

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
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub variables: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub constraints: Vec<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub all: bool,
}

impl From<Word> for Reply {
    fn from(answer: Word) -> Self {
        Self { answer, variables: Vec::new(), constraints: Vec::new(), all: false }
    }
}

impl Asked {
    /// The question in the oracle protocol's form.
    pub fn to_json(&self, _model: &Model) -> serde_json::Value {
        todo!()
    }
}
