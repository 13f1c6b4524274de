//! A model together with its candidates, which is what learning starts from.

use std::ops::Deref;
use std::sync::Arc;

use super::Basis;
use crate::model::{self, Analysis, Model, Sources};

/// It can stand wherever a `Model` is wanted. Code that needs no candidates asks for that.
#[derive(Clone, Debug, Default)]
pub struct Sketch {
    pub model: Arc<Model>,
    pub basis: Basis,
}

impl Sketch {
    /// Builds a model and lists its candidates. Gives up soon after `cancelled` turns true.
    pub fn build(sources: impl Into<Arc<Sources>>, cancelled: &dyn Fn() -> bool) -> Analysis<Self> {
        let Analysis { sources, problems, model } = model::build(sources, cancelled);
        let Some(model) = model else { return Analysis { sources, problems, model: None } };
        match Basis::of(&model, cancelled) {
            Ok(basis) => Analysis { sources, problems, model: Some(Arc::new(Self { model, basis })) },
            Err(_) if cancelled() => Analysis { sources, problems: Vec::new(), model: None },
            Err(problems) => Analysis { sources, problems, model: None },
        }
    }

    /// Panics when the text has errors.
    #[cfg(test)]
    pub fn of_text(text: &str) -> Self {
        let analysis = Self::build(Sources::of_text(text), &|| false);
        Arc::unwrap_or_clone(analysis.model.unwrap_or_else(|| panic!("{:#?}", analysis.problems)))
    }
}

impl Deref for Sketch {
    type Target = Model;

    fn deref(&self) -> &Model {
        &self.model
    }
}
