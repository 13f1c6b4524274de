use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::*;
use crate::model::{ArithOp, CompareOp, FoldOp, Model, SharedTerm};

const PLENTY: u64 = 1_000_000;

fn var(index: u32) -> Term {
    Term::Var(VarId(index))
}

fn arith(op: ArithOp, left: Term, right: Term) -> Term {
    Term::Arith(op, Box::new(left), Box::new(right))
}

fn solver(domains: Vec<Domain>) -> Solver {
    Solver::new(domains, 0, Stop::default())
}

fn all_different(vars: impl IntoIterator<Item = u32>) -> Vec<Constraint> {
    let pairs = vars.into_iter().collect_vec().into_iter().array_combinations();
    pairs.map(|[a, b]| Constraint::new(Term::compare(CompareOp::Ne, var(a), var(b)))).collect()
}

/// Random terms over three variables, with every operator.
struct Generator(Pcg64Mcg);

impl Generator {
    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.0.random_range(0..options.len())]
    }

    fn narrow(&mut self) -> Domain {
        (0..self.0.random_range(1..6)).map(|_| self.0.random_range(-4..=5)).collect()
    }

    fn wide(&mut self) -> Domain {
        let low = self.pick(&[-700, -300, -1, 0, 1, 512]);
        let length = self.pick(&[70, 255, 300, 1023]);
        Domain::from_ranges([(low, low + length), (low + length + 5, low + length + self.pick(&[0, 5, 9]))])
    }

    fn several(&mut self, mut one: impl FnMut(&mut Self) -> Term) -> Vec<Term> {
        (0..self.pick(&[0, 1, 2, 2, 3, 3, 4])).map(|_| one(self)).collect()
    }

    fn integer(&mut self, depth: u32) -> Term {
        let inner = |this: &mut Self| this.integer(depth - 1);
        match self.0.random_range(0..if depth == 0 { 3 } else { 14 }) {
            0 => Term::Int(self.pick(&[-300, -3, -1, 0, 1, 2, 3, 7])),
            1 | 2 => var(self.0.random_range(0..3)),
            3 => Term::Neg(Box::new(inner(self))),
            4 => Term::Abs(Box::new(inner(self))),
            5 => Term::Fold(self.pick(&[FoldOp::Sum, FoldOp::Min, FoldOp::Max]), self.several(inner)),
            6 => Term::If(Box::new([self.boolean(depth - 1), inner(self), inner(self)])),
            7 => Term::Element(Box::new(inner(self)), self.several(inner)),
            8 => self.boolean(depth - 1),
            13 => Term::Shared(SharedTerm::new(inner(self))),
            _ => {
                let op = self.pick(&[ArithOp::Add, ArithOp::Sub, ArithOp::Mul, ArithOp::Div, ArithOp::Mod]);
                arith(op, inner(self), inner(self))
            }
        }
    }

    fn boolean(&mut self, depth: u32) -> Term {
        use CompareOp::*;
        let inner = |this: &mut Self| this.boolean(depth - 1);
        let op = self.pick(&[Eq, Ne, Lt, Le, Gt, Ge]);
        match self.0.random_range(0..if depth == 0 { 6 } else { 11 }) {
            0 => Term::In(Box::new(self.integer(depth)), self.narrow()),
            1 => Term::compare(op, Term::Abs(Box::new(self.integer(depth))), Term::Int(self.0.random_range(-1..4))),
            2..6 => Term::compare(op, self.integer(depth), self.integer(depth)),
            6 => Term::Not(Box::new(inner(self))),
            7 => Term::Implies(Box::new(inner(self)), Box::new(inner(self))),
            8 => Term::Element(Box::new(self.integer(depth - 1)), self.several(inner)),
            _ => Term::Fold(self.pick(&[FoldOp::All, FoldOp::Any]), self.several(inner)),
        }
    }

    /// Often an end of the domain or a value near zero.
    fn value(&mut self, domain: &Domain) -> Value {
        let (low, high) = domain.bounds().unwrap();
        let special = self.pick(&[low, high, -1, 0, 1, 2, Value::MAX, Value::MAX, Value::MAX]);
        if domain.contains(special) { special } else { domain.nth(self.0.random_range(0..domain.size())).unwrap() }
    }
}

fn allows(solver: &mut Solver, values: &[Value], condition: Condition) -> bool {
    let mut assumptions = (0..).zip(values).map(|(at, &value)| solver.has_value(VarId(at), value)).collect_vec();
    assumptions.push(condition);
    let verdict = solver.solve(&assumptions, PLENTY);
    assert_ne!(verdict, Verdict::Unknown);
    verdict == Verdict::Found(values.to_vec())
}

#[test]
fn requirements_have_exactly_the_evaluators_solutions() {
    for seed in 0..1500 {
        let mut random = Generator(Pcg64Mcg::seed_from_u64(seed));
        let domains = (0..3).map(|_| random.narrow()).collect_vec();
        let terms = [random.boolean(2), random.boolean(1)];
        let all = domains.iter().map(Domain::values).multi_cartesian_product();
        let expected = all.filter(|values| terms.iter().all(|term| term.holds(&|var| values[var.index()])));

        let item = Item { parts: terms.clone().map(Constraint::new).into(), ..Item::default() };
        let found =
            Solutions::new(Problem::new(domains.clone(), vec![&item])).map(Result::unwrap).sorted().collect_vec();
        assert_eq!(found, expected.collect_vec(), "seed {seed}: {terms:?} on {domains:?}");
    }
}

#[test]
fn conditions_and_guards_agree_with_the_evaluator_on_any_domain() {
    for seed in 0..500 {
        let mut random = Generator(Pcg64Mcg::seed_from_u64(seed));
        let domains =
            (0..3).map(|_| if random.0.random_bool(0.6) { random.wide() } else { random.narrow() }).collect_vec();
        let mut solver = Solver::new(domains.clone(), seed, Stop::default());
        // Comparing a term with its own value tests each bit of the arithmetic.
        let (formula, sum) = (random.boolean(1), random.integer(2));
        for _ in 0..6 {
            let values = domains.iter().map(|domain| random.value(domain)).collect_vec();
            let value_of = |var: VarId| values[var.index()];
            let exact = Term::compare(CompareOp::Eq, sum.clone(), Term::Int(sum.value(&value_of).unwrap_or(0)));
            for term in [&formula, &exact] {
                let guard = solver.selector();
                solver.require_if(guard, term);
                let condition = solver.condition(term);
                let holds = term.holds(&value_of);
                let seen = [condition, !condition, guard, !guard].map(|it| allows(&mut solver, &values, it));
                assert_eq!(seen, [holds, !holds, holds, true], "seed {seed}: {term:?} at {values:?} of {domains:?}");
            }
        }
    }
}

#[test]
fn wide_variables_take_exactly_the_values_of_their_domain() {
    let domain = Domain::from_ranges([(-200, -3), (0, 0), (7, 130)]);
    let mut solver = solver(vec![domain.clone()]);
    for value in -300..300 {
        assert_eq!(allows(&mut solver, &[value], Condition::always()), domain.contains(value), "{value}");
    }
}

#[test]
fn the_ends_of_the_integers_are_values_like_any_other() {
    let mut solver = solver(vec![Domain::range(Value::MIN, Value::MAX); 2]);
    solver.require(&Term::compare(CompareOp::Lt, var(0), Term::Int(Value::MIN + 1)));
    solver.require(&Term::compare(CompareOp::Gt, var(1), Term::Int(Value::MAX - 1)));
    assert_eq!(solver.solve(&[], PLENTY), Verdict::Found(vec![Value::MIN, Value::MAX]));
}

#[test]
fn a_subterm_is_encoded_once() {
    let distance = |a, b| Term::Abs(Box::new(arith(ArithOp::Sub, var(a), var(b))));
    let mut solver = solver(vec![Domain::range(1, 35); 4]);
    let first = solver.condition(&Term::compare(CompareOp::Ne, distance(0, 1), distance(2, 3)));
    let effort = solver.effort();
    assert_eq!(solver.condition(&Term::compare(CompareOp::Eq, distance(3, 2), distance(1, 0))), !first);
    assert_eq!(solver.effort(), effort);
}

#[test]
fn counting_refutes_pigeonholes_that_exhaust_the_budget_otherwise() {
    let (domains, parts) = (vec![Domain::range(1, 12); 13], all_different(0..13));
    let mut plain = solver(domains.clone());
    parts.iter().for_each(|part| plain.require(&part.term));
    assert_eq!(plain.solve(&[], 200), Verdict::Unknown);
    assert!((200..400).contains(&plain.conflicts()));

    let mut counting = solver(domains);
    counting.require_all(&parts);
    assert_eq!(counting.solve(&[], 0), Verdict::Impossible(vec![]));
}

#[test]
fn counting_applies_only_while_the_whole_clique_does() {
    let mut solver = solver(vec![Domain::range(1, 12); 12]);
    let parts = all_different(0..12);
    let guards = parts.iter().map(|_| solver.selector()).collect_vec();
    solver.require_all_if(guards.iter().copied().zip(&parts));
    let no_five = (0..12).map(|at| !solver.has_value(VarId(at), 5)).collect_vec();
    assert!(matches!(solver.solve(&[&guards[..], &no_five].concat(), 5), Verdict::Impossible(_)));
    assert!(matches!(solver.solve(&[&guards[1..], &no_five].concat(), PLENTY), Verdict::Found(_)));
}

#[test]
fn a_shrunk_core_has_nothing_to_spare() {
    let mut solver = solver(vec![Domain::range(0, 1000); 4]);
    let less = [(0, 3), (0, 1), (3, 2), (1, 2), (2, 0)];
    let less = less.map(|(a, b)| solver.condition(&Term::compare(CompareOp::Lt, var(a), var(b))));
    let core = solver.shrink(&less[..4], &less[4..], PLENTY);
    assert!(core.is_minimal);
    assert!(core.conditions == [less[0], less[2]] || core.conditions == [less[1], less[3]], "{core:?}");
}

#[test]
fn seeds_vary_the_solution_and_repeat_it() {
    for high in [9, 10_000] {
        let solution = |seed| {
            let mut solver = Solver::new(vec![Domain::range(0, high); 3], seed, Stop::default());
            solver.require_all(&all_different(0..3));
            format!("{:?}", solver.solve(&[], PLENTY))
        };
        assert_eq!(solution(1), solution(1));
        assert!((0..40).map(solution).unique().count() > 30);
    }
}

#[test]
fn a_raised_flag_or_a_huge_term_gives_unknown() {
    let stop = Stop::default();
    let mut stopped = Solver::new(vec![Domain::range(1, 9); 2], 0, stop.clone());
    stop.raise();
    stopped.require_all(&all_different(0..2));
    assert_eq!(stopped.solve(&[], PLENTY), Verdict::Unknown);

    let mut flooded = solver(vec![Domain::range(0, 1_000_000); 20_001]);
    let products = (0..20_000).map(|at| arith(ArithOp::Mul, var(at), var(at + 1)));
    flooded.require(&Term::compare(CompareOp::Eq, Term::Fold(FoldOp::Sum, products.collect()), Term::Int(12_345)));
    assert_eq!(flooded.solve(&[], PLENTY), Verdict::Unknown);
}

/// By trying every assignment.
fn all_solutions(model: &Model) -> Vec<Vec<Value>> {
    let parts = model.known.iter().flat_map(|item| &item.parts).collect_vec();
    let all = model.variables.iter().map(|variable| variable.domain.values()).multi_cartesian_product();
    all.filter(|values| parts.iter().all(|part| part.term.holds(&|var| values[var.index()]))).collect()
}

impl Generator {
    fn weighted_sum(&mut self, length: usize) -> String {
        (1..=length).map(|at| format!("({}) * x[{at}]", self.0.random_range(-90..90))).join(" + ")
    }

    fn test_of_a_sum(&mut self, length: usize) -> String {
        let op = self.pick(&["<=", "<", ">=", ">", "!=", "="]);
        format!("{} {op} {}", self.weighted_sum(length), self.0.random_range(-150..150))
    }

    /// Its variables are `x`, and it has an objective.
    fn model_for_propagators(&mut self) -> String {
        let mut text = match self.0.random_range(0..4) {
            0 => {
                let [a, b, c] = [(); 3].map(|()| self.test_of_a_sum(6));
                format!("array[1..6] of var {{-2, 0, 1, 3}}: x; constraint ({a}) /\\ (({b}) <-> ({c}));")
            }
            1 => {
                let (total, test) = (self.weighted_sum(5), self.test_of_a_sum(5));
                format!("array[1..5] of var 0..4: x; constraint abs({total}) mod 7 < 3 \\/ {test};")
            }
            2 => {
                let mut list = |options: &[&str]| (0..5).map(|_| self.pick(options)).join(", ");
                let (durations, needs) = (list(&["0", "1", "2", "3", "x[6]"]), list(&["0", "1", "1", "2", "x[6]"]));
                let capacity = self.pick(&["2", "3", "x[6] + 1"]);
                format!(
                    "array[1..6] of var 0..3: x; constraint cumulative(x[1..5], [{durations}], [{needs}], {capacity});"
                )
            }
            _ => {
                let terms = (0..7).map(|at| format!("x[{}] + ({})", at % 5 + 1, self.0.random_range(-2..3))).join(", ");
                format!("array[1..5] of var 0..4: x; constraint alldifferent([{terms}]);")
            }
        };
        text += &format!("solve minimize {};", self.weighted_sum(5));
        text
    }
}

#[test]
fn propagators_and_whole_globals_give_exactly_the_evaluators_solutions_and_optimum() {
    let mut solvable = 0;
    for seed in 0..60 {
        let text = Generator(Pcg64Mcg::seed_from_u64(seed)).model_for_propagators();
        let model = Model::of_text(&text);
        let expected = all_solutions(&model);
        assert_eq!(Solutions::new(Problem::of(&model)).map(Result::unwrap).sorted().collect_vec(), expected, "{text}");

        let cost = &model.goal.as_ref().unwrap().term;
        let cost_of = |values: &Vec<Value>| cost.value(&|var| values[var.index()]);
        let best = minimise(&Problem::of(&model), cost, u64::MAX, &Stop::default()).unwrap();
        assert!(best.as_ref().is_none_or(|best| best.is_proved), "{text}");
        assert_eq!(best.map(|best| cost_of(&best.values)), expected.iter().map(cost_of).min(), "{text}");
        solvable += usize::from(!expected.is_empty());
    }
    assert!(solvable > 30);
}

#[test]
fn sums_that_are_switched_on_and_off_give_true_verdicts_and_cores() {
    for seed in 0..40 {
        let mut random = Generator(Pcg64Mcg::seed_from_u64(seed));
        let items = (0..6).map(|_| format!("constraint {};", random.test_of_a_sum(5))).join(" ");
        let model = Model::of_text(&format!("array[1..5] of var -2..2: x; {items}"));
        let terms = model.known.iter().map(|item| &item.parts[0].term).collect_vec();
        let all = (0..5).map(|_| -2..=2).multi_cartesian_product().collect_vec();
        let mut solver = Solver::new(vec![Domain::range(-2, 2); 5], seed, Stop::default());
        let mut stated = Vec::new();
        for term in terms {
            stated.push((solver.condition(term), term));
            let chosen = stated.iter().map(|&(on, term)| (on, term, random.pick(&[true, false]))).collect_vec();
            let assumed = |&(on, _, holds): &(Condition, &Term, bool)| if holds { on } else { !on };
            // A solution is checked by the solver itself, in a debug build.
            if let Verdict::Impossible(core) = solver.solve(&chosen.iter().map(assumed).collect_vec(), PLENTY) {
                let core = chosen.iter().filter(|it| core.contains(&assumed(it))).collect_vec();
                let meets = |values: &Vec<Value>| core.iter().all(|it| it.1.holds(&|var| values[var.index()]) == it.2);
                assert!(!all.iter().any(meets), "seed {seed}");
            }
        }
    }
}

#[test]
fn wide_variables_that_equations_define_get_their_values() {
    let model = Model::of_text(
        "array[1..3] of var 1..3: x; var 0..900000: a; var 0..900000: b;
         constraint b = a + 7 * x[1] /\\ a = 100000 * x[2] + x[3] /\\ a = b - 14 /\\ a * x[3] < 500000;",
    );
    let found = Solutions::new(Problem::of(&model)).map(|values| values.unwrap()[3..].to_vec()).sorted().collect_vec();
    let expected = [100_001, 100_002, 100_003, 200_001, 200_002, 300_001].map(|a| vec![a, a + 14]);
    assert_eq!(found, expected);
}

#[test]
fn a_limit_on_the_effort_ends_a_search_until_more_is_allowed() {
    let model = Model::of_text("array[1..9] of var 1..8: x;");
    let mut solver = Solver::new(vec![Domain::range(1, 8); 9], 0, Stop::default());
    let switch = solver.selector();
    model.ground("alldifferent(x)").unwrap().iter().for_each(|part| solver.require_if(switch, &part.term));
    let start = solver.effort();
    solver.allow(2_000);
    assert_eq!(solver.solve(&[switch], u64::MAX), Verdict::Unknown);
    assert!(solver.is_out_of_effort() && solver.effort() - start < 3_000, "{}", solver.effort() - start);
    solver.allow(2_000);
    assert!(matches!(solver.solve(&[!switch], 100), Verdict::Found(_)));
}
