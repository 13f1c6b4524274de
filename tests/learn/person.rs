//! A person's keys, given on standard input.

use crate::ANSWERS;
use crate::common::{Folder, Run};

/// Its first question is about equal values, and a no to it settles the only candidate.
const PAIR: &str = "array[1..2] of var 1..3: x;\nlanguage { ?a != ?b; }\n";

fn pair() -> Folder {
    Folder::with(&[("m.quacq", PAIR)])
}

fn keys(folder: &Folder, flags: &[&str], input: &str) -> Run {
    folder.run_with_input(&[&["learn", "m.quacq", "--spot-checks", "0"], flags].concat(), input)
}

#[test]
fn a_question_is_drawn_and_takes_a_key_or_a_word() {
    for input in ["n", "N\r\n", "no\n", "nonsense\n?\nn"] {
        let folder = pair();
        keys(&folder, &[], input).exits(0).says("Is this acceptable?").says("x  1  2").says("no rule found yet");
        assert!(folder.read("m.quacq").contains("\nlearned "));
        assert_eq!(folder.read(ANSWERS).lines().count(), 2);
    }
}

#[test]
fn quitting_or_the_end_of_input_leaves_no_trace() {
    for input in ["", "q", "nonsense\n", "u"] {
        let folder = pair();
        keys(&folder, &[], input).exits(1).says("Stopped after 0 questions");
        assert_eq!((folder.read("m.quacq").as_str(), folder.path(ANSWERS).exists()), (PAIR, false));
    }
}

#[test]
fn undo_takes_back_the_answer_and_its_item() {
    let folder = pair();
    keys(&folder, &["--review"], "nuy").exits(0).says("\nlearned ").says("\nremoved ");
    assert_eq!(folder.read("m.quacq"), PAIR);
    assert_eq!(folder.read(ANSWERS).matches("answer").count(), 1);
}

#[test]
fn an_item_shows_its_answers_and_can_be_retracted_in_a_later_run() {
    let folder = pair();
    keys(&folder, &[], "n").exits(0);
    keys(&folder, &["--review"], "l\n1\nr\nq")
        .exits(1)
        .says("It rests on 1 answer:\n  No to x[1] =")
        .says("Took back 1 answer");
    assert_eq!(folder.read("m.quacq"), PAIR);
}

#[test]
fn richer_answers_are_checked_and_stored() {
    let folder = pair();
    keys(&folder, &[], "v\n7\nv 1, x[ 2 ]\n").exits(0).says("no variable `7`");
    assert!(folder.read(ANSWERS).contains(r#""variables":["x[1]","x[2]"]"#));

    let folder = pair();
    keys(&folder, &[], "c x[1] <= x[2]\nc x[1] <\na\nx[1] < x[2];\n")
        .exits(0)
        .says("does not break")
        .says("cannot read");
    assert!(folder.read(ANSWERS).contains(r#""constraints":["x[1] < x[2]"],"all":true"#));
    assert!(folder.read("m.quacq").contains("learned x[1] < x[2];"));
}

#[test]
fn skipped_questions_can_be_returned_to() {
    let folder = pair();
    keys(&folder, &[], &"s".repeat(20)).exits(1).says("undecided").says("--review");
    keys(&folder, &["--review"], "r\nn\n").exits(0);
    assert!(!folder.read(ANSWERS).contains("skip"));
}

#[test]
fn people_are_asked_about_rules_unless_they_decline() {
    let model = "array[1..6] of var 1..6: x;\nlanguage { ?a != ?b; }\n";
    let asked = |flags| keys(&Folder::with(&[("m.quacq", model)]), flags, &"n".repeat(40)).stderr;
    assert!(asked(&[]).contains("Is this always so?"));
    assert!(!asked(&["--no-rules"]).contains("Is this always so?"));
}

#[test]
fn a_conflict_is_shown_and_asked_again() {
    let folder = pair();
    let line =
        |answer| format!("{{\"kind\":\"example\",\"values\":{{\"x[1]\":1,\"x[2]\":1}},\"answer\":\"{answer}\"}}\n");
    folder.write(ANSWERS, format!("{{\"format\": 1}}\n{}{}", line("no"), line("yes")));
    keys(&folder, &[], "nn")
        .exits(0)
        .says("No to x[1] = 1, x[2] = 1")
        .says("Yes to x[1] = 1, x[2] = 1")
        .says("asked again");
    assert!(folder.read("m.quacq").contains("\nlearned "));
}

#[test]
fn one_key_adds_a_proposed_entry() {
    let model = "var 1..3: a;\nlanguage {\n}\naccept { a = 1 };\naccept { a = 2 };\nreject { a = 3 };\n";
    let folder = Folder::with(&[("m.quacq", model)]);
    keys(&folder, &[], "2\n").exits(0).says("too weak").says("1  common;");
    assert!(folder.read("m.quacq").contains("language {\n  "));
    assert_eq!(folder.run(&["solve", "--all", "--json", "m.quacq"]).exits(0).stdout.lines().count(), 2);
}

#[test]
fn bounds_and_choices_are_answered_with_numbers() {
    let model = "array[1..5] of var bool: open;\nvar bool: spare;\n";
    let files = [("m.quacq", model), ("t.mzn", &format!("{model}constraint sum(open) <= 2;\n"))];
    for (kind, field, prompt) in [("bound", "value", "the number  n none"), ("choice", "chosen", "these hold  a all")] {
        // The same answers bring the same questions, so a run with a target gives the keys to press.
        let (rehearsal, folder) = (Folder::with(&files), Folder::with(&files));
        keys(&rehearsal, &["--ask", kind, "--target", "t.mzn"], "").exits(0);
        let answers = rehearsal.read(ANSWERS);
        let typed = answers.lines().map(|line| {
            let record: serde_json::Value = serde_json::from_str(line).unwrap();
            let numbers =
                record.get(field).map(|numbers| format!("999\n{}", numbers.to_string().trim_matches(['[', ']'])));
            numbers.unwrap_or_else(|| record["answer"].as_str().unwrap_or_default().to_owned()) + "\n"
        });
        keys(&folder, &["--ask", kind], &typed.collect::<String>()).exits(0).says(prompt).says("Not done:");
        assert_eq!(folder.read("m.quacq"), rehearsal.read("m.quacq"));
    }
}
