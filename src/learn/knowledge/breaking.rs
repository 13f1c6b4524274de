//! Which candidates an example breaks or dooms.

use itertools::Itertools;

use super::{Knowledge, Reading};
use crate::basis::CandidateId;
use crate::learn::index::Mask;
use crate::learn::tuning::listed::FEW_VARIABLES;
use crate::model::{Example, VarId};

/// The last large example, and what it breaks. FindScope goes on to ask about its parts, which break only some of that.
#[derive(Default)]
pub struct Recent {
    example: Example,
    /// By chunk, of the candidates that were `refutable` at the time. Each has its first and its last variable at hand.
    broken: Vec<(usize, Mask, [VarId; 2])>,
}

impl Knowledge<'_> {
    /// The candidates of a chunk about which a yes can still say something. They only get fewer.
    pub(super) fn refutable(&self, chunk: usize) -> Mask {
        self.index.chunks[chunk].all & !self.refuted_twice[chunk]
    }

    fn broken_masks(&self, example: &Example, among: impl Fn(usize) -> Mask) -> Vec<(usize, Mask)> {
        let (assignment, mut broken) = (self.assignment(example), Vec::new());
        self.index.visit_within(&example.vars().collect_vec(), |chunk| {
            let mask = self.index.broken(chunk, among(chunk), &assignment);
            if mask != 0 {
                broken.push((chunk, mask));
            }
        });
        broken
    }

    /// The candidates that `example` breaks among those that `among` gives for each chunk, ascending.
    pub(in crate::learn) fn broken(&self, example: &Example, among: impl Fn(usize) -> Mask) -> Vec<CandidateId> {
        let masks = self.broken_masks(example, among).into_iter();
        masks.flat_map(|(chunk, mask)| self.index.chunks[chunk].candidates(mask)).collect()
    }

    /// As `broken`, and quicker, where `among` gives only `refutable` ones.
    pub(in crate::learn) fn broken_refutable(
        &self,
        example: &Example,
        among: impl Fn(usize) -> Mask,
    ) -> Vec<CandidateId> {
        if example.len() <= FEW_VARIABLES {
            return self.broken(example, among);
        }
        let mut recent = self.recent.borrow_mut();
        if !example.is_part_of(&recent.example) {
            let broken = self.broken_masks(example, |chunk| self.refutable(chunk));
            let with_ends = |(at, mask): (usize, Mask)| {
                let vars = &self.index.chunks[at].vars;
                (at, mask, [vars[0], vars[vars.len() - 1]])
            };
            *recent = Recent { example: example.clone(), broken: broken.into_iter().map(with_ends).collect() };
        }
        let (mut is_shown, mut broken) = (vec![false; self.degree.len()], Vec::new());
        example.vars().for_each(|var| is_shown[var.index()] = true);
        let has = |var: &VarId| is_shown[var.index()];
        for &(at, mask, _) in recent.broken.iter().filter(|(.., [first, last])| has(first) & has(last)) {
            let (chunk, mask) = (&self.index.chunks[at], mask & among(at));
            if mask != 0 && chunk.vars.iter().all(has) {
                broken.extend(chunk.candidates(mask));
            }
        }
        broken
    }

    /// As `broken`, for the candidates that `example` dooms.
    pub(in crate::learn) fn doomed(&self, example: &Example, among: impl Fn(usize) -> Mask) -> Vec<CandidateId> {
        let chunks = self.index.straddling(&example.vars().collect_vec(), &among);
        if chunks.is_empty() {
            return Vec::new();
        }
        let (index, assignment) = (&self.index, self.assignment(example));
        let doomed_in = |at: usize| index.chunks[at].candidates(index.doomed(at, among(at), &assignment));
        chunks.into_iter().flat_map(doomed_in).collect()
    }

    /// The candidates among `among` that a no to `example` could be owed to, ascending.
    pub(super) fn blamed(
        &self,
        example: &Example,
        reading: Reading,
        among: impl Fn(usize) -> Mask,
    ) -> Vec<CandidateId> {
        self.with_doomed(self.broken(example, &among), example, reading, &among)
    }

    /// Those of them that no yes has refuted.
    pub(in crate::learn) fn suspects(&self, example: &Example, reading: Reading) -> Vec<CandidateId> {
        let unrefuted = |chunk| self.unrefuted(chunk);
        self.with_doomed(self.broken_refutable(example, unrefuted), example, reading, &unrefuted)
    }

    pub(super) fn unrefuted(&self, chunk: usize) -> Mask {
        self.open[chunk] | self.holding[chunk]
    }

    pub(super) fn with_doomed(
        &self,
        broken: Vec<CandidateId>,
        example: &Example,
        reading: Reading,
        among: &dyn Fn(usize) -> Mask,
    ) -> Vec<CandidateId> {
        let doomed = if reading == Reading::Either { self.doomed(example, among) } else { Vec::new() };
        if doomed.is_empty() { broken } else { broken.into_iter().merge(doomed).collect() }
    }
}
