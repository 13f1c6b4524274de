//! A person at a real terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::{AsRawFd, FromRawFd};
use std::process::Child;
use std::ptr::null_mut;

use crate::ANSWERS;
use crate::common::Folder;

const MODEL: &str = "int: n = 2;\narray[1..n] of var 1..3: x;\nlanguage { ?a != ?b; }\n";

struct Terminal {
    child: Child,
    screen: File,
    /// The child's side.
    line: File,
}

impl Terminal {
    fn learn(folder: &Folder) -> Self {
        let (mut screen, mut line) = (0, 0);
        // SAFETY: on success `openpty` gives two new descriptors, which nothing else owns.
        let (screen, line) = unsafe {
            assert_eq!(libc::openpty(&raw mut screen, &raw mut line, null_mut(), null_mut(), null_mut()), 0);
            (File::from_raw_fd(screen), File::from_raw_fd(line))
        };
        let end = || line.try_clone().unwrap();
        let mut command = folder.command(&["learn", "m.quacq", "--spot-checks", "0"]);
        Self { child: command.stdin(end()).stdout(end()).stderr(end()).spawn().unwrap(), screen, line }
    }

    #[track_caller]
    fn shows(&mut self, text: &str) {
        let mut shown = Vec::new();
        while !shown.ends_with(text.as_bytes()) {
            let mut waiting = libc::pollfd { fd: self.screen.as_raw_fd(), events: libc::POLLIN, revents: 0 };
            // SAFETY: it is given one valid entry.
            let is_ready = unsafe { libc::poll(&raw mut waiting, 1, 60_000) } == 1;
            assert!(is_ready, "{text:?} does not follow:\n{}", String::from_utf8_lossy(&shown));
            let mut byte = [0];
            self.screen.read_exact(&mut byte).unwrap();
            shown.extend(byte);
        }
    }

    fn is_raw(&self) -> bool {
        // SAFETY: `termios` is plain data, and `tcgetattr` only fills it in.
        let modes = unsafe {
            let mut modes: libc::termios = std::mem::zeroed();
            assert_eq!(libc::tcgetattr(self.line.as_raw_fd(), &raw mut modes), 0);
            modes
        };
        modes.c_lflag & libc::ICANON == 0
    }

    /// Types once `prompt` has been shown and keys are being read.
    #[track_caller]
    fn press(&mut self, prompt: &str, keys: &str) {
        self.shows(prompt);
        while !self.is_raw() {
            assert_eq!(self.child.try_wait().unwrap(), None);
            std::thread::yield_now();
        }
        self.screen.write_all(keys.as_bytes()).unwrap();
    }

    #[track_caller]
    fn exits(mut self, status: i32) {
        assert_eq!(self.child.wait().unwrap().code(), Some(status));
        assert!(!self.is_raw(), "the terminal is left in raw mode");
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn keys_need_no_enter_and_a_typed_line_can_be_corrected() {
    let folder = Folder::with(&[("m.quacq", MODEL)]);
    let mut terminal = Terminal::learn(&folder);
    terminal.press("more > ", "c");
    terminal.press("The constraint > ", "wrong\x15x[1] > x[2]\x1b[D\x1b[D\x1b[D\x1b[D\x1b[D\x7f<\r");
    terminal.shows("Converged");
    terminal.exits(0);
    assert!(folder.read(ANSWERS).contains("x[1] < x[2]"));
}

#[test]
fn an_edit_pauses_the_question_and_ctrl_c_quits() {
    let folder = Folder::with(&[("m.quacq", MODEL)]);
    let mut terminal = Terminal::learn(&folder);
    terminal.shows("more > ");
    folder.write("m.quacq", MODEL.replace("= 2", "= = 2"));
    terminal.shows("Paused until the model is mended: m.quacq:1:");
    folder.write("m.quacq", MODEL.replace("= 2", "= 3"));
    terminal.shows("  2  3");
    terminal.press("more > ", "\x03");
    terminal.shows("Stopped after 0 questions");
    terminal.exits(1);
}

#[test]
fn pasted_text_and_the_word_undo_give_no_answers() {
    let folder = Folder::with(&[("m.quacq", &MODEL.replace("= 2", "= 5"))]);
    let mut terminal = Terminal::learn(&folder);
    terminal.press("more > ", "n");
    terminal.press("more > ", "\x1b[200~nurse[1] != nurse[2]\x1b[201~");
    terminal.shows("that is no answer");
    assert_eq!(folder.read(ANSWERS).lines().count(), 2);
    terminal.press("more > ", "undoq");
    terminal.shows("Stopped");
    terminal.exits(1);
    assert_eq!(folder.read(ANSWERS).lines().count(), 1);
}

#[test]
fn a_typed_constraint_is_completed_kept_after_an_error_and_remembered() {
    let folder = Folder::with(&[("m.quacq", &MODEL.replace(": x;", ": xylophone;"))]);
    let mut terminal = Terminal::learn(&folder);
    terminal.press("more > ", "c");
    terminal.press("The constraint > ", "xy\t[1] <\r");
    terminal.shows("cannot read `xylophone[1] <`");
    terminal.press("more > ", "c");
    terminal.press("The constraint > xylophone[1] <", "\x15\x1b[A xy\t[2]\r");
    terminal.shows("Converged");
    terminal.exits(0);
    assert!(folder.read(ANSWERS).contains("xylophone[1] < xylophone[2]"));
}
