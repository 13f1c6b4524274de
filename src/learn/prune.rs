//! Leaves out of a finished result what the rest of it implies.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Knowledge, Question, Record};
use crate::basis::CandidateId;
use crate::learn::tuning::listed::{MOST_LONG_PRUNED, MOST_PRUNED, PRUNING_CONFLICTS, PRUNING_EFFORT};
use crate::model::Constraint;
use crate::solver::{Condition, Verdict};

pub fn leave_out_redundant(knowledge: &mut Knowledge<'_>) {
    knowledge.leave_out(&superseded(knowledge));
    if knowledge.held().len() > MOST_PRUNED {
        return;
    }
    let mut order = most_expendable_first(knowledge);
    let is_long = |id: &CandidateId| knowledge.index().basis.vars(*id).len() > 2;
    if order.iter().filter(|id| is_long(id)).count() > MOST_LONG_PRUNED {
        order.retain(|id| !is_long(id));
    }
    let constraints: Vec<Constraint> = order.iter().map(|&id| knowledge.index().basis.constraint(id)).collect();
    let mut solver = knowledge.solver(0);
    let switches: Vec<Condition> = order.iter().map(|_| solver.selector()).collect();
    let facts = knowledge.facts().all.iter().map(|fact| (Condition::always(), fact));
    solver.require_all_if(facts.chain(switches.iter().copied().zip(&constraints)));
    let mut redundant = Vec::new();
    for (at, constraint) in constraints.iter().enumerate() {
        if solver.effort() > PRUNING_EFFORT {
            break;
        }
        let assumptions = [&[!solver.condition(&constraint.term)], &switches[at + 1..]].concat();
        let is_implied = matches!(solver.solve(&assumptions, PRUNING_CONFLICTS), Verdict::Impossible(_));
        solver.require_any(&[if is_implied { !switches[at] } else { switches[at] }]);
        redundant.extend(is_implied.then_some(order[at]));
    }
    knowledge.leave_out(&redundant);
}

/// Those that the last one proved on their scope implies.
fn superseded(knowledge: &Knowledge<'_>) -> Vec<CandidateId> {
    let scope = |id: CandidateId| knowledge.index().scope_of(id);
    let last: FxHashMap<_, _> = knowledge.held().iter().map(|&id| (scope(id), id)).collect();
    let is_superseded = |&id: &CandidateId| last[&scope(id)] != id && knowledge.is_weaker(id, last[&scope(id)]);
    knowledge.held().iter().copied().filter(is_superseded).collect()
}

/// What is written or reviewed already goes last, so that a second run keeps to it. Otherwise long constraints go
/// first, then those that belong to no large pattern, then those between distant variables.
fn most_expendable_first(knowledge: &Knowledge<'_>) -> Vec<CandidateId> {
    let basis = knowledge.index().basis;
    let relation = |id: &CandidateId| basis.candidates[id.index()].relation;
    let frequency = knowledge.held().iter().counts_by(relation);
    let choices = knowledge.history().records().iter().filter(|record| matches!(record.question, Question::Choice(_)));
    let reviewed = choices.flat_map(Record::verdicts).filter(|&(_, holds)| holds).flat_map(|(rule, _)| rule.instances);
    let written = knowledge.model.learned.iter().flat_map(|item| item.parts.iter().cloned());
    let settled: FxHashSet<_> = reviewed.chain(written).filter_map(|part| basis.find(knowledge.model, &part)).collect();
    let key = |id: &CandidateId| {
        let vars = basis.vars(*id);
        (
            settled.contains(id),
            Reverse(vars.len()),
            frequency[&relation(id)],
            Reverse(vars[vars.len() - 1].0 - vars[0].0),
        )
    };
    knowledge.held().iter().copied().sorted_by_cached_key(key).collect()
}
