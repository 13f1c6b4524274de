//! From the language to the basis.
//!
//! Terms are touched once for each order of a template's variables, and meanings are compared once for each
//! combination of domains. A single candidate costs only a few numbers.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::groups::{Group, Groups};
use super::meaning::Classifier;
use super::{Basis, Candidate, CandidateId, Relation, RelationId, Scope, ScopeId, Share};
use crate::model::limits::{self, Budget, MAX_PROBLEMS};
use crate::model::{Constraint, Domain, Entry, Item, Model, Place, Problem, Term, VarId};

/// It fails when a limit is passed.
pub type Limited<T> = Result<T, Box<Problem>>;

/// Steps for working out the meaning of one node of a term.
const CLASSIFYING: u64 = 4;
const WORK_BETWEEN_POLLS: usize = 1 << 14;

type Vars = SmallVec<[VarId; 4]>;

/// Every scope with the relations that are proposed for it, before any is merged or dropped.
#[derive(Default)]
struct Proposals {
    /// Each with a range of `lists`.
    scopes: Vec<(Vars, Range<u32>)>,
    /// Into `relations`.
    lists: Vec<u32>,
    relations: Vec<(Relation, Place)>,
    numbers: FxHashMap<Relation, u32>,
}

impl Basis {
    pub(super) fn of(model: &Model, cancelled: &dyn Fn() -> bool) -> Result<Self, Vec<Problem>> {
        // With the built-in rules, a `learned` item is asked about as one rule.
        let learned = if model.uses_common() { &[][..] } else { &model.learned };
        Self::of_entries(model, model.entries(), learned, &Budget::new(cancelled))
    }

    /// What one language entry (without `;`) would give if it were the only one.
    pub fn of_entry(model: &Model, text: &str) -> Result<Self, Box<Problem>> {
        let basis = Self::of_entries(model, &[model.ground_entry(text)?], &[], &Budget::unhurried());
        basis.map_err(|mut problems| problems.remove(0).into())
    }

    fn of_entries(
        model: &Model,
        entries: &[Entry],
        learned: &[Item],
        budget: &Budget<'_>,
    ) -> Result<Self, Vec<Problem>> {
        if entries.is_empty() && learned.is_empty() {
            return Ok(Self::default());
        }
        let (mut groups, by_kind, mut problems) = (Groups::default(), model.variables_by_kind(), Vec::new());
        for (number, entry) in entries.iter().enumerate() {
            problems.extend(groups.add_entry(model, (number, entry), &by_kind, budget).err().map(|problem| *problem));
            if budget.is_exhausted() || problems.len() >= MAX_PROBLEMS {
                break;
            }
        }
        if !problems.is_empty() {
            return Err(problems);
        }
        groups.into_basis(model, entries.len(), learned, budget).map_err(|problem| vec![*problem])
    }

    /// The candidate with the same variables and meaning, however it is written (`b > a` finds `a < b`).
    pub fn find(&self, model: &Model, constraint: &Constraint) -> Option<CandidateId> {
        let ids = self.scopes[self.scope_of(&constraint.scope)?.index()].candidates.clone().map(CandidateId);
        let term = constraint.term.on_slots(&constraint.scope);
        ids.clone().find(|&id| self.relation(id).term == term).or_else(|| {
            let terms: Vec<&Term> = ids.clone().map(|id| &self.relation(id).term).chain([&term]).collect();
            let classes = Classifier::default().classify(&terms, &domains_of(model, &constraint.scope));
            ids.clone().nth(classes[terms.len() - 1]?)
        })
    }
}

impl Groups {
    fn into_basis(mut self, model: &Model, entries: usize, learned: &[Item], budget: &Budget<'_>) -> Limited<Basis> {
        for item in learned {
            for part in &item.parts {
                self.add_template(model, (None, item.place), &part.term, |_| [].into(), budget)?;
            }
        }
        let mut proposals = Proposals::default();
        for group in self.groups.iter().filter(|group| group.candidate_count() > 0) {
            let templates = &self.templates[group.templates.clone()];
            let mut walk =
                Walk { group, templates, budget, tuple: group.named.clone(), orders: FxHashMap::default(), visits: 0 };
            walk.extend(&mut proposals)?;
        }
        // Stable, so that the first way to write a candidate wins.
        proposals.scopes.sort_by(|a, b| a.0.cmp(&b.0));
        Merger::new(model, &proposals, entries, budget).run()
    }
}

/// Goes over the tuples of one group.
struct Walk<'a> {
    group: &'a Group,
    templates: &'a [Term],
    budget: &'a Budget<'a>,
    tuple: Vec<VarId>,
    /// For each way that a tuple's positions fall on the slots of its scope, a range of `Proposals::lists`.
    orders: FxHashMap<Vars, Range<u32>>,
    visits: usize,
}

impl Walk<'_> {
    fn extend(&mut self, proposals: &mut Proposals) -> Limited<()> {
        let named = self.group.named.len();
        let Some(placeholder) = self.group.placeholders.get(self.tuple.len() - named) else {
            return self.propose(proposals);
        };
        // The candidate limit bounds the whole tuples, but not the dead ends on the way to them.
        self.budget.spend(1 + self.tuple.len() as u64 / 8, self.group.place)?;
        let first = placeholder
            .after
            .map_or(0, |earlier| placeholder.pool.partition_point(|&var| var <= self.tuple[named + earlier]));
        for &var in &placeholder.pool[first..] {
            if !self.tuple[named..].contains(&var) {
                self.tuple.push(var);
                self.extend(proposals)?;
                self.tuple.pop();
            }
        }
        Ok(())
    }

    fn propose(&mut self, proposals: &mut Proposals) -> Limited<()> {
        let place = self.group.place;
        self.visits += 1;
        if self.visits.is_multiple_of(WORK_BETWEEN_POLLS) {
            self.budget.poll(place)?;
        }
        self.budget.spend(self.tuple.len() as u64 / 5, place)?;
        let mut scope = Vars::from_slice(&self.tuple);
        scope.sort_unstable();
        scope.dedup();
        let order: Vars = self.tuple.iter().map(|var| VarId(scope.partition_point(|it| it < var) as u32)).collect();
        if let Some(list) = self.orders.get(&order) {
            proposals.scopes.push((scope, list.clone()));
            return Ok(());
        }
        let start = proposals.lists.len() as u32;
        for template in self.templates {
            let relation =
                Relation { term: template.rename(&|position| order[position.index()]), entry: self.group.entry };
            let known = proposals.numbers.get(&relation).copied();
            self.budget.spend(template.size_and_height().0 * if known.is_some() { 1 } else { 6 }, place)?;
            proposals.lists.push(known.unwrap_or(proposals.relations.len() as u32));
            if known.is_none() {
                proposals.numbers.insert(relation.clone(), proposals.relations.len() as u32);
                proposals.relations.push((relation, place));
            }
        }
        let list = start..proposals.lists.len() as u32;
        self.orders.insert(order, list.clone());
        proposals.scopes.push((scope, list));
        Ok(())
    }
}

/// Keeps one candidate for each meaning.
struct Merger<'a> {
    model: &'a Model,
    proposals: &'a Proposals,
    budget: &'a Budget<'a>,
    classifier: Classifier,
    basis: Basis,
    /// For each proposed relation that is in the basis.
    ids: Vec<Option<RelationId>>,
}

impl<'a> Merger<'a> {
    fn new(model: &'a Model, proposals: &'a Proposals, entries: usize, budget: &'a Budget<'a>) -> Self {
        let ids = vec![None; proposals.relations.len()];
        Self {
            model,
            proposals,
            budget,
            classifier: Classifier::default(),
            basis: Basis { shares: vec![Share::default(); entries], ..Basis::default() },
            ids,
        }
    }

    fn run(mut self) -> Limited<Basis> {
        let mut numbers = FxHashMap::default();
        let variables = self.model.variables.iter().zip(0u32..);
        let domain_numbers: Vec<u32> =
            variables.map(|(variable, at)| *numbers.entry(&variable.domain).or_insert(at)).collect();
        // The key is the arity, a number for each domain, and the proposed relations.
        let mut outcomes: FxHashMap<Vec<u32>, Vec<RelationId>> = FxHashMap::default();
        let mut key = Vec::new();
        for (at, same_scope) in self.proposals.scopes.chunk_by(|a, b| a.0 == b.0).enumerate() {
            let vars = &same_scope[0].0;
            key.clear();
            key.push(vars.len() as u32);
            key.extend(vars.iter().map(|var| domain_numbers[var.index()]));
            for (_, list) in same_scope {
                key.extend(&self.proposals.lists[list.start as usize..list.end as usize]);
            }
            let proposed = &key[1 + vars.len()..];
            if at.is_multiple_of(WORK_BETWEEN_POLLS) {
                self.budget.poll(self.proposals.relations[proposed[0] as usize].1)?;
            }
            let kept = match outcomes.get(&key) {
                Some(kept) => kept,
                None => outcomes.entry(key.clone()).or_insert(self.distinct(vars, proposed)?),
            };
            if !kept.is_empty() {
                let (scope, first) = (ScopeId(self.basis.scopes.len() as u32), self.basis.candidates.len() as u32);
                self.basis.candidates.extend(kept.iter().map(|&relation| Candidate { relation, scope }));
                self.basis.scopes.push(Scope { vars: vars.to_vec(), candidates: first..first + kept.len() as u32 });
            }
        }
        let Basis { relations, candidates, shares, .. } = &mut self.basis;
        for entry in candidates.iter().filter_map(|candidate| relations[candidate.relation.index()].entry) {
            shares[entry].candidates += 1;
        }
        Ok(self.basis)
    }

    fn distinct(&mut self, vars: &[VarId], proposed: &[u32]) -> Limited<Vec<RelationId>> {
        let domains = domains_of(self.model, vars);
        let pieces = domains.iter().map(|domain| domain.ranges().len() as u64).sum::<u64>();
        let relation = |at: usize| &self.proposals.relations[proposed[at] as usize];
        let mut terms = Vec::new();
        for (Relation { term, .. }, place) in (0..proposed.len()).map(relation) {
            self.budget.spend(term.size_and_height().0 * CLASSIFYING + pieces, *place)?;
            if term.estimate(&|slot| domains[slot.index()].bounds().unwrap_or_default()).may_overflow {
                return Err(limits::overflow(*place).into());
            }
            terms.push(term);
        }
        let mut kept = Vec::new();
        for (at, class) in self.classifier.classify(&terms, &domains).into_iter().enumerate() {
            let Some(first) = class else { continue };
            if first == at {
                kept.push(*self.ids[proposed[at] as usize].get_or_insert_with(|| {
                    self.basis.relations.push(relation(at).0.clone());
                    RelationId(self.basis.relations.len() as u32 - 1)
                }));
            } else if let Some(entry) = relation(at).0.entry.filter(|&entry| relation(first).0.entry != Some(entry)) {
                self.basis.shares[entry].repeats = true;
            }
        }
        Ok(kept)
    }
}

fn domains_of<'m>(model: &'m Model, vars: &[VarId]) -> Vec<&'m Domain> {
    vars.iter().map(|var| &model.variables[var.index()].domain).collect()
}
