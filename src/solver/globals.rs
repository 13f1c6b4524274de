//! Global constraints, taken whole.

use std::collections::BTreeMap;

use batsat::Lit;

use super::circuit::{Circuit, never};
use super::encode::Encoder;
use super::numbers::Comparison;
use super::propagate::{self, Ladder};
use super::unary::Wide;
use crate::model::{Global, Task, Term, Value};

/// Up to this many literals, a clause for each pair is best.
const MOST_PAIRED: usize = 12;
/// Loads and times are added up in 64 bits.
const MAX_MAGNITUDE: Wide = 1 << 40;

impl Encoder {
    /// Makes `global` hold whenever `guard` does. `false` when its numbers are too wide, and its parts have to do.
    pub fn impose_global(&mut self, guard: Lit, global: &Global) -> bool {
        match global {
            Global::AllDifferent(terms) => self.all_different(guard, terms),
            Global::Cumulative { tasks, capacity } => self.cumulative(guard, tasks, capacity),
            Global::Circuit { successors, first } => self.round_trip(guard, successors, *first),
        }
        .is_some()
    }

    fn all_different(&mut self, guard: Lit, terms: &[Term]) -> Option<()> {
        let mut takers: BTreeMap<Wide, Vec<Lit>> = BTreeMap::new();
        for term in terms {
            let number = self.number(term, &mut Vec::new());
            self.numbers.unary(number)?.cases().for_each(|(value, lit)| takers.entry(value).or_default().push(lit));
        }
        let circuit = &mut self.numbers.circuit;
        if takers.len() < terms.len() {
            circuit.clause([!guard]);
        }
        for lits in takers.values() {
            at_most_one(circuit, guard, lits);
            if takers.len() == terms.len() {
                circuit.clause(lits.iter().copied().chain([!guard]));
            }
        }
        Some(())
    }

    fn round_trip(&mut self, guard: Lit, successors: &[Term], first: Value) -> Option<()> {
        self.all_different(guard, successors)?;
        let mut arcs = Vec::new();
        for (node, term) in successors.iter().enumerate() {
            let number = self.number(term, &mut Vec::new());
            let mut row: Vec<Lit> =
                (first..).take(successors.len()).map(|to| self.numbers.equals(number, to.into())).collect();
            row[node] = never();
            self.numbers.circuit.clause(row.iter().copied().chain([!guard]));
            arcs.push(row);
        }
        self.numbers.circuit.count_memory(arcs.len().pow(2));
        self.numbers.circuit.propagators().add_tour(propagate::Tour::new(guard, arcs));
        Some(())
    }

    fn ladder(&mut self, term: &Term) -> Option<Ladder> {
        let number = self.number(term, &mut Vec::new());
        let (low, high) = self.numbers.bounds(number);
        self.numbers.unary(number).filter(|_| low.abs().max(high.abs()) < MAX_MAGNITUDE)?;
        Some(self.numbers.ladders(number)[0].0)
    }

    fn cumulative(&mut self, guard: Lit, tasks: &[Task], capacity: &Term) -> Option<()> {
        let task = |Task { start, duration, need }: &Task| {
            Some(propagate::Task {
                start: self.ladder(start)?,
                duration: self.ladder(duration)?,
                need: self.ladder(need)?,
            })
        };
        let whole = propagate::Cumulative {
            guard,
            tasks: tasks.iter().map(task).collect::<Option<_>>()?,
            capacity: self.ladder(capacity)?,
        };
        let (capacity, zero) = (self.number(capacity, &mut Vec::new()), self.numbers.constant(0));
        self.numbers.impose(guard, Comparison::AtMost(zero, capacity), true);
        // The time table would see a task that is too large only once its start is nearly fixed.
        for task in tasks {
            let [duration, need] = [&task.duration, &task.need].map(|term| self.number(term, &mut Vec::new()));
            let lasts = !self.numbers.equals(duration, 0);
            let runs = self.numbers.circuit.and([guard, lasts]);
            self.numbers.impose(runs, Comparison::AtMost(need, capacity), true);
        }
        self.numbers.circuit.propagators().add_cumulative(whole);
        Some(())
    }
}

/// Many literals are laid out in a square, of which at most one row and one column may be in use.
fn at_most_one(circuit: &mut Circuit, guard: Lit, lits: &[Lit]) {
    if lits.len() <= MOST_PAIRED {
        for (at, &a) in lits.iter().enumerate() {
            lits[..at].iter().for_each(|&b| circuit.clause([!guard, !a, !b]));
        }
        return;
    }
    let side = lits.len().isqrt() + 1;
    let [rows, columns] = [(); 2].map(|()| (0..side).map(|_| circuit.fresh(false)).collect::<Vec<_>>());
    for (at, &lit) in lits.iter().enumerate() {
        circuit.clause([!lit, rows[at / side]]);
        circuit.clause([!lit, columns[at % side]]);
    }
    at_most_one(circuit, guard, &rows);
    at_most_one(circuit, guard, &columns);
}
