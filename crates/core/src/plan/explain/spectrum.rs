//! What holds the slots that a demand needs.

use std::collections::BTreeSet;

use super::{Inquiry, listed};
use crate::engine::{Engine, Scope};
use crate::model::{Ask, Candidate, MenuId, Request, Way};
use crate::policy::Moves;
use crate::routing::Trail;
use crate::spectrum::{Mask, with_words};
use crate::words::{LinkId, Result, counted};

/// The routes, the best first, that are looked at.
const SHOWN: usize = 3;
/// The moves that advice may ask for.
const MOVES: usize = 10;

/// A route that has no room.
struct Jam {
    width: usize,
    /// The links with no free block of that width.
    full: Vec<LinkId>,
    widest_free: usize,
    /// The first slot of the block with the fewest lightpaths in it, and their ids.
    nearest: Option<(usize, Vec<String>)>,
}

impl Inquiry<'_> {
    fn jam(&self, ask: &Ask, Candidate { route, width }: Candidate) -> Option<Jam> {
        let (Engine { occupancy, holdings, context, .. }, bookings) =
            (&self.provisioner.engine, &self.provisioner.bookings);
        let (hops, spectra) = (context.routes.hops(route), context.routes.spectra(route));
        let (pinned, width) =
            ask.pin().and_then(|pin| pin.block(width)).map_or((None, width), |(first, width)| (Some(first), width));
        with_words!(occupancy.words(), W => {
            let starts = |free: Mask<W>| free.starts(width) & pinned.map_or(Mask::FULL, |first| Mask::block(first, 1));
            let free = occupancy.free_along::<W>(hops);
            let is_full = |&&spectrum: &&u16| starts(occupancy.free::<W>(spectrum)).is_empty();
            let holders = |first: usize| {
                let block = Candidate { route, width }.at(first);
                let met = spectra.iter().flat_map(|&hop| holdings.tenants(hop)).filter(|tenant| tenant.meets(block));
                let ids = met.filter_map(|tenant| {
                    let origin = holdings[tenant.holding].layout[usize::from(tenant.part)].origin?;
                    Some(&bookings[tenant.holding].stored().nth(origin.into())?.id)
                });
                (first, ids.collect::<BTreeSet<_>>())
            };
            starts(free).is_empty().then(|| Jam {
                width,
                full: spectra.iter().filter(is_full).map(|&hop| LinkId(context.model.graph.link_of(hop).into())).collect(),
                widest_free: free.runs().map(|run| run.len()).max().unwrap_or(0),
                nearest: starts(context.model.empty.free_along::<W>(hops)).slots().map(holders).min_by_key(|block| block.1.len())
                    .map(|(first, ids)| (first, ids.into_iter().cloned().collect())),
            })
        })
    }

    /// What stops a way: its first segment that has room in no band.
    fn jam_on(&mut self, ask: &Ask, menu: MenuId, way: Way) -> Option<Jam> {
        let engine = &mut self.provisioner.engine;
        let legs = match way {
            Way::Direct(route) => vec![engine.context.routes.shortlist([route])],
            Way::Regenerated(at) => engine.menus[menu].regenerated[at].clone(),
        };
        let legs: Vec<Vec<Candidate>> = legs
            .into_iter()
            .map(|listed| engine.context.candidates(Request { listed, ..ask.request }).1.collect())
            .collect();
        legs.into_iter().find_map(|leg| {
            leg.into_iter().map(|each| self.jam(ask, each)).collect::<Option<Vec<_>>>()?.into_iter().next()
        })
    }

    /// Each way of a menu, with its route and what stops it.
    fn survey(&mut self, ask: &Ask, menu: MenuId) -> Vec<(Way, Trail, Option<Jam>)> {
        let engine = &mut self.provisioner.engine;
        let ways = engine.menus.ways(&mut engine.context.routes, ask, menu).into_iter();
        let look = |way| {
            let engine = &self.provisioner.engine;
            (way, engine.menus.trail(&engine.context.routes, ask, menu, way), self.jam_on(ask, menu, way))
        };
        ways.map(look).collect()
    }

    fn tell(&mut self, trail: &Trail, jam: &Jam) {
        let cause = match jam.full.len() {
            0 => format!("each link has them, but at most {} side by side are free on all", jam.widest_free),
            1 => format!("{} has no such block free", self.links(&jam.full)),
            _ => format!("{} have no such block free", self.links(&jam.full)),
        };
        self.say(format!("On {} it needs {}, and {cause}.", self.route(trail), counted(jam.width, "slot")));
        let new = jam.full.iter().filter(|link| !self.found.full_links.contains(link)).copied().collect::<Vec<_>>();
        self.found.full_links.extend(new);
    }

    /// Whether first fit would admit it now, and with how many moves.
    fn admission(&mut self, scope: Scope) -> Result<Option<usize>> {
        let (engine, policy) = (&mut self.provisioner.engine, &mut *self.provisioner.policy);
        engine.moves = Moves { most: MOVES, is_retune: false, ..Moves::default() };
        let moves = engine.admit(policy, self.holding, scope)?.then(|| engine.shifts().count());
        engine.roll_back(Default::default());
        Ok(moves)
    }

    pub(super) fn no_spectrum(&mut self, scope: Scope) -> Result<()> {
        let moves = self.admission(scope)?;
        if moves == Some(0) {
            self.say("There is room for it now, on a route or in a way that the policy did not try, or that was not free then.");
            self.advise("Plan it again with this plan as the state, under a policy such as `ksp-ff`.");
            return Ok(());
        }
        let engine = &mut self.provisioner.engine;
        let ask = scope.of(&engine.bound(self.holding));
        let ask = ask.loosened().unwrap_or(ask);
        let menu = engine.menus.working(&mut engine.context.routes, &ask);
        let mut ways = self.survey(&ask, menu);
        let open =
            ways.iter().find(|way| way.2.is_none()).filter(|_| ask.is_protected()).map(|way| (way.0, way.1.clone()));
        if let Some((way, trail)) = open {
            self.say(format!(
                "There is room on {}, but for no backup of that route or of any other.",
                self.route(&trail)
            ));
            let engine = &mut self.provisioner.engine;
            let backups = engine.menus.backups(&mut engine.context.routes, &ask, menu, way);
            ways = self.survey(&ask, backups);
        } else {
            self.say(format!("It has no room on any of its {}.", counted(ways.len(), "candidate route")));
        }
        let jams: Vec<(Trail, Jam)> = ways.into_iter().filter_map(|(_, trail, jam)| Some((trail, jam?))).collect();
        jams.iter().take(SHOWN).for_each(|(trail, jam)| self.tell(trail, jam));
        let blocks = jams.iter().filter_map(|(trail, jam)| Some((trail, jam.width, jam.nearest.as_ref()?)));
        if let Some((trail, width, (first, ids))) = blocks.min_by_key(|(.., (_, ids))| ids.len()) {
            let (names, last) = (listed(ids.iter().map(|id| format!("`{id}`"))), first + width - 1);
            self.advise(format!(
                "Release or move {names}, which would free slots {first} to {last} on {}.",
                self.route(trail)
            ));
            self.found.in_the_way.clone_from(ids);
        }
        if let Some(moves) = moves {
            self.advise(format!(
                "Plan it again with this plan as the state and `--policy ksp-ff:moves={MOVES}`, which admits it by {}.",
                counted(moves, "hitless move")
            ));
        }
        if !self.found.full_links.is_empty() {
            self.advise(format!("Add capacity on {}.", self.links(&self.found.full_links)));
        }
        Ok(())
    }

    /// Why a demand that is served does not take its `shortest` route.
    pub(super) fn passed_over(&mut self, shortest: &Trail) {
        let engine = &mut self.provisioner.engine;
        let ask = engine.bound(self.holding);
        let menu = engine.menus.working(&mut engine.context.routes, &ask);
        let mut ways = self.survey(&ask, menu);
        ways.retain(|way| way.1 == *shortest);
        let route = self.route(shortest);
        let engine = &mut self.provisioner.engine;
        let is_allowed = ask.terms.as_ref().map(|terms| &terms.working).is_none_or(|limits| {
            let is_open = shortest.links.iter().all(|link| !limits.closed.contains(link));
            is_open && limits.are_passed_by(shortest) && limits.span(&engine.context.model.graph, &shortest.links)
        });
        let is_trap = ways.first().is_some_and(|way| {
            let backups = engine.menus.backups(&mut engine.context.routes, &ask, menu, way.0);
            ask.is_protected() && !engine.menus[backups].is_possible
        });
        match ways.iter().map(|way| way.2.as_ref()).collect::<Option<Vec<_>>>().as_deref() {
            _ if !is_allowed => self.say(format!("The shortest route, {route}, does not meet its conditions.")),
            Some([]) => self
                .say(format!("The shortest route, {route}, cannot carry it, or has too many hops to be a candidate.")),
            _ if is_trap => self.say(format!("The shortest route, {route}, leaves no way for a backup.")),
            Some([jam, ..]) => {
                self.say("The shortest route has no room for it.");
                self.tell(shortest, jam);
            }
            None => {
                let policy = self.plan.policy.as_ref().map_or("the policy".to_owned(), |policy| format!("`{policy}`"));
                self.say(format!("The shortest route, {route}, has room now. Either it had none then, or {policy} chose by its own rule."));
            }
        }
    }
}
