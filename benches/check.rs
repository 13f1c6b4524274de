//! How long `quacq check` takes on a finished Sudoku with at least 7,000 answers.

#[path = "../tests/common/mod.rs"]
mod common;

use std::fs;
use std::time::Instant;

use common::{Folder, project_file};

const ANSWERS: usize = 7_000;

fn main() {
    let target = project_file("benchmarks/sudoku.target.mzn");
    let folder = Folder::with(&[]);
    let mut answers = Vec::new();
    // One run may need fewer questions, so the answers of several are put together.
    for seed in 1.. {
        folder.write("m.quacq", fs::read(project_file("benchmarks/sudoku.quacq")).unwrap());
        let options = ["--strategy", "cutoff", "--seed", &seed.to_string(), "--target", target.to_str().unwrap()];
        folder.run(&[&["learn", "m.quacq"], &options[..]].concat()).exits(0);
        answers.extend(folder.read("m.answers.jsonl").lines().skip(1).map(str::to_owned));
        fs::remove_file(folder.path("m.answers.jsonl")).unwrap();
        if answers.len() >= ANSWERS {
            break;
        }
    }
    folder.write("m.answers.jsonl", format!("{{\"format\": 1}}\n{}\n", answers.join("\n")));
    for arguments in [&["check", "--deny-warnings"][..], &["check", "--deny-warnings", "--complete"]] {
        let mut times = [(); 5].map(|()| {
            let start = Instant::now();
            folder.run(arguments).exits(0);
            start.elapsed()
        });
        times.sort();
        println!("quacq {} with {} answers: {:.2?} (median of 5)", arguments.join(" "), answers.len(), times[2]);
    }
}
