//! Constraints that change nothing.
//!
//! Only `constraint` items count as reasons. What a user knew is not made redundant by what was learned on top of it,
//! and `learned` items may overlap where that makes them easier to read.

use itertools::Itertools;

use super::network::{Allowance, Network, any_broken};
use super::{Code, Finding, Severity, counted};
use crate::model::{Fix, Item};
use crate::solver::Verdict;
use crate::syntax::Span;

/// All the constraints that are reported can be removed together. The model must have a solution.
pub fn find(network: &Network<'_>, work: u64) -> Vec<Finding> {
    let known = &network.model.known;
    let (mut solver, switches) = network.switched(&known.iter().map(|item| &item.parts[..]).collect_vec());
    let mut in_force = switches.clone();
    let allowance = Allowance::new(&solver, work);
    let mut findings = Vec::new();
    let mut undecided = Vec::new();

    // From the end, so that of two equal constraints the later one is reported. Learned items come when the known
    // ones are settled. An item without parts tests the data, and may fail with other data.
    let order = (0..known.len()).rev().chain(known.len()..network.items.len());
    for (at, item) in
        order.map(|at| (at, network.items[at])).filter(|(_, it)| !it.is_declaration && !it.parts.is_empty())
    {
        let own = switches.get(at).copied();
        let mut verdict = Verdict::Unknown;
        let mut broken = Vec::new();
        if !allowance.is_spent(&solver) {
            broken.push(any_broken(&mut solver, &item.parts));
            let others = in_force.iter().copied().filter(|&switch| Some(switch) != own);
            verdict = allowance.solve(&mut solver, &others.chain(broken.clone()).collect_vec(), work / 10);
        }
        match verdict {
            Verdict::Found(_) => {}
            Verdict::Unknown => undecided.extend(own.map(|_| item.place)),
            Verdict::Impossible(mut core) => {
                in_force.retain(|&switch| Some(switch) != own);
                core.retain(|condition| !broken.contains(condition));
                // A short list of reasons is worth tidying. Nobody reads a long one.
                if core.len() <= 8 {
                    core = solver.shrink(&core, &broken, 100).conditions;
                }
                let reasons = switches.iter().zip(known).filter(|(switch, _)| core.contains(switch));
                findings.push(redundant(network, item, &reasons.map(|(_, reason)| reason).collect_vec()));
            }
        }
        broken.into_iter().for_each(|condition| solver.require_any(&[!condition]));
    }
    if let Some(&first) = undecided.iter().min() {
        let subject = match undecided.len() - 1 {
            0 => "this constraint is".to_owned(),
            more => format!("this constraint and {} are", counted(more, "other")),
        };
        let finding = Finding::undecided(first, &format!("whether {subject} redundant"));
        findings.push(Finding { severity: Severity::Warning, ..finding });
    }
    findings
}

fn redundant(network: &Network<'_>, item: &Item, reasons: &[&Item]) -> Finding {
    let title = match reasons.len() {
        0 => "this constraint is redundant: it always holds".to_owned(),
        count => format!("this constraint is redundant: it follows from {}", counted(count, "other")),
    };
    let text = &network.model.sources.file(item.place.file).text;
    let title_of_fix = "Remove the redundant constraint".to_owned();
    Finding {
        related: reasons.iter().map(|reason| (reason.place, "it follows from this".to_owned())).collect(),
        fix: Some(Fix { title: title_of_fix, span: with_its_line(text, item.place.span), text: String::new() }),
        ..Finding::new(Code::Redundant, item.place, title)
    }
}

/// `span` with the blanks after it, or its whole lines when they hold nothing else.
fn with_its_line(text: &str, span: Span) -> Span {
    const BLANKS: [char; 2] = [' ', '\t'];
    let before = text[..span.start].trim_end_matches(BLANKS);
    let after = text[span.end..].trim_start_matches(BLANKS);
    let next_line = ["\r\n", "\n", "\r"].into_iter().find_map(|end| after.strip_prefix(end));
    match next_line {
        Some(rest) if before.is_empty() || before.ends_with(['\n', '\r']) => {
            Span::new(before.len(), text.len() - rest.len())
        }
        Some(_) => Span::new(before.len(), text.len() - after.len()),
        None => Span::new(span.start, text.len() - after.len()),
    }
}
