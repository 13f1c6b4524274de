//! Users who skip, contradict themselves, or chose too weak a language.

use serde_json::{Value, json};

use crate::editor::bare;
use crate::{ABC, abc_target, assert_has, examples_only, holds, open, started, titles};

#[test]
fn skipping_everything_ends_undecided_and_can_be_taken_up_again() {
    let (mut editor, _folder) = started(ABC);
    while editor.question().is_some() {
        editor.pick("", "Skip");
    }
    assert_has(&editor.diagnostic("undecided").unwrap()["message"], "skipped");
    editor.pick("", "Ask the skipped questions again");
    editor.answer_all(abc_target);
    editor.assert_complete(["a", "b", "c"], abc_target);
}

#[test]
fn conflicting_answers_are_shown_and_asked_again() {
    let (mut editor, folder) = open(examples_only(bare()), ABC);
    let lines = [
        json!({"format": 1}),
        json!({"id": 1, "kind": "example", "values": {"a": 1, "b": 2, "c": 3}, "answer": "yes"}),
        json!({"id": 2, "kind": "example", "values": {"a": 1, "b": 2}, "answer": "no"}),
    ];
    folder.write("my models/model.answers.jsonl", lines.map(|line| format!("{line}\n")).concat());
    editor.pick("", "Start");
    editor.question().unwrap();
    assert_has(&editor.diagnostic("question").unwrap()["message"], "- No to a = 1, b = 2");
    let state = editor.state();
    assert_eq!((&state["question"]["purpose"], state["conflict"].as_array().unwrap().len()), (&json!("recheck"), 2));
    editor.answer_all(abc_target);
    editor.assert_complete(["a", "b", "c"], abc_target);
}

#[test]
fn an_action_adds_the_entry_that_the_language_lacks() {
    fn target(values: &Value) -> bool {
        holds(values, "a", "b", |a, b| a + 2 <= b)
    }
    let (mut editor, _folder) = started(&format!("{ABC}accept {{ a = 1, b = 3 }};\nreject {{ a = 1, b = 2 }};\n"));
    editor.answer_all(target);
    assert_has(&editor.diagnostic("weak-language").unwrap()["message"], "too weak");
    assert!(editor.command("addEntry", json!({"entry": "?x <"})).unwrap_err().contains("cannot add"));
    while editor.diagnostic("weak-language").is_some() {
        let entry = editor.state()["proposals"][0].as_str().unwrap().to_owned();
        assert_eq!(titles(&editor.actions(""))[0], format!("Add `{entry}` to the language"));
        editor.pick("", "Add");
        editor.wait_until(|editor| editor.text.contains(&entry));
        editor.answer_all(target);
    }
    editor.assert_complete(["a", "b", "c"], target);
}

#[test]
fn a_damaged_answers_file_is_reported_and_left_alone() {
    let damaged = "{\"format\": 1}\nnonsense\n{}\n";
    let (mut editor, folder) = open(bare(), ABC);
    folder.write("my models/model.answers.jsonl", damaged);
    editor.notify("textDocument/didSave", json!({"textDocument": {"uri": editor.uri}}));
    assert_has(&editor.wait_for("unreadable")["message"], "model.answers.jsonl:2");
    assert!(editor.command("start", json!({})).unwrap_err().contains("model.answers.jsonl:2"));
    assert_eq!(folder.read("my models/model.answers.jsonl"), damaged);
}

#[test]
fn past_answers_test_the_model_once_the_run_is_over() {
    let (mut editor, _folder) = started(ABC);
    editor.answer_all(abc_target);
    editor.pick("", "Stop");
    editor.wait_until(|editor| editor.diagnostic("converged").is_none());
    editor.replace("learned a < b;", "constraint a > b;");
    assert_has(&editor.wait_for("rejects-accepted")["message"], "model.answers.jsonl:");
    editor.wait_for("allows-rejected");
}
