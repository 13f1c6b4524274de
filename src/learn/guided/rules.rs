//! Rule questions: one answer for a whole pattern that a few proved constraints fit and no answer contradicts.

use std::sync::Arc;

use itertools::{Itertools, izip};
use rustc_hash::{FxHashMap, FxHashSet};

use super::estimate::Estimator;
use crate::basis::{CandidateId, RelationId};
use crate::learn::tuning::guided::{
    FAILED_RULES_ALLOWED, FIRST_LOOKUPS, HIGHEST_RATE, LEAST_NEED_OF_A_RIVAL, LEAST_SAVING, LIKELY,
    LOOKUPS_PER_QUESTION, MOST_EVIDENCE, PRIOR_ODDS, QUESTIONS_PER_RETRY,
};
use crate::learn::{Answer, Halt, Interview, Knowledge, Purpose, Question, RuleQuestion, Status};
use crate::model::{CompareOp, Domain, Term, VarId};
use crate::pattern::{Patterns, Rule};

pub struct RuleOffers<'m> {
    patterns: Patterns<'m>,
    pool: Vec<Arc<Rule>>,
    seen: FxHashSet<String>,
    /// Constraints whose patterns have not been looked up yet, the most telling last.
    to_look_up: Vec<CandidateId>,
    held_seen: usize,
    /// Likely suspects that have been looked up, ahead of their proof.
    suspected: FxHashSet<CandidateId>,
    presumed: FxHashSet<CandidateId>,
    /// The instances of rules that have an exception.
    failed: Vec<Vec<CandidateId>>,
    accepted: usize,
    /// Questions saved, less those wasted.
    balance: f32,
}

impl<'m> RuleOffers<'m> {
    pub fn new(knowledge: &Knowledge<'m>, estimate: &Estimator) -> Self {
        let model = knowledge.model;
        let known = estimate.given.iter().copied().sorted().collect_vec();
        let presumed = estimate.presumed.iter().copied().filter(|&id| knowledge.is_open(id)).collect_vec();
        let spread =
            |ids: &[CandidateId]| ids.iter().copied().step_by(ids.len().div_ceil(FIRST_LOOKUPS).max(1)).collect_vec();
        let mut rules = Self {
            patterns: Patterns::new(model),
            pool: Vec::new(),
            seen: FxHashSet::default(),
            to_look_up: [spread(&known), spread(&presumed)].concat(),
            held_seen: 0,
            suspected: FxHashSet::default(),
            presumed: presumed.into_iter().collect(),
            failed: Vec::new(),
            accepted: 0,
            balance: FAILED_RULES_ALLOWED,
        };
        for record in knowledge.history().records() {
            if let Question::Rule(rule) = &record.question {
                let instances =
                    rule.instances.iter().filter_map(|part| model.basis.find(model, part)).sorted().collect_vec();
                rules.note(&instances, instances.len() / 2, &record.answer);
            }
        }
        rules
    }

    /// Returns whether it asked.
    pub fn ask_if_worthwhile(
        &mut self,
        interview: &mut Interview<'_, 'm>,
        estimate: &mut Estimator,
    ) -> Result<bool, Halt> {
        let knowledge = &interview.knowledge;
        if self.balance + knowledge.history().records().len() as f32 / QUESTIONS_PER_RETRY <= 0.0 {
            return Ok(false);
        }
        self.look_up(knowledge, estimate);
        let rates = relation_rates(knowledge);
        let odds = self.pool.iter().map(|rule| self.odds(knowledge, estimate, &rates, rule)).collect_vec();
        let needs = self.pool.iter().map(|rule| questions_needed(knowledge, estimate, rule)).collect_vec();
        // Rules that fit the same few constraints are rivals.
        let rivals = odds.iter().zip(&needs).filter(|&(_, &need)| need >= LEAST_NEED_OF_A_RIVAL);
        let all_odds = 1.0 + rivals.map(|(odds, _)| odds).sum::<f32>();
        let patterns =
            izip!(&self.pool, odds, needs).map(|(rule, odds, need)| (rule, need * odds / all_odds.max(1.0 + odds)));
        // Until an example shows that the `learned` items miss something, they are only to be confirmed.
        let is_missing_something = self.presumed.is_empty() || knowledge.history().has_rejected_an_example();
        let is_presumed =
            |rule: &Rule| rule.instances.iter().all(|id| self.presumed.contains(id) || !knowledge.is_open(*id));
        let offers = patterns.filter(|(rule, _)| is_missing_something || is_presumed(rule));
        let mut best_first = offers.filter(|&(_, saving)| saving >= LEAST_SAVING).sorted_by(|a, b| b.1.total_cmp(&a.1));
        let Some((rule, question)) =
            best_first.find_map(|(rule, _)| Some((Arc::clone(rule), self.question(knowledge, rule)?)))
        else {
            return Ok(false);
        };
        let open = rule.instances.iter().filter(|&&id| knowledge.is_open(id)).count();
        let answer = interview.put_new(question, Purpose::Learn)?;
        self.note(&rule.instances, open, &answer);
        if answer == Answer::Yes {
            estimate.given.extend(&rule.instances);
        }
        Ok(true)
    }

    fn note(&mut self, instances: &[CandidateId], open: usize, answer: &Answer) {
        if *answer == Answer::Yes {
            self.accepted += 1;
            self.balance += (open as f32 / 2.0).min(FAILED_RULES_ALLOWED * 2.0);
        } else {
            self.failed.push(instances.to_vec());
            self.balance -= 1.0;
        }
    }

    /// `None` when the answer is certain already.
    fn question(&self, knowledge: &Knowledge<'_>, rule: &Rule) -> Option<Question> {
        if self.failed.iter().any(|failed| *failed == rule.instances || includes(knowledge, rule, failed)) {
            return None;
        }
        let instances = rule.instances.iter().map(|&id| knowledge.index().basis.constraint(id)).collect();
        Some(Question::Rule(RuleQuestion {
            text: rule.text.clone(),
            words: rule.words.clone(),
            instances,
            breach: None,
        }))
    }

    fn look_up(&mut self, knowledge: &Knowledge<'_>, estimate: &Estimator) {
        self.to_look_up.extend(knowledge.held()[self.held_seen..].iter().filter(|id| !estimate.given.contains(id)));
        self.held_seen = knowledge.held().len();
        let suspects = knowledge.clauses().iter().flat_map(|clause| &clause.suspects).copied();
        self.to_look_up.extend(suspects.filter(|&id| estimate.chance(id) >= LIKELY && self.suspected.insert(id)));
        for id in self.to_look_up.split_off(self.to_look_up.len().saturating_sub(LOOKUPS_PER_QUESTION)) {
            let rules = self.patterns.rules_with(id);
            self.pool.extend(
                rules
                    .into_iter()
                    .filter(|rule| self.seen.insert(rule.text.clone()) && !is_overcrowded(knowledge, rule)),
            );
        }
        self.pool.retain(|rule| {
            if self.failed.iter().any(|failed| includes(knowledge, rule, failed)) {
                return false;
            }
            let statuses = || rule.instances.iter().map(|&id| knowledge.status(id));
            statuses().all(|status| status != Status::Refuted) && statuses().any(|status| status == Status::Open)
        });
    }

    /// How well rules have done on this model.
    fn trust(&self) -> f32 {
        (self.accepted as f32 + 2.0) / (self.accepted + self.failed.len() + 3) as f32
    }

    /// The odds that the whole rule holds. Each instance that is proved or blamed for a no, beyond the first, divides
    /// them by the rate of its relation: by chance it would hold only that often. An estimate that expects most of the
    /// open instances counts as one more.
    fn odds(
        &self,
        knowledge: &Knowledge<'_>,
        estimate: &Estimator,
        rates: &FxHashMap<RelationId, f32>,
        rule: &Rule,
    ) -> f32 {
        let (mut own, mut explained, mut open, mut expected) = (0, 0, 0, 0.0);
        for &id in &rule.instances {
            own += i32::from(knowledge.holds(id) && !estimate.given.contains(&id) || self.presumed.contains(&id));
            explained += i32::from(estimate.given.contains(&id));
            if knowledge.is_open(id) {
                own += i32::from(estimate.is_suspect(id) && estimate.chance(id) >= LIKELY);
                open += 1;
                expected += estimate.chance(id);
            }
        }
        let evidence = own + explained.min(2) + i32::from(expected / open as f32 >= LIKELY);
        if evidence < 2 {
            return 0.0;
        }
        let relation = knowledge.index().basis.candidates[rule.instances[0].index()].relation;
        let rate = rates.get(&relation).copied().unwrap_or(0.1).min(HIGHEST_RATE);
        let simplicity = (-0.5 * rule.cost as f32).exp() / (open as f32).sqrt();
        PRIOR_ODDS * self.trust() * simplicity * rate.powi(1 - evidence.min(MOST_EVIDENCE)) * expected / open as f32
    }
}

/// Whether `rule` has every instance of `failed` that could be its exception.
fn includes(knowledge: &Knowledge<'_>, rule: &Rule, failed: &[CandidateId]) -> bool {
    let mut doubtful = failed.iter().filter(|&&id| knowledge.status(id) != Status::Held).peekable();
    doubtful.peek().is_some() && doubtful.all(|id| rule.instances.binary_search(id).is_ok())
}

/// Whether the rule makes more variables differ than they have values. Nobody means that.
fn is_overcrowded(knowledge: &Knowledge<'_>, rule: &Rule) -> bool {
    let basis = knowledge.index().basis;
    let is_difference = |id: &&CandidateId| matches!(&basis.relation(**id).term, Term::Compare(CompareOp::Ne, a, b) if matches!((&**a, &**b), (Term::Var(_), Term::Var(_))));
    let pairs: FxHashSet<&[VarId]> = rule.instances.iter().filter(is_difference).map(|&id| basis.vars(id)).collect();
    let mut group: Vec<VarId> = Vec::new();
    for var in pairs.iter().copied().flatten().copied().sorted().dedup() {
        if group.iter().all(|&member| pairs.contains(&[member, var][..])) {
            group.push(var);
        }
    }
    let values = Domain::from_ranges(group.iter().flat_map(|&var| knowledge.index().domains.of(var).ranges().to_vec()));
    group.len() as u64 > values.size()
}

/// Roughly, the example questions that the rule's open instances would take: a no each, and the search for it.
fn questions_needed(knowledge: &Knowledge<'_>, estimate: &Estimator, rule: &Rule) -> f32 {
    let open = rule.instances.iter().filter(|&&id| knowledge.is_open(id));
    open.map(|&id| 1.0 + (-estimate.chance(id).log2()).clamp(0.0, 2.0)).sum()
}

/// For each relation, the share of its decided candidates that hold.
fn relation_rates(knowledge: &Knowledge<'_>) -> FxHashMap<RelationId, f32> {
    let mut counts = vec![(1.0, 8.0); knowledge.index().basis.relations.len()];
    for (id, candidate) in knowledge.index().basis.ids().zip(&knowledge.index().basis.candidates) {
        let (holding, decided) = &mut counts[candidate.relation.index()];
        *holding += f32::from(u8::from(knowledge.holds(id)));
        *decided += f32::from(u8::from(!knowledge.is_open(id)));
    }
    (0..).map(RelationId).zip(counts.into_iter().map(|(holding, decided)| holding / decided)).collect()
}
