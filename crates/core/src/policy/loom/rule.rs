//! The choice for one request. Each stage costs more than the last, and sees only the cheapest that the last found.

use super::forecast::Forecast;
use super::parameters::{Effort, Parameters, Weights};
use super::prices::Prices;
use super::runs::{free_below, free_from};
use super::watch::Watch;
use super::worth;
use crate::model::{Candidate, Placement, Request, RouteTable};
use crate::search::Context;
use crate::search::flow::along;
use crate::spectrum::Occupancy;

// These were chosen by trial runs on the eleven benchmarks, with other traffic than the reported, and then held fixed
// while the weights were fitted.
/// A route that costs this many times the cheapest, and a block more, has no chance.
const DEAREST: f32 = 1.4;
/// A block is passed over if it would win only by a loss under this share of the leader's.
const LEAST_LOSS: f32 = 0.4;
/// The pull toward the low end changes by this for each doubling of the width.
const LOW_PULL_BY_WIDTH: f32 = -0.1;
/// And by this for each doubling of the hops.
const LOW_PULL_BY_HOPS: f32 = 0.05;
/// The pull toward the edges for a block of the mean width.
const EDGE_PULL: f32 = -0.06;
/// Tidiness cannot tell blocks of one width apart, so this many times as many go on to the last stage.
const ONE_WIDTH_GROWTH: usize = 3;

// These were chosen on `maskrsa-jpn48`, where ten blocks left out the best too often.
/// Long routes have many near equals, so the shortlists grow as the square of the mean hops over this.
const SHORT_ROUTE: f32 = 2.5;
/// They grow at most so many times.
const MOST_GROWTH: usize = 3;

/// Prices need to know where a pair could go instead, even where no route is watched.
const FEWEST_FORECAST_ROUTES: usize = 2;

/// The few cheapest of what it is offered, in order; of equals, the earliest.
#[derive(Default)]
struct Cheapest<T> {
    items: Vec<(f32, T)>,
    most: usize,
}

impl<T: Copy> Cheapest<T> {
    #[inline(always)]
    fn offer(&mut self, cost: f32, item: T) {
        if self.items.len() < self.most {
            self.items.push((cost, item));
        } else if cost >= self.items[self.most - 1].0 {
            return;
        }
        let mut place = self.items.len() - 1;
        while place > 0 && self.items[place - 1].0 > cost {
            self.items[place] = self.items[place - 1];
            place -= 1;
        }
        self.items[place] = (cost, item);
    }
}

/// Costs are in slots on a link of the mean price.
#[derive(Default)]
pub(super) struct Rule {
    effort: Effort,
    weights: Weights,
    prices: Prices,
    pub watch: Option<Watch>,
    /// By the length of a run.
    untidiness: Vec<f32>,
    /// By width, and by hops: the doublings from the mean.
    width_doublings: Vec<f32>,
    hop_doublings: Vec<f32>,
    mean_width: f32,
    /// With one width for all, a block in the middle of a run is as good as one at its end.
    has_one_width: bool,
    until_survey: usize,
    routes: Cheapest<Placement>,
    blocks: Cheapest<Placement>,
}

impl Rule {
    pub(super) fn new(parameters: &Parameters, context: &mut Context) -> Self {
        let Parameters { effort, weights, .. } = *parameters;
        let forecast = Forecast::new(context, effort.watched.max(FEWEST_FORECAST_ROUTES));
        let (slots, has_one_width) = (context.model.empty.slots(), forecast.widths.len() == 1);
        let doublings = |most: usize, mean: f32| (0..=most).map(|count| libm::log2f(count as f32 / mean)).collect();
        let length = forecast.mean_hops / SHORT_ROUTE;
        let growth = ((length * length) as usize).clamp(1, if effort.watched > 0 { MOST_GROWTH } else { 1 });
        Self {
            effort,
            weights,
            prices: Prices::new(&context.model, &forecast, weights),
            watch: (effort.watched > 0).then(|| Watch::new(context, &forecast, &weights)),
            untidiness: worth::untidiness(&forecast, &weights, slots),
            width_doublings: doublings(slots, forecast.mean_width),
            hop_doublings: doublings(context.model.graph.nodes(), forecast.mean_hops),
            mean_width: forecast.mean_width,
            has_one_width,
            until_survey: 0,
            routes: Cheapest { items: Vec::new(), most: growth * effort.costed },
            blocks: Cheapest {
                items: Vec::new(),
                most: growth.max(if has_one_width { ONE_WIDTH_GROWTH } else { 1 }) * effort.shortlist,
            },
        }
    }

    /// Makes the next choice depend on nothing that came before.
    pub(super) fn forget(&mut self) {
        self.until_survey = 0;
    }

    pub(super) fn choose<const W: usize>(
        &mut self,
        occupancy: &Occupancy,
        context: &mut Context,
        request: Request,
    ) -> Option<Placement> {
        self.cheapest::<W>(occupancy, context, request, false).map(|(_, placement)| placement)
    }

    /// The cheapest block and its cost. A block that has no rival is not costed in full unless that is `needed`.
    #[inline(never)]
    pub(super) fn cheapest<const W: usize>(
        &mut self,
        occupancy: &Occupancy,
        context: &mut Context,
        request: Request,
        needed: bool,
    ) -> Option<(f32, Placement)> {
        context.model.level.run(
            #[inline(always)]
            || {
                self.observe::<W>(occupancy);
                self.price_routes::<W>(occupancy, context, request);
                self.cost_blocks::<W>(occupancy, &context.routes);
                self.least_with_loss::<W>(&context.routes, needed)
            },
        )
    }

    pub(super) fn prices<const W: usize>(&mut self, occupancy: &Occupancy) -> &[f32] {
        self.observe::<W>(occupancy);
        &self.prices.slot
    }

    #[inline(always)]
    fn observe<const W: usize>(&mut self, occupancy: &Occupancy) {
        if let Some(watch) = &mut self.watch {
            watch.room.follow::<W>(occupancy);
        }
        if self.until_survey == 0 {
            self.until_survey = self.effort.stride;
            self.prices.survey::<W>(occupancy);
            if let Some(watch) = &mut self.watch {
                watch.survey::<W>();
            }
        }
        self.until_survey -= 1;
    }

    #[inline(always)]
    fn price_routes<const W: usize>(&mut self, occupancy: &Occupancy, context: &mut Context, request: Request) {
        let (routes, candidates) = context.candidates(request);
        let (mut dearest, mut found) = (f32::MAX, 0);
        self.routes.items.clear();
        for candidate @ Candidate { route, width } in candidates {
            let price = width as f32 * along(&self.prices.slot, routes, route);
            if price > dearest || occupancy.free_along::<W>(routes.hops(route)).starts(width).is_empty() {
                continue;
            }
            dearest = dearest.min(DEAREST * price + self.mean_width);
            self.routes.offer(price, candidate.at(0));
            found += 1;
            if found == self.effort.found {
                break;
            }
        }
        self.routes.items.retain(|&(price, _)| price <= dearest);
    }

    #[inline(always)]
    fn cost_blocks<const W: usize>(&mut self, occupancy: &Occupancy, routes: &RouteTable) {
        let (weights, slots) = (&self.weights, occupancy.slots() as f32);
        self.blocks.items.clear();
        for &(price, placement) in &self.routes.items {
            let (route, width) = (placement.route, placement.width());
            let (hops, wider) = (route.hops() as f32, self.width_doublings[width]);
            let area = width as f32 * hops;
            let fixed = price + weights.hop * self.mean_width * hops;
            let low =
                area * (weights.low + LOW_PULL_BY_WIDTH * wider + LOW_PULL_BY_HOPS * self.hop_doublings[route.hops()]);
            let edges = 2.0 * area * (EDGE_PULL + weights.edges * wider);

            let starts = occupancy.free_along::<W>(routes.hops(route)).starts(width);
            let inner = starts & starts.up_one() & starts.down(1);
            for first in if self.has_one_width { starts } else { starts & !inner }.slots() {
                let is_aligned = (first as u32).is_multiple_of(width as u32);
                if !is_aligned && inner.contains(first) {
                    continue;
                }
                let from_middle = (first as f32 + 0.5 * width as f32) / slots - 0.5;
                let mut cost = fixed + low * from_middle + edges * (0.25 - from_middle.abs());
                cost += if is_aligned { 0.0 } else { weights.align * area };
                for &spectrum in routes.spectra(route) {
                    let free = occupancy.free::<W>(spectrum).0;
                    let (below, above, run) =
                        (free_below(&free, first), free_from(&free, first + width), &self.untidiness);
                    cost += self.prices.tidiness[usize::from(spectrum)]
                        * (run[below] + run[above] - run[below + width + above]);
                }
                self.blocks.offer(cost, Placement::new(route, first, width));
            }
        }
    }

    #[inline(always)]
    fn least_with_loss<const W: usize>(&mut self, routes: &RouteTable, needed: bool) -> Option<(f32, Placement)> {
        let (mut least, first @ (_, mut choice)) = (f32::MAX, *self.blocks.items.first()?);
        let Some(watch) = self.watch.as_mut().filter(|_| needed || self.blocks.items.len() > 1) else {
            return Some(first);
        };
        let mut least_loss = 0.0;
        for &(cost, placement) in &self.blocks.items {
            if cost + least_loss >= least {
                break;
            }
            let block = placement.first()..placement.end();
            let loss = watch.loss::<W>(routes.hops(placement.route), block, least - cost);
            if loss < least - cost {
                (least, choice, least_loss) = (cost + loss, placement, LEAST_LOSS * loss);
            }
        }
        Some((least, choice))
    }
}
