//! The candidates that could be the constraint behind what is proved on a scope.

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rand::seq::IndexedRandom;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::basis::{CandidateId, ScopeId};
use crate::learn::tuning::guided::{CHAIN, IMPLICATION_SAMPLES, MOST_CANDIDATES_COMPARED};
use crate::learn::{Knowledge, Rng};
use crate::model::{Example, Value};

pub struct Explanation {
    /// A candidate that holds, while none that implies it is known to.
    pub root: CandidateId,
    /// The root, and the open candidates that would imply it.
    pub members: Vec<CandidateId>,
    /// Within a chain, the chance that one of the others holds.
    pub superseded: Option<f64>,
}

pub struct Explainer {
    with_facts: Vec<ScopeId>,
    /// By the families of a scope's chunks, and by place in the scope: the places that seem to imply it.
    stronger: FxHashMap<Vec<u32>, Vec<Vec<u32>>>,
}

impl Explainer {
    pub fn new(knowledge: &Knowledge<'_>) -> Self {
        let with_facts = knowledge.facts().all.iter().filter_map(|fact| knowledge.index().basis.scope_of(&fact.scope));
        Self { with_facts: with_facts.collect(), stronger: FxHashMap::default() }
    }

    pub fn explanations(&mut self, knowledge: &Knowledge<'_>, rng: &mut Rng) -> Vec<Explanation> {
        let index = &knowledge.index();
        let with_held = knowledge.held().iter().map(|&id| index.scope_of(id));
        let mut explanations = Vec::new();
        // Counts the proved links of chains that a stronger one has passed, and those known to be the strongest. Their
        // ratio tells how often a proved link is only a step on the way.
        let (mut passed, mut last) = (0.0, 0.0);
        for scope in with_held.chain(self.with_facts.iter().copied()).sorted_unstable().dedup() {
            let families = index.chunks[index.chunks_of(scope)].iter().map(|chunk| chunk.family).collect();
            let stronger = self.stronger.entry(families).or_insert_with(|| sample_implications(knowledge, scope, rng));
            let candidates = index.basis.scopes[scope.index()].candidates.clone();
            for (root, stronger) in candidates.clone().map(CandidateId).zip(stronger).filter(|it| knowledge.holds(it.0))
            {
                let is_chain = stronger.len() >= CHAIN;
                let stronger = stronger.iter().map(|place| CandidateId(candidates.start + place));
                if stronger.clone().any(|id| knowledge.holds(id)) {
                    passed += f64::from(is_chain);
                    continue;
                }
                let members = stronger.filter(|&id| knowledge.is_open(id)).chain([root]).collect_vec();
                last += f64::from(is_chain && members.len() == 1);
                let rivals = (members.len() - 1) as f64;
                explanations.push(Explanation {
                    root,
                    members,
                    superseded: (is_chain && rivals > 0.0).then_some(rivals),
                });
            }
        }
        for superseded in explanations.iter_mut().filter_map(|it| it.superseded.as_mut()) {
            let if_all_alike = *superseded / (*superseded + 1.0);
            *superseded = if_all_alike.min((passed + 1.0) / (passed + last + 1.0));
        }
        explanations
    }
}

/// One candidate seems to imply another when every sampled tuple that breaks the other breaks it too.
fn sample_implications(knowledge: &Knowledge<'_>, scope: ScopeId, rng: &mut Rng) -> Vec<Vec<u32>> {
    let index = &knowledge.index();
    let (vars, candidates) = (&index.basis.scopes[scope.index()].vars, &index.basis.scopes[scope.index()].candidates);
    let mut kinds = FxHashSet::default();
    let mut assignment = knowledge.assignment(&Example::default());
    for _ in 0..if candidates.len() <= MOST_CANDIDATES_COMPARED {
        IMPLICATION_SAMPLES.min(1000 / candidates.len() + 4)
    } else {
        0
    } {
        let mut anchors: Vec<Value> = Vec::new();
        let mut menu = Vec::new();
        for &var in vars {
            menu = index.domains.menu(var, &anchors, rng);
            menu.choose(rng).into_iter().for_each(|&choice| assignment.set(var, choice));
            anchors.push(assignment.value(var));
        }
        for choice in menu {
            assignment.set(vars[vars.len() - 1], choice);
            let broken_in =
                |at: usize| index.chunks[at].candidates(index.broken(at, index.chunks[at].all, &assignment));
            let mut broken = FixedBitSet::with_capacity(candidates.len());
            broken.extend(index.chunks_of(scope).flat_map(broken_in).map(|id| (id.0 - candidates.start) as usize));
            kinds.insert(broken);
        }
    }
    let stronger_than = |place: usize| {
        let always = kinds.iter().filter(|broken| broken.contains(place)).cloned().reduce(|a, b| &a & &b);
        always.unwrap_or_default().ones().filter(|&other| other != place).map(|other| other as u32).collect()
    };
    (0..candidates.len()).map(stronger_than).collect()
}
