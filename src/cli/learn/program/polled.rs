//! A program's pipes on Unix, which need no thread: waking one takes longer than finding most questions.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, ErrorKind, Read, Write};
use std::os::fd::{AsRawFd, RawFd};
use std::process::{ChildStdin, ChildStdout};
use std::time::{Duration, Instant};

use super::{Heard, MAX_LINE};

pub struct Pipes {
    /// `None` once it is closed.
    input: Option<ChildStdin>,
    output: BufReader<ChildStdout>,
    unsent: VecDeque<u8>,
    /// As much of the next line as has come.
    line: Vec<u8>,
}

impl Pipes {
    pub fn new(input: ChildStdin, output: ChildStdout) -> Self {
        for pipe in [input.as_raw_fd(), output.as_raw_fd()] {
            // SAFETY: a plain system call on a descriptor that is open, and that the program does not share.
            unsafe { libc::fcntl(pipe, libc::F_SETFL, libc::O_NONBLOCK) };
        }
        Self { input: Some(input), output: BufReader::new(output), unsent: VecDeque::new(), line: Vec::new() }
    }

    /// What does not fit into the pipe follows during `receive`.
    pub fn send(&mut self, text: String) {
        self.unsent.extend(text.as_bytes());
        self.write_on();
    }

    pub fn close_input(&mut self) {
        self.input = None;
    }

    pub fn receive(&mut self, patience: Duration) -> Heard {
        let deadline = Instant::now() + patience;
        loop {
            if self.output.buffer().is_empty() {
                self.await_pipes(deadline.saturating_duration_since(Instant::now()));
            }
            self.write_on();
            let room = MAX_LINE + 1 - self.line.len() as u64;
            match self.output.by_ref().take(room).read_until(b'\n', &mut self.line) {
                Err(error) if error.kind() == ErrorKind::WouldBlock && Instant::now() < deadline => {}
                Err(error) if error.kind() == ErrorKind::WouldBlock => return Heard::Nothing,
                _ if self.line.is_empty() => return Heard::End,
                _ => return Heard::Line(std::mem::take(&mut self.line)),
            }
        }
    }

    fn write_on(&mut self) {
        while let (Some(input), false) = (&mut self.input, self.unsent.is_empty()) {
            match input.write(self.unsent.as_slices().0) {
                Ok(written) => drop(self.unsent.drain(..written)),
                Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => return,
                Err(_) => self.close_input(),
            }
        }
        self.unsent.clear();
    }

    /// Until there is something to read, or room for what is unsent.
    fn await_pipes(&self, patience: Duration) {
        const IGNORED: RawFd = -1;
        let input = self.input.as_ref().filter(|_| !self.unsent.is_empty()).map_or(IGNORED, AsRawFd::as_raw_fd);
        let wanted = [(self.output.get_ref().as_raw_fd(), libc::POLLIN), (input, libc::POLLOUT)];
        let mut pipes = wanted.map(|(fd, events)| libc::pollfd { fd, events, revents: 0 });
        let milliseconds = patience.as_micros().div_ceil(1_000).try_into().unwrap_or(libc::c_int::MAX);
        // SAFETY: the pointer and the length are those of `pipes`.
        unsafe { libc::poll(pipes.as_mut_ptr(), pipes.len() as libc::nfds_t, milliseconds) };
    }
}
