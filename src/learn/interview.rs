//! What all strategies do alike: putting questions, coping with skips, and rationing the solver.

use rand::SeedableRng;
use rustc_hash::{FxHashMap, FxHashSet};

use super::index::Mask;
use super::knowledge::{Neighbourhood, Probe, Reading};
use super::model_solver::{Implication, ModelSolver};
use super::strategy::{Questioner, questioner};
use super::{Answer, Conflict, Ending, Knowledge, Options, Oracle, Prompt, Purpose, Question, Record, Rng};
use crate::basis::CandidateId;
use crate::learn::tuning::listed::{
    CHANGES_ALLOWED, EFFORT_PER_PROOF, EFFORT_PER_WAIT, LOCAL_CONFLICTS, QUESTIONS_PER_CHANGE, SKIPS_OF_A_CANDIDATE,
};
use crate::model::Example;

/// Why a line of questioning ends early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    Interrupted,
    /// The knowledge was rebuilt, or has trouble.
    Revised,
    Skipped,
}

pub struct Interview<'a, 'm> {
    pub knowledge: Knowledge<'m>,
    pub options: &'a Options,
    pub questioner: &'static dyn Questioner,
    pub solver: ModelSolver,
    pub rng: Rng,
    /// By chunk, candidates that are not asked about in this run.
    pub shelved: Vec<Mask>,
    pub rechecked: FxHashSet<Question>,
    /// The rechecks of this run that got another answer.
    pub changes: usize,
    pub has_asked: bool,
    oracle: &'a mut dyn Oracle,
    skips: FxHashMap<CandidateId, u8>,
    /// Falls after a skip, since a smaller example may be easier to judge.
    size_limit: usize,
    /// Solver effort that may still go into proofs, and what went into them since the last question.
    credit: i64,
    spent: u64,
    /// The budget within which the solver could not tell whether a candidate leaves a question.
    pub gave_up_at: Option<u64>,
}

impl<'a, 'm> Interview<'a, 'm> {
    pub fn new(knowledge: Knowledge<'m>, options: &'a Options, oracle: &'a mut dyn Oracle) -> Self {
        // A resumed run does not go over the ground of the first one again.
        let seed = options.seed.wrapping_add((knowledge.history().records().len() as u64) << 32);
        let mut interview = Self {
            questioner: questioner(options.strategy),
            solver: ModelSolver::new(&knowledge, seed),
            rng: Rng::seed_from_u64(seed),
            shelved: vec![0; knowledge.open().len()],
            rechecked: FxHashSet::default(),
            changes: 0,
            has_asked: false,
            skips: FxHashMap::default(),
            size_limit: usize::MAX,
            credit: 0,
            spent: 0,
            gave_up_at: None,
            knowledge,
            options,
            oracle,
        };
        interview.earn(EFFORT_PER_WAIT);
        interview
    }

    /// The solver's budget for one question.
    pub fn conflicts(&self) -> u64 {
        self.options.cutoff.unwrap_or(self.questioner.conflicts()).min(1 << 40)
    }

    fn earn(&mut self, effort_per_conflict: u64) {
        let most = (self.conflicts() * EFFORT_PER_WAIT) as i64;
        self.credit = most.min(self.credit + (self.conflicts() * effort_per_conflict) as i64);
    }

    /// Puts `question`, whatever is known about it.
    pub fn put(&mut self, question: Question, purpose: Purpose, conflict: Option<&Conflict>) -> Result<Answer, Halt> {
        if self.knowledge.stop().is_raised() {
            return Err(Halt::Interrupted);
        }
        let prompt = Prompt { question: &question, purpose, conflict };
        let answer = self.oracle.ask(prompt, &self.knowledge).map_err(|_| Halt::Interrupted)?;
        let generation = self.knowledge.generation();
        self.knowledge.record(Record::new(question, answer.clone(), purpose));
        if self.knowledge.generation() != generation {
            self.solver = ModelSolver::new(&self.knowledge, self.options.seed);
        }
        self.spent = 0;
        self.has_asked = true;
        self.earn(self.questioner.effort_per_answer());
        Ok(answer)
    }

    /// As `put`, but halts when the answer overturns earlier conclusions.
    pub fn put_new(&mut self, question: Question, purpose: Purpose) -> Result<Answer, Halt> {
        let generation = self.knowledge.generation();
        let answer = self.put(question, purpose, None)?;
        if self.knowledge.generation() == generation { Ok(answer) } else { Err(Halt::Revised) }
    }

    /// Whether `example` is acceptable. The user is only asked when the answers so far leave it open.
    pub fn ask(&mut self, example: &Example) -> Result<bool, Halt> {
        if let Some(accepted) = self.knowledge.decides(example) {
            return Ok(accepted);
        }
        if self.knowledge.was_skipped(example) {
            return Err(Halt::Skipped);
        }
        let answer = self.put_new(Question::Example(example.clone()), Purpose::Learn)?;
        if answer == Answer::Skip {
            self.size_limit = example.len() / 2;
            return Err(Halt::Skipped);
        }
        self.size_limit = self.size_limit.saturating_mul(2).max(2);
        Ok(answer == Answer::Yes)
    }

    /// Asks an example that was made to break `seed`. `None` for a skip, which counts against the seed.
    pub fn ask_about(&mut self, seed: CandidateId, example: &Example) -> Result<Option<bool>, Halt> {
        match self.ask(example) {
            Err(Halt::Skipped) => {
                self.skips.entry(seed).or_default();
                let scope = self.knowledge.index().scope_of(seed);
                if example.len() == self.knowledge.index().basis.vars(seed).len() {
                    let mut broken = self.knowledge.suspects(example, Reading::Literal);
                    broken.retain(|&id| self.knowledge.index().scope_of(id) == scope);
                    broken.into_iter().for_each(|id| self.count_skip(id));
                }
                Ok(None)
            }
            answer => answer.map(Some),
        }
    }

    fn count_skip(&mut self, candidate: CandidateId) {
        let skips = self.skips.entry(candidate).or_default();
        *skips = skips.saturating_add(1);
        if *skips >= SKIPS_OF_A_CANDIDATE {
            self.shelve(candidate);
        }
    }

    pub fn shelve(&mut self, candidate: CandidateId) {
        let (chunk, bit) = self.knowledge.index().locate(candidate);
        self.shelved[chunk] |= bit;
    }

    /// The candidates of a chunk that still call for a question.
    pub fn pending(&self, chunk: usize) -> Mask {
        self.knowledge.open()[chunk] & !self.shelved[chunk]
    }

    pub fn is_pending(&self, candidate: CandidateId) -> bool {
        let (chunk, bit) = self.knowledge.index().locate(candidate);
        self.pending(chunk) & bit != 0
    }

    /// The most variables that an example around `seed` may have.
    pub fn size_limit(&self, seed: CandidateId) -> usize {
        if self.was_skipped(seed) { 0 } else { self.size_limit.min(self.options.max_size.unwrap_or(usize::MAX)) }
    }

    pub fn was_skipped(&self, seed: CandidateId) -> bool {
        self.skips.contains_key(&seed)
    }

    /// The questions on the variables of `seed`, of which at least one breaks it. `None` when there is no such
    /// question, and the seed is then closed, or a step nearer to being given up.
    pub fn openings(&mut self, seed: CandidateId) -> Result<Option<Neighbourhood>, Halt> {
        if self.knowledge.stop().is_raised() {
            return Err(Halt::Interrupted);
        }
        let scope = self.knowledge.index().scope_of(seed);
        let mut around = Neighbourhood::new(&self.knowledge, scope, &mut self.rng);
        around.proved(&self.knowledge, vec![seed]);
        if !around.questions(&self.knowledge, seed).is_empty() {
            return Ok(Some(around));
        }
        if around.breaking(seed).any(Probe::is_undecided) {
            // The values drawn were skipped before. Others may do.
            self.count_skip(seed);
            return Ok(None);
        }
        self.knowledge.settle(scope);
        if self.knowledge.is_open(seed) {
            self.gave_up_at = Some(LOCAL_CONFLICTS);
            self.shelve(seed);
        }
        Ok(None)
    }

    /// Closes `seed` if the solver quickly shows that it follows from what holds. Asking is always a way out, so
    /// attempts stop while they do not pay.
    pub fn close_if_implied(&mut self, seed: CandidateId) -> bool {
        let conflicts = self.conflicts();
        if self.credit <= 0 || self.spent > conflicts * EFFORT_PER_WAIT {
            return false;
        }
        let before = self.solver.effort();
        let implication = self.solver.implies(&self.knowledge, seed, conflicts);
        let effort = self.solver.effort() - before;
        self.spent += effort;
        self.credit -= effort as i64;
        let Implication::Follows(proof) = implication else { return false };
        self.knowledge.imply(proof);
        self.earn(EFFORT_PER_PROOF);
        true
    }

    pub fn is_unsteady(&self) -> bool {
        let learning = || self.knowledge.history().records().iter().filter(|it| it.purpose == Purpose::Learn).count();
        self.changes > CHANGES_ALLOWED && self.changes > CHANGES_ALLOWED + learning() / QUESTIONS_PER_CHANGE
    }

    /// The ending of a run whose strategy has no further question, unless it has converged.
    pub fn unfinished(&mut self) -> Option<Ending> {
        if self.knowledge.open_count() == 0 || (self.gave_up_at.is_none() && self.knowledge.is_complete() == Some(true))
        {
            return None;
        }
        Some(match self.gave_up_at {
            Some(conflicts) => Ending::Unproved { conflicts },
            None => Ending::Undecided(self.knowledge.among(self.knowledge.open()).collect()),
        })
    }
}
