//! Runs from start to convergence.

use serde_json::json;

use crate::common::BINARY;
use crate::editor::{Editor, Edits, bare, rich, uri_of};
use crate::{ABC, abc_target, answer_lines, assert_has, examples_only, holds, open, reopen, started, titles};

const NAMES: [&str; 3] = ["a", "b", "c"];

#[test]
fn code_actions_alone_complete_a_model() {
    let (mut editor, folder) = started(ABC);
    let asked = editor.answer_all(abc_target);
    editor.assert_complete(NAMES, abc_target);
    assert!(editor.text.starts_with(ABC) && editor.text.ends_with(";\n"), "{}", editor.text);
    assert_eq!(answer_lines(&folder).len(), asked.len());
    assert_eq!(folder.read("my models/model.quacq"), ABC, "saving is the editor's job");
    editor.wait_until(|editor| !editor.heard("window/showMessage").is_empty());
    assert_has(&editor.heard("window/showMessage")[0]["message"], "complete");
    let unclaimed = ["quacq/state", "$/progress", "workspace/configuration", "workspace/codeLens/refresh"];
    assert!(unclaimed.iter().all(|method| editor.heard(method).is_empty()));
}

#[test]
fn crlf_and_emoji_before_an_edit_are_kept() {
    let text = ABC.replace("}\n", "} % 😀😀 é\n").replace('\n', "\r\n");
    let (mut editor, _folder) = started(&text);
    editor.answer_all(abc_target);
    editor.assert_complete(NAMES, abc_target);
    assert!(editor.text.starts_with(&text), "{:?}", editor.text);
    assert!(!editor.text.replace("\r\n", "").contains(['\r', '\n']), "{:?}", editor.text);
}

#[test]
fn a_client_without_versioned_edits_or_action_literals_can_learn() {
    let (mut editor, _folder) = open(examples_only(json!({"capabilities": {"workspace": {"applyEdit": true}}})), ABC);
    editor.pick("", "Start");
    editor.answer_all(abc_target);
    editor.assert_complete(NAMES, abc_target);
    assert!(editor.heard("workspace/applyEdit").iter().all(|params| params["edit"]["changes"].is_object()));
}

#[test]
fn an_edit_that_was_confirmed_but_skipped_is_sent_again() {
    let (mut editor, _folder) = started(ABC);
    editor.edits = Edits::Pretend;
    editor.answer_until(abc_target, |editor, _| !editor.heard("workspace/applyEdit").is_empty());
    assert_eq!(editor.text, ABC);
    editor.edits = Edits::Apply;
    editor.replace("var", "% typed meanwhile\nvar");
    editor.answer_all(abc_target);
    editor.assert_complete(NAMES, abc_target);
}

#[test]
fn a_client_that_takes_no_edits_gets_them_as_an_action() {
    let mut without = bare();
    without["capabilities"]["workspace"]["applyEdit"] = json!(false);
    for initialize in [without, bare()] {
        let (mut editor, _folder) = open(examples_only(initialize), ABC);
        editor.edits = Edits::Refuse;
        editor.pick("", "Start");
        while editor.diagnostic("paused").is_none() {
            let question = editor.state()["question"].take();
            if question.is_object() {
                editor.pick("", if abc_target(&question["values"]) { "Yes" } else { "No" });
            }
            assert!(editor.diagnostic("converged").is_none());
        }
        editor.pick("", "Write what was learned");
        editor.wait_for("converged");
        editor.assert_complete(NAMES, abc_target);
    }
}

#[test]
fn a_killed_server_resumes_without_repeating_a_question() {
    let (mut editor, folder) = started(ABC);
    let before = editor.answer_until(abc_target, |_, count| count == 4);
    drop(editor);
    let mut editor = reopen(examples_only(bare()), ABC, &folder);
    editor.pick("", "Start");
    let after = editor.answer_all(abc_target);
    editor.assert_complete(NAMES, abc_target);
    assert!(after.iter().all(|values| !before.contains(values)), "{before:?} {after:?}");
}

#[test]
fn undo_takes_back_answers_and_their_items() {
    let (mut editor, folder) = started(ABC);
    let mut asked = editor.answer_all(abc_target);
    while let Some(values) = asked.pop() {
        editor.pick("", "Undo");
        assert_eq!(editor.question().unwrap()["values"], values);
        assert_eq!(answer_lines(&folder).len(), asked.len());
    }
    editor.wait_until(|editor| !editor.text.contains("learned"));
    assert!(!titles(&editor.actions("")).contains(&"Undo the last answer"));
    assert!(editor.command("undo", json!({})).unwrap_err().contains("no answer"));
}

#[test]
fn a_run_pauses_on_an_error_and_takes_in_an_edit() {
    let (mut editor, _folder) = started(&ABC.replace("var 1..4: c;\n", ""));
    editor.answer_until(abc_target, |_, count| count == 2);
    editor.replace("\nlanguage", "var 1..4:\nlanguage");
    editor.wait_for("paused");
    assert!(editor.diagnostic("question").is_none() && editor.diagnostic("syntax").is_some());
    editor.replace("4:\n", "4: c;\n");
    editor.answer_all(abc_target);
    editor.assert_complete(NAMES, abc_target);
}

#[test]
fn stop_ends_the_questions_and_leaves_the_text_alone() {
    let (mut editor, folder) = started(ABC);
    editor.answer_until(abc_target, |editor, _| editor.text.contains("learned"));
    editor.pick("", "Stop");
    editor.wait_until(|editor| editor.is_diagnosed() && editor.diagnostic("question").is_none());
    assert_eq!(editor.state()["phase"], "idle");
    folder.write("target.mzn", "var 1..4: a; var 1..4: b; var 1..4: c; constraint a < b /\\ b != c;");
    folder.run(&["learn", "my models/model.quacq", "--target", "target.mzn"]).exits(0);
}

#[test]
fn closing_a_document_ends_its_run_and_no_other() {
    let (mut editor, folder) = started(ABC);
    let (first, question) = (editor.uri.clone(), editor.question().unwrap());
    folder.write("other.quacq", ABC);
    let other = uri_of(&folder.path("other.quacq"));
    editor.open(&other, ABC);
    assert_eq!(editor.state()["phase"], "idle");
    editor.pick("", "Start");
    editor.question().unwrap();

    editor.notify("textDocument/didClose", json!({"textDocument": {"uri": other}}));
    editor.wait_until(|editor| editor.diagnostics.is_empty());
    assert!(editor.state().is_null());
    assert_eq!(editor.request("quacq/state", json!({"uri": first}))["question"]["id"], question["id"]);
    editor.open(&other, ABC);
    editor.pick("", "Start");
    editor.answer_all(abc_target);
    editor.assert_complete(NAMES, abc_target);
}

#[test]
fn a_second_editor_on_the_same_model_is_refused() {
    let (mut first, folder) = started(ABC);
    first.answer_until(abc_target, |_, count| count == 1);
    let error = reopen(bare(), ABC, &folder).command("start", json!({})).unwrap_err();
    assert!(error.contains("another"), "{error}");
}

#[test]
fn an_untitled_buffer_learns_and_says_that_its_answers_are_not_kept() {
    let mut editor = Editor::start(BINARY, examples_only(bare()));
    editor.open("untitled:Untitled-1", ABC);
    editor.pick("", "Start");
    editor.answer_all(abc_target);
    editor.assert_complete(NAMES, abc_target);
    assert_has(&editor.heard("window/showMessage")[0]["message"], "not kept");
    let item = editor.text.lines().last().unwrap().to_owned();
    assert_ne!(editor.command("explain", json!({"item": item})).unwrap(), json!([]));
}

#[test]
fn a_rename_keeps_the_answers_with_or_without_a_run() {
    let (mut editor, folder) = started(ABC);
    editor.answer_all(abc_target);
    let count = answer_lines(&folder).len();
    let rename = |editor: &mut Editor, needle, new_name| {
        let edit = editor.ask("rename", json!({"position": editor.position_of(needle), "newName": new_name}));
        editor.apply(&edit);
    };
    rename(&mut editor, "a;", "first");
    assert_eq!(editor.question(), None);
    editor.pick("", "Stop");
    rename(&mut editor, "b;", "second");
    editor.pick("", "Start");
    assert_eq!(editor.question(), None);
    editor.assert_complete(["first", "second", "c"], |values| {
        holds(values, "first", "second", |a, b| a < b) && holds(values, "second", "c", |b, c| b != c)
    });
    assert_eq!(editor.state()["progress"]["answers"], count);
}

#[test]
fn a_learned_item_can_be_explained_adopted_and_retracted() {
    let (mut editor, folder) = open(examples_only(rich()), ABC);
    editor.pick("", "Start");
    editor.answer_all(abc_target);
    assert_has(&editor.ask_at("hover", "learned a < b")["contents"]["value"], "No to ");
    editor.pick("learned a < b", "Show the answers");
    editor.wait_until(|editor| !editor.heard("window/showMessage").is_empty());
    assert_has(&editor.heard("window/showMessage")[0]["message"], "No to ");

    let count = answer_lines(&folder).len();
    editor.pick("learned a < b", "Retract");
    editor.wait_until(|editor| !editor.text.contains("a < b"));
    assert!(answer_lines(&folder).len() < count);
    assert!(!editor.answer_all(abc_target).is_empty());
    editor.assert_complete(NAMES, abc_target);

    editor.pick("learned a < b", "Adopt");
    assert_eq!(editor.question(), None);
    assert_eq!(editor.text.matches("a < b").count(), 1);
    assert!(editor.text.contains("constraint a < b;"));

    editor.pick("", "Stop");
    editor.pick("learned b != c", "Retract");
    editor.wait_until(|editor| !editor.text.contains("b != c"));
    assert!(editor.command("retract", json!({"item": "learned b != c;"})).unwrap_err().contains("no longer"));
}

#[test]
fn a_result_without_a_solution_is_never_called_complete() {
    let (mut editor, _folder) = open(examples_only(rich()), "array[1..3] of var 1..2: x;\nlanguage { ?a != ?b; }\n");
    editor.pick("", "Start");
    editor.answer_all(|values| {
        let values = values.as_object().unwrap();
        values.values().collect::<std::collections::HashSet<_>>().len() == values.len()
    });
    let state = editor.state();
    assert_eq!((&state["phase"], &state["title"]), (&json!("conflict"), &json!("The result has no solution")));
    assert_has(&editor.diagnostic("conflict").unwrap()["message"], "\n- ");
    assert!(editor.heard("quacq/state").iter().all(|state| state["phase"] != "converged"));
}
