//! For each open candidate, the chance that it is one of the user's constraints.
//!
//! "One of the constraints" is more than "holds": where `x < y` is one, `x != y` holds but is not. So the candidates
//! of a scope compete to explain what is known about it, and their chances add up.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::bounds::Bounds;
use super::explanation::{Explainer, Explanation};
use super::features::Features;
use super::forest::{Forest, Row};
use crate::basis::CandidateId;
use crate::learn::tuning::guided::{GIVEN_DISCOUNT, PRESUMED, ROWS_PER_QUESTION, TRAINING_ROUNDS};
use crate::learn::{Answer, Knowledge, Question, Rng};

pub struct Estimator {
    features: Features,
    forest: Forest,
    /// By candidate: from its features alone, and given the no-answers too.
    prior: Vec<f32>,
    chance: Vec<f32>,
    suspect: Vec<bool>,
    /// For the suspects and the members of explanations: the chance of being the cause.
    blame: Vec<(CandidateId, f32)>,
    pub presumed: Vec<CandidateId>,
    /// Those that hold by a rule or by the model.
    pub given: FxHashSet<CandidateId>,
    explainer: Explainer,
    bounds: Bounds,
    rows_earned: usize,
}

impl Estimator {
    pub fn new(knowledge: &Knowledge<'_>) -> Self {
        let model = knowledge.model;
        let count = model.basis.candidates.len();
        let learned = model.learned.iter().flat_map(|item| &item.parts);
        let stated = knowledge.history().records().iter().flat_map(|record| match (&record.question, &record.answer) {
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
            given: knowledge
                .facts()
                .all
                .iter()
                .chain(stated)
                .filter_map(|part| model.basis.find(model, part))
                .collect(),
            explainer: Explainer::new(knowledge),
            bounds: Bounds::new(knowledge),
            rows_earned: count,
        }
    }

    /// For use at once, rather than question by question.
    pub fn trained(knowledge: &Knowledge<'_>, rng: &mut Rng) -> Self {
        let mut estimate = Self::new(knowledge);
        (0..TRAINING_ROUNDS).for_each(|_| estimate.update(knowledge, rng));
        estimate
    }

    pub fn prior(&self, candidate: CandidateId) -> f32 {
        self.prior[candidate.index()]
    }

    pub fn chance(&self, candidate: CandidateId) -> f32 {
        self.chance[candidate.index()]
    }

    /// What the other candidates suggest about a decided one.
    pub fn expectation(&self, candidate: CandidateId) -> f32 {
        self.forest.predict(&self.features, candidate)
    }

    /// Whether the language has chains of bounds on wide scopes.
    pub fn has_bounds(&self) -> bool {
        !self.bounds.is_empty()
    }

    pub fn is_suspect(&self, candidate: CandidateId) -> bool {
        self.suspect[candidate.index()]
    }

    pub fn update(&mut self, knowledge: &Knowledge<'_>, rng: &mut Rng) {
        let explanations = self.explainer.explanations(knowledge, rng);
        self.suspect.fill(false);
        knowledge.clauses().iter().flat_map(|clause| &clause.suspects).for_each(|id| self.suspect[id.index()] = true);
        self.rows_earned += ROWS_PER_QUESTION;
        if self.rows_earned >= self.prior.len() {
            self.rows_earned = 0;
            self.share_blame(&explanations, knowledge);
            let sampled = self.bounds.chances(knowledge, |id| self.prior(id), rng);
            for (id, share) in &mut self.blame {
                *share = sampled.binary_search_by_key(id, |it| it.0).map_or(*share, |at| sampled[at].1);
            }
            self.relearn(&explanations, knowledge, rng);
        }
        self.share_blame(&explanations, knowledge);
        self.chance.copy_from_slice(&self.prior);
        for &(id, share) in &self.blame {
            self.chance[id.index()] = self.prior[id.index()].max(share);
        }
        for (id, chance) in self.bounds.chances(knowledge, |id| self.prior(id), rng) {
            self.chance[id.index()] = chance;
        }
    }

    fn relearn(&mut self, explanations: &[Explanation], knowledge: &Knowledge<'_>, rng: &mut Rng) {
        self.features.observe(knowledge);
        let index = &knowledge.index();
        let given_weight = (self.given.len() as f32).powf(-GIVEN_DISCOUNT);
        // The trees learn from what is proved, and from suspects by their share of a no. Other open candidates get no
        // credit, or the estimate would confirm itself. A proved link of a chain shares with the stronger links.
        let in_chain: FxHashSet<_> =
            explanations.iter().filter(|it| it.superseded.is_some()).map(|it| it.root).collect();
        let credit = |&(id, share): &(CandidateId, f32)| {
            let yes = match knowledge.holds(id) {
                true if self.given.contains(&id) => given_weight,
                true if !in_chain.contains(&id) => 1.0,
                false if !self.is_suspect(id) => return None,
                _ => share,
            };
            Some(Row { id, yes, no: 0.0 })
        };
        let mut rows: Vec<Row> = self.blame.iter().filter_map(credit).collect();
        for (at, chunk) in index.chunks.iter().enumerate() {
            let refuted = chunk.all & !knowledge.open()[at] & !knowledge.holding()[at];
            rows.extend(chunk.candidates(refuted).map(|id| Row { id, yes: 0.0, no: 1.0 }));
        }
        self.forest.learn(&self.features, &mut rows, rng);
        for id in knowledge.among(knowledge.open()).chain(self.blame.iter().map(|&(id, _)| id)) {
            self.prior[id.index()] = self.forest.predict(&self.features, id).clamp(1e-6, 0.99);
        }
        self.presumed.iter().for_each(|id| self.prior[id.index()] = self.prior[id.index()].max(PRESUMED));
    }

    /// Each clause, and each explanation, is a group of which one member is the user's constraint. A member's share is in
    /// proportion to its prior, divided by the total prior of every group that it is in. So one candidate that would
    /// explain several groups beats a different one for each.
    fn share_blame(&mut self, explanations: &[Explanation], knowledge: &Knowledge<'_>) {
        let groups = || {
            explanations.iter().map(|it| &it.members).chain(knowledge.clauses().iter().map(|clause| &clause.suspects))
        };
        let mut weights = FxHashMap::<CandidateId, (f64, f32)>::default();
        for group in groups() {
            let mass = group.iter().map(|&id| f64::from(self.prior(id))).sum::<f64>().min(1.0);
            for &id in group {
                let (weight, _) = weights.entry(id).or_insert((f64::from(self.prior(id)), 0.0));
                *weight = (*weight / mass).min(1e100);
            }
        }
        for Explanation { members, root, superseded } in explanations.iter().filter(|it| !self.given.contains(&it.root))
        {
            // Where `x + 1 <= y` is proved and larger gaps are open, one of those probably holds, whatever the trees say.
            let rivals: f64 = members.iter().filter(|&id| id != root).map(|id| weights[id].0).sum();
            if let (Some(chance), Some((weight, _))) = (superseded, weights.get_mut(root)) {
                *weight = weight.min(rivals * (1.0 - chance) / chance);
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
