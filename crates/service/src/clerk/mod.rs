//! The one thread that changes anything. It takes calls in order, so the retry rules need no locks.
//!
//! A call that changes something is *staged*. Whatever is staged goes to the ledger in one transaction, and only then
//! to memory and to the callers. A call about an id with a staged change forces that commit first, so every answer
//! rests on what the disk holds.

mod commit;
mod queue;
mod rules;
#[cfg(test)]
mod tests;

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender};
use std::time::{Duration, Instant};

use lightloom_core::{Demand, Error, Result};
use tokio::sync::oneshot;

use self::commit::Step;
use self::queue::{Queue, Ticket};
use crate::ledger::Ledger;
use crate::metrics::Metrics;
use crate::outcome::Outcome;
use crate::problem::Problem;
use crate::schedule::Schedule;
use crate::solver::{Job, Solution, Update};
use crate::view::View;

/// How many messages may wait for the clerk.
pub(crate) const INBOX: usize = 16_384;
/// How long staged changes wait for a batch that is being solved, to share its commit.
const SHARING: Duration = Duration::from_millis(2);

pub(crate) type Answer = Result<Outcome, Problem>;

pub(crate) struct Reply(oneshot::Sender<Answer>);

impl Reply {
    pub fn channel() -> (Self, oneshot::Receiver<Answer>) {
        let (sender, receiver) = oneshot::channel();
        (Self(sender), receiver)
    }

    /// A caller that has hung up changes nothing.
    fn send(self, answer: Answer) {
        drop(self.0.send(answer));
    }

    fn is_closed(&self) -> bool {
        self.0.is_closed()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Manner {
    /// Answer with the decision.
    Wait,
    /// Store the request, and answer that it waits.
    Async,
    /// Change nothing, and answer `Unknown` for a request that would be new.
    DryRun,
}

pub(crate) enum Message {
    /// Requests with different ids, which join one batch.
    Submit(Vec<(Demand, Reply)>, Manner),
    Release(String, Reply),
    Poll(String, Reply),
    Solved(Result<Solution>),
    /// Decide what waits, and end.
    Stop,
}

/// The batch that the solver has.
struct Solving {
    tickets: Vec<Ticket>,
    since: Instant,
}

pub(crate) struct Clerk {
    ledger: Ledger,
    view: Arc<View>,
    metrics: Arc<Metrics>,
    schedule: Schedule,
    max_waiting: usize,
    queue: Queue,
    staged: Vec<(String, Step)>,
    staged_ids: HashSet<String>,
    solver: Sender<Job>,
    /// What the solver has yet to learn.
    updates: Vec<Update>,
    solving: Option<Solving>,
    /// While the ledger is failing, when to try it again.
    probe_at: Option<Instant>,
    is_stopping: bool,
}

impl Clerk {
    pub fn new(
        ledger: Ledger,
        waiting: Vec<Demand>,
        (view, metrics): (Arc<View>, Arc<Metrics>),
        (schedule, max_waiting): (Schedule, usize),
        solver: Sender<Job>,
    ) -> Self {
        let mut queue = Queue::default();
        waiting.into_iter().for_each(|demand| queue.push(demand).is_stored = true);
        let clerk = Self {
            updates: view.snapshot().into_iter().map(Update::Hold).collect(),
            ledger,
            view,
            metrics,
            schedule,
            max_waiting,
            queue,
            staged: Vec::new(),
            staged_ids: HashSet::new(),
            solver,
            solving: None,
            probe_at: None,
            is_stopping: false,
        };
        clerk.update_gauges();
        clerk
    }

    /// Works until told to stop. An error means that memory can no longer be trusted; the ledger still can.
    pub fn run(mut self, inbox: Receiver<Message>) -> Result<()> {
        while !self.is_done() {
            let wait = self.next_duty().map_or(Duration::MAX, |time| time.saturating_duration_since(Instant::now()));
            for message in inbox.recv_timeout(wait).into_iter().chain(inbox.try_iter().take(INBOX)) {
                self.take(message)?;
            }
            self.work()?;
        }
        if let Err(error) = self.ledger.close() {
            tracing::warn!(%error, "the ledger's log could not be folded in; keep the -wal file with the database");
        }
        Ok(())
    }

    fn is_done(&self) -> bool {
        self.is_stopping && self.staged.is_empty() && (self.queue.len() == 0 || self.probe_at.is_some())
    }

    fn take(&mut self, message: Message) -> Result<()> {
        match message {
            Message::Submit(requests, manner) => self.submit(requests, manner),
            Message::Release(id, reply) => self.release(id, reply),
            Message::Poll(id, reply) => self.poll(&id, reply),
            Message::Solved(solution) => self.stage_decisions(solution?),
            Message::Stop => self.is_stopping = true,
        }
        Ok(())
    }

    /// Does one duty at most, so that calls which came during a commit join the next batch.
    fn work(&mut self) -> Result<()> {
        let is_due = |time: Option<Instant>| time.is_some_and(|time| time <= Instant::now());
        if is_due(self.probe_at) {
            self.recover()?;
        } else if is_due(self.batch_time()) {
            self.start_batch()?;
        } else if is_due(self.commit_time()) {
            self.commit();
        }
        self.update_gauges();
        Ok(())
    }

    fn next_duty(&self) -> Option<Instant> {
        [self.probe_at, self.batch_time(), self.commit_time()].into_iter().flatten().min()
    }

    /// A batch must see every set-up before it, so none starts until the last one's decisions are stored.
    fn batch_time(&self) -> Option<Instant> {
        let is_deciding = self.solving.is_some() || self.staged.iter().any(|(_, step)| matches!(step, Step::Decide(_)));
        if is_deciding || self.probe_at.is_some() {
            return None;
        }
        let oldest = self.queue.iter().next()?.1.arrived;
        Some(if self.is_stopping { oldest } else { self.schedule.due(oldest, self.queue.len()) })
    }

    fn commit_time(&self) -> Option<Instant> {
        let time = self.solving.as_ref().map_or_else(Instant::now, |solving| solving.since + SHARING);
        (!self.staged.is_empty()).then_some(time)
    }

    fn start_batch(&mut self) -> Result<()> {
        let (tickets, demands) = self.queue.iter().map(|(ticket, pending)| (ticket, pending.demand.clone())).unzip();
        self.solving = Some(Solving { tickets, since: Instant::now() });
        let job = Job { updates: std::mem::take(&mut self.updates), demands };
        self.solver.send(job).map_err(|_| fault("the solver has stopped"))
    }

    fn stage_decisions(&mut self, solution: Solution) {
        let Some(Solving { tickets, .. }) = self.solving.take() else { return };
        self.report(&solution);
        let mut undecided = tickets.iter().filter_map(|&ticket| self.queue.with_ticket(ticket));
        if undecided.any(|pending| self.staged_ids.contains(&pending.demand.id)) {
            self.commit();
        }
        // While the ledger fails, the stored requests stay in the queue for a later batch.
        if self.probe_at.is_some() {
            return;
        }
        for (ticket, outcome) in tickets.into_iter().zip(solution.outcomes) {
            // A request that was released meanwhile has no ticket, and the slots chosen for it stay free.
            if let Some(pending) = self.queue.with_ticket(ticket) {
                self.stage(pending.demand.id.clone(), Step::Decide(outcome));
            }
        }
    }

    fn report(&self, Solution { outcomes, took, reached_deadline }: &Solution) {
        self.metrics.batch_size.observe(outcomes.len() as f64);
        self.metrics.solve_seconds.observe(took.as_secs_f64());
        self.metrics.deadlines.inc_by((*reached_deadline).into());
        if let Some(Outcome::Failed(error)) = outcomes.iter().find(|outcome| matches!(outcome, Outcome::Failed(_))) {
            tracing::error!(requests = outcomes.len(), error, "the policy failed");
        }
        let blocked = outcomes.iter().filter(|outcome| matches!(outcome, Outcome::Blocked(_))).count();
        tracing::info!(requests = outcomes.len(), blocked, seconds = took.as_secs_f64(), reached_deadline, "solved");
    }

    fn update_gauges(&self) {
        self.metrics.lightpaths.set(self.view.read().lightpaths.len() as i64);
        self.metrics.waiting.set(self.queue.len() as i64);
        self.metrics.solving.set(self.solving.as_ref().map_or(0, |solving| solving.tickets.len() as i64));
    }
}

/// Something that should never happen. The service ends rather than go on from a state in doubt.
pub(crate) fn fault(what: &str) -> Error {
    Error::new(what, "start the service again, which reads the ledger afresh, and report this as a bug")
}
