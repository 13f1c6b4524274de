//! Constraints that hold without being candidates: the model's own, and those typed into answers.

use itertools::Itertools;

use crate::learn::assignment::{Assignment, Domains};
use crate::learn::index::WIDE;
use crate::model::{Constraint, Example, FoldOp, Model, Term, VarId};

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
        let is_shown = |part: &&Constraint| part.scope.iter().all(|var| !model.variables[var.index()].is_hidden);
        for item in &model.known {
            let (shown, hidden): (Vec<_>, Vec<_>) = item.parts.iter().partition(is_shown);
            shown.into_iter().for_each(|part| facts.add(part.clone()));
            if !hidden.is_empty() {
                // No example has their hidden variables, so these parts can only be doomed, and only together.
                let whole = Term::Fold(FoldOp::All, hidden.into_iter().map(|part| part.term.clone()).collect());
                facts.insert(Constraint::new(whole), true);
            }
        }
        facts.known_count = facts.all.len();
        facts
    }

    pub fn add(&mut self, fact: Constraint) {
        let is_wide = fact.scope.len() >= WIDE;
        self.insert(fact, is_wide);
    }

    fn insert(&mut self, fact: Constraint, is_wide: bool) {
        let id = self.all.len();
        for var in &fact.scope {
            self.containing[var.index()].push(id);
            if is_wide {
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

    pub fn is_broken_by(&self, example: &Example, assignment: &Assignment) -> bool {
        self.starting_in(example.vars()).any(|fact| assignment.breaks(fact))
    }

    fn starting_in(&self, vars: impl Iterator<Item = VarId>) -> impl Iterator<Item = &Constraint> {
        let anchored = vars.flat_map(move |var| self.containing(var).filter(move |fact| fact.scope[0] == var));
        self.without_variables.iter().map(|&id| &self.all[id]).chain(anchored)
    }

    /// The wide facts on some of `vars` that `assignment` dooms.
    pub fn doomed<'a>(
        &'a self,
        vars: impl Iterator<Item = VarId> + 'a,
        assignment: &'a Assignment,
        domains: &'a Domains<'_>,
    ) -> impl Iterator<Item = &'a Constraint> {
        let wide = vars.flat_map(|var| &self.wide[var.index()]).unique().map(|&id| &self.all[id]);
        wide.filter(|fact| assignment.dooms(fact, domains))
    }
}
