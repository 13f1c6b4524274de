//! Checks a document in stages, the cheapest first, until it changes.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::Mutex;
use tokio::time::timeout;

use super::document::{Current, Document};
use super::snapshot::in_main;
use super::{in_background, insight, memory};
use crate::check::{self, AnswerNote, Code, Finding};
use crate::model::Place;
use crate::session::answers::{self, Answers};
use crate::session::insight::Insight;
use crate::solver::Stop;

/// The pauses in typing, or in answering, after which the model is ground and then given to the solver.
const BEFORE_GROUNDING: Duration = Duration::from_millis(80);
const BEFORE_SOLVING: Duration = Duration::from_millis(120);
const EFFORT: u32 = 2;

/// Starts each new round of checks. Runs until the document closes.
pub async fn follow(document: Arc<Document>) {
    let (mut watcher, mut last_round) = (document.watch(), None);
    while let Some(current) = watcher.next().await {
        if last_round.replace(current.round_number) != Some(current.round_number) {
            tokio::spawn(check(document.clone(), current));
        }
    }
}

async fn check(document: Arc<Document>, current: Current) {
    stages(&document, &current).await;
    if !current.round.is_raised() {
        // Whatever cut the stages short, nobody should wait for more.
        document.update(|current| current.is_insight_due = false);
    }
}

async fn stages(document: &Document, current: &Current) -> Option<()> {
    let (round, snapshot) = (&current.round, current.snapshot.clone());
    let problems = stage(&document.quick_lane, round, move || snapshot.problems().clone()).await?;
    let is_sound = problems.is_empty() && !current.snapshot.is_data();
    document.update(|current| _ = current.quick.get_or_insert(problems));
    if !is_sound {
        return None;
    }

    let _ = timeout(BEFORE_GROUNDING, document.hurry.notified()).await;
    let snapshot = current.snapshot.clone();
    let ground = move || (check::quick(snapshot.analysis()), snapshot.analysis().model.clone());
    let (quick, model) = stage(&document.slow_lane, round, ground).await?;
    document.update(|current| current.quick = Some(quick.into()));
    let model = model?;

    let (taken, ground_model) = (current.clone(), model.clone());
    let study = move || {
        let answers = insight::answers(&taken, &ground_model);
        let records = answers.as_ref().map_or(&[][..], |answers| &answers.records);
        (Insight::new(&ground_model, records, &taken.round), answers)
    };
    let (insight, answers) = stage(&document.slow_lane, round, study).await?;
    document.update(|current| {
        memory::discard(current.model.replace(model.clone()));
        (current.insight, current.is_insight_due) = (insight.into(), false);
    });

    tokio::time::sleep(BEFORE_SOLVING).await;
    let taken = current.clone();
    let solve = move || {
        let is_running = taken.run.as_ref().is_some_and(|run| run.is_at_work());
        let options = check::Options { effort: EFFORT, is_running, complete: false };
        let mut findings = about_the_file(&answers, in_main(taken.snapshot.anchor()));
        let answers = answers.unwrap_or_default();
        // Nobody has asked quacq to solve a MiniZinc model that it has never worked on.
        if !(taken.snapshot.buffer.is_guest && answers.records.is_empty()) {
            findings.extend(answers::check(&model, &answers, options, &taken.round));
        }
        memory::release();
        findings.into()
    };
    let deep = stage(&document.slow_lane, round, solve).await?;
    document.update(|current| current.deep = deep);
    Some(())
}

fn about_the_file(answers: &Result<Answers, String>, place: Place) -> Vec<Finding> {
    let answers = match answers {
        Ok(answers) => answers,
        Err(reason) => return vec![Finding::new(Code::Unreadable, place, reason)],
    };
    let on_line = |code, line, title: String, text: &str| Finding {
        answers: vec![AnswerNote { line: Some(line), text: text.to_owned() }],
        ..Finding::new(code, place, title)
    };
    let torn = answers.torn.map(|line| {
        on_line(Code::TornAnswer, line, "the last line of the answers file was cut off".to_owned(), "this is ignored")
    });
    let set_aside =
        answers.outdated_note().map(|(line, title)| on_line(Code::SetAside, line, title, "the first of them"));
    torn.into_iter().chain(set_aside).collect()
}

/// `None` when the round is over, before or after the work.
async fn stage<T: Send + 'static>(
    lane: &Mutex<()>,
    round: &Stop,
    work: impl FnOnce() -> T + Send + 'static,
) -> Option<T> {
    let _turn = lane.lock().await;
    if round.is_raised() {
        return None;
    }
    in_background(work).await.ok().filter(|_| !round.is_raised())
}
