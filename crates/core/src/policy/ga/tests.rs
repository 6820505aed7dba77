use super::decode::LANES;
use super::fitness::{Fitness, Outcome, Ranking, Score};
use super::genome::{Gene, Genome};
use super::parameters::AdaptiveRate;
use super::population::Individual;
use super::*;
use crate::engine::Engine;
use crate::policy::Options;
use crate::scenario::Scenario;
use crate::spectrum::{Level, Mask};
use crate::testing::*;
use crate::words::{Gbps, Km, below};

fn parameters(text: &str) -> Parameters {
    Parameters::new(&Options::parse(OPTIONS, text.split_terminator(':')).unwrap()).unwrap()
}

/// A triangle of 20 slots. From node 0 to node 2 go links 0 and 1 at 16QAM, or the long link 2 at QPSK.
fn triangle(requests: &[(&str, &str, f64)]) -> (Engine, Genome) {
    let mut scenario = Scenario::new(network(3, &[(0, 1, 500.0), (1, 2, 500.0), (0, 2, 3000.0)]));
    scenario.grid.slots = 20;
    let (mut engine, _) = engine(scenario, "ga", Level::best());
    let model = engine.context.model.clone();
    let requests: Vec<_> = requests.iter().map(|&(a, b, gbps)| model.request(a, b, Gbps(gbps)).unwrap()).collect();
    let mut genome = Genome::default();
    genome.encode(&mut engine.context, &requests);
    (engine, genome)
}

/// What each decoder makes of the chromosomes: [`Apart`], then [`Lanes`].
fn outcomes(engine: &Engine, genome: &Genome, chromosomes: &[&[Gene]]) -> [Vec<Outcome>; 2] {
    let (mut apart, mut lanes, Context { routes, model, .. }) = (Apart::default(), Lanes::default(), &engine.context);
    lanes.prepare(genome, &engine.occupancy, routes);
    let mut outcomes = [Vec::new(), Vec::new()];
    for group in chromosomes.chunks(LANES) {
        outcomes[0].extend(&apart.decode(genome, &engine.occupancy, routes, model.level, group)[..group.len()]);
        outcomes[1].extend(&lanes.decode(genome, model.level, group)[..group.len()]);
    }
    outcomes
}

#[test]
fn equation_1_gives_the_slots_of_a_rate_and_its_guard() {
    let transmission = crate::Transmission::default();
    let slots = |km, gbps| transmission.signal(Km(km), Gbps(gbps)).map(|signal| (signal.name, signal.slots));
    assert_eq!(slots(1250.0, 100.0), Some(("16QAM", 3)));
    assert_eq!(slots(1250.1, 100.0), Some(("8QAM", 4)));
    assert_eq!(slots(10_000.0, 12.6), Some(("BPSK", 3)));
    assert_eq!(slots(10_000.1, 10.0), None);
}

#[test]
fn equations_2_and_3_ask_for_slots_in_a_row_that_are_free_on_every_link() {
    let (first_link, second_link) = (Mask([0b1111_0111]), Mask([0b1110_1110]));
    assert_eq!((first_link & second_link).starts(2), Mask([0b0110_0010]));
    assert_eq!((first_link & second_link).first_fit(3), Some(5));
    assert_eq!((first_link & second_link).first_fit(4), None);
}

#[test]
fn equations_4_6_and_7_measure_a_decoded_chromosome() {
    let (mut engine, genome) = triangle(&[("0", "1", 50.0), ("0", "2", 100.0), ("0", "2", 150.0)]);
    engine.occupancy.take::<1>(&[[1; 4]], 2, 2);
    // Two hops go first, the wider before: slots 4 to 7, then 8 to 10. The one hop then takes 0 and 1 of link 0.
    // Links 0 and 1 each keep 11 free slots, 9 of them in a row.
    let short = Outcome { highest_slot: 11, blocked: 0, fragmentation: 2.0 / 11.0, spectrum_used: 2 * 4 + 2 * 3 + 2 };
    // The long link takes 7 slots, then 5. Link 1 keeps 18 free slots, 16 in a row.
    let long = Outcome { highest_slot: 12, blocked: 0, fragmentation: 2.0 / 18.0, spectrum_used: 7 + 5 + 2 };
    assert_eq!(outcomes(&engine, &genome, &[&[0, 0, 0], &[0, 1, 1]]), [[short, long]; 2]);
}

#[test]
fn equation_5_punishes_any_blocking_once() {
    let outcome = |highest_slot, blocked| Outcome { highest_slot, blocked, ..Outcome::default() };
    let fitness = [outcome(120, 0), outcome(120, 1), outcome(110, 3)];
    assert_eq!(fitness.map(|outcome| Fitness::Published.of(outcome)), [120, 10_121, 10_113]);
    assert_eq!(fitness.map(|outcome| Fitness::BlockingFirst.of(outcome)), [120, 10_120, 30_110]);
}

#[test]
fn equation_7_breaks_ties_in_evolution_only_under_the_refined_ranking() {
    let score = |fragmentation, ranking| {
        Score::new(Outcome { fragmentation, ..Outcome::default() }, Fitness::Published, ranking)
    };
    for (ranking, evolution_sees_it) in [(Ranking::Refined, true), (Ranking::Published, false)] {
        let (tidy, ragged) = (score(0.2, ranking), score(0.3, ranking));
        assert!(tidy < ragged);
        assert_eq!(ranking.rank(tidy) < ranking.rank(ragged), evolution_sees_it);
    }
}

#[test]
fn equations_8_and_9_raise_the_rates_with_worse_fitness() {
    let Parameters { crossover, mutation, .. } = parameters("");
    let is_near = |rates: [f64; 4], expected: [f64; 4]| rates.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12);
    let fitness = [100.0, 102.0, 108.0, 109.0];
    assert!(is_near(fitness.map(|f| crossover.at(f, (100.0, 108.0))), [0.3, 0.35, 0.5, 0.5]));
    assert!(is_near(fitness.map(|f| mutation.at(f, (100.0, 108.0))), [0.001, 0.0015, 0.003, 0.01]));
    assert_eq!(crossover.at(100.0, (100.0, 100.0)), 0.3);
    assert_eq!(AdaptiveRate { base: 0.8, slope: 0.8, unfit: 0.1 }.at(2.0, (1.0, 2.0)), 1.0);
}

#[test]
fn equation_10_is_the_mean_share_of_genes_in_which_two_individuals_differ() {
    let (_, genome) = triangle(&[("0", "2", 10.0); 4]);
    let mut population = Population::default();
    let members = [[0, 0, 0, 0], [0, 0, 0, 1], [0, 1, 1, 1]]
        .map(|genes| Individual { genes: genes.into(), ..Default::default() });
    population.members = [members.clone(), members].concat();
    // The three pairs differ in 1, 3 and 2 of 4 genes.
    assert_eq!(population.diversity(&genome), 0.5);
}

#[test]
fn lanes_decode_as_one_by_one_does() {
    for (seed, (_, level)) in (0..150).flat_map(|seed| Level::all().into_iter().map(move |level| (seed, level))) {
        let rng = &mut rng(seed);
        let (mut engine, _) = engine(random_scenario(rng, GRIDS), "ga:routes=mixed", level);
        fill_at_random(rng, &mut engine.occupancy);
        let requests: Vec<_> = (0..1 + below(rng, 80)).map(|_| random_request(rng, &engine.context.model)).collect();
        let mut genome = Genome::default();
        genome.encode(&mut engine.context, &requests);
        let mut chromosome =
            || (0..genome.length()).map(|gene| below(rng, genome.choices(gene)) as Gene).collect::<Vec<_>>();
        let chromosomes: Vec<_> = (0..70).map(|_| chromosome()).collect();
        let chromosomes: Vec<&[Gene]> = chromosomes.iter().map(Vec::as_slice).collect();
        let [apart, in_lanes] = outcomes(&engine, &genome, &chromosomes);
        assert_eq!(apart, in_lanes);
    }
}

#[test]
fn the_whole_search_equals_its_plain_twin() {
    let (mut engine, mut fast) = engine(Scenario::builtin("zhou-nsfnet").unwrap(), "ga", Level::best());
    let requests: Vec<_> = (0..60).map(|seed| random_request(&mut rng(seed), &engine.context.model)).collect();
    let start = engine.context.rng.clone();
    let placements = decide(&mut engine, &mut *fast, &requests);
    engine.context.rng = start;
    assert_eq!(placements, decide(&mut engine, &mut *plain_twin().unwrap(), &requests));
}

#[test]
fn on_tiny_batches_it_finds_the_best_chromosome() {
    let mut scenario = Scenario::builtin("zhou-nsfnet").unwrap();
    scenario.grid.slots = 24;
    for seed in 0..100 {
        let rng = &mut rng(seed);
        let (mut engine, _) = engine(scenario.clone(), "ga", Level::best());
        fill_at_random(rng, &mut engine.occupancy);
        let requests: Vec<_> = (0..3).map(|_| random_request(rng, &engine.context.model)).collect();
        let mut ga = Ga::new(parameters(""));
        ga.choose_batch::<1>(&engine.occupancy, &mut engine.context, &requests, &mut [None; 3]).unwrap();

        let mut all = vec![Vec::new()];
        for gene in 0..ga.genome.length() {
            let values = 0..ga.genome.choices(gene) as Gene;
            all = values
                .flat_map(|value| all.iter().map(move |genes: &Vec<Gene>| [&genes[..], &[value]].concat()))
                .collect();
        }
        let best = |chromosomes: &[&[Gene]]| {
            let [outcomes, _] = outcomes(&engine, &ga.genome, chromosomes);
            outcomes.into_iter().map(|outcome| Score::new(outcome, Fitness::Published, Ranking::Refined)).min()
        };
        assert_eq!(
            best(&[ga.population.best()]),
            best(&all.iter().map(Vec::as_slice).collect::<Vec<_>>()),
            "seed {seed}"
        );
    }
}

#[test]
fn it_stops_after_five_calm_generations_or_at_a_cap() {
    let search = |policy: &str| {
        let (mut engine, mut policy) = engine(Scenario::builtin("zhou-nsfnet").unwrap(), policy, Level::best());
        let requests: Vec<_> = (0..20).map(|seed| random_request(&mut rng(seed), &engine.context.model)).collect();
        assert!(decide(&mut engine, &mut *policy, &requests).iter().all(Option::is_some));
        engine.context.search
    };
    let converged = search("ga");
    let calm = converged.diversity.iter().rev().take_while(|&&diversity| diversity < 0.05).count();
    assert_eq!((calm, converged.generations as usize + 1, converged.cut_short), (5, converged.diversity.len(), false));
    assert_eq!(search("ga:generations=3").generations, 3);
    assert!(search("ga:deadline=0").cut_short);
}
