//! Getting to the bottom of a no: by telling its suspects apart, and when none fits by QuAcq2's FindScope.

use super::ranking::Doubt;
use super::{Errand, Interruption, Search, Step, ask};
use crate::learn::tuning::search::{LAST_OFFERS, LEAST_WORTH, PROBES};
use crate::learn::{Answer, Conflict, Ending, Fault, Purpose, Question, Record, find_scope};
use crate::model::Example;

impl Search<'_> {
    /// A part of the rejected example or of a fresh solution that tells the suspects apart, with its nats per second.
    pub(super) fn telling_apart(&mut self, doubt: Doubt, solution: &Example) -> Option<(Example, f32)> {
        let example = self.findings.evidence.rejected[doubt.at].judged.example.clone();
        let assignments = [&example, solution].into_iter().filter(|_| doubt.strangeness < 0.5);
        let excerpts = assignments.filter_map(|assignment| {
            let breaches = self.breaches(assignment);
            self.excerpt(assignment, &breaches).filter(|(excerpt, worth)| *excerpt != example && *worth > LEAST_WORTH)
        });
        excerpts.max_by(|one, other| one.1.total_cmp(&other.1))
    }

    /// The noes since the last new rule. An offer that missed counts twice.
    pub(super) fn fruitless_noes(&self) -> usize {
        let is_fruitless = |record: &&Record| {
            record.verdicts().iter().all(|&(_, holds)| !holds)
                && !matches!(record.purpose, Purpose::Probe { is_last: true, .. })
        };
        let weight = |record: &Record| match record.answer {
            _ if matches!(record.purpose, Purpose::Probe { .. }) => 0,
            Answer::No(_) if record.question.rules().is_empty() => 1,
            Answer::No(_) => 2,
            _ => 0,
        };
        self.findings.records.iter().rev().take_while(is_fruitless).map(weight).sum()
    }

    /// Narrows a no down to a few variables, and has it confirmed.
    pub(super) fn pin_down(&mut self, doubt: Doubt) -> Step<Example> {
        let judged = &self.findings.evidence.rejected[doubt.at].judged;
        let (example, source, purpose) = (judged.example.clone(), judged.source, judged.purpose);
        // Narrowing down a slip would take many questions, and find nothing.
        let is_rechecked = |search: &Self, example: &Example| {
            search.answer_to(example).is_some_and(|it| it.purpose == Purpose::Recheck)
        };
        let is_sure = purpose == Purpose::Recheck || source.is_err() || self.is_borne_out(&example);
        if let (false, Ok(at)) = (is_sure, source) {
            let record = self.findings.records[at].clone();
            if !matches!(&record.question, Question::Example(asked) if is_rechecked(self, asked)) {
                return self
                    .recheck(record.question.clone(), Conflict { records: vec![record], ..Conflict::default() });
            }
        }
        let core = self.narrow(&example).inspect_err(|_| self.errand = Some(Errand::Narrowing(example.clone())))?;
        if core != example {
            return Err(Interruption::Again);
        }
        // The recheck also brings in the special rules for these few variables.
        if !is_rechecked(self, &core) {
            let records = self.answer_to(&core).cloned().into_iter().collect();
            return self.recheck(Question::Example(core.clone()), Conflict { records, ..Conflict::default() });
        }
        Ok(core)
    }

    /// For a no whose suspects are all unlikely.
    pub(super) fn explain(&mut self, doubt: Doubt, solution: &Example) -> Step {
        let core = self.pin_down(doubt)?;
        let since = self.findings.records.iter().rev().take_while(|it| it.question != Question::Example(core.clone()));
        let offers = since
            .filter(|record| !record.question.rules().is_empty() || matches!(record.purpose, Purpose::Probe { .. }));
        if offers.count() < LAST_OFFERS * if self.can_offer() { 1 } else { PROBES } {
            self.offer(self.ranking.explaining(&self.findings, doubt), solution)?;
        }
        let has_skips = self.findings.records.iter().any(|record| record.answer == Answer::Skip);
        Err(Interruption::Ended(if has_skips { Ending::Undecided(Vec::new()) } else { Ending::Unexplained(core) }))
    }

    /// Whether a larger example with these values was rejected too.
    fn is_borne_out(&self, example: &Example) -> bool {
        self.findings
            .evidence
            .rejected
            .iter()
            .any(|it| it.judged.example.len() > example.len() && example.is_part_of(&it.judged.example))
    }

    /// An answer that names what is at fault has done the rest of the work.
    pub(super) fn go_on_narrowing(&mut self, example: &Example) -> Step {
        let last = self.findings.records.last().map(|record| &record.answer);
        if !matches!(last, Some(Answer::No(fault)) if *fault != Fault::default()) {
            self.narrow(example).inspect_err(|_| self.errand = Some(Errand::Narrowing(example.clone())))?;
        }
        Err(Interruption::Again)
    }

    /// A part that is rejected, and no longer is without any one of its variables: first by rows and columns. After each
    /// answer it starts over, and passes through the earlier questions.
    fn narrow(&self, example: &Example) -> Step<Example> {
        let mut core = example.clone();
        let depth = self.lines(example).len();
        for at in 0..=depth {
            let singles = || core.vars().map(|var| vec![var]).collect();
            let groups = self.lines(&core).into_iter().nth(at).unwrap_or_else(singles);
            core = core
                .restricted_to(&find_scope::needed(&groups, &mut |vars| self.is_rejected(core.restricted_to(vars)))?);
        }
        Ok(core)
    }

    fn is_rejected(&self, example: Example) -> Step<bool> {
        let known = self.answer_to(&example).map(|record| matches!(record.answer, Answer::No(_)));
        let is_inside_a_yes =
            || self.findings.evidence.accepted.iter().any(|it| example.is_part_of(&it.example)).then_some(false);
        known.or_else(is_inside_a_yes).map_or_else(|| ask(Question::Example(example), Purpose::Learn), Ok)
    }
}
