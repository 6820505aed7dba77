//! What the benchmark times beside the product: each vector level, the plain twins, and the floor.

use std::hint::black_box;
use std::sync::Arc;
use std::time::Instant;

use crate::experiment::{Case, Fit};
use crate::model::{Model, Order, Placement, Request, Route, RouteRule};
use crate::policy::{self, AnyPolicy, Policy};
use crate::scenario::Scenario;
use crate::search::Context;
use crate::simulation::{Block, Part, Run, Simulation, Source};
use crate::spectrum::{Level, Occupancy};
use crate::words::{Erlang, Progress, Result};

/// The names of the vector levels that this processor has, lowest first.
pub fn levels() -> Vec<&'static str> {
    Level::all().into_iter().map(|(name, _)| name).collect()
}

/// `ksp-ff:k=5:order=km`, one slot at a time.
struct PlainFirstFit;

impl Policy for PlainFirstFit {
    fn routes(&self, _nodes: usize) -> RouteRule {
        RouteRule::Shortest { k: 5, order: Order::Km }
    }

    fn choose<const W: usize>(
        &mut self,
        occupancy: &Occupancy,
        context: &mut Context,
        request: Request,
    ) -> Option<Placement> {
        let (routes, mut candidates) = context.candidates(request);
        candidates.find_map(|candidate| {
            let mut run = 0;
            let last = (0..occupancy.slots()).find(|&slot| {
                let is_free =
                    routes.spectra(candidate.route).iter().all(|&hop| occupancy.free::<W>(hop).contains(slot));
                run = if is_free { run + 1 } else { 0 };
                run == candidate.width
            })?;
            Some(candidate.at(last + 1 - candidate.width))
        })
    }
}

fn run_at(load: f64, requests: u64) -> Run {
    Run { load: Erlang(load), seed: 1, replication: 0, warmup: (10.0 * load) as u64, requests }
}

/// The seconds a request, warm-up included, and the blocking of one run at a level of [`levels`].
/// The policies `plain-ff` and `plain-ga` are the plain twins.
pub fn run(scenario: &Scenario, policy: &str, level: usize, load: f64, requests: u64) -> Result<(f64, f64)> {
    let moves = policy::moves_of(policy).unwrap_or_default();
    let mut policy: Box<dyn AnyPolicy> = match policy {
        "plain-ff" => Box::new(PlainFirstFit),
        "plain-ga" => policy::plain_ga()?,
        text => policy::build(text)?,
    };
    let model = Arc::new(Model { level: Level::all()[level].1, ..Model::new(scenario.clone())? });
    let run = run_at(load, requests);
    let mut simulation = Simulation::new(&model, &mut *policy, moves, run)?;
    let (began, built) = (Instant::now(), simulation.engine().context.routes.building);
    let total: Part =
        simulation.run(&mut *policy, &Progress::default())?.into_iter().flat_map(|tally| tally.parts).sum();
    let running = began.elapsed() - (simulation.engine().context.routes.building - built);
    Ok((running.as_secs_f64() / (run.warmup + requests) as f64, total.blocked as f64 / requests as f64))
}

/// The seconds a request of random draws and the calendar alone, with every request held and no spectrum touched.
pub fn floor(scenario: &Scenario, load: f64, requests: u64) -> Result<f64> {
    let mut source = Source::new(&Arc::new(Model::new(scenario.clone())?), run_at(load, requests))?;
    let (mut block, mut done, began) = (Block::default(), 0, Instant::now());
    while done < requests {
        block.refill(&mut source, false)?;
        for step in 0..block.requests.len() {
            for leaving in block.due(step) {
                black_box(leaving);
            }
            block.placements[step] = Placement::new(Route::default(), 0, 1);
        }
        done += block.requests.len() as u64;
    }
    Ok(began.elapsed().as_secs_f64() / done as f64)
}

/// Fits `loom` to several scenarios at once, a round on each in turn, and gives the policy's text.
pub fn fit_loom(start: &str, cases: &[(Scenario, Erlang)], rounds: usize, seed: u64) -> Result<String> {
    let case = |(scenario, load): &(Scenario, Erlang)| {
        Ok(Case { model: Arc::new(Model::new(scenario.clone())?), load: *load })
    };
    let (cases, mut fit) = (cases.iter().map(case).collect::<Result<Vec<_>>>()?, Fit::new(start, seed));
    cases.iter().cycle().take(rounds).try_for_each(|case| fit.round(case, 0, &Progress::default()))?;
    Ok(fit.policy())
}
