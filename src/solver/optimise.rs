//! The best solution, by asking for ever better ones.

use super::{Problem, Stop, TooLarge, Verdict};
use crate::model::{CompareOp, Term, Value};

/// The conflicts that a request for a large improvement may take, before a smaller one is tried.
const CONFLICTS_FOR_A_LEAP: u64 = 500;
/// The effort is looked at after this many.
const CONFLICTS_IN_A_ROUND: u64 = 5_000;

pub struct Best {
    pub values: Vec<Value>,
    /// Whether there is none better.
    pub is_proved: bool,
}

/// The solution with the least `cost`, which has to be defined in each. Once there is a first solution, the search
/// ends after `effort` more. `None` when there is no solution, or `stop` was raised before the first.
pub fn minimise(problem: &Problem<'_>, cost: &Term, effort: u64, stop: &Stop) -> Result<Option<Best>, TooLarge> {
    let mut solver = problem.solver(stop.clone());
    let mut values = match solver.solve(&[], u64::MAX) {
        Verdict::Found(values) => values,
        Verdict::Unknown if !stop.is_raised() => return Err(TooLarge),
        _ => return Ok(None),
    };
    let cost_of = |values: &[Value]| cost.value(&|var| values[var.index()]).unwrap_or_default();
    let at_most = |limit: Value| Term::compare(CompareOp::Le, cost.clone(), Term::Int(limit));
    let mut floor = cost.estimate(&|var| problem.domains[var.index()].bounds().unwrap_or_default()).low;
    let until = solver.effort().saturating_add(effort);
    // It doubles with each success, so that a wide range takes few steps.
    let mut leap: Value = 1;
    let mut required = Value::MAX;
    while floor < cost_of(&values) && solver.effort() < until && !solver.has_given_up() {
        let better = cost_of(&values) - 1;
        if better < required {
            solver.require(&at_most(better));
            required = better;
        }
        let wanted = (better - (leap - 1)).max(floor.midpoint(better));
        let verdict = if wanted == better {
            solver.solve(&[], CONFLICTS_IN_A_ROUND)
        } else {
            let switch = solver.selector();
            solver.require_if(switch, &at_most(wanted));
            let verdict = solver.solve(&[switch], CONFLICTS_FOR_A_LEAP);
            solver.require_any(&[!switch]);
            verdict
        };
        match verdict {
            Verdict::Found(found) => (values, leap) = (found, leap.saturating_mul(2).min(Value::MAX / 4)),
            Verdict::Impossible(core) if core.is_empty() => floor = better + 1,
            Verdict::Impossible(_) => floor = wanted + 1,
            Verdict::Unknown => leap = 1,
        }
    }
    Ok(Some(Best { is_proved: floor >= cost_of(&values), values }))
}
