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
use crate::model::{Dimension, Memo, Model, Value, Variable, make};
use crate::solver::{Problem, Solutions, Stop, TooLarge, minimise};

const NO_SOLUTION: &str = "The model has no solution. `quacq check` shows why.";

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
    /// Print a solution that is best by the model's objective. Ctrl-C prints the best so far
    #[arg(long, conflicts_with_all = ["count", "all"])]
    best: bool,
    /// With --best, how long to go on after the first solution. A unit is roughly a second
    #[arg(long, value_name = "N", default_value_t = 20, requires = "best")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    effort: u32,
    /// Print each solution as a JSON object on one line
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    data: load::Data,
}

pub fn run(args: Args) -> Outcome {
    let model = load::model(&args.model, &args.data.data)?;
    if args.best {
        return print_best(&model, &args);
    }
    if model.objective.is_some() {
        say("note: `quacq solve` ignores the objective; `--best` optimises it");
    }
    let wanted = if args.all { usize::MAX } else { args.count.get() };
    let mut printed = 0;
    for solution in Solutions::new(Problem::of(&model)).take(wanted) {
        let separator = if printed > 0 && !args.json { "----------\n" } else { "" };
        write!(io::stdout(), "{separator}{}", text_of(&model, &solution.map_err(too_large)?, args.json))?;
        printed += 1;
    }
    if printed == 0 {
        say(NO_SOLUTION);
        return Ok(Exit::Findings);
    }
    if printed < wanted {
        say(format_args!("{} in all", counted(printed, "solution")));
    }
    Ok(Exit::Done)
}

fn print_best(model: &Model, args: &Args) -> Outcome {
    let Some(goal) = &model.goal else {
        return Err(Failure::Message(match model.objective {
            Some(_) => "the objective cannot be evaluated: it is undefined, or passes a limit".into(),
            None => "`--best` needs an objective, such as `solve minimize cost;`".into(),
        }));
    };
    let stop = Stop::default();
    let interrupt = stop.clone();
    // Without the handler, Ctrl-C just ends the command.
    let _ = ctrlc::set_handler(move || interrupt.raise());
    let cost = if goal.is_minimised { goal.term.clone() } else { make::negative(goal.term.clone()) };
    let effort = u64::from(args.effort) * 1_000_000;
    let Some(best) = minimise(&Problem::of(model), &cost, effort, &stop).map_err(too_large)? else {
        say(if stop.is_raised() { "Stopped before a solution was found." } else { NO_SOLUTION });
        return Ok(Exit::Findings);
    };
    io::stdout().write_all(text_of(model, &best.values, args.json).as_bytes())?;
    let reached = goal.term.value(&|var| best.values[var.index()]).unwrap_or_default();
    say(match (best.is_proved, stop.is_raised()) {
        (true, _) => format!("The objective is {reached}, which is optimal."),
        (false, true) => format!("The objective is {reached}: the best found, not proved optimal."),
        (false, false) => {
            format!(
                "The objective is {reached}: the best found, not proved optimal. A higher `--effort` looks further."
            )
        }
    });
    Ok(Exit::Done)
}

fn too_large(_: TooLarge) -> Failure {
    Failure::Message("the model is too large to solve here; run MiniZinc on what `quacq export` prints".into())
}

fn text_of(model: &Model, values: &[Value], is_json: bool) -> String {
    if is_json {
        format!("{}\n", as_json(model, values))
    } else {
        printable(&as_assignments(model, values)).to_string()
    }
}

fn as_json(model: &Model, values: &[Value]) -> Json {
    let pairs = model.variables.iter().zip(values).filter(|(variable, _)| !variable.is_hidden);
    pairs.map(|(variable, &value)| (&variable.name[..], model.value_to_json(variable.kind, value))).collect()
}

/// As in a data file, in order of declaration. Defined variables are in it too.
fn as_assignments(model: &Model, values: &[Value]) -> String {
    let by_array = model.variables.iter().zip(values).into_group_map_by(|(variable, _)| variable.array);
    let chosen = model.arrays.iter().enumerate().filter(|(_, array)| !array.is_hidden).map(|(at, array)| {
        let chosen = by_array.get(&at).map_or(&[][..], Vec::as_slice);
        if let Some((members, dimensions)) = array.dimensions.split_last().filter(|_| array.is_set) {
            let set = |row: &[(&Variable, &Value)]| {
                let held = (members.low..).zip(row).filter(|(_, (_, value))| **value != 0);
                format!("{{{}}}", held.map(|(member, _)| model.value_text(members.kind, member)).join(", "))
            };
            let count = dimensions.iter().map(|it| (it.high - it.low + 1).max(0) as usize).product();
            let sets = chosen.chunks(members.high.abs_diff(members.low) as usize + 1).map(set);
            return (
                array.place,
                &array.name,
                literal(model, dimensions, &sets.pad_using(count, |_| set(&[])).collect_vec()),
            );
        }
        let cells = chosen.iter().map(|&(it, &value)| model.value_text(it.kind, value));
        (array.place, &array.name, literal(model, &array.dimensions, &cells.collect_vec()))
    });
    let memo = Memo::default();
    let defined = model.defined.iter().map(|defined| {
        let cells = defined
            .entries
            .iter()
            .map(|(_, term)| term.value_with(&|var| values[var.index()], &memo).unwrap_or_default());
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
