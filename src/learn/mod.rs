//! What the answers so far imply, and what to ask next.

mod dialogue;

pub use dialogue::*;

use crate::model::{CandidateId, Constraint, Model};
use crate::solver::Stop;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    #[default]
    Guided,
    Cutoff,
    Basic,
}

#[derive(Clone, Debug)]
pub struct Options {
    pub strategy: Strategy,
    pub rules: bool,
    pub seed: u64,
    /// The most variables in an example, unless one candidate alone has more.
    pub max_size: Option<usize>,
    /// The solver's budget for one question, in conflicts. Each strategy has its own default.
    pub cutoff: Option<u64>,
    pub spot_checks: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { strategy: Strategy::default(), rules: false, seed: 0, max_size: None, cutoff: None, spot_checks: 4 }
    }
}

/// Everything that follows from a model and its answers. `learned` items in the model prove nothing.
pub struct Knowledge<'m> {
    model: &'m Model,
}

impl<'m> Knowledge<'m> {
    /// Takes in the model's known constraints and examples, and then `records`.
    pub fn new(_model: &'m Model, _records: &[Record], _stop: &Stop) -> Self {
        todo!()
    }

    pub fn status(&self, _candidate: CandidateId) -> Status {
        todo!()
    }

    pub fn open_count(&self) -> usize {
        todo!()
    }

    /// Changes whenever `learned` may have.
    pub fn revision(&self) -> u64 {
        todo!()
    }

    pub fn learned(&self) -> Learned {
        todo!()
    }

    /// The records that force `parts` of a `learned` item. Taking back the no-answers and accepted rules among
    /// them reopens it.
    pub fn reasons(&self, _parts: &[Constraint]) -> Vec<Record> {
        todo!()
    }

    /// Whether the answers leave no question, spot checks aside. `None` when the effort ran out.
    pub fn is_complete(&mut self) -> Option<bool> {
        todo!()
    }
}

pub struct Outcome<'m> {
    pub ending: Ending,
    pub knowledge: Knowledge<'m>,
}

/// Asks `oracle` until `records` and its answers settle every candidate.
pub fn learn<'m>(
    _model: &'m Model,
    _records: &[Record],
    _options: &Options,
    _oracle: &mut dyn Oracle,
    _stop: &Stop,
) -> Outcome<'m> {
    todo!()
}
