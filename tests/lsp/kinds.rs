//! Bounds and choices, answered through code actions alone.

use serde_json::{Value, json};

use crate::common::Folder;
use crate::editor::{Editor, bare};
use crate::{answer_lines, assert_has, open, titles};

/// A run without a `language` block, at its first question that is no example. The user allows two open shops.
fn asked(kind: &str) -> (Editor, Value, Folder) {
    let mut initialize = bare();
    initialize["initializationOptions"] = json!({"ask": [kind]});
    let (mut editor, folder) = open(initialize, "array[1..5] of var bool: open;\n");
    editor.pick("", "Start");
    editor.answer_until(
        |values| values.as_object().unwrap().values().filter(|&value| value == true).count() <= 2,
        |editor, _| editor.diagnostic("question").unwrap()["data"]["kind"] == kind,
    );
    let question = editor.question().unwrap();
    assert_eq!(titles(&editor.actions("")).iter().filter(|title| title.starts_with("No")).count(), 1);
    (editor, question, folder)
}

#[test]
fn each_number_of_a_bound_is_an_action() {
    let (mut editor, question, folder) = asked("bound");
    let ends = ["strictest", "loosest"].map(|end| question[end].as_i64().unwrap());
    let (low, high) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
    assert_has(&editor.diagnostic("question").unwrap()["message"], &format!("? ({low} to {high})"));
    let beyond = json!({"id": question["id"], "answer": "yes", "value": high + 1});
    assert!(editor.command("answer", beyond).unwrap_err().contains("`value`"));

    let actions = editor.actions("");
    let offered = actions.iter().filter(|action| action["command"]["arguments"][0]["value"].is_number());
    assert_eq!(offered.clone().count() as i64, high - low + 1);
    editor.request("workspace/executeCommand", offered.clone().next_back().unwrap()["command"].clone());
    assert_eq!(answer_lines(&folder).last().unwrap()["value"], high);
}

#[test]
fn each_set_of_options_is_an_action() {
    let (mut editor, question, folder) = asked("choice");
    let options = question["options"].as_array().unwrap();
    let actions = editor.actions("");
    assert_eq!(titles(&actions).iter().filter(|title| title.starts_with("Yes")).count(), (1 << options.len()) - 1);
    editor.pick("", &format!("Yes, only {}", options.len()));
    assert_eq!(answer_lines(&folder).last().unwrap()["chosen"], json!([options.len()]));
}
