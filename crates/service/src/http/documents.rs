//! The JSON that calls and answers hold. The API's description is made from these types.

use std::sync::Arc;

use lightloom_core::{Demand, Gbps, Lightpath, Network, Reason, SCHEMA};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::body::Object;
use super::openapi::LightpathSchema;
use crate::outcome::Outcome;
use crate::problem::{Kind, Problem};

const MAX_ID_CHARS: usize = 128;

/// A request for a lightpath.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Request {
    /// Chosen by the caller, which makes retries safe. It has no control characters, and is not blank, `.` or `..`.
    #[schema(min_length = 1, max_length = 128, example = "r1")]
    id: String,
    /// The node it starts at.
    source: String,
    /// The node it ends at.
    target: String,
    /// Its rate, in Gb/s.
    #[schema(exclusive_minimum = 0, maximum = 1_000_000_000, example = 100)]
    gbps: f64,
}

impl Request {
    /// Nodes get the network's spelling, so two bodies that mean the same are the same.
    pub fn check(self, network: &Network) -> Result<Demand, Problem> {
        let Self { id, source, target, gbps } = self;
        let length = id.chars().count();
        if length > MAX_ID_CHARS {
            return Err(Kind::INVALID.because(format!("the id has {length} characters; use at most {MAX_ID_CHARS}")));
        }
        // Clients resolve `.` and `..` in a path, so such a lightpath could never be released.
        if id == "." || id == ".." || id.chars().any(char::is_control) {
            let detail = format!("the id is {id:?}; use one with no control characters, and not `.` or `..`");
            return Err(Kind::INVALID.because(detail));
        }
        let demand = Demand::new(id, source, target, Gbps(gbps));
        demand.resolved(network).map_err(|error| Kind::INVALID.because(error.at(format!("request `{}`", demand.id))))
    }
}

/// Requests that are decided together.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Batch {
    /// Each has its own id.
    #[schema(value_type = Vec<Request>)]
    pub requests: Vec<Object<Request>>,
}

/// Where a request stands. `set-up` means that this call made the lightpath, and `live` that an earlier one did.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
enum Status {
    Waiting,
    SetUp,
    Live,
    Blocked,
    Failed,
    IdConflict,
    IdReleased,
    Unknown,
}

/// What has become of a request.
#[derive(Serialize, ToSchema)]
pub(super) struct Decision {
    id: String,
    status: Status,
    /// With `set-up` and `live`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<LightpathSchema>, nullable = false)]
    lightpath: Option<Arc<Lightpath>>,
    /// With `blocked`: `no-route`, `out-of-reach`, `too-wide` or `no-spectrum`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<String>, nullable = false)]
    reason: Option<Reason>,
    /// With `failed`: why the policy could not decide the batch.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    detail: Option<String>,
}

impl Decision {
    pub fn new(id: String, outcome: Outcome) -> Self {
        let plain = |status| Self { id, status, lightpath: None, reason: None, detail: None };
        match outcome {
            Outcome::Waiting => plain(Status::Waiting),
            Outcome::SetUp(lightpath) => Self { lightpath: Some(lightpath), ..plain(Status::SetUp) },
            Outcome::Live(lightpath) => Self { lightpath: Some(lightpath), ..plain(Status::Live) },
            Outcome::Blocked(reason) => Self { reason: Some(reason), ..plain(Status::Blocked) },
            Outcome::Failed(detail) => Self { detail: Some(detail), ..plain(Status::Failed) },
            Outcome::Conflict => plain(Status::IdConflict),
            Outcome::Released => plain(Status::IdReleased),
            Outcome::Unknown => plain(Status::Unknown),
        }
    }
}

/// One request's decision, as a document of its own.
#[derive(Serialize, ToSchema)]
pub(super) struct Progress {
    schema: u32,
    #[serde(flatten)]
    decision: Decision,
}

impl Progress {
    pub fn new(id: String, outcome: Outcome) -> Self {
        Self { schema: SCHEMA, decision: Decision::new(id, outcome) }
    }
}

/// The decisions of a batch, in the order of its requests.
#[derive(Serialize, ToSchema)]
pub(super) struct Decisions {
    schema: u32,
    decisions: Vec<Decision>,
}

impl Decisions {
    pub fn new(demands: Vec<Demand>, outcomes: Vec<Outcome>) -> Self {
        let decisions = demands.into_iter().zip(outcomes).map(|(demand, outcome)| Decision::new(demand.id, outcome));
        Self { schema: SCHEMA, decisions: decisions.collect() }
    }
}

/// Live lightpaths, in the order of their ids.
#[derive(Serialize, ToSchema)]
pub(super) struct Page {
    pub schema: u32,
    #[schema(value_type = Vec<LightpathSchema>)]
    pub lightpaths: Vec<Arc<Lightpath>>,
    /// How many are live in all.
    pub total: usize,
    /// The address of the next page; null on the last.
    #[schema(required)]
    pub next: Option<String>,
}

/// The service takes changes.
#[derive(Serialize, ToSchema)]
pub(super) struct Health {
    pub schema: u32,
    #[schema(example = "ok")]
    pub status: &'static str,
}
