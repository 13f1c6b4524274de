//! A line typed at a terminal, with completion and history.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;

use rustyline::completion::Completer;
use rustyline::config::{Behavior, CompletionType, Config};
use rustyline::history::MemHistory;
use rustyline::{Cmd, Context, Editor, KeyCode, KeyEvent, Modifiers};

use super::{POLL, interrupt};

/// How long an Esc waits for the rest of an arrow key's sequence.
const ESCAPE_PAUSE_MS: u16 = 100;

#[derive(Clone, Default)]
pub struct Request {
    pub prompt: String,
    /// The text that the line starts with.
    pub initial: String,
    /// What Tab completes to.
    pub words: Vec<String>,
    /// Earlier lines, oldest first.
    pub history: Vec<String>,
}

struct Words(Vec<String>);

impl Completer for Words {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<String>)> {
        let start = line[..cursor].trim_end_matches(|it: char| it.is_alphanumeric() || it == '_').len();
        Ok((start, self.0.iter().filter(|word| word.starts_with(&line[start..cursor])).cloned().collect()))
    }
}

impl rustyline::hint::Hinter for Words {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Words {}
impl rustyline::validate::Validator for Words {}
impl rustyline::Helper for Words {}

/// `None` when the user backs out, or the process is asked to end.
pub fn read(request: Request) -> Option<String> {
    let modes = Modes::now();
    let (sender, typed) = mpsc::channel();
    // The editor cannot be woken, so it gets a thread that the process can leave behind.
    thread::spawn(move || sender.send(edit(request)));
    while !interrupt::is_raised() {
        match typed.recv_timeout(POLL) {
            Err(RecvTimeoutError::Timeout) => {}
            outcome => return outcome.ok()?.ok(),
        }
    }
    modes.restore();
    None
}

fn edit(Request { prompt, initial, words, history }: Request) -> rustyline::Result<String> {
    let config = Config::builder()
        // Standard output may be a file that is waiting for the results.
        .behavior(if io::stdout().is_terminal() { Behavior::Stdio } else { Behavior::PreferTerm })
        .completion_type(CompletionType::List)
        .keyseq_timeout(Some(ESCAPE_PAUSE_MS))
        .build();
    let mut editor = Editor::with_history(config, MemHistory::new())?;
    editor.set_helper(Some(Words(words)));
    editor.bind_sequence(KeyEvent(KeyCode::Esc, Modifiers::NONE), Cmd::Interrupt);
    for line in history {
        editor.add_history_entry(line)?;
    }
    editor.readline_with_initial(&format!("{prompt} > "), (&initial, ""))
}

/// The terminal's settings before the editor changes them.
struct Modes(#[cfg(unix)] Option<libc::termios>);

#[cfg(unix)]
impl Modes {
    fn now() -> Self {
        // SAFETY: `termios` is plain data, and `tcgetattr` only fills it in.
        unsafe {
            let mut modes = std::mem::zeroed();
            Self((libc::tcgetattr(libc::STDIN_FILENO, &raw mut modes) == 0).then_some(modes))
        }
    }

    fn restore(self) {
        if let Some(modes) = self.0 {
            // SAFETY: it only reads the settings that `tcgetattr` gave.
            unsafe { libc::tcsetattr(libc::STDIN_FILENO, libc::TCSANOW, &raw const modes) };
        }
    }
}

#[cfg(not(unix))]
impl Modes {
    fn now() -> Self {
        Self()
    }

    fn restore(self) {
        let _ = crossterm::terminal::disable_raw_mode();
    }
}
