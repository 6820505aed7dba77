use super::options::STRONG_ROUTES;
use super::{Policy, PolicyInfo};
use crate::model::{Placement, Request, RouteRule};
use crate::search::Context;
use crate::spectrum::Occupancy;

pub(super) const ENTRY: PolicyInfo = PolicyInfo {
    name: "ksp-ff",
    summary: "The first of k routes that has room, first fit",
    options: STRONG_ROUTES,
    build: |options| Ok(Box::new(KspFf(options.shortest_routes()?))),
};

pub(crate) struct KspFf(pub RouteRule);

impl Policy for KspFf {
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
        let (candidate, free) = context.first_with_room::<W>(occupancy, request)?;
        Some(candidate.at(free.first_fit(candidate.width)?))
    }
}
