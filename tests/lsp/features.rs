//! Editing features, on a model with an error in it.

use serde_json::{Value, json};

use crate::editor::{Editor, bare, rich};
use crate::{ABC, abc_target, assert_has, open, started};

const MODEL: &str = "enum Nurse = {ana, bo}; % 😀 staff
int: days = 3;
/* 😀 */ array[1..days] of var Nurse: duty;
constraint oops ( ;
constraint forall(d in 1..days)(duty[d] != bo \\/ max(d, 2) > 1);
language {
  comparisons;
  ?x != n | ?x in duty, n in Nurse;
}
";

fn marked<'a>(editor: &'a Editor, results: &Value) -> Vec<&'a str> {
    results.as_array().unwrap().iter().map(|result| editor.text_in(&result["range"])).collect()
}

#[test]
fn names_lead_to_their_declaration_and_uses() {
    let (mut editor, _folder) = open(rich(), MODEL);
    let definition = editor.ask_at("definition", "duty[d]");
    assert_eq!((&definition["uri"], &definition["range"]["start"]), (&json!(editor.uri), &editor.position_of("duty;")));
    let uses = json!({"position": editor.position_of("duty;"), "context": {"includeDeclaration": false}});
    let uses = editor.ask("references", uses);
    assert_eq!(marked(&editor, &uses), ["duty"; 2]);
    let highlights = editor.ask_at("documentHighlight", "days =");
    assert_eq!((marked(&editor, &highlights), &highlights[0]["kind"]), (vec!["days"; 3], &json!(3)));
}

#[test]
fn hover_is_markdown_only_for_clients_that_read_it() {
    let contents = |initialize| open(initialize, MODEL).0.ask_at("hover", "duty[d]")["contents"].take();
    assert_has(&contents(rich())["value"], "```quacq\narray[1..days] of var Nurse: duty");
    let plain = contents(bare());
    assert!(plain["kind"] == "plaintext" && plain["value"].as_str().unwrap().starts_with("array[1..days]"), "{plain}");
}

#[test]
fn an_entry_counts_its_candidates_and_the_open_ones() {
    let (mut editor, _folder) = started(ABC);
    let wait_for_hover = |editor: &mut Editor, part: &str| {
        let says = |_: &usize| editor.ask_at("hover", "comparisons")["contents"]["value"].to_string().contains(part);
        assert!((0..500).find(says).is_some(), "the hover never says {part:?}");
    };
    wait_for_hover(&mut editor, "Gives 18 candidates, 18 still open");
    editor.answer_all(abc_target);
    wait_for_hover(&mut editor, "Gives 18 candidates, 0 still open");
}

#[test]
fn completion_has_snippets_only_for_clients_that_expand_them() {
    let has_snippets = |initialize| {
        let (mut editor, _folder) = open(initialize, MODEL);
        let items = editor.ask_at("completion", "bo \\/")["items"].take();
        assert!(items.as_array().unwrap().iter().any(|item| item["label"] == "ana"));
        assert_eq!(editor.ask_at("completion", "staff")["items"], json!([]));
        items.to_string().contains("${")
    };
    assert!(has_snippets(rich()) && !has_snippets(bare()));
}

#[test]
fn a_long_list_of_completions_is_narrowed_to_the_word() {
    let names: String = (0..900).map(|n| format!("var bool: flag_{n};\n")).collect();
    let (mut editor, _folder) = open(bare(), &format!("{names}constraint flag_89 ;"));
    let list = editor.ask_at("completion", " ;");
    assert_eq!(list["isIncomplete"], true);
    assert!(list["items"].as_array().unwrap()[..11].iter().any(|item| item["label"] == "flag_899"));
}

#[test]
fn signature_help_marks_the_argument() {
    let help = open(bare(), MODEL).0.ask_at("signatureHelp", "2) >");
    let signature = &help["signatures"][help["activeSignature"].as_u64().unwrap() as usize];
    assert_has(&signature["label"], signature["parameters"][1]["label"].as_str().unwrap());
    assert_eq!(help["activeParameter"], 1);
}

#[test]
fn the_outline_is_nested_or_flat() {
    let nested = open(rich(), MODEL).0.ask("documentSymbol", json!({}));
    assert_eq!((&nested[0]["name"], &nested[0]["children"][1]["name"]), (&json!("Nurse"), &json!("bo")));
    let flat = open(bare(), MODEL).0.ask("documentSymbol", json!({}));
    assert_eq!((&flat[2]["name"], &flat[2]["containerName"]), (&json!("bo"), &json!("Nurse")));
}

#[test]
fn the_language_block_folds() {
    let folds = open(bare(), MODEL).0.ask("foldingRange", json!({}));
    assert!(folds.as_array().unwrap().iter().any(|fold| fold["startLine"] == 5), "{folds}");
}

#[test]
fn semantic_tokens_decode_to_the_words() {
    let (mut editor, _folder) = open(bare(), MODEL);
    let data: Vec<u64> = serde_json::from_value(editor.ask("semanticTokens/full", json!({}))["data"].take()).unwrap();
    let types = &editor.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
    let (mut line, mut column, mut tokens) = (0, 0, Vec::new());
    for token in data.chunks(5) {
        (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
        let at = |character| json!({"line": line, "character": character});
        let word = editor.text_in(&json!({"start": at(column), "end": at(column + token[2])}));
        tokens.push((word, types[token[3] as usize].as_str().unwrap()));
    }
    for expected in [("% 😀 staff", "comment"), ("ana", "enumMember"), ("duty", "variable"), ("?x", "typeParameter")]
    {
        assert!(tokens.contains(&expected), "{expected:?} is not in {tokens:?}");
    }
}

#[test]
fn rename_changes_every_use_or_says_why_not() {
    let text = MODEL.replace("constraint oops ( ;\n", "");
    let (mut editor, _folder) = open(rich(), &text);
    let range = editor.ask_at("prepareRename", "duty[d]");
    assert_eq!(editor.text_in(&range), "duty");
    let mut params = json!({"textDocument": {"uri": editor.uri}, "position": range["start"], "newName": "days"});
    assert!(editor.try_request("textDocument/rename", params.clone()).unwrap_err().contains("days"));
    params["newName"] = json!("rota");
    let edit = editor.request("textDocument/rename", params);
    editor.apply(&edit);
    assert_eq!(editor.text, text.replace("duty", "rota"));
}

#[test]
fn formatting_replaces_only_the_lines_that_differ() {
    let options = json!({"options": {"tabSize": 4, "insertSpaces": true}});
    let (mut editor, _folder) = open(bare(), &ABC.replace("var 1..4: b;", "var  1..4 :b ;"));
    let edits = editor.ask("formatting", options.clone());
    assert_eq!(marked(&editor, &edits), ["var  1..4 :b ;\n"]);
    editor.apply_text_edits(&edits);
    assert_eq!((editor.ask("formatting", options.clone()), editor.text.as_str()), (json!([]), ABC));
    assert!(open(bare(), MODEL).0.ask("formatting", options).is_null());
}
