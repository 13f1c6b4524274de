//! Finds the candidates that an assignment breaks, quickly.
//!
//! The candidates of a scope are cut into chunks that fit a machine word, so that a set of them is a mask. Chunks
//! with the same domains and relations share a table from tuples to masks, which fills as it is used.

mod chains;
mod doom;

use std::cell::{Cell, OnceCell};
use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::assignment::{Assignment, Choice, Domains};
use crate::basis::{Basis, CandidateId, RelationId, ScopeId, Sketch};
use crate::learn::tuning::listed::{ALL_TABLES, FEW_VARIABLES, LARGEST_TABLE};
use crate::model::VarId;
use doom::Dooms;
pub use doom::WIDE;

pub type Mask = u64;

/// Marks a table entry as worked out, which leaves 63 bits for candidates.
const FILLED: Mask = 1 << 63;
const CHUNK_SIZE: usize = 63;

pub struct Chunk {
    pub vars: SmallVec<[VarId; 4]>,
    first: u32,
    pub all: Mask,
    /// Chunks of one family have the same domains and relations.
    pub family: u32,
}

impl Chunk {
    pub fn candidates(&self, mut mask: Mask) -> impl Iterator<Item = CandidateId> + use<> {
        let first = self.first;
        std::iter::from_fn(move || {
            let bit = (mask != 0).then(|| mask.trailing_zeros())?;
            mask &= mask - 1;
            Some(CandidateId(first + bit))
        })
    }

    /// Those of `among` that pass `test`.
    fn select(&self, among: Mask, test: impl Fn(CandidateId) -> bool) -> Mask {
        self.candidates(among).filter(|&id| test(id)).fold(0, |mask, id| mask | 1 << (id.0 - self.first))
    }
}

struct Family {
    sizes: Vec<usize>,
    /// `None` when a table would be too large.
    table: Option<OnceCell<Vec<Cell<Mask>>>>,
    dooms: Dooms,
}

pub struct Index<'m> {
    pub basis: &'m Basis,
    pub domains: Domains<'m>,
    pub chunks: Vec<Chunk>,
    families: Vec<Family>,
    /// For each scope its first chunk, and then the number of chunks.
    first_chunk: Vec<u32>,
    containing: Vec<Vec<u32>>,
    /// By variable, the wide chunks on it.
    wide: Vec<Vec<u32>>,
    starting_at: Vec<Range<usize>>,
    links: OnceCell<Vec<chains::Link>>,
}

impl<'m> Index<'m> {
    pub fn new(model: &'m Sketch) -> Self {
        let mut index = Self {
            basis: &model.basis,
            domains: Domains::new(model),
            chunks: Vec::new(),
            families: Vec::new(),
            first_chunk: Vec::new(),
            containing: vec![Vec::new(); model.variables.len()],
            wide: vec![Vec::new(); model.variables.len()],
            starting_at: vec![0..0; model.variables.len()],
            links: OnceCell::new(),
        };
        let mut family_ids = FxHashMap::<(SmallVec<[usize; 4]>, SmallVec<[RelationId; 8]>), u32>::default();
        let mut table_room = ALL_TABLES;
        for scope in &model.basis.scopes {
            index.first_chunk.push(index.chunks.len() as u32);
            for first in scope.candidates.clone().step_by(CHUNK_SIZE) {
                let end = (scope.candidates.end as usize).min(first as usize + CHUNK_SIZE);
                let members = &model.basis.candidates[first as usize..end];
                let domains = scope.vars.iter().map(|&var| index.domains.id(var)).collect();
                let key = (domains, members.iter().map(|candidate| candidate.relation).collect());
                let family = *family_ids.entry(key).or_insert_with(|| index.add_family(&scope.vars, &mut table_room));
                index.add_chunk(Chunk { vars: scope.vars[..].into(), first, all: (1 << members.len()) - 1, family });
            }
        }
        index.first_chunk.push(index.chunks.len() as u32);
        index
    }

    fn add_family(&mut self, vars: &[VarId], table_room: &mut u64) -> u32 {
        let tuples = self.domains.tuples(vars);
        let fits = tuples <= LARGEST_TABLE.min(*table_room);
        *table_room -= if fits { tuples } else { 0 };
        let sizes = vars.iter().map(|&var| self.domains.of(var).size() as usize).collect();
        self.families.push(Family { sizes, table: fits.then(OnceCell::new), dooms: Dooms::default() });
        self.families.len() as u32 - 1
    }

    fn add_chunk(&mut self, chunk: Chunk) {
        let id = self.chunks.len();
        for var in &chunk.vars {
            self.containing[var.index()].push(id as u32);
            self.wide[var.index()].extend((chunk.vars.len() >= WIDE).then_some(id as u32));
        }
        let run = &mut self.starting_at[chunk.vars[0].index()];
        *run = if Range::is_empty(run) { id } else { run.start }..id + 1;
        self.chunks.push(chunk);
    }

    pub fn chunks_of(&self, scope: ScopeId) -> Range<usize> {
        self.first_chunk[scope.index()] as usize..self.first_chunk[scope.index() + 1] as usize
    }

    pub fn containing(&self, var: VarId) -> impl Iterator<Item = usize> + '_ {
        self.containing[var.index()].iter().map(|&chunk| chunk as usize)
    }

    pub fn scope_of(&self, candidate: CandidateId) -> ScopeId {
        self.basis.candidates[candidate.index()].scope
    }

    /// Its chunk, and its bit there.
    pub fn locate(&self, candidate: CandidateId) -> (usize, Mask) {
        let scope = self.scope_of(candidate);
        let offset = (candidate.0 - self.basis.scopes[scope.index()].candidates.start) as usize;
        (self.chunks_of(scope).start + offset / CHUNK_SIZE, 1 << (offset % CHUNK_SIZE))
    }

    /// The chunks whose variables are all among `vars`, which are ascending.
    pub fn within(&self, vars: &[VarId]) -> Vec<usize> {
        let mut found = Vec::new();
        self.visit_within(vars, |chunk| found.push(chunk));
        found
    }

    /// As `within`, without the list.
    pub fn visit_within(&self, vars: &[VarId], mut visit: impl FnMut(usize)) {
        if let [var] = vars {
            // A scope comes before those that begin with it.
            return self.starting_at[var.index()]
                .clone()
                .take_while(|&at| self.chunks[at].vars.len() == 1)
                .for_each(visit);
        }
        if vars.len() <= FEW_VARIABLES {
            let scopes = vars.iter().copied().powerset().filter_map(|subset| self.basis.scope_of(&subset));
            return scopes.flat_map(|scope| self.chunks_of(scope)).sorted_unstable().for_each(visit);
        }
        let mut inside = vec![false; self.containing.len()];
        vars.iter().for_each(|var| inside[var.index()] = true);
        for chunk in vars.iter().flat_map(|var| self.starting_at[var.index()].clone()) {
            if self.chunks[chunk].vars.iter().all(|var| inside[var.index()]) {
                visit(chunk);
            }
        }
    }

    /// Those candidates of `among` that `assignment` breaks. It must have all of the chunk's variables.
    #[inline]
    pub fn broken(&self, chunk: usize, among: Mask, assignment: &Assignment) -> Mask {
        if among == 0 {
            return 0;
        }
        let chunk = &self.chunks[chunk];
        match self.table(chunk) {
            Some((table, sizes)) => {
                let tuple = chunk.vars.iter().zip(sizes).fold(0, |at, (&var, size)| at * size + assignment.rank(var));
                self.entry(&table[tuple], chunk, || assignment) & among
            }
            None => self.evaluate(chunk, among, assignment),
        }
    }

    /// `broken` for any value of `var`, given the values of the chunk's other variables. It may leave `var` set.
    #[inline]
    pub fn varying<'a>(
        &'a self,
        chunk: usize,
        var: VarId,
        among: Mask,
        assignment: &'a mut Assignment,
    ) -> impl FnMut(Choice) -> Mask + 'a {
        let chunk = &self.chunks[chunk];
        let row = self.table(chunk).map(|(table, sizes)| {
            let (start, step) = chunk.vars.iter().zip(sizes).fold((0, 0), |(start, step), (&other, size)| {
                if other == var { (start * size, 1) } else { (start * size + assignment.rank(other), step * size) }
            });
            (&table[start..], step)
        });
        move |choice| match row {
            Some((row, step)) => self.entry(&row[choice.rank() * step], chunk, || assignment.with(var, choice)) & among,
            None => self.evaluate(chunk, among, assignment.with(var, choice)),
        }
    }

    /// With the size of each variable's domain.
    #[inline]
    fn table(&self, chunk: &Chunk) -> Option<(&[Cell<Mask>], &[usize])> {
        let Family { sizes, table, .. } = &self.families[chunk.family as usize];
        Some((table.as_ref()?.get_or_init(|| vec![Cell::new(0); sizes.iter().product()]), sizes))
    }

    fn entry<'a>(&self, entry: &Cell<Mask>, chunk: &Chunk, assignment: impl FnOnce() -> &'a Assignment) -> Mask {
        if entry.get() == 0 {
            entry.set(self.evaluate(chunk, chunk.all, assignment()) | FILLED);
        }
        entry.get()
    }

    #[inline(never)]
    fn evaluate(&self, chunk: &Chunk, among: Mask, assignment: &Assignment) -> Mask {
        let value_of = |slot: VarId| assignment.value(chunk.vars[slot.index()]);
        chunk.select(among, |id| !self.basis.relation(id).term.holds(&value_of))
    }
}
