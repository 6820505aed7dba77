//! The routes of one run, stored flat and built for each pair on first use.

use std::collections::HashSet;
use std::ops::Index;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::rule::Wanted;
use super::{Column, Model, Request, RouteRule, Size};
use crate::routing::{Pair, Path};
use crate::spectrum::{Hops, SpectrumId, grouped};
use crate::words::LinkId;

/// The most routes in a shortlist.
const SHORTLIST: usize = 256;

/// A path in one band, as a [`RouteTable`] holds it. The default has no hops.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Route {
    start: u32,
    hops: u16,
    /// Its column in the table of widths.
    pub reach: u16,
}

impl Route {
    #[inline(always)]
    pub(crate) fn hops(self) -> usize {
        usize::from(self.hops)
    }

    #[inline(always)]
    #[expect(clippy::manual_div_ceil, reason = "`div_ceil` takes three times the instructions")]
    fn groups(self) -> std::ops::Range<usize> {
        self.start as usize..self.start as usize + (self.hops() + 3) / 4
    }
}

/// A list of routes in a table. Indexing the table with it gives them, best first. The default is no list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    start: u32,
    count: u16,
    /// For a pair's list: the column of its shortest route by km, or `NO_ROUTE`.
    shortest_reach: u16,
}

const NO_ROUTE: u16 = u16::MAX;

impl Default for Span {
    #[inline(always)]
    fn default() -> Self {
        Self { start: u32::MAX, count: 0, shortest_reach: NO_ROUTE }
    }
}

impl Span {
    #[inline(always)]
    pub(crate) fn is_list(self) -> bool {
        self.start != u32::MAX
    }

    pub(crate) fn shortest_reach(self) -> Option<u16> {
        (self.shortest_reach != NO_ROUTE).then_some(self.shortest_reach)
    }
}

/// The widths of one size, by column.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    cells: &'a [u16],
    stride: usize,
}

impl Row<'_> {
    /// The slots needed on a route of this column; `None` if no such route can carry the request.
    #[inline(always)]
    pub(crate) fn width(self, reach: u16) -> Option<usize> {
        self.cells.get(usize::from(reach) * self.stride).filter(|&&width| width > 0).map(|&width| width.into())
    }

    /// The widest that a route can need; 0 if none can carry the request.
    pub(crate) fn widest(self) -> usize {
        self.cells.iter().step_by(self.stride).max().map_or(0, |&width| width.into())
    }
}

pub(crate) struct RouteTable {
    model: Arc<Model>,
    pub(super) rule: RouteRule,
    /// By source, then target. A row is empty until its source is first asked for.
    spans: Vec<Vec<Span>>,
    /// The lists that keep off some links, or follow another rule.
    detours: FxHashMap<Wanted, Span>,
    /// The shortlist, then all other lists.
    routes: Vec<Route>,
    groups: Vec<[SpectrumId; 4]>,
    /// The routes outside those lists, by their column and spectra.
    kept: FxHashMap<(u16, Vec<SpectrumId>), Route>,
    /// Routes that a policy found for one request.
    one_off: Vec<Route>,
    /// The places of one-off routes that are no longer used, by their number of groups.
    spare: Vec<Vec<u32>>,
    /// The columns met so far, their places here by their ids, and their widths, column by column.
    columns: Vec<Arc<Column>>,
    places: Vec<Option<u16>>,
    cells: Vec<u16>,
    rows: usize,
    /// The time spent on finding routes.
    pub building: Duration,
}

impl RouteTable {
    pub(crate) fn new(model: Arc<Model>, rule: RouteRule) -> Self {
        let mut table = Self {
            spans: vec![Vec::new(); model.graph.nodes()],
            rows: model.widths.rows(),
            model: model.clone(),
            rule,
            detours: FxHashMap::default(),
            routes: vec![Route::default(); SHORTLIST],
            groups: Vec::new(),
            kept: FxHashMap::default(),
            one_off: Vec::new(),
            spare: Vec::new(),
            columns: Vec::new(),
            places: Vec::new(),
            cells: Vec::new(),
            building: Duration::ZERO,
        };
        for (_, column) in (0..model.graph.bands()).flat_map(|band| model.reach.steps(band)) {
            table.place_of(column);
        }
        table
    }

    /// Goes on with other links in service. The routes that were given out stay valid.
    pub(crate) fn switch(&mut self, model: Arc<Model>) {
        self.spans.iter_mut().for_each(Vec::clear);
        self.detours.clear();
        self.model = model;
    }

    /// A measure of its memory. It never falls.
    pub(crate) fn bulk(&self) -> usize {
        self.groups.len() + self.routes.len() + self.detours.len()
    }

    #[inline(always)]
    pub(crate) fn row(&self, size: Size) -> Row<'_> {
        Row { cells: &self.cells[size.0 as usize..], stride: self.rows }
    }

    /// The number of columns so far.
    pub(crate) fn classes(&self) -> u16 {
        self.columns.len() as u16
    }

    pub(crate) fn column(&self, reach: u16) -> &Column {
        &self.columns[usize::from(reach)]
    }

    fn place_of(&mut self, column: &Arc<Column>) -> u16 {
        self.places.resize(self.places.len().max(column.id + 1), None);
        *self.places[column.id].get_or_insert_with(|| {
            self.cells.extend(&column.widths);
            self.columns.push(column.clone());
            self.columns.len() as u16 - 1
        })
    }

    /// The routes that a request may take.
    #[inline(always)]
    pub(crate) fn of(&mut self, request: Request) -> Span {
        if request.listed.is_list() { request.listed } else { self.span(request.pair) }
    }

    #[inline(always)]
    pub(crate) fn span(&mut self, pair: Pair) -> Span {
        match self.spans[usize::from(pair.source)].get(usize::from(pair.target)) {
            Some(&span) if span.is_list() => span,
            _ => self.build_span(pair),
        }
    }

    #[cold]
    fn build_span(&mut self, pair: Pair) -> Span {
        let span = self.build(self.rule, pair, &[]);
        let row = &mut self.spans[usize::from(pair.source)];
        row.resize(self.model.graph.nodes(), Span::default());
        row[usize::from(pair.target)] = span;
        span
    }

    /// The routes of a rule that keep off the `closed` links, which are sorted.
    pub(crate) fn span_without(&mut self, rule: RouteRule, pair: Pair, closed: &[u16]) -> Span {
        if rule == self.rule && closed.is_empty() {
            return self.span(pair);
        }
        let key = (rule, pair, closed.to_vec());
        self.detours.get(&key).copied().unwrap_or_else(|| {
            let span = self.build(rule, pair, closed);
            *self.detours.entry(key).or_insert(span)
        })
    }

    fn build(&mut self, rule: RouteRule, pair: Pair, closed: &[u16]) -> Span {
        let (began, found) = (Instant::now(), rule.find(&self.model, pair, closed));
        let mut onward = Path::new();
        let routes = found.routes().map(|(column, band, links)| {
            links.clone_into(&mut onward);
            if pair != pair.rising() {
                onward.reverse();
            }
            self.store(pair.source, &onward, band, column)
        });
        let routes: Vec<Route> = routes.collect();
        let shortest_reach = found.shortest.as_ref().map_or(NO_ROUTE, |column| self.place_of(column));
        self.building += began.elapsed();
        Span { shortest_reach, ..self.list(&routes) }
    }

    /// A list that lasts.
    pub(crate) fn list(&mut self, routes: &[Route]) -> Span {
        let span = Span { start: self.routes.len() as u32, count: routes.len() as u16, shortest_reach: NO_ROUTE };
        self.routes.extend(routes);
        span
    }

    /// A list of the first few hundred `routes`, which lasts until the next call.
    pub(crate) fn shortlist(&mut self, routes: impl IntoIterator<Item = Route>) -> Span {
        let count = self.routes[..SHORTLIST].iter_mut().zip(routes).map(|(place, route)| *place = route).count();
        Span { start: 0, count: count as u16, shortest_reach: NO_ROUTE }
    }

    fn store(&mut self, source: u16, links: &[u16], band: usize, column: &Arc<Column>) -> Route {
        let start = self.groups.len() as u32;
        let hops = grouped(&mut self.groups, self.model.graph.spectra_along(source, links, band));
        Route { start, hops: hops as u16, reach: self.place_of(column) }
    }

    /// The route over `links` from node `source`, stored once however often it is asked for.
    pub(crate) fn keep(&mut self, source: u16, links: &[u16], band: usize, column: &Arc<Column>) -> Route {
        let key = (self.place_of(column), self.model.graph.spectra_along(source, links, band).collect());
        self.kept.get(&key).copied().unwrap_or_else(|| {
            let route = self.store(source, links, band, column);
            *self.kept.entry(key).or_insert(route)
        })
    }

    /// Stores a route outside the pair's list; `links` lead on from node `source`.
    /// It lasts as long as a lightpath uses it, so a policy must not keep it between decisions.
    pub(crate) fn add_one_off(&mut self, source: u16, links: &[u16], band: usize) -> Route {
        let column = self.model.reach.column(&self.model.graph, source, links, band);
        let mut route = self.store(source, links, band, &column);
        if let Some(start) = self.spare.get_mut(route.groups().len()).and_then(Vec::pop) {
            self.groups.copy_within(route.groups(), start as usize);
            self.groups.truncate(route.start as usize);
            route.start = start;
        }
        self.one_off.push(route);
        route
    }

    /// Frees the room of the one-off routes that are not `live`.
    pub(crate) fn recycle(&mut self, live: impl Iterator<Item = Route>) {
        if self.one_off.is_empty() {
            return;
        }
        let live: HashSet<Route> = live.collect();
        for route in self.one_off.extract_if(.., |route| !live.contains(route)) {
            let size = route.groups().len();
            self.spare.resize(self.spare.len().max(size + 1), Vec::new());
            self.spare[size].push(route.start);
        }
    }

    #[inline(always)]
    pub(crate) fn hops(&self, route: Route) -> &Hops {
        &self.groups[route.groups()]
    }

    /// The spectra of a route, each once, from source to target.
    #[inline(always)]
    pub(crate) fn spectra(&self, route: Route) -> &[SpectrumId] {
        &self.hops(route).as_flattened()[..route.hops()]
    }

    /// The links of a route, from source to target.
    pub(crate) fn path(&self, route: Route) -> impl Iterator<Item = u16> {
        self.spectra(route).iter().map(|&spectrum| self.model.graph.link_of(spectrum))
    }

    pub(crate) fn links(&self, route: Route) -> Vec<LinkId> {
        self.path(route).map(|link| LinkId(link.into())).collect()
    }

    pub(crate) fn band(&self, route: Route) -> usize {
        self.model.graph.band_of(self.spectra(route)[0])
    }
}

impl Index<Span> for RouteTable {
    type Output = [Route];

    #[inline(always)]
    fn index(&self, span: Span) -> &[Route] {
        &self.routes[span.start as usize..][..usize::from(span.count)]
    }
}
