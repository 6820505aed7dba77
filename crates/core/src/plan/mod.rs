//! A batch of demands against a network's present state.

mod batch;
mod bound;
mod document;
mod integer_program;
mod objective;
mod provisioner;
mod verify;

pub use self::batch::{PlanOptions, plan};
pub use self::document::{Blocked, Bound, Demand, Lightpath, Plan, Reason, Summary};
pub use self::integer_program::IntegerProgram;
pub use self::objective::Objective;
pub use self::provisioner::Provisioner;
pub use self::verify::{Rule, Violation, verify};
