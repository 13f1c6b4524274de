//! Likely rules, put as a choice, a bound or a single rule.

use itertools::Itertools;

use super::aim::breaking;
use super::excerpt::entropy;
use super::findings::visible;
use super::ranking::Mark;
use super::tidy::{adds_up, switch};
use super::{Interruption, Search, Step, ask};
use crate::learn::tuning::search::{
    AIM_EFFORT, IMPATIENCE, OFFER_BIAS, OFFER_EFFORT, OFFER_FROM, OPTION_SECONDS, PLAINER_BY, PLAUSIBLE_COST,
    PROBE_FROM, QUICK_CONFLICTS,
};
use crate::learn::{
    Answer, BoundQuestion, Conclusions, Conflict, MOST_OPTIONS, Purpose, Question, Record, RuleQuestion,
};
use crate::model::{Constraint, Example, Term, Value};
use crate::pattern::is_readable;
use crate::solver::{Condition, Solver, Verdict};

/// A rule that is worth asking about.
pub struct Offer {
    pub id: usize,
    pub number: Option<Value>,
    pub rule: RuleQuestion,
}

impl Search<'_> {
    pub(super) fn can_offer(&self) -> bool {
        self.options.ask.rule || self.options.ask.choice
    }

    /// The chance from which a rule is a better question than an example that tells `worth` nats per second.
    pub(super) fn least_chance(&self, worth: f32) -> f32 {
        // A rule that holds has to be asked some time, so only a miss takes time.
        let is_as_good = |&chance: &f32| entropy(chance) / (OPTION_SECONDS * (1.0 - chance)) >= OFFER_BIAS * worth;
        let (low, high) = OFFER_FROM;
        let chance = (0..16).map(|step| low + (high - low) * step as f32 / 16.0).find(is_as_good).unwrap_or(high);
        let is_a_no = |record: &&Record| record.question.rules().is_empty() && record.answer != Answer::Yes;
        let noes = self.findings.records.iter().rev().take_while(is_a_no).count();
        IMPATIENCE.powi(noes.saturating_sub(2).min(8) as i32) * if self.can_offer() { chance } else { PROBE_FROM }
    }

    /// Asks about the first of `ids` that are worth it. `solution` is one of the model so far.
    pub(super) fn offer(&mut self, ids: Vec<usize>, solution: &Example) -> Step {
        let (mut solver, mut assumed, mut options) = (None, Vec::new(), Vec::new());
        let mut has_pruned = false;
        for id in ids.into_iter().unique() {
            if options.len() == if self.options.ask.choice { MOST_OPTIONS } else { 1 } {
                break;
            }
            let candidate = &self.findings.pool.candidates[id];
            let is_bound = candidate.band().is_some() && self.options.ask.bound;
            let refusal = self.ranking.refusals.get(&id).copied();
            let is_alone = is_bound || refusal.is_some();
            if is_alone && !options.is_empty()
                || refusal.is_some() && !(self.may_recheck() && self.ranking.is_suspect(&self.findings, id))
                || self.ranking.marks.get(&id).is_some_and(|&it| it != Mark::Implied || !self.reads_better(id))
            {
                continue;
            }
            let seed = self.seed();
            let solver = solver.get_or_insert_with(|| self.findings.solver_near(solution, seed));
            // On a large model, a shorter list is better than a longer wait.
            if !options.is_empty() && solver.effort() > AIM_EFFORT {
                break;
            }
            let Some(offer) = self.prepare(solver, &mut assumed, id) else {
                has_pruned |= self.ranking.marks.get(&id) == Some(&Mark::Impossible);
                continue;
            };
            let is_skipped = [offer.number, None]
                .iter()
                .any(|&it| self.findings.verdicts.skipped.contains(&self.findings.pool.text(id, it)));
            if is_skipped || !(self.can_offer() || is_bound) || !is_readable(&offer.rule.text) {
                if options.is_empty() {
                    self.probe(id)?;
                }
                assumed.pop();
                continue;
            }
            if is_alone {
                let question = if is_bound { self.bound(offer) } else { self.single(offer.rule) };
                return match refusal {
                    Some(refusal) => self.recheck(question, self.against_refusal(id, refusal)),
                    None => ask(question, Purpose::Learn),
                };
            }
            options.push(offer.rule);
        }
        match options.len() {
            // The chances of the others have risen.
            0 if has_pruned => Err(Interruption::Again),
            0 => Ok(()),
            1 => ask(self.single(options.remove(0)), Purpose::Learn),
            _ => ask(Question::Choice(options), Purpose::Learn),
        }
    }

    pub(super) fn single(&self, rule: RuleQuestion) -> Question {
        if self.options.ask.choice && !self.options.ask.rule {
            Question::Choice(vec![rule])
        } else {
            Question::Rule(rule)
        }
    }

    /// Whether it is worth having though it changes nothing on this data: it uses data that no constraint does yet, or
    /// it says more plainly what a written rule says.
    fn reads_better(&self, id: usize) -> bool {
        let (pool, own) = (&self.findings.pool, &self.findings.pool.candidates[id]);
        let held = || self.findings.verdicts.held().filter_map(|it| Some((it, &pool.candidates[it.found?.0])));
        let is_new = |datum| pool.inventory.unused_data.contains(datum) && held().all(|it| !it.1.data.contains(datum));
        let is_written = |text: &str| self.findings.learned().rules.iter().any(|rule| rule.text == text);
        let is_plainer = || {
            held().any(|(verdict, it)| {
                let says_it = |other: usize| {
                    pool.candidates[other].cost < it.cost - PLAINER_BY && verdict.stronger.contains(&(other as u32))
                };
                // What is written takes proofs to work out, so this comes first.
                let is_replaced = || held().filter_map(|(other, _)| other.found).any(|(other, _)| says_it(other));
                (says_it(id) && !is_replaced() || own.is_equality_of(it)) && is_written(&verdict.rule.text)
            })
        };
        self.can_offer() && (own.cost <= PLAUSIBLE_COST && own.data.iter().any(is_new) || is_plainer())
    }

    fn is_stated(&self, instances: &[Constraint]) -> bool {
        let mut solver = self.findings.bare_solver(0);
        let broken = breaking(&mut solver, instances.iter().map(|instance| instance.term.clone()));
        matches!(solver.solve(&[broken], 5 * QUICK_CONFLICTS), Verdict::Impossible(_))
    }

    /// The number to ask about: the strictest if it is only tested, and otherwise the middle of what is still open.
    fn number_for(&self, id: usize) -> Option<Value> {
        let (pool, verdicts) = (&self.findings.pool, &self.findings.verdicts);
        let mut low = self.findings.evidence.strictest(pool, id);
        let mut high = pool.candidates[id].band()?.loosest;
        for verdict in verdicts.rules.iter().filter(|_| !self.ranking.refusals.contains_key(&id)) {
            match verdict.found {
                Some((own, Some(number))) if own == id && verdict.holds() => high = high.min(number - 1),
                Some((own, Some(number))) if own == id => low = low.max(number + 1),
                _ => {}
            }
        }
        Some(if self.options.ask.bound || !self.can_offer() { low } else { low + (high - low).max(0) / 2 })
    }

    /// `None` if the answer would change nothing, or had better wait for the answers to the rules in `assumed`.
    fn prepare(&mut self, solver: &mut Solver, assumed: &mut Vec<Condition>, id: usize) -> Option<Offer> {
        let (pool, model, number) = (&self.findings.pool, self.findings.model, self.number_for(id));
        let text = pool.text(id, number);
        // Several candidates may have one text, and the answer is filed under the first.
        let earlier = self.findings.verdicts.rules.iter().find(|verdict| verdict.rule.text == text);
        if earlier.is_some_and(|it| !it.holds()) && !self.ranking.refusals.contains_key(&id) {
            self.ranking.marks.insert(id, Mark::Impossible);
            return None;
        }
        let is_decided = earlier.is_some_and(|it| it.holds() || it.noes.len() > 1);
        let instances = model.ground(&text).ok().filter(|instances| !instances.is_empty() && !is_decided);
        let Some(instances) = instances else {
            self.ranking.marks.insert(id, Mark::Unfit);
            return None;
        };
        if adds_up(model, self.findings.verdicts.constraints(), &instances) && !self.reads_better(id) {
            self.ranking.marks.insert(id, Mark::Implied);
            return None;
        }
        let holds = switch(solver, &instances);
        solver.allow(OFFER_EFFORT);
        let is_exact = pool.candidates[id].band().is_none_or(|band| Some(band.loosest) == number);
        if is_exact && matches!(solver.solve(&[holds], 3 * QUICK_CONFLICTS), Verdict::Impossible(_)) {
            self.ranking.marks.insert(id, Mark::Impossible);
            return None;
        }
        let broken = breaking(solver, instances.iter().map(|instance| instance.term.clone()));
        solver.allow(OFFER_EFFORT);
        let breach = match solver.solve(&[&[broken], &assumed[..]].concat(), 5 * QUICK_CONFLICTS) {
            Verdict::Found(values) => {
                let solution = visible(model, &values);
                let broken = instances.iter().filter(|it| solution.breaks(it)).min_by_key(|it| it.scope.len());
                broken.map(|instance| solution.restricted_to(&instance.scope))
            }
            Verdict::Impossible(core) if core.iter().any(|it| assumed.contains(it)) => return None,
            Verdict::Impossible(_) if !self.reads_better(id) => {
                self.ranking.marks.insert(id, Mark::Implied);
                return None;
            }
            Verdict::Impossible(_) if self.is_stated(&instances) => {
                self.ranking.marks.insert(id, Mark::Stated);
                return None;
            }
            _ => None,
        };
        assumed.push(holds);
        let words = pool.rule(id, number).map(|rule| rule.words(model)).unwrap_or_default();
        Some(Offer { id, number, rule: RuleQuestion { text, words, instances, breach } })
    }

    /// Every number is allowed, whatever the examples say, so that a slip among those comes to light.
    fn bound(&self, offer: Offer) -> Question {
        let (pool, id) = (&self.findings.pool, offer.id);
        let (Some((_, first)), Some((_, last))) = (pool.ladder(id).next(), pool.ladder(id).last()) else {
            return Question::Rule(offer.rule);
        };
        let terms = pool.candidates[id].terms(pool.measure_of(id), first.strictest);
        let instances = terms.filter(|term| !matches!(term, Term::Bool(_))).map(Constraint::new).collect();
        let words = pool.rule(id, None).map(|rule| rule.words(pool.model)).unwrap_or_default();
        let rule = RuleQuestion { text: pool.text(id, None), words, instances, breach: None };
        Question::Bound(BoundQuestion {
            rule,
            strictest: first.sign * first.strictest,
            loosest: first.sign * last.loosest,
        })
    }

    /// The refusal of a rule, and the latest no that the rule would explain.
    fn against_refusal(&self, id: usize, refusal: usize) -> Conflict {
        let explained =
            self.findings.evidence.rejected.iter().rev().filter(|it| it.suspects.binary_search(&(id as u32)).is_ok());
        let records = [refusal].into_iter().chain(explained.filter_map(|it| it.judged.source.ok()).take(1));
        Conflict { records: records.map(|at| self.findings.records[at].clone()).collect(), ..Conflict::default() }
    }
}
