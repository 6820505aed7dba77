//! Fits a batch in as tightly as it can, with no thought of traffic to come. The search itself is in `search`.

use super::options::option;
use super::{Policy, PolicyInfo};
use crate::model::{Candidate, Order, Placement, Request, RouteRule};
use crate::search::flow::along;
use crate::search::{Choice, Context, Effort, pack};
use crate::spectrum::{Occupancy, SpectrumId};
use crate::words::{Objective, Result};

pub(super) const ENTRY: PolicyInfo = PolicyInfo {
    name: "pack",
    summary: "Searches all routes for the best plan of a whole batch, on low slots and short routes",
    options: &[option(
        "effort",
        "3",
        "from 1, the fastest, to 5, which searches longest; plan's deadline overrides it",
    )],
    build: |options| Ok(Box::new(Pack { effort: Effort(options.number("effort", 1..=5)?), prices: Vec::new() })),
};

/// The routes listed for a pair: so many over the nodes, within these limits. The search finds others.
const ROUTES_TIMES_NODES: usize = 2_000;
const ROUTES: [usize; 2] = [4, 16];
/// For a block that is placed alone: how much dearer the fullest fibre is than an empty one, and what it costs to end
/// one slot higher, beside a slot on an empty fibre.
const CROWDING: f32 = 2.0;
const HEIGHT: f32 = 0.5;

struct Pack {
    effort: Effort,
    prices: Vec<f32>,
}

impl Policy for Pack {
    const FOLLOWS_OBJECTIVE: bool = true;
    const IS_FROZEN: bool = false;
    const SEEKS_SHARING: bool = true;
    const PARTS_CARRIERS: bool = true;

    fn routes(&self, nodes: usize) -> RouteRule {
        RouteRule::Mixed { k: (ROUTES_TIMES_NODES / nodes.max(1)).clamp(ROUTES[0], ROUTES[1]), order: Order::Spectrum }
    }

    fn packs(&self) -> Option<Effort> {
        Some(self.effort)
    }

    fn choose<const W: usize>(
        &mut self,
        occupancy: &Occupancy,
        context: &mut Context,
        request: Request,
    ) -> Option<Placement> {
        self.quote::<W>(occupancy, context, request).map(|(_, placement)| placement)
    }

    fn prices<const W: usize>(&mut self, occupancy: &Occupancy) -> Option<&[f32]> {
        self.prices.clear();
        self.prices.extend((0..occupancy.spectra()).map(|each| occupancy.used::<W>(each as SpectrumId).count() as f32));
        let fullest = self.prices.iter().copied().fold(1.0, f32::max);
        self.prices.iter_mut().for_each(|used| *used = 1.0 + CROWDING * (*used / fullest) * (*used / fullest));
        Some(&self.prices)
    }

    fn quote<const W: usize>(
        &mut self,
        occupancy: &Occupancy,
        context: &mut Context,
        request: Request,
    ) -> Option<(f32, Placement)> {
        let (prices, (routes, candidates)) = (self.prices::<W>(occupancy)?, context.candidates(request));
        let quotes = candidates.filter_map(|candidate @ Candidate { route, width }| {
            let placement = candidate.at(occupancy.free_along::<W>(routes.hops(route)).first_fit(width)?);
            Some((width as f32 * along(prices, routes, route) + HEIGHT * placement.end() as f32, placement))
        });
        quotes.min_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// Only a simulation comes this way. It has no time to search for a lone request.
    fn choose_batch<const W: usize>(
        &mut self,
        occupancy: &Occupancy,
        context: &mut Context,
        requests: &[Request],
        placements: &mut [Option<Placement>],
    ) -> Result<()> {
        if let (&[request], Objective::Requests | Objective::Gbps) = (requests, context.search.objective) {
            placements[0] = self.choose::<W>(occupancy, context, request);
            return Ok(());
        }
        let demands = requests.iter().map(|&request| Choice::of(request, &context.routes)).collect();
        let packed = pack(occupancy, context, demands, self.effort);
        placements.iter_mut().zip(packed).for_each(|(placement, mut blocks)| *placement = blocks.pop());
        Ok(())
    }
}
