//! The one place where the occupancy changes.
//!
//! A request that is one block and never moves needs no more than [`Engine::set_up`] and [`Engine::release`]. Any other
//! demand is a [`Holding`], whose lightpaths come and go together.

mod admit;
mod allowance;
mod chains;
mod choices;
mod cuts;
mod defrag;
mod holdings;
mod journal;
mod moves;
mod outlook;
mod packed;
mod pairs;
mod placer;
mod repack;
mod sharing;
mod shortcuts;
mod targets;

use std::sync::Arc;

pub(crate) use self::admit::Scope;
pub use self::choices::Choices;
pub(crate) use self::cuts::Recovery;
use self::holdings::Holdings;
pub(crate) use self::holdings::{Duty, Holding, HoldingId, Layout, Part};
use self::journal::Journal;
use crate::model::{Menus, Model, Placement};
use crate::policy::{AnyPolicy, Moves};
use crate::search::Context;
use crate::spectrum::{Occupancy, with_words};
use crate::words::{Error, Purpose, Result, stream};

/// A network's occupancy, with what its policy needs to decide.
pub(crate) struct Engine {
    pub occupancy: Occupancy,
    pub context: Context,
    pub menus: Menus,
    pub holdings: Holdings,
    pub moves: Moves,
    /// The occupancy without the shared backups, once there are any.
    firm: Option<Occupancy>,
    /// The occupancy as the shared backup in hand sees it.
    room: Occupancy,
    journal: Journal,
}

impl Engine {
    /// An empty network, with the routes that `policy` asks for.
    pub(crate) fn new(model: &Arc<Model>, policy: &mut dyn AnyPolicy, seed: u64, replication: u64) -> Result<Self> {
        let routes = policy.routes(model.graph.nodes());
        let mut context = Context::new(model, routes, stream(seed, replication, Purpose::Policy));
        policy.prepare(&mut context)?;
        Ok(Self {
            occupancy: model.empty.clone(),
            context,
            menus: Menus::new(model.clone()),
            holdings: Holdings::new(model.graph.spectra()),
            moves: Moves::default(),
            firm: None,
            room: Occupancy::default(),
            journal: Journal::default(),
        })
    }

    /// Goes on with a model that differs only in the links that are down. Nothing that is held changes.
    pub(crate) fn switch(&mut self, model: &Arc<Model>, policy: &mut dyn AnyPolicy) -> Result<()> {
        if Arc::ptr_eq(model, &self.context.model) {
            return Ok(());
        }
        self.context.routes.switch(model.clone());
        (self.context.model, self.menus) = (model.clone(), Menus::new(model.clone()));
        if policy.traits().is_frozen { policy.prepare(&mut self.context) } else { Ok(()) }
    }

    /// Takes the placement's slots. If any was not free, the engine is of no further use.
    #[inline(always)]
    pub(crate) fn set_up<const W: usize>(&mut self, placement: Placement) -> Result<(), Overlap> {
        let hops = self.context.routes.hops(placement.route);
        self.occupancy.take_checked::<W>(hops, placement.first(), placement.width()).then_some(()).ok_or(Overlap)
    }

    #[inline(always)]
    pub(crate) fn release<const W: usize>(&mut self, placement: Placement) {
        self.occupancy.give::<W>(self.context.routes.hops(placement.route), placement.first(), placement.width());
    }

    /// Sets up blocks that belong to no holding, and so never move. It stops before one that has no room.
    pub(crate) fn set_up_all(&mut self, placements: impl IntoIterator<Item = Placement>) -> Result<(), Overlap> {
        with_words!(self.occupancy.words(), W => placements.into_iter().try_for_each(|each| {
            let (hops, first, width) = (self.context.routes.hops(each.route), each.first(), each.width());
            self.occupancy.has_room::<W>(hops, first, width).then_some(()).ok_or(Overlap)?;
            self.firm.iter_mut().chain([&mut self.occupancy]).for_each(|all| all.take::<W>(hops, first, width));
            Ok(())
        }))
    }

    pub(crate) fn release_all(&mut self, placements: impl IntoIterator<Item = Placement>) {
        with_words!(self.occupancy.words(), W => for each in placements {
            self.release::<W>(each);
            let hops = self.context.routes.hops(each.route);
            self.firm.iter_mut().for_each(|firm| firm.give::<W>(hops, each.first(), each.width()));
        });
    }
}

/// A placement on slots that are taken, reserved or off the grid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Overlap;

impl From<Overlap> for Error {
    fn from(_: Overlap) -> Self {
        Error::new("the policy chose slots that are not free", "use another policy, and report this as a bug")
    }
}
