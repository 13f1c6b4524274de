//! Patterns whose instances are all candidates.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::logic::{Domains, FormulaId, Logic};
use super::shape::Pattern;
use super::{Rule, is_readable};
use crate::basis::{CandidateId, RelationId, Sketch};
use crate::model::VarId;

pub struct RuleFinder<'m> {
    model: &'m Sketch,
    made: FxHashMap<Pattern, Option<Arc<Rule>>>,
    /// So that patterns with the same instances give one rule.
    by_instances: FxHashMap<u64, Vec<Arc<Rule>>>,
    /// The relation that has a form's meaning on these domains.
    relations: FxHashMap<(FormulaId, Domains), RelationId>,
}

impl<'m> RuleFinder<'m> {
    pub fn new(model: &'m Sketch) -> Self {
        Self { model, made: FxHashMap::default(), by_instances: FxHashMap::default(), relations: FxHashMap::default() }
    }

    /// The rules among `patterns` that have `candidate` as an instance.
    pub fn among(&mut self, logic: &mut Logic<'m>, patterns: Vec<Pattern>, candidate: CandidateId) -> Vec<Arc<Rule>> {
        let mut seen = FxHashSet::default();
        let mut rules = Vec::new();
        for pattern in patterns {
            let rule = self.made.get(&pattern).cloned().unwrap_or_else(|| {
                let rule = self.make(logic, &pattern);
                self.made.insert(pattern, rule.clone());
                rule
            });
            rules.extend(
                rule.filter(|rule| rule.instances.binary_search(&candidate).is_ok() && seen.insert(Arc::as_ptr(rule))),
            );
        }
        rules.sort_by_key(|rule| rule.cost);
        rules
    }

    fn make(&mut self, logic: &mut Logic<'m>, pattern: &Pattern) -> Option<Arc<Rule>> {
        let model = self.model;
        let mut instances = Vec::new();
        let mut fuel = super::fuel_for(model.basis.scopes.len());
        let is_whole = pattern.expand(model, &mut fuel, &mut |instance| {
            let (form, scope) = logic.of_instance(&pattern.template, &instance);
            self.find(logic, form, &scope).map(|id| instances.push(id)).is_some()
        });
        if !is_whole {
            return None;
        }
        instances.sort_unstable();
        instances.dedup();
        instances.shrink_to_fit();
        let alike = self.by_instances.entry(FxBuildHasher.hash_one(&instances)).or_default();
        if let Some(rule) = alike.iter().find(|rule| rule.instances == instances) {
            return Some(Arc::clone(rule));
        }
        let spelling = pattern.spell(model);
        let rule = Arc::new(readable(Rule {
            text: spelling.text(),
            words: spelling.words(),
            instances,
            cost: pattern.cost(),
        })?);
        alike.push(Arc::clone(&rule));
        Some(rule)
    }

    /// As `Basis::find`, which it calls once for each form and not for each instance.
    fn find(&mut self, logic: &Logic<'m>, form: FormulaId, vars: &[VarId]) -> Option<CandidateId> {
        let basis = &self.model.basis;
        let mut ids = basis.scopes[basis.scope_of(vars)?.index()].candidates.clone().map(CandidateId);
        let key = (form, vars.iter().map(|&var| logic.declared(var)).collect());
        let usual = self
            .relations
            .get(&key)
            .and_then(|&relation| ids.find(|id| basis.candidates[id.index()].relation == relation));
        usual.or_else(|| {
            let id = basis.find(self.model, &logic.constraint(form, vars))?;
            self.relations.insert(key, basis.candidates[id.index()].relation);
            Some(id)
        })
    }
}

fn readable(rule: Rule) -> Option<Rule> {
    (rule.instances.len() >= 2 && is_readable(&rule.text)).then_some(rule)
}
