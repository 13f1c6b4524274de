//! Runs on a document, driven as an editor drives them.

use std::fs;
use std::sync::Arc;

use tempfile::TempDir;

use super::target::Target;
use super::*;
use crate::basis::Sketch;
use crate::learn::Question;

const DECLARATIONS: &str = "int: n = 4;\narray[1..n] of var 1..5: x;\n";
const LANGUAGE: &str = "language { comparisons; }\n";
/// It can say `<` only with two candidates, which are then written as one.
const JOINED: &str = "language { ?a <= ?b; ?a != ?b; }\n";
const RISING: &str = "constraint forall(i in 1..n - 1)(x[i] < x[i + 1]);";

struct Editor {
    folder: TempDir,
    session: Session,
    text: String,
}

impl Editor {
    fn new() -> Self {
        Self::open(TempDir::new().unwrap(), format!("{DECLARATIONS}{LANGUAGE}"))
    }

    fn open(folder: TempDir, text: String) -> Self {
        let setup = Setup { path: Some(folder.path().join("m.quacq")), ..Setup::default() };
        let session = Session::start(setup, text.as_str().into(), || {}).unwrap();
        Self { folder, session, text }
    }

    fn reopen(self, change: impl FnOnce(&Path, &str) -> String) -> Self {
        drop(self.session);
        let text = change(&self.folder.path().join("m.quacq"), &self.text);
        Self::open(self.folder, text)
    }

    fn answers(&self) -> String {
        fs::read_to_string(self.folder.path().join("m.answers.jsonl")).unwrap()
    }

    fn replace(&mut self, old: &str, new: &str) -> State {
        assert!(self.text.contains(old), "{}", self.text);
        self.text = self.text.replace(old, new);
        self.session.text_changed(self.text.as_str().into());
        self.settle()
    }

    /// Applies edits until none is left.
    fn settle(&mut self) -> State {
        for _ in 0..5 {
            let is_ready = |state: &State| state.is_current && !matches!(state.phase, Phase::Working);
            let state = self.session.wait_for(std::time::Duration::from_secs(60), is_ready);
            let edits = self.session.edits(&self.text).unwrap();
            if edits.is_empty() {
                return state;
            }
            self.text = Edit::apply_all(&edits, &self.text);
            self.session.text_changed(self.text.as_str().into());
        }
        panic!("the edits do not end:\n{}", self.text);
    }

    fn question(&mut self) -> Arc<Asked> {
        match self.settle().phase {
            Phase::Asking(asked) => asked,
            phase => panic!("{phase:?}"),
        }
    }

    /// Answers as `constraints` demand, until `is_enough` says so of the text or no question is left.
    fn answer_until(&mut self, constraints: &str, is_enough: impl Fn(&str) -> bool) -> Vec<Question> {
        let declarations = self.text.split("language").next().unwrap();
        let target = Sketch::of_text(&format!("{declarations}{constraints}"));
        let mut questions = Vec::new();
        while let State { phase: Phase::Asking(asked), model, .. } = self.settle()
            && !is_enough(&self.text)
        {
            let answer = Target::new(&model, &target).unwrap().answer(&asked.question);
            self.session.answer(asked.id, &Reply::of(&model, &answer)).unwrap();
            questions.push(asked.question.clone());
        }
        questions
    }

    /// Returns the number of questions.
    fn finish(&mut self, constraints: &str) -> usize {
        let count = self.answer_until(constraints, |_| false).len();
        let state = self.settle();
        assert!(matches!(&state.phase, Phase::Ended(end) if matches!(**end, End::Converged)), "{:?}", state.phase);
        assert!(state.is_written);
        let declarations = self.text.split("language").next().unwrap();
        assert_eq!(solutions(&self.text), solutions(&format!("{declarations}{constraints}")), "{}", self.text);
        count
    }
}

fn solutions(text: &str) -> Vec<Vec<i64>> {
    use itertools::Itertools;
    let model = Sketch::of_text(text);
    let parts = model.known.iter().chain(&model.learned).flat_map(|item| &item.parts).collect_vec();
    let all = model.variables.iter().map(|var| var.domain.values()).multi_cartesian_product();
    all.filter(|values| parts.iter().all(|part| part.term.holds(&|var| values[var.index()]))).collect()
}

#[test]
fn edits_that_change_no_meaning_leave_the_question_open() {
    let mut editor = Editor::new();
    editor.answer_until(RISING, |text| text.contains("learned"));
    let id = editor.question().id;
    for (old, new) in
        [("int: n", "% size\nint:  n"), ("% size", "int: spare = 1;"), ("learned ", "learned  /* sure */ ")]
    {
        editor.replace(old, new);
        assert_eq!(editor.question().id, id, "after {new}");
    }
    editor.finish(RISING);
    assert!(editor.text.contains("/* sure */"));
}

#[test]
fn an_error_pauses_the_run_and_its_repair_brings_the_question_back() {
    let mut editor = Editor::new();
    let id = editor.question().id;
    assert!(
        matches!(editor.replace("n = 4", "n = = 4").phase, Phase::Paused(error) if error.starts_with("m.quacq:1:"))
    );
    editor.replace("= = 4", "= 4");
    assert_eq!(editor.question().id, id);
}

#[test]
fn a_stale_or_senseless_answer_changes_nothing() {
    let mut editor = Editor::new();
    let id = editor.question().id;
    assert_eq!(editor.session.answer(id + 1_000_000, &Word::Yes.into()), Err(Refusal::Stale));
    let reply = Reply { variables: vec!["y".to_owned()], ..Word::No.into() };
    assert!(matches!(editor.session.answer(id, &reply), Err(Refusal::Invalid(_))));
    assert_eq!((editor.question().id, editor.answers().lines().count()), (id, 1));
}

#[test]
fn undo_walks_back_through_the_questions_to_the_first_text() {
    undo_all(LANGUAGE);
    undo_all(JOINED);
}

fn undo_all(language: &str) {
    let mut editor = Editor::open(TempDir::new().unwrap(), format!("{DECLARATIONS}{language}"));
    let original = editor.text.clone();
    let questions = editor.answer_until(RISING, |_| false);
    let mut editor = editor.reopen(|_, text| text.to_owned());
    for question in questions.iter().rev() {
        editor.session.undo().unwrap();
        assert_eq!(editor.question().question, *question);
    }
    assert_eq!((editor.text.as_str(), editor.answers().lines().count()), (original.as_str(), 1));
    assert!(editor.session.undo().is_err());
    editor.finish("constraint x[1] > x[2];");
}

#[test]
fn an_item_that_joins_two_candidates_can_be_retracted_now_or_in_a_later_run() {
    for is_later in [false, true] {
        let original = format!("{DECLARATIONS}{JOINED}");
        let mut editor = Editor::open(TempDir::new().unwrap(), original.clone());
        editor.finish("constraint x[1] < x[2];");
        if is_later {
            editor = editor.reopen(|_, text| text.to_owned());
            assert_eq!(editor.finish("constraint x[1] < x[2];"), 0);
        }
        editor.session.retract(editor.text.find("x[1] < x[2]").unwrap()).unwrap();
        editor.settle();
        assert_eq!(editor.text, original);
    }
}

#[test]
fn a_rule_is_undone_like_any_answer() {
    let text = "array[1..5] of var 1..5: x;\nlanguage { ?a != ?b; }\n";
    let mut editor = Editor::open(TempDir::new().unwrap(), text.to_owned());
    editor.session.set_options(Options {
        ask: crate::learn::Ask::rules_if(true),
        spot_checks: 0,
        ..Options::default()
    });
    let last =
        editor.answer_until("constraint alldifferent(x);", |text| text.contains("alldifferent(x)")).pop().unwrap();
    assert!(matches!(last, Question::Rule(_)));
    editor.session.undo().unwrap();
    assert_eq!(editor.question().question, last);
    assert!(!editor.text.contains("alldifferent(x)"));
}

#[test]
fn answers_given_while_a_rename_is_pending_are_renamed_too() {
    let mut editor = Editor::new();
    editor.session.rename("x", "z").unwrap();
    editor.finish(RISING);
    assert_eq!(editor.replace("x", "z").progress.set_aside, 0);
    assert_eq!(editor.finish(&RISING.replace('x', "z")), 0);
}

#[test]
fn a_retracted_item_goes_with_its_answers_and_the_rest_stays() {
    let mut editor = Editor::new();
    editor.finish("constraint x[1] < x[2] /\\ x[3] != x[4];");
    let offset = editor.text.find("x[3] != x[4]").unwrap();
    assert!(!editor.session.reasons(offset).unwrap().0.is_empty());
    let before = editor.answers().lines().count();
    let taken = editor.session.retract(offset).unwrap();
    editor.settle();
    assert!(taken > 0 && editor.answers().lines().count() == before - taken);
    assert!(!editor.text.contains("x[3] != x[4]") && editor.text.contains("x[1] < x[2]"), "{}", editor.text);
    editor.finish("constraint x[1] < x[2];");
}

#[test]
fn what_a_reject_item_forces_cannot_be_retracted() {
    let text = "var 1..2: a;\nvar 1..2: b;\nlanguage { ?x != ?y; }\nreject { a = 1, b = 1 };\nlearned a != b;\n";
    assert!(
        matches!(retract(Setup::default(), text, text.len() - 4), Err(Refusal::Invalid(reason)) if reason.contains("reject"))
    );
}

#[test]
fn an_item_without_answers_stays_as_written_until_it_is_confirmed_or_refuted() {
    let right = "learned x[2]  >  x[1]; % mine\n";
    let text = format!("{DECLARATIONS}{LANGUAGE}{right}learned x[3] = x[4]; % a guess\n");
    let mut editor = Editor::open(TempDir::new().unwrap(), text.clone());
    editor.question();
    assert_eq!(editor.text, text);
    editor.finish("constraint x[1] < x[2];");
    assert_eq!(editor.text, format!("{DECLARATIONS}{LANGUAGE}{right}% a guess\n"));
}

#[test]
fn a_larger_model_costs_fewer_questions_than_a_fresh_start() {
    let mut editor = Editor::new();
    editor.finish(RISING);
    editor.replace("n = 4", "n = 5");
    let fresh =
        Editor::open(TempDir::new().unwrap(), format!("{DECLARATIONS}{LANGUAGE}").replace('4', "5")).finish(RISING);
    assert!((1..fresh).contains(&editor.finish(RISING)));
}

#[test]
fn answers_about_a_vanished_variable_wait_for_its_return() {
    let text = "var 1..3: a;\nvar 1..3: b;\nvar 1..3: c;\nlanguage { comparisons; }\n";
    let mut editor = Editor::open(TempDir::new().unwrap(), text.to_owned());
    editor.finish("constraint a < b /\\ b != c;");
    let answers = editor.answers();
    assert!(editor.replace("var 1..3: c;", "%c").progress.set_aside > 0);
    assert!(editor.session.take_notices()[0].contains("set aside"));
    assert!(!editor.text.contains("!= c") && editor.answers() == answers, "{}", editor.text);
    editor.replace("%c", "var 1..3: c;");
    assert_eq!(editor.finish("constraint a < b /\\ b != c;"), 0);
}

#[test]
fn a_rename_keeps_the_answers_whether_it_is_applied_undone_or_redone() {
    let mut editor = Editor::new();
    editor.finish(RISING);
    editor.session.rename("x", "z").unwrap();
    for (old, new) in [("x", "z"), ("z", "x"), ("x", "z")] {
        editor.replace(old, new);
        assert_eq!(editor.finish(&RISING.replace('x', new)), 0);
        assert!(editor.answers().contains(&format!("\"{new}[1]\"")));
    }
}

#[test]
fn a_swap_of_names_that_is_never_saved_is_not_misread() {
    let text = "var 1..3: p;\nvar 1..3: q;\nlanguage { ?a < ?b; }\n";
    let mut editor = Editor::open(TempDir::new().unwrap(), text.to_owned());
    editor.finish("constraint p < q;");
    let mut editor = editor.reopen(|path, saved| {
        let mut buffer = saved.to_owned();
        for (old, new) in [("p", "z"), ("q", "p"), ("z", "q")] {
            rename(path, &buffer, old, new).unwrap();
            buffer = buffer.replace(old, new);
        }
        saved.to_owned()
    });
    assert_eq!(editor.finish("constraint p < q;"), 0);
}

#[test]
fn a_typed_constraint_outside_the_language_is_written_and_undone() {
    let text = "var 1..3: a;\nvar 1..3: b;\nlanguage { ?x != ?y; }\n";
    let mut editor = Editor::open(TempDir::new().unwrap(), text.to_owned());
    let reply = Reply { constraints: vec!["a + 1 = b".to_owned()], ..Word::No.into() };
    let id = editor.question().id;
    editor.session.answer(id, &reply).unwrap();
    editor.settle();
    assert_eq!(solutions(&editor.text), [[1, 2], [2, 3]]);
    editor.session.undo().unwrap();
    editor.settle();
    assert_eq!(editor.text, text);
}

#[test]
fn an_added_entry_reaches_the_text_and_the_learner() {
    let mut editor = Editor::open(TempDir::new().unwrap(), "var 1..3: a;\nlanguage {}\n".to_owned());
    assert!(editor.session.add_entry("?x < nothing").is_err());
    editor.session.add_entry("?x != k | k in 1..3").unwrap();
    editor.finish("constraint a != 2;");
    assert_eq!(editor.text.matches("?x != k").count(), 1);
}

#[test]
fn answers_survive_a_checkout_that_replaces_their_file_in_mid_run() {
    let mut editor = Editor::new();
    let given = editor.answer_until(RISING, |text| text.contains("learned")).len();
    let (path, copy) = (editor.folder.path().join("m.answers.jsonl"), editor.folder.path().join("copy"));
    fs::write(&copy, editor.answers().replace('\n', "\r\n")).unwrap();
    fs::rename(copy, path).unwrap();
    let given = given + editor.finish(RISING);
    assert_eq!(editor.answers().matches("\r\n").count(), 1 + given);
}

#[test]
fn an_untitled_buffer_works_and_says_that_nothing_is_kept() {
    let text = format!("{DECLARATIONS}{LANGUAGE}");
    let session = Session::start(Setup::default(), text.as_str().into(), || {}).unwrap();
    let mut editor = Editor { folder: TempDir::new().unwrap(), session, text };
    assert!(editor.session.take_notices()[0].contains("not kept"));
    editor.finish(RISING);
    editor.session.undo().unwrap();
    assert!(editor.finish(RISING) > 0);
}
