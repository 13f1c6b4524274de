//! The checks at the end of a run: slips, rules that the language lacks, and results without a solution.

use super::*;
use crate::basis::Sketch;

/// No pattern among its constraints makes a wrong one stand out.
const IRREGULAR: &str = r"x[1] < x[4] /\ x[2] != x[3] /\ x[5] <= x[2] /\ x[3] != x[6]";

fn thorough(seed: u64) -> Options {
    Options { ask: Ask::ALL, seed, ..Options::default() }
}

fn turned_round(answer: Answer, question: &Question) -> Answer {
    match (answer, question) {
        (Answer::No(_), Question::Choice(_)) => Answer::Chosen(vec![0]),
        (Answer::No(_), _) => Answer::Yes,
        _ => no(),
    }
}

#[test]
fn any_one_slip_is_put_right() {
    let model = Sketch::of_text("array[1..6] of var 1..3: x; language { comparisons; }");
    let mut faultless = User::new(&model, IRREGULAR);
    faultless.learn(&thorough(0));
    for slip in 0..faultless.records.len() {
        println!("slip {slip}");
        let mut user = User::new(&model, IRREGULAR)
            .tampering(|at, prompt, answer| if at == slip { turned_round(answer, prompt.question) } else { answer });
        let outcome = user.learn(&thorough(0));
        user.assert_learned(&outcome);
    }
}

#[test]
fn every_item_is_reviewed_once_and_only_with_choices() {
    let model = Sketch::of_text("array[1..6] of var 1..3: x; language { comparisons; }");
    let reviewed = |user: &User<'_>| {
        let reviews = user.records.iter().filter(|record| record.purpose == Purpose::Review);
        reviews.flat_map(Record::verdicts).count()
    };
    let mut user = User::new(&model, IRREGULAR);
    user.learn(&Options { ask: Ask::rules_if(true), ..Options::default() });
    assert_eq!(reviewed(&user), 0);
    user.learn(&thorough(0));
    assert_eq!(reviewed(&user), 0, "a finished run stays finished");
    user.records.clear();
    user.learn(&thorough(0));
    assert_eq!(reviewed(&user), 4);
    user.quits_at = 0;
    for options in [thorough(1), Options::default()] {
        assert_eq!(user.learn(&options).ending, Ending::Converged);
    }
}

#[test]
fn an_item_that_is_refused_again_ends_the_run() {
    let model = Sketch::of_text("array[1..2] of var 1..3: x; language { ?x != ?y; }");
    let mut user = User::new(&model, "x[1] != x[2]")
        .tampering(|_, prompt, answer| if matches!(prompt.question, Question::Choice(_)) { no() } else { answer });
    let Ending::Conflict(conflict) = user.learn(&thorough(0)).ending else { panic!("the refusal was ignored") };
    assert!(matches!(&conflict.records[..], [_, Record { question: Question::Choice(_), .. }]));
}

#[test]
fn a_rule_about_one_pair_of_options_is_noticed() {
    let model = Sketch::of_text("enum Kind = {a, b, c}; array[1..6] of var Kind: x; language { ?x != v | v in Kind; }");
    for (seed, (one, other)) in (0..).zip((1..=6).array_combinations().map(|[one, other]| (one, other))) {
        let ending = User::new(&model, &format!("x[{one}] = b -> x[{other}] != c")).learn(&thorough(seed)).ending;
        assert_eq!(ending, Ending::WeakLanguage(example(&[(one - 1, 2), (other - 1, 3)])));
    }
}

#[test]
fn a_clash_is_named_and_the_other_constraints_stay() {
    let model = Sketch::of_text("array[1..5] of var 1..3: x; language { comparisons; } constraint x[3] < x[1];");
    let records = [[(3, 1), (4, 1)], [(3, 2), (4, 1)], [(3, 1), (4, 2)]];
    let records = records.iter().zip([no(), Answer::Yes, Answer::Yes]).map(|(it, answer)| record(it, answer)).collect();
    let mut user = User { records, ..User::new(&model, r"x[1] < x[2] /\ x[2] < x[3] /\ x[4] != x[5]") };
    let outcome = user.learn(&Options::default());
    let Ending::Impossible(causes) = &outcome.ending else { panic!("{:?}", outcome.ending) };
    assert!(causes.len() == 3 && causes.iter().all(|cause| !cause.contains("x[4]")), "{causes:?}");
    assert!(written(&model, &outcome).iter().any(|part| part.scope == [VarId(3), VarId(4)]));
}

#[test]
fn answers_that_alternate_end_the_run() {
    let model = Sketch::of_text("array[1..8] of var 1..6: x; language { comparisons; }");
    let endings = (0..6).map(|seed| {
        let user = User { quits_at: 500, ..User::new(&model, "true") };
        let mut user = user.tampering(|at, _, _| if at < 3 || at % 2 == 1 { Answer::Yes } else { no() });
        user.learn(&Options { seed, ..Options::default() }).ending
    });
    let endings = endings.collect_vec();
    assert!(endings.contains(&Ending::Unsteady) && !endings.contains(&Ending::Interrupted), "{endings:?}");
}
