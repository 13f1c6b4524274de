//! The one structure that all strategies share: what follows from the model and the answers.
//!
//! A yes refutes the candidates that its example breaks. A no leaves a *doubt*: one of those it breaks holds. A
//! candidate is proved once every way to break it on its own variables is a no already.

mod absorb;
mod enumeration;
mod facts;
mod history;
mod linear;
mod local_solver;
mod neighbourhood;
mod reasons;

use std::cell::RefCell;
use std::collections::BTreeSet;

use rand::SeedableRng;
use rustc_hash::FxHashSet;

pub use facts::Facts;
pub use history::{History, Source, Statement};
pub use local_solver::LOCAL_CONFLICTS;
pub use neighbourhood::{Neighbourhood, Probe};

use super::board::Board;
use super::global::close_all_implied;
use super::index::{Index, Mask};
use super::{Answer, Learned, Question, Record, Rng, Status};
use crate::model::{CandidateId, Example, Model, ScopeId, VarId};
use crate::solver::Stop;
use local_solver::LocalSolvers;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Standing {
    Open,
    Refuted,
    Held,
    /// Follows from what holds within its own variables.
    Entailed,
    /// Follows from all that holds. The user may still accept a partial example that breaks it.
    Implied,
}

/// A no that nothing explains yet.
#[derive(Clone, Debug)]
pub(super) struct Doubt {
    /// Open and ascending. At least one of them holds.
    pub suspects: Vec<CandidateId>,
    /// The part of the example that has their variables.
    pub example: Example,
}

/// Everything that follows from a model and its answers. `learned` items in the model prove nothing.
pub struct Knowledge<'m> {
    pub(super) model: &'m Model,
    pub(super) index: Index<'m>,
    pub(super) history: History,
    pub(super) facts: Facts,
    pub(super) stop: Stop,
    standing: Vec<Standing>,
    /// By chunk.
    pub(super) open: Vec<Mask>,
    /// By chunk: held, entailed or implied. Examples keep to these, so that a no always has an open suspect.
    pub(super) holding: Vec<Mask>,
    /// By chunk: those that more than one yes has refuted.
    pub(super) refuted_twice: Vec<Mask>,
    /// In the order in which they were proved.
    pub(super) held: Vec<CandidateId>,
    pub(super) doubts: Vec<Doubt>,
    /// By variable, the open candidates on it.
    pub(super) degree: Vec<u32>,
    open_count: usize,
    revision: u64,
    /// Counts rebuilds, after which nothing derived from this structure is valid.
    pub(super) generation: u64,
    /// Scopes where something new may be provable.
    unsettled: BTreeSet<ScopeId>,
    /// Some answer contradicts the others, or has no explanation in the language.
    pub(super) troubled: bool,
    solvers: RefCell<LocalSolvers>,
}

impl<'m> Knowledge<'m> {
    /// Takes in the model's known constraints and examples, and then `records`.
    pub fn new(model: &'m Model, records: &[Record], stop: &Stop) -> Self {
        Self::from_history(model, History::new(records), stop)
    }

    fn from_history(model: &'m Model, history: History, stop: &Stop) -> Self {
        let index = Index::new(model);
        let mut degree = vec![0; model.variables.len()];
        for scope in &model.basis.scopes {
            scope.vars.iter().for_each(|var| degree[var.index()] += scope.candidates.len() as u32);
        }
        let mut knowledge = Self {
            model,
            history: History::default(),
            facts: Facts::new(model),
            stop: stop.clone(),
            standing: vec![Standing::Open; model.basis.candidates.len()],
            open: index.chunks.iter().map(|chunk| chunk.all).collect(),
            holding: vec![0; index.chunks.len()],
            refuted_twice: vec![0; index.chunks.len()],
            held: Vec::new(),
            doubts: Vec::new(),
            degree,
            open_count: model.basis.candidates.len(),
            revision: 0,
            generation: 0,
            unsettled: BTreeSet::new(),
            troubled: false,
            solvers: RefCell::default(),
            index,
        };
        knowledge.absorb_all(&history);
        knowledge.history = history;
        knowledge
    }

    /// Starts again from the answers, after one of them has changed.
    fn rebuild(&mut self) {
        let (revision, generation) = (self.revision + 1, self.generation + 1);
        *self = Self::from_history(self.model, std::mem::take(&mut self.history), &self.stop);
        self.revision += revision;
        self.generation = generation;
    }

    pub fn status(&self, candidate: CandidateId) -> Status {
        match self.standing(candidate) {
            Standing::Open => Status::Open,
            Standing::Refuted => Status::Refuted,
            Standing::Held => Status::Held,
            Standing::Entailed | Standing::Implied => Status::Implied,
        }
    }

    pub fn open_count(&self) -> usize {
        self.open_count
    }

    pub fn learned(&self) -> Learned {
        let basis = self.index.basis;
        let mut held = self.held.clone();
        held.sort_unstable();
        // A model with few solutions implies many things by coincidence. Only those that resemble a proved
        // constraint may round off a pattern.
        let likeness = |id: CandidateId| {
            let arrays: Vec<_> = basis.vars(id).iter().map(|var| self.model.variables[var.index()].array).collect();
            (basis.candidates[id.index()].relation, arrays)
        };
        let proved: FxHashSet<_> = held.iter().map(|&id| likeness(id)).collect();
        let implied = self.among(&self.holding).filter(|&id| match self.standing(id) {
            Standing::Implied => proved.contains(&likeness(id)),
            standing => standing == Standing::Entailed,
        });
        Learned { implied: implied.collect(), held, typed: self.facts.typed().to_vec(), ..Learned::default() }
    }

    /// Whether the answers leave no question, spot checks aside. `None` when the effort ran out.
    pub fn is_complete(&mut self) -> Option<bool> {
        if self.troubled { Some(false) } else { close_all_implied(self) }
    }

    pub(super) fn standing(&self, candidate: CandidateId) -> Standing {
        self.standing[candidate.index()]
    }

    pub(super) fn is_open(&self, candidate: CandidateId) -> bool {
        self.standing(candidate) == Standing::Open
    }

    pub(super) fn holds(&self, candidate: CandidateId) -> bool {
        !matches!(self.standing(candidate), Standing::Open | Standing::Refuted)
    }

    /// The candidates in `masks`, which has one mask a chunk.
    pub(super) fn among<'a>(&'a self, masks: &'a [Mask]) -> impl Iterator<Item = CandidateId> + 'a {
        self.index.chunks.iter().zip(masks).flat_map(|(chunk, &mask)| chunk.candidates(mask))
    }

    pub(super) fn board(&self, example: &Example) -> Board {
        self.index.domains.board(example)
    }

    /// The candidates that `example` breaks among those that `among` gives for each chunk, ascending.
    pub(super) fn broken(&self, example: &Example, among: impl Fn(usize) -> Mask) -> Vec<CandidateId> {
        let board = self.board(example);
        let mut broken = Vec::new();
        self.index.visit_within(
            &example.vars().collect::<Vec<VarId>>(),
            |chunk| among(chunk) != 0,
            |chunk| {
                let mask = self.index.broken(chunk, among(chunk), &board);
                if mask != 0 {
                    broken.extend(self.index.chunks[chunk].candidates(mask));
                }
            },
        );
        broken
    }

    /// The candidates that `example` breaks and no yes has refuted.
    pub(super) fn suspects(&self, example: &Example) -> Vec<CandidateId> {
        self.broken(example, |chunk| self.open[chunk] | self.holding[chunk])
    }

    /// Whether `example` is acceptable, if that is certain already.
    pub(super) fn decides(&self, example: &Example) -> Option<bool> {
        let suspects = self.suspects(example);
        let rejected = self.is_rejected(example, &suspects);
        (rejected || suspects.is_empty()).then_some(!rejected)
    }

    fn is_rejected(&self, example: &Example, suspects: &[CandidateId]) -> bool {
        suspects.iter().any(|&id| self.holds(id))
            || self.doubts.iter().any(|doubt| is_subset(&doubt.suspects, suspects))
            || self.breaks_a_fact(example)
    }

    pub(super) fn breaks_a_fact(&self, example: &Example) -> bool {
        !self.facts.all.is_empty() && self.facts.is_broken_by(example, &self.board(example))
    }

    pub(super) fn was_skipped(&self, example: &Example) -> bool {
        let answer = || self.history.latest(&Question::Example(example.clone())).map(|record| &record.answer);
        self.history.has_skips() && answer() == Some(&Answer::Skip)
    }

    /// Proofs are exact, so it makes no difference which values are sampled on the way.
    fn any_rng() -> Rng {
        Rng::seed_from_u64(0)
    }
}

impl super::Conclusions for Knowledge<'_> {
    fn learned(&self) -> Learned {
        self.learned()
    }

    fn revision(&self) -> u64 {
        self.revision
    }

    fn status(&self, candidate: CandidateId) -> Status {
        self.status(candidate)
    }

    fn counts(&self) -> (usize, usize) {
        (self.standing.len(), self.open_count)
    }

    fn is_complete(&mut self) -> Option<bool> {
        self.is_complete()
    }

    fn reasons(&self, parts: &[crate::model::Constraint]) -> Vec<Record> {
        self.reasons(parts)
    }
}

/// Both are ascending.
pub(super) fn is_subset<T: Ord>(part: &[T], whole: &[T]) -> bool {
    part.len() <= whole.len() && part.iter().all(|member| whole.binary_search(member).is_ok())
}
