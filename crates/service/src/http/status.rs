//! Calls about the service as a whole.

use axum::extract::State;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use lightloom_core::SCHEMA;

use super::body::Id;
use super::documents::Health;
use super::openapi::PlanSchema;
use super::{Shared, aside, json};
use crate::problem::{Kind, Problem};

/// Back up the live state
#[utoipa::path(get, path = "/v1/state", responses(
    (status = 200, description = "A plan, for `verify`, `plan --state` and `serve --state`.", body = PlanSchema),
))]
pub(super) async fn state(State(app): Shared) -> Result<Response, Problem> {
    aside(move || Ok(json(&app.plan(&app.view.snapshot())?))).await
}

/// Check the service's health
#[utoipa::path(get, path = "/healthz", responses((status = 200, description = "It takes changes.", body = Health)))]
pub(super) async fn health(State(app): Shared) -> Result<Response, Problem> {
    match app.metrics.writable.get() {
        0 => Err(Problem::storage()),
        _ => Ok(json(&Health { schema: SCHEMA, status: "ok" })),
    }
}

/// Read the metrics
#[utoipa::path(get, path = "/metrics", responses(
    (status = 200, description = "Prometheus text.", body = String, content_type = "text/plain"),
))]
pub(super) async fn metrics(State(app): Shared) -> impl IntoResponse {
    ([(header::CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], app.metrics.text())
}

/// What a problem's `type` leads to.
pub(super) async fn problem_kind(Id(name): Id) -> Result<String, Problem> {
    let kind = Kind::ALL.iter().find(|kind| kind.name == name);
    let kind = kind.ok_or_else(|| Kind::NOT_FOUND.because("there is no such kind of problem; see /openapi.json"))?;
    Ok(format!("{} (HTTP {}): {}.\n", kind.name, kind.status, kind.title))
}
