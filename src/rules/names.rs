//! What the words in a name suggest. They rank rules and word them, and never prove one.

use itertools::Itertools;

const UPPER_LIMIT: &str = "max maximum most largest biggest longest highest limit cap capacity budget supply stock available availability deadline \
    due latest horizon upper ub allowed quota room seat chair bed space size load payload";
const LOWER_LIMIT: &str = "min minimum least smallest fewest shortest lowest need needed demand require required requirement req cover release \
    earliest ready lower lb order ordered target rest gap";
const DURATION: &str = "duration dur length len time minute hour day week processing span d p";
const TIME: &str = "day week month year hour minute period slot time step round position date phase stage term \
    quarter turn mon monday jan january morning";
const NOTHING: &str = "off none no nothing free rest empty idle unused unassigned dummy nobody skip";
const COUNTING: &str = "n num number nb no nr of count total max";

/// `maxNights_2` as `max`, `nights` and `2`.
fn split(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut after_lower_case = false;
    for character in name.chars() {
        spaced.extend((after_lower_case && character.is_uppercase()).then_some(' '));
        spaced.push(if character.is_alphanumeric() { character } else { ' ' });
        after_lower_case = character.is_lowercase();
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

/// `max_nights` as "max nights".
pub fn spaced(name: &str) -> String {
    split(name).join(" ")
}

pub fn singular(word: &str) -> String {
    match word {
        "people" => "person".to_owned(),
        _ if word.len() < 4 || word.ends_with("ss") || word.ends_with("us") => word.to_owned(),
        _ if let Some(stem) = word.strip_suffix("ies") => format!("{stem}y"),
        _ if ["sses", "xes", "ches", "shes"].iter().any(|end| word.ends_with(end)) => word[..word.len() - 2].to_owned(),
        _ => word.strip_suffix('s').unwrap_or(word).to_owned(),
    }
}

pub fn plural(noun: &str) -> String {
    match noun {
        "person" => "people".to_owned(),
        _ if ["s", "x", "ch", "sh"].iter().any(|end| noun.ends_with(end)) => format!("{noun}es"),
        _ if let Some(stem) = noun.strip_suffix('y').filter(|stem| !stem.ends_with(['a', 'e', 'o', 'u'])) => {
            format!("{stem}ies")
        }
        _ => format!("{noun}s"),
    }
}

/// What a set or a size is of: "task" for `Tasks` and `n_tasks`. `None` for `n`.
pub fn noun(name: &str) -> Option<String> {
    let words = split(name).into_iter().filter(|word| !lists(COUNTING, word) && word.len() > 2).join(" ");
    match singular(&words) {
        noun if noun == "horizon" => Some("period".to_owned()),
        noun if noun == "staff" => Some("staff member".to_owned()),
        noun => noun.starts_with(char::is_alphabetic).then_some(noun),
    }
}

fn lists(words: &str, word: &str) -> bool {
    words.contains(word) && words.split(' ').any(|listed| listed == word)
}

fn has_any(name: &str, words: &str) -> bool {
    split(name).iter().any(|word| lists(words, word) || lists(words, &singular(word)))
}

pub fn suggests_upper_limit(name: &str) -> bool {
    has_any(name, UPPER_LIMIT) && !has_any(name, "min minimum least")
}

pub fn suggests_lower_limit(name: &str) -> bool {
    has_any(name, LOWER_LIMIT) && !has_any(name, "max maximum most")
}

pub fn suggests_duration(name: &str) -> bool {
    has_any(name, DURATION)
}

pub fn suggests_time(name: &str) -> bool {
    has_any(name, TIME)
}

/// A value that stands for the absence of the others.
pub fn suggests_nothing(name: &str) -> bool {
    has_any(name, NOTHING)
}

pub fn suggests_run(name: &str) -> bool {
    has_any(name, "run row consecutive consec streak stretch straight window block any every")
}

/// A length of time without a break, which is seldom the limit of a plain total.
pub fn suggests_streak(name: &str) -> bool {
    has_any(name, "consecutive consec streak stretch straight")
}

/// Whether two names share a word, as `max_nights` and `night` do.
pub fn agree(one: &str, other: &str) -> bool {
    let stems = |name| split(name).into_iter().filter(|word| word.len() > 2).map(|word| singular(&word)).collect_vec();
    let is_alike =
        |a: &String, b: &String| a == b || a.len().min(b.len()) > 3 && (a.starts_with(b) || b.starts_with(a));
    let others = stems(other);
    stems(one).iter().any(|word| !lists("max min", word) && others.iter().any(|own| is_alike(word, own)))
        || [one, other].into_iter().all(suggests_nothing)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_size_or_a_set_gives_its_noun() {
        let nouns = ["n_tasks", "numCities", "CLASSES", "Nurse", "n"].map(noun);
        assert_eq!(
            nouns.each_ref().map(Option::as_deref),
            [Some("task"), Some("city"), Some("class"), Some("nurse"), None]
        );
        assert_eq!(["day", "city", "class"].map(plural), ["days", "cities", "classes"]);
    }

    #[test]
    fn names_agree_by_a_word_of_substance() {
        assert!(agree("max_nights", "night") && agree("rest_days", "off"));
        assert!(!agree("max_nights", "max_load") && !agree("max_nights", "late"));
    }
}
