use super::*;

#[test]
fn backslashes_stay_in_a_windows_path() {
    let command = r#"C:\Python\python.exe "my models\user.py" '\\host\share\'"#;
    let words = [r"C:\Python\python.exe", r"my models\user.py", r"\\host\share\"];
    assert_eq!(split_command(command, true).unwrap(), words);
    assert_eq!(split_command(r"a\ b c", false).unwrap(), ["a b", "c"]);
}

/// The same tests for both kinds of `Pipes`.
#[cfg(unix)]
macro_rules! test_pipes {
    ($kind:ident) => {
        mod $kind {
            use super::super::$kind::Pipes;
            use super::*;

            const LONG: Duration = Duration::from_secs(60);

            fn with_script(script: &str, test: impl FnOnce(&mut Pipes)) {
                let mut command = Command::new("sh");
                let mut child =
                    command.args(["-c", script]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
                test(&mut Pipes::new(child.stdin.take().unwrap(), child.stdout.take().unwrap()));
                child.wait().unwrap();
            }

            #[test]
            fn carries_lines_that_are_longer_than_a_pipe() {
                with_script("cat", |pipes| {
                    let long = format!("{}\n", "x".repeat(500_000));
                    pipes.send(long.clone());
                    pipes.send("one\ntw".to_owned());
                    assert_eq!(pipes.receive(LONG), Heard::Line(long.into()));
                    assert_eq!(pipes.receive(LONG), Heard::Line("one\n".into()));
                    assert_eq!(pipes.receive(Duration::from_millis(5)), Heard::Nothing);
                    pipes.send("o".to_owned());
                    pipes.close_input();
                    assert_eq!(pipes.receive(LONG), Heard::Line("two".into()));
                    assert_eq!(pipes.receive(LONG), Heard::End);
                });
            }

            #[test]
            fn hears_a_program_that_does_not_listen_and_cuts_an_endless_line() {
                with_script("echo one; exec <&-; head -c 1100000 /dev/zero", |pipes| {
                    pipes.send("x".repeat(500_000));
                    assert_eq!(pipes.receive(LONG), Heard::Line("one\n".into()));
                    assert!(pipes.receive(LONG) == Heard::Line(vec![0; MAX_LINE as usize + 1]));
                });
            }
        }
    };
}

#[cfg(unix)]
test_pipes!(polled);
#[cfg(unix)]
test_pipes!(threaded);
