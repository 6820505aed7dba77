//! Moves on the held-out networks whose requests differ in width, against the published schemes.

use lightloom_core::*;

use crate::{blocking, heading, held_out, with_policies};

const MIXED_WIDTHS: usize = 5;
const BLOCKING: f64 = 0.001;
const REQUESTS: u64 = 50_000;
const PERIOD: f64 = 100.0;

pub fn table(loom: &str) -> Result<()> {
    heading(&[
        "Network and traffic",
        "Nothing moved",
        "Chains",
        "Direct retuning",
        "Oldest",
        "Highest",
        "Chains at the load of direct retuning",
    ]);
    let mut sums = [0.0; 4];
    for scenario in &held_out::scenarios()?[..MIXED_WIDTHS] {
        let carried = |options: &str| {
            let scenario = with_policies(scenario, &[&format!("{loom}{options}")]);
            capacity(scenario, BLOCKING, 0, &Progress::default()).map(|mut found| found.results.remove(0))
        };
        let (still, chains) = (carried("")?.load, carried(":moves=10")?);
        let direct = carried(":moves=10:scheme=direct:move=retune")?;
        // The periodic schemes may spend at least as many moves as the chains did.
        let round = (PERIOD * moves(&chains)).ceil().max(1.0);
        let periodic = |scheme| carried(&format!(":moves={round}:scheme={scheme}:period={PERIOD}"));
        let beside = blocking(scenario, &[&format!("{loom}:moves=10")], direct.load.mean, REQUESTS)?.remove(0);
        let mut cells = Vec::new();
        for (moving, sum) in [chains, direct, periodic("oldest")?, periodic("highest")?].iter().zip(&mut sums) {
            let gain = 100.0 * (moving.load.mean / still.mean - 1.0);
            *sum += gain;
            cells.push(format!("{gain:+.1}% ({:.3})", moves(moving)));
        }
        let spent = beside.moves.map_or(0.0, |moves| moves.mean);
        cells.push(format!("{:.3}% blocked ({spent:.3})", 100.0 * beside.blocking.mean));
        println!("| {} | {:.0} ± {:.0} | {} |", scenario.name, still.mean, still.high - still.mean, cells.join(" | "));
    }
    println!("| Mean | | {} | |", sums.map(|sum| format!("{:+.1}%", sum / MIXED_WIDTHS as f64)).join(" | "));
    Ok(())
}

fn moves(capacity: &Capacity) -> f64 {
    capacity.moves.map_or(0.0, |moves| moves.mean)
}
