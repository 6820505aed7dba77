use super::options::STRONG_ROUTES;
use super::{Policy, PolicyInfo};
use crate::model::{Placement, Request, RouteRule};
use crate::search::Context;
use crate::spectrum::Occupancy;

pub(super) const ENTRY: PolicyInfo = PolicyInfo {
    name: "ff-ksp",
    summary: "The lowest slot that fits on any of k routes",
    options: STRONG_ROUTES,
    build: |options| Ok(Box::new(FfKsp(options.shortest_routes()?))),
};

pub(crate) struct FfKsp(RouteRule);

impl Policy for FfKsp {
    fn routes(&self, _nodes: usize) -> RouteRule {
        self.0
    }

    #[inline(always)]
    fn choose<const W: usize>(
        &mut self,
        occupancy: &Occupancy,
        context: &mut Context,
        request: Request,
    ) -> Option<Placement> {
        let (routes, candidates) = context.candidates(request);
        let mut best: Option<Placement> = None;
        for candidate in candidates {
            if let Some(first) = occupancy.free_along::<W>(routes.hops(candidate.route)).first_fit(candidate.width)
                && best.is_none_or(|best| first < best.first())
            {
                best = Some(candidate.at(first));
            }
        }
        best
    }
}
