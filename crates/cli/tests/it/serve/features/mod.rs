//! Every feature with every other, through the planner, the service and the files.

mod draw;
mod planner;
mod table;

use std::collections::{BTreeMap, BTreeSet};
use std::{env, fs};

use fastrand::Rng;
use lightloom_core::{Plan, policies};
use lightloom_formats::{load_state, plan_to_xlsx};
use serde_json::{Value, json};

use self::draw::{Case, Feature, Operation};
use super::mirror::{Mirror, list};
use super::server::{SERVE, Server};
use crate::desk::Desk;

/// The seeds to run, as `FROM..TO`.
const SEEDS: &str = "LIGHTLOOM_SEEDS";
/// These run by default too. In 1442, `mscl` with signal quality chose by the routes that it had met before a repair.
/// In 2081, `plan` gave a demand that had been lost its new backup last, and the service by its id.
const FOUND_FAULTS: [u64; 2] = [1442, 2081];
const OPERATIONS: usize = 16;

/// What a state holds, whatever its order and however it came about.
fn books(plan: &Plan) -> BTreeMap<String, Value> {
    let lit = plan.lightpaths.iter().map(|lightpath| (format!("lightpath {}", lightpath.id), json!(lightpath)));
    let lost = plan
        .lost_demands()
        .into_iter()
        .map(|lost| (format!("lost {}", lost.demand.id), json!([lost.demand, lost.reason])));
    lit.chain(lost).chain([("down".to_owned(), json!(plan.scenario.down))]).collect()
}

#[track_caller]
fn assert_same(place: &str, found: &Plan, planned: &Plan) {
    let (found, planned) = (books(found), books(planned));
    let keys: BTreeSet<&String> = found.keys().chain(planned.keys()).collect();
    let differences = keys.into_iter().filter(|&key| found.get(key) != planned.get(key)).map(|key| {
        let [found, planned] = [&found, &planned].map(|books| books.get(key).unwrap_or(&Value::Null));
        format!("{key} is\n{found}\nin {place}, but the planner has\n{planned}\n")
    });
    assert!(found == planned, "{}", differences.collect::<String>());
}

/// Gives the details of the requests that failed.
fn serve(server: &Server, operation: &Operation) -> Vec<Value> {
    match operation {
        Operation::SetUp(demands) => {
            let answer = server.post_all("/v1/batches", demands).json(200);
            let failed = list(&answer["decisions"]).iter().filter(|decision| decision["status"] == "failed");
            return failed.map(|decision| decision["detail"].clone()).collect();
        }
        Operation::Release(ids) => ids.iter().for_each(|id| assert_eq!(server.delete(id).status, 204)),
        Operation::Link { link, up } => drop(server.set_link(&link.to_string(), *up)),
        Operation::Node { name, up } => {
            drop(server.send(&format!("PUT /v1/nodes/{name}"), &json!({"up": up})).json(200))
        }
        Operation::Defragment { moves, retune } => {
            let body = json!({"moves": moves, "move": if *retune { "retune" } else { "reroute" }});
            server.send("POST /v1/defragmentations", &body).json(200);
        }
    }
    Vec::new()
}

fn assert_files_keep(plan: &Plan, desk: &Desk) {
    desk.write("state.json", json!(plan).to_string());
    desk.write("state.xlsx", plan_to_xlsx(plan).unwrap());
    for file in ["state.json", "state.xlsx"] {
        assert_same(file, &load_state(desk.path(file), &plan.scenario).unwrap().value, plan);
    }
}

/// The ledger is copied as a crash would leave it, so that the service itself goes on from its memory.
fn assert_ledger_keeps(plan: &Plan, desk: &Desk, flags: &str) {
    let copy = Desk::new();
    for file in ["scenario.json", "ledger.db", "ledger.db-wal"] {
        fs::copy(desk.path(file), copy.path(file)).unwrap();
    }
    assert_same("the ledger", &serde_json::from_value(Server::start(&copy, flags).state()).unwrap(), plan);
}

fn run(seed: u64) {
    let mut rng = Rng::with_seed(seed);
    // Half of the runs go to the policies that take every feature, and that most people use.
    let policy = if rng.bool() {
        ["loom", "ksp-ff", "mscl"][rng.usize(..3)]
    } else {
        policies()[rng.usize(..policies().len())].name
    };
    let features: Vec<_> = Feature::ALL.into_iter().filter(|_| rng.u8(..5) < 3).collect();
    println!("seed {seed}: {policy} with {features:?}");
    let (mut case, desk) = (Case::new(seed, &features, policy), Desk::new());
    let mut state = Plan::from_state(case.scenario.clone(), Vec::new()).unwrap();
    desk.write("scenario.json", json!(state).to_string());
    let flags = format!("scenario.json --policy {} --period 0 --deadline 1h", case.policy);
    let assert_named =
        |refusal: &str| assert!(features.iter().any(|&each| table::names(refusal, policy, each)), "{refusal}");
    if let Err(refusal) = planner::apply(&case, &state, &Operation::SetUp(Vec::new())) {
        assert_named(&refusal.to_string());
        return desk.refuses(&format!("{SERVE} {flags}"), &[&refusal.to_string()]);
    }

    let (server, mut mirror) = (Server::start(&desk, &flags), Mirror::default());
    for _ in 0..OPERATIONS {
        let operation = case.operation(&state);
        println!("  {}", json!(operation));
        match (planner::apply(&case, &state, &operation), &operation) {
            (Ok(plan), _) => state = plan,
            (Err(refusal), Operation::SetUp(demands)) => {
                assert_named(&refusal.to_string());
                let foretold = server.post_all("/v1/dry-runs", demands).json(200);
                let refuses = |decision: &Value| decision["detail"].as_str() == Some(&refusal.to_string());
                assert!(list(&foretold["decisions"]).iter().any(refuses), "{refusal}: {foretold}");
                continue;
            }
            (Err(refusal), _) => panic!("{refusal}"),
        }
        assert_eq!(serve(&server, &operation), [Value::Null; 0]);
        assert_same("the service", &serde_json::from_value(mirror.check(&server)).unwrap(), &state);
        assert_ledger_keeps(&state, &desk, &flags);
        assert_files_keep(&state, &desk);
    }
}

#[test]
fn the_planner_the_service_and_the_files_agree_after_every_operation() {
    let seeds: Vec<u64> = env::var(SEEDS).map_or((0..6).chain(FOUND_FAULTS).collect(), |seeds| {
        let (from, to) = seeds.split_once("..").expect("seeds are given as FROM..TO");
        (from.parse().unwrap()..to.parse().unwrap()).collect()
    });
    // Each run has a thread of its own, so that a long test reports all its faults.
    let fails = |&seed: &u64| std::thread::spawn(move || run(seed)).join().is_err();
    let failed: Vec<u64> = seeds.into_iter().filter(fails).collect();
    assert!(failed.is_empty(), "seeds {failed:?} fail; run one alone with {SEEDS}=N..N+1");
}
