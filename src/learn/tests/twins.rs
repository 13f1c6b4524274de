//! Each fast path against its plain definition.

use rand::{RngExt, SeedableRng};

use super::properties::problem;
use super::*;
use crate::basis::{CandidateId, ScopeId, Sketch};
use crate::learn::builder::Builder;
use crate::learn::knowledge::Neighbourhood;

fn random_example(model: &Sketch, rng: &mut Rng) -> Example {
    let values = model.variables.iter().zip(0..).filter_map(|(variable, var)| {
        let value = variable.domain.nth(rng.random_range(0..variable.domain.size()))?;
        rng.random_bool(0.8).then_some((VarId(var), value))
    });
    values.collect()
}

fn half_way<'m>(model: &'m Sketch, target: &str) -> (Knowledge<'m>, Vec<Record>) {
    let mut user = User { quits_at: 12, ..User::new(model, target) };
    user.learn(&with(Strategy::Guided));
    (Knowledge::new(model, &user.records, &Stop::default()), user.records)
}

#[test]
fn tables_and_masks_find_the_candidates_that_evaluation_finds() {
    let wide = Sketch::of_text("array[1..6] of var 0..999: x; language { ?x + k <= ?y | k in 0..40; ?x mod 7 != 1; }");
    for (seed, model) in (0..30).map(|seed| problem(seed).0).chain([wide]).enumerate() {
        let knowledge = Knowledge::new(&model, &[], &Stop::default());
        let mut rng = Rng::seed_from_u64(seed as u64);
        for _ in 0..10 {
            let example = random_example(&model, &mut rng);
            let plain = model.basis.ids().filter(|&id| example.breaks(&model.basis.constraint(id))).collect_vec();
            assert_eq!(knowledge.broken(&example, |chunk| knowledge.index().chunks[chunk].all), plain);
        }
    }
}

#[test]
fn the_parts_of_the_last_example_break_what_a_fresh_look_finds() {
    let model = Sketch::of_text("array[1..12] of var 1..4: x; language { comparisons; ?x != 2; }");
    let (knowledge, _) = half_way(&model, r"x[1] < x[2] /\ x[3] != x[9]");
    let (mut rng, open) = (Rng::seed_from_u64(0), |chunk: usize| knowledge.open()[chunk]);
    for _ in 0..10 {
        let whole = random_example(&model, &mut rng);
        let part = whole.restricted_to(&whole.vars().filter(|_| rng.random_bool(0.7)).collect_vec());
        for example in [&whole, &part, &whole] {
            assert_eq!(knowledge.broken_refutable(example, open), knowledge.broken(example, open));
        }
    }
}

#[test]
fn exactly_the_candidates_that_a_yes_breaks_are_refuted() {
    for seed in 0..30 {
        let (model, target) = problem(seed);
        let (knowledge, records) = half_way(&model, &target);
        for id in model.basis.ids() {
            let refutes = |record: &Record| {
                matches!(&record.question, Question::Example(example)
                    if record.answer == Answer::Yes && example.breaks(&model.basis.constraint(id)))
            };
            assert_eq!(knowledge.status(id) == Status::Refuted, records.iter().any(refutes));
        }
    }
}

#[test]
fn a_neighbourhood_has_a_question_exactly_when_enumeration_finds_one() {
    // 14 × 14 × 14 tuples are sampled and solved, not enumerated.
    let sampled =
        Sketch::of_text("array[1..3] of var 1..14: x; language { comparisons; ?x + ?y != ?z; ?x + ?y <= ?z; }");
    let problems = (0..20).map(problem).chain([(sampled, r"x[1] < x[2] /\ x[1] + x[2] <= x[3]".to_owned())]);
    for (model, target) in problems {
        let (knowledge, _) = half_way(&model, &target);
        for (scope, at) in model.basis.scopes.iter().zip(0..) {
            let undecided = assignments(&model, &scope.vars).filter(|it| knowledge.decides(it).is_none()).collect_vec();
            let mut around = Neighbourhood::new(&knowledge, ScopeId(at), &mut Rng::seed_from_u64(0));
            let open = scope.candidates.clone().map(CandidateId).filter(|&id| knowledge.is_open(id));
            let has_question = |id| undecided.iter().any(|example| example.breaks(&model.basis.constraint(id)));
            let plain = open.clone().filter(|&id| !has_question(id)).collect_vec();
            assert_eq!(around.proved(&knowledge, open.collect()), plain);
        }
    }
}

#[test]
fn the_builder_scores_each_value_as_counting_does() {
    for seed in 0..30 {
        let (model, target) = problem(seed);
        let (knowledge, _) = half_way(&model, &target);
        let mut rng = Rng::seed_from_u64(seed);
        let start = random_example(&model, &mut rng).restricted_to(&[VarId(0), VarId(1), VarId(3)]);
        let holding = knowledge.among(knowledge.holding()).map(|id| model.basis.constraint(id));
        let kept = holding.chain(known(&model)).filter(|part| part.scope.contains(&VarId(2))).collect_vec();
        let open_broken = |example: &Example| knowledge.broken(example, |chunk| knowledge.open()[chunk]).len();
        let plain = model.variables[2].domain.values().enumerate().filter_map(|(place, value)| {
            let longer: Example = start.pairs().iter().copied().chain([(VarId(2), value)]).collect();
            let gain = (open_broken(&longer) - open_broken(&start)) as f32;
            (!kept.iter().any(|part| longer.breaks(part))).then_some((place, gain))
        });
        let nothing = vec![0; knowledge.open().len()];
        let builder = Builder::new(&knowledge, &nothing, knowledge.open(), &start, &mut rng);
        assert_eq!(builder.options(VarId(2)).map(|(place, it)| (place, it.gain)).collect_vec(), plain.collect_vec());
    }
}
