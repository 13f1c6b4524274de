//! The search among the built-in rules, against brute force.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::foresight::dooms;
use super::properties::seeds;
use super::*;
use crate::basis::Sketch;

const ROTA: &str = "enum Cook = {ana, bo}; int: days = 3; enum Duty = {lunch, dinner, off};
    array[1..days, Duty] of int: demand = [| 1, 0, 0 | 0, 1, 0 | 1, 0, 0 |]; int: max_dinners = 1;
    array[Cook, 1..days] of var Duty: duty;";
const ROTA_RULES: [&str; 5] = [
    "forall(d in 1..days, s in Duty)(count(duty[.., d], s) >= demand[d, s])",
    "forall(c in Cook)(count(duty[c, ..], dinner) <= max_dinners)",
    "forall(c in Cook)(count(duty[c, ..], off) >= 1)",
    "forall(c in Cook, d in 1..days - 1)(duty[c, d] = dinner -> duty[c, d + 1] != lunch)",
    "duty[bo, 1] != dinner",
];
const PACKING: &str = "enum Box = {a, b, c, d, e}; enum Cart = {red, green, blue};
    array[Box] of int: weight = [4, 3, 2, 5, 1]; array[Cart] of int: capacity = [7, 6, 8];
    array[1..2, 1..2] of Box: apart = [| a, c | b, e |];
    array[Box] of var Cart: cart;";
const PACKING_RULES: [&str; 4] = [
    "forall(k in Cart)(sum(x in Box)(weight[x] * (cart[x] = k)) <= capacity[k])",
    "forall(i in 1..2)(cart[apart[i, 1]] != cart[apart[i, 2]])",
    "forall(k in Cart)(count(cart, k) <= 2)",
    "cart[d] != red",
];

/// A model, and one to three of its rules.
fn problem(seed: u64) -> (Sketch, String) {
    let mut rng = Rng::seed_from_u64(seed);
    let (text, rules) = if rng.random() { (ROTA, &ROTA_RULES[..]) } else { (PACKING, &PACKING_RULES[..]) };
    let count = rng.random_range(1..=3);
    (Sketch::of_text(text), rules.sample(&mut rng, count).map(|rule| format!("({rule})")).join(r" /\ "))
}

fn asking(ask: Ask, seed: u64) -> Options {
    Options { ask, seed, ..Options::default() }
}

fn texts(outcome: &Outcome<'_>) -> Vec<String> {
    outcome.knowledge.learned().rules.into_iter().map(|rule| rule.text).collect()
}

#[test]
fn users_of_either_reading_get_their_rules_and_a_second_run_asks_nothing() {
    for seed in seeds(8) {
        let (model, target) = problem(seed);
        let (parts, mut rng) = (model.ground(&target).unwrap(), Rng::seed_from_u64(seed));
        let foresight = [0.0, 1.0, 0.5][seed as usize % 3];
        let mut user = User::new(&model, &target).tampering(|_, prompt, answer| match prompt.question {
            Question::Example(example)
                if rng.random_bool(foresight) && parts.iter().any(|part| dooms(&model, example, part)) =>
            {
                no()
            }
            _ => answer,
        });
        let options = asking(if seed % 4 == 3 { Ask::rules_if(true) } else { Ask::ALL }, seed);
        let outcome = user.learn(&options);
        user.assert_learned(&outcome);
        let asked = user.records.len();
        assert_eq!(texts(&user.learn(&options)), texts(&outcome), "seed {seed}");
        assert_eq!(user.records.len(), asked, "seed {seed}");
    }
}

#[test]
fn examples_alone_are_enough() {
    let model = Sketch::of_text(ROTA);
    let mut user = User::new(&model, &ROTA_RULES[..2].join(r" /\ "));
    let outcome = user.learn(&Options::default());
    user.assert_learned(&outcome);
    assert_eq!(examples_asked(&user).count(), user.records.len());
}

#[test]
fn a_no_to_an_index_and_its_entry_points_at_the_lookup() {
    let model = Sketch::of_text("array[1..3] of var 1..3: depot; array[1..3] of var bool: is_open;");
    let records = [record(&[(0, 2), (4, 0)], no())];
    let findings = search::Findings::new(&model, &records, &Stop::default());
    let (lookup, _) = findings.pool.find("forall(i in 1..3)(is_open[depot[i]])").unwrap();
    assert!(findings.evidence.rejected[0].suspects.contains(&(lookup as u32)));
}

#[test]
fn one_wrong_answer_is_found_out() {
    let (model, target) = (Sketch::of_text(PACKING), PACKING_RULES[..2].join(r" /\ "));
    for slip in [0, 1, 2, 4] {
        let mut user = User::new(&model, &target).tampering(|at, prompt, answer| match (answer, prompt.question) {
            (answer, _) if at != slip => answer,
            (Answer::No(_), Question::Bound(bound)) => Answer::Value(bound.loosest),
            (Answer::No(_), Question::Choice(_)) => Answer::Chosen(vec![0]),
            (Answer::No(_), _) => Answer::Yes,
            _ => no(),
        });
        let outcome = user.learn(&asking(Ask::ALL, 0));
        user.assert_learned(&outcome);
    }
}

#[test]
fn one_typed_instance_leads_to_its_rule() {
    let model = Sketch::of_text(ROTA);
    let parts = model.ground(ROTA_RULES[3]).unwrap();
    let mut user = User::new(&model, ROTA_RULES[3]);
    let broken = example(&[(0, 2), (1, 1)]);
    let constraints = parts.into_iter().filter(|part| broken.breaks(part)).collect_vec();
    assert_eq!(constraints.len(), 1);
    user.records.push(record(&[(0, 2), (1, 1)], Answer::No(Fault { constraints, ..Fault::default() })));
    let outcome = user.learn(&asking(Ask::ALL, 0));
    user.assert_learned(&outcome);
    assert_eq!(texts(&outcome), [ROTA_RULES[3]]);
    assert!(user.records[1..=2].iter().flat_map(|it| it.question.rules()).any(|rule| rule.text == ROTA_RULES[3]));
}

#[test]
fn a_no_that_no_rule_explains_is_narrowed_down_and_not_guessed_at() {
    let model = Sketch::of_text("array[1..4] of var 1..9: x;");
    let mut user = User::new(&model, "(x[2] * x[2] + x[4]) mod 3 != 1");
    let outcome = user.learn(&asking(Ask::ALL, 0));
    let Ending::Unexplained(core) = &outcome.ending else { panic!("{:?}", outcome.ending) };
    assert_eq!(core.vars().collect_vec(), [VarId(1), VarId(3)]);
    let (written, vars) = (written(&model, &outcome), core.vars().collect_vec());
    assert!(assignments(&model, &vars).all(|it| !user.accepts(&it) || !written.iter().any(|part| it.breaks(part))));
}

#[test]
fn solutions_suggest_their_rules_and_no_others() {
    let (model, target) = (Sketch::of_text(PACKING), PACKING_RULES[..2].join(r" /\ "));
    let (user, vars) = (User::new(&model, &target), (0..5).map(VarId).collect_vec());
    let solutions = assignments(&model, &vars).filter(|it| user.accepts(it)).collect_vec();
    let suggested = suggest(&model, &solutions, &|_| true, &Stop::default());
    let parts = suggested.iter().flat_map(|it| &it.rule.instances).collect_vec();
    assert!(assignments(&model, &vars).all(|it| user.accepts(&it) != parts.iter().any(|part| it.breaks(part))));
    assert_eq!(suggested.len(), 2);
}

#[test]
fn a_solution_on_request_has_no_hidden_variable() {
    let model = Sketch::of_text("var 1..9: x; constraint let { array[1..2] of var 1..3: y } in x = y[1] + y[2];");
    assert!(model.variables.len() > 1);
    assert_eq!(any_solution(&model, 0).unwrap().vars().collect_vec(), [VarId(0)]);
}

/// Prepares for every likely answer. Every third guess is cut short.
struct Reader<'u, 'm> {
    user: &'u mut User<'m>,
    guesses: usize,
    hits: usize,
}

impl Oracle for Reader<'_, '_> {
    fn ask(&mut self, _: Prompt<'_>, _: &dyn Conclusions) -> Result<Answer, Interrupted> {
        panic!("the search should offer to look ahead");
    }

    fn ask_looking_ahead(
        &mut self,
        prompt: Prompt<'_>,
        conclusions: &dyn Conclusions,
        ahead: &mut dyn Lookahead,
    ) -> Result<Answer, Interrupted> {
        let answer = self.user.ask(prompt, conclusions)?;
        for guess in ahead.likely_answers() {
            let stop = Stop::default();
            self.guesses += 1;
            if self.guesses.is_multiple_of(3) {
                stop.raise();
            }
            ahead.prepare(&guess, &stop);
            self.hits += usize::from(guess == answer);
        }
        Ok(answer)
    }
}

#[test]
fn looking_ahead_meets_most_answers_and_changes_no_question() {
    for (seed, ask) in seeds(2).zip([Ask::ALL, Ask::default()].into_iter().cycle()) {
        let (model, target) = problem(seed);
        let (mut quick, mut slow) = (User::new(&model, &target), User::new(&model, &target));
        let ending = quick.learn(&asking(ask, seed)).ending;
        let mut reader = Reader { user: &mut slow, guesses: 0, hits: 0 };
        assert_eq!(learn(&model, &[], &asking(ask, seed), &mut reader, &Stop::default()).ending, ending);
        assert!(10 * reader.hits >= 8 * quick.records.len(), "seed {seed}: {} hits", reader.hits);
        assert_eq!(slow.records, quick.records, "seed {seed}");
    }
}

#[test]
fn examples_alone_do_not_confirm_an_equation_that_fits_one_solution() {
    let model =
        Sketch::of_text("var 1..4: a; var 1..4: b; var 1..4: c; accept { a = 1, b = 3 }; reject { a = 1, b = 2 };");
    for seed in seeds(12) {
        let mut user = User::new(&model, "a + 2 <= b");
        let outcome = user.learn(&asking(Ask::default(), seed));
        user.assert_learned(&outcome);
    }
}
