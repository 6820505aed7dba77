//! Fits the weights of `loom`, and makes the tables of `docs/loom.md` and `docs/moves.md` that `lightloom benchmark` does not.
//!
//! Arguments: a section, and another `loom` to try in place of the default.

mod batches;
mod defrag;
mod held_out;
mod moves;

use lightloom_core::*;

/// The benchmarks that the weights are fitted on, at loads where about 0.7% is blocked. The first few count twice.
const FITTED_ON: [(&str, f64); 14] = [
    ("deeprmsa-nsfnet", 245.0),
    ("maskrsa-nsfnet", 152.0),
    ("ptrnet80-nsfnet", 308.0),
    ("deeprmsa-cost239", 595.0),
    ("ptrnet80-cost239", 620.0),
    ("deeprmsa-usnet", 495.0),
    ("ptrnet40-nsfnet", 258.0),
    ("deeprmsa-nsfnet", 245.0),
    ("maskrsa-nsfnet", 152.0),
    ("ptrnet80-nsfnet", 308.0),
    ("deeprmsa-cost239", 595.0),
    ("ptrnet40-cost239", 512.0),
    ("ptrnet80-usnet", 355.0),
    ("ptrnet40-usnet", 295.0),
];
const START: &str = "loom:loss=0.16:turns=0.2:bottleneck=2:crowding=0.5:ends=1:hop=0.2:split=0.12:waste=0.1\
    :sliver=0.25:low=0.21:edges=0.06:align=0.07";
const ROUNDS: usize = 210;
/// The rounds take the seeds after this one; the tables take seed 1.
const SEED: u64 = 1_000_000;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let loom = arguments.get(1).map_or("loom", String::as_str);
    match arguments.first().map_or("", String::as_str) {
        "weights" => weights(),
        "held-out" => held_out::table(loom),
        "paper" => paper(loom),
        "batches" => batches::table(loom),
        "mscl" => mscl(),
        "moves" => moves::table(loom),
        "defrag" => defrag::table(),
        other => Err(Error::unknown(
            "section",
            other,
            ["weights", "held-out", "paper", "batches", "mscl", "moves", "defrag"],
        )),
    }
}

fn weights() -> Result<()> {
    let cases = FITTED_ON.iter().map(|&(name, load)| Ok((Scenario::builtin(name)?, Erlang(load))));
    println!("{}", probes::fit_loom(START, &cases.collect::<Result<Vec<_>>>()?, ROUNDS, SEED)?);
    Ok(())
}

/// Against the 2012 paper's policies, where its algorithm blocks 1%.
fn paper(loom: &str) -> Result<()> {
    heading(&["Scenario", "Load", "`ga`", "`exhaustive`", "`loom`"]);
    for name in ["zhou-nsfnet", "zhou-us-backbone"] {
        let scenario = Scenario::builtin(name)?;
        let load = highest_load(&scenario, &["ga"], 0.01)?;
        let points = blocking(&scenario, &["ga", "exhaustive", loom], load, 20_000)?;
        println!("| `{name}` | {load} | {} |", cells(&points));
    }
    Ok(())
}

/// The rival against the gains that XLRON reports for it.
fn mscl() -> Result<()> {
    heading(&["Load", "`ksp-ff:k=5`", "`mscl:k=5`", "Less by", "XLRON"]);
    let scenario = Scenario::builtin("deeprmsa-nsfnet")?;
    for (load, reported) in [(190.0, 73), (210.0, 61), (230.0, 50)] {
        let points = blocking(&scenario, &["ksp-ff:k=5", "mscl:k=5"], load, 100_000)?;
        let less = 100.0 * (1.0 - points[1].blocking.mean / points[0].blocking.mean);
        println!("| {load} | {} | {less:.0}% | {reported}% |", cells(&points));
    }
    Ok(())
}

fn with_policies(scenario: &Scenario, policies: &[&str]) -> Scenario {
    let mut scenario = scenario.clone();
    scenario.simulation.policies = policies.iter().map(|&policy| policy.to_owned()).collect();
    scenario
}

/// The load at which the best of `policies` reaches a blocking.
fn highest_load(scenario: &Scenario, policies: &[&str], target: f64) -> Result<f64> {
    let found = capacity(with_policies(scenario, policies), target, 0, &Progress::default())?;
    Ok(found.results.iter().map(|result| result.load.mean.round()).fold(0.0, f64::max))
}

fn blocking(scenario: &Scenario, policies: &[&str], load: f64, requests: u64) -> Result<Vec<Point>> {
    let mut scenario = with_policies(scenario, policies);
    (scenario.simulation.loads, scenario.simulation.requests) = (vec![Erlang(load)], requests);
    Ok(simulate(scenario)?.results)
}

fn heading(columns: &[&str]) {
    println!("| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

/// Blocking in percent, with its interval.
fn cells(points: &[Point]) -> String {
    let cell = |point: &Point| {
        let [mean, low, high] = [point.blocking.mean, point.blocking.low, point.blocking.high].map(|each| 100.0 * each);
        format!("{mean:.3} ({low:.2} to {high:.2})")
    };
    points.iter().map(cell).collect::<Vec<_>>().join(" | ")
}
