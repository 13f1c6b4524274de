//! Why a model has no solution.

use std::collections::VecDeque;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::network::{Allowance, Network};
use super::{Code, Finding, abridged, counted};
use crate::model::Constraint;
use crate::solver::{Condition, Verdict};

/// The finding for a model that is known to have no solution.
pub fn explain(network: &Network<'_>, work: u64) -> Finding {
    let groups = network.items.iter().map(|item| &item.parts[..]).collect_vec();
    let Some((members, is_minimal)) = smallest_conflict(network, &groups, work) else {
        let finding = Finding::new(Code::NoSolution, network.anchor(), "the model has no solution");
        return Finding { notes: vec!["undecided: which constraints are to blame".to_owned()], ..finding };
    };
    let items = members.iter().map(|&at| network.items[at]).sorted_by_key(|item| item.place).collect_vec();
    let (last, others) = items.split_last().expect("a model without constraints has a solution");
    let title = match others.len() {
        0 => "the model has no solution: this constraint can never hold".to_owned(),
        count => format!("the model has no solution: this constraint conflicts with {}", counted(count, "other")),
    };
    let mut finding = Finding::new(Code::NoSolution, last.place, title);
    finding.related = others.iter().map(|item| (item.place, "part of the conflict".to_owned())).collect();
    if !is_minimal {
        finding.notes.push("undecided: whether each of these constraints is part of the conflict".to_owned());
    }
    let parts = items.iter().flat_map(|item| &item.parts).map(std::slice::from_ref).collect_vec();
    if parts.len() > items.len()
        && let Some((needed, true)) = smallest_conflict(network, &parts, work / 10)
    {
        let texts = needed.iter().map(|&at| format!("`{}`", network.model.text(&parts[at][0].term)));
        finding.notes.push(format!("it comes down to {}", abridged(texts, needed.len())));
    }
    finding
}

/// The indices of few `groups` that cannot hold together, and whether each was shown to be needed.
///
/// Any other conflict lacks a member of the one at hand, so leaving out members in turn finds them all. That search
/// gets a small share of the work: when it is cut short, the result is minimal but may not be the smallest.
fn smallest_conflict(network: &Network<'_>, groups: &[&[Constraint]], work: u64) -> Option<(Vec<usize>, bool)> {
    let (mut solver, switches) = network.switched(groups);
    let allowance = Allowance::new(&solver, work);
    let Verdict::Impossible(core) = allowance.solve(&mut solver, &switches, work) else { return None };
    let mut best = solver.shrink_with(&core, |solver, rest| allowance.solve(solver, rest, work / 10));

    let allowance = Allowance::new(&solver, work / 20);
    let mut queue: VecDeque<Vec<Condition>> = best.conditions.iter().map(|&member| vec![member]).collect();
    let mut tried = FxHashSet::default();
    while let Some(left_out) = queue.pop_front()
        && best.conditions.len() > 1
        && allowance.left(&solver) > 0
    {
        let rest = switches.iter().copied().filter(|switch| !left_out.contains(switch)).collect_vec();
        let Verdict::Impossible(core) = allowance.solve(&mut solver, &rest, work) else { continue };
        let other = solver.shrink_with(&core, |solver, rest| allowance.solve(solver, rest, work));
        let wider =
            other.conditions.iter().map(|&member| left_out.iter().copied().chain([member]).sorted().collect_vec());
        queue.extend(wider.filter(|set| tried.insert(set.clone())));
        if other.is_minimal && other.conditions.len() < best.conditions.len() {
            best = other;
        }
    }
    let members: FxHashSet<_> = best.conditions.into_iter().collect();
    Some((switches.iter().positions(|switch| members.contains(switch)).collect(), best.is_minimal))
}
