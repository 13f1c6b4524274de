//! The search among the built-in rules, for models that use `common`.
//!
//! `pool` grounds the likeliest rules. `findings` reads the answers against them, and `ranking` gives each its chance.
//! A likely rule is offered (`offer`). Otherwise a solution is aimed at likely rules (`aim`) and a telling part of it is
//! shown (`excerpt`). A no that nothing explains is narrowed down (`narrow`). At the end come the checks of `finish`.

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
mod tuning;
mod verdicts;

use rand::{RngExt, SeedableRng};

pub use findings::{Findings, solver_with, visible};
pub use suggest::{Suggestion, suggest};

use super::{Answer, Conflict, Ending, Interrupted, Options, Oracle, Prompt, Purpose, Question, Record, Rng};
use crate::model::Example;
use ranking::Ranking;
use tuning::{MOST_SKIPS, SETTLED_BELOW, STUCK_AFTER, WHOLE_BELOW};

/// A run. It asks through `oracle`, which is missing when it is only looked at.
pub struct Search<'a, 'm> {
    findings: &'a mut Findings<'m>,
    options: &'a Options,
    oracle: Option<&'a mut dyn Oracle>,
    ranking: Ranking,
    rng: Rng,
    rechecks: usize,
    skips_in_a_row: usize,
}

/// Why a step did not come to its end.
enum Interruption {
    /// An answer has changed what is known.
    Answered,
    Ended(Ending),
}

/// `Ok` means that the step had nothing to ask.
type Step<T = ()> = Result<T, Interruption>;

impl From<Interrupted> for Interruption {
    fn from(_: Interrupted) -> Self {
        Self::Ended(Ending::Interrupted)
    }
}

impl<'a, 'm> Search<'a, 'm> {
    fn new(findings: &'a mut Findings<'m>, options: &'a Options, oracle: Option<&'a mut dyn Oracle>) -> Self {
        let (ranking, rng) = (Ranking::default(), Rng::seed_from_u64(options.seed));
        Self { findings, options, oracle, ranking, rng, rechecks: 0, skips_in_a_row: 0 }
    }

    pub fn run(findings: &'a mut Findings<'m>, options: &'a Options, oracle: &'a mut dyn Oracle) -> Ending {
        let mut search = Self::new(findings, options, Some(oracle));
        loop {
            match search.next_question() {
                _ if search.findings.stop.is_raised() => return Ending::Interrupted,
                Ok(()) => return Ending::Converged,
                Err(Interruption::Ended(ending)) => return ending,
                Err(Interruption::Answered) => {}
            }
        }
    }

    /// Whether a run would go straight to its final checks. `None` when the solver cannot tell.
    fn is_settled(findings: &mut Findings<'_>) -> Option<bool> {
        let options = Options { spot_checks: 0, ..Options::default() };
        match Search::new(findings, &options, None).next_question() {
            Ok(()) => Some(true),
            Err(Interruption::Ended(Ending::Unproved { .. })) => None,
            Err(_) => Some(false),
        }
    }

    fn next_question(&mut self) -> Step {
        self.rng = Rng::seed_from_u64(self.options.seed ^ (self.findings.records.len() as u64) << 32);
        self.settle_disagreements()?;
        let solution = self.some_solution()?;
        self.ranking.update(self.findings);
        self.rule_out_impossible();
        self.log_likeliest();
        let doubt = self.ranking.open_doubt(self.findings);
        match (doubt, self.fruitless_noes() / STUCK_AFTER) {
            (None, _) | (_, 0) => {}
            (Some(doubt), 1 | 2) => drop(self.pin_down(doubt)?),
            (Some(doubt), _) => return self.explain(doubt),
        }
        // Once the final checks have begun, only strong reasons reopen the search. So a second run asks nothing.
        let is_closing = self.findings.checks_passed() > 0 && doubt.is_none();
        let aim = self.aim(solution, if doubt.is_some() { 1.0 } else { 2.0 } * WHOLE_BELOW);
        let example = match doubt {
            Some(doubt) => self.telling_apart(doubt, &aim.solution),
            None => self
                .testing(&aim.solution, if is_closing || self.oracle.is_none() { 10.0 } else { 1.0 } * SETTLED_BELOW),
        };
        let from = self.least_chance(example.as_ref().map_or(0.0, |(_, worth)| *worth));
        let mut offers = self.ranking.written_items(self.findings);
        offers.extend(
            self.ranking
                .likely(self.findings, from, self.options.ask.bound || !self.can_offer())
                .into_iter()
                .filter(|_| !is_closing),
        );
        self.offer(offers)?;
        if let Some((example, _)) = example {
            return self.put(Question::Example(example), Purpose::Learn, None);
        }
        if let Some(doubt) = doubt {
            return self.explain(doubt);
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

    fn ask(&mut self, question: Question, purpose: Purpose, conflict: Option<&Conflict>) -> Step<Answer> {
        let oracle = self.oracle.as_mut().filter(|_| !self.findings.stop.is_raised()).ok_or(Interrupted)?;
        let answer = oracle.ask(Prompt { question: &question, purpose, conflict }, self.findings)?;
        self.findings.add(Record::new(question, answer.clone(), purpose));
        self.skips_in_a_row = if answer == Answer::Skip { self.skips_in_a_row + 1 } else { 0 };
        if self.skips_in_a_row >= MOST_SKIPS {
            return Err(Interruption::Ended(Ending::Undecided(Vec::new())));
        }
        Ok(answer)
    }

    /// Asks, and starts over with the answer.
    fn put(&mut self, question: Question, purpose: Purpose, conflict: Option<&Conflict>) -> Step {
        self.ask(question, purpose, conflict)?;
        Err(Interruption::Answered)
    }

    /// The latest answer to this example.
    fn answer_to(&self, example: &Example) -> Option<&Record> {
        self.findings
            .records
            .iter()
            .rfind(|record| matches!(&record.question, Question::Example(asked) if asked == example))
    }
}
