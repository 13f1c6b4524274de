//! Keys and lines from a terminal, or from whatever else standard input is.

use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;

use crossterm::event::{self, Event, KeyCode, KeyEvent, KeyModifiers};
use crossterm::terminal;
use unicode_width::UnicodeWidthChar;

use super::{POLL, interrupt, screen};

/// The most bytes of a typed line that are kept.
const MAX_LINE: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    /// In lower case.
    Key(char),
    /// A word that is no answer.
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
    pub fn line(&mut self) -> Option<String> {
        let line = match self {
            Self::Terminal { .. } => self.edited_line(),
            Self::Stream { chunks, unread } => {
                let line = take_line(chunks, unread)
                    .filter(|line| !line.trim().is_empty())
                    .or_else(|| take_line(chunks, unread));
                screen::echo(line.as_deref().unwrap_or_default().trim());
                line
            }
        };
        self.release();
        screen::blank_line();
        line.map(|line| line.trim().to_owned()).filter(|line| !line.is_empty())
    }

    /// Puts a terminal back into its usual mode, for printing.
    pub fn release(&mut self) {
        if let Self::Terminal { is_raw, .. } = self
            && std::mem::take(is_raw)
        {
            let _ = terminal::disable_raw_mode();
        }
    }

    /// `Err` when the terminal is gone or the user wants to leave.
    fn event(&mut self) -> Result<Option<KeyEvent>, ()> {
        if let Self::Terminal { is_raw: is_raw @ false, .. } = self {
            terminal::enable_raw_mode().map_err(drop)?;
            *is_raw = true;
        }
        let event = event::poll(POLL).and_then(|is_ready| is_ready.then(event::read).transpose()).map_err(drop)?;
        match event.as_ref().and_then(Event::as_key_press_event) {
            Some(KeyEvent { code: KeyCode::Char('c' | 'd'), modifiers: KeyModifiers::CONTROL, .. }) => Err(()),
            _ if interrupt::is_raised() => Err(()),
            key => Ok(key),
        }
    }

    fn pressed_key(&mut self) -> Input {
        let key = match self.event() {
            Ok(Some(KeyEvent {
                code: KeyCode::Char(key),
                modifiers: KeyModifiers::NONE | KeyModifiers::SHIFT,
                ..
            })) => key,
            Ok(_) => return Input::Idle,
            Err(()) => return Input::Closed,
        };
        let Self::Terminal { previous, .. } = self else { return Input::Idle };
        let key = key.to_ascii_lowercase();
        // Someone who types out "yes" does not mean to skip the next question.
        match (std::mem::replace(previous, [previous[1], key]), key) {
            ([_, 'y'], 'e') | (['y', 'e'], 's') | ([_, 'n'], 'o') => Input::Idle,
            _ => Input::Key(key),
        }
    }

    fn edited_line(&mut self) -> Option<String> {
        let mut line = String::new();
        loop {
            let Some(KeyEvent { code, modifiers, .. }) = self.event().ok()? else { continue };
            let is_control = modifiers == KeyModifiers::CONTROL;
            let width = |character: char| character.width().unwrap_or(0);
            match code {
                KeyCode::Enter => return Some(line),
                KeyCode::Char('j') if is_control => return Some(line),
                KeyCode::Esc => return None,
                KeyCode::Backspace => screen::rub_out(line.pop().map_or(0, width)),
                KeyCode::Char('h') if is_control => screen::rub_out(line.pop().map_or(0, width)),
                KeyCode::Char('u') if is_control => screen::rub_out(line.drain(..).map(width).sum()),
                KeyCode::Char(character) if !is_control && line.len() < MAX_LINE => {
                    line.push(character);
                    screen::echo(&character.to_string());
                }
                _ => {}
            }
        }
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

/// Takes one key, an answer written out, or the first of several answers written as keys. Any other word spoils its line.
fn take_key(unread: &mut VecDeque<char>) -> Input {
    let word = unread.iter().take_while(|it| !it.is_whitespace()).take(64).collect::<String>().to_ascii_lowercase();
    let key = word.chars().next().unwrap_or(' ');
    let (length, input) = match word.as_str() {
        "yes" | "no" | "skip" | "undo" | "quit" => (word.len(), Input::Key(key)),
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
