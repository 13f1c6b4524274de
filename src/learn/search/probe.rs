//! A rule that cannot be asked is tested with near misses: examples that break it and as little else as can be.

use itertools::Itertools;
use rand::RngExt;

use super::aim::{Aim, breaking};
use super::findings::{Findings, visible};
use super::measure::{Instance, Shown, Test};
use super::ranking::Mark;
use super::{Errand, Interruption, Search, Step, ask};
use crate::files::digest;
use crate::learn::tuning::search::{MOST_PROBINGS, PROBE_FROM, PROBES, QUICK_CONFLICTS, RIVALS, THOROUGH_CONFLICTS};
use crate::learn::{Answer, Purpose, Question, Record, RuleQuestion};
use crate::model::{CompareOp, Example, Term, Value, VarId, make};
use crate::solver::{Condition, Verdict};

/// A candidate, with its number if it is a band.
#[derive(Clone, Copy)]
struct Subject {
    id: usize,
    number: Value,
}

impl Subject {
    fn of(findings: &Findings<'_>, id: usize) -> Self {
        Self { id, number: findings.evidence.strictest(&findings.pool, id) }
    }

    fn text(self, findings: &Findings<'_>) -> String {
        findings.pool.text(self.id, findings.pool.candidates[self.id].band().map(|_| self.number))
    }
}

/// The near misses of one rule, while they are asked.
#[derive(Clone)]
pub struct Probing {
    /// The candidate that was taken up, and the strictest of its bands that is open.
    id: usize,
    subject: Subject,
    /// Of the rule's text.
    digest: u32,
    /// Those that are left, the next one last.
    misses: Vec<Example>,
    /// The last one is asked even if the noes have made another rule likelier.
    insists: bool,
    revision: u64,
}

impl Search<'_> {
    pub(super) fn probe(&mut self, id: usize) -> Step {
        let is_open = |id: &usize| {
            self.findings.evidence.standings[*id].strikes == 0 && self.ranking.marks.get(id) != Some(&Mark::Impossible)
        };
        let strictest = self.findings.pool.ladder(id).map(|(other, _)| other).find(is_open);
        let subject = Subject::of(&self.findings, strictest.unwrap_or(id));
        let tries = self.ranking.tries.entry(id).or_default();
        *tries += 1;
        let tries = *tries;
        if tries <= MOST_PROBINGS {
            self.bisect(subject).inspect_err(|_| *self.ranking.tries.entry(id).or_insert(1) -= 1)?;
            if is_ever_kept(&self.findings, subject.id) {
                let (misses, revision) = (self.near_misses(subject), self.findings.revision);
                let digest = digest([subject.text(&self.findings).as_str()]);
                return self.ask_next_miss(Probing { id, subject, digest, misses, insists: tries > 2, revision });
            } else if let Some(example) = self.keeping(subject) {
                // Noes say nothing of a rule until some values that keep it have had a yes.
                return ask(Question::Example(example), Purpose::Learn);
            }
        }
        self.give_up_probing(id)
    }

    fn give_up_probing(&mut self, id: usize) -> Step {
        self.ranking.marks.insert(id, Mark::Unfit);
        Err(Interruption::Again)
    }

    /// Halves the gap between the most that was accepted of a quantity and the least that was rejected.
    fn bisect(&mut self, subject: Subject) -> Step {
        let (pool, evidence) = (&self.findings.pool, &self.findings.evidence);
        let Some(band) = pool.candidates[subject.id].band() else { return Ok(()) };
        let reached = |example: &Example| {
            let readings = pool.measure_of(subject.id).read(&Shown::new(pool.model, example), false);
            readings.iter().map(|it| it.least(band.sign)).max()
        };
        let rejected = evidence.rejected.iter().filter_map(|it| reached(&it.judged.example));
        let Some(least) = rejected.filter(|&it| it > subject.number).min().filter(|&it| it > subject.number + 2) else {
            return Ok(());
        };
        let middle = Subject { number: subject.number + (least - subject.number) / 2 - 1, ..subject };
        let is_between = |miss: &Example, findings: &Findings<'_>| {
            let readings = findings.pool.measure_of(subject.id).read(&Shown::new(findings.model, miss), false);
            readings.iter().all(|it| it.least(band.sign) < least)
        };
        match self
            .near_miss(middle, 0, &[])
            .filter(|miss| is_between(miss, &self.findings) && self.answer_to(miss).is_none())
        {
            Some(miss) => ask(Question::Example(miss), Purpose::Learn),
            None => Ok(()),
        }
    }

    fn near_misses(&mut self, subject: Subject) -> Vec<Example> {
        let mut misses: Vec<Example> = Vec::new();
        for step in 0..2 * PROBES {
            if misses.iter().filter(|miss| self.answer_to(miss).is_none()).count() >= PROBES {
                break;
            }
            // Where no instance can be broken at all, further steps would fail as slowly.
            let Some(next) = self.near_miss(subject, step, &misses) else { break };
            misses.extend((!misses.contains(&next)).then_some(next));
        }
        misses.sort_by_key(|miss| self.answer_to(miss).is_some());
        misses.truncate(PROBES);
        // Nothing rests on one answer.
        if let [only] = &misses[..] {
            misses.push(only.clone());
        }
        misses.reverse();
        misses
    }

    fn ask_next_miss(&mut self, mut probing: Probing) -> Step {
        let Some(miss) = probing.misses.pop() else { return self.give_up_probing(probing.id) };
        let is_last = probing.misses.is_empty();
        if is_last && !probing.insists && !self.is_still_likely(probing.subject.id) {
            return Err(Interruption::Again);
        }
        let rule = probing.digest;
        self.errand = Some(Errand::Probing(probing));
        ask(Question::Example(miss), Purpose::Probe { rule, is_last })
    }

    pub(super) fn go_on_probing(&mut self, probing: Probing) -> Step {
        match self.findings.records.last().map(|record| &record.answer) {
            Some(Answer::Skip) => self.give_up_probing(probing.id),
            Some(Answer::No(_)) if self.findings.revision == probing.revision => self.ask_next_miss(probing),
            _ => Err(Interruption::Again),
        }
    }

    fn is_still_likely(&mut self, id: usize) -> bool {
        self.ranking.update(&self.findings);
        let ladder = self.findings.pool.ladder(id).map(|(other, _)| self.ranking.chances[other]);
        ladder.sum::<f32>().max(self.ranking.chances[id]) >= PROBE_FROM
    }

    /// The variables of one instance, from a solution that keeps the rule.
    fn keeping(&mut self, subject: Subject) -> Option<Example> {
        let (seed, pool) = (self.seed(), &self.findings.pool);
        let (candidate, measure) = (&pool.candidates[subject.id], pool.measure_of(subject.id));
        let mut solver = self.findings.solver(seed);
        let holds = solver.condition(&make::all(candidate.terms(measure, subject.number)));
        let Verdict::Found(values) = solver.solve(&[holds], THOROUGH_CONFLICTS) else { return None };
        let aim = Aim { solver, kept: vec![holds], solution: visible(pool.model, &values) };
        let at = self.rng.random_range(0..measure.instances.len());
        Some(self.excerpt_keeping_rivals(aim, subject, at)).filter(|it| !it.is_empty() && self.answer_to(it).is_none())
    }

    /// The variables of one broken instance, from a solution of the model so far. An `=` is missed on each side in turn.
    /// If it can, it has other values than the `earlier` ones, which may have been at other instances.
    fn near_miss(&mut self, subject: Subject, step: usize, earlier: &[Example]) -> Option<Example> {
        let (seed, pool) = (self.seed(), &self.findings.pool);
        let (candidate, measure) = (&pool.candidates[subject.id], pool.measure_of(subject.id));
        let mut solver = self.findings.solver(seed);
        let first = self.rng.random_range(0..measure.instances.len());
        let (at, kept, values) = (first..measure.instances.len()).chain(0..first).find_map(|at| {
            let broken = breaking(&mut solver, [candidate.term(measure, at, subject.number)]);
            let limit = match &candidate.test {
                Test::Holds => None,
                Test::Data { op, values, .. } => {
                    let is_above = *op == CompareOp::Le || *op == CompareOp::Eq && step.is_multiple_of(2);
                    Some((if is_above { 1 } else { -1 }, values[at]))
                }
                Test::Number(band) => Some((band.sign, band.sign * subject.number)),
            };
            let Instance { quantity, scope, .. } = &measure.instances[at];
            let within = |slack: Value| match limit {
                Some((sign, bound)) => Some(just_past(quantity, sign, bound, slack)),
                None => beside_a_yes(&self.findings, scope, step, slack),
            };
            let is_new = solver.condition(&unlike(scope, earlier));
            let nearest = [1, 2, 4, 16].into_iter().filter_map(within).chain([Term::Bool(true)]).collect_vec();
            [is_new, Condition::always()].into_iter().cartesian_product(&nearest).find_map(|(is_new, near)| {
                let kept = vec![broken, is_new, solver.condition(near)];
                let Verdict::Found(values) = solver.solve(&kept, 3 * QUICK_CONFLICTS) else { return None };
                Some((at, kept, values))
            })
        })?;
        Some(self.excerpt_keeping_rivals(Aim { solver, kept, solution: visible(pool.model, &values) }, subject, at))
    }

    /// The variables of the instance `at`, with values that keep the likeliest other rules among those variables.
    fn excerpt_keeping_rivals(&self, mut aim: Aim, subject: Subject, at: usize) -> Example {
        let pool = &self.findings.pool;
        let scope = &pool.measure_of(subject.id).instances[at].scope;
        let mut inside = |id: usize| -> Option<Condition> {
            let (measure, number) = (pool.measure_of(id), self.ranking.loosest(&self.findings, id));
            let places = measure.instances.iter().positions(|it| it.scope.iter().all(|var| scope.contains(var)));
            let terms = places.map(|at| pool.candidates[id].term(measure, at, number)).collect_vec();
            (!terms.is_empty()).then(|| aim.solver.condition(&make::all(terms)))
        };
        let rivals = self.ranking.in_view().into_iter().filter(|&id| id != subject.id);
        for holds in rivals.filter_map(&mut inside).take(RIVALS).collect_vec() {
            aim.wish(pool.model, holds);
        }
        aim.solution.restricted_to(scope)
    }
}

/// That the values of `scope`, in their order, are not those of any of `examples`.
fn unlike(scope: &[VarId], examples: &[Example]) -> Term {
    let differs = |(&var, &(_, value))| make::compare(CompareOp::Ne, Term::Var(var), Term::Int(value));
    let alike = examples.iter().filter(|example| example.len() == scope.len());
    make::all(alike.map(|example| make::any(scope.iter().zip(example.pairs()).map(differs))))
}

/// That `quantity` lies 1 to `slack` steps from `bound`, in the direction of `sign`.
fn just_past(quantity: &Term, sign: Value, bound: Value, slack: Value) -> Term {
    let compare = |op, value| make::compare(op, quantity.clone(), Term::Int(value));
    let (near, far) = (bound + sign, bound + sign * slack);
    make::all([compare(CompareOp::Ge, near.min(far)), compare(CompareOp::Le, near.max(far))])
}

/// That `scope` has the values of an accepted example, but for one that is a little off. `step` picks the variable and
/// the side. A rule that is too strict shows there first, while most other ways to break it get a no anyway.
fn beside_a_yes(findings: &Findings<'_>, scope: &[VarId], step: usize, slack: Value) -> Option<Term> {
    let accepted = findings.evidence.accepted.iter().map(|it| it.example.restricted_to(scope));
    let kept = accepted.rev().find(|values| values.len() == scope.len())?;
    let (moved, sign) = (scope.get(step / 2)?, if step.is_multiple_of(2) { 1 } else { -1 });
    Some(make::all(kept.pairs().iter().map(|&(var, value)| match var == *moved {
        true => just_past(&Term::Var(var), sign, value, slack),
        false => make::compare(CompareOp::Eq, Term::Var(var), Term::Int(value)),
    })))
}

/// Whether an accepted example shows a whole instance.
fn is_ever_kept(findings: &Findings<'_>, id: usize) -> bool {
    let instances = &findings.pool.measure_of(id).instances;
    let shows = |example: &Example| instances.iter().any(|it| it.scope.iter().all(|&var| example.get(var).is_some()));
    findings.evidence.accepted.iter().any(|it| shows(&it.example))
}

/// Takes as confirmed each rule whose near misses were all rejected. It goes by the answers alone, so that a later run
/// comes to the same.
pub fn adopt(findings: &mut Findings<'_>) {
    for rejection in &findings.evidence.rejected {
        let Purpose::Probe { rule, is_last: true } = rejection.judged.purpose else { continue };
        let suspects = rejection.suspects.iter().map(|&id| id as usize);
        let unbroken = suspects.filter(|&id| findings.evidence.standings[id].strikes == 0);
        let mut texts = unbroken.map(|id| Subject::of(findings, id).text(findings));
        let Some(text) = texts.find(|text| digest([text.as_str()]) == rule) else { continue };
        let is_own = |record: &Record| matches!(record.purpose, Purpose::Probe { rule: own, .. } if own == rule);
        let records = findings.records.iter().positions(is_own).collect_vec();
        if findings.verdicts.rules.iter().all(|verdict| verdict.rule.text != text)
            && let Ok(instances) = findings.model.ground(&text)
        {
            let rule = RuleQuestion { text, instances, ..RuleQuestion::default() };
            findings.verdicts.decide(&findings.pool, &findings.evidence, rule, true, &records);
        }
    }
}
