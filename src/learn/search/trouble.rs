//! Answers that cannot all be right. Each is asked once more, and if all stand the run ends.

use itertools::Itertools;

use super::aim::Aim;
use super::findings::visible;
use super::tidy::switch;
use super::verdicts::Verdict;
use super::{Interruption, Pending, Search, Step};
use crate::learn::tuning::search::{MOST_RECHECKS, THOROUGH_CONFLICTS, UTMOST_CONFLICTS};
use crate::learn::{Answer, Conflict, Ending, Purpose, Question};
use crate::solver::Verdict as Found;

impl Search<'_> {
    pub(super) fn recheck<T>(&mut self, question: Question, conflict: Conflict) -> Step<T> {
        if !self.may_recheck() {
            let is_one_no = matches!(&conflict.records[..], [only] if matches!(only.answer, Answer::No(_)));
            return Err(Interruption::Ended(match question {
                Question::Example(example) if is_one_no => Ending::Unexplained(example),
                _ => Ending::Conflict(conflict),
            }));
        }
        self.rechecks += 1;
        Err(Interruption::Ask(Box::new(Pending { question, purpose: Purpose::Recheck, conflict: Some(conflict) })))
    }

    pub(super) fn may_recheck(&self) -> bool {
        self.rechecks < MOST_RECHECKS + self.findings.verdicts.held().count()
    }

    fn conflict_of(&self, records: impl IntoIterator<Item = usize>) -> Conflict {
        let records = records.into_iter().unique().map(|at| self.findings.records[at].clone());
        Conflict { records: records.collect(), ..Conflict::default() }
    }

    fn may_be_a_slip(&self, verdict: &Verdict) -> bool {
        self.can_offer() && verdict.yeses.len() == 1 && !self.findings.verdicts.skipped.contains(&verdict.rule.text)
    }

    pub(super) fn settle_disagreements(&mut self) -> Step {
        let (verdicts, model) = (&self.findings.verdicts, self.findings.model);
        if let Some(split) = verdicts.rules.iter().find(|it| !it.yeses.is_empty() && !it.noes.is_empty()) {
            let conflict = self.conflict_of([split.yeses[0], split.noes[0]]);
            if !self.can_offer() || verdicts.skipped.contains(&split.rule.text) {
                return Err(Interruption::Ended(Ending::Conflict(conflict)));
            }
            return self.recheck(self.single(split.rule.clone()), conflict);
        }
        for accepted in self.findings.evidence.accepted.iter().rev() {
            let is_broken = |part: &&crate::model::Constraint| accepted.example.breaks(part);
            let rule = verdicts.held().find(|verdict| verdict.rule.instances.iter().any(|part| is_broken(&part)));
            let typed = verdicts.typed.iter().find(|typed| is_broken(&&typed.constraint));
            let known = model
                .known
                .iter()
                .enumerate()
                .find_map(|(at, item)| Some((at, item.parts.iter().find(is_broken)?.clone())));
            let stated = rule.map(|verdict| verdict.yeses[0]).or(typed.map(|typed| typed.record));
            if stated.is_none() && known.is_none() {
                continue;
            }
            let mut conflict = self.conflict_of(stated.into_iter().chain(accepted.source.ok()));
            conflict.examples.extend(accepted.source.err());
            conflict.known.extend(known.filter(|_| stated.is_none()));
            let is_asked_again =
                self.answer_to(&accepted.example).is_some_and(|record| record.purpose == Purpose::Recheck);
            // The example comes first, since it may be a past solution that broke the rules.
            return match rule {
                _ if accepted.source.is_ok() && !is_asked_again => {
                    self.recheck(Question::Example(accepted.example.clone()), conflict)
                }
                Some(verdict) if self.may_be_a_slip(verdict) => {
                    self.recheck(self.single(verdict.rule.clone()), conflict)
                }
                _ => Err(Interruption::Ended(Ending::Conflict(conflict))),
            };
        }
        Ok(())
    }

    /// A solution of the model so far. If there is none, it asks again about the rules that are to blame.
    pub(super) fn some_solution(&mut self) -> Step<Aim> {
        let (seed, conflicts) = (self.seed(), self.options.cutoff.unwrap_or(UTMOST_CONFLICTS));
        let mut solver = self.findings.solver(seed);
        match solver.solve(&[], conflicts) {
            Found::Found(values) => {
                return Ok(Aim { solver, kept: Vec::new(), solution: visible(self.findings.model, &values) });
            }
            Found::Unknown => return Err(Interruption::Ended(Ending::Unproved { conflicts })),
            Found::Impossible(_) => {}
        }
        let (verdicts, model) = (&self.findings.verdicts, self.findings.model);
        let mut solver = self.findings.bare_solver(0);
        let rules =
            verdicts.held().map(|verdict| (switch(&mut solver, &verdict.rule.instances), verdict)).collect_vec();
        let typed = verdicts
            .typed
            .iter()
            .map(|it| (switch(&mut solver, std::slice::from_ref(&it.constraint)), it))
            .collect_vec();
        let all = rules.iter().map(|it| it.0).chain(typed.iter().map(|it| it.0)).collect_vec();
        let core = solver.shrink(&all, &[], THOROUGH_CONFLICTS).conditions;
        let blamed = rules.iter().filter(|it| core.contains(&it.0)).map(|it| it.1).collect_vec();
        if let Some(verdict) = blamed.iter().rev().find(|verdict| self.may_be_a_slip(verdict)) {
            let conflict = self.conflict_of(blamed.iter().map(|verdict| verdict.yeses[0]));
            return self.recheck(self.single(verdict.rule.clone()), conflict);
        }
        let typed = typed.iter().filter(|it| core.contains(&it.0)).map(|it| model.text(&it.1.constraint.term));
        let mut causes = blamed.iter().map(|verdict| verdict.rule.text.clone()).chain(typed).collect_vec();
        causes.extend((causes.is_empty() || !model.known.is_empty()).then(|| "the model's own constraints".to_owned()));
        Err(Interruption::Ended(Ending::Impossible(causes)))
    }
}
