//! What `/metrics` reports.

use lightloom_core::Reason;
use prometheus::core::Collector;
use prometheus::{Histogram, HistogramOpts, IntCounter, IntCounterVec, IntGauge, Opts, Registry, TextEncoder};

use crate::outcome::Outcome;

const SECONDS: &[f64] =
    &[0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0, 60.0];
const SIZES: &[f64] = &[1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0, 200.0, 500.0, 1000.0, 10_000.0];

pub(crate) struct Metrics {
    registry: Registry,
    requests: IntCounterVec,
    blocked: IntCounterVec,
    pub http_requests: IntCounterVec,
    pub releases: IntCounter,
    pub deadlines: IntCounter,
    pub storage_failures: IntCounter,
    pub lightpaths: IntGauge,
    pub waiting: IntGauge,
    pub solving: IntGauge,
    pub writable: IntGauge,
    pub batch_size: Histogram,
    pub request_seconds: Histogram,
    pub solve_seconds: Histogram,
    pub commit_seconds: Histogram,
}

fn add<M: Collector + Clone + 'static>(registry: &Registry, metric: prometheus::Result<M>) -> M {
    let metric = metric.expect("its name is valid");
    registry.register(Box::new(metric.clone())).expect("its name is its own");
    metric
}

impl Metrics {
    pub fn new() -> Self {
        let registry = Registry::new_custom(Some("lightloom".to_owned()), None).expect("the prefix is valid");
        let counters = |name, help, labels| add(&registry, IntCounterVec::new(Opts::new(name, help), labels));
        let counter = |name, help| add(&registry, IntCounter::new(name, help));
        let gauge = |name, help| add(&registry, IntGauge::new(name, help));
        let histogram = |name, help, buckets: &[f64]| {
            add(&registry, Histogram::with_opts(HistogramOpts::new(name, help).buckets(buckets.to_vec())))
        };
        let metrics = Self {
            requests: counters("requests_total", "Requests that waited, by how they ended.", &["outcome"]),
            blocked: counters("blocked_total", "Blocked requests, by reason.", &["reason"]),
            http_requests: counters("http_requests_total", "Answers, by route and status.", &["route", "status"]),
            releases: counter("releases_total", "Lightpaths released."),
            deadlines: counter("deadlines_total", "Batches whose solving lasted until the deadline."),
            storage_failures: counter("storage_failures_total", "Times that the ledger began to fail."),
            lightpaths: gauge("lightpaths", "Live lightpaths."),
            waiting: gauge("waiting", "Undecided requests, those being solved included."),
            solving: gauge("solving", "Requests in the batch being solved."),
            writable: gauge("ledger_writable", "1 while the ledger takes writes."),
            batch_size: histogram("batch_size", "Requests in a batch.", SIZES),
            request_seconds: histogram("request_seconds", "From a request's arrival to its stored decision.", SECONDS),
            solve_seconds: histogram("solve_seconds", "The policy's time for a batch.", SECONDS),
            commit_seconds: histogram("commit_seconds", "The time to write and sync a transaction.", SECONDS),
            registry: registry.clone(),
        };
        // A series that first appears at 1 would hide that event from `rate`.
        for outcome in ["set-up", "blocked", "withdrawn", "failed"] {
            metrics.requests.with_label_values(&[outcome]);
        }
        for reason in [Reason::NoRoute, Reason::OutOfReach, Reason::TooWide, Reason::NoSpectrum] {
            metrics.blocked.with_label_values(&[reason.to_string()]);
        }
        metrics.writable.set(1);
        metrics
    }

    /// Counts a request that has left the queue.
    pub fn count(&self, outcome: &Outcome) {
        let label = match outcome {
            Outcome::SetUp(_) => "set-up",
            Outcome::Released => "withdrawn",
            Outcome::Blocked(reason) => {
                self.blocked.with_label_values(&[reason.to_string()]).inc();
                "blocked"
            }
            _ => "failed",
        };
        self.requests.with_label_values(&[label]).inc();
    }

    pub fn text(&self) -> String {
        TextEncoder::new().encode_to_string(&self.registry.gather()).expect("each family has a name and a series")
    }
}
