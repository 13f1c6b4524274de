//! The life of the process, and messages that make no sense.

use serde_json::{Value, json};

use crate::common::{BINARY, Folder};
use crate::editor::{Editor, Edits, bare, rich, uri_of};
use crate::{ABC, abc_target, examples_only, open, started};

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

#[test]
fn a_uri_comes_back_as_the_client_wrote_it() {
    for uri in ["file://", "file://localhost/a/../model.quacq"] {
        let mut editor = Editor::start(BINARY, json!({"capabilities": {}}));
        editor.open(uri, ABC);
        editor.wait_until(Editor::is_diagnosed);
        let edit = editor.ask("rename", json!({"position": editor.position_of("a;"), "newName": "z"}));
        assert!(edit["changes"][uri].is_array(), "{edit}");
    }
}

#[cfg(unix)]
#[test]
fn a_linked_workspace_keeps_its_paths() {
    let folder = Folder::with(&[("real/base.mzn", "int: size = 3;\n"), ("real/models/m.quacq", "")]);
    std::os::unix::fs::symlink(folder.path("real"), folder.path("link")).unwrap();
    let mut editor = Editor::start(BINARY, bare());
    editor.open(&uri_of(&folder.path("link/models/m.quacq")), "include \"../base.mzn\";\nvar 1..size: x;\n");
    assert_eq!(editor.ask_at("definition", "size")["uri"], uri_of(&folder.path("link/base.mzn")));
}

#[test]
fn a_declined_edit_is_not_sent_again_for_the_same_text() {
    let (mut editor, _folder) = started(ABC);
    editor.edits = Edits::Refuse;
    editor.answer_until(abc_target, |editor, _| !editor.heard("workspace/applyEdit").is_empty());
    editor.wait_until(|editor| !editor.heard("window/showMessage").is_empty());
    editor.pick("", "Skip");
    editor.pick("", "Stop");
    assert_eq!(editor.heard("workspace/applyEdit").len(), 1);
    editor.edits = Edits::Apply;
    editor.replace("var", "% a remark\nvar");
    editor.wait_until(|editor| editor.text.contains("learned"));
}

#[test]
fn the_first_options_hold_when_the_settings_never_come() {
    let mut initialize = examples_only(rich());
    initialize["initializationOptions"]["strategy"] = json!("basic");
    let (mut editor, _folder) = open(initialize, "array[1..9] of var 1..9: x;\nlanguage { comparisons; }\n");
    editor.ignored = Some("workspace/configuration");
    editor.pick("", "Start");
    assert_eq!(editor.question().unwrap()["values"].as_object().unwrap().len(), 9);
}

#[test]
fn an_unknown_optional_request_is_answered() {
    let mut editor = Editor::start(BINARY, bare());
    editor.send_bytes(br#"{"jsonrpc": "2.0", "id": "odd", "method": "$/unknown"}"#);
    let reply = std::iter::repeat_with(|| editor.receive()).find(|message| message["id"] == "odd").unwrap();
    assert_eq!(reply["error"]["code"], -32601);
}

#[test]
fn the_usual_flags_of_a_client_are_accepted() {
    let run = Folder::with(&[]).run_with_input(&["lsp", "--stdio", "--clientProcessId=1"], "");
    assert_eq!(run.exits(1).stderr, "");
}

#[test]
fn the_clients_formats_and_kinds_are_kept_to() {
    let mut initialize = rich();
    initialize["capabilities"]["textDocument"]["hover"]["contentFormat"] = json!(["plaintext", "markdown"]);
    initialize["capabilities"]["textDocument"]["documentSymbol"]["symbolKind"] = json!({"valueSet": [13]});
    let (mut editor, _folder) = open(initialize, &format!("enum Day = {{mon, tue}};\n{ABC}"));
    assert_eq!(editor.ask_at("hover", "a;")["contents"]["kind"], "plaintext");
    let symbols = editor.ask("documentSymbol", json!({}));
    assert_eq!([&symbols[0]["kind"], &symbols[0]["children"][0]["kind"], &symbols[1]["kind"]], [13; 3]);
}
