use serde_json::json;

use crate::ORDERED;
use crate::common::{Folder, Run};

fn check(name: &str, text: &str, format: &str) -> Run {
    Folder::with(&[(name, text)]).run(&["check", "--format", format, name])
}

#[test]
fn people_see_every_line_of_a_conflict() {
    for line_end in ["\n", "\r\n", "\r"] {
        let text = format!("{ORDERED}constraint x != 3;\nlearned y = 1;\n").replace('\n', line_end);
        let expected = "\
error[no-solution]: the model has no solution: this constraint conflicts with 1 other
 --> m.quacq:5:1
  |
3 | constraint x < y;
  | ----------------- part of the conflict
4 | constraint x != 3;
5 | learned y = 1;
  | ^^^^^^^^^^^^^^

";
        assert_eq!(check("m.quacq", &text, "human").exits(1).stdout, expected);
    }
}

#[test]
fn json_gives_columns_in_characters_and_the_fix() {
    let findings = check("m.quacq", "var 1..3: count;\n/* é😀 */ constraint cuont > 1;", "json").exits(1).json();
    let finding = &findings[0];
    assert_eq!((&finding["code"], &finding["severity"]), (&json!("unknown-name"), &json!("error")));
    assert_eq!(["line", "column", "end_line", "end_column"].map(|key| finding[key].clone()), [2, 21, 2, 26]);
    assert_eq!(finding["fix"]["text"], "count");
    assert_eq!(check("m.quacq", ORDERED, "json").exits(0).json(), json!([]));
}

#[test]
fn a_github_annotation_is_one_line_whatever_the_names() {
    let run = check("a,b%.quacq", &format!("{ORDERED}constraint x != y;"), "github").exits(0);
    let expected = "::warning file=a%2Cb%25.quacq,line=4,col=1,endColumn=18,title=quacq (redundant)::\
                    this constraint is redundant: it follows from 1 other%0Aa,b%25.quacq:3: it follows from this\n";
    assert_eq!(run.stdout, expected);
}

#[test]
fn the_text_of_a_model_cannot_steer_a_terminal_or_a_workflow() {
    let text = "constraint assert(false, \"\u{1b}]0;title\u{7}\\n::error::planted\"); % \u{1b}[2J\u{9b}2J";
    for format in ["human", "github"] {
        let folder = Folder::with(&[("m.quacq", text)]);
        let mut command = folder.command(&["check", "--format", format, "m.quacq"]);
        let run = Run::from(command.env_remove("NO_COLOR").env("CLICOLOR_FORCE", "1").output().unwrap()).exits(1);
        assert!(["\u{1b}]", "\u{1b}[2J", "\u{7}", "\u{9b}"].iter().all(|it| !run.stdout.contains(it)), "{run:?}");
        assert!(!run.stdout.lines().any(|line| line.trim_start().starts_with("::error::planted")), "{run:?}");
    }
}

#[test]
fn sarif_has_rules_places_and_fixes() {
    let log = check("my model.quacq", &format!("{ORDERED}constraint x != y;\n"), "sarif").exits(0).json();
    assert_eq!(log["version"], "2.1.0");
    let rule = &log["runs"][0]["tool"]["driver"]["rules"][0];
    assert_eq!(rule["id"], "redundant");
    assert!(["shortDescription", "fullDescription", "help"].iter().all(|key| rule[key]["text"].is_string()), "{rule}");
    let result = &log["runs"][0]["results"][0];
    assert_eq!((&result["ruleId"], &result["level"]), (&json!("redundant"), &json!("warning")));
    let place = json!({
        "artifactLocation": { "uri": "my%20model.quacq" },
        "region": { "startLine": 4, "startColumn": 1, "endLine": 4, "endColumn": 19 },
    });
    assert_eq!(result["locations"][0]["physicalLocation"], place);
    assert_eq!(result["fixes"][0]["artifactChanges"][0]["replacements"][0]["deletedRegion"]["endLine"], 5);
}

#[test]
fn sarif_doubles_braces_and_keeps_within_githubs_limit_on_locations() {
    let log = check("m.quacq", "constraint assert(false, \"{0}\");", "sarif").exits(1).json();
    assert!(log["runs"][0]["results"][0]["message"]["text"].as_str().unwrap().contains("{{0}}"));

    let holes: String = (1..=120).map(|value| format!("constraint x != {value};\n")).collect();
    let log = check("m.quacq", &format!("var 1..120: x;\n{holes}"), "sarif").exits(1).json();
    assert_eq!(log["runs"][0]["results"][0]["relatedLocations"].as_array().unwrap().len(), 99);
}

#[test]
fn the_path_of_an_included_file_has_no_detour() {
    let folder = Folder::with(&[("models/m.quacq", "include \"../base.mzn\";"), ("base.mzn", "int: n = nothing;")]);
    folder.run(&["check", "--format", "github", "models/m.quacq"]).exits(1).prints("::error file=base.mzn,");
    folder.run(&["check", "--format", "sarif", "models/m.quacq"]).exits(1).prints("\"base.mzn\"");
}
