//! All that follows from the answers so far, without asking.

use std::cell::OnceCell;
use std::rc::Rc;

use itertools::Itertools;

use super::evidence::Evidence;
use super::pool::Pool;
use super::verdicts::Verdicts;
use super::{probe, tidy};
use crate::basis::{CandidateId, Sketch};
use crate::learn::tuning::search::THOROUGH_CONFLICTS;
use crate::learn::{Answer, Conclusions, Learned, Purpose, Question, Record, Status};
use crate::model::{Constraint, Domain, Example, Model};
use crate::solver::{Condition, Solver, Stop, Verdict};

#[derive(Clone)]
pub struct Findings<'m> {
    pub model: &'m Model,
    pub stop: Stop,
    pub pool: Rc<Pool<'m>>,
    pub records: Vec<Record>,
    pub evidence: Evidence,
    pub verdicts: Verdicts,
    /// Counts the changes to the rules that hold, and those among them that took a rule away.
    pub revision: u64,
    pub retreats: u64,
    learned: OnceCell<Learned>,
}

impl<'m> Findings<'m> {
    pub fn new(model: &'m Sketch, records: &[Record], stop: &Stop) -> Self {
        let mut pool = Pool::new(model, stop);
        for record in records.iter().filter(|record| record.purpose == Purpose::Recheck) {
            if let (Question::Example(example), Answer::No(_)) = (&record.question, &record.answer) {
                pool.add_around(example, stop);
            }
        }
        let (evidence, verdicts, learned) = Default::default();
        let (stop, pool, records) = (stop.clone(), Rc::new(pool), records.to_vec());
        let mut findings = Self { model, stop, pool, records, evidence, verdicts, revision: 0, retreats: 0, learned };
        findings.change(Self::reread);
        findings
    }

    pub fn add(&mut self, record: Record) {
        self.records.push(record.clone());
        let at = self.records.len() - 1;
        self.change(|findings| match (&record.question, record.purpose) {
            (Question::Example(example), Purpose::Recheck) => {
                if matches!(record.answer, Answer::No(_)) {
                    Rc::make_mut(&mut findings.pool).add_around(example, &findings.stop);
                }
                findings.reread();
            }
            (_, purpose) => {
                findings.evidence.add(&findings.pool, at, &record);
                findings.verdicts.add(&findings.pool, &findings.evidence, at, &record);
                if matches!(purpose, Purpose::Probe { is_last: true, .. }) {
                    probe::adopt(findings);
                }
            }
        });
    }

    fn reread(&mut self) {
        self.evidence = Evidence::new(&self.pool, &self.records);
        self.verdicts = Verdicts::default();
        for (at, record) in self.records.iter().enumerate() {
            self.verdicts.add(&self.pool, &self.evidence, at, record);
        }
        probe::adopt(self);
    }

    fn change(&mut self, work: impl FnOnce(&mut Self)) {
        let held = |findings: &Self| findings.verdicts.held().map(|verdict| verdict.rule.text.clone()).collect_vec();
        let (before, typed) = (held(self), self.verdicts.typed.len());
        work(self);
        let after = held(self);
        self.retreats += u64::from(before.iter().any(|text| !after.contains(text)));
        let has_changed = before != after || typed != self.verdicts.typed.len();
        self.revision += u64::from(has_changed);
        if has_changed || self.learned.get().is_some_and(|learned| !learned.unconfirmed.is_empty()) {
            self.learned.take();
        }
    }

    /// A solver for the model's known constraints.
    pub fn bare_solver(&self, seed: u64) -> Solver {
        solver_with(self.model, [], seed, &self.stop)
    }

    /// A solver for the model so far.
    pub fn solver(&self, seed: u64) -> Solver {
        solver_with(self.model, self.verdicts.constraints(), seed, &self.stop)
    }

    /// The same, for what lies near a `solution` that is at hand.
    pub fn solver_near(&self, solution: &Example, seed: u64) -> Solver {
        let solver = Solver::new(domains(self.model), seed, self.stop.clone()).starting_from(solution);
        requiring(solver, self.model, self.verdicts.constraints())
    }

    /// Whether the model so far rules out every solution with these values.
    pub fn excludes(&self, example: &Example) -> bool {
        self.verdicts.constraints().any(|constraint| example.breaks(constraint)) || {
            let mut solver = self.solver(0);
            let values = fixing(&mut solver, example);
            matches!(solver.solve(&values, THOROUGH_CONFLICTS), Verdict::Impossible(_))
        }
    }

    /// The final checks that were passed since the last question that could teach anything.
    pub fn checks_passed(&self) -> usize {
        let is_final = |record: &&Record| match record.purpose {
            Purpose::SpotCheck => matches!(record.answer, Answer::Yes | Answer::Skip),
            Purpose::Review => {
                record.verdicts().iter().all(|&(_, holds)| holds) && !matches!(record.answer, Answer::No(_))
            }
            _ => false,
        };
        let own = self.records.iter().rev().filter(|record| record.purpose != Purpose::Carried);
        own.take_while(is_final)
            .filter(|record| record.purpose == Purpose::SpotCheck && record.answer == Answer::Yes)
            .count()
    }
}

pub fn solver_with<'a>(
    model: &'a Model,
    more: impl IntoIterator<Item = &'a Constraint>,
    seed: u64,
    stop: &Stop,
) -> Solver {
    requiring(Solver::new(domains(model), seed, stop.clone()), model, more)
}

fn domains(model: &Model) -> Vec<Domain> {
    model.variables.iter().map(|var| var.domain.clone()).collect()
}

fn requiring<'a>(mut solver: Solver, model: &'a Model, more: impl IntoIterator<Item = &'a Constraint>) -> Solver {
    solver.require_all(model.known.iter().flat_map(|item| &item.parts).chain(more));
    solver
}

pub fn fixing(solver: &mut Solver, example: &Example) -> Vec<Condition> {
    example.pairs().iter().map(|&(var, value)| solver.has_value(var, value)).collect()
}

/// A solution without its hidden variables.
pub fn visible(model: &Model, values: &[i64]) -> Example {
    Example::whole(values).pairs().iter().copied().filter(|(var, _)| !model.variables[var.index()].is_hidden).collect()
}

impl Conclusions for Findings<'_> {
    fn learned(&self) -> Learned {
        self.learned.get_or_init(|| tidy::result(self)).clone()
    }

    fn revision(&self) -> u64 {
        self.revision
    }

    /// What is learned of listed candidates is among the rules.
    fn status(&self, _: CandidateId) -> Status {
        Status::Open
    }

    /// Nearly all candidates are too unlikely ever to be asked about, so none counts as settled before the end.
    fn counts(&self) -> (usize, usize) {
        let all = self.pool.candidates.len();
        (all, if self.checks_passed() > 0 { 0 } else { all })
    }

    fn is_complete(&mut self) -> Option<bool> {
        super::is_settled(self)
    }

    fn reasons(&self, parts: &[Constraint]) -> Vec<Record> {
        tidy::reasons(self, parts).into_iter().map(|at| self.records[at].clone()).collect()
    }
}
