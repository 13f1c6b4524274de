//! Every solution, one after another.
//!
//! Each solution found is forbidden by a clause, and these slow the search down. So after a batch the domain of one
//! variable is cut in two, and each half starts afresh with only the solutions that lie in it.

use super::{Problem, Solver, Stop, Verdict};
use crate::model::{Domain, Value, VarId};

const BATCH: usize = if cfg!(test) { 20 } else { 1_000 };

/// The constraints are too large to encode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

/// Part of the search space, with the solutions in it that are already out.
struct Region {
    domains: Vec<Domain>,
    found: Vec<Vec<Value>>,
}

/// Each differs from the others in a variable that is not hidden.
pub struct Solutions<'c> {
    problem: Problem<'c>,
    waiting: Vec<Region>,
    /// With the number of solutions at which the region is cut.
    current: Option<(Region, Solver, usize)>,
}

fn forbid(solver: &mut Solver, shown: &[VarId], values: &[Value]) {
    let other: Vec<_> = shown.iter().map(|&var| !solver.has_value(var, values[var.index()])).collect();
    solver.require_any(&other);
}

impl Region {
    /// Cuts where the solutions so far divide most evenly. There must be at least two.
    fn halves(self, shown: &[VarId]) -> [Self; 2] {
        let cuts = shown.iter().map(|var| var.index()).flat_map(|var| {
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
    pub fn new(problem: Problem<'c>) -> Self {
        let waiting = vec![Region { domains: problem.domains.clone(), found: Vec::new() }];
        Self { problem, waiting, current: None }
    }

    fn enter_next_region(&mut self) -> Option<(Region, Solver, usize)> {
        let region = self.waiting.pop()?;
        self.problem.domains.clone_from(&region.domains);
        let mut solver = self.problem.solver(Stop::default());
        region.found.iter().for_each(|solution| forbid(&mut solver, &self.problem.shown, solution));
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
                        forbid(&mut solver, &self.problem.shown, &values);
                        self.current = Some((region, solver, cut_at));
                    } else {
                        self.waiting.extend(region.halves(&self.problem.shown));
                    }
                    return Some(Ok(values));
                }
            }
        }
    }
}
