//! Tests whole solutions against a model.
