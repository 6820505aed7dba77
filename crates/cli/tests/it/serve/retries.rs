//! The retry table, row by row.

use std::thread;

use serde_json::json;

use super::server::{AT_ONCE, ENDLESS, IN_PAIRS, Server, request, varied, wait_until};
use crate::desk::Desk;

#[test]
fn a_post_of_a_live_id_gets_the_same_lightpath_or_a_conflict() {
    let desk = Desk::new();
    let server = Server::start(&desk, AT_ONCE);
    let lightpath = server.post(&request("a", 100)).json(201);
    assert_eq!(server.post(&request("a", 100)).json(200), lightpath);
    assert_eq!(server.post(&json!({"gbps": 1e2, "target": " 5", "source": "1", "id": "a"})).json(200), lightpath);
    server.post(&request("a", 200)).problem(409, "id-conflict");
    server.post(&json!({"id": "a", "source": "5", "target": "1", "gbps": 100})).problem(409, "id-conflict");

    drop(server);
    let server = Server::start(&desk, AT_ONCE);
    assert_eq!(server.post(&request("a", 100)).json(200), lightpath);
    assert_eq!(server.live_ids(), ["a"]);
}

#[test]
fn a_post_of_a_waiting_id_shares_its_decision_or_conflicts() {
    let desk = Desk::new();
    let server = Server::start(&desk, IN_PAIRS);
    let mut first = server.begin_post(&request("a", 100));
    server.wait_for("waiting", 1);
    let mut retry = server.begin_post(&request("a", 100));
    server.post(&request("a", 200)).problem(409, "id-conflict");
    assert_eq!(server.metric("waiting"), 1.0);

    server.post(&request("b", 100)).json(201);
    assert_eq!(retry.receive().unwrap().json(200), first.receive().unwrap().json(201));
    assert_eq!(server.live_ids(), ["a", "b"]);
}

#[test]
fn of_many_equal_posts_at_once_exactly_one_makes_the_lightpath() {
    let desk = Desk::new();
    let server = Server::start(&desk, AT_ONCE);
    let answers = thread::scope(|scope| {
        [(); 24].map(|()| scope.spawn(|| server.post(&request("a", 100)))).map(|caller| caller.join().unwrap())
    });
    let count = |status| answers.iter().filter(|answer| answer.status == status).count();
    assert_eq!((count(201), count(200)), (1, 23));
    assert!(answers.iter().all(|answer| answer.text == answers[0].text));
}

#[test]
fn a_caller_that_hangs_up_finds_its_lightpath_on_retrying() {
    let desk = Desk::new();
    let server = Server::start(&desk, IN_PAIRS);
    let caller = server.begin_post(&request("a", 100));
    server.wait_for("waiting", 1);
    drop(caller);
    server.post(&request("b", 100)).json(201);
    assert_eq!(server.post(&request("a", 100)).json(200)["first_slot"], 0);
}

#[test]
fn a_post_of_a_blocked_id_is_a_new_attempt() {
    let desk = Desk::new();
    let server = Server::start(&desk, &format!("{AT_ONCE} --slots 4"));
    server.post(&request("a", 100)).json(201);
    assert_eq!(server.post(&request("b", 900)).problem(409, "blocked")["reason"], "too-wide");
    assert_eq!(server.post(&request("b", 100)).problem(409, "blocked")["reason"], "no-spectrum");
    server.delete("b").problem(404, "not-found");
    assert_eq!(server.delete("a").status, 204);
    assert_eq!(server.post(&request("b", 100)).json(201)["first_slot"], 0);
}

#[test]
fn a_released_id_cannot_come_back_and_can_be_deleted_again() {
    let desk = Desk::new();
    let mut server = Server::start(&desk, AT_ONCE);
    server.post(&request("a", 100)).json(201);
    assert_eq!(server.delete("a").status, 204);
    for _ in ["before a crash", "after it"] {
        server.post(&request("a", 100)).problem(409, "id-released");
        server.post(&request("a", 200)).problem(409, "id-released");
        assert_eq!(server.delete("a").status, 204);
        server.get("/v1/lightpaths/a").problem(404, "not-found");
        server.delete("unknown").problem(404, "not-found");
        drop(server);
        server = Server::start(&desk, AT_ONCE);
    }
    server.post(&request("unknown", 100)).json(201);
}

#[test]
fn a_released_id_is_forgotten_after_the_set_time() {
    let desk = Desk::new();
    let server = Server::start(&desk, &format!("{AT_ONCE} --remember 50ms"));
    for id in ["a", "b"] {
        server.post(&request(id, 100)).json(201);
        assert_eq!(server.delete(id).status, 204);
        wait_until("the id is unknown", || server.delete(id).status == 404);
    }
    server.post(&request("a", 200)).json(201);

    // That commit also took the old ids off the disk, so a longer memory does not bring them back.
    server.stop();
    Server::start(&desk, AT_ONCE).delete("b").problem(404, "not-found");
}

#[test]
fn a_delete_of_a_waiting_id_withdraws_it_from_all_its_callers() {
    let desk = Desk::new();
    let server = Server::start(&desk, IN_PAIRS);
    let mut first = server.begin_post(&request("a", 100));
    server.wait_for("waiting", 1);
    let mut retry = server.begin_post(&request("a", 100));
    assert_eq!(server.delete("a").status, 204);
    first.receive().unwrap().problem(409, "id-released");
    retry.receive().unwrap().problem(409, "id-released");

    server.post_all("/v1/batches", &[request("b", 100), request("c", 100)]).json(200);
    assert_eq!(server.live_ids(), ["b", "c"]);
    drop(server);
    Server::start(&desk, AT_ONCE).post(&request("a", 100)).problem(409, "id-released");
}

#[test]
fn a_delete_of_an_id_being_solved_keeps_it_from_going_live() {
    let desk = Desk::new();
    // The search cannot end before this deadline, and only the DELETE has to arrive before it.
    let server = Server::start(&desk, &format!("{ENDLESS} --period 100h --batch-size 101 --deadline 4s"));
    let others: Vec<_> = (0..100).map(|n| varied(&format!("r{n}"), n)).collect();
    let mut other_caller = server.begin("POST /v1/batches", &[], &json!({"requests": others}).to_string());
    let mut caller = server.begin_post(&request("a", 100));
    server.wait_for("solving", 101);
    assert_eq!(server.delete("a").status, 204);
    caller.receive().unwrap().problem(409, "id-released");
    other_caller.receive().unwrap().json(200);
    let live = server.live();
    assert!(live.contains_key("r0") && !live.contains_key("a"));
    assert_eq!(server.metric("deadlines_total"), 1.0);
}

#[test]
fn a_delete_that_races_its_post_is_never_undone() {
    let desk = Desk::new();
    let server = Server::start(&desk, AT_ONCE);
    let race = |number: usize| {
        let id = format!("r{number}");
        let mut caller = server.begin_post(&varied(&id, number));
        while server.delete(&id).status == 404 {}
        let answer = caller.receive().unwrap();
        if answer.status != 201 {
            answer.problem(409, "id-released");
        }
    };
    thread::scope(|scope| {
        (0..4).for_each(|lane| drop(scope.spawn(move || (lane * 25..lane * 25 + 25).for_each(race))))
    });
    assert_eq!(server.live_ids(), [""; 0]);
    assert_eq!(server.post(&request("last", 9000)).json(201)["first_slot"], 0, "no slot has leaked");
}

#[test]
fn slots_released_in_a_period_serve_a_request_of_that_period() {
    let desk = Desk::new();
    let server = Server::start(&desk, &format!("{IN_PAIRS} --slots 8"));
    server.post_all("/v1/batches", &[request("a", 100), request("b", 100)]).json(200);
    let mut caller = server.begin_post(&request("c", 100));
    server.wait_for("waiting", 1);
    assert_eq!(server.delete("b").status, 204);
    server.post(&request("d", 100)).problem(409, "blocked");
    assert_eq!(caller.receive().unwrap().json(201)["first_slot"], 4);
}
