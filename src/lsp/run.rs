//! A document's run.

use std::path::PathBuf;
use std::sync::Arc;

use crate::model::Value;
use crate::session::{self, End, Session, State};

#[derive(Clone)]
pub struct Run {
    pub session: Arc<Session>,
    /// The data files that it was started with.
    pub data: Vec<PathBuf>,
    /// A question for a number, and the range of it that the code actions list.
    pub narrowed: Option<(u64, [Value; 2])>,
    pub warnings: Vec<String>,
    /// The client does not apply the server's edits, so the user has to pick them.
    pub is_unwritten: bool,
}

impl Run {
    pub fn is_live(&self) -> bool {
        !matches!(self.session.state().phase, session::Phase::Stopped | session::Phase::Failed(_))
    }

    pub fn is_stopped(&self) -> bool {
        matches!(self.session.state().phase, session::Phase::Stopped)
    }

    /// Whether the model may still lack what the answers demand.
    pub fn is_at_work(&self) -> bool {
        self.is_live() && !has_converged(&self.session.state())
    }
}

fn has_converged(state: &State) -> bool {
    let is_over = matches!(&state.phase, session::Phase::Ended(end) if matches!(**end, End::Converged));
    is_over && state.is_current && state.is_written
}
