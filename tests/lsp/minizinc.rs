//! Plain MiniZinc files, which other tools serve too, with their data and past solutions.

use serde_json::{Value, json};

use crate::common::{BINARY, Folder};
use crate::editor::{Editor, bare, rich, uri_of};
use crate::{assert_has, titles};

const MODEL: &str = "% Loads.\nint: most;\narray[1..3] of var 1..4: load;\n";

fn open(initialize: Value, text: &str, others: &[(&str, &str)]) -> (Editor, Folder) {
    let folder = Folder::with(&[others, &[("m.mzn", text)]].concat());
    let mut editor = Editor::start(BINARY, initialize);
    editor.open_as("minizinc", &uri_of(&folder.path("m.mzn")), text);
    (editor, folder)
}

#[test]
fn errors_and_help_with_editing_are_left_to_other_tools() {
    let (mut editor, _folder) = open(bare(), "var 1..3: x;\nconstraint x > nothing;\n", &[]);
    editor.wait_until(Editor::is_diagnosed);
    assert_eq!(editor.diagnostics, [Value::Null; 0]);
    for method in ["hover", "completion", "definition", "documentSymbol"] {
        assert_eq!(editor.ask_at(method, "x >"), Value::Null, "{method}");
    }
    let state = editor.state();
    assert_eq!(state["title"], "quacq cannot read this model");
    assert_has(&state["message"], "line 2: ");
}

#[test]
fn a_library_is_not_offered_for_learning() {
    let (mut editor, _folder) = open(bare(), "predicate small(var int: x) = x < 3;\n", &[]);
    assert_eq!((editor.actions("small"), editor.ask("codeLens", json!({}))), (Vec::new(), json!([])));
}

#[test]
fn the_data_of_the_same_name_serves_until_another_is_chosen() {
    let (mut editor, folder) = open(rich(), MODEL, &[("m.dzn", "most = 2;"), ("data/week.dzn", "most = 3;")]);
    let state = editor.state();
    assert_eq!((&state["title"], &state["data"]["files"]), (&json!("Ready to learn"), &json!([folder.path("m.dzn")])));
    editor.pick("", "Learn with the data in week.dzn");
    assert_eq!(editor.state()["data"]["files"], json!([folder.path("data/week.dzn")]));
    assert_eq!(editor.ask("codeLens", json!({}))[1]["command"]["title"], "Data: week.dzn");
    assert!(editor.command("useData", json!({"files": ["gone.dzn"]})).unwrap_err().contains("gone.dzn"));
}

#[test]
fn a_run_waits_for_its_data_and_stands_on_the_first_variable() {
    let text = format!("{MODEL}constraint load[1] <= most;\n");
    let (mut editor, _folder) = open(bare(), &text, &[("week.dzn", "most = 1;")]);
    assert_eq!(editor.state()["title"], "The model needs data");
    editor.pick("", "Start");
    assert_has(&editor.wait_for("paused")["message"], "Choose the `.dzn` file");
    editor.pick("", "Learn with the data in week.dzn");
    editor.pick("", "Show me a solution");
    let question = editor.question().unwrap();
    assert_eq!((question["values"].as_object().unwrap().len(), &question["values"]["load[1]"]), (3, &json!(1)));
    let range = &editor.diagnostic("question").unwrap()["range"];
    assert_eq!(editor.text_in(range), "array[1..3] of var 1..4: load;");
    assert!(titles(&editor.actions("")).contains(&"No, something is wrong"));
}

#[test]
fn past_solutions_join_a_run_and_a_bad_file_leaves_it_going() {
    let files = [("m.dzn", "most = 2;"), ("past.jsonl", "{\"load\": [1, 2, 2]}\n{\"load\": [2, 1, 1]}\n")];
    let (mut editor, _folder) = open(rich(), MODEL, &files);
    editor.pick("", "Start");
    editor.command("addSolutions", json!({"files": ["past.jsonl"]})).unwrap();
    editor.question();
    assert_eq!(editor.state()["progress"]["answers"], 2);
    assert!(editor.command("addSolutions", json!({"files": ["gone.csv"]})).unwrap_err().contains("gone.csv"));
    editor.question();
    let state = editor.state();
    assert!(state["phase"] != "idle" && state["progress"]["answers"] == 2, "{state}");
}
