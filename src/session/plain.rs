//! A `.mzn` file without a `language` block stays plain MiniZinc, whatever is written into it.

use itertools::Itertools;

use crate::model::{Model, library};
use crate::syntax::ast::ItemKind;

fn is_plain(model: &Model) -> bool {
    model.language.is_none() && model.sources.main().path.extension().is_some_and(|it| it.eq_ignore_ascii_case("mzn"))
}

/// What the tool's items begin with.
pub fn keyword(model: &Model) -> &'static str {
    if is_plain(model) { "constraint :: \"learned\"" } else { "learned" }
}

/// The library files that `bodies` need, and that the model does not include.
pub fn missing_includes(model: &Model, bodies: &[String]) -> Vec<String> {
    let items = || model.sources.files.iter().flat_map(|file| &file.parsed.tree.items).map(|item| &item.kind);
    let included = items().filter_map(|item| if let ItemKind::Include(path) = item { Some(&*path.text) } else { None });
    let own = items().filter_map(|item| if let ItemKind::Function(it) = item { Some(&*it.name.text) } else { None });
    let (included, own) = (included.collect_vec(), own.collect_vec());
    if !is_plain(model) || included.contains(&"globals.mzn") {
        return Vec::new();
    }
    let calls = bodies.iter().flat_map(|body| body.match_indices('(').map(|(at, _)| (&body[..at], &body[at + 1..])));
    let called = calls
        .filter(|(_, arguments)| !starts_with_a_loop(arguments))
        .filter_map(|(before, _)| before.rsplit(|it: char| !is_in_a_name(it)).next());
    // The whole library would clash with predicates that the model defines under the same names, and with the
    // definitions of Debian's Gecode. So would the function `inverse`, which no rule calls.
    let needed = called.filter(|name| library::is_global(name) && !own.contains(name));
    let files = needed.flat_map(library::files_of).filter(|file| file != "inverse_fn");
    files.map(|file| format!("{file}.mzn")).filter(|file| !included.contains(&file.as_str())).unique().collect()
}

fn is_in_a_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// As in `count(i, j in S)(…)`, which is built in.
fn starts_with_a_loop(arguments: &str) -> bool {
    arguments.split_once(" in ").is_some_and(|(names, _)| names.split(", ").all(|name| name.chars().all(is_in_a_name)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::session::load;

    #[test]
    fn only_the_files_of_the_global_constraints_in_use_are_included() {
        let text = "include \"circuit.mzn\"; array[1..3] of var 1..3: x;".to_owned();
        let model = crate::model::build(load::sources("m.mzn".as_ref(), text, &[]), &|| false).model.unwrap();
        let bodies = ["alldifferent([x[i] + i | i in 1..3])", "count(i in 1..3)(x[i] = 1) <= 1", "circuit(x)"];
        assert_eq!(missing_includes(&model, &bodies.map(String::from)), ["all_different.mzn"]);
    }
}
