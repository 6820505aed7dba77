//! A batch of demands against a network's present state.

mod document;
mod objective;

pub use self::document::{Blocked, Bound, Demand, Lightpath, Plan, Reason, Summary};
pub use self::objective::Objective;
