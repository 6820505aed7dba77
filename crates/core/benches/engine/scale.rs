//! Time and memory at large sizes. Each case runs in a process of its own, so that its peak memory is its own.

use std::process::Command;
use std::time::Instant;

use lightloom_core::*;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{Outcome, peer, with_runs};

/// A case is a kind and its numbers: `plan POLICY NODES DEMANDS [SLOTS]`, `simulate POLICY NETWORK SLOTS LOAD REQUESTS`,
/// or `protect POLICY SCENARIO LOAD REQUESTS` with shared backups. A network is a scenario's name, or the nodes of a mesh.
const LARGE: &[(&str, &str)] = &[
    ("`plan`, default policy: 10,000 demands, 1,000 nodes", "plan default 1000 10000"),
    ("The same with `ksp-ff:k=5:order=km`", "plan ksp-ff:k=5:order=km 1000 10000"),
    ("`ksp-ff:k=90` on 143 nodes, 100,000 requests", "simulate ksp-ff:k=90 143 358 2000 100000"),
    ("`loom` on 4,096 slots, 130,000 requests with the warm-up", "simulate loom deeprmsa-nsfnet 4096 12000 10000"),
    ("`ga` on `zhou-nsfnet`, 10,000 requests", "simulate ga zhou-nsfnet 358 1000 10000"),
];

/// Of so many pairs of runs, the one with the median ratio is shown.
const GROWTH_ROUNDS: usize = 3;

/// What grows tenfold, then the small and the large case.
const GROWTH: &[(&str, [&str; 2])] = &[
    (
        "Requests: 5 to 50 million, `ksp-ff:k=5`",
        ["simulate ksp-ff:k=5 deeprmsa-nsfnet 100 250 5000000", "simulate ksp-ff:k=5 deeprmsa-nsfnet 100 250 50000000"],
    ),
    (
        "Requests: 20,000 to 200,000, with signal quality, shared backups and `loom:moves=10`",
        ["protect loom:moves=10 signal-c-cost239 470 20000", "protect loom:moves=10 signal-c-cost239 470 200000"],
    ),
    (
        "Slots and load: 400 to 4,000 slots, `ksp-ff:k=5`",
        [
            "simulate ksp-ff:k=5 deeprmsa-nsfnet 400 1200 3000000",
            "simulate ksp-ff:k=5 deeprmsa-nsfnet 4000 12000 3000000",
        ],
    ),
    ("Batch: 200 to 2,000 demands on 50 nodes, `ga`", ["plan ga 50 200", "plan ga 50 2000"]),
    (
        "The same, for 50 generations each",
        ["plan ga:threshold=0:generations=50 50 200", "plan ga:threshold=0:generations=50 50 2000"],
    ),
    (
        "Batch and slots: 400 to 4,000 demands, all served, default policy",
        ["plan default 50 400 200", "plan default 50 4000 2000"],
    ),
    ("The same, with some left out", ["plan default 50 400 60", "plan default 50 4000 600"]),
    ("Nodes: 100 to 1,000, 2,000 demands, `ksp-ff:k=5`", ["plan ksp-ff:k=5 100 2000", "plan ksp-ff:k=5 1000 2000"]),
    ("Nodes: 100 to 1,000, 2,000 demands, default policy", ["plan default 100 2000", "plan default 1000 2000"]),
];

/// A square lattice about 2,500 km across, its links of uneven length, with a diagonal in one cell in five.
fn mesh(nodes: usize) -> Outcome<Scenario> {
    let (mut network, mut rng, side) = (Network::new("mesh"), Xoshiro256PlusPlus::seed_from_u64(1), nodes.isqrt());
    for node in 0..nodes {
        network.add_node(Node::new(node.to_string()))?;
    }
    for node in 0..nodes {
        let is_inside = node % side + 1 < side;
        for (step, exists) in [(1, is_inside), (side, true), (side + 1, is_inside && rng.random_bool(0.2))] {
            if exists && node + step < nodes {
                let km = Km((rng.random_range(0.6..1.4) * 2_500.0 / side as f64).round());
                network.add_link(NodeId(node as u32), NodeId((node + step) as u32), km, None)?;
            }
        }
    }
    Ok(Scenario::new(network))
}

fn plan_on_mesh(policy: &str, nodes: usize, count: usize, slots: usize) -> Outcome<String> {
    let mut scenario = mesh(nodes)?;
    scenario.grid.slots = slots;
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    let demand = |id: usize| {
        let (source, step) = (rng.random_range(0..nodes), rng.random_range(1..nodes));
        Demand::new(
            id.to_string(),
            source.to_string(),
            ((source + step) % nodes).to_string(),
            Gbps(rng.random_range(10.0..100.0)),
        )
    };
    let (demands, mut options) = ((0..count).map(demand).collect::<Vec<_>>(), PlanOptions::default());
    options.policy = (policy != "default").then(|| policy.to_owned());
    let plan = plan(scenario, None, &demands, &options)?;
    assert!(verify(&plan)?.is_empty());
    Ok(format!("{} served", plan.summary.served))
}

fn blocking(scenario: Scenario, policy: &str, load: &str, requests: &str) -> Outcome<String> {
    let results = simulate(with_runs(scenario, policy, load.parse()?, requests.parse()?, 1))?;
    Ok(format!("{:.2}% blocked", 100.0 * results.results[0].blocking.mean))
}

/// Runs a case, and prints its seconds, its peak MB and its result.
pub fn run_here(case: &str) -> Outcome {
    let began = Instant::now();
    let result = match case.split(' ').collect::<Vec<_>>()[..] {
        ["plan", policy, nodes, demands] => plan_on_mesh(policy, nodes.parse()?, demands.parse()?, 358)?,
        ["plan", policy, nodes, demands, slots] => {
            plan_on_mesh(policy, nodes.parse()?, demands.parse()?, slots.parse()?)?
        }
        ["simulate", policy, network, slots, load, requests] => {
            let mut scenario = network.parse().map_or_else(|_| Ok(Scenario::builtin(network)?), mesh)?;
            scenario.grid.slots = slots.parse()?;
            blocking(scenario, policy, load, requests)?
        }
        ["protect", policy, name, load, requests] => {
            let mut scenario = Scenario::builtin(name)?;
            scenario.protection = Protection::Shared;
            blocking(scenario, policy, load, requests)?
        }
        _ => return Err(format!("unknown case `{case}`").into()),
    };
    // Only Linux tells the peak this way; elsewhere it shows as NaN.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak_kb = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
    println!("{} {} {result}", began.elapsed().as_secs_f64(), peak_kb.unwrap_or(f64::NAN) / 1024.0);
    Ok(())
}

fn run_apart(case: &str) -> Outcome<(f64, f64, String)> {
    let output = Command::new(std::env::current_exe()?).args(["--case", case]).output()?;
    match String::from_utf8(output.stdout)?.trim().splitn(3, ' ').collect::<Vec<_>>()[..] {
        [seconds, megabytes, result] => Ok((seconds.parse()?, megabytes.parse()?, result.to_owned())),
        _ => Err(format!("`{case}` failed: {}", String::from_utf8_lossy(&output.stderr)).into()),
    }
}

pub fn large(peer: Option<&str>) -> Outcome {
    println!("\n| Work | Seconds | Peak MB | Result |\n|---|--:|--:|---|");
    if let Some(program) = peer {
        println!(
            "| The peer, five million requests (from one million) | {:.1} | | |",
            5e6 * peer::run(program, 1_000_000)?.0
        );
    }
    for (name, case) in LARGE {
        let (seconds, megabytes, result) = run_apart(case)?;
        println!("| {name} | {seconds:.1} | {megabytes:.0} | {result} |");
    }
    Ok(())
}

pub fn growth() -> Outcome {
    println!("\n| Ten times the | Seconds | Time grows | Peak MB | Memory grows |\n|---|--:|--:|--:|--:|");
    for (name, [small, large]) in GROWTH {
        let round = |_| Ok((run_apart(small)?, run_apart(large)?));
        let mut rounds = (0..GROWTH_ROUNDS).map(round).collect::<Outcome<Vec<_>>>()?;
        rounds.sort_by(|a, b| (a.1.0 / a.0.0).total_cmp(&(b.1.0 / b.0.0)));
        let (small, large) = &rounds[GROWTH_ROUNDS / 2];
        let (time, memory) = (large.0 / small.0, large.1 / small.1);
        println!(
            "| {name} | {:.2} to {:.2} | {time:.1} | {:.0} to {:.0} | {memory:.1} |",
            small.0, large.0, small.1, large.1
        );
    }
    Ok(())
}
