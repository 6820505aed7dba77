//! From staged changes to the disk, then to memory, then to the callers; and what happens when the disk fails.

use std::time::{Duration, Instant};

use lightloom_core::{Demand, Result};

use super::{Clerk, Reply, fault};
use crate::ledger::Change;
use crate::outcome::Outcome;
use crate::problem::Problem;
use crate::solver::Update;

const PROBE_INTERVAL: Duration = Duration::from_millis(250);

/// A change to one id that is not yet stored.
pub(super) enum Step {
    /// Store a waiting request.
    Accept(Reply),
    Release(Reply),
    Decide(Outcome),
}

impl Clerk {
    pub(super) fn stage(&mut self, id: String, step: Step) {
        self.staged_ids.insert(id.clone());
        self.staged.push((id, step));
    }

    pub(super) fn commit(&mut self) {
        if let Err(error) = self.store().and_then(|()| self.publish()) {
            self.fail(&error);
        }
    }

    fn store(&mut self) -> rusqlite::Result<()> {
        let changes = self.staged.iter().filter_map(|(id, step)| {
            let stored = self.queue.get(id).filter(|pending| pending.is_stored);
            match step {
                Step::Accept(_) => self.queue.get(id).map(|pending| Change::Accept(&pending.demand)),
                Step::Release(_) => Some(Change::Release(id)),
                Step::Decide(Outcome::SetUp(lightpath)) => Some(Change::SetUp(lightpath)),
                Step::Decide(Outcome::Blocked(reason)) => stored.map(|_| Change::Block(id, *reason)),
                Step::Decide(Outcome::Failed(failure)) => stored.map(|_| Change::Fail(id, failure)),
                Step::Decide(_) => None,
            }
        });
        let changes: Vec<Change> = changes.collect();
        if !changes.is_empty() {
            let start = Instant::now();
            self.ledger.commit(&changes)?;
            let seconds = start.elapsed().as_secs_f64();
            self.metrics.commit_seconds.observe(seconds);
            tracing::info!(changes = changes.len(), seconds, "committed");
        }
        Ok(())
    }

    /// Readers see the whole commit or none of it, and see it before any caller has its answer.
    fn publish(&mut self) -> rusqlite::Result<()> {
        let (mut decided, mut replies) = (Vec::new(), Vec::new());
        let mut stored = self.view.write();
        self.staged_ids.clear();
        for (id, step) in self.staged.drain(..) {
            let outcome = match step {
                Step::Accept(reply) => {
                    self.queue.get_mut(&id).into_iter().for_each(|pending| pending.is_stored = true);
                    replies.push((reply, Outcome::Waiting));
                    continue;
                }
                Step::Release(reply) => {
                    if let Some(lightpath) = stored.lightpaths.remove(&id) {
                        stored.record(lightpath.demand(), Outcome::Released);
                        self.updates.push(Update::Free(lightpath));
                        self.metrics.releases.inc();
                    }
                    replies.push((reply, Outcome::Released));
                    Outcome::Released
                }
                Step::Decide(outcome) => outcome,
            };
            if let Outcome::SetUp(lightpath) = &outcome {
                stored.lightpaths.insert(id.clone(), lightpath.clone());
                self.updates.push(Update::Hold(lightpath.clone()));
            }
            if let Some(pending) = self.queue.remove(&id) {
                stored.record(pending.demand.clone(), outcome.clone());
                self.metrics.count(&outcome);
                self.metrics.request_seconds.observe(pending.arrived.elapsed().as_secs_f64());
                decided.push((pending, outcome));
            }
        }
        drop(stored);
        self.update_gauges();
        for (mut pending, outcome) in decided {
            tracing::debug!(id = pending.demand.id, ?outcome, "decided");
            pending.answer(Ok(outcome));
        }
        replies.into_iter().for_each(|(reply, outcome)| reply.send(Ok(outcome)));
        self.ledger.tidy()
    }

    /// Drops all that is not stored, so that memory equals the disk, and takes no calls until a probe succeeds.
    pub(super) fn fail(&mut self, error: &rusqlite::Error) -> Problem {
        tracing::error!(%error, "the ledger failed; changes are refused until it can be written again");
        self.probe_at = Some(Instant::now() + PROBE_INTERVAL);
        self.metrics.storage_failures.inc();
        self.metrics.writable.set(0);
        let problem = Problem::storage();
        self.staged_ids.clear();
        for (_, step) in self.staged.drain(..) {
            if let Step::Accept(reply) | Step::Release(reply) = step {
                reply.send(Err(problem.clone()));
            }
        }
        for _ in 0..self.queue.keep_stored(&problem) {
            self.metrics.count(&Outcome::Failed(String::new()));
        }
        problem
    }

    pub(super) fn recover(&mut self) -> Result<()> {
        let Ok(disk) = self.ledger.probe().and_then(|()| self.ledger.contents()) else {
            self.probe_at = Some(Instant::now() + PROBE_INTERVAL);
            return Ok(());
        };
        let is_waiting = |demand: &Demand| self.queue.get(&demand.id).is_some_and(|pending| pending.demand == *demand);
        let same_requests = disk.waiting.len() == self.queue.len() && disk.waiting.iter().all(is_waiting);
        if !same_requests || disk.lightpaths != self.view.read().lightpaths {
            return Err(fault("after a failed write, the ledger differs from memory"));
        }
        self.probe_at = None;
        self.metrics.writable.set(1);
        tracing::info!("the ledger can be written again");
        Ok(())
    }
}
