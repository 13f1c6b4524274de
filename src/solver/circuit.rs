//! Clauses and shared logic gates on the SAT solver.
//!
//! Every literal has a *hint*: the value that the search tries first. A gate's hint follows from those of its inputs,
//! so the search starts from one consistent assignment, and the seed alone decides which.

use batsat::{Callbacks, ClauseKind, Lit, SolverInterface, SolverOpts, Var, lbool};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Stop;
use super::propagate::{Ladder, Propagators};

/// The largest encoding, in clauses: about 400 MB.
const MAX_SIZE: u64 = if cfg!(test) { 2_000_000 } else { 8_000_000 };
/// A variable takes as much memory as this many clauses.
const VARIABLE_SIZE: u64 = 4;
/// A search with a limit on its effort looks at that after each slice of its conflicts. A slice ends in a restart, so it
/// is as long as the effort that is left seems to allow, within these bounds.
const SHORTEST_SLICE: u64 = 15;
const LONGEST_SLICE: u64 = 100;

pub fn always() -> Lit {
    Lit::new(Var::unsafe_from_idx(0), false)
}

pub fn never() -> Lit {
    !always()
}

pub fn constant(value: bool) -> Lit {
    if value { always() } else { never() }
}

/// batsat first tries each variable as false, so the sign of a literal carries its hint.
pub fn hint(lit: Lit) -> bool {
    !lit.sign()
}

struct Budget {
    conflicts_left: u64,
    stop: Stop,
}

impl Callbacks for Budget {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt | ClauseKind::Theory) {
            self.conflicts_left = self.conflicts_left.saturating_sub(1);
        }
    }

    fn stop(&self) -> bool {
        self.conflicts_left == 0 || self.stop.is_raised()
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Gate {
    And(SmallVec<[Lit; 4]>),
    Xor(Lit, Lit),
    Majority([Lit; 3]),
}

pub struct Circuit {
    sat: batsat::Solver<Budget>,
    propagators: Propagators,
    gates: FxHashMap<Gate, Lit>,
    buffer: Vec<Lit>,
    size: u64,
    /// Variables gone through when solutions were read.
    read: u64,
    pub effort_limit: Option<u64>,
}

impl Circuit {
    pub fn new(seed: u64, stop: Stop) -> Self {
        let options = SolverOpts {
            random_seed: (seed % 2_000_000_000 + 1) as f64,
            rnd_init_act: true,
            min_learnts_lim: 2_000,
            ..SolverOpts::default()
        };
        let mut sat = batsat::Solver::new(options, Budget { conflicts_left: 0, stop });
        sat.new_var_default();
        sat.add_clause_reuse(&mut vec![always()]);
        Self {
            sat,
            propagators: Propagators::default(),
            gates: FxHashMap::default(),
            buffer: Vec::new(),
            size: 0,
            read: 0,
            effort_limit: None,
        }
    }

    /// Whether the encoding was abandoned. Neither cause ever goes away.
    pub fn is_spent(&self) -> bool {
        self.size >= MAX_SIZE || self.sat.cb().stop.is_raised()
    }

    /// Whether it is time to prefer small encodings to strong ones.
    pub fn is_large(&self) -> bool {
        self.size >= MAX_SIZE / 8
    }

    pub fn give_up(&mut self) {
        self.size = self.size.max(MAX_SIZE);
    }

    /// Counts `entries` of a table outside the solver towards the limit.
    pub fn count_memory(&mut self, entries: usize) {
        self.size += entries as u64 / 2;
    }

    pub fn effort(&self) -> u64 {
        let search = self.sat.num_propagations() / 8 + self.conflicts() * 4 + self.propagators.steps / 64;
        self.size / 8 + search + self.read / 64
    }

    pub fn conflicts(&self) -> u64 {
        self.sat.num_conflicts()
    }

    pub fn propagators(&mut self) -> &mut Propagators {
        if self.propagators.alarms.is_none() {
            let alarms = [(); 2].map(|()| Lit::new(self.sat.new_var(lbool::UNDEF, false), true));
            self.clause(alarms.map(|alarm| !alarm));
            self.propagators.alarms = Some(alarms);
        }
        &mut self.propagators
    }

    pub fn ladder(&mut self, values: Vec<i64>, at_least: Vec<Lit>) -> Ladder {
        self.size += values.len() as u64;
        self.propagators.ladder(values, at_least, |lit| self.sat.value_lvl_0(lit))
    }

    pub fn fresh(&mut self, hint: bool) -> Lit {
        self.size += VARIABLE_SIZE;
        Lit::new(self.sat.new_var_default(), !hint)
    }

    pub fn clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        self.buffer.clear();
        for lit in lits {
            if lit == always() {
                return;
            }
            self.buffer.push(lit);
        }
        self.size += 1 + self.buffer.len() as u64 / 8;
        self.sat.add_clause_reuse(&mut self.buffer);
    }

    pub fn and(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        let mut inputs: SmallVec<[Lit; 4]> = inputs.into_iter().filter(|&lit| lit != always()).collect();
        inputs.sort_unstable();
        inputs.dedup();
        if inputs.first() == Some(&never()) || inputs.windows(2).any(|pair| pair[0] == !pair[1]) {
            return never();
        }
        match inputs[..] {
            [] => always(),
            [only] => only,
            _ => self.gate(Gate::And(inputs.clone()), inputs.iter().all(|&lit| hint(lit)), |circuit, out| {
                for &input in &inputs {
                    circuit.clause([!out, input]);
                }
                circuit.clause(inputs.iter().map(|&input| !input).chain([out]));
            }),
        }
    }

    pub fn or(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        !self.and(inputs.into_iter().map(|lit| !lit))
    }

    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        let (a, b) = (a.min(b), a.max(b));
        if a.var() == b.var() {
            return constant(a != b);
        }
        if a.var() == always().var() {
            return if a == always() { !b } else { b };
        }
        self.gate(Gate::Xor(a, b), hint(a) != hint(b), |circuit, out| {
            for clause in [[a, b, !out], [!a, !b, !out], [a, !b, out], [!a, b, out]] {
                circuit.clause(clause);
            }
        })
    }

    /// True when at least two inputs are.
    pub fn majority(&mut self, mut inputs: [Lit; 3]) -> Lit {
        inputs.sort_unstable();
        let [a, b, c] = inputs;
        if a.var() == always().var() {
            return if a == always() { self.or([b, c]) } else { self.and([b, c]) };
        }
        let hinted = inputs.iter().filter(|&&lit| hint(lit)).count() >= 2;
        self.gate(Gate::Majority(inputs), hinted, |circuit, out| {
            for (x, y) in [(a, b), (a, c), (b, c)] {
                circuit.clause([!x, !y, out]);
                circuit.clause([x, y, !out]);
            }
        })
    }

    /// The value of the case whose first literal is true. Exactly one must be.
    pub fn select(&mut self, cases: &[(Lit, Lit)]) -> Lit {
        let first = cases.first().map_or(never(), |&(_, value)| value);
        if cases.iter().all(|&(_, value)| value == first) {
            return first;
        }
        let out = self.fresh(cases.iter().any(|&(chosen, value)| hint(chosen) && hint(value)));
        for &(chosen, value) in cases {
            self.clause([!chosen, !value, out]);
            self.clause([!chosen, value, !out]);
        }
        out
    }

    fn gate(&mut self, gate: Gate, hint: bool, define: impl FnOnce(&mut Self, Lit)) -> Lit {
        if let Some(&out) = self.gates.get(&gate) {
            return out;
        }
        let out = self.fresh(hint);
        define(self, out);
        self.gates.insert(gate, out);
        out
    }

    /// Whether the clauses and `assumptions` can hold together. `None` when the budget ran out.
    pub fn solve(&mut self, assumptions: &[Lit], mut conflicts: u64) -> Option<bool> {
        let mut slice = self.effort_limit.map_or(conflicts, |_| SHORTEST_SLICE);
        while !self.is_spent() && !self.is_past_its_limit() {
            let (before, taken) = (self.effort(), slice.min(conflicts));
            conflicts -= taken;
            match self.search(assumptions, taken) {
                None if conflicts > 0 => {}
                result => return result,
            }
            let left = self.effort_limit.unwrap_or(u64::MAX).saturating_sub(self.effort());
            slice = (left / (1 + (self.effort() - before) / taken)).clamp(SHORTEST_SLICE, LONGEST_SLICE);
        }
        None
    }

    pub fn is_past_its_limit(&self) -> bool {
        self.effort_limit.is_some_and(|limit| self.effort() >= limit)
    }

    fn search(&mut self, assumptions: &[Lit], conflicts: u64) -> Option<bool> {
        self.sat.cb_mut().conflicts_left = conflicts.saturating_add(1);
        let result = match self.propagators.alarms {
            Some(_) => self.sat.solve_limited_th(&mut self.propagators, assumptions),
            None => self.sat.solve_limited(assumptions),
        };
        self.read += assumptions.len() as u64 + self.sat.get_model().len() as u64 + 64;
        (result != lbool::UNDEF).then_some(result == lbool::TRUE)
    }

    /// In the last solution.
    pub fn is_true(&self, lit: Lit) -> bool {
        self.sat.value_lit(lit) == lbool::TRUE
    }

    /// Whether the last refutation used `assumption`.
    pub fn is_in_core(&self, assumption: Lit) -> bool {
        self.sat.unsat_core_contains_lit(!assumption)
    }
}
