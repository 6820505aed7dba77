//! A working route and its backup, chosen together.

use super::placer::{Means, Placer, Purpose};
use super::{Duty, Engine, HoldingId, Layout};
use crate::model::{Ask, Candidate, MenuId, Placement, Request, Way};
use crate::routing::Trail;
use crate::search::flow::along;

/// The working routes, the cheapest with room, whose backups are priced.
const PRICED: usize = 4;
/// The pairs, the cheapest of those, that the policy costs in full.
const QUOTED: usize = 3;
/// A pair that costs this many times the cheapest has no chance.
const DEAREST: f32 = 1.2;
/// The working routes for whose backups lightpaths are moved.
const CLEARED: usize = 3;

/// A working route with room, and the backups that it has.
struct Offer {
    price: f32,
    working: Candidate,
    backups: Request,
    /// The cost and the place of its backup, if that is shared.
    shared: Option<(f32, Placement)>,
}

impl Engine {
    fn rivals_of(&self, ask: &Ask, working: impl FnOnce() -> Trail) -> Vec<HoldingId> {
        if Duty::of_backup(ask) == Duty::Shared { self.rivals(&working(), ask.diversity) } else { Vec::new() }
    }

    /// The candidates with room, each with the price of its slots.
    fn priced(&mut self, request: Request, prices: &[f32]) -> impl Iterator<Item = (f32, Candidate)> {
        let (occupancy, (routes, candidates)) = (&self.occupancy, self.context.candidates(request));
        let open = candidates.filter(move |at| occupancy.fits(routes.hops(at.route), at.width));
        open.map(move |at| (at.width as f32 * along(prices, routes, at.route), at))
    }
}

impl Placer<'_> {
    /// All of a demand's lightpaths. The policy chooses again without each working route that has no backup.
    pub(super) fn serve(&mut self, ask: &Ask) -> Option<Layout> {
        let Engine { menus, context, .. } = &mut *self.engine;
        let menu = menus.working(&mut context.routes, ask);
        if !ask.is_protected() {
            return self.over(Purpose::working(ask), menu, None).map(|(_, layout)| layout);
        }
        if self.means == Means::Whole
            && ask.pin().is_none()
            && let Some(layout) = self.cheapest_pair(ask, menu)
        {
            return Some(layout);
        }
        // Most demands need one try, and no list of the ways that are still open.
        let mut open: Option<Vec<Way>> = None;
        for _ in 0..if self.means == Means::Moves { CLEARED } else { usize::MAX } {
            let mark = self.engine.mark();
            let (way, working) = self.over(Purpose::working(ask), menu, open.as_deref())?;
            let Engine { menus, context, .. } = &mut *self.engine;
            let backups = menus.backups(&mut context.routes, ask, menu, way);
            let engine = &*self.engine;
            let rivals = engine.rivals_of(ask, || engine.menus.trail(&engine.context.routes, ask, menu, way));
            let backup = self.over(Purpose { ask, duty: Duty::of_backup(ask), rivals: &rivals }, backups, None);
            if let Some((_, backup)) = self.or_undo(mark, backup) {
                return Some(working.into_iter().chain(backup).collect());
            }
            let Engine { menus, context, .. } = &mut *self.engine;
            let open = open.get_or_insert_with(|| menus.ways(&mut context.routes, ask, menu));
            open.remove(open.iter().position(|&other| other == way).filter(|_| open.len() > 1)?);
        }
        None
    }

    /// A lit demand's lightpaths, with a backup for the route that it is on.
    pub(super) fn protect(&mut self, id: HoldingId) -> Option<Layout> {
        let Engine { menus, context, holdings, .. } = &mut *self.engine;
        let (ask, working) =
            (&holdings[id].ask.clone(), holdings[id].trail(&context.model.graph, &context.routes, Duty::Working));
        let backups = menus.lit_backups(&mut context.routes, ask, &working);
        let rivals = self.engine.rivals_of(ask, || working);
        let (_, backup) = self.over(Purpose { ask, duty: Duty::of_backup(ask), rivals: &rivals }, backups, None)?;
        Some(self.engine.holdings[id].layout.iter().copied().chain(backup).collect())
    }

    /// For a policy with prices: the pair, of those with no regeneration, that costs least together.
    fn cheapest_pair(&mut self, ask: &Ask, menu: MenuId) -> Option<Layout> {
        let offers = self.offers(ask, menu)?;
        let (engine, mut best) = (&mut *self.engine, None::<(f32, [Placement; 2])>);
        for offer in offers.iter().take(QUOTED).filter(|offer| offer.price <= DEAREST * offers[0].price) {
            let listed = engine.context.routes.shortlist([offer.working.route]);
            let mut quote = |request| self.policy.quote(&engine.occupancy, &mut engine.context, request);
            let (working, backup) =
                (quote(Request { listed, ..ask.request })?, offer.shared.or_else(|| quote(offer.backups))?);
            if best.is_none_or(|best| working.0 + backup.0 < best.0) {
                best = Some((working.0 + backup.0, [working.1, backup.1]));
            }
        }
        let blocks = best?.1.into_iter().zip([Duty::Working, Duty::of_backup(ask)]);
        Some(blocks.flat_map(|(block, duty)| engine.fill(ask, block, duty, 0)).collect())
    }

    /// The cheapest pairs by the price of their slots, in order.
    fn offers(&mut self, ask: &Ask, menu: MenuId) -> Option<Vec<Offer>> {
        let (engine, stay_low) = (&mut *self.engine, self.policy.traits().packs.is_some());
        let prices = self.policy.prices(&engine.occupancy)?;
        let mut workings: Vec<_> =
            engine.priced(Request { listed: engine.menus[menu].direct, ..ask.request }, prices).collect();
        workings.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut offers, mut cheapest) = (Vec::new(), f32::MAX);
        for (price, working) in workings {
            if offers.len() == PRICED || price > cheapest {
                break;
            }
            let way = Way::Direct(working.route);
            let backups = engine.menus.backups(&mut engine.context.routes, ask, menu, way);
            let (backups, mut shared) = (Request { listed: engine.menus[backups].direct, ..ask.request }, None);
            let backup_price = if Duty::of_backup(ask) == Duty::Shared {
                let trail = engine.menus.trail(&engine.context.routes, ask, menu, way);
                engine.survey_room(&engine.rivals(&trail, ask.diversity));
                shared = engine.cheapest_shared(backups, prices, stay_low);
                shared.map(|(cost, _)| cost)
            } else {
                engine.priced(backups, prices).map(|(price, _)| price).reduce(f32::min)
            };
            let Some(price) = backup_price.map(|backup| price + backup) else { continue };
            cheapest = cheapest.min(price);
            offers.push(Offer { price, working, backups, shared });
        }
        offers.sort_by(|a, b| a.price.total_cmp(&b.price));
        Some(offers)
    }
}
