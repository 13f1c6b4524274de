//! The models, examples and links that the documentation shows all work.

mod common;

use std::fs;
use std::path::{Path, PathBuf};

use common::{Folder, project_file};
use itertools::Itertools;

fn files_in(folder: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(project_file(folder)).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.is_file()).sorted().collect()
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap().to_str().unwrap().to_owned()
}

/// A Markdown file, split into its fenced blocks and the rest.
struct Page {
    path: PathBuf,
    prose: Vec<String>,
    blocks: Vec<Block>,
}

struct Block {
    language: String,
    line: usize,
    text: String,
}

impl Page {
    fn all() -> Vec<Self> {
        let manual = files_in("docs").into_iter().filter(|path| name_of(path).ends_with(".md"));
        manual.chain([project_file("README.md")]).map(Self::read).collect()
    }

    fn read(path: PathBuf) -> Self {
        let text = fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
        let mut page = Self { path, prose: Vec::new(), blocks: Vec::new() };
        let mut lines = text.lines().zip(1..);
        while let Some((text, line)) = lines.next() {
            if let Some(language) = text.trim().strip_prefix("```") {
                let inside = lines.by_ref().take_while(|(text, _)| text.trim() != "```");
                let text = inside.map(|(text, _)| text).chain([""]).join("\n");
                page.blocks.push(Block { language: language.to_owned(), line, text });
            } else {
                page.prose.push(text.to_owned());
            }
        }
        page
    }

    fn links(&self) -> Vec<String> {
        let outside_code = self.prose.iter().flat_map(|line| line.split('`').step_by(2));
        let tails = outside_code.flat_map(|text| text.split("](").skip(1));
        tails.filter_map(|tail| Some(tail.split_once(')')?.0.to_owned())).collect()
    }

    /// The anchors that GitHub gives to headings.
    fn has_anchor(&self, anchor: &str) -> bool {
        self.prose.iter().filter(|line| line.starts_with('#')).any(|heading| {
            let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
            words.chars().filter(|&c| c.is_alphanumeric() || "-_".contains(c)).eq(anchor.chars())
        })
    }

    fn can_follow(&self, link: &str) -> bool {
        let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
        let path = if file.is_empty() { self.path.clone() } else { self.path.with_file_name(file) };
        path.exists() && (anchor.is_empty() || Self::read(path).has_anchor(anchor))
    }
}

/// A copy of examples/, in which runs may write.
fn examples() -> Folder {
    let folder = Folder::with(&[]);
    for path in files_in("examples").iter().filter(|path| !name_of(path).ends_with(".answers.jsonl")) {
        folder.write(&name_of(path), fs::read(path).unwrap());
    }
    folder
}

fn examples_ending_in(suffix: &str) -> Vec<String> {
    let names =
        files_in("examples").iter().map(|path| name_of(path)).filter(|name| name.ends_with(suffix)).collect_vec();
    assert!(!names.is_empty());
    names
}

/// Asserts that no solution of `model` breaks a constraint of `other`.
fn assert_implies(folder: &Folder, model: &str, other: &str) {
    let flat = folder.run(&["export", "--to", "flat", other]).exits(0).stdout;
    let constraints = flat.lines().filter_map(|line| line.strip_prefix("constraint ")?.strip_suffix(';'));
    let all = constraints.map(|constraint| format!("({constraint})")).join(" /\\ ");
    let with = |condition: &str| {
        folder.write("probe.quacq", format!("{}\nconstraint {condition};\n", folder.read(model)));
        folder.run(&["solve", "probe.quacq"])
    };
    with(&all).exits(0);
    let escape = with(&format!("not ({all})"));
    assert_eq!(escape.status, Some(1), "{model} allows what {other} does not: {escape:?}");
}

#[test]
fn models_in_the_documentation_pass_check() {
    let folder = examples();
    let mut checked = 0;
    for page in Page::all() {
        for block in page.blocks.iter().filter(|block| block.language == "minizinc") {
            let name = format!("{}-line-{}.quacq", name_of(&page.path), block.line);
            folder.write(&name, &block.text);
            folder.run(&["check", &name]).exits(0);
            checked += 1;
        }
    }
    assert!(checked > 0);
}

#[test]
fn relative_links_resolve() {
    let mut followed = 0;
    for page in Page::all() {
        for link in page.links().iter().filter(|link| !link.contains("://")) {
            assert!(page.can_follow(link), "{} links to {link}, which is not there", name_of(&page.path));
            followed += 1;
        }
    }
    assert!(followed > 0);
}

#[test]
fn examples_pass_check_and_are_formatted() {
    let folder = examples();
    for name in [".quacq", ".mzn"].into_iter().flat_map(examples_ending_in) {
        let data = if name == "rota.mzn" { &["--data", "rota.dzn"][..] } else { &[] };
        folder.run(&[&["check", &name], data].concat()).exits(0);
        folder.run(&["fmt", "--check", &name]).exits(0);
    }
}

#[test]
fn each_example_is_completed_to_its_target() {
    for model in examples_ending_in(".quacq") {
        let target = model.replace(".quacq", ".target.mzn");
        for rules in ["--no-rules", "--rules"] {
            let folder = examples();
            folder.run(&["check", "--complete", &model]).exits(1);
            folder.run(&["learn", &model, "--target", &target, rules]).exits(0);
            folder.run(&["check", "--complete", &model]).exits(0);
            assert_implies(&folder, &model, &target);
            assert_implies(&folder, &target, &model);
        }
    }
}

#[test]
fn the_readme_s_first_run_completes_the_rota() {
    let readme = fs::read_to_string(project_file("README.md")).unwrap().replace("\\\n  ", "");
    let arguments = readme.lines().find_map(|line| line.strip_prefix("cargo run -- ")).unwrap();
    let folder = examples();
    let run = folder.run(&arguments.replace("examples/", "").split(' ').collect_vec()).exits(0);
    let rules = run.stdout.lines().filter(|line| line.starts_with("constraint")).collect_vec();
    assert_eq!(rules.len(), 4, "{}", run.stdout);
    folder.write("learned.mzn", format!("include \"rota.dzn\";\n{}", run.stdout));
    assert_implies(&folder, "learned.mzn", "rota.target.mzn");
    assert_implies(&folder, "rota.target.mzn", "learned.mzn");
}
