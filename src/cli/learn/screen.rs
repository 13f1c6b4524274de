//! What a person sees. It all goes to standard error, and scrolls, so that earlier questions stay in view.

use std::fmt::Display;
use std::io::Write;

use crossterm::style::Stylize;
use itertools::Itertools;

use super::summary;
use crate::cli::count;
use crate::files::printable;
use crate::learn::Purpose;
use crate::session::layout::{self, Layout, Role};
use crate::session::{Asked, State};

/// The most lines of a list that is only for information.
const LISTED: usize = 8;

pub const HELP: &str = "\
  y  Yes: nothing shown here is wrong, or the rule always holds
  n  No: something shown is wrong, or the rule has an exception
  v  No, and name the variables at fault
  c  No, and type a constraint that is broken
  a  No, and type all the constraints that are broken
  s  Skip: you don't know
  u  Undo the last answer
  l  List the learned items, to see why one is there or to retract it
  q  Quit; the next run goes on from here";

fn write(styled: impl Display) {
    let _ = anstream::stderr().write_all(styled.to_string().as_bytes());
}

pub fn width() -> usize {
    // Asking a terminal that is not there would start another program.
    let columns =
        crossterm::terminal::window_size().ok().map(|size| usize::from(size.columns)).filter(|&columns| columns > 0);
    columns.map_or(layout::WIDTH, |columns| columns.saturating_sub(4).max(20))
}

pub fn blank_line() {
    write("\n");
}

pub fn text(text: impl Display) {
    write(format_args!("{}\n", printable(&text.to_string())));
}

pub fn echo(text: &str) {
    write(printable(text));
}

pub fn move_left(columns: usize) {
    let _ = std::io::stderr().write_all("\u{8}".repeat(columns).as_bytes());
}

pub fn warn(message: impl Display) {
    write(format_args!("{} {}\n", "warning:".yellow().bold(), printable(&message.to_string())));
}

pub fn refuse(reason: impl Display) {
    write(format_args!("{} {}\n", "Not done:".red().bold(), printable(&reason.to_string())));
}

pub fn paused(error: &str) {
    write(format_args!("{} {}\n", "Paused until the model is mended:".yellow().bold(), printable(error)));
}

/// Each choice is a key and what it does.
pub fn choices(choices: &[(&str, &str)]) {
    let listed = choices.iter().map(|&(key, action)| format!("{} {action}", key.bold().cyan())).join("  ");
    write(format_args!("{listed} {} ", ">".bold()));
}

pub fn prompt(words: &str) {
    write(format_args!("{words} {} ", ">".bold()));
}

/// Items that came or went.
pub fn items(verb: &str, bodies: &[&String]) {
    let label = if verb == "learned" { verb.green().bold() } else { verb.yellow().bold() };
    for body in bodies.iter().take(LISTED) {
        write(format_args!("{label} {}\n", printable(&body.replace('\r', ""))));
    }
    if bodies.len() > LISTED {
        text(format_args!("and {} more", bodies.len() - LISTED));
    }
}

pub fn question(state: &State, asked: &Asked, is_first_of_its_kind: bool) {
    let progress = state.progress;
    let status = match asked.purpose {
        Purpose::Review => "a review of the result".to_owned(),
        Purpose::Learn | Purpose::Carried => {
            format!("{} of {} still open", progress.open, count(progress.candidates, "candidate"))
        }
        Purpose::SpotCheck => "a spot check of the result".to_owned(),
        Purpose::Recheck => "asked again".to_owned(),
    };
    let title = format!("Question {}", progress.answers + 1);
    write(format_args!(
        "\n{}  {}\n",
        title.bold(),
        format!("{status}, {}", count(state.learned.len(), "learned item")).dim()
    ));
    if let Some(conflict) = &asked.conflict {
        write(format_args!("{}\n", printable(&summary::conflict(&state.model, conflict)).yellow()));
    }
    let layout = Layout::new(&state.model, &asked.question, width());
    let hint = if is_first_of_its_kind { format!("\n{}", layout.hint.dim()) } else { String::new() };
    write(format_args!("{}{hint}\n\n{}\n", layout.heading.bold(), drawing(&layout)));
}

fn drawing(layout: &Layout) -> String {
    let mut marks = layout.marks.iter().peekable();
    let mut drawn = String::new();
    for (number, line) in layout.lines.iter().enumerate() {
        drawn += "  ";
        let mut done = 0;
        while let Some(mark) = marks.next_if(|mark| mark.line == number) {
            let part = printable(&line[mark.start..mark.end]);
            let styled = match mark.role {
                Role::Value => part.bold().cyan(),
                Role::Empty | Role::Label => part.dim(),
                Role::Title => part.stylize(),
                Role::Code => part.cyan(),
            };
            drawn += &format!("{}{styled}", printable(&line[done..mark.start]));
            done = mark.end;
        }
        drawn += &printable(&line[done..]);
        drawn += "\n";
    }
    drawn
}
