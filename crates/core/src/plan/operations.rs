//! Each operation is carried out on the engine, described, and taken back.

use std::cmp::Ordering;
use std::collections::HashSet;
use std::sync::Arc;
use std::time::Instant;

use super::bookings::Bookings;
use super::{Change, Operation, Provisioner};
use crate::engine::{Duty, HoldingId, Recovery, Scope};
use crate::model::{Ask, Model, Placement};
use crate::policy::Moves;
use crate::words::{Demand, Error, LinkId, Purpose, Result, expand_demands, stream};

pub(super) fn in_turn(bookings: &Bookings, keeps_order: bool) -> impl Fn(HoldingId, HoldingId) -> Ordering {
    move |a, b| match keeps_order {
        true => bookings[a].serial.cmp(&bookings[b].serial),
        false => bookings[a].demand.id.cmp(&bookings[b].demand.id),
    }
}

/// The links that are down after some go `down` and others come `up`, in order.
pub(super) fn down_after(before: &[LinkId], down: &[LinkId], up: &[LinkId]) -> Result<Vec<LinkId>> {
    let up: HashSet<&LinkId> = up.iter().collect();
    if let Some(link) = down.iter().find(|link| up.contains(link)) {
        return Err(Error::new(format!("link {link} is both taken down and put up"), "leave it out of one"));
    }
    let mut after: Vec<LinkId> = before.iter().filter(|link| !up.contains(link)).chain(down).copied().collect();
    after.sort_unstable();
    after.dedup();
    Ok(after)
}

impl Provisioner {
    pub(super) fn weigh(&mut self, operation: Operation, deadline: Option<Instant>) -> Result<Change> {
        match operation {
            Operation::SetUp(demands) => {
                let (mut seen, at_fault) = (HashSet::new(), |(place, error): (usize, Error)| {
                    error.at(format!("demand `{}`", demands[place].id))
                });
                let demands = expand_demands(&demands, |_| true).map_err(at_fault)?;
                for Demand { id, .. } in &demands {
                    self.bookings.check_new(id)?;
                    if !seen.insert(id) {
                        return Err(Error::new(format!("two demands have the id `{id}`"), "give each its own"));
                    }
                }
                let resolved = demands.iter().map(|demand| self.resolve(demand)).collect::<Result<_>>()?;
                self.begin(self.model.clone(), deadline)?;
                self.set_up(resolved, None).map(|(change, _)| change)
            }
            Operation::Links { down, up } => {
                up.iter().try_for_each(|&link| self.scenario().network.check_link(link))?;
                self.begin(self.model_with(&down_after(&self.scenario().down, &down, &up)?)?, deadline)?;
                self.recover(down.is_empty() || !up.is_empty())
            }
            Operation::Defragment { moves, retune } => {
                self.begin(self.model.clone(), deadline)?;
                self.engine.defragment(
                    &mut *self.policy,
                    Moves { most: moves.unwrap_or(usize::MAX), is_retune: retune, ..Moves::default() },
                )?;
                let change = self.report(&[], Scope::Whole);
                self.engine.roll_back(Default::default());
                change
            }
        }
    }

    /// Makes what follows depend on nothing that was considered before.
    pub(super) fn begin(&mut self, model: Arc<Model>, deadline: Option<Instant>) -> Result<()> {
        self.engine.switch(&model, &mut *self.policy)?;
        self.engine.context.routes.recycle(std::iter::empty());
        self.engine.context.rng = stream(self.seed, 0, Purpose::Policy);
        self.engine.context.search.deadline = deadline;
        Ok(())
    }

    /// The change, and whether each demand is served. The policy places them, unless their blocks are `given`.
    pub(super) fn set_up(
        &mut self,
        demands: Vec<(Demand, Ask)>,
        given: Option<&[Option<Placement>]>,
    ) -> Result<(Change, Vec<bool>)> {
        let ids: Vec<_> =
            demands.into_iter().map(|(demand, ask)| self.bookings.add(&mut self.engine, demand, ask)).collect();
        let engine = &mut self.engine;
        let placed = match given {
            None => engine.admit_all(&mut *self.policy, &ids, Scope::Whole),
            Some(blocks) => {
                ids.iter().zip(blocks).filter_map(|(&id, block)| Some((id, (*block)?))).try_for_each(|(id, block)| {
                    Ok(engine.replace(id, engine.fill(&engine.holdings[id].ask, block, Duty::Working, 0))?)
                })
            }
        };
        let are_served = ids.iter().map(|&id| !self.engine.holdings[id].layout.is_empty()).collect();
        let change = placed.and_then(|()| self.report(&ids, Scope::Whole));
        self.engine.roll_back(Default::default());
        ids.into_iter().rev().for_each(|id| drop(self.bookings.remove(&mut self.engine, id)));
        Ok((change?, are_served))
    }

    pub(super) fn recover(&mut self, is_repair: bool) -> Result<Change> {
        let recovery = self.engine.recover(
            &mut *self.policy,
            (is_repair, Scope::Whole),
            [&in_turn(&self.bookings, false), &in_turn(&self.bookings, self.keeps_order)],
        );
        let change = recovery.and_then(|Recovery { reverted, switched, displaced, reprotected }| {
            let mut change = self.report(&displaced, Scope::Working)?;
            let names = |ids: &[HoldingId]| ids.iter().map(|&id| self.bookings[id].demand.id.clone()).collect();
            let holdings = &self.engine.holdings;
            let restored: Vec<_> = displaced.into_iter().filter(|&id| !holdings[id].layout.is_empty()).collect();
            let mut unprotected: Vec<_> =
                holdings.iter().filter(|each| each.1.lacks_backup()).map(|each| each.0).collect();
            let order = in_turn(&self.bookings, self.keeps_order);
            unprotected.sort_by(|&a, &b| order(a, b));
            (change.reverted, change.switched, change.restored) =
                (names(&reverted), names(&switched), names(&restored));
            (change.reprotected, change.unprotected) = (names(&reprotected), names(&unprotected));
            change.lost = std::mem::take(&mut change.blocked);
            Ok(change)
        });
        self.engine.roll_back(Default::default());
        change
    }

    /// All that differs since the last commit. The `waiting` demands come last, placed or refused.
    fn report(&mut self, waiting: &[HoldingId], scope: Scope) -> Result<Change> {
        let mut seen: HashSet<HoldingId> = waiting.iter().copied().collect();
        let mut changed: Vec<_> = self.engine.changed().filter(|&id| seen.insert(id)).collect();
        changed.sort_by(|&a, &b| in_turn(&self.bookings, self.keeps_order)(a, b));
        let down = self.engine.context.model.scenario.down.clone();
        let mut change = Change { steps: self.steps(), down, ..Change::default() };
        for id in changed {
            change.lit.push(self.describe(id)?);
        }
        for &id in waiting {
            if self.engine.holdings[id].layout.is_empty() {
                change.blocked.push(self.refuse(id, scope));
            } else {
                change.lit.push(self.describe(id)?);
                change.warnings.extend(self.unmet_wish(id));
            }
        }
        Ok(change)
    }
}
