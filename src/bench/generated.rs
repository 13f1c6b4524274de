//! Problems that are drawn from a fixed seed, to show how far results carry beyond the paper's.

use itertools::Itertools;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};

use super::large::{LARGE, LONG};
use super::{Fallible, Problem, Rng};
use crate::model::{CompareOp, Value};

#[derive(Clone)]
pub struct Draft {
    pub declarations: String,
    /// Entries, each with its `;`.
    pub language: String,
    /// Constraint items.
    pub target: String,
}

impl Draft {
    pub fn new(
        declarations: impl Into<String>,
        language: &str,
        target: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Self {
        Self { declarations: declarations.into(), language: language.to_owned(), target: all_of(target) }
    }

    pub fn problem(&self, name: &str) -> Fallible<Problem> {
        let Self { declarations, language, target } = self;
        Problem::of_texts(
            name,
            &format!("{declarations}\nlanguage {{ {language} }}\n"),
            &format!("{declarations}\n{target}"),
        )
    }
}

pub fn all_of(constraints: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    constraints.into_iter().map(|constraint| format!("constraint {};\n", constraint.as_ref())).collect()
}

pub type Generator = fn(&mut Rng) -> Draft;

pub const VARIED: [(&str, Generator); 18] = [
    ("sudoku6", |_| sudoku(2, 3)),
    ("sudoku8", |_| sudoku(4, 2)),
    ("diagonals", diagonals),
    ("latin-gaps", latin_with_gaps),
    ("futoshiki", futoshiki),
    ("regions", regions),
    ("timetable", timetable),
    ("roster", roster),
    ("colouring", |random| colouring(random, true)),
    ("colouring-blind", |random| colouring(random, false)),
    ("queens", queens),
    ("jobshop", job_shop),
    ("project", project),
    ("sums", sums),
    ("triples", triples),
    ("clauses", clauses),
    ("sparse", |random| planted_comparisons(20, 8, 15, random).0),
    ("dense", |random| planted_comparisons(16, 12, 60, random).0),
];

pub fn names() -> impl Iterator<Item = &'static str> {
    VARIED.into_iter().chain(LARGE).chain([LONG]).map(|(name, _)| name)
}

pub fn named(name: &str) -> Option<Draft> {
    let (_, generate) = VARIED.into_iter().chain(LARGE).chain([LONG]).find(|&(own, _)| own == name)?;
    Some(generate(&mut Rng::seed_from_u64(1)))
}

pub const COMPARISONS: &str = "comparisons;";
const ROWS: &str = "forall(r in 1..n)(alldifferent([cell[r, c] | c in 1..n]))";
const COLUMNS: &str = "forall(c in 1..n)(alldifferent([cell[r, c] | r in 1..n]))";

fn square(size: usize) -> String {
    format!("int: n = {size}; array[1..n, 1..n] of var 1..n: cell;")
}

pub fn list(values: impl IntoIterator<Item = impl ToString>) -> String {
    format!("[{}]", values.into_iter().map(|value| value.to_string()).join(", "))
}

pub fn shuffled<T>(values: impl IntoIterator<Item = T>, random: &mut Rng) -> Vec<T> {
    let mut values = values.into_iter().collect_vec();
    values.shuffle(random);
    values
}

/// `count` different pairs from `1..=size`, each ascending.
pub fn pairs(size: usize, count: usize, random: &mut Rng) -> Vec<[usize; 2]> {
    shuffled((1..=size).array_combinations(), random).into_iter().take(count).sorted().collect()
}

pub fn sudoku(height: usize, width: usize) -> Draft {
    let blocks = format!(
        "forall(i in 0..{width} - 1, j in 0..{height} - 1)
           (alldifferent([cell[i * {height} + r, j * {width} + c] | r in 1..{height}, c in 1..{width}]))"
    );
    Draft::new(square(height * width), COMPARISONS, [ROWS, COLUMNS, &blocks])
}

fn diagonals(_: &mut Rng) -> Draft {
    let both = ["alldifferent([cell[i, i] | i in 1..n])", "alldifferent([cell[i, n + 1 - i] | i in 1..n])"];
    Draft::new(square(7), COMPARISONS, [ROWS, COLUMNS].into_iter().chain(both))
}

/// One row is exempt, and so are three pairs in the columns.
fn latin_with_gaps(random: &mut Rng) -> Draft {
    let gaps = pairs(6, 3, random)
        .into_iter()
        .map(|[i, j]| format!("not (i = {i} /\\ j = {j} /\\ c = {})", random.random_range(1..=6)));
    let columns =
        format!("forall(c, i, j in 1..n where i < j /\\ {})(cell[i, c] != cell[j, c])", { gaps }.join(" /\\ "));
    Draft::new(square(6), COMPARISONS, [ROWS.replacen("1..n", "1..n where r != 4", 1), columns])
}

/// A Latin square with some neighbours ordered.
fn futoshiki(random: &mut Rng) -> Draft {
    let (rows, columns) = (shuffled(0..5, random), shuffled(0..5, random));
    let value = |(row, column): (usize, usize)| (rows[row - 1] + columns[column - 1]) % 5;
    let neighbours = (1..=5).cartesian_product(1..5).flat_map(|(a, b)| [[(a, b), (a, b + 1)], [(b, a), (b + 1, a)]]);
    let signs = shuffled(neighbours, random).into_iter().take(7).map(|[one, other]| {
        let sign = if value(one) < value(other) { '<' } else { '>' };
        format!("cell[{}, {}] {sign} cell[{}, {}]", one.0, one.1, other.0, other.1)
    });
    Draft::new(square(5), COMPARISONS, signs.chain([ROWS.to_owned(), COLUMNS.to_owned()]))
}

/// A Latin square with scattered regions, which a data array gives.
fn regions(random: &mut Rng) -> Draft {
    let by_value = (0..6).map(|_| shuffled(1..=6, random)).collect_vec();
    let region = list((0..6).cartesian_product(0..6).map(|(row, column)| by_value[(row + column) % 6][row]));
    let declarations = format!("{} array[1..n, 1..n] of int: region = array2d(1..n, 1..n, {region});", square(6));
    let regions = "forall(g in 1..n)(alldifferent([cell[r, c] | r, c in 1..n where region[r, c] = g]))";
    Draft::new(declarations, COMPARISONS, [ROWS, COLUMNS, regions])
}

fn timetable(random: &mut Rng) -> Draft {
    let mut owners = |count: usize| list(shuffled((0..24).map(|lesson| lesson % count + 1), random));
    let declarations = format!(
        "int: lessons = 24; array[1..lessons] of int: teacher = {}; array[1..lessons] of int: class = {};
         array[1..lessons] of var 1..10: period;",
        owners(6),
        owners(4)
    );
    let clashes = "forall(i, j in 1..lessons where i < j /\\ (teacher[i] = teacher[j] \\/ class[i] = class[j]))(period[i] != period[j])";
    Draft::new(declarations, COMPARISONS, [clashes])
}

fn roster(random: &mut Rng) -> Draft {
    let declarations = format!(
        "enum Nurse = {{ana, bo, cy, di, ed, flo}}; enum Shift = {{early, late, night}}; int: days = 7;
         array[Nurse, 1..days] of bool: away = array2d(Nurse, 1..days, {});
         array[1..days, Shift] of var Nurse: on_duty;",
        list((0..42).map(|_| random.random_bool(0.15)))
    );
    let target = [
        "forall(d in 1..days)(alldifferent([on_duty[d, s] | s in Shift]))",
        "forall(d in 1..days - 1)(on_duty[d, night] != on_duty[d + 1, early])",
        "forall(d in 1..days, s in Shift, n in Nurse where away[n, d])(on_duty[d, s] != n)",
    ];
    Draft::new(declarations, "?x != ?y; ?x = ?y; ?x != n | n in Nurse;", target)
}

/// The edges are in the model's data only if `shows_edges`.
fn colouring(random: &mut Rng, shows_edges: bool) -> Draft {
    let edges = pairs(25, 75, random).into_iter().filter(|[i, j]| i % 4 != j % 4).collect_vec();
    let matrix = list((1..=25).cartesian_product(1..=25).map(|(i, j)| edges.contains(&[i.min(j), i.max(j)])));
    let data = format!("array[1..25, 1..25] of bool: edge = array2d(1..25, 1..25, {matrix});");
    let declarations = format!("array[1..25] of var 1..5: colour; {}", if shows_edges { &data } else { "" });
    Draft::new(declarations, COMPARISONS, edges.iter().map(|[i, j]| format!("colour[{i}] != colour[{j}]")))
}

fn queens(_: &mut Rng) -> Draft {
    let target = ["alldifferent(queen)", "forall(i, j in 1..n where i < j)(abs(queen[i] - queen[j]) != j - i)"];
    Draft::new("int: n = 8; array[1..n] of var 1..n: queen;", "comparisons; abs(?x - ?y) != k | k in 1..n - 1;", target)
}

fn job_shop(random: &mut Rng) -> Draft {
    let durations = list((0..12).map(|_| random.random_range(1..=3)));
    let declarations = format!(
        "int: jobs = 4; int: steps = 3; array[1..jobs, 1..steps] of var 0..24: start;
         array[1..jobs, 1..steps] of int: duration = array2d(1..jobs, 1..steps, {durations});
         array[1..jobs, 1..steps] of int: machine = array2d(1..jobs, 1..steps, {});",
        list((0..4).flat_map(|_| shuffled(1..=3, random)))
    );
    let target = [
        "forall(j in 1..jobs, s in 1..steps - 1)(start[j, s] + duration[j, s] <= start[j, s + 1])",
        "forall(i, j in 1..jobs, s, t in 1..steps where i < j /\\ machine[i, s] = machine[j, t])
           (start[i, s] + duration[i, s] <= start[j, t] \\/ start[j, t] + duration[j, t] <= start[i, s])",
    ];
    Draft::new(declarations, "?x + k <= ?y | k in 1..3; ?x + k <= ?y \\/ ?y + l <= ?x | k, l in 1..3;", target)
}

/// Precedences that a list of pairs gives.
fn project(random: &mut Rng) -> Draft {
    let durations = list((0..14).map(|_| random.random_range(1..=5)));
    let order = shuffled(1..=14, random);
    let declarations = format!(
        "int: tasks = 14; array[1..tasks] of var 0..60: start; array[1..tasks] of int: duration = {durations};
         array[1..18, 1..2] of int: before = array2d(1..18, 1..2, {});",
        list(pairs(14, 18, random).into_iter().flatten().map(|rank| order[rank - 1]))
    );
    let target = "forall(e in 1..18)(start[before[e, 1]] + duration[before[e, 1]] <= start[before[e, 2]])";
    Draft::new(declarations, "?x + k <= ?y | k in 0..5;", [target])
}

fn sums(_: &mut Rng) -> Draft {
    let target = ["forall(i in 1..n - 2)(x[i] + x[i + 1] != x[i + 2])", "forall(i in 1..n - 1)(x[i] != x[i + 1])"];
    Draft::new("int: n = 10; array[1..n] of var 1..9: x;", "comparisons; ?x + ?y != ?z; ?x + ?y = ?z;", target)
}

/// Ternary sums without a pattern.
fn triples(random: &mut Rng) -> Draft {
    let solution = (0..10).map(|_| random.random_range(1..=12)).collect_vec();
    let sum = |[i, j, k]: [usize; 3]| {
        let sign = if solution[i] + solution[j] <= solution[k] { "<=" } else { ">" };
        format!("x[{}] + x[{}] {sign} x[{}]", i + 1, j + 1, k + 1)
    };
    let target = shuffled((0..10).array_combinations(), random).into_iter().take(12).map(sum);
    Draft::new("array[1..10] of var 1..12: x;", "?x + ?y <= ?z; ?x + ?y > ?z;", target)
}

/// Clauses on two Booleans, without a pattern.
fn clauses(random: &mut Rng) -> Draft {
    let solution = (0..=24).map(|_| random.random_bool(0.5)).collect_vec();
    let literal =
        |index: usize, is_true: bool| format!("{}on[{index}]", if solution[index] == is_true { "" } else { "not " });
    let clause = |[i, j]: [usize; 2]| format!("{} \\/ {}", literal(i, true), literal(j, random.random_bool(0.5)));
    let target = pairs(24, 20, &mut Rng::seed_from_u64(2)).into_iter().map(clause);
    Draft::new("array[1..24] of var bool: on;", "?x \\/ ?y; ?x -> ?y; not (?x /\\ ?y);", target)
}

/// Comparisons on random pairs, and a solution of them.
pub fn planted_comparisons(size: usize, values: Value, count: usize, random: &mut Rng) -> (Draft, Vec<Value>) {
    use CompareOp::{Eq, Ge, Gt, Le, Lt, Ne};
    let solution = (0..size).map(|_| random.random_range(1..=values)).collect_vec();
    let mut target = Vec::new();
    for [i, j] in pairs(size, count, random) {
        let mut holding = vec![(Eq, "="), (Ne, "!="), (Lt, "<"), (Le, "<="), (Gt, ">"), (Ge, ">=")];
        holding.retain(|(op, _)| op.apply(solution[i - 1], solution[j - 1]));
        target.extend(holding.choose(random).map(|(_, sign)| format!("x[{i}] {sign} x[{j}]")));
    }
    (Draft::new(format!("array[1..{size}] of var 1..{values}: x;"), COMPARISONS, target), solution)
}
