use serde_json::json;

use crate::desk::{Desk, each};

const SWEEP: &str = "simulate deeprmsa-nsfnet --policy ksp-ff:k=5,random-fit:k=3 --load 50,250 --requests 2000";

#[test]
fn with_no_scenario_it_compares_the_papers_policies_on_nsfnet() {
    let results = Desk::new().json("simulate --load 20 --requests 100 --replications 2");
    assert_eq!((&results["schema"], &results["scenario"]["name"]), (&json!(1), &json!("zhou-nsfnet")));
    let policies = each(&results["results"], "policy");
    for policy in ["ga", "sp-ff", "ksp-blsa", "exhaustive"] {
        assert!(policies.as_array().unwrap().contains(&json!(policy)), "{policies}");
    }
    assert_eq!(results["results"][0]["requests"], 200);
}

#[test]
fn a_sweep_into_a_file_tells_of_the_true_load_and_of_loads_too_low_to_block() {
    let desk = Desk::new();
    let notes =
        |load: u32| desk.run(&format!("simulate deeprmsa-nsfnet --policy sp-ff --load {load} --out r.json")).err;
    let (idle, busy) = (notes(1), notes(300));
    assert!(idle.contains("Nothing was blocked") && idle.contains("leave --load out"), "{idle}");
    assert!(busy.contains("true load") && !busy.contains("Nothing was blocked"), "{busy}");
}

#[test]
fn one_thread_and_two_give_the_same_bytes_and_another_seed_does_not() {
    let desk = Desk::new();
    let sweep = "simulate --policy ga,random-fit --load 60 --slots 40 --requests 400 --format json";
    let alone = desk.ok(&format!("{sweep} --threads 1"));
    assert_eq!(alone, desk.ok(&format!("{sweep} --threads 2")));
    let results = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap()["results"].clone();
    assert_ne!(results(&alone), results(&desk.ok(&format!("{sweep} --seed 2"))));
}

#[test]
fn a_result_runs_again_to_the_same_bytes_without_its_files() {
    let desk = Desk::new();
    let flags = "--network examples/network.csv --matrix examples/demands.csv --slots 32 --gbps 10:90 --seed 7";
    desk.ok(&format!("simulate {flags} --policy ksp-ff --load 8.5 --requests 1e3 --precision 30% --out first.json"));
    desk.ok(&format!("capacity {flags} --policy sp-ff --blocking 5% --requests 1000 --out capacity.json"));
    std::fs::remove_dir_all(desk.path("examples")).unwrap();
    assert_eq!(desk.ok("simulate first.json --format json"), desk.read("first.json"));
    assert_eq!(desk.ok("capacity capacity.json --format json"), desk.read("capacity.json"));
}

#[test]
fn a_range_of_loads_includes_both_ends_without_rounding_noise() {
    let scenario = Desk::new().json("scenario --load 0.1:0.3:0.1,5,10:25:10");
    assert_eq!(scenario["scenario"]["simulation"]["loads"], json!([0.1, 0.2, 0.3, 5, 10, 20]));
}

#[test]
fn the_table_gives_a_bound_where_nothing_was_blocked_and_the_true_load() {
    let run = Desk::new().run(SWEEP);
    let row: Vec<&str> = run.out.lines().find(|line| line.contains("ksp-ff")).unwrap().split_whitespace().collect();
    // 2 x -ln(0.025) / 8,000 requests is 0.0922%.
    assert_eq!(row[..7], ["50", "34.3", "ksp-ff:k=5", "0", "0", "[0,", "0.0922]"]);
    assert!(run.out.contains("against ksp-ff:k=5") && run.out.contains("blocks more"), "{}", run.out);
    assert!(run.err.contains("DeepRMSA") && !run.out.contains("DeepRMSA"), "credits go to standard error");
}

#[test]
fn csv_holds_the_numbers_of_the_json() {
    let desk = Desk::new();
    let (results, csv) = (desk.json(SWEEP), desk.ok(&format!("{SWEEP} --format csv")));
    let rows: Vec<Vec<&str>> = csv.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(rows.len(), 5);
    assert!(rows.iter().all(|row| row.len() == rows[0].len()));
    let last = |name: &str| rows[4][rows[0].iter().position(|column| *column == name).unwrap()].parse::<f64>().ok();
    let point = &results["results"][3];
    assert_eq!(last("blocked"), point["blocked"].as_f64());
    assert_eq!(last("true_load"), point["true_load"].as_f64());
    assert_eq!(last("fragmentation_high"), point["fragmentation"]["high"].as_f64());
    assert_eq!(last("blocking_difference_low"), results["differences"][1]["blocking"]["low"].as_f64());
}

#[test]
fn times_appear_only_when_asked_for() {
    let desk = Desk::new();
    for (format, mark) in [("json", "run_seconds"), ("csv", "run_seconds"), ("table", "run, s")] {
        assert!(!desk.ok(&format!("{SWEEP} --format {format}")).contains(mark));
        assert!(desk.ok(&format!("{SWEEP} --format {format} --timing")).contains(mark));
    }
}

#[test]
fn precision_adds_replications_up_to_its_cap_and_warns_there() {
    let desk = Desk::new();
    let sweep = "simulate deeprmsa-nsfnet --policy sp-ff --load 250 --requests 1000";
    let point = &desk.json(&format!("{sweep} --precision 0.05"))["results"][0];
    let [low, mean, high] = ["low", "mean", "high"].map(|end| point["blocking"][end].as_f64().unwrap());
    assert!(point["replications"].as_u64() > Some(4) && (high - low) / 2.0 <= 0.05 * mean, "{point}");

    let capped = desk.run(&format!("{sweep} --precision 0.001 --max-replications 7"));
    assert!(capped.out.contains("7 replications") && capped.err.contains("did not reach the precision"), "{capped:?}");
}

#[test]
fn a_short_warm_up_and_idle_flags_are_each_warned_of_once() {
    let run = Desk::new().run(&format!("{SWEEP} --warmup 10 --scale 2 --max-replications 9"));
    for warning in ["too short", "--scale does nothing", "--max-replications does nothing"] {
        assert_eq!((run.status, run.err.matches(warning).count()), (Some(0), 1), "{}", run.err);
    }
}

#[test]
fn a_trace_is_replayed_as_recorded_and_its_rates_can_be_scaled() {
    let desk = Desk::new();
    desk.write("link.csv", "source,target,km\na,b,100\n");
    desk.write("trace.csv", "arrival,holding,source,target,gbps\n0,10,a,b,100\n1,10,a,b,100\n20,1,a,b,100\n");
    let replay = "simulate --network link.csv --trace trace.csv --slots 4 --provisioning immediate --policy sp-ff";
    let blocked = |flags: &str| each(&desk.json(&format!("{replay} {flags}"))["results"], "blocked");
    assert_eq!((blocked(""), blocked("--scale 0.5")), (json!([1]), json!([0])));
}

#[test]
fn the_capacity_of_one_link_is_erlang_b() {
    let desk = Desk::new();
    desk.write("link.csv", "source,target,km\na,b,100\n");
    let link = "--network link.csv --slots 10 --guard 0 --gbps 10 --provisioning immediate";
    let found = desk.json(&format!("capacity {link} --policy sp-ff --blocking 0.01 --requests 100000"));
    let load = found["results"][0]["load"]["mean"].as_f64().unwrap();
    assert!((load - 4.461).abs() < 0.05, "ten circuits block 1% at 4.461 Erlang, not {load}");
}
