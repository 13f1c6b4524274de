//! The real language server, over standard input and output.

#[path = "../common/mod.rs"]
mod common;
mod diagnostics;
mod editor;
mod features;
mod kinds;
mod learning;
mod minizinc;
mod mistakes;
mod protocol;
mod questions;

use serde_json::{Value, json};

use common::{BINARY, Folder};
use editor::{Editor, uri_of};

const ABC: &str = "var 1..4: a;\nvar 1..4: b;\nvar 1..4: c;\n\nlanguage {\n  comparisons;\n}\n";

/// What the user of `ABC` has in mind. It says whether an example is acceptable.
type Target = fn(&Value) -> bool;

fn holds(values: &Value, left: &str, right: &str, relation: fn(i64, i64) -> bool) -> bool {
    values[left].as_i64().zip(values[right].as_i64()).is_none_or(|(left, right)| relation(left, right))
}

fn abc_target(values: &Value) -> bool {
    holds(values, "a", "b", |a, b| a < b) && holds(values, "b", "c", |b, c| b != c)
}

fn examples_only(mut initialize: Value) -> Value {
    initialize["initializationOptions"]["rules"] = json!(false);
    initialize
}

/// An editor with `model.quacq` open.
fn open(initialize: Value, text: &str) -> (Editor, Folder) {
    let folder = Folder::with(&[("my models/model.quacq", text)]);
    (reopen(initialize, text, &folder), folder)
}

fn reopen(initialize: Value, text: &str, folder: &Folder) -> Editor {
    let mut editor = Editor::start(BINARY, initialize);
    editor.open(&uri_of(&folder.path("my models/model.quacq")), text);
    editor
}

/// A bare editor that is learning `text` from examples.
fn started(text: &str) -> (Editor, Folder) {
    let (mut editor, folder) = open(examples_only(editor::bare()), text);
    editor.pick("", "Start");
    (editor, folder)
}

fn answer_lines(folder: &Folder) -> Vec<Value> {
    let text = folder.read("my models/model.answers.jsonl");
    text.lines().skip(1).map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn titles(actions: &[Value]) -> Vec<&str> {
    actions.iter().map(|action| action["title"].as_str().unwrap()).collect()
}

#[track_caller]
fn assert_has(text: &Value, part: &str) {
    assert!(text.as_str().is_some_and(|text| text.contains(part)), "{part:?} is not in {text}");
}

impl Editor {
    /// The open question, or `None` when the run has come to an end.
    fn question(&mut self) -> Option<Value> {
        let is_settled = |editor: &Self| {
            let codes = ["question", "converged", "undecided", "weak-language", "conflict", "failed"];
            editor.is_diagnosed() && codes.iter().any(|code| editor.diagnostic(code).is_some())
        };
        loop {
            self.wait_until(is_settled);
            // Diagnostics lag behind the command that has just been done.
            let state = self.state();
            match self.diagnostic("question").map(|question| question["data"].clone()) {
                Some(question) if question["id"] == state["question"]["id"] => return Some(question),
                None if is_settled(self) && self.diagnostic(state["phase"].as_str().unwrap()).is_some() => return None,
                _ => std::thread::sleep(std::time::Duration::from_millis(2)),
            }
        }
    }

    /// Answers through the code actions until `is_enough` or the run ends. Returns the examples.
    fn answer_until(&mut self, target: Target, is_enough: impl Fn(&Self, usize) -> bool) -> Vec<Value> {
        let mut asked = Vec::new();
        while let Some(question) = self.question().filter(|_| !is_enough(self, asked.len())) {
            self.pick("", if target(&question["values"]) { "Yes" } else { "No" });
            asked.push(question["values"].clone());
            assert!(asked.len() < 300, "the run does not end");
        }
        asked
    }

    fn answer_all(&mut self, target: Target) -> Vec<Value> {
        self.answer_until(target, |_, _| false)
    }

    /// Asserts that the run has converged on a buffer that has just the target's solutions, all in 1..4.
    #[track_caller]
    fn assert_complete(&self, names: [&str; 3], target: Target) {
        assert!(self.diagnostic("converged").is_some(), "{:#?}", self.diagnostics);
        let solved = Folder::with(&[("m.quacq", &self.text)]).run(&["solve", "--all", "--json", "m.quacq"]).exits(0);
        let found: Vec<Value> = solved.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        let all = (0..64).map(|n| json!({names[0]: n % 4 + 1, names[1]: n / 4 % 4 + 1, names[2]: n / 16 + 1}));
        for values in all {
            assert_eq!(found.contains(&values), target(&values), "{values} in:\n{}", self.text);
        }
    }
}
