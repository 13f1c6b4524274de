//! A weighted sum with an upper limit.

use std::cmp::Reverse;

use batsat::Lit;
use batsat::theory::TheoryArg;

use super::bounds::{Bounds, Ladder};
use super::{Deductions, Reason, truth};

struct Addend {
    ladder: Ladder,
    factor: i64,
    /// At most this lies between its least and its greatest value.
    width: i64,
}

pub struct Linear {
    guard: Lit,
    /// The widest first.
    addends: Vec<Addend>,
    limit: i64,
    /// The limit, less the least value that the sum can still take.
    pub slack: i64,
    pub is_queued: bool,
}

impl Addend {
    fn least(&self, (low, high): (i64, i64)) -> i64 {
        self.factor * if self.factor > 0 { low } else { high }
    }

    /// The literal which says that the addend is at least `value`.
    fn reaches(&self, value: i64, bounds: &Bounds) -> Lit {
        let quotient = (-value).div_euclid(self.factor.abs());
        if self.factor > 0 { bounds.at_least(self.ladder, -quotient) } else { bounds.at_most(self.ladder, quotient) }
    }
}

impl Linear {
    pub fn new(guard: Lit, terms: Vec<(Ladder, i64)>, limit: i64, bounds: &Bounds) -> Self {
        let addend = |(ladder, factor): (Ladder, i64)| {
            let (low, high) = bounds.of(ladder);
            Addend { ladder, factor, width: factor.abs() * (high - low) }
        };
        let mut addends: Vec<Addend> = terms.into_iter().map(addend).collect();
        addends.sort_by_key(|addend| Reverse(addend.width));
        let slack = limit - addends.iter().map(|it| it.least(bounds.of(it.ladder))).sum::<i64>();
        Self { guard, addends, limit, slack, is_queued: false }
    }

    pub fn len(&self) -> usize {
        self.addends.len()
    }

    /// Whether it has to be put in the queue now.
    pub fn wake(&mut self) -> bool {
        self.slack < self.addends.first().map_or(0, |widest| widest.width.max(0))
            && !std::mem::replace(&mut self.is_queued, true)
    }

    /// `at` is its own number. Gives the steps taken.
    pub fn propagate(&mut self, at: u32, bounds: &Bounds, search: &mut TheoryArg, out: &mut Deductions) -> u64 {
        self.is_queued = false;
        let reason = |pushed| Reason::Linear { at, time: bounds.time() as u32, pushed };
        if self.slack < 0 {
            out.deduce(search, !self.guard, reason(None));
            return 1;
        }
        if truth(search, self.guard) != Some(true) {
            return 1;
        }
        let mut steps = 1;
        for (position, addend) in (0..).zip(&self.addends).take_while(|(_, addend)| addend.width > self.slack) {
            steps += 1;
            let (low, high) = bounds.of(addend.ladder);
            if addend.factor.abs() * (high - low) > self.slack {
                let size = addend.factor.abs();
                let too_much = addend.least((low, high)) + (self.slack / size + 1) * size;
                if !out.deduce(search, !addend.reaches(too_much, bounds), reason(Some((position, too_much)))) {
                    break;
                }
            }
        }
        steps
    }

    /// The bounds that took the sum past its limit at `time`, given that the addend `pushed` had the value beside it.
    /// What the sum exceeds the limit by is used to leave bounds out or weaken them, so that more is learned.
    pub fn explain(&self, bounds: &Bounds, time: usize, pushed: Option<(u32, i64)>, out: &mut Vec<Lit>) {
        let others = || (0..).zip(&self.addends).filter(|&(at, _)| pushed.is_none_or(|(own, _)| own != at));
        let least = |addend: &Addend| addend.least(bounds.at_time(addend.ladder, time));
        let total = others().map(|(_, addend)| least(addend)).sum::<i64>() + pushed.map_or(0, |(_, value)| value);
        let mut excess = total - self.limit - 1;
        out.extend(pushed.map(|_| self.guard));
        let mut needed = None;
        for (_, addend) in others() {
            let (value, settled) = (least(addend), addend.least(bounds.settled(addend.ladder)));
            if value - settled <= excess {
                excess -= value - settled;
            } else if let Some((earlier, value)) = needed.replace((addend, value)) {
                out.push(earlier.reaches(value, bounds));
            }
        }
        out.extend(needed.map(|(last, value)| last.reaches(value - excess, bounds)));
    }
}
