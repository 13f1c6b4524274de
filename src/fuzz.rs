//! What must hold for any input. `fuzz/` searches for exceptions, and the tests below do so briefly.

use std::sync::LazyLock;

use crate::basis::Sketch;
use crate::model::{Analysis, Code, Model, Sources, VarId};
use crate::session::{answers as answers_file, spawn};
use crate::solver::Stop;
use crate::syntax::{self, Span};
use crate::{check, files};

/// Runs `property` on the text of a file with these bytes, with as much stack as the commands have.
fn on_text(bytes: &[u8], property: fn(&str)) {
    if let Ok(file) = files::decode(bytes.to_vec())
        && let Err(panic) = spawn("fuzz", move || property(&file.text)).join()
    {
        std::panic::resume_unwind(panic);
    }
}

fn assert_lies_in(text: &str, span: Span) {
    assert!(text.get(span.range()).is_some(), "{span:?} is not a part of the text");
}

fn analyse(text: &str) -> Analysis<Sketch> {
    Sketch::build(Sources::of_text(text), &|| false)
}

/// Every place that the parser names lies in the text.
pub fn parse(bytes: &[u8]) {
    on_text(bytes, |text| {
        for parsed in [syntax::parse(text), syntax::parse_data(text)] {
            parsed.errors.iter().for_each(|error| assert_lies_in(text, error.span));
            parsed.tree.items.iter().for_each(|item| assert_lies_in(text, item.span));
        }
        if let Err(error) = syntax::parse_expression(text) {
            assert_lies_in(text, error.span);
        }
    });
}

/// Formatting keeps the words and the comments, and formatting again changes nothing.
pub fn format(bytes: &[u8]) {
    on_text(bytes, |text| {
        let Ok(formatted) = syntax::format(text) else { return };
        assert_eq!(syntax::format(&formatted).as_ref(), Ok(&formatted));
        let letters = |text: &str| text.chars().filter(|it| it.is_ascii_alphanumeric()).collect::<String>();
        assert_eq!(letters(&formatted), letters(text));
        assert_eq!(syntax::parse(&formatted).tree.comments.len(), syntax::parse(text).tree.comments.len());
    });
}

/// A text gives either errors or a model. A model can be checked, and its flat export means the same.
pub fn ground(bytes: &[u8]) {
    on_text(bytes, |text| {
        let analysis = analyse(text);
        assert_eq!(analysis.model.is_some(), analysis.problems.is_empty());
        let mut findings = check::quick(&analysis);
        // Larger models only take longer.
        if let Some(model) = analysis.model.as_ref().filter(|model| model.variables.len() <= 50) {
            let export = model.to_flat();
            let flat = analyse(&export);
            match &flat.model {
                Some(flat) => assert_eq!(verdicts(flat), verdicts(model), "{export}"),
                None => assert!(flat.problems[0].code == Code::Limit, "{:?} in\n{export}", flat.problems),
            }
            let options = check::Options { effort: 1, ..check::Options::default() };
            findings.extend(check::deep(model, &[], &[], options, &Stop::default()));
        }
        for finding in findings {
            let text = &analysis.sources.file(finding.place.file).text;
            assert_lies_in(text, finding.place.span);
            finding.fix.iter().for_each(|fix| assert_lies_in(text, fix.span));
        }
    });
}

/// Whether each of a few fixed assignments is a solution.
fn verdicts(model: &Model) -> [bool; 8] {
    std::array::from_fn(|round| {
        let value_of = |var: VarId| {
            let domain = &model.variables[var.index()].domain;
            domain.nth((round * var.index() + round / 2) as u64 % domain.size()).unwrap()
        };
        model.known.iter().chain(&model.learned).flat_map(|item| &item.parts).all(|part| part.term.holds(&value_of))
    })
}

/// An answers file is either refused or gives answers that fit the model and can be checked.
pub fn answers(bytes: &[u8]) {
    static MODEL: LazyLock<Analysis<Sketch>> = LazyLock::new(|| {
        analyse(
            "enum Pet = {cat, dog}; var Pet: pet; var bool: open; array[1..3] of var 1..3: a;
             constraint a[1] < a[2]; language { comparisons; }",
        )
    });
    on_text(bytes, |text| {
        let model = MODEL.model.as_ref().unwrap();
        if let Ok(answers) = answers_file::parse(text, model) {
            assert_eq!(answers.records.len(), answers.lines.len());
            let options = check::Options { complete: true, ..check::Options::default() };
            check::deep(model, &answers.records, &answers.lines, options, &Stop::default());
        }
    });
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64Mcg;

    const SPLICES: &[&str] = &[
        "0",
        "-1",
        "9223372036854775807",
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        "|",
        ";",
        ",",
        "..",
        "_",
        "\"",
        "'",
        "\\(",
        "%",
        "/*",
        "\r",
        "\n",
        "é",
        "😀",
        "≤",
        "\u{a0}",
        "\0",
        " div ",
        " in ",
        " not ",
        "?a",
        "[]",
        "{}",
        "true",
        "null",
    ];

    /// Every file in a folder of `fuzz/seeds`, cut into words and signs.
    fn seeds(folder: &str) -> Vec<Vec<String>> {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/seeds").join(folder);
        let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
        paths.sort();
        let pieces = |text: String| {
            let characters: Vec<_> = text.chars().collect();
            characters.chunk_by(|a, b| a.is_alphanumeric() && b.is_alphanumeric()).map(String::from_iter).collect()
        };
        paths.iter().map(|path| pieces(std::fs::read_to_string(path).unwrap())).collect()
    }

    fn mutant(seed: &[String], random: &mut Pcg64Mcg) -> String {
        let mut pieces = seed.to_vec();
        for _ in 0..random.random_range(1..=2) {
            let at = random.random_range(0..pieces.len());
            let is_like = |other: &&String| {
                let class = |piece: &str| piece.chars().next().map(|it| (it.is_alphabetic(), it.is_numeric()));
                class(other) == class(&pieces[at])
            };
            let alike: Vec<_> = seed.iter().filter(is_like).collect();
            match random.random_range(0..5) {
                0 => pieces[at].clear(),
                1 => pieces[at].push_str(SPLICES[random.random_range(0..SPLICES.len())]),
                2 => pieces[at] = SPLICES[random.random_range(0..SPLICES.len())].to_owned(),
                _ if alike.is_empty() => {}
                _ => pieces[at].clone_from(alike[random.random_range(0..alike.len())]),
            }
        }
        pieces.concat()
    }

    fn survives(folder: &str, mutants: usize, target: fn(&[u8])) {
        let mut random = Pcg64Mcg::seed_from_u64(0);
        for seed in seeds(folder) {
            for text in [seed.concat()].into_iter().chain((0..mutants).map(|_| mutant(&seed, &mut random))) {
                assert!(std::panic::catch_unwind(|| target(text.as_bytes())).is_ok(), "on this input:\n{text}");
            }
        }
    }

    #[test]
    fn the_seeds_are_models() {
        for seed in seeds("models") {
            assert_eq!(super::analyse(&seed.concat()).problems, []);
        }
    }

    #[test]
    fn the_parser_survives_mutations() {
        survives("models", 150, super::parse);
    }

    #[test]
    fn the_formatter_survives_mutations() {
        survives("models", 150, super::format);
    }

    #[test]
    fn the_grounder_survives_mutations() {
        survives("models", 150, super::ground);
    }

    #[test]
    fn the_answers_reader_survives_mutations() {
        survives("answers", 400, super::answers);
    }
}
