//! `quacq check --solutions`: what a plan breaks, in the plan's own words.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;

use crate::basis::Sketch;
use crate::check::plans::{self, Breach, Cause};
use crate::check::{self, Code, Finding, counted};
use crate::cli::report::Report;
use crate::cli::say;
use crate::model::{Model, Place};
use crate::session::solutions::{self, Solution};

/// The most breaches that one finding lists, and the most cells that one breach does.
const LISTED_BREACHES: usize = 20;
const LISTED_CELLS: usize = 12;

pub fn check(paths: &[PathBuf], model: &Arc<Sketch>, options: check::Options) -> Vec<Report> {
    let solutions = match solutions::read(paths, model) {
        Ok(solutions) => solutions,
        Err(error) => {
            let sheet = error.place.sheet.as_ref().map(|name| format!("in sheet {name}, ")).unwrap_or_default();
            let line = error.place.line.max(1);
            return vec![Report::on_line(Code::Unreadable, &error.place.path, line, sheet + &error.message)];
        }
    };
    solutions.notes.iter().for_each(say);
    let all = solutions.all().collect_vec();
    let by_model = all.iter().copied().into_group_map_by(|solution| Arc::as_ptr(&solution.model));
    let mut breaches: Vec<(&Solution, Breach)> = Vec::new();
    for group in all.iter().map(|solution| Arc::as_ptr(&solution.model)).unique().map(|model| &by_model[&model]) {
        let found = plans::test(&group[0].model, group.iter().map(|solution| &solution.example), options);
        breaches.extend(found.into_iter().map(|breach| (group[breach.plan], breach)));
    }
    let failing = breaches.iter().unique_by(|(solution, _)| std::ptr::from_ref(*solution)).count();
    say(format!("Tested {}: {} in order", counted(all.len(), "solution"), all.len() - failing));

    let kind = |breach: &Breach| (breach.place, matches!(breach.cause, Cause::Undecided));
    breaches.sort_by_key(|(_, breach)| kind(breach));
    breaches.chunk_by(|one, next| kind(&one.1) == kind(&next.1)).flat_map(|same| report(model, same)).collect()
}

/// `breaches` are about one place, and in order of their solutions.
fn report(model: &Model, breaches: &[(&Solution, Breach)]) -> Option<Report> {
    let (first, Breach { place, cause, .. }) = breaches.first()?;
    let subject = match breaches.iter().dedup_by(|one, next| std::ptr::eq(one.0, next.0)).count() {
        1 => first.label.to_string(),
        count => counted(count, "solution"),
    };
    // A declaration's own demands on other data may lie in that data.
    let place = if (place.file.0 as usize) < model.sources.files.len() { *place } else { Place::default() };
    let mut finding = match cause {
        Cause::Undecided => Finding::undecided(place, &format!("whether {subject} can be completed")),
        _ => Finding::new(Code::RejectsSolution, place, format!("this constraint rejects {subject}")),
    };
    let unlisted = breaches.len().saturating_sub(LISTED_BREACHES);
    finding.notes.extend((unlisted > 0).then(|| format!("and {unlisted} more")));
    let report = Report::all(&model.sources, Path::new(""), vec![finding]).pop()?;
    Some(breaches.iter().take(LISTED_BREACHES).fold(report, |report, (solution, breach)| {
        let (line, words) = words(solution, breach);
        report.and_line(&solution.label.path, line.max(1), words)
    }))
}

/// `in Week 2, the count of night is 2, and must be at most 1. Ana, Mon: N (B3); Ana, Tue: N (C3)`
fn words(solution: &Solution, breach: &Breach) -> (usize, String) {
    let cells = breach.culprits.iter().map(|&var| solution.words_for(var)).collect_vec();
    let line = cells.iter().map(|&(line, _)| line).min().unwrap_or(solution.label.line);
    let more = (cells.len() > LISTED_CELLS).then(|| format!("and {} more", cells.len() - LISTED_CELLS));
    let cells = cells.into_iter().take(LISTED_CELLS).map(|(_, words)| words).chain(more).join("; ");
    let cause = match &breach.cause {
        Cause::Broken(Some(figure)) => Some(figure.clone()),
        Cause::Broken(None) => cells.is_empty().then(|| "no values can keep it".to_owned()),
        Cause::NoCompletion => Some("the values that are left open cannot all be filled in".to_owned()),
        Cause::Undecided => Some("some values are left open".to_owned()),
    };
    let name = solution.label.sheet.iter().chain(&solution.label.title).dedup().map(|name| format!("in {name}, "));
    (line, name.collect::<String>() + &cause.into_iter().chain([cells]).filter(|it| !it.is_empty()).join(". "))
}
