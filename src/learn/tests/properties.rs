//! Small random problems, checked against brute force.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::basis::Sketch;

const ENTRIES: [&str; 11] = [
    "comparisons",
    "?x <= ?y; ?x != ?y",
    "?x != k | k in -1..3",
    "?x <= k | k in -1..3",
    "?x + k <= ?y | k in 1..2",
    "abs(?x - ?y) = 1; abs(?x - ?y) != 1",
    "?x + ?y != ?z",
    "?x + ?y <= ?z",
    "?x div ?y != 1",
    "?a + ?b != ?c + ?d",
    r"?x = 1 -> ?y != ?z",
];
const DOMAINS: [&str; 4] = ["1..3", "0..3", "{-1, 0, 2}", "0..1"];

/// A model, and a target within its language. Targets crowd onto few variables, so that they hold conjunctions on
/// one scope and nested scopes, and are often unsatisfiable.
pub fn problem(seed: u64) -> (Sketch, String) {
    let mut rng = Rng::seed_from_u64(seed);
    let count = rng.random_range(1..=3);
    let language = ENTRIES.sample(&mut rng, count).join("; ");
    let [a, b] = [(); 2].map(|()| DOMAINS.choose(&mut rng).unwrap());
    let text = format!("array[1..{}] of var {a}: x; var {b}: y; language {{ {language}; }}\n", rng.random_range(3..=4));
    let bare = Sketch::of_text(&text);
    let candidates =
        bare.basis.ids().map(|id| format!("({})", bare.text(&bare.basis.constraint(id).term))).collect_vec();
    let mut some = |most: usize| {
        let count = rng.random_range(0..=most);
        candidates.sample(&mut rng, count).map(String::as_str).chain(["true"]).join(r" /\ ")
    };
    let (known, target) = (some(2), some(7));
    (Sketch::of_text(&format!("{text} constraint {known};")), target)
}

pub fn options(seed: u64) -> Options {
    let ask = Ask { choice: seed % 5 < 2, ..Ask::rules_if(seed.is_multiple_of(2)) };
    Options { seed, ask, ..with(STRATEGIES[(seed % 3) as usize]) }
}

pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("QUACQ_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

#[test]
fn the_result_has_exactly_the_solutions_of_the_target() {
    let mut unsatisfiable = 0;
    for seed in seeds(150) {
        let (model, target) = problem(seed);
        println!("seed {seed}");
        let mut user = User::new(&model, &target);
        let outcome = user.learn(&options(seed));
        user.assert_learned(&outcome);
        assert!(user.repeats_no_question());
        let vars = (0..model.variables.len() as u32).map(VarId).collect_vec();
        unsatisfiable += usize::from(!assignments(&model, &vars).any(|example| user.accepts(&example)));
    }
    assert!(unsatisfiable > 5);
}

#[test]
fn a_run_resumes_anywhere_under_any_strategy_and_then_stays_finished() {
    for seed in seeds(60) {
        let (model, target) = problem(seed + 1_000_000);
        println!("seed {seed}");
        let mut user = User::new(&model, &target);
        for round in 0.. {
            user.quits_at = user.records.len() + 1 + (seed % 7) as usize;
            let outcome = user.learn(&options(seed + round));
            if outcome.ending != Ending::Interrupted {
                user.assert_learned(&outcome);
                break;
            }
        }
        assert!(user.repeats_no_question());
        assert_eq!(Knowledge::new(&model, &user.records, &Stop::default()).is_complete(), Some(true));
        user.quits_at = 0;
        let outcome = user.learn(&options(seed));
        user.assert_learned(&outcome);
    }
}

#[test]
fn richer_answers_give_the_same_result_sooner() {
    let mut questions = [0; 4];
    for seed in seeds(40) {
        let (model, target) = problem(seed + 2_000_000);
        let parts = model.ground(&target).unwrap();
        for (richness, questions) in questions.iter_mut().enumerate() {
            println!("seed {seed}, richness {richness}");
            let mut user = User::new(&model, &target).tampering(|_, prompt, answer| {
                let Question::Example(example) = prompt.question else { return answer };
                let broken = parts.iter().filter(|part| example.breaks(part)).cloned().collect_vec();
                match (richness, broken.first()) {
                    (0, _) | (_, None) => answer,
                    (1, Some(part)) => Answer::No(Fault { variables: part.scope.clone(), ..Fault::default() }),
                    (2, Some(part)) => Answer::No(Fault { constraints: vec![part.clone()], ..Fault::default() }),
                    _ => Answer::No(Fault { constraints: broken, all: true, ..Fault::default() }),
                }
            });
            let outcome = user.learn(&options(seed));
            user.assert_learned(&outcome);
            *questions += user.records.len();
        }
    }
    assert!(questions.is_sorted_by(|a, b| a > b), "{questions:?}");
}

#[test]
fn skips_never_loop_and_never_make_a_result_wrong() {
    for seed in seeds(60) {
        let (model, target) = problem(seed + 3_000_000);
        println!("seed {seed}");
        let every = 1 + (seed / 3 % 4) as usize;
        let mut user =
            User::new(&model, &target).tampering(|at, _, answer| if at % every == 0 { Answer::Skip } else { answer });
        let outcome = user.learn(&options(seed));
        assert!(user.repeats_no_question());
        match &outcome.ending {
            Ending::Undecided(left) => assert_eq!(left.len(), outcome.knowledge.counts().1),
            _ => user.assert_learned(&outcome),
        }
    }
}

#[test]
fn wrong_answers_and_weak_languages_always_end() {
    for seed in seeds(60) {
        let (model, target) = problem(seed + 4_000_000);
        println!("seed {seed}");
        let mut rng = Rng::seed_from_u64(seed);
        let target = if seed % 2 == 0 { target } else { format!(r"{target} /\ x[1] * x[2] + y != 2") };
        let mut user = User::new(&model, &target).tampering(|_, _, answer| match (rng.random_bool(0.15), answer) {
            (true, Answer::Yes) => no(),
            (true, _) => Answer::Yes,
            (false, answer) => answer,
        });
        assert_ne!(user.learn(&options(seed)).ending, Ending::Interrupted);
    }
}
