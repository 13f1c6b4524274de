//! What a person sees. It all goes to standard error, and scrolls, so that earlier questions stay in view.

use std::fmt::Display;
use std::io::Write;

use crossterm::style::{Color, StyledContent, Stylize};
use itertools::Itertools;

use super::summary;
use crate::files::printable;
use crate::session::layout::{self, COLOURS, Layout, Role, progress_words, purpose_words};
use crate::session::{Asked, State};

/// The most lines of a list that is only for information.
const LISTED: usize = 8;

/// For the values of an enum. All of them can be read on a light ground and on a dark one.
const PALETTE: [Color; COLOURS] = [
    Color::AnsiValue(33),
    Color::AnsiValue(35),
    Color::AnsiValue(166),
    Color::AnsiValue(135),
    Color::AnsiValue(37),
    Color::AnsiValue(136),
    Color::AnsiValue(168),
    Color::AnsiValue(244),
];

pub const HELP: &str = "\
  y  Yes: nothing shown here is wrong, or the rule always holds
  n  No: something shown is wrong, or the rule has an exception
  1  A digit begins a limit, or the numbers of the rules that hold
  v  No, and name the cells, rows, columns or groups at fault
  c  No, and type a constraint that is broken
  a  No, and type all the constraints that are broken; in a list: all hold
  s  Skip: you don't know
  u  Undo the last answer
  m  Show me a solution of the model so far, to say yes or no to
  l  List the rules so far, to see why one is there or to retract it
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

/// Wrapped to the screen, with `lead` before the first line and as much room before the others.
pub fn hanging(lead: &str, text: &str) -> String {
    let indent = " ".repeat(lead.len());
    let options = textwrap::Options::new(width() + 2).word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::fill(
        &printable(&text.replace('\r', "")),
        options.break_words(false).initial_indent(lead).subsequent_indent(&indent),
    )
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

/// A `learned` item after `lead`: its words if it has any, and its code.
pub fn rule(lead: StyledContent<&str>, state: &State, body: &str) {
    let indent = " ".repeat(lead.content().len());
    match layout::sentence_of(state, body) {
        Some(words) => {
            write(format_args!("{lead}{}\n", &hanging(&indent, words).trim_start()));
            write(format_args!("{}\n", hanging(&indent, &body.split_whitespace().join(" ")).dim()));
        }
        None => write(format_args!("{lead}{}\n", printable(&body.replace('\r', "")))),
    }
}

/// Items that came or went.
pub fn items(have_come: bool, state: &State, bodies: &[&String]) {
    let label = if have_come { "learned ".green().bold() } else { "removed ".yellow().bold() };
    bodies.iter().take(LISTED).for_each(|body| rule(label, state, body));
    if bodies.len() > LISTED {
        text(format_args!("and {} more", bodies.len() - LISTED));
    }
}

pub fn question(state: &State, asked: &Asked, layout: &Layout, shows_hint: bool) {
    let status =
        purpose_words(asked.purpose).map_or_else(|| progress_words(state.progress, state.learned.len()), str::to_owned);
    write(format_args!("\n{}  {}\n", format!("Question {}", state.progress.answers + 1).bold(), status.dim()));
    if let Some(conflict) = &asked.conflict {
        write(format_args!("{}\n", printable(&summary::conflict(&state.model, conflict)).yellow()));
    }
    write(format_args!("{}\n", hanging("", &layout.heading).bold()));
    if shows_hint {
        write(format_args!("{}\n", hanging("", &layout.hint).dim()));
    }
    write(format_args!("\n{}\n", drawing(layout)));
}

fn drawing(layout: &Layout) -> String {
    let mut marks = layout.marks.iter().peekable();
    let mut drawn = String::new();
    for (number, line) in layout.lines.iter().enumerate() {
        drawn += "  ";
        let mut done = 0;
        while let Some(mark) = marks.next_if(|mark| mark.line == number) {
            let part = printable(&line[mark.start..mark.end]);
            let colour = mark.colour.map_or(Color::Cyan, |colour| PALETTE[colour]);
            let styled = match mark.role {
                Role::Value => part.bold().with(colour),
                Role::Bar => part.with(colour),
                Role::Empty | Role::Label => part.dim(),
                Role::Title | Role::Row | Role::Column | Role::Data => part.stylize(),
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
