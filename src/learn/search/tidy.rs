//! From the rules that hold to the items that a modeller would write.

use itertools::Itertools;

use super::findings::{Findings, solver_with};
use super::measure::{Candidate, Test};
use super::pool::Pool;
use super::verdicts::Verdict;
use crate::learn::tuning::search::{EASY_SOLUTIONS, PLAUSIBLE_COST, QUICK_CONFLICTS, THOROUGH_CONFLICTS};
use crate::learn::{Learned, Purpose, RuleQuestion};
use crate::model::{CompareOp, Constraint, Example, Model, Term, Value, VarId, make};
use crate::reason;
use crate::rules::names;
use crate::solver::{Condition, Solver, Stop, Verdict as Found};

/// A rule on its way into the result.
pub struct Entry {
    pub rule: RuleQuestion,
    pub found: Option<(usize, Option<Value>)>,
    /// It stays even if the others imply it.
    pub is_kept: bool,
    /// It is an `=`, of which `found` is one side.
    pub is_joined: bool,
}

pub fn result(findings: &Findings<'_>) -> Learned {
    let (pool, model) = (&findings.pool, findings.model);
    let mut solver = findings.bare_solver(0);
    // What the rest implies on this data may be needed on other data that was answered for.
    let has_other_data = findings.records.iter().any(|record| record.purpose == Purpose::Carried);
    let is_kept = |text: &str| has_other_data && model.learned.iter().any(|item| model.body_of(item) == text);
    let held = findings.verdicts.held().map(|it| Entry {
        rule: it.rule.clone(),
        found: it.found,
        is_kept: is_kept(&it.rule.text),
        is_joined: false,
    });
    let typed = findings.verdicts.typed.iter().map(|typed| &typed.constraint).unique().collect_vec();
    let (entries, mut in_force) = without_implied(pool, &mut solver, join_equal_bounds(pool, held.collect()));
    let typed = typed
        .into_iter()
        .filter(|part| follows(&mut solver, &in_force, [&part.term]) != Some(true))
        .cloned()
        .collect_vec();
    in_force.push(switch(&mut solver, &typed));

    let is_decided = |text: &str| findings.verdicts.rules.iter().any(|verdict| verdict.rule.text == text);
    let is_broken = |parts: &[Constraint]| {
        findings.evidence.accepted.iter().any(|it| parts.iter().any(|part| it.example.breaks(part)))
    };
    let open = model.learned.iter().filter(|item| !is_decided(model.body_of(item)) && !is_broken(&item.parts));
    let open =
        open.filter(|item| follows(&mut solver, &in_force, item.parts.iter().map(|part| &part.term)) != Some(true));
    Learned {
        unconfirmed: open.map(|item| model.body_of(item).to_owned()).collect(),
        remarks: remarks(pool, &entries),
        rules: entries.into_iter().map(|entry| entry.rule).collect(),
        typed,
        ..Learned::default()
    }
}

/// An upper and a lower limit that are the same become one `=`.
pub fn join_equal_bounds(pool: &Pool<'_>, mut entries: Vec<Entry>) -> Vec<Entry> {
    let limit = |entry: &Entry| {
        let (id, number) = entry.found?;
        pool.candidates[id].limit(number).map(|(op, bound)| (pool.candidates[id].measure, op, bound))
    };
    let limits = entries.iter().map(limit).collect_vec();
    for (entry, own) in entries.iter_mut().zip(&limits) {
        if let Some((measure, CompareOp::Le | CompareOp::Ge, bound)) = own
            && [CompareOp::Le, CompareOp::Ge].iter().all(|&op| limits.contains(&Some((*measure, op, bound.clone()))))
            && let Some(rule) =
                pool.measures[*measure].draft().map(|draft| draft.rule(Some((CompareOp::Eq, bound.clone()))))
            && let Ok(instances) = pool.model.ground(&rule.text(pool.model))
        {
            entry.is_joined = true;
            entry.rule =
                RuleQuestion { text: rule.text(pool.model), words: rule.words(pool.model), instances, breach: None };
        }
    }
    entries.into_iter().unique_by(|entry| entry.rule.text.clone()).collect()
}

/// Drops what the rest implies, the most far-fetched first. Also gives a condition for each entry that is left.
pub fn without_implied(pool: &Pool<'_>, solver: &mut Solver, entries: Vec<Entry>) -> (Vec<Entry>, Vec<Condition>) {
    let candidate = |at: usize| entries[at].found.map(|(id, _)| &pool.candidates[id]);
    // A number may be what a parameter stands for, so of two rules that say the same, the one with a number goes.
    let has_number = |at: usize| entries[at].found.is_some_and(|(_, number)| number.is_some());
    let cost = |at: usize| candidate(at).map_or(PLAUSIBLE_COST, |it| it.cost) + f32::from(u8::from(has_number(at)));
    // And a limit goes before the `=` that has it, whatever else may imply that.
    let has_equality = |at: usize| {
        let is_equality = |it: &Candidate| matches!(it.test, Test::Data { op: CompareOp::Eq, .. });
        let mut equalities =
            (0..entries.len()).filter(|&other| other != at).filter_map(candidate).filter(|it| is_equality(it));
        candidate(at).is_some_and(|own| !is_equality(own) && equalities.any(|it| it.measure == own.measure))
    };
    let switches = entries.iter().map(|entry| switch(solver, &entry.rule.instances)).collect_vec();
    // Likewise `a < b` goes before `b - a >= 3`, which it would otherwise help to replace by two items.
    let mut implies = |one: usize, other: usize| match [one, other].map(|at| &entries[at].rule.instances[..]) {
        [[own], [weaker]] if own.scope == weaker.scope => {
            follows(solver, &[switches[one]], [&weaker.term]) == Some(true)
        }
        _ => false,
    };
    let is_weaker =
        |at: usize| (0..entries.len()).any(|other| other != at && implies(other, at) && !implies(at, other));
    let is_weaker = (0..entries.len()).map(is_weaker).collect_vec();
    let goes_first = |at: usize| has_equality(at) || is_weaker[at];
    let order =
        |&one: &usize, &other: &usize| goes_first(other).cmp(&goes_first(one)).then(cost(other).total_cmp(&cost(one)));
    let mut kept = (0..entries.len()).collect_vec();
    for at in (0..entries.len()).sorted_by(order) {
        let others = kept.iter().copied().filter(|&other| other != at).collect_vec();
        let is_own =
            |datum: &usize| others.iter().filter_map(|&other| candidate(other)).all(|it| !it.data.contains(datum));
        let has_own_data = candidate(at)
            .is_some_and(|it| it.data.iter().any(|datum| pool.inventory.unused_data.contains(datum) && is_own(datum)));
        let in_force = others.iter().map(|&other| switches[other]).collect_vec();
        let mut undercut = others
            .iter()
            .filter_map(|&other| entries[other].found)
            .flat_map(|(id, number)| pool.looser_data(id, number));
        let is_undercut = undercut.any(|id| Some(id) == entries[at].found.map(|it| it.0));
        let terms = || entries[at].rule.instances.iter().map(|it| &it.term);
        let is_meant = has_own_data
            && !is_undercut
            && cost(at) <= PLAUSIBLE_COST
            && (candidate(at).is_some_and(|it| names_fit(pool, it, &entries[at].rule.words))
                || in_force.iter().all(|&other| follows(solver, &[other], terms()) != Some(true)));
        if entries[at].is_kept || is_meant {
            continue;
        }
        let rest = || others.iter().flat_map(|&other| &entries[other].rule.instances);
        if others.iter().any(|&other| is_tighter(pool, &entries[other], &entries[at]))
            || adds_up(pool.model, rest(), &entries[at].rule.instances)
            || follows(solver, &in_force, terms())
                .unwrap_or_else(|| seems_to_follow(pool.model, rest, &entries[at].rule))
        {
            kept = others;
        }
    }
    entries.into_iter().zip(switches).enumerate().filter(|(at, _)| kept.contains(at)).map(|(_, pair)| pair).unzip()
}

/// Whether each of `claims` follows from limits among `premises` on parts of its sum.
pub fn adds_up<'a>(model: &Model, premises: impl Iterator<Item = &'a Constraint>, claims: &'a [Constraint]) -> bool {
    let bounds = |var: VarId| model.variables[var.index()].domain.bounds().unwrap_or_default();
    let premises = premises.collect_vec();
    claims.iter().all(|claim| {
        let within = premises.iter().filter(|it| it.scope.iter().all(|var| claim.scope.binary_search(var).is_ok()));
        reason::adds_up(within.map(|it| &it.term), &claim.term, &bounds)
    })
}

/// Whether both limit the same quantity, and `one` everywhere at least as much. A solver may take long to see that.
fn is_tighter(pool: &Pool<'_>, one: &Entry, other: &Entry) -> bool {
    let (Some(first), Some(second)) = (one.found, other.found) else { return false };
    let allowed = |(id, number): (usize, Option<Value>), at| pool.candidates[id].allowed(at, number.unwrap_or(0));
    pool.candidates[first.0].measure == pool.candidates[second.0].measure
        && !other.is_joined
        && (0..pool.measure_of(first.0).instances.len())
            .all(|at| allowed(first, at).zip(allowed(second, at)).is_some_and(|(a, b)| b.0 <= a.0 && a.1 <= b.1))
}

/// Whether the name of some data in a rule has a word of the rule's sentence, as `max_nights` has "night".
fn names_fit(pool: &Pool<'_>, candidate: &Candidate, sentence: &str) -> bool {
    candidate.data.iter().map(|&datum| &pool.model.parameters[datum].name).any(|name| {
        names::agree(
            name,
            &sentence
                .replace(name, "")
                .replace(&names::spaced(name), "")
                .replace("at most", "")
                .replace("at least", ""),
        )
    })
}

/// Proofs by counting are beyond the solver. But where it finds solutions of the rest with ease, it would have found one
/// that breaks the rule too. Each try has a new solver, since a used one remembers its last solution.
fn seems_to_follow<'a, Rest: Iterator<Item = &'a Constraint>>(
    model: &'a Model,
    rest: impl Fn() -> Rest,
    rule: &RuleQuestion,
) -> bool {
    (0..EASY_SOLUTIONS).all(|seed| {
        match solver_with(model, rest(), seed, &Stop::default()).solve(&[], QUICK_CONFLICTS) {
            Found::Found(values) => !rule.instances.iter().any(|part| Example::whole(&values).breaks(part)),
            _ => false,
        }
    })
}

/// A condition that puts `constraints` in force.
pub fn switch(solver: &mut Solver, constraints: &[Constraint]) -> Condition {
    let switch = solver.selector();
    solver.require_all_if(constraints.iter().map(|constraint| (switch, constraint)));
    switch
}

/// `None` when the solver cannot tell.
fn follows<'a>(solver: &mut Solver, in_force: &[Condition], terms: impl IntoIterator<Item = &'a Term>) -> Option<bool> {
    let (limit, mut verdict) = (solver.conflicts() + THOROUGH_CONFLICTS, Some(true));
    // One instance at a time, since each proof is then short.
    for term in terms {
        let broken = solver.selector();
        solver.require_if(broken, &make::not(term.clone()));
        let conflicts = limit.saturating_sub(solver.conflicts()).max(2 * QUICK_CONFLICTS);
        match solver.solve(&[&[broken], in_force].concat(), conflicts) {
            Found::Found(_) => return Some(false),
            Found::Impossible(_) => {}
            Found::Unknown => verdict = None,
        }
    }
    verdict
}

pub fn remarks(pool: &Pool<'_>, entries: &[Entry]) -> Vec<String> {
    let families =
        pool.measures.iter().filter_map(|measure| measure.draft()).map(|draft| draft.family).sorted().dedup();
    let families = families.map(|family| family.words()).join("; ");
    let words = entries
        .iter()
        .flat_map(|entry| entry.rule.text.split(|it: char| !it.is_alphanumeric() && it != '_'))
        .collect_vec();
    let unused = pool.inventory.unused_data.iter().map(|&datum| pool.model.parameters[datum].name.as_str());
    let unused = unused.filter(|name| !words.contains(name)).map(|name| format!("`{name}`")).join(", ");
    let looked_for = (!families.is_empty()).then(|| format!("The kinds of rule that were looked for: {families}."));
    looked_for.into_iter().chain((!unused.is_empty()).then(|| format!("No constraint uses {unused}."))).collect()
}

/// The records that state a rule or a constraint behind `parts`.
pub fn reasons(findings: &Findings<'_>, parts: &[Constraint]) -> Vec<usize> {
    let mut solver = findings.bare_solver(0);
    let stated = [switch(&mut solver, parts)];
    let scopes = |parts: &[Constraint]| parts.iter().map(|part| part.scope.clone()).sorted().dedup().collect_vec();
    let own_scopes = scopes(parts);
    // An `=` rests on its two limits, which have the same variables.
    let mut is_behind = |verdict: &&Verdict| {
        let instances = &verdict.rule.instances;
        instances == parts
            || scopes(instances) == own_scopes
                && follows(&mut solver, &stated, instances.iter().map(|it| &it.term)) == Some(true)
    };
    let rules = findings.verdicts.held().filter(&mut is_behind).flat_map(|verdict| verdict.yeses.clone()).collect_vec();
    let typed = findings.verdicts.typed.iter().filter(|typed| own_scopes.contains(&typed.constraint.scope));
    let typed = typed.map(|typed| typed.record).filter(|_| rules.is_empty()).collect_vec();
    rules.into_iter().chain(typed).sorted().dedup().collect()
}
