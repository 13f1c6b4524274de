//! The chance of each candidate, and what the solver has found out about it in this run.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::belief::{self, Clause, MOST_CLAUSES};
use super::equalities::Equalities;
use super::evidence::Rejection;
use super::findings::Findings;
use super::surprise::Surprise;
use crate::learn::Answer;
use crate::learn::tuning::search::{
    CARE_WITH_NUMBERS, EXPECTED_RULES, FAR_FETCHED, IDLE_DATA, IDLE_VARIABLE, MERE_CONSEQUENCE, ONE_OFF, PLAIN_USE,
    RULES_IN_VIEW, SLIP, STRANGE_NO, STRANGER, STRANGEST, WORTH_ASKING_AGAIN,
};
use crate::model::{Example, Value};
use crate::rules::Expr;
use crate::rules::common::Draft;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    /// No solution of the model so far was found to break it.
    Implied,
    /// The known constraints imply it by themselves.
    Stated,
    /// With it, the model so far has no solution.
    Impossible,
    /// It cannot be put as a question.
    Unfit,
}

/// A no that the model so far does not account for.
#[derive(Clone, Copy)]
pub struct Doubt {
    /// Into `Evidence::rejected`.
    pub at: usize,
    /// The chance that no candidate explains it.
    pub strangeness: f32,
}

#[derive(Clone, Default)]
pub struct Ranking {
    pub chances: Vec<f32>,
    pub marks: FxHashMap<usize, Mark>,
    /// For a band: no solution exceeds this number.
    pub ceilings: FxHashMap<usize, Value>,
    /// The candidates that an answer has refused, each with that answer's record.
    pub refusals: FxHashMap<usize, usize>,
    /// The revision at which a candidate was found to leave the model a solution.
    pub possible: FxHashMap<usize, u64>,
    /// Those that the solver has neither broken nor found implied, for all its `RULE_EFFORT`. They can still be offered.
    pub hard: FxHashSet<usize>,
    /// How often a candidate was taken up for near misses since the model last changed.
    pub tries: FxHashMap<usize, usize>,
    held: FxHashSet<usize>,
    /// For each no, the chance that no candidate explains it.
    strangeness: FxHashMap<usize, f32>,
    /// The rejected examples that the model so far rules out, and those that it did not at some revision.
    excluded: FxHashSet<Example>,
    admitted: FxHashMap<Example, u64>,
    /// For each unused parameter or array, the candidates that use it.
    uses: Vec<(Vec<u32>, f32)>,
    surprise: Surprise,
    retreats: u64,
    revision: u64,
}

impl Ranking {
    pub fn update(&mut self, findings: &Findings<'_>) {
        if self.retreats != findings.retreats {
            *self = Self { retreats: findings.retreats, ..Self::default() };
        }
        // A rule that could not be tested may have been hidden by the one that is now known.
        if std::mem::replace(&mut self.revision, findings.revision) != findings.revision {
            let tried = std::mem::take(&mut self.tries);
            self.marks.retain(|id, mark| *mark != Mark::Unfit || !tried.contains_key(id));
        }
        if self.chances.len() != findings.pool.candidates.len() {
            self.uses = uses(findings);
        }
        let held = findings.verdicts.held().filter_map(|verdict| verdict.found);
        self.held = held
            .filter(|&(id, number)| number.is_none_or(|it| it <= findings.evidence.strictest(&findings.pool, id)))
            .map(|it| it.0)
            .collect();
        self.surprise.update(findings);
        let (odds, scale) = self.odds(findings);

        let pool = &findings.pool;
        let far_fetched = findings
            .verdicts
            .held()
            .filter_map(|it| it.found)
            .filter(|&(id, _)| pool.candidates[id].cost > FAR_FETCHED);
        let strange = (STRANGE_NO * STRANGER.powi(far_fetched.count() as i32)).min(STRANGEST);
        let rejected = &findings.evidence.rejected;
        let is_excluded = |at: &usize| self.excluded.contains(&rejected[*at].judged.example);
        let (settled, open): (Vec<usize>, Vec<usize>) = (0..rejected.len()).rev().partition(is_excluded);
        let open = &open[..open.len().min(MOST_CLAUSES / 2)];
        let equalities = Equalities::new(findings, &odds);
        let of_no = |at: &usize| Clause {
            members: equalities.explaining(findings, &rejected[*at]).into(),
            foreseen: &rejected[*at].foreseen,
            leak: strange,
        };
        let of_data =
            self.uses.iter().map(|(members, leak)| Clause { members: members.into(), foreseen: &[], leak: *leak });
        let typed = findings.verdicts.typed.iter().rev();
        let typed = typed.map(|it| Clause { members: (&it.stronger).into(), foreseen: &[], leak: ONE_OFF });
        let confirmed = findings.verdicts.held().collect_vec().into_iter().rev().map(|verdict| {
            let is_own = |&id: &u32| verdict.found.is_some_and(|(own, _)| own == id as usize);
            Clause {
                members: equalities.beside(findings, &verdict.stronger, is_own).into(),
                foreseen: &[],
                leak: MERE_CONSEQUENCE,
            }
        });
        let clauses =
            open.iter().map(of_no).chain(of_data).chain(typed).chain(confirmed).chain(settled.iter().map(of_no));
        let mut needs =
            belief::infer(&[&odds[..], &equalities.odds].concat(), &clauses.take(MOST_CLAUSES).collect_vec());
        equalities.share_out(&mut needs.candidates);

        self.strangeness = open.iter().copied().zip(needs.leaks).collect();
        let chance = |(need, odds): (f32, f32)| need + (1.0 - need) * scale * odds / (1.0 + scale * odds);
        self.chances = needs.candidates.into_iter().zip(odds).map(chance).collect();
    }

    /// The odds of each candidate before the noes are weighed. Also gives the factor that makes the prior expect `EXPECTED_RULES`.
    fn odds(&mut self, findings: &Findings<'_>) -> (Vec<f32>, f32) {
        let (pool, evidence) = (&findings.pool, &findings.evidence);
        let mut odds = pool.candidates.iter().map(|candidate| (-candidate.cost).exp()).collect_vec();
        let scale = (EXPECTED_RULES / odds.iter().sum::<f32>()).min(1.0);
        for (id, (odds, standing)) in odds.iter_mut().zip(&evidence.standings).enumerate() {
            let left = pool.candidates[id].band().map_or(1.0, |band| {
                (band.loosest - evidence.strictest(pool, id) + 1) as f32 / (band.loosest - band.strictest + 1) as f32
            });
            let is_out = standing.is_out || self.marks.get(&id) == Some(&Mark::Impossible);
            *odds *=
                if is_out { 0.0 } else { left * SLIP.powi(standing.strikes.min(1) as i32) * self.surprise.factor(id) };
        }
        self.refusals.clear();
        for (id, verdict) in findings.verdicts.refused(pool) {
            odds[id] *= if verdict.noes.len() > 1 { 0.0 } else { SLIP };
            if matches!(findings.records[verdict.noes[0]].answer, Answer::Value(_)) {
                odds[id] *= CARE_WITH_NUMBERS;
            }
            self.refusals.insert(id, verdict.noes[0]);
        }
        // The user has one number in mind, so a looser one is not their rule.
        for (id, number) in findings.verdicts.held().filter_map(|verdict| verdict.found) {
            pool.ladder(id)
                .filter(|(_, band)| Some(band.strictest) > number)
                .for_each(|(looser, _)| odds[looser] = 0.0);
        }
        (odds, scale)
    }

    /// The smallest no that the model so far does not explain.
    pub fn open_doubt(&mut self, findings: &Findings<'_>) -> Option<Doubt> {
        let rejected = findings.evidence.rejected.iter().map(|it| &it.judged.example).enumerate();
        for (at, example) in rejected.rev().sorted_by_key(|(_, example)| example.len()) {
            if self.excluded.contains(example) {
                continue;
            }
            if self.admitted.insert(example.clone(), findings.revision) == Some(findings.revision)
                || !findings.excludes(example)
            {
                return Some(Doubt { at, strangeness: self.strangeness.get(&at).copied().unwrap_or(1.0) });
            }
            self.excluded.insert(example.clone());
        }
        None
    }

    /// Whether it would explain a no that is still open.
    pub fn is_suspect(&self, findings: &Findings<'_>, id: usize) -> bool {
        let mut open = findings.evidence.rejected.iter().filter(|it| !self.excluded.contains(&it.judged.example));
        open.any(|it| it.suspects.binary_search(&(id as u32)).is_ok())
    }

    fn is_open(&self, id: usize) -> bool {
        self.chances[id] > 0.0 && !self.held.contains(&id)
    }

    fn best_first(&self, ids: impl Iterator<Item = usize>, most: usize) -> Vec<usize> {
        ids.k_smallest_by(most, |&one, &other| self.chances[other].total_cmp(&self.chances[one]).then(one.cmp(&other)))
            .collect()
    }

    /// The likeliest candidates that a solution of the model so far may break.
    pub fn in_view(&self) -> Vec<usize> {
        let is_breakable =
            |id: &usize| self.is_open(*id) && !matches!(self.marks.get(id), Some(Mark::Implied | Mark::Stated));
        self.best_first((0..self.chances.len()).filter(is_breakable), RULES_IN_VIEW)
    }

    /// The candidates to offer, given the least chance that they need. The bands of one limit count together.
    pub fn likely(&self, findings: &Findings<'_>, from: f32, joins_bands: bool) -> Vec<usize> {
        let together = |id: usize| {
            let ladder = findings
                .pool
                .ladder(id)
                .filter(|&(other, _)| joins_bands && self.is_open(other) && !self.marks.contains_key(&other));
            ladder.map(|(other, _)| self.chances[other]).sum::<f32>().max(self.chances[id])
        };
        let open = (0..self.chances.len()).filter(|&id| self.chances[id] >= from / 8.0 && self.is_open(id));
        open.filter(|&id| together(id) >= from)
            .sorted_by(|&one, &other| together(other).total_cmp(&together(one)))
            .collect()
    }

    /// The likeliest candidates that would explain a no.
    pub fn explaining(&self, findings: &Findings<'_>, doubt: Doubt) -> Vec<usize> {
        let Rejection { suspects, foreseen, .. } = &findings.evidence.rejected[doubt.at];
        // A far-fetched rule over more variables would hold, if at all, as a consequence of the real one.
        let is_apt = |id: &&u32| {
            findings.pool.candidates[**id as usize].cost < FAR_FETCHED || foreseen.binary_search(id).is_err()
        };
        let suspects = suspects.iter().filter(is_apt).map(|&id| id as usize);
        let suspects = suspects.filter(|id| !self.refusals.contains_key(id) || self.chances[*id] > WORTH_ASKING_AGAIN);
        self.best_first(
            suspects.filter(|&id| self.is_open(id) && findings.evidence.standings[id].strikes == 0),
            RULES_IN_VIEW,
        )
    }

    /// The `learned` items that no answer has decided.
    pub fn written_items(&self, findings: &Findings<'_>) -> Vec<usize> {
        // Working out the result takes proofs, for which no question should wait without need.
        if findings.model.learned.is_empty() {
            return Vec::new();
        }
        let texts = crate::learn::Conclusions::learned(findings).unconfirmed;
        texts
            .iter()
            .filter_map(|text| findings.pool.find(text))
            .map(|(id, _)| id)
            .filter(|&id| self.is_open(id))
            .collect()
    }

    /// The number that a solution has to exceed to settle a band, or as much of it as can be.
    pub fn loosest(&self, findings: &Findings<'_>, id: usize) -> Value {
        let band = findings.pool.candidates[id].band();
        band.map_or(0, |band| {
            self.ceilings.get(&id).map_or(band.loosest, |ceiling| {
                let strictest = findings.evidence.strictest(&findings.pool, id);
                strictest + (ceiling - 1 - strictest).max(0) / 2
            })
        })
    }
}

/// For each unused parameter or array: the candidates that use it, and the odds that none is a rule. Only the plainest
/// count, or a far-fetched rule would gain from mentioning much.
fn uses(findings: &Findings<'_>) -> Vec<(Vec<u32>, f32)> {
    let pool = &findings.pool;
    let cost = |id: usize| pool.candidates[id].cost;
    let plainest = |ids: Vec<usize>, idle: f32| {
        let least = ids.iter().map(|&id| cost(id)).fold(f32::INFINITY, f32::min);
        let ids = ids.into_iter().filter(|&id| cost(id) < least + PLAIN_USE).collect_vec();
        let leak = idle * ids.iter().map(|&id| (-cost(id)).exp()).sum::<f32>();
        (ids.into_iter().map(|id| id as u32).collect(), leak.max(1e-6))
    };
    let of_datum =
        |datum| plainest(pool.candidates.iter().positions(|it| it.data.contains(datum)).collect(), IDLE_DATA);
    let of_variables = |source| {
        let is_cell = |part: &Expr| matches!(part, Expr::Cell(own, _) if own == source);
        let mentions = |draft: &Draft| draft.premise.iter().chain([&draft.quantity]).any(|it| it.contains(is_cell));
        let using = pool.measures.iter().filter(|measure| measure.draft().is_some_and(mentions));
        plainest(using.flat_map(|measure| measure.candidates.clone()).collect(), IDLE_VARIABLE)
    };
    let inventory = &pool.inventory;
    let all = inventory.unused_data.iter().map(of_datum).chain(inventory.unused_variables.iter().map(of_variables));
    all.take(MOST_CLAUSES / 4).collect()
}
