//! Room for a block, made by moving the lightpaths in its way.
//!
//! The block is reserved, and each lightpath in it is found a new place. One that finds none makes room for itself in
//! the same way. A chain that fails is undone.

use std::cmp::Reverse;

use super::HoldingId;
use super::allowance::Outlook;
use super::holdings::Tenant;
use super::placer::{Placer, Purpose};
use super::targets::Stage;
use crate::model::{Placement, Request};
use crate::policy::Scheme;

const ALL: usize = usize::MAX;

// These were chosen by trial runs on six of the benchmarks, with other traffic than the reported. Longer chains, more
// routes and more blocks took longer, and blocked no less.
/// The cheap stages come first, and serve most requests.
const CHAINS: &[Stage] = &[
    Stage { moves: 1, depth: 1, routes: 5, blocks: 12 },
    Stage { moves: 2, depth: 1, routes: 5, blocks: 12 },
    Stage { moves: ALL, depth: 1, routes: 5, blocks: 12 },
    Stage { moves: ALL, depth: 2, routes: 2, blocks: 12 },
    Stage { moves: ALL, depth: 2, routes: 10, blocks: 12 },
    Stage { moves: ALL, depth: 3, routes: 10, blocks: 12 },
];
/// How a lightpath in the way makes room for itself.
const ONWARD: Stage = Stage { moves: ALL, depth: 0, routes: 5, blocks: 3 };

/// The published scheme tries every block of every route, those with the fewest lightpaths first.
const DIRECT: &[Stage] =
    &[Stage { moves: 1, depth: 1, routes: ALL, blocks: ALL }, Stage { moves: ALL, depth: 1, routes: ALL, blocks: ALL }];

impl Placer<'_> {
    /// A block that has been cleared, and is reserved.
    pub(super) fn make_room(&mut self, purpose: Purpose, request: Request) -> Option<Placement> {
        let is_direct = self.allowance.scheme == Scheme::Direct;
        let stages = if is_direct { DIRECT } else { CHAINS };
        let candidates = self.first_candidates(request, stages[stages.len() - 1].routes);
        let prices = self.policy.prices(&self.engine.occupancy).unwrap_or_default();
        self.allowance.outlook = Outlook::new(self.engine, prices, is_direct);
        stages.iter().find_map(|&stage| {
            let targets = self.targets(purpose, &candidates, stage);
            self.clear_one(purpose, &targets, stage.depth)
        })
    }

    fn clear_one(&mut self, purpose: Purpose, targets: &[Placement], depth: usize) -> Option<Placement> {
        targets.iter().copied().find(|&block| {
            let Some(in_way) = self.in_way(purpose, block, depth) else { return false };
            let (mark, pending) = (self.engine.mark(), self.allowance.pending);
            self.engine.reserve(block);
            let is_clear = in_way.iter().enumerate().all(|(done, &(tenant, before))| {
                self.allowance.pending = pending + in_way.len() - done;
                // An earlier chain may have taken it out of the way.
                self.engine.placement_of(tenant) != before || self.evict(tenant, depth)
            });
            self.allowance.pending = pending;
            self.or_undo(mark, is_clear.then_some(())).is_some()
        })
    }

    /// The lightpaths in a block, the hardest to move first, in an order that does not depend on when they came.
    /// `None` if the search has given up, or given up on one of them.
    fn in_way(&self, purpose: Purpose, block: Placement, depth: usize) -> Option<Vec<(Tenant, Placement)>> {
        let (engine, outlook, routes) = (&*self.engine, &self.allowance.outlook, &self.engine.context.routes);
        if outlook.tries == 0 {
            return None;
        }
        let tenants = routes.spectra(block.route).iter().flat_map(|&spectrum| engine.holdings.tenants(spectrum));
        let met = tenants.filter(|tenant| tenant.meets(block) && purpose.is_hindered_by(tenant));
        let mut parts: Vec<_> = met.map(|&tenant| (tenant, engine.placement_of(tenant))).collect();
        if parts.iter().any(|&(tenant, _)| outlook.prospects.get(tenant).has_failed(depth)) {
            return None;
        }
        parts.sort_by_key(|&(tenant, at)| {
            let hardness = Reverse((outlook.prospects.get(tenant).depth, at.width(), at.route.hops()));
            (hardness, at.first(), routes.spectra(at.route), tenant.holding, tenant.part)
        });
        parts.dedup();
        Some(parts)
    }

    /// Moves one lightpath somewhere else, making room for it by a chain of up to `depth` lightpaths with itself.
    fn evict(&mut self, tenant: Tenant, depth: usize) -> bool {
        if self.engine.moved() + self.allowance.pending > self.allowance.most {
            return false;
        }
        self.allowance.outlook.tries = self.allowance.outlook.tries.saturating_sub(1);
        let is_moved = self.move_to(tenant.holding, tenant.part.into(), |placer, purpose, request| {
            placer.free_block(purpose, request).or_else(|| {
                let candidates = (depth > 1).then(|| placer.first_candidates(request, ONWARD.routes))?;
                placer.holding_still(tenant.holding, |placer| {
                    let targets = placer.targets(purpose, &candidates, Stage { depth: depth - 1, ..ONWARD });
                    placer.clear_one(purpose, &targets, depth - 1)
                })
            })
        });
        if !is_moved {
            self.allowance.outlook.note_failure(tenant, depth);
        }
        is_moved
    }

    pub(super) fn holding_still<T>(&mut self, id: HoldingId, work: impl FnOnce(&mut Self) -> T) -> T {
        self.allowance.in_hand.push(id);
        let outcome = work(self);
        self.allowance.in_hand.pop();
        outcome
    }
}
