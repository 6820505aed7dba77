//! The HTTP API.

mod batches;
mod body;
mod documents;
mod guard;
mod lightpaths;
mod openapi;
mod page;
mod status;

use std::sync::Arc;
use std::sync::mpsc::{SyncSender, TrySendError};
use std::time::Duration;

use axum::extract::State;
use axum::http::{Method, Uri, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Router, middleware};
use lightloom_core::{Demand, Lightpath, Plan, Scenario};
use serde::Serialize;
use tokio::sync::Mutex;

use crate::clerk::{Answer, Manner, Message, Reply};
use crate::config::{Config, Token};
use crate::metrics::Metrics;
use crate::outcome::Outcome;
use crate::problem::{Kind, Problem};
use crate::schedule::Schedule;
use crate::solver::Solver;
use crate::view::View;

/// What the handlers share.
pub(crate) struct App {
    scenario: Scenario,
    policy: String,
    period: Duration,
    schedule: Schedule,
    token: Option<Token>,
    max_waiting: usize,
    client_timeout: Duration,
    view: Arc<View>,
    metrics: Arc<Metrics>,
    clerk: SyncSender<Message>,
    /// Dry runs have a solver of their own, so they never delay a batch.
    rehearsals: Arc<Mutex<Solver>>,
    drawing: Arc<Mutex<page::Drawing>>,
}

type Shared = State<Arc<App>>;

pub(crate) fn router(app: App) -> Router {
    let app = Arc::new(app);
    Router::new()
        .route("/v1/lightpaths", get(lightpaths::list).post(lightpaths::request))
        .route("/v1/lightpaths/{id}", get(lightpaths::read).delete(lightpaths::release))
        .route("/v1/requests/{id}", get(lightpaths::poll))
        .route("/v1/batches", post(batches::request_batch))
        .route("/v1/dry-runs", post(batches::dry_run))
        .route("/v1/state", get(status::state))
        .route("/healthz", get(status::health))
        .route("/metrics", get(status::metrics))
        .route("/openapi.json", get(openapi::serve))
        .route("/problems/{id}", get(status::problem_kind))
        .merge(page::routes())
        .fallback(async |uri: Uri| Kind::NOT_FOUND.because(format!("there is no `{}`; see /openapi.json", uri.path())))
        .method_not_allowed_fallback(async |method: Method| {
            Kind::METHOD.because(format!("{method} is not taken here; the Allow header says what is"))
        })
        .layer(middleware::from_fn_with_state(app.clone(), guard::guard))
        .with_state(app)
}

impl App {
    pub fn new(
        config: &Config,
        scenario: Scenario,
        schedule: Schedule,
        view: Arc<View>,
        metrics: Arc<Metrics>,
        clerk: SyncSender<Message>,
    ) -> lightloom_core::Result<Self> {
        let solver = Solver::new(&scenario, config)?;
        Ok(Self {
            scenario,
            policy: solver.policy().to_owned(),
            period: config.period,
            schedule,
            token: config.token.clone(),
            max_waiting: config.max_waiting,
            client_timeout: config.client_timeout,
            view,
            metrics,
            clerk,
            rehearsals: Arc::new(Mutex::new(solver)),
            drawing: Arc::default(),
        })
    }

    fn send(&self, message: Message) -> Result<(), Problem> {
        self.clerk.try_send(message).map_err(|error| match error {
            TrySendError::Full(_) => Kind::BUSY.because("calls come faster than they are stored; send it again later"),
            TrySendError::Disconnected(_) => Problem::stopping(),
        })
    }

    async fn ask(&self, message: impl FnOnce(Reply) -> Message) -> Answer {
        let (reply, answer) = Reply::channel();
        self.send(message(reply))?;
        answer.await.map_err(|_| Problem::stopping())?
    }

    async fn submit(&self, demands: &[Demand], manner: Manner) -> Result<Vec<Outcome>, Problem> {
        let (replies, answers): (Vec<_>, Vec<_>) = demands.iter().map(|_| Reply::channel()).unzip();
        self.send(Message::Submit(demands.iter().cloned().zip(replies).collect(), manner))?;
        let mut outcomes = Vec::with_capacity(answers.len());
        for answer in answers {
            outcomes.push(answer.await.map_err(|_| Problem::stopping())??);
        }
        Ok(outcomes)
    }

    /// The plan of these lightpaths, which are verified on the way.
    fn plan(&self, lightpaths: &[Arc<Lightpath>]) -> Result<Plan, Problem> {
        let lightpaths = lightpaths.iter().map(|lightpath| Lightpath::clone(lightpath)).collect();
        Plan::from_state(self.scenario.clone(), lightpaths).map_err(|error| Kind::INTERNAL.because(error))
    }
}

/// Does slow work away from the threads that answer.
async fn aside<T: Send + 'static>(work: impl FnOnce() -> Result<T, Problem> + Send + 'static) -> Result<T, Problem> {
    tokio::task::spawn_blocking(work).await.map_err(|error| Kind::INTERNAL.because(error))?
}

fn json(document: &impl Serialize) -> Response {
    let body = serde_json::to_vec(document).expect("documents are plain data");
    ([(header::CONTENT_TYPE, "application/json")], body).into_response()
}
