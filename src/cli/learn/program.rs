//! A program that answers over its standard input and output.

use std::io::{BufRead, BufReader, IsTerminal, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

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
    /// Threads of their own write and read, so that a program that does neither cannot outlast a timeout or Ctrl-C.
    questions: Option<Sender<String>>,
    lines: Receiver<Vec<u8>>,
    timeout: Option<Duration>,
    /// It is in the middle of a question, or has failed.
    is_stuck: bool,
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

        let mut input = child.stdin.take().expect("it is piped");
        let (questions, unsent) = mpsc::channel::<String>();
        thread::spawn(move || unsent.iter().try_for_each(|line| input.write_all(line.as_bytes())));

        let mut output = BufReader::new(child.stdout.take().expect("it is piped"));
        let (read, lines) = mpsc::sync_channel(1);
        thread::spawn(move || {
            loop {
                let mut line = Vec::new();
                let length = output.by_ref().take(MAX_LINE + 1).read_until(b'\n', &mut line).unwrap_or(0);
                if length == 0 || read.send(line).is_err() {
                    break;
                }
            }
        });
        Ok(Self { child, has_group, questions: Some(questions), lines, timeout, is_stuck: false })
    }

    /// `None` after Ctrl-C.
    pub fn ask(&mut self, id: u64, question: &str) -> Result<Option<Reply>, String> {
        if let Some(questions) = &self.questions {
            // A program that has closed its input shows by giving no answer.
            let _ = questions.send(format!("{question}\n"));
        }
        self.is_stuck = true;
        let asked = Instant::now();
        while !interrupt::is_raised() {
            if let Some(timeout) = self.timeout.filter(|&timeout| asked.elapsed() >= timeout) {
                return Err(format!(
                    "the oracle did not answer question {id} within {} s; does it flush its output after each line?",
                    timeout.as_secs_f64()
                ));
            }
            match self.lines.recv_timeout(POLL) {
                Ok(line) if line.trim_ascii().is_empty() && line.len() as u64 <= MAX_LINE => {}
                Ok(line) => {
                    let reply =
                        parse(id, &line).map_err(|cause| format!("the oracle's answer to question {id} {cause}"))?;
                    self.is_stuck = false;
                    return Ok(Some(reply));
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    let how = self
                        .wait(POLL * 4)
                        .map_or("closed its output".to_owned(), |status| format!("ended ({status})"));
                    // Ctrl-C in a terminal reaches the program too.
                    if !interrupt::is_raised() {
                        return Err(format!("the oracle {how} without answering question {id}"));
                    }
                }
            }
        }
        Ok(None)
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
        self.questions = None;
        if self.wait(if self.is_stuck { POLL } else { GRACE }).is_none() {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn backslashes_stay_in_a_windows_path() {
        let command = r#"C:\Python\python.exe "my models\user.py" '\\host\share\'"#;
        let words = [r"C:\Python\python.exe", r"my models\user.py", r"\\host\share\"];
        assert_eq!(split_command(command, true).unwrap(), words);
        assert_eq!(split_command(r"a\ b c", false).unwrap(), ["a b", "c"]);
    }
}
