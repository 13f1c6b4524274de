//! `quacq solve`.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use itertools::Itertools;
use serde_json::Value as Json;
use unicode_width::UnicodeWidthStr;

use super::{Exit, Failure, Outcome, load, say};
use crate::check::counted;
use crate::files::printable;
use crate::model::{Dimension, Model, Value};
use crate::solver::{Solutions, TooLarge};

#[derive(clap::Args)]
pub struct Args {
    /// The model
    model: PathBuf,
    /// Print up to this many solutions
    #[arg(short = 'n', value_name = "N", default_value = "1")]
    count: NonZeroUsize,
    /// Print every solution
    #[arg(long, conflicts_with = "count")]
    all: bool,
    /// Print each solution as a JSON object on one line
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    data: load::Data,
}

pub fn run(args: Args) -> Outcome {
    let model = load::model(&args.model, &args.data.data)?;
    if model.objective.is_some() {
        say("note: `quacq solve` ignores the objective; to optimise, run MiniZinc on what `quacq export` prints");
    }
    let wanted = if args.all { usize::MAX } else { args.count.get() };
    let parts = model.known.iter().chain(&model.learned).flat_map(|item| &item.parts);
    let solutions = Solutions::new(model.variables.iter().map(|variable| variable.domain.clone()).collect(), parts);
    let mut out = io::stdout().lock();
    let mut printed = 0;
    for solution in solutions.take(wanted) {
        let values = solution.map_err(|TooLarge| {
            Failure::Message("the model is too large to solve here; run MiniZinc on what `quacq export` prints".into())
        })?;
        if args.json {
            writeln!(out, "{}", as_json(&model, &values))?;
        } else {
            let separator = if printed > 0 { "----------\n" } else { "" };
            write!(out, "{separator}{}", printable(&as_assignments(&model, &values)))?;
        }
        printed += 1;
    }
    if printed == 0 {
        say("The model has no solution. `quacq check` shows why.");
        return Ok(Exit::Findings);
    }
    if printed < wanted {
        say(format_args!("{} in all", counted(printed, "solution")));
    }
    Ok(Exit::Done)
}

fn as_json(model: &Model, values: &[Value]) -> Json {
    let pairs = model.variables.iter().zip(values);
    pairs.map(|(variable, &value)| (&variable.name[..], model.value_to_json(variable.kind, value))).collect()
}

/// As in a data file, in order of declaration. Defined variables are in it too.
fn as_assignments(model: &Model, values: &[Value]) -> String {
    let by_array = model.variables.iter().zip(values).into_group_map_by(|(variable, _)| variable.array);
    let chosen = model.arrays.iter().enumerate().map(|(at, array)| {
        let cells = by_array.get(&at).into_iter().flatten().map(|&(it, &value)| model.value_text(it.kind, value));
        (array.place, &array.name, literal(model, &array.dimensions, &cells.collect_vec()))
    });
    let defined = model.defined.iter().map(|defined| {
        let cells = defined.entries.iter().map(|(_, term)| term.value(&|var| values[var.index()]).unwrap_or_default());
        let cells = cells.map(|value| model.value_text(defined.kind, value));
        (defined.place, &defined.name, literal(model, &defined.dimensions, &cells.collect_vec()))
    });
    chosen.chain(defined).sorted().map(|(_, name, literal)| format!("{name} = {literal};\n")).collect()
}

fn literal(model: &Model, dimensions: &[Dimension], cells: &[String]) -> String {
    let width = cells.iter().map(|cell| cell.width()).max().unwrap_or(0);
    let rows = |columns: &Dimension| {
        let padded = |cell: &String| " ".repeat(width - cell.width()) + cell;
        cells.chunks(columns.high.abs_diff(columns.low) as usize + 1).map(move |row| row.iter().map(padded).join(", "))
    };
    let index_set = |dimension: &Dimension| {
        let [low, high] = [dimension.low, dimension.high].map(|end| model.value_text(dimension.kind, end));
        format!("{low}..{high}")
    };
    let starts_at_one = dimensions.iter().all(|dimension| dimension.low == 1);
    match dimensions {
        [] => cells.concat(),
        _ if cells.is_empty() => "[]".to_owned(),
        [_] if starts_at_one => format!("[{}]", cells.join(", ")),
        [_, columns] if starts_at_one => format!("[|\n  {} |]", rows(columns).join(" |\n  ")),
        [.., columns] => {
            let index_sets = dimensions.iter().map(index_set).join(", ");
            format!("array{}d({index_sets}, [\n  {}\n])", dimensions.len(), rows(columns).join(",\n  "))
        }
    }
}
