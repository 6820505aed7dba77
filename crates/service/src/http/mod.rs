//! The HTTP API.

mod app;
mod batches;
mod body;
mod documents;
mod dry_runs;
mod events;
mod guard;
mod lightpaths;
mod links;
mod network;
mod openapi;
mod page;
mod report;
mod request;
mod schemas;
mod status;

use std::sync::Arc;

use axum::http::{Method, Uri};
use axum::routing::{get, post, put};
use axum::{Router, middleware};

pub(crate) use self::app::App;
use crate::problem::Kind;

pub(crate) fn router(app: App) -> Router {
    let app = Arc::new(app);
    Router::new()
        .route("/v1/lightpaths", get(lightpaths::list).post(lightpaths::request))
        .route("/v1/lightpaths/{id}", get(lightpaths::read).delete(lightpaths::release))
        .route("/v1/requests/{id}", get(lightpaths::poll))
        .route("/v1/batches", post(batches::request_batch))
        .route("/v1/dry-runs", post(dry_runs::dry_run))
        .route("/v1/links", get(links::list_links))
        .route("/v1/links/{id}", get(links::read_link).put(links::set_link))
        .route("/v1/nodes/{id}", put(links::set_node))
        .route("/v1/network", get(network::read_network).put(network::set_network))
        .route("/v1/defragmentations", post(network::defragment))
        .route("/v1/events", get(events::events))
        .route("/v1/state", get(status::state))
        .route("/healthz", get(status::health))
        .route("/metrics", get(status::metrics))
        .route("/openapi.json", get(openapi::serve))
        .route("/problems/{id}", get(status::problem_kind))
        .merge(page::routes())
        .fallback(async |uri: Uri| {
            let is_id = ["/v1/lightpaths/", "/v1/requests/"].iter().any(|start| uri.path().starts_with(start));
            let remedy = if is_id { "write a slash in an id as %2F" } else { "see /openapi.json" };
            Kind::NOT_FOUND.because(format!("there is no `{}`; {remedy}", uri.path()))
        })
        .method_not_allowed_fallback(async |method: Method| {
            Kind::METHOD.because(format!("{method} is not taken here; the Allow header says what is"))
        })
        .layer(middleware::from_fn_with_state(app.clone(), guard::guard))
        .with_state(app)
}
