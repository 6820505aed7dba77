//! What callers were told, against what survives a kill or a full disk.

use std::collections::BTreeMap;
use std::io;
use std::net::SocketAddr;
use std::sync::mpsc::{self, Sender};
use std::thread;
use std::time::Duration;

use serde_json::Value;

use super::client::{Client, PATIENCE};
use super::server::{AT_ONCE, Server, request, varied};
use crate::desk::Desk;

/// A controller that sets up and releases lightpaths, and keeps its own books.
#[derive(Default)]
struct Controller {
    name: usize,
    calls: usize,
    live: BTreeMap<String, Value>,
    released: Vec<String>,
    /// The call that has no answer yet. It is sent again first.
    unanswered: Option<Call>,
}

#[derive(Clone)]
enum Call {
    SetUp(String, Value),
    Release(String),
}

impl Controller {
    fn team() -> Vec<Self> {
        (0..8).map(|name| Self { name, ..Self::default() }).collect()
    }

    fn next_call(&mut self) -> Call {
        self.calls += 1;
        let (number, id) = (self.calls * 8 + self.name, format!("c{}-{}", self.name, self.calls));
        match self.live.keys().nth(number * 7 % 16) {
            Some(old) => Call::Release(old.clone()),
            None => Call::SetUp(id.clone(), varied(&id, number)),
        }
    }

    /// Calls until the connection breaks, or the service answers 503.
    fn work(&mut self, mut client: Client, answered: Sender<()>) -> io::Result<()> {
        loop {
            let call = self.unanswered.take().unwrap_or_else(|| self.next_call());
            self.unanswered = Some(call.clone());
            let answer = match &call {
                Call::SetUp(_, body) => client.call("POST /v1/lightpaths", &body.to_string())?,
                Call::Release(id) => client.call(&format!("DELETE /v1/lightpaths/{id}"), "")?,
            };
            match (call, answer.status) {
                (_, 503) => {
                    answer.problem(503, "storage-failed");
                    assert_eq!(answer.header("retry-after"), Some("1"));
                    return Ok(());
                }
                (Call::SetUp(id, _), 200 | 201) => drop(self.live.insert(id, answer.json(answer.status))),
                (Call::SetUp(..), _) => drop(answer.problem(409, "blocked")),
                (Call::Release(id), status) => {
                    assert_eq!(status, 204, "{}", answer.text);
                    self.live.remove(&id);
                    self.released.push(id);
                }
            }
            self.unanswered = None;
            answered.send(()).unwrap();
        }
    }

    fn unanswered_id(&self) -> Option<&String> {
        self.unanswered.as_ref().map(|(Call::SetUp(id, _) | Call::Release(id))| id)
    }
}

/// Lets the `team` work until it has had `enough` answers, then makes `trouble`, which must end the work.
fn work_until<T>(team: &mut [Controller], address: SocketAddr, enough: usize, trouble: impl FnOnce() -> T) -> T {
    let (answered, answers) = mpsc::channel();
    thread::scope(|scope| {
        for controller in team {
            // Connecting after a kill could reach whoever has the port next.
            let (client, answered) = (Client::connect(address).unwrap(), answered.clone());
            scope.spawn(move || controller.work(client, answered));
        }
        (0..enough).for_each(|_| answers.recv_timeout(PATIENCE).unwrap());
        trouble()
    })
}

fn acknowledged(team: &[Controller]) -> BTreeMap<String, Value> {
    team.iter().flat_map(|controller| controller.live.clone()).collect()
}

#[test]
fn fifty_kills_lose_no_acknowledged_set_up_or_release() {
    let (desk, mut team) = (Desk::new(), Controller::team());
    let mut server = Server::start(&desk, AT_ONCE);
    let (mut releases, mut stored_unanswered) = (0, 0);
    for kill in 0..50 {
        work_until(&mut team, server.address, 5 + kill * 17 % 60, || {
            // Most kills come on the heels of an answer, to catch one that was given too early.
            if kill % 3 == 0 {
                thread::sleep(Duration::from_micros(100 * kill as u64));
            }
            drop(server);
        });
        server = Server::start(&desk, ["--policy ksp-ff --period 0", "--policy ga --period 5ms"][kill % 2]);

        // A call that got no answer may have taken effect or not. Nothing else may differ.
        let (mut live, mut expected) = (server.live(), acknowledged(&team));
        for id in team.iter().filter_map(Controller::unanswered_id) {
            stored_unanswered += usize::from(live.remove(id) != expected.remove(id));
        }
        assert_eq!(live, expected, "after kill {kill}");
        let released: Vec<_> = team.iter_mut().flat_map(|controller| controller.released.drain(..)).collect();
        let late_retries: Vec<_> = released.iter().map(|id| request(id, 100)).collect();
        let decisions = server.post_all("/v1/batches", &late_retries).json(200)["decisions"].take();
        assert!(decisions.as_array().unwrap().iter().all(|decision| decision["status"] == "id-released"));
        releases += released.len();
    }
    let calls: usize = team.iter().map(|controller| controller.calls).sum();
    println!("{calls} calls, {releases} releases; {stored_unanswered} calls were stored but not answered");
    assert!(releases > 300 && !acknowledged(&team).is_empty());
}

/// A write beyond this size fails, in part or in whole, as it does on a full disk.
#[cfg(target_os = "linux")]
fn limit_file_size(server: &Server, bytes: &str) {
    let arguments = [format!("--pid={}", server.pid()), format!("--fsize={bytes}:")];
    assert!(std::process::Command::new("prlimit").args(arguments).status().unwrap().success());
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_acknowledges_nothing_unstored_and_passes_when_space_returns() {
    use super::server::wait_until;

    let (desk, mut team) = (Desk::new(), Controller::team());
    let mut server = Server::start(&desk, AT_ONCE);
    for round in 0..6 {
        // The limit falls within a page of the log, so the last write is torn.
        work_until(&mut team, server.address, 40, || {
            let room = std::fs::metadata(desk.path("ledger.db-wal")).unwrap().len().min(300_000) + 7001 * round;
            limit_file_size(&server, &room.to_string());
            wait_until("a write fails", || server.metric("storage_failures_total") > 0.0);
            limit_file_size(&server, "0");
        });
        let live = acknowledged(&team);
        let old = live.keys().next().unwrap();
        server.delete(old).problem(503, "storage-failed");
        server.post_async(&request("never", 100)).problem(503, "storage-failed");
        server.get("/healthz").problem(503, "storage-failed");
        assert_eq!(server.live(), live, "memory holds what was acknowledged, and no more");

        match round % 3 {
            0 => drop(server),
            1 => server.stop(),
            _ => {
                limit_file_size(&server, "unlimited");
                wait_until("it has recovered", || server.get("/healthz").status == 200);
                assert_eq!(server.live(), live);
                server.post(&request(&format!("after-{round}"), 100)).json(201);
                assert_eq!(server.delete(&format!("after-{round}")).status, 204);
                drop(server);
            }
        }
        server = Server::start(&desk, AT_ONCE);
        assert_eq!(server.live(), live, "and so does the disk, in round {round}");
        server.get("/v1/requests/never").problem(404, "not-found");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_batch_that_could_not_be_stored_holds_no_slots() {
    let desk = Desk::new();
    let server = Server::start(&desk, super::server::IN_PAIRS);
    server.post_async(&request("accepted", 100)).json(202);
    limit_file_size(&server, "0");
    server.post(&request("refused", 100)).problem(503, "storage-failed");
    limit_file_size(&server, "unlimited");
    server.wait_for("ledger_writable", 1);
    assert_eq!(server.poll("accepted")["status"], "waiting");
    assert_eq!(server.post(&request("refused", 100)).json(201)["first_slot"], 4);
    assert_eq!(server.poll("accepted")["lightpath"]["first_slot"], 0);
}
