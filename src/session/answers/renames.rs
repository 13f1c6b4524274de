//! Keeps answers valid across renames.
//!
//! A rename in an editor may be declined, undone or left unsaved, and nobody tells us. So the header lists the renames
//! that the lines have been through, and a reader works out from the model's declarations how many of them still stand.

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value as Json};

use crate::model::Sources;
use crate::session::instance::{Instance, Shape};
use crate::syntax::ast::{ExprKind, ItemKind, Tree};
use crate::syntax::quote_name;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Rename {
    pub from: String,
    pub to: String,
    /// Digests of the declared names, in order. They tell two variables that swapped names from two that did not.
    #[serde(default)]
    before: String,
    #[serde(default)]
    after: String,
}

/// The names that a model declares.
pub struct Declared<'a> {
    /// Those of the main file, in order.
    own: Vec<&'a str>,
    all: FxHashSet<&'a str>,
}

fn names_in(tree: &Tree) -> Vec<&str> {
    let mut names = Vec::new();
    for item in &tree.items {
        let (name, value) = match &item.kind {
            ItemKind::Declaration(declaration) => (&declaration.name, None),
            ItemKind::Enum(declaration) => (&declaration.name, declaration.value.as_ref()),
            ItemKind::Assignment(assignment) => (&assignment.name, Some(&assignment.value)),
            _ => continue,
        };
        names.push(name.text.as_str());
        if let Some(ExprKind::Set(members)) = value.map(|value| &value.kind) {
            names.extend(members.iter().filter_map(|member| match &member.kind {
                ExprKind::Name(name) => Some(name.text.as_str()),
                _ => None,
            }));
        }
    }
    names
}

pub fn digest<'a>(names: impl Iterator<Item = &'a str>) -> String {
    format!("{:08x}", crate::files::digest(names))
}

impl<'a> Declared<'a> {
    pub fn in_sources(sources: &'a Sources) -> Self {
        let all = sources.files.iter().flat_map(|file| names_in(&file.parsed.tree)).collect();
        Self { own: names_in(&sources.main().parsed.tree), all }
    }

    pub fn rename(&self, from: &str, to: &str) -> Rename {
        Rename {
            before: digest(self.own.iter().copied()),
            after: digest(self.own.iter().map(|&name| if name == from { to } else { name })),
            ..Rename::unrecorded(from, to)
        }
    }

    /// The renames that turn the names after all of `history` into these, by taking its last ones back.
    pub fn way_back(&self, history: &[Rename]) -> Vec<Rename> {
        let digest = digest(self.own.iter().copied());
        let score = |standing: usize, names: &FxHashSet<&str>| {
            let is_exact = history[..standing].last().is_some_and(|last| last.after == digest)
                || history.get(standing).is_some_and(|next| next.before == digest);
            (names.intersection(&self.all).count(), is_exact, standing)
        };
        let mut names = names_after(history);
        let mut best = score(history.len(), &names);
        for (standing, rename) in history.iter().enumerate().rev() {
            names.remove(rename.to.as_str());
            names.insert(&rename.from);
            best = best.max(score(standing, &names));
        }
        let reverse = |Rename { from, to, before, after }| Rename { from: to, to: from, before: after, after: before };
        history[best.2..].iter().rev().cloned().map(reverse).collect()
    }

    /// Whether a name that `history` gave up now belongs to something else, so that there is no way back to it.
    pub fn reuses_a_name(&self, history: &[Rename]) -> bool {
        let current = names_after(history);
        history.iter().any(|rename| !current.contains(rename.from.as_str()) && self.all.contains(rename.from.as_str()))
    }
}

fn names_after(history: &[Rename]) -> FxHashSet<&str> {
    let mut names = FxHashSet::default();
    for rename in history {
        names.remove(rename.from.as_str());
        names.insert(rename.to.as_str());
    }
    names
}

impl Rename {
    /// One that is only applied, and does not go into a header.
    pub fn unrecorded(from: &str, to: &str) -> Self {
        Self { from: from.to_owned(), to: to.to_owned(), ..Self::default() }
    }

    /// Renames within the fields of one line.
    pub fn apply(&self, line: &mut Map<String, Json>) {
        for (field, content) in line {
            match (field.as_str(), content) {
                ("values", Json::Object(values)) => {
                    let renamed = std::mem::take(values).into_iter().map(|(name, value)| match value {
                        Json::String(member) if member == self.from => (self.in_text(&name), self.to.as_str().into()),
                        Json::String(member) if member.starts_with('\'') => {
                            (self.in_text(&name), self.in_text(&member).into())
                        }
                        value => (self.in_text(&name), value),
                    });
                    *values = renamed.collect();
                }
                ("text", Json::String(text)) => *text = self.in_text(text),
                ("options", Json::Array(options)) => {
                    options.iter_mut().filter_map(Json::as_object_mut).for_each(|option| self.apply(option));
                }
                ("variables" | "constraints" | "instances", Json::Array(texts)) => {
                    for text in texts {
                        if let Json::String(text) = text {
                            *text = self.in_text(text);
                        }
                    }
                }
                _ => {}
            }
        }
    }

    pub fn in_instance(&self, Instance { data, variables }: &Instance) -> Instance {
        let key = |name: &String| if *name == self.from { self.to.clone() } else { name.clone() };
        let shape = |it: &Shape| Shape { indices: self.in_text(&it.indices), domain: it.domain.clone() };
        Instance {
            data: data.iter().map(|(name, value)| (key(name), self.in_text(value))).collect(),
            variables: variables.iter().map(|(name, it)| (key(name), shape(it))).collect(),
        }
    }

    fn in_text(&self, mut rest: &str) -> String {
        let is_word = |character: char| character.is_alphanumeric() || character == '_';
        let mut renamed = String::with_capacity(rest.len());
        while let Some(first) = rest.chars().next() {
            let length = match first {
                '\'' => rest[1..].find('\'').map_or(rest.len(), |inside| inside + 2),
                _ if is_word(first) => rest.find(|character| !is_word(character)).unwrap_or(rest.len()),
                _ => first.len_utf8(),
            };
            let token;
            (token, rest) = rest.split_at(length);
            // A parameter may share its name with a function, such as `count`.
            if token == quote_name(&self.from) && !rest.starts_with('(') {
                renamed += &quote_name(&self.to);
            } else {
                renamed += token;
            }
        }
        renamed
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn declared<'a>(names: &[&'a str]) -> Declared<'a> {
        Declared { own: names.to_vec(), all: names.iter().copied().collect() }
    }

    fn rename(from: &str, to: &str, before: &[&str]) -> Rename {
        declared(before).rename(from, to)
    }

    #[test]
    fn only_whole_names_change() {
        let mut line =
            json!({"kind": "a", "values": {"a[a]": "a", "ab": 1, "'a b'": "ba"}, "constraints": ["a[a] < ab"]});
        rename("a", "z", &[]).apply(line.as_object_mut().unwrap());
        assert_eq!(
            line,
            json!({"kind": "a", "values": {"z[z]": "z", "ab": 1, "'a b'": "ba"}, "constraints": ["z[z] < ab"]})
        );
    }

    #[test]
    fn each_stage_of_a_swap_is_recognised() {
        let stages = [["a", "b"], ["t", "b"], ["t", "a"], ["b", "a"]];
        let history = [rename("a", "t", &stages[0]), rename("b", "a", &stages[1]), rename("t", "b", &stages[2])];
        for (standing, stage) in stages.iter().enumerate() {
            assert_eq!(declared(stage).way_back(&history).len(), history.len() - standing);
        }
        let undone = [history.to_vec(), declared(&stages[0]).way_back(&history)].concat();
        assert_eq!(declared(&stages[0]).way_back(&undone), []);
        assert_eq!(declared(&stages[3]).way_back(&undone).len(), history.len());
    }

    #[test]
    fn a_new_variable_does_not_inherit_the_answers_of_an_old_name() {
        let history = [rename("a", "b", &["a"])];
        let both = declared(&["a", "b"]);
        assert_eq!(both.way_back(&history), []);
        assert!(both.reuses_a_name(&history));
        assert_eq!(declared(&["c", "a"]).way_back(&history).len(), 1);
    }
}
