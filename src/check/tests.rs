use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::*;
use crate::basis::Sketch;
use crate::learn::{Answer, Fault, Purpose, Question, RuleQuestion};
use crate::model::{Example, Fix, Place, Sources, VarId};

const XYZ: &str = "var 1..3: x; var 1..3: y; var 1..3: z;\n";

fn findings_with(text: &str, records: impl Fn(&Sketch) -> Vec<Record>, options: Options) -> Vec<Finding> {
    let analysis = Sketch::build(Sources::of_text(text), &|| false);
    let model = analysis.model.as_ref().unwrap_or_else(|| panic!("{:?}", analysis.problems));
    let records = records(model);
    let lines = (2..).take(records.len()).collect_vec();
    [quick(&analysis), deep(model, &records, &lines, options, &Stop::default())].concat()
}

fn findings(text: &str) -> Vec<Finding> {
    findings_with(text, |_| Vec::new(), Options::default())
}

fn codes(findings: &[Finding]) -> Vec<&'static str> {
    findings.iter().map(|finding| finding.code.as_str()).collect()
}

/// The texts at a finding's places, its own first.
fn marked<'t>(text: &'t str, finding: &Finding) -> Vec<&'t str> {
    let places = [finding.place].into_iter().chain(finding.related.iter().map(|&(place, _)| place));
    places.map(|place: Place| &text[place.span.range()]).collect()
}

fn fixed(text: &str, fix: Option<&Fix>) -> String {
    let fix = fix.unwrap();
    [&text[..fix.span.start], &fix.text, &text[fix.span.end..]].concat()
}

fn example(values: &[(u32, i64)], answer: Answer) -> Record {
    let example: Example = values.iter().map(|&(var, value)| (VarId(var), value)).collect();
    Record::new(Question::Example(example), answer, Purpose::Learn)
}

fn rule(model: &Sketch, text: &str, answer: Answer) -> Record {
    let rule = RuleQuestion {
        text: text.to_owned(),
        words: String::new(),
        instances: model.ground(text).unwrap(),
        breach: None,
    };
    Record::new(Question::Rule(rule), answer, Purpose::Learn)
}

fn no() -> Answer {
    Answer::No(Fault::default())
}

/// The codes and answer lines for `x < y < z`.
fn on_chain(records: impl Fn(&Sketch) -> Vec<Record>) -> Vec<(&'static str, Vec<usize>)> {
    let found = findings_with(&format!("{XYZ}constraint x < y;\nlearned y < z;"), records, Options::default());
    found.iter().map(|it| (it.code.as_str(), it.answers.iter().filter_map(|answer| answer.line).collect())).collect()
}

#[test]
fn the_smallest_of_several_conflicts_is_shown() {
    let text = format!(
        "{XYZ}var 1..3: w;\nconstraint x < y; constraint y < z; constraint z < w;\n\
         constraint x != z; constraint x + z = 5; learned x + z = 3;"
    );
    let found = findings(&text);
    assert_eq!(codes(&found), ["no-solution"]);
    assert_eq!(marked(&text, &found[0]), ["learned x + z = 3;", "constraint x + z = 5;"]);
}

#[test]
fn a_conflict_names_the_instances_at_fault() {
    let found = findings("array[1..9] of var 1..9: a; constraint alldifferent(a); constraint a[2] = a[7];");
    assert_eq!(found[0].notes, ["it comes down to `a[2] != a[7]`, `a[2] = a[7]`"]);
}

#[test]
fn too_many_pigeons_and_a_false_constraint_have_no_solution() {
    assert_eq!(codes(&findings("array[1..21] of var 1..20: a; constraint alldifferent(a);")), ["no-solution"]);
    assert_eq!(codes(&findings("constraint 1 > 2;")), ["no-solution"]);
}

#[test]
fn running_out_of_effort_is_an_error() {
    let text = "array[1..15] of var 1..14: a; constraint forall(i, j in 1..15 where i < j)(a[i] - a[j] != 0);";
    let found = findings_with(text, |_| Vec::new(), Options { effort: 1, ..Options::default() });
    assert_eq!(found.iter().map(|it| (it.code, it.severity)).collect_vec(), [(Code::Undecided, Severity::Error)]);
}

#[test]
fn a_redundant_constraint_has_reasons_and_a_fix() {
    let text = format!("{XYZ}constraint x <= y;\r\n  constraint x <= z;\r\nconstraint y <= z; % why\r\n");
    let found = findings(&text);
    assert_eq!(codes(&found), ["redundant"]);
    assert_eq!(marked(&text, &found[0]), ["constraint x <= z;", "constraint x <= y;", "constraint y <= z;"]);
    assert_eq!(fixed(&text, found[0].fix.as_ref()), text.replace("  constraint x <= z;\r\n", ""));
}

#[test]
fn of_two_equal_constraints_only_the_later_is_redundant() {
    let text = format!("{XYZ}constraint x + y < z; constraint z > y + x; % stays");
    let found = findings(&text);
    assert_eq!(codes(&found), ["redundant"]);
    assert_eq!(fixed(&text, found[0].fix.as_ref()), format!("{XYZ}constraint x + y < z; % stays"));
}

#[test]
fn learning_more_does_not_make_what_was_known_redundant() {
    assert_eq!(findings(&format!("{XYZ}constraint x != y; learned x < y; learned y < z;")), []);
    assert_eq!(codes(&findings(&format!("{XYZ}constraint x < y /\\ y < z; learned x != y;"))), ["redundant"]);
}

#[test]
fn unconstrained_variables_are_grouped_by_declaration() {
    let found = findings("array[1..4] of var 1..3: a; var bool: b; var 5..5: c; constraint a[1] < a[3];");
    let titles = found.iter().map(|finding| &finding.title[..]).collect_vec();
    assert_eq!(titles, ["`a[2]`, `a[4]` are unconstrained", "`b` is unconstrained"]);
}

#[test]
fn an_entry_without_candidates_is_a_warning_and_a_repeated_one_is_not() {
    let text = format!("{XYZ}language {{ comparisons; ?a < ?b; ?a + ?b > 100; }}");
    let found = findings(&text);
    assert_eq!(codes(&found), ["no-candidates"]);
    assert_eq!(marked(&text, &found[0]), ["?a + ?b > 100"]);
}

#[test]
fn example_items_are_tests() {
    let model = format!("{XYZ}constraint x < y /\\ y < z;\n");
    // Neither breaks a constraint, and neither extends to a solution.
    assert_eq!(findings(&format!("{model}accept {{ x = 3 }}; reject {{ z = 1 }};")), []);
    let text = format!("{model}accept {{ x = 2, y = 2 }}; reject {{ y = 2 }};");
    let found = findings(&text);
    assert_eq!(codes(&found), ["rejects-accepted", "allows-rejected"]);
    assert_eq!(marked(&text, &found[0]), ["accept { x = 2, y = 2 };", "constraint x < y /\\ y < z;"]);
    assert!(found[0].title.ends_with("x = 2, y = 2 breaks `x < y`"), "{}", found[0].title);
}

#[test]
fn past_answers_are_tests() {
    let found = on_chain(|_| {
        vec![
            example(&[(0, 1), (1, 2)], Answer::Yes),
            example(&[(1, 2), (2, 2)], Answer::Yes),
            example(&[(1, 3), (2, 1)], Answer::Yes),
            example(&[(0, 2), (2, 2)], no()),
            example(&[(0, 1), (2, 3)], no()),
            example(&[(0, 1)], Answer::Skip),
        ]
    });
    assert_eq!(found, [("rejects-accepted", vec![3, 4]), ("allows-rejected", vec![6])]);
}

#[test]
fn a_no_must_be_explained_among_the_variables_at_fault() {
    let blame = |var| Answer::No(Fault { variables: vec![VarId(var)], ..Fault::default() });
    let found = on_chain(|_| vec![example(&[(0, 1), (1, 1)], blame(1)), example(&[(0, 1), (2, 1)], blame(0))]);
    assert_eq!(found, [("allows-rejected", vec![3])]);
}

#[test]
fn an_answer_given_again_replaces_the_first() {
    let again = |answer| Record { purpose: Purpose::Recheck, ..example(&[(0, 2), (1, 2)], answer) };
    assert_eq!(on_chain(|_| vec![example(&[(0, 2), (1, 2)], Answer::Yes), again(no()), again(Answer::Skip)]), []);
}

#[test]
fn rule_answers_are_tests() {
    let found = on_chain(|model| {
        vec![
            rule(model, "alldifferent([x, y, z])", Answer::Yes),
            rule(model, "x < y /\\ z != x + 2", Answer::Yes),
            rule(model, "y > x /\\ y <= z", no()),
            rule(model, "x < y /\\ y = z", no()),
        ]
    });
    assert_eq!(found, [("states-refused-rule", vec![4]), ("lacks-rule", vec![3])]);
}

#[test]
fn a_run_at_work_need_not_explain_a_no_yet() {
    let text = format!("{XYZ}language {{ comparisons; }} reject {{ x = 1, z = 1 }};");
    let records = |_: &Sketch| vec![example(&[(0, 1), (1, 1)], no())];
    assert_eq!(codes(&findings_with(&text, records, Options::default())), ["allows-rejected"; 2]);
    assert_eq!(findings_with(&text, records, Options { is_running: true, ..Options::default() }), []);
}

#[test]
fn removing_what_is_redundant_keeps_the_solutions_and_leaves_nothing_to_spare() {
    let solutions = |text: &str| {
        let model = Sketch::of_text(text);
        let parts = model.known.iter().flat_map(|item| &item.parts).collect_vec();
        let all = (0..4).map(|_| 1..=4).multi_cartesian_product();
        all.filter(|values| parts.iter().all(|part| part.term.holds(&|var| values[var.index()]))).count()
    };
    let mut random = Pcg64Mcg::seed_from_u64(0);
    let mut removed = 0;
    for _ in 0..60 {
        let mut text = "array[0..3] of var 1..4: a;\n".to_owned();
        for _ in 0..6 {
            let [i, j, op] = [(); 3].map(|()| random.random_range(0..4));
            text += &format!("constraint a[{i}] {} a[{j}];\n", ["<=", "!= 1 +", "> -2 +", "< 1 +"][op]);
        }
        let expected = solutions(&text);
        let fixes = findings(&text).into_iter().filter_map(|finding| finding.fix);
        for fix in fixes.sorted_by_key(|fix| fix.span).rev() {
            text = fixed(&text, Some(&fix));
            removed += 1;
        }
        assert_eq!(solutions(&text), expected, "{text}");
        for line in text.lines().skip(1).filter(|_| expected > 0) {
            assert!(solutions(&text.replacen(line, "", 1)) > expected, "{line} is redundant in\n{text}");
        }
    }
    assert!(removed > 60);
}

#[test]
fn a_long_model_is_decided_with_little_effort() {
    let lines = (1..1000).map(|i| format!("constraint a[{i}] != a[{}];\n", i + 1)).join("");
    let text = format!("array[1..1000] of var 1..50: a;\n{lines}");
    assert_eq!(findings_with(&text, |_| Vec::new(), Options { effort: 1, ..Options::default() }), []);
}

#[test]
fn an_item_that_defines_a_variable_is_never_redundant() {
    let text = format!("{XYZ}var int: t; constraint t = x + y + z /\\ t > 0;");
    assert!(findings(&text).is_empty());
}
