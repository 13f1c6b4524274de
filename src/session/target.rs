//! A finished model that answers questions in a user's place.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::learn::{Answer, BoundQuestion, Fault, Question, RuleQuestion};
use crate::model::{Constraint, Domain, Example, Kind, Model, Term, Value, VarId};
use crate::reason::{self, FEW_TUPLES};
use crate::solver::{Solver, Stop, Verdict};

const CONFLICTS: u64 = 1_000_000;

pub struct Target {
    domains: Vec<Domain>,
    /// The target's constraints over the model's variables, each under its first variable.
    by_first: Vec<Vec<Constraint>>,
    /// A constraint without variables that is false, if the target has one.
    constant: Option<Constraint>,
    /// The example at hand. Between questions, all are `None`.
    values: Vec<Option<Value>>,
    /// It also says no when the values shown leave a wide constraint no way to hold, as most people do.
    pub foresees: bool,
}

impl Target {
    /// Fails, with the reason, unless `target` has the variables of `model`.
    pub fn new(model: &Model, target: &Model) -> Result<Self, String> {
        let ids = match_variables(model, target)?;
        let stated = target.known.iter().chain(&target.learned).flat_map(|item| &item.parts);
        let narrower =
            target.variables.iter().zip(&ids).filter(|(var, id)| var.domain != model.variables[id.index()].domain);
        let terms = stated
            .map(|part| part.term.rename(&|var| ids[var.index()]))
            .chain(narrower.map(|(var, &id)| Term::In(Box::new(Term::Var(id)), var.domain.clone())));

        let mut by_first = vec![Vec::new(); ids.len()];
        let mut constant = None;
        for constraint in terms.map(Constraint::new) {
            match constraint.scope.first() {
                Some(first) => by_first[first.index()].push(constraint),
                None if constraint.term.holds(&|_| 0) => {}
                None => constant = Some(constraint),
            }
        }
        let domains = model.variables.iter().map(|var| var.domain.clone()).collect();
        Ok(Self { domains, by_first, constant, values: vec![None; ids.len()], foresees: false })
    }

    /// Over the model's variables.
    pub fn constraints(&self) -> impl Iterator<Item = &Constraint> {
        self.constant.iter().chain(self.by_first.iter().flatten())
    }

    pub fn answer(&mut self, question: &Question) -> Answer {
        let no = || Answer::No(Fault::default());
        let word = |holds| if holds { Answer::Yes } else { no() };
        let answer = match question {
            Question::Example(example) => Some(word(self.accepts(example))),
            Question::Rule(rule) => self.holds(rule).map(word),
            Question::Bound(bound) => self.strictest(bound).map(|value| value.map_or_else(no, Answer::Value)),
            Question::Choice(options) => {
                options.iter().map(|rule| self.holds(rule)).collect::<Option<Vec<_>>>().map(|holding| {
                    let chosen = holding.into_iter().positions(|holds| holds).collect_vec();
                    if chosen.is_empty() { no() } else { Answer::Chosen(chosen) }
                })
            }
        };
        answer.unwrap_or(Answer::Skip)
    }

    /// `None` when the solver cannot tell.
    fn holds(&self, rule: &RuleQuestion) -> Option<bool> {
        rule.instances.iter().map(|instance| self.implies(instance)).find(|&it| it != Some(true)).unwrap_or(Some(true))
    }

    fn strictest(&self, bound: &BoundQuestion) -> Option<Option<Value>> {
        if !self.holds(&bound.at(bound.loosest))? {
            return Some(None);
        }
        let (mut untested, mut holding) = (bound.strictest, bound.loosest);
        while untested != holding {
            let middle = untested + (holding - untested) / 2;
            match self.holds(&bound.at(middle))? {
                true => holding = middle,
                false => untested = middle + (holding - untested).signum(),
            }
        }
        Some(Some(holding))
    }

    fn accepts(&mut self, example: &Example) -> bool {
        for &(var, value) in example.pairs() {
            self.values[var.index()] = Some(value);
        }
        let values = &self.values;
        let is_broken = |constraint: &Constraint| {
            constraint.scope.iter().all(|var| values[var.index()].is_some())
                && !constraint.term.holds(&|var| values[var.index()].unwrap_or_default())
        };
        let bounds = |var: VarId| {
            values[var.index()].map(|it| (it, it)).or(self.domains[var.index()].bounds()).unwrap_or_default()
        };
        let is_doomed =
            |constraint: &Constraint| constraint.scope.len() >= 3 && constraint.term.estimate(&bounds).never_holds();
        let breaks_some = example.vars().any(|var| self.by_first[var.index()].iter().any(is_broken))
            || self.foresees && self.by_first.iter().flatten().any(is_doomed);
        for var in example.vars() {
            self.values[var.index()] = None;
        }
        !breaks_some && self.constant.is_none()
    }

    /// Whether every assignment of its own variables that breaks `instance` would get a no.
    fn implies(&self, instance: &Constraint) -> Option<bool> {
        let scope = &instance.scope;
        let within = scope.iter().flat_map(|var| &self.by_first[var.index()]);
        let within = within.filter(|other| other.scope.iter().all(|var| scope.contains(var))).collect_vec();
        let bounds = |var: VarId| self.domains[var.index()].bounds().unwrap_or_default();
        let adds_up = || reason::adds_up(within.iter().map(|it| &it.term), &instance.term, &bounds);
        if self.constant.is_some() || within.contains(&instance) || adds_up() {
            return Some(true);
        }
        let domains = scope.iter().map(|var| &self.domains[var.index()]);
        if reason::tuples(domains.clone()) <= FEW_TUPLES {
            return Some(domains.map(Domain::values).multi_cartesian_product().all(|values| {
                let example: Example = scope.iter().copied().zip(values).collect();
                !example.breaks(instance) || within.iter().any(|other| example.breaks(other))
            }));
        }
        let mut solver = Solver::new(self.domains.clone(), 0, Stop::default());
        within.iter().for_each(|other| solver.require(&other.term));
        let broken = !solver.condition(&instance.term);
        match solver.solve(&[broken], CONFLICTS) {
            Verdict::Found(_) => Some(false),
            Verdict::Impossible(_) => Some(true),
            Verdict::Unknown => None,
        }
    }
}

/// The model's variable for each of the target's.
fn match_variables(model: &Model, target: &Model) -> Result<Vec<VarId>, String> {
    let mut unmatched: FxHashMap<&str, VarId> =
        model.variables.iter().zip(0..).map(|(var, id)| (var.name.as_str(), VarId(id))).collect();
    let mut ids = Vec::new();
    for var in &target.variables {
        let id =
            unmatched.remove(var.name.as_str()).ok_or_else(|| format!("the model has no variable `{}`", var.name))?;
        let is_alike = match (model.variables[id.index()].kind, var.kind) {
            (Kind::Enum(own), Kind::Enum(other)) => {
                model.enums[own.index()].members == target.enums[other.index()].members
            }
            (own, other) => own == other,
        };
        if !is_alike {
            return Err(format!("`{}` has another type in the target than in the model", var.name));
        }
        ids.push(id);
    }
    match unmatched.into_iter().min_by_key(|&(_, id)| id) {
        Some((name, _)) => Err(format!("the target has no variable `{name}`")),
        None => Ok(ids),
    }
}
