use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use super::forms::{FORMS, Parameter, Sort};
use super::{PLACEHOLDERS, fitting};
use crate::basis::Sketch;
use crate::learn::{Answer, Fault, Purpose, Question, Record};
use crate::model::{Example, Value};
use crate::solver::Stop;

fn record(example: &Example, answer: Answer, purpose: Purpose) -> Record {
    Record::new(Question::Example(example.clone()), answer, purpose)
}

/// The proposals for a user who has `hidden` in mind, and has accepted forty examples.
fn proposals(declarations: &str, hidden: &str) -> Vec<String> {
    let model = Sketch::of_text(declarations);
    let hidden = &model.ground(hidden).unwrap()[0];
    let assignments =
        hidden.scope.iter().map(|var| model.variables[var.index()].domain.values()).multi_cartesian_product();
    let examples = assignments.map(|values| hidden.scope.iter().copied().zip(values).collect::<Example>());
    let (rejected, accepted): (Vec<_>, Vec<_>) = examples.partition(|example| example.breaks(hidden));
    let mut random = Pcg32::seed_from_u64(3);
    let records = accepted.sample(&mut random, 40).map(|yes| record(yes, Answer::Yes, Purpose::Learn)).collect_vec();
    fitting(&model, &records, rejected.choose(&mut random).unwrap(), &Stop::default())
}

#[test]
fn the_hidden_constraint_is_a_candidate_of_an_early_proposal() {
    let declarations = "enum Who = {ana, bo, cy}; array[1..4] of var 0..11: x; array[1..2, 1..5] of var 0..2: m;
        array[1..3] of var Who: who; array[1..3] of var bool: open; var 1..9: k;";
    let model = Sketch::of_text(declarations);
    for hidden in [
        "x[2] <= 7",
        "x[3] + 4 <= x[1]",
        "x[1] + 2 = k",
        "abs(x[1] - x[4]) >= 4",
        "abs(x[1] - x[4]) = 2",
        "x[1] + x[2] <= 9",
        "x[1] + x[2] <= x[4]",
        "x[1] + x[2] + x[4] >= 20",
        "x[1] div 3 != x[2] div 3",
        "sum(m[2, ..]) <= 4",
        "who[1] != bo",
        "who[1] != who[3]",
        "who[1] = ana -> who[2] != cy",
        "open[1] -> open[2]",
        "open[1] -> x[2] >= 5",
    ] {
        let proposals = proposals(declarations, hidden);
        let has_it = |entry: &String| {
            let extended = Sketch::of_text(&format!("{declarations} language {{ {entry}; }}"));
            extended.basis.find(&extended, &model.ground(hidden).unwrap()[0]).is_some()
        };
        assert!(proposals.iter().take(2).any(has_it), "{hidden}: {proposals:#?}");
    }
}

#[test]
fn an_entry_keeps_to_the_arrays_involved() {
    let declarations = "array[1..3] of var 0..30: start; array[1..3] of var 0..30: other;";
    let best = &proposals(declarations, "start[1] + 5 <= start[2]")[0];
    assert!(best.starts_with("?x + k <= ?y | ?x, ?y in start, k in "), "{best}");
}

#[test]
fn only_a_yes_that_stands_rules_proposals_out() {
    let model = Sketch::of_text("array[1..2] of var 1..4: x;");
    let example = Example::whole(&[2, 2]);
    let mut records = vec![record(&example, Answer::Yes, Purpose::Learn)];
    assert_eq!(fitting(&model, &records, &example, &Stop::default()), [""; 0]);
    records.push(record(&example, Answer::No(Fault::default()), Purpose::Recheck));
    assert_eq!(fitting(&model, &records, &example, &Stop::default())[0], "?x != ?y | ?x, ?y in x");
}

#[test]
fn the_last_resort_excludes_the_example() {
    let model = Sketch::of_text("enum E = {p, q}; var E: a; var bool: b; var 1..2: c;");
    assert_eq!(
        fitting(&model, &[], &Example::whole(&[2, 0, 1]), &Stop::default()),
        ["a != q \\/ b != false \\/ c != 1"]
    );
}

#[test]
fn each_form_means_what_its_text_says() {
    let mut random = Pcg32::seed_from_u64(4);
    for form in FORMS {
        let domain = |sort: &Sort| if *sort == Sort::Boolean { "bool" } else { "-3..6" };
        let declarations =
            PLACEHOLDERS.iter().zip(form.sorts).map(|(name, sort)| format!("var {}: {};", domain(sort), &name[1..]));
        let model = Sketch::of_text(&declarations.collect::<String>());
        let (a, k, meaning) = (1, 2, form.meaning());
        let parts = model.ground(&form.text.replace('?', "").replace("#a", "1").replace("#k", "2")).unwrap();
        for _ in 0..200 {
            let mut value = |sort: &Sort| {
                if *sort == Sort::Boolean { random.random_range(0..2) } else { random.random_range(-3..7) }
            };
            let values: Vec<Value> = form.sorts.iter().map(&mut value).collect();
            let holds = match form.parameter {
                Parameter::Limit => meaning.solved(values.len()).is_some_and(|(of, op)| op.apply(of(&values), k)),
                _ => meaning.holds(&values, a, k),
            };
            assert_eq!(
                holds,
                !parts.iter().any(|part| Example::whole(&values).breaks(part)),
                "{} on {values:?}",
                form.text
            );
        }
    }
}
