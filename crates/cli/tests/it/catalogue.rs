//! `network`, `list`, `scenario` and `completions`.

use serde_json::json;

use crate::desk::{Desk, each};

#[test]
fn the_network_document_has_its_fixed_names() {
    let network = Desk::new().json("network nsfnet");
    assert_eq!((&network["schema"], &network["nodes"][0]), (&json!(1), &json!({"name": "1"})));
    assert_eq!(network["links"][0], json!({"id": 0, "source": "1", "target": "2", "km": 1050}));
    assert_eq!(network["summary"], json!({"nodes": 14, "links": 22, "km": 21300}));
}

#[test]
fn a_converted_network_reads_back_with_the_same_links() {
    let desk = Desk::new();
    let links = |file: &str| {
        let links = desk.json(&format!("network {file}"))["links"].take();
        ["source", "target", "km"].map(|key| each(&links, key))
    };
    for (file, flags) in [("a.csv", ""), ("a.json", ""), ("a.graphml", ""), ("document.json", "--format json")] {
        desk.ok(&format!("network examples/network.csv --out {file} {flags}"));
        assert_eq!(links(file), links("examples/network.csv"), "{file}");
    }
    assert!(desk.read("a.json").contains("multigraph") && desk.read("a.graphml").contains("<graphml"));
}

#[test]
fn lengths_are_never_invented() {
    let desk = Desk::new();
    desk.write("bare.csv", "source,target\na,b\nb,c\n");
    desk.refuses("network bare.csv", &["bare.csv", "--default-km"]);
    assert_eq!(desk.json("network bare.csv --default-km 80")["summary"]["km"], 160);
    assert!(desk.ok("scenario --network bare.csv --default-km 80").contains("km = 80"));
}

#[test]
fn every_listed_policy_takes_its_listed_defaults() {
    let desk = Desk::new();
    let list = desk.json("list policies");
    assert!(list.get("networks").is_none());
    let spelled_out = list["policies"].as_array().unwrap().iter().map(|policy| {
        let options = policy["options"].as_array().unwrap().iter();
        let options = options.map(|option| format!(":{}={}", option["name"], option["default"]));
        (policy["name"].to_string() + &options.collect::<String>()).replace('"', "")
    });
    let policies: Vec<String> = spelled_out.collect();
    let scenario = desk.json(&format!("scenario --policy {}", policies.join(",")));
    assert_eq!(scenario["scenario"]["simulation"]["policies"], json!(policies));
}

#[test]
fn a_printed_scenario_holds_every_override_and_loads_again() {
    let desk = Desk::new();
    let flags = "--network cost239 --slots 64 --guard 2 --direction separate --gbps 40 --provisioning immediate";
    desk.ok(&format!("scenario {flags} --seed 9 --out mine.toml"));
    let scenario = desk.json("scenario mine.toml")["scenario"].take();
    let expected = [
        ("/network/name", json!("cost239")),
        ("/grid/slots", json!(64)),
        ("/transmission/guard_slots", json!(2)),
        ("/direction", json!("separate")),
        ("/traffic/rates/classes/0/gbps", json!(40)),
        ("/traffic/provisioning", json!("immediate")),
        ("/simulation/seed", json!(9)),
    ];
    for (pointer, value) in expected {
        assert_eq!(scenario.pointer(pointer), Some(&value), "{pointer}");
    }
    assert_eq!(desk.ok("scenario mine.toml"), desk.read("mine.toml"));
    assert!(desk.ok("scenario mine.toml --format csv").contains("\ngrid.slots,64\n"));
}

#[test]
fn completions_know_the_flags() {
    let desk = Desk::new();
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(desk.ok(&format!("completions {shell}")).contains("max-replications"), "{shell}");
    }
}
