//! Whether the result has a solution, and which of its constraints are to blame if not.

use itertools::Itertools;

use super::Knowledge;
use super::knowledge::Statement;
use super::model_solver::{Completion, ModelSolver};
use crate::basis::CandidateId;
use crate::learn::tuning::listed::CLASH_CONFLICTS;
use crate::model::Example;
use crate::solver::{Solver, Verdict};

/// Constraints that cannot hold together, as few as the solver finds.
#[derive(Default)]
pub struct Clash {
    /// Those that were learned.
    pub candidates: Vec<CandidateId>,
    /// All of them, the known and the typed ones too.
    pub texts: Vec<String>,
}

impl Clash {
    /// `None` if there is a solution, or the solver cannot tell.
    pub fn find(knowledge: &Knowledge<'_>) -> Option<Self> {
        let model = knowledge.model;
        let has_accepted_solution = knowledge.history().statements(model).any(
            |(_, said)| matches!(said, Statement::Accepted { example, except: [] } if example.len() == model.variables.len()),
        );
        let search = || ModelSolver::new(knowledge, 0).complete(knowledge, None, &Example::default(), CLASH_CONFLICTS);
        (!has_accepted_solution && matches!(search(), Completion::Impossible(_))).then(|| Self::narrowed(knowledge))
    }

    fn narrowed(knowledge: &Knowledge<'_>) -> Self {
        let held = knowledge.held().iter().map(|&id| (Some(id), knowledge.index().basis.constraint(id)));
        let all = knowledge.facts().all.iter().map(|fact| (None, fact.clone())).chain(held).collect_vec();
        let mut solver: Solver = knowledge.solver(0);
        let switches = all.iter().map(|_| solver.selector()).collect_vec();
        solver.require_all_if(switches.iter().copied().zip(all.iter().map(|(_, constraint)| constraint)));
        let core = match solver.solve(&switches, CLASH_CONFLICTS) {
            Verdict::Impossible(core) => {
                solver.shrink(&core, &[], CLASH_CONFLICTS / core.len().max(1) as u64).conditions
            }
            _ => switches.clone(),
        };
        let mut clash = Self::default();
        for ((id, constraint), _) in all.iter().zip(&switches).filter(|(_, switch)| core.contains(switch)) {
            clash.candidates.extend(id);
            clash.texts.push(knowledge.model.text(&constraint.term));
        }
        clash
    }
}
