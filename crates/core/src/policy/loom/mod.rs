//! Places each request where it costs the traffic to come the least. `docs/loom.md` explains the cost.

mod batch;
mod forecast;
mod parameters;
mod prices;
mod room;
mod rule;
mod runs;
#[cfg(test)]
mod tests;
mod watch;
mod worth;

use std::time::Instant;

use self::parameters::{OPTIONS, Parameters};
pub(crate) use self::parameters::{WEIGHTS, Weight};
use self::rule::Rule;
use super::{Policy, PolicyInfo};
use crate::model::{Placement, Request, RouteRule};
use crate::search::{Batch, Context};
use crate::spectrum::Occupancy;
use crate::words::Result;

pub(super) const ENTRY: PolicyInfo = PolicyInfo {
    name: "loom",
    summary: "The route and block that cost the traffic to come the least; searches further for a batch",
    options: OPTIONS,
    build: |options| Ok(Box::new(Loom { parameters: Parameters::new(options)?, rule: Rule::default() })),
};

struct Loom {
    parameters: Parameters,
    rule: Rule,
}

impl Policy for Loom {
    const FOLLOWS_OBJECTIVE: bool = true;
    const IS_FROZEN: bool = false;
    const SEEKS_SHARING: bool = true;
    const PARTS_CARRIERS: bool = true;

    fn routes(&self, nodes: usize) -> RouteRule {
        self.parameters.routes(nodes)
    }

    fn prepare(&mut self, context: &mut Context) -> Result<()> {
        self.rule = Rule::new(&self.parameters, context);
        Ok(())
    }

    fn choose<const W: usize>(
        &mut self,
        occupancy: &Occupancy,
        context: &mut Context,
        request: Request,
    ) -> Option<Placement> {
        self.rule.choose::<W>(occupancy, context, request)
    }

    fn forget(&mut self) {
        self.rule.forget();
    }

    fn prices<const W: usize>(&mut self, occupancy: &Occupancy) -> Option<&[f32]> {
        Some(self.rule.prices::<W>(occupancy))
    }

    fn quote<const W: usize>(
        &mut self,
        occupancy: &Occupancy,
        context: &mut Context,
        request: Request,
    ) -> Option<(f32, Placement)> {
        self.rule.cheapest::<W>(occupancy, context, request, true)
    }

    fn choose_batch<const W: usize>(
        &mut self,
        occupancy: &Occupancy,
        context: &mut Context,
        requests: &[Request],
        placements: &mut [Option<Placement>],
    ) -> Result<()> {
        let deadline = self.parameters.deadline.map(|allowed| Instant::now() + allowed);
        let mut batch = Batch { occupancy, context, requests, deadline };
        placements.copy_from_slice(&batch::solve::<W>(&mut batch, &mut self.rule, self.parameters.effort.rounds));
        Ok(())
    }
}
