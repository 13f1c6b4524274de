//! Works out the next question for likely answers, while the user reads the present one.
//!
//! Each guess goes on in a copy of the run. A run repeats, so the copy asks what the run itself would have asked.

use itertools::Itertools;

use super::{Next, Pending, Search};
use crate::learn::tuning::search::GUESSES;
use crate::learn::{Answer, BoundQuestion, Conclusions, Fault, Lookahead, Purpose, Question, RuleQuestion};
use crate::solver::Stop;

pub struct Ahead<'a, 'm> {
    search: &'a Search<'m>,
    pending: &'a Pending,
    prepared: Vec<(Answer, Search<'m>, Next)>,
}

impl<'a, 'm> Ahead<'a, 'm> {
    pub fn new(search: &'a Search<'m>, pending: &'a Pending) -> Self {
        Self { search, pending, prepared: Vec::new() }
    }

    /// The run after `answer`, if that was among the guesses.
    pub fn after(self, answer: &Answer) -> Option<(Search<'m>, Next)> {
        self.prepared.into_iter().find(|(guess, ..)| guess == answer).map(|(_, search, next)| (search, next))
    }

    fn chance(&self, rule: &RuleQuestion) -> f32 {
        let found = self.search.findings.pool.find(&rule.text).and_then(|(id, _)| self.search.ranking.chances.get(id));
        // Neither answer is ruled out, and a rule that is reviewed has had a yes before.
        if self.pending.purpose == Purpose::Review { 0.9 } else { found.map_or(0.5, |it| it.clamp(0.1, 0.9)) }
    }

    fn choices(&self, options: &[RuleQuestion]) -> Vec<(Answer, f32)> {
        let chances = options.iter().map(|rule| self.chance(rule)).collect_vec();
        let with_chance = |chosen: Vec<usize>| {
            let each = chances.iter().enumerate().map(|(at, it)| if chosen.contains(&at) { *it } else { 1.0 - it });
            let chance = each.product();
            (if chosen.is_empty() { no() } else { Answer::Chosen(chosen) }, chance)
        };
        (0..options.len()).powerset().map(with_chance).collect()
    }

    /// Of each band, the strictest number that the examples leave.
    fn numbers(&self, bound: &BoundQuestion) -> Vec<(Answer, f32)> {
        let Search { findings, ranking, .. } = self.search;
        let bands = findings.pool.find(&bound.rule.text).into_iter().flat_map(|(id, _)| findings.pool.ladder(id));
        let numbers = bands.map(|(id, band)| {
            let chance = ranking.chances.get(id).copied().unwrap_or_default();
            (Answer::Value(band.sign * findings.evidence.strictest(&findings.pool, id)), chance)
        });
        [(no(), 1.0)].into_iter().chain(numbers).collect()
    }
}

fn no() -> Answer {
    Answer::No(Fault::default())
}

impl Lookahead for Ahead<'_, '_> {
    fn likely_answers(&self) -> Vec<Answer> {
        let mut answers = match &self.pending.question {
            Question::Example(_) | Question::Rule(_) => return vec![Answer::Yes, no()],
            Question::Bound(bound) => self.numbers(bound),
            Question::Choice(options) => self.choices(options),
        };
        answers.sort_by(|one, other| other.1.total_cmp(&one.1));
        answers.into_iter().take(GUESSES).map(|(answer, _)| answer).collect()
    }

    fn prepare(&mut self, answer: &Answer, stop: &Stop) {
        let mut copy = self.search.clone();
        copy.findings.stop = stop.clone();
        let next = copy.after(self.pending, answer.clone());
        // The result is shown with the question, and is remembered once it is worked out.
        copy.findings.learned();
        if !stop.is_raised() {
            copy.findings.stop = self.search.findings.stop.clone();
            self.prepared.push((answer.clone(), copy, next));
        }
    }
}
