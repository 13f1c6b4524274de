//! What the answers say of whole rules, and the constraints that were typed.

use itertools::Itertools;
use rand::{RngExt, SeedableRng};

use super::evidence::Evidence;
use super::measure::Test;
use super::pool::Pool;
use crate::learn::tuning::search::{BREACHES, QUICK_CONFLICTS, TRIALS};
use crate::learn::{Answer, Purpose, Record, Rng, RuleQuestion};
use crate::model::{CompareOp, Constraint, Example, Model, Value, VarId};
use crate::solver::{Solver, Stop, Verdict as Found};

/// All that was answered about one rule.
#[derive(Clone)]
pub struct Verdict {
    /// Its instances are those of its text on the present data.
    pub rule: RuleQuestion,
    /// Its candidate, and its number if that is a band.
    pub found: Option<(usize, Option<Value>)>,
    /// Into the records. A recheck replaces the earlier answers, and counts twice.
    pub yeses: Vec<usize>,
    pub noes: Vec<usize>,
    /// The candidates that would account for a yes: the rule itself and stronger ones.
    pub stronger: Vec<u32>,
}

impl Verdict {
    pub fn holds(&self) -> bool {
        !self.yeses.is_empty() && self.noes.is_empty()
    }
}

#[derive(Clone)]
pub struct Typed {
    pub constraint: Constraint,
    pub record: usize,
    pub stronger: Vec<u32>,
}

#[derive(Clone, Default)]
pub struct Verdicts {
    pub rules: Vec<Verdict>,
    pub typed: Vec<Typed>,
    /// The texts of the rules that were skipped.
    pub skipped: Vec<String>,
}

impl Verdicts {
    pub fn add(&mut self, pool: &Pool<'_>, evidence: &Evidence, at: usize, record: &Record) {
        let mut type_in = |constraint: &Constraint| {
            let mut stronger = stronger_than(pool, evidence, std::slice::from_ref(constraint));
            // People type an instance of their rule, and not a mere consequence of it.
            let trials = trials(pool.model, constraint);
            let exact = stronger
                .iter()
                .copied()
                .filter(|&id| has_instance(pool, id as usize, constraint, &trials))
                .collect_vec();
            if !exact.is_empty() {
                stronger = exact;
            }
            self.typed.push(Typed { constraint: constraint.clone(), record: at, stronger });
        };
        if let Answer::No(fault) = &record.answer {
            fault.constraints.iter().for_each(&mut type_in);
        }
        let mut decided = Vec::new();
        for (mut rule, holds) in record.verdicts() {
            match pool.model.ground(&rule.text) {
                Ok(instances) => {
                    rule.instances = instances;
                    decided.push((rule, holds));
                }
                // The model no longer has a name in the text, but what the rule said of the variables stands.
                Err(_) => rule.instances.iter().filter(|_| holds).for_each(&mut type_in),
            }
        }
        // A rule with an exception on other data may have none on this, and is asked again if it matters.
        for (rule, holds) in decided.into_iter().filter(|(_, holds)| *holds || record.purpose != Purpose::Carried) {
            self.decide(pool, evidence, rule, holds, &vec![at; if record.purpose == Purpose::Recheck { 2 } else { 1 }]);
        }
        if record.answer == Answer::Skip {
            self.skipped.extend(record.question.rules().iter().map(|rule| rule.text.clone()));
        }
    }

    /// Several `records` replace what was said before.
    pub fn decide(&mut self, pool: &Pool<'_>, evidence: &Evidence, rule: RuleQuestion, holds: bool, records: &[usize]) {
        let place = self.rules.iter().position(|known| known.rule.text == rule.text).unwrap_or_else(|| {
            let found = pool.find(&rule.text);
            let words = found.and_then(|(id, number)| pool.rule(id, number)).map(|rule| rule.words(pool.model));
            let rule = RuleQuestion { words: words.unwrap_or_default(), breach: None, ..rule };
            self.rules.push(Verdict { rule, found, yeses: Vec::new(), noes: Vec::new(), stronger: Vec::new() });
            self.rules.len() - 1
        });
        let verdict = &mut self.rules[place];
        if records.len() > 1 {
            (verdict.yeses, verdict.noes) = Default::default();
        }
        if holds { &mut verdict.yeses } else { &mut verdict.noes }.extend(records);
        if holds && verdict.stronger.is_empty() {
            verdict.stronger = stronger_than(pool, evidence, &verdict.rule.instances);
            verdict.stronger.extend(verdict.found.map(|(id, _)| id as u32));
        }
    }

    pub fn held(&self) -> impl Iterator<Item = &Verdict> {
        self.rules.iter().filter(|verdict| verdict.holds())
    }

    /// The instances of the rules that hold, and the typed constraints.
    pub fn constraints(&self) -> impl Iterator<Item = &Constraint> {
        self.held().flat_map(|verdict| &verdict.rule.instances).chain(self.typed.iter().map(|typed| &typed.constraint))
    }

    /// Each candidate that is as strict as a refused rule on the same measure, with that rule.
    pub fn refused<'a>(&'a self, pool: &'a Pool<'_>) -> impl Iterator<Item = (usize, &'a Verdict)> {
        self.rules.iter().filter(|verdict| !verdict.noes.is_empty()).flat_map(move |verdict| {
            verdict.found.into_iter().flat_map(move |(refused, number)| {
                let is_as_strict =
                    move |&id: &usize| match (&pool.candidates[refused].test, number, &pool.candidates[id].test) {
                        (Test::Number(band), Some(number), Test::Number(own)) => {
                            own.sign == band.sign && own.loosest <= number
                        }
                        (Test::Number(band), Some(number), Test::Data { op, values, .. }) => {
                            [band.op(), CompareOp::Eq].contains(op)
                                && values.iter().all(|value| band.sign * value <= number)
                        }
                        (Test::Data { bound, .. }, _, Test::Data { op: CompareOp::Eq, bound: own, .. }) => own == bound,
                        _ => id == refused,
                    };
                pool.measure_of(refused).candidates.clone().filter(is_as_strict).map(move |id| (id, verdict))
            })
        })
    }
}

fn stronger_than(pool: &Pool<'_>, evidence: &Evidence, instances: &[Constraint]) -> Vec<u32> {
    let mut rng = Rng::seed_from_u64(0);
    let spread =
        (0..BREACHES).filter_map(|step| instances.get(step * instances.len().saturating_sub(1) / (BREACHES - 1)));
    let breaches = spread.filter_map(|instance| breach(pool.model, instance, rng.random())).unique();
    evidence.broken_by_all(pool, &breaches.collect_vec())
}

/// Values for the variables of `constraint`: some that break it, and some by chance.
fn trials(model: &Model, constraint: &Constraint) -> Vec<Example> {
    let mut rng = Rng::seed_from_u64(0);
    let mut draw = |&var: &VarId| {
        let (low, high) = model.variables[var.index()].domain.bounds().unwrap_or_default();
        (var, rng.random_range(low..=high))
    };
    let by_chance = (0..TRIALS).map(|_| constraint.scope.iter().map(&mut draw).collect());
    by_chance.chain((0..2).filter_map(|seed| breach(model, constraint, seed))).collect()
}

/// Whether one instance of a candidate agrees with `constraint` on all `trials`.
fn has_instance(pool: &Pool<'_>, id: usize, constraint: &Constraint, trials: &[Example]) -> bool {
    let (candidate, measure) = (&pool.candidates[id], pool.measure_of(id));
    let numbers = candidate.band().map_or(0..=0, |band| band.strictest..=band.loosest).take(TRIALS);
    let places = measure.instances.iter().positions(|instance| instance.scope == constraint.scope);
    places.cartesian_product(numbers).any(|(at, number)| {
        let instance = Constraint::new(candidate.term(measure, at, number));
        trials.iter().all(|trial| trial.breaks(&instance) == trial.breaks(constraint))
    })
}

/// Values for the variables of `instance` that break it.
fn breach(model: &Model, instance: &Constraint, seed: u64) -> Option<Example> {
    let domains = instance.scope.iter().map(|var| model.variables[var.index()].domain.clone());
    let mut solver = Solver::new(domains.collect(), seed, Stop::default());
    let holds = solver.condition(&instance.term.on_slots(&instance.scope));
    let Found::Found(values) = solver.solve(&[!holds], QUICK_CONFLICTS) else { return None };
    Some(instance.scope.iter().copied().zip(values).collect())
}
