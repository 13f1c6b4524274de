//! The search among the built-in rules, for models that use `common`.
//!
//! `pool` grounds the likeliest rules. `findings` reads the answers against them, and `ranking` gives each its chance.
//! A likely rule is offered (`offer`). Otherwise a solution is aimed at likely rules (`aim`) and a telling part of it is
//! shown (`excerpt`). A no that nothing explains is narrowed down (`narrow`). At the end come the checks of `finish`.
//! While the user reads, `ahead` works out the next question.

mod ahead;
mod aim;
mod belief;
mod equalities;
mod evidence;
mod excerpt;
mod findings;
mod finish;
mod irregular;
mod measure;
mod narrow;
mod offer;
mod pool;
mod probe;
mod ranking;
mod suggest;
mod surprise;
mod tidy;
mod trouble;
mod verdicts;

use rand::{RngExt, SeedableRng};

pub use findings::{Findings, solver_with, visible};
pub use suggest::{Suggestion, suggest};

use super::{Answer, Conflict, Ending, Options, Oracle, Prompt, Purpose, Question, Record, Rng};
use crate::learn::tuning::search::{AIMED_AT, MOST_SKIPS, REOPENED_FROM, SETTLED_BELOW, STUCK_AFTER, WHOLE_BELOW};
use crate::model::Example;
use ahead::Ahead;
use probe::Probing;
use ranking::Ranking;

/// A run. It goes from one question to the next without waiting, so a copy can try out an answer.
#[derive(Clone)]
pub struct Search<'m> {
    findings: Findings<'m>,
    options: Options,
    ranking: Ranking,
    rng: Rng,
    errand: Option<Errand>,
    rechecks: usize,
    skips_in_a_row: usize,
    /// Nobody answers. It only tells whether a question is left.
    is_trial: bool,
}

/// A line of questions that goes on after the next answer.
#[derive(Clone)]
enum Errand {
    /// FindScope on this rejected example.
    Narrowing(Example),
    Probing(Probing),
}

/// A question that awaits its answer.
struct Pending {
    question: Question,
    purpose: Purpose,
    conflict: Option<Conflict>,
}

type Next = Result<Box<Pending>, Box<Ending>>;

/// Why the steps towards a question end early.
enum Interruption {
    Ask(Box<Pending>),
    /// What is known has changed, so the steps start over.
    Again,
    Ended(Ending),
}

/// `Ok` means that the step had nothing to ask.
type Step<T = ()> = Result<T, Interruption>;

fn ask<T>(question: Question, purpose: Purpose) -> Step<T> {
    Err(Interruption::Ask(Box::new(Pending { question, purpose, conflict: None })))
}

pub fn run<'m>(findings: Findings<'m>, options: &Options, oracle: &mut dyn Oracle) -> (Ending, Findings<'m>) {
    let mut search = Search::new(findings, options.clone());
    let mut next = search.next();
    loop {
        let pending = match next {
            Ok(pending) => pending,
            Err(ending) => return (*ending, search.findings),
        };
        let prompt =
            Prompt { question: &pending.question, purpose: pending.purpose, conflict: pending.conflict.as_ref() };
        let mut ahead = Ahead::new(&search, &pending);
        let Ok(answer) = oracle.ask_looking_ahead(prompt, &search.findings, &mut ahead) else {
            drop(ahead);
            return (Ending::Interrupted, search.findings);
        };
        match ahead.after(&answer) {
            Some(prepared) => (search, next) = prepared,
            None => next = search.after(&pending, answer),
        }
    }
}

/// Whether a run would go straight to its final checks. `None` when the solver cannot tell.
fn is_settled(findings: &Findings<'_>) -> Option<bool> {
    let options = Options { spot_checks: 0, ..Options::default() };
    match (Search { is_trial: true, ..Search::new(findings.clone(), options) }).next().map_err(|ending| *ending) {
        Err(Ending::Converged) => Some(true),
        Err(Ending::Unproved { .. }) => None,
        _ => Some(false),
    }
}

impl<'m> Search<'m> {
    fn new(findings: Findings<'m>, options: Options) -> Self {
        let (ranking, rng) = (Ranking::default(), Rng::seed_from_u64(options.seed));
        Self { findings, options, ranking, rng, errand: None, rechecks: 0, skips_in_a_row: 0, is_trial: false }
    }

    fn after(&mut self, pending: &Pending, answer: Answer) -> Next {
        self.skips_in_a_row = if answer == Answer::Skip { self.skips_in_a_row + 1 } else { 0 };
        self.findings.add(Record::new(pending.question.clone(), answer, pending.purpose));
        if self.skips_in_a_row >= MOST_SKIPS {
            return Err(Box::new(Ending::Undecided(Vec::new())));
        }
        self.next()
    }

    fn next(&mut self) -> Next {
        loop {
            let step = match self.errand.take() {
                Some(Errand::Narrowing(example)) => self.go_on_narrowing(&example),
                Some(Errand::Probing(probing)) => self.go_on_probing(probing),
                None => self.next_question(),
            };
            return match step {
                _ if self.findings.stop.is_raised() => Err(Box::new(Ending::Interrupted)),
                Ok(()) => Err(Box::new(Ending::Converged)),
                Err(Interruption::Ended(ending)) => Err(Box::new(ending)),
                Err(Interruption::Ask(pending)) => Ok(pending),
                Err(Interruption::Again) => continue,
            };
        }
    }

    fn next_question(&mut self) -> Step {
        self.rng = Rng::seed_from_u64(self.options.seed ^ (self.findings.records.len() as u64) << 32);
        self.settle_disagreements()?;
        let start = self.some_solution()?;
        tracing::debug!(effort = start.solver.effort(), "found a solution");
        self.ranking.update(&self.findings);
        self.rule_out_impossible(&start.solution);
        self.log_likeliest();
        let doubt = self.ranking.open_doubt(&self.findings);
        match (doubt, self.fruitless_noes() / STUCK_AFTER) {
            (None, _) | (_, 0) => {}
            (Some(doubt), 1 | 2) => drop(self.pin_down(doubt)?),
            (Some(doubt), _) => return self.explain(doubt, &start.solution),
        }
        // Once the final checks have begun, only strong reasons reopen the search. So a second run asks nothing.
        let is_closing = self.findings.checks_passed() > 0 && doubt.is_none();
        // The review needs proofs and no solution, so it does not wait for one to be aimed.
        if is_closing && self.findings.checks_passed() >= self.checks_needed() {
            self.review()?;
        }
        let aim = self.aim(start, if doubt.is_some() { WHOLE_BELOW } else { AIMED_AT });
        let example = match doubt {
            Some(doubt) => self.telling_apart(doubt, &aim.solution),
            None => {
                self.testing(&aim.solution, if is_closing || self.is_trial { REOPENED_FROM } else { SETTLED_BELOW })
            }
        };
        let from = self.least_chance(example.as_ref().map_or(0.0, |(_, worth)| *worth));
        let mut offers = self.ranking.written_items(&self.findings);
        offers.extend(
            self.ranking
                .likely(&self.findings, from, self.options.ask.bound || !self.can_offer())
                .into_iter()
                .filter(|_| !is_closing),
        );
        tracing::debug!(offers = offers.len(), "chose an example");
        self.offer(offers, &aim.solution)?;
        if let Some((example, _)) = example {
            return ask(Question::Example(example), Purpose::Learn);
        }
        if let Some(doubt) = doubt {
            return self.explain(doubt, &aim.solution);
        }
        self.check(aim)?;
        self.review()
    }

    fn log_likeliest(&self) {
        if tracing::enabled!(tracing::Level::DEBUG) {
            for id in self.ranking.in_view().into_iter().take(5) {
                let (pool, chance) = (&self.findings.pool, self.ranking.chances[id]);
                tracing::debug!(chance, cost = pool.candidates[id].cost, "{}", pool.text(id, None));
            }
        }
    }

    fn seed(&mut self) -> u64 {
        self.rng.random()
    }

    /// The latest answer to this example.
    fn answer_to(&self, example: &Example) -> Option<&Record> {
        self.findings
            .records
            .iter()
            .rfind(|record| matches!(&record.question, Question::Example(asked) if asked == example))
    }
}
