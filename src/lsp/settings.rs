//! The user's settings for learning.

use serde_json::Value;

use crate::learn::{Ask, Options, Strategy};

pub const SECTION: &str = "quacq";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    strategy: Strategy,
    rules: bool,
    /// The kinds of question that the client has asked for.
    ask: Option<Ask>,
    max_size: Option<usize>,
    seed: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { strategy: Strategy::default(), rules: true, ask: None, max_size: None, seed: 0 }
    }
}

impl Settings {
    /// These settings with the keys of `given`, which may be wrapped in the section's name.
    /// A bad value is left out and gets a complaint.
    pub fn with(mut self, given: &Value) -> (Self, Vec<String>) {
        let mut complaints = Vec::new();
        for (key, value) in given.get(SECTION).unwrap_or(given).as_object().into_iter().flatten() {
            if let Err(expected) = self.set(key, value) {
                complaints.push(format!("The setting {SECTION}.{key} must be {expected}, not {value}."));
            }
        }
        (self, complaints)
    }

    fn set(&mut self, key: &str, value: &Value) -> Result<(), &'static str> {
        let count = value.as_u64().ok_or("a whole number from 0 up");
        match (key, value) {
            ("maxSize", Value::Null) => self.max_size = None,
            (_, Value::Null) => {}
            ("strategy", _) => {
                self.strategy = match value.as_str() {
                    Some("guided") => Strategy::Guided,
                    Some("cutoff") => Strategy::Cutoff,
                    Some("basic") => Strategy::Basic,
                    _ => return Err("guided, cutoff or basic"),
                }
            }
            ("rules", _) => self.rules = value.as_bool().ok_or("true or false")?,
            ("ask", _) => self.ask = Some(kinds(value).ok_or("a list of rule, bound and choice")?),
            ("maxSize", _) => self.max_size = usize::try_from(count?).ok().filter(|&size| size > 0),
            ("seed", _) => self.seed = count?,
            // The plug-ins keep settings of their own in the same section.
            _ => {}
        }
        Ok(())
    }

    /// A client that works with listed languages may know only of rules, and gets no other kind unless it asks.
    pub fn options(self, has_listed_language: bool) -> Options {
        let Self { strategy, rules, ask, max_size, seed } = self;
        let unasked = if has_listed_language { Ask::rules_if(true) } else { Ask::ALL };
        let ask = if rules { ask.unwrap_or(unasked) } else { Ask::default() };
        Options { strategy, ask, max_size, seed, ..Options::default() }
    }
}

fn kinds(listed: &Value) -> Option<Ask> {
    listed.as_array()?.iter().try_fold(Ask::default(), |ask, kind| match kind.as_str()? {
        "rule" => Some(Ask { rule: true, ..ask }),
        "bound" => Some(Ask { bound: true, ..ask }),
        "choice" => Some(Ask { choice: true, ..ask }),
        _ => None,
    })
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_bad_value_leaves_the_others_in_force() {
        let given = json!({"quacq": {"strategy": "fast", "rules": false, "maxSize": 4, "seed": null, "path": "x"}});
        let (settings, complaints) = Settings::default().with(&given);
        assert_eq!(settings, Settings { rules: false, max_size: Some(4), ..Settings::default() });
        assert_eq!(complaints, [r#"The setting quacq.strategy must be guided, cutoff or basic, not "fast"."#]);
    }

    #[test]
    fn a_listed_language_gets_bounds_and_choices_only_on_request() {
        let ask = |given, is_listed| Settings::default().with(&given).0.options(is_listed).ask;
        assert_eq!((ask(json!({}), true), ask(json!({}), false)), (Ask::rules_if(true), Ask::ALL));
        assert_eq!(ask(json!({"ask": ["rule", "bound", "choice"]}), true), Ask::ALL);
        assert_eq!(ask(json!({"ask": ["bound"], "rules": false}), false), Ask::default());
    }
}
