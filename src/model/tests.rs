use std::cell::Cell;

use serde_json::json;

use super::{Code, Domain, Model, Sources, VarId, build};

const MODEL: &str = "enum Pet = {dog, 'old, cat'}; array[Pet, -1..0] of var Pet: 'the pet'; var bool: open;
    function int: tenth(int: n) = 10 div n;";

#[test]
fn every_variable_and_value_is_found_by_its_name() {
    let model = Model::of_text(MODEL);
    for (var, variable) in (0..).map(VarId).zip(&model.variables) {
        assert_eq!(model.variable_named(&variable.name), Some(var));
        for value in variable.domain.values() {
            assert_eq!(model.value_from_json(var, &model.value_to_json(variable.kind, value)), Some(value));
            assert_eq!(model.parse_value(variable.kind, &model.value_text(variable.kind, value)), Some(value));
        }
    }
    assert_eq!(model.variable_named(" the pet[ dog, 0 ]"), Some(VarId(1)));
    for unknown in ["the pet", "the pet[dog,1]", "the pet[1,0]", "open[1]", "[]", "'", ""] {
        assert_eq!(model.variable_named(unknown), None, "{unknown}");
    }
    assert_eq!(model.value_from_json(VarId(0), &json!(1)), None);
    assert_eq!(model.value_from_json(VarId(4), &json!(1)), None);
}

#[test]
fn a_problem_in_a_fragment_is_placed_within_it() {
    let model = Model::of_text(MODEL);
    let marked = |text: &'static str, problem: Box<super::Problem>| (problem.code, &text[problem.place.span.range()]);
    let of_constraint = |text| marked(text, model.ground(text).unwrap_err());
    assert_eq!(of_constraint("not opne"), (Code::UnknownName, "opne"));
    assert_eq!(of_constraint("open = tenth(0)"), (Code::BadValue, "open = tenth(0)"));
    assert_eq!(marked("?a -> opne", model.ground_entry("?a -> opne").unwrap_err()), (Code::UnknownName, "opne"));
    assert_eq!(model.ground_entry("?a; ?b").unwrap_err().code, Code::Syntax);
}

#[test]
fn a_cancelled_build_stops_and_reports_nothing() {
    let polls = Cell::new(0);
    let text = "var 1..9: x; constraint forall(i in 1..1000)(forall(j in 1..1000)(x != i + j));";
    let analysis = build(Sources::of_text(text), &|| polls.replace(polls.get() + 1) >= 3);
    assert!(analysis.model.is_none() && analysis.problems.is_empty());
    assert!(polls.get() < 10);
}

#[test]
fn the_type_check_evaluates_nothing() {
    let sources = Sources::of_text("array[1..1000000000] of var 1..9: x; constraint x[0] = y;");
    assert_eq!(sources.check_types().iter().map(|problem| problem.code).collect::<Vec<_>>(), [Code::UnknownName]);
}

#[test]
fn set_operations_agree_with_those_on_bits() {
    let set = |bits: u32| (0..6).filter(|bit| bits >> bit & 1 == 1).collect::<Domain>();
    for (a, b) in itertools::iproduct!(0..64, 0..64) {
        assert_eq!(set(a).union(&set(b)), set(a | b));
        assert_eq!(set(a).intersection(&set(b)), set(a & b));
        assert_eq!(set(a).without(&set(b)), set(a & !b));
    }
}
