//! `tune` and `benchmark`.

use serde_json::json;

use crate::desk::{Desk, each};

const WEAK: &str = "loom:effort=1:split=0:waste=0:sliver=0:low=0:edges=0:align=0";

#[test]
fn tune_writes_a_scenario_that_runs_the_fitted_policy() {
    let desk = Desk::new();
    let tuning = desk.json(&format!("tune maskrsa-nsfnet --policy {WEAK} --rounds 12 --out tuned.toml"));
    assert_eq!(tuning["improved"], true);
    desk.write("demands.csv", "id,source,target,gbps\nr1,1,5,50\n");
    let plan = desk.json("plan tuned.toml --demands demands.csv");
    assert_eq!(plan["policy"], tuning["fitted"]);
}

#[test]
fn tune_says_when_there_is_no_gain_and_refuses_another_policy() {
    let desk = Desk::new();
    desk.write("link.csv", "source,target,km\na,b,10\n");
    let said = desk.ok("tune ptrnet40-nsfnet --network link.csv --rounds 1 --out same.toml");
    assert!(said.contains("No gain") && !desk.read("same.toml").contains("loss="), "{said}");
    desk.refuses("tune --policy mscl --out never.toml", &["`mscl` has no weights"]);
}

#[test]
fn benchmark_gives_what_capacity_does_beside_the_published_loads() {
    let (desk, settings) = (Desk::new(), "ptrnet40-nsfnet --policy ksp-ff,loom:effort=1 --replications 2");
    let row = &desk.json(&format!("benchmark {settings}"))["benchmarks"][0];
    assert_eq!(each(&row["results"], "load"), each(&desk.json(&format!("capacity {settings}"))["results"], "load"));
    assert_eq!(row["published"], json!({"first_fit": 225, "graph_transformer": 228, "defragmentation": 231}));
    assert!(desk.ok(&format!("benchmark {settings}")).contains("arXiv:2605.02075"));
    desk.refuses("benchmark ptrnet40-nsfnt", &["ptrnet40-nsfnet"]);
}
