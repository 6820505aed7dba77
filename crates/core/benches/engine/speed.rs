//! Requests a second. Every case runs once in each round, so that a noisy moment does not fall on one alone.

use std::time::Instant;

use lightloom_core::{Progress, Protection, Scenario, Sweep, probes};

use crate::{Outcome, median, peer, with_runs};

const ROUNDS: usize = 5;
const FIRST_FIT: &str = "ksp-ff:k=5:order=km";

/// A scenario, a policy, a load, the requests of a round, and whether to run each vector level.
const CASES: &[(&str, &str, f64, u64, bool)] = &[
    ("deeprmsa-nsfnet", FIRST_FIT, 250.0, 5_000_000, true),
    ("deeprmsa-nsfnet", "plain-ff", 250.0, 1_000_000, false),
    ("deeprmsa-nsfnet", "ksp-ff", 250.0, 2_000_000, false),
    ("deeprmsa-nsfnet", "loom", 220.0, 50_000, true),
    ("deeprmsa-nsfnet", "loom:effort=1", 220.0, 300_000, false),
    ("deeprmsa-nsfnet", "mscl", 220.0, 15_000, true),
    ("zhou-nsfnet", FIRST_FIT, 600.0, 2_000_000, true),
    ("zhou-nsfnet", "ga", 1000.0, 2_000, true),
    ("zhou-nsfnet", "plain-ga", 1000.0, 2_000, false),
    ("zhou-us-backbone", "exhaustive", 600.0, 200_000, false),
];

/// A kind of protection, a policy, a load, and the requests of a round.
const PROTECTED: &[(Protection, &str, f64, u64)] = &[
    (Protection::Dedicated, "ksp-ff", 55.0, 300_000),
    (Protection::Shared, "ksp-ff", 90.0, 100_000),
    (Protection::Dedicated, "loom", 60.0, 10_000),
    (Protection::Shared, "loom", 105.0, 10_000),
];

struct Row<'a> {
    name: String,
    /// Gives the seconds a request, and the blocking if there is one.
    run: Box<dyn Fn() -> Outcome<(f64, Option<f64>)> + 'a>,
}

fn rows(peer: Option<&str>) -> Outcome<Vec<Row<'_>>> {
    let mut rows = Vec::from_iter(peer.map(|program| Row {
        name: "The peer | `deeprmsa-nsfnet`, 250 |".to_owned(),
        run: Box::new(move || peer::run(program, 300_000).map(|(seconds, blocking)| (seconds, Some(blocking)))),
    }));
    rows.push(Row {
        name: "Draws and calendar alone | `deeprmsa-nsfnet`, 250 | baseline".to_owned(),
        run: Box::new(|| Ok((probes::floor(&Scenario::builtin("deeprmsa-nsfnet")?, 250.0, 5_000_000)?, None))),
    });
    let levels = probes::levels();
    for &(protection, policy, load, requests) in PROTECTED {
        let (mut scenario, level) = (Scenario::builtin("deeprmsa-nsfnet")?, levels.len() - 1);
        scenario.protection = protection;
        let run = move || {
            Ok(probes::run(&scenario, policy, level, load, requests).map(|(time, blocked)| (time, Some(blocked)))?)
        };
        rows.push(Row {
            name: format!("`{policy}`, {protection} | `deeprmsa-nsfnet`, {load} | {}", levels[level]),
            run: Box::new(run),
        });
    }
    for &(name, policy, load, requests, each_level) in CASES {
        for (level, level_name) in levels.iter().enumerate().rev().take(if each_level { levels.len() } else { 1 }) {
            let scenario = Scenario::builtin(name)?;
            let run = move || {
                Ok(probes::run(&scenario, policy, level, load, requests)
                    .map(|(time, blocked)| (time, Some(blocked)))?)
            };
            rows.push(Row { name: format!("`{policy}` | `{name}`, {load} | {level_name}"), run: Box::new(run) });
        }
    }
    Ok(rows)
}

pub fn one_core(peer: Option<&str>) -> Outcome {
    let rows = rows(peer)?;
    let round = |_| rows.iter().map(|row| (row.run)()).collect::<Outcome<Vec<_>>>();
    let rounds = (0..ROUNDS).map(round).collect::<Outcome<Vec<_>>>()?;
    println!("\n| Work | Scenario, load | Level | Blocking | ns a request | Requests/s | Times the peer's rate |");
    println!("|---|---|---|--:|--:|--:|--:|");
    for (place, row) in rows.iter().enumerate() {
        let seconds = median(rounds.iter().map(|round| round[place].0).collect());
        let blocking = rounds[0][place].1.map_or(String::new(), |blocking| format!("{:.2}%", 100.0 * blocking));
        let ratio = median(rounds.iter().map(|round| round[0].0 / round[place].0).collect());
        let ratio = peer.map_or(String::new(), |_| format!("{ratio:.*}", if ratio < 1.0 { 3 } else { 1 }));
        println!("| {} | {blocking} | {:.1} | {:.0} | {ratio} |", row.name, seconds * 1e9, 1.0 / seconds);
    }
    Ok(())
}

/// `loom` with and without moves, at the loads where it blocks 0.1% with them. Each run lasts 300 mean holding times.
pub fn with_moves() -> Outcome {
    const LOADS: [(&str, f64); 11] = [
        ("deeprmsa-nsfnet", 267.0),
        ("deeprmsa-cost239", 704.0),
        ("deeprmsa-usnet", 515.0),
        ("maskrsa-nsfnet", 158.0),
        ("maskrsa-jpn48", 252.0),
        ("ptrnet40-nsfnet", 263.0),
        ("ptrnet40-cost239", 539.0),
        ("ptrnet40-usnet", 288.0),
        ("ptrnet80-nsfnet", 353.0),
        ("ptrnet80-cost239", 719.0),
        ("ptrnet80-usnet", 386.0),
    ];
    println!("\n| Scenario, load | `loom`, µs a request | `loom:moves=10` | Share of the speed |\n|---|--:|--:|--:|");
    for (name, load) in LOADS {
        let (scenario, level) = (Scenario::builtin(name)?, probes::levels().len() - 1);
        let time =
            |policy| probes::run(&scenario, policy, level, load, 300 * load as u64).map(|(seconds, _)| seconds * 1e6);
        let rounds = (0..ROUNDS).map(|_| Ok((time("loom")?, time("loom:moves=10")?))).collect::<Outcome<Vec<_>>>()?;
        let [still, moving, share] = medians(&rounds);
        println!("| `{name}`, {load} | {still:.1} | {moving:.1} | {share:.2} |");
    }
    Ok(())
}

/// Of the first of each pair, of the second, and of their ratio.
fn medians(rounds: &[(f64, f64)]) -> [f64; 3] {
    [|r: &(f64, f64)| r.0, |r: &(f64, f64)| r.1, |r: &(f64, f64)| r.0 / r.1]
        .map(|of| median(rounds.iter().map(of).collect()))
}

pub fn two_threads() -> Outcome {
    println!("\n| Sweep | One thread, s | Two threads, s | Ratio |\n|---|--:|--:|--:|");
    for (name, policy, load, requests) in
        [("deeprmsa-nsfnet", FIRST_FIT, 250.0, 2_000_000), ("zhou-nsfnet", "ga", 300.0, 1_000)]
    {
        let time = |threads| -> Outcome<f64> {
            let began = Instant::now();
            let mut sweep = Sweep::new(with_runs(Scenario::builtin(name)?, policy, load, requests, 8))?;
            sweep.run(threads, &Progress::default(), |_, _| Ok(()))?;
            Ok(began.elapsed().as_secs_f64())
        };
        let rounds = (0..ROUNDS).map(|_| Ok((time(1)?, time(2)?))).collect::<Outcome<Vec<_>>>()?;
        let [one, two, ratio] = medians(&rounds);
        println!("| 8 replications of `{policy}` on `{name}` | {one:.2} | {two:.2} | {ratio:.2} |");
    }
    Ok(())
}
