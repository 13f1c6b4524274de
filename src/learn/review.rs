//! Asks about the finished result item by item, so that nothing in it rests on one answer.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::guided::Estimator;
use super::knowledge::{Reading, Statement};
use super::spot_check::{cost_of, misses};
use super::trouble::recheck;
use super::{
    Answer, Conflict, Halt, Interview, Knowledge, Learned, MOST_OPTIONS, Purpose, Question, Record, RuleQuestion,
};
use crate::basis::CandidateId;
use crate::learn::tuning::checks::{MISSES_OF_A_REFUSED_ITEM, RECHECKS_OF_A_REFUSED_ITEM};
use crate::model::{Constraint, VarId};
use crate::pattern::{Patterns, Written, is_readable};

pub struct Review<'m> {
    patterns: Patterns<'m>,
    learned: Learned,
    /// The variables of each constraint that has to be written.
    scopes: FxHashSet<Vec<VarId>>,
    items: Vec<RuleQuestion>,
}

/// What earlier choices say.
#[derive(Default)]
struct Verdicts {
    confirmed: FxHashSet<Constraint>,
    /// By text, the options that were chosen or skipped.
    settled: FxHashSet<String>,
    refused: FxHashMap<String, Record>,
}

impl Verdicts {
    fn of(knowledge: &Knowledge<'_>) -> Self {
        let mut verdicts = Self::default();
        for record in knowledge.history().records() {
            let Question::Choice(options) = &record.question else { continue };
            if record.answer == Answer::Skip {
                verdicts.settled.extend(options.iter().map(|option| option.text.clone()));
            }
            for (rule, holds) in record.verdicts() {
                if holds {
                    verdicts.confirmed.extend(rule.instances.iter().map(|part| usual_form(knowledge, part)));
                    verdicts.settled.insert(rule.text);
                } else {
                    verdicts.refused.insert(rule.text, record.clone());
                }
            }
        }
        verdicts
    }
}

/// The same for all spellings of one candidate.
fn usual_form(knowledge: &Knowledge<'_>, part: &Constraint) -> Constraint {
    let basis = knowledge.index().basis;
    basis.find(knowledge.model, part).map_or_else(|| part.clone(), |id| basis.constraint(id))
}

impl<'m> Review<'m> {
    pub fn new(knowledge: &Knowledge<'m>) -> Self {
        let (learned, mut patterns) = (knowledge.learned(), Patterns::new(knowledge.model));
        let held = learned.held.iter().map(|&id| knowledge.index().basis.vars(id).to_vec());
        let scopes = held.chain(learned.typed.iter().map(|part| part.scope.clone())).collect();
        let items = options(knowledge, patterns.compact(&learned.held, &learned.implied, &learned.typed));
        Self { patterns, learned, scopes, items }
    }

    /// Of the questions that are left, if every item holds.
    pub fn cost(&mut self, knowledge: &Knowledge<'_>) -> usize {
        cost_of(&Question::Choice(self.sort_out(knowledge).0))
    }

    /// Halts with `Revised` once an answer has changed. Returns a refusal that asking again did not resolve.
    pub fn run(&mut self, interview: &mut Interview<'_, '_>) -> Result<Option<Conflict>, Halt> {
        loop {
            let (unasked, refused) = self.sort_out(&interview.knowledge);
            for (item, refusal) in refused {
                if let Some(conflict) = challenge(interview, &item, refusal)? {
                    return Ok(Some(conflict));
                }
            }
            if unasked.is_empty() {
                return Ok(None);
            }
            let mut unasked = unasked.into_iter().peekable();
            let mut all_hold = true;
            while all_hold && unasked.peek().is_some() {
                let options = unasked.by_ref().take(MOST_OPTIONS).collect_vec();
                let all = Answer::Chosen((0..options.len()).collect());
                all_hold = interview.put_new(Question::Choice(options), Purpose::Review)? == all;
            }
        }
    }

    /// The items that have not been asked about, and those that were refused.
    fn sort_out(&mut self, knowledge: &Knowledge<'_>) -> (Vec<RuleQuestion>, Vec<(RuleQuestion, Record)>) {
        let verdicts = Verdicts::of(knowledge);
        let mut items = Vec::new();
        for item in self.items.clone() {
            match verdicts.refused.contains_key(&item.text) {
                true => items.extend(self.proved_part(knowledge, &item)),
                false => items.push(item),
            }
        }
        let is_confirmed = |part: &Constraint| {
            !self.scopes.contains(&part.scope) || verdicts.confirmed.contains(&usual_form(knowledge, part))
        };
        items.retain(|item| !verdicts.settled.contains(&item.text) && !item.instances.iter().all(is_confirmed));
        items.into_iter().partition_map(|item| match verdicts.refused.get(&item.text) {
            Some(refusal) => itertools::Either::Right((item, refusal.clone())),
            None => itertools::Either::Left(item),
        })
    }

    /// `item` without the instances that only round off its pattern. They follow from the whole result, which is no
    /// reason for the user to see them as rules.
    fn proved_part(&mut self, knowledge: &Knowledge<'_>, item: &RuleQuestion) -> Vec<RuleQuestion> {
        let scopes: FxHashSet<&[VarId]> = item.instances.iter().map(|part| &part.scope[..]).collect();
        if scopes.iter().all(|&scope| self.scopes.contains(scope)) {
            return vec![item.clone()];
        }
        let Learned { held, typed, .. } = &self.learned;
        let held = held.iter().copied().filter(|&id| scopes.contains(knowledge.index().basis.vars(id))).collect_vec();
        let typed = typed.iter().filter(|part| scopes.contains(&part.scope[..])).cloned().collect_vec();
        options(knowledge, self.patterns.compact(&held, &[], &typed))
    }
}

/// An item that is too long to read is shown instance by instance, and an instance that is too long not at all.
fn options(knowledge: &Knowledge<'_>, items: Vec<Written>) -> Vec<RuleQuestion> {
    let mut options = Vec::new();
    for Written { text, words, parts } in items {
        if is_readable(&text) {
            options.push(RuleQuestion { text, words, instances: parts, breach: None });
            continue;
        }
        let singles = parts.into_iter().map(|part| RuleQuestion {
            text: knowledge.model.text(&part.term),
            instances: vec![part],
            ..RuleQuestion::default()
        });
        options.extend(singles.filter(|single| is_readable(&single.text)));
    }
    options
}

/// Looks for the answer that is wrong: one of those that proved `item`, or its refusal.
fn challenge(
    interview: &mut Interview<'_, '_>,
    item: &RuleQuestion,
    refusal: Record,
) -> Result<Option<Conflict>, Halt> {
    let doubtful = least_expected(interview, item);
    let knowledge = &interview.knowledge;
    let reasons = doubtful.iter().flat_map(|(_, part)| knowledge.reasons(std::slice::from_ref(part)));
    let reasons = reasons.unique_by(|reason| reason.question.clone()).take(RECHECKS_OF_A_REFUSED_ITEM).collect_vec();
    let conflict_with = |reason: Option<&Record>| Conflict {
        records: reason.into_iter().chain([&refusal]).cloned().collect(),
        ..Conflict::default()
    };
    let is_fresh = |interview: &Interview<'_, '_>, record: &Record| !interview.rechecked.contains(&record.question);

    if was_foreseen(knowledge, item) {
        // The item may hold in every solution and yet be none of the user's rules. So its reasons may all stand.
        let Some(reason) = reasons.iter().find(|it| it.purpose != Purpose::Recheck && is_fresh(interview, it)) else {
            return Ok(None);
        };
        recheck(interview, &reason.question, &conflict_with(Some(reason)))?;
        return Err(Halt::Revised);
    }
    // The item may stand in for a constraint that the language lacks. Then no answer is wrong, and a miss gets a yes.
    let mut candidates = doubtful.iter().filter_map(|&(id, _)| id).cycle().take(MISSES_OF_A_REFUSED_ITEM);
    candidates.by_ref().take(1).try_for_each(|id| ask_miss(interview, id))?;
    let first = reasons.first();
    for record in [&refusal].into_iter().chain(&reasons) {
        if is_fresh(interview, record) {
            let conflict = conflict_with(if *record == refusal { first } else { Some(record) });
            recheck(interview, &record.question, &conflict)?;
        }
    }
    candidates.try_for_each(|id| ask_miss(interview, id))?;
    Ok(Some(conflict_with(first)))
}

fn ask_miss(interview: &mut Interview<'_, '_>, candidate: CandidateId) -> Result<(), Halt> {
    let Some(miss) = misses(&interview.knowledge, candidate, &mut interview.rng).next() else { return Ok(()) };
    match interview.put_new(Question::Example(miss), Purpose::Review)? {
        Answer::Yes => Err(Halt::Revised),
        _ => Ok(()),
    }
}

/// The instances of `item` that fit the other answers least, each with the candidate that it is or that it includes.
fn least_expected(interview: &mut Interview<'_, '_>, item: &RuleQuestion) -> Vec<(Option<CandidateId>, Constraint)> {
    let Interview { knowledge, rng, .. } = interview;
    let (estimate, basis) = (Estimator::trained(knowledge, rng), knowledge.index().basis);
    let held_on = |part: &Constraint| knowledge.held().iter().copied().find(|&id| basis.vars(id) == part.scope);
    let parts = item.instances.iter().map(|part| (basis.find(knowledge.model, part).or(held_on(part)), part.clone()));
    let expectation = |id: Option<CandidateId>| id.map_or(0.0, |id| estimate.expectation(id));
    parts.k_smallest_by(RECHECKS_OF_A_REFUSED_ITEM, |a, b| expectation(a.0).total_cmp(&expectation(b.0))).collect()
}

/// Whether a no that speaks for `item` may have been owed to a wider constraint, which its example dooms.
fn was_foreseen(knowledge: &Knowledge<'_>, item: &RuleQuestion) -> bool {
    knowledge.history().statements(knowledge.model).any(|(source, said)| {
        let Statement::Rejected(example) = said else { return false };
        let is_beside =
            |id: CandidateId| item.instances.iter().all(|part| part.scope != knowledge.index().basis.vars(id));
        knowledge.reading_at(source) == Reading::Either
            && item.instances.iter().any(|part| knowledge.is_to_blame(part, &example, Reading::Either))
            && (knowledge.doomed(&example, |chunk| knowledge.holding()[chunk]).into_iter().any(is_beside)
                || knowledge.dooms_a_fact(&example))
    })
}
