//! The end of a run: whole solutions that would show a missing rule, and a second look at each rule that is written.

use itertools::Itertools;
use rand::seq::SliceRandom;
use rustc_hash::FxHashSet;

use super::aim::{Aim, breaking};
use super::excerpt::seconds;
use super::{Search, Step, ask};
use crate::learn::tuning::search::{AIM_EFFORT, CHECK_SECONDS, LARGEST_EXAMPLE, MOST_COVERED};
use crate::learn::{Answer, Conclusions, MOST_OPTIONS, Purpose, Question, Record};
use crate::model::{CompareOp, Term, Value, VarId};
use crate::pattern::is_readable;
use crate::solver::Verdict;

impl Search<'_> {
    pub(super) fn checks_needed(&self) -> usize {
        let (asked_for, size) = (self.options.spot_checks, self.findings.model.variables.len().min(LARGEST_EXAMPLE));
        let in_their_time = (asked_for as f32 * CHECK_SECONDS / seconds(size)) as usize;
        // Whole solutions that were accepted just before have done some of the work.
        let before = self.findings.records.iter().rev().skip_while(|it| it.purpose != Purpose::Learn);
        let is_passed = |record: &&Record| {
            record.answer == Answer::Yes && matches!(&record.question, Question::Example(shown) if shown.len() >= size)
        };
        let needed = in_their_time.min(asked_for + asked_for / 2).saturating_sub(before.take_while(is_passed).count());
        needed.max(asked_for.div_ceil(2))
    }

    /// `aim` breaks what is left of the likely rules.
    pub(super) fn check(&mut self, mut aim: Aim) -> Step {
        let passed = self.findings.checks_passed();
        if passed >= self.checks_needed() {
            return Ok(());
        }
        if passed == 1 {
            self.improve(&mut aim);
        } else {
            self.cover(&mut aim);
        }
        // A solution that was shown before is exchanged for another, until a small model has none left.
        let mut unlike = Vec::new();
        aim.solver.allow(u64::MAX);
        for _ in 0..=self.findings.records.len() {
            let breaches = self.breaches(&aim.solution);
            if let Some(example) = self.slice(&aim.solution, &breaches) {
                return ask(Question::Example(example), Purpose::SpotCheck);
            }
            let is_same =
                |&(var, value): &(VarId, Value)| Term::compare(CompareOp::Eq, Term::Var(var), Term::Int(value));
            let differs = breaking(&mut aim.solver, aim.solution.pairs().iter().map(is_same));
            aim.kept.clone_from(&unlike);
            unlike.push(differs);
            if !matches!(aim.wish(self.findings.model, differs), Verdict::Found(_)) {
                break;
            }
        }
        Ok(())
    }

    /// An optimiser is the first to find what a model wrongly allows.
    fn improve(&mut self, aim: &mut Aim) {
        let model = self.findings.model;
        let Some(goal) = &model.goal else { return self.cover(aim) };
        let (op, sign) = if goal.is_minimised { (CompareOp::Le, -1) } else { (CompareOp::Ge, 1) };
        let mut step = 1;
        aim.kept.clear();
        while step > 0 && !aim.solver.is_out_of_effort() {
            let Some(reached) = goal.term.value(&|var| aim.solution.get(var).unwrap_or_default()) else { return };
            let better = aim.solver.condition(&Term::compare(op, goal.term.clone(), Term::Int(reached + sign * step)));
            step = if matches!(aim.wish(model, better), Verdict::Found(_)) { 2 * step } else { step / 4 };
        }
    }

    /// Gives variables the values that no accepted example has, as far as it can.
    fn cover(&mut self, aim: &mut Aim) {
        let (model, start) = (self.findings.model, aim.solver.effort());
        let seen: FxHashSet<(VarId, Value)> =
            self.findings.evidence.accepted.iter().flat_map(|it| it.example.pairs()).copied().collect();
        let values_of = |var: VarId| {
            let domain = &model.variables[var.index()].domain;
            let ends = || domain.bounds().into_iter().flat_map(<[Value; 2]>::from).collect_vec();
            let values = if domain.size() <= MOST_COVERED { domain.values().collect() } else { ends() };
            values.into_iter().map(move |value| (var, value))
        };
        let mut unseen = aim.solution.vars().flat_map(values_of).filter(|pair| !seen.contains(pair)).collect_vec();
        unseen.shuffle(&mut self.rng);
        for (var, value) in unseen.into_iter().unique_by(|&(var, _)| var) {
            if aim.solver.effort() - start < AIM_EFFORT / 2 {
                let wish = aim.solver.has_value(var, value);
                aim.wish(model, wish);
            }
        }
    }

    /// Asks again about each written rule that rests on one answer.
    pub(super) fn review(&mut self) -> Step {
        let (verdicts, records) = (&self.findings.verdicts, &self.findings.records);
        let is_sure = |text: &str| {
            let own = verdicts.rules.iter().find(|verdict| verdict.rule.text == text);
            // A number may stand for something in the data that it was given for.
            let is_from_other_data = |it: &super::verdicts::Verdict| {
                it.found.is_some_and(|(_, number)| number.is_some())
                    && it.yeses.iter().all(|&at| records[at].purpose == Purpose::Carried)
            };
            own.is_some_and(|it| it.yeses.len() > 1 && !is_from_other_data(it))
                || verdicts.skipped.iter().any(|it| it == text)
        };
        let written = self.findings.learned().rules.into_iter();
        let options =
            written.filter(|rule| !is_sure(&rule.text) && is_readable(&rule.text)).take(MOST_OPTIONS).collect_vec();
        if options.is_empty() || !self.options.ask.choice {
            return Ok(());
        }
        ask(Question::Choice(options), Purpose::Review)
    }
}
