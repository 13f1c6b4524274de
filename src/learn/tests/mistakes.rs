//! Users who err, and languages that are too weak.

use super::*;
use crate::basis::Sketch;

const THREE: &str = "array[1..3] of var 1..5: x; language { comparisons; }";

#[test]
fn a_no_to_part_of_a_yes_asks_just_those_two_again() {
    let model = Sketch::of_text(THREE);
    let pair = [record(&[(0, 1), (1, 2), (2, 2)], Answer::Yes), record(&[(1, 2), (2, 2)], no())];
    let mut conflicts = Vec::new();
    let mut user = User::new(&model, "x[2] != x[3]").tampering(|_, prompt, answer| {
        conflicts.extend(prompt.conflict.cloned());
        answer
    });
    user.records = [&[record(&[(0, 3), (1, 2)], Answer::Yes)], &pair[..]].concat();
    let outcome = user.learn(&Options::default());
    user.assert_learned(&outcome);
    drop((outcome, user));
    assert_eq!(conflicts.iter().map(|conflict| &conflict.records[..]).collect_vec(), [&pair; 2]);
}

#[test]
fn a_yes_against_a_known_constraint_is_asked_again_and_ends_the_run_if_it_stands() {
    let model = Sketch::of_text(&format!("{THREE} constraint x[1] < x[2];"));
    let wrong = record(&[(0, 2), (1, 1)], Answer::Yes);
    let mut user = User { records: vec![wrong.clone()], ..User::new(&model, "true") };
    let outcome = user.learn(&Options::default());
    user.assert_learned(&outcome);

    let mut user = User { records: vec![wrong.clone()], ..User::new(&model, "true") }.tampering(|_, _, _| Answer::Yes);
    let conflict = Conflict { records: vec![wrong], examples: vec![], known: vec![(0, known(&model).remove(0))] };
    assert_eq!(user.learn(&Options::default()).ending, Ending::Conflict(conflict));
}

#[test]
fn two_merged_answers_to_one_question_conflict() {
    let model = Sketch::of_text(THREE);
    let records = vec![record(&[(0, 1), (1, 1)], no()), record(&[(0, 1), (1, 1)], Answer::Yes)];
    let mut user = User { records, ..User::new(&model, "x[1] != x[2]") };
    let outcome = user.learn(&Options::default());
    user.assert_learned(&outcome);
    assert_eq!(user.records[2].purpose, Purpose::Recheck);
}

#[test]
fn a_wrong_yes_that_refuted_the_only_explanation_is_found() {
    let model = Sketch::of_text(THREE);
    let records = vec![record(&[(0, 1), (1, 1), (2, 4)], Answer::Yes), record(&[(0, 3), (1, 3)], no())];
    let mut user = User { records, ..User::new(&model, "x[1] != x[2]") };
    let outcome = user.learn(&Options::default());
    user.assert_learned(&outcome);
}

#[test]
fn an_unexplained_no_is_narrowed_down_to_its_variables() {
    let model = Sketch::of_text(
        "array[1..6] of var 1..5: x; language { ?x != ?y; } reject { x[1] = 1, x[2] = 2, x[4] = 3, x[5] = 5, x[6] = 4 };",
    );
    for strategy in STRATEGIES {
        let mut user = User::new(&model, "x[2] + x[4] != x[5]");
        let weak = Ending::WeakLanguage(example(&[(1, 2), (3, 3), (4, 5)]));
        assert_eq!(user.learn(&with(strategy)).ending, weak);
        user.quits_at = 0;
        assert_eq!(user.learn(&with(strategy)).ending, weak);
    }
}

#[test]
fn spot_checks_expose_a_target_outside_the_language() {
    let model = Sketch::of_text("array[1..3] of var 1..9: x; language { ?x != ?y; }");
    let ending = |spot_checks| {
        User::new(&model, "x[1] + x[2] + x[3] <= 20").learn(&Options { spot_checks, ..Options::default() }).ending
    };
    assert_eq!(ending(0), Ending::Converged);
    assert!(matches!(ending(40), Ending::WeakLanguage(_)));
}

#[test]
fn a_missing_bound_offset_or_sum_is_noticed_whatever_the_seed() {
    let model = Sketch::of_text("array[1..3] of var 1..9: x; language { comparisons; }");
    for (target, seed) in ["x[1] + 2 <= x[2]", "x[1] + 5 <= x[2]", "x[1] + 3 = x[2]", "x[1] + x[2] = 6", "x[2] <= 7"]
        .into_iter()
        .cartesian_product(0..8)
    {
        let ending = User::new(&model, target).learn(&Options { seed, ..Options::default() }).ending;
        assert!(matches!(ending, Ending::WeakLanguage(_)), "{target}, seed {seed}: {ending:?}");
    }
}

#[test]
fn an_order_that_stands_in_for_a_distance_is_noticed() {
    let model = Sketch::of_text("array[1..2] of var 1..6: x; language { comparisons; ?x + k <= ?y | k in 1..3; }");
    for seed in 0..8 {
        let ending = User::new(&model, "abs(x[1] - x[2]) > 1").learn(&Options { seed, ..Options::default() }).ending;
        assert!(matches!(ending, Ending::WeakLanguage(_)), "seed {seed}: {ending:?}");
    }
}

#[test]
fn a_typed_constraint_may_lie_outside_the_language() {
    let model = Sketch::of_text(THREE);
    let typed = model.ground("x[1] + x[2] = 6").unwrap();
    let mut user =
        User::new(&model, r"x[1] + x[2] = 6 /\ x[2] < x[3]").tampering(|_, prompt, answer| match prompt.question {
            Question::Example(example) if example.breaks(&typed[0]) => {
                Answer::No(Fault { constraints: typed.clone(), ..Fault::default() })
            }
            _ => answer,
        });
    let outcome = user.learn(&Options::default());
    user.assert_learned(&outcome);
    assert_eq!(outcome.knowledge.learned().typed, typed);
}

#[test]
fn taking_back_the_reasons_reopens_that_constraint_alone() {
    let model = Sketch::of_text(THREE);
    let (retracted, kept) = (model.ground("x[1] < x[2]").unwrap(), model.ground("x[2] != x[3]").unwrap());
    for strategy in STRATEGIES {
        let mut user = User::new(&model, r"x[1] < x[2] /\ x[2] != x[3]");
        let reasons = user.learn(&with(strategy)).knowledge.reasons(&retracted);
        user.records.retain(|record| !reasons.contains(record));
        let knowledge = Knowledge::new(&model, &user.records, &Stop::default());
        let status = |parts: &[Constraint]| knowledge.status(model.basis.find(&model, &parts[0]).unwrap());
        assert_eq!((status(&retracted), status(&kept)), (Status::Open, Status::Held));
    }
}

#[test]
fn a_learned_item_without_answers_is_confirmed_not_assumed() {
    let model = Sketch::of_text(&format!("{THREE} learned x[1] < x[2]; learned x[2] + 1 != x[3];"));
    let mut user = User::new(&model, "x[2] + 1 != x[3]");
    let outcome = user.learn(&Options::default());
    user.assert_learned(&outcome);
}
