use super::batch::{greedy, solve};
use super::forecast::Forecast;
use super::parameters::{OPTIONS, Parameters};
use super::rule::Rule;
use super::runs::{free_at_ends, free_below, free_from};
use crate::engine::Engine;
use crate::model::{Placement, Request};
use crate::policy::Options;
use crate::routing::Pair;
use crate::scenario::{PairWeight, Scenario};
use crate::search::{Batch, Placements};
use crate::spectrum::{Level, with_words};
use crate::testing::*;
use crate::words::{Gbps, LinkId, Objective, Rng, below};

fn rule(engine: &mut Engine) -> Rule {
    let parameters = Parameters::new(&Options::parse(OPTIONS, std::iter::empty()).unwrap()).unwrap();
    Rule::new(&parameters, &mut engine.context)
}

fn requests(rng: &mut Rng, engine: &Engine, count: usize) -> Vec<Request> {
    (0..count).map(|_| random_request(rng, &engine.context.model)).collect()
}

/// Greater is better.
fn merit(objective: Objective, requests: &[Request], placements: &[Option<Placement>]) -> (u64, i64) {
    let served = || requests.iter().zip(placements).filter_map(|(request, placement)| Some((request, (*placement)?)));
    let top = served().map(|(_, each)| (each.first() + each.width()) as i64).max().unwrap_or(0);
    match objective {
        Objective::Requests => (served().count() as u64, 0),
        Objective::Gbps => (served().map(|(request, _)| request.gbps.0 as u64).sum(), 0),
        _ => (served().count() as u64, -top),
    }
}

#[test]
fn runs_are_measured_as_counting_slot_by_slot_does() {
    for seed in 0..60 {
        let rng = &mut rng(seed);
        let (mut engine, _) = engine(random_scenario(rng, GRIDS), "sp-ff", Level::BASELINE);
        fill_at_random(rng, &mut engine.occupancy);
        let slots = free_on(&engine.occupancy, &[0]);
        with_words!(engine.occupancy.words(), W => for slot in 0..=slots.len() {
            let free = engine.occupancy.free::<W>(0).0;
            assert_eq!(free_below(&free, slot), slots[..slot].iter().rev().take_while(|&&free| free).count());
            assert_eq!(free_from(&free, slot), slots[slot..].iter().take_while(|&&free| free).count());
            let end = slot + below(rng, (slots.len() - slot).min(80) + 1);
            let ends = [slot, end].map(|slot| [free_below(&free, slot), free_from(&free, slot)]);
            assert_eq!(free_at_ends(&free, slot..end), ends);
        });
    }
}

#[test]
fn the_loss_kept_up_step_by_step_equals_the_loss_from_scratch() {
    let mut compared = 0;
    for seed in 0..80 {
        let rng = &mut rng(seed);
        let (mut engine, _) = engine(random_scenario(rng, GRIDS), "loom", Level::BASELINE);
        let (mut watch, mut live) = (rule(&mut engine).watch.unwrap(), Vec::new());
        fill_at_random(rng, &mut engine.occupancy);
        for request in requests(rng, &engine, 25) {
            if below(rng, 3) == 0 && !live.is_empty() {
                engine.release_all([live.swap_remove(below(rng, live.len()))]);
            }
            let placements = all_placements(&mut engine, request);
            let Some(&placement) = placements.get(below(rng, placements.len())) else { continue };
            let before = engine.occupancy.clone();
            engine.set_up_all([placement]).unwrap();
            live.push(placement);
            let block = placement.first()..placement.first() + placement.width();
            let (fast, plain) = with_words!(before.words(), W => {
                watch.room.follow::<W>(&before);
                watch.survey::<W>();
                let fast = watch.loss::<W>(engine.context.routes.hops(placement.route), block.clone(), f32::MAX);
                (fast, watch.plain_loss::<W>([&before, &engine.occupancy], block))
            });
            assert!((fast - plain).abs() <= 1e-3 * plain.abs() + 1e-3, "seed {seed}: {fast} is not {plain}");
            compared += usize::from(plain > 0.0);
        }
    }
    assert!(compared > 500, "only {compared} losses were compared");
}

#[test]
fn every_effort_and_vector_level_serves_a_request_if_any_candidate_has_room() {
    for seed in 0..150 {
        let (rng, text) = (&mut rng(seed), format!("loom:effort={}", 1 + seed % 5));
        let scenario = random_scenario(rng, GRIDS);
        let (mut plain, mut plain_policy) = engine(scenario.clone(), &text, Level::BASELINE);
        let (mut fast, mut fast_policy) = engine(scenario, &text, Level::best());
        fill_at_random(rng, &mut plain.occupancy);
        fast.occupancy = plain.occupancy.clone();
        for request in requests(rng, &plain, 10) {
            let (possible, choice) =
                (all_placements(&mut plain, request), decide(&mut plain, &mut *plain_policy, &[request])[0]);
            assert!(choice.map_or(possible.is_empty(), |choice| possible.contains(&choice)), "seed {seed}");
            assert_eq!(decide(&mut fast, &mut *fast_policy, &[request])[0], choice, "seed {seed}");
        }
    }
}

#[test]
fn a_batch_never_ends_worse_than_its_greedy_start_and_often_better() {
    for objective in [Objective::Requests, Objective::Gbps, Objective::HighestSlot] {
        let mut improved = 0;
        for seed in 0..40 {
            let rng = &mut rng(seed);
            let (mut engine, _) = engine(random_scenario(rng, &[9, 20, 40, 65]), "loom", Level::BASELINE);
            let (mut rule, requests) = (rule(&mut engine), requests(rng, &engine, 40));
            engine.context.search.objective = objective;
            let mut batch = Batch {
                occupancy: &engine.occupancy,
                context: &mut engine.context,
                requests: &requests,
                deadline: None,
            };
            let [greedy, searched]: [Placements; 2] = with_words!(batch.occupancy.words(), W => {
                [greedy::<W>(&mut batch, &mut rule), solve::<W>(&mut batch, &mut rule, 1)]
            });
            engine.set_up_all(searched.iter().flatten().copied()).unwrap();
            let [greedy, searched] = [greedy, searched].map(|each| merit(objective, &requests, &each));
            assert!(searched >= greedy, "seed {seed}, {objective:?}");
            improved += usize::from(searched > greedy);
        }
        assert!(improved >= 10, "{objective:?}: {improved}");
    }
}

#[test]
fn small_contended_batches_come_within_one_percent_of_the_proved_optimum() {
    let mut gaps = Vec::new();
    for seed in 0..300 {
        let rng = &mut rng(seed);
        let scenario = random_scenario(rng, &[6, 8]);
        let (mut exact, mut exact_policy) = engine(scenario.clone(), "exact:k=2:nodes=200", Level::best());
        let (mut loom, mut loom_policy) = engine(scenario, "loom:k=2:disjoint=false", Level::best());
        let requests = requests(rng, &exact, 10);
        let placeable = requests.iter().filter(|&&request| !all_placements(&mut exact, request).is_empty()).count();
        let served = |placements: Placements| placements.iter().flatten().count();
        let best = served(decide(&mut exact, &mut *exact_policy, &requests));
        if exact.context.search.optimal == Some(true) && best < placeable {
            let found = served(decide(&mut loom, &mut *loom_policy, &requests));
            assert!(found <= best, "seed {seed}");
            gaps.push(1.0 - found as f64 / best as f64);
        }
    }
    assert!(gaps.len() >= 100 && gaps.iter().sum::<f64>() < 0.01 * gaps.len() as f64, "{gaps:?}");
}

#[test]
fn a_deadline_that_has_passed_still_gives_a_valid_plan_and_says_so() {
    let (mut engine, mut policy) =
        engine(Scenario::builtin("maskrsa-nsfnet").unwrap(), "loom:deadline=0", Level::best());
    let requests = requests(&mut rng(1), &engine, 300);
    let placements = decide(&mut engine, &mut *policy, &requests);
    engine.set_up_all(placements.iter().flatten().copied()).unwrap();
    assert!(engine.context.search.cut_short);
    let left_out = requests.iter().zip(&placements).filter(|(_, placement)| placement.is_none());
    assert!(left_out.map(|(&request, _)| all_placements(&mut engine, request).len()).max() == Some(0));
}

#[test]
fn a_request_avoids_the_link_that_the_traffic_matrix_needs() {
    let square = network(4, &[(0, 1, 10.0), (1, 2, 10.0), (2, 3, 10.0), (3, 0, 10.0)]);
    for (busy, expected) in [(["0", "1"], [3, 2]), (["2", "3"], [0, 1])] {
        let mut scenario = Scenario::new(square.clone());
        scenario.traffic.matrix = vec![PairWeight::new(busy[0], busy[1], 1.0)];
        let (mut engine, mut policy) = engine(scenario, "loom", Level::best());
        let request = engine.context.model.request("0", "2", Gbps(50.0)).unwrap();
        let placement = decide(&mut engine, &mut *policy, &[request])[0].unwrap();
        assert_eq!(engine.context.routes.links(placement.route), expected.map(LinkId));
    }
}

#[test]
fn a_large_network_gets_fewer_routes_and_a_sample_of_its_pairs() {
    let links: Vec<_> = (0..600).flat_map(|node| [1, 25].map(|step| (node, (node + step) % 600, 20.0))).collect();
    let (mut engine, _) = engine(Scenario::new(network(600, &links)), "loom:disjoint=false", Level::best());
    let span = engine.context.routes.span(Pair { source: 0, target: 310 });
    assert_eq!(engine.context.routes[span].len(), 16);
    let pairs = Forecast::new(&mut engine.context, 3).pairs;
    assert!((600..700).contains(&pairs.len()), "{} pairs", pairs.len());
    assert!((pairs.iter().map(|pair| pair.share).sum::<f32>() - 1.0).abs() < 1e-3);
}
