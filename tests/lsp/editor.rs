//! A small editor with one buffer, which drives `quacq lsp` over standard input and output.

// The tests and the benchmark each use their own share of this.
#![allow(dead_code)]

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use lsp_types::Url;
use serde_json::{Value, json};

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(90);

/// What the editor does with `workspace/applyEdit`.
#[derive(Clone, Copy, PartialEq)]
pub enum Edits {
    Apply,
    /// Replies that it applied them, as Neovim does for a stale edit.
    Pretend,
    Refuse,
}

pub struct Editor {
    server: Child,
    input: Option<ChildStdin>,
    output: Receiver<Value>,
    requests: u64,
    pub capabilities: Value,
    pub uri: String,
    pub text: String,
    pub version: i64,
    /// The latest for `uri`, and the version that they are about.
    pub diagnostics: Vec<Value>,
    pub diagnosed: Option<i64>,
    /// The server's requests and notifications so far.
    pub heard: Vec<Value>,
    pub edits: Edits,
    /// The reply to `workspace/configuration`.
    pub settings: Value,
    /// A method whose requests get no reply.
    pub ignored: Option<&'static str>,
}

/// The least that a client needs in order to learn.
pub fn bare() -> Value {
    json!({"capabilities": {
        "workspace": {"applyEdit": true, "workspaceEdit": {"documentChanges": true}},
        "textDocument": {"codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}}},
    }})
}

/// A client with every optional capability, and a plug-in.
pub fn rich() -> Value {
    json!({"initializationOptions": {"questionView": true}, "capabilities": {
        "window": {"workDoneProgress": true},
        "workspace": {
            "applyEdit": true,
            "workspaceEdit": {"documentChanges": true},
            "configuration": true,
            "didChangeWatchedFiles": {"dynamicRegistration": true},
            "codeLens": {"refreshSupport": true},
            "inlayHint": {"refreshSupport": true},
        },
        "textDocument": {
            "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}},
            "publishDiagnostics": {"relatedInformation": true, "tagSupport": {"valueSet": [1]}},
            "hover": {"contentFormat": ["markdown"]},
            "completion": {"completionItem": {"snippetSupport": true}},
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
            "rename": {"prepareSupport": true},
        },
    }})
}

pub fn uri_of(path: &Path) -> String {
    Url::from_file_path(path).unwrap().into()
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&bytes| bytes > 0)?;
    }
    let length = header.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap();
    let mut body = vec![0; length];
    output.read_exact(&mut body).ok()?;
    Some(serde_json::from_slice(&body).unwrap())
}

impl Editor {
    pub fn start(binary: &str, initialize: Value) -> Self {
        let mut server = Command::new(binary).arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut stdout = BufReader::new(server.stdout.take().unwrap());
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || std::iter::from_fn(|| read_message(&mut stdout)).try_for_each(|m| sender.send(m)));
        let mut editor = Self {
            input: server.stdin.take(),
            server,
            output,
            requests: 0,
            capabilities: Value::Null,
            uri: String::new(),
            text: String::new(),
            version: 0,
            diagnostics: Vec::new(),
            diagnosed: None,
            heard: Vec::new(),
            edits: Edits::Apply,
            settings: Value::Null,
            ignored: None,
        };
        editor.capabilities = editor.request("initialize", initialize)["capabilities"].take();
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn process_id(&self) -> u32 {
        self.server.id()
    }

    pub fn send_bytes(&mut self, body: &[u8]) {
        let message = [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat();
        self.input.as_mut().unwrap().write_all(&message).unwrap();
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = json!("2.0");
        self.send_bytes(message.to_string().as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"method": method, "params": params}));
    }

    /// The result, or the error's message.
    pub fn try_request(&mut self, method: &str, params: Value) -> Result<Value, String> {
        self.requests += 1;
        self.send(json!({"id": self.requests, "method": method, "params": params}));
        loop {
            let mut message = self.receive();
            if message["id"] == self.requests && message["method"].is_null() {
                return match message["error"]["message"].as_str() {
                    Some(error) => Err(error.to_owned()),
                    None => Ok(message["result"].take()),
                };
            }
        }
    }

    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.try_request(method, params).unwrap()
    }

    /// A `textDocument/` request about the buffer.
    #[track_caller]
    pub fn ask(&mut self, method: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({"uri": self.uri});
        self.request(&format!("textDocument/{method}"), params)
    }

    /// The same, with the cursor at the start of the first `needle`.
    #[track_caller]
    pub fn ask_at(&mut self, method: &str, needle: &str) -> Value {
        self.ask(method, json!({"position": self.position_of(needle)}))
    }

    /// Handles one message from the server.
    pub fn receive(&mut self) -> Value {
        let message = self.output.recv_timeout(PATIENCE);
        let message = message.unwrap_or_else(|error| panic!("{error}\n{:#?}\n{}", self.diagnostics, self.text));
        let (params, mut result) = (&message["params"], Value::Null);
        let Some(method) = message["method"].as_str() else { return message };
        self.heard.push(message.clone());
        match method {
            "textDocument/publishDiagnostics" if params["uri"] == self.uri => {
                self.diagnostics = params["diagnostics"].as_array().unwrap().clone();
                self.diagnosed = params["version"].as_i64();
            }
            "workspace/configuration" => result = json!([self.settings]),
            "workspace/applyEdit" => result = json!({"applied": self.edits != Edits::Refuse}),
            _ => {}
        }
        if let Some(id) = message.get("id").filter(|_| self.ignored != Some(method)) {
            self.send(json!({"id": id, "result": result}));
        }
        // Like VS Code, it replies before it reports the change.
        if method == "workspace/applyEdit" && self.edits == Edits::Apply {
            self.apply(&params["edit"]);
        }
        message
    }

    pub fn wait_until(&mut self, condition: impl Fn(&Self) -> bool) {
        while !condition(self) {
            self.receive();
        }
    }

    /// The parameters of each message with this method so far.
    pub fn heard(&self, method: &str) -> Vec<&Value> {
        self.heard.iter().filter(|message| message["method"] == method).map(|message| &message["params"]).collect()
    }

    pub fn diagnostic(&self, code: &str) -> Option<&Value> {
        self.diagnostics.iter().find(|diagnostic| diagnostic["code"] == code)
    }

    /// Waits for this code among the diagnostics of the present text.
    pub fn wait_for(&mut self, code: &str) -> Value {
        self.wait_until(|editor| editor.is_diagnosed() && editor.diagnostic(code).is_some());
        self.diagnostic(code).unwrap().clone()
    }

    pub fn is_diagnosed(&self) -> bool {
        self.diagnosed == Some(self.version)
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        self.open_as("quacq", uri, text);
    }

    pub fn open_as(&mut self, language: &str, uri: &str, text: &str) {
        (self.uri, self.text, self.version, self.diagnosed) = (uri.to_owned(), text.to_owned(), 1, None);
        self.diagnostics.clear();
        let document = json!({"uri": uri, "languageId": language, "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    /// In UTF-16 units.
    pub fn position(&self, offset: usize) -> Value {
        let before = &self.text[..offset];
        let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
        json!({"line": before.matches('\n').count(), "character": column})
    }

    #[track_caller]
    pub fn position_of(&self, needle: &str) -> Value {
        self.position(self.text.find(needle).unwrap())
    }

    fn offset(&self, position: &Value) -> usize {
        let lines = self.text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize);
        let start: usize = lines.map(str::len).sum();
        let units = self.text[start..].encode_utf16().take(position["character"].as_u64().unwrap() as usize);
        start + String::from_utf16(&units.collect::<Vec<_>>()).unwrap().len()
    }

    pub fn text_in(&self, range: &Value) -> &str {
        &self.text[self.offset(&range["start"])..self.offset(&range["end"])]
    }

    /// Replaces byte ranges, given from last to first, as one new version.
    pub fn splice(&mut self, splices: &[(usize, usize, &str)]) {
        let mut changes = Vec::new();
        for &(start, end, text) in splices {
            changes.push(json!({"range": {"start": self.position(start), "end": self.position(end)}, "text": text}));
            self.text.replace_range(start..end, text);
        }
        self.version += 1;
        let document = json!({"uri": self.uri, "version": self.version});
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": changes}));
    }

    #[track_caller]
    pub fn replace(&mut self, old: &str, new: &str) {
        let start = self.text.find(old).unwrap();
        self.splice(&[(start, start + old.len(), new)]);
    }

    pub fn apply_text_edits(&mut self, edits: &Value) {
        let splice = |edit: &Value| (self.offset(&edit["range"]["start"]), self.offset(&edit["range"]["end"]));
        let edits = edits.as_array().unwrap().iter();
        let mut splices: Vec<_> = edits.map(|e| (splice(e).0, splice(e).1, e["newText"].as_str().unwrap())).collect();
        splices.sort_by_key(|&(start, end, _)| (start, end));
        splices.reverse();
        self.splice(&splices);
    }

    /// Applies a workspace edit to the buffer, unless it is for another version.
    pub fn apply(&mut self, edit: &Value) {
        if let Some(edits) = edit["changes"].get(&self.uri) {
            self.apply_text_edits(edits);
        }
        for change in edit["documentChanges"].as_array().into_iter().flatten() {
            if change["textDocument"] == json!({"uri": self.uri, "version": self.version}) {
                self.apply_text_edits(&change["edits"]);
            }
        }
    }

    /// Runs `quacq.NAME` on the buffer.
    pub fn command(&mut self, name: &str, mut argument: Value) -> Result<Value, String> {
        argument["uri"] = json!(self.uri);
        self.try_request(
            "workspace/executeCommand",
            json!({"command": format!("quacq.{name}"), "arguments": [argument]}),
        )
    }

    pub fn state(&mut self) -> Value {
        self.request("quacq/state", json!({"uri": self.uri}))
    }

    /// The code actions with the cursor at the start of `needle`.
    #[track_caller]
    pub fn actions(&mut self, needle: &str) -> Vec<Value> {
        let at = self.position_of(needle);
        let actions =
            self.ask("codeAction", json!({"range": {"start": at, "end": at}, "context": {"diagnostics": []}}));
        serde_json::from_value(actions).unwrap()
    }

    /// Picks the first of them whose title begins with `title`.
    #[track_caller]
    pub fn pick(&mut self, needle: &str, title: &str) {
        let actions = self.actions(needle);
        let action = actions.iter().find(|action| action["title"].as_str().unwrap().starts_with(title));
        let action = action.unwrap_or_else(|| panic!("no {title:?} among {actions:#?}"));
        self.apply(&action["edit"]);
        // Without code action literals, the action is the command.
        let command = if action["command"].is_string() { action } else { &action["command"] };
        if command.is_object() {
            self.request("workspace/executeCommand", command.clone());
        }
    }

    pub fn close_input(&mut self) {
        self.input = None;
    }

    pub fn wait_for_exit(&mut self) -> ExitStatus {
        let deadline = Instant::now() + PATIENCE;
        loop {
            if let Some(status) = self.server.try_wait().unwrap() {
                return status;
            }
            assert!(Instant::now() < deadline, "the server is still running");
            std::thread::sleep(Duration::from_millis(10));
        }
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        // It may have ended by itself.
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}
