//! Learn, change the data, a size or a domain at random, learn again, and compare with brute force.

use std::time::Duration;

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use tempfile::TempDir;

use super::{check, path_for, read};
use crate::basis::Sketch;
use crate::check::Severity;
use crate::learn::{Ask, Options};
use crate::model::{Model, Value};
use crate::session::target::Target;
use crate::session::{Edit, End, Phase, Reply, Session, Setup, State};
use crate::solver::Stop;

const LANGUAGE: &str = "language { comparisons; ?a + ?b = 3; ?a <= c | c in 1..3; }\n";
/// Any of them can hold together.
const RULES: [&str; 6] = [
    "forall(i, j in 1..n where i + 1 = j /\\ group[i] = group[j])(x[i] != x[j])",
    "forall(i in 1..n where group[i] = 1)(x[i] <= most + 1)",
    "forall(i in 1..n - 2 where group[i] = 2 /\\ group[i + 1] = 2 /\\ group[i + 2] = 2)(x[i] <= x[i + 2])",
    "x[n] <= most",
    "forall(i in 1..n - 1)(x[i] != x[i + 1])",
    "x[n - 1] + x[n] = 3",
];

#[derive(Clone)]
struct Instance {
    groups: Vec<u8>,
    most: Value,
    top: Value,
}

impl Instance {
    fn declarations(&self) -> String {
        let Self { groups, most, top } = self;
        let n = groups.len();
        format!(
            "int: n = {n}; array[1..n] of int: group = {groups:?}; int: most = {most}; array[1..n] of var 1..{top}: x;\n"
        )
    }

    fn changed(mut self, rng: &mut Pcg64Mcg) -> Self {
        match rng.random_range(0..4) {
            0 => self.groups.iter_mut().for_each(|group| *group = rng.random_range(1..=2)),
            1 => self.groups.resize(rng.random_range(3..=5), 2),
            2 => self.most = 3 - self.most,
            _ => self.top = 2 + (self.top - 2 + rng.random_range(1..=2)) % 3,
        }
        self
    }
}

fn solutions(model: &Model) -> Vec<Vec<Value>> {
    let parts = model.known.iter().chain(&model.learned).flat_map(|item| &item.parts).collect_vec();
    let all = model.variables.iter().map(|var| var.domain.values()).multi_cartesian_product();
    all.filter(|values| parts.iter().all(|part| part.term.holds(&|var| values[var.index()]))).collect()
}

/// The completed text, and the number of questions.
fn learn(setup: &Setup, mut text: String, target: &Model) -> (String, usize) {
    let session = Session::start(setup.clone(), text.as_str().into(), || {}).unwrap();
    let mut questions = 0;
    loop {
        let is_ready = |state: &State| state.is_current && !matches!(state.phase, Phase::Working);
        let state = session.wait_for(Duration::from_secs(120), is_ready);
        match (session.edits(&text).unwrap(), state.phase) {
            (edits, _) if !edits.is_empty() => {
                text = Edit::apply_all(&edits, &text);
                session.text_changed(text.as_str().into());
            }
            (_, Phase::Asking(asked)) => {
                let answer = Target::new(&state.model, target).unwrap().answer(&asked.question);
                session.answer(asked.id, &Reply::of(&state.model, &answer)).unwrap();
                questions += 1;
            }
            (_, Phase::Ended(end)) if matches!(*end, End::Converged) => return (text, questions),
            (_, phase) => panic!("{phase:?} on\n{text}"),
        }
    }
}

#[test]
fn the_result_is_right_after_any_change_of_instance() {
    let scale: u64 = std::env::var("QUACQ_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    for seed in 0..8 * scale {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let folder = TempDir::new().unwrap();
        let path = folder.path().join("m.quacq");
        let options = Options { seed, ask: Ask::rules_if(seed % 4 > 0), ..Options::default() };
        let setup = Setup { path: Some(path.clone()), options, is_automatic: true, ..Setup::default() };
        let rules = (0..2).map(|_| format!("constraint {};\n", RULES.choose(&mut rng).unwrap())).join("");
        let mut instance = Instance { groups: vec![1, 1, 2, 2], most: 1, top: 2 };
        let mut rest = LANGUAGE.to_owned();
        for _ in 0..4 {
            instance = instance.changed(&mut rng);
            let declarations = instance.declarations();
            let target = Sketch::of_text(&format!("{declarations}{rules}"));
            let (text, _) = learn(&setup, format!("{declarations}{rest}"), &target);
            let result = Sketch::of_text(&text);
            assert_eq!(solutions(&result), solutions(&target), "seed {seed}\n{rules}{text}");
            assert_eq!(learn(&setup, text.clone(), &target), (text.clone(), 0), "seed {seed}");
            let options = crate::check::Options { complete: true, ..Default::default() };
            let findings = check(&result, &read(&path_for(&path), &result).unwrap(), options, &Stop::default());
            assert!(findings.iter().all(|it| it.severity != Severity::Error), "seed {seed}\n{text}{findings:#?}");
            rest = text[declarations.len()..].to_owned();
        }
    }
}
