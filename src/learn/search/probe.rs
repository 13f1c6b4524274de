//! A rule that cannot be asked is tested with near misses: examples that break it and as little else as can be.

use itertools::Itertools;
use rand::RngExt;

use super::aim::breaking;
use super::findings::{Findings, visible};
use super::measure::{Shown, Test};
use super::offer::Offer;
use super::ranking::Mark;
use super::tuning::{PROBES, THOROUGH_CONFLICTS};
use super::{Halt, Search, Step};
use crate::learn::{Answer, Purpose, Question, RuleQuestion};
use crate::model::{CompareOp, Example, Term, make};
use crate::solver::Verdict;

/// A near miss is the best of this many.
const TRIES: usize = 5;

impl Search<'_, '_> {
    pub(super) fn probe(&mut self, offer: &Offer) -> Step {
        let revision = self.findings.revision;
        if !is_ever_kept(self.findings, offer.id) {
            return self.show_kept(offer);
        }
        for step in 0..PROBES {
            let misses = (0..TRIES).filter_map(|_| self.near_miss(offer, step)).collect_vec();
            let rivals = |miss: Example| (self.answer_to(&miss).is_some(), self.breaches(&miss).expected(), miss);
            let best =
                misses.into_iter().map(rivals).min_by(|one, other| one.0.cmp(&other.0).then(one.1.total_cmp(&other.1)));
            let Some((_, _, miss)) = best else { break };
            let answer = self.ask(Question::Example(miss), Purpose::Review, None)?;
            if answer == Answer::Yes || self.findings.revision != revision {
                return Err(Halt::Answered);
            }
        }
        self.ranking.marks.insert(offer.id, Mark::Unfit);
        Err(Halt::Answered)
    }

    /// Noes say nothing of a rule until some values that keep it have had a yes.
    fn show_kept(&mut self, offer: &Offer) -> Step {
        let tries = self.ranking.tries.entry(offer.id).or_default();
        *tries += 1;
        let (tries, seeds) = (*tries, [(); TRIES].map(|()| self.seed()));
        let (instances, model) = (&offer.rule.instances, self.findings.model);
        let measure = self.findings.pool.measure_of(offer.id);
        let kept = seeds.into_iter().filter(|_| tries <= PROBES).filter_map(|seed| {
            let mut solver = self.findings.solver(seed);
            solver.require_all(instances);
            let Verdict::Found(values) = solver.solve(&[], THOROUGH_CONFLICTS) else { return None };
            let scope = &measure.instances[(seed % measure.instances.len() as u64) as usize].scope;
            Some(visible(model, &values).restricted_to(scope))
        });
        let kept = kept.filter(|example| !example.is_empty() && self.answer_to(example).is_none()).collect_vec();
        let risks = kept.into_iter().map(|example| (self.breaches(&example).expected(), example));
        if let Some((_, example)) = risks.min_by(|one, other| one.0.total_cmp(&other.0)) {
            return self.put(Question::Example(example), Purpose::Learn, None);
        }
        self.ranking.marks.insert(offer.id, Mark::Unfit);
        Err(Halt::Answered)
    }

    /// The variables of one broken instance, from a solution of the model so far. An `=` is missed on each side in turn.
    fn near_miss(&mut self, offer: &Offer, step: usize) -> Option<Example> {
        let seed = self.seed();
        let (pool, number) = (&self.findings.pool, offer.number.unwrap_or(0));
        let (candidate, measure) = (&pool.candidates[offer.id], pool.measure_of(offer.id));
        let mut solver = self.findings.solver(seed);
        let first = self.rng.random_range(0..measure.instances.len());
        (first..measure.instances.len()).chain(0..first).find_map(|at| {
            let instance = &measure.instances[at];
            let broken = breaking(&mut solver, [candidate.term(measure, at, number)]);
            let limit = match &candidate.test {
                Test::Holds => None,
                Test::Data { op, values, .. } => Some((
                    if *op == CompareOp::Le || *op == CompareOp::Eq && step.is_multiple_of(2) { 1 } else { -1 },
                    values[at],
                )),
                Test::Number(band) => Some((band.sign, band.sign * number)),
            };
            let within = |slack: i64| {
                limit.map(|(sign, bound)| {
                    let op = |op, value| make::compare(op, instance.quantity.clone(), Term::Int(value));
                    let (near, far) = (bound + sign, bound + sign * slack);
                    make::all([op(CompareOp::Ge, near.min(far)), op(CompareOp::Le, near.max(far))])
                })
            };
            let nearest_first = [1, 2, 4, 16].into_iter().filter_map(within).chain([Term::Bool(true)]);
            nearest_first.into_iter().find_map(|near| {
                let near = solver.condition(&near);
                let Verdict::Found(values) = solver.solve(&[broken, near], THOROUGH_CONFLICTS) else { return None };
                Some(visible(pool.model, &values).restricted_to(&instance.scope))
            })
        })
    }
}

/// Whether an accepted example shows a whole instance.
fn is_ever_kept(findings: &Findings<'_>, id: usize) -> bool {
    let instances = &findings.pool.measure_of(id).instances;
    let shows = |example: &Example| instances.iter().any(|it| it.scope.iter().all(|&var| example.get(var).is_some()));
    findings.evidence.accepted.iter().any(|it| shows(&it.example))
}

/// Takes as confirmed each rule that enough near misses break, if no yes does. It goes by the answers alone, so that a
/// later run comes to the same.
pub fn adopt(findings: &mut Findings<'_>) {
    let (pool, evidence) = (&findings.pool, &findings.evidence);
    let probes = evidence.rejected.iter().filter(|it| it.judged.purpose == Purpose::Review).collect_vec();
    for series in probes.windows(PROBES) {
        let Ok(records) = series.iter().map(|it| it.judged.source).collect::<Result<Vec<usize>, _>>() else { continue };
        let is_explained = |example: &Example| findings.verdicts.constraints().any(|part| example.breaks(part));
        if records[PROBES - 1] - records[0] >= PROBES || series.iter().any(|it| is_explained(&it.judged.example)) {
            continue;
        }
        let shown = series.iter().map(|it| Shown::new(pool.model, &it.judged.example)).collect_vec();
        let fits = |&id: &usize| {
            let (measure, number) = (pool.measure_of(id), evidence.strictest(pool, id));
            let is_missed = |(shown, size): (&Shown, usize)| {
                let mut readings = measure.read(shown, false).into_iter();
                readings.any(|it| {
                    pool.candidates[id].is_broken(it, number) && measure.instances[it.instance].scope.len() == size
                })
            };
            evidence.standings[id].strikes == 0
                && findings.verdicts.refused(pool).all(|(refused, _)| refused != id)
                && is_ever_kept(findings, id)
                && shown.iter().zip(series.iter().map(|it| it.judged.example.len())).all(is_missed)
        };
        // The more noes a rule explains, the likelier it is.
        let support =
            |id: usize| evidence.rejected.iter().filter(|it| it.suspects.binary_search(&(id as u32)).is_ok()).count();
        let cost = |id: usize| pool.candidates[id].cost - 3.0 * (support(id) as f32).ln();
        let Some(id) =
            series[0].suspects.iter().map(|&id| id as usize).filter(fits).min_by(|&a, &b| cost(a).total_cmp(&cost(b)))
        else {
            continue;
        };
        let text = pool.text(id, pool.candidates[id].band().map(|_| evidence.strictest(pool, id)));
        if let Ok(instances) = pool.model.ground(&text) {
            findings.verdicts.decide(
                pool,
                evidence,
                RuleQuestion { text, instances, ..RuleQuestion::default() },
                true,
                &records,
            );
        }
    }
}
