//! The learner's thread. Its oracle reports a question to the owner, and waits on a channel for the answer.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::answering::{self, Listener, Teller};
use super::guarded;
use crate::basis::Sketch;
use crate::learn::{self, Answer, Conclusions, Ending, Interrupted, Lookahead, Options, Oracle, Prompt, Record};
use crate::session::plan::Gist;
use crate::session::{Asked, End, Phase, Setup, catalogue, spawn};
use crate::solver::Stop;

/// While a program answers, the items are worked out at most this often, and more rarely as the run gets longer.
const SHORTEST_INTERVAL: Duration = Duration::from_secs(1);

static LAST_ID: AtomicU64 = AtomicU64::new(0);

pub fn new_id() -> u64 {
    LAST_ID.fetch_add(1, Ordering::Relaxed) + 1
}

/// So that questions are numbered on from the answers of earlier runs.
pub fn skip_ids_to(answers: usize) {
    LAST_ID.fetch_max(answers as u64, Ordering::Relaxed);
}

pub enum Event {
    Reported(Box<Report>),
    Panicked(String),
}

pub struct Report {
    /// All candidates, and the open ones.
    pub counts: (usize, usize),
    pub gist: Option<Gist>,
    pub phase: Option<Phase>,
}

/// A hold on the thread. Dropping it interrupts the learner.
pub struct Learner {
    stop: Stop,
    /// Raised when a last report is wanted.
    is_awaited: Stop,
    answers: Teller,
    thread: Option<JoinHandle<()>>,
}

impl Learner {
    /// `first` has been shown already, and is answered first.
    pub fn start(
        setup: &Setup,
        model: Arc<Sketch>,
        records: Vec<Record>,
        first: Option<Arc<Asked>>,
        post: impl Fn(Event) + Send + 'static,
    ) -> Self {
        let ((sender, answers), stop, is_awaited) = (answering::channel(), Stop::default(), Stop::default());
        let mut relay = Relay {
            post: Box::new(post),
            model,
            records,
            answers,
            stop: stop.clone(),
            is_awaited: is_awaited.clone(),
            is_automatic: setup.is_automatic,
            began: Instant::now(),
            answered: Instant::now(),
            longest_wait: Duration::ZERO,
            reported: None,
        };
        let options = setup.options.clone();
        let thread = spawn("learner", move || {
            if let Err(cause) = guarded(|| relay.run(&options, first)) {
                (relay.post)(Event::Panicked(cause));
            }
        });
        Self { stop, is_awaited, answers: sender, thread: Some(thread) }
    }

    pub fn tell(&self, answer: Answer) {
        self.answers.tell(answer);
    }

    /// Interrupts the learner, and waits for its last report.
    pub fn finish(mut self) {
        self.is_awaited.raise();
        let thread = self.thread.take();
        drop(self);
        thread.map(JoinHandle::join);
    }
}

impl Drop for Learner {
    fn drop(&mut self) {
        self.stop.raise();
    }
}

struct Relay {
    post: Box<dyn Fn(Event) + Send>,
    model: Arc<Sketch>,
    /// Those that it started with, and those since.
    records: Vec<Record>,
    answers: Listener,
    stop: Stop,
    is_awaited: Stop,
    is_automatic: bool,
    began: Instant,
    answered: Instant,
    longest_wait: Duration,
    reported: Option<Instant>,
}

impl Relay {
    fn run(&mut self, options: &Options, first: Option<Arc<Asked>>) {
        let (model, stop) = (self.model.clone(), self.stop.clone());
        if let Some(asked) = first {
            let conclusions = learn::conclude(&model, &self.records, &stop);
            if !stop.is_raised() {
                self.report(&*conclusions, None);
            }
            // If no answer comes, the flag is up, and the run below ends at once.
            let _ = self.await_answer(&asked, None);
            self.reported = None;
        }
        let outcome = learn::learn(&model, &self.records.clone(), options, self, &stop);
        if stop.is_raised() && !self.is_awaited.is_raised() {
            return;
        }
        let end = match outcome.ending {
            Ending::Converged => End::Converged,
            Ending::Undecided(candidates) => End::Undecided(candidates),
            Ending::Unproved { conflicts } => End::Unproved { conflicts },
            Ending::Conflict(conflict) => End::Conflict(conflict),
            Ending::Unexplained(example) => End::Unexplained(example),
            Ending::Impossible(causes) => End::Impossible(causes),
            Ending::Unsteady => End::Unsteady,
            Ending::WeakLanguage(example) => {
                End::WeakLanguage { proposals: catalogue::propose(&model, &self.records, &example, &stop), example }
            }
            // Before its first question, the learner may not have taken in all the answers.
            Ending::Interrupted if self.reported.is_none() => {
                return self.report(&*learn::conclude(&model, &self.records, &Stop::default()), None);
            }
            Ending::Interrupted => return self.report(&*outcome.knowledge, None),
        };
        self.report(&*outcome.knowledge, Some(Phase::Ended(Arc::new(end))));
    }

    fn report(&mut self, conclusions: &dyn Conclusions, phase: Option<Phase>) {
        let waited = self.answered.elapsed();
        self.longest_wait = self.longest_wait.max(waited);
        // The items can take as long as a question, so they go with a quick one.
        let is_bad_moment = |last: Instant| {
            last.elapsed() < SHORTEST_INTERVAL.max(self.began.elapsed() / 4) || waited > self.longest_wait / 4
        };
        let can_wait = self.is_automatic && matches!(phase, Some(Phase::Asking(_)));
        let gist = (!can_wait || !self.reported.is_some_and(is_bad_moment)).then(|| Gist::of(&self.model, conclusions));
        self.reported = gist.as_ref().map(|_| Instant::now()).or(self.reported);
        (self.post)(Event::Reported(Box::new(Report { counts: conclusions.counts(), gist, phase })));
    }

    fn await_answer(&mut self, asked: &Asked, ahead: Option<&mut dyn Lookahead>) -> Result<Answer, Interrupted> {
        let answer = self.answers.wait(ahead)?;
        self.answered = Instant::now();
        tracing::info!(id = asked.id, "answered");
        self.records.push(Record::new(asked.question.clone(), answer.clone(), asked.purpose));
        Ok(answer)
    }

    fn show(&mut self, prompt: Prompt<'_>, conclusions: &dyn Conclusions) -> Result<Arc<Asked>, Interrupted> {
        if self.stop.is_raised() {
            return Err(Interrupted);
        }
        let Prompt { question, purpose, conflict } = prompt;
        let asked = Arc::new(Asked { id: new_id(), question: question.clone(), purpose, conflict: conflict.cloned() });
        tracing::info!(id = asked.id, ?purpose, rules = question.rules().len(), "asking");
        self.report(conclusions, Some(Phase::Asking(asked.clone())));
        Ok(asked)
    }
}

impl Oracle for Relay {
    fn ask(&mut self, prompt: Prompt<'_>, conclusions: &dyn Conclusions) -> Result<Answer, Interrupted> {
        let asked = self.show(prompt, conclusions)?;
        self.await_answer(&asked, None)
    }

    fn ask_looking_ahead(
        &mut self,
        prompt: Prompt<'_>,
        conclusions: &dyn Conclusions,
        ahead: &mut dyn Lookahead,
    ) -> Result<Answer, Interrupted> {
        let asked = self.show(prompt, conclusions)?;
        self.await_answer(&asked, Some(ahead))
    }
}
