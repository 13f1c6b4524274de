//! The paper's worked example, and what each strategy promises about its questions.

use super::*;
use crate::basis::Sketch;
use crate::learn::paper::find_scope;

const FIVE: &str = "array[1..5] of var -10..10: x; language { ?x <= ?y; ?x != ?y; ?x + ?y != ?z; }";
const FIVE_TARGET: &str = r"x[1] = x[5] /\ x[2] < x[3] /\ x[2] + x[3] != x[4]";
const LATIN: &str = "array[1..4, 1..4] of var 1..4: c; language { comparisons; }";
const LATIN_TARGET: &str =
    r"forall(i in 1..4)(alldifferent([c[i, j] | j in 1..4]) /\ alldifferent([c[j, i] | j in 1..4]))";

#[test]
fn find_scope_asks_the_queries_of_table_1() {
    let model = Sketch::of_text(FIVE);
    let mut user = User::new(&model, FIVE_TARGET);
    let options = with(Strategy::Cutoff);
    let mut interview = Interview::new(Knowledge::new(&model, &[], &Stop::default()), &options, &mut user);
    let scope = find_scope(&mut interview, &Example::whole(&[0, 1, 2, 3, 4]));
    assert_eq!(scope, Ok(vec![VarId(1), VarId(2), VarId(3)]));
    let table = [
        record(&[(0, 0), (1, 1), (2, 2)], Answer::Yes),
        record(&[(0, 0), (1, 1), (2, 2), (3, 3)], no()),
        record(&[(0, 0), (1, 1), (3, 3)], Answer::Yes),
        record(&[(2, 2), (3, 3)], Answer::Yes),
    ];
    assert_eq!(user.records, table);
}

#[test]
fn the_worked_example_learns_its_target() {
    let model = Sketch::of_text(FIVE);
    let target = model.ground(r"x[1] <= x[5] /\ x[5] <= x[1] /\ x[2] <= x[3] /\ x[2] != x[3] /\ x[2] + x[3] != x[4]");
    let target = target.unwrap().iter().map(|part| model.basis.find(&model, part).unwrap()).sorted().collect_vec();
    for strategy in STRATEGIES {
        let outcome = User::new(&model, FIVE_TARGET).learn(&with(strategy));
        assert_eq!((outcome.ending, outcome.knowledge.learned().held), (Ending::Converged, target.clone()));
    }
}

#[test]
fn basic_says_when_its_budget_proves_nothing() {
    // Nine variables cannot all differ on eight values, and that is hard to prove from pairs with an offset.
    let model = Sketch::of_text(
        "array[1..9] of var 1..8: x; constraint forall(i, j in 1..9 where i < j)(x[i] + 1 != x[j] + 1);
         language { ?x <= ?y; }",
    );
    let outcome = User::new(&model, "true").learn(&Options { cutoff: Some(20), ..with(Strategy::Basic) });
    assert_eq!(outcome.ending, Ending::Unproved { conflicts: 20 });
}

#[test]
fn a_known_constraint_leaves_its_scope_open_and_is_not_asked() {
    let model = Sketch::of_text("var 1..4: x; var 1..4: y; constraint x != y; language { comparisons; }");
    for strategy in STRATEGIES {
        let mut user = User::new(&model, "x < y");
        let outcome = user.learn(&with(strategy));
        user.assert_learned(&outcome);
        assert!(examples_asked(&user).all(|example| !example.breaks(&known(&model)[0])));
        assert!(!written(&model, &outcome).contains(&known(&model)[0]));
    }
}

#[test]
fn examples_leave_room_for_a_known_sum() {
    let model = Sketch::of_text("array[1..5] of var 0..9: x; constraint sum(x) <= 10; language { comparisons; }");
    for strategy in STRATEGIES {
        let mut user = User::new(&model, r"x[1] < x[2] /\ x[3] != x[4]");
        let outcome = user.learn(&Options { spot_checks: 0, ..with(strategy) });
        user.assert_learned(&outcome);
        assert!(examples_asked(&user).all(|example| example.pairs().iter().map(|it| it.1).sum::<Value>() <= 10));
    }
}

#[test]
fn wide_domains_give_the_exact_offset() {
    let model = Sketch::of_text("array[1..4] of var 0..10000: s; language { ?x + k <= ?y | k in 1..70; }");
    let target = r"s[1] + 7 <= s[2] /\ s[4] + 66 <= s[3]";
    for strategy in STRATEGIES {
        let outcome = User::new(&model, target).learn(&with(strategy));
        let texts = written(&model, &outcome).iter().map(|part| model.text(&part.term)).collect_vec();
        assert_eq!((outcome.ending, texts.join(r" /\ ")), (Ending::Converged, target.to_owned()));
    }
}

#[test]
fn implied_constraints_are_left_out() {
    let model = Sketch::of_text("array[1..4] of var 1..6: x; language { comparisons; }");
    for strategy in STRATEGIES {
        let mut user = User::new(&model, "forall(i, j in 1..4 where i < j)(x[i] < x[j])");
        let outcome = user.learn(&with(strategy));
        user.assert_learned(&outcome);
        assert_eq!(written(&model, &outcome).len(), 3);
    }
}

#[test]
fn guidance_and_then_rules_save_questions() {
    let model = Sketch::of_text(LATIN);
    let questions = |options: Options| {
        let mut user = User::new(&model, LATIN_TARGET);
        assert_eq!(user.learn(&options).ending, Ending::Converged);
        user.records.len()
    };
    let guided = questions(with(Strategy::Guided));
    assert!(guided * 3 < questions(with(Strategy::Cutoff)) * 2);
    assert!(questions(Options { ask: crate::learn::Ask::rules_if(true), ..with(Strategy::Guided) }) < guided);
}

#[test]
fn max_size_caps_every_question() {
    let model = Sketch::of_text(LATIN);
    for strategy in [Strategy::Guided, Strategy::Cutoff] {
        let mut user = User::new(&model, LATIN_TARGET);
        assert_eq!(user.learn(&Options { max_size: Some(3), ..with(strategy) }).ending, Ending::Converged);
        assert_eq!(examples_asked(&user).map(Example::len).max(), Some(3));
    }
}

#[test]
fn the_seed_decides_the_questions() {
    let model = Sketch::of_text(FIVE);
    for strategy in STRATEGIES {
        let records = |seed| {
            let mut user = User::new(&model, FIVE_TARGET);
            user.learn(&Options { seed, ..with(strategy) });
            user.records
        };
        assert_eq!(records(1), records(1));
        assert_ne!(records(1), records(2));
    }
}
