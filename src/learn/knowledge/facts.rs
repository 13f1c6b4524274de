//! Constraints that hold without being candidates: the model's own, and those typed into answers.

use crate::learn::board::{Board, Domains};
use crate::learn::lookahead::may_hold;
use crate::model::{Constraint, Example, Model, VarId};

/// With fewer variables, a person judges a constraint only when all of them are shown.
const WIDE: usize = 3;

pub struct Facts {
    /// The known ones first.
    pub all: Vec<Constraint>,
    known_count: usize,
    containing: Vec<Vec<usize>>,
    wide: Vec<Vec<usize>>,
    without_variables: Vec<usize>,
}

impl Facts {
    pub fn new(model: &Model) -> Self {
        let by_variable = vec![Vec::new(); model.variables.len()];
        let mut facts = Self {
            all: Vec::new(),
            known_count: 0,
            containing: by_variable.clone(),
            wide: by_variable,
            without_variables: Vec::new(),
        };
        model.known.iter().flat_map(|item| &item.parts).for_each(|part| facts.add(part.clone()));
        facts.known_count = facts.all.len();
        facts
    }

    pub fn add(&mut self, fact: Constraint) {
        let id = self.all.len();
        for var in &fact.scope {
            self.containing[var.index()].push(id);
            if fact.scope.len() >= WIDE {
                self.wide[var.index()].push(id);
            }
        }
        if fact.scope.is_empty() {
            self.without_variables.push(id);
        }
        self.all.push(fact);
    }

    pub fn typed(&self) -> &[Constraint] {
        &self.all[self.known_count..]
    }

    pub fn contains(&self, constraint: &Constraint) -> bool {
        self.within(&constraint.scope).any(|fact| fact == constraint)
    }

    pub fn containing(&self, var: VarId) -> impl Iterator<Item = &Constraint> {
        self.containing[var.index()].iter().map(|&id| &self.all[id])
    }

    /// Those whose variables are all among `vars`, which are ascending.
    pub fn within<'a, 'v>(&'a self, vars: &'v [VarId]) -> impl Iterator<Item = &'a Constraint> + use<'a, 'v> {
        self.starting_in(vars.iter().copied()).filter(|fact| super::is_subset(&fact.scope, vars))
    }

    pub fn is_broken_by(&self, example: &Example, board: &Board) -> bool {
        self.starting_in(example.vars()).any(|fact| board.breaks(fact))
    }

    fn starting_in(&self, vars: impl Iterator<Item = VarId>) -> impl Iterator<Item = &Constraint> {
        let anchored = vars.flat_map(move |var| self.containing(var).filter(move |fact| fact.scope[0] == var));
        self.without_variables.iter().map(|&id| &self.all[id]).chain(anchored)
    }

    /// Whether the wide facts on `var` can still be met.
    pub fn leave_room(&self, var: VarId, board: &Board, domains: &Domains<'_>) -> bool {
        self.wide[var.index()].iter().all(|&id| may_hold(&self.all[id], board, domains))
    }
}
