//! What the names in a model suggest. A wrong guess costs a less helpful picture, and never hides a value.

use crate::model::{Dimension, Kind};

pub const START: &[&str] = &["start", "begin", "starttime", "s", "st"];
pub const DURATION: &[&str] =
    &["duration", "dur", "length", "len", "minute", "hour", "day", "week", "time", "processing", "take", "d", "p"];
/// What a task uses up while it lasts.
pub const USAGE: &[&str] =
    &["worker", "crew", "staff", "people", "demand", "need", "use", "usage", "load", "power", "resource", "req", "r"];
/// Numbers that name something, and so cannot be added up.
pub const IDENTITY: &[&str] =
    &["machine", "room", "station", "speaker", "teacher", "owner", "team", "group", "type", "kind", "family", "id"];
/// Numbers that are compared with a variable, and not multiplied by it.
pub const LIMIT: &[&str] =
    &["max", "min", "most", "least", "limit", "stock", "capacity", "lower", "upper", "available"];
/// Indices whose order matters more than which of them share a value.
pub const SEQUENCE: &[&str] = &["day", "week", "month", "hour", "period", "slot", "time", "position", "step", "round"];
pub const COLUMN: &[&str] = &["col", "column"];

/// The words of `max_nights` or `startTime`, in lower case and in the singular.
pub fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut is_after_lower_case = false;
    for character in name.chars() {
        spaced.extend((is_after_lower_case && character.is_uppercase()).then_some(' '));
        is_after_lower_case = character.is_lowercase();
        spaced.extend(character.to_lowercase());
    }
    spaced.split(|it: char| !it.is_alphabetic()).filter(|word| !word.is_empty()).map(singular).collect()
}

pub fn mentions(code: &str, name: &str) -> bool {
    code.split(|it: char| !it.is_alphanumeric() && it != '_').any(|word| word == name)
}

pub fn suggests(name: &str, meaning: &[&str]) -> bool {
    words(name).iter().any(|word| meaning.contains(&word.as_str()))
}

fn singular(word: &str) -> String {
    match (word.strip_suffix("es"), word.strip_suffix('s')) {
        (Some(stem), _) if ["ss", "x", "ch", "sh"].iter().any(|end| stem.ends_with(end)) => stem.to_owned(),
        (Some(stem), _) if stem.len() > 2 && stem.ends_with('i') => format!("{}y", &stem[..stem.len() - 1]),
        (_, Some(stem)) if stem.len() > 2 && !stem.ends_with(['s', 'u']) => stem.to_owned(),
        _ => word.to_owned(),
    }
}

/// What one index is called: `day` for `1..days`, `1..n_days` or `Day`. `None` for `1..n`.
pub fn noun(dimension: &Dimension) -> Option<String> {
    let is_plain = dimension.text.chars().all(|it| it.is_alphanumeric() || "._ ".contains(it));
    let mut words = words(&dimension.text);
    words.retain(|word| word.len() > 2 && !["num", "number", "max", "count", "int", "size"].contains(&word.as_str()));
    (is_plain && !words.is_empty() && dimension.kind != Kind::Bool).then(|| words.join(" "))
}
