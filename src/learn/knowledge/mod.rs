//! The one structure that all strategies share: what follows from the model and the answers.
//!
//! A yes refutes the candidates that its example breaks. A no leaves a *clause*: one of those that it breaks or
//! dooms holds. A candidate is proved once every way to break it on its own variables is a no already.
//!
//! What is proved holds in every solution, but need not be one of the user's constraints: a no to `a = 11` proves
//! `a <= 10` even if it was owed to `a + b + c <= 10`. So a later yes may break it, and then the answers are read anew.

mod absorb;
mod breaking;
mod facts;
mod history;
mod local;
mod neighbourhood;
mod reasons;

use std::cell::RefCell;
use std::collections::BTreeSet;

use itertools::Itertools;
use rand::SeedableRng;
use rustc_hash::FxHashSet;

pub use facts::Facts;
pub use history::{History, Source, Statement};
pub use neighbourhood::{Neighbourhood, Probe};

use super::assignment::Assignment;
use super::index::{Index, Mask, WIDE};
use super::model_solver::close_all_implied;
use super::{Answer, Learned, Question, Record, Rng, Status};
use crate::basis::{CandidateId, ScopeId, Sketch};
use crate::model::{Constraint, Example, VarId};
use crate::reason::Prover;
use crate::solver::{Solver, Stop};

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

/// What a no may be owed to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reading {
    /// A constraint that the example breaks.
    Literal,
    /// That, or a wide one that it dooms.
    Either,
}

impl Reading {
    /// `None` stands for a `reject` item.
    pub fn of(record: Option<&Record>) -> Self {
        if record.is_some_and(|record| record.is_literal) { Self::Literal } else { Self::Either }
    }
}

/// A no that nothing explains yet.
#[derive(Clone, Debug)]
pub(super) struct Clause {
    /// Open and ascending. At least one of them holds.
    pub suspects: Vec<CandidateId>,
    /// The part of the example that has variables of theirs.
    pub example: Example,
}

/// Everything that follows from a model and its answers. `learned` items in the model prove nothing.
///
/// From outside it changes in three ways only: by `record`, by `settle`, and by `imply`, which takes a proof.
pub struct Knowledge<'m> {
    pub(super) model: &'m Sketch,
    index: Index<'m>,
    history: History,
    facts: Facts,
    stop: Stop,
    standing: Vec<Standing>,
    /// By chunk.
    open: Vec<Mask>,
    /// By chunk: held, entailed or implied. Examples keep to these, so that a no always has an open suspect.
    holding: Vec<Mask>,
    /// By chunk: those that more than one yes has refuted.
    refuted_twice: Vec<Mask>,
    /// In the order in which they were proved.
    held: Vec<CandidateId>,
    clauses: Vec<Clause>,
    /// By variable, the open candidates on it.
    degree: Vec<u32>,
    open_count: usize,
    revision: u64,
    /// Counts rebuilds, after which nothing derived from this structure is valid.
    generation: u64,
    /// Scopes where something new may be provable.
    unsettled: BTreeSet<ScopeId>,
    /// Some answer contradicts the others, or has no explanation in the language.
    troubled: bool,
    /// What holds has no solution, so it implies anything.
    is_impossible: bool,
    prover: RefCell<Prover>,
    recent: RefCell<breaking::Recent>,
}

impl<'m> Knowledge<'m> {
    /// Takes in the model's known constraints and examples, and then `records`.
    pub fn new(model: &'m Sketch, records: &[Record], stop: &Stop) -> Self {
        Self::from_history(model, History::new(records), stop)
    }

    fn from_history(model: &'m Sketch, history: History, stop: &Stop) -> Self {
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
            clauses: Vec::new(),
            degree,
            open_count: model.basis.candidates.len(),
            revision: 0,
            generation: 0,
            unsettled: BTreeSet::new(),
            troubled: false,
            is_impossible: false,
            prover: RefCell::new(Prover::new(stop)),
            recent: RefCell::default(),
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
            Standing::Implied => !self.is_impossible && proved.contains(&likeness(id)),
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

    pub(super) fn assignment(&self, example: &Example) -> Assignment {
        self.index.domains.assignment(example)
    }

    /// `Some(false)` if `example` is certain to extend to no solution, and `Some(true)` if a yes would refute nothing.
    pub(super) fn decides(&self, example: &Example) -> Option<bool> {
        let unrefuted = |chunk| self.unrefuted(chunk);
        let broken = self.broken_refutable(example, unrefuted);
        let refutes_nothing = broken.is_empty();
        let suspects = self.with_doomed(broken, example, Reading::Either, &unrefuted);
        if self.is_rejected(example, &suspects, Reading::Either) {
            Some(false)
        } else {
            refutes_nothing.then_some(true)
        }
    }

    fn is_rejected(&self, example: &Example, suspects: &[CandidateId], reading: Reading) -> bool {
        suspects.iter().any(|&id| self.holds(id))
            || self.clauses.iter().any(|clause| is_subset(&clause.suspects, suspects))
            || self.blames_a_fact(example, reading)
    }

    pub(super) fn blames_a_fact(&self, example: &Example, reading: Reading) -> bool {
        self.breaks_a_fact(example) || (reading == Reading::Either && self.dooms_a_fact(example))
    }

    pub(super) fn dooms_a_fact(&self, example: &Example) -> bool {
        !self.facts.all.is_empty()
            && self.facts.doomed(example.vars(), &self.assignment(example), &self.index.domains).next().is_some()
    }

    /// Whether a no to `example` could be owed to `part`.
    pub(super) fn is_to_blame(&self, part: &Constraint, example: &Example, reading: Reading) -> bool {
        let may_be_doomed = reading == Reading::Either && part.scope.len() >= WIDE;
        example.breaks(part) || (may_be_doomed && self.assignment(example).dooms(part, &self.index.domains))
    }

    /// By chunk, the candidates that a single yes has refuted.
    pub(super) fn refuted_once(&self) -> Vec<Mask> {
        let others = |at: usize| self.open[at] | self.holding[at] | self.refuted_twice[at];
        self.index.chunks.iter().enumerate().map(|(at, chunk)| chunk.all & !others(at)).collect()
    }

    pub(super) fn is_refuted_twice(&self, candidate: CandidateId) -> bool {
        let (chunk, bit) = self.index.locate(candidate);
        self.refuted_twice[chunk] & bit != 0
    }

    /// One that knows only the domains.
    pub(super) fn solver(&self, seed: u64) -> Solver {
        let domains = self.model.variables.iter().map(|variable| variable.domain.clone()).collect();
        Solver::new(domains, seed, self.stop.clone())
    }

    /// Whether `assignment` leaves each wide constraint on `vars` that holds a way to do so.
    pub(super) fn has_room(&self, vars: &[VarId], assignment: &Assignment) -> bool {
        let mut chunks = vars.iter().flat_map(|&var| self.index.wide_containing(var));
        chunks.all(|chunk| self.index.doomed(chunk, self.holding[chunk], assignment) == 0)
            && self.facts.doomed(vars.iter().copied(), assignment, &self.index.domains).next().is_none()
    }

    /// The variables that an example may have.
    pub(super) fn shown(&self) -> impl Iterator<Item = VarId> + '_ {
        self.model.variables.iter().positions(|variable| !variable.is_hidden).map(|at| VarId(at as u32))
    }

    pub(super) fn is_whole(&self, example: &Example) -> bool {
        example.len() == self.shown().count()
    }

    pub(super) fn breaks_a_fact(&self, example: &Example) -> bool {
        !self.facts.all.is_empty() && self.facts.is_broken_by(example, &self.assignment(example))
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

/// What a strategy may read.
impl<'m> Knowledge<'m> {
    pub(super) fn index(&self) -> &Index<'m> {
        &self.index
    }

    pub(super) fn history(&self) -> &History {
        &self.history
    }

    pub(super) fn facts(&self) -> &Facts {
        &self.facts
    }

    pub(super) fn stop(&self) -> &Stop {
        &self.stop
    }

    pub(super) fn open(&self) -> &[Mask] {
        &self.open
    }

    pub(super) fn holding(&self) -> &[Mask] {
        &self.holding
    }

    pub(super) fn held(&self) -> &[CandidateId] {
        &self.held
    }

    pub(super) fn clauses(&self) -> &[Clause] {
        &self.clauses
    }

    pub(super) fn degree(&self) -> &[u32] {
        &self.degree
    }

    pub(super) fn generation(&self) -> u64 {
        self.generation
    }

    pub(super) fn is_troubled(&self) -> bool {
        self.troubled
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

    fn reasons(&self, parts: &[Constraint]) -> Vec<Record> {
        self.reasons(parts)
    }
}

/// Both are ascending, without repeats. Where they are about as long, one pass beats a search for each member.
pub(super) fn is_subset<T: Ord>(part: &[T], whole: &[T]) -> bool {
    let mut rest = whole.iter();
    match whole.len().checked_div(part.len()) {
        Some(0) => false,
        Some(1..=8) => part.iter().all(|member| rest.find(|&it| it >= member) == Some(member)),
        _ => part.iter().all(|member| whole.binary_search(member).is_ok()),
    }
}
