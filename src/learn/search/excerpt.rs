//! The part of an assignment whose answer tells the most for the time that it takes to read.

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rand::seq::SliceRandom;
use rustc_hash::FxHashMap;

use super::Search;
use super::measure::Shown;
use crate::learn::tuning::search::{
    EXAMPLE_SECONDS, GROWN_ENOUGH, LARGEST_EXAMPLE, MOVES, PAST_ITS_BEST, VALUE_SECONDS, WHOLE_BELOW,
};
use crate::model::{Example, VarId};

/// The likely rules that an assignment breaks.
pub struct Breaches {
    chances: Vec<f32>,
    /// The variables of broken instances, each with the rules that are broken there. The most telling come first.
    scopes: Vec<(Vec<VarId>, Vec<usize>)>,
    /// By variable, the places of the scopes that start with it.
    starting_at: Vec<Vec<usize>>,
}

impl Breaches {
    /// How many of the user's rules the whole assignment is expected to break.
    pub fn expected(&self) -> f32 {
        self.chances.iter().sum()
    }

    /// The same for the variables in `shown`.
    fn within(&self, shown: &FixedBitSet) -> f32 {
        let mut broken = FixedBitSet::with_capacity(self.chances.len());
        let begun = shown.ones().flat_map(|var| &self.starting_at[var]).map(|&at| &self.scopes[at]);
        for (_, rules) in begun.filter(|(scope, _)| scope.iter().all(|var| shown.contains(var.index()))) {
            broken.extend(rules.iter().copied());
        }
        broken.ones().map(|rule| self.chances[rule]).sum()
    }

    /// `shown` with each of the most telling scopes that it lacks.
    fn extensions<'a>(&'a self, shown: &'a FixedBitSet) -> impl Iterator<Item = FixedBitSet> + 'a {
        let lacking = self.scopes.iter().filter(|(scope, _)| scope.iter().any(|var| !shown.contains(var.index())));
        lacking.take(MOVES).map(|(scope, _)| {
            let mut larger = shown.clone();
            larger.extend(scope.iter().map(|var| var.index()));
            larger
        })
    }
}

pub fn seconds(size: usize) -> f32 {
    EXAMPLE_SECONDS + VALUE_SECONDS * size as f32
}

/// The entropy of the answer, in nats, to an example that is expected to break so many rules.
pub fn entropy(expected: f32) -> f32 {
    // Rival explanations exclude each other, so up to a point their chances simply add up.
    let no = if expected < 0.5 { expected } else { 1.0 - 0.5 * (2.0 * (0.5 - expected)).exp() }.clamp(1e-9, 0.999_999);
    -no * no.ln() - (1.0 - no) * (1.0 - no).ln()
}

fn part(assignment: &Example, shown: &FixedBitSet) -> Example {
    assignment.pairs().iter().copied().filter(|(var, _)| shown.contains(var.index())).collect()
}

impl Search<'_> {
    pub(super) fn breaches(&mut self, assignment: &Example) -> Breaches {
        let (pool, shown) = (&self.findings.pool, Shown::new(self.findings.model, assignment));
        let mut readings = FxHashMap::default();
        let mut chances = Vec::new();
        let mut scopes: FxHashMap<&[VarId], Vec<usize>> = FxHashMap::default();
        for id in self.ranking.in_view() {
            let (candidate, measure, number) =
                (&pool.candidates[id], pool.measure_of(id), self.ranking.loosest(&self.findings, id));
            let readings = readings.entry(candidate.measure).or_insert_with(|| measure.read(&shown, false));
            let broken = readings.iter().filter(|&&reading| candidate.is_broken(reading, number)).collect_vec();
            for reading in &broken {
                let rules = scopes.entry(&measure.instances[reading.instance].scope).or_default();
                rules.extend((rules.last() != Some(&chances.len())).then_some(chances.len()));
            }
            chances.extend((!broken.is_empty()).then_some(self.ranking.chances[id]));
        }
        let with_worth = |(scope, rules): (&[VarId], Vec<usize>)| {
            (entropy(rules.iter().map(|&rule| chances[rule]).sum()) / seconds(scope.len()), (scope.to_vec(), rules))
        };
        // By chance among equals, so that not every example is about the first row.
        let mut ranked = scopes.into_iter().map(with_worth).collect_vec();
        ranked.shuffle(&mut self.rng);
        ranked.sort_by(|one, other| other.0.total_cmp(&one.0));
        let scopes = ranked.into_iter().map(|(_, scope)| scope).collect_vec();
        let mut starting_at = vec![Vec::new(); pool.model.variables.len()];
        scopes.iter().enumerate().for_each(|(at, (scope, _))| starting_at[scope[0].index()].push(at));
        Breaches { chances, scopes, starting_at }
    }

    /// What to show of a solution that is expected to break more than `least` rules, with its nats per second.
    pub(super) fn testing(&mut self, solution: &Example, least: f32) -> Option<(Example, f32)> {
        let breaches = self.breaches(solution);
        match breaches.expected() {
            risk if risk <= least => None,
            risk if risk < WHOLE_BELOW => self
                .slice(solution, &breaches)
                .map(|slice| (entropy(risk) / seconds(slice.len()), slice))
                .map(|(worth, slice)| (slice, worth)),
            _ => self.excerpt(solution, &breaches),
        }
    }

    fn largest_example(&self) -> usize {
        self.options.max_size.unwrap_or(LARGEST_EXAMPLE)
    }

    /// The most telling part of `assignment` that has not been asked, with its nats per second.
    pub(super) fn excerpt(&self, assignment: &Example, breaches: &Breaches) -> Option<(Example, f32)> {
        let mut shown = FixedBitSet::with_capacity(self.findings.model.variables.len());
        let mut best: Option<(Example, f32)> = None;
        loop {
            let rate = |larger: FixedBitSet| {
                let expected = breaches.within(&larger);
                (entropy(expected) / seconds(larger.count_ones(..)), expected, larger)
            };
            let fits = |larger: &FixedBitSet| shown.is_clear() || larger.count_ones(..) <= self.largest_example();
            let next =
                breaches.extensions(&shown).filter(fits).map(rate).max_by(|one, other| one.0.total_cmp(&other.0));
            let Some((worth, expected, larger)) = next else { return best };
            let (example, best_worth) = (part(assignment, &larger), best.as_ref().map_or(0.0, |best| best.1));
            // More values would not make a rejected example right.
            if self.findings.evidence.rejected.iter().any(|it| it.judged.example.is_part_of(&example)) {
                return best;
            }
            if worth > best_worth && self.answer_to(&example).is_none() {
                best = Some((example, worth));
            }
            if best.is_some() && (expected > GROWN_ENOUGH || worth < PAST_ITS_BEST * best_worth) {
                return best;
            }
            shown = larger;
        }
    }

    /// All of a solution, or of a large one the parts that break likely rules and then whole rows and columns.
    /// `None` if that has been asked.
    pub(super) fn slice(&mut self, solution: &Example, breaches: &Breaches) -> Option<Example> {
        let most = self.largest_example();
        let mut shown = FixedBitSet::with_capacity(self.findings.model.variables.len());
        let mut lines = self.lines(solution).concat();
        lines.shuffle(&mut self.rng);
        let mut covered = FixedBitSet::with_capacity(breaches.chances.len());
        let telling =
            breaches.scopes.iter().filter(|(_, rules)| rules.iter().filter(|&&rule| !covered.put(rule)).count() > 0);
        let singles = solution.vars().map(|var| vec![var]).filter(|_| solution.len() <= most).collect_vec();
        for scope in telling.map(|(scope, _)| scope).chain(&lines).chain(&singles) {
            let added = scope.iter().filter(|var| !shown.contains(var.index())).count();
            if shown.is_clear() || shown.count_ones(..) + added <= most {
                shown.extend(scope.iter().map(|var| var.index()));
            }
        }
        Some(part(solution, &shown)).filter(|example| !example.is_empty() && self.answer_to(example).is_none())
    }

    /// The variables of `example` grouped by their first index, by their second, and so on. Arrays with the same index
    /// set share their groups.
    pub(super) fn lines(&self, example: &Example) -> Vec<Vec<Vec<VarId>>> {
        let model = self.findings.model;
        let depth = example.vars().map(|var| model.variables[var.index()].indices.len().max(1)).max().unwrap_or(0);
        let by_index = |at: usize| {
            let key = |&var: &VarId| {
                let variable = &model.variables[var.index()];
                let dimension = model.arrays[variable.array].dimensions.get(at);
                dimension
                    .map_or((variable.name.as_str(), 0), |dimension| (dimension.text.as_str(), variable.indices[at]))
            };
            example.vars().into_group_map_by(key).into_values().sorted().collect()
        };
        (0..depth).map(by_index).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::basis::Sketch;
    use crate::learn::Options;
    use crate::learn::search::Findings;
    use crate::solver::Stop;

    #[test]
    fn a_part_counts_every_rule_that_it_breaks_however_many_instances_those_have() {
        let model = Sketch::of_text("enum Duty = {early, late, off}; array[1..40] of var Duty: duty;");
        let mut search = Search::new(Findings::new(&model, &[], &Stop::default()), Options::default());
        search.ranking.update(&search.findings);
        let whole = Example::whole(&[2, 1].repeat(20));
        let (breaches, pool) = (search.breaches(&whole), search.findings.pool.clone());
        for first in 0..38 {
            let mut shown = FixedBitSet::with_capacity(40);
            shown.insert_range(first..first + 3);
            let values = Shown::new(&model, &part(&whole, &shown));
            let is_broken = |&id: &usize| {
                let number = search.ranking.loosest(&search.findings, id);
                pool.measure_of(id).read(&values, false).into_iter().any(|it| pool.candidates[id].is_broken(it, number))
            };
            let plain: f32 =
                search.ranking.in_view().into_iter().filter(is_broken).map(|id| search.ranking.chances[id]).sum();
            assert!(plain > 0.0 && (breaches.within(&shown) - plain).abs() < 1e-4, "from {first}");
        }
    }
}
