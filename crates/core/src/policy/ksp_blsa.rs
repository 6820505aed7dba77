use super::options::{k, option, order};
use super::{Policy, PolicyInfo};
use crate::model::{Placement, Request, RouteRule};
use crate::search::Context;
use crate::spectrum::Occupancy;

pub(super) const ENTRY: PolicyInfo = PolicyInfo {
    name: "ksp-blsa",
    summary: "Largest rate first, on the route whose busiest link would be least loaded: the paper's KSP-BLSA",
    options: &[k("4"), order("km"), option("fallback", "false", "true passes over the routes that have no room")],
    build: |options| Ok(Box::new(KspBlsa { routes: options.shortest_routes()?, fallback: options.flag("fallback")? })),
};

struct KspBlsa {
    routes: RouteRule,
    fallback: bool,
}

impl Policy for KspBlsa {
    const LARGEST_FIRST: bool = true;

    fn routes(&self, _nodes: usize) -> RouteRule {
        self.routes
    }

    #[inline(always)]
    fn choose<const W: usize>(
        &mut self,
        occupancy: &Occupancy,
        context: &mut Context,
        request: Request,
    ) -> Option<Placement> {
        let (routes, candidates) = context.candidates(request);
        let (mut least_load, mut choice) = (usize::MAX, None);
        for candidate in candidates {
            // Reserved slots count as load: they are as unavailable as used ones.
            let mut load = 0;
            for &spectrum in routes.spectra(candidate.route) {
                load = load.max(occupancy.slots() - occupancy.free::<W>(spectrum).count() + candidate.width);
            }
            if load < least_load {
                let fit = occupancy.free_along::<W>(routes.hops(candidate.route)).first_fit(candidate.width);
                if fit.is_some() || !self.fallback {
                    (least_load, choice) = (load, fit.map(|first| candidate.at(first)));
                }
            }
        }
        choice
    }
}
