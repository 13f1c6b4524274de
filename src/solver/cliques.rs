//! Counting arguments, which clause learning cannot find by itself in reasonable time.

use std::collections::BTreeMap;

use batsat::Lit;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::encode::Encoder;
use crate::model::{CompareOp, Domain, Term, VarId};

/// The search for cliques ends after looking up this many edges. What it misses costs only speed.
const MAX_LOOKUPS: usize = 5_000_000;

/// The graph of variables that must differ.
#[derive(Default)]
pub struct Differences {
    neighbours: BTreeMap<VarId, Vec<VarId>>,
    /// When each pair, in ascending order, must differ.
    guards: FxHashMap<(VarId, VarId), Lit>,
}

fn edge(a: VarId, b: VarId) -> (VarId, VarId) {
    (a.min(b), a.max(b))
}

fn edges(clique: &[VarId]) -> impl Iterator<Item = (VarId, VarId)> + '_ {
    clique.iter().enumerate().flat_map(|(at, &a)| clique[..at].iter().map(move |&b| edge(a, b)))
}

impl Differences {
    pub fn add(&mut self, guard: Lit, term: &Term) {
        if let Term::Compare(CompareOp::Ne | CompareOp::Lt | CompareOp::Gt, left, right) = term
            && let (&Term::Var(a), &Term::Var(b)) = (&**left, &**right)
            && a != b
            && !self.guards.contains_key(&edge(a, b))
        {
            self.guards.insert(edge(a, b), guard);
            self.neighbours.entry(a).or_default().push(b);
            self.neighbours.entry(b).or_default().push(a);
        }
    }

    /// A clique with as many values as variables takes each value, and one with fewer is impossible.
    pub fn count_values(&self, encoder: &mut Encoder) {
        for clique in self.cliques() {
            let values = Domain::from_ranges(clique.iter().flat_map(|&var| encoder.domain(var).ranges()).copied());
            if values.size() > clique.len() as u64 || encoder.numbers.circuit.is_spent() {
                continue;
            }
            let guard = encoder.numbers.circuit.and(edges(&clique).map(|edge| self.guards[&edge]));
            if values.size() < clique.len() as u64 {
                encoder.numbers.circuit.clause([!guard]);
                continue;
            }
            for value in values.values() {
                let takers: Vec<_> = clique.iter().map(|&var| encoder.has_value(var, value)).collect();
                encoder.numbers.circuit.clause(takers.into_iter().chain([!guard]));
            }
        }
    }

    /// Grows a clique from each edge that none covers yet, best-connected neighbours first.
    fn cliques(&self) -> Vec<Vec<VarId>> {
        let differ = |a, b| self.guards.contains_key(&edge(a, b));
        let mut cliques = Vec::new();
        let mut covered = FxHashSet::default();
        let mut lookups = 0;
        for (&a, around) in &self.neighbours {
            for &b in around {
                if lookups > MAX_LOOKUPS || covered.contains(&edge(a, b)) {
                    continue;
                }
                let common: Vec<_> = around.iter().copied().filter(|&other| differ(b, other)).collect();
                lookups += around.len() + common.len() * common.len();
                let strangers = |var: &&VarId| common.iter().filter(|&&other| !differ(**var, other)).count();
                let mut clique = vec![a, b];
                for &var in common.iter().sorted_by_cached_key(strangers) {
                    if clique.iter().all(|&member| differ(member, var)) {
                        clique.push(var);
                    }
                }
                covered.extend(edges(&clique));
                if clique.len() > 2 {
                    cliques.push(clique);
                }
            }
        }
        cliques
    }
}
