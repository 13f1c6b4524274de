//! What the examples say of each candidate. A yes is a strike against those that it breaks, and no proof, since
//! people slip. A no makes suspects of them.

use super::measure::{Candidate, Reading, Shown};
use super::pool::Pool;
use crate::learn::{Answer, Purpose, Question, Record};
use crate::model::{Example, Value};

#[derive(Clone, Copy)]
pub struct Standing {
    /// The accepted examples that break it.
    pub strikes: u32,
    /// Too many strikes to be slips. It is not looked at again.
    pub is_out: bool,
    /// For a band: the most that an accepted example reached, with the band's sign.
    pub reached: Value,
}

/// An example with the answer that counts for it.
#[derive(Clone)]
pub struct Judged {
    pub example: Example,
    /// Into the records, or else into `Model::examples`.
    pub source: Result<usize, usize>,
    pub purpose: Purpose,
}

#[derive(Clone)]
pub struct Rejection {
    pub judged: Judged,
    /// The candidates that it breaks, or leaves no way to hold.
    pub suspects: Vec<u32>,
    /// Those of the second kind.
    pub foreseen: Vec<u32>,
}

#[derive(Clone, Default)]
pub struct Evidence {
    pub standings: Vec<Standing>,
    pub accepted: Vec<Judged>,
    pub rejected: Vec<Rejection>,
}

impl Evidence {
    pub fn new(pool: &Pool<'_>, records: &[Record]) -> Self {
        let fresh = Standing { strikes: 0, is_out: false, reached: Value::MIN };
        let mut evidence = Self { standings: vec![fresh; pool.candidates.len()], ..Self::default() };
        let rechecks: Vec<_> = records
            .iter()
            .enumerate()
            .filter(|(_, it)| it.purpose == Purpose::Recheck && it.answer != Answer::Skip)
            .collect();
        let counts = |at: usize| {
            rechecks.iter().all(|(later, recheck)| *later <= at || recheck.question != records[at].question)
        };
        // The yeses come first, since they leave less to evaluate.
        for is_yes in [true, false] {
            for (at, item) in pool.model.examples.iter().enumerate().filter(|(_, item)| item.accepted == is_yes) {
                let judged = Judged { example: item.example.clone(), source: Err(at), purpose: Purpose::Learn };
                if is_yes { evidence.accept(pool, judged) } else { evidence.reject(pool, judged, false) }
            }
            let alike = (0..records.len()).filter(|&at| (records[at].answer == Answer::Yes) == is_yes && counts(at));
            alike.for_each(|at| evidence.add(pool, at, &records[at]));
        }
        evidence
    }

    pub fn add(&mut self, pool: &Pool<'_>, at: usize, record: &Record) {
        let Question::Example(example) = &record.question else { return };
        let judged = |example| Judged { example, source: Ok(at), purpose: record.purpose };
        match &record.answer {
            Answer::Yes => self.accept(pool, judged(example.clone())),
            // The constraints that were typed explain it.
            Answer::No(fault) if !fault.constraints.is_empty() => {}
            Answer::No(fault) => {
                let at_fault =
                    if fault.variables.is_empty() { example.clone() } else { example.restricted_to(&fault.variables) };
                self.reject(pool, judged(at_fault), !record.is_literal);
            }
            _ => {}
        }
    }

    pub fn accept(&mut self, pool: &Pool<'_>, judged: Judged) {
        // Among many past solutions, a few may be faulty.
        let tolerated = 1 + self.accepted.len().saturating_sub(10) as u32 / 20;
        let mut changes = Vec::new();
        self.each_reading(pool, &judged.example, false, |id, candidate, readings| {
            let (mut standing, band) = (self.standings[id], candidate.band());
            let reached = band.and_then(|band| readings.iter().map(|it| it.least(band.sign)).max());
            let is_broken = match band.zip(reached) {
                Some((band, reached)) => reached > band.loosest,
                None => readings.iter().any(|&it| candidate.is_broken(it, 0)),
            };
            standing.reached = standing.reached.max(reached.filter(|_| !is_broken).unwrap_or(Value::MIN));
            standing.strikes += u32::from(is_broken);
            standing.is_out = standing.strikes > tolerated;
            changes.push((id, standing));
        });
        changes.into_iter().for_each(|(id, standing)| self.standings[id] = standing);
        self.accepted.push(judged);
    }

    fn reject(&mut self, pool: &Pool<'_>, judged: Judged, foresee: bool) {
        let (mut suspects, mut foreseen) = (Vec::new(), Vec::new());
        self.each_reading(pool, &judged.example, foresee, |id, candidate, readings| {
            let number = self.strictest(pool, id);
            let mut breaches = readings.iter().filter(|&&it| candidate.is_broken(it, number)).peekable();
            if breaches.peek().is_some() {
                suspects.push(id as u32);
                foreseen.extend((!breaches.any(|it| it.is_whole)).then_some(id as u32));
            }
        });
        self.rejected.push(Rejection { judged, suspects, foreseen });
    }

    /// The candidates that every one of `examples` breaks, ascending. None without an example.
    pub fn broken_by_all(&self, pool: &Pool<'_>, examples: &[Example]) -> Vec<u32> {
        let shown: Vec<_> = examples.iter().map(|example| Shown::new(pool.model, example)).collect();
        let mut broken = Vec::new();
        for measure in pool.measures.iter().filter(|_| !shown.is_empty()) {
            let mut ids: Vec<_> = measure.candidates.clone().filter(|&id| !self.standings[id].is_out).collect();
            for shown in &shown {
                let readings = if ids.is_empty() { break } else { measure.read(shown, false) };
                ids.retain(|&id| {
                    readings.iter().any(|&it| pool.candidates[id].is_broken(it, self.strictest(pool, id)))
                });
            }
            broken.extend(ids.into_iter().map(|id| id as u32));
        }
        broken
    }

    /// The strictest number of a band that the accepted examples leave.
    pub fn strictest(&self, pool: &Pool<'_>, id: usize) -> Value {
        pool.candidates[id].band().map_or(0, |band| band.strictest.max(self.standings[id].reached))
    }

    /// The same, and `None` for a candidate that has no number.
    pub fn number(&self, pool: &Pool<'_>, id: usize) -> Option<Value> {
        pool.candidates[id].band().map(|_| self.strictest(pool, id))
    }

    /// Calls `visit` for each candidate that is not out and that the example says anything about.
    pub fn each_reading(
        &self,
        pool: &Pool<'_>,
        example: &Example,
        foresee: bool,
        mut visit: impl FnMut(usize, &Candidate, &[Reading]),
    ) {
        let shown = Shown::new(pool.model, example);
        for measure in &pool.measures {
            let mut ids = measure.candidates.clone().filter(|&id| !self.standings[id].is_out).peekable();
            let readings = if ids.peek().is_some() { measure.read(&shown, foresee) } else { Vec::new() };
            ids.filter(|_| !readings.is_empty()).for_each(|id| visit(id, &pool.candidates[id], &readings));
        }
    }
}
