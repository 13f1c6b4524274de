//! The test itself as the oracle, so that it can act between two questions.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

use crate::common::{BINARY, Folder, Run};

/// Joins the oracle's input and output to the pipes that quacq was started with, which it inherits as 3 and 4.
const BRIDGE: &str = "sh -c 'cat <&3 2>/dev/null & exec cat >&4'";

pub struct Conversation {
    child: Child,
    output: BufReader<ChildStdout>,
}

impl Conversation {
    pub fn start(folder: &Folder, flags: &[&str]) -> Self {
        let mut child = Command::new("sh")
            .args(["-c", "exec \"$@\" 3<&0 4>&1", "sh", BINARY, "learn", "m.quacq", "--json", "--oracle", BRIDGE])
            .args(flags)
            .current_dir(folder.root())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        Self { output: BufReader::new(child.stdout.take().unwrap()), child }
    }

    /// `None` once the run has ended.
    pub fn question(&mut self) -> Option<Value> {
        let mut line = String::new();
        self.output.read_line(&mut line).unwrap();
        serde_json::from_str(&line).ok().filter(|json: &Value| json.get("kind").is_some())
    }

    pub fn reply(&mut self, answer: &Value) {
        writeln!(self.child.stdin.as_ref().unwrap(), "{answer}").unwrap();
    }

    /// Answers at most `most` questions, and returns them.
    pub fn answer(&mut self, most: usize, mut user: impl FnMut(&Value) -> Value) -> Vec<Value> {
        let mut questions = Vec::new();
        while questions.len() < most
            && let Some(question) = self.question()
        {
            self.reply(&user(&question));
            questions.push(question);
        }
        questions
    }

    pub fn signal(&self, signal: i32) {
        // SAFETY: the process is this test's child, and has not been waited for.
        assert_eq!(unsafe { libc::kill(self.child.id() as i32, signal) }, 0);
    }

    /// Closes the oracle's output, and waits for the run to end.
    pub fn end(self) -> Run {
        self.child.wait_with_output().unwrap().into()
    }

    pub fn finish(mut self, user: impl FnMut(&Value) -> Value) -> Run {
        assert!(self.answer(2_000, user).len() < 2_000, "the questions do not end");
        self.end()
    }
}

/// The constraints of `TARGET` that an example breaks, each with its variables.
pub fn broken(question: &Value) -> Vec<(String, [String; 2])> {
    let name = |row, column| format!("c[{row},{column}]");
    let in_rows =
        [1, 2].into_iter().flat_map(|row| [(1, 2), (1, 3), (2, 3)].map(|(a, b)| (name(row, a), "!=", name(row, b))));
    let constraints = in_rows.chain([(name(1, 1), "<", name(2, 1))]);
    let is_broken = |(left, relation, right): &(String, &str, String)| {
        let values = question["values"][left].as_i64().zip(question["values"][right].as_i64());
        values.is_some_and(|(left, right)| if *relation == "<" { left >= right } else { left == right })
    };
    constraints
        .filter(is_broken)
        .map(|(left, relation, right)| (format!("{left} {relation} {right}"), [left, right]))
        .collect()
}

pub fn verdict(is_right: bool) -> Value {
    json!({"answer": if is_right { "yes" } else { "no" }})
}

/// A user who has `TARGET` in mind.
pub fn faultless(question: &Value) -> Value {
    verdict(broken(question).is_empty())
}
