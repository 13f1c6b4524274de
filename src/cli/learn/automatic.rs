//! A run in which a program or a target model answers.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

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

/// How long the thread that brings a question waits for a program, before it leaves that to the front.
const AT_ONCE: Duration = Duration::from_millis(10);

impl Responder {
    fn ask(&mut self, asked: &Asked, current: &Arc<Sketch>) -> Result<(), String> {
        match self {
            Self::Program(program) => program.ask(asked.id, json_text(&asked.worded(current))),
            Self::Target { target, finished, model } if !Arc::ptr_eq(model, current) => {
                *target = Target::new(current, finished).map_err(|reason| format!("after the edit, {reason}"))?;
                *model = current.clone();
            }
            Self::Target { .. } => {}
        }
        Ok(())
    }

    /// `None` if it has not come within `patience`.
    fn reply(&mut self, asked: &Asked, patience: Duration) -> Result<Option<Reply>, String> {
        match self {
            Self::Program(program) => program.reply(patience),
            Self::Target { target, model, .. } => Ok(Some(Reply::of(model, &target.answer(&asked.question)))),
        }
    }
}

/// Whoever holds it puts the open question.
struct Answerer {
    responder: Responder,
    /// Put, and not answered yet.
    pending: Option<Arc<Asked>>,
    tally: Tally,
    end: Option<Result<RunEnd, Failure>>,
}

impl Answerer {
    /// Returns whether a question has ended the run.
    fn serve(&mut self, session: &Session, patience: Duration) -> bool {
        if self.end.is_none() && !interrupt::is_raised() {
            self.end = match self.obtain(session, patience) {
                Ok(Some((asked, reply))) => self.pass_on(session, &asked, &reply),
                Ok(None) => None,
                Err(error) => Some(Ok(RunEnd::Oracle(error))),
            };
        }
        self.end.is_some()
    }

    fn obtain(&mut self, session: &Session, patience: Duration) -> Result<Option<(Arc<Asked>, Reply)>, String> {
        if self.pending.is_none()
            && let State { phase: Phase::Asking(asked), model, .. } = session.state()
        {
            self.tally.shown();
            self.responder.ask(&asked, &model)?;
            self.pending = Some(asked);
        }
        let Some(asked) = &self.pending else { return Ok(None) };
        Ok(self.responder.reply(asked, patience)?.and_then(|reply| Some((self.pending.take()?, reply))))
    }

    fn pass_on(&mut self, session: &Session, asked: &Asked, reply: &Reply) -> Option<Result<RunEnd, Failure>> {
        self.tally.replied();
        match session.answer(asked.id, reply) {
            Ok(()) => self.tally.count(asked, reply.answer),
            Err(Refusal::Stale) => {}
            Err(Refusal::Invalid(reason)) => {
                let error = format!("the oracle's answer to question {} is refused: {reason}", asked.id);
                return Some(Ok(RunEnd::Oracle(error)));
            }
            Err(refusal) => return Some(Err(refusal.into())),
        }
        None
    }
}

/// Wakes the present thread when it has something to do. A question is put on the thread that brings it, since waking
/// another takes longer than finding most questions.
fn attend(session: &Arc<Session>, answerer: &Arc<Mutex<Option<Answerer>>>) {
    let (watched, answerer, front) = (Arc::downgrade(session), answerer.clone(), thread::current());
    session.on_change(Box::new(move || {
        let Some(session) = watched.upgrade() else { return };
        if let Ok(mut answerer) = answerer.try_lock()
            && let Some(answerer) = &mut *answerer
        {
            answerer.serve(&session, AT_ONCE);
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
    let answerer = Answerer { responder, pending: None, tally: std::mem::replace(tally, Tally::new()), end: None };
    let answerer = Arc::new(Mutex::new(Some(answerer)));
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
            let serve = |answerer: &mut Answerer| (answerer.serve(session, POLL), answerer.pending.is_some());
            let (has_ended, is_pending) = lock(&answerer).as_mut().map(serve).unwrap_or_default();
            let step = match session.state().phase {
                _ if has_ended || interrupt::is_raised() || upkeep.is_finished() => Ok(Some(RunEnd::Quit)),
                Phase::Ended(_) => confirmed_end(session, &mut lock(&file)).map(|end| end.map(RunEnd::Ended)),
                Phase::Failed(reason) => Err(Failure::Message(reason)),
                Phase::Asking(_) | Phase::Working | Phase::Paused(_) | Phase::Stopped => Ok(None),
            };
            match step.transpose() {
                Some(end) => break end,
                None if is_pending => {}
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
