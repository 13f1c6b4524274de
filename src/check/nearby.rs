//! Shows constraints to be needed without a solver: a small change to a solution often breaks one and no other.

use crate::model::{Constraint, Item, Model, Value, VarId};

/// The most work for one item, in variables looked at.
const MAX_STEPS: usize = 20_000;
/// The most values that are tried for one variable, besides those next to the values in its part.
const SPREAD: u64 = 16;

/// The most changes for one item whose side effects are mended.
const MOST_MENDED: usize = 64;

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
                break;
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
        let mut steps = 0;
        let changes = item.parts.iter().flat_map(|part| self.changes(part).map(move |change| (part, change)));
        let mut single = changes.filter(|(_, [one, other])| one == other).take(MOST_MENDED);
        single.any(|(part, [change, _])| self.can_be_mended(at, part, change, &mut steps))
    }

    /// Whether `change` breaks `part`, and each other part that it breaks is mended by one more variable.
    fn can_be_mended(&self, at: usize, part: &Constraint, change: (VarId, Value), steps: &mut usize) -> bool {
        let mut holds = |part: &Constraint, changed: &[(VarId, Value)]| {
            *steps += part.scope.len();
            let value_of =
                |var: VarId| changed.iter().rfind(|it| it.0 == var).map_or(self.solution[var.index()], |it| it.1);
            (*steps <= MAX_STEPS).then(|| part.term.holds(&value_of))
        };
        let others_on = |var: VarId| self.parts_on[var.index()].iter().filter(|it| it.0 != at).map(|it| it.1);
        let mut changed = vec![change];
        holds(part, &changed) == Some(false)
            && others_on(change.0).all(|other| {
                let free = other.scope.iter().filter(|var| !part.scope.contains(var));
                let values = |&var: &VarId| self.spread(var).map(move |value| (var, value));
                holds(other, &changed) == Some(true)
                    || free.flat_map(values).any(|further| {
                        changed.push(further);
                        let is_mended = others_on(further.0).all(|it| holds(it, &changed) == Some(true));
                        changed.truncate(changed.len() - usize::from(!is_mended));
                        is_mended
                    })
            })
    }

    /// Values from all over the domain.
    fn spread(&self, var: VarId) -> impl Iterator<Item = Value> {
        let domain = &self.model.variables[var.index()].domain;
        let last = domain.size() - 1;
        (0..=last).step_by((last / SPREAD + 1) as usize).chain([last]).filter_map(|rank| domain.nth(rank))
    }

    /// Gives a variable of `part` another value, or swaps its value with a neighbour's.
    fn changes(&self, part: &Constraint) -> impl Iterator<Item = Change> {
        let domain = |var: VarId| &self.model.variables[var.index()].domain;
        let value = |var: VarId| self.solution[var.index()];
        let changes = part.scope.iter().flat_map(move |&var| {
            let close =
                part.scope.iter().take(4).flat_map(move |&it| [0, -1, 1].map(|by| value(it).saturating_add(by)));
            let neighbours = self.parts_on[var.index()].iter().flat_map(|(_, part)| &part.scope);
            let swaps = neighbours.filter(move |&&it| it != var).map(move |&it| [(var, value(it)), (it, value(var))]);
            close.chain(self.spread(var)).map(move |value| [(var, value); 2]).chain(swaps)
        });
        changes.filter(move |change| change.iter().all(|&(var, value)| domain(var).contains(value)))
    }
}
