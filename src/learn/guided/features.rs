//! The numbers that describe a candidate to the estimate: its relation, its scope, and the constraints around it.

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::attributes;
use crate::basis::{CandidateId, ScopeId, Sketch};
use crate::learn::tuning::guided::MOST_VARIABLES_FOR_NEIGHBOURS;
use crate::learn::{Knowledge, Status};
use crate::model::{Term, Value, VarId};

/// The relation, and its shape without its numbers.
const OF_RELATION: usize = 2;
const OF_NEIGHBOURS: usize = 3;

/// A row of small numbers for each of some things.
struct Table {
    width: usize,
    cells: Vec<u8>,
}

impl Table {
    /// Of the `optional` columns, only those that tell things apart in a new way are kept.
    fn new(fixed: Vec<Vec<u8>>, optional: impl Iterator<Item = Vec<u8>>) -> Self {
        let telling = optional.filter(|column| !column.iter().all_equal()).unique();
        let columns = fixed.into_iter().chain(telling).collect_vec();
        let cells = (0..columns[0].len()).flat_map(|row| columns.iter().map(move |column| column[row])).collect();
        Self { width: columns.len(), cells }
    }

    fn row(&self, at: usize) -> &[u8] {
        &self.cells[at * self.width..][..self.width]
    }
}

pub struct Features {
    candidates: Table,
    /// Each row starts with the counts of neighbours.
    scopes: Table,
    scope_of: Vec<ScopeId>,
}

impl Features {
    pub fn new(model: &Sketch) -> Self {
        let basis = &model.basis;
        let described = attributes::columns(model).into_iter();
        let of_scopes = described.map(|describe| basis.scopes.iter().map(|scope| describe(&scope.vars)).collect());
        let (shapes, numbers): (Vec<Term>, Vec<Option<Value>>) =
            basis.relations.iter().map(|it| dissect(&it.term)).unzip();
        let distinct: FxHashMap<&Term, usize> = shapes.iter().unique().zip(0..).collect();
        let shapes = shapes.iter().map(|shape| distinct[shape].min(255) as u8).collect_vec();
        let relations = || basis.candidates.iter().map(|candidate| candidate.relation.index());
        let of_relation = vec![
            relations().map(|relation| (relation * 256 / basis.relations.len().max(256)) as u8).collect(),
            relations().map(|relation| shapes[relation]).collect(),
        ];
        // `s[i] + k <= s[j]` is likelier where k is the duration of i.
        let quantities = attributes::quantities(model).into_iter().filter(|_| numbers.iter().any(Option::is_some));
        let agreements = quantities.map(|quantity| {
            let wanted = basis.scopes.iter().map(|scope| quantity(&scope.vars)).collect_vec();
            let pairs = basis.candidates.iter().map(|it| numbers[it.relation.index()].zip(wanted[it.scope.index()]));
            pairs.map(|pair| u8::from(pair.is_some_and(|(a, b)| a.unsigned_abs() == b.unsigned_abs()))).collect()
        });
        Self {
            candidates: Table::new(of_relation, agreements),
            scopes: Table::new(vec![vec![0; basis.scopes.len()]; OF_NEIGHBOURS], of_scopes),
            scope_of: basis.candidates.iter().map(|candidate| candidate.scope).collect(),
        }
    }

    pub fn count(&self) -> usize {
        self.candidates.width + self.scopes.width
    }

    pub fn is_of_relation(feature: usize) -> bool {
        feature < OF_RELATION
    }

    pub fn get(&self, id: CandidateId, feature: usize) -> u8 {
        match feature.checked_sub(self.candidates.width) {
            None => self.candidates.row(id.index())[feature],
            Some(feature) => self.scopes.row(self.scope_of[id.index()].index())[feature],
        }
    }

    pub fn all(&self, id: CandidateId) -> impl Iterator<Item = u8> + '_ {
        self.candidates.row(id.index()).iter().chain(self.scopes.row(self.scope_of[id.index()].index())).copied()
    }

    /// Counts, for each pair of variables, the third ones that link them or keep them apart. Irregular groups show
    /// in the *odd* links: those between variables that share no row or column.
    pub fn observe(&mut self, knowledge: &Knowledge<'_>) {
        let (model, basis) = (knowledge.model, knowledge.index().basis);
        let count = model.variables.len();
        let relation = |id: CandidateId| basis.candidates[id.index()].relation;
        let pairs = || basis.ids().filter(|&id| basis.vars(id).len() == 2);
        if count > MOST_VARIABLES_FOR_NEIGHBOURS {
            return;
        }
        let holding =
            knowledge.among(knowledge.holding()).filter(|&id| basis.vars(id).len() == 2).map(relation).counts();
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
        for (scope, row) in basis.scopes.iter().zip(self.scopes.cells.chunks_mut(self.scopes.width)) {
            let [a, b] = scope.vars[..] else { continue };
            let via = |from: &[FixedBitSet], to: &[FixedBitSet]| {
                let both_ways = [(a, b), (b, a)].map(|(x, y)| from[x.index()].intersection_count(&to[y.index()]));
                (both_ways[0] + both_ways[1]).min(16) as u8
            };
            row[..OF_NEIGHBOURS].copy_from_slice(&[via(&odd, &odd), via(&odd, &linked), via(&odd, &apart)]);
        }
    }
}

/// The term with its numbers blanked out, and the last of them.
fn dissect(term: &Term) -> (Term, Option<Value>) {
    if let Term::Int(number) | Term::Member(_, number) = term {
        return (Term::Int(0), Some(*number));
    }
    let mut last = None;
    let shape = term.map_children(|child| {
        let (shape, number) = dissect(child);
        last = number.or(last);
        shape
    });
    (shape, last)
}

fn are_aligned(model: &Sketch, a: VarId, b: VarId) -> bool {
    let (a, b) = (&model.variables[a.index()], &model.variables[b.index()]);
    a.array == b.array && a.indices.iter().zip(&b.indices).any(|(i, j)| i == j)
}
