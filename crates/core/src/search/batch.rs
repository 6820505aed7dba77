//! The ways into the search: a batch from nothing, and from a plan that may leave something to gain.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::thread;
use std::time::Instant;

use super::Context;
use super::problem::Spots;
use super::race::Rules;
use super::solve::solve;
use super::translate::{Legs, Translator};
use crate::model::{Ask, Placement, Request, RouteTable};
use crate::spectrum::Occupancy;
use crate::words::Objective;

/// The usual work of a search for each demand, and in all. More gains little on the benchmarks.
const WORK_FOR_A_DEMAND: u64 = 1_500_000;
const MOST_USUAL_WORK: u64 = 1_500_000_000;
/// The work to improve a plan, for each unit of effort: for any batch, and more for each request left out.
const WORK_TO_IMPROVE: [u64; 2] = [250_000, 40_000];
const MOST_WORK_TO_IMPROVE: u64 = 100_000_000;
/// The searches of a batch with no deadline. It is fixed, so that the result does not depend on the machine.
const SEARCHERS: usize = 2;
/// The engine's routes that a search starts with, for a demand that may take others and for one that may not.
const LISTED: [usize; 2] = [12, 24];
/// Past so many kinds times nodes, the engine's lists take longer to make than they are worth.
const MOST_TO_LIST: usize = 10_000;

pub(crate) type Placements = Vec<Option<Placement>>;

/// What is to be placed, where, and by when.
pub(crate) struct Batch<'a> {
    pub occupancy: &'a Occupancy,
    pub context: &'a mut Context,
    pub requests: &'a [Request],
    pub deadline: Option<Instant>,
}

impl Batch<'_> {
    pub(crate) fn is_out_of_time(&mut self) -> bool {
        self.context.search.is_out_of_time(self.deadline)
    }
}

/// The routes among which the search chooses for a demand.
#[derive(Clone)]
pub(crate) enum Choice {
    /// One block, on any route within its limits.
    Any,
    /// One block, on one of its request's routes.
    Listed,
    Among(Arc<[Legs]>),
}

impl Choice {
    /// The demand of a request whose conditions are not known, and its routes. Listed ones tell the formats that it may use.
    pub(crate) fn of(request: Request, routes: &RouteTable) -> (Ask, Self) {
        let ask = Ask { request, ..Ask::default() };
        if !request.listed.is_list() {
            return (ask, Self::Any);
        }
        let able = routes[request.listed].iter().flat_map(|route| &routes.column(route.reach).able);
        let formats: BTreeSet<_> = able.copied().collect();
        (ask.with(|terms| terms.formats = Some(formats.into_iter().collect())), Self::Listed)
    }
}

/// How hard `pack` tries.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort(pub u32);

impl Effort {
    /// Each level takes four times as long as the one before.
    pub(crate) const USUAL: Self = Self(3);
}

/// The blocks of each demand, of which one that is not served has none.
pub(crate) fn pack(
    occupancy: &Occupancy,
    context: &mut Context,
    demands: Vec<(Ask, Choice)>,
    effort: Effort,
) -> Vec<Vec<Placement>> {
    let (usual_work, search) = ((demands.len() as u64 * WORK_FOR_A_DEMAND).min(MOST_USUAL_WORK), &context.search);
    let is_timed = search.uses_all_time && search.deadline.is_some();
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let rules = Rules {
        objective: search.objective,
        usual_work,
        work: if is_timed { u64::MAX } else { ((usual_work >> (2 * Effort::USUAL.0)) + 1) << (2 * effort.0) },
        searchers: if is_timed { cores.max(SEARCHERS) } else { SEARCHERS },
        tidies: true,
        deadline: search.deadline,
        progress: search.progress.clone(),
    };
    run(occupancy, context, demands, &rules, None)
}

/// Searches on from `start` over the requests' own routes, if that leaves something to gain.
pub(crate) fn improve(batch: &mut Batch, start: Placements, effort: usize) -> Placements {
    let search = &batch.context.search;
    let (objective, deadline) = (search.objective, search.deadline.into_iter().chain(batch.deadline).min());
    let wanting = match objective {
        Objective::HighestSlot | Objective::Cost => start.len(),
        _ => start.iter().filter(|placement| placement.is_none()).count(),
    };
    let work = effort as u64 * (WORK_TO_IMPROVE[0] + WORK_TO_IMPROVE[1] * wanting as u64).min(MOST_WORK_TO_IMPROVE);
    let progress = search.progress.clone();
    if wanting == 0 || work == 0 || batch.is_out_of_time() {
        return start;
    }
    let rules = Rules { objective, usual_work: work, work, searchers: 1, tidies: false, deadline, progress };
    let listed = |&request| (Choice::of(request, &batch.context.routes).0, Choice::Listed);
    let demands = batch.requests.iter().map(listed).collect();
    run(batch.occupancy, batch.context, demands, &rules, Some(&start))
        .into_iter()
        .map(|mut blocks| blocks.pop())
        .collect()
}

fn run(
    occupancy: &Occupancy,
    context: &mut Context,
    demands: Vec<(Ask, Choice)>,
    rules: &Rules,
    start: Option<&Placements>,
) -> Vec<Vec<Placement>> {
    let (model, (asks, choices)) = (context.model.clone(), demands.into_iter().unzip::<_, _, Vec<_>, Vec<_>>());
    let translator = Translator::new(&model, &asks, rules.objective);
    let mut problem = translator.problem(occupancy);
    let is_by_noise = model.reach.physics().is_some();
    let lists_all = is_by_noise || problem.kinds.len() * model.graph.nodes() <= MOST_TO_LIST;
    for (index, (kind, &first)) in problem.kinds.iter_mut().zip(&translator.firsts).enumerate() {
        let ways = match &choices[first] {
            Choice::Among(ways) => ways.clone(),
            Choice::Listed => with_room(occupancy, context, asks[first].request, LISTED[1]).into(),
            Choice::Any if lists_all || asks[first].terms.is_some() => {
                with_room(occupancy, context, asks[first].request, LISTED[0]).into()
            }
            Choice::Any => Arc::default(),
        };
        kind.roams = matches!(choices[first], Choice::Any);
        kind.listed = ways.iter().flat_map(|legs| translator.offers(index, legs)).collect();
        // Length says nothing of noise, but the list has the quietest route.
        if is_by_noise && let Some(width) = kind.listed.iter().map(|offer| offer.width).min() {
            kind.needs.iter_mut().for_each(|need| need.1 = width);
        }
    }
    problem.rule_out_short_routes();
    let kinds = || translator.items.iter().map(|item| item.kind);
    let spots: Option<Spots> = start.map(|start| {
        kinds().zip(start).map(|(kind, &placement)| translator.spot(kind, &context.routes, placement?)).collect()
    });
    let outcome = solve(&problem, rules, spots.as_ref(), &mut context.rng);
    context.search.cut_short |= outcome.cut_short;
    context.search.prices = start.is_none().then_some((outcome.prices, asks.len()));
    let blocks = |(item, kind): (usize, usize)| match (&outcome.spots[item], start.zip(spots.as_ref())) {
        (spot, Some((start, spots))) if *spot == spots[item] => start[item].into_iter().collect(),
        (spot, _) => spot.as_ref().map_or(Vec::new(), |spot| translator.placements(kind, &mut context.routes, spot)),
    };
    kinds().enumerate().map(blocks).collect()
}

/// The first paths of a request that have room for it.
fn with_room(occupancy: &Occupancy, context: &mut Context, request: Request, most: usize) -> Vec<Legs> {
    let (routes, candidates) = context.candidates(request);
    let mut ways: Vec<Legs> = Vec::new();
    for candidate in candidates.filter(|at| occupancy.fits(routes.hops(at.route), at.width)) {
        let way = vec![(request.pair.source, routes.path(candidate.route).collect())];
        ways.extend((!ways.contains(&way)).then_some(way));
        if ways.len() == most {
            break;
        }
    }
    ways
}
