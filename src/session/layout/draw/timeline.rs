//! Start times with durations, as bars, and under them what the tasks use at each moment.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::data::Data;
use super::{Canvas, MOST_GROUPS, Shown, colour, names};
use crate::model::{Kind, Value, VarId};
use crate::session::layout::picture::{Heading, Picture, PictureKind, Piece, text_cell};

struct Task<'a> {
    var: VarId,
    indices: &'a [Value],
    span: [Value; 2],
}

/// `None` unless the array holds start times, and the model has their durations.
pub fn draw(canvas: &Canvas<'_>, shown: &Shown<'_>) -> Option<Picture> {
    let (array, times) = (shown.array, canvas.value_axis(shown));
    if times.kind != Kind::Int || !names::suggests(&array.name, names::START) {
        return None;
    }
    let of_tasks = canvas.data.iter().filter(|data| data.has_dimensions(&array.dimensions)).collect_vec();
    let is_duration =
        |data: &&Data<'_>| data.kind == Kind::Int && !data.is_defined() && names::suggests(data.name, names::DURATION);
    // `release_time` may come before `duration`, so the plainest word decides.
    let plainness = |data: &&Data<'_>| names::DURATION.iter().position(|word| names::words(data.name) == [*word]);
    let durations =
        of_tasks.iter().copied().filter(is_duration).min_by_key(|data| plainness(data).unwrap_or(usize::MAX))?;
    let task = |&var: &VarId| {
        let (start, indices) = (canvas.example.get(var)?, canvas.indices(var));
        let end = start.checked_add(durations.value(indices).filter(|&duration| duration >= 0)?)?;
        Some(Task { var, indices, span: [start, end] })
    };
    let tasks: Vec<Task<'_>> = shown.vars.iter().map(task).collect::<Option<_>>()?;
    durations.is_drawn.set(true);

    let earliest = tasks.iter().map(|task| task.span[0]).min()?;
    let latest = tasks.iter().map(|task| task.span[1]).max()?.max(earliest.checked_add(1)?);
    let from =
        if times.low.abs_diff(earliest) <= latest.abs_diff(earliest) { times.low.min(earliest) } else { earliest };
    let scale = Heading { scale: Some([from, latest]), ..Heading::default() };
    let others = of_tasks.into_iter().filter(|data| data.name != durations.name).collect_vec();
    let resource = others.iter().copied().find(|data| is_resource(data, &tasks));

    let title = array.dimensions.iter().filter_map(names::noun).join(", ");
    let columns = vec![Heading::new(&array.name, &array.name), Heading::aside("end"), scale];
    let mut picture = Picture::new(PictureKind::Timeline, title, columns);
    for task in &tasks {
        let name =
            array.dimensions.iter().zip(task.indices).map(|(axis, &index)| canvas.long_label(axis, index)).join(" ");
        let colour = Some(resource.and_then(|data| data.value(task.indices)).map_or(0, colour));
        let bar = Piece { span: Some(task.span), colour, ..Piece::default() };
        picture.add_row(
            Heading::new(&name, &name),
            [vec![canvas.piece(task.var)], text_cell(Some(task.span[1])), vec![bar]],
        );
    }
    for data in &others {
        data.is_drawn.set(true);
        let texts = tasks.iter().map(|task| data.text(task.indices)).collect_vec();
        if texts.iter().any(Option::is_some) {
            picture.add_column(Heading::aside(data.name), texts.into_iter().map(text_cell));
        }
    }
    if tasks.len() > 1 {
        add_use(canvas, &mut picture, shown, &tasks, &others, resource);
    }
    Some(picture)
}

/// Whether the data names what each task runs on.
fn is_resource(data: &Data<'_>, tasks: &[Task<'_>]) -> bool {
    let is_name = matches!(data.kind, Kind::Enum(_)) || names::suggests(data.name, names::IDENTITY);
    let count = tasks.iter().filter_map(|task| data.value(task.indices)).unique().count();
    is_name && (1..=MOST_GROUPS as usize).contains(&count)
}

fn add_use(
    canvas: &Canvas<'_>,
    picture: &mut Picture,
    shown: &Shown<'_>,
    tasks: &[Task<'_>],
    others: &[&Data<'_>],
    resource: Option<&Data<'_>>,
) {
    let mut rows = Vec::new();
    if let Some(data) = resource {
        for which in tasks.iter().filter_map(|task| data.value(task.indices)).sorted().dedup() {
            let label = super::data::label(canvas.model, data.kind, which);
            let name = if data.kind == Kind::Int { format!("{} {label}", data.name) } else { label };
            rows.push((name, steps(tasks, colour(which), |task| Some((data.value(task.indices)? == which).into()))));
        }
    }
    let is_usage = |data: &Data<'_>| data.is_amount() && names::suggests(data.name, names::USAGE);
    for data in others.iter().filter(|data| is_usage(data)) {
        rows.push((data.name.to_owned(), steps(tasks, 2, |task| data.value(task.indices))));
    }
    if let [axis] = &shown.array.dimensions[..] {
        for column in canvas.across(axis).iter().filter(|column| is_usage(column.data)) {
            rows.push((column.name.clone(), steps(tasks, 2, |task| column.value(task.indices[0]))));
        }
    }
    if !rows.is_empty() {
        picture.add_caption("in use at the same time");
    }
    for (name, steps) in rows {
        picture.add_row(Heading::aside(name), [Vec::new(), Vec::new(), steps]);
    }
}

/// The stretches of time in which the tasks use a constant amount above 0.
fn steps(tasks: &[Task<'_>], colour: usize, amount: impl Fn(&Task<'_>) -> Option<Value>) -> Vec<Piece> {
    let mut changes = BTreeMap::<Value, i128>::new();
    for task in tasks {
        let amount = i128::from(amount(task).unwrap_or(0));
        *changes.entry(task.span[0]).or_default() += amount;
        *changes.entry(task.span[1]).or_default() -= amount;
    }
    changes.retain(|_, change| *change != 0);
    let mut level = 0;
    let stretches = changes.into_iter().tuple_windows().filter_map(|((start, change), (end, _))| {
        level += change;
        (level > 0).then(|| Piece { span: Some([start, end]), colour: Some(colour), ..Piece::plain(level.to_string()) })
    });
    stretches.collect()
}
