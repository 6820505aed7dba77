//! From stored lightpaths to the engine's parts, and back.

use std::collections::HashSet;
use std::sync::Arc;

use super::bookings::{as_alien, refusal};
use super::{Blocked, Lightpath, Position, Provisioner, Step};
use crate::engine::{Duty, HoldingId, Layout, Part, Scope};
use crate::model::{ALIEN, Ask, Load, Placement};
use crate::routing::Pair;
use crate::words::{Demand, LinkId, NodeId, Result, Role, clipped};

impl Provisioner {
    /// A stored lightpath's block, once its route and slots are known to exist.
    pub(super) fn placement(&mut self, lightpath: &Lightpath, ask: &Ask) -> Result<Placement> {
        let (model, Lightpath { first_slot, slots, .. }) = (&self.model, lightpath);
        let grid = &model.scenario.grid;
        if *slots == 0 || first_slot.saturating_add(*slots) > grid.slots {
            return Err(refusal(lightpath, "are not within the grid"));
        }
        let ends = model.scenario.network.find_pair(&lightpath.source, &lightpath.target)?;
        Lightpath::nodes_along(&model.scenario.network, ends, &lightpath.links)?;
        let band = grid.band_at(*first_slot);
        let (source, links) = (ends.0.0 as u16, lightpath.links.iter().map(|link| link.0 as u16).collect::<Vec<_>>());
        let column = ask.narrowed(model, model.reach.column(&model.graph, source, &links, band));
        Ok(Placement::new(self.engine.context.routes.keep(source, &links, band, &column), *first_slot, *slots))
    }

    /// The parts of one demand's lightpaths.
    pub(super) fn layout(&mut self, lightpaths: &[Lightpath], ask: &Ask) -> Result<Layout> {
        let backup = Duty::of_backup(ask);
        let lit = lightpaths.iter().map(|each| (each, if each.is_backup() { backup } else { Duty::Working }));
        let home = lightpaths[0].home.iter().map(|each| (each, Duty::Home));
        let mut layout = Layout::new();
        for (origin, (lightpath, duty)) in (0..=u16::MAX).zip(lit.chain(home)) {
            let (placement, segment) = (self.placement(lightpath, ask)?, lightpath.segment.unwrap_or(0) as u8);
            layout.push(Part { placement, duty, segment, format: None, origin: Some(origin), gbps: lightpath.gbps });
        }
        layout.sort_by_key(|part| (part.duty, part.segment));
        let (network, Pair { source, target }) = (&self.scenario().network, ask.request.pair);
        for way in
            layout.chunk_by(|a, b| a.duty == b.duty).filter(|_| lightpaths[0].asked.is_some() || layout.len() > 1)
        {
            let segments = way.chunk_by(|a, b| a.segment == b.segment).map(|carriers| carriers[0].placement.route);
            let links: Vec<LinkId> = segments.flat_map(|route| self.engine.context.routes.links(route)).collect();
            let checked = Lightpath::nodes_along(network, (NodeId(source.into()), NodeId(target.into())), &links);
            checked.map_err(|error| error.at(format!("demand `{}`", lightpaths[0].demand_id())))?;
        }
        Ok(layout)
    }

    /// A holding's lightpaths as they now are. Those that it had keep their ids.
    pub(super) fn describe(&self, id: HoldingId) -> Result<Vec<Lightpath>> {
        let (booking, holding) = (&self.bookings[id], &self.engine.holdings[id]);
        let (demand, stored) = (&booking.demand, booking.stored().collect::<Vec<_>>());
        let earlier = |part: &Part| part.origin.map(|origin| stored[usize::from(origin)]);
        let kept: HashSet<&str> = holding.layout.iter().filter_map(earlier).map(|each| each.id.as_str()).collect();
        let names = (1..).map(|number| format!("{}/{number}", demand.id));
        let mut names = names.filter(|name| !kept.contains(name.as_str()) && self.bookings.find(name).is_none());
        let is_only = holding.layout.len() == 1 && !holding.ask.is_protected();

        let mut parts = holding.layout.clone();
        parts.sort_by_key(|part| (part.duty, part.segment));
        let (mut lit, mut home, mut here) = (Vec::new(), Vec::new(), demand.source.clone());
        for carriers in parts.chunk_by(|a, b| (a.duty, a.segment) == (b.duty, b.segment)) {
            let source = if carriers[0].segment == 0 { demand.source.clone() } else { here.clone() };
            for (carrier, part) in (0..).zip(carriers) {
                let name = earlier(part).map(|each| each.id.clone()).or_else(|| is_only.then(|| demand.id.clone()));
                let mut lightpath =
                    self.lightpath(name.or_else(|| names.next()).unwrap_or_default(), &source, part, earlier(part))?;
                if !is_only || lightpath.id != demand.id {
                    lightpath.demand = Some(demand.id.clone());
                    lightpath.role = Some(if part.duty.is_backup() { Role::Backup } else { Role::Working });
                    (lightpath.carrier, lightpath.segment) = (Some(carrier), Some(part.segment.into()));
                }
                here.clone_from(&lightpath.target);
                if part.duty == Duty::Home { &mut home } else { &mut lit }.push(lightpath);
            }
        }
        lit[0].asked = (demand.has_conditions() || lit[0].demand.is_some()).then(|| Arc::new(demand.clone()));
        (lit[0].unprotected, lit[0].home) = (holding.lacks_backup(), home);
        Ok(lit)
    }

    fn lightpath(&self, id: String, source: &str, part: &Part, earlier: Option<&Lightpath>) -> Result<Lightpath> {
        let (model, Position { links, first_slot, slots }) =
            (&self.engine.context.model, self.position(part.placement));
        let network = &model.scenario.network;
        let source = network.find_node(source)?;
        let target =
            links.iter().fold(source, |here, link| network.links()[link.index()].other_end(here).unwrap_or(here));
        let demand = Demand::new(id, network.name_of(source), network.name_of(target), part.gbps);
        let format = part.format.map(|format| model.widths.formats[usize::from(format)].name.as_str());
        let name = format.or(earlier.map(|earlier| earlier.modulation.as_str())).unwrap_or(ALIEN);
        let is_alien = format.is_none() && earlier.is_none_or(|earlier| earlier.alien);
        let lightpath = Lightpath::by_km(&model.scenario, &demand, links, first_slot, slots)?;
        let mut lightpath = Lightpath { modulation: name.to_owned(), alien: is_alien, ..lightpath };
        model.reach.physics().iter().for_each(|physics| lightpath.rate(&model.scenario, physics));
        Ok(lightpath)
    }

    fn position(&self, placement: Placement) -> Position {
        let links: Vec<LinkId> = self.engine.context.routes.links(placement.route);
        Position { links, first_slot: placement.first(), slots: placement.width() }
    }

    /// The moves since the last commit, but for those of lightpaths that are not set up yet.
    pub(super) fn steps(&self) -> Vec<Step> {
        let steps = self.engine.shifts().filter_map(|shift| {
            let id = self.bookings[shift.holding].stored().nth(shift.from.origin?.into())?.id.clone();
            Some(Step { id, from: self.position(shift.from.placement), to: self.position(shift.to.placement) })
        });
        steps.collect()
    }

    /// A holding that has no lightpaths, with the reason.
    pub(super) fn refuse(&mut self, id: HoldingId, scope: Scope) -> Blocked {
        let (reason, booking) = (self.engine.reason(id, scope), &self.bookings[id]);
        let demand = match &booking.lightpaths[..] {
            [only] if self.engine.holdings[id].ask.load == Load::Alien => as_alien(booking.demand.clone(), only.slots),
            _ => booking.demand.clone(),
        };
        let ask = scope.of(&self.engine.holdings[id].ask);
        Blocked { advice: self.advice(&ask, reason), ..Blocked::new(demand, reason) }
    }

    /// What to tell of a demand that is served off the places that it wished to pass.
    pub(super) fn unmet_wish(&self, id: HoldingId) -> Option<String> {
        let (holding, demand) = (&self.engine.holdings[id], &self.bookings[id].demand);
        let terms = holding.ask.terms.as_ref().filter(|terms| terms.is_loose)?;
        let trail = holding.trail(&self.model.graph, &self.engine.context.routes, holding.standing());
        (!terms.working.are_passed_by(&trail)).then(|| {
            let via = clipped(&demand.conditions().via.join(", "));
            format!("demand `{}` could not be served via {via}, which is loose, and takes another route", demand.id)
        })
    }
}
