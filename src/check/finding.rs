//! One thing that a check has to say.

use crate::model::{self, Fix, Place, Problem};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    /// Never fails a check.
    Note,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    /// An error or a remark from building the model.
    Problem(model::Code),
    NoSolution,
    RejectsAccepted,
    AllowsRejected,
    LacksRule,
    StatesRefusedRule,
    /// A `learned` item has an error with other data that has answers.
    OneInstance,
    /// A solution given with `--solutions` is none.
    RejectsSolution,
    Incomplete,
    Undecided,
    Redundant,
    Unconstrained,
    NoCandidates,
    /// A model or its answers file cannot be read.
    Unreadable,
    TornAnswer,
    SetAside,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub code: Code,
    pub severity: Severity,
    /// Always in the model's sources, even when the finding is about answers.
    pub place: Place,
    pub title: String,
    /// Other places that have a part in it, and what that is.
    pub related: Vec<(Place, String)>,
    /// The first few of the answers that it is about.
    pub answers: Vec<AnswerNote>,
    pub notes: Vec<String>,
    /// What to do about it.
    pub help: Option<String>,
    /// In the file of `place`.
    pub fix: Option<Fix>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AnswerNote {
    /// In the answers file, from 1.
    pub line: Option<usize>,
    pub text: String,
}

impl Severity {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}

impl Code {
    /// Users' scripts rely on these words.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Problem(code) => code.as_str(),
            Self::NoSolution => "no-solution",
            Self::RejectsAccepted => "rejects-accepted",
            Self::AllowsRejected => "allows-rejected",
            Self::LacksRule => "lacks-rule",
            Self::StatesRefusedRule => "states-refused-rule",
            Self::RejectsSolution => "rejects-solution",
            Self::OneInstance => "one-instance",
            Self::Incomplete => "incomplete",
            Self::Undecided => "undecided",
            Self::Redundant => "redundant",
            Self::Unconstrained => "unconstrained",
            Self::NoCandidates => "no-candidates",
            Self::Unreadable => "unreadable",
            Self::TornAnswer => "torn-answer",
            Self::SetAside => "set-aside",
        }
    }

    pub fn severity(self) -> Severity {
        use model::Code::{Precedence, Shadowed, Unbounded, Undefined, UnusedData};
        match self {
            Self::Redundant | Self::Unconstrained | Self::NoCandidates | Self::TornAnswer => Severity::Warning,
            Self::Problem(Undefined | Shadowed | Precedence | Unbounded) => Severity::Warning,
            Self::SetAside | Self::Problem(UnusedData) => Severity::Note,
            _ => Severity::Error,
        }
    }
}

impl Finding {
    pub fn new(code: Code, place: Place, title: impl Into<String>) -> Self {
        Self {
            code,
            severity: code.severity(),
            place,
            title: title.into(),
            related: Vec::new(),
            answers: Vec::new(),
            notes: Vec::new(),
            help: None,
            fix: None,
        }
    }

    pub fn undecided(place: Place, question: &str) -> Self {
        Self::new(Code::Undecided, place, format!("undecided: {question}"))
            .with_help("the solver ran out of effort; `quacq check --effort` gives it more")
    }

    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }
}

impl From<&Problem> for Finding {
    fn from(problem: &Problem) -> Self {
        let finding = Self::new(Code::Problem(problem.code), problem.place, &problem.title);
        Self { help: problem.help.clone(), fix: problem.fix.clone(), ..finding }
    }
}
