//! The paper's simple languages, on a growing number of variables.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::equivalence::{self, Equivalence};
use super::generated::{Draft, all_of};
use super::run::{Series, Setup, mean};
use super::suites::title;
use super::table::{Row, Table};
use super::{Bench, Fallible, Problem, Rng};
use crate::learn::{Answer, Question, Strategy};
use crate::model::{CompareOp, Constraint, Example, Term, Value, VarId};

const SIZES: [usize; 5] = [16, 32, 64, 128, 256];
/// The relations of each language, and how many values its variables have.
const LANGUAGES: [(&[&str], Value); 3] = [(&["="], 8), (&["=", "!=", ">"], 2), (&[">"], 2)];

pub fn growth(bench: &Bench<'_>) -> Fallible<Table> {
    let (seeds, options) = (bench.seeds(3), bench.options(Strategy::Cutoff));
    let mut rows = Vec::new();
    for (relations, values) in LANGUAGES {
        for size in SIZES {
            let problem = |seed: u64| forest(relations, values, size, seed);
            let series = Series::of(bench, seeds, Setup { options: options.clone(), ..Setup::default() }, problem)?;
            let linear = (1..=seeds).filter(|_| relations == [">"]).map(|seed| linear_method(&problem(seed)?));
            let linear: Vec<_> = linear.collect::<Fallible<_>>()?;
            let n_log_n = size as f64 * (size as f64).log2();
            rows.push(
                Row::default()
                    .label("language", &format!("{{{}}}", relations.join(", ")))
                    .number("values", "values", 0, values as f64)
                    .number("variables", "n", 0, size as f64)
                    .number("target", "T", 0, series.mean_count(|run| run.target_size))
                    .number("questions", "Q", 1, series.questions())
                    .number("n_log_n", "n log n", 0, n_log_n)
                    .number("ratio", "ratio", 2, series.questions() / n_log_n)
                    .number(
                        "linear_questions",
                        "linear",
                        1,
                        linear.first().map(|_| mean(linear.iter().map(|run| run.0 as f64))),
                    )
                    .number("longest_wait_ms", "max ms", 0, series.longest_wait_ms())
                    .verdicts(series.verdicts().chain(linear.iter().map(|run| run.1))),
            );
        }
    }
    Ok(Table {
        name: "simple",
        title: title("Simple languages", &options, seeds),
        legend: "Each seed draws its own target, a forest of T constraints that has a solution. Q: questions to converge, \
            without spot checks. ratio: Q over n log n, to base 2. linear: the questions of the paper's special method \
            for {>}.",
        rows,
    })
}

/// Most variables are tied to an earlier one by a relation that a hidden solution satisfies.
pub fn forest(relations: &[&str], values: Value, size: usize, seed: u64) -> Fallible<Problem> {
    let mut random = Rng::seed_from_u64(seed);
    let solution: Vec<Value> = (0..size).map(|_| random.random_range(0..values)).collect();
    let mut constraints = Vec::new();
    for later in 1..size {
        let mut ties = Vec::new();
        for earlier in 0..later {
            let (high, low) = if solution[earlier] > solution[later] { (earlier, later) } else { (later, earlier) };
            let holding = relations.iter().filter(|&&relation| (relation == "=") == (solution[high] == solution[low]));
            ties.extend(holding.map(|relation| (high + 1, relation, low + 1)));
        }
        let tie = ties.choose(&mut random).filter(|_| random.random_bool(0.75));
        constraints.extend(tie.map(|(left, relation, right)| format!("x[{left}] {relation} x[{right}]")));
    }
    let draft = Draft {
        declarations: format!("array[1..{size}] of var 0..{}: x;", values - 1),
        language: relations.iter().map(|relation| format!("?x {relation} ?y; ")).collect(),
        target: all_of(constraints),
    };
    draft.problem(&format!("{{{}}} on {size} variables", relations.join(", ")))
}

/// The paper's method for {>} on the values 0 and 1, which sorts the variables into those that must be 1, those that
/// must be 0, and the rest. Gives its number of questions, and whether its result is equivalent to the target.
pub fn linear_method(problem: &Problem) -> Fallible<(usize, bool)> {
    let model = problem.model()?;
    let mut target = problem.target(&model)?;
    let mut questions = 0;
    let mut accepts = |ones: &[VarId], zeroes: &[VarId], extra: Option<(VarId, Value)>| {
        let example: Example =
            ones.iter().map(|&var| (var, 1)).chain(zeroes.iter().map(|&var| (var, 0))).chain(extra).collect();
        questions += 1;
        target.answer(&Question::Example(example)) == Answer::Yes
    };

    let (mut left, mut right, mut unknown) = (Vec::new(), Vec::new(), Vec::new());
    for var in (0..model.variables.len() as u32).map(VarId) {
        if accepts(&unknown, &right, Some((var, 1))) {
            unknown.push(var);
        } else if accepts(&unknown, &right, Some((var, 0))) {
            right.push(var);
        } else {
            left.push(var);
        }
    }
    let mut free = Vec::new();
    for var in unknown {
        if !accepts(&left, &right, Some((var, 1))) {
            right.push(var);
        } else if !accepts(&left, &right, Some((var, 0))) {
            left.push(var);
        } else {
            free.push(var);
        }
    }

    let greater =
        |high: &VarId, low: &VarId| Constraint::new(Term::compare(CompareOp::Gt, Term::Var(*high), Term::Var(*low)));
    let mut result = Vec::new();
    if let Some((high, low)) = left.first().zip(right.first()) {
        result
            .extend(left.iter().map(|other| greater(other, low)).chain(right.iter().map(|other| greater(high, other))));
    }
    if !accepts(&left, &[right, free].concat(), None) {
        result.push(Constraint::new(Term::Bool(false)));
    }
    let wanted: Vec<_> = target.constraints().cloned().collect();
    Ok((questions, equivalence::compare(&model, &result, &wanted) == Equivalence::Equivalent))
}
