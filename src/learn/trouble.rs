//! Answers that cannot all be right, or that the language cannot explain.
//!
//! A no without explanation has three possible causes: it is wrong, a yes that refuted its explanation is wrong, or
//! the language is too weak. They are ruled out in that order.

use super::knowledge::{Reading, Source, Statement};
use super::{Answer, Conflict, Ending, Halt, Interview, Knowledge, Purpose, Question, find_scope};
use crate::model::{Constraint, Example};

/// Ends the run, or halts with `Revised` once an answer has changed.
pub fn resolve(interview: &mut Interview<'_, '_>) -> Result<Ending, Halt> {
    let unexplained = unexplained(&interview.knowledge);
    if let Some(conflict) = contradiction(&interview.knowledge, &unexplained) {
        for record in conflict.records.iter().rev() {
            if !interview.rechecked.contains(&record.question) {
                recheck(interview, &record.question, &conflict)?;
            }
        }
        return Ok(Ending::Conflict(conflict));
    }
    let Some((source, rejected)) = unexplained.into_iter().min_by_key(|(_, example)| example.len()) else {
        return Err(Halt::Interrupted);
    };
    let reading = interview.knowledge.reading_at(source);
    if let Some(record) = interview.knowledge.record_at(source).filter(|record| record.purpose != Purpose::Recheck) {
        let question = record.question.clone();
        if !has_rechecked_no_around(&interview.knowledge, &rejected) && !interview.rechecked.contains(&question) {
            let refuters = interview.knowledge.refuters(&rejected, reading);
            let conflict =
                conflict_of(&interview.knowledge, refuters.iter().map(|&(source, _)| source).chain([source]));
            recheck(interview, &question, &conflict)?;
        }
    }
    let singles: Vec<_> = rejected.vars().map(|var| vec![var]).collect();
    let needed = find_scope::needed(&singles, &mut |vars| is_rejected(interview, rejected.restricted_to(vars)))?;
    let narrowed = rejected.restricted_to(&needed);
    if narrowed.len() < rejected.len() || !interview.knowledge.is_troubled() {
        return Err(Halt::Revised);
    }
    let refuters = interview.knowledge.refuters(&narrowed, reading);
    let conflict = conflict_of(&interview.knowledge, refuters.iter().map(|&(source, _)| source).chain([source]));
    for (refuter, part) in refuters {
        recheck_yes(interview, refuter, part, &conflict)?;
    }
    Ok(Ending::WeakLanguage(narrowed))
}

/// Shows only the `part` that matters, and the whole example once that part has a no.
fn recheck_yes(interview: &mut Interview<'_, '_>, yes: Source, part: Example, conflict: &Conflict) -> Result<(), Halt> {
    let Some(record) = interview.knowledge.record_at(yes).filter(|record| record.purpose != Purpose::Recheck) else {
        return Ok(());
    };
    let (whole, part) = (record.question.clone(), Question::Example(part));
    let outcome = if interview.rechecked.contains(&part) { Ok(()) } else { recheck(interview, &part, conflict) };
    let is_rejected = interview.knowledge.history().latest(&part).is_some_and(|it| matches!(it.answer, Answer::No(_)));
    if is_rejected && outcome != Err(Halt::Interrupted) && !interview.rechecked.contains(&whole) {
        recheck(interview, &whole, conflict)?;
    }
    outcome
}

/// Asks `question` again, and halts if the answer differs from the earlier one.
pub fn recheck(interview: &mut Interview<'_, '_>, question: &Question, conflict: &Conflict) -> Result<(), Halt> {
    let earlier = conflict.records.iter().filter(|record| record.question == *question);
    let mut earlier: Vec<Answer> = earlier.map(|record| record.answer.clone()).collect();
    if earlier.is_empty() {
        earlier.push(Answer::Yes);
    }
    interview.rechecked.insert(question.clone());
    let answer = interview.put(question.clone(), Purpose::Recheck, Some(conflict))?;
    if answer == Answer::Skip || earlier.iter().all(|before| *before == answer) {
        return Ok(());
    }
    // Two answers from merged files cannot both stand, and a no may gain details.
    let is_overturned =
        |before: &Answer| *before != answer && !matches!((before, &answer), (Answer::No(_), Answer::No(_)));
    interview.changes +=
        usize::from(conflict.records.iter().any(|it| it.question == *question) && earlier.iter().all(is_overturned));
    Err(Halt::Revised)
}

/// A no to a part of an example that was rejected twice needs no second look.
fn has_rechecked_no_around(knowledge: &Knowledge<'_>, part: &Example) -> bool {
    knowledge.history().records().iter().any(|record| {
        matches!((&record.question, &record.answer, record.purpose),
            (Question::Example(whole), Answer::No(_), Purpose::Recheck) if part.is_part_of(whole))
    })
}

fn unexplained(knowledge: &Knowledge<'_>) -> Vec<(Source, Example)> {
    let statements = knowledge.history().statements(knowledge.model);
    let rejected = statements.filter_map(|(source, statement)| match statement {
        Statement::Rejected(example) if !is_explained(knowledge, &example, knowledge.reading_at(source)) => {
            Some((source, example.into_owned()))
        }
        _ => None,
    });
    rejected.collect()
}

fn is_explained(knowledge: &Knowledge<'_>, rejected: &Example, reading: Reading) -> bool {
    !knowledge.suspects(rejected, reading).is_empty() || knowledge.blames_a_fact(rejected, reading)
}

fn accepted<'a>(knowledge: &'a Knowledge<'_>) -> impl Iterator<Item = (Source, &'a Example)> {
    knowledge.history().statements(knowledge.model).filter_map(|(source, statement)| match statement {
        Statement::Accepted { example, except: [] } => Some((source, example)),
        _ => None,
    })
}

/// Two statements that contradict each other in any language.
fn contradiction(knowledge: &Knowledge<'_>, unexplained: &[(Source, Example)]) -> Option<Conflict> {
    if let Some(sources) = knowledge.history().split_rule() {
        return Some(conflict_of(knowledge, sources));
    }
    accepted(knowledge).find_map(|(yes, example)| {
        // A no may foresee what a yes to a longer example waits for, unless nothing is left to wait for.
        let is_at_odds = |(no, rejected): &&(Source, Example)| {
            let is_final = knowledge.is_whole(example) || knowledge.reading_at(*no) == Reading::Literal;
            rejected.is_part_of(example) && (is_final || rejected == example)
        };
        if let Some((no, _)) = unexplained.iter().find(is_at_odds) {
            return Some(conflict_of(knowledge, [yes, *no]));
        }
        is_explained(knowledge, example, Reading::Literal).then_some(())?;
        let broken_part = |parts: &[Constraint]| parts.iter().find(|part| example.breaks(part)).cloned();
        let mut known = knowledge.model.known.iter().enumerate();
        if let Some(known) = known.find_map(|(at, item)| Some((at, broken_part(&item.parts)?))) {
            return Some(Conflict { known: vec![known], ..conflict_of(knowledge, [yes]) });
        }
        let mut statements = knowledge.history().statements(knowledge.model);
        let (stated, _) =
            statements.find(|(_, said)| matches!(said, Statement::Hold(parts) if broken_part(parts).is_some()))?;
        Some(conflict_of(knowledge, [yes, stated]))
    })
}

fn conflict_of(knowledge: &Knowledge<'_>, sources: impl IntoIterator<Item = Source>) -> Conflict {
    let mut conflict = Conflict::default();
    for source in sources {
        match source {
            Source::Item(at) => conflict.examples.push(at),
            Source::Record(_) => conflict.records.extend(knowledge.record_at(source).cloned()),
        }
    }
    conflict
}

/// A skip counts as a yes, so that its variables stay in.
fn is_rejected(interview: &mut Interview<'_, '_>, example: Example) -> Result<bool, Halt> {
    if accepted(&interview.knowledge).any(|(_, accepted)| example.is_part_of(accepted)) {
        return Ok(false);
    }
    let question = Question::Example(example);
    let answer = match interview.knowledge.history().latest(&question) {
        Some(record) => record.answer.clone(),
        None => interview.put(question, Purpose::Learn, None)?,
    };
    match answer {
        // Named constraints explain the no.
        Answer::No(fault) if !fault.constraints.is_empty() => Err(Halt::Revised),
        answer => Ok(matches!(answer, Answer::No(_))),
    }
}
