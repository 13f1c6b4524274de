//! Findings as the user types, and their fixes.

use serde_json::json;

use crate::common::Folder;
use crate::editor::{bare, rich, uri_of};
use crate::{ABC, assert_has, open, reopen, titles};

#[test]
fn a_misspelt_name_is_marked_and_mended() {
    let (mut editor, _folder) = open(bare(), "var 1..3: width;\n/* 😀 */ constraint width > 1;\n");
    editor.replace("width >", "widht >");
    let diagnostic = editor.wait_for("unknown-name");
    assert_eq!(editor.text_in(&diagnostic["range"]), "widht");
    let fix = editor.actions("widht").remove(0);
    editor.apply(&fix["edit"]);
    editor.wait_until(|editor| editor.is_diagnosed());
    assert!(editor.text.contains("width > 1") && editor.diagnostics.is_empty(), "{}", editor.text);
}

#[test]
fn a_burst_of_changes_is_applied_in_order() {
    let (mut editor, _folder) = open(bare(), "");
    for letter in "var 1..3: x; % é😀\nconstraint x > 1 /\\ last;".chars() {
        let end = editor.text.len();
        editor.splice(&[(end, end, &letter.to_string())]);
    }
    let diagnostic = editor.wait_for("unknown-name");
    assert_eq!((editor.diagnostics.len(), editor.text_in(&diagnostic["range"])), (1, "last"));
}

#[test]
fn solver_findings_follow_with_their_related_places() {
    let text = "var 1..3: x; var 1..3: y;\nconstraint x < y;\nconstraint x != y;\n";
    let (mut editor, _folder) = open(rich(), text);
    let redundant = editor.wait_for("redundant");
    assert_eq!(redundant["tags"], json!([1]));
    assert_eq!(editor.text_in(&redundant["relatedInformation"][0]["location"]["range"]), "constraint x < y;");
    editor.pick("x != y", "Remove");
    assert_eq!(editor.text, text.replace("constraint x != y;\n", ""));
    editor.replace("x < y;", "x < y; constraint y < x;");
    editor.wait_for("no-solution");

    let plain = open(bare(), text).0.wait_for("redundant");
    assert!(plain["tags"].is_null() && plain["relatedInformation"].is_null());
    assert_has(&plain["message"], "line 2");
}

#[test]
fn a_model_is_ready_to_learn_only_without_errors() {
    let (mut editor, _folder) = open(bare(), "var 1..3: x;\nvar 1..3: y\nvar 1..3: z;\n");
    assert_eq!(editor.state()["title"], "The model has errors");
    editor.replace(": y", ": y;");
    assert_eq!(editor.state()["title"], "Ready to learn");
    editor.pick("", "Start");
    editor.question().unwrap();
}

#[test]
fn an_included_file_counts_as_it_is_on_disk_or_in_the_editor() {
    let text = "include \"size.dzn\";\nint: n;\nvar 1..n: x;\nconstraint x > 1;\n";
    let folder = Folder::with(&[("my models/size.dzn", "\nn = true > ;")]);
    let data = uri_of(&folder.path("my models/size.dzn"));
    let mut editor = reopen(bare(), text, &folder);
    let error = editor.wait_for("syntax");
    assert_eq!(editor.text_in(&error["range"]), "\"size.dzn\"");
    assert_has(&error["message"], "size.dzn:2: ");

    folder.write("my models/size.dzn", "n = 1;");
    editor.notify("workspace/didChangeWatchedFiles", json!({"changes": [{"uri": data, "type": 2}]}));
    editor.wait_for("no-solution");

    let unsaved = json!({"uri": data, "languageId": "quacq", "version": 5, "text": "\n\nn = 2;"});
    editor.notify("textDocument/didOpen", json!({"textDocument": unsaved}));
    editor.wait_until(|editor| editor.diagnostics.is_empty());
    let edit = editor.ask("rename", json!({"position": editor.position_of("n;"), "newName": "size"}));
    let in_data = &edit["documentChanges"][1];
    assert_eq!(in_data["textDocument"], json!({"uri": data, "version": 5}));
    assert_eq!(in_data["edits"][0]["range"]["start"]["line"], 2);
}

#[test]
fn a_huge_range_is_refused_and_the_server_goes_on() {
    let (mut editor, _folder) = open(bare(), ABC);
    editor.replace("var 1..4: a;", "array[1..1000000000] of var 1..4: a;");
    assert_has(&editor.ask_at("hover", "b;")["contents"]["value"], "1..4");
    editor.wait_for("limit");
    editor.replace("1000000000", "3");
    editor.wait_until(|editor| editor.is_diagnosed() && editor.diagnostic("limit").is_none());
    assert!(titles(&editor.actions(""))[0].starts_with("Start"));
}
