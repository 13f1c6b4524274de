use super::*;
use crate::learn::{BoundQuestion, RuleQuestion};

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
        "open = ✓ yes",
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
    let expected = [("open", "✓ yes"), ("duty[mon,0]", "ana"), ("duty[tue,2]", "bo"), ("pay[bo]", "-3")];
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
    let layout = layout("array[1..4] of var 0..9: a;", &[("a[4]", 7)], 8);
    assert_eq!(layout.lines, ["a  1  2", "   ·  ·", "", "a  3  4", "   ·  7"]);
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
    assert_eq!(layout.lines[6..], ["  a[1] < a[2]", "  a[3] < a[4]", "  a[5] < a[6]", "  a[7] < a[8]", "  and 3 more"]);
}

/// The lines for these values of all variables, with a line end after each.
fn drawn(text: &str, values: &[Value]) -> String {
    let layout = Layout::new(&Model::of_text(text), &Question::Example(Example::whole(values)), WIDTH);
    layout.lines.iter().map(|line| format!("{line}\n")).collect()
}

const VANS: &str = "enum Van = {red, blue}; int: parcels = 3; array[1..parcels] of int: weight = [12, 30, 7];
                    array[Van] of int: payload = [40, 25]; int: most_stops = 2; array[1..parcels] of var Van: van;";

#[test]
fn items_stand_under_their_value_with_its_load() {
    insta::assert_snapshot!(drawn(VANS, &[1, 2, 1]), @"
    van   parcel (weight) │  count  weight  payload
     red  1 (12)  3 (7)   │      2      19       40
    blue  2 (30)          │      1      30       25

    most_stops: 2
    ");
}

#[test]
fn a_group_can_be_marked_as_a_whole() {
    let layout = layout(VANS, &[("van[1]", 1), ("van[2]", 2), ("van[3]", 1)], WIDTH);
    let parts = layout.parts().map(|part| (part.name.as_str(), part.variables.join(" "))).collect_vec();
    assert_eq!(parts, [("red", "van[1] van[3]".to_owned()), ("blue", "van[2]".to_owned())]);
}

#[test]
fn start_times_with_durations_are_a_timeline() {
    let text = "enum Task = {dig, pour}; array[Task] of int: duration = [3, 4]; array[Task] of int: workers = [2, 1];
                array[Task] of var 0..9: start;";
    insta::assert_snapshot!(drawn(text, &[0, 2]), @"
    task     start  end  0     2     4       workers
        dig      0    3  █████████                 2
       pour      2    6        ████████████        1
    ── in use at the same time ─────────────────────
    workers              222222333111111111
    ");
}

#[test]
fn two_arrays_on_one_index_are_a_timetable() {
    let text = "enum Talk = {intro, cuts, panel}; enum Room = {hall, attic}; set of int: Slot = 1..2;
                array[Room] of int: seats = [90, 20]; array[Talk] of var Slot: slot; array[Talk] of var Room: room;";
    insta::assert_snapshot!(drawn(text, &[1, 2, 2, 1, 2, 2]), @"
    slot, room  hall   attic
        slot 1  intro
        slot 2         cuts
                       panel
    ────────────────────────
         seats  90     20
    ");
}

#[test]
fn a_grid_has_its_totals_and_data_beside_it() {
    let text = "enum Staff = {ana, bo}; int: days = 3; array[1..days] of int: need = [1, 2, 1];
                array[Staff, 1..days] of var bool: works; var int: shifts = sum(works);";
    insta::assert_snapshot!(drawn(text, &[1, 1, 0, 0, 1, 0]), @"
    works    day 1  2  3 │  total ✓
        ana      ✓  ✓  ✗ │        2
         bo      ✗  ✓  ✗ │        1
    ───────────────────────────────
    total ✓      1  2  0 │
       need      1  2  1 │

    shifts: 3
    ");
}

#[test]
fn the_totals_of_a_part_say_that_more_may_come() {
    let text = "enum Shift = {early, late}; array[1..2, Shift] of int: demand = [| 2, 1 | 1, 1 |];
                array[1..3, 1..2] of var Shift: shift;";
    let lines = layout(text, &[("shift[1,1]", 2), ("shift[1,2]", 2)], WIDTH).lines;
    assert_eq!(lines[1], "    1  late  late │      0     2");
    assert_eq!(lines[5..], [" late  1+/1  1+/1 │", "+ so far, without the values that are not shown"]);
    assert!(layout(VANS, &[("van[1]", 1)], WIDTH).lines[1].ends_with("1+     12+       40"));
}

fn rule(model: &Model, text: &str, words: &str, breach: Option<Example>) -> RuleQuestion {
    RuleQuestion { instances: model.ground(text).unwrap(), text: text.into(), words: words.into(), breach }
}

#[test]
fn a_bound_is_its_own_heading_and_gives_its_range() {
    let model = Model::of_text(VANS);
    let rule = rule(&model, "count(van, red) >= 3", "At least how many parcels go in red?", None);
    let rule = RuleQuestion { text: "count(van, red) >= ?".into(), ..rule };
    let layout = Layout::new(&model, &Question::Bound(BoundQuestion { rule, strictest: 3, loosest: 1 }), WIDTH);
    assert_eq!(layout.sentence, "At least how many parcels go in red? (1 to 3)");
    assert!(layout.hint.starts_with("Give the highest number from 1 to 3"), "{}", layout.hint);
    assert_eq!(layout.lines, ["In the model:", "  count(van, red) >= ?"]);
}

#[test]
fn each_option_has_its_sentence_then_a_breach_then_its_code() {
    let model = Model::of_text(VANS);
    let breach = example(&model, &[("van[1]", 2), ("van[2]", 2)]);
    let options = vec![
        rule(&model, "van[1] != van[2]", "Parcels 1 and 2 travel apart.", Some(breach)),
        rule(&model, "van[3] = red", "", None),
    ];
    insta::assert_snapshot!(Layout::new(&model, &Question::Choice(options), WIDTH).lines.join("\n"), @"
    1  Parcels 1 and 2 travel apart.
       Not:  van   parcel │  count
             blue  1  2   │      2
       van[1] != van[2]

    2  van[3] = red
    ");
}
