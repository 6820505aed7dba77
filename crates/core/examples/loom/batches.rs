//! The gap to the proved optimum on small batches, with the same three routes for every policy.

use lightloom_core::*;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::heading;
use crate::held_out::mesh;

const BATCHES: usize = 100;
const NODES: u32 = 6;

pub fn table(loom: &str) -> Result<()> {
    let loom = format!("{loom}:k=3:disjoint=false");
    let policies = [&loom, "ga:routes=shortest:k=3", "ga:routes=shortest:k=3:fitness=blocking-first", "ksp-ff:k=3"];
    heading(&["Objective", "Unproved", "`loom`", "`ga`", "`ga:fitness=blocking-first`", "`ksp-ff`"]);
    for (name, slots, count) in [("requests", 8, 14), ("gbps", 8, 14), ("highest-slot", 14, 7)] {
        let objective: Objective = name.parse()?;
        let (mut gaps, mut unproved) = (Vec::new(), 0);
        for seed in 0.. {
            let (scenario, demands) = batch(seed, slots, count)?;
            let solve = |policy: &str| {
                let mut options = PlanOptions::default();
                (options.policy, options.objective) = (Some(policy.to_owned()), objective);
                plan(scenario.clone(), None, &demands, &options).map(|plan| plan.summary)
            };
            let best = solve("exact:k=3:nodes=500")?;
            unproved += usize::from(best.optimal != Some(true));
            // A batch is contended if some of it must be left out, or if all of it must be packed low.
            if best.optimal == Some(true) && (best.blocked == 0) == (objective == Objective::HighestSlot) {
                let gap = |policy: &&str| solve(policy).map(|found| gap(objective, &best, &found, slots));
                gaps.push(policies.iter().map(gap).collect::<Result<Vec<_>>>()?);
            }
            if gaps.len() == BATCHES {
                break;
            }
        }
        let cell = |place: usize| {
            let mean = 100.0 * gaps.iter().map(|gaps| gaps[place]).sum::<f64>() / BATCHES as f64;
            format!("{mean:.2}% ({})", gaps.iter().filter(|gaps| gaps[place] < 1e-9).count())
        };
        println!("| `{name}` | {unproved} | {} |", (0..policies.len()).map(cell).collect::<Vec<_>>().join(" | "));
    }
    Ok(())
}

fn gap(objective: Objective, best: &Summary, found: &Summary, slots: usize) -> f64 {
    match objective {
        Objective::Gbps => 1.0 - found.served_gbps.0 / best.served_gbps.0,
        // A plan that leaves a demand out would have needed more than the grid.
        Objective::HighestSlot if found.blocked > 0 => (slots + 1) as f64 / best.highest_slot as f64 - 1.0,
        Objective::HighestSlot => found.highest_slot as f64 / best.highest_slot as f64 - 1.0,
        _ => 1.0 - found.served as f64 / best.served as f64,
    }
}

fn batch(seed: u64, slots: usize, count: usize) -> Result<(Scenario, Vec<Demand>)> {
    let (mut scenario, mut rng) = (Scenario::new(mesh(NODES, seed)?), Xoshiro256PlusPlus::seed_from_u64(!seed));
    scenario.grid.slots = slots;
    let demand = |id: usize| {
        let source = rng.random_range(0..NODES);
        let target = (source + rng.random_range(1..NODES)) % NODES;
        Demand::new(id.to_string(), source.to_string(), target.to_string(), Gbps(rng.random_range(10..=150).into()))
    };
    Ok((scenario, (0..count).map(demand).collect()))
}
