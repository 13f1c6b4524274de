//! The numbers that describe a candidate to the estimate: its relation, its scope, and the constraints around it.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::attributes;
use crate::learn::{Knowledge, Status};
use crate::model::{CandidateId, Model, VarId};

const OF_RELATION: usize = 2;
const OF_NEIGHBOURS: usize = 3;
const MOST_VARIABLES_FOR_NEIGHBOURS: usize = 2048;

pub struct Features {
    /// By candidate: its scope, its relation and its language entry.
    candidates: Vec<(u32, [u8; OF_RELATION])>,
    /// One row for each scope, starting with the counts of neighbours.
    scopes: Vec<u8>,
    width: usize,
}

impl Features {
    pub fn new(model: &Model) -> Self {
        let basis = &model.basis;
        let described = attributes::columns(model).into_iter();
        let columns: Vec<Vec<u8>> = described
            .map(|describe| basis.scopes.iter().map(|scope| describe(&scope.vars)).collect_vec())
            .filter(|column| !column.iter().all_equal())
            .unique()
            .collect();
        let mut scopes = Vec::new();
        for scope in 0..basis.scopes.len() {
            scopes.extend([0; OF_NEIGHBOURS]);
            scopes.extend(columns.iter().map(|column| column[scope]));
        }
        let candidates = basis.candidates.iter().map(|candidate| {
            let entry = basis.relations[candidate.relation.index()].entry.map_or(255, |entry| entry.min(254) as u8);
            (candidate.scope.0, [(candidate.relation.index() * 256 / basis.relations.len().max(256)) as u8, entry])
        });
        Self { candidates: candidates.collect(), scopes, width: OF_NEIGHBOURS + columns.len() }
    }

    pub fn count(&self) -> usize {
        OF_RELATION + self.width
    }

    pub fn get(&self, id: CandidateId, feature: usize) -> u8 {
        let (scope, of_relation) = self.candidates[id.index()];
        if feature < self.width {
            self.scopes[scope as usize * self.width + feature]
        } else {
            of_relation[feature - self.width]
        }
    }

    pub fn all(&self, id: CandidateId) -> impl Iterator<Item = u8> + '_ {
        let (scope, of_relation) = self.candidates[id.index()];
        self.scopes[scope as usize * self.width..][..self.width].iter().copied().chain(of_relation)
    }

    /// Counts, for each pair of variables, the third ones that link them or keep them apart. Irregular groups show
    /// in the *odd* links: those between variables that share no row or column.
    pub fn observe(&mut self, knowledge: &Knowledge<'_>) {
        let (model, basis) = (knowledge.model, knowledge.index.basis);
        let count = model.variables.len();
        let relation = |id: CandidateId| basis.candidates[id.index()].relation;
        let pairs = || basis.ids().filter(|&id| basis.vars(id).len() == 2);
        if count > MOST_VARIABLES_FOR_NEIGHBOURS {
            return;
        }
        let holding =
            knowledge.among(&knowledge.holding).filter(|&id| basis.vars(id).len() == 2).map(relation).counts();
        let Some((commonest, _)) = holding.into_iter().max_by_key(|&(relation, count)| (count, relation)) else {
            return;
        };
        let [mut linked, mut odd, mut apart] = [(); 3].map(|()| vec![FixedBitSet::with_capacity(count); count]);
        for id in pairs().filter(|&id| relation(id) == commonest) {
            let &[a, b] = basis.vars(id) else { continue };
            let connect = |graph: &mut [FixedBitSet]| {
                graph[a.index()].insert(b.index());
                graph[b.index()].insert(a.index());
            };
            match knowledge.status(id) {
                Status::Open => {}
                Status::Refuted => connect(&mut apart),
                Status::Held | Status::Implied if are_aligned(model, a, b) => connect(&mut linked),
                Status::Held | Status::Implied => [&mut linked, &mut odd].into_iter().for_each(|graph| connect(graph)),
            }
        }
        for (scope, row) in basis.scopes.iter().zip(self.scopes.chunks_mut(self.width)) {
            let [a, b] = scope.vars[..] else { continue };
            let via = |from: &[FixedBitSet], to: &[FixedBitSet]| {
                let both_ways = [(a, b), (b, a)].map(|(x, y)| from[x.index()].intersection_count(&to[y.index()]));
                (both_ways[0] + both_ways[1]).min(16) as u8
            };
            row[..OF_NEIGHBOURS].copy_from_slice(&[via(&odd, &odd), via(&odd, &linked), via(&odd, &apart)]);
        }
    }
}

fn are_aligned(model: &Model, a: VarId, b: VarId) -> bool {
    let (a, b) = (&model.variables[a.index()], &model.variables[b.index()]);
    a.array == b.array && a.indices.iter().zip(&b.indices).any(|(i, j)| i == j)
}
