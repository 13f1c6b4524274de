//! From sources to a model.

use std::sync::Arc;

use super::{Model, Problem, Sources};

#[derive(Clone, Debug)]
pub struct Analysis {
    pub sources: Arc<Sources>,
    /// In order of place.
    pub problems: Vec<Problem>,
    /// Present unless there are problems or the work was cancelled.
    pub model: Option<Arc<Model>>,
}

/// Checks and grounds a model, and lists its candidates. Gives up soon after `cancelled` turns true.
pub fn build(_sources: impl Into<Arc<Sources>>, _cancelled: &dyn Fn() -> bool) -> Analysis {
    todo!()
}

#[cfg(test)]
impl Model {
    /// Panics when the text has errors.
    pub fn of_text(text: &str) -> Model {
        let analysis = build(Sources::of_text(text), &|| false);
        Arc::unwrap_or_clone(analysis.model.unwrap_or_else(|| panic!("{:#?}", analysis.problems)))
    }
}
