//! The suites that run whole models.

use itertools::Itertools;
use rand::SeedableRng;
use rand::seq::SliceRandom;

use super::large::{LARGE, LONG};
use super::run::{Run, Series, Setup, mean};
use super::table::{Row, Table};
use super::{Bench, Fallible, Problem, Rng, generated, meter, strategy_name};
use crate::check::{self, Severity};
use crate::learn::{Ask, Options, Strategy};
use crate::session::answers;
use crate::solver::Stop;

/// The paper's rows, with the questions that QuAcq2 needs to converge. See benchmarks/README.md.
const PAPER: [(&str, f64); 11] = [
    ("purdey", 179.0),
    ("zebra", 561.0),
    ("golomb", 377.0),
    ("random", 1480.0),
    ("rlfap", 1654.0),
    ("sudoku", 6942.0),
    ("jigsaw", 6880.0),
    ("purdey-known", 82.0),
    ("zebra-known", 199.0),
    ("golomb-known", 247.0),
    ("jigsaw-known", 1715.0),
];

pub fn title(what: &str, options: &Options, seeds: u64) -> String {
    let rules = if options.ask.rule { " with rules" } else { "" };
    format!("{what}: {}{rules}, {}", strategy_name(options.strategy), check::counted(seeds as usize, "seed"))
}

fn series(bench: &Bench<'_>, problem: &Problem, seeds: u64, options: Options) -> Fallible<Series> {
    Series::of(bench, seeds, Setup { options, ..Setup::default() }, |_| Ok(problem.clone()))
}

fn with_costs(row: Row, series: &Series) -> Row {
    row.number("seconds", "s", 2, series.mean(|run| run.time))
        .number("mean_wait_ms", "mean ms", 2, series.mean(|run| 1e3 * run.time / (run.questions + 1) as f64))
        .number("longest_wait_ms", "max ms", 0, series.longest_wait_ms())
        .number("peak_mb", "MB", 0, series.megabytes())
        .verdicts(series.verdicts())
}

pub fn paper(bench: &Bench<'_>) -> Fallible<Table> {
    let (seeds, options) = (bench.seeds(10), bench.options(Strategy::Cutoff));
    let row = |problem: &Problem| {
        let setup = Setup { options: options.clone(), follows_progress: true, ..Setup::default() };
        let series = Series::of(bench, seeds, setup, |_| Ok(problem.clone()))?;
        let published = PAPER.iter().find(|(name, _)| problem.is_built_in() && *name == problem.name);
        let row = Row::default()
            .label("model", &problem.name)
            .number("target", "T", 0, series.mean_count(|run| run.target_size))
            .number("known", "K", 0, series.mean_count(|run| run.known_size))
            .number("learned", "L", 1, series.mean_count(|run| run.learned_size))
            .number("questions_to_learn", "Q learn", 1, series.mean_count(|run| run.questions_to_learn))
            .number("questions", "Q", 1, series.questions())
            .number("quacq2_questions", "QuAcq2", 0, published.map(|&(_, questions)| questions))
            .number("mean_size", "size", 1, series.mean(|run| run.mean_size))
            .number("seconds_to_learn", "s learn", 2, series.mean(|run| run.time_to_learn));
        Ok(with_costs(row, &series))
    };
    Ok(Table {
        name: "paper",
        title: title("The paper's columns", &options, seeds),
        legend: "T, K, L: constraints in the target, known, and learned. Q learn, s learn: questions and seconds until \
            the result has the target's solutions. Q, s: the same until convergence, without spot checks. QuAcq2: Q in \
            the paper; random and rlfap are reconstructions, with Q from its authors' program. size: variables in an \
            example. ms: the wait for a question. MB: peak memory. Times are processor time; max ms and MB are the \
            worst of all seeds, and the rest are means.",
        rows: bench.problems_or(&PAPER.map(|(name, _)| name))?.iter().map(row).collect::<Fallible<_>>()?,
    })
}

pub fn sweep(bench: &Bench<'_>) -> Fallible<Table> {
    let (seeds, options) = (bench.seeds(10), bench.options(Strategy::Cutoff));
    let mut rows = Vec::new();
    for problem in bench.problems_or(&["random", "rlfap", "sudoku", "jigsaw"])? {
        let model = problem.model()?;
        let target =
            problem.target(&model)?.constraints().map(|part| model.flat_text(&part.term)).unique().collect_vec();
        let mut unaided = None;
        for percent in (0..100).step_by(10) {
            let series = Series::of(bench, seeds, Setup { options: options.clone(), ..Setup::default() }, |seed| {
                let mut known = target.clone();
                known.shuffle(&mut Rng::seed_from_u64(seed));
                known.truncate((target.len() * percent + 50) / 100);
                Ok(problem.with_items("constraint", known))
            })?;
            let unaided = *unaided.get_or_insert(series.questions());
            let row = Row::default()
                .label("model", &problem.name)
                .number("known_percent", "known %", 0, percent as f64)
                .number("questions", "Q", 1, series.questions())
                .number("ratio", "ratio", 3, (unaided > 0.0).then(|| series.questions() / unaided));
            rows.push(with_costs(row, &series));
        }
    }
    Ok(Table {
        name: "sweep",
        title: title("Known constraints", &options, seeds),
        legend: "Each seed draws its own known constraints from the target. Q: questions to converge, without spot \
            checks. ratio: Q over Q with none known.",
        rows,
    })
}

pub fn scale(bench: &Bench<'_>) -> Fallible<Table> {
    let seeds = bench.seeds(1);
    let mut runs = Vec::new();
    for problem in bench.problems_or(&LARGE.map(|(name, _)| name))? {
        if problem.model()?.uses_common() {
            runs.push((problem, Options { ask: Ask::ALL, ..Options::default() }));
        } else {
            let strategies = bench.strategy.map_or(vec![Strategy::Cutoff, Strategy::Guided], |strategy| vec![strategy]);
            runs.extend(strategies.into_iter().map(|strategy| (problem.clone(), bench.options(strategy))));
        }
    }
    let mut rows = Vec::new();
    for (problem, options) in runs {
        let strategy = options.strategy;
        let series = series(bench, &problem, seeds, options)?;
        let row = Row::default()
            .label("model", &problem.name)
            .label("strategy", &strategy_name(strategy))
            .number("variables", "variables", 0, series.mean_count(|run| run.variables))
            .number("candidates", "candidates", 0, series.mean_count(|run| run.candidates))
            .number("questions", "Q", 0, series.questions())
            .number("minutes", "minutes", 1, series.mean(|run| run.minutes))
            .number("items", "items", 0, series.mean_count(|run| run.items));
        rows.push(with_costs(row, &series));
    }
    Ok(Table {
        name: "scale",
        title: format!("Large models: {}", check::counted(seeds as usize, "seed")),
        legend: "Q, s: questions and seconds of processor time to converge. The built-in rules get all kinds of question \
            and the final checks, and a listed language neither. minutes: a person's time. items: `learned` items \
            written. ms: the wait for a question. MB: peak memory.",
        rows,
    })
}

pub fn guided(bench: &Bench<'_>) -> Fallible<Table> {
    let seeds = bench.seeds(3);
    let embedded = ["sudoku", "jigsaw", "nurses", "exams", "purdey", "zebra", "golomb", "random", "rlfap"];
    let row = |problem: &Problem| {
        let series = |strategy: Strategy, rules: bool| {
            series(bench, problem, seeds, Options { strategy, ask: Ask::rules_if(rules), ..Options::default() })
        };
        let (cutoff, examples, rules) =
            (series(Strategy::Cutoff, false)?, series(Strategy::Guided, false)?, series(Strategy::Guided, true)?);
        let both = || examples.0.iter().chain(&rules.0);
        Ok(Row::default()
            .label("model", &problem.name)
            .number("target", "T", 0, cutoff.mean_count(|run| run.target_size))
            .number("cutoff_questions", "cutoff", 1, cutoff.questions())
            .number("questions", "guided", 1, examples.questions())
            .number("questions_with_rules", "with rules", 1, rules.questions())
            .number("items", "items", 1, mean(both().map(|run| run.items as f64)))
            .number("mean_size", "size", 1, examples.mean(|run| run.mean_size))
            .number("seconds", "s", 2, mean(both().map(|run| run.time)))
            .number("longest_wait_ms", "max ms", 0, examples.longest_wait_ms().max(rules.longest_wait_ms()))
            .verdicts([&cutoff, &examples, &rules].into_iter().flat_map(Series::verdicts)))
    };
    let names = [&embedded[..], &generated::VARIED.map(|(name, _)| name)].concat();
    Ok(Table {
        name: "guided",
        title: format!("Questions to converge, spot checks included: {}", check::counted(seeds as usize, "seed")),
        legend: "T: constraints in the target. The last columns are about the guided runs. items: `learned` items written. \
            size: variables in an example, without rules. s: processor time. max ms: the longest wait.",
        rows: bench.problems_or(&names)?.iter().map(row).collect::<Fallible<_>>()?,
    })
}

pub fn check(bench: &Bench<'_>) -> Fallible<Table> {
    let (seeds, options) = (bench.seeds(1), bench.options(Strategy::Cutoff));
    let mut rows = Vec::new();
    for (problem, seed) in bench.problems_or(&["sudoku", LONG.0])?.iter().cartesian_product(1..=seeds) {
        (bench.progress)(format!("{}, seed {seed} of {seeds}", problem.name));
        let run = Run::of(problem, &Setup { options: Options { seed, ..options.clone() }, ..Setup::default() })?;
        let finished = problem.with_items("learned", run.items.clone());
        let stored = answers::to_text(&run.model, &run.records);

        let start = meter::now();
        let analysis = finished.analyse();
        let mut findings = check::quick(&analysis);
        if let Some(model) = &analysis.model {
            let answers = answers::parse(&stored, model).map_err(|damage| damage.to_string())?;
            findings.extend(check::deep(
                model,
                &answers.records,
                &answers.lines,
                check::Options::default(),
                &Stop::default(),
            ));
        }
        let seconds = (meter::now() - start).as_secs_f64();
        let errors = findings.iter().filter(|finding| finding.severity == Severity::Error).count();
        rows.push(
            Row::default()
                .label("model", &problem.name)
                .number("answers", "answers", 0, run.records.len() as f64)
                .number("errors", "errors", 0, errors as f64)
                .number("warnings", "warnings", 0, (findings.len() - errors) as f64)
                .number("seconds", "s", 2, seconds)
                .verdicts([run.is_right()]),
        );
    }
    Ok(Table {
        name: "check",
        title: title("Checking a finished model", &options, seeds),
        legend: "s: processor time to read the model and the text of its answers, and to make the checks of `quacq check`.",
        rows,
    })
}
