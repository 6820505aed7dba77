//! Route, modulation and spectrum assignment (RMSA) for elastic optical networks.
#![allow(dead_code)]

mod error;
mod experiment;
pub mod limits;
mod network;
mod plan;
mod scenario;
mod units;

pub use crate::error::{Error, Result};
pub use crate::experiment::*;
pub use crate::network::{Link, Network, Node};
pub use crate::plan::*;
pub use crate::scenario::*;
pub use crate::units::{Erlang, Gbps, Km, LinkId, NodeId};

/// This release.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
/// The `schema` of every JSON document that this release writes.
pub const SCHEMA: u32 = 1;
