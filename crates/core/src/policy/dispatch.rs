//! Policies behind one pointer type. The mask size and vector level are chosen once a call, outside the inner loops.

use std::ops::Range;

use super::{Context, Placement, Policy};
use crate::engine::{Engine, Overlap};
use crate::error::Result;
use crate::model::Request;
use crate::routing::RouteRule;
use crate::simulation::{Block, serve_each};
use crate::spectrum::with_words;

pub(crate) trait AnyPolicy: Send + Sync {
    fn follows_objective(&self) -> bool;

    fn routes(&self) -> RouteRule;

    fn prepare(&mut self, context: &mut Context) -> Result<()>;

    /// Chooses for a batch, without setting anything up.
    fn decide(
        &mut self,
        engine: &mut Engine,
        requests: &[Request],
        placements: &mut Vec<Option<Placement>>,
    ) -> Result<()>;

    /// Runs some steps of a block under immediate provisioning.
    fn serve_each(&mut self, engine: &mut Engine, block: &mut Block, steps: Range<usize>) -> Result<(), Overlap>;
}

impl<P: Policy> AnyPolicy for P {
    fn follows_objective(&self) -> bool {
        P::FOLLOWS_OBJECTIVE
    }

    fn routes(&self) -> RouteRule {
        Policy::routes(self)
    }

    fn prepare(&mut self, context: &mut Context) -> Result<()> {
        Policy::prepare(self, context)
    }

    fn decide(
        &mut self,
        engine: &mut Engine,
        requests: &[Request],
        placements: &mut Vec<Option<Placement>>,
    ) -> Result<()> {
        placements.clear();
        placements.resize(requests.len(), None);
        let Engine { occupancy, context } = engine;
        with_words!(occupancy.words(), W => context.model.level.run(
            #[inline(always)]
            || self.choose_batch::<W>(occupancy, context, requests, placements),
        ))
    }

    fn serve_each(&mut self, engine: &mut Engine, block: &mut Block, steps: Range<usize>) -> Result<(), Overlap> {
        with_words!(engine.occupancy.words(), W => engine.context.model.level.run(
            #[inline(always)]
            || serve_each::<W>(self, engine, block, steps),
        ))
    }
}
