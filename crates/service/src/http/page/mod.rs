//! The live page: three fixed files, and the JSON that it polls, which is not part of the API.

use std::sync::Arc;

use axum::Router;
use axum::extract::{RawQuery, State};
use axum::http::header;
use axum::response::Response;
use axum::routing::get;
use serde_json::{Value, json};

use super::documents::Decision;
use super::{App, Shared, aside};
use crate::problem::Problem;
use crate::view::{Event, unix_ms};

/// The table lists so many; the map shows all, and any can be released by its id.
const LISTED: usize = 500;

const FILES: [(&str, &str, &str); 3] = [
    ("/", "text/html; charset=utf-8", include_str!("index.html")),
    ("/page/live.css", "text/css; charset=utf-8", include_str!("live.css")),
    ("/page/live.js", "text/javascript; charset=utf-8", include_str!("live.js")),
];

pub(super) fn is_file(route: &str) -> bool {
    FILES.iter().any(|&(path, ..)| path == route)
}

pub(super) fn routes() -> Router<Arc<App>> {
    FILES.into_iter().fold(Router::new().route("/page/now", get(now)), |router, (path, media_type, text)| {
        router.route(path, get(async move || ([(header::CONTENT_TYPE, media_type)], text)))
    })
}

/// The last picture drawn, which all open pages share.
#[derive(Default)]
pub(super) struct Drawing {
    revision: Option<u64>,
    /// Names the picture, across restarts too.
    tag: String,
    picture: Value,
}

/// The query is the tag of the picture that the page has, which is then left out.
async fn now(State(app): Shared, RawQuery(seen): RawQuery) -> Result<Response, Problem> {
    let mut drawing = app.drawing.clone().lock_owned().await;
    aside(move || {
        if drawing.revision != Some(app.view.read().revision) {
            *drawing = draw(&app)?;
        }
        Ok(super::json(&json!({
            "tag": drawing.tag,
            "waiting": app.metrics.waiting.get(),
            "writable": app.metrics.writable.get() == 1,
            "picture": (seen.as_ref() != Some(&drawing.tag)).then_some(&drawing.picture),
        })))
    })
    .await
}

fn draw(app: &App) -> Result<Drawing, Problem> {
    let stored = app.view.read();
    let (revision, recent) = (stored.revision, stored.recent.clone());
    let lightpaths: Vec<_> = stored.lightpaths.values().cloned().collect();
    drop(stored);
    let plan = app.plan(&lightpaths)?;
    let recent = recent.into_iter().map(|Event { unix_ms, demand, outcome }| {
        json!({"time": unix_ms, "decision": Decision::new(demand.id.clone(), outcome), "demand": demand})
    });
    let picture = json!({
        "name": app.scenario.name,
        "policy": app.policy,
        "period_seconds": app.period.as_secs_f64(),
        "slots": app.scenario.grid.slots,
        "nodes": app.scenario.network.nodes().iter().map(|node| &node.name).collect::<Vec<_>>(),
        "links": app.scenario.network.links().len(),
        "summary": plan.summary,
        "gbps": lightpaths.iter().fold(0.0, |sum, lightpath| sum + lightpath.gbps.0),
        "network": lightloom_report::network_svg(&plan),
        "spectrum": lightloom_report::spectrum_svg(&plan),
        "lightpaths": lightpaths[..lightpaths.len().min(LISTED)],
        "recent": recent.collect::<Vec<_>>(),
    });
    Ok(Drawing { revision: Some(revision), tag: format!("{}-{revision}", unix_ms()), picture })
}
