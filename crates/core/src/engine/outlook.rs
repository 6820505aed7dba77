//! Which lightpaths could get out of the way, and at what cost.
//!
//! A lightpath has depth 1 if a place is free for it, and depth `d + 1` if it has a place where only lightpaths of
//! depth `d` or less lie. That ignores that two may want the same place, so it is a guide, and only the moves
//! themselves tell. It takes a few operations on masks, and is worked out only for the lightpaths that are asked about.

use smallvec::SmallVec;

use super::allowance::Prospect;
use super::holdings::Tenant;
use super::placer::Placer;
use super::{Duty, Engine, HoldingId};
use crate::model::{Candidate, Request};
use crate::spectrum::{Mask, SpectrumId};

// These were chosen by the same trial runs as the stages.
/// The cost of a move, beside the change in the price of the lightpath's slots.
const MOVE: i32 = 500;
/// What each further lightpath in a chain is taken to add.
const DEEPER: i32 = 300;
/// The routes on which a lightpath's free places are looked for, and those on which it might make room.
const FREE_ROUTES: usize = 10;
const TAKEN_ROUTES: usize = 5;

impl Placer<'_> {
    /// A copy, for looking at a lightpath may replace the request's list.
    pub(super) fn first_candidates(&mut self, request: Request, most: usize) -> SmallVec<[Candidate; 10]> {
        self.engine.context.candidates(request).1.take(most).collect()
    }

    /// What is known of a lightpath, if it has `depth` or less.
    #[inline(always)]
    pub(super) fn prospect<const W: usize>(&mut self, tenant: Tenant, depth: usize) -> Option<Prospect> {
        if tenant.holding == HoldingId::NONE {
            return None;
        }
        let mut prospect = self.allowance.outlook.prospects.get(tenant);
        if prospect.depth == 0 && usize::from(prospect.looked) < depth {
            prospect = self.look_further::<W>(tenant, prospect, depth);
        }
        (1..=depth).contains(&prospect.depth.into()).then_some(prospect)
    }

    #[inline(never)]
    fn look_further<const W: usize>(&mut self, tenant: Tenant, mut prospect: Prospect, depth: usize) -> Prospect {
        while prospect.depth == 0 && usize::from(prospect.looked) < depth {
            prospect.looked += 1;
            if let Some(cost) = self.look::<W>(tenant, prospect.looked.into()) {
                (prospect.depth, prospect.cost) = (prospect.looked, cost);
            }
            *self.allowance.outlook.prospects.entry(tenant) = prospect;
        }
        prospect
    }

    /// The cost of moving a lightpath, if it has a place where only those of less than `depth` lie.
    fn look<const W: usize>(&mut self, tenant: Tenant, depth: usize) -> Option<i32> {
        let holding = &self.engine.holdings[tenant.holding];
        let part = holding.layout[usize::from(tenant.part)];
        if !holding.may_move(tenant.duty) {
            return None;
        }
        self.allowance.outlook.looks = self.allowance.outlook.looks.saturating_sub(1);
        let request = self.places_for(tenant.holding, part);
        let kind = (!request.listed.is_list()).then_some((request.pair, request.size, depth));
        let found = kind.and_then(|kind| self.allowance.outlook.places.get(&kind).copied()).unwrap_or_else(|| {
            let found = self.first_with_place::<W>(request, tenant.duty, depth);
            self.allowance.outlook.places.extend(kind.map(|kind| (kind, found)));
            found
        })?;
        let (own, outlook) = (part.placement, &self.allowance.outlook);
        let before = outlook.price(self.engine, Candidate { route: own.route, width: own.width() });
        Some(MOVE + DEEPER * (depth as i32 - 1) + outlook.price(self.engine, found) - before)
    }

    fn first_with_place<const W: usize>(&mut self, request: Request, duty: Duty, depth: usize) -> Option<Candidate> {
        let allowed = Mask::<W>::block(0, self.allowance.ceiling.unwrap_or(self.engine.occupancy.slots()));
        if depth > 1 {
            let candidates = self.first_candidates(request, TAKEN_ROUTES);
            return candidates.into_iter().find(|&each| !self.open_starts(each, allowed, depth - 1).is_empty());
        }
        let Engine { occupancy, firm, context, .. } = &mut *self.engine;
        let occupancy = firm.as_ref().filter(|_| duty == Duty::Shared).unwrap_or(occupancy);
        let (routes, candidates) = context.candidates(request);
        candidates.take(if self.allowance.outlook.is_thorough { usize::MAX } else { FREE_ROUTES }).find(|each| {
            let free = occupancy.free_along::<W>(routes.hops(each.route)) & allowed;
            !free.is_empty() && !free.starts(each.width).is_empty()
        })
    }

    /// Where a block could start in the slots `within`, if all lightpaths of `depth` or less were gone.
    pub(super) fn open_starts<const W: usize>(
        &mut self,
        candidate: Candidate,
        mut within: Mask<W>,
        depth: usize,
    ) -> Mask<W> {
        let mut starts = Mask::EMPTY;
        for hop in 0..candidate.route.hops() {
            let spectrum = self.engine.context.routes.spectra(candidate.route)[hop];
            within = within & (self.yielding(spectrum, depth) | self.engine.occupancy.free(spectrum));
            starts = within.starts(candidate.width);
            if starts.is_empty() {
                break;
            }
        }
        starts
    }

    /// The slots of a spectrum that only lightpaths of `depth` or less hold.
    fn yielding<const W: usize>(&mut self, spectrum: SpectrumId, depth: usize) -> Mask<W> {
        let (outlook, spectra) = (&mut self.allowance.outlook, self.engine.holdings.tenants.len());
        let entry = (depth - 1) * spectra + usize::from(spectrum);
        if let Some(&place @ 1..) = outlook.known.get(entry) {
            return Mask(outlook.masks.as_chunks().0[place as usize - 1]);
        }
        let (mut yielding, mut firm) = (Mask::<W>::EMPTY, Mask::EMPTY);
        for place in 0..self.engine.holdings.tenants(spectrum).len() {
            let tenant = self.engine.holdings.tenants(spectrum)[place];
            // A reservation may end before this is asked again.
            if tenant.holding != HoldingId::NONE {
                let slots = if self.prospect::<W>(tenant, depth).is_some() { &mut yielding } else { &mut firm };
                *slots = *slots | tenant.slots();
            }
        }
        let outlook = &mut self.allowance.outlook;
        outlook.masks.extend((yielding & !firm).0);
        outlook.known.resize(outlook.known.len().max(depth * spectra), 0);
        outlook.known[entry] = (outlook.masks.len() / W) as u32;
        yielding & !firm
    }
}
