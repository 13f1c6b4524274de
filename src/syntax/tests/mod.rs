mod errors;
mod format;
mod properties;
mod trees;

/// A model with every kind of item and expression.
const EVERYTHING: &str = include_str!("everything.quacq");
