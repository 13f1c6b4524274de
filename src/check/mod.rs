//! Findings about a model, with places and fixes. Asks nothing and writes nothing.

pub mod answers;
mod conflict;
mod finding;
mod lints;
mod nearby;
pub mod network;
pub mod plans;
mod redundant;
#[cfg(test)]
mod tests;

pub use finding::{AnswerNote, Code, Finding, Severity};

use crate::basis::Sketch;
use crate::learn::{self, Record};
use crate::model::Analysis;
use crate::solver::{Problem, Stop, Verdict};
use network::{Allowance, Network};

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The solver's budget for each kind of check, in millions of [`Solver::effort`](crate::solver::Solver::effort).
    pub effort: u32,
    /// A run is still working on the answers, so the model need not explain each no yet.
    pub is_running: bool,
    /// Open questions are a finding.
    pub complete: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { effort: 10, is_running: false, complete: false }
    }
}

impl Options {
    fn work(self) -> u64 {
        u64::from(self.effort) * 1_000_000
    }
}

/// Errors in the text, and the warnings that need no solver.
pub fn quick(analysis: &Analysis<Sketch>) -> Vec<Finding> {
    let mut findings: Vec<_> = analysis.problems.iter().map(Finding::from).collect();
    if let Some(model) = &analysis.model {
        findings.extend(model.remarks.iter().map(Finding::from));
        findings.extend(lints::unconstrained(model));
        findings.extend(lints::barren_entries(model));
    }
    findings
}

/// What the solver and the answers show. `lines[i]` is the line of `records[i]` in the answers file, if it has one.
///
/// After `stop` is raised the result is incomplete, and should be dropped.
pub fn deep(model: &Sketch, records: &[Record], lines: &[usize], options: Options, stop: &Stop) -> Vec<Finding> {
    let work = options.work();
    let network = Network::new(model, stop);
    let evidence = answers::Evidence::new(&network, records, lines);
    let mut findings = evidence.wrongly_rejected();

    // A random solution has the most neighbours, which saves effort later. A hard model needs the stronger encoding.
    let mut solver = network.solver();
    solver.require_items(network.items.iter().copied());
    let mut verdict = match evidence.solution() {
        Some(values) => Verdict::Found(values),
        None => Allowance::new(&solver, work).solve(&mut solver, &[], work / 10),
    };
    if verdict == Verdict::Unknown {
        solver = Problem::of(model).solver(stop.clone());
        verdict = Allowance::new(&solver, work).solve(&mut solver, &[], work - work / 10);
    }
    match verdict {
        Verdict::Found(solution) => {
            if !options.is_running {
                findings.extend(evidence.wrongly_allowed(&mut solver, work));
            }
            drop(solver);
            findings.extend(redundant::find(&network, solution, work / 3));
        }
        Verdict::Impossible(_) => findings.push(conflict::explain(&network, work)),
        Verdict::Unknown => {
            let finding = Finding::undecided(network.anchor(), "whether the model has a solution");
            let too_large = "it is too large for the solver; a whole solution in an `accept` item settles this";
            findings.push(if solver.has_given_up() { finding.with_help(too_large) } else { finding });
        }
    }
    if options.complete {
        findings.extend(open_questions(&network, records));
    }
    findings
}

fn open_questions(network: &Network<'_>, records: &[Record]) -> Option<Finding> {
    // A model with neither a `language` block nor answers is simply finished.
    if network.model.language.is_none() && records.is_empty() {
        return None;
    }
    match learn::conclude(network.model, records, network.stop).is_complete() {
        Some(true) => None,
        Some(false) => Some(
            Finding::new(Code::Incomplete, network.anchor(), "questions remain")
                .with_help("run `quacq learn` to answer them"),
        ),
        None => Some(
            Finding::undecided(network.anchor(), "whether questions remain")
                .with_help("run `quacq learn`, which asks about what it cannot prove"),
        ),
    }
}

/// `1 answer`, `2 answers`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first few of `count` things, and how many more there are.
fn abridged(things: impl Iterator<Item = String>, count: usize) -> String {
    const SHOWN: usize = 6;
    let mut shown: Vec<_> = things.take(SHOWN).collect();
    if count > SHOWN {
        shown.push(format!("and {} more", count - SHOWN));
    }
    shown.join(", ")
}
