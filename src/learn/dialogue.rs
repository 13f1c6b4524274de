//! What passes between the learner and whoever answers.

use std::hash::{Hash, Hasher};

use crate::basis::CandidateId;
use crate::model::{Constraint, Example, Term, Value, VarId};
use crate::solver::Stop;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Question {
    Example(Example),
    Rule(RuleQuestion),
    Bound(BoundQuestion),
    /// Which of these hold? There are at most [`MOST_OPTIONS`].
    Choice(Vec<RuleQuestion>),
}

pub const MOST_OPTIONS: usize = 5;

impl Question {
    /// The rules that it is about.
    pub fn rules(&self) -> &[RuleQuestion] {
        match self {
            Self::Example(_) => &[],
            Self::Rule(rule) | Self::Bound(BoundQuestion { rule, .. }) => std::slice::from_ref(rule),
            Self::Choice(options) => options,
        }
    }
}

/// Two are the same question when their texts and instances agree, however they are presented.
#[derive(Clone, Debug, Default, Eq)]
pub struct RuleQuestion {
    pub text: String,
    /// Empty in a stored answer.
    pub words: String,
    pub instances: Vec<Constraint>,
    /// Values for the variables of one instance that break it, to show a person. Not stored.
    pub breach: Option<Example>,
}

impl PartialEq for RuleQuestion {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text && self.instances == other.instances
    }
}

impl Hash for RuleQuestion {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.text.hash(state);
    }
}

/// A rule that ends in a number which is left open.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct BoundQuestion {
    /// Its text has `?` for the number, and its words are a question: "At most how many…?". Each instance is a
    /// comparison with `strictest` as its right side, perhaps under a premise.
    pub rule: RuleQuestion,
    pub strictest: Value,
    pub loosest: Value,
}

impl BoundQuestion {
    /// The rule with `value` for its number, without words.
    pub fn at(&self, value: Value) -> RuleQuestion {
        fn with(term: &Term, value: Value) -> Term {
            match term {
                Term::Compare(op, quantity, _) => Term::compare(*op, (**quantity).clone(), Term::Int(value)),
                Term::Implies(premise, result) => Term::Implies(premise.clone(), Box::new(with(result, value))),
                _ => term.clone(),
            }
        }
        let instances = self.rule.instances.iter().map(|instance| Constraint::new(with(&instance.term, value)));
        let text = self.rule.text.rsplit_once('?').map(|(before, after)| format!("{before}{value}{after}"));
        RuleQuestion { text: text.unwrap_or_default(), instances: instances.collect(), ..RuleQuestion::default() }
    }

    pub fn allows(&self, value: Value) -> bool {
        (self.strictest.min(self.loosest)..=self.strictest.max(self.loosest)).contains(&value)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    Yes,
    No(Fault),
    Skip,
    /// To a bound: the strictest number for which the rule holds.
    Value(Value),
    /// To a choice: the places of the options that hold, from 0 and ascending. Never empty.
    Chosen(Vec<usize>),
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
    /// Asks once more about the rules of the result, so that none rests on one answer.
    Review,
    /// A near miss of a rule that cannot be asked, with the digest of its text. A no to the last one confirms the rule.
    Probe { rule: u32, is_last: bool },
    /// Never asked: a rule's answer that was given for other data, and is read with the present data.
    Carried,
}

/// An answered question. A recheck replaces the earlier answers to its question, and any answer replaces a skip.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    pub question: Question,
    pub answer: Answer,
    pub purpose: Purpose,
    /// A no means that a part whose variables are all shown is broken, and not merely that one has no way to hold.
    pub is_literal: bool,
}

impl Record {
    pub fn new(question: Question, answer: Answer, purpose: Purpose) -> Self {
        Self { question, answer, purpose, is_literal: false }
    }

    /// Each rule that the answer decides, and whether it holds.
    pub fn verdicts(&self) -> Vec<(RuleQuestion, bool)> {
        match (&self.question, &self.answer) {
            (Question::Example(_), _) | (_, Answer::Skip) => Vec::new(),
            (Question::Rule(rule), answer) => vec![(rule.clone(), *answer == Answer::Yes)],
            (Question::Bound(bound), &Answer::Value(value)) => {
                let stricter = value + (bound.strictest - value).signum();
                let refused = (stricter != value).then(|| (bound.at(stricter), false));
                [(bound.at(value), true)].into_iter().chain(refused).collect()
            }
            (Question::Bound(bound), _) => vec![(bound.at(bound.loosest), false)],
            (Question::Choice(options), answer) => {
                let holds = |at| matches!(answer, Answer::Chosen(chosen) if chosen.contains(&at));
                options.iter().enumerate().map(|(at, rule)| (rule.clone(), holds(at))).collect()
            }
        }
    }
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
    /// Whole rules, to be written as they are.
    pub rules: Vec<RuleQuestion>,
    /// The texts of the model's `learned` items that no answer has confirmed or refuted. Only with `rules`.
    pub unconfirmed: Vec<String>,
    /// Sentences for the end of a run: what was looked for, and which data no constraint uses.
    pub remarks: Vec<String>,
}

/// What follows from a model and its answers.
pub trait Conclusions {
    fn learned(&self) -> Learned;

    /// Changes whenever `learned` may have.
    fn revision(&self) -> u64;

    fn status(&self, candidate: CandidateId) -> Status;

    /// How many candidates there are, and how many of them are open.
    fn counts(&self) -> (usize, usize);

    /// Whether the answers leave no question, final checks aside. `None` when the effort ran out.
    fn is_complete(&mut self) -> Option<bool>;

    /// The records that force `parts` of a `learned` item. Taking them back reopens it.
    fn reasons(&self, parts: &[Constraint]) -> Vec<Record>;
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
    fn ask(&mut self, prompt: Prompt<'_>, conclusions: &dyn Conclusions) -> Result<Answer, Interrupted>;

    /// As `ask`. An oracle that has to wait for the answer may give that time to the learner.
    fn ask_looking_ahead(
        &mut self,
        prompt: Prompt<'_>,
        conclusions: &dyn Conclusions,
        _ahead: &mut dyn Lookahead,
    ) -> Result<Answer, Interrupted> {
        self.ask(prompt, conclusions)
    }
}

/// Work that shortens the wait after the open question, and changes no question.
pub trait Lookahead {
    /// The likeliest first.
    fn likely_answers(&self) -> Vec<Answer>;

    /// Works out what follows `answer`. The work is thrown away if `stop` is raised.
    fn prepare(&mut self, answer: &Answer, stop: &Stop);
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
    /// No built-in rule explains the no to this example, narrowed down likewise.
    Unexplained(Example),
    /// No question is left, but the result has no solution. These of its constraints cannot hold together.
    Impossible(Vec<String>),
    /// So many answers changed when they were asked again that none can be trusted.
    Unsteady,
    Interrupted,
}
