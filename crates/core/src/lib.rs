//! Route, modulation and spectrum assignment (RMSA) for elastic optical networks.
//!
//! A [`Scenario`] holds a network, its equipment and its traffic. [`simulate`] compares policies under dynamic traffic,
//! [`plan`] places a batch of demands, [`verify`] checks a plan, and a [`Provisioner`] serves a live network.
//!
//! ```
//! use lightloom_core::{Demand, Gbps, PlanOptions, Scenario, plan, verify};
//!
//! let scenario = Scenario::builtin("zhou-nsfnet")?;
//! let demands = [Demand::new("r1", "1", "5", Gbps(100.0))];
//! let plan = plan(scenario, None, &demands, &PlanOptions::default())?;
//! assert_eq!(plan.summary.served, 1);
//! assert!(verify(&plan)?.is_empty());
//! # Ok::<(), lightloom_core::Error>(())
//! ```

mod engine;
mod error;
mod experiment;
pub mod limits;
mod model;
mod network;
mod parallel;
mod plan;
mod policy;
#[cfg(feature = "benchmarks")]
#[doc(hidden)]
pub mod probes;
mod progress;
mod random;
mod routing;
mod scenario;
mod simulation;
mod spectrum;
#[cfg(test)]
mod testing;
mod units;

pub use crate::error::{Error, Result};
pub use crate::experiment::*;
pub use crate::network::{Link, Network, Node};
#[doc(hidden)]
pub use crate::parallel::for_each_result;
pub use crate::plan::*;
pub use crate::policy::{DEFAULT_POLICY, PolicyInfo, PolicyOption, check_policy, policies};
pub use crate::progress::Progress;
pub use crate::scenario::*;
pub use crate::simulation::{Episode, Tally, Waiting};
pub use crate::units::{Erlang, Gbps, Km, LinkId, NodeId};

/// This release.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
/// The `schema` of every JSON document that this release writes.
pub const SCHEMA: u32 = 1;
