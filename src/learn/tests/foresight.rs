//! Users who say no as soon as a wide constraint cannot hold, who wait for its last variable, and who do either.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::properties::{options, seeds};
use super::*;
use crate::basis::Sketch;

const WIDE_ENTRIES: [&str; 9] = [
    "sum(x[i, ..]) <= k | i in 1..2, k in 0..5",
    "sum(x[i, ..]) >= k | i in 1..2, k in 1..6",
    "sum(x[i, ..]) = k | i in 1..2, k in 0..6",
    "count(x[i, ..], v) <= k | i in 1..2, v in 0..2, k in 0..2",
    "count(x, v) >= k | v in 0..2, k in 1..3",
    "sum(j in 1..3)(j * x[1, j] + (4 - j) * x[2, j]) <= k | k in 4..16",
    "sum(x[.., j]) + x[i, j + 1] <= k | i in 1..2, j in 1..2, k in 1..4",
    "x[1, j] + x[2, j] = x[i, j + 1] | i in 1..2, j in 1..2",
    "abs(x[1, j] - x[2, j]) != abs(x[1, j] - x[1, j + 1]) | j in 1..2",
];
const NARROW_ENTRIES: [&str; 4] = ["?x <= k | k in 0..1", "?x != k | k in 0..2", "?x != ?y", "?x <= ?y"];

/// A model whose candidates overlap on wide scopes, and a target among them. Most targets have a solution.
fn problem(seed: u64) -> (Sketch, String) {
    let mut rng = Rng::seed_from_u64(seed);
    let wide = WIDE_ENTRIES.sample(&mut rng, 3).chain(NARROW_ENTRIES.sample(&mut rng, 1)).join("; ");
    let text = format!("array[1..2, 1..3] of var 0..2: x; language {{ {wide}; }}");
    let bare = Sketch::of_text(&text);
    let planted = Example::whole(&[(); 6].map(|()| rng.random_range(0..=2)));
    let parts = bare.basis.ids().map(|id| bare.basis.constraint(id));
    let parts = parts.filter(|part| seed.is_multiple_of(10) || !planted.breaks(part)).collect_vec();
    let (wide, narrow): (Vec<_>, Vec<_>) = parts.iter().partition(|part| part.scope.len() > 2);
    let mut some = |among: &[&Constraint], most: usize| {
        let count = rng.random_range(0..=most);
        among
            .sample(&mut rng, count)
            .map(|part| format!("({})", bare.text(&part.term)))
            .chain(["true".into()])
            .join(r" /\ ")
    };
    let target = format!(r"{} /\ {}", some(&wide, 5), some(&narrow, 2));
    (Sketch::of_text(&format!("{text} constraint {};", some(&wide, 1))), target)
}

/// By trying every completion.
pub fn dooms(model: &Sketch, example: &Example, part: &Constraint) -> bool {
    let shown = example.restricted_to(&part.scope);
    let mut completions = assignments(model, &part.scope).filter(|whole| shown.is_part_of(whole));
    part.scope.len() > 2 && !shown.is_empty() && completions.all(|whole| whole.breaks(part))
}

/// Sees a dead end with the chance `foresight`, anew for each question.
fn user<'a>(model: &'a Sketch, target: &str, foresight: f64, seed: u64) -> User<'a> {
    let (user, mut rng) = (User::new(model, target), Rng::seed_from_u64(seed));
    let parts = user.target.clone();
    user.tampering(move |_, prompt, answer| match prompt.question {
        Question::Example(example)
            if rng.random_bool(foresight) && parts.iter().any(|it| dooms(model, example, it)) =>
        {
            no()
        }
        _ => answer,
    })
}

#[test]
fn either_reading_and_a_mix_give_exactly_the_solutions_of_the_target() {
    let mut foreseen = 0;
    for (seed, foresight) in seeds(20).cartesian_product([0.0, 0.5, 1.0]) {
        println!("seed {seed}, foresight {foresight}");
        let (model, target) = problem(seed);
        let mut user = user(&model, &target, foresight, seed);
        let outcome = user.learn(&options(seed));
        user.assert_learned(&outcome);
        assert!(options(seed).ask.choice || user.repeats_no_question());
        let is_foreseen = |record: &&Record| matches!(&record.question, Question::Example(example) if record.answer == no() && user.accepts(example));
        foreseen += user.records.iter().filter(is_foreseen).count();

        assert_eq!(conclude(&model, &user.records, &Stop::default()).is_complete(), Some(true));
        user.quits_at = 0;
        let outcome = user.learn(&options(seed));
        user.assert_learned(&outcome);
    }
    assert!(foreseen > 15, "{foreseen}");
}

#[test]
fn scopes_too_large_to_enumerate_are_learned_under_either_reading() {
    let model = Sketch::of_text(
        "array[1..5] of var 0..7: x; language { sum(x[i..i + 3]) <= k | i in 1..2, k in 0..27; ?x <= k | k in 0..6; }",
    );
    for (strategy, foresight) in STRATEGIES.into_iter().cartesian_product([0.0, 0.5, 1.0]) {
        let mut user = user(&model, r"sum(x[1..4]) <= 5 /\ sum(x[2..5]) <= 11", foresight, 0);
        let outcome = user.learn(&with(strategy));
        user.assert_learned(&outcome);
    }
}

#[test]
fn a_wrong_yes_to_more_than_a_no_is_still_found() {
    let model = Sketch::of_text("array[1..4] of var 1..5: x; language { comparisons; }");
    for last in [1, 3] {
        let records = vec![record(&[(0, 1), (1, 1), (2, 4)], Answer::Yes), record(&[(0, last), (1, last)], no())];
        let mut user = User { records, ..User::new(&model, "x[1] != x[2]") };
        let outcome = user.learn(&Options::default());
        user.assert_learned(&outcome);
    }
}

#[test]
fn a_literal_no_proves_more() {
    let model = Sketch::of_text("array[1..3] of var 0..3: x; language { ?x != ?y; sum(x) <= 5; }");
    let differ = model.basis.find(&model, &model.ground("x[1] != x[2]").unwrap()[0]).unwrap();
    let status = |is_literal| {
        let records = [Record { is_literal, ..record(&[(0, 3), (1, 3)], no()) }];
        conclude(&model, &records, &Stop::default()).status(differ)
    };
    assert_eq!((status(true), status(false)), (Status::Held, Status::Open));
}

#[test]
fn a_yes_to_more_than_a_no_is_no_conflict_while_a_variable_is_hidden() {
    let model = Sketch::of_text("array[1..4] of var 0..3: x; language { ?x <= 2; sum(x) <= 2; }");
    let records = vec![record(&[(0, 3)], no()), record(&[(0, 3), (1, 0)], Answer::Yes)];
    let mut user = User { records, ..User::new(&model, "sum(x) <= 2") };
    let outcome = user.learn(&Options::default());
    user.assert_learned(&outcome);
    assert!(user.records.iter().all(|record| record.purpose != Purpose::Recheck));
}
