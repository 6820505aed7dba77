use super::*;

const POLICY: &str = "ksp-ff:k=3";

fn first_fit(episode: &Episode, request: usize) -> Option<(usize, usize)> {
    (0..episode.request(request).unwrap().routes).find_map(|route| Some((route, episode.first_fit(request, route)?)))
}

#[test]
fn first_fit_played_by_hand_gives_the_results_of_the_policy() {
    for (name, load) in [("deeprmsa-nsfnet", 260.0), ("zhou-nsfnet", 600.0)] {
        let scenario = builtin(name, &[POLICY], &[load], 1_501);
        let mut sweep = Sweep::new(scenario.clone()).unwrap();
        let mut episode = sweep.episode(Task::default(), POLICY).unwrap();
        for task in sweep.pending() {
            episode.restart(scenario.simulation.seed, task.replication as u64).unwrap();
            while episode.waiting() > 0 {
                for request in 0..episode.waiting() {
                    let choice = first_fit(&episode, request);
                    assert_eq!(episode.suggest("ksp-ff", request).unwrap(), choice);
                    choice.into_iter().for_each(|(route, slot)| episode.place(request, route, slot).unwrap());
                }
                episode.advance().unwrap();
            }
            sweep.record(task, episode.tally()).unwrap();
        }
        assert_eq!(sweep.results(false), simulate(scenario).unwrap());
    }
}

#[test]
fn an_illegal_placement_is_refused_and_changes_nothing() {
    let mut sweep = Sweep::new(erlang_link(2, 1e6, 10)).unwrap();
    let mut episode = sweep.episode(Task::default(), POLICY).unwrap();
    episode.place(0, 0, 1).unwrap();
    assert!(episode.place(0, 0, 0).unwrap_err().to_string().contains("placed already"));
    episode.advance().unwrap();
    for (request, route, slot) in [(0, 0, 1), (0, 0, 2), (0, 0, 65_536), (0, 1, 0), (1, 0, 0)] {
        assert!(episode.place(request, route, slot).unwrap_err().to_string().starts_with("request "));
    }
    assert_eq!(episode.first_fit(0, 0), Some(0));
    assert!(sweep.record(Task::default(), episode.tally()).is_err());
}
