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
    let called = bodies.iter().flat_map(|body| body.match_indices('(').map(|(at, _)| &body[..at]));
    let called = called.filter_map(|before| before.rsplit(|it: char| !it.is_alphanumeric() && it != '_').next());
    let needed = called.filter(|name| library::is_global(name) && !own.contains(name));
    // The whole library would clash with predicates that the model defines under the same names.
    let overrides = own.iter().any(|name| library::is_global(name));
    let files = needed.flat_map(|name| if overrides { library::files_of(name) } else { vec!["globals".to_owned()] });
    files.map(|file| format!("{file}.mzn")).filter(|file| !included.contains(&file.as_str())).unique().collect()
}
