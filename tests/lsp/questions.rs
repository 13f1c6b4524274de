//! How a question is shown and answered, and the settings that choose it.

use serde_json::{Value, json};

use crate::editor::{bare, rich};
use crate::{ABC, abc_target, answer_lines, assert_has, examples_only, open, started, titles};

const GRID: &str = "enum Day = {mon, tue};\narray[Day, 1..3] of var 1..6: shift;\nlanguage { comparisons; }\n";

fn with_settings(mut initialize: Value, settings: Value) -> Value {
    initialize["initializationOptions"]["quacq"] = settings;
    initialize
}

#[test]
fn the_question_is_a_diagnostic_and_its_answers_come_first() {
    let (mut editor, _folder) = open(with_settings(bare(), json!({"strategy": "basic", "rules": false})), ABC);
    editor.pick("", "Start");
    let values = editor.question().unwrap()["values"].take();
    let diagnostic = editor.diagnostic("question").unwrap().clone();
    assert_eq!((editor.text_in(&diagnostic["range"]), &diagnostic["severity"]), ("language", &json!(3)));
    let words = format!("a = {}, b = {}, c = {}", values["a"], values["b"], values["c"]);
    assert_eq!(diagnostic["message"], format!("Is this acceptable: {words}?"));

    let actions = editor.actions("b;");
    let yes = format!("Yes, this is acceptable: {words}");
    assert_eq!(titles(&actions)[..4], [&yes, "No, something is wrong", "Skip this question", "No, because of a and b"]);
    assert!(actions[..4].iter().all(|it| it["kind"] == "quickfix" && it["command"]["command"] == "quacq.answer"));
    let at = editor.position_of("b;");
    let context = json!({"diagnostics": [], "only": ["source.fixAll"]});
    assert_eq!(editor.ask("codeAction", json!({"range": {"start": at, "end": at}, "context": context})), json!([]));
}

#[test]
fn a_no_can_name_variables_or_a_constraint() {
    let (mut editor, folder) = open(with_settings(bare(), json!({"strategy": "basic", "rules": false})), ABC);
    editor.pick("", "Start");
    let question = editor.question().unwrap();
    let no = |constraint: &str| json!({"id": question["id"], "answer": "no", "constraints": [constraint]});
    let (a, b) = (&question["values"]["a"], &question["values"]["b"]);
    assert!(editor.command("answer", no(&format!("a = {a}"))).unwrap_err().contains("break"));
    assert!(editor.command("answer", no("a < nobody")).unwrap_err().contains("nobody"));
    assert_eq!(editor.question().unwrap(), question);

    editor.pick("", "No, because of b and c");
    assert_eq!(answer_lines(&folder)[0]["variables"], json!(["b", "c"]));
    editor.pick("", "Undo");
    let mut typed = no(&format!("3 * a + b != 3 * {a} + {b}"));
    typed["id"] = editor.question().unwrap()["id"].take();
    editor.command("answer", typed).unwrap();
    editor.wait_until(|editor| editor.text.contains("learned 3 * a + b != "));
}

#[test]
fn a_stale_id_changes_nothing() {
    let (mut editor, folder) = started(ABC);
    let first = editor.question().unwrap();
    editor.answer_until(abc_target, |_, count| count == 1);
    let second = editor.question().unwrap();
    assert_eq!(editor.command("answer", json!({"id": first["id"], "answer": "no"})), Ok(Value::Null));
    assert_eq!((editor.question().unwrap(), answer_lines(&folder).len()), (second, 1));
}

#[test]
fn lenses_hover_and_hints_show_the_example() {
    let (mut editor, _folder) = open(with_settings(rich(), json!({"strategy": "basic", "rules": false})), GRID);
    let lenses = |editor: &mut crate::Editor| -> Vec<Value> {
        editor.ask("codeLens", json!({})).as_array().unwrap().iter().map(|lens| lens["command"].clone()).collect()
    };
    let start = lenses(&mut editor).remove(0);
    editor.request("workspace/executeCommand", start);
    let values = editor.question().unwrap()["values"].take();
    assert_eq!(titles(&lenses(&mut editor)), ["Yes", "No", "Skip", "Stop"]);

    let row = format!("  tue  {}  {}  {}", values["shift[tue,1]"], values["shift[tue,2]"], values["shift[tue,3]"]);
    assert_has(&editor.ask_at("hover", "language")["contents"]["value"], &row);
    assert_has(&editor.ask_at("hover", "shift;")["contents"]["value"], &row);
    let everywhere = json!({"range": {"start": editor.position(0), "end": editor.position(GRID.len())}});
    let hints = editor.ask("inlayHint", everywhere.clone());
    assert_eq!(hints[0]["position"], editor.position_of("\nlanguage"));
    assert_has(&hints[0]["label"], &format!("shift[mon,1] = {}", values["shift[mon,1]"]));

    editor.pick("", "Skip");
    editor.question().unwrap();
    assert_eq!(titles(&lenses(&mut editor)), ["Yes", "No", "Skip", "Undo", "Stop"]);
    editor.wait_until(|editor| editor.heard("workspace/codeLens/refresh").len() >= 2);
    editor.pick("", "Stop");
    assert_eq!(editor.ask("inlayHint", everywhere), json!([]));
}

#[test]
fn a_plug_in_hears_of_each_state() {
    let (mut editor, _folder) = open(examples_only(rich()), ABC);
    editor.pick("", "Start");
    let asked = editor.answer_all(abc_target);
    editor.wait_until(|editor| editor.heard("quacq/state").last().unwrap()["phase"] == "converged");
    let last = editor.state();
    let states = editor.heard("quacq/state");
    assert_eq!((&states[0]["phase"], *states.last().unwrap()), (&json!("idle"), &last));
    for values in &asked {
        let state = states.iter().find(|state| state["question"]["values"] == *values).unwrap();
        assert_eq!(state["question"]["layout"]["singles"].as_array().unwrap().len(), values.as_object().unwrap().len());
    }
    assert!(states.iter().any(|state| state["learned"] != json!([])));
    assert!(states.iter().any(|state| state["question"]["purpose"] == "learn"));
    assert_eq!(last["progress"], json!({"answers": asked.len(), "open": 0, "candidates": 18, "learned": 2}));
    assert_eq!((&last["canUndo"], &last["question"]), (&json!(true), &Value::Null));
    assert!(editor.heard("window/showMessage").is_empty());

    editor.heard.clear();
    editor.replace("var", "% a remark\nvar");
    editor.notify("textDocument/didSave", json!({"textDocument": {"uri": editor.uri}}));
    assert_eq!(editor.question(), None);
    assert!(editor.heard("quacq/state").iter().all(|state| state["phase"] == "converged"));
}

#[test]
fn progress_begins_and_ends_with_the_run() {
    let mut initialize = examples_only(bare());
    initialize["capabilities"]["window"] = json!({"workDoneProgress": true});
    let (mut editor, _folder) = open(initialize, ABC);
    editor.pick("", "Start");
    editor.answer_all(abc_target);
    editor.wait_until(|editor| editor.heard("$/progress").last().is_some_and(|step| step["value"]["kind"] == "end"));
    let steps = editor.heard("$/progress");
    assert_eq!(steps[0]["token"], editor.heard("window/workDoneProgress/create")[0]["token"]);
    assert_eq!((&steps[0]["value"]["kind"], &steps[1]["value"]["kind"]), (&json!("begin"), &json!("report")));
    assert_has(&steps[1]["value"]["message"], "Question ");
}

#[test]
fn rules_are_asked_by_default() {
    let (mut editor, _folder) = open(bare(), "array[1..9] of var 1..9: x;\nlanguage { comparisons; }\n");
    editor.pick("", "Start");
    let mut rules = 0;
    while let Some(question) = editor.question() {
        let is_so = match question["values"].as_object() {
            Some(values) => values.values().collect::<std::collections::HashSet<_>>().len() == values.len(),
            None => {
                rules += 1;
                assert_has(&editor.diagnostic("question").unwrap()["message"], question["text"].as_str().unwrap());
                question["instances"].as_array().unwrap().iter().all(|it| it.as_str().unwrap().contains("!="))
            }
        };
        editor.pick("", if is_so { "Yes" } else { "No" });
    }
    assert!(rules > 0 && editor.text.contains("learned alldifferent(x);"), "{}", editor.text);
}

#[test]
fn settings_are_fetched_and_reach_a_run_under_way() {
    let mut editor = crate::Editor::start(crate::BINARY, rich());
    editor.settings = json!({"strategy": "basic", "rules": false});
    editor.open("untitled:one", GRID);
    editor.command("start", json!({})).unwrap();
    let size = |question: &Value| question["values"].as_object().map_or(0, |values| values.len());
    assert_eq!(size(&editor.question().unwrap()), 6);
    editor.pick("", "Skip");
    editor.question().unwrap();

    editor.settings = json!({"rules": false, "maxSize": 2, "seed": "seven"});
    editor.notify("workspace/didChangeConfiguration", json!({"settings": null}));
    editor.wait_until(|editor| editor.diagnostic("question").is_some_and(|it| size(&it["data"]) == 2));
    assert_eq!(editor.state()["progress"]["answers"], 1);
    editor.wait_until(|editor| !editor.heard("window/showMessage").is_empty());
    assert_has(&editor.heard("window/showMessage")[0]["message"], "quacq.seed");
}

#[test]
fn the_seed_decides_the_questions() {
    let first_question = |seed: u64| {
        let (mut editor, _folder) = open(with_settings(bare(), json!({"seed": seed, "strategy": "cutoff"})), GRID);
        editor.pick("", "Start");
        editor.question().unwrap()["values"].take()
    };
    assert_eq!(first_question(1), first_question(1));
    assert!((2..6).any(|seed| first_question(seed) != first_question(1)));
}
