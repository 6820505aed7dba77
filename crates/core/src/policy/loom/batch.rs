//! A batch: the rule for each request in turn, then a search if that leaves something to gain.

use std::cmp::Reverse;
use std::time::Instant;

use super::packing::Packing;
use super::rule::Rule;
use crate::model::Request;
use crate::plan::Objective;
use crate::policy::{Candidate, Context, Placement};
use crate::spectrum::Occupancy;

/// The rounds of a search for each unit of effort: for any batch, and for each request left out.
const ROUNDS: [usize; 2] = [250, 25];
/// A round takes longer where routes are long, so the limit on rounds is one on their product.
const ROUNDS_TIMES_HOPS: usize = 100_000;

pub(super) type Placements = Vec<Option<Placement>>;

pub(super) struct Batch<'a> {
    pub occupancy: &'a Occupancy,
    pub context: &'a mut Context,
    pub requests: &'a [Request],
    pub deadline: Option<Instant>,
}

impl Batch<'_> {
    #[inline(never)]
    pub(super) fn solve<const W: usize>(&mut self, rule: &mut Rule, effort: usize) -> Placements {
        rule.forget();
        if let (&[request], Objective::Requests | Objective::Gbps) = (self.requests, self.context.search.objective) {
            return vec![rule.choose::<W>(self.occupancy, self.context, request)];
        }
        let mut best = self.greedy::<W>(rule);
        let wants_low = self.context.search.objective == Objective::HighestSlot;
        if (!wants_low && best.iter().all(Option::is_some)) || self.is_out_of_time() {
            return best;
        }
        let hops: usize = best.iter().flatten().map(|placement| placement.route.hops()).sum();
        let most = ROUNDS_TIMES_HOPS / hops.div_ceil(best.iter().flatten().count().max(1)).max(1);
        let rounds = |left_out: usize| effort * (ROUNDS[0] + ROUNDS[1] * left_out).min(most);
        let mut packing = Packing::<W>::new(self);
        packing.start_from_best(&self.context.routes, &best);
        let rounds_for_more = rounds(packing.left_out());
        if packing.search(self, rounds_for_more, u128::MAX) > packing.value_of(&best) {
            best = packing.placements();
        }
        if wants_low {
            self.lower(&mut packing, &mut best, rounds(self.requests.len()));
        }
        best
    }

    pub(super) fn is_out_of_time(&mut self) -> bool {
        self.context.search.is_out_of_time(self.deadline)
    }

    /// The requests that need the most go first. Once time is out, the rest get first fit.
    pub(super) fn greedy<const W: usize>(&mut self, rule: &mut Rule) -> Placements {
        let mut order: Vec<usize> = (0..self.requests.len()).collect();
        order.sort_by_cached_key(|&index| {
            let area = |candidate: Candidate| candidate.width * candidate.route.hops();
            Reverse(self.context.candidates(self.requests[index]).1.map(area).min())
        });
        let (mut trial, mut placements) = (self.occupancy.clone(), vec![None; order.len()]);
        for index in order {
            let request = self.requests[index];
            placements[index] = if self.is_out_of_time() {
                let found = self.context.first_with_room::<W>(&trial, request);
                found.and_then(|(candidate, free)| Some(candidate.at(free.first_fit(candidate.width)?)))
            } else {
                rule.choose::<W>(&trial, self.context, request)
            };
            if let Some(placement) = placements[index] {
                trial.take::<W>(self.context.routes.hops(placement.route), placement.first(), placement.width());
            }
        }
        placements
    }

    /// Brings a ceiling down on the spectrum for as long as a search can serve as many under it: by halves with no
    /// search, then slot by slot.
    fn lower<const W: usize>(&mut self, packing: &mut Packing<W>, best: &mut Placements, mut rounds: usize) {
        let top = |placements: &Placements| placements.iter().flatten().map(|each| each.end()).max();
        let floor = self.occupancy.snapshot(|_, _| {}).highest_slot;
        let mut too_low = floor.saturating_sub(1);
        while let Some(top) = top(best).filter(|&top| top > too_low + 1 && !self.is_out_of_time()) {
            packing.set_ceiling(too_low.midpoint(top));
            if packing.start_from_best(&self.context.routes, best) >= packing.value_of(best) {
                *best = packing.placements();
            } else {
                too_low = too_low.midpoint(top);
            }
        }
        while let Some(top) = top(best).filter(|&top| top > floor && !self.is_out_of_time()) {
            let (wanted, spent) = (packing.value_of(best), packing.rounds_spent());
            packing.set_ceiling(top - 1);
            packing.load(&self.context.routes, best);
            if packing.search(self, rounds, wanted) < wanted {
                break;
            }
            *best = packing.placements();
            rounds -= (packing.rounds_spent() - spent) / 2;
        }
    }
}
