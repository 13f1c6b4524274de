//! Keys and lines from a terminal, or from whatever else standard input is.

use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crossterm::event::{self, DisableBracketedPaste, EnableBracketedPaste, Event, KeyCode, KeyEvent, KeyModifiers};
use crossterm::terminal;

use super::line::{self, Request};
use super::{POLL, interrupt, screen};

/// The most bytes of a typed line that are kept.
const MAX_LINE: usize = 1 << 20;
/// How long an `n` that follows a `u` waits for the rest of the word "undo".
const TYPING_PAUSE: Duration = Duration::from_millis(700);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    /// In lower case.
    Key(char),
    /// A word that is no answer, or pasted text.
    Unknown,
    /// Nothing came within [`POLL`].
    Idle,
    /// The end of input, Ctrl-C or Ctrl-D.
    Closed,
}

pub enum Keyboard {
    Terminal { previous: [char; 2], is_raw: bool },
    Stream { chunks: Receiver<String>, unread: VecDeque<char> },
}

impl Keyboard {
    pub fn open() -> Self {
        if io::stdin().is_terminal() {
            return Self::Terminal { previous: [' '; 2], is_raw: false };
        }
        let (sender, chunks) = mpsc::sync_channel(1);
        thread::spawn(move || read_chunks(|chunk| sender.send(chunk).is_ok()));
        Self::Stream { chunks, unread: VecDeque::new() }
    }

    /// A terminal stays in raw mode from here until a key comes or [`Self::release`] is called.
    pub fn key(&mut self) -> Input {
        let Self::Stream { chunks, unread } = self else { return self.pressed_key() };
        while unread.pop_front_if(|it| it.is_whitespace() || *it == '\u{feff}').is_some() {}
        if unread.is_empty() {
            return match chunks.recv_timeout(POLL) {
                Ok(chunk) => {
                    unread.extend(chunk.chars());
                    Input::Idle
                }
                Err(RecvTimeoutError::Timeout) => Input::Idle,
                Err(RecvTimeoutError::Disconnected) => Input::Closed,
            };
        }
        take_key(unread)
    }

    /// The rest of the line, or else the next line. `None` when the user backs out.
    pub fn line(&mut self, request: Request) -> Option<String> {
        let Self::Stream { chunks, unread } = self else { return self.edited_line(request) };
        let line = take_line(chunks, unread).filter(|line| !line.trim().is_empty());
        echoed_line(&request.prompt, line.or_else(|| take_line(chunks, unread)))
    }

    /// A line whose first character has just been read as a key.
    pub fn line_from(&mut self, first: char, prompt: &str) -> Option<String> {
        let Self::Stream { chunks, unread } = self else {
            return self.edited_line(Request {
                prompt: prompt.to_owned(),
                initial: first.into(),
                ..Request::default()
            });
        };
        unread.push_front(first);
        echoed_line(prompt, take_line(chunks, unread))
    }

    /// Puts a terminal back into its usual mode, for printing.
    pub fn release(&mut self) {
        if let Self::Terminal { is_raw, .. } = self
            && std::mem::take(is_raw)
        {
            let _ = terminal::disable_raw_mode();
            tell_terminal(DisableBracketedPaste);
        }
    }

    /// Forgets what has come with a key that meant nothing, since that was hardly meant as keys either.
    pub fn discard_waiting(&mut self) {
        while matches!(self, Self::Terminal { .. }) && matches!(self.event(Duration::ZERO), Ok(Some(_))) {}
        self.release();
    }

    /// `Err` when the terminal is gone or the user wants to leave.
    fn event(&mut self, patience: Duration) -> Result<Option<Event>, ()> {
        if let Self::Terminal { is_raw: is_raw @ false, .. } = self {
            tell_terminal(EnableBracketedPaste);
            terminal::enable_raw_mode().map_err(drop)?;
            *is_raw = true;
        }
        let event = event::poll(patience).and_then(|is_ready| is_ready.then(event::read).transpose()).map_err(drop)?;
        match event.as_ref().and_then(Event::as_key_press_event) {
            Some(KeyEvent { code: KeyCode::Char('c' | 'd'), modifiers: KeyModifiers::CONTROL, .. }) => Err(()),
            _ if interrupt::is_raised() => Err(()),
            _ => Ok(event),
        }
    }

    fn pressed_key(&mut self) -> Input {
        let key = match self.event(POLL) {
            Ok(Some(Event::Paste(_))) => return Input::Unknown,
            Ok(event) => match event.as_ref().and_then(Event::as_key_press_event) {
                Some(KeyEvent {
                    code: KeyCode::Char(key),
                    modifiers: KeyModifiers::NONE | KeyModifiers::SHIFT,
                    ..
                }) => key,
                _ => return Input::Idle,
            },
            Err(()) => return Input::Closed,
        };
        let Self::Terminal { previous, .. } = self else { return Input::Idle };
        let key = key.to_ascii_lowercase();
        // Someone who types out "yes" does not mean to skip the next question, and "undo" is no no.
        match (std::mem::replace(previous, [previous[1], key]), key) {
            ([_, 'y'], 'e') | (['y', 'e'], 's') | ([_, 'n' | 'd'], 'o') => Input::Idle,
            ([_, 'u'], 'n') => self.no_unless_undo(),
            _ => Input::Key(key),
        }
    }

    /// Any other key within the pause is dropped: it was pressed before its question was seen.
    fn no_unless_undo(&mut self) -> Input {
        let next = self.event(TYPING_PAUSE).ok().flatten().and_then(|event| event.as_key_press_event());
        match (self, next.map(|key| key.code)) {
            (Self::Terminal { previous, .. }, Some(KeyCode::Char('d' | 'D'))) => {
                *previous = ['n', 'd'];
                Input::Idle
            }
            _ => Input::Key('n'),
        }
    }

    fn edited_line(&mut self, mut request: Request) -> Option<String> {
        // Keys that were typed ahead have been read here already, where the line editor would not find them.
        while let Some(event) = self.event(Duration::ZERO).ok()? {
            match (event.as_key_press_event().map(|key| (key.code, key.modifiers)), event) {
                (_, Event::Paste(text)) => request.initial += &text.replace(char::is_control, " "),
                (Some((KeyCode::Enter, _) | (KeyCode::Char('j'), KeyModifiers::CONTROL)), _) => {
                    self.release();
                    return echoed_line(&request.prompt, Some(request.initial));
                }
                (Some((KeyCode::Char(key), KeyModifiers::NONE | KeyModifiers::SHIFT)), _) => request.initial.push(key),
                _ => {}
            }
        }
        self.release();
        trimmed(line::read(request))
    }
}

fn trimmed(line: Option<String>) -> Option<String> {
    line.map(|line| line.trim().to_owned()).filter(|line| !line.is_empty())
}

/// Shows a line that no line editor has shown.
fn echoed_line(prompt: &str, line: Option<String>) -> Option<String> {
    let line = trimmed(line);
    screen::prompt(prompt);
    screen::text(line.as_deref().unwrap_or_default());
    line
}

fn tell_terminal(command: impl crossterm::Command) {
    if io::stderr().is_terminal() {
        let _ = crossterm::execute!(io::stderr(), command);
    }
}

impl Drop for Keyboard {
    fn drop(&mut self) {
        self.release();
    }
}

/// Passes on whole lines where more is sure to follow, and else whatever has come, since a key needs no line end.
fn read_chunks(mut deliver: impl FnMut(String) -> bool) {
    const CAPACITY: usize = 8 << 10;
    let mut input = io::BufReader::with_capacity(CAPACITY, io::stdin());
    let mut chunk = Vec::new();
    while let Ok(bytes @ [_, ..]) = input.fill_buf() {
        let length = bytes.len();
        chunk.extend_from_slice(bytes);
        input.consume(length);
        let is_cut = length == CAPACITY && !chunk.ends_with(b"\n") && chunk.len() < MAX_LINE;
        if !is_cut && !deliver(String::from_utf8_lossy(&std::mem::take(&mut chunk)).into_owned()) {
            return;
        }
    }
    deliver(String::from_utf8_lossy(&chunk).into_owned());
}

/// Takes one key, an answer written out, a number's first digit, or the first of several answers written as keys. Any other word spoils its line.
fn take_key(unread: &mut VecDeque<char>) -> Input {
    let word = unread.iter().take_while(|it| !it.is_whitespace()).take(64).collect::<String>().to_ascii_lowercase();
    let key = word.chars().next().unwrap_or(' ');
    let (length, input) = match word.as_str() {
        "yes" | "no" | "skip" | "undo" | "quit" => (word.len(), Input::Key(key)),
        _ if word.chars().all(|it| it.is_ascii_digit() || "-,".contains(it)) => (1, Input::Key(key)),
        _ if word.chars().count() == 1 || word.chars().all(|it| "ynsuq".contains(it)) => (1, Input::Key(key)),
        _ => (unread.iter().position(|&it| it == '\n').unwrap_or(unread.len()), Input::Unknown),
    };
    unread.drain(..length);
    input
}

fn take_line(chunks: &Receiver<String>, unread: &mut VecDeque<char>) -> Option<String> {
    loop {
        if let Some(end) = unread.iter().position(|&it| it == '\n') {
            return Some(unread.drain(..=end).collect());
        }
        match chunks.recv_timeout(POLL) {
            Ok(chunk) if unread.len() < MAX_LINE => unread.extend(chunk.chars()),
            Err(RecvTimeoutError::Timeout) if !interrupt::is_raised() => {}
            Err(RecvTimeoutError::Timeout) => return None,
            Ok(_) | Err(RecvTimeoutError::Disconnected) => return Some(unread.drain(..).collect()),
        }
    }
}
