//! How far a run has come, in words.

use crate::check::counted;
use crate::learn::Purpose;
use crate::session::Progress;

/// The share of the possible rules that the answers have confirmed or ruled out. `None` when none is listed.
pub fn percent_settled(progress: Progress) -> Option<usize> {
    (progress.candidates.saturating_sub(progress.open) * 100).checked_div(progress.candidates)
}

/// `2 rules found, 60% of the possibilities settled`.
pub fn progress_words(progress: Progress, rules: usize) -> String {
    let found = if rules == 0 { "no rule found yet".to_owned() } else { format!("{} found", counted(rules, "rule")) };
    match percent_settled(progress) {
        Some(percent @ 1..100) => format!("{found}, {percent}% of the possibilities settled"),
        _ => found,
    }
}

/// Why a question is asked, unless it is simply to learn.
pub fn purpose_words(purpose: Purpose) -> Option<&'static str> {
    match purpose {
        Purpose::Learn | Purpose::Probe { .. } | Purpose::Carried => None,
        Purpose::SpotCheck => Some("a final check for a missing rule"),
        Purpose::Review => Some("a final review of the rules found"),
        Purpose::Recheck => Some("asked again to rule out a slip"),
    }
}
