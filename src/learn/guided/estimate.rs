//! For each open candidate, the chance that it is one of the user's constraints.
//!
//! "One of the constraints" is more than "holds": where `x < y` is one, `x != y` holds but is not. So the candidates
//! of a scope compete to explain what is known about it, and their chances add up.

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rustc_hash::{FxHashMap, FxHashSet};

use super::features::Features;
use super::forest::{Forest, Row};
use crate::learn::index::Mask;
use crate::learn::{Answer, Knowledge, Question, Rng};
use crate::model::{CandidateId, Example, Value};

/// The candidates that may be gone through for each question. A larger basis is relearned less often.
const ROWS_PER_QUESTION: usize = 12_000;
/// For the parts of `learned` items that no answer covers yet.
const PRESUMED: f32 = 0.9;
const IMPLICATION_SAMPLES: usize = 64;

pub struct Estimate {
    features: Features,
    forest: Forest,
    /// By candidate: from its features alone, and given the no-answers too.
    prior: Vec<f32>,
    chance: Vec<f32>,
    suspect: Vec<bool>,
    /// The shares that candidates have in explaining something.
    blame: Vec<(CandidateId, f32)>,
    pub presumed: Vec<CandidateId>,
    /// Those that hold by a rule or by the model. They come in bulk, so each says little about other candidates.
    pub given: FxHashSet<CandidateId>,
    chunks_with_facts: Vec<usize>,
    /// By family and bit, the candidates that seem to imply that one.
    stronger: FxHashMap<u32, Vec<Mask>>,
    rows_earned: usize,
}

impl Estimate {
    pub fn new(knowledge: &Knowledge<'_>) -> Self {
        let (model, index) = (knowledge.model, &knowledge.index);
        let count = model.basis.candidates.len();
        let with_facts = knowledge.facts.all.iter().filter_map(|fact| model.basis.scope_of(&fact.scope));
        let learned = model.learned.iter().flat_map(|item| &item.parts);
        let stated = knowledge.history.records().iter().flat_map(|record| match (&record.question, &record.answer) {
            (Question::Rule(rule), Answer::Yes) => &rule.instances[..],
            _ => &[],
        });
        // Most models have about a constraint for each variable, and leave most scopes free.
        let expected = (model.variables.len() as f32).min(model.basis.scopes.len() as f32 * 0.25);
        let base_rate = (expected / count.max(1) as f32).max(1e-6);
        Self {
            features: Features::new(model),
            forest: Forest::new(base_rate),
            prior: vec![base_rate; count],
            chance: vec![base_rate; count],
            suspect: vec![false; count],
            blame: Vec::new(),
            presumed: learned.filter_map(|part| model.basis.find(model, part)).collect(),
            given: knowledge.facts.all.iter().chain(stated).filter_map(|part| model.basis.find(model, part)).collect(),
            chunks_with_facts: with_facts.flat_map(|scope| index.chunks_of(scope)).collect(),
            stronger: FxHashMap::default(),
            rows_earned: count,
        }
    }

    pub fn prior(&self, candidate: CandidateId) -> f32 {
        self.prior[candidate.index()]
    }

    pub fn chance(&self, candidate: CandidateId) -> f32 {
        self.chance[candidate.index()]
    }

    pub fn is_suspect(&self, candidate: CandidateId) -> bool {
        self.suspect[candidate.index()]
    }

    pub fn update(&mut self, knowledge: &Knowledge<'_>, rng: &mut Rng) {
        let explanations = self.explanations(knowledge, rng);
        self.suspect.fill(false);
        knowledge.doubts.iter().flat_map(|doubt| &doubt.suspects).for_each(|id| self.suspect[id.index()] = true);
        self.rows_earned += ROWS_PER_QUESTION;
        if self.rows_earned >= self.prior.len() {
            self.rows_earned = 0;
            self.share_blame(&explanations, knowledge);
            self.relearn(knowledge, rng);
        }
        self.share_blame(&explanations, knowledge);
        self.chance.copy_from_slice(&self.prior);
        for &(id, share) in &self.blame {
            self.chance[id.index()] = self.prior[id.index()].max(share);
        }
    }

    fn relearn(&mut self, knowledge: &Knowledge<'_>, rng: &mut Rng) {
        self.features.observe(knowledge);
        let index = &knowledge.index;
        let given_weight = (self.given.len() as f32).powf(-0.4);
        // What is proved counts in full. Crediting its open rivals too would let the estimate confirm itself.
        let credit = |&(id, share): &(CandidateId, f32)| match (knowledge.holds(id), self.is_suspect(id)) {
            (false, false) => None,
            (false, true) => Some(Row { id, yes: share, no: 0.0 }),
            (true, _) => Some(Row { id, yes: if self.given.contains(&id) { given_weight } else { 1.0 }, no: 0.0 }),
        };
        let mut rows: Vec<Row> = self.blame.iter().filter_map(credit).collect();
        for (at, chunk) in index.chunks.iter().enumerate() {
            let refuted = chunk.all & !knowledge.open[at] & !knowledge.holding[at];
            rows.extend(chunk.candidates(refuted).map(|id| Row { id, yes: 0.0, no: 1.0 }));
        }
        self.forest.learn(&self.features, &mut rows, rng);
        for id in knowledge.among(&knowledge.open).chain(self.blame.iter().map(|&(id, _)| id)) {
            self.prior[id.index()] = self.forest.predict(&self.features, id).clamp(1e-6, 0.99);
        }
        self.presumed.iter().for_each(|id| self.prior[id.index()] = self.prior[id.index()].max(PRESUMED));
    }

    /// For each strongest thing that holds on a scope: itself, and the open candidates that would imply it.
    fn explanations(&mut self, knowledge: &Knowledge<'_>, rng: &mut Rng) -> Vec<Vec<CandidateId>> {
        let index = &knowledge.index;
        let with_held = knowledge.held.iter().map(|&id| index.locate(id).0);
        let mut explanations = Vec::new();
        for at in with_held.chain(self.chunks_with_facts.iter().copied()).sorted_unstable().dedup() {
            let chunk = &index.chunks[at];
            let stronger = self.stronger.entry(chunk.family).or_insert_with(|| sample_implications(knowledge, at, rng));
            for (bit, &stronger) in stronger.iter().enumerate() {
                if stronger & knowledge.holding[at] == 1 << bit {
                    explanations.push(chunk.candidates(stronger & knowledge.open[at] | 1 << bit).collect());
                }
            }
        }
        explanations
    }

    /// In each group one member is to blame, in proportion to its prior. A member that would explain several groups
    /// at once gains by how unlikely the others are otherwise.
    fn share_blame(&mut self, explanations: &[Vec<CandidateId>], knowledge: &Knowledge<'_>) {
        let groups = || explanations.iter().chain(knowledge.doubts.iter().map(|doubt| &doubt.suspects));
        let mut weights = FxHashMap::<CandidateId, (f64, f32)>::default();
        for group in groups() {
            let mass = group.iter().map(|&id| f64::from(self.prior(id))).sum::<f64>().min(1.0);
            for &id in group {
                let (weight, _) = weights.entry(id).or_insert((f64::from(self.prior(id)), 0.0));
                *weight = (*weight / mass).min(1e100);
            }
        }
        for group in groups() {
            let total: f64 = group.iter().map(|id| weights[id].0).sum();
            for id in group {
                weights.entry(*id).and_modify(|(weight, share)| *share = share.max((*weight / total) as f32));
            }
        }
        self.blame =
            weights.into_iter().map(|(id, (_, share))| (id, share)).sorted_unstable_by_key(|it| it.0).collect();
    }
}

/// One candidate seems to imply another when every sampled tuple that breaks the other breaks it too.
fn sample_implications(knowledge: &Knowledge<'_>, at: usize, rng: &mut Rng) -> Vec<Mask> {
    let (index, chunk) = (&knowledge.index, &knowledge.index.chunks[at]);
    let mut stronger: Vec<Option<Mask>> = vec![None; chunk.all.count_ones() as usize];
    let mut board = knowledge.board(&Example::default());
    for _ in 0..IMPLICATION_SAMPLES {
        let mut anchors: Vec<Value> = Vec::new();
        let mut menu = Vec::new();
        for &var in &chunk.vars {
            menu = index.domains.menu(var, &anchors, rng);
            menu.choose(rng).into_iter().for_each(|&choice| board.set(var, choice));
            anchors.push(board.value(var));
        }
        for choice in menu {
            board.set(chunk.vars[chunk.vars.len() - 1], choice);
            let broken = index.broken(at, chunk.all, &board);
            for (_, stronger) in stronger.iter_mut().enumerate().filter(|(bit, _)| broken >> bit & 1 == 1) {
                *stronger = Some(stronger.unwrap_or(broken) & broken);
            }
        }
    }
    stronger.into_iter().enumerate().map(|(bit, stronger)| stronger.unwrap_or(1 << bit)).collect()
}
