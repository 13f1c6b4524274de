//! What the editor says about the standard library and the keywords.

pub use crate::model::library::{function, functions};

/// For the words that MiniZinc lacks, and for the one that `learned` is defined by.
pub fn keyword_summary(word: &str) -> Option<&'static str> {
    Some(match word {
        "constraint" => "A constraint that you know. It is never asked about and never changed.",
        "learned" => {
            "A constraint that was found by asking, and may still be merged, rewritten or retracted. \
             Change the word to \"constraint\" to make it yours."
        }
        "language" => "What a missing constraint may look like. Each entry gives candidates to ask about.",
        "common" => "The built-in rules: counts, sums, sequences and pairs, in the model's own names and data.",
        "comparisons" => "=, !=, <, <=, > and >= between any two variables of one type.",
        "accept" => "An example in which nothing is wrong. It may leave variables out, and counts as a yes.",
        "reject" => "An example that breaks a constraint on the variables shown. It counts as a no.",
        _ => return None,
    })
}
