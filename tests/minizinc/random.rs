//! Seeded random models, small enough to list all their solutions.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

const DECLARATIONS: &str = "
enum Colour = {red, green, blue};
array[0..2] of int: cost = array1d(0..2, [4, -1, 2]);
array[Colour, 1..2] of int: grid = [| 1, 0 | 2, 5 | -3, 1 |];
var Colour: c;
var bool: b;
function var int: gap(var int: p, var int: q) = abs(p - q);
function var int: small(var 0..2: p) = p;
predicate near(var int: p, var -1..2: q) = gap(p, q) <= 1;
";

// `N` stands for a number, `C` for a condition, `L` for a list and `K` for a constant. MiniZinc 2.6 overlooks an
// undefined value that is multiplied by 0 or stands under a `where` on variables, so there are no such forms.
const SIMPLE_NUMBERS: &[&str] = &["x[1]", "x[2]", "x[3]", "x[1]", "x[2]", "K"];
const NUMBERS: &[&str] = &[
    "(N + N)",
    "(N - N)",
    "(x[1] * (x[2] + K))",
    "(-2 * N)",
    "(N div (x[1] - K))",
    "(N mod (x[2] + K))",
    "(N div 2)",
    "(N mod -3)",
    "(-N)",
    "(c + b)",
    "abs(N)",
    "min(N, N)",
    "max(L)",
    "sum(L)",
    "bool2int(C)",
    "cost[x[1] + K]",
    "grid[c, x[2] - K]",
    "x[x[3] + K]",
    "L[x[2]]",
    "gap(N, N)",
    "small(x[3] + K)",
    "count(L, N)",
    "if C then N else N endif",
    "sum(i in 1..3 where x[i] > K)(i * x[2])",
    "(let { var -2..3: t = x[1] + N } in t * t)",
];
const SIMPLE_CONDITIONS: &[&str] = &["N = N", "N != N", "N < N", "N <= N", "N > N", "N >= N"];
const CONDITIONS: &[&str] = &[
    "b",
    "c != green",
    "N in {-1, 1, 2}",
    "N in 0..2",
    "N in x[1]..x[2] + K",
    "N in [{0, 1}, {}, 1..3][x[2]]",
    "not (C)",
    "(C /\\ C)",
    "(C \\/ C)",
    "(C -> C)",
    "(C <- C)",
    "(C <-> C)",
    "((C) xor (C))",
    "if C then C else C endif",
    "[b, C][x[1]]",
    "near(N, x[2] + K)",
    "forall(i in 1..3 where x[i] != K)(x[i] < N)",
    "exists(i in 0..4)(x[i] = N)",
    "all_different(L)",
    "all_equal(L)",
    "alldifferent_except_0(L)",
    "increasing(L)",
    "decreasing(L)",
    "lex_less(L, L)",
    "lex_lesseq(L, [N, N])",
];

fn expand(form: &str, depth: u32, random: &mut Pcg32) -> String {
    let pick = |random: &mut Pcg32, simple: &[&'static str], compound: &[&'static str]| {
        let is_simple = depth == 0 || random.random_range(0..3) == 0;
        *if is_simple { simple } else { compound }.choose(random).unwrap()
    };
    let symbol = |symbol: char| match symbol {
        'N' => expand(pick(random, SIMPLE_NUMBERS, NUMBERS), depth.saturating_sub(1), random),
        'C' => expand(pick(random, SIMPLE_CONDITIONS, CONDITIONS), depth.saturating_sub(1), random),
        'L' => expand("[N, x[3], N]", depth, random),
        'K' => format!("({})", random.random_range(-2..3)),
        _ => symbol.to_string(),
    };
    form.chars().map(symbol).collect()
}

pub fn model(seed: u64) -> String {
    let random = &mut Pcg32::seed_from_u64(seed);
    let domain = ["-1..2", "0..3", "{-2, 0, 1, 3}", "1..3"].choose(random).unwrap();
    let mut text = format!("{DECLARATIONS}array[1..3] of var {domain}: x;\narray[1..4] of var bool: holds;\n");
    // These rule nothing out, so each is compared on every assignment.
    for at in 1..=4 {
        text += &format!("constraint holds[{at}] <-> ({});\n", expand("C", 3, random));
    }
    text + &format!("learned {} \\/ b;\n", expand("C", 2, random))
}
