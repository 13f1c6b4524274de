//! The bounds of numbers during the search, now and at earlier times.

use batsat::{Lit, lbool};
use smallvec::SmallVec;

use super::slot;
use crate::solver::circuit::never;

/// A number with a literal for each `x >= v`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Ladder(u32);

impl Ladder {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// The least value and the greatest.
type Interval = (i64, i64);

struct Rungs {
    values: Vec<i64>,
    at_least: Vec<Lit>,
    /// The bounds that hold whatever is decided.
    settled: Interval,
}

#[derive(Clone, Copy)]
pub struct Change {
    pub ladder: Ladder,
    before: Interval,
    after: Interval,
    /// The time of the same ladder's change before this one.
    previous: Option<u32>,
}

impl Change {
    /// How much it raises the least value of `factor` times the number.
    pub fn rise_of(&self, factor: i64) -> i64 {
        factor * if factor > 0 { self.after.0 - self.before.0 } else { self.after.1 - self.before.1 }
    }
}

#[derive(Default)]
pub struct Bounds {
    rungs: Vec<Rungs>,
    /// By ladder.
    current: Vec<Interval>,
    latest: Vec<Option<u32>>,
    /// By literal: the bounds that it gives.
    meanings: Vec<SmallVec<[(Ladder, Interval); 1]>>,
    /// A time is a position in this list.
    changes: Vec<Change>,
}

impl Bounds {
    pub fn add(&mut self, values: Vec<i64>, at_least: Vec<Lit>, settled: impl Fn(Lit) -> lbool) -> Ladder {
        let ladder = Ladder(self.rungs.len() as u32);
        let (mut low, mut high) = (values[0], values[values.len() - 1]);
        for (pair, &lit) in values.windows(2).zip(&at_least[1..]) {
            match settled(lit) {
                value if value == lbool::TRUE => low = low.max(pair[1]),
                value if value == lbool::FALSE => high = high.min(pair[0]),
                _ => {
                    slot(&mut self.meanings, lit).push((ladder, (pair[1], i64::MAX)));
                    slot(&mut self.meanings, !lit).push((ladder, (i64::MIN, pair[0])));
                }
            }
        }
        self.rungs.push(Rungs { values, at_least, settled: (low, high) });
        self.current.push((low, high));
        self.latest.push(None);
        ladder
    }

    pub fn of(&self, ladder: Ladder) -> Interval {
        self.current[ladder.index()]
    }

    pub fn settled(&self, ladder: Ladder) -> Interval {
        self.rungs[ladder.index()].settled
    }

    pub fn at_time(&self, ladder: Ladder, time: usize) -> Interval {
        let (mut bounds, mut latest) = (self.of(ladder), self.latest[ladder.index()]);
        while let Some(change) = latest.filter(|&at| at as usize >= time).map(|at| &self.changes[at as usize]) {
            (bounds, latest) = (change.before, change.previous);
        }
        bounds
    }

    pub fn at_least(&self, ladder: Ladder, value: i64) -> Lit {
        let rungs = &self.rungs[ladder.index()];
        rungs.at_least.get(rungs.values.partition_point(|&it| it < value)).copied().unwrap_or(never())
    }

    pub fn at_most(&self, ladder: Ladder, value: i64) -> Lit {
        !self.at_least(ladder, value + 1)
    }

    pub fn time(&self) -> usize {
        self.changes.len()
    }

    pub fn change(&self, time: usize) -> Change {
        self.changes[time]
    }

    /// Takes note that `lit` is true. The changes to one ladder from the time `since` on are kept as one.
    pub fn assign(&mut self, lit: Lit, since: usize) {
        for &(ladder, (low, high)) in self.meanings.get(lit.idx() as usize).into_iter().flatten() {
            let before = self.current[ladder.index()];
            let after = (before.0.max(low), before.1.min(high));
            if after == before {
                continue;
            }
            self.current[ladder.index()] = after;
            match self.latest[ladder.index()] {
                Some(at) if at as usize >= since => self.changes[at as usize].after = after,
                previous => {
                    self.latest[ladder.index()] = Some(self.changes.len() as u32);
                    self.changes.push(Change { ladder, before, after, previous });
                }
            }
        }
    }

    /// Makes the changes so far permanent.
    pub fn settle(&mut self) {
        for change in self.changes.drain(..) {
            self.rungs[change.ladder.index()].settled = change.after;
            self.latest[change.ladder.index()] = None;
        }
    }

    /// Takes back the latest change, if it came at `time` or later.
    pub fn undo_after(&mut self, time: usize) -> Option<Change> {
        let change = if self.changes.len() > time { self.changes.pop()? } else { return None };
        self.current[change.ladder.index()] = change.before;
        self.latest[change.ladder.index()] = change.previous;
        Some(change)
    }
}
