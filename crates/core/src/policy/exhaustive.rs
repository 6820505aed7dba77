//! The paper's ES-RMSA: every simple route in breadth-first order, until one has room.
//!
//! A 28-node network has too many routes to list. The first few come from the table. After those, a breadth-first
//! search carries the set of start slots still open, and drops a slot at a node that an earlier, no longer route
//! reached with that slot open: whatever could follow would fit on the earlier route too.

use super::ksp_ff::KspFf;
use super::{Policy, PolicyInfo};
use crate::model::{Order, Placement, Request, RouteRule};
use crate::routing::{Graph, Metric, Pair, Path};
use crate::search::Context;
use crate::spectrum::{Mask, Occupancy, SpectrumId};

pub(super) const ENTRY: PolicyInfo = PolicyInfo {
    name: "exhaustive",
    summary: "Largest rate first, on the first of all simple routes, by hops, that has room: the paper's ES-RMSA",
    options: &[],
    build: |_| Ok(Box::<Exhaustive>::default()),
};

const LISTED: RouteRule = RouteRule::Shortest { k: 8, order: Order::Hops };

/// A route in the making.
#[derive(Clone, Copy)]
struct Label {
    node: u16,
    link: u16,
    parent: usize,
    millimetres: u64,
}

#[derive(Default)]
struct Exhaustive {
    /// By hops, then by link ids.
    labels: Vec<Label>,
    /// A mask for each label: the start slots open on its route.
    open: Vec<u64>,
    /// A mask for each spectrum of the band in hand: the start slots open on it.
    starts: Vec<u64>,
    /// The labels kept at each node.
    kept: Vec<Vec<usize>>,
    layer: Vec<usize>,
}

impl Exhaustive {
    /// The first route by hops, km and link ids that is at most `limit` long and has room for `width`.
    fn search<const W: usize>(
        &mut self,
        (graph, occupancy): (&Graph, &Occupancy),
        (pair, band): (Pair, usize),
        width: usize,
        limit: u64,
    ) -> Option<Path> {
        let (rising, mut layer_start) = (pair.rising(), 0);
        self.starts.clear();
        for spectrum in band * graph.fibres()..(band + 1) * graph.fibres() {
            self.starts.extend(occupancy.free::<W>(spectrum as SpectrumId).starts(width).0);
        }
        self.kept.resize(graph.nodes(), Vec::new());
        self.labels.drain(..).for_each(|label| self.kept[usize::from(label.node)].clear());
        self.labels.push(Label { node: rising.source, link: 0, parent: 0, millimetres: 0 });
        self.open.clear();
        self.open.extend(Mask::<W>::FULL.0);
        while layer_start < self.labels.len() {
            let layer = layer_start..self.labels.len();
            if let Some(arrived) = self.drop_dominated::<W>(layer.clone(), rising.target) {
                return Some(self.path(arrived));
            }
            layer_start = layer.end;
            for parent in layer {
                let (label, open) = (self.labels[parent], Mask::<W>(self.open.as_chunks().0[parent]));
                for edge in graph.edges(label.node) {
                    let spectrum = graph.spectrum(edge.link, if pair == rising { label.node } else { edge.to });
                    let open = open & Mask(self.starts.as_chunks().0[usize::from(spectrum)]);
                    let millimetres = label.millimetres + edge.millimetres;
                    if millimetres <= limit && !open.is_empty() {
                        self.labels.push(Label { node: edge.to, link: edge.link, parent, millimetres });
                        self.open.extend(open.0);
                    }
                }
            }
        }
        None
    }

    /// Closes the slots that earlier labels have open, and gives the first label at `target`.
    fn drop_dominated<const W: usize>(&mut self, layer: std::ops::Range<usize>, target: u16) -> Option<usize> {
        self.layer.clear();
        self.layer.extend(layer);
        self.layer.sort_unstable_by_key(|&index| (self.labels[index].millimetres, index));
        let masks = self.open.as_chunks_mut::<W>().0;
        for &index in &self.layer {
            let Label { node, millimetres, .. } = self.labels[index];
            if node == target {
                return Some(index);
            }
            let kept = &mut self.kept[usize::from(node)];
            let no_longer = kept.iter().filter(|&&earlier| self.labels[earlier].millimetres <= millimetres);
            masks[index] = no_longer.fold(Mask(masks[index]), |open, &earlier| open & !Mask(masks[earlier])).0;
            if !Mask(masks[index]).is_empty() {
                kept.push(index);
            }
        }
        None
    }

    fn path(&self, last: usize) -> Path {
        let back = std::iter::successors(Some(last), |&index| Some(self.labels[index].parent));
        let mut path: Path = back.take_while(|&index| index != 0).map(|index| self.labels[index].link).collect();
        path.reverse();
        path
    }

    fn beyond_the_table<const W: usize>(
        &mut self,
        occupancy: &Occupancy,
        context: &mut Context,
        request: Request,
    ) -> Option<Placement> {
        let Context { model, routes, .. } = context;
        let (graph, pair, mut found) = (&model.graph, request.pair, Vec::new());
        let shortest = graph.tree(pair.target, Metric::Km, |_| true).distance(pair.source)?;
        for band in 0..graph.bands() {
            // Widths only grow with length, so one search for each width finds every route that fits.
            for (width, limit) in model.reach.widths(band, request.size).into_iter().filter(|step| step.1 >= shortest) {
                found.extend(self.search::<W>((graph, occupancy), (pair, band), width, limit).map(|path| (path, band)));
            }
        }
        found.sort_by_key(|(path, band)| (path.len(), graph.millimetres(path), path.clone(), *band));
        found.into_iter().find_map(|(mut path, band)| {
            if pair != pair.rising() {
                path.reverse();
            }
            let route = routes.add_one_off(pair.source, &path, band);
            let width = routes.row(request.size).width(route.reach)?;
            Some(Placement::new(route, occupancy.free_along::<W>(routes.hops(route)).first_fit(width)?, width))
        })
    }
}

impl Policy for Exhaustive {
    const LARGEST_FIRST: bool = true;

    fn routes(&self, _nodes: usize) -> RouteRule {
        LISTED
    }

    fn choose<const W: usize>(
        &mut self,
        occupancy: &Occupancy,
        context: &mut Context,
        request: Request,
    ) -> Option<Placement> {
        if request.listed.is_list() {
            return KspFf(LISTED).choose::<W>(occupancy, context, request);
        }
        // A lone route may stand in for listed ones that are all out of reach, and need not come first by hops.
        let is_ordered = context.candidates(request).1.nth(1).is_some();
        let listed = is_ordered.then(|| KspFf(LISTED).choose::<W>(occupancy, context, request)).flatten();
        // With noise, a search by length can miss a listed route.
        let found = listed.or_else(|| self.beyond_the_table::<W>(occupancy, context, request));
        found.or_else(|| KspFf(LISTED).choose::<W>(occupancy, context, request))
    }
}
