//! Gives the client its URIs back as it wrote them.
//!
//! Each URI is parsed and printed anew, which turns Neovim's `file://` for an unnamed buffer into `file:///`.

use std::sync::Mutex;

use lsp_types::Url;
use rustc_hash::FxHashMap;
use serde_json::Value;

use crate::session::lock;

/// The client's spelling of each opened document's URI, by the printed one, where the two differ.
#[derive(Default)]
pub struct Spellings(Mutex<FxHashMap<String, String>>);

impl Spellings {
    pub fn note(&self, message: &Value) {
        let opened =
            message["params"]["textDocument"]["uri"].as_str().filter(|_| message["method"] == "textDocument/didOpen");
        let Some((written, parsed)) = opened.and_then(|uri| Some((uri, Url::parse(uri).ok()?))) else { return };
        if parsed.as_str() == written {
            lock(&self.0).remove(written);
        } else {
            lock(&self.0).insert(parsed.into(), written.to_owned());
        }
    }

    pub fn restore(&self, message: &mut Value) {
        let spellings = lock(&self.0);
        if !spellings.is_empty() {
            respell(message, &spellings);
        }
    }
}

fn respell(value: &mut Value, spellings: &FxHashMap<String, String>) {
    let written = |uri: &str| spellings.get(uri).cloned();
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| respell(item, spellings)),
        Value::Object(fields) => {
            for (key, mut value) in std::mem::take(fields) {
                match value.as_str().filter(|_| key == "uri").and_then(written) {
                    Some(uri) => value = uri.into(),
                    None => respell(&mut value, spellings),
                }
                // An edit without versions has URIs for keys.
                fields.insert(written(&key).unwrap_or(key), value);
            }
        }
        _ => {}
    }
}
