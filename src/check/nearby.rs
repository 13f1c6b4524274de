//! Shows constraints to be needed without a solver: a small change to a solution often breaks one and no other.

use crate::model::{Constraint, Item, Model, Value, VarId};

/// The most work for one item, in variables looked at.
const MAX_STEPS: usize = 20_000;
/// The most values that are tried for one variable, besides those next to the values in its part.
const SPREAD: u64 = 16;

pub struct Nearby<'m> {
    model: &'m Model,
    solution: Vec<Value>,
    /// The parts of known items on each variable, with the index of the item.
    parts_on: Vec<Vec<(usize, &'m Constraint)>>,
}

/// New values for two variables, which may be the same one.
type Change = [(VarId, Value); 2];

impl<'m> Nearby<'m> {
    pub fn new(model: &'m Model, solution: Vec<Value>) -> Self {
        let mut parts_on = vec![Vec::new(); solution.len()];
        for (at, item) in model.known.iter().enumerate() {
            for part in &item.parts {
                part.scope.iter().for_each(|var| parts_on[var.index()].push((at, part)));
            }
        }
        Self { model, solution, parts_on }
    }

    /// Whether some change breaks `item` and no known item but the one with index `at`. `false` proves nothing.
    pub fn breaks_alone(&self, at: usize, item: &Item) -> bool {
        let mut steps = 0;
        for (part, change) in item.parts.iter().flat_map(|part| self.changes(part).map(move |change| (part, change))) {
            if steps > MAX_STEPS {
                return false;
            }
            let value_of =
                |var: VarId| change.iter().find(|it| it.0 == var).map_or(self.solution[var.index()], |it| it.1);
            let mut holds = |part: &Constraint| {
                steps += part.scope.len();
                part.term.holds(&value_of)
            };
            let mut others = change.iter().flat_map(|(var, _)| &self.parts_on[var.index()]).filter(|it| it.0 != at);
            if !holds(part) && others.all(|(_, other)| holds(other)) {
                return true;
            }
        }
        false
    }

    /// Gives a variable of `part` another value, or swaps its value with a neighbour's.
    fn changes(&self, part: &Constraint) -> impl Iterator<Item = Change> {
        let domain = |var: VarId| &self.model.variables[var.index()].domain;
        let value = |var: VarId| self.solution[var.index()];
        let changes = part.scope.iter().flat_map(move |&var| {
            let last = domain(var).size() - 1;
            let spread = (0..=last).step_by((last / SPREAD + 1) as usize).chain([last]);
            let spread = spread.filter_map(move |rank| domain(var).nth(rank));
            let close =
                part.scope.iter().take(4).flat_map(move |&it| [0, -1, 1].map(|by| value(it).saturating_add(by)));
            let neighbours = self.parts_on[var.index()].iter().flat_map(|(_, part)| &part.scope);
            let swaps = neighbours.filter(move |&&it| it != var).map(move |&it| [(var, value(it)), (it, value(var))]);
            close.chain(spread).map(move |value| [(var, value); 2]).chain(swaps)
        });
        changes.filter(move |change| change.iter().all(|&(var, value)| domain(var).contains(value)))
    }
}
