//! From the checks of a claim to its verdict.

use std::fmt;

use serde::{Serialize, Serializer};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Holds,
    HoldsInPart,
    DoesNotHold,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Holds => "holds",
            Self::HoldsInPart => "holds in part",
            Self::DoesNotHold => "does not hold",
        })
    }
}

impl Serialize for Verdict {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// One case of a claim: whether it passed, and what was measured.
pub(super) type Check = (bool, String);

impl Verdict {
    /// A claim holds if all its checks pass, and in part if some do. With no evidence it does not hold.
    pub fn of(checks: &[Check]) -> Self {
        match checks.iter().filter(|(passed, _)| *passed).count() {
            0 => Self::DoesNotHold,
            passed if passed < checks.len() => Self::HoldsInPart,
            _ => Self::Holds,
        }
    }
}

/// A claim judged under one reading of the paper.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Finding {
    pub claim: &'static str,
    pub reading: &'static str,
    pub verdict: Verdict,
    pub measured: String,
}
