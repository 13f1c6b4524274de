//! Constraints that change nothing.
//!
//! Only `constraint` items count as reasons. What a user knew is not made redundant by what was learned on top of it,
//! and `learned` items may overlap where that makes them easier to read.

use itertools::Itertools;

use super::nearby::Nearby;
use super::network::{Allowance, Network, any_broken};
use super::{Code, Finding, Severity, counted};
use crate::model::{Fix, Item, Value};
use crate::solver::{Condition, Solver, Verdict};
use crate::syntax::Span;

/// All the constraints that are reported can be removed together.
pub fn find(network: &Network<'_>, solution: Vec<Value>, work: u64) -> Vec<Finding> {
    let known = network.model.known.len();
    let nearby = Nearby::new(network.model, solution);
    // From the end, so that of two equal constraints the later one is reported. Learned items come when the known
    // ones are settled. An item without parts tests the data, and may fail with other data.
    let order = (0..known).rev().chain(known..network.items.len()).take_while(|_| !network.stop.is_raised());
    let is_doubtful = |&at: &usize| {
        let item = network.items[at];
        !item.is_declaration && !item.is_optional && !item.parts.is_empty() && !nearby.breaks_alone(at, item)
    };
    let mut open = order.filter(is_doubtful).collect_vec();
    if open.is_empty() {
        return Vec::new();
    }

    let mut search = Search::new(network, work);
    // The easy ones first, and then the hard ones share what is left. A learned item is not worth that.
    open.retain(|&at| !search.decide(at, work / 50) && at < known);
    let mut waiting = open.len() as u64;
    open.retain(|&at| {
        let share = search.allowance.left(&search.solver) / waiting;
        waiting -= 1;
        !search.decide(at, share)
    });

    let undecided = open.iter().map(|&at| network.items[at].place).collect_vec();
    let mut findings = search.findings;
    if let Some(&first) = undecided.iter().min() {
        let subject = match undecided.len() - 1 {
            0 => "this constraint is".to_owned(),
            more => format!("this constraint and {} are", counted(more, "other")),
        };
        let finding = Finding::undecided(first, &format!("whether {subject} redundant"));
        findings.push(Finding { severity: Severity::Note, ..finding });
    }
    findings
}

struct Search<'n> {
    network: &'n Network<'n>,
    solver: Solver,
    allowance: Allowance,
    /// One for each known item, until it is found redundant. An optional one is no reason for another.
    switches: Vec<Option<Condition>>,
    findings: Vec<Finding>,
}

impl<'n> Search<'n> {
    fn new(network: &'n Network<'n>, work: u64) -> Self {
        let (mut solver, known) = (network.solver(), &network.model.known);
        let switches = known.iter().map(|item| (!item.is_optional).then(|| solver.selector())).collect_vec();
        solver.require_items_if(switches.iter().zip(known).filter_map(|(switch, item)| Some(((*switch)?, item))));
        Self { network, allowance: Allowance::new(&solver, work), solver, switches, findings: Vec::new() }
    }

    /// Whether `share` was enough to tell if the item with index `at` is redundant.
    fn decide(&mut self, at: usize, share: u64) -> bool {
        if self.allowance.left(&self.solver) == 0 {
            return false;
        }
        let items = &self.network.items;
        let broken = any_broken(&mut self.solver, &items[at].parts);
        let others = self.switches.iter().enumerate().filter_map(|(other, &switch)| switch.filter(|_| other != at));
        let verdict = self.allowance.solve(&mut self.solver, &others.chain([broken]).collect_vec(), share);
        if let Verdict::Impossible(core) = &verdict {
            let mut core = core.iter().copied().filter(|&condition| condition != broken).collect_vec();
            // A short list of reasons is worth tidying. Nobody reads a long one.
            if core.len() <= 8 {
                core = self.solver.shrink(&core, &[broken], 100).conditions;
            }
            let reasons = self.switches.iter().positions(|switch| switch.is_some_and(|it| core.contains(&it)));
            self.findings.push(redundant(self.network, items[at], &reasons.map(|it| items[it]).collect_vec()));
            self.switches.get_mut(at).map(Option::take);
        }
        self.solver.require_any(&[!broken]);
        verdict != Verdict::Unknown
    }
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
