//! How quickly `quacq lsp` replies, and whether its memory grows. Fails when a target is missed.
//!
//! `cargo bench --bench editor [speed|memory]`. `QUACQ_BINARY` names another binary to measure.

#[path = "../tests/lsp/editor.rs"]
mod editor;

use std::fmt::Write;
use std::process::{Command, ExitCode};
use std::thread::sleep;
use std::time::{Duration, Instant};

use serde_json::json;

use editor::{Editor, rich, uri_of};

const SAMPLES: usize = 100;
const EDITS: usize = 10_000;
/// Longer than the server's own pauses, so that grounding and solving are under way at the next keystroke.
const HESITATION: Duration = Duration::from_millis(250);

/// 2,000 lines, of which 400 are declarations.
fn long_model() -> String {
    let mut text = "int: horizon = 20;\n".to_owned();
    for n in 0..399 {
        let next = (n + 1) % 399;
        writeln!(text, "% Job {n}, with its three steps.\narray[1..3] of var 0..horizon: job_{n};").unwrap();
        writeln!(text, "constraint forall(s in 1..2)(job_{n}[s] + {} <= job_{n}[s + 1]);", n % 4 + 1).unwrap();
        writeln!(text, "constraint job_{n}[1] != job_{next}[1] \\/ job_{n}[2] < job_{next}[3];").unwrap();
        writeln!(text, "constraint sum(job_{n}) <= 2 * horizon + {};", n % 7).unwrap();
    }
    text + "language {\n  ?x + k <= ?y | ?x, ?y in job_0, k in 1..5;\n  ?x != k | k in 0..3;\n}\n"
}

/// Pigeons without room, which keep any solver at work until its budget ends.
fn hard_model() -> String {
    let pigeons = "array[1..40] of var 1..39: pigeon;\n\
                   constraint forall(i, j in 1..40 where i < j)(pigeon[i] - pigeon[j] != 0);\n";
    pigeons.to_owned() + &long_model()
}

struct Bench {
    binary: String,
    folder: tempfile::TempDir,
    has_missed: bool,
}

impl Bench {
    fn open(&self, name: &str, text: &str) -> Editor {
        let mut editor = Editor::start(&self.binary, rich());
        editor.open(&uri_of(&self.folder.path().join(name)), text);
        editor.wait_until(Editor::is_diagnosed);
        editor
    }

    fn verdict(&mut self, is_met: bool) -> &'static str {
        self.has_missed |= !is_met;
        if is_met { "met" } else { "MISSED" }
    }

    /// The 95th percentile is held to the target, since the very worst sample measures the machine's other work.
    fn report(&mut self, name: &str, mut samples: Vec<Duration>, target_ms: f64) {
        samples.sort();
        let ms = |percent: usize| samples[(samples.len() - 1) * percent / 100].as_secs_f64() * 1e3;
        let verdict = self.verdict(ms(95) <= target_ms);
        println!("{name:<44} {:>7.1} {:>7.1} {:>7.1} {target_ms:>7} {verdict}", ms(50), ms(95), ms(100));
    }

    fn keystrokes(&mut self) {
        let mut editor = self.open("typing.quacq", &long_model());
        let changes = [("sum(job_200)", "sum(job_200x)"), ("sum(job_100)", "sum(job_100))")];
        let samples = (0..SAMPLES).map(|n| {
            let (sound, faulty) = changes[n / 2 % 2];
            let (old, new) = if n % 2 == 0 { (sound, faulty) } else { (faulty, sound) };
            sleep(HESITATION * (n % 5) as u32 / 4);
            let taken = time(|| {
                editor.replace(old, new);
                editor.wait_until(Editor::is_diagnosed);
            });
            assert_eq!(editor.diagnostics.iter().any(|it| it["severity"] == 1), new == faulty);
            taken
        });
        let samples = samples.collect();
        self.report("diagnostics after a keystroke", samples, 50.0);
    }

    /// `stir` sets the server to work. A sample counts only if the server `is_busy` after it.
    fn requests(&mut self, name: &str, editor: &mut Editor, stir: fn(&mut Editor), is_busy: fn(&mut Editor) -> bool) {
        for method in ["hover", "completion"] {
            let mut samples = Vec::new();
            for _ in 0..20 * SAMPLES {
                if samples.len() == SAMPLES {
                    break;
                }
                let params = json!({"position": editor.position_of("job_300) <=")});
                let taken = time(|| assert!(!editor.ask(method, params).is_null()));
                if is_busy(editor) {
                    samples.push(taken);
                } else {
                    stir(editor);
                }
            }
            assert_eq!(samples.len(), SAMPLES, "the {name} was not kept busy");
            self.report(&format!("{method} while the {name} is busy"), samples, 20.0);
        }
    }

    fn busy_solver(&mut self) {
        let mut editor = self.open("solver.quacq", &hard_model());
        let stir = |editor: &mut Editor| {
            editor.replace("% Job 0", "% Job 0 ");
            editor.wait_until(Editor::is_diagnosed);
            sleep(2 * HESITATION);
        };
        stir(&mut editor);
        self.requests("solver", &mut editor, stir, |editor| editor.diagnostic("undecided").is_none());
    }

    fn busy_learner(&mut self) {
        let mut editor = self.open("learner.quacq", &hard_model());
        editor.settings = json!({"strategy": "basic"});
        editor.notify("workspace/didChangeConfiguration", json!({"settings": null}));
        let stir = |editor: &mut Editor| {
            editor.command("stop", json!({})).unwrap();
            editor.command("start", json!({})).unwrap();
        };
        self.requests("learner", &mut editor, stir, |editor| editor.state()["phase"] == "thinking");
    }

    fn huge_ranges(&mut self) {
        let mut editor = self.open("huge.quacq", &long_model());
        editor.command("start", json!({})).unwrap();
        let mut samples = Vec::new();
        for start in ["array[1..3", "forall(s in 1..2", "k in 1..5", "horizon = 2"] {
            let mut typed = start.to_owned();
            for _ in 0..9 {
                samples.push(time(|| {
                    editor.replace(&typed, &format!("{typed}0"));
                    editor.wait_until(Editor::is_diagnosed);
                    editor.ask_at("hover", "job_300) <=");
                }));
                typed.push('0');
                sleep(HESITATION);
            }
            editor.replace(&typed, start);
            editor.wait_until(Editor::is_diagnosed);
        }
        self.report("diagnostics and hover, typing 1..1000000000", samples, 70.0);
    }

    fn memory(&mut self) {
        let mut editor = self.open("memory.quacq", &format!("int: extra_0 = 1;\n{}", long_model()));
        editor.command("start", json!({})).unwrap();
        let mut sizes = Vec::new();
        for n in 1..=EDITS {
            editor.replace(&format!("extra_{}", n - 1), &format!("extra_{n}"));
            if n % 5 == 0 {
                editor.wait_until(Editor::is_diagnosed);
                editor.ask_at("hover", "job_300) <=");
                editor.heard.clear();
            }
            if n % 250 == 0 {
                sleep(2 * HESITATION);
            }
            if n % 500 == 0 {
                sizes.push(megabytes_at_rest(editor.process_id()));
            }
        }
        // The first quarter lets the allocator reach its working size.
        let peaks: Vec<_> =
            sizes.chunks(sizes.len() / 4).map(|part| part.iter().copied().fold(0.0, f64::max)).collect();
        let verdict = self.verdict(peaks[3] <= peaks[1] * 1.1);
        println!("\nMost resident MB at rest in each quarter of {EDITS} edits: {peaks:.0?}");
        println!("The last within 10% of the second: {verdict}");
    }
}

fn time(work: impl FnOnce()) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}

/// The size once it has stood still for a while, so that a solver's working memory does not count.
fn megabytes_at_rest(process: u32) -> f64 {
    let mut size = resident_megabytes(process);
    loop {
        sleep(8 * HESITATION);
        if std::mem::replace(&mut size, resident_megabytes(process)) == size {
            return size;
        }
    }
}

fn resident_megabytes(process: u32) -> f64 {
    let output = Command::new("ps").args(["-o", "rss=", "-p", &process.to_string()]).output().expect("ps runs");
    String::from_utf8_lossy(&output.stdout).trim().parse::<f64>().expect("ps prints kilobytes") / 1024.0
}

fn main() -> ExitCode {
    let binary = std::env::var("QUACQ_BINARY").unwrap_or_else(|_| env!("CARGO_BIN_EXE_quacq").to_owned());
    let mut bench = Bench { binary, folder: tempfile::tempdir().unwrap(), has_missed: false };
    println!("{:<44} {:>7} {:>7} {:>7} {:>7}", "ms, on a model of 2,000 lines", "median", "95%", "worst", "target");
    let only = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    if only.as_deref() != Some("memory") {
        bench.keystrokes();
        bench.busy_solver();
        bench.busy_learner();
        bench.huge_ranges();
    }
    if only.as_deref() != Some("speed") {
        bench.memory();
    }
    if bench.has_missed { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}
