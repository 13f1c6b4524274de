use super::*;
use crate::basis::Sketch;
use crate::learn::{Answer, Purpose, Question};

const HEADER: &str = "{\"format\": 1}\n";
const YES: &str =
    "{\"id\":1,\"kind\":\"example\",\"values\":{\"x[1]\":2,\"who\":\"bo\",\"open\":true},\"answer\":\"yes\"}\n";

fn model(members: &str) -> Sketch {
    Sketch::of_text(&format!(
        "enum Who = {{{members}}}; array[1..2] of var 1..3: x; var Who: who; var bool: open; language {{ comparisons; }}"
    ))
}

fn parsed(text: &str) -> Result<Answers, Damage> {
    parse(text, &model("ana, bo"))
}

#[test]
fn a_line_is_written_as_it_is_read() {
    let model = model("ana, bo");
    let rule = r#"{"id":1,"kind":"rule","text":"alldifferent(x)","instances":["x[1] != x[2]"],"answer":"no"}"#;
    let rich = r#"{"id":1,"kind":"example","values":{"x[1]":1,"x[2]":1},"answer":"no","variables":["x[1]"],"constraints":["x[1] < x[2]"],"all":true,"purpose":"recheck"}"#;
    for text in [YES.trim(), rule, rich] {
        let records = parse(&format!("{HEADER}{text}"), &model).unwrap().records;
        let written = to_text(&model, &records);
        assert!(written.lines().nth(1).unwrap().starts_with(text.trim_end_matches('}')), "{written}");
        assert_eq!(parse(&written, &model).unwrap().records, records);
    }
}

#[test]
fn a_union_merge_with_crlf_reads_like_the_clean_file() {
    let merged = format!("{HEADER}{YES}\n\u{feff}{HEADER}{YES}").replace('\n', "\r\n");
    let answers = parsed(&merged).unwrap();
    assert_eq!(answers.lines, [2, 5]);
    assert_eq!(answers.records, parsed(&format!("{HEADER}{YES}{YES}")).unwrap().records);
}

#[test]
fn a_cut_anywhere_loses_only_the_last_line() {
    let whole = format!("{HEADER}{YES}{YES}");
    for length in 0..whole.len() {
        let answers = parsed(&whole[..length]).unwrap();
        let is_whole = |line: &&str| line.ends_with("\"yes\"}");
        assert_eq!(answers.records.len(), whole[..length].lines().filter(is_whole).count());
        let ends_cleanly = whole[length..].starts_with('\n') || length == 0 || whole[..length].ends_with('\n');
        assert_eq!(answers.torn.is_none(), ends_cleanly, "at {length}");
    }
}

#[test]
fn damage_is_named_with_its_line() {
    let cases = [
        (format!("{HEADER}{}\n{YES}", &YES[..20]), 2, "damaged"),
        (format!("{HEADER}{YES}<<<<<<< HEAD\n{YES}"), 3, "conflict marker"),
        (format!("{HEADER}{}", YES.replace("yes", "maybe")), 2, "maybe"),
        (format!("{HEADER}{}", YES.replace(":2", ":2.5")), 2, "x[1]"),
        (format!("{HEADER}{{\"answer\":\"no\"}}\n"), 2, "neither"),
        (format!("{{\"format\": 3}}\n{YES}"), 1, "newer"),
        (YES.to_owned(), 1, "not an answers file"),
        ("my notes".to_owned(), 1, "not an answers file"),
    ];
    for (text, line, cause) in cases {
        let damage = parsed(&text).unwrap_err();
        assert!(damage.line == line && damage.message.contains(cause), "{damage} in {text}");
    }
}

#[test]
fn what_the_model_lacks_is_set_aside() {
    let rule =
        |instance| format!(r#"{{"kind":"rule","text":"r","instances":["x[1] != x[2]","{instance}"],"answer":"yes"}}"#);
    let lacking = [("x[1]", "x[3]"), (":2", ":4"), ("bo", "cy"), ("\"bo\"", "2"), ("true", "1")];
    for line in lacking.map(|(old, new)| YES.replace(old, new)).into_iter().chain(["x[2] != x[3]", "y < 2"].map(rule)) {
        assert_eq!(parsed(&format!("{HEADER}{line}")).unwrap().set_aside, [2], "{line}");
    }
}

#[test]
fn enum_members_are_read_by_name() {
    let model = model("bo, ana");
    let record = &parse(&format!("{HEADER}{YES}"), &model).unwrap().records[0];
    let Question::Example(example) = &record.question else { panic!() };
    assert_eq!(example.get(model.variable_named("who").unwrap()), Some(1));
    assert_eq!((&record.answer, record.purpose), (&Answer::Yes, Purpose::Learn));
}

#[test]
fn only_the_stored_instances_of_a_rule_count() {
    let model = Sketch::of_text("array[1..3] of var 1..3: x; language { comparisons; }");
    let line = r#"{"kind":"rule","text":"alldifferent(x)","instances":["x[1] != x[2]"],"answer":"yes"}"#;
    let Question::Rule(rule) = &parse(&format!("{HEADER}{line}"), &model).unwrap().records[0].question else {
        panic!()
    };
    assert_eq!(rule.instances, model.ground("x[1] != x[2]").unwrap());
}

#[test]
fn a_rename_does_not_revive_answers_about_an_earlier_bearer_of_the_name() {
    let folder = tempfile::TempDir::new().unwrap();
    let path = folder.path().join("m.quacq");
    let line = |name| format!("{{\"values\":{{\"{name}\":1}},\"answer\":\"no\"}}\n");
    std::fs::write(path_for(&path), format!("{HEADER}{}{}", line("gone"), line("kept"))).unwrap();
    crate::session::rename(&path, "var 1..2: kept;", "kept", "gone").unwrap();
    let answers = read(&path_for(&path), &Sketch::of_text("var 1..2: gone;")).unwrap();
    assert_eq!((answers.set_aside, answers.lines), (vec![2], vec![3]));
}
