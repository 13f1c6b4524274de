use super::equivalence::{Equivalence, compare, steps_that_matter};
use super::simple::{forest, linear_method};
use super::{Problem, generated};
use crate::basis::Sketch;
use crate::solver::{Solver, Stop, Verdict};

#[test]
fn equivalence_is_about_solutions() {
    let model = Sketch::of_text(
        "array[1..3] of var 1..4: x; array[1..2] of var 0..10000: y; language { ?a < ?b | ?a, ?b in x; }",
    );
    let verdict = |one: &str, other: &str| compare(&model, &model.ground(one).unwrap(), &model.ground(other).unwrap());
    let chain = "x[1] < x[2] /\\ x[3] > x[2]";
    assert_eq!(verdict(chain, "x[1] <= x[2] /\\ x[2] < x[3] /\\ alldifferent(x)"), Equivalence::Equivalent);
    assert_eq!(verdict(chain, "x[1] < x[2] /\\ x[1] < x[3]"), Equivalence::Different);
    assert_eq!(verdict("x[1] < x[2]", chain), Equivalence::Different);
    assert_eq!(verdict("y[1] + 1 <= y[2]", "y[1] < y[2]"), Equivalence::Equivalent);
    assert_eq!(verdict("y[1] + 2 <= y[2]", "y[1] < y[2]"), Equivalence::Different);

    let steps = ["x[1] < x[2]", "x[1] != x[2]", "x[2] < x[3]", "x[1] < x[3]"].map(|text| model.ground(text).unwrap());
    assert_eq!(steps_that_matter(&model, &[], &steps), 3);
}

#[test]
fn generated_targets_have_a_solution_and_lie_in_their_language() {
    for (name, _) in generated::VARIED {
        let problem = Problem::built_in(name).unwrap();
        let model = problem.model().unwrap();
        let target = problem.target(&model).unwrap();
        assert!(target.constraints().count() >= 10, "{name}");
        assert!(target.constraints().all(|part| model.basis.find(&model, part).is_some()), "{name}");
        let mut solver =
            Solver::new(model.variables.iter().map(|var| var.domain.clone()).collect(), 0, Stop::default());
        solver.require_all(target.constraints());
        assert!(matches!(solver.solve(&[], 100_000), Verdict::Found(_)), "{name}");
    }
}

#[test]
fn the_linear_method_needs_at_most_three_questions_a_variable() {
    for seed in 0..10 {
        let (questions, is_right) = linear_method(&forest(&[">"], 2, 20, seed).unwrap()).unwrap();
        assert!(is_right && questions <= 3 * 20 + 1, "{questions} questions with seed {seed}");
    }
}
