//! Tests plans, such as a rota made by hand, against a model, and finds the values at fault.

use itertools::Itertools;

use super::Options;
use super::network::{Allowance, Network};
use crate::basis::Sketch;
use crate::model::{CompareOp, Constraint, Example, FoldOp, Model, Place, Term, Value, VarId};
use crate::solver::{Condition, Solver, Stop, Verdict};

/// The work for telling which values matter grows with the square of a constraint's size.
const LARGEST_NARROWED_SCOPE: usize = 400;
/// Further breaches of one item are counted, but nobody reads their values.
const EXPLAINED_PER_ITEM: usize = 100;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Breach {
    /// The plan's position among those tested.
    pub plan: usize,
    /// Of the item.
    pub place: Place,
    /// The variables whose values are at fault, ascending.
    pub culprits: Vec<VarId>,
    pub cause: Cause,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    /// For a limit on a count or a sum, with words such as `the count of night is 4, and must be at most 3`.
    Broken(Option<String>),
    /// The plan is partial, and no solution has its values.
    NoCompletion,
    Undecided,
}

/// Every part of `model` that each of `plans` breaks.
pub fn test<'e>(model: &Sketch, plans: impl Iterator<Item = &'e Example>, options: Options) -> Vec<Breach> {
    let stop = Stop::default();
    let network = Network::new(model, &stop);
    let mut completion = None;
    let mut counts = vec![0; network.items.len()];
    let mut breaches = Vec::new();
    for (plan, example) in plans.enumerate() {
        let before = breaches.len();
        for (item, count) in network.items.iter().zip(&mut counts) {
            for part in item.parts.iter().filter(|part| example.breaks(part)) {
                *count += 1;
                let culprits = if *count <= EXPLAINED_PER_ITEM { culprits(model, example, part) } else { Vec::new() };
                breaches.push(Breach {
                    plan,
                    place: item.place,
                    culprits,
                    cause: Cause::Broken(figure(model, example, part)),
                });
            }
        }
        if breaches.len() == before && example.len() < model.variables.len() {
            let completion = completion.get_or_insert_with(|| Completion::new(&network, options));
            breaches.extend(completion.attempt(plan, example));
        }
    }
    breaches
}

/// Variables of a broken `part` whose values in `example` break it, whatever the others are.
pub fn culprits(model: &Model, example: &Example, part: &Constraint) -> Vec<VarId> {
    let scope = &part.scope;
    if scope.len() > LARGEST_NARROWED_SCOPE {
        return scope.clone();
    }
    let free = |var: VarId| model.variables[var.index()].domain.bounds().unwrap_or_default();
    let fixed = |var: VarId| example.get(var).map_or_else(|| free(var), |value| (value, value));
    let mut bounds: Vec<(Value, Value)> = scope.iter().map(|&var| fixed(var)).collect();
    let estimate = |term: &Term, bounds: &[(Value, Value)]| {
        term.estimate(&|var| scope.binary_search(&var).map_or_else(|_| free(var), |at| bounds[at]))
    };
    // Of a limit that is passed, every value that adds to the excess is shown, since any of them could be changed.
    let quantity = limit(part).map(|(op, quantity, bound)| {
        let whole = estimate(quantity, &bounds);
        (quantity, op == CompareOp::Le || op == CompareOp::Eq && whole.low > bound, whole)
    });
    let is_still_broken = |bounds: &[(Value, Value)]| match quantity {
        Some((quantity, true, whole)) => estimate(quantity, bounds).low >= whole.low,
        Some((quantity, false, whole)) => estimate(quantity, bounds).high <= whole.high,
        None => estimate(&part.term, bounds).never_holds(),
    };
    let mut culprits = Vec::new();
    for (at, &var) in scope.iter().enumerate().filter(|&(_, &var)| example.get(var).is_some()) {
        bounds[at] = free(var);
        if !is_still_broken(&bounds) {
            bounds[at] = fixed(var);
            culprits.push(var);
        }
    }
    if culprits.is_empty() { example.restricted_to(scope).vars().collect() } else { culprits }
}

/// `part` as a sum that is at most, at least or exactly a number.
fn limit(part: &Constraint) -> Option<(CompareOp, &Term, Value)> {
    let Term::Compare(op, left, right) = part.term.unshared() else { return None };
    let (quantity, bound, is_turned) = match (left.constant(), right.constant()) {
        (None, Some(bound)) => (left.unshared(), bound, false),
        (Some(bound), None) => (right.unshared(), bound, true),
        _ => return None,
    };
    let (op, bound) = match (op, is_turned) {
        (CompareOp::Le, false) | (CompareOp::Ge, true) => (CompareOp::Le, bound),
        (CompareOp::Lt, false) | (CompareOp::Gt, true) => (CompareOp::Le, bound - 1),
        (CompareOp::Ge, false) | (CompareOp::Le, true) => (CompareOp::Ge, bound),
        (CompareOp::Gt, false) | (CompareOp::Lt, true) => (CompareOp::Ge, bound + 1),
        (CompareOp::Eq, _) => (CompareOp::Eq, bound),
        (CompareOp::Ne, _) => return None,
    };
    matches!(quantity, Term::Fold(FoldOp::Sum, _) | Term::Arith(..)).then_some((op, quantity, bound))
}

fn figure(model: &Model, example: &Example, part: &Constraint) -> Option<String> {
    let (op, quantity, bound) = limit(part)?;
    let value = quantity.value(&|var| example.get(var).unwrap_or_default())?;
    let relation = match op {
        CompareOp::Le => "at most ",
        CompareOp::Ge => "at least ",
        _ => "",
    };
    let subject = match counted_value(model, quantity) {
        Some(counted) => format!("the count of {counted}"),
        None if matches!(quantity, Term::Fold(..)) || part.scope.len() > 2 => "the total".to_owned(),
        None => format!("`{}`", model.text(quantity)),
    };
    Some(format!("{subject} is {value}, and must be {relation}{bound}"))
}

/// The value that `quantity` counts among some variables.
fn counted_value(model: &Model, quantity: &Term) -> Option<String> {
    let Term::Fold(FoldOp::Sum, terms) = quantity else { return None };
    let tested = terms.iter().map(|term| match term.unshared() {
        Term::Compare(CompareOp::Eq, left, right) if let Term::Var(var) = **left => {
            Some((model.variables[var.index()].kind, right.constant()?))
        }
        _ => None,
    });
    let (kind, value) = tested.dedup().exactly_one().ok()??;
    Some(model.value_text(kind, value))
}

/// Fills in partial plans.
struct Completion<'a> {
    network: &'a Network<'a>,
    solver: Solver,
    /// One for each item.
    switches: Vec<Condition>,
    allowance: Allowance,
    work: u64,
}

impl<'a> Completion<'a> {
    fn new(network: &'a Network<'a>, options: Options) -> Self {
        let (solver, switches) = network.switched(&network.items.iter().map(|item| &item.parts[..]).collect_vec());
        let work = options.work();
        Self { network, allowance: Allowance::new(&solver, work), solver, switches, work }
    }

    /// A breach of each item that stands in the way.
    fn attempt(&mut self, plan: usize, example: &Example) -> Vec<Breach> {
        let Self { network, solver, switches, allowance, work } = self;
        let values = example.pairs().iter().map(|&(var, value)| solver.has_value(var, value)).collect_vec();
        let core = match allowance.solve(solver, &[&switches[..], &values].concat(), *work / 4) {
            Verdict::Found(_) => return Vec::new(),
            Verdict::Impossible(core) => core,
            Verdict::Unknown => {
                return vec![Breach { plan, place: network.anchor(), culprits: Vec::new(), cause: Cause::Undecided }];
            }
        };
        let core = solver.shrink_with(&core, |solver, rest| allowance.solve(solver, rest, *work / 100)).conditions;
        let culprits =
            example.vars().zip(&values).filter(|(_, it)| core.contains(it)).map(|(var, _)| var).collect_vec();
        let items = network.items.iter().zip(switches).filter(|(_, switch)| core.contains(switch));
        // A whole plan still leaves the local variables of a `let` to the solver.
        let is_whole = example.len() == network.model.variables.iter().filter(|it| !it.is_hidden).count();
        let cause = if is_whole { Cause::Broken(None) } else { Cause::NoCompletion };
        let breach = |place| Breach { plan, place, culprits: culprits.clone(), cause: cause.clone() };
        items.map(|(item, _)| breach(item.place)).collect()
    }
}
