//! Batches, dry runs, polling, paging and timing.

use serde_json::{Value, json};

use super::server::{AT_ONCE, ENDLESS, IN_PAIRS, NEVER, SERVE, Server, by_id, request, varied};
use crate::desk::{Desk, each};

fn csv(requests: &[Value]) -> String {
    let row = |request: &Value| ["id", "source", "target", "gbps"].map(|key| request[key].to_string()).join(",") + "\n";
    format!("id,source,target,gbps\n{}", requests.iter().map(row).collect::<String>())
}

#[test]
fn the_same_batches_give_the_same_lightpaths_as_plan() {
    for policy in ["loom", "pack", "ga", "ksp-ff", "random-fit --seed 7", "mscl"] {
        let (desk, settings) = (Desk::new(), format!("--slots 40 --policy {policy}"));
        let flags = format!("{settings} --period 0 --deadline 1h");
        let (mut server, mut from_state, mut blocked) = (Server::start(&desk, &flags), String::new(), 0);
        for batch in 0..4 {
            let requests: Vec<_> = (batch * 20..batch * 20 + 20).map(|n| varied(&format!("r{n}"), n)).collect();
            desk.write("demands.csv", csv(&requests));
            let plan = desk.json(&format!("plan --demands demands.csv {settings} {from_state}"));
            let decisions = by_id(&server.post_all("/v1/batches", &requests).json(200)["decisions"]);
            assert_eq!(server.live(), by_id(&plan["lightpaths"]), "`{policy}`, batch {batch}");
            for (id, demand) in by_id(&plan["blocked"]) {
                assert_eq!(decisions[&id]["reason"], demand["reason"]);
                blocked += 1;
            }

            desk.write("state.json", plan.to_string());
            let released: Vec<_> = server.live_ids().into_iter().step_by(5).collect();
            released.iter().for_each(|id| assert_eq!(server.delete(id).status, 204));
            from_state = format!("--state state.json --release {}", released.join(","));
            if batch == 1 {
                drop(server);
                server = Server::start(&desk, &flags);
            }
        }
        assert!(blocked > 0, "the network should fill up");
    }
}

#[test]
fn a_dry_run_foretells_the_batch_and_changes_nothing() {
    let desk = Desk::new();
    let server = Server::start(&desk, "--policy ga --period 0 --deadline 1h");
    server.post_all("/v1/batches", &["live", "other", "gone"].map(|id| request(id, 100))).json(200);
    server.delete("gone");
    let batch = [("new", 100), ("live", 100), ("other", 200), ("gone", 100), ("huge", 999_999), ("newer", 40)];
    let (batch, before) = (batch.map(|(id, gbps)| request(id, gbps)), server.live());

    let foretold = server.post_all("/v1/dry-runs", &batch).json(200);
    let statuses = json!(["set-up", "live", "id-conflict", "id-released", "blocked", "set-up"]);
    assert_eq!(each(&foretold["decisions"], "status"), statuses);
    assert_eq!(server.post_all("/v1/dry-runs", &batch).json(200), foretold);
    server.call("POST /v1/lightpaths?dry_run=true", &[], &batch[0].to_string()).problem(400, "malformed");
    assert_eq!(server.live(), before);
    assert_eq!(server.post_all("/v1/batches", &batch).json(200), foretold);
}

#[test]
fn one_bad_request_refuses_its_whole_batch() {
    let desk = Desk::new();
    let server = Server::start(&desk, AT_ONCE);
    let stray = json!({"id": "b", "source": "1", "target": "55", "gbps": 100});
    let cases = [
        (stray, "request `b`: unknown node `55`"),
        (request("a", 100), "two requests have the id `a`"),
        (request("b", 0), "the rate in Gb/s is 0"),
        (json!({"id": "b", "source": 1, "target": "5", "gbps": 100}), "requests[1].source: invalid type"),
        (json!({"id": "b", "source": "1", "target": "5", "gbit": 100}), "unknown field `gbit`"),
        (json!(["b", "1", "5", 100]), "expected an object"),
    ];
    for (bad, detail) in cases {
        let problem = server.post_all("/v1/batches", &[request("a", 100), bad]).problem(422, "invalid");
        assert!(problem["detail"].as_str().unwrap().contains(detail), "{problem}");
    }
    server.call("POST /v1/lightpaths", &[], "{\"id\": ").problem(400, "malformed");
    assert_eq!(server.live_ids(), [""; 0]);
    server.call("POST /v1/lightpaths", &[], &format!("\u{feff}{}\r\n", request("a", 100))).json(201);
}

#[test]
fn accepted_requests_and_their_blocks_outlive_a_crash() {
    let desk = Desk::new();
    let flags = "--policy sp-ff --period 100h --batch-size 4";
    let server = Server::start(&desk, flags);
    for (id, gbps) in [("z", 100), ("z", 100), ("gone", 100), ("huge", 999_999)] {
        let answer = server.post_async(&request(id, gbps));
        assert_eq!(answer.json(202), json!({"schema": 1, "id": id, "status": "waiting"}));
        assert_eq!(answer.header("location"), Some(&*format!("/v1/requests/{id}")));
    }
    assert_eq!(server.delete("gone").status, 204);
    server.post_async(&request("a", 100)).json(202);
    drop(server);

    let server = Server::start(&desk, flags);
    assert_eq!(server.poll("z")["status"], "waiting");
    server.post_async(&request("z", 200)).problem(409, "id-conflict");
    server.post(&request("fourth", 100)).json(201);
    drop(server);

    let server = Server::start(&desk, flags);
    assert_eq!(["z", "a"].map(|id| server.poll(id)["lightpath"]["first_slot"].clone()), [0, 4], "in order of arrival");
    assert_eq!(server.poll("huge"), json!({"schema": 1, "id": "huge", "status": "blocked", "reason": "too-wide"}));
    assert_eq!(server.poll("gone")["status"], "id-released");
    server.get("/v1/requests/unknown").problem(404, "not-found");
    server.post_async(&request("z", 100)).json(200);
    assert_eq!(server.metric("waiting"), 0.0);
}

#[test]
fn the_period_or_the_longest_wait_decides_a_lone_request() {
    for timing in ["--period 30ms", "--period 100h --max-wait 30ms", "--provisioning immediate"] {
        let desk = Desk::new();
        Server::start(&desk, timing).post(&request("a", 100)).json(201);
    }
}

#[test]
fn solving_stalls_no_read_release_or_health_check() {
    let desk = Desk::new();
    Server::start(&desk, AT_ONCE).post(&request("old", 100)).json(201);
    let server = Server::start(&desk, &format!("{ENDLESS} --period 0 --deadline 1h"));
    let batch: Vec<_> = (0..200).map(|n| varied(&format!("r{n}"), n)).collect();
    let _caller = server.begin("POST /v1/batches", &[], &json!({"requests": batch}).to_string());
    server.wait_for("solving", 200);
    for path in ["/healthz", "/v1/lightpaths", "/v1/lightpaths/old", "/v1/requests/r0", "/v1/state", "/page/now"] {
        server.get(path).json(200);
    }
    assert_eq!(server.delete("old").status, 204);
    server.post_async(&request("later", 100)).json(202);
    assert_eq!(server.metric("solving"), 200.0);
}

#[test]
fn a_policy_that_fails_refuses_its_batch_and_takes_the_next() {
    let desk = Desk::new();
    let server = Server::start(&desk, "--policy exact:binaries=1:k=1 --slots 4 --period 100h --batch-size 2");
    server.post_async(&request("a", 100)).json(202);
    let problem = server.post(&request("b", 100)).problem(500, "policy-failed");
    assert_eq!(server.poll("a"), json!({"schema": 1, "id": "a", "status": "failed", "detail": problem["detail"]}));
    let next = server.post_all("/v1/batches", &[request("a", 100), request("huge", 999_999)]).json(200);
    assert_eq!(each(&next["decisions"], "status"), json!(["set-up", "blocked"]));
}

#[test]
fn rates_at_the_edges_are_stored_so_that_they_verify() {
    let desk = Desk::new();
    let flags = format!("{AT_ONCE} --guard 0");
    let server = Server::start(&desk, &flags);
    for gbps in [5e-324, 1e-300, 37.5, 37.500_000_01, 37.500_000_1, 0.1 + 0.2] {
        server.post(&json!({"id": format!("{gbps:e}"), "source": "1", "target": "5", "gbps": gbps})).json(201);
    }
    let live = server.live();
    drop(server);
    assert_eq!(Server::start(&desk, &flags).live(), live);
}

#[test]
fn sigterm_decides_the_requests_in_hand() {
    let desk = Desk::new();
    let server = Server::start(&desk, NEVER);
    let (mut caller, _idle) = (server.begin_post(&request("a", 100)), server.connect());
    server.post_async(&request("b", 100)).json(202);
    server.wait_for("waiting", 2);
    server.stop();
    caller.receive().unwrap().json(201);
    assert!(!desk.path("ledger.db-wal").exists(), "the database is one file again");
    let events: Vec<Value> = desk.read("log").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(events.iter().any(|event| event["message"] == "solved" && event["requests"] == 2));
    assert_eq!(Server::start(&desk, NEVER).live_ids(), ["a", "b"]);
}

#[test]
fn pages_list_every_lightpath_once_whatever_its_id_holds() {
    let desk = Desk::new();
    let server = Server::start(&desk, AT_ONCE);
    let mut ids = ["a/b", "a b+c", "50%", "x?y=1&z#", "Zürich→東京", "'); DROP TABLE lightpaths; --", "a", "A"];
    for id in ids {
        let answer = server.post(&request(id, 10));
        assert_eq!(server.get(answer.header("location").unwrap()).json(200), answer.json(201));
    }
    let (mut listed, mut next) = (Vec::new(), json!("/v1/lightpaths?limit=2"));
    while let Some(path) = next.as_str() {
        let page = server.get(path).json(200);
        assert_eq!((&page["total"], page["lightpaths"].as_array().unwrap().len()), (&json!(8), 2));
        listed.extend(by_id(&page["lightpaths"]).into_keys());
        next = page["next"].clone();
    }
    ids.sort_unstable();
    assert_eq!(listed, ids);
    server.get("/v1/lightpaths?limit=0").problem(400, "malformed");
    server.get("/v1/lightpaths/%ff").problem(400, "malformed");
    server.get("/v2").problem(404, "not-found");
    server.get("/v1/lightpaths/r1/2").says(404, "not-found", "%2F");
    server.call("PUT /v1/state", &[], "").problem(405, "method-not-allowed");
}

#[test]
fn the_description_names_every_field_of_a_lightpath() {
    let desk = Desk::new();
    let server = Server::start(&desk, IN_PAIRS);
    server.post_all("/v1/batches", &[request("a", 100), request("b", 100)]).json(200);
    let mut described = server.get("/openapi.json").json(200)["components"]["schemas"]["Lightpath"]["required"].take();
    described.as_array_mut().unwrap().sort_by_key(|name| name.as_str().map(str::to_owned));
    assert_eq!(described, json!(server.live()["a"].as_object().unwrap().keys().collect::<Vec<_>>()));
}

#[test]
fn bad_settings_are_refused_before_a_database_is_made() {
    let desk = Desk::new();
    let cases = [
        ("--policy ksp-f", "did you mean `ksp-ff`"),
        ("--period -1s", "or 0 to decide at once"),
        ("--period 1s --deadline 1s", "shorter than the period"),
        ("--period 0 --batch-size 5", "already decides at once"),
        ("--period 1s --provisioning immediate", "disagree"),
        ("--period 1e15h", "at most 100 years"),
        ("--max-waiting 5 --batch-size 6", "give 1 to 5"),
        ("--max-waiting 0", "--max-waiting is 0"),
        ("--state missing.json", "missing.json"),
    ];
    cases.iter().for_each(|(flags, message)| desk.refuses(&format!("{SERVE} {flags}"), &[message]));
    let taken = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    desk.refuses(&format!("serve --db ledger.db --listen {}", taken.local_addr().unwrap()), &["cannot listen"]);
    assert!(!desk.path("ledger.db").exists());
}
