//! How runs end when the paper's assumptions fail: the language is too weak, or an answer is wrong.

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::equivalence::{self, Equivalence};
use super::generated::{Draft, planted_comparisons};
use super::run::{Run, Setup};
use super::suites::title;
use super::table::{Row, Table};
use super::{Bench, Fallible, Rng};
use crate::learn::{Ask, Ending, Options, Purpose, Record, Strategy, cost_of};
use crate::model::{Example, Value};
use crate::session::catalogue;
use crate::solver::Stop;

const SEEDS: u64 = 50;
/// How often the first proposal is added to the language before giving up.
const MOST_REPAIRS: usize = 3;
const VARIABLES: usize = 10;

/// Constraints that `comparisons` cannot express, with the size of the domains. The capitals stand for variables and
/// constants.
const STRANGERS: [(&str, Value, &[&str]); 13] = [
    ("bound", 10, &["X <= 3 + K", "X >= K"]),
    ("offset", 10, &["X + K <= Y", "X + K = Y"]),
    ("distance", 10, &["abs(X - Y) >= K", "abs(X - Y) <= K"]),
    ("sum of two", 10, &["X + Y <= 8 + K", "X + Y >= 6 + K"]),
    ("sum of three", 10, &["X + Y + Z <= 14 + K", "X + Y <= Z"]),
    ("block", 10, &["X div K != Y div K", "X div K = Y div K"]),
    ("implication", 10, &["X = K -> Y != 5", "X >= 3 + K -> Y >= 5"]),
    ("pair of options", 4, &["X = K -> Y != 2", "X = 1 -> Y != K"]),
    // The catalogue of proposals has none of these.
    ("product", 10, &["X * Y <= 15 * K", "X * Y >= 3 * K"]),
    ("weighted sum", 10, &["K * X + 2 * Y + Z <= 45", "K * X - Y >= 0"]),
    ("maximum", 10, &["max([X, Y, Z]) >= 3 + K", "min(X, Y) <= 3 + K"]),
    ("either-or", 10, &["X < Y \\/ Z <= 2 + K", "X + K <= Y \\/ Z <= X"]),
    ("count", 10, &["sum(i in 1..10)(x[i] >= 7) <= K + 1", "sum(i in 1..10)(x[i] <= 3) <= K + 1"]),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Right,
    Warned,
    SilentlyWrong,
}

fn result(run: &Run) -> End {
    match run.ending {
        Ending::Converged if run.is_right() => End::Right,
        Ending::Converged => End::SilentlyWrong,
        _ => End::Warned,
    }
}

fn percent(results: &[End], wanted: End) -> f64 {
    100.0 * results.iter().filter(|&&result| result == wanted).count() as f64 / results.len() as f64
}

/// With the checks that a person gets, with spot checks alone, and with none.
fn variants(bench: &Bench<'_>) -> [Options; 3] {
    let unchecked = bench.options(Strategy::Guided);
    let spot_checked = Options { spot_checks: Options::default().spot_checks, ..unchecked.clone() };
    [Options { ask: Ask { choice: true, ..unchecked.ask }, ..spot_checked.clone() }, spot_checked, unchecked]
}

fn with_results(row: Row, [reviewed, spot_checked, unchecked]: &[Vec<End>; 3]) -> Row {
    let wrong = |results: &[End]| percent(results, End::SilentlyWrong);
    row.number("runs", "runs", 0, reviewed.len() as f64)
        .number("right_percent", "right %", 0, percent(reviewed, End::Right))
        .number("warned_percent", "warned %", 0, percent(reviewed, End::Warned))
        .number("silently_wrong_percent", "silently wrong %", 0, wrong(reviewed))
        .number("silently_wrong_percent_without_choices", "without choices", 0, wrong(spot_checked))
        .number("silently_wrong_percent_without_spot_checks", "without checks", 0, wrong(unchecked))
}

fn cost(records: &[Record]) -> f64 {
    records.iter().map(|record| cost_of(&record.question)).sum::<usize>() as f64
}

pub fn weak_language(bench: &Bench<'_>) -> Fallible<Table> {
    let (seeds, variants) = (bench.seeds(SEEDS), variants(bench));
    let mut rows = Vec::new();
    for (name, values, forms) in STRANGERS {
        let (mut results, mut repaired) = (<[Vec<End>; 3]>::default(), Vec::new());
        for seed in 1..=seeds {
            (bench.progress)(format!("a missing {name}, seed {seed} of {seeds}"));
            let draft = with_stranger(forms, values, seed)?;
            for (at, options) in variants.iter().enumerate() {
                let setup = Setup { options: Options { seed, ..options.clone() }, ..Setup::default() };
                let run = Run::of(&draft.problem(name)?, &setup)?;
                results[at].push(result(&run));
                if at == 0 {
                    repaired.push(result(&repair(draft.clone(), setup, run)?));
                }
            }
        }
        let row = with_results(Row::default().label("missing", name), &results);
        rows.push(row.number(
            "right_percent_after_proposals",
            "right after proposals",
            0,
            percent(&repaired, End::Right),
        ));
    }
    Ok(Table {
        name: "weak_language",
        title: title("A constraint outside the language", &variants[0], seeds),
        legend: "Each target has 12 comparisons on 10 variables, and one constraint of the kind named that they do not \
            imply. right: converged to the target's solutions. warned: did not converge and said why, or said that the \
            result has no solution. without choices, without checks: the share that is silently wrong then. right after proposals: \
            the share that ends right when the first proposed entry is added, up to three times.",
        rows,
    })
}

/// Comparisons around a hidden solution, and one constraint of `forms` that it satisfies and they do not imply.
fn with_stranger(forms: &[&str], values: Value, seed: u64) -> Fallible<Draft> {
    let mut random = Rng::seed_from_u64(seed);
    let names = (1..=VARIABLES).map(|index| format!("x[{index}]")).collect_vec();
    loop {
        let (mut draft, solution) = planted_comparisons(VARIABLES, values, 12, &mut random);
        let mut stranger =
            forms[random.random_range(0..forms.len())].replace('K', &random.random_range(2..=4).to_string());
        for (capital, name) in ['X', 'Y', 'Z'].into_iter().zip(names.sample(&mut random, 3)) {
            stranger = stranger.replace(capital, name);
        }
        let problem = draft.problem("comparisons")?;
        let model = problem.model()?;
        let plain = problem.target(&model)?.constraints().cloned().collect_vec();
        let added = model.ground(&stranger).map_err(|problem| problem.to_string())?;
        if !added.iter().any(|part| Example::whole(&solution).breaks(part))
            && equivalence::compare(&model, &plain, &[&plain[..], &added].concat()) == Equivalence::Different
        {
            draft.target += &format!(" constraint {stranger};");
            return Ok(draft);
        }
    }
}

/// Carries on as a person would who always takes the first proposal.
fn repair(mut draft: Draft, mut setup: Setup, mut run: Run) -> Fallible<Run> {
    for _ in 0..MOST_REPAIRS {
        let Ending::WeakLanguage(example) = &run.ending else { break };
        let Some(entry) = catalogue::propose(&run.model, &run.records, example, &Stop::default()).into_iter().next()
        else {
            break;
        };
        draft.language += &format!(" {entry};");
        (setup.records, setup.options.ask) = (run.records, Ask::ALL);
        run = Run::of(&draft.problem(&entry)?, &setup)?;
    }
    Ok(run)
}

pub fn wrong_answers(bench: &Bench<'_>) -> Fallible<Table> {
    let (seeds, variants) = (bench.seeds(SEEDS), variants(bench));
    let mut rows = Vec::new();
    for problem in bench.problems_or(&["purdey", "zebra", "nurses", "exams", "queens", "sparse"])? {
        let (mut results, mut costs) = (<[Vec<End>; 3]>::default(), [0.0; 2]);
        for seed in 1..=seeds {
            (bench.progress)(format!("{} with a wrong answer, seed {seed} of {seeds}", problem.name));
            let setup = |options: &Options, slip| Setup {
                options: Options { seed, ..options.clone() },
                slip,
                ..Setup::default()
            };
            let faultless = Run::of(&problem, &setup(&variants[0], None))?;
            let is_learning = |record: &&Record| record.purpose == Purpose::Learn;
            let questions = faultless.records.iter().take_while(is_learning).count();
            costs[0] += cost(&faultless.records[..questions]);
            costs[1] += cost(&faultless.records[questions..]);
            let slip = Rng::seed_from_u64(seed).random_range(0..questions.max(1));
            for (results, options) in results.iter_mut().zip(&variants) {
                results.push(result(&Run::of(&problem, &setup(options, Some(slip)))?));
            }
        }
        let row = with_results(Row::default().label("model", &problem.name), &results);
        rows.push(row.number("checks_percent", "checks add %", 0, 100.0 * costs[1] / costs[0].max(1.0)));
    }
    Ok(Table {
        name: "wrong_answers",
        title: title("One wrong answer", &variants[0], seeds),
        legend: "One answer before the spot checks, drawn at random, is turned round. If its question is asked again, the \
            answer is right. checks add: to the trouble of a run without a wrong answer, counted in values read.",
        rows,
    })
}
