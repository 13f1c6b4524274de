//! Constraints that would take too many clauses. They watch bounds during the search, and give a reason for each
//! deduction, from which the SAT solver learns as it does from a clause.

mod bounds;
mod cumulative;
mod linear;
mod tour;

use std::ops::Range;

use batsat::theory::{Theory, TheoryArg};
use batsat::{Lit, lbool};

use super::circuit::never;
pub use bounds::Ladder;
use bounds::{Bounds, Change};
pub use cumulative::{Cumulative, Task};
use linear::Linear;
pub use tour::Tour;

#[derive(Clone, Copy)]
enum Watcher {
    /// With the factor that the number has in the sum.
    Linear(u32, i64),
    Cumulative(u32),
    Tour(u32),
}

#[derive(Clone, Default)]
enum Reason {
    #[default]
    None,
    /// Worked out only when it is asked for: the sum at `time`, with the term `pushed` past its new bound.
    Linear { at: u32, time: u32, pushed: Option<(u32, i64)> },
    /// In `Deductions::listed`.
    Listed(Range<u32>),
}

/// Passes deductions to the search, and keeps their reasons.
#[derive(Default)]
struct Deductions {
    /// By literal.
    reasons: Vec<Reason>,
    listed: Vec<Lit>,
    /// A reason that leads to a contradiction, with the true literal that it contradicts.
    conflict: Option<(Reason, Lit)>,
}

/// How far things had come when a decision was made.
struct Level {
    read: usize,
    changes: usize,
    listed: usize,
}

#[derive(Default)]
pub struct Propagators {
    bounds: Bounds,
    linears: Vec<Linear>,
    cumulatives: Vec<Cumulative>,
    tours: Vec<Tour>,
    /// By ladder.
    watchers: Vec<Vec<Watcher>>,
    /// By literal: the constraints that it switches on.
    guarded: Vec<Vec<Watcher>>,
    queue: Queue,
    deductions: Deductions,
    levels: Vec<Level>,
    /// The literals of the search's trail that are taken into account.
    read: usize,
    /// Two literals that exclude each other. See `report_conflict`.
    pub alarms: Option<[Lit; 2]>,
    explanation: Vec<Lit>,
    /// Terms and tasks looked at.
    pub steps: u64,
}

#[derive(Default)]
struct Queue {
    linears: Vec<u32>,
    cumulatives: Vec<u32>,
    tours: Vec<u32>,
}

fn slot<T: Default + Clone>(table: &mut Vec<T>, lit: Lit) -> &mut T {
    let at = lit.idx() as usize;
    if table.len() <= at {
        table.resize(at + 1, T::default());
    }
    &mut table[at]
}

fn truth(search: &TheoryArg, lit: Lit) -> Option<bool> {
    let value = search.value(lit.var());
    (value != lbool::UNDEF).then(|| (value == lbool::TRUE) == lit.sign())
}

impl Deductions {
    /// `false` on a contradiction, after which nothing more may be deduced.
    fn deduce(&mut self, search: &mut TheoryArg, lit: Lit, reason: Reason) -> bool {
        match truth(search, lit) {
            Some(true) => {}
            Some(false) => self.conflict = Some((reason, !lit)),
            None => {
                *slot(&mut self.reasons, lit) = reason;
                search.propagate(lit);
            }
        }
        self.conflict.is_none()
    }

    fn list(&mut self, lits: impl IntoIterator<Item = Lit>) -> Reason {
        let start = self.listed.len() as u32;
        self.listed.extend(lits);
        Reason::Listed(start..self.listed.len() as u32)
    }
}

impl Propagators {
    /// `at_least[i]` says that the number reaches `values[i]`, and implies the literals before it.
    pub fn ladder(&mut self, values: Vec<i64>, at_least: Vec<Lit>, settled: impl Fn(Lit) -> lbool) -> Ladder {
        self.watchers.push(Vec::new());
        self.bounds.add(values, at_least, settled)
    }

    /// Makes the sum at most `limit` whenever `guard` holds. No ladder may occur twice, and no total may overflow.
    pub fn add_linear(&mut self, guard: Lit, terms: Vec<(Ladder, i64)>, limit: i64) {
        let at = self.linears.len() as u32;
        terms.iter().for_each(|&(ladder, factor)| self.watchers[ladder.index()].push(Watcher::Linear(at, factor)));
        self.linears.push(Linear::new(guard, terms, limit, &self.bounds));
        slot(&mut self.guarded, guard).push(Watcher::Linear(at, 0));
        self.wake(Watcher::Linear(at, 0));
    }

    pub fn add_cumulative(&mut self, cumulative: Cumulative) {
        let watcher = Watcher::Cumulative(self.cumulatives.len() as u32);
        cumulative.ladders().for_each(|ladder| self.watchers[ladder.index()].push(watcher));
        slot(&mut self.guarded, cumulative.guard).push(watcher);
        self.cumulatives.push(cumulative);
        self.wake(watcher);
    }

    pub fn add_tour(&mut self, tour: Tour) {
        let watcher = Watcher::Tour(self.tours.len() as u32);
        tour.arcs.iter().flatten().chain([&tour.guard]).for_each(|&lit| slot(&mut self.guarded, lit).push(watcher));
        self.tours.push(tour);
        self.wake(watcher);
    }

    fn wake(&mut self, watcher: Watcher) {
        match watcher {
            Watcher::Linear(at, _) => {
                if self.linears[at as usize].wake() {
                    self.queue.linears.push(at);
                }
            }
            Watcher::Cumulative(at) if !self.queue.cumulatives.contains(&at) => self.queue.cumulatives.push(at),
            Watcher::Tour(at) if !self.queue.tours.contains(&at) => self.queue.tours.push(at),
            Watcher::Cumulative(_) | Watcher::Tour(_) => {}
        }
    }

    fn read_trail(&mut self, trail: &[Lit]) {
        let first_change = self.bounds.time();
        for &lit in &trail[self.read..] {
            self.bounds.assign(lit, first_change);
            for at in 0..self.guarded.get(lit.idx() as usize).map_or(0, Vec::len) {
                self.wake(self.guarded[lit.idx() as usize][at]);
            }
        }
        self.read = trail.len();
        for time in first_change..self.bounds.time() {
            let change = self.bounds.change(time);
            self.steps += self.watchers[change.ladder.index()].len() as u64;
            for at in 0..self.watchers[change.ladder.index()].len() {
                let watcher = self.watchers[change.ladder.index()][at];
                if let Watcher::Linear(linear, factor) = watcher {
                    let rise = change.rise_of(factor);
                    if rise == 0 {
                        continue;
                    }
                    self.linears[linear as usize].slack -= rise;
                }
                self.wake(watcher);
            }
        }
        if self.levels.is_empty() {
            self.bounds.settle();
        }
    }

    fn undo(&mut self, change: Change) {
        for &watcher in &self.watchers[change.ladder.index()] {
            if let Watcher::Linear(at, factor) = watcher {
                self.linears[at as usize].slack += change.rise_of(factor);
            }
        }
    }

    fn explain(&mut self, reason: Reason) {
        self.explanation.clear();
        match reason {
            Reason::None => unreachable!("every deduction has a reason"),
            Reason::Listed(range) => {
                self.explanation.extend(&self.deductions.listed[range.start as usize..range.end as usize]);
            }
            Reason::Linear { at, time, pushed } => {
                let linear = &self.linears[at as usize];
                self.steps += 2 * linear.len() as u64;
                linear.explain(&self.bounds, time as usize, pushed, &mut self.explanation);
            }
        }
    }

    /// batsat ages its scores for variables only on conflicts among clauses. So a contradiction is passed on as
    /// the reason for both alarms, which a clause keeps apart.
    fn report_conflict(&mut self, search: &mut TheoryArg, (reason, contradicted): (Reason, Lit)) {
        self.explain(reason);
        self.explanation.push(contradicted);
        match self.alarms.filter(|alarms| alarms.iter().all(|&alarm| truth(search, alarm).is_none())) {
            Some(alarms) => {
                let reason = self.deductions.list(self.explanation.iter().copied());
                for alarm in alarms {
                    self.deductions.deduce(search, alarm, reason.clone());
                }
            }
            None => {
                let clause: Vec<Lit> = self.explanation.iter().map(|&lit| !lit).chain([never()]).collect();
                search.raise_conflict(&clause, false);
            }
        }
    }
}

impl Theory for Propagators {
    fn partial_check(&mut self, search: &mut TheoryArg) {
        self.read_trail(search.model());
        while self.deductions.conflict.is_none()
            && let Some(at) = self.queue.linears.pop()
        {
            self.steps += self.linears[at as usize].propagate(at, &self.bounds, search, &mut self.deductions);
        }
        // These cost more, so they wait until the sums have nothing to add.
        while self.deductions.conflict.is_none()
            && search.model().len() == self.read
            && let Some(at) = self.queue.cumulatives.pop()
        {
            self.steps += self.cumulatives[at as usize].propagate(&self.bounds, search, &mut self.deductions);
        }
        while self.deductions.conflict.is_none()
            && search.model().len() == self.read
            && let Some(at) = self.queue.tours.pop()
        {
            self.steps += self.tours[at as usize].propagate(search, &mut self.deductions);
        }
        if let Some(conflict) = self.deductions.conflict.take() {
            self.report_conflict(search, conflict);
        }
    }

    fn final_check(&mut self, search: &mut TheoryArg) {
        self.partial_check(search);
    }

    fn create_level(&mut self) {
        self.levels.push(Level { read: self.read, changes: self.bounds.time(), listed: self.deductions.listed.len() });
    }

    /// Nothing was left to deduce when a decision was made, so the queue is emptied.
    fn pop_levels(&mut self, count: usize) {
        let Some(level) = self.levels.drain(self.levels.len() - count..).next() else { return };
        while let Some(change) = self.bounds.undo_after(level.changes) {
            self.undo(change);
        }
        self.read = level.read;
        self.deductions.listed.truncate(level.listed);
        self.queue.linears.drain(..).for_each(|at| self.linears[at as usize].is_queued = false);
        self.queue.cumulatives.clear();
        self.queue.tours.clear();
    }

    fn n_levels(&self) -> usize {
        self.levels.len()
    }

    fn explain_propagation(&mut self, lit: Lit) -> &[Lit] {
        self.explain(self.deductions.reasons[lit.idx() as usize].clone());
        &self.explanation
    }
}
