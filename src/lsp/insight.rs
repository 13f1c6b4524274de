//! A document's answers, and the wait for what they say.

use std::time::Duration;

use super::document::{Current, Document};
use crate::basis::Sketch;
use crate::session::answers::{self, Answers};

/// The document's answers as `model` reads them. Waits for the disk.
pub fn answers(current: &Current, model: &Sketch) -> Result<Answers, String> {
    match (&current.snapshot.buffer.path, &current.run) {
        (Some(path), _) => answers::read(&answers::path_for(path), model).map_err(|error| error.to_string()),
        (None, Some(run)) => {
            // The run may be at another version of the model, and only names carry over.
            let (its_model, records) = run.session.records();
            answers::parse(&answers::to_text(&its_model, &records), model).map_err(|damage| damage.message)
        }
        (None, None) => Ok(Answers::default()),
    }
}

/// The document once its insight is up to date, or after `patience`.
pub async fn wait_for(document: &Document, patience: Duration) -> Current {
    if document.current().is_insight_due {
        document.hurry.notify_one();
        let _ = tokio::time::timeout(patience, document.watch().until(|current| !current.is_insight_due)).await;
    }
    document.current()
}
