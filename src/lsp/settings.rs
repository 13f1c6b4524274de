//! The user's settings for learning.

use serde_json::Value;

use crate::learn::{Options, Strategy};

pub const SECTION: &str = "quacq";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    strategy: Strategy,
    rules: bool,
    max_size: Option<usize>,
    seed: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { strategy: Strategy::default(), rules: true, max_size: None, seed: 0 }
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
            ("maxSize", _) => self.max_size = usize::try_from(count?).ok().filter(|&size| size > 0),
            ("seed", _) => self.seed = count?,
            // The plug-ins keep settings of their own in the same section.
            _ => {}
        }
        Ok(())
    }

    pub fn options(self) -> Options {
        let Self { strategy, rules, max_size, seed } = self;
        Options { strategy, ask: crate::learn::Ask::rules_if(rules), max_size, seed, ..Options::default() }
    }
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
}
