//! Carries answers to the learner's thread, which looks ahead while it waits for one.

use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use crate::learn::{Answer, Interrupted, Lookahead};
use crate::session::lock;
use crate::solver::Stop;

/// A program answers sooner than this, and guessing would only hold it up.
const BEFORE_GUESSING: Duration = Duration::from_millis(30);

/// The answer that the learner is preparing for, and the flag that ends this work.
type Guess = Arc<Mutex<Option<(Answer, Stop)>>>;

/// Dropping it ends the wait, and any guess.
pub struct Teller {
    /// `None` hangs up.
    answers: Sender<Option<Answer>>,
    guess: Guess,
}

pub struct Listener {
    answers: Receiver<Option<Answer>>,
    guess: Guess,
}

pub fn channel() -> (Teller, Listener) {
    let ((sender, receiver), guess) = (mpsc::channel(), Guess::default());
    (Teller { answers: sender, guess: guess.clone() }, Listener { answers: receiver, guess })
}

impl Teller {
    pub fn tell(&self, answer: Answer) {
        self.send(Some(answer));
    }

    /// Under the lock, so that no guess begins between the two steps.
    fn send(&self, answer: Option<Answer>) {
        let guess = lock(&self.guess);
        if let Some((_, stop)) = guess.as_ref().filter(|(guess, _)| Some(guess) != answer.as_ref()) {
            stop.raise();
        }
        // Only a learner that has ended no longer listens, and the state says so.
        let _ = self.answers.send(answer);
    }
}

impl Drop for Teller {
    fn drop(&mut self) {
        self.send(None);
    }
}

impl Listener {
    pub fn wait(&self, ahead: Option<&mut dyn Lookahead>) -> Result<Answer, Interrupted> {
        let early =
            ahead.and_then(|ahead| self.answers.recv_timeout(BEFORE_GUESSING).ok().or_else(|| self.guess(ahead)));
        early.or_else(|| self.answers.recv().ok()).flatten().ok_or(Interrupted)
    }

    /// Until a message comes, or no likely answer is left.
    fn guess(&self, ahead: &mut dyn Lookahead) -> Option<Option<Answer>> {
        for answer in ahead.likely_answers() {
            let (mut guess, stop) = (lock(&self.guess), Stop::default());
            if let Ok(message) = self.answers.try_recv() {
                return Some(message);
            }
            *guess = Some((answer.clone(), stop.clone()));
            drop(guess);
            ahead.prepare(&answer, &stop);
            *lock(&self.guess) = None;
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The user acts while the first guess is worked on.
    struct Slow<F> {
        meanwhile: Option<F>,
        were_stopped: Vec<bool>,
    }

    impl<F: FnOnce()> Lookahead for Slow<F> {
        fn likely_answers(&self) -> Vec<Answer> {
            vec![Answer::Yes, Answer::Value(1)]
        }

        fn prepare(&mut self, _: &Answer, stop: &Stop) {
            self.meanwhile.take().unwrap()();
            self.were_stopped.push(stop.is_raised());
        }
    }

    fn wait_while(listener: &Listener, act: impl FnOnce()) -> (Result<Answer, Interrupted>, Vec<bool>) {
        let mut ahead = Slow { meanwhile: Some(act), were_stopped: Vec::new() };
        (listener.wait(Some(&mut ahead)), ahead.were_stopped)
    }

    #[test]
    fn a_right_guess_is_finished_and_any_other_is_stopped() {
        let (teller, listener) = channel();
        assert_eq!(wait_while(&listener, || teller.tell(Answer::Yes)), (Ok(Answer::Yes), vec![false]));
        assert_eq!(wait_while(&listener, || teller.tell(Answer::Skip)), (Ok(Answer::Skip), vec![true]));
        assert_eq!(wait_while(&listener, || drop(teller)), (Err(Interrupted), vec![true]));
    }
}
