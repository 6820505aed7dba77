//! The API's description, made from the handlers, their types and the kinds of problem.

use axum::extract::State;
use axum::response::Response;
use serde_json::{Value, json};
use utoipa::{IntoParams, OpenApi, ToSchema};

use super::{App, Shared, batches, lightpaths, status};
use crate::problem::{Kind, MEDIA_TYPE, Problem};

#[derive(OpenApi)]
#[openapi(
    info(title = "lightloom", description = "Sets up and releases lightpaths in an elastic optical network."),
    paths(
        lightpaths::request,
        lightpaths::list,
        lightpaths::read,
        lightpaths::release,
        lightpaths::poll,
        batches::request_batch,
        batches::dry_run,
        status::state,
        status::health,
        status::metrics
    ),
    components(schemas(Problem))
)]
struct Api;

/// A route, a modulation and a block of slots, exactly as a plan lists them.
#[derive(ToSchema)]
#[schema(as = Lightpath)]
#[expect(dead_code, reason = "it describes the core's type")]
pub(super) struct LightpathSchema {
    id: String,
    source: String,
    target: String,
    gbps: f64,
    /// The nodes it passes, from source to target.
    nodes: Vec<String>,
    /// The ids of the links it crosses, from source to target.
    links: Vec<u32>,
    km: f64,
    /// Its modulation or transceiver mode.
    modulation: String,
    /// The lowest slot it holds, counted from 0.
    first_slot: u32,
    /// How many slots it holds, guard band included.
    slots: u32,
    /// The ITU-T G.694.1 centre label; null off the standard's grid.
    #[schema(required)]
    n: Option<i32>,
    /// The ITU-T G.694.1 width label; null off the standard's grid.
    #[schema(required)]
    m: Option<i32>,
    center_thz: f64,
    width_ghz: f64,
    /// It came with the first state, and its signal is not one of the scenario's.
    #[schema(nullable = false)]
    alien: Option<bool>,
}

/// The document that `lightloom plan --format json` writes.
#[derive(ToSchema)]
#[schema(as = Plan)]
#[expect(dead_code, reason = "it describes the core's type")]
pub(super) struct PlanSchema {
    schema: u32,
    #[schema(value_type = Object)]
    scenario: (),
    lightpaths: Vec<LightpathSchema>,
    #[schema(value_type = Object)]
    summary: (),
}

#[derive(IntoParams)]
#[into_params(parameter_in = Header)]
#[expect(dead_code, reason = "it describes a header")]
pub(super) struct Prefer {
    /// `respond-async` stores the request and answers 202, without waiting for the provisioning time.
    #[param(rename = "Prefer", nullable = false)]
    prefer: Option<String>,
}

/// The problems that an operation can answer with.
fn problems(operation: &str, has_token: bool) -> Vec<Kind> {
    let clerk = [Kind::BUSY, Kind::STORAGE, Kind::STOPPING];
    let body = [Kind::MALFORMED, Kind::SLOW_CLIENT, Kind::TOO_LARGE, Kind::MEDIA_TYPE, Kind::INVALID];
    let id = [Kind::MALFORMED, Kind::NOT_FOUND];
    let refusals = [Kind::BLOCKED, Kind::ID_CONFLICT, Kind::ID_RELEASED, Kind::POLICY_FAILED];
    let own: &[&[Kind]] = match operation {
        "request" => &[&body, &clerk, &refusals],
        "request_batch" | "dry_run" => &[&body, &clerk],
        "release" | "poll" => &[&id, &clerk],
        "read" => &[&id],
        "list" => &[&[Kind::MALFORMED]],
        "health" => &[&[Kind::STORAGE]],
        _ => &[],
    };
    let access: &[Kind] = match operation {
        "health" if has_token => &[],
        _ if has_token => &[Kind::UNAUTHORIZED],
        _ => &[Kind::FOREIGN_HOST, Kind::FOREIGN_ORIGIN],
    };
    [&own.concat(), access].concat()
}

fn describe_problems(operation: &mut Value, kinds: &[Kind]) {
    for &Kind { status, .. } in kinds {
        let lines = kinds.iter().filter(|kind| kind.status == status);
        let lines: Vec<_> = lines.map(|kind| format!("`/problems/{}`: {}.", kind.name, kind.title)).collect();
        let content = json!({MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}});
        let response = &mut operation["responses"][status.to_string()];
        *response = json!({"description": lines.join("\n\n"), "content": content});
        if matches!(status, 429 | 503) {
            response["headers"] = json!({"Retry-After": {"required": true, "schema": {"type": "integer"}}});
        }
    }
    if kinds.contains(&Kind::UNAUTHORIZED) {
        operation["security"] = json!([{"token": []}]);
    }
}

fn describe(app: &App) -> Value {
    let mut api = json!(Api::openapi());
    let paths = api["paths"].as_object_mut().into_iter().flat_map(|paths| paths.values_mut());
    for operation in paths.filter_map(Value::as_object_mut).flat_map(|methods| methods.values_mut()) {
        let kinds = problems(operation["operationId"].as_str().unwrap_or_default(), app.token.is_some());
        describe_problems(operation, &kinds);
    }
    if app.token.is_some() {
        api["components"]["securitySchemes"] = json!({"token": {"type": "http", "scheme": "bearer"}});
    }
    // Examples that work on this very network.
    for (end, node) in ["source", "target"].into_iter().zip(app.scenario.network.nodes()) {
        api["components"]["schemas"]["Request"]["properties"][end]["examples"] = json!([node.name]);
    }
    api
}

pub(super) async fn serve(State(app): Shared) -> Response {
    super::json(&describe(&app))
}
