//! "Find an assignment that…", on an incremental SAT solver.

mod binary;
mod circuit;
mod cliques;
mod encode;
mod enumerate;
mod globals;
mod numbers;
mod optimise;
mod problem;
mod propagate;
mod sums;
#[cfg(test)]
mod tests;
mod unary;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{Constraint, Domain, Example, Item, Term, Value, VarId};
use circuit::{Circuit, always};
use encode::{Encoder, Purpose};
pub use enumerate::{Solutions, TooLarge};
pub use optimise::minimise;
pub use problem::Problem;

/// A flag that ends work on another thread.
#[derive(Clone, Debug, Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Something that is true or false of an assignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Condition(batsat::Lit);

impl Condition {
    pub fn always() -> Self {
        Self(always())
    }
}

impl std::ops::Not for Condition {
    type Output = Self;

    fn not(self) -> Self {
        Self(!self.0)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// A value for every variable.
    Found(Vec<Value>),
    /// With those of the assumptions that cannot hold together.
    Impossible(Vec<Condition>),
    Unknown,
}

/// Cheap to create: a variable is encoded when a term first uses it.
///
/// Once the encoding outgrows its limit, or the stop flag is raised, every verdict is `Unknown`.
pub struct Solver {
    encoder: Encoder,
    /// In debug builds, the terms that each condition implies, to check solutions against the evaluator.
    promises: FxHashMap<Condition, FxHashSet<Term>>,
}

impl Solver {
    /// `domains[i]` belongs to `VarId(i)`. The same calls with the same seed give the same results, and the search
    /// starts from an assignment drawn with the seed.
    pub fn new(domains: Vec<Domain>, seed: u64, stop: Stop) -> Self {
        Self { encoder: Encoder::new(domains, seed, stop, Purpose::ManyCalls), promises: FxHashMap::default() }
    }

    /// Starts its search from these values, which have to be in their domains. From a solution, the next is near.
    pub fn starting_from(mut self, values: &Example) -> Self {
        self.encoder.start = values.clone();
        self
    }

    /// Makes `term` hold from now on.
    pub fn require(&mut self, term: &Term) {
        self.require_if(Condition::always(), term);
    }

    /// Makes `term` hold whenever `guard` does. Cheaper than `condition`.
    pub fn require_if(&mut self, guard: Condition, term: &Term) {
        self.encoder.impose(guard.0, term);
        self.promise(guard, term);
    }

    /// Requires each of `constraints`, and tells the search what follows by counting: when as many variables as
    /// there are values must all differ, each value is taken.
    pub fn require_all<'c>(&mut self, constraints: impl IntoIterator<Item = &'c Constraint>) {
        self.require_all_if(constraints.into_iter().map(|constraint| (Condition::always(), constraint)));
    }

    /// As `require_all`, with a guard for each constraint.
    pub fn require_all_if<'c>(&mut self, guarded: impl IntoIterator<Item = (Condition, &'c Constraint)>) {
        let mut differences = cliques::Differences::default();
        for (guard, constraint) in guarded {
            self.require_if(guard, &constraint.term);
            differences.add(guard.0, &constraint.term);
        }
        differences.count_values(&mut self.encoder);
    }

    /// As `require_all` on their parts, but faster where an item has a large global constraint.
    pub fn require_items<'i>(&mut self, items: impl IntoIterator<Item = &'i Item>) {
        self.require_items_if(items.into_iter().map(|item| (Condition::always(), item)));
    }

    /// As `require_items`, with a guard for each item.
    pub fn require_items_if<'i>(&mut self, guarded: impl IntoIterator<Item = (Condition, &'i Item)>) {
        let mut loose = Vec::new();
        for (guard, item) in guarded {
            let mut done = 0;
            for (global, parts) in &item.globals {
                if self.encoder.impose_global(guard.0, global) {
                    loose.extend(item.parts[done..parts.start].iter().map(|part| (guard, part)));
                    item.parts[parts.clone()].iter().for_each(|part| self.promise(guard, &part.term));
                    done = parts.end;
                }
            }
            loose.extend(item.parts[done..].iter().map(|part| (guard, part)));
        }
        self.require_all_if(loose);
    }

    /// Makes at least one of `conditions` hold from now on.
    pub fn require_any(&mut self, conditions: &[Condition]) {
        self.circuit().clause(conditions.iter().map(|condition| condition.0));
    }

    /// True exactly when `term` holds. Asking again adds nothing to the encoding.
    pub fn condition(&mut self, term: &Term) -> Condition {
        let condition = Condition(self.encoder.holds(term));
        self.promise(condition, term);
        if cfg!(debug_assertions) {
            self.promise(!condition, &Term::Not(Box::new(term.clone())));
        }
        condition
    }

    pub fn has_value(&mut self, var: VarId, value: Value) -> Condition {
        Condition(self.encoder.has_value(var, value))
    }

    /// A condition that nothing constrains yet, to switch clauses on and off.
    pub fn selector(&mut self) -> Condition {
        Condition(self.circuit().fresh(false))
    }

    /// Gives up after `conflicts` dead ends.
    pub fn solve(&mut self, assumptions: &[Condition], conflicts: u64) -> Verdict {
        let literals: Vec<_> = assumptions.iter().map(|condition| condition.0).collect();
        match self.circuit().solve(&literals, conflicts) {
            None => Verdict::Unknown,
            Some(false) => {
                let circuit = self.circuit();
                let mut seen = FxHashSet::default();
                let core = assumptions.iter().filter(|it| circuit.is_in_core(it.0) && seen.insert(**it));
                Verdict::Impossible(core.copied().collect())
            }
            Some(true) => {
                let values = self.encoder.solution();
                let in_force = assumptions.iter().copied().chain([Condition::always()]);
                for term in in_force.filter_map(|condition| self.promises.get(&condition)).flatten() {
                    assert!(term.holds(&|var| values[var.index()]), "the solution {values:?} breaks {term:?}");
                }
                Verdict::Found(values)
            }
        }
    }

    /// Shrinks `core`, which is impossible together with `fixed`, until none of it can be left out. Each attempt has
    /// a budget of `conflicts`; a condition whose attempt ends undecided stays in.
    pub fn shrink(&mut self, core: &[Condition], fixed: &[Condition], conflicts: u64) -> Core {
        self.shrink_with(core, |solver, rest| solver.solve(&[fixed, rest].concat(), conflicts))
    }

    /// As `shrink`, where `attempt` decides whether a part of the core can hold.
    pub fn shrink_with(&mut self, core: &[Condition], attempt: impl Fn(&mut Self, &[Condition]) -> Verdict) -> Core {
        let mut untried = core.to_vec();
        let mut needed = Vec::new();
        let mut is_minimal = true;
        while let Some(left_out) = untried.pop() {
            match attempt(self, &[&needed[..], &untried].concat()) {
                Verdict::Impossible(smaller) => {
                    let smaller: FxHashSet<_> = smaller.into_iter().collect();
                    untried.retain(|condition| smaller.contains(condition));
                }
                verdict => {
                    is_minimal &= verdict != Verdict::Unknown;
                    needed.push(left_out);
                }
            }
        }
        needed.reverse();
        Core { conditions: needed, is_minimal }
    }

    /// Work done so far, in encoding and search. It repeats from run to run, and a unit takes roughly a microsecond.
    pub fn effort(&self) -> u64 {
        self.encoder.numbers.circuit.effort()
    }

    /// Until the next call of this, verdicts are `Unknown` once `effort` more is spent. Conflicts alone are a poor
    /// measure of time: one takes a thousand times as long in a large model as in a small one.
    pub fn allow(&mut self, effort: u64) {
        self.circuit().effort_limit = Some(self.effort().saturating_add(effort));
    }

    /// Whether what `allow` gave is spent.
    pub fn is_out_of_effort(&self) -> bool {
        self.encoder.numbers.circuit.is_past_its_limit()
    }

    /// Dead ends met so far, over all calls.
    pub fn conflicts(&self) -> u64 {
        self.encoder.numbers.circuit.conflicts()
    }

    /// Whether every verdict from now on is `Unknown`.
    pub fn has_given_up(&self) -> bool {
        self.encoder.numbers.circuit.is_spent()
    }

    fn circuit(&mut self) -> &mut Circuit {
        &mut self.encoder.numbers.circuit
    }

    fn promise(&mut self, condition: Condition, term: &Term) {
        if cfg!(debug_assertions) {
            self.promises.entry(condition).or_default().insert(term.clone());
        }
    }
}

/// Conditions that cannot hold together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Core {
    pub conditions: Vec<Condition>,
    /// Whether each of them was shown to be needed.
    pub is_minimal: bool,
}
