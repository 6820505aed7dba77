//! The blocks that are worth trying to clear, by what the outlook says of the lightpaths in them.

use std::hint::select_unpredictable;

use super::holdings::Tenant;
use super::placer::{Placer, Purpose};
use super::{Duty, HoldingId};
use crate::model::{Candidate, Placement};
use crate::spectrum::{Mask, SpectrumId, with_words};

/// The most lightpaths in one block that are counted without first asking whether each can move.
const FEW: usize = 3;

/// The blocks that one stage of the search considers.
#[derive(Clone, Copy)]
pub(super) struct Stage {
    /// The most moves that they look to need.
    pub moves: usize,
    /// The most depth of those in the way.
    pub depth: usize,
    /// They lie on so many of the first candidates.
    pub routes: usize,
    /// So many of them, the cheapest, are tried.
    pub blocks: usize,
}

impl Placer<'_> {
    /// The blocks of a stage that look cheapest to clear, in order.
    pub(super) fn targets(&mut self, purpose: Purpose, candidates: &[Candidate], stage: Stage) -> Vec<Placement> {
        let (mut targets, mut scratch) = (Vec::new(), Default::default());
        for &candidate in candidates.iter().take(stage.routes) {
            if self.allowance.outlook.looks == 0 || self.allowance.outlook.tries == 0 {
                break;
            }
            with_words!(self.engine.occupancy.words(), W => self.targets_on::<W>(purpose, candidate, stage, &mut scratch, &mut targets));
        }
        targets.sort_by_key(|target| target.0);
        targets.into_iter().take(stage.blocks).map(|(_, block)| block).collect()
    }

    fn targets_on<const W: usize>(
        &mut self,
        purpose: Purpose,
        candidate: Candidate,
        Stage { moves, depth, .. }: Stage,
        (changes, met): &mut (Vec<[i32; 2]>, Vec<Tenant>),
        targets: &mut Vec<((i32, i32), Placement)>,
    ) {
        let (route, slots) = (candidate.route, self.engine.occupancy.slots());
        let left = self.allowance.most.saturating_sub(self.engine.moved() + self.allowance.pending).min(moves);
        let Some((width, mut starts)) = self.allowance.starts::<W>(purpose.ask, candidate.width, slots) else { return };
        if left <= FEW {
            let sparse = self.engine.context.model.level.run(
                #[inline(always)]
                || self.sparse_starts(purpose, Candidate { route, width }, left),
            );
            starts = starts & sparse;
        } else if purpose.duty != Duty::Shared {
            // A shared backup may also lie on others that cannot move.
            starts = starts & self.open_starts(Candidate { route, width }, Mask::FULL, depth);
        }
        let Some((lowest, highest)) = starts.lowest().zip(starts.highest()).filter(|_| left > 0) else { return };
        self.allowance.outlook.listings += 1;
        // For each start: how the moves and the cost of those in the way change there.
        changes.clear();
        changes.resize(highest + 2, [0; 2]);
        let (mut entries, mut exits) = (Mask::<W>::EMPTY, Mask::<W>::EMPTY);
        for hop in 0..route.hops() {
            let spectrum = self.engine.context.routes.spectra(route)[hop];
            starts = starts & self.sift(spectrum, starts, width, met).starts(width);
            for &tenant in met.iter() {
                let (from, to) = ((usize::from(tenant.first) + 1).saturating_sub(width), usize::from(tenant.end));
                let hindered = Mask::block(from, to - from);
                if (hindered & starts).is_empty() || !purpose.is_hindered_by(&tenant) {
                    continue;
                }
                let prospect = self.prospect::<W>(tenant, depth).filter(|prospect| !prospect.has_failed(depth));
                let Some(prospect) = prospect.filter(|_| !self.allowance.in_hand.contains(&tenant.holding)) else {
                    starts = starts & !hindered;
                    continue;
                };
                let outlook = &mut self.allowance.outlook;
                if prospect.listed != outlook.listings {
                    outlook.prospects.entry(tenant).listed = outlook.listings;
                    for (slot, sign) in [(from.max(lowest), 1), (to.min(highest + 1), -1)] {
                        changes[slot][0] += sign * i32::from(prospect.depth);
                        changes[slot][1] += sign * prospect.cost;
                    }
                    (entries, exits) = (entries | Mask::block(from, 1), exits | Mask::block(to - 1, 1));
                }
            }
            if starts.is_empty() {
                return;
            }
        }
        // A block is passed over where a neighbour has only some of the same lightpaths in its way.
        let price = self.allowance.outlook.price(self.engine, Candidate { route, width });
        let (mut moves, mut cost, mut best, mut summed) = (0, 0, None, lowest);
        for first in starts.slots() {
            for change in &changes[std::mem::replace(&mut summed, first + 1)..=first] {
                (moves, cost) = (moves + change[0], cost + change[1]);
            }
            if first == 0 || exits.contains(first - 1) || !starts.contains(first - 1) {
                best = Some(first);
            }
            if (entries.contains(first + 1) || !starts.contains(first + 1))
                && let Some(first) = best.take().filter(|_| moves as usize <= left)
            {
                let rank = if self.allowance.outlook.is_thorough { moves } else { 0 };
                targets.push(((rank, price + cost), Placement::new(route, first, width)));
            }
        }
    }

    /// Makes `met` the tenants in the way of a block at any of `starts`, and gives the slots that are free or a tenant's.
    fn sift<const W: usize>(
        &self,
        spectrum: SpectrumId,
        starts: Mask<W>,
        width: usize,
        met: &mut Vec<Tenant>,
    ) -> Mask<W> {
        let (mut open, mut count) = (self.engine.occupancy.free(spectrum), 0);
        self.engine.holdings.tenants(spectrum).clone_into(met);
        let covered = (1..width).fold(starts, |covered, _| covered | covered.up_one());
        for place in 0..met.len() {
            let (tenant, slots) = (met[place], met[place].slots());
            met[count] = tenant;
            (open, count) = (open | slots, count + usize::from(!(slots & covered).is_empty()));
        }
        met.truncate(count);
        open
    }

    /// Where a block could start with at most `few` lightpaths in its way.
    #[inline(always)]
    fn sparse_starts<const W: usize>(&mut self, purpose: Purpose, candidate: Candidate, few: usize) -> Mask<W> {
        let (engine, last_at) = (&*self.engine, &mut self.allowance.outlook.last_at);
        last_at.clear();
        last_at.resize(engine.occupancy.slots(), HoldingId::NONE);
        let mut more_than = [Mask::<W>::EMPTY; FEW + 1];
        let spectra = engine.context.routes.spectra(candidate.route);
        for (hop, &spectrum) in spectra.iter().enumerate() {
            let lit = engine.holdings.tenants(spectrum).iter().filter(|tenant| tenant.holding != HoldingId::NONE);
            for &tenant in lit.filter(|tenant| purpose.is_hindered_by(tenant)) {
                // One that is met again on a later link counts once. Only shared backups can have one first slot.
                let is_new = if tenant.duty == Duty::Shared {
                    let own = engine.context.routes.spectra(engine.placement_of(tenant).route);
                    !spectra[..hop].iter().any(|earlier| own.contains(earlier))
                } else {
                    std::mem::replace(&mut last_at[usize::from(tenant.first)], tenant.holding) != tenant.holding
                };
                // An empty block costs less than a branch that cannot be predicted.
                let from = (usize::from(tenant.first) + 1).saturating_sub(candidate.width);
                let mut carry = Mask::block(from, select_unpredictable(is_new, usize::from(tenant.end) - from, 0));
                for level in &mut more_than {
                    (*level, carry) = (*level | carry, *level & carry);
                }
            }
        }
        !more_than[few]
    }
}
