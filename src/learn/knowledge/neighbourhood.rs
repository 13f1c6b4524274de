//! The distinct questions that can be asked on the variables of one scope.
//!
//! Small scopes are enumerated. Larger ones are sampled, and the solver finds or rules out what sampling missed.

use std::cmp::Reverse;

use rand::RngExt;
use rand::seq::SliceRandom;
use rustc_hash::FxHashMap;

use super::{Doubt, Knowledge, Standing, is_subset};
use crate::learn::Rng;
use crate::learn::board::{Board, Choice, spread};
use crate::learn::index::Mask;
use crate::model::{CandidateId, Constraint, Example, FoldOp, ScopeId, Term, Value, VarId};
use crate::solver::Verdict;

const MOST_TUPLES_ENUMERATED: u64 = 2048;
const SAMPLING_ROUNDS: usize = 12;

/// An assignment of the scope's variables that breaks nothing that holds.
#[derive(Clone, Debug)]
pub struct Probe {
    pub example: Example,
    /// The open candidates that it breaks, on the scope and within it, ascending.
    pub broken: Vec<CandidateId>,
    /// It breaks every suspect of an earlier no.
    pub rejected: bool,
    /// A person would see no clash with a known constraint that has further variables.
    pub plausible: bool,
}

pub struct Neighbourhood {
    vars: Vec<VarId>,
    chunks: Vec<usize>,
    /// No two break the same candidates.
    pub probes: Vec<Probe>,
    exhaustive: bool,
}

impl Neighbourhood {
    pub fn new(knowledge: &Knowledge<'_>, scope: ScopeId, rng: &mut Rng) -> Self {
        let vars = knowledge.index.basis.scopes[scope.index()].vars.clone();
        let chunks = knowledge.index.within(&vars);
        let exhaustive = knowledge.index.domains.tuples(&vars) <= MOST_TUPLES_ENUMERATED;
        let mut walk = Walk::new(knowledge, &vars, &chunks, exhaustive);
        for _ in 0..if exhaustive { 1 } else { SAMPLING_ROUNDS } {
            walk.descend(0, rng);
        }
        let kinds = walk.kinds;
        let mut around = Self { vars, chunks, probes: Vec::new(), exhaustive };
        kinds.into_iter().for_each(|kind| around.add(knowledge, &kind.values));
        around
    }

    pub fn breaking(&self, candidate: CandidateId) -> impl Iterator<Item = &Probe> {
        self.probes.iter().filter(move |probe| probe.broken.binary_search(&candidate).is_ok())
    }

    /// The probes that break `candidate` and may be asked: plausible ones if there are any.
    pub fn questions(&self, knowledge: &Knowledge<'_>, candidate: CandidateId) -> Vec<&Probe> {
        let fresh = self.breaking(candidate).filter(|probe| !probe.rejected && !knowledge.was_skipped(&probe.example));
        let (plausible, others): (Vec<_>, Vec<_>) = fresh.partition(|probe| probe.plausible);
        if plausible.is_empty() { others } else { plausible }
    }

    /// For a candidate that has come to hold.
    pub fn forbid(&mut self, candidate: CandidateId) {
        self.probes.retain(|probe| probe.broken.binary_search(&candidate).is_err());
    }

    /// Those of `candidates` that the user is certain to keep to: whatever breaks one is a no already.
    pub fn proved(&mut self, knowledge: &Knowledge<'_>, candidates: Vec<CandidateId>) -> Vec<CandidateId> {
        let is_inside = |doubt: &&Doubt| doubt.example.vars().all(|var| self.vars.contains(&var));
        let doubts: Vec<&Doubt> = knowledge.doubts.iter().filter(is_inside).collect();
        self.unbreakable(knowledge, candidates, &doubts)
    }

    /// Those of `candidates` that follow from what holds.
    pub fn entailed(&mut self, knowledge: &Knowledge<'_>, candidates: Vec<CandidateId>) -> Vec<CandidateId> {
        self.unbreakable(knowledge, candidates, &[])
    }

    /// Each of the other candidates then has a probe that breaks it, unless the solver gave up.
    fn unbreakable(
        &mut self,
        knowledge: &Knowledge<'_>,
        mut left: Vec<CandidateId>,
        doubts: &[&Doubt],
    ) -> Vec<CandidateId> {
        let index = &knowledge.index;
        let term_of = |id: CandidateId| index.basis.constraint(id).term;
        loop {
            left.retain(|&id| self.breaking(id).all(|probe| probe.rejected && !doubts.is_empty()));
            if left.is_empty() || self.exhaustive {
                return left;
            }
            let any_broken = Term::Fold(FoldOp::Any, left.iter().map(|&id| Term::Not(Box::new(term_of(id)))).collect());
            let holding =
                self.chunks.iter().flat_map(|&chunk| index.chunks[chunk].candidates(knowledge.holding[chunk]));
            let holding = holding.filter(|&id| knowledge.standing(id) != Standing::Entailed).map(term_of);
            let facts = knowledge.facts.within(&self.vars).map(|fact| fact.term.clone());
            let spared =
                |doubt: &&Doubt| Term::Fold(FoldOp::Any, doubt.suspects.iter().copied().map(term_of).collect());
            let terms = [any_broken].into_iter().chain(holding).chain(facts).chain(doubts.iter().map(spared));
            match knowledge.solve_locally(&self.vars, terms) {
                Verdict::Found(values) => self.add(knowledge, &values),
                Verdict::Impossible(_) => return left,
                Verdict::Unknown => return Vec::new(),
            }
        }
    }

    fn add(&mut self, knowledge: &Knowledge<'_>, values: &[Value]) {
        let index = &knowledge.index;
        let example: Example = self.vars.iter().copied().zip(values.iter().copied()).collect();
        let board = knowledge.board(&example);
        let broken_in =
            |&chunk: &usize| index.chunks[chunk].candidates(index.broken(chunk, knowledge.open[chunk], &board));
        let broken: Vec<CandidateId> = self.chunks.iter().flat_map(broken_in).collect();
        self.probes.push(Probe {
            rejected: knowledge.doubts.iter().any(|doubt| is_subset(&doubt.suspects, &broken)),
            plausible: is_plausible(knowledge, &self.vars, &board),
            example,
            broken,
        });
    }
}

fn is_plausible(knowledge: &Knowledge<'_>, vars: &[VarId], board: &Board) -> bool {
    vars.iter().all(|&var| knowledge.facts.leave_room(var, board, &knowledge.index.domains))
}

/// One tuple, drawn evenly from the best of those seen that break the same candidates.
struct Kind {
    values: Vec<Value>,
    merit: Merit,
    seen: u32,
}

/// Plausible first, and then with values close together. A no to those is less likely to be owed to a distance or an
/// offset that the language lacks.
type Merit = (bool, Reverse<Value>);

/// Goes through tuples variable by variable, and turns back where something that holds is broken.
struct Walk<'a> {
    knowledge: &'a Knowledge<'a>,
    vars: &'a [VarId],
    exhaustive: bool,
    /// By depth, what can be checked once that variable has its value.
    checks: Vec<(Vec<usize>, Vec<&'a Constraint>)>,
    open_chunks: Vec<usize>,
    board: Board,
    key: Vec<Mask>,
    places: FxHashMap<Vec<Mask>, usize>,
    kinds: Vec<Kind>,
}

impl<'a> Walk<'a> {
    fn new(knowledge: &'a Knowledge<'a>, vars: &'a [VarId], chunks: &[usize], exhaustive: bool) -> Self {
        let depth = |scope: &[VarId]| scope.last().map_or(0, |last| vars.partition_point(|var| var < last));
        let mut checks = vec![(Vec::new(), Vec::new()); vars.len()];
        for &chunk in chunks.iter().filter(|&&chunk| knowledge.holding[chunk] != 0) {
            checks[depth(&knowledge.index.chunks[chunk].vars)].0.push(chunk);
        }
        for fact in knowledge.facts.within(vars) {
            checks[depth(&fact.scope)].1.push(fact);
        }
        Self {
            knowledge,
            vars,
            exhaustive,
            checks,
            open_chunks: chunks.iter().copied().filter(|&chunk| knowledge.open[chunk] != 0).collect(),
            board: knowledge.board(&Example::default()),
            key: Vec::new(),
            places: FxHashMap::default(),
            kinds: Vec::new(),
        }
    }

    /// When sampling, only the last variable takes more than one value.
    fn descend(&mut self, depth: usize, rng: &mut Rng) {
        let var = self.vars[depth];
        for choice in self.choices(depth, rng) {
            self.board.set(var, choice);
            if !self.is_allowed(depth) {
                continue;
            }
            if depth + 1 == self.vars.len() {
                self.note(rng);
                continue;
            }
            self.descend(depth + 1, rng);
            if !self.exhaustive {
                break;
            }
        }
    }

    fn choices(&self, depth: usize, rng: &mut Rng) -> Vec<Choice> {
        let domains = &self.knowledge.index.domains;
        if self.exhaustive {
            return domains.every_choice(self.vars[depth]);
        }
        let anchors: Vec<Value> = self.vars[..depth].iter().map(|&var| self.board.value(var)).collect();
        let mut menu = domains.menu(self.vars[depth], &anchors, rng);
        menu.shuffle(rng);
        menu
    }

    fn is_allowed(&self, depth: usize) -> bool {
        let (chunks, facts) = &self.checks[depth];
        chunks.iter().all(|&chunk| self.knowledge.index.broken(chunk, self.knowledge.holding[chunk], &self.board) == 0)
            && !facts.iter().any(|fact| self.board.breaks(fact))
    }

    fn note(&mut self, rng: &mut Rng) {
        let Self { knowledge, board, .. } = self;
        self.key.clear();
        self.key
            .extend(self.open_chunks.iter().map(|&chunk| knowledge.index.broken(chunk, knowledge.open[chunk], board)));
        let place = self.places.get(&self.key).copied().unwrap_or_else(|| {
            self.places.insert(self.key.clone(), self.kinds.len());
            self.kinds.push(Kind { values: Vec::new(), merit: (false, Reverse(Value::MAX)), seen: 0 });
            self.kinds.len() - 1
        });
        let spread = spread(self.vars.iter().map(|&var| board.value(var)));
        let (kind, merit) = (&mut self.kinds[place], (is_plausible(knowledge, self.vars, board), Reverse(spread)));
        if merit < kind.merit {
            return;
        }
        kind.seen = if merit == kind.merit { kind.seen + 1 } else { 1 };
        kind.merit = merit;
        if rng.random_range(0..kind.seen) == 0 {
            kind.values = self.vars.iter().map(|&var| board.value(var)).collect();
        }
    }
}
