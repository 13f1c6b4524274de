mod common;
mod finish;
mod foresight;
mod mistakes;
mod paper;
mod properties;
mod twins;

use itertools::Itertools;

use super::*;
use crate::basis::Sketch;
use crate::model::{Constraint, Example, Value, VarId};

const STRATEGIES: [Strategy; 3] = [Strategy::Guided, Strategy::Cutoff, Strategy::Basic];

type Tamper<'a> = Box<dyn FnMut(usize, Prompt<'_>, Answer) -> Answer + 'a>;

/// Answers from a target by the plain definition, and keeps a record.
struct User<'a> {
    model: &'a Sketch,
    target: Vec<Constraint>,
    records: Vec<Record>,
    /// Gets the number of the question and the right answer.
    tamper: Tamper<'a>,
    quits_at: usize,
}

impl<'a> User<'a> {
    fn new(model: &'a Sketch, target: &str) -> Self {
        let mut target = model.ground(target).unwrap();
        target.extend(known(model));
        Self { model, target, records: Vec::new(), tamper: Box::new(|_, _, answer| answer), quits_at: 20_000 }
    }

    fn tampering(self, tamper: impl FnMut(usize, Prompt<'_>, Answer) -> Answer + 'a) -> Self {
        Self { tamper: Box::new(tamper), ..self }
    }

    /// Resumes from the answers given so far.
    fn learn(&mut self, options: &Options) -> Outcome<'a> {
        learn(self.model, &self.records.clone(), options, self, &Stop::default())
    }

    fn accepts(&self, example: &Example) -> bool {
        !self.target.iter().any(|part| example.breaks(part))
    }

    /// An item that is proved may be a consequence of several constraints, and so be refused in the review. Only then
    /// is its proof asked again.
    fn repeats_no_question(&self) -> bool {
        let is_refusal = |it: &Record| it.purpose == Purpose::Review && it.verdicts().iter().any(|(_, holds)| !holds);
        let refusal = self.records.iter().position(is_refusal).unwrap_or(usize::MAX);
        let firsts = self.records.iter().enumerate().filter(|(at, it)| *at < refusal || it.purpose != Purpose::Recheck);
        firsts.map(|(_, record)| &record.question).all_unique()
    }

    #[track_caller]
    fn assert_learned(&self, outcome: &Outcome<'_>) {
        let result = [written(self.model, outcome), known(self.model)].concat();
        let vars = (0..self.model.variables.len() as u32).map(VarId).collect_vec();
        match assignments(self.model, &vars).any(|example| self.accepts(&example)) {
            true => assert_eq!(outcome.ending, Ending::Converged),
            false => assert!(matches!(outcome.ending, Ending::Impossible(_)), "{:?}", outcome.ending),
        }
        for example in assignments(self.model, &vars) {
            assert_eq!(!result.iter().any(|part| example.breaks(part)), self.accepts(&example), "{example:?}");
        }
    }
}

impl Oracle for User<'_> {
    fn ask(&mut self, prompt: Prompt<'_>, _: &dyn Conclusions) -> Result<Answer, Interrupted> {
        if self.records.len() >= self.quits_at {
            return Err(Interrupted);
        }
        let always_holds = |part: &Constraint| {
            assignments(self.model, &part.scope).all(|example| !example.breaks(part) || !self.accepts(&example))
        };
        let holds = |rule: &RuleQuestion| rule.instances.iter().all(always_holds);
        let right = match prompt.question {
            Question::Example(example) => self.accepts(example).then_some(Answer::Yes),
            Question::Rule(rule) => holds(rule).then_some(Answer::Yes),
            Question::Choice(options) => {
                Some(options.iter().positions(holds).collect_vec()).filter(|it| !it.is_empty()).map(Answer::Chosen)
            }
            Question::Bound(bound) => {
                let (from, to) = (bound.strictest, bound.loosest);
                let mut numbers = (0..=(to - from).abs()).map(|step| from + step * (to - from).signum());
                numbers.find(|&number| holds(&bound.at(number))).map(Answer::Value)
            }
        };
        let answer = (self.tamper)(self.records.len(), prompt, right.unwrap_or_else(no));
        self.records.push(Record::new(prompt.question.clone(), answer.clone(), prompt.purpose));
        Ok(answer)
    }
}

fn no() -> Answer {
    Answer::No(Fault::default())
}

fn with(strategy: Strategy) -> Options {
    Options { strategy, ..Options::default() }
}

fn known(model: &Sketch) -> Vec<Constraint> {
    model.known.iter().flat_map(|item| item.parts.clone()).collect()
}

fn written(model: &Sketch, outcome: &Outcome<'_>) -> Vec<Constraint> {
    let Learned { held, typed, rules, .. } = outcome.knowledge.learned();
    let of_rules = rules.iter().flat_map(|rule| model.ground(&rule.text).unwrap());
    held.into_iter().map(|id| model.basis.constraint(id)).chain(typed).chain(of_rules).collect()
}

fn assignments<'a>(model: &'a Sketch, vars: &'a [VarId]) -> impl Iterator<Item = Example> + 'a {
    let choices = vars.iter().map(|&var| model.variables[var.index()].domain.values().map(move |value| (var, value)));
    choices.multi_cartesian_product().map(Example::from_iter)
}

fn example(pairs: &[(u32, Value)]) -> Example {
    pairs.iter().map(|&(var, value)| (VarId(var), value)).collect()
}

fn record(pairs: &[(u32, Value)], answer: Answer) -> Record {
    Record::new(Question::Example(example(pairs)), answer, Purpose::Learn)
}

fn examples_asked<'a>(user: &'a User<'_>) -> impl Iterator<Item = &'a Example> {
    user.records.iter().filter_map(|record| match &record.question {
        Question::Example(example) => Some(example),
        _ => None,
    })
}
