//! Which `learned` items a text should have, and the edits that give it them.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::document::Document;
use super::keeping::Keeper;
use super::rewrite::{Rewriter, squeezed};
use crate::basis::{CandidateId, Sketch};
use crate::learn::{Conclusions, Learned, RuleQuestion, Status};
use crate::model::{Constraint, VarId};
use crate::pattern::Patterns;
use crate::syntax::Span;

/// What the answers say at one moment, in a form that can leave the learner's thread.
pub struct Gist {
    pub learned: Learned,
    /// Candidates that the answers prove.
    pub proved: FixedBitSet,
    /// Candidates that may stay in the text though no answer covers them: open, and not withdrawn.
    pub unconfirmed: FixedBitSet,
}

impl Gist {
    pub fn of(model: &Sketch, knowledge: &dyn Conclusions) -> Self {
        let mut proved = FixedBitSet::with_capacity(model.basis.candidates.len());
        let mut unconfirmed = proved.clone();
        for id in model.basis.ids() {
            match knowledge.status(id) {
                Status::Held | Status::Implied => proved.insert(id.index()),
                Status::Open => unconfirmed.insert(id.index()),
                Status::Refuted => {}
            }
        }
        Self { learned: knowledge.learned(), proved, unconfirmed }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Part {
    Candidate(CandidateId),
    /// A typed constraint, or several candidates in one, like `x < y` for `x <= y` and `x != y`.
    Other(Constraint),
}

#[derive(Clone, Debug)]
struct Item {
    /// Between `learned` and `;`.
    body: String,
    parts: BTreeSet<Part>,
}

/// All that the choice of items depends on.
#[derive(Default, PartialEq)]
struct Demand {
    required: BTreeSet<CandidateId>,
    optional: Vec<CandidateId>,
    typed: Vec<Constraint>,
    /// Whole rules, and the bodies that may stay beside them.
    rules: Vec<RuleQuestion>,
    unconfirmed: Vec<String>,
}

/// Serves one run's model. The documents that it is given have the same variables, but their own candidates.
pub struct Planner<'m> {
    model: &'m Sketch,
    pub keeper: Keeper<'m>,
    patterns: Patterns<'m>,
    found: FxHashMap<Constraint, Option<CandidateId>>,
    /// The bodies that it has had written, without white space, and their parts that are not candidates.
    own_bodies: FxHashSet<String>,
    own_parts: FxHashSet<Constraint>,
    /// While the demand stays the same, so does the choice. That is why repeated edits come to an end.
    demand: Demand,
    chosen: Vec<Item>,
}

impl<'m> Planner<'m> {
    pub fn new(model: &'m Sketch, keeper: Keeper<'m>) -> Self {
        Self {
            model,
            keeper,
            patterns: Patterns::new(model),
            found: FxHashMap::default(),
            own_bodies: FxHashSet::default(),
            own_parts: FxHashSet::default(),
            demand: Demand::default(),
            chosen: Vec::new(),
        }
    }

    /// Whether the user has put something into a `learned` item that this run cannot ask about.
    pub fn meets_new_candidates(&mut self, document: &Document) -> bool {
        if self.model.uses_common() {
            let at_start = self.model.learned.iter().map(|item| squeezed(self.model.body_of(item))).collect_vec();
            let mut bodies = document.model.learned.iter().map(|item| squeezed(document.model.body_of(item)));
            return bodies.any(|body| !self.own_bodies.contains(&body) && !at_start.contains(&body));
        }
        let mut others = Vec::new();
        for (_, item) in self.present(document) {
            let is_own = self.own_bodies.contains(&squeezed(&item.body));
            for part in item.parts {
                match part {
                    Part::Other(part) if is_own => drop(self.own_parts.insert(part)),
                    Part::Other(part) => others.push(part),
                    Part::Candidate(_) => {}
                }
            }
        }
        let model = &document.model;
        others.iter().any(|part| !self.own_parts.contains(part) && model.basis.find(model, part).is_some())
    }

    /// Rewrites the `learned` items of `document`, and returns the bodies that it then has.
    pub fn rewrite(&mut self, document: &Document, gist: &Gist, rewriter: &mut Rewriter<'_>) -> Vec<String> {
        let present = self.present(document);
        let demand = self.demand(&present, gist);
        if demand != self.demand {
            self.chosen = self.choose(&present, &demand);
            self.keep_what_may_stay(&present, gist);
            self.own_bodies.extend(self.chosen.iter().map(|item| squeezed(&item.body)));
            self.demand = demand;
        }

        let by_body: FxHashMap<_, _> = self.chosen.iter().map(|item| squeezed(&item.body)).zip(0..).collect();
        let by_parts: FxHashMap<_, _> = self.chosen.iter().map(|item| &item.parts).zip(0..).collect();
        let mut missing = self.chosen.iter().map(Some).collect_vec();
        let mut bodies = Vec::new();
        let mut leaving = Vec::new();
        for (span, item) in &present {
            // Two rules may say the same on this data and not on other. Only the user's own wording is as good.
            let is_reworded = !self.model.uses_common() || !self.own_bodies.contains(&squeezed(&item.body));
            let same = by_body.get(&squeezed(&item.body)).or_else(|| by_parts.get(&item.parts).filter(|_| is_reworded));
            // An item without parts, such as a loop over an empty range, will count again with other data.
            if same.is_some_and(|&at: &usize| missing[at].take().is_some()) || item.parts.is_empty() {
                bodies.push(item.body.clone());
            } else {
                leaving.push((*span, item));
            }
        }

        // A new item takes the place of one that it absorbs, and so stays with that one's comments.
        let places: FxHashMap<&[VarId], usize> = leaving
            .iter()
            .enumerate()
            .rev()
            .flat_map(|(at, (_, item))| item.parts.iter().map(move |part| (part, at)))
            .map(|(part, at)| (scope(self.model, part), at))
            .collect();
        let mut successors = missing
            .into_iter()
            .flatten()
            .inspect(|item| bodies.push(item.body.clone()))
            .map(|item| {
                (item.parts.iter().filter_map(|part| places.get(scope(self.model, part))).min().copied(), &*item.body)
            })
            .into_group_map();
        for (at, (span, _)) in leaving.iter().enumerate() {
            rewriter.replace(*span, &successors.remove(&Some(at)).unwrap_or_default());
        }
        document.outdated.iter().for_each(|&span| rewriter.replace(span, &[]));
        rewriter.append(&successors.remove(&None).unwrap_or_default());
        bodies
    }

    fn keep_what_may_stay(&mut self, present: &[(Span, Item)], gist: &Gist) {
        let is_sound = |part: &Part| match part {
            Part::Candidate(id) => gist.proved.contains(id.index()) || gist.unconfirmed.contains(id.index()),
            Part::Other(_) => true,
        };
        let sound = present.iter().map(|(_, item)| item).filter(|item| item.parts.iter().all(is_sound)).collect_vec();
        let sound_bodies = sound.iter().map(|item| &item.body[..]).collect_vec();
        if let Some(bodies) =
            self.keeper.revise(&sound_bodies, &self.chosen.iter().map(|it| &it.body[..]).collect_vec())
        {
            let items: FxHashMap<_, _> =
                sound.iter().copied().chain(&self.chosen).map(|it| (&it.body[..], it)).collect();
            self.chosen = bodies.into_iter().map(|body| items[body].clone()).collect();
        }
    }

    fn present(&mut self, document: &Document) -> Vec<(Span, Item)> {
        let items = document
            .model
            .learned
            .iter()
            .map(|item| (item.place.span, self.item(document.model.body_of(item).to_owned(), &item.parts)));
        items.collect()
    }

    fn item(&mut self, body: String, parts: &[Constraint]) -> Item {
        let model = self.model;
        let parts = parts.iter().map(|part| {
            let id = self.found.get(part).copied();
            let id = id.unwrap_or_else(|| *self.found.entry(part.clone()).or_insert(model.basis.find(model, part)));
            id.map_or_else(|| Part::Other(part.clone()), Part::Candidate)
        });
        Item { body, parts: parts.collect() }
    }

    fn demand(&self, present: &[(Span, Item)], gist: &Gist) -> Demand {
        let mut stated = Vec::new();
        let mut merged_scopes = FxHashSet::default();
        for part in present.iter().flat_map(|(_, item)| &item.parts) {
            match part {
                Part::Candidate(id) => stated.push(*id),
                Part::Other(part) => drop(merged_scopes.insert(part.scope.as_slice())),
            }
        }
        stated.extend(self.demand.required.iter().filter(|&&id| merged_scopes.contains(self.model.basis.vars(id))));
        let kept = stated.into_iter().filter(|id| gist.unconfirmed.contains(id.index()));
        let Learned { held, implied, typed, rules, unconfirmed, .. } = gist.learned.clone();
        let kept = kept.filter(|_| !self.model.uses_common());
        Demand { required: held.into_iter().chain(kept).collect(), optional: implied, typed, rules, unconfirmed }
    }

    /// A fresh compaction, unless it is shorter to keep the present items that are right and add the rest.
    fn choose(&mut self, present: &[(Span, Item)], demand: &Demand) -> Vec<Item> {
        if self.model.uses_common() {
            return self.choose_rules(present, demand);
        }
        let fresh = self.compact(&demand.required.iter().copied().collect_vec(), &demand.optional, &demand.typed);

        let allowed: FxHashSet<_> = demand.required.iter().chain(&demand.optional).copied().collect();
        let mut uncovered = demand.required.clone();
        let mut kept = Vec::new();
        for (_, item) in present {
            let ids = item.parts.iter().map(|part| match part {
                Part::Candidate(id) if allowed.contains(id) => Some(*id),
                _ => None,
            });
            if let Some(ids) = ids.collect::<Option<Vec<_>>>()
                && ids.iter().filter(|id| uncovered.remove(id)).count() > 0
            {
                kept.push(item.clone());
            }
        }
        if kept.is_empty() || kept.len() > fresh.len() {
            return fresh;
        }
        if uncovered.is_empty() && demand.typed.is_empty() {
            return kept;
        }
        let optional = allowed.into_iter().filter(|id| !uncovered.contains(id)).sorted().collect_vec();
        kept.extend(self.compact(&uncovered.into_iter().collect_vec(), &optional, &demand.typed));
        if kept.len() < fresh.len() { kept } else { fresh }
    }

    fn choose_rules(&mut self, present: &[(Span, Item)], demand: &Demand) -> Vec<Item> {
        let may_stay = demand.unconfirmed.iter().map(|body| squeezed(body)).collect_vec();
        let mut chosen = demand.rules.iter().map(|rule| self.item(rule.text.clone(), &rule.instances)).collect_vec();
        chosen.extend(self.compact(&[], &[], &demand.typed));
        chosen.extend(
            present.iter().map(|(_, item)| item).filter(|item| may_stay.contains(&squeezed(&item.body))).cloned(),
        );
        chosen
    }

    fn compact(&mut self, required: &[CandidateId], optional: &[CandidateId], typed: &[Constraint]) -> Vec<Item> {
        let written = self.patterns.compact(required, optional, typed);
        written.into_iter().map(|item| self.item(item.text, &item.parts)).collect()
    }
}

fn scope<'a>(model: &'a Sketch, part: &'a Part) -> &'a [VarId] {
    match part {
        Part::Candidate(id) => model.basis.vars(*id),
        Part::Other(constraint) => &constraint.scope,
    }
}
