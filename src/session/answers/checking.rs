//! Tests a model against its answers, each on the instance that it was given for.

use std::cell::LazyCell;
use std::path::Path;

use itertools::Itertools;

use super::reading::has_other_data;
use super::{Answers, OtherData, store};
use crate::basis::Sketch;
use crate::check::{self, AnswerNote, Code, Finding, Options, Severity, counted};
use crate::model::{Model, Place};
use crate::session::instance::{Instance, Misfit, with_data};
use crate::solver::Stop;
use crate::syntax::ast::ItemKind;

const DISAGREEMENTS: [Code; 4] =
    [Code::RejectsAccepted, Code::AllowsRejected, Code::LacksRule, Code::StatesRefusedRule];
/// A run fits the model to one instance, and may undo what another needs. So none is advised here.
const HELP: &str = "the answers are for several sets of data, so write the rule in terms of the data";
/// The most names, and the longest value, that say which data is meant.
const NAMES_SHOWN: usize = 3;
const LONGEST_VALUE: usize = 32;

/// [`check::deep`] on the present instance, and what the answers for other data find wrong.
pub fn check(model: &Sketch, answers: &Answers, options: Options, stop: &Stop) -> Vec<Finding> {
    let mut findings = check::deep(model, &answers.records, &answers.lines, options, stop);
    // The built-in rules are written in the model's names, so a run that adds one does no harm.
    let is_harmless = |code| model.uses_common() && matches!(code, Code::AllowsRejected | Code::LacksRule);
    for finding in findings.iter_mut().filter(|it| DISAGREEMENTS.contains(&it.code) && !is_harmless(it.code)) {
        if !answers.other_data.is_empty() {
            finding.help = Some(HELP.to_owned());
        }
    }
    let elsewhere = on_other_data(model, answers, options, stop, |found| {
        // A constraint that changes nothing here may be needed there.
        let is_found = |own: &Finding| found.iter().any(|it| (it.code, it.place) == (own.code, own.place));
        findings.retain(|own| own.code != Code::Redundant || is_found(own));
    });
    findings.extend(elsewhere);
    findings
}

/// A warning for the end of a run, if its result is wrong for other data that has answers.
pub fn warning_on_other_data(path: &Path, model: &Sketch) -> Option<String> {
    let text = store::peek(path).ok().filter(|text| has_other_data(text, model))?;
    let options = Options { effort: 1, ..Options::default() };
    let findings = on_other_data(model, &super::parse(&text, model).ok()?, options, &Stop::default(), |_| {});
    findings
        .iter()
        .any(|finding| finding.severity == Severity::Error)
        .then(|| "the result fits this data, but not other data that has answers; `quacq check` shows where".to_owned())
}

/// `observe` gets all that is found on each instance.
fn on_other_data(
    model: &Model,
    answers: &Answers,
    options: Options,
    stop: &Stop,
    mut observe: impl FnMut(&[Finding]),
) -> Vec<Finding> {
    let present = LazyCell::new(|| Instance::of(model));
    let mut findings = Vec::new();
    for other in answers.other_data.iter().take_while(|_| !stop.is_raised()) {
        let changed = other.instance.differences(&present).collect_vec();
        let built = with_data(&model.sources, other.data());
        let found = match built.as_ref().map(|it| (it, other.answers(it))) {
            Ok((model, Some(own))) => {
                let found = check::deep(model, &own.records, &own.lines, Options { complete: false, ..options }, stop);
                observe(&found);
                found.into_iter().filter(|finding| DISAGREEMENTS.contains(&finding.code)).collect()
            }
            Err(misfit) if let Some(item) = model.learned.iter().find(|item| holds(item.place, misfit.place)) => {
                let finding = Finding::new(Code::OneInstance, item.place, "this item has no meaning");
                vec![Finding { notes: vec![misfit.to_string()], ..finding }]
            }
            _ => {
                findings.push(untested(model, other, &changed, built.err()));
                continue;
            }
        };
        // Values that the model's own text once had are history, while a data file may be used again any day.
        let is_history = !changed.iter().any(|name| is_in_a_data_file(model, name));
        let severity = if is_history { Severity::Warning } else { Severity::Error };
        for finding in found {
            let title = format!("with {}, {}", in_words(other, &changed), finding.title);
            let help = format!("{HELP}; or, if that data is of no more use, {}", how_to_forget(other));
            findings.push(Finding { severity, title, ..finding }.with_help(help));
        }
    }
    // What a declaration demands of the other data lies in no file.
    let is_placed = |place: &Place| (place.file.0 as usize) < model.sources.files.len();
    for finding in &mut findings {
        finding.related.retain(|(place, _)| is_placed(place));
        finding.place = Some(finding.place).filter(is_placed).unwrap_or_default();
    }
    findings
}

fn holds(outer: Place, inner: Place) -> bool {
    outer.file == inner.file && outer.span.range().contains(&inner.span.start)
}

fn untested(model: &Model, other: &OtherData, changed: &[&String], error: Option<Misfit>) -> Finding {
    let count = counted(other.lines().count(), "answer");
    let title =
        format!("{count} set aside and not tested: the model no longer works with {}", in_words(other, changed));
    let first = AnswerNote { line: other.lines().next(), text: "the first of them".to_owned() };
    let place = model.arrays.first().map(|array| array.place).unwrap_or_default();
    Finding {
        answers: vec![first],
        notes: error.iter().map(Misfit::to_string).collect(),
        ..Finding::new(Code::SetAside, place, title)
    }
}

fn is_in_a_data_file(model: &Model, name: &str) -> bool {
    let files = model.sources.files.iter().skip(1);
    let mut items = files.flat_map(|file| &file.parsed.tree.items);
    items.any(|item| matches!(&item.kind, ItemKind::Assignment(assignment) if assignment.name.text == name))
}

/// ``other data (`n = 8`, another `demand`)``
fn in_words(other: &OtherData, changed: &[&String]) -> String {
    let shown = changed.iter().take(NAMES_SHOWN).map(|&name| match other.data().get(name) {
        Some(value) if value.len() <= LONGEST_VALUE => format!("`{name} = {value}`"),
        Some(_) => format!("another `{name}`"),
        None => format!("`{name}` over {}", other.instance.variables[name].indices),
    });
    format!("other data ({})", shown.chain((changed.len() > NAMES_SHOWN).then(|| "…".to_owned())).join(", "))
}

fn how_to_forget(other: &OtherData) -> String {
    format!("delete the answers that have \"instance\":\"{}\"", other.id)
}
