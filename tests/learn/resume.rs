//! No answer is lost, whatever happens to a run or its files.

use std::collections::HashSet;
use std::process::Command;

use rand::{RngExt, SeedableRng};
use serde_json::Value;

use crate::common::{BINARY, Folder, Run};
use crate::user::{Conversation, faultless};
use crate::{ANSWERS, BY_TARGET, MODEL, TARGET, assert_complete, by_target, folder, without_learned};

fn stored_questions(folder: &Folder) -> Vec<String> {
    let text = std::fs::read_to_string(folder.path(ANSWERS)).unwrap_or_default();
    let lines = text.lines().skip(1).filter_map(|line| serde_json::from_str::<Value>(line).ok());
    lines.map(|line| line["values"].to_string()).collect()
}

fn folder_with_answers(count: usize) -> Folder {
    let folder = folder();
    let mut conversation = Conversation::start(&folder, &[]);
    conversation.answer(count, faultless);
    conversation.end().exits(1);
    folder
}

#[test]
fn killing_at_random_points_repeats_no_question() {
    for (seed, strategy) in (0..).zip(["guided", "cutoff", "basic", "guided"]) {
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(seed);
        let folder = folder();
        let mut kills = 0;
        loop {
            let stored: HashSet<String> = stored_questions(&folder).into_iter().collect();
            let mut conversation = Conversation::start(&folder, &["--strategy", strategy, "--seed", &seed.to_string()]);
            let most = random.random_range(0..8);
            let asked = conversation.answer(most, faultless);
            assert!(asked.iter().all(|question| !stored.contains(&question["values"].to_string())));
            if asked.len() < most {
                conversation.end().exits(0);
                break;
            }
            std::thread::sleep(std::time::Duration::from_micros(random.random_range(0..3_000)));
            conversation.signal(libc::SIGKILL);
            conversation.end();
            // Only an answer that no further question has followed may be missing.
            assert!(stored_questions(&folder).len() + 1 >= stored.len() + asked.len());
            assert_eq!(without_learned(&folder.read("m.quacq")), MODEL);
            kills += 1;
            assert!(kills < 200, "the runs make no headway");
        }
        assert!(kills > 2);
        assert_complete(&folder);
    }
}

#[test]
fn ctrl_c_or_a_request_to_end_stops_with_the_answers_kept() {
    for signal in [libc::SIGINT, libc::SIGTERM] {
        let folder = folder();
        let mut conversation = Conversation::start(&folder, &[]);
        conversation.answer(6, faultless);
        conversation.question().unwrap();
        conversation.signal(signal);
        assert_eq!(conversation.question(), None);
        conversation.end().exits(1).says("Stopped after 6 questions");
        assert_eq!(stored_questions(&folder).len(), 6);
    }
}

#[test]
fn a_torn_last_line_is_dropped_with_a_warning() {
    let folder = folder_with_answers(5);
    let answers = folder.read(ANSWERS);
    folder.write(ANSWERS, &answers[..answers.len() - 9]);
    folder.run(BY_TARGET).exits(0).says("warning: the last line of the answers file, line 6, was cut off");
    assert_eq!(stored_questions(&folder).len() + 1, folder.read(ANSWERS).lines().count());
    assert_complete(&folder);
}

#[test]
fn damage_or_a_newer_format_overwrites_nothing() {
    let folder = folder_with_answers(5);
    let (text, answers) = (folder.read("m.quacq"), folder.read(ANSWERS));
    for (old, new, cause) in
        [("{\"id\":2", "\"id\":2", ":3: this line is damaged"), (": 2,", ": 3,", ":1: a newer quacq")]
    {
        let damaged = answers.replacen(old, new, 1);
        folder.write(ANSWERS, &damaged);
        folder.run(BY_TARGET).exits(2).says(&format!("{ANSWERS}{cause}"));
        assert_eq!((folder.read("m.quacq"), folder.read(ANSWERS)), (text.clone(), damaged));
    }
}

#[test]
fn a_full_disk_leaves_whole_lines() {
    let folder = folder();
    let mut limited = Command::new("sh");
    limited.args(["-c", "ulimit -f 2 && exec \"$@\"", "sh", BINARY]).args(by_target(&["--strategy", "cutoff"]));
    Run::from(limited.current_dir(folder.root()).output().unwrap()).exits(2).says("cannot write m.answers.jsonl");
    assert!(folder.read(ANSWERS).ends_with("}\n") && !stored_questions(&folder).is_empty());
    assert!(!folder.run(BY_TARGET).exits(0).stderr.contains("warning"));
    assert_complete(&folder);
}

#[test]
fn a_second_run_is_turned_away_under_any_name() {
    let folder = folder();
    std::os::unix::fs::symlink("m.quacq", folder.path("link.quacq")).unwrap();
    let mut first = Conversation::start(&folder, &[]);
    first.answer(3, faultless);
    for name in ["m.quacq", "link.quacq"] {
        folder.run(&["learn", name, "--target", "t.mzn"]).exits(2).says("another run");
    }
    folder.run(&by_target(&["--dry-run"])).exits(0);
    first.finish(faultless).exits(0);
    assert_complete(&folder);
}

#[test]
fn edits_during_a_run_are_kept_and_followed() {
    let folder = folder();
    let mut conversation = Conversation::start(&folder, &[]);
    conversation.answer(8, faultless);
    let additions = "% Added in mid-run.\nvar 1..2: extra;\nconstraint c[1, 1] != c[1, 2];\n";
    folder.write("m.quacq", format!("{MODEL}{additions}"));
    folder.write("t.mzn", format!("{TARGET}{additions}"));
    conversation.finish(faultless).exits(0);
    assert_eq!(without_learned(&folder.read("m.quacq")), format!("{MODEL}{additions}"));
    assert!(folder.read(ANSWERS).contains("extra"));
    assert_complete(&folder);
}

#[test]
fn a_variable_that_vanishes_between_runs_takes_its_items_but_not_its_answers() {
    let declarations = "var 1..3: a;\nvar 1..3: b;\n";
    let folder = Folder::with(&[
        ("m.quacq", &format!("var 1..3: c;\n{declarations}language {{ comparisons; }}\n")),
        ("t.mzn", &format!("var 1..3: c;\n{declarations}constraint a < b /\\ b != c;\n")),
    ]);
    folder.run(BY_TARGET).exits(0);
    let answers = folder.read(ANSWERS);
    folder.write("m.quacq", folder.read("m.quacq").replace("var 1..3: c;\n", ""));
    folder.write("t.mzn", format!("{declarations}constraint a < b;\n"));
    folder.run(BY_TARGET).exits(0).says("set aside").says("removing");
    assert!(folder.read(ANSWERS).starts_with(&answers));
    assert_complete(&folder);
}

#[test]
fn contradicting_branches_of_a_union_merge_are_asked_again() {
    let folder = folder();
    folder.run(BY_TARGET).exits(0);
    let ours = folder.read(ANSWERS);
    let theirs = ours.lines().find(|line| line.contains("\"yes\"")).unwrap().replace("\"yes\"", "\"no\"");
    folder.write(ANSWERS, format!("{ours}{{\"format\": 1}}\n{theirs}\n").replace('\n', "\r\n"));
    assert!(folder.run(&by_target(&["--json"])).exits(0).json()["rechecks"].as_u64() > Some(0));
    let merged = folder.read(ANSWERS);
    assert_eq!(merged.matches("\r\n").count(), merged.lines().count());
    assert_complete(&folder);
}
