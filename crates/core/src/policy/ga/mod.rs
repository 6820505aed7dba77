//! The adaptive genetic algorithm of Zhou, Lu, Gong and Zhu (2012): Algorithm 1.

mod decode;
mod fitness;
mod genome;
mod lanes;
mod parameters;
mod population;
#[cfg(test)]
mod tests;

use std::time::Instant;

use self::decode::Apart;
use self::genome::Genome;
use self::lanes::Lanes;
use self::parameters::{OPTIONS, Parameters};
use self::population::Population;
use super::{Policy, PolicyInfo};
use crate::model::{Placement, Request, RouteRule};
use crate::search::Context;
use crate::spectrum::Occupancy;
use crate::words::Result;

pub(super) const ENTRY: PolicyInfo = PolicyInfo {
    name: "ga",
    summary: "The adaptive genetic algorithm of Zhou, Lu, Gong and Zhu (2012)",
    options: OPTIONS,
    build: |options| Ok(Box::new(Ga::new(Parameters::new(options)?))),
};

/// Past so many slots that a batch fills on the mean spectrum, and so many more for each word of a mask, [`Apart`]
/// decodes it faster than [`Lanes`].
const MOST_FILLED_IN_LANES: [usize; 2] = [110, 12];

/// `ga` with its default options, decoding each individual apart.
#[cfg(any(test, feature = "benchmarks"))]
pub(crate) fn plain_twin() -> Result<Box<dyn super::AnyPolicy>> {
    let options = super::Options::parse(OPTIONS, std::iter::empty())?;
    Ok(Box::new(Ga { may_use_lanes: false, ..Ga::new(Parameters::new(&options)?) }))
}

struct Ga {
    parameters: Parameters,
    genome: Genome,
    population: Population,
    apart: Apart,
    lanes: Lanes,
    may_use_lanes: bool,
}

impl Ga {
    fn new(parameters: Parameters) -> Self {
        let (genome, population, apart, lanes) = Default::default();
        Self { parameters, genome, population, apart, lanes, may_use_lanes: true }
    }

    /// Lines 2 to 30.
    fn evolve(&mut self, occupancy: &Occupancy, context: &mut Context) {
        let Self { parameters, genome, population, apart, lanes, may_use_lanes } = self;
        let Context { routes, rng, search, model, .. } = context;
        let deadline = parameters.deadline.map(|allowed| Instant::now() + allowed);
        let filled = genome.mean_area().min(occupancy.free_slots()) / occupancy.spectra();
        let is_in_lanes =
            *may_use_lanes && filled <= MOST_FILLED_IN_LANES[0] + MOST_FILLED_IN_LANES[1] * occupancy.words();
        if is_in_lanes {
            lanes.prepare(genome, occupancy, routes);
        }
        let mut evaluate = |population: &mut Population| {
            population.evaluate(parameters, |chromosomes| match is_in_lanes {
                true => lanes.decode(genome, model.level, chromosomes),
                false => apart.decode(genome, occupancy, routes, model.level, chromosomes),
            });
        };

        population.fill_at_random(genome, parameters, rng);
        evaluate(population);
        search.diversity.clear();
        search.diversity.push(population.diversity(genome));
        let (mut generation, mut calm) = (0, 0);
        while calm < parameters.patience && generation < parameters.generations {
            if search.is_out_of_time(deadline) {
                break;
            }
            population.breed(parameters, rng);
            evaluate(population);
            population.keep_fittest(parameters);
            population.mutate(genome, parameters, rng);
            evaluate(population);

            let diversity = population.diversity(genome);
            search.diversity.push(diversity);
            calm = if diversity < parameters.threshold { calm + 1 } else { 0 };
            generation += 1;
        }
        search.count(generation);
    }
}

impl Policy for Ga {
    fn routes(&self, _nodes: usize) -> RouteRule {
        self.parameters.routes
    }

    fn choose<const W: usize>(
        &mut self,
        occupancy: &Occupancy,
        context: &mut Context,
        request: Request,
    ) -> Option<Placement> {
        let mut placement = [None];
        self.choose_batch::<W>(occupancy, context, &[request], &mut placement).ok().and(placement[0])
    }

    fn choose_batch<const W: usize>(
        &mut self,
        occupancy: &Occupancy,
        context: &mut Context,
        requests: &[Request],
        placements: &mut [Option<Placement>],
    ) -> Result<()> {
        self.genome.encode(context, requests);
        if self.genome.length() > 0 {
            self.evolve(occupancy, context);
            let serve = |_, gene, placement| placements[self.genome.request_of(gene)] = placement;
            self.apart.assign::<W>(&self.genome, occupancy, &context.routes, &[self.population.best()], serve);
        }
        Ok(())
    }
}
