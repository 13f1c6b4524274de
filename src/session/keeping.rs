//! Which `learned` items stay as they are, although a run would write others that mean the same.
//!
//! A run that asks nothing must change nothing. And what is needless with this data may be needed with other data.

use std::cell::OnceCell;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::answers::Answers;
use super::instance::{Data, with_data};
use super::rewrite::squeezed;
use crate::basis::Sketch;
use crate::model::{Constraint, Model};
use crate::solver::{Solver, Stop, Verdict};

/// For all the proofs of one decision. Without a proof, the run writes what it would have written anyway.
const CONFLICTS: u64 = 20_000;
/// Each is a whole model in memory. The latest ones are taken.
const MOST_OTHER_INSTANCES: usize = 8;

/// What the answers were when a run took up a model.
#[derive(Default)]
pub struct Start {
    answers: usize,
    other_data: Vec<Data>,
}

impl Start {
    pub fn of(answers: &Answers) -> Self {
        let latest = answers.other_data.iter().rev().take(MOST_OTHER_INSTANCES);
        Self { answers: answers.records.len(), other_data: latest.map(|it| it.data().clone()).collect() }
    }
}

pub struct Keeper<'m> {
    model: &'m Model,
    /// The bodies of the items with which the run started, without white space.
    original: FxHashSet<String>,
    start: Arc<Start>,
    /// An answer has been given or taken back since then.
    has_news: bool,
    others: OnceCell<Vec<Arc<Sketch>>>,
}

impl<'m> Keeper<'m> {
    pub fn new(model: &'m Model, start: Arc<Start>) -> Self {
        Self {
            model,
            original: model.learned.iter().map(|item| squeezed(model.body_of(item))).collect(),
            start,
            has_news: false,
            others: OnceCell::new(),
        }
    }

    pub fn follow(&mut self, answers: usize) {
        self.has_news |= answers != self.start.answers;
    }

    /// The bodies to have instead of `chosen`. `present` has those of the text that no answer is against.
    pub fn revise<'a>(&self, present: &[&'a str], chosen: &[&'a str]) -> Option<Vec<&'a str>> {
        if self.has_news && self.start.other_data.is_empty() {
            return None;
        }
        let lacks = |bodies: &[&str]| {
            let bodies: FxHashSet<String> = bodies.iter().map(|body| squeezed(body)).collect();
            move |body: &&str| !bodies.contains(&squeezed(body))
        };
        let leaving = present.iter().copied().filter(lacks(chosen));
        let leaving = leaving.filter(|body| self.original.contains(&squeezed(body))).collect_vec();
        let (new, staying): (Vec<_>, Vec<_>) = chosen.iter().copied().partition(lacks(present));
        let mut wanted = Premises::new(self.model, chosen);
        let mut kept = leaving.into_iter().filter(|body| wanted.entail(body)).collect_vec();

        let mut old = Premises::new(self.model, &[&staying[..], &kept].concat());
        let missing = new.into_iter().filter(|body| !old.entail(body)).collect_vec();
        if missing.is_empty() && !self.has_news {
            return Some([staying, kept].concat());
        }
        if kept.is_empty() || self.start.other_data.is_empty() {
            return None;
        }
        let others = self.others.get_or_init(|| {
            self.start.other_data.iter().filter_map(|data| with_data(&self.model.sources, data).ok()).collect()
        });
        for at in (0..kept.len()).rev() {
            let rest = [&staying[..], &missing, &kept[..at], &kept[at + 1..]].concat();
            let mut models = [self.model].into_iter().chain(others.iter().map(|other| &*other.model));
            if models.all(|model| Premises::new(model, &rest).entail(kept[at])) {
                kept.remove(at);
            }
        }
        Some([staying, kept, missing].concat())
    }
}

/// A model's known constraints and some bodies.
struct Premises<'a> {
    model: &'a Model,
    bodies: Vec<&'a str>,
    parts: OnceCell<Vec<Constraint>>,
    solver: Option<Solver>,
}

impl<'a> Premises<'a> {
    fn new(model: &'a Model, bodies: &[&'a str]) -> Self {
        Self { model, bodies: bodies.to_vec(), parts: OnceCell::new(), solver: None }
    }

    /// False when the solver cannot tell.
    fn entail(&mut self, body: &str) -> bool {
        let model = self.model;
        let Ok(claimed) = model.ground(body) else { return false };
        let parts = self.parts.get_or_init(|| {
            self.bodies.iter().flat_map(|body| model.ground(body).unwrap_or_default()).sorted().collect()
        });
        claimed.iter().filter(|part| parts.binary_search(part).is_err()).all(|part| {
            let solver = self.solver.get_or_insert_with(|| {
                let domains = model.variables.iter().map(|variable| variable.domain.clone()).collect();
                let mut solver = Solver::new(domains, 0, Stop::default());
                solver.require_all(model.known.iter().flat_map(|item| &item.parts).chain(parts));
                solver
            });
            let (broken, left) = (!solver.condition(&part.term), CONFLICTS.saturating_sub(solver.conflicts()));
            left > 0 && matches!(solver.solve(&[broken], left), Verdict::Impossible(_))
        })
    }
}
