//! Solutions that show what no accepted example has: a second breach of a refuted candidate, a value, or a pair.

use itertools::Itertools;
use rand::seq::SliceRandom;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Checker, is_new};
use crate::basis::CandidateId;
use crate::learn::guided::Estimator;
use crate::learn::model_solver::{Grant, Wishes};
use crate::learn::tuning::checks::{ACCEPTED_RISK, EFFORT_PER_COVER, SEEDS_PER_COVER};
use crate::learn::{Interview, Knowledge, Rng};
use crate::model::{Example, VarId};

/// The candidates that a single yes has refuted. If that yes was a slip, one of them is missing from the result.
pub struct Retests {
    /// With the chance of being that one, on no particular scale. The likeliest come first.
    left: Vec<(CandidateId, f32)>,
    /// The sum of the chances at the start, less those of candidates that no solution breaks.
    total: f32,
}

impl Retests {
    pub fn new(knowledge: &Knowledge<'_>, estimate: &Estimator, rng: &mut Rng) -> Self {
        let mut left =
            knowledge.among(&knowledge.refuted_once()).map(|id| (id, estimate.expectation(id))).collect_vec();
        // The estimate was trained on the slip, so half of the chance is spread evenly.
        let mean = left.iter().map(|&(_, chance)| chance).sum::<f32>() / left.len() as f32;
        left.iter_mut().for_each(|(_, chance)| *chance += mean + f32::EPSILON);
        left.shuffle(rng);
        left.sort_by(|a, b| b.1.total_cmp(&a.1));
        Self { total: left.iter().map(|&(_, chance)| chance).sum(), left }
    }

    /// Whether a slip could still hide with more than the accepted risk.
    pub fn are_due(&mut self, knowledge: &Knowledge<'_>) -> bool {
        self.left.retain(|&(id, _)| !knowledge.is_refuted_twice(id));
        !self.left.is_empty() && self.left.iter().map(|&(_, chance)| chance).sum::<f32>() > ACCEPTED_RISK * self.total
    }

    fn give_up(&mut self, hopeless: &FxHashMap<CandidateId, f32>) {
        self.left.retain(|(id, _)| !hopeless.contains_key(id));
        self.total -= hopeless.values().sum::<f32>();
    }
}

/// An example under construction: the variables of the wishes that were granted.
struct Draft<'g> {
    wishes: Wishes<'g>,
    shown: FxHashSet<VarId>,
    most: usize,
}

impl Draft<'_> {
    fn has_room(&self, vars: &[VarId]) -> bool {
        self.shown.is_empty()
            || self.shown.len() + vars.iter().filter(|var| !self.shown.contains(var)).count() <= self.most
    }
}

impl Checker {
    /// `None` when the solver finds nothing more to show.
    pub(super) fn cover(&mut self, interview: &mut Interview<'_, '_>) -> Option<Example> {
        let Interview { knowledge, rng, options, .. } = interview;
        loop {
            self.retests.are_due(knowledge);
            let wishes = self.solver.wishes(knowledge, EFFORT_PER_COVER)?;
            let most = options.max_size.unwrap_or(usize::MAX);
            let mut draft = Draft { wishes, shown: FxHashSet::default(), most };
            break_refuted(&mut draft, knowledge, &mut self.retests);
            show_unseen(&mut draft, knowledge, &mut self.pairs, rng);
            if draft.shown.is_empty() {
                return None;
            }
            let whole = draft.wishes.solution(knowledge);
            let part = whole.restricted_to(&draft.shown.into_iter().collect_vec());
            let mut fitting =
                [part, whole.clone()].into_iter().enumerate().filter(|(at, it)| *at == 0 || it.len() <= most);
            if let Some((_, example)) = fitting.find(|(_, example)| is_new(knowledge, example)) {
                return Some(example);
            }
            if whole.len() > most {
                return None;
            }
            self.solver.exclude(&whole);
        }
    }
}

fn break_refuted(draft: &mut Draft<'_>, knowledge: &Knowledge<'_>, retests: &mut Retests) {
    let mut hopeless = FxHashMap::default();
    for &(id, chance) in &retests.left {
        let constraint = knowledge.index().basis.constraint(id);
        if draft.wishes.is_half_spent() {
            break;
        }
        if draft.has_room(&constraint.scope) {
            match draft.wishes.breaking(&constraint) {
                Grant::Yes => draft.shown.extend(&constraint.scope),
                Grant::NotNow => {}
                Grant::Never => drop(hopeless.insert(id, chance)),
            }
        }
    }
    retests.give_up(&hopeless);
}

/// Starts from one unseen value or pair, and then gives each variable the value that adds the most unseen pairs.
fn show_unseen(draft: &mut Draft<'_>, knowledge: &Knowledge<'_>, pairs: &mut super::Pairs, rng: &mut Rng) {
    for seed in pairs.unseen(SEEDS_PER_COVER, rng) {
        let vars = seed.map(|(var, _)| var);
        if draft.has_room(&vars) {
            match draft.wishes.showing(&seed) {
                Grant::Yes => {
                    draft.shown.extend(vars);
                    break;
                }
                Grant::NotNow => {}
                Grant::Never => pairs.rule_out(&seed),
            }
        }
    }
    if draft.shown.is_empty() {
        return;
    }
    let mut order = knowledge.shown().collect_vec();
    order.shuffle(rng);
    order.sort_by_key(|var| !draft.shown.contains(var));
    let mut fixed = Vec::new();
    for var in order {
        let is_shown = draft.shown.contains(&var);
        let mut values = pairs.by_gain(var, &fixed, rng).into_iter().filter(|&(_, gain)| is_shown || gain > 0);
        if draft.has_room(&[var])
            && let Some((value, _)) = values.find(|&(value, _)| draft.wishes.showing(&[(var, value)]) == Grant::Yes)
        {
            draft.shown.insert(var);
            fixed.push((var, value));
        }
    }
}
