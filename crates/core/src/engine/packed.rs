//! Admission by `pack`, whose search takes demands of all priorities together, with their backups and regenerators.

use std::sync::Arc;
use std::time::Instant;

use rustc_hash::FxHashMap;

use super::{Duty, Engine, HoldingId, Layout, Scope};
use crate::model::{Ask, MenuId, Placement, Way};
use crate::policy::AnyPolicy;
use crate::search::{Choice, Effort, Legs, pack};
use crate::words::{Protection, Result};

/// The working routes that the search is offered for a demand of several blocks, and the backups of each.
const WORKING: usize = 12;
const BACKUPS: usize = 4;

impl Engine {
    /// Places waiting demands, which come in the order of their priorities.
    ///
    /// Where a shared backup may lie, and which routes are diverse from a partner's, depends on what the others get. So
    /// such demands are placed one by one, after the search for all of higher priority and before that for the rest.
    pub(super) fn admit_packed(
        &mut self,
        policy: &mut dyn AnyPolicy,
        effort: Effort,
        ids: &[HoldingId],
        scope: Scope,
    ) -> Result<()> {
        let (mut batch, mut left) = (Vec::new(), ids.len());
        let tiers: Vec<_> =
            ids.chunk_by(|&a, &b| self.holdings[a].ask.priority == self.holdings[b].ask.priority).collect();
        for peers in tiers {
            let is_entangled = |&id: &HoldingId| {
                let holding = &self.holdings[id];
                !holding.partners.is_empty() || (scope == Scope::Whole && holding.ask.protection == Protection::Shared)
            };
            let (entangled, free): (Vec<_>, Vec<_>) = peers.iter().copied().partition(is_entangled);
            if !entangled.is_empty() {
                self.search(policy, effort, &batch, scope, batch.len() as f64 / left as f64)?;
                left -= std::mem::take(&mut batch).len() + entangled.len();
                // What is pinned has nowhere else to go.
                let (pinned, rest) =
                    free.into_iter().partition::<Vec<_>, _>(|&id| self.holdings[id].ask.pin().is_some());
                left -= pinned.len();
                pinned.into_iter().chain(entangled).try_for_each(|id| self.admit(policy, id, scope).map(drop))?;
                batch = rest;
            } else {
                batch.extend(free);
            }
        }
        self.search(policy, effort, &batch, scope, 1.0)
    }

    /// Searches for a `share` of the time that is left, and sets up what it finds.
    fn search(
        &mut self,
        policy: &mut dyn AnyPolicy,
        effort: Effort,
        ids: &[HoldingId],
        scope: Scope,
        share: f64,
    ) -> Result<()> {
        if ids.is_empty() {
            return Ok(());
        }
        let mut known = FxHashMap::default();
        let demands = ids.iter().map(|&id| self.choice(id, scope, &mut known)).collect();
        let (now, deadline) = (Instant::now(), self.context.search.deadline);
        self.context.search.deadline = deadline.map(|end| now + end.saturating_duration_since(now).mul_f64(share));
        let packed = pack(&self.occupancy, &mut self.context, demands, effort);
        self.context.search.deadline = deadline;

        let priorities: Vec<_> =
            ids.iter().zip(packed).map(|(&id, blocks)| (self.holdings[id].ask.priority, id, blocks)).collect();
        for peers in priorities.chunk_by(|a, b| a.0 == b.0) {
            for (_, id, blocks) in peers {
                // This fails where a demand of higher priority has since been served by other means.
                let _ = self.replace(*id, self.layout(*id, blocks));
            }
            for (_, id, blocks) in peers {
                let may_fit =
                    !blocks.is_empty() || self.has_other_means(policy, *id) || self.holdings[*id].ask.is_protected();
                if self.holdings[*id].layout.is_empty() && may_fit {
                    self.admit(policy, *id, scope)?;
                }
            }
        }
        Ok(())
    }

    fn choice(&mut self, id: HoldingId, scope: Scope, known: &mut FxHashMap<MenuId, Choice>) -> (Ask, Choice) {
        let ask = scope.of(&self.holdings[id].ask);
        let (menu, request, is_regenerated) = self.direct(&ask);
        let choice = if ask.is_protected() || is_regenerated {
            known.entry(menu).or_insert_with(|| Choice::Among(self.all_legs(&ask, menu))).clone()
        } else if ask.terms.as_ref().is_some_and(|terms| !terms.working.stops.is_empty()) {
            Choice::Listed
        } else {
            Choice::Any
        };
        (Ask { request, ..ask }, choice)
    }

    /// The ways to serve a demand of several blocks that have the fewest regenerators.
    fn all_legs(&mut self, ask: &Ask, menu: MenuId) -> Arc<[Legs]> {
        let mut all = Vec::new();
        for (way, working) in self.legs(ask, menu, WORKING) {
            if ask.is_protected() {
                let backups = self.menus.backups(&mut self.context.routes, ask, menu, way);
                all.extend(
                    self.legs(ask, backups, BACKUPS).into_iter().map(|(_, backup)| [&working[..], &backup].concat()),
                );
            } else {
                all.push(working);
            }
        }
        let fewest = all.iter().map(Vec::len).min();
        all.into_iter().filter(|legs| Some(legs.len()) == fewest).collect()
    }

    /// The first ways of a menu that differ in more than their band.
    fn legs(&mut self, ask: &Ask, menu: MenuId, most: usize) -> Vec<(Way, Legs)> {
        let (ways, mut found) = (self.menus.ways(&mut self.context.routes, ask, menu), Vec::<(Way, Legs)>::new());
        let routes = &self.context.routes;
        for way in ways {
            let (trail, mut start) = (self.menus.trail(routes, ask, menu, way), 0);
            let hops = match way {
                Way::Direct(route) => vec![route.hops()],
                Way::Regenerated(at) => {
                    self.menus[menu].regenerated[at].iter().map(|&leg| routes[leg][0].hops()).collect()
                }
            };
            let leg = |hops: usize| {
                start += hops;
                (trail.nodes[start - hops], trail.links[start - hops..start].to_vec())
            };
            let legs: Legs = hops.into_iter().map(leg).collect();
            if found.len() < most && found.iter().all(|known| known.1 != legs) {
                found.push((way, legs));
            }
        }
        found
    }

    /// The lightpaths that fill a demand's blocks. Those after the one that reaches its target are its backup's.
    fn layout(&self, id: HoldingId, blocks: &[Placement]) -> Layout {
        let (ask, mut layout) = (&self.holdings[id].ask, Layout::new());
        let (mut duty, mut segment, mut here) = (Duty::Working, 0, ask.request.pair.source);
        for &block in blocks {
            layout.extend(self.fill(ask, block, duty, segment));
            let trail = self.context.model.graph.trail(here, self.context.routes.path(block.route).collect());
            (segment, here) = (segment + 1, trail.ends().target);
            if here == ask.request.pair.target {
                (duty, segment, here) = (Duty::Dedicated, 0, ask.request.pair.source);
            }
        }
        layout
    }
}
