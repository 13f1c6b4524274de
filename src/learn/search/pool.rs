//! The rules in play: the likeliest drafts, ground, and whatever the model lists itself.

use std::cell::OnceCell;
use std::hash::BuildHasher;
use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::measure::{Band, Candidate, Instance, Measure, Origin, Test};
use crate::basis::Sketch;
use crate::learn::tuning::search::{
    BANDS, BASE_NODES, DRAFTS_AT_LEAST, MOST_NODES, NODES_PER_VARIABLE, PLAIN_COST, STEEPNESS, STIFLING, STIFLING_COST,
    STRICTEST_COST, WRITTEN_COST,
};
use crate::model::{CompareOp, Constraint, Estimate, Example, Term, Value, VarId, make};
use crate::rules::common::{Draft, Inventory};
use crate::rules::{Expr, Rule, Scene};
use crate::solver::Stop;

/// A copy shares the ground terms.
#[derive(Clone)]
pub struct Pool<'m> {
    pub model: &'m Sketch,
    pub inventory: Rc<Inventory<'m>>,
    pub measures: Vec<Rc<Measure>>,
    pub candidates: Vec<Candidate>,
    /// Of the candidates' ground forms, since many drafts come to the same on one set of data.
    fingerprints: FxHashSet<u64>,
    /// A band is found under its text with `?`, which gives the first of its measure and direction.
    by_text: OnceCell<FxHashMap<String, usize>>,
    narrowed: FxHashSet<Example>,
}

/// A draft's instances, and the values of its bounds at each.
struct Ground {
    instances: Vec<Instance>,
    bounds: Vec<(Expr, Option<Vec<Value>>)>,
}

impl<'m> Pool<'m> {
    pub fn new(model: &'m Sketch, stop: &Stop) -> Self {
        let (measures, candidates, fingerprints, by_text, narrowed) = Default::default();
        let mut pool = Self {
            model,
            inventory: Rc::new(Inventory::new(model)),
            measures,
            candidates,
            fingerprints,
            by_text,
            narrowed,
        };
        let nodes = (BASE_NODES + NODES_PER_VARIABLE * model.variables.len() as u64).min(MOST_NODES);
        pool.add_drafts(pool.inventory.drafts(), nodes, stop);
        for item in model.learned.iter().filter(|item| !item.parts.is_empty()) {
            match pool.find(model.body_of(item)) {
                Some((id, None)) => pool.candidates[id].cost = pool.candidates[id].cost.min(WRITTEN_COST),
                _ => pool.add_text(model.body_of(item).to_owned(), &item.parts, WRITTEN_COST),
            }
        }
        let listed_cost = (model.basis.candidates.len() as f32).ln() + 1.0;
        for part in model.basis.ids().map(|id| model.basis.constraint(id)) {
            pool.add_text(model.text(&part.term), &[part], listed_cost);
        }
        tracing::info!(candidates = pool.candidates.len(), measures = pool.measures.len(), "rules in play");
        pool
    }

    /// Adds the special rules for the variables of a no that was narrowed down. Returns whether there are new ones.
    pub fn add_around(&mut self, example: &Example, stop: &Stop) -> bool {
        let count = self.candidates.len();
        if self.narrowed.insert(example.clone()) {
            self.add_drafts(self.inventory.drafts_around(example), BASE_NODES / 8, stop);
            if let Some(mut known) = self.by_text.take() {
                self.note_texts(count, &mut known);
                self.by_text = known.into();
            }
        }
        self.candidates.len() > count
    }

    fn add_text(&mut self, text: String, parts: &[Constraint], cost: f32) {
        let instance =
            |part: &Constraint| Instance { premise: None, quantity: part.term.clone(), scope: part.scope.clone() };
        let id = self.candidates.len();
        self.by_text.get_mut().map(|known| known.insert(text.clone(), id));
        self.candidates.push(Candidate { measure: self.measures.len(), test: Test::Holds, cost, data: Vec::new() });
        let instances = parts.iter().map(instance).collect();
        self.measures.push(Rc::new(Measure { origin: Origin::Text(text), instances, candidates: id..id + 1 }));
    }

    fn add_drafts(&mut self, drafts: Vec<Draft>, nodes: u64, stop: &Stop) {
        let mut left = nodes;
        for draft in drafts {
            if left == 0 || stop.is_raised() {
                tracing::info!(cost = draft.least_cost(), "no room for dearer rules");
                break;
            }
            let fuel = nodes / DRAFTS_AT_LEAST;
            let mut scene = Scene::new(self.model, fuel);
            let ground = self.ground(&draft, &mut scene);
            let is_kept = ground.is_some_and(|ground| self.add_ground(draft, ground));
            // What is thrown away has cost time, but no memory and no later work.
            left = left.saturating_sub((fuel - scene.fuel()) / if is_kept { 1 } else { 3 });
        }
    }

    fn ground(&self, draft: &Draft, scene: &mut Scene<'_>) -> Option<Ground> {
        let bounds = draft.limits.iter().map(|limit| &limit.bound).filter(|bound| **bound != Expr::Open).unique();
        let mut ground =
            Ground { instances: Vec::new(), bounds: bounds.map(|it| (it.clone(), Some(Vec::new()))).collect() };
        let claim = |quantity: Term| Instance { premise: None, scope: quantity.scope(), quantity };
        if matches!(draft.quantity, Expr::Global(..)) {
            self.size_up(draft, scene)?;
            let parts = self.model.ground(&draft.rule(None).text(self.model)).ok()?;
            scene.spend(parts.iter().map(|part| part.term.written_size()).sum())?;
            ground.instances.extend(parts.into_iter().map(|part| claim(part.term)));
            return Some(ground);
        }
        scene.each_turn(&draft.head, &mut |scene| {
            let premise = draft.premise.as_ref().map_or(Some(Term::Bool(true)), |premise| scene.term(premise))?;
            let quantity = scene.term(&draft.quantity)?;
            if draft.limits.is_empty() {
                ground.instances.extend(make::parts(make::implies(premise, quantity)).into_iter().map(claim));
            } else if premise != Term::Bool(false) {
                let scope = quantity.scope().into_iter().merge(premise.scope()).dedup().collect();
                ground.instances.push(Instance {
                    premise: Some(premise).filter(|it| *it != Term::Bool(true)),
                    quantity,
                    scope,
                });
                for (bound, values) in &mut ground.bounds {
                    *values = values.take().zip(scene.value(bound)).map(|(mut values, next)| {
                        values.push(next);
                        values
                    });
                }
            }
            Some(())
        })?;
        Some(ground)
    }

    /// `None` for an `alldifferent` that is too large, or has too few values. Grounding its pairs would take long to tell.
    fn size_up(&self, draft: &Draft, scene: &mut Scene<'_>) -> Option<()> {
        let Expr::Global(name @ ("alldifferent" | "alldifferent_except_0"), arguments) = &draft.quantity else {
            return Some(());
        };
        let Expr::Each(members, entry) = &arguments[0] else { return Some(()) };
        let domain = |var: VarId| self.model.variables[var.index()].domain.bounds().unwrap_or_default();
        let mut size = 0;
        scene.each_turn(&draft.head, &mut |scene| {
            let mut entries = Vec::new();
            scene.each_turn(members, &mut |scene| scene.term(entry).map(|term| entries.push(term)))?;
            size += entries.len().saturating_sub(1) as u64 * entries.iter().map(Term::written_size).sum::<u64>();
            let ends = entries.iter().map(|term| term.estimate(&domain)).flat_map(|it| [it.low, it.high]);
            let values = ends.minmax().into_option().map_or(0, |(low, high)| high.abs_diff(low) + 1);
            (size <= scene.fuel() && (*name != "alldifferent" || values >= entries.len() as u64)).then_some(())
        })
    }

    /// Leaves out the candidates that always hold or never can. Returns whether any is left.
    fn add_ground(&mut self, draft: Draft, Ground { instances, bounds }: Ground) -> bool {
        let variables = &self.model.variables;
        let domain = |var: VarId| variables[var.index()].domain.bounds().unwrap_or_default();
        let ranges = instances.iter().map(|instance| instance.quantity.estimate(&domain)).collect_vec();
        let is_hidden = |instance: &Instance| instance.scope.iter().any(|var| variables[var.index()].is_hidden);
        if instances.iter().all(|it| it.scope.is_empty())
            || instances.iter().any(is_hidden)
            || ranges.iter().any(|it| it.may_overflow)
        {
            return false;
        }
        let mut tests = Vec::new();
        if draft.limits.is_empty()
            && !ranges.iter().any(|it| it.never_holds())
            && !ranges.iter().all(|it| it.always_holds())
        {
            tests.push((Test::Holds, 0.0));
        }
        for limit in &draft.limits {
            match bounds.iter().find(|(bound, _)| *bound == limit.bound) {
                None => tests.extend(
                    bands(limit.op, &ranges).into_iter().map(|(band, cost)| (Test::Number(band), limit.cost + cost)),
                ),
                Some((bound, Some(values)))
                    if let Some(cost) = misfit(limit.op, values, &ranges, draft.premise.is_some()) =>
                {
                    tests.push((
                        Test::Data { op: limit.op, bound: bound.clone(), values: values.clone() },
                        limit.cost + cost,
                    ));
                }
                Some(_) => {}
            }
        }
        let form = instances.iter().fold(0, |sum: u64, instance| {
            sum.wrapping_add(FxBuildHasher.hash_one(instance).rotate_left(29).wrapping_pow(3))
        });
        let (first, own_data) = (self.candidates.len(), draft.rule(None).data());
        for (test, cost) in tests {
            let (fingerprint, bound_data) = match &test {
                Test::Holds => (form, Vec::new()),
                Test::Data { op, bound, values } => {
                    (FxBuildHasher.hash_one((form, op, bound.data(), values)), bound.data())
                }
                Test::Number(band) => (FxBuildHasher.hash_one((form, band.sign, band.strictest)), Vec::new()),
            };
            if self.fingerprints.insert(fingerprint) {
                let data = own_data.iter().copied().chain(bound_data).unique().collect();
                self.candidates.push(Candidate {
                    measure: self.measures.len(),
                    test,
                    cost: steepened(draft.cost + cost),
                    data,
                });
            }
        }
        let candidates = first..self.candidates.len();
        let is_kept = !candidates.is_empty();
        self.measures.extend(
            is_kept.then(|| Rc::new(Measure { origin: Origin::Draft(Box::new(draft)), instances, candidates })),
        );
        is_kept
    }

    pub fn measure_of(&self, id: usize) -> &Measure {
        &self.measures[self.candidates[id].measure]
    }

    /// Without `number`, a band's number stays open.
    pub fn rule(&self, id: usize, number: Option<Value>) -> Option<Rule> {
        Some(self.measure_of(id).draft()?.rule(self.candidates[id].limit(number)))
    }

    pub fn text(&self, id: usize, number: Option<Value>) -> String {
        match &self.measure_of(id).origin {
            Origin::Draft(draft) => draft.rule(self.candidates[id].limit(number)).text(self.model),
            Origin::Text(text) => text.clone(),
        }
    }

    /// The bands of the same measure and direction as `id`, from the strictest.
    pub fn ladder(&self, id: usize) -> impl Iterator<Item = (usize, Band)> + '_ {
        let sign = self.candidates[id].band().map(|band| band.sign);
        let bands =
            self.measure_of(id).candidates.clone().filter_map(|other| Some((other, self.candidates[other].band()?)));
        bands.filter(move |(_, band)| Some(band.sign) == sign)
    }

    /// The limits from the data, on the same measure as the band `id`, that are everywhere looser than `number`.
    pub fn looser_data(&self, id: usize, number: Option<Value>) -> impl Iterator<Item = usize> + '_ {
        let limit = self.candidates[id].band().zip(number);
        self.measure_of(id).candidates.clone().filter(move |&other| match (&self.candidates[other].test, limit) {
            (Test::Data { op, values, .. }, Some((band, number))) => {
                *op == band.op() && values.iter().all(|it| band.sign * it > number)
            }
            _ => false,
        })
    }

    fn note_texts(&self, from: usize, known: &mut FxHashMap<String, usize>) {
        for id in
            (from..self.candidates.len()).filter(|&id| self.ladder(id).next().is_none_or(|(first, _)| first == id))
        {
            known.entry(self.text(id, None)).or_insert(id);
        }
    }

    /// The candidate that a text stands for, and its number if it is a band.
    pub fn find(&self, text: &str) -> Option<(usize, Option<Value>)> {
        let known = self.by_text.get_or_init(|| {
            let mut known = FxHashMap::default();
            self.note_texts(0, &mut known);
            known
        });
        let numbered = || {
            let end = text.trim_end_matches(')').len();
            let start = text[..end].trim_end_matches(|it: char| it.is_ascii_digit() || it == '-').len();
            let first = *known.get(&format!("{}?{}", &text[..start], &text[end..]))?;
            let number = text[start..end].parse::<Value>().ok()? * self.candidates[first].band()?.sign;
            let reaching = self.ladder(first).find_or_last(|(_, band)| number <= band.loosest)?;
            Some((reaching.0, Some(number)))
        };
        numbered().or_else(|| known.get(text).map(|&id| (id, None)))
    }
}

fn steepened(cost: f32) -> f32 {
    cost + STEEPNESS * (cost - PLAIN_COST).max(0.0)
}

/// The cost of bounds that seldom matter. `None` if they never do, or cannot be kept.
fn misfit(op: CompareOp, values: &[Value], ranges: &[Estimate], has_premise: bool) -> Option<f32> {
    let (is_upper, is_lower) = (op != CompareOp::Ge, op != CompareOp::Le);
    let pairs = || values.iter().zip(ranges);
    let is_impossible = pairs().any(|(&bound, it)| is_upper && it.low > bound || is_lower && it.high < bound);
    let binding = pairs().filter(|&(&bound, it)| is_upper && it.high > bound || is_lower && it.low < bound).count();
    // A limit that leaves a wide quantity next to nothing is seldom meant for it.
    let is_stifling = pairs().all(|(&bound, it)| {
        let left = if is_upper { bound.abs_diff(it.low) } else { bound.abs_diff(it.high) };
        bound != 0 && left < it.high.abs_diff(it.low) / STIFLING
    });
    let cost = (values.len() as f32 / binding as f32).ln() + if is_stifling { STIFLING_COST } else { 0.0 };
    (binding > 0 && (has_premise || !is_impossible)).then_some(cost)
}

/// The numbers that could limit quantities with these ranges, each band with its cost. Small numbers are likelier:
/// the chance of one falls with its distance from the least.
fn bands(op: CompareOp, ranges: &[Estimate]) -> Vec<(Band, f32)> {
    let sign = if op == CompareOp::Le { 1 } else { -1 };
    let signed = ranges.iter().map(|it| if sign > 0 { (it.low, it.high) } else { (-it.high, -it.low) });
    let Some((first, top)) = signed.reduce(|a, b| (a.0.max(b.0), a.1.max(b.1))).filter(|(first, top)| first < top)
    else {
        return Vec::new();
    };
    let origin = 0.clamp(first, top) as f64;
    let below = |number: f64| (number - origin).signum() * ((number - origin).abs() / 2.0).ln_1p();
    let (from, to) = (below(first as f64 - 0.5), below(top as f64 - 0.5));
    let end_of = |step: usize| {
        let share = from + (to - from) * step as f64 / BANDS as f64;
        ((origin + share.signum() * share.abs().exp_m1() * 2.0 - 0.5).round() as Value).clamp(first, top - 1)
    };
    let ends = match top - first <= BANDS as Value {
        true => (first..top).collect_vec(),
        false => [first].into_iter().chain((1..BANDS).map(end_of)).chain([top - 1]).dedup().collect(),
    };
    let band = |(before, loosest): (Value, Value)| {
        let share = (below(loosest as f64 + 0.5) - below(before as f64 + 0.5)) / (to - from);
        let cost = -share.ln() as f32 + if loosest == first { STRICTEST_COST } else { 0.0 };
        (Band { sign, strictest: before + 1, loosest }, cost)
    };
    [first - 1].into_iter().chain(ends).tuple_windows().map(band).collect()
}
