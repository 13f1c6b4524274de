//! The life of the process, and messages that make no sense.

use serde_json::{Value, json};

use crate::common::BINARY;
use crate::editor::{Editor, Edits, bare};
use crate::{ABC, abc_target, open, started};

#[test]
fn exit_ends_the_process_while_its_input_is_open() {
    for (has_shutdown, status) in [(true, 0), (false, 1)] {
        let (mut editor, _folder) = started(ABC);
        editor.question().unwrap();
        if has_shutdown {
            assert_eq!(editor.request("shutdown", Value::Null), Value::Null);
        }
        editor.notify("exit", Value::Null);
        assert_eq!(editor.wait_for_exit().code(), Some(status));
    }
}

#[test]
fn the_end_of_input_ends_the_process_while_an_edit_is_due() {
    let (mut editor, _folder) = started(ABC);
    editor.edits = Edits::Pretend;
    editor.answer_until(abc_target, |editor, _| !editor.heard("workspace/applyEdit").is_empty());
    editor.close_input();
    assert_eq!(editor.wait_for_exit().code(), Some(1));
}

#[test]
fn bad_messages_get_errors_and_the_server_goes_on() {
    let (mut editor, _folder) = open(bare(), ABC);
    editor.send_bytes(b"{ not json");
    while editor.receive()["error"]["code"] != -32700 {}
    editor.send_bytes(b"[1, 2]");
    assert!(editor.try_request("no/such", json!({})).is_err());
    assert!(editor.try_request("textDocument/hover", json!({"position": 3})).is_err());
    assert!(editor.try_request("workspace/executeCommand", json!({"command": "quacq.start"})).is_err());
    assert!(editor.command("dance", json!({})).unwrap_err().contains("quacq.dance"));
    assert!(editor.command("answer", json!({"id": 1, "answer": "maybe"})).unwrap_err().contains("maybe"));
    let far = json!({"position": {"line": 900, "character": 900}});
    assert!(editor.ask("hover", far.clone()).is_null());
    editor.uri = "file:///not/open.quacq".to_owned();
    assert!(editor.ask("hover", far).is_null());
    assert!(editor.command("start", json!({})).unwrap_err().contains("not open"));
}

#[test]
fn broken_characters_in_a_buffer_are_taken_in() {
    let mut editor = Editor::start(BINARY, bare());
    (editor.uri, editor.version) = ("untitled:a".to_owned(), 1);
    let head = br#"{"jsonrpc": "2.0", "method": "textDocument/didOpen", "params": {"textDocument":
        {"uri": "untitled:a", "languageId": "quacq", "version": 1, "text": "/* \ud83d "#;
    editor.send_bytes(&[head, &b"\xff */ constraint x;\"}}}"[..]].concat());
    assert_eq!(editor.wait_for("unknown-name")["range"]["start"]["character"], 21);
}

#[test]
fn the_clients_favourite_position_encoding_is_used() {
    for (encoding, column) in [("utf-8", 22), ("utf-16", 20), ("utf-32", 19)] {
        let mut initialize = bare();
        initialize["capabilities"]["general"] = json!({"positionEncodings": ["other", encoding, "utf-16"]});
        let (mut editor, _folder) = open(initialize, "/* 😀 */ constraint x;");
        assert_eq!(editor.capabilities["positionEncoding"], encoding);
        assert_eq!(editor.wait_for("unknown-name")["range"]["start"]["character"], column);
    }
}

#[test]
fn two_spellings_of_a_uri_are_one_document() {
    let mut editor = Editor::start(BINARY, bare());
    editor.open("file:///c%3A/model.quacq", ABC);
    assert_eq!(editor.request("quacq/state", json!({"uri": "file:///c:/model.quacq"}))["uri"], editor.uri);
}

#[test]
fn an_edit_for_neovims_unchecked_first_version_names_a_later_one() {
    let mut editor = Editor::start(BINARY, json!({"capabilities": {}, "clientInfo": {"name": "Neovim"}}));
    (editor.uri, editor.text) = ("untitled:a".to_owned(), ABC.to_owned());
    let document = json!({"uri": editor.uri, "languageId": "quacq", "version": 0, "text": ABC});
    editor.notify("textDocument/didOpen", json!({"textDocument": document}));
    let edit = editor.ask("rename", json!({"position": editor.position_of("a;"), "newName": "z"}));
    assert_eq!(edit["documentChanges"][0]["textDocument"]["version"], 1);
}

#[test]
fn the_deepest_expressions_overflow_no_stack() {
    let sum = "x + ".repeat(4_900);
    let text = format!("var 0..1: x;\nconstraint {}{sum}x < 0{};\n", "(".repeat(90), ")".repeat(90));
    let (mut editor, _folder) = open(bare(), &text);
    assert!(editor.ask_at("hover", "x < 0").is_object());
    assert!(editor.ask("semanticTokens/full", json!({}))["data"].as_array().unwrap().len() > 4_900);
    editor.wait_for("no-solution");
}

#[test]
fn a_name_cannot_put_a_link_into_a_message() {
    let (mut editor, _folder) = started(ABC);
    let answer = json!({"id": editor.question().unwrap()["id"], "answer": "no", "variables": ["[a](command:b)"]});
    let error = editor.command("answer", answer).unwrap_err();
    assert!(error.contains("command:b") && !error.contains("]("), "{error}");
}
