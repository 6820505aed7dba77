//! Calls with several requests.

use std::collections::HashSet;

use axum::extract::State;
use axum::response::Response;
use lightloom_core::Demand;

use super::body::{NoQuery, Object};
use super::documents::{Batch, Decisions};
use super::lightpaths::accepted;
use super::openapi::Prefer;
use super::{App, Shared, aside, json};
use crate::clerk::Manner;
use crate::outcome::Outcome;
use crate::problem::{Kind, Problem};

/// One request that is not valid refuses the whole call.
fn check(app: &App, Batch { requests }: Batch) -> Result<Vec<Demand>, Problem> {
    if requests.len() > app.max_waiting {
        let (count, most) = (requests.len(), app.max_waiting);
        return Err(Kind::TOO_LARGE.because(format!("the batch has {count} requests; send at most {most}")));
    }
    let demands = requests.into_iter().map(|Object(request)| request.check(&app.scenario.network));
    let demands: Vec<Demand> = demands.collect::<Result<_, _>>()?;
    let mut ids = HashSet::new();
    match demands.iter().find(|demand| !ids.insert(&demand.id)) {
        Some(twin) => Err(Kind::INVALID.because(format!("two requests have the id `{}`; give each its own", twin.id))),
        None => Ok(demands),
    }
}

/// Request several lightpaths
///
/// The new requests join one batch, in this order. Each keeps to the retry rules, and gets its own decision.
#[utoipa::path(post, path = "/v1/batches", request_body = Batch, params(Prefer), responses(
    (status = 200, description = "Each is decided, and the set-ups are stored.", body = Decisions),
    (status = 202, description = "The requests are stored, and some wait. Poll each.", body = Decisions,
        headers(("Retry-After" = u64))),
))]
pub(super) async fn request_batch(
    State(app): Shared,
    _: NoQuery,
    manner: Manner,
    Object(batch): Object<Batch>,
) -> Result<Response, Problem> {
    let demands = check(&app, batch)?;
    let outcomes = app.submit(&demands, manner).await?;
    let is_waiting = outcomes.contains(&Outcome::Waiting);
    let body = json(&Decisions::new(demands, outcomes));
    Ok(if is_waiting { accepted(&app, body) } else { body })
}

/// Say what a batch would get
///
/// It is decided at once against the live lightpaths, without the requests that wait. Nothing changes.
#[utoipa::path(post, path = "/v1/dry-runs", request_body = Batch, responses(
    (status = 200, description = "What would happen.", body = Decisions),
))]
pub(super) async fn dry_run(State(app): Shared, Object(batch): Object<Batch>) -> Result<Response, Problem> {
    let demands = check(&app, batch)?;
    let mut solver = app.rehearsals.clone().lock_owned().await;
    let mut outcomes = app.submit(&demands, Manner::DryRun).await?;
    aside(move || {
        let new = demands.iter().zip(&mut outcomes).filter(|(_, outcome)| **outcome == Outcome::Unknown);
        let (new, places): (Vec<_>, Vec<_>) = new.map(|(demand, outcome)| (demand.clone(), outcome)).unzip();
        let rehearsed = solver.rehearse(app.view.snapshot(), new).map_err(|error| Kind::INTERNAL.because(error))?;
        places.into_iter().zip(rehearsed).for_each(|(place, outcome)| *place = outcome);
        Ok(json(&Decisions::new(demands, outcomes)))
    })
    .await
}
