//! The room left for the traffic to come, and what a placement would take from it.
//!
//! It watches a few routes of each pair, and the turns from one link to the next. A turn stands for the routes that are
//! closed now, and will open when a lightpath leaves.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::forecast::Forecast;
use super::parameters::Weights;
use super::room::Room;
use super::runs::free_at_ends;
use super::worth::{self, ByClass};
use crate::search::Context;
use crate::spectrum::{Hops, Mask};

// These were chosen by trial runs on the eleven benchmarks. The last three leave out most of the work, and cost no
// capacity that could be measured.
/// Times the root of the blocks that fit in the grid: the room that departures will soon give any pair.
const ROOM_TO_COME: f32 = 0.7;
/// A route is watched if room on it is worth this share of that on its pair's first.
const LEAST_WORTH: f32 = 0.35;
/// A turn is watched if it has this share of the mean strain.
const LEAST_STRAIN: f32 = 0.3;
/// A route's loss is counted while its room costs this share of the mean.
const LEAST_COST: f32 = 0.2;

/// The loss is compared with its limit after so many routes and turns.
const BETWEEN_LOOKS: usize = 32;
/// Keeps a sum of no risks from being divided by; far below any real one, and far from the limits of `f32`.
const LEAST_RISK: f32 = 1e-20;

struct WatchedPair {
    routes: Range<usize>,
    /// Its share of the requests, times their width squared, for the wide are blocked first.
    need: ByClass,
}

/// What the inner loop reads of a route or a turn.
#[derive(Clone, Copy, Default)]
struct Stake {
    /// The cost of losing room for one request.
    cost: ByClass,
    /// Where its table of worth begins.
    table: u32,
}

#[derive(Default)]
pub(super) struct Watch {
    pairs: Vec<WatchedPair>,
    /// These three have an entry for each route, then for each turn. The last is a row of bits.
    pub room: Room,
    stakes: Vec<Stake>,
    counted: Vec<u64>,
    /// What room on each route is worth to its pair.
    weights: Vec<f32>,
    tables: Vec<ByClass>,
    room_to_come: f32,
    /// The cost of losing all the room there is.
    whole_cost: f32,
    scratch: Vec<u32>,
}

impl Watch {
    pub(super) fn new(context: &Context, forecast: &Forecast, weights: &Weights) -> Self {
        let Context { model, routes, .. } = context;
        let (slots, mut watched) = (model.empty.slots(), Vec::new());
        let mut watch = Self {
            room_to_come: ROOM_TO_COME * (slots as f32 / forecast.mean_width).sqrt(),
            whole_cost: weights.loss * (model.graph.fibres() * slots) as f32,
            tables: worth::on_turn(forecast, slots).collect(),
            ..Self::default()
        };
        let mut table_by_reach = vec![None; routes.classes().into()];
        for pair in &forecast.pairs {
            let (first, mut need) = (watch.stakes.len(), ByClass::default());
            for &(route, weight) in pair.routes.iter().filter(|route| route.1 >= LEAST_WORTH * pair.routes[0].1) {
                let table = *table_by_reach[usize::from(route.reach)].get_or_insert_with(|| {
                    watch.tables.extend(worth::on_route(model, routes.column(route.reach)));
                    (watch.tables.len() - slots - 1) as u32
                });
                watched.push(routes.spectra(route));
                watch.stakes.push(Stake { table, ..Stake::default() });
                watch.weights.push(weight);
            }
            let leanest = pair.routes[0].0;
            for (size, class, share) in worth::classes(model) {
                let width = routes.row(size).width(leanest.reach).unwrap_or(0) as f32;
                need.0[class] += pair.share * pair.urgency * share * width * width;
            }
            watch.pairs.push(WatchedPair { routes: first..watch.stakes.len(), need });
        }
        let all_turns = forecast.turns.values().sum::<f32>().max(f32::MIN_POSITIVE);
        let least_strain = LEAST_STRAIN * all_turns / forecast.turns.len() as f32;
        for (turn, strain) in forecast.turns.iter().filter(|turn| *turn.1 >= least_strain) {
            let cost = ByClass::all(weights.turns * model.graph.fibres() as f32 * (strain / all_turns));
            watched.push(turn);
            watch.stakes.push(Stake { cost, table: 0 });
        }
        Self { room: Room::new(&model.empty, &watched), counted: vec![0; watched.len().div_ceil(64)], ..watch }
    }

    /// Prices each pair's room. Its risk of blocking is taken as its need over its room, and a loss costs the share by
    /// which it raises the sum of those risks.
    #[inline(always)]
    pub(super) fn survey<const W: usize>(&mut self) {
        let (free, mut risk, mut costs) = (self.room.free::<W>(), ByClass::default(), ByClass::default());
        for pair in &self.pairs {
            let mut room = ByClass::all(self.room_to_come);
            for entry in pair.routes.clone() {
                let (table, mut on_route) = (&self.tables[self.stakes[entry].table as usize..], ByClass::default());
                for run in Mask(free[entry]).runs() {
                    on_route = on_route + table[run.len()];
                }
                room = room + on_route * ByClass::all(self.weights[entry]);
            }
            let inverse = ByClass(room.0.map(f32::recip));
            risk = risk + pair.need * inverse;
            for entry in pair.routes.clone() {
                self.stakes[entry].cost = pair.need * inverse * inverse * ByClass::all(self.weights[entry]);
                costs = costs + self.stakes[entry].cost;
            }
        }
        let scale = ByClass::all(self.whole_cost / risk.sum().max(LEAST_RISK));
        let least_cost = LEAST_COST * costs.sum() / self.weights.len() as f32;
        self.counted.fill(u64::MAX);
        for (entry, stake) in self.stakes[..self.weights.len()].iter_mut().enumerate() {
            self.counted[entry / 64] ^= u64::from(stake.cost.sum() < least_cost) << (entry % 64);
            stake.cost = stake.cost * scale;
        }
    }

    /// The cost of the room that a block takes. Once that reaches `limit`, it may stop counting.
    #[inline(always)]
    pub(super) fn loss<const W: usize>(&mut self, hops: &Hops, block: Range<usize>, limit: f32) -> f32 {
        let (free, mask) = (self.room.free::<W>(), Mask::<W>::block(block.start, block.len()).0);
        let words = if W <= 2 { 0..W } else { block.start / 64..block.end.div_ceil(64) };
        let mut loss = ByClass::default();
        for met in self.room.met_by(hops, &self.counted, &mut self.scratch).chunks_mut(BETWEEN_LOOKS) {
            // Listing first, with no branch, is faster than skipping those that lose nothing.
            let mut count = 0;
            for place in 0..met.len() {
                let free = &free[met[place] as usize];
                met[count] = met[place];
                count += usize::from(words.clone().fold(0, |any, word| any | free[word] & mask[word]) != 0);
            }
            for &entry in &met[..count] {
                let (free, stake) = (&free[entry as usize], self.stakes[entry as usize]);
                loss = loss + stake.cost * worth_lost(&self.tables[stake.table as usize..], free, block.clone());
            }
            if loss.sum() >= limit {
                break;
            }
        }
        loss.sum()
    }

    /// [`Self::loss`] from the definition: the worth of every entry that is counted, before and after.
    #[cfg(test)]
    pub(super) fn plain_loss<const W: usize>(
        &self,
        states: [&crate::spectrum::Occupancy; 2],
        block: Range<usize>,
    ) -> f32 {
        let [before, after] = states.map(|occupancy| {
            let counted = (0..self.stakes.len()).filter(|entry| self.counted[entry / 64] >> (entry % 64) & 1 == 1);
            let worth = counted.flat_map(|entry| {
                let (Stake { cost, table }, runs) =
                    (self.stakes[entry], self.room.plain_free::<W>(occupancy, entry).runs());
                let outer = runs.filter(|run| run.start <= block.start || run.end >= block.end);
                outer.map(move |run| f64::from((cost * self.tables[table as usize + run.len()]).sum()))
            });
            worth.sum::<f64>()
        });
        (before - after) as f32
    }
}

/// The worth of the runs at a block's two ends, less that of what it leaves of them. A run that lies between those is
/// worth too little to count.
#[inline(always)]
fn worth_lost<const W: usize>(table: &[ByClass], free: &[u64; W], block: Range<usize>) -> ByClass {
    let [[below, onward], [backward, above]] = free_at_ends(free, block.clone());
    let second_run = select_unpredictable(onward >= block.len(), 0, backward + above);
    (table[below + onward] - table[below]) + (table[second_run] - table[above])
}
