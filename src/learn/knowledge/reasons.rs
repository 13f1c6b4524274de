//! Which answers stand behind a conclusion.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{Knowledge, Reading, Source, Standing, Statement, is_subset};
use crate::basis::CandidateId;
use crate::learn::{Purpose, Record};
use crate::model::{Constraint, Example, VarId};

impl Knowledge<'_> {
    /// The records that force `parts` of a `learned` item: accepted rules, typed constraints, and every no that
    /// nothing else explains, smallest first. Taking them back reopens it.
    pub fn reasons(&self, parts: &[Constraint]) -> Vec<Record> {
        self.sources_behind(parts).into_iter().filter_map(|source| self.record_at(source).cloned()).collect()
    }

    pub(in crate::learn) fn record_at(&self, source: Source) -> Option<&Record> {
        match source {
            Source::Record(at) => self.history.records().get(at),
            Source::Item(_) => None,
        }
    }

    pub(in crate::learn) fn reading_at(&self, source: Source) -> Reading {
        Reading::of(self.record_at(source))
    }

    pub(in crate::learn) fn sources_behind(&self, parts: &[Constraint]) -> Vec<Source> {
        let by_scope = parts.iter().into_group_map_by(|part| part.scope.as_slice());
        let mut found = Vec::new();
        for (source, statement) in self.history.statements(self.model) {
            match statement {
                Statement::Hold(stated)
                    if stated.iter().any(|one| self.overlaps(one, by_scope.get(&one.scope[..]))) =>
                {
                    found.push((0, source));
                }
                Statement::Rejected(example) => {
                    let reading = self.reading_at(source);
                    let is_blamed = |part: &Constraint| self.is_to_blame(part, &example, reading);
                    let is_on_a_part = |id: CandidateId| {
                        by_scope
                            .get(self.index.basis.vars(id))
                            .is_some_and(|parts| parts.iter().any(|it| is_blamed(it)))
                    };
                    let others = || self.blamed(&example, reading, |chunk| self.holding[chunk]).into_iter();
                    if parts.iter().any(is_blamed)
                        && others().filter(|&id| self.standing(id) == Standing::Held).all(is_on_a_part)
                        && !self.blames_a_fact(&example, reading)
                    {
                        found.push((example.len(), source));
                    }
                }
                _ => {}
            }
        }
        found.into_iter().sorted_by_key(|&(size, _)| size).map(|(_, source)| source).collect()
    }

    /// Whether `stated` is one of `parts`, or has been merged into one because nothing else is written on its scope.
    fn overlaps(&self, stated: &Constraint, parts: Option<&Vec<&Constraint>>) -> bool {
        let Some(parts) = parts else { return false };
        let find = |constraint: &Constraint| self.index.basis.find(self.model, constraint);
        let candidate = find(stated);
        parts.iter().any(|&part| {
            part == stated || candidate.zip(find(part)).is_none_or(|(a, b)| a == b || self.is_weaker(a, b))
        })
    }

    /// A few accepted examples, none of them needless, that refute every candidate which a no to `rejected`
    /// could be owed to.
    pub(in crate::learn) fn refuters(&self, rejected: &Example, reading: Reading) -> Vec<(Source, Example)> {
        let blamed = self.blamed(rejected, reading, |chunk| self.index.chunks[chunk].all);
        let scopes = blamed.iter().flat_map(|&id| self.index.basis.vars(id)).copied();
        let vars: Vec<VarId> = rejected.vars().chain(scopes).unique().collect();
        let mut left: FxHashSet<CandidateId> = blamed.into_iter().collect();
        let mut offers = Vec::new();
        for (source, statement) in self.history.statements(self.model) {
            if let Statement::Accepted { example, except } = statement {
                let shared = example.restricted_to(&vars);
                let mut refuted = self.broken(&shared, |chunk| self.index.chunks[chunk].all);
                let is_excepted = |id| {
                    except.iter().any(|one| example.breaks(one) && is_subset(&one.scope, self.index.basis.vars(id)))
                };
                refuted.retain(|&id| left.contains(&id) && !is_excepted(id));
                offers.push((source, shared, refuted));
            }
        }
        let is_rechecked = |source| self.record_at(source).is_some_and(|record| record.purpose == Purpose::Recheck);
        let mut chosen = Vec::new();
        loop {
            let gain = |refuted: &[CandidateId]| refuted.iter().filter(|id| left.contains(id)).count();
            offers.retain(|(_, _, refuted)| gain(refuted) > 0);
            let Some(best) = offers.iter().position_max_by_key(|offer| (is_rechecked(offer.0), gain(&offer.2))) else {
                break;
            };
            let offer = offers.swap_remove(best);
            left.retain(|id| offer.2.binary_search(id).is_err());
            chosen.push(offer);
        }
        for at in (0..chosen.len()).rev() {
            let elsewhere = |id| chosen.iter().enumerate().any(|(other, offer)| other != at && offer.2.contains(id));
            if chosen[at].2.iter().all(elsewhere) {
                chosen.remove(at);
            }
        }
        chosen.into_iter().map(|(source, shared, _)| (source, shared)).collect()
    }
}
