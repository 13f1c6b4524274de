use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use super::{Patterns, Written};
use crate::basis::{CandidateId, Sketch};
use crate::model::{Constraint, Example};

fn ground(model: &Sketch, text: &str) -> Vec<Constraint> {
    model.ground(text).unwrap_or_else(|problem| panic!("{text}: {problem}"))
}

fn candidates(model: &Sketch, text: &str) -> Vec<CandidateId> {
    let find = |part: &Constraint| {
        model.basis.find(model, part).unwrap_or_else(|| panic!("{text}: {}", model.text(&part.term)))
    };
    ground(model, text).iter().map(find).sorted().dedup().collect()
}

fn texts(written: Vec<Written>) -> Vec<String> {
    written.into_iter().map(|item| item.text).collect()
}

/// Each of `items` is what `compact` makes of their parts.
#[track_caller]
fn check_written(declarations: &str, language: &str, items: &[&str]) {
    let model = Sketch::of_text(&format!("{declarations} language {{ {language} }}"));
    let required = items.iter().flat_map(|item| candidates(&model, item)).sorted().dedup().collect_vec();
    assert_eq!(texts(Patterns::new(&model).compact(&required, &[], &[])), items);
}

/// As `check_written`, and each is also offered as a rule for one of its instances.
#[track_caller]
fn check_patterns(declarations: &str, language: &str, items: &[&str]) {
    check_written(declarations, language, items);
    let model = Sketch::of_text(&format!("{declarations} language {{ {language} }}"));
    let mut patterns = Patterns::new(&model);
    for item in items {
        let instances = candidates(&model, item);
        let rules = patterns.rules_with(instances[instances.len() / 2]);
        assert!(rules.iter().any(|rule| rule.instances == instances), "no rule for {item}");
    }
}

#[track_caller]
fn check_simplified(model: &str, required: &str, optional: &str, items: &[&str]) {
    let model = Sketch::of_text(model);
    let written = Patterns::new(&model).compact(&candidates(&model, required), &candidates(&model, optional), &[]);
    assert_eq!(texts(written), items);
}

#[test]
fn rows_columns_and_blocks_use_the_parameters() {
    check_patterns(
        "int: h = 2; int: w = 3; int: n = h * w; array[1..n, 1..n] of var 1..n: cell;",
        "?x != ?y;",
        &[
            "forall(r in 1..n)(alldifferent([cell[r, c] | c in 1..n]))",
            "forall(b1 in 0..n div h - 1, b2 in 0..n div w - 1)(alldifferent([cell[b1 * h + r, b2 * w + c] | r in 1..h, c in 1..w]))",
            "forall(c in 1..n)(alldifferent([cell[r, c] | r in 1..n]))",
        ],
    );
}

#[test]
fn fixed_indices_mix_with_offsets_and_free_ones() {
    check_patterns(
        "int: days = 4; array[1..days, 1..3, 1..2] of var 1..8: nurse;",
        "?x != ?y;",
        &[
            "forall(d in 1..days)(alldifferent([nurse[d, j, k] | j in 1..3, k in 1..2]))",
            "forall(d in 1..days - 1, k1, k2 in 1..2)(nurse[d, 3, k1] != nurse[d + 1, 1, k2])",
        ],
    );
}

#[test]
fn a_function_of_each_variable_goes_inside_alldifferent() {
    check_patterns(
        "int: daily = 3; array[1..4, 1..3] of var 0..14: slot;",
        "?x != ?y; ?x div daily != ?y div daily;",
        &["forall(r in 1..4)(alldifferent([slot[r, c] div daily | c in 1..3]))", "alldifferent(slot)"],
    );
}

#[test]
fn index_patterns() {
    let line = "int: n = 8; array[1..n] of var 1..9: x;";
    let square = "int: n = 4; array[1..n, 1..n] of var 1..20: m;";
    let week =
        "enum Day = {mon, tue, wed, thu, fri}; array[Day] of var 1..4: a; array[Day] of var 1..4: b; var 1..4: top;";
    for (declarations, language, item) in [
        (line, "?x < ?y;", "forall(i in 1..n - 1)(x[i] < x[i + 1])"),
        (line, "?x != ?y;", "forall(i in 1..n)(x[i] != x[i mod n + 1])"),
        (line, "?x = ?y;", "forall(i in 1..n div 2)(x[i] = x[n + 1 - i])"),
        (line, "?x = ?y;", "forall(i in 1..n div 2)(x[2 * i - 1] = x[2 * i])"),
        (line, "?x < ?y;", "forall(i in 1..n where i != 1)(x[1] < x[i])"),
        (line, "?x + ?y <= ?z;", "forall(i in 1..n - 2)(x[i] + x[i + 1] <= x[i + 2])"),
        (line, "?x + ?y != ?z;", "forall(i, j, k in 1..n where i < j /\\ j < k)(x[i] + x[j] != x[k])"),
        (line, "?x != k | k in 1..9;", "forall(i in 1..n)(x[i] != i)"),
        (line, "abs(?x - ?y) != k | k in 1..7;", "forall(i, j in 1..n where i < j)(abs(x[i] - x[j]) != j - i)"),
        (square, "?x != ?y;", "alldifferent([m[i, i] | i in 1..n])"),
        (square, "?x != ?y;", "alldifferent([m[2, c] | c in 1..n])"),
        (square, "?x != ?y;", "forall(d in 1 - n..n - 1)(alldifferent([m[r, r + d] | r in 1..n where r + d in 1..n]))"),
        (square, "?x = ?y;", "forall(i, j in 1..n where i < j)(m[i, j] = m[j, i])"),
        (week, "?x < ?y;", "forall(d in Day)(a[d] < b[d])"),
        (week, "?x <= ?y;", "forall(d in Day)(a[d] <= top)"),
        (week, "?x != ?y;", "forall(d1, d2 in Day where d2 = d1 + 1)(a[d1] != a[d2])"),
    ] {
        check_patterns(declarations, language, &[item]);
    }
}

#[test]
fn data_patterns() {
    for (data, language, item) in [
        (
            "array[1..7] of int: teacher = [1, 2, 2, 1, 3, 1, 2];",
            "?x != ?y;",
            "forall(t in min(teacher)..max(teacher))(alldifferent([x[i] | i in 1..7 where teacher[i] = t]))",
        ),
        (
            "array[1..7, 1..7] of bool: edge = array2d(1..7, 1..7, [(i * j) mod 5 < 2 | i, j in 1..7]);",
            "?x != ?y;",
            "forall(i, j in 1..7 where i < j /\\ edge[i, j])(x[i] != x[j])",
        ),
        (
            "array[1..4, 1..2] of int: pair = [| 1, 4 | 6, 2 | 3, 7 | 4, 5 |]; array[1..4] of int: lag = [2, 3, 1, 2];",
            "?x + k <= ?y | k in 1..3;",
            "forall(e in 1..4)(x[pair[e, 1]] + lag[e] <= x[pair[e, 2]])",
        ),
        (
            "array[1..7] of int: dur = [2, 1, 3, 1, 2, 2, 3];",
            "?x + k <= ?y | k in 1..3;",
            "forall(i in 1..6)(x[i] + dur[i] <= x[i + 1])",
        ),
        ("set of int: Senior = {2, 3, 5, 7};", "?x >= k | k in 2..4;", "forall(i in Senior)(x[i] >= 3)"),
        (
            "array[1..2] of set of int: team = [{1, 4, 5}, {2, 5, 6, 7}];",
            "?x != ?y;",
            "forall(g in 1..2)(alldifferent([x[i] | i in team[g]]))",
        ),
        (
            "array[1..7] of int: given = [0, 4, 0, 0, 9, 1, 2];",
            "?x = k | k in 1..20;",
            "forall(i in 1..7 where given[i] > 0)(x[i] = given[i])",
        ),
        (
            "array[1..7] of set of int: off = [{2}, {}, {1, 5}, {3}, {2, 4}, {}, {4}];",
            "?x != k | k in 1..20;",
            "forall(i in 1..7, v in 1..5 where v in off[i])(x[i] != v)",
        ),
    ] {
        check_patterns(&format!("{data} array[1..7] of var 1..20: x;"), language, &[item]);
    }
}

#[test]
fn data_filters_and_constants_combine() {
    let declarations =
        "array[1..4, 1..2] of var 0..9: s; array[1..4, 1..2] of int: d = [| 1, 2 | 2, 2 | 2, 1 | 1, 1 |];
        array[1..4, 1..2] of int: on = [| 5, 6 | 6, 5 | 5, 6 | 5, 6 |];";
    let item = "forall(r1, r2 in 1..4, c1, c2 in 1..2 where r1 < r2 /\\ on[r1, c1] = on[r2, c2])\
        (s[r1, c1] + d[r1, c1] <= s[r2, c2] \\/ s[r2, c2] + d[r2, c2] <= s[r1, c1])";
    check_patterns(declarations, "?x + k <= ?y \\/ ?y + l <= ?x | k, l in 1..2;", &[item]);
}

#[test]
fn data_that_the_language_uses_is_named() {
    let declarations = "array[1..4] of int: hours = [2, 2, 1, 2]; array[1..4] of var 0..9: s;";
    let language = "s[a] + hours[a] <= s[b] \\/ s[b] + hours[b] <= s[a] | a, b in 1..4 where a < b;";
    check_written(declarations, language, &["s[2] + hours[2] <= s[4] \\/ s[4] + hours[4] <= s[2]"]);
}

#[test]
fn sums_over_a_dimension_become_loops() {
    let declarations = "int: n = 3; array[1..n, 1..n] of var 0..2: m;";
    check_patterns(
        declarations,
        "sum(m[r, ..]) <= k | r in 1..n, k in 1..4;",
        &["forall(r in 1..n)(sum(i in 1..n)(m[r, i]) <= 2)"],
    );
    check_written(declarations, "sum(m) >= k | k in 1..4;", &["sum(m) >= 3"]);
    check_written(declarations, "exists(r in 1..n)(m[r, c] = 2) | c in 1..n;", &["exists(i in 1..n)(m[i, 2] = 2)"]);
}

#[test]
fn exceptions_stay_exact() {
    let (line, square) = ("array[1..8] of var 1..9: x;", "array[1..5, 1..5] of var 1..9: m;");
    check_written(square, "?x != ?y;", &["forall(r in 1..5 where r != 3)(alldifferent([m[r, c] | c in 1..5]))"]);
    check_written(line, "?x != ?y;", &["alldifferent([x[i] | i in 1..8 where i != 4])"]);
    check_written(line, "?x != ?y;", &["forall(i, j in 1..8 where i < j /\\ not (i = 2 /\\ j = 6))(x[i] != x[j])"]);
    check_written(line, "?x < ?y;", &["forall(i in 1..7 where i < 6)(x[i] < x[i + 1])"]);
}

#[test]
fn irregular_groups_are_listed() {
    let square = "array[1..3, 1..3] of var 1..9: m;";
    check_written(square, "?x != ?y;", &["alldifferent([m[1, 1], m[1, 3], m[2, 2], m[3, 2]])", "m[1, 2] != m[3, 3]"]);
    check_written("array[1..2] of var 1..9: a; array[1..3] of var 1..9: b;", "?x != ?y;", &["alldifferent(a ++ b)"]);
}

#[test]
fn loop_names_avoid_the_model_s() {
    let declarations = "int: i = 5; int: k = 0; array[1..i] of var 1..9: j;";
    check_written(declarations, "?x < ?y;", &["forall(l in 1..i - 1)(j[l] < j[l + 1])"]);
}

#[test]
fn each_scope_gets_its_simplest_form() {
    let small = "var 1..5: x; var 1..5: y; language { ?a <= ?b; ?a != ?b; ?a <= k | k in 1..5; ?a >= k | k in 1..5; }";
    check_simplified(small, "x <= y /\\ x != y", "true", &["x < y"]);
    check_simplified(small, "x <= y /\\ y <= x", "true", &["x = y"]);
    check_simplified(small, "x <= 3 /\\ x <= 4 /\\ x >= 3", "true", &["x = 3"]);
    check_simplified(small, "x <= 1 /\\ x <= y", "true", &["x <= 1"]);
    check_simplified(small, "x != y", "x <= y", &["x != y"]);
    check_simplified(&format!("{small} constraint x < y;"), "x <= y", "true", &[]);

    let wide = "var 0..10000: x; var 0..10000: y; language { ?a != ?b; ?a + k <= ?b | k in 1..40; abs(?a - ?b) > 3; }";
    check_simplified(wide, "forall(k in 1..30)(x + k <= y) /\\ x != y /\\ abs(x - y) > 3", "true", &["x + 30 <= y"]);
}

#[test]
fn alldifferent_stays_whole_beside_stronger_and_implied_pairs() {
    let model = "array[1..4] of var 1..5: x; language { comparisons; }";
    let required = "x[1] < x[2] /\\ x[1] <= x[2] /\\ x[1] != x[3] /\\ alldifferent([x[2], x[3], x[4]])";
    check_simplified(model, required, "x[1] != x[4]", &["alldifferent(x)", "x[1] < x[2]"]);
}

#[test]
fn typed_constraints_join_patterns() {
    let model = Sketch::of_text("array[1..4] of var 1..5: x; language { ?a != ?b; }");
    let typed = ground(&model, "forall(i in 1..3)(x[i] * x[i + 1] < 9)");
    assert_eq!(texts(Patterns::new(&model).compact(&[], &[], &typed)), ["forall(i in 1..3)(x[i] * x[i + 1] < 9)"]);
}

#[test]
fn rules_are_shared_and_worded() {
    let model = Sketch::of_text("array[1..4, 1..4] of var 1..4: cell; language { comparisons; }");
    let mut patterns = Patterns::new(&model);
    let [first, last] = ["cell[1, 1] != cell[1, 2]", "cell[4, 2] != cell[4, 4]"].map(|text| {
        let rules = patterns.rules_with(candidates(&model, text)[0]);
        assert!(rules.iter().map(|rule| &rule.instances).all_unique());
        rules.into_iter().find(|rule| rule.words == "In every row of cell, all values differ").unwrap()
    });
    assert!(Arc::ptr_eq(&first, &last));
}

/// Between them these have every kind of index, data and relation.
const MODELS: [&str; 6] = [
    "int: n = 4; array[1..n, 1..n] of var 1..3: m;
     array[1..n, 1..n] of int: zone = [| 1, 1, 2, 2 | 1, 3, 3, 2 | 1, 3, 0, 0 | 4, 4, 4, 0 |];
     language { ?x != ?y; ?x < ?y; ?x <= ?y; ?x != k | k in 1..3; }",
    "int: n = 6; array[0..n - 1] of var -2..3: x; set of int: Odd = {1, 3, 5};
     array[0..n - 1] of int: dur = array1d(0..n - 1, [1, 2, 1, 2, 2, 1]); array[0..n - 1] of int: succ = array1d(0..n - 1, [2, 3, 1, 5, 0, 4]);
     array[1..3, 1..3] of int: trio = [| 0, 2, 5 | 1, 2, 3 | 4, 3, 0 |];
     array[0..n - 1] of set of int: near = array1d(0..n - 1, [{1, 2}, {3}, {}, {0, 4, 5}, {2}, {1, 3}]);
     language { ?x != ?y; ?x + k <= ?y | k in -2..2; abs(?x - ?y) != k | k in 1..5; ?x div 2 != ?y div 2; ?x != k | k in 0..3; }",
    "enum Day = {mon, tue, wed, 'day 4'}; enum Who = {ana, bo, cy}; array[Day, 1..2] of var Who: duty; array[Day] of var Who: lead;
     array[Who, Day] of bool: away = array2d(Who, Day, [(w + d) mod 3 = 0 | w in Who, d in Day]);
     array[Day] of Who: host = [bo, ana, bo, cy];
     language { ?x != ?y; ?x = ?y; ?x != w | w in Who; }",
    "set of int: Job = 2..7; array[Job] of var 1..3: s; var 1..4: last; constraint s[2] != s[3];
     language { comparisons; ?x + ?y != ?z; ?x + ?y <= k | k in 3..4; }",
    "array[1..2, 1..2, 1..4] of var bool: b; array[1..4] of bool: on = [true, false, true, true];
     language { ?x -> ?y; ?x != ?y; ?x \\/ ?y; ?x; not ?x; }",
    "int: p = 2; int: q = 3; array[1..p * q] of var 1..3: x; array[1..p * q] of var 2..4: y;
     language { ?x != ?y; ?x < ?y; ?a + ?b != ?c + ?d | ?a, ?b, ?c, ?d in x; }",
];

#[test]
fn each_rule_grounds_to_its_instances() {
    let mut random = Pcg32::seed_from_u64(1);
    for text in MODELS {
        let model = Sketch::of_text(text);
        let mut patterns = Patterns::new(&model);
        let mut seen = BTreeSet::new();
        for &id in model.basis.ids().collect_vec().sample(&mut random, 10) {
            let rules = patterns.rules_with(id);
            assert!(rules.iter().all(|rule| rule.instances.contains(&id)));
            for rule in rules.sample(&mut random, 30).filter(|rule| seen.insert(rule.text.clone())) {
                assert_eq!(candidates(&model, &rule.text), rule.instances, "{}", rule.text);
            }
        }
        assert!(seen.len() > 20, "only {} rules for {text}", seen.len());
    }
}

/// Whether each assignment of its own variables that breaks `conclusion` also breaks one of `premises`.
fn follows(model: &Sketch, premises: &[Constraint], conclusion: &Constraint) -> bool {
    let near =
        premises.iter().filter(|premise| premise.scope.iter().all(|var| conclusion.scope.contains(var))).collect_vec();
    let assignments =
        conclusion.scope.iter().map(|var| model.variables[var.index()].domain.values()).multi_cartesian_product();
    near.contains(&conclusion)
        || assignments
            .map(|values| conclusion.scope.iter().copied().zip(values).collect::<Example>())
            .all(|example| !example.breaks(conclusion) || near.iter().any(|premise| example.breaks(premise)))
}

#[test]
fn the_text_rejects_the_same_partial_examples() {
    let mut random = Pcg32::seed_from_u64(2);
    let mut with_loops = 0;
    for text in MODELS {
        let model = Sketch::of_text(text);
        let ids = model.basis.ids().collect_vec();
        let known = model.known.iter().flat_map(|item| item.parts.clone()).collect_vec();
        let mut patterns = Patterns::new(&model);
        for _ in 0..8 {
            let mut stated = ids.sample(&mut random, 4).copied().collect_vec();
            for seed in stated.clone().into_iter().take(random.random_range(1..4)) {
                let rules = patterns.rules_with(seed);
                let rule = rules[..rules.len().min(8)].choose(&mut random);
                stated.extend(rule.iter().flat_map(|rule| &rule.instances).filter(|_| random.random_bool(0.95)));
            }
            let (optional, required): (Vec<_>, Vec<_>) =
                stated.into_iter().sorted().dedup().partition(|_| random.random_bool(0.1));
            let written = patterns.compact(&required, &optional, &[]);
            assert_eq!(written, Patterns::new(&model).compact(&required, &optional, &[]));

            let mut said = known.clone();
            for item in &written {
                let parts = ground(&model, &item.text);
                let is_same =
                    |one: &[Constraint], other: &[Constraint]| one.iter().all(|part| follows(&model, other, part));
                assert!(is_same(&parts, &item.parts) && is_same(&item.parts, &parts), "{}", item.text);
                with_loops += usize::from(parts.len() > 1);
                said.extend(parts);
            }
            let constraints = |ids: &[CandidateId]| ids.iter().map(|&id| model.basis.constraint(id)).collect_vec();
            let granted = [constraints(&required), constraints(&optional), known.clone()].concat();
            assert!(constraints(&required).iter().all(|part| follows(&model, &said, part)), "{:#?}", texts(written));
            assert!(said.iter().all(|part| follows(&model, &granted, part)), "{:#?}", texts(written));
        }
    }
    assert!(with_loops > 30, "only {with_loops} items had several parts");
}
