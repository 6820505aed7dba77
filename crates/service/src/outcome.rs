//! What can become of a request.

use std::sync::Arc;

use lightloom_core::{Blocked, Lightpath, Reason};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Outcome {
    Waiting,
    /// This call made the lightpath.
    SetUp(Arc<Lightpath>),
    /// An earlier call made it.
    Live(Arc<Lightpath>),
    Blocked(Reason),
    /// The policy could not take the batch, and says why.
    Failed(String),
    /// The id is live or waiting with another body.
    Conflict,
    Released,
    Unknown,
}

impl From<Result<Lightpath, Blocked>> for Outcome {
    fn from(proposal: Result<Lightpath, Blocked>) -> Self {
        match proposal {
            Ok(lightpath) => Self::SetUp(Arc::new(lightpath)),
            Err(blocked) => Self::Blocked(blocked.reason),
        }
    }
}
