//! `quacq suggest`

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;

use clap::ValueHint;
use itertools::Itertools;
use serde_json::json;

use super::{Exit, Failure, Outcome, count, load, say};
use crate::files::printable;
use crate::learn::{self, Suggestion};
use crate::session::plain;
use crate::session::solutions::{self, Solution};
use crate::solver::Stop;

#[derive(clap::Args)]
pub struct Args {
    /// The model that the solutions are for
    #[arg(value_hint = ValueHint::FilePath)]
    model: PathBuf,
    #[command(flatten)]
    data: load::Data,
    /// A file or folder of past solutions; may be repeated
    #[arg(long, value_name = "FILE", value_hint = ValueHint::AnyPath, required = true)]
    solutions: Vec<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Outcome {
    let model = load::model(&args.model, &args.data.data)?;
    let read = solutions::read(&args.solutions, &model).map_err(|error| Failure::Message(error.to_string()))?;
    read.notes.iter().for_each(say);
    // Rules are ranked on the data that has the most solutions, and have to hold on the rest too.
    let instances = read.all().into_group_map_by(|solution| Arc::as_ptr(&solution.model));
    let own =
        read.all().map(|solution| &instances[&Arc::as_ptr(&solution.model)]).min_by_key(|it| usize::MAX - it.len());
    let own = own.cloned().unwrap_or_default();
    let base = own.first().map_or(&model, |solution| &solution.model);
    let others = read.all().filter(|solution| !Arc::ptr_eq(&solution.model, base)).collect_vec();
    let holds_elsewhere = |text: &str| others.iter().all(|solution| keeps(solution, text));
    let examples = own.iter().map(|solution| solution.example.clone()).collect_vec();
    let suggestions = learn::suggest(base, &examples, &holds_elsewhere, &Stop::default());

    let total = own.len() + others.len();
    let exceptions =
        |suggestion: &Suggestion| suggestion.exceptions.iter().map(|&at| own[at].label.to_string()).collect_vec();
    let texts = suggestions.iter().map(|suggestion| suggestion.rule.text.clone()).collect_vec();
    let includes = plain::missing_includes(&model, &texts);
    let mut out = io::stdout().lock();
    if args.json {
        let rule = |it: &Suggestion| {
            let excluded = (f64::from(it.excluded) * 100.0).round() / 100.0;
            json!({"text": it.rule.text, "words": it.rule.words, "exceptions": exceptions(it), "excluded": excluded})
        };
        writeln!(
            out,
            "{}",
            json!({"solutions": total, "includes": includes, "rules": suggestions.iter().map(rule).collect_vec()})
        )?;
        return Ok(Exit::Done);
    }
    includes.iter().try_for_each(|file| writeln!(out, "include \"{file}\";"))?;
    for suggestion in &suggestions {
        let kept = match &exceptions(suggestion)[..] {
            [] if total == 1 => "The solution keeps it".to_owned(),
            [] => format!("All {total} solutions keep it"),
            broken => format!("{} of {total} solutions keep it, but not {}", total - broken.len(), broken.join(" or ")),
        };
        let evidence =
            format!("{kept}. It rules out {:.0}% of what the rules above allow.", 100.0 * suggestion.excluded);
        let sentence = (!suggestion.rule.words.is_empty()).then(|| format!("{}.", suggestion.rule.words));
        writeln!(out)?;
        for comment in sentence.into_iter().chain([evidence]) {
            textwrap::wrap(&printable(&comment), 118).iter().try_for_each(|line| writeln!(out, "% {line}"))?;
        }
        writeln!(out, "constraint {};", suggestion.rule.text)?;
    }
    match suggestions.len() {
        0 => say(format_args!(
            "No rule stands out from chance in {}. More solutions may show some.",
            count(total, "solution")
        )),
        found => say(format_args!(
            "{} from {}. They are guesses; to have them confirmed, run `quacq learn` with the same solutions.",
            count(found, "rule"),
            count(total, "solution")
        )),
    }
    Ok(Exit::Done)
}

/// A rule that means nothing with the solution's data is not kept.
fn keeps(solution: &Solution, rule: &str) -> bool {
    solution.model.ground(rule).is_ok_and(|parts| !parts.iter().any(|part| solution.example.breaks(part)))
}
