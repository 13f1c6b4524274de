//! The scribe's thread. It reads each new text and works out the edits, so that no question waits for either.

use std::cell::LazyCell;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::answers::{AnswersError, Log};
use super::document::{Change, Document};
use super::keeping::Keeper;
use super::learner::{Learner, new_id};
use super::plan::{Facts, Planner};
use super::rewrite::Rewriter;
use super::shared::{Plan, Shared};
use super::{Asked, End, Phase, load, plain};
use crate::check::counted;
use crate::learn::{Question, RuleQuestion};
use crate::model::Model;

/// Runs until the session is dropped.
pub fn run(shared: &Arc<Shared>) {
    while !shared.inner().is_dropped {
        if !shared.guard(|| serve_one_model(shared)) {
            let mut inner = shared.inner();
            inner.is_text_read = true;
            inner.plan = Plan { version: inner.version, ..Plan::default() };
            inner.facts = None;
            drop(inner);
            shared.announce();
        }
    }
}

fn serve_one_model(shared: &Arc<Shared>) {
    let log = shared.log();
    let model = shared.inner().model.clone();
    let keeper = Keeper::new(&model, log.answers());
    drop(log);
    let mut planner = Planner::new(&model, keeper);
    loop {
        let inner =
            shared.wait_until(&shared.has_work, |inner| inner.plan.version != inner.version || inner.is_dropped);
        if inner.is_dropped || !Arc::ptr_eq(&inner.model, &model) {
            return;
        }
        let is_text_read = inner.is_text_read;
        drop(inner);
        if is_text_read {
            plan(shared, &mut planner);
        } else {
            read_text(shared, &mut planner);
        }
        shared.announce();
    }
}

fn read_text(shared: &Arc<Shared>, planner: &mut Planner<'_>) {
    let inner = shared.inner();
    let (text, count, previous, model) =
        (inner.text.clone(), inner.text_count, inner.document.clone(), inner.model.clone());
    let (has_failed, facts) = (matches!(inner.phase, Phase::Failed(_)), inner.facts.clone());
    drop(inner);
    let is_superseded = || {
        let inner = shared.inner();
        inner.text_count != count || inner.is_dropped
    };
    // An item that was fine until something else changed is outdated. One that the user is typing in is not.
    let untouched: FxHashSet<&str> = previous.iter().flat_map(|document| document.learned_texts()).collect();
    // Nor is one that the answers could not bring back, since the change may be a slip of the finger.
    let irreplaceable = LazyCell::new(|| {
        let both = previous.as_deref().zip(facts.as_deref());
        both.map(|(previous, facts)| unconfirmed_items(previous, &model, facts)).unwrap_or_default()
    });
    let may_drop = |item: &str| untouched.contains(item) && !irreplaceable.contains(item);
    let document = Document::read(&shared.setup, text, &may_drop, &is_superseded);
    if is_superseded() {
        return;
    }
    let (document, pause) = match document {
        Ok(document) if document.model.language.is_none() && !model.uses_common() => {
            (None, Some("the `language` block is gone".to_owned()))
        }
        Ok(document) => (Some(Arc::new(document)), None),
        Err(analysis) => (None, load::first_error(&analysis)),
    };
    if let Some(document) = &document {
        let change = match Change::between(&model, &document.model) {
            _ if previous.is_none() || has_failed => Change::Meaning,
            Change::None if planner.meets_new_candidates(document) => Change::Wording,
            change => change,
        };
        if change != Change::None {
            switch_model(shared, &document.model, change);
        }
    }
    let mut inner = shared.inner();
    if previous.as_ref().is_none_or(|previous| previous.outdated.is_empty()) {
        inner.notices.extend(document.as_ref().and_then(|document| document.notice()));
    }
    inner.document = document.or(previous);
    inner.pause = pause;
    inner.is_text_read = inner.text_count == count;
}

fn unconfirmed_items<'a>(document: &'a Document, model: &Model, facts: &Facts) -> FxHashSet<&'a str> {
    let is_unconfirmed = |part| model.basis.find(model, part).is_some_and(|id| facts.unconfirmed.contains(id.index()));
    let is_open_rule = |item| facts.learned.unconfirmed.iter().any(|text| text == document.model.body_of(item));
    let items =
        document.model.learned.iter().filter(|item| item.parts.iter().any(is_unconfirmed) || is_open_rule(item));
    items.map(|item| &document.text[item.place.span.range()]).collect()
}

fn switch_model(shared: &Arc<Shared>, model: &Arc<Model>, change: Change) {
    let mut log = shared.log();
    let mut inner = shared.inner();
    if inner.is_stopped {
        // What was learned is about another model.
        inner.facts = None;
        inner.model = model.clone();
        return;
    }
    drop(inner);
    let loaded = load_answers(shared, &mut log, model);
    let mut inner = shared.inner();
    inner.once_proved.clear();
    if let Err(error) = loaded {
        inner.fail(error.to_string());
        inner.facts = None;
        return;
    }
    let first = match &inner.phase {
        Phase::Asking(asked) if change == Change::Wording => carry_over(asked, &inner.model, model, &log),
        _ => None,
    };
    Learner::restart(shared, &mut inner, &log, model.clone(), first);
}

/// The open question, for a model that differs only in its wording.
fn carry_over(asked: &Arc<Asked>, old: &Model, new: &Model, log: &Log) -> Option<Arc<Asked>> {
    let is_answered = log.answers().records.iter().any(|record| record.question == asked.question);
    if is_answered || asked.conflict.is_some() || !still_reads_true(new, &asked.question) {
        return None;
    }
    let is_unchanged = asked.to_json(old) == asked.to_json(new);
    Some(if is_unchanged { asked.clone() } else { Arc::new(Asked { id: new_id(), ..Asked::clone(asked) }) })
}

/// False for a rule whose text no longer stands for its instances.
pub fn still_reads_true(model: &Model, question: &Question) -> bool {
    if model.uses_common() {
        let is_unchanged = |rule: &RuleQuestion| model.ground(&rule.text).is_ok_and(|parts| parts == rule.instances);
        return match question {
            Question::Bound(bound) => model.ground(&bound.at(bound.loosest).text).is_ok(),
            _ => question.rules().iter().all(is_unchanged),
        };
    }
    let Question::Rule(rule) = question else { return true };
    let ids = |parts: &[_]| parts.iter().map(|part| model.basis.find(model, part)).collect::<Option<FxHashSet<_>>>();
    model.ground(&rule.text).is_ok_and(|parts| ids(&parts).is_some_and(|now| Some(now) == ids(&rule.instances)))
}

/// Reads the answers for `model`, with notices about those that do not count.
pub fn load_answers(shared: &Shared, log: &mut Log, model: &Model) -> Result<(), AnswersError> {
    let before =
        (log.answers().outdated().len(), log.answers().other_data.iter().map(|it| it.id.clone()).collect_vec());
    log.load(model)?;
    let answers = log.answers();
    let notices = &mut shared.inner().notices;
    if let Some(line) = answers.torn {
        notices.push(format!("the last line of the answers file, line {line}, was cut off and is dropped"));
    }
    if answers.outdated().len() > before.0 {
        notices.extend(answers.outdated_note().map(|(_, note)| format!("{note}. None is deleted")));
    }
    // Once this data has answers of its own, the user knows.
    if answers.last().is_none() && answers.other_data.iter().any(|other| !before.1.contains(&other.id)) {
        let count = counted(answers.other_data.iter().flat_map(|other| other.lines()).count(), "answer");
        notices.push(format!("{count} for other data: set aside until that returns. What was learned is carried over"));
    }
    Ok(())
}

fn plan(shared: &Shared, planner: &mut Planner<'_>) {
    let inner = shared.inner();
    if !inner.is_text_read {
        return;
    }
    let document = inner.document.clone().filter(|_| inner.pause.is_none());
    let (facts, entries, before) = (inner.facts.clone(), inner.entries.clone(), inner.learned_before.clone());
    planner.keeper.follow(inner.progress.answers);
    let mut plan = Plan { version: inner.version, learned: inner.plan.learned.clone(), ..Plan::default() };
    drop(inner);

    let mut added = Vec::new();
    if let Some(document) = &document {
        let mut rewriter =
            Rewriter::new(&document.text, document.tree()).starting_items_with(plain::keyword(&document.model));
        for entry in entries {
            if rewriter.has_entry(&entry) {
                added.push(entry);
            } else {
                rewriter.add_entry(&entry);
            }
        }
        if let Some(facts) = facts {
            let worded = facts.learned.rules.iter().filter(|rule| !rule.words.is_empty());
            plan.sentences = Arc::new(worded.map(|rule| (rule.text.clone(), rule.words.clone())).collect());
            plan.remarks = facts.learned.remarks.clone().into();
            plan.learned = planner.rewrite(document, &facts, &mut rewriter).into();
            plain::missing_includes(&document.model, &plan.learned).iter().for_each(|file| rewriter.include(file));
        }
        plan.edits = rewriter.finish();
    }
    if let Some(before) = before {
        let before: FxHashSet<&String> = before.iter().collect();
        plan.just_learned = plan.learned.iter().filter(|item| !before.contains(item)).cloned().collect();
    }

    let mut log = shared.log();
    let mut inner = shared.inner();
    inner.entries.retain(|entry| !added.contains(entry));
    inner.plan = plan;
    // An editor keeps a finished run for as long as the file is open, which must not shut out the terminal.
    let has_converged = matches!(&inner.phase, Phase::Ended(end) if matches!(**end, End::Converged));
    if has_converged && inner.is_current() && inner.plan.edits.is_empty() {
        log.release();
    }
}
