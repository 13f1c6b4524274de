//! A run in which a program or a target model answers.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;

use indicatif::{ProgressBar, ProgressStyle};

use super::model_file::ModelFile;
use super::program::Program;
use super::summary::Tally;
use super::{POLL, RunEnd, confirmed_end, interrupt, screen};
use crate::basis::Sketch;
use crate::cli::{Failure, count};
use crate::files::FileError;
use crate::session::target::Target;
use crate::session::{Asked, Phase, Refusal, Reply, Session, State, json_text, lock};

pub enum Responder {
    Program(Program),
    /// `target` is `finished`, set up for the variables of `model`.
    Target {
        target: Target,
        finished: Arc<Sketch>,
        model: Arc<Sketch>,
    },
}

impl Responder {
    /// `None` after Ctrl-C.
    fn ask(&mut self, asked: &Asked, current: &Arc<Sketch>) -> Result<Option<Reply>, String> {
        match self {
            Self::Program(program) => program.ask(asked.id, &json_text(&asked.worded(current))),
            Self::Target { target, finished, model } => {
                if !Arc::ptr_eq(model, current) {
                    *target = Target::new(current, finished).map_err(|reason| format!("after the edit, {reason}"))?;
                    *model = current.clone();
                }
                Ok(Some(Reply::of(current, &target.answer(&asked.question))))
            }
        }
    }
}

/// Whoever holds it puts the open question.
struct Answerer {
    responder: Responder,
    tally: Tally,
    end: Option<Result<RunEnd, Failure>>,
}

impl Answerer {
    /// Returns whether a question has ended the run.
    fn serve(&mut self, session: &Session) -> bool {
        let state = session.state();
        if let (Phase::Asking(asked), None, false) = (&state.phase, &self.end, interrupt::is_raised()) {
            self.end = put(session, &state, asked, &mut self.responder, &mut self.tally).transpose();
        }
        self.end.is_some()
    }
}

/// Wakes the present thread when it has something to do. A target answers on the thread that brings the question,
/// since waking another takes longer than finding most questions.
fn attend(session: &Arc<Session>, answerer: &Arc<Mutex<Option<Answerer>>>) {
    let (watched, answerer, front) = (Arc::downgrade(session), answerer.clone(), thread::current());
    session.on_change(Box::new(move || {
        let Some(session) = watched.upgrade() else { return };
        if let Ok(mut answerer) = answerer.try_lock()
            && let Some(answerer @ Answerer { responder: Responder::Target { .. }, .. }) = &mut *answerer
        {
            answerer.serve(&session);
        }
        if !matches!(session.state().phase, Phase::Working) {
            front.unpark();
        }
    }));
}

pub fn run(
    session: &Arc<Session>,
    file: &mut ModelFile,
    responder: Responder,
    tally: &mut Tally,
) -> Result<RunEnd, Failure> {
    let style = ProgressStyle::with_template("{bar:24} {percent:>3}% settled, {msg}").expect("the template is valid");
    let bar = ProgressBar::new(1).with_style(style);
    let answerer =
        Arc::new(Mutex::new(Some(Answerer { responder, tally: std::mem::replace(tally, Tally::new()), end: None })));
    attend(session, &answerer);
    let (file, is_over) = (Mutex::new(file), AtomicBool::new(false));
    let end = thread::scope(|scope| {
        // The model file and the screen are kept up on the side, so that no question waits for them.
        let upkeep = scope.spawn(|| -> Result<(), FileError> {
            let mut pause = None;
            while !is_over.load(Ordering::Relaxed) {
                lock(&file).sync(session)?;
                show(session, &bar, &mut pause);
                thread::park_timeout(POLL);
            }
            Ok(())
        });
        let end = loop {
            let has_ended = lock(&answerer).as_mut().is_some_and(|answerer| answerer.serve(session));
            let step = match session.state().phase {
                _ if has_ended || interrupt::is_raised() || upkeep.is_finished() => Ok(Some(RunEnd::Quit)),
                Phase::Ended(_) => confirmed_end(session, &mut lock(&file)).map(|end| end.map(RunEnd::Ended)),
                Phase::Failed(reason) => Err(Failure::Message(reason)),
                Phase::Asking(_) | Phase::Working | Phase::Paused(_) | Phase::Stopped => Ok(None),
            };
            match step.transpose() {
                Some(end) => break end,
                None => thread::park_timeout(POLL),
            }
        };
        is_over.store(true, Ordering::Relaxed);
        upkeep.thread().unpark();
        upkeep.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        end
    });
    bar.finish_and_clear();
    let answerer = lock(&answerer).take().expect("only this takes it");
    *tally = answerer.tally;
    end.and_then(|end| answerer.end.unwrap_or(Ok(end)))
}

fn put(
    session: &Session,
    state: &State,
    asked: &Asked,
    responder: &mut Responder,
    tally: &mut Tally,
) -> Result<Option<RunEnd>, Failure> {
    tally.shown();
    let reply = match responder.ask(asked, &state.model) {
        Ok(Some(reply)) => reply,
        Ok(None) => return Ok(Some(RunEnd::Quit)),
        Err(error) => return Ok(Some(RunEnd::Oracle(error))),
    };
    tally.replied();
    match session.answer(asked.id, &reply) {
        Ok(()) => tally.count(asked, reply.answer),
        Err(Refusal::Stale) => {}
        Err(Refusal::Invalid(reason)) => {
            return Ok(Some(RunEnd::Oracle(format!(
                "the oracle's answer to question {} is refused: {reason}",
                asked.id
            ))));
        }
        Err(refusal) => return Err(refusal.into()),
    }
    Ok(None)
}

fn show(session: &Session, bar: &ProgressBar, last_pause: &mut Option<String>) {
    let State { phase, progress, learned, .. } = session.state();
    for notice in session.take_notices() {
        bar.suspend(|| screen::warn(notice));
    }
    let pause = if let Phase::Paused(error) = phase { Some(error) } else { None };
    if let Some(error) = pause.as_ref().filter(|_| pause != *last_pause) {
        bar.suspend(|| screen::paused(error));
    }
    *last_pause = pause;
    bar.set_length(progress.candidates.max(1) as u64);
    bar.set_position(progress.candidates.saturating_sub(progress.open) as u64);
    bar.set_message(format!("{}, {}", count(progress.answers, "answer"), count(learned.len(), "learned item")));
}
