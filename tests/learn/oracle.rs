//! Programs that answer, well and badly.

use serde_json::{Value, json};

use crate::user::{Conversation, broken, faultless, verdict};
use crate::{ANSWERS, BY_TARGET, MODEL, assert_complete, folder};

#[test]
fn each_richer_answer_saves_questions() {
    let questions = |detail: fn(Vec<(String, [String; 2])>) -> Value| {
        let folder = folder();
        let user = |question: &Value| Some(broken(question)).filter(|it| !it.is_empty()).map_or(verdict(true), detail);
        Conversation::start(&folder, &["--strategy", "cutoff"]).finish(user).exits(0);
        assert_complete(&folder);
        folder.read(ANSWERS).lines().count()
    };
    let plain = questions(|_| verdict(false));
    let pointed = questions(|broken| json!({"answer": "no", "variables": broken[0].1}));
    let typed = questions(|broken| json!({"answer": "no", "constraints": [broken[0].0], "variables": null}));
    let all = questions(
        |broken| json!({"answer": "no", "constraints": broken.iter().map(|it| &it.0).collect::<Vec<_>>(), "all": true}),
    );
    assert!(pointed.max(typed).max(all) < plain, "{plain} {pointed} {typed} {all}");
}

#[test]
fn a_constraint_that_the_example_does_not_break_is_refused_with_the_reason() {
    let folder = folder();
    let user = |question: &Value| {
        let (name, value) = question["values"].as_object().unwrap().iter().next().unwrap();
        json!({"answer": "no", "constraints": [format!("{name} = {value}")]})
    };
    Conversation::start(&folder, &[]).finish(user).exits(1).says("does not break").says("it holds for c[");
    assert!(!folder.path(ANSWERS).exists());
}

#[test]
fn what_was_learned_is_written_when_the_oracle_dies() {
    let folder = folder();
    let mut conversation = Conversation::start(&folder, &[]);
    let mut has_told = false;
    while !has_told {
        let question = conversation.question().unwrap();
        let broken = broken(&question).pop();
        has_told = broken.is_some();
        conversation.reply(&broken.map_or(verdict(true), |(text, _)| json!({"answer": "no", "constraints": [text]})));
    }
    conversation.end().exits(1).says("without answering question");
    assert!(folder.read("m.quacq").contains("\nlearned "));
    folder.run(BY_TARGET).exits(0);
    assert_complete(&folder);
}

#[test]
fn a_faulty_oracle_gets_a_clear_error() {
    let cases = [
        ("no-such-program", 2, "cannot start the oracle `no-such-program`"),
        ("sh -c 'open", 2, "quote"),
        ("sh -c 'exit 3'", 1, "ended (exit status: 3)"),
        ("echo hello", 1, "is not a JSON object: hello"),
        ("printf '\\033[2J'", 1, "\\u{1b}[2J"),
        ("cat", 1, "missing field `answer`"),
        ("echo '{\"answer\": \"maybe\"}'", 1, "maybe"),
        ("echo '{\"id\": 99, \"answer\": \"no\"}'", 1, "another question"),
        ("echo '{\"answer\": \"no\", \"variables\": [\"d\"]}'", 1, "no variable `d`"),
        ("head -c 3000000 /dev/zero", 1, "longer than the limit"),
    ];
    for (command, status, cause) in cases {
        let folder = folder();
        folder.run(&["learn", "m.quacq", "--oracle", command]).exits(status).says(cause);
        assert_eq!(folder.read("m.quacq"), MODEL);
    }
    folder()
        .run(&["learn", "m.quacq", "--oracle", "sh -c 'sleep 1000; true'", "--oracle-timeout", "0.1"])
        .exits(1)
        .says("within 0.1 s");
}

#[test]
fn skipping_ends_with_what_stayed_undecided() {
    let folder = folder();
    let user = |question: &Value| match question["values"].get("c[2,3]") {
        Some(_) => json!({"answer": "skip"}),
        None => faultless(question),
    };
    Conversation::start(&folder, &[]).finish(user).exits(1).says("undecided").says("c[2, 3]");
    assert!(folder.read("m.quacq").contains("c[1, 1] < c[2, 1]"));
}

#[test]
fn a_weak_language_ends_with_a_proposal() {
    let folder = folder();
    folder.write("m.quacq", "var 1..4: a;\nvar 1..4: b;\nlanguage { ?x != ?y; }\n");
    folder.write("t.mzn", "var 1..4: a;\nvar 1..4: b;\nconstraint a + 2 <= b;\n");
    let run = folder.run(&crate::by_target(&["--json"])).exits(1).says("too weak");
    assert_eq!(run.json()["ending"], "weak-language");
    let proposal = run.json()["proposals"][0].as_str().unwrap().to_owned();
    run.says(&proposal);
}
