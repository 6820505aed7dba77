//! Calls about one lightpath, and the list of them all.

use std::ops::Bound;

use axum::extract::rejection::QueryRejection;
use axum::extract::{Query, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use lightloom_core::SCHEMA;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::Deserialize;
use utoipa::IntoParams;

use super::body::{Id, NoQuery, Object};
use super::documents::{Page, Progress, Request};
use super::openapi::{LightpathSchema, Prefer};
use super::{App, Shared, json};
use crate::clerk::{Manner, Message};
use crate::outcome::Outcome;
use crate::problem::{Kind, Problem, whole_seconds};

const MAX_PAGE: usize = 10_000;

fn encoded(id: &str) -> impl std::fmt::Display {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
    utf8_percent_encode(id, RESERVED)
}

fn unknown(id: &str) -> Problem {
    let id: String = id.chars().take(200).collect();
    Kind::NOT_FOUND.because(format!("no lightpath has the id `{id}`; GET /v1/lightpaths lists the live ones"))
}

/// The answer to an asynchronous call whose requests are stored.
pub(super) fn accepted(app: &App, body: impl IntoResponse) -> Response {
    let wait = [(header::RETRY_AFTER, whole_seconds(app.schedule.longest_wait()))];
    (StatusCode::ACCEPTED, wait, [("preference-applied", "respond-async")], body).into_response()
}

/// Request a lightpath
///
/// Waits for the provisioning time. Sending the same request again is safe.
#[utoipa::path(post, path = "/v1/lightpaths", request_body = Request, params(Prefer), responses(
    (status = 201, description = "It is set up and stored.", body = LightpathSchema, headers(("Location" = String))),
    (status = 200, description = "An earlier call with the same body set it up.", body = LightpathSchema),
    (status = 202, description = "The request is stored, and waits. Poll the Location.", body = Progress,
        headers(("Location" = String), ("Retry-After" = u64))),
))]
pub(super) async fn request(
    State(app): Shared,
    _: NoQuery,
    manner: Manner,
    Object(request): Object<Request>,
) -> Result<Response, Problem> {
    let demand = request.check(&app.scenario.network)?;
    let id = demand.id.clone();
    let location = |collection| [(header::LOCATION, format!("/v1/{collection}/{}", encoded(&id)))];
    match app.ask(|reply| Message::Submit(vec![(demand, reply)], manner)).await? {
        Outcome::SetUp(lightpath) => {
            Ok((StatusCode::CREATED, location("lightpaths"), json(&lightpath)).into_response())
        }
        Outcome::Live(lightpath) => Ok(json(&lightpath)),
        Outcome::Waiting => Ok(accepted(&app, (location("requests"), json(&Progress::new(id, Outcome::Waiting))))),
        Outcome::Blocked(reason) => Err(Problem::blocked(&id, reason)),
        Outcome::Failed(detail) => Err(Kind::POLICY_FAILED.because(detail)),
        Outcome::Conflict => Err(Kind::ID_CONFLICT
            .because(format!("`{id}` is live or waiting with other nodes or another rate; use a new id"))),
        Outcome::Released => Err(Kind::ID_RELEASED.because(format!("`{id}` was released; use a new id"))),
        Outcome::Unknown => Err(Kind::INTERNAL.because("the request got no decision")),
    }
}

/// Read a live lightpath
#[utoipa::path(get, path = "/v1/lightpaths/{id}", params(("id" = String, Path, example = "r1")), responses(
    (status = 200, description = "The lightpath.", body = LightpathSchema),
))]
pub(super) async fn read(State(app): Shared, Id(id): Id) -> Result<Response, Problem> {
    app.view.get(&id).map(|lightpath| json(&lightpath)).ok_or_else(|| unknown(&id))
}

/// Release a lightpath, or withdraw a request
///
/// It does not wait for the provisioning time. Sending it again is safe.
#[utoipa::path(delete, path = "/v1/lightpaths/{id}", params(("id" = String, Path, example = "r1")), responses(
    (status = 204, description = "The release is stored."),
))]
pub(super) async fn release(State(app): Shared, _: NoQuery, Id(id): Id) -> Result<StatusCode, Problem> {
    match app.ask(|reply| Message::Release(id.clone(), reply)).await? {
        Outcome::Released => Ok(StatusCode::NO_CONTENT),
        _ => Err(unknown(&id)),
    }
}

/// Poll a request
///
/// A block is remembered only if the request was asynchronous.
#[utoipa::path(get, path = "/v1/requests/{id}", params(("id" = String, Path, example = "r1")), responses(
    (status = 200, description = "Where it stands.", body = Progress),
))]
pub(super) async fn poll(State(app): Shared, Id(id): Id) -> Result<Response, Problem> {
    match app.ask(|reply| Message::Poll(id.clone(), reply)).await? {
        Outcome::Unknown => Err(unknown(&id)),
        outcome => Ok(json(&Progress::new(id, outcome))),
    }
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(super) struct Paging {
    /// Start after this id, which need not be live.
    #[param(nullable = false)]
    after: Option<String>,
    /// The most lightpaths on the page.
    #[param(minimum = 1, maximum = 10_000, default = 1000, nullable = false)]
    limit: Option<usize>,
}

/// List the live lightpaths
#[utoipa::path(get, path = "/v1/lightpaths", params(Paging), responses(
    (status = 200, description = "A page of them.", body = Page),
))]
pub(super) async fn list(
    State(app): Shared,
    paging: Result<Query<Paging>, QueryRejection>,
) -> Result<Response, Problem> {
    let Query(Paging { after, limit }) = paging.map_err(|error| Kind::MALFORMED.because(error.body_text()))?;
    let limit = limit.unwrap_or(1000);
    if !(1..=MAX_PAGE).contains(&limit) {
        return Err(Kind::MALFORMED.because(format!("the limit is {limit}; give 1 to {MAX_PAGE}")));
    }
    let stored = app.view.read();
    let mut rest = stored.lightpaths.range((after.map_or(Bound::Unbounded, Bound::Excluded), Bound::Unbounded));
    let lightpaths: Vec<_> = rest.by_ref().take(limit).map(|(_, lightpath)| lightpath.clone()).collect();
    let last = rest.next().and(lightpaths.last());
    let next = last.map(|last| format!("/v1/lightpaths?limit={limit}&after={}", encoded(&last.id)));
    let total = stored.lightpaths.len();
    drop(stored);
    Ok(json(&Page { schema: SCHEMA, lightpaths, total, next }))
}
