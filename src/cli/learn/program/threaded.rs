//! A program's pipes where they cannot be polled, as on Windows. A thread waits on each.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{ChildStdin, ChildStdout};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use super::{Heard, MAX_LINE};

pub struct Pipes {
    /// `None` once the input is closed.
    unsent: Option<Sender<String>>,
    lines: Receiver<Vec<u8>>,
}

impl Pipes {
    pub fn new(mut input: ChildStdin, output: ChildStdout) -> Self {
        let (unsent, texts) = mpsc::channel::<String>();
        thread::spawn(move || texts.iter().try_for_each(|text| input.write_all(text.as_bytes())));

        let (mut output, (read, lines)) = (BufReader::new(output), mpsc::sync_channel(1));
        thread::spawn(move || {
            loop {
                let mut line = Vec::new();
                let length = output.by_ref().take(MAX_LINE + 1).read_until(b'\n', &mut line).unwrap_or(0);
                if length == 0 || read.send(line).is_err() {
                    break;
                }
            }
        });
        Self { unsent: Some(unsent), lines }
    }

    pub fn send(&mut self, text: String) {
        if let Some(unsent) = &self.unsent {
            let _ = unsent.send(text);
        }
    }

    pub fn close_input(&mut self) {
        self.unsent = None;
    }

    pub fn receive(&mut self, patience: Duration) -> Heard {
        match self.lines.recv_timeout(patience) {
            Ok(line) => Heard::Line(line),
            Err(RecvTimeoutError::Timeout) => Heard::Nothing,
            Err(RecvTimeoutError::Disconnected) => Heard::End,
        }
    }
}
