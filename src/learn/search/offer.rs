//! Likely rules, put as a choice, a bound or a single rule.

use itertools::Itertools;

use super::aim::breaking;
use super::findings::visible;
use super::ranking::Mark;
use super::tidy::switch;
use super::tuning::{LONGEST_RULE, QUICK_CONFLICTS};
use super::{Halt, Search, Step};
use crate::learn::{BoundQuestion, Conclusions, Conflict, MOST_OPTIONS, Purpose, Question, RuleQuestion};
use crate::model::{Constraint, Term, Value};
use crate::solver::{Condition, Solver, Verdict};

/// A rule that is worth asking about.
pub struct Offer {
    pub id: usize,
    pub number: Option<Value>,
    pub rule: RuleQuestion,
}

impl Search<'_, '_> {
    pub(super) fn can_offer(&self) -> bool {
        self.options.ask.rule || self.options.ask.choice
    }

    /// Asks about the first of `ids` that are worth it.
    pub(super) fn offer(&mut self, ids: Vec<usize>) -> Step {
        let (mut solver, mut assumed, mut options) = (None, Vec::new(), Vec::new());
        let mut has_pruned = false;
        for id in ids {
            if options.len() == if self.options.ask.choice { MOST_OPTIONS } else { 1 } {
                break;
            }
            let candidate = &self.findings.pool.candidates[id];
            let is_bound = candidate.band().is_some() && self.options.ask.bound;
            let refusal = self.ranking.refusals.get(&id).copied();
            let is_alone = is_bound || refusal.is_some();
            if is_alone && !options.is_empty()
                || self.ranking.marks.get(&id).is_some_and(|&it| it != Mark::Implied || !self.brings_new_data(id))
            {
                continue;
            }
            let seed = self.seed();
            let solver = solver.get_or_insert_with(|| self.findings.solver(seed));
            let Some(offer) = self.prepare(solver, &mut assumed, id) else {
                has_pruned |= self.ranking.marks.get(&id) == Some(&Mark::Impossible);
                continue;
            };
            let is_skipped = [offer.number, None]
                .iter()
                .any(|&it| self.findings.verdicts.skipped.contains(&self.findings.pool.text(id, it)));
            if is_skipped || !(self.can_offer() || is_bound) || offer.rule.text.len() > LONGEST_RULE {
                if options.is_empty() {
                    self.probe(&offer)?;
                }
                assumed.pop();
                continue;
            }
            if is_alone {
                let question = if is_bound { self.bound(offer) } else { self.single(offer.rule) };
                return match refusal {
                    Some(refusal) => self.recheck(question, self.against_refusal(id, refusal)),
                    None => self.put(question, Purpose::Learn, None),
                };
            }
            options.push(offer.rule);
        }
        match options.len() {
            // The chances of the others have risen.
            0 if has_pruned => Err(Halt::Answered),
            0 => Ok(()),
            1 => self.put(self.single(options.remove(0)), Purpose::Learn, None),
            _ => self.put(Question::Choice(options), Purpose::Learn, None),
        }
    }

    pub(super) fn single(&self, rule: RuleQuestion) -> Question {
        if self.options.ask.choice && !self.options.ask.rule {
            Question::Choice(vec![rule])
        } else {
            Question::Rule(rule)
        }
    }

    /// Whether it uses data that no constraint does yet. It may then matter with other data, if not with this.
    fn brings_new_data(&self, id: usize) -> bool {
        let pool = &self.findings.pool;
        let written = self.findings.learned().rules;
        let used = written
            .iter()
            .filter_map(|rule| pool.find(&rule.text))
            .flat_map(|(id, _)| &pool.candidates[id].data)
            .collect_vec();
        self.can_offer()
            && pool.candidates[id]
                .data
                .iter()
                .any(|datum| pool.inventory.unused_data.contains(datum) && !used.contains(&datum))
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
        let is_decided =
            self.findings.verdicts.rules.iter().any(|it| it.rule.text == text && (it.holds() || it.noes.len() > 1));
        let instances = model.ground(&text).ok().filter(|instances| !instances.is_empty() && !is_decided);
        let Some(instances) = instances else {
            self.ranking.marks.insert(id, Mark::Unfit);
            return None;
        };
        let holds = switch(solver, &instances);
        let is_exact = pool.candidates[id].band().is_none_or(|band| Some(band.loosest) == number);
        if is_exact && matches!(solver.solve(&[holds], 3 * QUICK_CONFLICTS), Verdict::Impossible(_)) {
            self.ranking.marks.insert(id, Mark::Impossible);
            return None;
        }
        let broken = breaking(solver, instances.iter().map(|instance| instance.term.clone()));
        let breach = match solver.solve(&[&[broken], &assumed[..]].concat(), 5 * QUICK_CONFLICTS) {
            Verdict::Found(values) => {
                let solution = visible(model, &values);
                let broken = instances.iter().filter(|it| solution.breaks(it)).min_by_key(|it| it.scope.len());
                broken.map(|instance| solution.restricted_to(&instance.scope))
            }
            Verdict::Impossible(core) if core.iter().any(|it| assumed.contains(it)) => return None,
            Verdict::Impossible(_) if !self.brings_new_data(id) => {
                self.ranking.marks.insert(id, Mark::Implied);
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
