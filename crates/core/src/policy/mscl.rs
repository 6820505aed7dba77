//! Minimum slot-continuity capacity loss (Almeida et al., 2013).
//!
//! A route's capacity is the number of blocks, of any start and of widths 1 to the widest, that fit on it.
//! A placement destroys those that begin below its end, less those that end below its start, so two counts
//! for each slot give the loss of every start at once.

use std::collections::BTreeSet;

use super::options::{k, option, order};
use super::{Options, Policy, PolicyInfo};
use crate::model::{Candidate, Placement, Request, Route, RouteRule, RouteTable};
use crate::routing::Pair;
use crate::search::Context;
use crate::spectrum::{Mask, Occupancy};
use crate::words::{Error, Result, limits};

pub(super) const ENTRY: PolicyInfo = PolicyInfo {
    name: "mscl",
    summary: "The route and block that cost other routes the least capacity (Almeida et al., 2013)",
    options: &[k("50"), order("spectrum"), option("interfering", "1", "routes of each pair whose loss is counted")],
    build: |options| Ok(Box::new(Mscl::new(options)?)),
};

/// Counts for more routes and slots than this would take gigabytes.
const MOST_COUNTS: usize = 100_000_000;
/// Counts are summed in groups of this many slots.
const GROUP: usize = 16;

/// For some slots of a route: the blocks that begin at each, then the blocks that end at each.
type Counts = [[u16; GROUP]; 2];
const BEGIN: usize = 0;
const END: usize = 1;

struct Mscl {
    rule: RouteRule,
    interfering: usize,
    widest: usize,
    /// Each pair's first routes.
    watched: Vec<Watched>,
    /// The watched routes that cross each spectrum.
    crossing: Vec<Vec<u32>>,
    /// For each watched route: the free slots that its counts were made from, and the counts.
    free: Vec<u64>,
    counts: Vec<Counts>,
    groups: usize,
    /// Tick for each request, and for each candidate.
    request_stamp: u64,
    candidate_stamp: u64,
    own: Vec<Counts>,
    sums: Vec<[[u32; GROUP]; 2]>,
}

struct Watched {
    route: Route,
    refreshed: u64,
    summed: u64,
}

impl Mscl {
    fn new(options: &Options) -> Result<Self> {
        Ok(Self {
            rule: options.shortest_routes()?,
            interfering: options.number("interfering", 1..=limits::ROUTES)?,
            widest: 0,
            watched: Vec::new(),
            crossing: Vec::new(),
            free: Vec::new(),
            counts: Vec::new(),
            groups: 0,
            request_stamp: 0,
            candidate_stamp: 0,
            own: Vec::new(),
            sums: Vec::new(),
        })
    }

    /// Sums the counts of the candidate's own route and of the watched routes that meet it, over the lowest `groups`.
    #[inline(always)]
    fn sum<const W: usize>(&mut self, occupancy: &Occupancy, routes: &RouteTable, own: Route, groups: usize) {
        self.candidate_stamp += 1;
        let sums = self.sums[..groups].as_flattened_mut().as_flattened_mut();
        sums.fill(0);
        let mut own_is_watched = false;
        for &spectrum in routes.spectra(own) {
            for &index in &self.crossing[usize::from(spectrum)] {
                let (index, watched) = (index as usize, &mut self.watched[index as usize]);
                if std::mem::replace(&mut watched.summed, self.candidate_stamp) == self.candidate_stamp {
                    continue;
                }
                let counts = &mut self.counts[index * self.groups..][..self.groups];
                if std::mem::replace(&mut watched.refreshed, self.request_stamp) != self.request_stamp {
                    let free = occupancy.free_along::<W>(routes.hops(watched.route));
                    if std::mem::replace(&mut self.free.as_chunks_mut().0[index], free.0) != free.0 {
                        count(counts, free, self.widest);
                    }
                }
                own_is_watched |= is_same(routes, watched.route, own);
                add(sums, &counts[..groups]);
            }
        }
        if !own_is_watched {
            count(&mut self.own, occupancy.free_along::<W>(routes.hops(own)), self.widest);
            add(sums, &self.own[..groups]);
        }
    }

    /// The least loss on one candidate, and the lowest start that has it.
    #[inline(always)]
    fn best_start<const W: usize>(
        &mut self,
        occupancy: &Occupancy,
        routes: &RouteTable,
        candidate: Candidate,
    ) -> Option<(u64, usize)> {
        let Candidate { route, width } = candidate;
        let starts = occupancy.free_along::<W>(routes.hops(route)).starts(width);
        let highest = starts.highest()?;
        self.sum::<W>(occupancy, routes, route, (highest + width).div_ceil(GROUP));
        let sum = |kind: usize, slot: usize| u64::from(self.sums[slot / GROUP][kind][slot % GROUP]);
        let mut loss: u64 = (0..width - 1).map(|slot| sum(BEGIN, slot)).sum();
        let mut best = (u64::MAX, 0);
        for first in 0..=highest {
            loss += sum(BEGIN, first + width - 1);
            if starts.contains(first) {
                best = best.min((loss, first));
            }
            loss -= sum(END, first);
        }
        Some(best)
    }
}

#[inline(always)]
fn count<const W: usize>(counts: &mut [Counts], free: Mask<W>, widest: usize) {
    counts.fill(Counts::default());
    for gap in free.runs() {
        for slot in gap.clone() {
            counts[slot / GROUP][BEGIN][slot % GROUP] = widest.min(gap.end - slot) as u16;
            counts[slot / GROUP][END][slot % GROUP] = widest.min(slot + 1 - gap.start) as u16;
        }
    }
}

#[inline(always)]
fn add(sums: &mut [u32], counts: &[Counts]) {
    for (sum, &count) in sums.iter_mut().zip(counts.as_flattened().as_flattened()) {
        *sum += u32::from(count);
    }
}

/// Whether two routes cross the same spectra, either way round.
#[inline(always)]
fn is_same(routes: &RouteTable, a: Route, b: Route) -> bool {
    a == b || (a.hops() == b.hops() && routes.spectra(a).iter().eq(routes.spectra(b).iter().rev()))
}

impl Policy for Mscl {
    const SEEKS_SHARING: bool = true;

    fn routes(&self, _nodes: usize) -> RouteRule {
        self.rule
    }

    fn prepare(&mut self, context: &mut Context) -> Result<()> {
        let Context { model, routes, .. } = context;
        let (nodes, both_ways) = (model.graph.nodes(), model.graph.is_separate());
        let interfering = self.interfering * model.graph.bands();
        self.groups = model.empty.slots().div_ceil(GROUP);
        if nodes * (nodes - 1) / if both_ways { 1 } else { 2 } * interfering * self.groups * GROUP > MOST_COUNTS {
            return Err(Error::new(
                format!("`mscl` needs the routes of all pairs, and {nodes} nodes have too many"),
                "use a smaller network or grid, or a policy that does not, such as `loom`",
            ));
        }
        self.watched.clear();
        let mut reaches = BTreeSet::new();
        self.crossing = vec![Vec::new(); model.graph.spectra()];
        for (source, target) in
            (0..nodes as u16).flat_map(|source| (0..nodes as u16).map(move |target| (source, target)))
        {
            if source < target || (both_ways && source > target) {
                let span = routes.span(Pair { source, target });
                reaches.extend(routes[span].iter().map(|route| route.reach));
                for &route in routes[span].iter().take(interfering) {
                    let index = self.watched.len() as u32;
                    routes.spectra(route).iter().for_each(|&spectrum| self.crossing[usize::from(spectrum)].push(index));
                    self.watched.push(Watched { route, refreshed: 0, summed: 0 });
                }
            }
        }
        // Not all columns of the table, for those depend on what was asked before.
        let steps = (0..model.graph.bands()).flat_map(|band| model.reach.steps(band)).map(|step| &*step.1);
        let columns = steps.chain(reaches.into_iter().map(|reach| routes.column(reach)));
        let widths = columns.flat_map(|column| model.mix.sizes.iter().filter_map(|&(size, _)| column.width(size)));
        self.widest = widths.max().unwrap_or(0);
        self.free = vec![0; self.watched.len() * model.empty.words()];
        self.counts = vec![Counts::default(); self.watched.len() * self.groups];
        self.own = vec![Counts::default(); self.groups];
        self.sums = vec![Default::default(); self.groups];
        Ok(())
    }

    fn choose<const W: usize>(
        &mut self,
        occupancy: &Occupancy,
        context: &mut Context,
        request: Request,
    ) -> Option<Placement> {
        self.request_stamp += 1;
        let level = context.model.level;
        let (routes, candidates) = context.candidates(request);
        let (mut least_loss, mut choice) = (u64::MAX, None);
        for candidate in candidates {
            let best = level.run(
                #[inline(always)]
                || self.best_start::<W>(occupancy, routes, candidate),
            );
            if let Some((loss, first)) = best.filter(|&(loss, _)| loss < least_loss) {
                (least_loss, choice) = (loss, Some(candidate.at(first)));
            }
        }
        choice
    }
}
