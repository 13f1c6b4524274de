//! The distinct questions that can be asked on the variables of one scope.
//!
//! Small scopes are enumerated. Larger ones are sampled, and the solver finds or rules out what sampling missed.

use std::cmp::Reverse;

use itertools::Itertools;
use rand::RngExt;
use rand::seq::SliceRandom;
use rustc_hash::FxHashMap;

use super::local::LocalProblem;
use super::{Clause, Knowledge, Standing, is_subset};
use crate::basis::{CandidateId, ScopeId};
use crate::learn::Rng;
use crate::learn::assignment::{Assignment, Choice, spread};
use crate::learn::index::Mask;
use crate::learn::tuning::listed::{CLARIFYING_ROUNDS, MOST_TUPLES_ENUMERATED, SAMPLING_ROUNDS};
use crate::model::{Constraint, Example, FoldOp, Term, Value, VarId};
use crate::reason::Finding;

/// An assignment of the scope's variables that breaks nothing that holds.
#[derive(Clone, Debug)]
pub struct Probe {
    pub example: Example,
    /// The open candidates that it breaks, on the scope and within it, ascending.
    pub broken: Vec<CandidateId>,
    /// The open candidates that it dooms, ascending.
    pub doomed: Vec<CandidateId>,
    /// It breaks or dooms every suspect of an earlier no.
    rejected: bool,
    /// It dooms something that holds, so a no would tell nothing.
    hopeless: bool,
}

impl Probe {
    /// Whether it may yet extend to a solution.
    pub fn is_undecided(&self) -> bool {
        !self.rejected && !self.hopeless
    }

    fn repeats(&self, clause: &Clause) -> bool {
        match self.doomed.is_empty() {
            true => is_subset(&clause.suspects, &self.broken),
            false => {
                clause.suspects.iter().all(|id| self.broken.binary_search(id).or(self.doomed.binary_search(id)).is_ok())
            }
        }
    }
}

/// What a proof may rest on. Each includes the one before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Grounds {
    /// What holds on the scope and within it.
    Inside,
    /// What holds on wide scopes that overlap it.
    Overlapping,
    Clauses,
}

impl Grounds {
    fn rule_out(self, probe: &Probe) -> bool {
        (self >= Self::Overlapping && probe.hopeless) || (self == Self::Clauses && probe.rejected)
    }
}

pub struct Neighbourhood {
    vars: Vec<VarId>,
    chunks: Vec<usize>,
    /// The chunks with further variables in which a probe may doom an open candidate.
    straddling: Vec<usize>,
    /// No two break and doom the same candidates, unless the solver added one.
    pub probes: Vec<Probe>,
    exhaustive: bool,
}

impl Neighbourhood {
    pub fn new(knowledge: &Knowledge<'_>, scope: ScopeId, rng: &mut Rng) -> Self {
        let vars = knowledge.index.basis.scopes[scope.index()].vars.clone();
        let chunks = knowledge.index.within(&vars);
        let exhaustive = knowledge.index.domains.tuples(&vars) <= MOST_TUPLES_ENUMERATED;
        let straddling = knowledge.index.straddling(&vars, |chunk| knowledge.open[chunk]);
        let mut walk = Walk::new(knowledge, &vars, &chunks, &straddling, exhaustive);
        for _ in 0..if exhaustive { 1 } else { SAMPLING_ROUNDS } {
            walk.descend(0, rng);
        }
        let kinds = walk.kinds;
        let mut around = Self { vars, chunks, straddling, probes: Vec::new(), exhaustive };
        around.probes = kinds.iter().map(|kind| around.probe(knowledge, &kind.values, !kind.merit.0)).collect();
        around
    }

    pub fn breaking(&self, candidate: CandidateId) -> impl Iterator<Item = &Probe> {
        self.probes.iter().filter(move |probe| probe.broken.binary_search(&candidate).is_ok())
    }

    /// The probes that break `candidate` and may be asked. Of those that a yes would do the same for, it is the one
    /// that leaves the fewest suspects after a no.
    pub fn questions(&self, knowledge: &Knowledge<'_>, candidate: CandidateId) -> Vec<&Probe> {
        let fresh = self.breaking(candidate).filter(|it| it.is_undecided() && !knowledge.was_skipped(&it.example));
        if self.straddling.is_empty() {
            return fresh.collect();
        }
        fresh.sorted_by_key(|probe| probe.doomed.len()).unique_by(|&probe| &probe.broken).collect()
    }

    /// Whether the probes show every kind of question on the scope, and not just a sample.
    pub fn is_exhaustive(&self) -> bool {
        self.exhaustive
    }

    /// For a candidate that has come to hold.
    pub fn forbid(&mut self, candidate: CandidateId) {
        self.probes.retain(|probe| probe.broken.binary_search(&candidate).is_err());
    }

    /// Those of `candidates` that the user is certain to keep to: whatever breaks one is a no already.
    pub fn proved(&mut self, knowledge: &Knowledge<'_>, candidates: Vec<CandidateId>) -> Vec<CandidateId> {
        self.unbreakable(knowledge, candidates, Grounds::Clauses)
    }

    /// Those of `candidates` that can only be broken by dooming something that holds.
    pub fn implied(&mut self, knowledge: &Knowledge<'_>, candidates: Vec<CandidateId>) -> Vec<CandidateId> {
        self.unbreakable(knowledge, candidates, Grounds::Overlapping)
    }

    /// Those of `candidates` that follow from what holds on these variables.
    pub fn entailed(&mut self, knowledge: &Knowledge<'_>, candidates: Vec<CandidateId>) -> Vec<CandidateId> {
        self.unbreakable(knowledge, candidates, Grounds::Inside)
    }

    /// Those of `left` that no values break without being ruled out on these `grounds`. Each of the others then has a
    /// probe that breaks it, unless the solver gave up.
    fn unbreakable(
        &mut self,
        knowledge: &Knowledge<'_>,
        mut left: Vec<CandidateId>,
        grounds: Grounds,
    ) -> Vec<CandidateId> {
        let mut premises = None;
        loop {
            left.retain(|&id| self.breaking(id).all(|probe| grounds.rule_out(probe)));
            if left.is_empty() || self.exhaustive {
                return left;
            }
            let premises = premises.get_or_insert_with(|| self.premises(knowledge, grounds));
            let strictest = knowledge.index.strictest(left.iter().copied()).into_iter();
            let broken = strictest.map(|id| Term::Not(Box::new(knowledge.index.basis.constraint(id).term)));
            let mut problem = LocalProblem::new(knowledge, &self.vars);
            problem.require(&Term::Fold(FoldOp::Any, broken.collect()));
            premises.iter().for_each(|premise| problem.require(premise));
            let mut probe = match problem.solve() {
                Finding::Values(values) => self.probe(knowledge, &values, false),
                Finding::Impossible => return left,
                Finding::Unknown => return Vec::new(),
            };
            let doomed = self.doomed_premise(knowledge, &probe.example);
            probe.hopeless = doomed.is_some();
            // Premises with further variables are dear, so each waits until it rules out what the solver found.
            if grounds.rule_out(&probe) {
                let repeated = || knowledge.clauses.iter().find(|clause| probe.repeats(clause));
                premises.extend(doomed.or_else(|| Some(spared(knowledge, repeated()?))));
            }
            self.probes.push(probe);
        }
    }

    /// Looks for a question that breaks `candidate` and dooms nothing, since one no to that can prove it.
    pub fn clarify(&mut self, knowledge: &Knowledge<'_>, candidate: CandidateId) {
        let clearest = self.questions(knowledge, candidate).into_iter().min_by_key(|probe| probe.doomed.len());
        let mut doomed = clearest.map(|probe| probe.doomed.clone()).filter(|_| !self.exhaustive).unwrap_or_default();
        if doomed.is_empty() {
            return;
        }
        let term = |id| knowledge.index.basis.constraint(id).term;
        let mut problem = LocalProblem::new(knowledge, &self.vars);
        problem.require(&Term::Not(Box::new(term(candidate))));
        self.premises(knowledge, Grounds::Clauses).iter().for_each(|premise| problem.require(premise));
        for _ in 0..CLARIFYING_ROUNDS {
            // Many are doomed for one reason, so one is enough for a round.
            let Some(&spared) = doomed.first() else { return };
            problem.require(&term(spared));
            let Finding::Values(values) = problem.solve() else { return };
            let mut probe = self.probe(knowledge, &values, false);
            probe.hopeless = self.doomed_premise(knowledge, &probe.example).is_some();
            doomed.clone_from(&probe.doomed);
            self.probes.push(probe);
        }
    }

    /// What a proof on these `grounds` may use, as far as it lies within the scope.
    fn premises(&self, knowledge: &Knowledge<'_>, grounds: Grounds) -> Vec<Term> {
        let index = &knowledge.index;
        let holding = self.chunks.iter().flat_map(|&chunk| index.chunks[chunk].candidates(knowledge.holding[chunk]));
        let holding = holding.filter(|&id| knowledge.standing(id) != Standing::Entailed);
        let facts = knowledge.facts.within(&self.vars).map(|fact| fact.term.clone());
        let is_inside =
            |clause: &&Clause| clause.suspects.iter().all(|&id| is_subset(index.basis.vars(id), &self.vars));
        let clauses = knowledge.clauses.iter().filter(|_| grounds == Grounds::Clauses).filter(is_inside);
        let terms = index.strictest(holding).into_iter().map(|id| index.basis.constraint(id).term).chain(facts);
        terms.chain(clauses.map(|clause| spared(knowledge, clause))).collect()
    }

    /// Something that holds, and that `example` dooms.
    fn doomed_premise(&self, knowledge: &Knowledge<'_>, example: &Example) -> Option<Term> {
        let (index, assignment) = (&knowledge.index, knowledge.assignment(example));
        let doomed = knowledge.doomed(example, |chunk| knowledge.holding[chunk]);
        let strongest = doomed.into_iter().min_by_key(|&id| knowledge.standing(id) != Standing::Held);
        let fact = || Some(knowledge.facts.doomed(example.vars(), &assignment, &index.domains).next()?.term.clone());
        strongest.map(|id| index.basis.constraint(id).term).or_else(fact)
    }

    fn probe(&self, knowledge: &Knowledge<'_>, values: &[Value], hopeless: bool) -> Probe {
        let (index, open) = (&knowledge.index, &knowledge.open);
        let example: Example = self.vars.iter().copied().zip(values.iter().copied()).collect();
        let assignment = knowledge.assignment(&example);
        let broken_in = |&at: &usize| index.chunks[at].candidates(index.broken(at, open[at], &assignment));
        let doomed_in = |&at: &usize| index.chunks[at].candidates(index.doomed(at, open[at], &assignment));
        let broken = self.chunks.iter().flat_map(broken_in).collect();
        let doomed = self.straddling.iter().flat_map(doomed_in).collect();
        let probe = Probe { example, broken, doomed, rejected: false, hopeless };
        Probe { rejected: knowledge.clauses.iter().any(|clause| probe.repeats(clause)), ..probe }
    }
}

/// The condition that values keep at least one suspect of `clause`, and so do not repeat its no.
fn spared(knowledge: &Knowledge<'_>, clause: &Clause) -> Term {
    let loosest = knowledge.index.loosest(clause.suspects.iter().copied());
    Term::Fold(FoldOp::Any, loosest.into_iter().map(|id| knowledge.index.basis.constraint(id).term).collect())
}

/// One tuple, drawn evenly from the best of those seen that break and doom the same candidates.
struct Kind {
    values: Vec<Value>,
    merit: Merit,
    seen: u32,
}

/// First those that doom nothing that holds, and then those with values close together. A no to these is less likely
/// to be owed to a distance or an offset that the language lacks.
type Merit = (bool, Reverse<Value>);

/// Goes through tuples variable by variable, and turns back where something that holds is broken.
struct Walk<'a> {
    knowledge: &'a Knowledge<'a>,
    vars: &'a [VarId],
    exhaustive: bool,
    /// By depth, what can be checked once that variable has its value.
    checks: Vec<(Vec<usize>, Vec<&'a Constraint>)>,
    open_chunks: Vec<usize>,
    straddling: &'a [usize],
    assignment: Assignment,
    key: Vec<Mask>,
    places: FxHashMap<Vec<Mask>, usize>,
    kinds: Vec<Kind>,
}

impl<'a> Walk<'a> {
    fn new(
        knowledge: &'a Knowledge<'a>,
        vars: &'a [VarId],
        chunks: &[usize],
        straddling: &'a [usize],
        exhaustive: bool,
    ) -> Self {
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
            straddling,
            open_chunks: chunks.iter().copied().filter(|&chunk| knowledge.open[chunk] != 0).collect(),
            assignment: knowledge.assignment(&Example::default()),
            key: Vec::new(),
            places: FxHashMap::default(),
            kinds: Vec::new(),
        }
    }

    /// When sampling, only the last variable takes more than one value.
    fn descend(&mut self, depth: usize, rng: &mut Rng) {
        let var = self.vars[depth];
        for choice in self.choices(depth, rng) {
            self.assignment.set(var, choice);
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
        let anchors: Vec<Value> = self.vars[..depth].iter().map(|&var| self.assignment.value(var)).collect();
        let mut menu = domains.menu(self.vars[depth], &anchors, rng);
        menu.shuffle(rng);
        menu
    }

    fn is_allowed(&self, depth: usize) -> bool {
        let (chunks, facts) = &self.checks[depth];
        chunks
            .iter()
            .all(|&chunk| self.knowledge.index.broken(chunk, self.knowledge.holding[chunk], &self.assignment) == 0)
            && !facts.iter().any(|fact| self.assignment.breaks(fact))
    }

    fn note(&mut self, rng: &mut Rng) {
        let Self { knowledge, assignment, .. } = self;
        self.key.clear();
        self.key.extend(
            self.open_chunks.iter().map(|&chunk| knowledge.index.broken(chunk, knowledge.open[chunk], assignment)),
        );
        self.key.extend(
            self.straddling.iter().map(|&chunk| knowledge.index.doomed(chunk, knowledge.open[chunk], assignment)),
        );
        let place = self.places.get(&self.key).copied().unwrap_or_else(|| {
            self.places.insert(self.key.clone(), self.kinds.len());
            self.kinds.push(Kind { values: Vec::new(), merit: (false, Reverse(Value::MAX)), seen: 0 });
            self.kinds.len() - 1
        });
        let spread = spread(self.vars.iter().map(|&var| assignment.value(var)));
        let kind = &mut self.kinds[place];
        // Looking for room is dear, and needless for a tuple that loses anyway.
        let merit =
            ((true, Reverse(spread)) >= kind.merit && knowledge.has_room(self.vars, assignment), Reverse(spread));
        if merit < kind.merit {
            return;
        }
        kind.seen = if merit == kind.merit { kind.seen + 1 } else { 1 };
        kind.merit = merit;
        if rng.random_range(0..kind.seen) == 0 {
            kind.values = self.vars.iter().map(|&var| assignment.value(var)).collect();
        }
    }
}
