//! A whole model, prepared for one long search.

use rustc_hash::FxHashMap;

use super::encode::{Encoder, Purpose};
use super::{Solver, Stop};
use crate::model::{CompareOp, Domain, Item, Model, Term, VarId, tighten};

/// A variable with more values is replaced by what an equation says it is.
const MOST_VALUES_KEPT: u64 = 1_000;
/// These bound how deep the definitions can nest.
const MOST_DEFINITIONS: usize = 300;
const HIGHEST_DEFINITION: usize = 30;

#[derive(Clone)]
pub struct Problem<'m> {
    pub(super) domains: Vec<Domain>,
    /// The variables by which solutions are told apart.
    pub(super) shown: Vec<VarId>,
    items: Vec<&'m Item>,
}

impl<'m> Problem<'m> {
    pub fn of(model: &'m Model) -> Self {
        let domains = model.variables.iter().map(|variable| variable.domain.clone()).collect();
        let mut problem = Self::new(domains, model.known.iter().chain(&model.learned).collect());
        problem.shown.retain(|var| !model.variables[var.index()].is_hidden);
        problem
    }

    pub fn new(mut domains: Vec<Domain>, items: Vec<&'m Item>) -> Self {
        let is_wide: Vec<bool> = domains.iter().map(|domain| domain.size() > 64).collect();
        tighten(&mut domains, &is_wide, &items);
        Self { shown: (0..domains.len() as u32).map(VarId).collect(), domains, items }
    }

    /// With all the constraints required.
    pub fn solver(&self, stop: Stop) -> Solver {
        let mut encoder = Encoder::new(self.domains.clone(), 0, stop, Purpose::OneSearch);
        encoder.define(self.definitions());
        let mut solver = Solver { encoder, promises: FxHashMap::default() };
        solver.require_items(self.items.iter().copied());
        solver
    }

    /// Equations such as `total = sum(…)`, none of which leads back to its own variable.
    fn definitions(&self) -> FxHashMap<VarId, Term> {
        let mut found: FxHashMap<VarId, (Term, Vec<VarId>)> = FxHashMap::default();
        for part in self.items.iter().flat_map(|item| &item.parts) {
            let Term::Compare(CompareOp::Eq, left, right) = part.term.unshared() else { continue };
            for (side, value) in [(left, right), (right, left)] {
                if let Term::Var(var) = **side
                    && self.domains[var.index()].size() > MOST_VALUES_KEPT
                    && found.len() < MOST_DEFINITIONS
                    && !found.contains_key(&var)
                    && value.size_and_height().1 <= HIGHEST_DEFINITION
                    && !leads_to(value.scope(), var, &found)
                {
                    found.insert(var, ((**value).clone(), value.scope()));
                    break;
                }
            }
        }
        found.into_iter().map(|(var, (term, _))| (var, term)).collect()
    }
}

fn leads_to(mut pending: Vec<VarId>, target: VarId, definitions: &FxHashMap<VarId, (Term, Vec<VarId>)>) -> bool {
    let mut seen = Vec::new();
    while let Some(var) = pending.pop() {
        if var == target {
            return true;
        }
        if let Some((_, scope)) = definitions.get(&var).filter(|_| !seen.contains(&var)) {
            seen.push(var);
            pending.extend(scope);
        }
    }
    false
}
