//! Candidates that bound one quantity, such as `sum(x) <= k` for each `k`, form a *chain*: each implies the looser ones.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Index;
use crate::basis::{Basis, CandidateId};
use crate::model::Value;
use crate::reason::Limit;

/// A relation's place in its chain.
#[derive(Clone, Copy)]
pub struct Link {
    chain: usize,
    /// Greater is looser.
    limit: Value,
}

/// By relation. One that bounds nothing is a chain of its own.
fn links(basis: &Basis) -> Vec<Link> {
    let mut chains = FxHashMap::default();
    let links = basis.relations.iter().enumerate().map(|(at, relation)| match Limit::of(&relation.term) {
        Some(Limit { quantity, most }) => Link { chain: *chains.entry(quantity).or_insert(at), limit: most },
        None => Link { chain: at, limit: 0 },
    });
    links.collect()
}

impl Index<'_> {
    fn link(&self, candidate: CandidateId) -> Link {
        let links = self.links.get_or_init(|| links(self.basis));
        links[self.basis.candidates[candidate.index()].relation.index()]
    }

    /// Equal for the candidates of one chain.
    fn chain(&self, candidate: CandidateId) -> (usize, usize) {
        (self.scope_of(candidate).index(), self.link(candidate).chain)
    }

    /// `candidates` by chain, each from its strictest link to its loosest.
    pub fn chains(&self, candidates: impl IntoIterator<Item = CandidateId>) -> Vec<Vec<CandidateId>> {
        let sorted = candidates.into_iter().sorted_by_cached_key(|&id| (self.chain(id), self.link(id).limit));
        sorted.collect_vec().chunk_by(|&a, &b| self.chain(a) == self.chain(b)).map(<[_]>::to_vec).collect()
    }

    /// One of these holds exactly when one of `candidates` does.
    pub fn loosest(&self, candidates: impl IntoIterator<Item = CandidateId>) -> Vec<CandidateId> {
        self.chains(candidates).iter().map(|chain| chain[chain.len() - 1]).collect()
    }

    /// All of these hold exactly when all of `candidates` do.
    pub fn strictest(&self, candidates: impl IntoIterator<Item = CandidateId>) -> Vec<CandidateId> {
        self.chains(candidates).iter().map(|chain| chain[0]).collect()
    }
}
