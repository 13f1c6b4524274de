//! Everyday problems, learned with the built-in rules and measured in a person's minutes.

use itertools::Itertools;
use rand::{RngExt, SeedableRng};

use super::equivalence::{self, Equivalence};
use super::problem::EVERYDAY;
use super::run::{Run, Setup, mean, minutes, with_items};
use super::table::{Row, Table};
use super::{Bench, Fallible, Problem, Rng};
use crate::check::counted;
use crate::learn::{Answer, Ask, Ending, Options, Purpose, Question, Record};
use crate::model::Example;
use crate::solver::{Solver, Stop, Verdict};

const PAST_SOLUTIONS: usize = 3;

fn past_solutions(run: &Run, rng: &mut Rng) -> Vec<Record> {
    let solution = |_| {
        let domains = run.model.variables.iter().map(|var| var.domain.clone()).collect();
        let mut solver = Solver::new(domains, rng.random(), Stop::default());
        solver.require_all(&run.target);
        let Verdict::Found(values) = solver.solve(&[], 200_000) else { return None };
        Some(Record::new(Question::Example(Example::whole(&values)), Answer::Yes, Purpose::Learn))
    };
    (0..PAST_SOLUTIONS).filter_map(solution).collect()
}

fn is_right_on(other: &Problem, items: &[String]) -> Fallible<bool> {
    let model = other.model()?;
    let target = other.target(&model)?.constraints().cloned().collect_vec();
    Ok(with_items(&model, items)
        .is_ok_and(|result| equivalence::compare(&model, &result, &target) == Equivalence::Equivalent))
}

fn row(bench: &Bench<'_>, problem: &Problem, seeds: u64) -> Fallible<Row> {
    let (mut plain, mut helped, mut slipped, mut bare) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for seed in 1..=seeds {
        (bench.progress)(format!("{}, seed {seed} of {seeds}", problem.name));
        let options =
            Options { ask: if bench.rules { Ask::rules_if(true) } else { Ask::ALL }, seed, ..Options::default() };
        let setup = || Setup { options: options.clone(), foresees: seed % 2 == 1, ..Setup::default() };
        let (run, mut rng) = (Run::of(problem, &setup())?, Rng::seed_from_u64(seed));
        let records = past_solutions(&run, &mut rng);
        helped.push((records.len(), Run::of(problem, &Setup { records, ..setup() })?));
        slipped
            .push(Run::of(problem, &Setup { slip: Some(rng.random_range(0..run.records.len().max(1))), ..setup() })?);
        bare.push(Run::of(problem, &Setup { options: Options { seed, ..Options::default() }, ..setup() })?);
        plain.push(run);
    }
    let count = |number: usize| number as f64;
    let on_other = problem
        .other
        .as_ref()
        .map(|other| plain.iter().map(|run| is_right_on(other, &run.items)).collect::<Fallible<Vec<_>>>());
    let is_silently_wrong = |run: &&Run| run.ending == Ending::Converged && run.equivalence == Equivalence::Different;
    let waits = plain.iter().flat_map(|run| &run.waits).map(|wait| 1e3 * wait.as_secs_f64());
    Ok(Row::default()
        .label("model", &problem.name)
        .number("questions", "Q", 1, mean(plain.iter().map(|run| count(run.records.len()))))
        .number("minutes", "minutes", 1, mean(plain.iter().map(|run| minutes(&run.records))))
        .number("items", "items", 1, mean(plain.iter().map(|run| count(run.items.len()))))
        .number("target_items", "T", 0, plain.first().map(|run| count(problem.missing_items(&run.model))))
        .number("longest_wait_ms", "max ms", 0, waits.fold(0.0, f64::max))
        .verdicts(plain.iter().map(Run::is_right))
        .number(
            "right_on_other_data",
            "other data",
            0,
            on_other.transpose()?.map(|it| count(it.into_iter().filter(|&it| it).count())),
        )
        .number(
            "minutes_with_solutions",
            "past: minutes",
            1,
            mean(helped.iter().map(|(given, run)| minutes(&run.records[*given..]))),
        )
        .number(
            "right_with_solutions",
            "past: right",
            0,
            count(helped.iter().filter(|(_, run)| run.is_right()).count()),
        )
        .number("minutes_with_examples", "examples: minutes", 1, mean(bare.iter().map(|run| minutes(&run.records))))
        .number("right_with_examples", "examples: right", 0, count(bare.iter().filter(|run| run.is_right()).count()))
        .number("right_after_slip", "slip: right", 0, count(slipped.iter().filter(|run| run.is_right()).count()))
        .number(
            "silently_wrong_after_slip",
            "slip: silent",
            0,
            count(slipped.iter().filter(is_silently_wrong).count()),
        ))
}

pub fn table(bench: &Bench<'_>) -> Fallible<Table> {
    let seeds = bench.seeds(4);
    let problems = match &bench.problems[..] {
        [] => EVERYDAY.into_iter().map(Problem::everyday).try_collect()?,
        named => named.to_vec(),
    };
    Ok(Table {
        name: "everyday",
        title: format!("Everyday problems: built-in rules, {}", counted(seeds as usize, "seed")),
        legend: "Q: questions of all kinds. minutes: 2 s for an example and 0.25 s for each value in it, 6 s for a rule or \
            a bound, 4 s for each option of a choice. On odd seeds the user says no as soon as a wide constraint cannot \
            hold. T: items in the target. other data: results that are also right there. past: runs that start from \
            three solutions. examples: runs with no other kind of question. slip: runs \
            with one wrong answer that end right, and that end wrong without saying so.",
        rows: problems.iter().map(|problem| row(bench, problem, seeds)).try_collect()?,
    })
}
