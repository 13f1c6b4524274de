use super::*;
use crate::learn::{Answer, Conflict, Fault, Purpose, Record};

fn example(model: &Model, values: &[(&str, Value)]) -> Example {
    values.iter().map(|&(name, value)| (model.variable_named(name).unwrap(), value)).collect()
}

fn layout(text: &str, values: &[(&str, Value)], width: usize) -> Layout {
    let model = Model::of_text(text);
    Layout::new(&model, &Question::Example(example(&model, values)), width)
}

#[test]
fn arrays_are_grids_and_those_without_a_value_are_left_out() {
    let text = "enum Nurse = {ana, bo}; enum Day = {mon, tue}; var bool: open; var 1..3: unused;
                array[Day, 0..2] of var Nurse: duty; array[1..2] of var 1..3: other; array[Nurse] of var -9..9: pay;";
    let layout = layout(text, &[("open", 1), ("duty[mon,0]", 1), ("duty[tue,2]", 2), ("pay[bo]", -3)], WIDTH);
    let expected = [
        "open = true",
        "",
        "duty    0    1    2",
        " mon  ana    ·    ·",
        " tue    ·    ·   bo",
        "",
        "pay  ana  bo",
        "       ·  -3",
    ];
    assert_eq!(layout.lines, expected);
    assert_eq!(layout.sentence, "Is this acceptable: open = true, duty[mon,0] = ana, duty[tue,2] = bo, pay[bo] = -3?");
    let cells =
        layout.marks.iter().filter_map(|it| Some((it.variable.as_deref()?, &layout.lines[it.line][it.start..it.end])));
    let expected = [("open", "true"), ("duty[mon,0]", "ana"), ("duty[tue,2]", "bo"), ("pay[bo]", "-3")];
    assert_eq!(cells.collect::<Vec<_>>(), expected);
}

#[test]
fn each_slice_in_play_is_a_grid() {
    let layout = layout("array[1..3, 1..2, 1..2] of var 0..9: cube;", &[("cube[1,1,2]", 4), ("cube[3,2,1]", 5)], WIDTH);
    assert_eq!(layout.grids.iter().map(|grid| &grid.title).collect::<Vec<_>>(), ["cube[1, .., ..]", "cube[3, .., ..]"]);
    assert_eq!(layout.grids[1].rows[1].cells[0], Cell { variable: "cube[3,2,1]".into(), value: Some("5".into()) });
}

#[test]
fn a_large_array_is_trimmed_to_the_indices_in_play() {
    let layout = layout("array[1..2, 1..90] of var 0..9: a;", &[("a[1,70]", 1), ("a[1,7]", 2)], WIDTH);
    assert_eq!(layout.lines, ["a  7  70", "1  2   1", "2  ·   ·"]);
    assert!(layout.grids[0].trimmed);
}

#[test]
fn a_long_diagonal_is_not_drawn_as_a_square() {
    let model = Model::of_text("array[1..60, 1..60] of var 0..9: a;");
    let diagonal = (0..60).map(|n| (VarId(n * 61), 1)).collect();
    let layout = Layout::new(&model, &Question::Example(diagonal), WIDTH);
    assert_eq!((layout.grids.len(), &layout.grids[59].title[..]), (60, "a[60, ..]"));
    assert_eq!(layout.sentence, "Is this acceptable: these 60 values of a?");
}

#[test]
fn columns_that_do_not_fit_go_on_below() {
    let layout = layout("array[1..4] of var 0..9: a;", &[("a[4]", 7)], 10);
    assert_eq!(layout.lines, ["a  1  2  3", "   ·  ·  ·", "", "a  4", "   7"]);
}

#[test]
fn a_rule_shows_instances_from_end_to_end() {
    let model = Model::of_text("array[1..8] of var 0..9: a;");
    let text = "forall(i in 1..7)(a[i] < a[i + 1])".to_owned();
    let rule = RuleQuestion {
        instances: model.ground(&text).unwrap(),
        text,
        words: "The values of a rise".into(),
        breach: None,
    };
    let layout = Layout::new(&model, &Question::Rule(rule), WIDTH);
    assert_eq!(layout.sentence, "Is this always so: the values of a rise?");
    assert_eq!(layout.lines[5..], ["  a[1] < a[2]", "  a[3] < a[4]", "  a[5] < a[6]", "  a[7] < a[8]", "  and 3 more"]);
}

#[test]
fn a_conflict_lists_its_statements() {
    let model = Model::of_text("var 1..3: x; var 1..3: y; constraint x < y; accept { x = 1 };");
    let record = Record {
        question: Question::Example(example(&model, &[("x", 1), ("y", 2)])),
        answer: Answer::No(Fault { variables: vec![VarId(0)], ..Fault::default() }),
        purpose: Purpose::Learn,
        is_literal: false,
    };
    let conflict =
        Conflict { records: vec![record], examples: vec![0], known: vec![(0, model.known[0].parts[0].clone())] };
    let expected = ["The model says x < y", "The model accepts x = 1", "No to x = 1, y = 2, because of x"];
    assert_eq!(conflict_words(&model, &conflict), expected);
}
