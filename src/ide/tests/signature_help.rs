use super::cursor;

/// The active signature, with `«…»` round its active parameter.
fn help(fixture: &str) -> Option<String> {
    let (index, offset) = cursor(fixture);
    let help = index.signature_help(offset)?;
    let signature = &help.signatures[help.active_signature];
    let mut label = signature.label.clone();
    if let Some(parameter) = signature.parameters.get(help.active_parameter) {
        label.insert(parameter.end, '»');
        label.insert(parameter.start, '«');
    }
    Some(label)
}

#[test]
fn follows_the_commas_of_the_innermost_call() {
    assert_eq!(
        help("constraint cumulative(s, [1, 2], $0").unwrap(),
        "cumulative(starts, durations, «demands», capacity)"
    );
    assert_eq!(help("constraint table([a, ($0), b], t);").unwrap(), "table(«values», rows)");
    assert_eq!(help("constraint max(1, abs($0").unwrap(), "abs(«number»)");
    assert_eq!(help("constraint count(x, 1, $0").unwrap(), "count(values, wanted, «times»)");
}

#[test]
fn knows_generator_calls() {
    assert_eq!(help("constraint forall(i, j in S, $0").unwrap(), "forall(«i in set»)(condition)");
    assert_eq!(help("constraint forall(i in S)($0);").unwrap(), "forall(i in set)(«condition»)");
    assert_eq!(help("constraint forall([a, $0").unwrap(), "forall(«conditions»)");
}

#[test]
fn knows_the_functions_and_arrays_of_the_model() {
    assert_eq!(
        help("function var 1..max(1, 2): f(array[int, int] of int: a, int: b); int: n = f(m, $0").unwrap(),
        "function var 1..max(1, 2): f(array[int, int] of int: a, «int: b»)"
    );
    assert_eq!(help("array[Day, 1..3] of var E: x; constraint x[mon, $0").unwrap(), "array[Day, «1..3»] of var E: x");
}

#[test]
fn is_silent_elsewhere() {
    for fixture in
        ["constraint abs(1)$0", "constraint abs(1;\nconstraint $0", "constraint abs( % $0", "test p($0", "n = g($0"]
    {
        assert_eq!(help(fixture), None, "{fixture}");
    }
}
