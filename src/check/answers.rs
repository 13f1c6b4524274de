//! Past answers and `accept` and `reject` items, as the model's regression tests.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::network::{Allowance, Network, any_broken};
use super::{AnswerNote, Code, Finding, abridged, counted};
use crate::learn::{self, Answer, Purpose, Question, Record, RuleQuestion};
use crate::model::{Constraint, Example, Place, Value};
use crate::solver::{Solver, Verdict};

/// The most answers that one finding lists.
const LISTED: usize = 5;
/// One missing constraint can fail thousands of answers, and each takes a search. This many make the point.
const ENOUGH: usize = 100;

pub struct Evidence<'a> {
    network: &'a Network<'a>,
    /// The records that still stand, each with its line.
    records: Vec<(&'a Record, Option<usize>)>,
    /// Each rule that those decide, whether it holds, and the line that says so.
    verdicts: Vec<(RuleQuestion, bool, Option<usize>)>,
    all: &'a [Record],
}

/// Answers that fail in the same way.
#[derive(Default)]
struct Failures {
    count: usize,
    listed: Vec<AnswerNote>,
}

impl Failures {
    fn add(&mut self, line: Option<usize>, text: impl FnOnce() -> String) {
        self.count += 1;
        if self.listed.len() < LISTED {
            self.listed.push(AnswerNote { line, text: text() });
        }
    }

    /// `finding` gets the number of answers.
    fn report(self, finding: impl FnOnce(usize) -> Finding) -> Option<Finding> {
        (self.count > 0).then(|| Finding { answers: self.listed, ..finding(self.count) })
    }
}

impl<'a> Evidence<'a> {
    pub fn new(network: &'a Network<'a>, records: &'a [Record], lines: &[usize]) -> Self {
        let (mut asked_again, mut rules_asked_again) = (FxHashSet::default(), FxHashSet::default());
        let (mut standing, mut verdicts) = (Vec::new(), Vec::new());
        // What is carried over is tested on the instance that it was given for.
        let counts = |record: &Record| record.answer != Answer::Skip && record.purpose != Purpose::Carried;
        for (at, record) in records.iter().enumerate().rev().filter(|(_, record)| counts(record)) {
            if asked_again.contains(&record.question) {
                continue;
            }
            let line = lines.get(at).copied();
            standing.push((record, line));
            if record.purpose == Purpose::Recheck {
                asked_again.insert(&record.question);
            }
            for (rule, holds) in record.verdicts().into_iter().rev() {
                if !rules_asked_again.contains(&rule) {
                    if matches!(record.purpose, Purpose::Recheck | Purpose::Review) {
                        rules_asked_again.insert(rule.clone());
                    }
                    verdicts.push((rule, holds, line));
                }
            }
        }
        standing.reverse();
        verdicts.reverse();
        Self { network, records: standing, verdicts, all: records }
    }

    fn past_yeses(&self) -> impl Iterator<Item = (&'a Example, Option<usize>)> {
        self.records.iter().filter_map(|&(record, line)| match (&record.question, &record.answer) {
            (Question::Example(example), Answer::Yes) => Some((example, line)),
            _ => None,
        })
    }

    /// An accepted example that is a whole solution, which spares the search for one.
    pub fn solution(&self) -> Option<Vec<Value>> {
        let model = self.network.model;
        let items = model.examples.iter().filter(|item| item.accepted).map(|item| &item.example);
        let accepted = items.chain(self.past_yeses().map(|(example, _)| example));
        let whole = accepted.filter(|example| example.len() == model.variables.len());
        let mut assignments = whole.map(|example| example.pairs().iter().map(|&(_, value)| value).collect_vec());
        assignments.find(|values| self.network.is_solution(values))
    }

    /// Where the model forbids more than the user did.
    pub fn wrongly_rejected(&self) -> Vec<Finding> {
        let network = self.network;
        let mut findings = Vec::new();
        for item in network.model.examples.iter().filter(|item| item.accepted) {
            if let Some((at, part)) = network.broken_by(&item.example) {
                let title = format!("the model rejects this accepted example: {}", self.breach(&item.example, part));
                let related = vec![(network.items[at].place, "the example breaks this".to_owned())];
                findings.push(Finding { related, ..Finding::new(Code::RejectsAccepted, item.place, title) });
            }
        }
        let mut by_item = BTreeMap::<usize, Failures>::new();
        for (example, line) in self.past_yeses().take_while(|_| !network.stop.is_raised()) {
            if let Some((at, part)) = network.broken_by(example) {
                by_item.entry(at).or_default().add(line, || format!("yes, though {}", self.breach(example, part)));
            }
        }
        findings.extend(by_item.into_iter().filter_map(|(at, failures)| {
            failures.report(|count| {
                let title = format!("this constraint rejects {} answered with yes", counted(count, "example"));
                Finding::new(Code::RejectsAccepted, network.items[at].place, title)
                    .with_help("correct the constraint, or run `quacq learn` to answer again")
            })
        }));
        findings.extend(self.refused_rules());
        findings
    }

    /// Rules that were said to have an exception, of which the model states every instance.
    fn refused_rules(&self) -> Option<Finding> {
        let network = self.network;
        let mut solver = network.solver();
        let mut states = |rule: &RuleQuestion, may_state: &dyn Fn(&Constraint) -> bool| {
            rule.instances.iter().all(|instance| {
                let parts = network.parts_within(&instance.scope).filter(|part| may_state(part));
                let mut assumptions = parts.map(|part| solver.condition(&part.term)).collect_vec();
                assumptions.push(!solver.condition(&instance.term));
                matches!(solver.solve(&assumptions, 1_000), Verdict::Impossible(_))
            })
        };
        let known: LazyCell<FxHashSet<_>, _> =
            LazyCell::new(|| network.model.known.iter().flat_map(|item| &item.parts).collect());
        let mut proved = None;
        let mut failures = Failures::default();
        for (rule, _, line) in self.verdicts.iter().filter(|(rule, holds, _)| !holds && !rule.instances.is_empty()) {
            // A no only says that the rule is not stated as such. If other answers imply it, a run may write it.
            if states(rule, &|_| true)
                && (states(rule, &|part| known.contains(part))
                    || has_exception(proved.get_or_insert_with(|| self.proved()), rule))
            {
                failures.add(*line, || format!("no to `{}`", rule.text));
            }
        }
        failures.report(|count| {
            let title = format!("the model states {} answered with no", counted(count, "rule"));
            Finding::new(Code::StatesRefusedRule, self.network.anchor(), title)
                .with_help("correct the model; or, if the rule does hold, delete that line of the answers file")
        })
    }

    /// A solver with the known constraints and all that the answers prove.
    fn proved(&self) -> Solver {
        let model = self.network.model;
        let learned = learn::conclude(model, self.all, self.network.stop).learned();
        let held = learned.held.iter().map(|&id| model.basis.constraint(id)).collect_vec();
        let mut solver = self.network.solver();
        solver.require_all(model.known.iter().flat_map(|item| &item.parts));
        solver.require_all(held.iter().chain(&learned.typed).chain(learned.rules.iter().flat_map(|it| &it.instances)));
        solver
    }

    /// Where the model allows more than the user did. `solver` holds the model's constraints.
    pub fn wrongly_allowed(&self, solver: &mut Solver, work: u64) -> Vec<Finding> {
        let stated = self.network.parts().collect();
        let mut search =
            Search { network: self.network, allowance: Allowance::new(solver, work), solver, work, stated };
        let mut findings = Vec::new();
        for item in self.network.model.examples.iter().filter(|item| !item.accepted) {
            match search.extend(&item.example) {
                Verdict::Impossible(_) => {}
                Verdict::Found(_) => findings.push(
                    Finding::new(Code::AllowsRejected, item.place, "this rejected example extends to a solution")
                        .with_help("a constraint is missing; add it, or run `quacq learn`"),
                ),
                Verdict::Unknown => {
                    findings
                        .push(Finding::undecided(item.place, "whether this rejected example extends to a solution"));
                }
            }
        }
        let [mut allowed, mut lacking, mut undecided] = std::array::from_fn(|_| Failures::default());
        let mut confirmed = Vec::new();
        for &(record, line) in &self.records {
            let (Question::Example(example), Answer::No(fault)) = (&record.question, &record.answer) else { continue };
            let at_fault = example.restricted_to(&fault.variables);
            let example = if at_fault.is_empty() { example } else { &at_fault };
            let words = || format!("no to {}", self.values(example));
            match (allowed.count < ENOUGH).then(|| search.extend(example)) {
                Some(Verdict::Found(_)) => allowed.add(line, words),
                Some(Verdict::Unknown) => undecided.add(line, words),
                Some(Verdict::Impossible(_)) | None => {}
            }
            confirmed.push((&fault.constraints, line));
        }
        confirmed.extend(
            self.verdicts.iter().filter(|(_, holds, _)| *holds).map(|(rule, _, line)| (&rule.instances, *line)),
        );
        for (confirmed, line) in confirmed {
            match search.break_any(confirmed) {
                Verdict::Found(values) => lacking.add(line, || {
                    let solution = Example::whole(&values);
                    let broken = confirmed.iter().find(|part| solution.breaks(part));
                    broken.map_or(String::new(), |part| format!("in a solution, {}", self.breach(&solution, part)))
                }),
                Verdict::Unknown => undecided.add(line, || "a confirmed rule".to_owned()),
                Verdict::Impossible(_) => {}
            }
        }
        findings.extend(summarise(self.network.anchor(), allowed, lacking, undecided));
        findings
    }

    fn values(&self, example: &Example) -> String {
        let model = self.network.model;
        let pairs = example.pairs().iter().map(|&(var, value)| {
            let variable = &model.variables[var.index()];
            format!("{} = {}", variable.name, model.value_text(variable.kind, value))
        });
        abridged(pairs, example.len())
    }

    fn breach(&self, example: &Example, part: &Constraint) -> String {
        format!("{} breaks `{}`", self.values(&example.restricted_to(&part.scope)), self.network.model.text(&part.term))
    }
}

fn has_exception(solver: &mut Solver, rule: &RuleQuestion) -> bool {
    let broken = any_broken(solver, &rule.instances);
    matches!(solver.solve(&[broken], 10_000), Verdict::Found(_))
}

fn summarise(place: Place, allowed: Failures, lacking: Failures, undecided: Failures) -> impl Iterator<Item = Finding> {
    let missing = |code, title| {
        Finding::new(code, place, title).with_help("a constraint is missing; restore it, or run `quacq learn`")
    };
    let allowed = allowed.report(|count| {
        let at_least = if count >= ENOUGH { "at least " } else { "" };
        let verb = if count == 1 { "extends" } else { "extend" };
        let title = format!("{at_least}{} answered with no {verb} to a solution", counted(count, "example"));
        missing(Code::AllowsRejected, title)
    });
    let lacking = lacking
        .report(|count| missing(Code::LacksRule, format!("the model lacks {}", counted(count, "confirmed rule"))));
    let undecided = undecided.report(|count| {
        Finding::undecided(place, &format!("whether the model agrees with {}", counted(count, "answer")))
    });
    [allowed, lacking, undecided].into_iter().flatten()
}

/// Looks for solutions that the user ruled out. Most are excluded at a glance, without the solver.
struct Search<'a> {
    network: &'a Network<'a>,
    stated: FxHashSet<&'a Constraint>,
    solver: &'a mut Solver,
    allowance: Allowance,
    work: u64,
}

impl Search<'_> {
    fn extend(&mut self, example: &Example) -> Verdict {
        if self.network.stop.is_raised() {
            return Verdict::Unknown;
        }
        if self.network.broken_by(example).is_some() {
            return Verdict::Impossible(Vec::new());
        }
        let values = example.pairs().iter().map(|&(var, value)| self.solver.has_value(var, value)).collect_vec();
        self.allowance.solve(self.solver, &values, self.work / 4)
    }

    fn break_any(&mut self, parts: &[Constraint]) -> Verdict {
        let unstated = parts.iter().filter(|part| !self.stated.contains(part)).collect_vec();
        if unstated.is_empty() {
            return Verdict::Impossible(Vec::new());
        }
        let broken = any_broken(self.solver, unstated);
        self.allowance.solve(self.solver, &[broken], self.work / 4)
    }
}
