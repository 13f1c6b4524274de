//! A model's constraints, arranged for the checks, and the budget that the checks share out.

use crate::basis::Sketch;
use crate::model::{Constraint, Example, Item, Place, Value, VarId};
use crate::solver::{Condition, Solver, Stop, Verdict};

pub struct Network<'m> {
    pub model: &'m Sketch,
    pub stop: &'m Stop,
    /// The known items, then the learned ones.
    pub items: Vec<&'m Item>,
    /// Each part with the index of its item, under its first variable.
    starting_at: Vec<Vec<(usize, &'m Constraint)>>,
}

impl<'m> Network<'m> {
    pub fn new(model: &'m Sketch, stop: &'m Stop) -> Self {
        let items: Vec<_> = model.known.iter().chain(&model.learned).collect();
        let mut starting_at = vec![Vec::new(); model.variables.len()];
        for (index, item) in items.iter().enumerate() {
            for part in &item.parts {
                if let Some(first) = part.scope.first() {
                    starting_at[first.index()].push((index, part));
                }
            }
        }
        Self { model, stop, items, starting_at }
    }

    pub fn parts(&self) -> impl Iterator<Item = &'m Constraint> {
        self.items.iter().flat_map(|item| &item.parts)
    }

    /// The parts with no variable outside `vars`, which is ascending.
    pub fn parts_within(&self, vars: &[VarId]) -> impl Iterator<Item = &'m Constraint> {
        let starting = vars.iter().flat_map(|var| &self.starting_at[var.index()]).map(|&(_, part)| part);
        starting.filter(|part| part.scope.iter().all(|var| vars.binary_search(var).is_ok()))
    }

    /// A part that `example` breaks, with the index of its item.
    pub fn broken_by(&self, example: &Example) -> Option<(usize, &'m Constraint)> {
        let mut parts = example.vars().flat_map(|var| &self.starting_at[var.index()]);
        parts.find(|(_, part)| example.breaks(part)).copied()
    }

    pub fn is_solution(&self, values: &[Value]) -> bool {
        self.parts().all(|part| part.term.holds(&|var| values[var.index()]))
    }

    /// A solver for the model's variables, with no constraints yet.
    pub fn solver(&self) -> Solver {
        Solver::new(self.model.variables.iter().map(|variable| variable.domain.clone()).collect(), 0, self.stop.clone())
    }

    /// A solver with a switch for each group of parts.
    pub fn switched(&self, groups: &[&[Constraint]]) -> (Solver, Vec<Condition>) {
        let mut solver = self.solver();
        let switches: Vec<_> = groups.iter().map(|_| solver.selector()).collect();
        let guarded = switches.iter().zip(groups).flat_map(|(&on, parts)| parts.iter().map(move |part| (on, part)));
        solver.require_all_if(guarded);
        (solver, switches)
    }

    /// Where a finding about the whole model goes.
    pub fn anchor(&self) -> Place {
        let language = self.model.language.as_ref().map(|it| Place { file: it.file, span: it.keyword });
        language.or(self.model.arrays.first().map(|array| array.place)).unwrap_or_default()
    }
}

/// A condition under which one of `parts` is broken.
pub fn any_broken<'c>(solver: &mut Solver, parts: impl IntoIterator<Item = &'c Constraint>) -> Condition {
    let switch = solver.selector();
    let options: Vec<_> = parts.into_iter().map(|part| !solver.condition(&part.term)).chain([!switch]).collect();
    solver.require_any(&options);
    switch
}

/// The effort that one kind of check may take from one solver.
pub struct Allowance {
    until: u64,
}

impl Allowance {
    pub fn new(solver: &Solver, work: u64) -> Self {
        Self { until: solver.effort() + work }
    }

    pub fn left(&self, solver: &Solver) -> u64 {
        self.until.saturating_sub(solver.effort())
    }

    /// Spends about `share` at most. Conflicts differ too much in cost to be the budget, so the search goes in rounds.
    pub fn solve(&self, solver: &mut Solver, assumptions: &[Condition], share: u64) -> Verdict {
        let start = solver.effort();
        let until = self.until.min(start + share);
        let (mut conflicts, before) = (100, solver.conflicts());
        while solver.effort() < until && !solver.has_given_up() {
            match solver.solve(assumptions, conflicts) {
                Verdict::Unknown => {}
                verdict => return verdict,
            }
            let cost = (solver.effort() - start) / (solver.conflicts() - before).max(1);
            conflicts = (until.saturating_sub(solver.effort()) / cost.max(1)).clamp(100, conflicts * 4);
        }
        Verdict::Unknown
    }
}
