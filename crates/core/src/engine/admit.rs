//! Demands are admitted whole or not at all: the highest priority first, and each by the least means that will do.

use std::cmp::Reverse;

use super::allowance::Allowance;
use super::placer::{Means, Placer};
use super::{Duty, Engine, HoldingId, Layout};
use crate::model::{Ask, MenuId, Request};
use crate::policy::AnyPolicy;
use crate::words::{Reason, Result};

/// The waiting demands, itself included, for which a demand's route leaves a way.
const FORESEEN: usize = 8;

/// What of a demand is placed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope {
    Whole,
    /// After a cut, no backup may take the room of traffic that is down.
    Working,
}

impl Scope {
    pub(crate) fn of(self, ask: &Ask) -> Ask {
        if self == Self::Whole { ask.clone() } else { ask.unprotected() }
    }
}

impl Engine {
    /// Places waiting demands. Those of one priority that are a single block go to the policy as one batch.
    pub(crate) fn admit_all(&mut self, policy: &mut dyn AnyPolicy, ids: &[HoldingId], scope: Scope) -> Result<()> {
        let mut ids: Vec<_> = ids.iter().map(|&id| (self.holdings[id].ask.priority, id)).collect();
        ids.sort_by_key(|&(priority, id)| (Reverse(priority), self.holdings[id].ask.pin().is_none()));
        if let Some(effort) = policy.traits().packs {
            return self.admit_packed(policy, effort, &ids.into_iter().map(|(_, id)| id).collect::<Vec<_>>(), scope);
        }
        let (mut placements, mut is_searched) = (Vec::new(), true);
        for peers in ids.chunk_by(|a, b| a.0 == b.0) {
            let (mut simple, mut requests) = (Vec::new(), Vec::new());
            policy.forget();
            for &(_, id) in peers {
                if let Some(request) = self.as_request(id, scope) {
                    simple.push(id);
                    requests.push(request);
                } else {
                    self.admit(policy, id, scope)?;
                    is_searched = false;
                }
            }
            if !requests.is_empty() {
                policy.decide(&self.occupancy, &mut self.context, &requests, &mut placements)?;
            }
            for (&id, block) in simple.iter().zip(&placements).filter_map(|(id, block)| Some((id, (*block)?))) {
                self.replace(id, self.fill(&self.holdings[id].ask, block, Duty::Working, 0))?;
            }
            for id in simple {
                if self.holdings[id].layout.is_empty() && self.has_other_means(policy, id) {
                    self.admit(policy, id, scope)?;
                    is_searched = false;
                }
            }
        }
        // A proof covers only what the policy was given as a batch.
        self.context.search.optimal = self.context.search.optimal.map(|is_optimal| is_optimal && is_searched);
        Ok(())
    }

    /// The demand as a request, if a block on any of some routes serves it whatever the others get.
    pub(crate) fn as_request(&mut self, id: HoldingId, scope: Scope) -> Option<Request> {
        let ask = scope.of(&self.holdings[id].ask);
        if ask.pin().is_some() || !self.holdings[id].partners.is_empty() || ask.is_protected() {
            return None;
        }
        let (_, request, is_regenerated) = self.direct(&ask);
        (!is_regenerated).then_some(request)
    }

    /// A demand's menu, its request on the routes there that need no regenerator, and whether it must have one.
    pub(super) fn direct(&mut self, ask: &Ask) -> (MenuId, Request, bool) {
        let menu = self.menus.working(&mut self.context.routes, ask);
        let request = Request { listed: self.menus[menu].direct, ..ask.request };
        let is_regenerated =
            !self.menus[menu].regenerated.is_empty() && self.context.candidates(request).1.next().is_none();
        (menu, request, is_regenerated)
    }

    pub(super) fn has_other_means(&self, policy: &dyn AnyPolicy, id: HoldingId) -> bool {
        let ask = &self.holdings[id].ask;
        self.means(policy).count() > 1 || ask.regenerators > 0 || ask.loosened().is_some()
    }

    fn means(&self, policy: &dyn AnyPolicy) -> impl Iterator<Item = Means> + use<> {
        let parts = policy.traits().parts_carriers && self.context.model.widths.carriers > 1;
        [Some(Means::Whole), parts.then_some(Means::Parted), self.moves.makes_room().then_some(Means::Moves)]
            .into_iter()
            .flatten()
    }

    /// Whether simulated requests can be more than one block that stays where it is put.
    pub(crate) fn needs_holdings(&self, policy: &dyn AnyPolicy) -> bool {
        !Ask::simulated(&self.context.model, Request::default()).is_plain()
            || self.means(policy).count() > 1
            || self.moves.most > 0
    }

    /// Places one waiting demand, if it can be.
    pub(crate) fn admit(&mut self, policy: &mut dyn AnyPolicy, id: HoldingId, scope: Scope) -> Result<bool> {
        let ask = scope.of(&self.bound(id));
        for ask in [self.foreseeing(id, &ask), Some(ask.clone()), ask.loosened()].into_iter().flatten() {
            if self.by_any_means(policy, id, |placer| placer.serve(&ask))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Gives a demand the first layout that `find` comes to. If there is none, nothing has moved.
    pub(super) fn by_any_means(
        &mut self,
        policy: &mut dyn AnyPolicy,
        id: HoldingId,
        find: impl Fn(&mut Placer) -> Option<Layout>,
    ) -> Result<bool> {
        for means in self.means(policy) {
            let (mark, allowance) = (self.mark(), Allowance::new(self, self.moves, id));
            if let Some(layout) = find(&mut Placer { engine: self, policy, means, allowance }) {
                self.unreserve(mark);
                return Ok(self.replace(id, layout).map(|()| true)?);
            }
            self.roll_back(mark);
        }
        Ok(false)
    }

    /// A demand, with its working route kept off those of its lit partners.
    pub(crate) fn bound(&self, id: HoldingId) -> Ask {
        let (graph, holding) = (&self.context.model.graph, &self.holdings[id]);
        let lit = holding.partners.iter().map(|&(id, diversity)| (&self.holdings[id], diversity));
        let shadows = lit.filter(|(partner, _)| !partner.layout.is_empty()).flat_map(|(partner, diversity)| {
            let trail = partner.trail(graph, &self.context.routes, partner.standing());
            graph.shadow(&trail, diversity, holding.ask.request.pair)
        });
        if holding.partners.is_empty() {
            holding.ask.clone()
        } else {
            holding.ask.with(|terms| terms.working.close(shadows))
        }
    }

    /// The same, kept also off routes that would serve its waiting partners, so that its own is no trap for them.
    fn foreseeing(&self, id: HoldingId, ask: &Ask) -> Option<Ask> {
        let is_waiting = |id: HoldingId| self.holdings[id].layout.is_empty();
        self.holdings[id].partners.iter().find(|partner| is_waiting(partner.0))?;
        let (mut group, mut apart, mut next) = (vec![id], Vec::new(), 0);
        while let Some(&member) = group.get(next) {
            for &(partner, diversity) in self.holdings[member].partners.iter().filter(|partner| is_waiting(partner.0)) {
                let place = group.iter().position(|&known| known == partner).unwrap_or(group.len());
                group.extend((place == group.len() && place < FORESEEN).then_some(partner));
                apart.extend((next < place && place < group.len()).then_some((next, place, diversity)));
            }
            next += 1;
        }
        let others: Vec<Ask> = group[1..].iter().map(|&id| self.bound(id)).collect();
        let asks: Vec<&Ask> = [ask].into_iter().chain(&others).collect();
        let (graph, routes) = (&self.context.model.graph, self.menus.diverse_routes(&asks, &apart)?);
        let shadows = apart.iter().filter(|two| two.0 == 0).flat_map(|&(_, other, diversity)| {
            graph.shadow(
                &graph.trail(asks[other].request.pair.source, routes[other].clone()),
                diversity,
                ask.request.pair,
            )
        });
        Some(ask.with(|terms| terms.working.close(shadows)))
    }

    /// Why a waiting demand was not placed.
    pub(crate) fn reason(&mut self, id: HoldingId, scope: Scope) -> Reason {
        let (own, bound) = (self.holdings[id].ask.clone(), self.bound(id));
        let mut reason = |ask: Ask| {
            let ask = scope.of(&ask);
            self.menus.reason(&mut self.context.routes, &ask.loosened().unwrap_or(ask))
        };
        match reason(own) {
            Reason::NoSpectrum if reason(bound) != Reason::NoSpectrum => Reason::NoDiverseRoute,
            reason => reason,
        }
    }
}
