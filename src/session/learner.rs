//! The learner's thread. Its oracle shows a question in the shared state, and waits on a channel for the answer.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::answers::Log;
use super::plan::Facts;
use super::shared::{Inner, Shared};
use super::{Asked, End, Phase, Progress, catalogue, spawn};
use crate::learn::{self, Answer, Conclusions, Ending, Interrupted, Options, Oracle, Prompt, Question, Record};
use crate::model::Model;
use crate::solver::Stop;

/// While a program answers, the items are worked out at most this often, and more rarely as the run gets longer.
const SHORTEST_INTERVAL: Duration = Duration::from_secs(1);

static LAST_ID: AtomicU64 = AtomicU64::new(0);

pub fn new_id() -> u64 {
    LAST_ID.fetch_add(1, Ordering::Relaxed) + 1
}

/// A hold on the thread. Dropping it interrupts the learner.
pub struct Learner {
    stop: Stop,
    answers: Sender<Answer>,
    thread: Option<JoinHandle<()>>,
}

impl Learner {
    /// Replaces the run's learner by one for `model` and the answers in `log`. It takes `first` as its first question.
    pub fn restart(shared: &Arc<Shared>, inner: &mut Inner, log: &Log, model: Arc<Model>, first: Option<Arc<Asked>>) {
        let answers = log.answers();
        LAST_ID.fetch_max((answers.records.len() + answers.set_aside.len()) as u64, Ordering::Relaxed);
        inner.dismiss_learner();
        let candidates = model.basis.candidates.len();
        let open = if Arc::ptr_eq(&inner.model, &model) { inner.progress.open } else { candidates };
        inner.progress =
            Progress { answers: answers.records.len(), set_aside: answers.set_aside.len(), candidates, open };
        inner.phase = first.clone().map_or(Phase::Working, Phase::Asking);
        inner.facts = None;
        inner.learned_before = None;
        inner.model = model.clone();

        let (sender, receiver) = mpsc::channel();
        let stop = Stop::default();
        let relay = Relay {
            shared: shared.clone(),
            generation: inner.generation,
            model,
            answers: receiver,
            stop: stop.clone(),
            began: Instant::now(),
            reported: None,
        };
        let (shared, records, options) = (shared.clone(), answers.records.clone(), inner.options.clone());
        let thread = spawn("learner", move || {
            shared.guard(|| relay.run(records, &options, first));
        });
        inner.learner = Some(Self { stop, answers: sender, thread: Some(thread) });
    }

    pub fn tell(&self, answer: Answer) {
        // Only a learner that has failed no longer listens, and the state says so.
        let _ = self.answers.send(answer);
    }

    /// Interrupts the learner, and waits for its last report.
    pub fn finish(mut self) {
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
    shared: Arc<Shared>,
    generation: u64,
    model: Arc<Model>,
    answers: Receiver<Answer>,
    stop: Stop,
    began: Instant,
    reported: Option<Instant>,
}

impl Relay {
    fn run(mut self, mut records: Vec<Record>, options: &Options, first: Option<Arc<Asked>>) {
        let (shared, model, stop) = (self.shared.clone(), self.model.clone(), self.stop.clone());
        if let Some(asked) = first {
            let knowledge = learn::conclude(&model, &records, &stop);
            if !stop.is_raised() {
                self.report(&*knowledge, None);
            }
            let answer = self.answers.recv();
            records.extend(answer.map(|answer| Record::new(asked.question.clone(), answer, asked.purpose)));
            self.reported = None;
        }
        let outcome = learn::learn(&model, &records, options, &mut self, &stop);
        if shared.inner().generation != self.generation {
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
                let records = shared.log().answers().records.clone();
                let is_current = shared.inner().generation == self.generation;
                let proposals =
                    if is_current { catalogue::propose(&model, &records, &example, &stop) } else { Vec::new() };
                End::WeakLanguage { example, proposals }
            }
            // Before its first question, the learner may not have taken in all the answers.
            Ending::Interrupted if self.reported.is_none() => {
                return self.report(&*learn::conclude(&model, &records, &Stop::default()), None);
            }
            Ending::Interrupted => return self.report(&*outcome.knowledge, None),
        };
        self.report(&*outcome.knowledge, Some(Phase::Ended(Arc::new(end))));
    }

    fn report(&mut self, knowledge: &dyn Conclusions, phase: Option<Phase>) {
        let is_recent = |last: Instant| last.elapsed() < SHORTEST_INTERVAL.max(self.began.elapsed() / 4);
        let can_wait = self.shared.setup.is_automatic && matches!(phase, Some(Phase::Asking(_)));
        let facts = (!can_wait || !self.reported.is_some_and(is_recent)).then(|| Facts::of(&self.model, knowledge));

        let mut inner = self.shared.inner();
        if inner.generation != self.generation {
            return;
        }
        (inner.progress.candidates, inner.progress.open) = knowledge.counts();
        if let Some(facts) = facts {
            inner.set_facts(facts);
            self.reported = Some(Instant::now());
        }
        if let Some(phase) = phase {
            inner.phase = phase;
        }
        drop(inner);
        self.shared.announce();
    }
}

impl Oracle for Relay {
    fn ask(&mut self, prompt: Prompt<'_>, knowledge: &dyn Conclusions) -> Result<Answer, Interrupted> {
        if self.stop.is_raised() {
            return Err(Interrupted);
        }
        if !matches!(prompt.question, Question::Example(_)) {
            self.shared.inner().worded.insert(prompt.question.clone());
        }
        let Prompt { question, purpose, conflict } = prompt;
        let asked = Asked { id: new_id(), question: question.clone(), purpose, conflict: conflict.cloned() };
        tracing::info!(id = asked.id, ?purpose, rules = question.rules().len(), "asking");
        self.report(knowledge, Some(Phase::Asking(Arc::new(asked))));
        self.answers.recv().map_err(|_| Interrupted)
    }
}
