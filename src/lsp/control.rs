//! What a code action and a code lens are both made from.

use lsp_types::Command;
use serde_json::{Value, json};

use super::snapshot::Snapshot;

/// A command, with a sentence for its action and perhaps a word for a lens.
pub struct Control {
    pub title: String,
    pub argument: Value,
    pub name: &'static str,
    pub lens: Option<String>,
}

impl Control {
    pub fn new(title: impl Into<String>, name: &'static str, argument: Value) -> Self {
        Self { title: title.into(), argument, name, lens: None }
    }

    pub fn with_lens(self, word: impl Into<String>) -> Self {
        Self { lens: Some(word.into()), ..self }
    }

    pub fn into_command(mut self, snapshot: &Snapshot) -> Command {
        self.argument["uri"] = json!(snapshot.buffer.uri);
        Command::new(self.title, self.name.to_owned(), Some(vec![self.argument]))
    }
}
