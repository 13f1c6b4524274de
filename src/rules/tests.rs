//! A rule's tree, its text and MiniZinc agree.

use std::process::Command;

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::common::Inventory;
use super::{Expr, Rule, Scene};
use crate::model::{Example, Model, Term};

const MODELS: [&str; 3] = [
    "enum Nurse = {ana, bo, cy}; enum Shift = {day, night, off}; int: days = 7; int: max_run = 3;
     array[1..days, Shift] of int: demand = array2d(1..days, Shift, [(d + s) mod 2 | d in 1..days, s in 1..3]);
     set of Nurse: senior = {ana, cy}; array[Nurse, 1..2] of bool: ward = [| true, false | true, true | false, true |];
     array[Nurse, 1..days] of var Shift: shift;",
    "enum Task = {saw, glue, sand}; enum Bench = {left, right}; int: crew = 3;
     array[Task] of int: duration = [2, 1, 2]; array[Task] of int: hands = [2, 1, 2];
     array[1..2, 1..2] of Task: before = [| saw, glue | glue, sand |];
     array[Task] of var 0..6: start; array[Task] of var Bench: bench; array[Bench] of var bool: used; var 0..9: finish;",
    "enum Stop = {depot, north, south, east}; int: n = 4; array[Stop] of int: height = [3, 1, 4, 2];
     array[Stop] of var Stop: next; array[1..n] of var 1..n: order; array[1..n, 1..n] of var 0..1: mark;",
];

/// Of every family, the likeliest rules and some of the others.
fn sample(model: &Model, count: usize) -> Vec<Rule> {
    let mut rng = Pcg64Mcg::seed_from_u64(1);
    let families = Inventory::new(model).drafts().into_iter().into_group_map_by(|draft| draft.family);
    let mut rules = Vec::new();
    for (_, drafts) in families.into_iter().sorted_by_key(|(family, _)| *family) {
        for draft in drafts.iter().take(count).chain(drafts.sample(&mut rng, count).collect_vec()) {
            let number = |bound: &Expr| if *bound == Expr::Open { Expr::int(1) } else { bound.clone() };
            rules.push(draft.rule(draft.limits.choose(&mut rng).map(|limit| (limit.op, number(&limit.bound)))));
        }
    }
    rules
}

/// `None` for a global constraint, and where the data leaves the rule undefined.
fn instances(model: &Model, rule: &Rule) -> Option<Vec<Term>> {
    let mut terms = Vec::new();
    Scene::new(model, 1_000_000).each_turn(&rule.head, &mut |scene| scene.term(&rule.body).map(|it| terms.push(it)))?;
    Some(terms)
}

#[test]
fn a_rule_means_what_its_text_says() {
    let (mut rng, mut compared) = (Pcg64Mcg::seed_from_u64(2), 0);
    for model in MODELS.map(Model::of_text) {
        for rule in sample(&model, 25) {
            let text = rule.text(&model);
            assert!(rule.words(&model).starts_with(char::is_uppercase), "{text}");
            let Some(terms) = instances(&model, &rule) else { continue };
            let parts = model.ground(&text).unwrap_or_else(|problem| panic!("{text}: {problem}"));
            for _ in 0..20 {
                let bounds = model.variables.iter().map(|var| var.domain.bounds().unwrap());
                let values = bounds.map(|(low, high)| rng.random_range(low..=high)).collect_vec();
                let holds = terms.iter().all(|term| term.holds(&|var| values[var.index()]));
                assert_eq!(holds, !parts.iter().any(|part| Example::whole(&values).breaks(part)), "{text} {values:?}");
            }
            compared += 1;
        }
    }
    assert!(compared > 500, "{compared}");
}

#[test]
fn minizinc_compiles_the_rules_without_a_warning() {
    let minizinc = || Command::new(std::env::var_os("MINIZINC").unwrap_or("minizinc".into()));
    if minizinc().arg("--version").output().is_err() {
        return assert!(std::env::var_os("CI").is_none(), "minizinc is not on the PATH");
    }
    let folder = tempfile::tempdir().unwrap();
    for text in MODELS {
        let model = Model::of_text(text);
        let is_sound = |rule: &&Rule| {
            let is_defined = matches!(rule.body, Expr::Global(..)) || instances(&model, rule).is_some();
            is_defined && model.ground(&rule.text(&model)).is_ok()
        };
        // Under a switch each, the rules cannot contradict each other, which would end the compiling early.
        let item = |(at, rule): (usize, &Rule)| match rule.body {
            Expr::Global("circuit", _) => format!("constraint {};", rule.text(&model)),
            _ => format!("var bool: on{at}; constraint on{at} -> ({});", rule.text(&model)),
        };
        let items = sample(&model, 12).iter().filter(is_sound).enumerate().map(item).join("\n");
        let path = folder.path().join("rules.mzn");
        std::fs::write(&path, format!("include \"globals.mzn\";\n{text}\n{items}")).unwrap();
        let run =
            minizinc().args(["--solver", "gecode", "-G", "std", "--compile", "--no-output-ozn"]).arg(&path).output();
        let run = run.unwrap();
        assert!(run.status.success() && run.stderr.is_empty(), "{}\n{items}", String::from_utf8_lossy(&run.stderr));
    }
}
