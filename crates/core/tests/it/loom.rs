//! `loom` against its rivals, and `tune`.

use std::time::Duration;

use super::*;

#[test]
fn loom_blocks_clearly_less_than_mscl_and_its_lowest_effort_less_than_first_fit() {
    for (name, load) in [("deeprmsa-nsfnet", 240.0), ("ptrnet80-cost239", 620.0)] {
        let results = simulate(builtin(name, &["mscl", "loom", "ksp-ff", "loom:effort=1"], &[load], 8_000)).unwrap();
        let blocked: Vec<f64> = results.results.iter().map(|point| point.blocked as f64).collect();
        assert!(blocked[1] < 0.8 * blocked[0] && blocked[3] < 0.8 * blocked[2], "{name}: {blocked:?}");
    }
}

#[test]
fn loom_blocks_under_a_fifth_as_much_as_the_genetic_algorithm() {
    let results = simulate(builtin("zhou-nsfnet", &["ga", "exhaustive", "loom"], &[560.0], 4_000)).unwrap().results;
    let blocked: Vec<u64> = results.iter().map(|point| point.blocked).collect();
    assert!(blocked[0] > 50 && 5 * blocked[2] <= blocked[0] && blocked[2] <= blocked[1], "{blocked:?}");
}

fn in_rounds(rounds: usize, threads: usize) -> TuneOptions {
    let mut options = TuneOptions::default();
    (options.rounds, options.threads) = (Some(rounds), threads);
    options
}

#[test]
fn tune_mends_bad_weights_and_keeps_the_other_options() {
    let start = "loom:effort=1:split=0:waste=0:sliver=0:low=0:edges=0:align=0";
    let tuning =
        tune(builtin("maskrsa-nsfnet", &["ksp-ff", start], &[], 20_000), &in_rounds(12, 0), &Progress::default())
            .unwrap();
    assert!(tuning.improved && tuning.fitted.starts_with("loom:effort=1:loss="), "{:?}", tuning.check);
    assert_eq!(tuning.scenario.simulation.policies, ["ksp-ff", &tuning.fitted]);
    assert_eq!(tuning.scenario.policy.as_ref(), Some(&tuning.fitted));
    assert!((0.002..0.02).contains(&tuning.check.unwrap().start.mean));
}

#[test]
fn tune_finds_no_gain_where_no_choice_matters_and_the_same_on_any_threads() {
    let scenario = erlang_link(10, 5.0, 2_000);
    let [one, three] =
        [1, 3].map(|threads| tune(scenario.clone(), &in_rounds(2, threads), &Progress::default()).unwrap());
    assert_eq!(one, three);
    assert!(!one.improved && one.scenario == scenario);
    assert_eq!(one.check.unwrap().difference.mean, 0.0);
}

#[test]
fn tune_with_no_time_claims_nothing() {
    let mut options = TuneOptions::default();
    options.budget = Duration::ZERO;
    let tuning = tune(Scenario::builtin("maskrsa-nsfnet").unwrap(), &options, &Progress::default()).unwrap();
    assert_eq!((tuning.rounds, tuning.check, tuning.improved, tuning.partial), (0, None, false, false));
}
