use super::*;

fn run(scenario: &Scenario, threads: usize) -> Results {
    let mut sweep = Sweep::new(scenario.clone()).unwrap();
    sweep.run(threads, &Progress::default(), |_, _| Ok(())).unwrap();
    sweep.results(false)
}

#[test]
fn results_do_not_depend_on_threads_or_the_order_of_tasks() {
    let mut scenario = builtin("zhou-nsfnet", &["ga:population=8", "random-fit", "sp-ff"], &[450.0, 700.0], 600);
    (scenario.simulation.precision, scenario.simulation.max_replications) = (Some(0.2), 6);
    (scenario.simulation.replications, scenario.simulation.warmup) = (2, Some(1_000));
    let mut backward = Sweep::new(scenario.clone()).unwrap();
    while let Some(&task) = backward.pending().last() {
        let tally = backward.run_task(task, &Progress::default()).unwrap().unwrap();
        backward.record(task, serde_json::from_str(&serde_json::to_string(&tally).unwrap()).unwrap()).unwrap();
    }
    assert_eq!(run(&scenario, 1), run(&scenario, 2));
    assert_eq!(run(&scenario, 1), backward.results(false));
}

/// Stored results must run again to the same numbers, so the random streams may never change.
#[test]
fn a_seed_gives_the_same_counts_on_every_platform_and_release() {
    let blocked = |name, policy, load| simulate(builtin(name, &[policy], &[load], 2_000)).unwrap().results[0].blocked;
    let counts = [
        blocked("deeprmsa-nsfnet", "ksp-ff", 260.0),
        blocked("ptrnet80-nsfnet", "random-fit", 300.0),
        blocked("zhou-nsfnet", "sp-ff", 500.0),
    ];
    assert_eq!(counts, [255, 348, 609]);
}

#[test]
fn results_run_again_from_their_own_scenario() {
    let mut scenario = set_up(Scenario::new(network(3, &[(0, 1, 9.0), (1, 2, 9.0)])), &["ksp-ff"], &[], 500);
    scenario.grid.slots = 40;
    let results = simulate(scenario).unwrap();
    let stored: Results = serde_json::from_str(&serde_json::to_string(&results).unwrap()).unwrap();
    assert_eq!(stored.scenario.simulation.loads.len(), 3);
    assert_eq!(simulate(stored.scenario).unwrap(), results);
}

#[test]
fn pairing_makes_a_difference_tighter_than_either_estimate() {
    let mut scenario = builtin("maskrsa-nsfnet", &["ksp-ff:k=5", "ksp-ff:k=4"], &[200.0], 5_000);
    scenario.simulation.replications = 20;
    let Results { results, differences, .. } = simulate(scenario).unwrap();
    let (difference, width) = (differences[0].blocking, |estimate: Estimate| estimate.high - estimate.low);
    assert!((difference.mean - (results[1].blocking.mean - results[0].blocking.mean)).abs() < 1e-12);
    assert!(width(difference) < width(results[0].blocking).min(width(results[1].blocking)));
}

#[test]
fn no_blocking_is_never_reported_as_certain() {
    let results = simulate(builtin("zhou-nsfnet", &["sp-ff", "ksp-ff"], &[10.0], 1_000)).unwrap();
    let (point, difference) = (&results.results[0], &results.differences[0]);
    assert_eq!((point.blocked, point.blocking.low), (0, 0.0));
    assert!(point.blocking.high >= 3.0 / 4_000.0 && point.bandwidth_blocking.high > point.blocking.high);
    assert!(difference.blocking.low < 0.0 && difference.blocking.high > 0.0);
}

#[test]
fn precision_adds_replications_until_it_is_met_or_says_that_it_is_not() {
    let mut scenario = erlang_link(10, 8.0, 2_000);
    scenario.simulation.precision = Some(0.03);
    let results = simulate(scenario.clone()).unwrap();
    let Point { blocking, replications, .. } = results.results[0];
    assert!(replications > 4 && blocking.high - blocking.mean <= 0.03 * blocking.mean && results.warnings.is_empty());

    scenario.simulation.max_replications = 5;
    let results = simulate(scenario).unwrap();
    assert_eq!(results.results[0].replications, 5);
    assert!(results.warnings[0].contains("did not reach the precision"));
}

#[test]
fn a_short_warm_up_gets_a_warning() {
    let mut scenario = builtin("zhou-nsfnet", &["sp-ff"], &[500.0], 100);
    assert_eq!(simulate(scenario.clone()).unwrap().results[0].warmup, 5_000);
    scenario.simulation.warmup = Some(1_000);
    assert!(simulate(scenario).unwrap().warnings[0].contains("at least 2500"));
}

#[test]
fn a_stopped_sweep_gives_what_finished_as_partial() {
    let (mut sweep, progress) = (Sweep::new(erlang_link(10, 8.0, 1_000)).unwrap(), Progress::default());
    let first = sweep.pending()[0];
    sweep.record(first, sweep.run_task(first, &progress).unwrap().unwrap()).unwrap();
    progress.stop();
    sweep.run(1, &progress, |_, _| Ok(())).unwrap();
    let results = sweep.results(false);
    assert!(results.partial && results.results[0].replications == 1);
}

#[test]
fn a_matrix_sets_each_pairs_share_and_unreachable_pairs_are_blocked_with_the_reason() {
    let mut scenario =
        set_up(Scenario::new(network(4, &[(0, 1, 10.0), (1, 2, 20_000.0)])), &["ksp-ff"], &[1.0], 20_000);
    scenario.traffic.matrix =
        [("B", 7.0), ("C", 2.0), ("D", 1.0)].map(|(to, weight)| PairWeight::new("A", to, weight)).into();
    let point = &simulate(scenario).unwrap().results[0];
    let share = |reason| point.reasons[&reason] as f64 / point.requests as f64;
    assert!((share(Reason::OutOfReach) - 0.2).abs() < 0.01 && (share(Reason::NoRoute) - 0.1).abs() < 0.01);
    assert!(point.reasons.len() == 2 && point.link_utilization[0] > 0.0 && point.link_utilization[1] == 0.0);
}

#[test]
fn a_trace_is_replayed_as_recorded() {
    let mut scenario = erlang_link(1, 1.0, 999);
    scenario.simulation.loads.clear();
    // The second meets the first; the third comes just as the first leaves; the last is too wide.
    let requests = [(0.0, 2.0, 10.0), (1.0, 5.0, 10.0), (2.0, 0.5, 10.0), (3.0, 1.0, 20.0)];
    scenario.traffic.trace =
        requests.map(|(at, holding, gbps)| TraceRequest::new(at, holding, "A", "B", Gbps(gbps))).into();
    let point = &simulate(scenario).unwrap().results[0];
    assert_eq!((point.requests, point.blocked, point.bandwidth_blocking.mean), (4, 2, 0.6));
    assert_eq!(point.reasons, [(Reason::TooWide, 1), (Reason::NoSpectrum, 1)].into());
}
