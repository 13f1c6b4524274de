//! What follows from what, among constraints on the same variables.

use std::hash::Hash;

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::shape::{Instance, Template, Values, Vars};
use super::shared::Shared;
use crate::model::{ArithOp, CandidateId, CompareOp, Constraint, Domain, FoldOp, Model, Term, Value, VarId};
use crate::solver::{Solver, Stop, Verdict};

/// Up to this many assignments, trying them all beats setting up a solver.
pub const MOST_ENUMERATED: u64 = 4_096;
const SAMPLES: usize = 400;
const CONFLICTS: u64 = 2_000;

/// A constraint on slots, as in a `Relation`: `VarId(i)` is the `i`-th variable of a scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Form(usize);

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
    model: &'m Model,
    terms: Numbering<Term>,
    domains: Numbering<Domain>,
    /// By variable.
    declared: Vec<DomainId>,
    /// By relation of the basis.
    relations: Vec<Option<Form>>,
    /// By template, constants, and the rank of each slot's variable.
    instances: FxHashMap<(Shared<Template>, Values, Vars), Form>,
    implications: FxHashMap<(Vec<Form>, Form, Domains), bool>,
}

impl<'m> Logic<'m> {
    pub fn new(model: &'m Model) -> Self {
        let mut domains = Numbering::new();
        Self {
            model,
            declared: model.variables.iter().map(|var| DomainId(domains.number(&var.domain))).collect(),
            domains,
            terms: Numbering::new(),
            relations: vec![None; model.basis.relations.len()],
            instances: FxHashMap::default(),
            implications: FxHashMap::default(),
        }
    }

    pub fn form(&mut self, term: &Term) -> Form {
        Form(self.terms.number(term))
    }

    pub fn term(&self, form: Form) -> &Term {
        &self.terms.values[form.0]
    }

    pub fn of_candidate(&mut self, id: CandidateId) -> Form {
        let relation = self.model.basis.candidates[id.index()].relation.index();
        let term = &self.model.basis.relations[relation].term;
        *self.relations[relation].get_or_insert_with(|| Form(self.terms.number(term)))
    }

    pub fn of_constraint(&mut self, constraint: &Constraint) -> Form {
        self.form(&constraint.term.on_slots(&constraint.scope))
    }

    /// With its scope.
    pub fn of_instance(&mut self, template: &Shared<Template>, instance: &Instance<'_>) -> (Form, Vars) {
        let mut scope = Vars::from_slice(instance.vars);
        scope.sort_unstable();
        let ranks = instance.vars.iter().map(|var| VarId(scope.partition_point(|other| other < var) as u32)).collect();
        let entry = self.instances.entry((template.clone(), Values::from_slice(instance.constants), ranks));
        (
            *entry
                .or_insert_with_key(|(_, constants, ranks)| Form(self.terms.number(&template.fill(ranks, constants)))),
            scope,
        )
    }

    pub fn constraint(&self, form: Form, scope: &[VarId]) -> Constraint {
        Constraint { term: self.term(form).rename(&|slot| scope[slot.index()]), scope: scope.to_vec() }
    }

    pub fn declared(&self, var: VarId) -> DomainId {
        self.declared[var.index()]
    }

    pub fn domain(&self, id: DomainId) -> &Domain {
        &self.domains.values[id.0]
    }

    /// The values of `domain` that the unary `forms` allow. All of them, if that leaves none or is much work.
    pub fn narrowed(&mut self, domain: DomainId, forms: &[Form]) -> DomainId {
        if self.domain(domain).size() > MOST_ENUMERATED {
            return domain;
        }
        let is_allowed = |value: &Value| forms.iter().all(|&form| self.term(form).holds(&|_| *value));
        let left: Domain = self.domain(domain).values().filter(is_allowed).collect();
        if left.is_empty() { domain } else { DomainId(self.domains.number(&left)) }
    }

    /// True only if it is so. It may be false for want of a proof, which makes a result longer but never wrong.
    pub fn implies(&mut self, premises: &[Form], conclusion: Form, domains: &Domains) -> bool {
        if premises.contains(&conclusion) {
            return true;
        }
        let key = (premises.to_vec(), conclusion, domains.clone());
        if let Some(&verdict) = self.implications.get(&key) {
            return verdict;
        }
        let premises = premises.iter().map(|&premise| self.term(premise)).collect_vec();
        let verdict = prove(&premises, self.term(conclusion), &domains.iter().map(|&id| self.domain(id)).collect_vec());
        self.implications.insert(key, verdict);
        verdict
    }
}

fn prove(premises: &[&Term], conclusion: &Term, domains: &[&Domain]) -> bool {
    let refutes = |values: &[Value]| {
        let value_of = |slot: VarId| values[slot.index()];
        !conclusion.holds(&value_of) && premises.iter().all(|premise| premise.holds(&value_of))
    };
    let size = domains.iter().map(|domain| domain.size()).fold(1, u64::saturating_mul);
    if size <= MOST_ENUMERATED {
        return !domains.iter().map(|domain| domain.values()).multi_cartesian_product().any(|values| refutes(&values));
    }
    if let Some(verdict) = compare_bounds(premises, conclusion) {
        return verdict;
    }
    let mut random = Pcg32::seed_from_u64(0);
    let mut sample =
        || domains.iter().filter_map(|domain| domain.nth(random.random_range(0..domain.size()))).collect_vec();
    if (0..SAMPLES).any(|_| refutes(&sample())) {
        return false;
    }
    let mut solver = Solver::new(domains.iter().copied().cloned().collect(), 0, Stop::default());
    premises.iter().for_each(|premise| solver.require(premise));
    let broken = !solver.condition(conclusion);
    matches!(solver.solve(&[broken], CONFLICTS), Verdict::Impossible(_))
}

/// Decides by arithmetic alone when all are comparisons of one sum with constants, as in a chain of `x + k <= y`.
fn compare_bounds(premises: &[&Term], conclusion: &Term) -> Option<bool> {
    let wanted = Comparison::of(conclusion)?;
    let given: Vec<_> = premises
        .iter()
        .map(|premise| Comparison::of(premise).filter(|it| it.sum == wanted.sum))
        .collect::<Option<_>>()?;
    // The truth of each changes only at its own constant, so these values stand for all.
    let mut telling = given.iter().chain([&wanted]).flat_map(|it| [it.constant - 1, it.constant, it.constant + 1]);
    let follows = telling.all(|sum| wanted.holds_at(sum) || !given.iter().all(|premise| premise.holds_at(sum)));
    (!given.is_empty()).then_some(follows)
}

/// `sum op constant`, or `constant op sum` if `is_flipped`. The sum's first coefficient is positive.
struct Comparison<'t> {
    sum: Vec<(&'t Term, i128)>,
    op: CompareOp,
    constant: i128,
    is_flipped: bool,
}

impl<'t> Comparison<'t> {
    fn of(term: &'t Term) -> Option<Self> {
        fn gather<'t>(term: &'t Term, sign: i128, sum: &mut Vec<(&'t Term, i128)>, constant: &mut i128) {
            match term {
                Term::Int(value) | Term::Member(_, value) => *constant -= sign * i128::from(*value),
                Term::Arith(op @ (ArithOp::Add | ArithOp::Sub), left, right) => {
                    gather(left, sign, sum, constant);
                    gather(right, if *op == ArithOp::Add { sign } else { -sign }, sum, constant);
                }
                Term::Fold(FoldOp::Sum, terms) => terms.iter().for_each(|term| gather(term, sign, sum, constant)),
                _ => sum.push((term, sign)),
            }
        }
        let Term::Compare(op, left, right) = term else { return None };
        let (mut sum, mut constant) = (Vec::new(), 0);
        gather(left, 1, &mut sum, &mut constant);
        gather(right, -1, &mut sum, &mut constant);
        sum.sort_unstable();
        let sign = sum.first()?.1;
        sum.iter_mut().for_each(|(_, coefficient)| *coefficient *= sign);
        Some(Self { sum, op: *op, constant: constant * sign, is_flipped: sign < 0 })
    }

    fn holds_at(&self, sum: i128) -> bool {
        let order = sum.cmp(&self.constant) as Value;
        self.op.apply(if self.is_flipped { -order } else { order }, 0)
    }
}
