//! Orders of events that are too brief to bring about over HTTP. The test takes the clerk's and the solver's turns.

use std::sync::mpsc;

use lightloom_core::{Gbps, Scenario};
use tempfile::TempDir;

use super::*;
use crate::config::Config;
use crate::solver::Solver;

struct Desk {
    clerk: Clerk,
    solver: Solver,
    jobs: Receiver<Job>,
    _folder: TempDir,
}

type Caller = oneshot::Receiver<Answer>;

impl Desk {
    fn new(remember: Duration) -> Self {
        let folder = TempDir::new().unwrap();
        let mut config = Config::new(Scenario::builtin("zhou-nsfnet").unwrap(), folder.path().join("ledger.db"));
        (config.policy, config.period, config.remember) = (Some("sp-ff".into()), Duration::ZERO, remember);
        let (ledger, scenario, _) = Ledger::open(&config).unwrap();
        let ((sender, jobs), shared) = (mpsc::channel(), (Arc::default(), Arc::new(Metrics::new())));
        let clerk = Clerk::new(ledger, Vec::new(), shared, (Schedule::new(&config), 100), sender);
        Self { clerk, solver: Solver::new(&scenario, &config).unwrap(), jobs, _folder: folder }
    }

    fn call(&mut self, message: impl FnOnce(Reply) -> Message) -> Caller {
        let (reply, caller) = Reply::channel();
        self.clerk.take(message(reply)).unwrap();
        caller
    }

    fn post(&mut self, id: &str, gbps: f64, manner: Manner) -> Caller {
        self.call(|reply| Message::Submit(vec![(Demand::new(id, "1", "2", Gbps(gbps)), reply)], manner))
    }

    fn delete(&mut self, id: &str) -> Caller {
        self.call(|reply| Message::Release(id.to_owned(), reply))
    }

    fn start_batch(&mut self) -> Job {
        self.clerk.work().unwrap();
        self.jobs.try_recv().expect("a batch")
    }

    fn hand_in(&mut self, job: Job) {
        self.clerk.take(Message::Solved(self.solver.solve(job))).unwrap();
    }

    fn decide(&mut self) {
        let job = self.start_batch();
        self.hand_in(job);
        self.clerk.work().unwrap();
    }

    fn stored_ids(&self) -> Vec<String> {
        let disk = self.clerk.ledger.contents().unwrap().lightpaths;
        assert_eq!(disk, self.clerk.view.read().lightpaths);
        disk.into_keys().collect()
    }
}

const DAY: Duration = Duration::from_secs(24 * 3600);

fn outcome(mut caller: Caller) -> Outcome {
    caller.try_recv().expect("an answer").unwrap()
}

fn set_up(caller: Caller) -> Arc<lightloom_core::Lightpath> {
    match outcome(caller) {
        Outcome::SetUp(lightpath) => lightpath,
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_release_that_is_staged_when_the_solution_comes_wins_and_leaves_the_slots_free() {
    let mut desk = Desk::new(DAY);
    let posted = desk.post("a", 100.0, Manner::Wait);
    let job = desk.start_batch();
    let deleted = desk.delete("a");
    desk.hand_in(job);
    assert_eq!([outcome(posted), outcome(deleted)], [Outcome::Released, Outcome::Released]);

    let next = desk.post("b", 100.0, Manner::Wait);
    desk.decide();
    assert_eq!(set_up(next).first_slot, 0);
    assert_eq!(desk.stored_ids(), ["b"]);
}

#[test]
fn a_release_between_the_solution_and_its_commit_releases_the_new_lightpath() {
    let mut desk = Desk::new(DAY);
    let posted = desk.post("a", 100.0, Manner::Wait);
    let job = desk.start_batch();
    desk.hand_in(job);
    let mut deleted = desk.delete("a");
    assert_eq!(set_up(posted).id, "a");
    assert!(deleted.try_recv().is_err(), "the release is not stored yet");
    desk.clerk.work().unwrap();
    assert_eq!(outcome(deleted), Outcome::Released);
    assert_eq!(desk.stored_ids(), [""; 0]);
}

#[test]
fn a_request_that_reuses_the_id_of_one_being_solved_does_not_get_its_placement() {
    let mut desk = Desk::new(Duration::ZERO);
    let old = desk.post("a", 10.0, Manner::Wait);
    let job = desk.start_batch();
    desk.delete("a");
    let new = desk.post("a", 400.0, Manner::Wait);
    desk.hand_in(job);
    desk.decide();
    assert_eq!(outcome(old), Outcome::Released);
    assert_eq!(set_up(new).gbps, Gbps(400.0));
}

#[test]
fn set_ups_and_releases_that_come_during_a_commit_share_the_next() {
    let mut desk = Desk::new(DAY);
    desk.post("old", 100.0, Manner::Wait);
    desk.decide();
    let _callers = [desk.post("a", 100.0, Manner::Wait), desk.delete("old"), desk.post("b", 100.0, Manner::Wait)];
    desk.decide();
    assert_eq!(desk.stored_ids(), ["a", "b"]);
    assert_eq!(desk.clerk.metrics.commit_seconds.get_sample_count(), 2);
}

#[test]
fn no_batch_starts_until_the_last_one_is_stored() {
    let mut desk = Desk::new(DAY);
    let first = desk.post("a", 100.0, Manner::Wait);
    let job = desk.start_batch();
    let second = desk.post("b", 100.0, Manner::Wait);
    desk.hand_in(job);
    desk.clerk.work().unwrap();
    desk.decide();
    assert_eq!(set_up(second).first_slot, set_up(first).slots);
}

#[test]
fn a_failure_while_a_batch_is_solved_keeps_only_the_stored_requests() {
    let mut desk = Desk::new(DAY);
    let stored = desk.post("stored", 100.0, Manner::Async);
    desk.clerk.commit();
    assert_eq!(outcome(stored), Outcome::Waiting);
    let mut waiting = desk.post("waiting", 100.0, Manner::Wait);
    let job = desk.start_batch();
    let mut deleted = desk.delete("stored");
    desk.clerk.fail(&rusqlite::Error::InvalidQuery);
    desk.hand_in(job);
    let mut late = desk.delete("waiting");
    for caller in [&mut waiting, &mut deleted, &mut late] {
        assert_eq!(caller.try_recv().unwrap(), Err(Problem::storage()));
    }

    desk.clerk.recover().unwrap();
    desk.decide();
    assert_eq!(desk.stored_ids(), ["stored"]);
}

#[test]
fn a_commit_that_was_stored_although_it_failed_ends_the_service() {
    let mut desk = Desk::new(DAY);
    desk.post("a", 100.0, Manner::Wait);
    desk.decide();
    desk.clerk.ledger.commit(&[crate::ledger::Change::Release("a")]).unwrap();
    desk.clerk.fail(&rusqlite::Error::InvalidQuery);
    assert!(desk.clerk.recover().unwrap_err().to_string().contains("differs from memory"));
}
