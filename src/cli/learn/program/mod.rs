//! A program that answers over its standard input and output.

#[cfg(unix)]
mod polled;
#[cfg(test)]
mod tests;
#[cfg(any(test, not(unix)))]
mod threaded;

use std::io::IsTerminal;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

#[cfg(unix)]
use polled::Pipes;
#[cfg(not(unix))]
use threaded::Pipes;

use super::{POLL, interrupt};
use crate::files;
use crate::session::Reply;

/// The longest answer, in bytes.
const MAX_LINE: u64 = 1 << 20;
/// How long a program may take to end once its input is closed.
const GRACE: Duration = Duration::from_secs(2);

pub struct Program {
    child: Child,
    /// It leads a process group of its own.
    has_group: bool,
    /// They never block for long, so that a program that neither reads nor writes cannot outlast a timeout or Ctrl-C.
    pipes: Pipes,
    timeout: Option<Duration>,
    /// The question that it has not answered properly yet, and when that was sent.
    open: Option<(u64, Instant)>,
}

#[derive(Debug, PartialEq)]
enum Heard {
    /// With its line feed, unless it is the last or is cut just past `MAX_LINE`.
    Line(Vec<u8>),
    Nothing,
    End,
}

impl Program {
    pub fn start(command: &str, timeout: Option<Duration>) -> Result<Self, String> {
        let words = split_command(command, cfg!(windows))
            .ok_or_else(|| format!("--oracle has a quote that is not closed: {command}"))?;
        let (name, arguments) = words.split_first().ok_or("--oracle needs a command")?;
        let mut command = Command::new(name);
        // After a timeout, a stuck child of the program would keep a pipe on standard error open, and its reader waiting.
        // On a terminal the program stays in the foreground, where it may ask a person.
        let has_group = cfg!(unix) && timeout.is_some() && !std::io::stderr().is_terminal();
        #[cfg(unix)]
        if has_group {
            std::os::unix::process::CommandExt::process_group(&mut command, 0);
        }
        let mut child = command
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .map_err(|error| format!("cannot start the oracle `{name}`: {}", files::cause(&error)))?;

        let pipes = Pipes::new(child.stdin.take().expect("it is piped"), child.stdout.take().expect("it is piped"));
        Ok(Self { child, has_group, pipes, timeout, open: None })
    }

    /// A program that has closed its input shows by giving no answer.
    pub fn ask(&mut self, id: u64, question: String) {
        self.pipes.send(question + "\n");
        self.open = Some((id, Instant::now()));
    }

    /// To the last question. `None` if it has not come within `patience`.
    pub fn reply(&mut self, patience: Duration) -> Result<Option<Reply>, String> {
        let Some((id, asked)) = self.open else { return Ok(None) };
        match self.pipes.receive(patience) {
            Heard::Line(line) if !line.trim_ascii().is_empty() || line.len() as u64 > MAX_LINE => {
                let reply =
                    parse(id, &line).map_err(|cause| format!("the oracle's answer to question {id} {cause}"))?;
                self.open = None;
                Ok(Some(reply))
            }
            Heard::End => {
                let how =
                    self.wait(POLL * 4).map_or("closed its output".to_owned(), |status| format!("ended ({status})"));
                // Ctrl-C in a terminal reaches the program too.
                if interrupt::is_raised() {
                    Ok(None)
                } else {
                    Err(format!("the oracle {how} without answering question {id}"))
                }
            }
            _ if let Some(timeout) = self.timeout.filter(|&timeout| asked.elapsed() >= timeout) => Err(format!(
                "the oracle did not answer question {id} within {} s; does it flush its output after each line?",
                timeout.as_secs_f64()
            )),
            Heard::Line(_) | Heard::Nothing => Ok(None),
        }
    }

    fn wait(&mut self, patience: Duration) -> Option<std::process::ExitStatus> {
        let began = Instant::now();
        loop {
            match self.child.try_wait() {
                Ok(None) if began.elapsed() < patience => thread::sleep(Duration::from_millis(2)),
                status => return status.ok().flatten(),
            }
        }
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        self.pipes.close_input();
        if self.wait(if self.open.is_some() { POLL } else { GRACE }).is_none() {
            #[cfg(unix)]
            if self.has_group {
                // SAFETY: a plain system call. The program has not been waited for, so its group's id is not reused.
                unsafe { libc::killpg(self.child.id() as libc::pid_t, libc::SIGKILL) };
            }
            let _ = self.child.kill();
            let _ = self.child.wait();
        }
    }
}

/// `None` when a quote is not closed. Where backslashes separate the parts of a path, they escape nothing.
fn split_command(command: &str, keeps_backslashes: bool) -> Option<Vec<String>> {
    // No argument of a process holds this character, so it can stand in for them.
    const STAND_IN: &str = "\0";
    let command = if keeps_backslashes { command.replace('\\', STAND_IN) } else { command.to_owned() };
    Some(shell_words::split(&command).ok()?.iter().map(|word| word.replace(STAND_IN, "\\")).collect())
}

/// The error goes on from "the oracle's answer".
fn parse(id: u64, line: &[u8]) -> Result<Reply, String> {
    if line.len() as u64 > MAX_LINE {
        return Err(format!("is longer than the limit of {} MB for a line", MAX_LINE >> 20));
    }
    let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
    let nonsense = |cause: String| {
        let shown: String = String::from_utf8_lossy(line).trim().chars().take(200).collect();
        format!(
            "{cause}: {shown}\n  help: write one line for each question, such as {{\"answer\": \"yes\"}}, \
             and send all other output to standard error"
        )
    };
    let object: serde_json::Map<_, _> =
        serde_json::from_slice(line).map_err(|_| nonsense("is not a JSON object".to_owned()))?;
    if object.get("id").is_some_and(|echoed| echoed.is_number() && echoed.as_u64() != Some(id)) {
        return Err(nonsense("has the id of another question".to_owned()));
    }
    serde_json::from_value(object.into()).map_err(|error| nonsense(format!("is not understood ({error})")))
}
