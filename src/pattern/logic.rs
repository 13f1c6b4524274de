//! What follows from what, among constraints on the same variables.

use std::hash::Hash;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::shape::{Instance, Template, Values, Vars};
use super::shared::Shared;
use crate::basis::{CandidateId, Sketch};
use crate::model::{Constraint, Domain, Term, Value, VarId};
use crate::reason::{Effort, FEW_TUPLES, Finding, Prover};

const EFFORT: Effort = Effort { samples: 400, conflicts: 2_000 };

/// A constraint on slots, as in a `Relation`: `VarId(i)` is the `i`-th variable of a scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FormulaId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DomainId(usize);

pub type Domains = SmallVec<[DomainId; 4]>;

struct Numbering<T> {
    values: Vec<T>,
    numbers: FxHashMap<T, usize>,
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    fn new() -> Self {
        Self { values: Vec::new(), numbers: FxHashMap::default() }
    }

    fn number(&mut self, value: &T) -> usize {
        self.numbers.get(value).copied().unwrap_or_else(|| {
            self.numbers.insert(value.clone(), self.values.len());
            self.values.push(value.clone());
            self.values.len() - 1
        })
    }
}

pub struct Logic<'m> {
    model: &'m Sketch,
    terms: Numbering<Term>,
    domains: Numbering<Domain>,
    /// By variable.
    declared: Vec<DomainId>,
    /// By relation of the basis.
    relations: Vec<Option<FormulaId>>,
    /// By template, constants, and the rank of each slot's variable.
    instances: FxHashMap<(Shared<Template>, Values, Vars), FormulaId>,
    implications: FxHashMap<(Vec<FormulaId>, FormulaId, Domains), bool>,
    prover: Prover,
}

impl<'m> Logic<'m> {
    pub fn new(model: &'m Sketch) -> Self {
        let mut domains = Numbering::new();
        Self {
            model,
            declared: model.variables.iter().map(|var| DomainId(domains.number(&var.domain))).collect(),
            domains,
            terms: Numbering::new(),
            relations: vec![None; model.basis.relations.len()],
            instances: FxHashMap::default(),
            implications: FxHashMap::default(),
            prover: Prover::default(),
        }
    }

    pub fn form(&mut self, term: &Term) -> FormulaId {
        FormulaId(self.terms.number(term))
    }

    pub fn term(&self, form: FormulaId) -> &Term {
        &self.terms.values[form.0]
    }

    pub fn of_candidate(&mut self, id: CandidateId) -> FormulaId {
        let relation = self.model.basis.candidates[id.index()].relation.index();
        let term = &self.model.basis.relations[relation].term;
        *self.relations[relation].get_or_insert_with(|| FormulaId(self.terms.number(term)))
    }

    pub fn of_constraint(&mut self, constraint: &Constraint) -> FormulaId {
        self.form(&constraint.term.on_slots(&constraint.scope))
    }

    /// With its scope.
    pub fn of_instance(&mut self, template: &Shared<Template>, instance: &Instance<'_>) -> (FormulaId, Vars) {
        let mut scope = Vars::from_slice(instance.vars);
        scope.sort_unstable();
        let ranks = instance.vars.iter().map(|var| VarId(scope.partition_point(|other| other < var) as u32)).collect();
        let entry = self.instances.entry((template.clone(), Values::from_slice(instance.constants), ranks));
        (
            *entry.or_insert_with_key(|(_, constants, ranks)| {
                FormulaId(self.terms.number(&template.fill(ranks, constants)))
            }),
            scope,
        )
    }

    pub fn constraint(&self, form: FormulaId, scope: &[VarId]) -> Constraint {
        Constraint { term: self.term(form).rename(&|slot| scope[slot.index()]), scope: scope.to_vec() }
    }

    pub fn declared(&self, var: VarId) -> DomainId {
        self.declared[var.index()]
    }

    pub fn domain(&self, id: DomainId) -> &Domain {
        &self.domains.values[id.0]
    }

    /// The values of `domain` that the unary `forms` allow. All of them, if that leaves none or is much work.
    pub fn narrowed(&mut self, domain: DomainId, forms: &[FormulaId]) -> DomainId {
        if self.domain(domain).size() > FEW_TUPLES {
            return domain;
        }
        let is_allowed = |value: &Value| forms.iter().all(|&form| self.term(form).holds(&|_| *value));
        let left: Domain = self.domain(domain).values().filter(is_allowed).collect();
        if left.is_empty() { domain } else { DomainId(self.domains.number(&left)) }
    }

    /// True only if it is so. It may be false for want of a proof, which makes a result longer but never wrong.
    pub fn implies(&mut self, premises: &[FormulaId], conclusion: FormulaId, domains: &Domains) -> bool {
        if premises.contains(&conclusion) {
            return true;
        }
        let key = (premises.to_vec(), conclusion, domains.clone());
        if let Some(&verdict) = self.implications.get(&key) {
            return verdict;
        }
        let broken = Term::Not(Box::new(self.term(conclusion).clone()));
        let terms = premises.iter().map(|&premise| self.term(premise).clone()).chain([broken]).collect_vec();
        let domains = domains.iter().map(|&id| self.domain(id).clone()).collect();
        let verdict = self.prover.find(domains, &terms, EFFORT) == Finding::Impossible;
        self.implications.insert(key, verdict);
        verdict
    }
}
