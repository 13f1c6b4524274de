//! What passes between the learner and whoever answers.

use crate::model::{CandidateId, Constraint, Example, VarId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Question {
    Example(Example),
    Rule(RuleQuestion),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RuleQuestion {
    pub text: String,
    /// Empty in a stored answer.
    pub words: String,
    pub instances: Vec<Constraint>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    Yes,
    No(Fault),
    Skip,
}

/// What a no may add. All of it is optional.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Fault {
    /// The fault lies among these variables of the example.
    pub variables: Vec<VarId>,
    /// The smallest parts of constraints that hold. The example breaks at least one.
    pub constraints: Vec<Constraint>,
    /// The example breaks nothing but `constraints`.
    pub all: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Purpose {
    #[default]
    Learn,
    /// Tests the finished result, in case the language was too weak or an answer wrong.
    SpotCheck,
    /// Repeats a question whose answer conflicts with others.
    Recheck,
}

/// An answered question. A recheck replaces the earlier answers to its question, and any answer replaces a skip.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    pub question: Question,
    pub answer: Answer,
    pub purpose: Purpose,
}

/// Statements that cannot all be right, none of which can be left out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Conflict {
    pub records: Vec<Record>,
    /// Into `Model::examples`.
    pub examples: Vec<usize>,
    /// Into `Model::known`, with the part in question.
    pub known: Vec<(usize, Constraint)>,
}

/// A question as it is put.
#[derive(Clone, Copy, Debug)]
pub struct Prompt<'a> {
    pub question: &'a Question,
    pub purpose: Purpose,
    /// Why a recheck is asked.
    pub conflict: Option<&'a Conflict>,
}

/// What the answers so far prove.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Learned {
    /// Proved by answers, and to be written.
    pub held: Vec<CandidateId>,
    /// These follow from `held`, `typed` and the known constraints, so writing them changes nothing.
    pub implied: Vec<CandidateId>,
    /// Stated in answers, and not among the candidates.
    pub typed: Vec<Constraint>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Open,
    Refuted,
    Held,
    Implied,
}

/// The oracle gives no more answers, or the stop flag was raised. The caller knows why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interrupted;

pub trait Oracle {
    /// The oracle keeps each answer; the learner only remembers it for this run.
    fn ask(&mut self, prompt: Prompt<'_>, knowledge: &super::Knowledge<'_>) -> Result<Answer, Interrupted>;
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    Converged,
    /// Only skipped questions could settle these candidates.
    Undecided(Vec<CandidateId>),
    /// The solver could not tell within its budget whether another question exists.
    Unproved {
        conflicts: u64,
    },
    /// Asking again did not remove the conflict.
    Conflict(Conflict),
    /// No candidate explains the no to this example, narrowed down to the variables that matter.
    WeakLanguage(Example),
    Interrupted,
}
