//! Past solutions in bulk, from JSON Lines or a spreadsheet.

mod json;
mod table;

use std::path::Path;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::files;
use crate::model::{Example, Kind, Model, Value, VarId};

/// A line, and what is wrong there.
type Fault = (usize, String);

#[derive(Debug, Default)]
pub struct Solutions {
    pub examples: Vec<Example>,
    /// The names of columns that hold dates, remarks or the like.
    pub ignored: Vec<String>,
}

pub fn read(path: &Path, model: &Model) -> Result<Solutions, String> {
    let text = files::read(path).map_err(|error| error.to_string())?.text;
    match parse(&text, model) {
        Ok(solutions) if solutions.examples.is_empty() => Err(format!("{} holds no solution", path.display())),
        Ok(solutions) => Ok(solutions),
        Err((line, message)) => Err(format!("{}:{line}: {message}", path.display())),
    }
}

fn parse(text: &str, model: &Model) -> Result<Solutions, Fault> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let names = Names::of(model);
    let is_json = text.trim_start_matches(|it: char| it.is_whitespace() || it == '[').starts_with('{');
    let mut solutions = if is_json {
        Solutions { examples: json::parse(&text, &names)?, ignored: Vec::new() }
    } else {
        table::parse(&text, &names)?
    };
    solutions.examples.retain(|example| !example.is_empty());
    Ok(solutions)
}

/// Reads names and values as people type them.
struct Names<'m> {
    model: &'m Model,
    /// By [`folded`] name. A defined variable is `None`: its value follows from the others.
    folded: FxHashMap<String, Vec<Option<VarId>>>,
}

/// Without case, white space and quotes.
fn folded(name: &str) -> String {
    let is_ignored = |it: &char| it.is_whitespace() || matches!(it, '\'' | '\u{200b}' | '\u{feff}');
    name.chars().filter(|it| !is_ignored(it)).flat_map(char::to_lowercase).collect()
}

impl<'m> Names<'m> {
    fn of(model: &'m Model) -> Self {
        let asked = model.variables.iter().zip(0..).map(|(var, id)| (folded(&var.name), Some(VarId(id))));
        let defined = model.defined.iter().flat_map(|it| &it.entries).map(|(name, _)| (folded(name), None));
        Self { model, folded: asked.chain(defined).into_group_map().into_iter().collect() }
    }

    fn knows(&self, name: &str) -> bool {
        self.folded.contains_key(&folded(name))
    }

    /// Whether a variable of the model's types might have this value, domains aside.
    fn is_value(&self, text: &str) -> bool {
        let kinds = self.model.arrays.iter().filter_map(|array| self.model.variables.get(array.first.index()));
        kinds.map(|var| var.kind).unique().any(|kind| self.read_value(kind, text).is_some())
    }

    fn variable(&self, name: &str) -> Result<Option<VarId>, String> {
        let name = name.trim();
        match (self.model.variable_named(name), self.folded.get(&folded(name)).map(Vec::as_slice)) {
            (Some(var), _) => Ok(Some(var)),
            (None, Some(&[var])) => Ok(var),
            (None, Some(_)) => Err(format!("`{name}` could be several variables; write it in the model's letter case")),
            (None, None) => {
                let names = self.model.variables.iter().map(|var| &var.name);
                let distance = |known: &&String| strsim::osa_distance(&folded(known), &folded(name));
                let nearest = names.min_by_key(distance).filter(|known| 2 * distance(known) <= name.len());
                let hint = nearest.map(|known| format!("; the nearest name is `{known}`")).unwrap_or_default();
                Err(format!("the model has no variable `{name}`{hint}"))
            }
        }
    }

    fn read_value(&self, kind: Kind, text: &str) -> Option<Value> {
        self.model.parse_value(kind, text).or_else(|| match kind {
            Kind::Int => whole_number(text),
            Kind::Bool => match folded(text).as_str() {
                "true" | "yes" | "1" => Some(1),
                "false" | "no" | "0" => Some(0),
                _ => None,
            },
            Kind::Enum(id) => {
                let members = (1..).zip(&self.model.enums[id.index()].members);
                members.filter(|(_, member)| folded(member) == folded(text)).map(|(value, _)| value).exactly_one().ok()
            }
        })
    }

    fn value(&self, var: VarId, text: &str) -> Result<Value, String> {
        let variable = &self.model.variables[var.index()];
        let text = text.trim();
        self.read_value(variable.kind, text).filter(|&value| variable.domain.contains(value)).ok_or_else(|| {
            let thousands = text.strip_suffix(".000").or_else(|| text.strip_suffix(",000"));
            if let Some(whole) = thousands.filter(|whole| variable.kind == Kind::Int && whole_number(whole).is_some()) {
                return format!("`{text}` may mean {whole} or {whole}000; write it without the separator");
            }
            let show = |value| self.model.value_text(variable.kind, value);
            let mut values = match variable.kind {
                Kind::Int => variable
                    .domain
                    .ranges()
                    .iter()
                    .map(|&(low, high)| [low, high].into_iter().dedup().join(".."))
                    .take(13)
                    .collect_vec(),
                _ => variable.domain.values().map(show).take(13).collect_vec(),
            };
            if let Some(more) = values.get_mut(12) {
                "…".clone_into(more);
            }
            format!("`{text}` is not a value of `{}`, which takes {}", variable.name, values.join(", "))
        })
    }
}

/// Takes `3.0`, `3,00` and `−3`, but not `3.000`, which is three thousand in half the world.
fn whole_number(text: &str) -> Option<Value> {
    let text = folded(text).replace(['−', '–'], "-");
    match text.split_once(['.', ',']) {
        Some((whole, zeros)) if zeros.len() != 3 && zeros.bytes().all(|digit| digit == b'0') => whole.parse().ok(),
        _ => text.parse().ok(),
    }
}

fn example(model: &Model, pairs: Vec<(VarId, Value)>) -> Result<Example, String> {
    match pairs.iter().map(|&(var, _)| var).duplicates().next() {
        Some(var) => Err(format!("`{}` is given twice", model.variables[var.index()].name)),
        None => Ok(pairs.into_iter().collect()),
    }
}

#[cfg(test)]
mod tests;
