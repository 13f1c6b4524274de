//! Every solution, one after another.
//!
//! Each solution found is forbidden by a clause, and these slow the search down. So after a batch the domain of one
//! variable is cut in two, and each half starts afresh with only the solutions that lie in it.

use super::{Solver, Stop, Verdict};
use crate::model::{Constraint, Domain, Value, VarId};

const BATCH: usize = if cfg!(test) { 20 } else { 1_000 };

/// The constraints are too large to encode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

/// Part of the search space, with the solutions in it that are already out.
struct Region {
    domains: Vec<Domain>,
    found: Vec<Vec<Value>>,
}

pub struct Solutions<'c> {
    constraints: Vec<&'c Constraint>,
    waiting: Vec<Region>,
    /// With the number of solutions at which the region is cut.
    current: Option<(Region, Solver, usize)>,
}

fn forbid(solver: &mut Solver, values: &[Value]) {
    let other: Vec<_> = (0..).zip(values).map(|(var, &value)| !solver.has_value(VarId(var), value)).collect();
    solver.require_any(&other);
}

impl Region {
    /// Cuts where the solutions so far divide most evenly. There must be at least two.
    fn halves(self) -> [Self; 2] {
        let cuts = (0..self.domains.len()).flat_map(|var| {
            let mut values: Vec<_> = self.found.iter().map(|solution| solution[var]).collect();
            values.sort_unstable();
            let median = values[values.len() / 2];
            [median.saturating_sub(1), median].map(|last| {
                let below = values.partition_point(|&value| value <= last);
                (below.min(values.len() - below), var, last)
            })
        });
        let (_, var, last) = cuts.max().expect("different solutions differ in some variable");
        [(Value::MIN, last), (last + 1, Value::MAX)].map(|(low, high)| {
            let mut domains = self.domains.clone();
            domains[var] = Domain::from_ranges(domains[var].ranges().iter().map(|&(a, b)| (a.max(low), b.min(high))));
            let found = self.found.iter().filter(|solution| (low..=high).contains(&solution[var])).cloned().collect();
            Self { domains, found }
        })
    }
}

impl<'c> Solutions<'c> {
    pub fn new(domains: Vec<Domain>, constraints: impl IntoIterator<Item = &'c Constraint>) -> Self {
        let waiting = vec![Region { domains, found: Vec::new() }];
        Self { constraints: constraints.into_iter().collect(), waiting, current: None }
    }

    fn enter_next_region(&mut self) -> Option<(Region, Solver, usize)> {
        let region = self.waiting.pop()?;
        let mut solver = Solver::new(region.domains.clone(), 0, Stop::default());
        solver.require_all(self.constraints.iter().copied());
        region.found.iter().for_each(|solution| forbid(&mut solver, solution));
        let cut_at = region.found.len() + BATCH;
        Some((region, solver, cut_at))
    }
}

impl Iterator for Solutions<'_> {
    type Item = Result<Vec<Value>, TooLarge>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (mut region, mut solver, cut_at) = self.current.take().or_else(|| self.enter_next_region())?;
            match solver.solve(&[], u64::MAX) {
                Verdict::Impossible(_) => {}
                Verdict::Unknown => return Some(Err(TooLarge)),
                Verdict::Found(values) => {
                    region.found.push(values.clone());
                    if region.found.len() < cut_at {
                        forbid(&mut solver, &values);
                        self.current = Some((region, solver, cut_at));
                    } else {
                        self.waiting.extend(region.halves());
                    }
                    return Some(Ok(values));
                }
            }
        }
    }
}
