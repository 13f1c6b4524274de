//! One run of the learner, measured.

use std::sync::Arc;
use std::time::Duration;

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::equivalence::{self, Equivalence};
use super::meter::{self, PeakMemory};
use super::{Bench, Fallible, Problem, strategy_name};
use crate::basis::{CandidateId, Sketch};
use crate::learn::{
    self, Answer, Conclusions, Ending, Fault, Interrupted, Learned, Options, Oracle, Prompt, Question, Record,
};
use crate::model::Constraint;
use crate::pattern::Patterns;
use crate::session::target::Target;
use crate::solver::Stop;

#[derive(Default)]
pub struct Setup {
    pub options: Options,
    /// Answers from before the run.
    pub records: Vec<Record>,
    /// The number of a question, from 0, that gets the wrong answer.
    pub slip: Option<usize>,
    /// Whether the user says no as soon as a wide constraint cannot hold.
    pub foresees: bool,
    /// Whether to note when each constraint is learned, for `Run::questions_to_learn`.
    pub follows_progress: bool,
}

pub struct Run {
    pub model: Arc<Sketch>,
    pub target: Vec<Constraint>,
    pub ending: Ending,
    pub records: Vec<Record>,
    /// Before each question, and before the result. The first includes reading the model, and the last writing it.
    pub waits: Vec<Duration>,
    pub megabytes: Option<f64>,
    /// The texts of the `learned` items.
    pub items: Vec<String>,
    /// Of those texts, with the known constraints, and the target.
    pub equivalence: Equivalence,
    learned: Learned,
    /// What was newly proved after so many questions.
    proofs: Vec<(usize, Vec<CandidateId>)>,
}

/// Answers from the target, and keeps its own time out of the waits.
struct User<'a> {
    setup: &'a Setup,
    target: Target,
    records: Vec<Record>,
    waits: Vec<Duration>,
    waiting_since: Duration,
    revision: Option<u64>,
    is_proved: FixedBitSet,
    proofs: Vec<(usize, Vec<CandidateId>)>,
}

impl User<'_> {
    fn follow(&mut self, knowledge: &dyn Conclusions) {
        if self.setup.follows_progress && self.revision.replace(knowledge.revision()) != self.revision {
            let news = knowledge.learned().held.into_iter().filter(|id| !self.is_proved.put(id.index())).collect_vec();
            self.proofs.extend((!news.is_empty()).then_some((self.records.len(), news)));
        }
    }
}

impl Oracle for User<'_> {
    fn ask(&mut self, prompt: Prompt<'_>, knowledge: &dyn Conclusions) -> Result<Answer, Interrupted> {
        self.waits.push(meter::now() - self.waiting_since);
        self.follow(knowledge);
        let answer = match (self.target.answer(prompt.question), self.setup.slip == Some(self.records.len())) {
            (Answer::No(_), true) => match prompt.question {
                Question::Bound(bound) => Answer::Value(bound.loosest),
                Question::Choice(_) => Answer::Chosen(vec![0]),
                Question::Example(_) | Question::Rule(_) => Answer::Yes,
            },
            (_, true) => Answer::No(Fault::default()),
            (answer, _) => answer,
        };
        self.records.push(Record::new(prompt.question.clone(), answer.clone(), prompt.purpose));
        self.waiting_since = meter::now();
        Ok(answer)
    }
}

impl Run {
    pub fn of(problem: &Problem, setup: &Setup) -> Fallible<Self> {
        let memory = PeakMemory::start();
        let start = meter::now();
        let model = problem.model()?;
        let reading = meter::now() - start;
        let mut user = User {
            setup,
            target: problem.target(&model)?,
            records: setup.records.clone(),
            waits: Vec::new(),
            revision: None,
            is_proved: FixedBitSet::with_capacity(model.basis.candidates.len()),
            proofs: Vec::new(),
            waiting_since: meter::now() - reading,
        };
        user.target.foresees = setup.foresees;
        let outcome = learn::learn(&model, &setup.records, &setup.options, &mut user, &Stop::default());
        let learned = outcome.knowledge.learned();
        let written = Patterns::new(&model).compact(&learned.held, &learned.implied, &learned.typed);
        let items = learned.rules.iter().map(|rule| rule.text.clone()).chain(written.into_iter().map(|item| item.text));
        let items = items.collect_vec();
        user.waits.push(meter::now() - user.waiting_since);
        let megabytes = memory.megabytes();
        user.follow(&*outcome.knowledge);

        let result = with_items(&model, &items)?;
        let target = user.target.constraints().cloned().collect_vec();
        Ok(Self {
            equivalence: equivalence::compare(&model, &result, &target),
            items,
            ending: outcome.ending,
            records: user.records,
            waits: user.waits,
            proofs: user.proofs,
            model: Arc::clone(&model),
            target,
            megabytes,
            learned,
        })
    }

    pub fn is_right(&self) -> bool {
        matches!(self.ending, Ending::Converged | Ending::Impossible(_)) && self.equivalence == Equivalence::Equivalent
    }

    /// The questions until what was proved had the solutions of the final result.
    fn questions_to_learn(&self) -> usize {
        let steps = self
            .proofs
            .iter()
            .map(|(_, ids)| ids.iter().map(|&id| self.model.basis.constraint(id)).collect())
            .collect_vec();
        let needed = equivalence::steps_that_matter(&self.model, &known_parts(&self.model), &steps);
        self.proofs[..needed].last().map_or(0, |&(questions, _)| questions)
    }

    /// The ground constraints of the result, without those that only round off a pattern.
    fn learned_size(&self) -> usize {
        let model = &*self.model;
        let written = Patterns::new(model).compact(&self.learned.held, &[], &self.learned.typed);
        let mut scopes = self.learned.held.iter().map(|&id| model.basis.vars(id)).collect_vec();
        scopes.sort_unstable();
        let parts =
            written.iter().flat_map(|item| &item.parts).filter(|part| scopes.binary_search(&&part.scope[..]).is_ok());
        parts.unique_by(|part| model.basis.find(model, part).ok_or(*part)).count()
    }
}

/// The known constraints, and those of `items`.
pub fn with_items(model: &Sketch, items: &[String]) -> Fallible<Vec<Constraint>> {
    let mut parts = known_parts(model);
    for item in items {
        parts.extend(model.ground(item).map_err(|error| format!("cannot read `{item}` back: {error}"))?);
    }
    Ok(parts)
}

pub fn known_parts(model: &Sketch) -> Vec<Constraint> {
    model.known.iter().flat_map(|item| &item.parts).cloned().collect()
}

/// The figures of one run, in seconds where they are times.
pub struct Figures {
    pub variables: usize,
    pub candidates: usize,
    pub target_size: usize,
    pub known_size: usize,
    pub learned_size: usize,
    pub items: usize,
    pub questions_to_learn: usize,
    pub questions: usize,
    pub minutes: f64,
    pub mean_size: f64,
    pub time_to_learn: f64,
    pub time: f64,
    pub longest_wait: f64,
    pub megabytes: Option<f64>,
    pub is_right: bool,
}

impl Figures {
    fn of(run: &Run) -> Self {
        let sizes = run.records.iter().filter_map(|record| match &record.question {
            Question::Example(example) => Some(example.len() as f64),
            _ => None,
        });
        let questions_to_learn = if run.proofs.is_empty() { 0 } else { run.questions_to_learn() };
        let waits = || run.waits.iter().map(Duration::as_secs_f64);
        Self {
            variables: run.model.variables.len(),
            candidates: run.model.basis.candidates.len(),
            target_size: run.target.iter().unique().count(),
            known_size: known_parts(&run.model).len(),
            learned_size: run.learned_size(),
            items: run.items.len(),
            questions_to_learn,
            questions: run.records.len(),
            minutes: minutes(&run.records),
            mean_size: mean(sizes),
            time_to_learn: waits().take(questions_to_learn).sum(),
            time: waits().sum(),
            longest_wait: waits().fold(0.0, f64::max),
            megabytes: run.megabytes,
            is_right: run.is_right(),
        }
    }
}

/// A fixed yardstick, not a measurement of people.
pub fn minutes(records: &[Record]) -> f64 {
    let seconds = |record: &Record| match &record.question {
        Question::Example(example) => 2.0 + 0.25 * example.len() as f64,
        Question::Rule(_) | Question::Bound(_) => 6.0,
        Question::Choice(options) => 4.0 * options.len() as f64,
    };
    records.iter().map(seconds).sum::<f64>() / 60.0
}

/// Zero if there are no values.
pub fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0), |(sum, count), value| (sum + value, count + 1));
    sum / f64::from(count.max(1))
}

/// The runs behind one row of a table.
pub struct Series(pub Vec<Figures>);

impl Series {
    /// One run for each seed from 1, on the problem for that seed.
    pub fn of(
        bench: &Bench<'_>,
        seeds: u64,
        mut setup: Setup,
        problem: impl Fn(u64) -> Fallible<Problem>,
    ) -> Fallible<Self> {
        let run = |seed: u64| {
            let problem = problem(seed)?;
            (bench.progress)(format!(
                "{}, {}, seed {seed} of {seeds}",
                problem.name,
                strategy_name(setup.options.strategy)
            ));
            setup.options.seed = seed;
            Ok(Figures::of(&Run::of(&problem, &setup)?))
        };
        (1..=seeds).map(run).collect::<Fallible<_>>().map(Self)
    }

    pub fn mean(&self, figure: impl Fn(&Figures) -> f64) -> f64 {
        mean(self.0.iter().map(figure))
    }

    pub fn mean_count(&self, figure: impl Fn(&Figures) -> usize) -> f64 {
        self.mean(|figures| figure(figures) as f64)
    }

    pub fn questions(&self) -> f64 {
        self.mean_count(|figures| figures.questions)
    }

    pub fn longest_wait_ms(&self) -> f64 {
        self.0.iter().map(|figures| 1e3 * figures.longest_wait).fold(0.0, f64::max)
    }

    pub fn megabytes(&self) -> Option<f64> {
        self.0.iter().filter_map(|figures| figures.megabytes).reduce(f64::max)
    }

    pub fn verdicts(&self) -> impl Iterator<Item = bool> {
        self.0.iter().map(|figures| figures.is_right)
    }
}
