//! Groups of variables, regular or not, between any two of which one relation holds.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::logic::FormulaId;
use super::needs::Needs;
use crate::model::{Model, VarId};

/// Among more variables than this, the graph of a relation takes too much memory.
const MOST_VARIABLES: usize = 8_192;

/// On the scale of `Piece::cost`.
pub fn cost(size: usize, is_all_different: bool) -> u32 {
    (if is_all_different { 3 } else { 7 }) + size as u32 / 2
}

/// Large groups of three or more, each ascending, that between them hold most of the needs with `form`.
pub fn find(model: &Model, needs: &mut Needs<'_, '_>, form: FormulaId, pairs: &[[VarId; 2]]) -> Vec<Vec<VarId>> {
    let vars = pairs.iter().flatten().copied().sorted_unstable().dedup().collect_vec();
    if pairs.len() < 3 || vars.len() > MOST_VARIABLES {
        return Vec::new();
    }
    let vertices = |pair: &[VarId]| Some((vars.binary_search(&pair[0]).ok()?, vars.binary_search(&pair[1]).ok()?));
    let kind = |var: VarId| model.variables[var.index()].kind;
    let (mut allowed, mut needed) = (Graph::new(vars.len()), Graph::new(vars.len()));
    for scope in needs.scopes().filter(|scope| scope.len() == 2 && kind(scope[0]) == kind(scope[1])).collect_vec() {
        if let Some((one, other)) = vertices(scope)
            && let Some(met) = needs.met_by(form, scope)
        {
            allowed.set(one, other, true);
            needed.set(one, other, !met.is_empty());
        }
    }

    let mut unplaced = needed.clone();
    let mut cliques = Vec::new();
    for (one, other) in pairs.iter().filter_map(|pair| vertices(pair)) {
        if unplaced.0[one].contains(other) {
            let clique = grow(&allowed, &needed, &unplaced, one, other);
            clique.iter().array_combinations().for_each(|[&one, &other]| unplaced.set(one, other, false));
            if clique.len() >= 3 {
                cliques.push(clique.iter().map(|&vertex| vars[vertex]).sorted().collect());
            }
        }
    }
    cliques
}

#[derive(Clone)]
struct Graph(Vec<FixedBitSet>);

impl Graph {
    fn new(size: usize) -> Self {
        Self(vec![FixedBitSet::with_capacity(size); size])
    }

    fn set(&mut self, one: usize, other: usize, is_edge: bool) {
        self.0[one].set(other, is_edge);
        self.0[other].set(one, is_edge);
    }
}

/// Keeps adding the vertex that leaves the most room for more.
fn grow(allowed: &Graph, needed: &Graph, unplaced: &Graph, one: usize, other: usize) -> Vec<usize> {
    let mut clique = vec![one, other];
    let mut joinable = &allowed.0[one] & &allowed.0[other];
    loop {
        let edges =
            |graph: &Graph, vertex: usize| clique.iter().filter(|&&member| graph.0[vertex].contains(member)).count();
        let useful = joinable.ones().rev().filter(|&vertex| edges(needed, vertex) > 0);
        let best =
            useful.max_by_key(|&vertex| (allowed.0[vertex].intersection_count(&joinable), edges(unplaced, vertex)));
        let Some(vertex) = best else { return clique };
        clique.push(vertex);
        joinable.intersect_with(&allowed.0[vertex]);
    }
}
