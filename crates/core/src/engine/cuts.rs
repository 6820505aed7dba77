//! What follows when links go down or come back.

use std::cmp::{Ordering, Reverse};

use super::{Duty, Engine, Holding, HoldingId, Layout, Part, Scope};
use crate::policy::AnyPolicy;
use crate::words::Result;

type Order<'a> = &'a dyn Fn(HoldingId, HoldingId) -> Ordering;

/// What became of the demands that a cut or a repair touched.
#[derive(Default)]
pub(crate) struct Recovery {
    pub reverted: Vec<HoldingId>,
    pub switched: Vec<HoldingId>,
    /// Those that were placed anew, or that could not be.
    pub displaced: Vec<HoldingId>,
    pub reprotected: Vec<HoldingId>,
}

/// The layout with each part given the duty that `duty` says, or dropped.
fn recast(holding: &Holding, duty: impl Fn(Duty) -> Option<Duty>) -> Layout {
    holding.layout.iter().filter_map(|part| Some(Part { duty: duty(part.duty)?, ..*part })).collect()
}

impl Engine {
    /// Brings the holdings into line with the links that are down now. Lost demands are tried again if `is_repair`.
    /// New backups are sought if they are within `scope`. Demands of one priority take their turns by `order`, but
    /// those that are cut by `order_of_cut`.
    pub(crate) fn recover(
        &mut self,
        policy: &mut dyn AnyPolicy,
        (is_repair, scope): (bool, Scope),
        [order, order_of_cut]: [Order; 2],
    ) -> Result<Recovery> {
        let in_turn = |engine: &Self, order: Order, mut ids: Vec<HoldingId>| {
            let priority = |id: HoldingId| Reverse(engine.holdings[id].ask.priority);
            ids.sort_unstable_by(|&a, &b| priority(a).cmp(&priority(b)).then_with(|| order(a, b)));
            ids.dedup();
            ids
        };
        let all = |engine: &Self, is_wanted: &dyn Fn(&Holding) -> bool| {
            in_turn(engine, order, engine.holdings.iter().filter(|each| is_wanted(each.1)).map(|each| each.0).collect())
        };
        let lost = if is_repair { all(self, &|holding| holding.layout.is_empty()) } else { Vec::new() };
        let reverted = all(self, &|holding| holding.has(Duty::Home) && !self.is_cut(holding, Duty::Home));
        reverted.iter().try_for_each(|&id| self.revert(id))?;

        let model = self.context.model.clone();
        let tenants = model.scenario.down.iter().flat_map(|link| self.holdings.on_link(&model.graph, link.0 as u16));
        let hit = in_turn(
            self,
            order_of_cut,
            tenants.filter(|each| each.duty != Duty::Home).map(|each| each.holding).collect(),
        );
        let mut recovery = Recovery { reverted, ..Recovery::default() };
        for id in hit {
            let backup = Duty::of_backup(&self.holdings[id].ask);
            if self.is_cut(&self.holdings[id], backup) {
                self.drop_backup(id)?;
            }
            if !self.is_cut(&self.holdings[id], Duty::Working) {
                continue;
            }
            if self.holdings[id].has(backup) {
                self.take_backup(id)?;
                recovery.switched.push(id);
            } else {
                self.replace(id, Layout::new())?;
                recovery.displaced.push(id);
            }
        }
        for waiting in [&recovery.displaced, &lost] {
            self.admit_all(policy, waiting, Scope::Working)?;
        }
        recovery.displaced.extend(lost);

        for id in all(self, &|holding| scope == Scope::Whole && holding.lacks_backup()) {
            policy.forget();
            let is_new = self.holdings[id].layout.iter().all(|part| part.origin.is_none());
            if self.by_any_means(policy, id, |placer| placer.protect(id))? {
                recovery.reprotected.extend((!is_new).then_some(id));
            } else if is_new {
                self.place_as_pair(policy, id)?;
            }
        }
        Ok(recovery)
    }

    fn is_cut(&self, holding: &Holding, duty: Duty) -> bool {
        let parts = holding.layout.iter().filter(|part| part.duty == duty);
        parts
            .flat_map(|part| self.context.routes.path(part.placement.route))
            .any(|link| !self.context.model.graph.is_up(link))
    }

    /// The route that it leaves becomes its backup again, unless further cuts have brought that too near its home.
    fn revert(&mut self, id: HoldingId) -> Result<()> {
        let (graph, holding) = (&self.context.model.graph, &self.holdings[id]);
        let [home, working] = [Duty::Home, Duty::Working].map(|duty| holding.trail(graph, &self.context.routes, duty));
        let is_backup = holding.ask.is_protected() && graph.are_diverse(&home, &working, holding.ask.diversity);
        let layout = recast(holding, |duty| match duty {
            Duty::Home => Some(Duty::Working),
            Duty::Working => is_backup.then_some(Duty::of_backup(&holding.ask)),
            Duty::Dedicated | Duty::Shared => None,
        });
        Ok(self.replace(id, layout)?)
    }

    fn drop_backup(&mut self, id: HoldingId) -> Result<()> {
        Ok(self.replace(id, recast(&self.holdings[id], |duty| (!duty.is_backup()).then_some(duty)))?)
    }

    /// Those who shared its slots lose their backups.
    fn take_backup(&mut self, id: HoldingId) -> Result<()> {
        let (holding, mut sharers) = (&self.holdings[id], Vec::new());
        for block in holding.layout.iter().filter(|part| part.duty == Duty::Shared).map(|part| part.placement) {
            let tenants = self.context.routes.spectra(block.route).iter().flat_map(|&hop| self.holdings.tenants(hop));
            sharers.extend(tenants.filter(|each| each.holding != id && each.meets(block)).map(|each| each.holding));
        }
        let layout = recast(holding, |duty| match duty {
            Duty::Working => (!holding.has(Duty::Home)).then_some(Duty::Home),
            Duty::Dedicated | Duty::Shared => Some(Duty::Working),
            Duty::Home => Some(Duty::Home),
        });
        sharers.sort_unstable();
        sharers.dedup();
        sharers.into_iter().try_for_each(|sharer| self.drop_backup(sharer))?;
        Ok(self.replace(id, layout)?)
    }

    /// A restored route can be a trap that leaves no backup.
    fn place_as_pair(&mut self, policy: &mut dyn AnyPolicy, id: HoldingId) -> Result<()> {
        let mark = self.mark();
        self.replace(id, Layout::new())?;
        if !self.admit(policy, id, Scope::Whole)? {
            self.roll_back(mark);
        }
        Ok(())
    }
}
