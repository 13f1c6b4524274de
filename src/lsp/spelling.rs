//! Gives the client its URIs back as it wrote them.
//!
//! The library parses each URI and prints it anew, which turns Neovim's `file://` for an unnamed buffer into `file:///`.

use dashmap::DashMap;
use serde_json::Value;
use tower_lsp::lsp_types::Url;

/// The client's spelling of each opened document's URI, by the library's, where the two differ.
#[derive(Default)]
pub struct Spellings(DashMap<String, String>);

impl Spellings {
    pub fn note(&self, message: &Value) {
        let opened =
            message["params"]["textDocument"]["uri"].as_str().filter(|_| message["method"] == "textDocument/didOpen");
        let Some((written, parsed)) = opened.and_then(|uri| Some((uri, Url::parse(uri).ok()?))) else { return };
        if parsed.as_str() == written {
            self.0.remove(written);
        } else {
            self.0.insert(parsed.into(), written.to_owned());
        }
    }

    pub fn restore(&self, body: Vec<u8>) -> Vec<u8> {
        let Some(Ok(mut message)) = (!self.0.is_empty()).then(|| serde_json::from_slice(&body)) else { return body };
        self.restore_in(&mut message);
        message.to_string().into_bytes()
    }

    fn restore_in(&self, value: &mut Value) {
        let written = |uri: &str| self.0.get(uri).map(|written| written.clone());
        match value {
            Value::Array(items) => items.iter_mut().for_each(|item| self.restore_in(item)),
            Value::Object(fields) => {
                for (key, mut value) in std::mem::take(fields) {
                    match value.as_str().filter(|_| key == "uri").and_then(written) {
                        Some(uri) => value = uri.into(),
                        None => self.restore_in(&mut value),
                    }
                    // An edit without versions has URIs for keys.
                    fields.insert(written(&key).unwrap_or(key), value);
                }
            }
            _ => {}
        }
    }
}
