//! The ladder from cheap to dear: enumerate, reckon, sample, and then ask the solver.

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;
use rustc_hash::FxHashMap;

use super::enumerate::enumerate;
use super::linear::{bounds_clash, gather, on_difference};
use super::tuples;
use crate::model::{Domain, Term, Value};
use crate::solver::{Condition, Solver, Stop, Verdict};

/// Up to this many assignments, trying them all beats setting up a solver.
pub const FEW_TUPLES: u64 = 1 << 12;
/// Up to this many, trying them all beats an arithmetic proof that takes the solver over `QUICK_CONFLICTS`.
const MOST_TUPLES: u64 = 1 << 22;
const QUICK_CONFLICTS: u64 = 50;
/// Solvers slow down as the terms of past calls pile up in them.
const CALLS_PER_SOLVER: usize = 200;
const MOST_SOLVERS: usize = 32;

/// What may go into a problem that is too large to enumerate.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// Assignments drawn at random.
    pub samples: usize,
    pub conflicts: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Finding {
    Values(Vec<Value>),
    Impossible,
    Unknown,
}

/// Exact reasoning on a few variables, whatever their domains. Problems on the same domains share their proofs.
#[derive(Default)]
pub struct Prover {
    solvers: FxHashMap<Vec<Domain>, Reused>,
    stop: Stop,
}

struct Reused {
    solver: Solver,
    calls: usize,
    /// Sets of conditions that were shown not to hold together.
    impossible: Vec<Vec<Condition>>,
}

impl Prover {
    pub fn new(stop: &Stop) -> Self {
        Self { solvers: FxHashMap::default(), stop: stop.clone() }
    }

    /// Looks for values that satisfy `terms`, in which `VarId(i)` has `domains[i]`.
    pub fn find(&mut self, domains: Vec<Domain>, terms: &[Term], effort: Effort) -> Finding {
        if domains.is_empty() {
            let hold = terms.iter().all(|term| term.holds(&|_| 0));
            return if hold { Finding::Values(Vec::new()) } else { Finding::Impossible };
        }
        if tuples(&domains) <= FEW_TUPLES {
            return enumerate(&domains, terms).map_or(Finding::Impossible, Finding::Values);
        }
        if bounds_clash(terms) {
            return Finding::Impossible;
        }
        if let Some(values) = sample(&domains, terms, effort.samples) {
            return Finding::Values(values);
        }
        let terms = terms.iter().map(gather).collect_vec();
        if let [first, second] = &domains[..]
            && let (&[(low, high)], &[(other_low, other_high)]) = (first.ranges(), second.ranges())
            && let Some(terms) = terms.iter().map(on_difference).collect::<Option<Vec<_>>>()
        {
            let mut finding = self.solve(vec![Domain::range(low - other_high, high - other_low)], &terms, effort);
            if let Finding::Values(values) = &mut finding {
                let second = other_low.max(low - values[0]);
                *values = vec![second + values[0], second];
            }
            return finding;
        }
        self.solve(domains, &terms, effort)
    }

    fn solve(&mut self, domains: Vec<Domain>, terms: &[Term], effort: Effort) -> Finding {
        let is_small = tuples(&domains) <= MOST_TUPLES;
        let Reused { solver, calls, impossible } = self.solver_for(&domains);
        let conditions = terms.iter().map(|term| solver.condition(term)).collect_vec();
        if impossible.iter().any(|core| core.iter().all(|it| conditions.contains(it))) {
            return Finding::Impossible;
        }
        *calls += 1;
        let core = match solver.solve(&conditions, if is_small { QUICK_CONFLICTS } else { effort.conflicts }) {
            Verdict::Found(values) => return Finding::Values(values),
            Verdict::Impossible(core) => core,
            Verdict::Unknown if !is_small => return Finding::Unknown,
            Verdict::Unknown => match enumerate(&domains, terms) {
                Ok(values) => return Finding::Values(values),
                Err(needed) => needed.into_iter().map(|at| conditions[at]).collect(),
            },
        };
        impossible.push(core);
        Finding::Impossible
    }

    fn solver_for(&mut self, domains: &[Domain]) -> &mut Reused {
        if self.solvers.len() > MOST_SOLVERS {
            self.solvers.clear();
        }
        self.solvers.retain(|_, reused| reused.calls <= CALLS_PER_SOLVER);
        self.solvers.entry(domains.to_vec()).or_insert_with(|| Reused {
            solver: Solver::new(domains.to_vec(), 0, self.stop.clone()),
            calls: 0,
            impossible: Vec::new(),
        })
    }
}

fn sample(domains: &[Domain], terms: &[Term], count: usize) -> Option<Vec<Value>> {
    let mut random = Pcg32::seed_from_u64(0);
    let draw = |_| domains.iter().filter_map(|domain| domain.nth(random.random_range(0..domain.size()))).collect_vec();
    (0..count).map(draw).find(|values| terms.iter().all(|term| term.holds(&|var| values[var.index()])))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Model;

    #[test]
    fn every_step_of_the_ladder_agrees_with_trying_each_tuple() {
        let texts = [
            "x + 3 <= y",
            "not (y - 2 > x)",
            "y - x != 3",
            "sum([x, 4]) > y",
            "abs(x - y) = 5",
            "not (x div y = 0)",
            "x div y < 1",
        ];
        for (width, samples) in [(9, 0), (70, 0), (70, 50)] {
            let model = Model::of_text(&format!("var 0..{width}: x; var 0..{width}: y;"));
            let mut prover = Prover::default();
            for terms in texts.map(|text| model.ground(text).unwrap().remove(0).term).into_iter().powerset() {
                let suits = |values: &[Value]| terms.iter().all(|term| term.holds(&|var| values[var.index()]));
                match prover.find(vec![Domain::range(0, width); 2], &terms, Effort { samples, conflicts: 1_000 }) {
                    Finding::Values(values) => {
                        assert!(suits(&values) && values.iter().all(|it| (0..=width).contains(it)))
                    }
                    Finding::Impossible => {
                        assert!(!(0..=width).cartesian_product(0..=width).any(|(x, y)| suits(&[x, y])))
                    }
                    Finding::Unknown => panic!("{terms:?}"),
                }
            }
        }
    }
}
