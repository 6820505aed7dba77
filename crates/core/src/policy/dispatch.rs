//! Policies behind one pointer type. The mask size and vector level are chosen once a call, outside the inner loops.

use std::any::Any;

use super::Policy;
use crate::model::{Placement, Request, RouteRule};
use crate::search::{Context, Effort};
use crate::spectrum::{Occupancy, with_words};
use crate::words::Result;

/// The constants of a [`Policy`].
#[derive(Clone, Copy)]
pub(crate) struct Traits {
    pub follows_objective: bool,
    pub is_frozen: bool,
    pub seeks_sharing: bool,
    pub parts_carriers: bool,
    pub packs: Option<Effort>,
}

pub(crate) trait AnyPolicy: Any + Send + Sync {
    fn traits(&self) -> Traits;

    fn forget(&mut self);

    fn prices(&mut self, occupancy: &Occupancy) -> Option<&[f32]>;

    fn quote(&mut self, occupancy: &Occupancy, context: &mut Context, request: Request) -> Option<(f32, Placement)>;

    fn routes(&self, nodes: usize) -> RouteRule;

    fn prepare(&mut self, context: &mut Context) -> Result<()>;

    /// Chooses for one request, without setting anything up.
    fn pick(&mut self, occupancy: &Occupancy, context: &mut Context, request: Request) -> Option<Placement>;

    /// Chooses for a batch, without setting anything up.
    fn decide(
        &mut self,
        occupancy: &Occupancy,
        context: &mut Context,
        requests: &[Request],
        placements: &mut Vec<Option<Placement>>,
    ) -> Result<()>;
}

impl<P: Policy> AnyPolicy for P {
    fn traits(&self) -> Traits {
        Traits {
            follows_objective: P::FOLLOWS_OBJECTIVE,
            is_frozen: P::IS_FROZEN,
            seeks_sharing: P::SEEKS_SHARING,
            parts_carriers: P::PARTS_CARRIERS,
            packs: self.packs(),
        }
    }

    fn forget(&mut self) {
        Policy::forget(self);
    }

    fn prices(&mut self, occupancy: &Occupancy) -> Option<&[f32]> {
        with_words!(occupancy.words(), W => Policy::prices::<W>(self, occupancy))
    }

    fn quote(&mut self, occupancy: &Occupancy, context: &mut Context, request: Request) -> Option<(f32, Placement)> {
        with_words!(occupancy.words(), W => Policy::quote::<W>(self, occupancy, context, request))
    }

    fn routes(&self, nodes: usize) -> RouteRule {
        Policy::routes(self, nodes)
    }

    fn prepare(&mut self, context: &mut Context) -> Result<()> {
        Policy::prepare(self, context)
    }

    fn pick(&mut self, occupancy: &Occupancy, context: &mut Context, request: Request) -> Option<Placement> {
        with_words!(occupancy.words(), W => context.model.level.run(
            #[inline(always)]
            || self.choose::<W>(occupancy, context, request),
        ))
    }

    fn decide(
        &mut self,
        occupancy: &Occupancy,
        context: &mut Context,
        requests: &[Request],
        placements: &mut Vec<Option<Placement>>,
    ) -> Result<()> {
        placements.clear();
        placements.resize(requests.len(), None);
        with_words!(occupancy.words(), W => context.model.level.run(
            #[inline(always)]
            || self.choose_batch::<W>(occupancy, context, requests, placements),
        ))
    }
}
