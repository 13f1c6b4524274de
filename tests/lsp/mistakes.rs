//! Users who skip, contradict themselves, or chose too weak a language.

use serde_json::{Value, json};

use crate::editor::{Editor, bare};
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

#[test]
fn a_slip_in_a_declaration_loses_no_item_that_the_answers_lack() {
    let text = format!("{ABC}learned a < b;\n");
    let (mut editor, _folder) = started(&text);
    editor.question().unwrap();
    editor.replace(": b;", ": bx;");
    editor.wait_for("paused");
    editor.replace(": bx;", ": b;");
    editor.question().unwrap();
    assert_eq!(editor.text, text);
}

#[test]
fn a_run_pauses_while_the_language_block_is_gone() {
    let (mut editor, _folder) = started(ABC);
    editor.question().unwrap();
    editor.replace("language {\n  comparisons;\n}\n", "");
    assert_has(&editor.wait_for("paused")["message"], "`language` block");
}

#[test]
fn an_entry_with_a_comment_or_a_second_entry_is_refused() {
    let (mut editor, _folder) = started(ABC);
    for entry in ["?x != 2 % two", "?x != 2; ?x != 3"] {
        assert!(editor.command("addEntry", json!({"entry": entry})).unwrap_err().contains("one whole entry"));
    }
}

#[test]
fn an_edit_that_the_user_undoes_in_the_editor_waits_for_the_next_answer() {
    let (mut editor, _folder) = started(ABC);
    let question = editor.question().unwrap();
    let (name, value) = question["values"].as_object().unwrap().iter().next().unwrap();
    let no = json!({"id": question["id"], "answer": "no", "constraints": [format!("{name} != {value}")]});
    editor.command("answer", no).unwrap();
    editor.wait_until(|editor| editor.text != ABC);
    editor.question();
    editor.splice(&[(0, editor.text.len(), ABC)]);
    while !titles(&editor.actions("")).contains(&"Write what was learned") {
        assert_eq!(editor.text, ABC);
    }
    editor.pick("", "Write what was learned");
    assert!(editor.text.contains("learned"));
}

#[test]
fn a_rename_in_an_included_file_is_sent_to_the_model_that_has_the_answers() {
    let (mut editor, folder) = open(bare(), "var 1..4: a;\n");
    let rename = |editor: &Editor| json!({"textDocument": {"uri": editor.uri}, "position": editor.position_of("a;"), "newName": "y"});
    folder.write("my models/other.quacq", "% model.quacq is not included here.\n");
    assert!(editor.try_request("textDocument/rename", rename(&editor)).is_ok());
    folder.write("my models/other.quacq", "include \"model.quacq\";\n");
    assert!(editor.try_request("textDocument/rename", rename(&editor)).unwrap_err().contains("other.quacq includes"));
}
