//! The setting that would let a blocked demand be served.

use super::Provisioner;
use crate::engine::Engine;
use crate::model::{Ask, Load};
use crate::words::{Reason, limits};

/// No advice asks for more regenerations than this, since looking for them costs time.
const MOST_ADVISED: u8 = 16;

impl Provisioner {
    pub(super) fn advice(&mut self, ask: &Ask, reason: Reason) -> Option<String> {
        if matches!(reason, Reason::NoRoute | Reason::NoSpectrum) || ask.load == Load::Alien {
            return None;
        }
        let is_by_width = !matches!(reason, Reason::NoDiverseRoute | Reason::Conditions);
        let carriers = if is_by_width { self.carriers_needed(ask) } else { None };
        let flags = [
            carriers.map(|count| format!("`--carriers {count}`")),
            self.regenerations_needed(ask).map(|count| format!("`--regenerators {count}`")),
        ];
        let flags: Vec<String> = flags.into_iter().flatten().collect();
        (!flags.is_empty()).then(|| format!("{} would let it be served, if there is room", flags.join(" or ")))
    }

    /// On its shortest route, or with regenerators on the shortest of segments.
    fn carriers_needed(&mut self, ask: &Ask) -> Option<usize> {
        let (model, routes) = (&self.model, &mut self.engine.context.routes);
        let shortest = routes.span(ask.request.pair).shortest_reach()?;
        let most = Some(routes.column(shortest).most_gbps)
            .filter(|_| ask.regenerators == 0)
            .unwrap_or(model.reach.most_gbps());
        let needed = (ask.request.gbps.0 / (most.0 / model.widths.carriers as f64) - 1e-9).ceil();
        (needed > model.widths.carriers as f64 && needed <= limits::CARRIERS as f64).then_some(needed as usize)
    }

    fn regenerations_needed(&mut self, ask: &Ask) -> Option<u8> {
        let Engine { menus, context, .. } = &mut self.engine;
        // One route answers for most demands, at a small part of the cost of a menu.
        if ask.terms.is_none() && !ask.is_protected() && self.model.scenario.transmission.regenerator_sites.is_empty() {
            let needed = menus.regenerations(&Ask { regenerators: limits::REGENERATORS as u8, ..ask.clone() })?;
            return Some(needed as u8).filter(|&needed| needed > ask.regenerators);
        }
        let mut is_possible = |regenerators: u8| {
            let menu = menus.working(&mut context.routes, &Ask { regenerators, ..ask.clone() });
            menus[menu].is_possible
        };
        if ask.regenerators >= MOST_ADVISED || !is_possible(MOST_ADVISED) {
            return None;
        }
        let needed = (ask.regenerators + 1..=MOST_ADVISED).find(|&count| is_possible(count));
        needed.filter(|_| ask.is_plain() || !is_possible(ask.regenerators))
    }
}
