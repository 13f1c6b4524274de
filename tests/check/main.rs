//! `check`, `solve`, `export` and `fmt`, through the binary.

#[path = "../common/mod.rs"]
mod common;
mod findings;
mod fmt;
mod formats;
mod plans;
mod solve;

/// Clean, with the solutions 1 2, 1 3 and 2 3.
const ORDERED: &str = "var 1..3: x;\nvar 1..3: y;\nconstraint x < y;\n";
