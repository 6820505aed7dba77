use super::{Policy, PolicyInfo};
use crate::model::{Candidate, Order, Placement, Request, RouteRule};
use crate::search::Context;
use crate::spectrum::Occupancy;

pub(super) const ENTRY: PolicyInfo = PolicyInfo {
    name: "sp-ff",
    summary: "The shortest route by km, first fit: the paper's SP-FFSA",
    options: &[],
    build: |_| Ok(Box::new(SpFf)),
};

pub(crate) struct SpFf;

impl Policy for SpFf {
    fn routes(&self, _nodes: usize) -> RouteRule {
        RouteRule::Shortest { k: 1, order: Order::Km }
    }

    #[inline(always)]
    fn choose<const W: usize>(
        &mut self,
        occupancy: &Occupancy,
        context: &mut Context,
        request: Request,
    ) -> Option<Placement> {
        let bands = context.model.graph.bands();
        let (routes, mut candidates) = context.candidates(request);
        let fit = |at: Candidate| Some(at.at(occupancy.free_along::<W>(routes.hops(at.route)).first_fit(at.width)?));
        let shortest = candidates.next()?;
        if let placement @ Some(_) = fit(shortest) {
            return placement;
        }
        let in_other_bands = candidates.take(bands - 1);
        in_other_bands.filter(|other| routes.path(other.route).eq(routes.path(shortest.route))).find_map(fit)
    }
}
